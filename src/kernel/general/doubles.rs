//! Aligned memory, and vectors into and out of it.

use crate::kernel::backends::Simd;
use crate::memory::{self, Fallible, TryClone};

pub(super) const MAX_LANES: usize = 8;
/// The smallest first-level cache that is common.
#[cfg(feature = "rayon")]
pub(super) const FIRST_LEVEL_BYTES: usize = 32 << 10;

/// Doubles that start on a cache line.
#[derive(Clone)]
pub(super) struct Doubles(Vec<Line>);

#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Line([f64; MAX_LANES]);

impl Doubles {
    /// At least `len` of them.
    pub(super) fn zeros(len: usize) -> Fallible<Self> {
        memory::filled(Line([0.0; MAX_LANES]), len.div_ceil(MAX_LANES)).map(Self)
    }
}

impl TryClone for Doubles {
    fn try_clone(&self) -> Fallible<Self> {
        memory::copied(&self.0).map(Self)
    }
}

impl AsRef<[f64]> for Doubles {
    fn as_ref(&self) -> &[f64] {
        // SAFETY: a line is `MAX_LANES` doubles, with no padding.
        unsafe { std::slice::from_raw_parts(self.0.as_ptr().cast(), self.0.len() * MAX_LANES) }
    }
}

impl AsMut<[f64]> for Doubles {
    fn as_mut(&mut self) -> &mut [f64] {
        let len = self.0.len() * MAX_LANES;
        // SAFETY: a line is `MAX_LANES` doubles, with no padding.
        unsafe { std::slice::from_raw_parts_mut(self.0.as_mut_ptr().cast(), len) }
    }
}

#[inline(always)]
pub(super) unsafe fn load<S: Simd>(from: *const f64) -> S::Vector {
    // SAFETY: a vector is `LANES` doubles, and the caller has that many.
    unsafe { from.cast::<S::Vector>().read_unaligned() }
}

#[inline(always)]
pub(super) unsafe fn store<S: Simd>(to: *mut f64, vector: S::Vector) {
    // SAFETY: a vector is `LANES` doubles, and the caller has room for that many.
    unsafe { to.cast::<S::Vector>().write_unaligned(vector) }
}

/// Loads are what binds where places are read, so one brings two.
#[inline(always)]
pub(super) unsafe fn two_places(from: *const u32) -> [usize; 2] {
    // SAFETY: the caller has two.
    let pair = unsafe { from.cast::<u64>().read_unaligned() };
    let pair = if cfg!(target_endian = "big") { pair.rotate_left(32) } else { pair };
    [pair as u32 as usize, (pair >> 32) as usize]
}
