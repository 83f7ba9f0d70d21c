//! Schemes against the specification's own loop and QHFM's kernel, once for each back end.

mod common;

use common::matrices::{Dense, Number, families_of_dense, literal_step, rotated};
use common::{Check, bits_of, pattern};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use qhfm::{Backend, Hasher, Matrix, Nodes, Params, Scheme, SchemeBuilder};

fn main() {
    let checks: [(&str, Check); 10] = [
        ("qhfm_as_a_scheme", qhfm_as_a_scheme),
        ("rings_of_every_coin_size", |backend| {
            rings_of_every_coin_size(backend, &[1, 2, 7, 16, 27])
        }),
        ("lengthy_rings", |backend| rings_of_every_coin_size(backend, &[67])),
        ("any_graph", any_graph),
        ("dense_steps", |backend| dense_steps(backend, 17)),
        ("lengthy_dense_steps", |backend| dense_steps(backend, 70)),
        ("groups_of_bits", groups_of_bits),
        ("in_pieces", in_pieces),
        ("repeated_entries", repeated_entries),
        ("refusals", refusals),
    ];
    common::run_on_each_backend(&checks);
}

fn qhfm_as_a_scheme(backend: Backend) {
    const SOURCE: [[usize; 8]; 2] = [[4, 0, 6, 2, 0, 4, 2, 6], [2, 0, 6, 4, 0, 2, 4, 6]];
    let half = std::f64::consts::FRAC_1_SQRT_2;
    for params in [Params::QHFM_264, Params::QHFM_195, Params::QHFM_221] {
        let n = params.nodes();
        let step = |(bit, (c, s)): (usize, Number)| {
            let entries = (0..8 * n).flat_map(|row| {
                let (x, j) = (row / 8, row % 8);
                let k = 8 * ((if j < 4 { x + 1 } else { x + n - 1 }) % n) + SOURCE[bit][j];
                let [a, b] = if j % 2 == 0 { [c, s] } else { [s, -c] };
                [(row, k + 1, b), (row, k, a)]
            });
            Matrix::from_entries(8 * n, entries).unwrap()
        };
        let steps = [(half, half), (0.5, 0.8660254037844386)].into_iter().enumerate().map(step);
        let start = (0..8 * n).map(|index| if index / 2 == 1 { half } else { 0.0 });
        let builder = Scheme::builder(steps, start, n).bits_per_node(params.bits_per_node());
        let scheme = builder.backend(backend).build().unwrap();
        let (message, mut tuned) = (pattern(3000), Hasher::with_backend(params, backend));
        assert_eq!(scheme.probabilities(&message), tuned.update(&message).probabilities());
        assert_eq!(scheme.hexdigest(&message), tuned.hexdigest());
        #[cfg(feature = "rayon")]
        assert_eq!(
            scheme.hash_many(&[&message[..], b"", b"abc"], None),
            qhfm::hash_many(&[&message[..], b"", b"abc"], params, None)
        );
    }
}

/// As docs/spec.md writes it, with every zero left in.
fn literal(steps: &[Dense], start: &[Number], nodes: &[usize], bits: &[bool]) -> Vec<f64> {
    let (width, mut state) = (steps.len().ilog2() as usize, start.to_vec());
    for group in bits.chunks(width) {
        let choice =
            (0..width).fold(0, |sum, at| 2 * sum + usize::from(group.get(at) == Some(&true)));
        state = literal_step(&steps[choice], &state);
    }
    let mut probabilities = vec![0.0; nodes.iter().max().unwrap() + 1];
    for (&node, (re, im)) in nodes.iter().zip(state) {
        probabilities[node] = probabilities[node] + re * re + im * im;
    }
    probabilities
}

fn check(
    backend: Backend,
    steps: &[Dense],
    start: &[Number],
    nodes: &[usize],
    bytes: &[u8],
) -> Scheme {
    let matrices = steps.iter().map(|step| Matrix::from_rows(step).unwrap());
    let builder = Scheme::builder(matrices, start.iter().copied(), nodes.to_vec()).digits(15);
    let (scheme, bits) = (builder.backend(backend).build().unwrap(), bits_of(bytes));
    assert_eq!(scheme.probabilities(bytes), literal(steps, start, nodes, &bits));
    let odd = &bits[..bits.len().saturating_sub(3)];
    assert_eq!(scheme.probabilities_of_bits(odd), literal(steps, start, nodes, odd));
    #[cfg(feature = "rayon")]
    check_a_batch(&scheme, bytes);
    scheme
}

/// Its messages end at different times, so lanes are refilled, and the last go on alone.
#[cfg(feature = "rayon")]
fn check_a_batch(scheme: &Scheme, bytes: &[u8]) {
    let noise = pattern(300);
    let others = (0..19).map(|index| &noise[13 * index..][..index * index % 7]);
    let messages: Vec<&[u8]> = others.chain([bytes]).collect();
    let alone: Vec<_> = messages.iter().map(|message| scheme.digest(message)).collect();
    let threads = std::num::NonZeroUsize::new(1 + bytes.len() % 2);
    assert_eq!(scheme.hash_many(&messages, threads).unwrap(), alone);
}

/// These give runs, and bundles of every shape.
fn rings_of_every_coin_size(backend: Backend, rings: &[usize]) {
    let sizes = (1..=5).flat_map(|width| rings.iter().map(move |&nodes| (width, nodes)));
    for ((width, nodes), is_complex) in sizes.flat_map(|size| [(size, false), (size, true)]) {
        let step = |bit: usize| {
            let turn =
                |at| (at / width, at % width, 0.3 + 0.1 * (at + bit) as f64, is_complex && at == 1);
            let coin = rotated(width, (0..width * width).map(turn));
            let mut matrix = vec![vec![(0.0, 0.0); width * nodes]; width * nodes];
            for (x, j) in (0..nodes).flat_map(|x| (0..width).map(move |j| (x, j))) {
                let from = (x + [1, nodes - 1, 2 * bit, 0, 1][j]) % nodes;
                matrix[x * width + j][from * width..][..width].copy_from_slice(&coin[j]);
            }
            matrix
        };
        // The moves come after the coin, so each row has the coin's row at one node.
        let steps = [step(0), step(1)];
        let start = rotated(width * nodes, [(0, 1, 0.4, false)]).remove(0);
        let of_each: Vec<usize> = (0..width * nodes).map(|index| index / width).collect();
        check(backend, &steps, &start, &of_each, &pattern(250)[240..]);
    }
}

fn any_graph(backend: Backend) {
    let turns = || vec((0..99_usize, 0..99_usize, -3.0..3.0, prop::bool::weighted(0.02)), 0..60);
    let cases = (1..40_usize, 1..9_usize, [turns(), turns(), turns()], vec(any::<u8>(), 0..12));
    let outcome =
        TestRunner::new(common::seeded(150)).run(&cases, |(size, count, turns, bytes)| {
            let [first, second, third] = turns.map(|turns| rotated(size, turns));
            let uneven = |index: usize| if index < count { index } else { index * index % count };
            let nodes: Vec<usize> = (0..size).rev().map(uneven).collect();
            check(backend, &[first, second], &third[0], &nodes, &bytes);
            Ok(())
        });
    outcome.unwrap();
}

/// A batch of these is fed in groups, whose messages end at different times.
fn dense_steps(backend: Backend, size: usize) {
    for steps in families_of_dense(size) {
        let size = steps[0].len();
        let nodes: Vec<usize> = (0..size).map(|index| index % 7).collect();
        let phased: Vec<Number> = steps[0][0].iter().map(|&(re, im)| (-im, re)).collect();
        for start in [&steps[0][0], &phased] {
            let _scheme = check(backend, &steps, start, &nodes, &[0x1b, 0xe4]);
            #[cfg(feature = "rayon")]
            {
                let (bytes, lengths) =
                    (pattern(300), (0..37).map(|index| index % 4).chain([131, 129]));
                let messages: Vec<_> =
                    lengths.enumerate().map(|(at, len)| &bytes[4 * at..][..len]).collect();
                let alone: Vec<_> =
                    messages.iter().map(|message| _scheme.digest(message)).collect();
                let threads = std::num::NonZeroUsize::new(1 + size % 3);
                assert_eq!(_scheme.hash_many(&messages, threads).unwrap(), alone);
            }
        }
    }
}

fn in_pieces(backend: Backend) {
    for width in [1, 3, 7] {
        let step =
            |at: usize| rotated(3, [(0, 1, 0.1 + at as f64 / 99.0, false), (1, 2, 0.7, true)]);
        let steps: Vec<Dense> = (0..1 << width).map(step).collect();
        let scheme = check(backend, &steps, &steps[0][0], &[0, 1, 2], b"");
        let (mut hasher, mut bits) = (scheme.hasher(), Vec::new());
        for len in [1, 0, 2, 130, 1, 4] {
            let piece = &pattern(400)[99 + len..][..len];
            std::io::copy(&mut &*piece, &mut hasher).unwrap();
            hasher.update_bits(&bits_of(piece)[..len.min(3)]);
            bits.extend(bits_of(piece).iter().chain(&bits_of(piece)[..len.min(3)]));
            hasher.clone().update("elsewhere");
            assert_eq!(hasher.probabilities(), literal(&steps, &steps[0][0], &[0, 1, 2], &bits));
            assert_eq!(hasher.hexdigest(), scheme.hexdigest_of_bits(&bits));
        }
        hasher.reset();
        assert_eq!(hasher.update("abc").digest(), scheme.digest("abc"));
    }
}

fn groups_of_bits(backend: Backend) {
    for width in 1..=8 {
        let step =
            |at: usize| rotated(3, [(0, 1, 0.1 + at as f64 / 99.0, false), (1, 2, 0.7, at == 5)]);
        let steps: Vec<Dense> = (0..1 << width).map(step).collect();
        for len in [0, 1, 2, 7, 301] {
            check(backend, &steps, &steps[0][0], &[0, 1, 2], &pattern(400)[99..][..len]);
        }
    }
}

fn coin_toss(first: Matrix, nodes: impl Into<Nodes>) -> SchemeBuilder {
    let swap = Matrix::from_rows(&[[0.0, 1.0], [1.0, 0.0]]).unwrap();
    Scheme::builder([swap, first], [1.0, 0.0], nodes)
}

fn repeated_entries(backend: Backend) {
    let entries = [(1, 1, -0.5), (0, 0, 0.6), (0, 1, 0.8), (1, 0, 0.8), (1, 1, -0.1)];
    let scheme = coin_toss(Matrix::from_entries(2, entries).unwrap(), 2).backend(backend).build();
    assert_eq!(scheme.unwrap().probabilities_of_bits(&[false, true]), [0.8 * 0.8, 0.6 * 0.6]);
    let entries = [(0, 0, (0.0, 0.25)), (1, 1, (1.0, 0.0)), (0, 0, (0.0, 0.75))];
    let builder = coin_toss(Matrix::from_entries(2, entries).unwrap(), 2).backend(backend);
    let scheme = builder.build().unwrap();
    assert_eq!(
        (scheme.probabilities_of_bits(&[true]), scheme.name()),
        (vec![1.0, 0.0], "scheme-16")
    );
}

/// Its columns have the length 1, and each row of U†U - I adds up to 0. The first is sound, but off
/// by more than the others' rounding.
fn fault_that_an_even_probe_misses() -> Matrix {
    let entries = (1..=4).flat_map(|row| {
        let (own, next) = if row % 2 == 1 { (0.6, 0.8) } else { (0.6, -0.8) };
        [(row, row, own), (row, row % 4 + 1, next)]
    });
    Matrix::from_entries(5, entries.chain([(0, 0, 1.0 + 1e-12)])).unwrap()
}

fn refusals(backend: Backend) {
    let of = |rows: [[f64; 2]; 2]| Matrix::from_rows(&rows).unwrap();
    let sound = || of([[0.6, 0.8], [0.8, -0.6]]);
    for (builder, reason) in [
        (
            coin_toss(of([[0.6, 0.8], [0.8, 0.6]]), 2),
            "steps[1] is not unitary: the inner product of columns 0 and 1 is off 0 by 9.60e-1",
        ),
        (coin_toss(of([[1.0, 0.0], [0.0, 0.0]]), 2), "column 1 is off 1 by 1.00e0"),
        (coin_toss(of([[1e200, 1e200], [1e200, -1e200]]), 2), "steps[1] is not unitary"),
        (coin_toss(of([[1.0, 0.0], [f64::NAN, 1.0]]), 2), "steps[1] has NaN or infinity at (1, 0)"),
        (coin_toss(Matrix::from_rows(&[[1.0]]).unwrap(), 2), "steps[1] is 1 by 1"),
        (
            Scheme::builder(
                [(); 2].map(|()| fault_that_an_even_probe_misses()),
                [1.0, 0.0, 0.0, 0.0, 0.0],
                5,
            ),
            "is off 0 by 4.80e-1",
        ),
        (coin_toss(sound(), 0), "by 0 nodes"),
        (coin_toss(sound(), vec![0, usize::MAX]), "node 1 has no amplitude"),
        (coin_toss(sound(), 2).digits(2), "digits must be"),
        (Scheme::builder([sound()], [1.0, 0.0], 2), "not 1"),
        (Scheme::builder([sound(), sound()], [1.0], 2), "start has 1 amplitudes"),
        (Scheme::builder([sound(), sound()], [3.0, 4.0], 2), "not 5.0"),
    ] {
        let error = builder.backend(backend).build().unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
    assert!(Matrix::from_entries(2, [(0, 2, 1.0)]).is_err());
    assert!(Matrix::from_entries((1 << 20) + 1, [(0, 0, 1.0)]).is_err());
    assert!(Matrix::from_rows(&[vec![1.0, 0.0], vec![1.0]]).is_err());
}
