//! Unitary matrices, checked and planned once, that take any state anywhere.

use std::fmt;
use std::sync::Arc;

use super::limits::{self, MAX_STEPS};
use super::matrix::Matrix;
use super::{period, unitarity};
use crate::error::Error;
use crate::float_mode::in_default_mode;
use crate::kernel::Backend;
use crate::kernel::general::{Complex, Plan, Poll, Rows, State};
use crate::memory;

/// So that no sum overflows: infinity would make the products by zero count, which kernels skip.
const MAX_PART: f64 = 1e150;

/// From 1 to 256 unitary matrices of one size, ready to be applied in any order.
///
/// It is the layer below a [`Scheme`](super::Scheme), for a hash that pads its message, feeds its
/// state back or makes its digest in its own way. It has a scheme's limits and its rounding, so the
/// amplitudes depend on the doubles given and on nothing else. A clone is cheap.
///
/// ```
/// use qhfm::{Complex, Matrix, Steps};
///
/// let coin = Matrix::from_rows(&[[0.6, 0.8], [0.8, -0.6]])?;
/// let phase = Matrix::from_entries(2, [(0, 0, (1.0, 0.0)), (1, 1, (0.0, 1.0))])?;
/// let state = Steps::new([coin, phase])?.apply(&[0, 1], &[1.0, 0.0])?;
/// assert_eq!(state, [Complex::from(0.6), Complex::from((0.0, 0.8))]);
/// # Ok::<(), qhfm::Error>(())
/// ```
#[derive(Clone)]
pub struct Steps(pub(crate) Arc<Plan>);

/// What a scheme knows of the states to come. It changes only the speed.
pub(super) struct Outlook<'a> {
    pub(super) nodes: &'a [u32],
    pub(super) is_real: bool,
}

impl Steps {
    /// Plans them for the [active](Backend::active) back end, or gives an error that names the first
    /// thing that is wrong. U†U must be within 1e-10 of the identity in each entry.
    pub fn new(matrices: impl IntoIterator<Item = Matrix>) -> Result<Self, Error> {
        Self::with_backend(matrices, Backend::active()?)
    }

    /// The same for the back end given, whatever `QHFM_BACKEND` says.
    pub fn with_backend(
        matrices: impl IntoIterator<Item = Matrix>,
        backend: Backend,
    ) -> Result<Self, Error> {
        let matrices: Vec<_> = matrices.into_iter().take(MAX_STEPS + 1).collect();
        Self::planned(&matrices, backend, &mut || Ok(()))
    }

    pub(crate) fn planned(
        matrices: &[Matrix],
        backend: Backend,
        poll: Poll,
    ) -> Result<Self, Error> {
        check_sizes(matrices)?;
        Self::with_outlook(matrices, None, backend, poll)
    }

    /// `check_sizes` comes first.
    pub(super) fn with_outlook(
        matrices: &[Matrix],
        outlook: Option<Outlook>,
        backend: Backend,
        poll: Poll,
    ) -> Result<Self, Error> {
        in_default_mode(|| {
            for (index, matrix) in matrices.iter().enumerate() {
                let is_finite = |value: Complex| value.re.is_finite() && value.im.is_finite();
                if let Some((row, column, _)) = matrix.entries.iter().find(|at| !is_finite(at.2)) {
                    refuse!("steps[{index}] has NaN or infinity at ({row}, {column})");
                }
            }
            let is_real = outlook.as_ref().is_none_or(|outlook| outlook.is_real)
                && matrices.iter().flat_map(|step| &step.entries).all(|entry| entry.2.im == 0.0);
            // One by one, since only a unitary step has as many nonzeros as rows to pay for.
            let mut checked = memory::with_capacity(matrices.len())?;
            for (index, Matrix { size, entries }) in matrices.iter().enumerate() {
                let rows = Rows::new(*size, entries, if is_real { 1 } else { 2 })?;
                unitarity::check(index, &rows, poll)?;
                checked.push(rows);
            }
            let plan = match outlook {
                Some(Outlook { nodes, .. }) => {
                    let plan = Plan::new(backend, &checked, &[nodes], poll)?;
                    #[cfg(feature = "rayon")]
                    let plan = plan.with_lanes(&checked, poll)?;
                    plan
                }
                None => Plan::new(backend, &checked, &period::likely_nodes(&checked)?, poll)?,
            };
            Ok(Self(Arc::new(plan)))
        })
    }

    /// The state after the steps with these numbers, the first one first. No zero in it is negative.
    ///
    /// The state need not have a norm of 1. It fails if a choice is out of range, if the state has
    /// the wrong size, or if a part of an amplitude is NaN or beyond ±1e150.
    pub fn apply<T: Copy + Into<Complex>>(
        &self,
        choices: &[u8],
        state: &[T],
    ) -> Result<Vec<Complex>, Error> {
        let parts = state.iter().map(|&value| value.into()).map(|Complex { re, im }| [re, im]);
        let mut parts = memory::collected(parts)?;
        self.advance(choices, parts.as_flattened_mut(), 2, &mut self.0.blank()?, &mut || Ok(()))?;
        Ok(memory::collected(parts.into_iter().map(|[re, im]| Complex { re, im }))?)
    }

    /// In place, with so many `parts` to an amplitude: 1 will do only if the steps are real. `room`
    /// is any state of the plan. An error may leave it half way.
    pub(crate) fn advance(
        &self,
        choices: &[u8],
        state: &mut [f64],
        parts: usize,
        room: &mut State,
        poll: Poll,
    ) -> Result<(), Error> {
        in_default_mode(|| {
            self.check_state(state, parts)?;
            self.check_choices(choices)?;
            if parts == self.0.parts() {
                return self.advance_every::<1>(choices, state, room, poll);
            }
            // Real matrices take the real parts and the imaginary ones apart.
            for first in 0..2 {
                if state[first..].iter().step_by(2).any(|&part| part != 0.0) {
                    self.advance_every::<2>(choices, &mut state[first..], room, poll)?;
                } else {
                    state[first..].iter_mut().step_by(2).for_each(|part| *part = 0.0);
                }
            }
            Ok(())
        })
    }

    fn advance_every<const STRIDE: usize>(
        &self,
        choices: &[u8],
        parts: &mut [f64],
        room: &mut State,
        poll: Poll,
    ) -> Result<(), Error> {
        self.0.write(room, parts.chunks(STRIDE).map(|part| part[0]));
        for piece in choices.chunks(self.steps_between_polls()) {
            poll()?;
            self.0.take(room, piece);
        }
        // The specification's sums start at 0, so they never end at -0, as a kernel's may.
        parts.chunks_mut(STRIDE).zip(self.0.read(room)).for_each(|(part, new)| part[0] = new + 0.0);
        Ok(())
    }

    pub(super) fn check_state(&self, state: &[f64], parts: usize) -> Result<(), Error> {
        let size = self.size();
        if state.len() != parts * size {
            let len = state.len() / parts;
            misuse!("state has {len} amplitudes, but the steps are {size} by {size}");
        }
        if let Some(index) = first_unfit(state, |part| part.abs() <= MAX_PART) {
            let index = index / parts;
            misuse!("state has NaN, infinity or a number beyond {MAX_PART:e} at index {index}");
        }
        Ok(())
    }

    fn check_choices(&self, choices: &[u8]) -> Result<(), Error> {
        let last = (self.count() - 1) as u8;
        if let Some(index) = first_unfit(choices, |choice| choice <= last) {
            let choice = choices[index];
            misuse!("choices[{index}] must be a step's number, from 0 to {last}, not {choice}");
        }
        Ok(())
    }

    /// About a millisecond of work.
    pub(crate) fn steps_between_polls(&self) -> usize {
        const LOADS_AND_STORES: usize = 1 << 23;
        (LOADS_AND_STORES / self.0.cost()).max(1)
    }

    /// At most that much, in whole bytes of a message.
    #[cfg(feature = "rayon")]
    pub(crate) fn bytes_between_polls(&self) -> usize {
        (self.steps_between_polls() / 8).max(1)
    }

    /// How many matrices there are.
    pub fn count(&self) -> usize {
        self.0.count()
    }

    /// How many amplitudes a state has.
    pub fn size(&self) -> usize {
        self.0.size()
    }

    /// The back end that it runs on.
    pub fn backend(&self) -> Backend {
        self.0.backend()
    }
}

fn first_unfit<T: Copy>(items: &[T], fits: impl Fn(T) -> bool) -> Option<usize> {
    // With no early exit, this loop vectorises.
    let all_fit = items.iter().fold(true, |all, &item| all & fits(item));
    if all_fit { None } else { items.iter().position(|&item| !fits(item)) }
}

pub(super) fn check_sizes(matrices: &[Matrix]) -> Result<(), Error> {
    match matrices.len() {
        0 => refuse!("steps must hold from 1 to {MAX_STEPS} matrices, not 0"),
        1..=MAX_STEPS => {}
        _ => refuse!("steps must hold from 1 to {MAX_STEPS} matrices, not more"),
    }
    let size = matrices[0].size;
    if let Some(index) = matrices.iter().position(|step| step.size != size) {
        let other = matrices[index].size;
        refuse!("steps[{index}] is {other} by {other}, but steps[0] is {size} by {size}");
    }
    limits::check_nonzeros(matrices.iter().map(|step| step.entries.len()).sum())
}

impl fmt::Debug for Steps {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Steps")
            .field("count", &self.count())
            .field("size", &self.size())
            .field("backend", &self.backend())
            .finish_non_exhaustive()
    }
}
