//! Dense steps against the core's limit.

use std::hint::black_box;

use qhfm::{Backend, Matrix, Scheme};

use crate::timing::{Work, best_rates, feeding, random};
use crate::yardsticks::peak_operations;

const ROUNDS: usize = 100;
const SIZES: [usize; 6] = [16, 32, 64, 128, 256, 512];
/// In the operations of each lane: a millisecond or so for one message.
const PIECE_WORK: usize = 1 << 23;

pub(crate) fn against_the_limit() {
    println!("The limit is the peak over 8N² operations a step, or 2N² if it is real.");
    for backend in Backend::available() {
        let cases = [("complex", 8), ("real", 2)].map(|kind| SIZES.map(|size| (size, kind)));
        let mut rivals: Vec<Work> = Vec::new();
        for &(size, (kind, operations)) in cases.as_flattened() {
            let scheme = dense(size, kind == "complex", backend);
            let bytes = (PIECE_WORK / (operations * size * size)).max(16);
            rivals.push(Box::new(move || peak_operations(backend, 50_000)));
            rivals.extend(in_a_batch(scheme.clone(), bytes / 8));
            rivals.push(feeding(bytes, random, move |data| _ = black_box(scheme.digest(data))));
        }
        let rates = best_rates(rivals, ROUNDS);
        let rows = rates.chunks(rates.len() / cases.as_flattened().len());
        let peak = rows.clone().map(|row| row[0]).fold(0.0, f64::max);
        println!("\n{backend}: peak {:.1} G operations/s", peak / 1e9);
        println!("    N            ns a step  of limit  in a batch on one thread");
        for (&(size, (kind, operations)), row) in cases.as_flattened().iter().zip(rows) {
            let percent = 100.0 * (8 * operations * size * size) as f64 / peak;
            let shares = row[1..].iter().rev().map(|rate| format!("{:9.0}%", rate * percent));
            let time = 1e9 / 8.0 / row[row.len() - 1];
            println!("{size:5} {kind:8}{time:12.0}{}", shares.collect::<String>());
        }
    }
}

/// Only the feature `rayon` has batches.
fn in_a_batch(_scheme: Scheme, _bytes: usize) -> Option<Work<'static>> {
    #[cfg(feature = "rayon")]
    return Some(feeding(32 * _bytes, random, move |data| {
        let messages: Vec<_> = data.chunks(_bytes).collect();
        black_box(_scheme.hash_many(&messages, std::num::NonZeroUsize::new(1)).unwrap());
    }));
    #[cfg(not(feature = "rayon"))]
    None
}

/// Two reflections, I - 2vv†, which have no zero.
fn dense(size: usize, is_complex: bool, backend: Backend) -> Scheme {
    let reflection = |_| {
        let part = |byte: u8| f64::from(byte) - 127.5;
        let number = |pair: &[u8]| (part(pair[0]), if is_complex { part(pair[1]) } else { 0.0 });
        let normal: Vec<(f64, f64)> = random(2 * size).chunks(2).map(number).collect();
        let scale = 2.0 / normal.iter().map(|(x, y)| x * x + y * y).sum::<f64>();
        let entry = |at: usize| {
            let (row, column) = (at / size, at % size);
            let ((a, b), (x, y), one) = (normal[row], normal[column], f64::from(row == column));
            (row, column, (one - scale * (a * x + b * y), scale * (a * y - b * x)))
        };
        Matrix::from_entries(size, (0..size * size).map(entry)).unwrap()
    };
    let start = (0..size).map(|index| f64::from(index == 0));
    Scheme::builder([0, 1].map(reflection), start, 16).backend(backend).build().unwrap()
}
