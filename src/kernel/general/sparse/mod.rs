//! Steps by any real sparse matrices, on vectors. It knows no walk.
//!
//! A *tile* is one vector of the state. `layouts` decides which amplitudes share one, `plan` turns
//! a matrix into work on tiles, and `program` does that work. No lane ever meets another in a sum,
//! so every layout and every width gives the same bits.

mod layouts;
mod plan;
mod program;

use crate::float_mode::in_default_mode;
use crate::kernel::backends::{Backend, Simd, with_simd};
use layouts::Layout;
use program::{Doubles, Program};

/// The nonzeros of a square matrix, row by row, each row's by ascending column.
#[derive(Default)]
pub(crate) struct Rows {
    ends: Vec<usize>,
    terms: Vec<(u32, f64)>,
}

impl Rows {
    pub(crate) fn push(&mut self, terms: impl IntoIterator<Item = (u32, f64)>) {
        self.terms.extend(terms);
        self.ends.push(self.terms.len());
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn row(&self, index: usize) -> &[(u32, f64)] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.terms[start..self.ends[index]]
    }
}

/// Matrices of one size, planned for one back end.
pub(crate) struct Steps {
    backend: Backend,
    programs: Vec<Program>,
    /// Where each amplitude lies in a buffer.
    places: Vec<u32>,
    /// The doubles that the state takes up, and those that a buffer needs for any program.
    state_len: usize,
    buffer_len: usize,
    /// Of the dearest step, in loads and stores. Every call asks, to pace its polls.
    pub(crate) cost: usize,
}

/// The amplitudes, and room for the next ones.
#[derive(Clone)]
pub(crate) struct State {
    now: Doubles,
    next: Doubles,
}

impl Steps {
    /// `nodes` has each amplitude's node. It only guides the layout.
    pub(crate) fn new(backend: Backend, matrices: &[Rows], nodes: &[u32]) -> Self {
        let planned = Layout::candidates(nodes, backend.lanes()).map(|layout| {
            let programs: Vec<_> = matrices.iter().map(|rows| plan::plan(rows, &layout)).collect();
            let buffer_len = programs.iter().map(Program::buffer_len).max().unwrap_or(0);
            let cost = programs.iter().map(Program::cost).max().unwrap_or(0);
            let state_len = layout.len();
            Self { backend, programs, state_len, buffer_len, cost, places: layout.places }
        });
        planned.min_by_key(|steps| steps.cost).expect("there is always a layout")
    }

    pub(crate) fn backend(&self) -> Backend {
        self.backend
    }

    pub(crate) fn state(&self, amplitudes: &[f64]) -> State {
        let next = Doubles::zeros(self.buffer_len);
        let mut now = next.clone();
        for (&place, &amplitude) in self.places.iter().zip(amplitudes) {
            now.as_mut()[place as usize] = amplitude;
        }
        State { now, next }
    }

    /// With no allocation.
    #[cfg_attr(not(feature = "rayon"), expect(dead_code))]
    pub(crate) fn rewind(&self, state: &mut State, to: &State) {
        state.now.as_mut()[..self.state_len].copy_from_slice(&to.now.as_ref()[..self.state_len]);
    }

    pub(crate) fn amplitudes<'a>(&'a self, state: &'a State) -> impl Iterator<Item = f64> {
        self.places.iter().map(|&place| state.now.as_ref()[place as usize])
    }

    /// Multiplies the state by the matrix that each choice names, in turn.
    pub(crate) fn take(&self, state: &mut State, choices: &[u8]) {
        in_default_mode(|| {
            with_simd!(self.backend, |simd| simd.enable(
                #[inline(always)]
                || {
                    let (mut now, mut next) = (&mut state.now, &mut state.next);
                    for &choice in choices {
                        self.programs[usize::from(choice)].run(simd, now, next);
                        std::mem::swap(&mut now, &mut next);
                    }
                }
            ))
        });
        if choices.len() % 2 == 1 {
            std::mem::swap(&mut state.now, &mut state.next);
        }
    }
}
