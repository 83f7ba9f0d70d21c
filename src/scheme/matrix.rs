//! The matrices and the numbers that a scheme is given.

use super::{MAX_AMPLITUDES, MAX_NONZEROS};
use crate::error::Error;
use crate::float_mode::in_default_mode;
use crate::kernel::general::sparse::Rows;

/// An amplitude, or an entry of a matrix. It comes from an `f64`, or from a pair `(re, im)`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Complex {
    /// The real part.
    pub re: f64,
    /// The imaginary part.
    pub im: f64,
}

impl From<f64> for Complex {
    fn from(re: f64) -> Self {
        Self { re, im: 0.0 }
    }
}

impl From<(f64, f64)> for Complex {
    fn from((re, im): (f64, f64)) -> Self {
        Self { re, im }
    }
}

impl Complex {
    /// By the bits, and so the same where subnormals are flushed.
    fn is_zero(self) -> bool {
        (self.re.to_bits() | self.im.to_bits()) << 1 == 0
    }

    pub(super) fn is_finite(self) -> bool {
        self.re.is_finite() && self.im.is_finite()
    }
}

/// A square matrix, held as its nonzeros: one step of a [`Scheme`](super::Scheme).
#[derive(Clone, Debug)]
pub struct Matrix {
    pub(super) size: usize,
    /// By row and then by column.
    pub(super) entries: Vec<(u32, u32, Complex)>,
}

impl Matrix {
    /// Takes entries as `(row, column, value)`, in any order. Those in one place add up, in the
    /// order given.
    pub fn from_entries<T: Into<Complex>>(
        size: usize,
        entries: impl IntoIterator<Item = (usize, usize, T)>,
    ) -> Result<Self, Error> {
        super::builder::check_size(size)?;
        let mut kept = Vec::new();
        for (row, column, value) in entries {
            if row.max(column) >= size {
                refuse!("the entry ({row}, {column}) is outside a matrix of {size} by {size}");
            }
            let value: Complex = value.into();
            if !value.is_zero() {
                super::builder::check_nonzeros(kept.len() + 1)?;
                kept.push((row as u32, column as u32, value));
            }
        }
        kept.sort_by_key(|&(row, column, _)| (row, column));
        in_default_mode(|| {
            kept.dedup_by(|(row, column, value), (first_row, first_column, sum)| {
                let is_repeat = (*row, *column) == (*first_row, *first_column);
                if is_repeat {
                    *sum = Complex { re: sum.re + value.re, im: sum.im + value.im };
                }
                is_repeat
            });
        });
        kept.retain(|&(_, _, value)| !value.is_zero());
        Ok(Self { size, entries: kept })
    }

    /// Takes every entry, row by row.
    pub fn from_rows<T: Copy + Into<Complex>>(rows: &[impl AsRef<[T]>]) -> Result<Self, Error> {
        let size = rows.len();
        if let Some(index) = rows.iter().position(|row| row.as_ref().len() != size) {
            let len = rows[index].as_ref().len();
            refuse!(
                "a matrix must be square, but it has {size} rows, and row {index} has {len} entries"
            );
        }
        let entries = rows.iter().enumerate().flat_map(|(row, values)| {
            values.as_ref().iter().enumerate().map(move |(column, &value)| (row, column, value))
        });
        Self::from_entries(size, entries)
    }

    /// The same map on real numbers. With two `parts`, each amplitude is its real part and then
    /// its imaginary part.
    pub(super) fn to_real(&self, parts: usize) -> Rows {
        const { assert!(2 * MAX_AMPLITUDES + 4 * MAX_NONZEROS < u32::MAX as usize / 16) };
        let (mut rows, mut rest) = (Rows::default(), &self.entries[..]);
        for index in 0..self.size as u32 {
            let row;
            (row, rest) = rest.split_at(rest.iter().take_while(|entry| entry.0 == index).count());
            for part in 0..parts {
                let terms = row.iter().flat_map(|&(_, column, Complex { re, im })| {
                    let first = column * parts as u32;
                    (first..).zip(if part == 0 { [re, -im] } else { [im, re] }).take(parts)
                });
                rows.push(terms.filter(|&(_, weight)| weight != 0.0));
            }
        }
        rows
    }
}
