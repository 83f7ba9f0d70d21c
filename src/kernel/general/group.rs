//! Several states that take their steps together, each in a *seat*: a lane of the sparse kernel, or
//! one of those that share the loads of a dense matrix.

use std::mem::swap;

use super::Poll;
use super::doubles::FIRST_LEVEL_BYTES;
use super::lanes::{self, Buffers, Program};
use super::plan::{Plan, State, Step};
use super::rows::Rows;
use crate::error::Error;
use crate::float_mode::in_default_mode;
use crate::kernel::backends::{Simd, with_simd};
use crate::memory::{self, Fallible};

pub(crate) const MAX_SEATS: usize = 32;

pub(crate) struct Group<'a> {
    plan: &'a Plan,
    seats: Seats<'a>,
}

enum Seats<'a> {
    Lanes(&'a Program, Buffers),
    States(Vec<State>),
}

impl Plan {
    /// Plans the same matrices for one message in each lane, and keeps that if it is faster.
    pub(crate) fn with_lanes(mut self, matrices: &[Rows], poll: Poll) -> Result<Self, Error> {
        let of_sparse = |step: &Step| match step {
            Step::Sparse(program) => Some(program.cost()),
            Step::Dense(_) => None,
        };
        // Lanes would have to pick each weight of a dense step, and lose by that.
        let Some(total) = self.steps.iter().map(of_sparse).sum::<Option<usize>>() else {
            return Ok(self);
        };
        let (lanes, alone) = (self.backend().lanes(), total / self.count());
        self.in_lanes = lanes::plan(matrices, lanes, poll)?.and_then(|program| {
            // The margin is for the error of both estimates.
            let fewest = ((program.cost() + program.cost() / 7) / alone + 1).max(2);
            (fewest <= lanes).then_some((program, fewest))
        });
        Ok(self)
    }

    /// The seats of a full group, and how many must be taken for it to beat one state at a time.
    pub(crate) fn group_sizes(&self) -> (usize, usize) {
        if let Some((_, fewest)) = self.in_lanes {
            return (self.backend().lanes(), fewest);
        }
        let dense = self.steps.iter().filter_map(|step| match step {
            Step::Dense(dense) => Some(dense.bytes()),
            Step::Sparse(_) => None,
        });
        let (total, largest) = (dense.clone().sum::<usize>(), dense.max().unwrap_or(0));
        // The states must weigh little beside the matrix that they share.
        let most = (largest / (self.buffer_len * size_of::<f64>())).clamp(1, MAX_SEATS);
        (if total > FIRST_LEVEL_BYTES { most } else { 1 }, 2)
    }
}

impl<'a> Group<'a> {
    /// With at most a full group's seats.
    pub(crate) fn new(plan: &'a Plan, seats: usize) -> Fallible<Self> {
        if let Some((program, _)) = &plan.in_lanes {
            return Ok(Self { plan, seats: Seats::Lanes(program, program.buffers()?) });
        }
        let mut states = memory::with_capacity(seats)?;
        for _ in 0..seats {
            states.push(plan.blank()?);
        }
        Ok(Self { plan, seats: Seats::States(states) })
    }

    pub(crate) fn put(&mut self, seat: usize, state: &State) {
        match &mut self.seats {
            Seats::Lanes(program, buffers) => program.write(buffers, seat, self.plan.read(state)),
            Seats::States(states) => self.plan.rewind(&mut states[seat], state),
        }
    }

    pub(crate) fn get(&self, seat: usize, state: &mut State) {
        match &self.seats {
            Seats::Lanes(program, buffers) => self.plan.write(state, program.read(buffers, seat)),
            Seats::States(states) => self.plan.rewind(state, &states[seat]),
        }
    }

    /// As `Plan::take` for each seat. All have as many choices, or none if they are free, and what
    /// a free seat holds is lost.
    pub(crate) fn take(&mut self, choices: &[&[u8]]) {
        let (plan, len) = (self.plan, choices.iter().map(|own| own.len()).fold(0, usize::max));
        in_default_mode(|| match &mut self.seats {
            Seats::Lanes(program, buffers) => take_in_lanes(plan, program, buffers, choices, len),
            Seats::States(states) => take_side_by_side(plan, states, choices, len),
        });
    }
}

fn take_in_lanes(
    plan: &Plan,
    program: &Program,
    buffers: &mut Buffers,
    choices: &[&[u8]],
    len: usize,
) {
    const PIECE: usize = 64;
    for start in (0..len).step_by(PIECE) {
        let times = &mut [0; PIECE][..PIECE.min(len - start)];
        for (lane, own) in choices.iter().enumerate().filter(|(_, own)| !own.is_empty()) {
            times
                .iter_mut()
                .zip(&own[start..])
                .for_each(|(time, &choice)| *time |= u64::from(choice) << (8 * lane));
        }
        with_simd!(plan.backend(), |simd| simd.enable(
            #[inline(always)]
            || program.run(simd, buffers, times)
        ));
    }
}

/// Those that take the same dense step at the same time share its loads.
fn take_side_by_side(plan: &Plan, states: &mut [State], choices: &[&[u8]], len: usize) {
    let mut walks: Vec<_> = states.iter_mut().zip(choices).collect();
    walks.retain(|(_, choices)| !choices.is_empty());
    for time in 0..len {
        walks.sort_unstable_by_key(|(_, choices)| choices[time]);
        for alike in walks.chunk_by_mut(|a, b| a.1[time] == b.1[time]) {
            let choice = alike[0].1[time];
            let Step::Dense(dense) = &plan.steps[usize::from(choice)] else {
                alike.iter_mut().for_each(|(state, _)| plan.take(state, &[choice]));
                continue;
            };
            let mut passages = Vec::with_capacity(plan.parts() * alike.len());
            for (State { now, next, .. }, _) in alike {
                swap(now, next);
                passages.extend(dense.passages(plan.passage(next, now)));
            }
            dense.run(&mut passages, false);
        }
    }
}
