//! The AVX2 back end. Only `lifted` uses its fused multiply-add.

use std::arch::x86_64::*;

use super::simd::{Simd, align_stack_for};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::kernel) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Self(()))
    }
}

// SAFETY: `__m256d` is 4 doubles, aligned to its size.
unsafe impl Simd for Avx2 {
    const NAME: &str = "avx2";
    const LANES: usize = 4;
    const REGISTERS: usize = 16;
    // Two buffers of this size leave room in a cache of 32 KiB.
    const SHUTTLE_COLUMNS: usize = 56;
    type Vector = __m256d;
    /// Negative in the long lanes.
    type Seam = __m256d;

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        #[inline(never)]
        #[target_feature(enable = "avx2,fma")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            align_stack_for::<__m256d>();
            work()
        }
        // SAFETY: `self` proves that the CPU has AVX2 and FMA.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn splat(self, value: f64) -> __m256d {
        // SAFETY: `self` proves that the CPU has AVX2.
        unsafe { _mm256_set1_pd(value) }
    }

    #[inline(always)]
    fn add(self, a: __m256d, b: __m256d) -> __m256d {
        // SAFETY: `self` proves that the CPU has AVX2.
        unsafe { _mm256_add_pd(a, b) }
    }

    #[inline(always)]
    fn sub(self, a: __m256d, b: __m256d) -> __m256d {
        // SAFETY: `self` proves that the CPU has AVX2.
        unsafe { _mm256_sub_pd(a, b) }
    }

    #[inline(always)]
    fn mul(self, a: __m256d, b: __m256d) -> __m256d {
        // SAFETY: `self` proves that the CPU has AVX2.
        unsafe { _mm256_mul_pd(a, b) }
    }

    #[inline(always)]
    fn seam(self, long_lanes: usize) -> __m256d {
        signs(|lane| lane < long_lanes)
    }

    #[inline(always)]
    fn wrap(self, seam: __m256d, long: __m256d, short: __m256d) -> __m256d {
        // SAFETY: `self` proves that the CPU has AVX2.
        unsafe { _mm256_permute4x64_pd::<0b10_01_00_11>(_mm256_blendv_pd(short, long, seam)) }
    }

    /// The blend comes before the move, so the signs go one lane up.
    #[inline(always)]
    fn seam_back(self, long_lanes: usize) -> __m256d {
        signs(|lane| (lane + 3) % 4 < long_lanes)
    }

    #[inline(always)]
    fn wrap_back(self, seam: __m256d, long: __m256d, short: __m256d) -> __m256d {
        // SAFETY: `self` proves that the CPU has AVX2.
        unsafe { _mm256_permute4x64_pd::<0b00_11_10_01>(_mm256_blendv_pd(short, long, seam)) }
    }
}

#[inline(always)]
fn signs(is_negative: impl Fn(usize) -> bool) -> __m256d {
    let signs = [0, 1, 2, 3].map(|lane| if is_negative(lane) { -1.0 } else { 1.0 });
    // SAFETY: both types are 4 doubles.
    unsafe { std::mem::transmute::<[f64; 4], __m256d>(signs) }
}
