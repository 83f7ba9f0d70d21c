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
use crate::kernel::backends::with_simd;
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
        with_simd!(plan.backend(), |simd| program.run(simd, buffers, times));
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::Backend;
    use crate::kernel::general::{Complex, Entry};

    /// Seeded, and the same on every platform.
    fn below(seed: &mut u64, limit: usize) -> usize {
        *seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (*seed >> 33) as usize % limit
    }

    /// Blocks of `tiles` rows that read the same `terms` columns. So many `coins` give the weights.
    fn blocks(seed: &mut u64, [size, tiles, terms, coins, parts, first]: [usize; 6]) -> Vec<Entry> {
        let weight = |seed: &mut u64| (below(seed, 999) as f64 - 499.0) / 701.0;
        let mut number = || Complex { re: weight(seed), im: weight(seed) * (parts - 1) as f64 };
        let table: Vec<_> = (0..coins * tiles * terms).map(|_| number()).collect();
        let entry = |at: usize| {
            let (row, term) = (at / terms, at % terms);
            let column = (first + 3 * (row / tiles)) % (size - terms) + term;
            (row as u32, column as u32, table[at % table.len()])
        };
        (0..size * terms).map(entry).collect()
    }

    fn planned(
        backend: Backend,
        size: usize,
        steps: &[Vec<Entry>],
        parts: usize,
    ) -> (Plan, Vec<Rows<'_>>) {
        let rows: Vec<_> = steps.iter().map(|step| Rows::new(size, step, parts).unwrap()).collect();
        let nodes: Vec<u32> = (0..size as u32).map(|index| index / 2).collect();
        (Plan::new(backend, &rows, &[nodes], &mut || Ok(())).unwrap(), rows)
    }

    /// The planner would leave some of these loops out, and a digest may miss a last bit.
    #[test]
    fn every_loop_of_the_lanes_gives_the_bits_of_one_state_alone() {
        let shapes = (1..=5).flat_map(|tiles| (1..=6).map(move |terms| (tiles, terms)));
        // The steps, whether they differ in their columns, the coins, and an amplitude's parts.
        let kinds = [(2, 0, 1, 1), (2, 1, 2, 1), (2, 0, 99, 1), (2, 7, 99, 2), (4, 1, 1, 2)];
        let cases = shapes.flat_map(|shape| kinds.map(|kind| (shape, kind)));
        for (mut seed, ((tiles, terms), (count, moves, coins, parts))) in (0..).zip(cases) {
            let (seed, size) = (&mut seed, 7 * tiles.max(2) + 1);
            let step = |bit: usize| blocks(seed, [size, tiles, terms, coins, parts, moves * bit]);
            let steps: Vec<_> = (0..count).map(step).collect();
            for backend in Backend::available() {
                let (mut plan, rows) = planned(backend, size, &steps, parts);
                let program = lanes::plan(&rows, backend.lanes(), &mut || Ok(())).unwrap();
                plan.in_lanes = Some((program.unwrap(), 2));
                check_against_one_by_one(&plan, seed);
            }
        }
    }

    fn check_against_one_by_one(plan: &Plan, seed: &mut u64) {
        let lanes = plan.backend().lanes();
        let (mut group, mut states) =
            (Group::new(plan, lanes).unwrap(), vec![plan.blank().unwrap(); lanes]);
        for (lane, state) in states.iter_mut().enumerate() {
            plan.write(state, std::iter::repeat_with(|| below(seed, 99) as f64 / 7.0));
            group.put(lane, state);
        }
        for len in [3, 2] {
            let mut own = |_| (0..len).map(|_| below(seed, plan.count()) as u8).collect();
            let choices: Vec<Vec<u8>> = (0..lanes).map(&mut own).collect();
            group.take(&choices.iter().map(Vec::as_slice).collect::<Vec<_>>());
            for (lane, state) in states.iter_mut().enumerate() {
                let mut found = plan.blank().unwrap();
                plan.take(state, &choices[lane]);
                group.get(lane, &mut found);
                assert!(plan.read(&found).eq(plan.read(state)), "{}", plan.backend().name());
            }
        }
    }

    /// Either kernel gives the same bits, so no other test sees which one runs.
    #[test]
    fn lanes_take_a_small_ring_and_leave_a_large_one_and_dense_steps() {
        let takes = |size: usize, terms: usize| {
            let step = |bit: u64| {
                let coin = blocks(&mut { bit }, [size, terms, terms, 1, 1, 0]);
                let moved = |&(row, _, weight): &Entry, at: usize| {
                    let node = (row as usize / terms + 1) % (size / terms);
                    (row, (node * terms + at % terms) as u32, weight)
                };
                coin.iter().zip(0..).map(|(entry, at)| moved(entry, at)).collect()
            };
            let steps = [0, 1].map(step);
            let (plan, rows) = planned(Backend::fastest(), size, &steps, 1);
            plan.with_lanes(&rows, &mut || Ok(())).unwrap().in_lanes.is_some()
        };
        assert_eq!([takes(18, 2), takes(4002, 2), takes(64, 32)], [true, false, false]);
    }
}
