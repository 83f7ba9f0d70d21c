//! Times rival pieces of work in turns, so that a noisy machine treats all alike.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

/// Does some work, and says how much.
pub(crate) type Work<'a> = Box<dyn FnMut() -> usize + 'a>;
pub(crate) type Source = fn(usize) -> &'static [u8];

const POOL_BYTES: usize = 1 << 20;

/// New bytes each time, since a branch predictor learns a short message that repeats.
pub(crate) fn random(size: usize) -> &'static [u8] {
    static POOL: LazyLock<Vec<u8>> = LazyLock::new(|| {
        let knuth = |x: &u64| Some(x.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
        std::iter::successors(Some(264), knuth).map(|x| (x >> 56) as u8).take(POOL_BYTES).collect()
    });
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    &POOL[NEXT.fetch_add(size, Relaxed) % (POOL_BYTES - size)..][..size]
}

pub(crate) fn constant<const BYTE: u8>(size: usize) -> &'static [u8] {
    let bytes: &[u8] = const { &[BYTE; 1 << 17] };
    &bytes[..size]
}

pub(crate) fn feeding<'a>(
    size: usize,
    source: Source,
    mut take: impl FnMut(&[u8]) + 'a,
) -> Work<'a> {
    Box::new(move || {
        take(source(size));
        size
    })
}

/// The work a second in each rival's best round. A short round often escapes every disturbance.
pub(crate) fn best_rates(mut rivals: Vec<Work>, rounds: usize) -> Vec<f64> {
    let mut best = vec![0.0_f64; rivals.len()];
    for _ in 0..rounds {
        for (work, best) in rivals.iter_mut().zip(&mut best) {
            let start = Instant::now();
            *best = best.max(work() as f64 / start.elapsed().as_secs_f64());
        }
    }
    best
}
