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
    /// Each lane's bit. It serves as an index, since a branch on it would be mispredicted.
    type Mask = [usize; 2];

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
    fn mask(self, bits: &[u8; 8]) -> [usize; 2] {
        [bits[0], bits[1]].map(|bit| usize::from(bit & 1))
    }

    #[inline(always)]
    fn select(self, mask: [usize; 2], first: Pair, second: Pair) -> Pair {
        let select = |bit: usize, first: f64, second: f64| {
            let (first, ones) = (first.to_bits(), (bit as u64).wrapping_neg());
            f64::from_bits(first ^ (first ^ second.to_bits()) & ones)
        };
        Pair(select(mask[0], first.0, second.0), select(mask[1], first.1, second.1))
    }

    #[inline(always)]
    fn select_from(self, mask: [usize; 2], pair: &[f64; 2]) -> Pair {
        Pair(pair[mask[0]], pair[mask[1]])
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
