//! The matrices that steps are made of.

use super::limits;
use crate::error::Error;
use crate::float_mode::in_default_mode;
use crate::kernel::general::{Complex, Entry};
use crate::memory::{self, Growing};

/// A square matrix, held as its nonzeros: one of the [`Steps`](super::Steps) of a walk.
#[derive(Clone, Debug)]
pub struct Matrix {
    pub(super) size: usize,
    /// By row and then by column.
    pub(super) entries: Vec<Entry>,
}

impl Matrix {
    /// Takes entries as `(row, column, value)`, in any order. Those in one place add up, in the
    /// order given.
    pub fn from_entries<T: Into<Complex>>(
        size: usize,
        entries: impl IntoIterator<Item = (usize, usize, T)>,
    ) -> Result<Self, Error> {
        limits::check_size(size)?;
        let mut kept = Vec::new();
        for (row, column, value) in entries {
            if row.max(column) >= size {
                refuse!("the entry ({row}, {column}) is outside a matrix of {size} by {size}");
            }
            let value: Complex = value.into();
            if !value.is_zero() {
                limits::check_nonzeros(kept.len() + 1)?;
                kept.try_push((row as u32, column as u32, value))?;
            }
        }
        let place = |&(row, column, _): &Entry| (row, column);
        if !kept.is_sorted_by_key(place) {
            // The standard library's stable sort aborts if it gets no memory.
            let mut order = memory::collected(0..kept.len() as u32)?;
            order.sort_unstable_by_key(|&index| (place(&kept[index as usize]), index));
            kept = memory::collected(order.into_iter().map(|index| kept[index as usize]))?;
        }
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
}
