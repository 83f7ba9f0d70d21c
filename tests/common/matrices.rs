//! Unitary matrices, and a step as docs/spec.md writes it.

pub(crate) type Number = (f64, f64);
pub(crate) type Dense = Vec<Vec<Number>>;

/// With every zero left in.
pub(crate) fn literal_step(matrix: &Dense, state: &[Number]) -> Vec<Number> {
    let row = |row: &Vec<Number>| {
        row.iter().zip(state).fold((0.0, 0.0), |(re, im), (&(a, b), &(x, y))| {
            (re + a * x - b * y, im + b * x + a * y)
        })
    };
    matrix.iter().map(row).collect()
}

/// The identity, after plane rotations: each of two rows, by a tangent, and real or not.
pub(crate) fn rotated(
    size: usize,
    turns: impl IntoIterator<Item = (usize, usize, f64, bool)>,
) -> Dense {
    let unit = |row| (0..size).map(|column| (f64::from(u8::from(row == column)), 0.0)).collect();
    let mut matrix: Dense = (0..size).map(unit).collect();
    for (first, second, tangent, is_complex) in turns {
        let (first, second) = (first % size, second % size);
        let cos = 1.0 / (1.0 + tangent * tangent).sqrt();
        let mix = |(a, b): Number, (x, y): Number, sin: f64| match is_complex {
            true => (cos * a - tangent * cos * y, cos * b + tangent * cos * x),
            false => (cos * a + sin * x, cos * b + sin * y),
        };
        if first != second {
            let pairs = matrix[first].iter().zip(&matrix[second]);
            (matrix[first], matrix[second]) =
                pairs.map(|(&u, &v)| (mix(u, v, tangent * cos), mix(v, u, -tangent * cos))).unzip();
        }
    }
    matrix
}

/// It mixes the amplitudes of each block, up and then down, which leaves no zero there.
fn mixing(size: usize, block: usize, seed: usize, is_complex: bool) -> Dense {
    let pairs = (1..size).chain((1..size).rev()).filter(|at| at % block > 0).enumerate();
    let turn = |(index, at): (usize, usize)| {
        (at - 1, at, 5.0 + ((index + seed) % 7) as f64, is_complex && index % 3 == 0)
    };
    rotated(size, pairs.map(turn))
}

/// Real, complex, in blocks, and dense steps among sparse ones.
pub(crate) fn families_of_dense(size: usize) -> [Vec<Dense>; 4] {
    let full = |seed, is_complex| mixing(size, size, seed, is_complex);
    let sparse = |is_complex| rotated(size, [(0, size - 1, 0.3, is_complex), (2, 5, 0.4, false)]);
    [
        vec![full(0, false), full(1, false)],
        vec![full(0, true), full(1, true)],
        vec![mixing(size, 64, 0, false), mixing(size, 48, 0, true)],
        vec![full(0, false), sparse(true), full(1, true), sparse(false)],
    ]
}
