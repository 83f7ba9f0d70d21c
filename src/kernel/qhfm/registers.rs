//! Picks the code for each ring that AVX-512's 32 registers hold much or all of.

use super::lone_site::LoneSite;
use super::site::Column;
use super::small_ring::{self, PlainSeam};
use crate::kernel::backends::Avx512;

/// Walks `bytes` with the doubled coins, if the ring is small enough. If it did, gives the turn.
pub(super) fn walk(
    simd: Avx512,
    columns: &mut [Column<Avx512>],
    long_lanes: usize,
    bytes: &[u8],
) -> Option<usize> {
    let walk = match (columns.len(), long_lanes) {
        (3, 1) => small_ring::walk::<Avx512, 2, LoneSite>,
        (4, 1) => small_ring::walk::<Avx512, 3, LoneSite>,
        (5, 1) => small_ring::walk::<Avx512, 4, LoneSite>,
        (2, _) => small_ring::walk::<Avx512, 2, PlainSeam<Avx512>>,
        (3, _) => small_ring::walk::<Avx512, 3, PlainSeam<Avx512>>,
        (4, _) => small_ring::walk::<Avx512, 4, PlainSeam<Avx512>>,
        (5, _) => small_ring::walk::<Avx512, 5, PlainSeam<Avx512>>,
        _ => return None,
    };
    Some(walk(simd, columns, long_lanes, bytes))
}
