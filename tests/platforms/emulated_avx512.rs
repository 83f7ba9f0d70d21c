//! The kernel's AVX-512 intrinsics on plain arrays, by their definitions in Intel's guide.
//!
//! With `--cfg qhfm_emulate_avx512` these hide the real ones. That checks the kernel's logic at eight
//! lanes, and not the instructions that a compiler picks.

#![allow(clippy::undocumented_unsafe_blocks, reason = "each only renames 64 bytes")]

pub(crate) use std::arch::x86_64::*;
use std::array::from_fn;
use std::mem::transmute;

fn lanes(vector: __m512d) -> [f64; 8] {
    unsafe { transmute(vector) }
}

fn integers(vector: __m512i) -> [u64; 8] {
    unsafe { transmute(vector) }
}

fn each(lane: impl FnMut(usize) -> f64) -> __m512d {
    unsafe { transmute::<[f64; 8], _>(from_fn(lane)) }
}

fn each_integer(lane: impl FnMut(usize) -> u64) -> __m512i {
    unsafe { transmute::<[u64; 8], _>(from_fn(lane)) }
}

fn masked(otherwise: __m512d, mask: u8, chosen: __m512d) -> __m512d {
    each(|lane| lanes(if mask >> lane & 1 == 1 { chosen } else { otherwise })[lane])
}

/// As the real ones are.
macro_rules! unsafe_to_call {
    ($($name:ident($($argument:ident: $kind:ty),*) -> $result:ty = $body:expr;)*) => {
        $(pub(crate) unsafe fn $name($($argument: $kind),*) -> $result { $body })*
    };
}

unsafe_to_call! {
    _mm512_set1_pd(value: f64) -> __m512d = each(|_| value);
    _mm512_add_pd(a: __m512d, b: __m512d) -> __m512d = each(|i| lanes(a)[i] + lanes(b)[i]);
    _mm512_sub_pd(a: __m512d, b: __m512d) -> __m512d = each(|i| lanes(a)[i] - lanes(b)[i]);
    _mm512_mul_pd(a: __m512d, b: __m512d) -> __m512d = each(|i| lanes(a)[i] * lanes(b)[i]);
    _mm512_abs_pd(a: __m512d) -> __m512d = each(|i| lanes(a)[i].abs());
    _mm512_fmadd_pd(a: __m512d, b: __m512d, c: __m512d) -> __m512d =
        each(|i| lanes(a)[i].mul_add(lanes(b)[i], lanes(c)[i]));
    _mm512_mask_sub_pd(otherwise: __m512d, mask: u8, a: __m512d, b: __m512d) -> __m512d =
        masked(otherwise, mask, each(|i| lanes(a)[i] - lanes(b)[i]));
    _mm512_mask_blend_pd(mask: u8, a: __m512d, b: __m512d) -> __m512d = masked(a, mask, b);
    _mm512_permutex2var_pd(a: __m512d, indices: __m512i, b: __m512d) -> __m512d =
        each(|i| [lanes(a), lanes(b)].as_flattened()[integers(indices)[i] as usize % 16]);
    _mm512_unpackhi_pd(a: __m512d, b: __m512d) -> __m512d = each(|i| lanes([a, b][i % 2])[i | 1]);
    _mm512_mask_unpacklo_pd(otherwise: __m512d, mask: u8, a: __m512d, b: __m512d) -> __m512d =
        masked(otherwise, mask, each(|i| lanes([a, b][i % 2])[i & !1]));
    _mm512_castpd_si512(a: __m512d) -> __m512i = each_integer(|i| lanes(a)[i].to_bits());
    _mm512_castsi512_pd(a: __m512i) -> __m512d = each(|i| f64::from_bits(integers(a)[i]));
    _mm512_or_si512(a: __m512i, b: __m512i) -> __m512i =
        each_integer(|i| integers(a)[i] | integers(b)[i]);
    _mm512_xor_si512(a: __m512i, b: __m512i) -> __m512i =
        each_integer(|i| integers(a)[i] ^ integers(b)[i]);
}

pub(crate) unsafe fn _mm512_cmp_pd_mask<const TEST: i32>(a: __m512d, b: __m512d) -> u8 {
    const { assert!(TEST == _CMP_LT_OQ) };
    (0..8).map(|lane| u8::from(lanes(a)[lane] < lanes(b)[lane]) << lane).sum()
}
