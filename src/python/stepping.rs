//! Feeds a message to a hasher or a walk: in place if it is short, else without the GIL.

use std::ops::ControlFlow::Continue;
use std::ops::Range;

use pyo3::prelude::*;

use super::shared::Shared;
use super::signals::interruptibly;
use crate::{Hasher, Walk};

/// Shorter work is not worth giving up the GIL for: this share of the work between two polls.
pub(super) const QUICK_FRACTION: u64 = 16;

#[derive(Clone, Copy)]
pub(super) enum Steps<'a> {
    Bytes(&'a [u8]),
    Bits(&'a [bool]),
    Repeated { bit: bool, count: u64 },
}

impl Steps<'_> {
    fn count(self) -> u64 {
        match self {
            Self::Bytes(bytes) => 8 * bytes.len() as u64,
            Self::Bits(bits) => bits.len() as u64,
            Self::Repeated { count, .. } => count,
        }
    }

    /// `range` counts steps, and does not split a byte.
    fn take(self, range: Range<u64>, walk: &mut Walk) {
        match self {
            Self::Bytes(bytes) => {
                walk.step_bytes(&bytes[(range.start / 8) as usize..(range.end / 8) as usize])
            }
            Self::Bits(bits) => walk.step_bits(&bits[range.start as usize..range.end as usize]),
            Self::Repeated { bit, .. } => walk.step_repeated(bit, range.end - range.start),
        }
    }

    /// Takes the steps if that is allowed and quick, and tells whether it did.
    fn take_if_quick(self, walk: &mut Walk) -> bool {
        let is_quick = self.count() <= steps_between_polls(walk) / QUICK_FRACTION
            && walk.check_room(self.count()).is_ok();
        if is_quick {
            self.take(0..self.count(), walk);
        }
        is_quick
    }

    /// For a walker that no other thread sees. An error may leave it half way.
    pub(super) fn apply(self, py: Python<'_>, walker: &mut impl Walker) -> PyResult<()> {
        let walk = walker.walk_mut();
        if self.take_if_quick(walk) {
            return Ok(());
        }
        walk.check_room(self.count())?;
        interruptibly(py, |signals| {
            let mut taken = 0;
            while taken < self.count() {
                signals.poll()?;
                // Asked each time, as a step on the line gets dearer.
                let next = self.count().min(taken + steps_between_polls(walk));
                self.take(taken..next, walk);
                taken = next;
            }
            Continue(())
        })
        .map(drop)
    }

    /// All of the steps, or none.
    pub(super) fn apply_atomically(
        self,
        py: Python<'_>,
        shared: &Shared<impl Walker>,
    ) -> PyResult<()> {
        if shared.try_in_place(|walker| self.take_if_quick(walker.walk_mut())) {
            return Ok(());
        }
        shared.change(py, |draft| self.apply(py, draft))
    }
}

fn steps_between_polls(walk: &Walk) -> u64 {
    8 * walk.bytes_between_polls() as u64
}

pub(super) trait Walker: Clone {
    fn walk_mut(&mut self) -> &mut Walk;
}

impl Walker for Walk {
    fn walk_mut(&mut self) -> &mut Walk {
        self
    }
}

impl Walker for Hasher {
    fn walk_mut(&mut self) -> &mut Walk {
        &mut self.walk
    }
}
