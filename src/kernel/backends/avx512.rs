//! The AVX-512 back end.

use super::intrinsics::*;
use super::simd::{Simd, align_stack_for};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::kernel) struct Avx512(());

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        (cfg!(qhfm_emulate_avx512) || is_x86_feature_detected!("avx512f")).then_some(Self(()))
    }

    /// Fills each lane from the lane `source(lane)`, counted across both vectors.
    #[inline(always)]
    pub(in crate::kernel) fn shuffle(
        self,
        [a, b]: [__m512d; 2],
        source: impl Fn(usize) -> usize,
    ) -> __m512d {
        // SAFETY: `self` proves that the CPU has AVX-512.
        unsafe { _mm512_permutex2var_pd(a, lane_indices(source), b) }
    }
}

// SAFETY: `__m512d` is 8 doubles, aligned to its size.
unsafe impl Simd for Avx512 {
    const NAME: &str = "avx512";
    const LANES: usize = 8;
    const REGISTERS: usize = 32;
    // It has not been timed at this width, and small rings stay in registers.
    const SHUTTLE_COLUMNS: usize = 0;
    type Vector = __m512d;
    /// The lane that each lane is taken from. 8 to 15 are those of `short`.
    type Seam = __m512i;
    type Mask = u8;

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        #[cfg_attr(not(qhfm_emulate_avx512), target_feature(enable = "avx512f"))]
        unsafe fn enabled<R>(work: impl FnOnce() -> R) -> R {
            align_stack_for::<__m512d>();
            work()
        }
        // SAFETY: `self` proves that the CPU has AVX-512.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn splat(self, value: f64) -> __m512d {
        // SAFETY: `self` proves that the CPU has AVX-512.
        unsafe { _mm512_set1_pd(value) }
    }

    #[inline(always)]
    fn add(self, a: __m512d, b: __m512d) -> __m512d {
        // SAFETY: `self` proves that the CPU has AVX-512.
        unsafe { _mm512_add_pd(a, b) }
    }

    #[inline(always)]
    fn sub(self, a: __m512d, b: __m512d) -> __m512d {
        // SAFETY: `self` proves that the CPU has AVX-512.
        unsafe { _mm512_sub_pd(a, b) }
    }

    #[inline(always)]
    fn mul(self, a: __m512d, b: __m512d) -> __m512d {
        // SAFETY: `self` proves that the CPU has AVX-512.
        unsafe { _mm512_mul_pd(a, b) }
    }

    /// The product brings bit 0 of byte i to bit i of the top byte.
    #[inline(always)]
    fn mask(self, bits: &[u8; 8]) -> u8 {
        (u64::from_le_bytes(*bits).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
    }

    #[inline(always)]
    fn select(self, mask: u8, first: __m512d, second: __m512d) -> __m512d {
        // SAFETY: `self` proves that the CPU has AVX-512.
        unsafe { _mm512_mask_blend_pd(mask, first, second) }
    }

    #[inline(always)]
    fn seam(self, long_lanes: usize) -> __m512i {
        lane_indices(|lane| {
            let source = (lane + 7) % 8;
            if source < long_lanes { source } else { source + 8 }
        })
    }

    #[inline(always)]
    fn wrap(self, seam: __m512i, long: __m512d, short: __m512d) -> __m512d {
        // SAFETY: `self` proves that the CPU has AVX-512.
        unsafe { _mm512_permutex2var_pd(long, seam, short) }
    }

    #[inline(always)]
    fn seam_back(self, long_lanes: usize) -> __m512i {
        lane_indices(|lane| (lane + 1) % 8 + if lane < long_lanes { 0 } else { 8 })
    }

    #[inline(always)]
    fn wrap_back(self, seam: __m512i, long: __m512d, short: __m512d) -> __m512d {
        self.wrap(seam, long, short)
    }
}

#[inline(always)]
fn lane_indices(source: impl Fn(usize) -> usize) -> __m512i {
    let mut indices = [0; 8];
    for (lane, index) in indices.iter_mut().enumerate() {
        *index = source(lane) as u64;
    }
    // SAFETY: both types are 64 bytes of plain integers.
    unsafe { std::mem::transmute::<[u64; 8], __m512i>(indices) }
}
