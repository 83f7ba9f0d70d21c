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
    /// All ones in the lanes that take the second.
    type Mask = __m256i;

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
    fn add_products<const SUBTRACTS: bool>(
        self,
        sums: [__m256d; 2],
        factors: [[__m256d; 2]; 2],
    ) -> [__m256d; 2] {
        // SAFETY: `self` proves that the CPU has AVX2.
        unsafe { add_products::<SUBTRACTS>(sums, factors) }
    }

    #[inline(always)]
    fn mask(self, bits: &[u8; 8]) -> __m256i {
        // SAFETY: `self` proves that the CPU has AVX2.
        unsafe {
            let bits = _mm256_cvtepu8_epi64(_mm_cvtsi64_si128(i64::from_le_bytes(*bits)));
            _mm256_sub_epi64(_mm256_setzero_si256(), bits)
        }
    }

    #[inline(always)]
    fn select(self, mask: __m256i, first: __m256d, second: __m256d) -> __m256d {
        // SAFETY: `self` proves that the CPU has AVX2.
        unsafe { _mm256_blendv_pd(first, second, _mm256_castsi256_pd(mask)) }
    }

    /// With one load, where a blend needs two.
    #[inline(always)]
    fn select_from(self, mask: __m256i, pair: &[f64; 2]) -> __m256d {
        // SAFETY: `self` proves that the CPU has AVX2, and it reads the pair.
        unsafe {
            let pair = _mm_loadu_pd(pair.as_ptr());
            _mm256_permutevar_pd(_mm256_set_m128d(pair, pair), mask)
        }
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

/// In assembly, to keep this order. The compiler lets products and sums take turns, and then a
/// dense batch is up to a fifth slower on a Zen 3.
#[inline]
#[target_feature(enable = "avx2")]
fn add_products<const SUBTRACTS: bool>(
    [mut first, mut second]: [__m256d; 2],
    [[a, b], [c, d]]: [[__m256d; 2]; 2],
) -> [__m256d; 2] {
    macro_rules! with {
        ($first:literal) => {
            std::arch::asm!(
                "vmulpd {ab}, {a}, {b}",
                "vmulpd {cd}, {c}, {d}",
                concat!($first, " {first}, {first}, {ab}"),
                "vaddpd {second}, {second}, {cd}",
                first = inout(ymm_reg) first,
                second = inout(ymm_reg) second,
                a = in(ymm_reg) a,
                b = in(ymm_reg) b,
                c = in(ymm_reg) c,
                d = in(ymm_reg) d,
                ab = out(ymm_reg) _,
                cd = out(ymm_reg) _,
                options(pure, nomem, nostack, preserves_flags),
            )
        };
    }
    // SAFETY: it touches only its own registers.
    unsafe { if SUBTRACTS { with!("vsubpd") } else { with!("vaddpd") } };
    [first, second]
}

#[inline(always)]
fn signs(is_negative: impl Fn(usize) -> bool) -> __m256d {
    let signs = [0, 1, 2, 3].map(|lane| if is_negative(lane) { -1.0 } else { 1.0 });
    // SAFETY: both types are 4 doubles.
    unsafe { std::mem::transmute::<[f64; 4], __m256d>(signs) }
}
