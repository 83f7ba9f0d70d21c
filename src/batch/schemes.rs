//! A scheme in a batch. Each thread keeps a group of messages going, and gives the seat of one that
//! has ended to the next. Once too few are left for that to pay, it finishes them one by one.

use std::num::NonZeroUsize;
use std::ops::ControlFlow::{self, Continue};

use super::shares::{Hash, Poll, Task, Worker, hash_all};
use crate::error::Error;
use crate::kernel::general::{Group, MAX_SEATS, Plan, State};
use crate::memory::{self, Fallible};
use crate::scheme::Scheme;
use crate::scheme::choices::{PIECE_BITS, write_choices};

impl Scheme {
    /// The digests of many messages, on several threads, as [`hash_many`](crate::hash_many) gives
    /// QHFM's. It fails only for want of memory.
    pub fn hash_many(
        &self,
        messages: &[impl AsRef<[u8]>],
        threads: Option<NonZeroUsize>,
    ) -> Result<Vec<Vec<u8>>, Error> {
        hash_all(self, messages, threads)
    }
}

impl Hash for Scheme {
    fn digest_size(&self) -> usize {
        self.digest_size()
    }

    fn bytes_between_polls(&self) -> usize {
        self.steps().bytes_between_polls()
    }

    fn group_size(&self) -> usize {
        self.steps().0.group_sizes().0
    }

    fn worker(&self, largest_share: usize) -> Fallible<impl Worker> {
        let plan = &*self.steps().0;
        let (most, fewest) = plan.group_sizes();
        let seats = most.min(largest_share);
        Ok(Together {
            group: (seats >= fewest).then(|| Group::new(plan, seats)).transpose()?,
            fewest,
            rooms: memory::filled([0; PIECE_BITS], seats)?,
            alone: Alone {
                scheme: self,
                plan,
                state: plan.blank()?,
                probabilities: memory::filled(0.0, self.nodes())?,
                steps_since_poll: 0,
            },
        })
    }
}

/// A message on its way.
struct Progress<'a, 'b> {
    task: &'a mut Task<'b>,
    bits_per_step: u32,
    steps_taken: u64,
    steps_left: u64,
}

impl<'a, 'b> Progress<'a, 'b> {
    fn new(task: &'a mut Task<'b>, bits_per_step: u32) -> Self {
        let steps_left = (8 * task.message.len() as u64).div_ceil(bits_per_step.into());
        Self { task, bits_per_step, steps_taken: 0, steps_left }
    }

    /// Fills `room`, and counts those steps as taken.
    fn next_choices<'r>(&mut self, room: &'r mut [u8]) -> &'r [u8] {
        write_choices(self.task.message, self.bits_per_step, self.steps_taken, room);
        self.steps_taken += room.len() as u64;
        self.steps_left -= room.len() as u64;
        room
    }
}

struct Together<'a> {
    group: Option<Group<'a>>,
    fewest: usize,
    /// For each seat's choices.
    rooms: Vec<[u8; PIECE_BITS]>,
    alone: Alone<'a>,
}

impl Worker for Together<'_> {
    fn hash(&mut self, share: &mut [Task], poll: Poll) -> ControlFlow<()> {
        let Self { group, fewest, rooms, alone } = self;
        let (scheme, count) = (alone.scheme, share.len());
        let mut waiting = share.iter_mut().map(|task| Progress::new(task, scheme.bits_per_step()));
        if let Some(group) = group.as_mut().filter(|_| count >= *fewest) {
            let seats = &mut [const { None }; MAX_SEATS][..rooms.len()];
            loop {
                let free = seats.iter_mut().enumerate().filter(|(_, seat)| seat.is_none());
                for ((index, seat), progress) in free.zip(&mut waiting) {
                    group.put(index, scheme.start());
                    *seat = Some(progress);
                }
                let busy = seats.iter().flatten().count();
                let goes_on = busy >= *fewest;
                if goes_on {
                    let least = seats.iter().flatten().map(|progress| progress.steps_left).min();
                    let len = alone.next_piece(least.unwrap_or(0), busy, poll)?;
                    let choices = &mut [&[][..]; MAX_SEATS][..seats.len()];
                    for ((seat, room), choices) in
                        seats.iter_mut().zip(&mut *rooms).zip(&mut *choices)
                    {
                        if let Some(progress) = seat {
                            *choices = progress.next_choices(&mut room[..len]);
                        }
                    }
                    group.take(choices);
                }
                for (index, seat) in seats.iter_mut().enumerate() {
                    if let Some(progress) = seat.take_if(|it| it.steps_left == 0 || !goes_on) {
                        group.get(index, &mut alone.state);
                        alone.finish(progress, &mut rooms[0], poll)?;
                    }
                }
                if !goes_on {
                    break;
                }
            }
        }
        waiting.try_for_each(|progress| {
            alone.plan.rewind(&mut alone.state, scheme.start());
            alone.finish(progress, &mut rooms[0], poll)
        })
    }
}

struct Alone<'a> {
    scheme: &'a Scheme,
    plan: &'a Plan,
    state: State,
    probabilities: Vec<f64>,
    steps_since_poll: usize,
}

impl Alone<'_> {
    /// Takes the rest of a message from `state`, and writes its digest.
    fn finish(&mut self, mut progress: Progress, room: &mut [u8], poll: Poll) -> ControlFlow<()> {
        while progress.steps_left > 0 {
            let len = self.next_piece(progress.steps_left, 1, poll)?;
            self.plan.take(&mut self.state, progress.next_choices(&mut room[..len]));
        }
        self.scheme.write_probabilities(&self.state, &mut self.probabilities);
        self.scheme.write_digest(&self.probabilities, progress.task.digest);
        Continue(())
    }

    /// How many of these steps so many messages take next, after a poll if one is due.
    fn next_piece(&mut self, steps: u64, messages: usize, poll: Poll) -> ControlFlow<(), usize> {
        let between_polls = self.scheme.steps().steps_between_polls();
        if self.steps_since_poll >= between_polls {
            self.steps_since_poll = 0;
            poll()?;
        }
        let most = between_polls.div_ceil(messages).min(PIECE_BITS);
        let len = steps.min(most as u64) as usize;
        self.steps_since_poll += len * messages;
        Continue(len)
    }
}
