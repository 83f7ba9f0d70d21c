//! The NEON back end.

use std::arch::aarch64::*;

use super::simd::Simd;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::kernel) struct Neon(());

impl Neon {
    pub(super) fn detect() -> Option<Self> {
        std::arch::is_aarch64_feature_detected!("neon").then_some(Self(()))
    }
}

// SAFETY: `float64x2_t` is 2 doubles, aligned to its size.
unsafe impl Simd for Neon {
    const NAME: &str = "neon";
    const LANES: usize = 2;
    const REGISTERS: usize = 32;
    // With 32 registers a sweep spills nothing, and takes fewer instructions.
    const SHUTTLE_COLUMNS: usize = 0;
    type Vector = float64x2_t;
    /// All ones if the second lane is long. The first always is.
    type Seam = uint64x2_t;
    /// All ones in the lanes that take the second.
    type Mask = uint64x2_t;

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        #[inline(never)]
        #[target_feature(enable = "neon")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` proves that the CPU has NEON.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn splat(self, value: f64) -> float64x2_t {
        // SAFETY: `self` proves that the CPU has NEON.
        unsafe { vdupq_n_f64(value) }
    }

    #[inline(always)]
    fn add(self, a: float64x2_t, b: float64x2_t) -> float64x2_t {
        // SAFETY: `self` proves that the CPU has NEON.
        unsafe { vaddq_f64(a, b) }
    }

    #[inline(always)]
    fn sub(self, a: float64x2_t, b: float64x2_t) -> float64x2_t {
        // SAFETY: `self` proves that the CPU has NEON.
        unsafe { vsubq_f64(a, b) }
    }

    #[inline(always)]
    fn mul(self, a: float64x2_t, b: float64x2_t) -> float64x2_t {
        // SAFETY: `self` proves that the CPU has NEON.
        unsafe { vmulq_f64(a, b) }
    }

    #[inline(always)]
    fn mask(self, bits: &[u8; 8]) -> uint64x2_t {
        let lanes = [bits[0], bits[1]].map(|bit| u64::from(bit).wrapping_neg());
        // SAFETY: `self` proves that the CPU has NEON, and it reads the two lanes.
        unsafe { vld1q_u64(lanes.as_ptr()) }
    }

    #[inline(always)]
    fn select(self, mask: uint64x2_t, first: float64x2_t, second: float64x2_t) -> float64x2_t {
        // SAFETY: `self` proves that the CPU has NEON.
        unsafe { vbslq_f64(mask, second, first) }
    }

    #[inline(always)]
    fn seam(self, long_lanes: usize) -> uint64x2_t {
        // SAFETY: `self` proves that the CPU has NEON.
        unsafe { vdupq_n_u64(if long_lanes == 2 { u64::MAX } else { 0 }) }
    }

    #[inline(always)]
    fn wrap(self, seam: uint64x2_t, long: float64x2_t, short: float64x2_t) -> float64x2_t {
        // SAFETY: `self` proves that the CPU has NEON.
        unsafe { vextq_f64::<1>(vbslq_f64(seam, long, short), long) }
    }

    #[inline(always)]
    fn seam_back(self, long_lanes: usize) -> uint64x2_t {
        self.seam(long_lanes)
    }

    #[inline(always)]
    fn wrap_back(self, seam: uint64x2_t, long: float64x2_t, short: float64x2_t) -> float64x2_t {
        // SAFETY: `self` proves that the CPU has NEON.
        unsafe { vextq_f64::<1>(long, vbslq_f64(seam, long, short)) }
    }
}
