//! Feeds a message to a hasher or a walk: in place if it is short, else without the GIL.

use std::ops::ControlFlow::Continue;
use std::ops::Range;

use pyo3::prelude::*;

use super::shared::Shared;
use super::signals::interruptibly;
use crate::{Error, Hasher, SchemeHasher, Walk};

/// Shorter work is not worth giving up the GIL for: this share of the work between two polls.
pub(super) const QUICK_FRACTION: u64 = 16;

/// Bytes, bits, or one bit many times.
pub(super) trait Message<W: Walker>: Copy + Send {
    fn bits(self) -> u64;

    /// `range` counts bits, and does not split a byte.
    fn take(self, range: Range<u64>, walker: &mut W);

    /// Takes it if that is allowed and quick, and tells whether it did.
    fn take_if_quick(self, walker: &mut W) -> bool {
        let is_quick = self.bits() <= walker.bits_between_polls() / QUICK_FRACTION
            && walker.check_room(self.bits()).is_ok();
        if is_quick {
            self.take(0..self.bits(), walker);
        }
        is_quick
    }

    /// For a walker that no other thread sees. An error may leave it half way.
    fn apply(self, py: Python<'_>, walker: &mut W) -> PyResult<()> {
        if self.take_if_quick(walker) {
            return Ok(());
        }
        walker.check_room(self.bits())?;
        interruptibly(py, move |signals| {
            let mut taken = 0;
            while taken < self.bits() {
                signals.poll()?;
                // Asked each time, as a step on the line gets dearer.
                let next = self.bits().min(taken + walker.bits_between_polls());
                self.take(taken..next, walker);
                taken = next;
            }
            Continue(())
        })
        .map(drop)
    }

    /// All of it, or none.
    fn apply_atomically(self, py: Python<'_>, shared: &Shared<W>) -> PyResult<()> {
        if shared.try_in_place(|walker| self.take_if_quick(walker)) {
            return Ok(());
        }
        shared.change(py, |draft| self.apply(py, draft))
    }
}

impl<W: Walker> Message<W> for &[u8] {
    fn bits(self) -> u64 {
        8 * self.len() as u64
    }

    fn take(self, range: Range<u64>, walker: &mut W) {
        walker.take_bytes(&self[(range.start / 8) as usize..(range.end / 8) as usize]);
    }
}

impl<W: Walker> Message<W> for &[bool] {
    fn bits(self) -> u64 {
        self.len() as u64
    }

    fn take(self, range: Range<u64>, walker: &mut W) {
        walker.take_bits(&self[range.start as usize..range.end as usize]);
    }
}

#[derive(Clone, Copy)]
pub(super) struct Repeated {
    pub(super) bit: bool,
    pub(super) count: u64,
}

impl Message<Walk> for Repeated {
    fn bits(self) -> u64 {
        self.count
    }

    fn take(self, range: Range<u64>, walk: &mut Walk) {
        walk.step_repeated(self.bit, range.end - range.start);
    }
}

pub(super) trait Walker: Clone + Send {
    fn take_bytes(&mut self, bytes: &[u8]);
    fn take_bits(&mut self, bits: &[bool]);
    /// Whole bytes, and about a millisecond of work.
    fn bits_between_polls(&self) -> u64;

    /// Refuses so many more bits, if there is a limit.
    fn check_room(&self, _bits: u64) -> Result<(), Error> {
        Ok(())
    }
}

impl Walker for Walk {
    fn take_bytes(&mut self, bytes: &[u8]) {
        self.step_bytes(bytes);
    }

    fn take_bits(&mut self, bits: &[bool]) {
        self.step_bits(bits);
    }

    fn bits_between_polls(&self) -> u64 {
        8 * self.bytes_between_polls() as u64
    }

    fn check_room(&self, bits: u64) -> Result<(), Error> {
        self.check_room(bits)
    }
}

impl Walker for Hasher {
    fn take_bytes(&mut self, bytes: &[u8]) {
        self.update(bytes);
    }

    fn take_bits(&mut self, bits: &[bool]) {
        self.update_bits(bits);
    }

    fn bits_between_polls(&self) -> u64 {
        self.walk.bits_between_polls()
    }
}

impl Walker for SchemeHasher {
    fn take_bytes(&mut self, bytes: &[u8]) {
        self.update(bytes);
    }

    fn take_bits(&mut self, bits: &[bool]) {
        self.update_bits(bits);
    }

    fn bits_between_polls(&self) -> u64 {
        8 * self.bytes_between_polls() as u64
    }
}
