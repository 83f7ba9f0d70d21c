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
use crate::memory::{self, Fallible, TryClone};

/// From so many weights on, a layout that needs half as many again as another is not tried.
const MANY_WEIGHTS: u64 = 1 << 18;

pub(super) enum Step {
    Sparse(Program),
    Dense(Dense),
}

pub(crate) struct Plan {
    backend: Backend,
    pub(super) steps: Vec<Step>,
    /// All the steps as one, if a batch gains by that, and how many lanes must be busy for it to.
    #[cfg(feature = "rayon")]
    pub(super) in_lanes: Option<(super::lanes::Program, usize)>,
    /// Of an amplitude: 1 if only real ones are kept.
    parts: usize,
    /// Where each part of each amplitude lies in a buffer.
    places: Vec<u32>,
    /// The doubles that the state takes up, and those that a buffer needs for any step.
    state_len: usize,
    pub(super) buffer_len: usize,
    /// Of the dearest step, in loads and stores. Every call asks, to pace its polls.
    cost: usize,
}

/// The amplitudes, and room for the next ones.
#[derive(Clone)]
pub(crate) struct State {
    pub(super) now: Doubles,
    pub(super) next: Doubles,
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
            vec![Layout::by_parts(matrices[0].size(), parts, lanes)?]
        } else {
            without_the_wasteful(Layout::candidates(groupings, parts, lanes)?, matrices, poll)?
        };
        let mut best: Option<Self> = None;
        for layout in layouts {
            let mut steps = memory::with_capacity(matrices.len())?;
            for (rows, &is_dense) in matrices.iter().zip(&is_dense) {
                steps.push(match is_dense {
                    true => Step::Dense(Dense::new(backend, rows, poll)?),
                    false => Step::Sparse(sparse::plan(rows, &layout, poll)?),
                });
            }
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
        Self {
            backend,
            steps,
            #[cfg(feature = "rayon")]
            in_lanes: None,
            parts,
            places: layout.places,
            state_len,
            buffer_len,
            cost,
        }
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
    pub(crate) fn blank(&self) -> Fallible<State> {
        let zeros = || Doubles::zeros(self.buffer_len);
        Ok(State { now: zeros()?, next: zeros()?, turns: [0; 32] })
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

    pub(super) fn passage<'a>(&self, now: &'a Doubles, next: &'a mut Doubles) -> Passage<'a> {
        (&now.as_ref()[..self.state_len], &mut next.as_mut()[..self.state_len])
    }
}

impl TryClone for State {
    fn try_clone(&self) -> Fallible<Self> {
        Ok(Self { now: self.now.try_clone()?, next: self.next.try_clone()?, turns: self.turns })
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
        let terms = sparse::terms(rows)?;
        for (layout, weights) in layouts.iter().zip(&mut weights) {
            *weights += layout.padded_sum(&terms);
        }
    }
    let allowed = weights.iter().min().map_or(0, |least| least + least / 2).max(MANY_WEIGHTS);
    let kept = layouts.into_iter().zip(weights).filter(|&(_, weights)| weights <= allowed);
    Ok(kept.map(|(layout, _)| layout).collect())
}
