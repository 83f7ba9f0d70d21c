//! The back end for every CPU: plain Rust, in pairs that a compiler can put in 128-bit vectors.

use super::simd::Simd;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::kernel) struct Portable;

#[derive(Clone, Copy)]
#[repr(C, align(16))]
pub(in crate::kernel) struct Pair(f64, f64);

// SAFETY: `Pair` is 2 doubles, aligned to its size.
unsafe impl Simd for Portable {
    const NAME: &str = "portable";
    const LANES: usize = 2;
    const REGISTERS: usize = 16;
    // Beyond this, sweeps are faster on SSE2, whose operations need so many copies.
    const SHUTTLE_COLUMNS: usize = 13;
    type Vector = Pair;
    /// Whether the second lane is long. The first always is.
    type Seam = bool;

    #[inline(never)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn splat(self, value: f64) -> Pair {
        Pair(value, value)
    }

    #[inline(always)]
    fn add(self, a: Pair, b: Pair) -> Pair {
        Pair(a.0 + b.0, a.1 + b.1)
    }

    #[inline(always)]
    fn sub(self, a: Pair, b: Pair) -> Pair {
        Pair(a.0 - b.0, a.1 - b.1)
    }

    #[inline(always)]
    fn mul(self, a: Pair, b: Pair) -> Pair {
        Pair(a.0 * b.0, a.1 * b.1)
    }

    #[inline(always)]
    fn seam(self, long_lanes: usize) -> bool {
        long_lanes == 2
    }

    #[inline(always)]
    fn wrap(self, both_long: bool, long: Pair, short: Pair) -> Pair {
        Pair(if both_long { long.1 } else { short.1 }, long.0)
    }

    #[inline(always)]
    fn seam_back(self, long_lanes: usize) -> bool {
        self.seam(long_lanes)
    }

    #[inline(always)]
    fn wrap_back(self, both_long: bool, long: Pair, short: Pair) -> Pair {
        Pair(long.1, if both_long { long.0 } else { short.0 })
    }
}
