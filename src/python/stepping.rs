//! Feeds a message to a hasher or a walk: in place if it is short, else without the GIL.

use std::ops::Range;

use pyo3::prelude::*;

use super::shared::Shared;
use super::signals::polling;
use crate::memory::TryClone;
use crate::{Error, Hasher, Memory, SchemeHasher, Walk};

/// Shorter work is not worth giving up the GIL for: this share of the work between two polls.
pub(super) const QUICK_FRACTION: u64 = 16;
/// The digits that are turned into bits at a time.
const PIECE_DIGITS: usize = 1536;

/// Bytes, bits, or one bit many times.
pub(super) trait Message<W: Walker>: Copy + Send {
    /// The most bits that `take` is given at a time, in whole bytes.
    const MOST_AT_ONCE: u64 = u64::MAX;

    fn bits(self) -> u64;

    /// All or none. `range` counts bits, and does not split a byte.
    fn take(self, range: Range<u64>, walker: &mut W) -> Result<(), Error>;

    /// `None` if it would not be quick.
    fn take_if_quick(self, walker: &mut W) -> Option<Result<(), Error>> {
        let most = (walker.bits_between_polls() / QUICK_FRACTION).min(Self::MOST_AT_ONCE);
        (self.bits() <= most).then(|| self.take(0..self.bits(), walker))
    }

    /// For a walker that no other thread sees. An error may leave it half way.
    fn apply(self, py: Python<'_>, walker: &mut W) -> PyResult<()> {
        if let Some(outcome) = self.take_if_quick(walker) {
            return Ok(outcome?);
        }
        walker.check_room(self.bits())?;
        polling(py, move |poll| {
            let mut taken = 0;
            while taken < self.bits() {
                poll()?;
                // Asked each time, as a step on the line gets dearer.
                let most = walker.bits_between_polls().min(Self::MOST_AT_ONCE);
                let next = self.bits().min(taken + most);
                self.take(taken..next, walker)?;
                taken = next;
            }
            Ok(())
        })
    }

    /// All of it, or none.
    fn apply_atomically(self, py: Python<'_>, shared: &Shared<W>) -> PyResult<()> {
        match shared.try_in_place(|walker| self.take_if_quick(walker)) {
            Some(outcome) => Ok(outcome?),
            None => shared.change(py, |draft| self.apply(py, draft)),
        }
    }
}

impl<W: Walker> Message<W> for &[u8] {
    fn bits(self) -> u64 {
        8 * self.len() as u64
    }

    fn take(self, range: Range<u64>, walker: &mut W) -> Result<(), Error> {
        walker.take_bytes(&self[(range.start / 8) as usize..(range.end / 8) as usize])
    }
}

/// The characters "0" and "1", where Python keeps them.
#[derive(Clone, Copy)]
pub(super) struct Digits<'a>(pub(super) &'a [u8]);

impl<W: Walker> Message<W> for Digits<'_> {
    const MOST_AT_ONCE: u64 = PIECE_DIGITS as u64;

    fn bits(self) -> u64 {
        self.0.len() as u64
    }

    fn take(self, range: Range<u64>, walker: &mut W) -> Result<(), Error> {
        let digits = &self.0[range.start as usize..range.end as usize];
        let bits = &mut [false; PIECE_DIGITS][..digits.len()];
        bits.iter_mut().zip(digits).for_each(|(bit, &digit)| *bit = digit == b'1');
        walker.take_bits(bits)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Repeated {
    pub(super) memory: Memory,
    pub(super) count: u64,
}

impl Message<Walk> for Repeated {
    fn bits(self) -> u64 {
        self.count
    }

    fn take(self, range: Range<u64>, walk: &mut Walk) -> Result<(), Error> {
        walk.run(self.memory, range.end - range.start)
    }
}

/// Each call takes all that it is given, or none.
pub(super) trait Walker: TryClone + Send {
    fn take_bytes(&mut self, bytes: &[u8]) -> Result<(), Error>;
    fn take_bits(&mut self, bits: &[bool]) -> Result<(), Error>;
    /// Whole bytes, and about a millisecond of work.
    fn bits_between_polls(&self) -> u64;

    /// Refuses so many more bits, if there is a limit.
    fn check_room(&self, _bits: u64) -> Result<(), Error> {
        Ok(())
    }
}

impl Walker for Walk {
    fn take_bytes(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.update(bytes)
    }

    fn take_bits(&mut self, bits: &[bool]) -> Result<(), Error> {
        self.update_bits(bits)
    }

    fn bits_between_polls(&self) -> u64 {
        8 * self.bytes_between_polls() as u64
    }

    fn check_room(&self, bits: u64) -> Result<(), Error> {
        self.check_room(bits)
    }
}

impl Walker for Hasher {
    fn take_bytes(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.walk.update(bytes)
    }

    fn take_bits(&mut self, bits: &[bool]) -> Result<(), Error> {
        self.walk.update_bits(bits)
    }

    fn bits_between_polls(&self) -> u64 {
        self.walk.bits_between_polls()
    }
}

impl Walker for SchemeHasher {
    fn take_bytes(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.update(bytes);
        Ok(())
    }

    fn take_bits(&mut self, bits: &[bool]) -> Result<(), Error> {
        self.update_bits(bits);
        Ok(())
    }

    fn bits_between_polls(&self) -> u64 {
        8 * self.scheme().steps().bytes_between_polls() as u64
    }
}
