//! Matrices of one size, planned for one back end, and the states that go through them.

use std::mem::swap;

use super::Poll;
use super::dense::{Dense, Passage};
use super::doubles::Doubles;
use super::layouts::Layout;
use super::rows::Rows;
use super::sparse::{self, Program};
use crate::error::Error;
use crate::float_mode::in_default_mode;
use crate::kernel::backends::{Backend, Simd, with_simd};

/// From so many weights on, a layout that needs half as many again as another is not tried.
const MANY_WEIGHTS: u64 = 1 << 18;

enum Step {
    Sparse(Program),
    Dense(Dense),
}

pub(crate) struct Plan {
    backend: Backend,
    steps: Vec<Step>,
    /// Of an amplitude: 1 if only real ones are kept.
    parts: usize,
    /// Where each part of each amplitude lies in a buffer.
    places: Vec<u32>,
    /// The doubles that the state takes up, and those that a buffer needs for any step.
    state_len: usize,
    buffer_len: usize,
    /// Of the dearest step, in loads and stores. Every call asks, to pace its polls.
    cost: usize,
}

/// The amplitudes, and room for the next ones.
#[derive(Clone)]
pub(crate) struct State {
    now: Doubles,
    next: Doubles,
    /// A bit for each dense step, which changes whenever that is taken.
    turns: [u8; 32],
}

impl Plan {
    /// Each of `groupings` has a node for each amplitude. They only guide the layout.
    pub(crate) fn new(
        backend: Backend,
        matrices: &[Rows],
        groupings: &[impl AsRef<[u32]>],
        poll: Poll,
    ) -> Result<Self, Error> {
        let (lanes, parts) = (backend.lanes(), matrices[0].parts);
        let is_dense: Vec<bool> = matrices.iter().map(|rows| Dense::suits(backend, rows)).collect();
        let layouts = if is_dense.contains(&true) {
            vec![Layout::by_parts(matrices[0].size(), parts, lanes)]
        } else {
            without_the_wasteful(Layout::candidates(groupings, parts, lanes), matrices, poll)?
        };
        let mut best: Option<Self> = None;
        for layout in layouts {
            let planned = |(rows, &is_dense)| match is_dense {
                true => Dense::new(backend, rows, poll).map(Step::Dense),
                false => sparse::plan(rows, &layout, poll).map(Step::Sparse),
            };
            let steps = matrices.iter().zip(&is_dense).map(planned).collect::<Result<_, _>>()?;
            best = best
                .into_iter()
                .chain([Self::of(backend, steps, parts, layout)])
                .min_by_key(Self::cost);
        }
        Ok(best.expect("there is always a layout"))
    }

    fn of(backend: Backend, steps: Vec<Step>, parts: usize, layout: Layout) -> Self {
        let (state_len, mut buffer_len, mut cost) = (layout.len(), layout.len(), 1);
        for step in &steps {
            match step {
                Step::Sparse(program) => {
                    buffer_len = buffer_len.max(program.buffer_len());
                    cost = cost.max(program.cost());
                }
                Step::Dense(dense) => {
                    cost = cost.max(parts * dense.bytes() / size_of::<f64>() / layout.lanes);
                }
            }
        }
        Self { backend, steps, parts, places: layout.places, state_len, buffer_len, cost }
    }

    pub(crate) fn backend(&self) -> Backend {
        self.backend
    }

    pub(crate) fn cost(&self) -> usize {
        self.cost
    }

    pub(crate) fn count(&self) -> usize {
        self.steps.len()
    }

    pub(crate) fn size(&self) -> usize {
        self.places.len() / self.parts
    }

    pub(crate) fn parts(&self) -> usize {
        self.parts
    }

    /// A state of zeros.
    pub(crate) fn blank(&self) -> State {
        let [now, next] = [(); 2].map(|()| Doubles::zeros(self.buffer_len));
        State { now, next, turns: [0; 32] }
    }

    /// Takes each amplitude's real part and then, unless the plan is real, its imaginary part.
    pub(crate) fn write(&self, state: &mut State, parts: impl Iterator<Item = f64>) {
        let now = state.now.as_mut();
        self.places.iter().zip(parts).for_each(|(&place, part)| now[place as usize] = part);
    }

    /// In the order of `write`. A zero may have either sign.
    pub(crate) fn read<'a>(&'a self, state: &'a State) -> impl Iterator<Item = f64> {
        let now = state.now.as_ref();
        self.places.iter().map(|&place| now[place as usize])
    }

    /// With no allocation.
    pub(crate) fn rewind(&self, state: &mut State, to: &State) {
        state.now.as_mut()[..self.state_len].copy_from_slice(&to.now.as_ref()[..self.state_len]);
    }

    /// Multiplies the state by the matrix that each choice names, in turn.
    pub(crate) fn take(&self, state: &mut State, mut choices: &[u8]) {
        in_default_mode(|| {
            while let Some(&choice) = choices.first() {
                let taken = if let Step::Dense(dense) = &self.steps[usize::from(choice)] {
                    let backwards = turn(&mut state.turns, choice);
                    dense.run_one(self.passage(&state.now, &mut state.next), backwards);
                    1
                } else {
                    self.take_while_sparse(state, choices)
                };
                if taken % 2 == 1 {
                    swap(&mut state.now, &mut state.next);
                }
                choices = &choices[taken..];
            }
        });
    }

    /// Tells how many it took. After an odd number, the state is in `next`.
    fn take_while_sparse(&self, state: &mut State, choices: &[u8]) -> usize {
        with_simd!(self.backend, |simd| simd.enable(
            #[inline(always)]
            || {
                let (mut now, mut next) = (&mut state.now, &mut state.next);
                for (taken, &choice) in choices.iter().enumerate() {
                    let Step::Sparse(program) = &self.steps[usize::from(choice)] else {
                        return taken;
                    };
                    program.run(simd, now, next);
                    swap(&mut now, &mut next);
                }
                choices.len()
            }
        ))
    }

    fn passage<'a>(&self, now: &'a Doubles, next: &'a mut Doubles) -> Passage<'a> {
        (&now.as_ref()[..self.state_len], &mut next.as_mut()[..self.state_len])
    }
}

#[cfg(feature = "rayon")]
impl Plan {
    /// How many states are best given to `take_together`.
    pub(crate) fn group_size(&self) -> usize {
        const FIRST_LEVEL_BYTES: usize = 32 << 10;
        const MOST: usize = 32;
        let dense = self.steps.iter().filter_map(|step| match step {
            Step::Dense(dense) => Some(dense.bytes()),
            Step::Sparse(_) => None,
        });
        let (total, largest) = (dense.clone().sum::<usize>(), dense.max().unwrap_or(0));
        // The states must weigh little beside the matrix that they share.
        let most = (largest / (self.buffer_len * size_of::<f64>())).clamp(1, MOST);
        if total > FIRST_LEVEL_BYTES { most } else { 1 }
    }

    /// As `take` for each. Those that take the same dense step at the same time share its loads.
    pub(crate) fn take_together(&self, walks: &mut [(&mut State, &[u8])]) {
        let longest = walks.iter().map(|(_, choices)| choices.len()).max().unwrap_or(0);
        for time in 0..longest {
            let choice_of = |walk: &(&mut State, &[u8])| walk.1.get(time).copied();
            walks.sort_unstable_by_key(choice_of);
            for alike in walks.chunk_by_mut(|a, b| choice_of(a) == choice_of(b)) {
                if let Some(choice) = choice_of(&alike[0]) {
                    self.take_one(alike.iter_mut().map(|(state, _)| &mut **state), choice);
                }
            }
        }
    }

    fn take_one<'a>(&self, states: impl ExactSizeIterator<Item = &'a mut State>, choice: u8) {
        let Step::Dense(dense) = &self.steps[usize::from(choice)] else {
            return states.for_each(|state| self.take(state, &[choice]));
        };
        let mut passages = Vec::with_capacity(self.parts * states.len());
        for State { now, next, .. } in states {
            swap(now, next);
            passages.extend(dense.passages(self.passage(next, now)));
        }
        in_default_mode(|| dense.run(&mut passages, false));
    }
}

fn turn(turns: &mut [u8; 32], choice: u8) -> bool {
    let (byte, bit) = (&mut turns[usize::from(choice / 8)], 1 << (choice % 8));
    *byte ^= bit;
    *byte & bit == 0
}

/// Tiles that are mostly empty would take gigabytes to plan, only to lose.
fn without_the_wasteful(
    layouts: Vec<Layout>,
    matrices: &[Rows],
    poll: Poll,
) -> Result<Vec<Layout>, Error> {
    let mut weights = vec![0; layouts.len()];
    for rows in matrices {
        poll()?;
        let terms = sparse::terms(rows);
        for (layout, weights) in layouts.iter().zip(&mut weights) {
            *weights += layout.padded_sum(&terms);
        }
    }
    let allowed = weights.iter().min().map_or(0, |least| least + least / 2).max(MANY_WEIGHTS);
    let kept = layouts.into_iter().zip(weights).filter(|&(_, weights)| weights <= allowed);
    Ok(kept.map(|(layout, _)| layout).collect())
}
