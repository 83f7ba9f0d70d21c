//! `Steps` against the specification's own loop, once for each back end.

mod common;

use common::Check;
use common::matrices::{Dense, Number, families_of_dense, literal_step, rotated};
use qhfm::{Backend, Matrix, Steps};

fn main() {
    let checks: [(&str, Check); 3] = [
        ("panels_of_every_height", panels_of_every_height),
        ("any_number_of_sparse_steps", any_number_of_sparse_steps),
        ("refusals_of_steps", refusals_of_steps),
    ];
    common::run_on_each_backend(&checks);
}

fn planned(matrices: &[Dense], backend: Backend) -> Steps {
    let matrices = matrices.iter().map(|rows| Matrix::from_rows(rows).unwrap());
    Steps::with_backend(matrices, backend).unwrap()
}

/// To the bit, and so to the sign of a zero.
fn check(matrices: &[Dense], backend: Backend, choices: &[u8]) {
    let (steps, size) = (planned(matrices, backend), matrices[0].len());
    assert_eq!((steps.count(), steps.size()), (matrices.len(), size));
    let part = |index: usize| if index % 5 < 3 { -0.0 } else { 1.5 - index as f64 / 7.0 };
    for (re, im) in [(1.0, 0.0), (0.0, 1.0), (1.0, 3.0)] {
        let start: Vec<Number> =
            (0..size).map(|at| (re * part(at + 3), im * part(2 * at + 4))).collect();
        let take =
            |state: Vec<Number>, &choice| literal_step(&matrices[usize::from(choice)], &state);
        let expected = choices.iter().fold(start.clone(), take);
        let found = steps.apply(choices, &start).unwrap();
        assert_eq!(
            found.iter().map(|z| [z.re, z.im].map(f64::to_bits)).collect::<Vec<_>>(),
            expected.iter().map(|z| [z.0, z.1].map(f64::to_bits)).collect::<Vec<_>>(),
            "{size} amplitudes"
        );
    }
}

fn panels_of_every_height(backend: Backend) {
    for size in [8, 9, 13, 16, 19, 21, 26, 32, 37, 44, 55, 64, 67, 130] {
        for matrices in families_of_dense(size) {
            let choices = [0, 3, 2, 1, 2].map(|choice| choice % matrices.len() as u8);
            check(&matrices, backend, &choices);
        }
    }
}

fn any_number_of_sparse_steps(backend: Backend) {
    for (count, size) in [(1, 1), (1, 2), (3, 30), (5, 7), (256, 4)] {
        for is_complex in [false, true] {
            let step = |choice: usize| {
                let turn = |node| (3 * node, 3 * node + 1, -0.1 - choice as f64, is_complex);
                let mut matrix = rotated(size, (0..size.div_ceil(3)).map(turn));
                matrix.rotate_left(3 * choice % size);
                matrix
            };
            let matrices: Vec<Dense> = (0..count).map(step).collect();
            for choices in [vec![0], (0..count).rev().chain([0]).map(|at| at as u8).collect()] {
                check(&matrices, backend, &choices);
            }
        }
    }
}

fn refusals_of_steps(backend: Backend) {
    let swap = || Matrix::from_rows(&[[0.0, 1.0], [1.0, 0.0]]).unwrap();
    let steps = Steps::with_backend([swap(), swap(), swap()], backend).unwrap();
    let half = Matrix::from_rows(&[[0.5]]).unwrap();
    for (error, reason) in [
        (Steps::with_backend([], backend).err(), "from 1 to 256 matrices, not 0"),
        (Steps::with_backend(std::iter::repeat_with(swap), backend).err(), "not more"),
        (Steps::with_backend([swap(), half.clone()], backend).err(), "steps[1] is 1 by 1"),
        (Steps::with_backend([half], backend).err(), "steps[0] is not unitary"),
        (
            steps.apply(&[2, 3], &[1.0, 0.0]).err(),
            "choices[1] must be a step's number, from 0 to 2",
        ),
        (steps.apply(&[], &[1.0]).err(), "state has 1 amplitudes, but the steps are 2 by 2"),
        (steps.apply(&[], &[(1.0, 0.0), (0.0, f64::NAN)]).err(), "at index 1"),
        (steps.apply(&[], &[-1.1e150, 0.0]).err(), "beyond 1e150 at index 0"),
    ] {
        let error = error.expect(reason).to_string();
        assert!(error.contains(reason), "{error}");
    }
}
