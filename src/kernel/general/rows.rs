//! The matrices that the kernels are given.

use crate::memory::{self, Fallible};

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
    pub(crate) fn is_zero(self) -> bool {
        (self.re.to_bits() | self.im.to_bits()) << 1 == 0
    }
}

/// A row, a column and a value.
pub(crate) type Entry = (u32, u32, Complex);

/// A square matrix's nonzeros, which can also be read as the same map on real numbers.
///
/// With two `parts`, each amplitude is its real part and then its imaginary part. That map is
/// worked out as it is read, since it would take up nearly three times the memory.
pub(crate) struct Rows<'a> {
    entries: &'a [Entry],
    /// Where each row starts, and where the last one ends.
    starts: Vec<u32>,
    pub(crate) parts: usize,
}

impl<'a> Rows<'a> {
    /// `entries` are by row and then by column.
    pub(crate) fn new(size: usize, entries: &'a [Entry], parts: usize) -> Fallible<Self> {
        let mut starts = memory::filled(0, size + 1)?;
        entries.iter().for_each(|&(row, ..)| starts[row as usize + 1] += 1);
        (0..size).for_each(|row| starts[row + 1] += starts[row]);
        Ok(Self { entries, starts, parts })
    }

    pub(crate) fn size(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn entries(&self, rows: std::ops::Range<usize>) -> &'a [Entry] {
        &self.entries[self.starts[rows.start] as usize..self.starts[rows.end] as usize]
    }

    pub(crate) fn real_size(&self) -> usize {
        self.parts * self.size()
    }

    /// A bound on the nonzeros in a row of the real map.
    pub(crate) fn most_in_real_row(&self, index: usize) -> usize {
        let row = index / self.parts;
        self.parts * self.entries(row..row + 1).len()
    }

    /// Gives `take` the nonzeros of a row of the real map, by rising column.
    #[inline(always)]
    pub(crate) fn read_real_row(&self, index: usize, mut take: impl FnMut(usize, f64)) {
        let (row, part) = if self.parts == 1 { (index, 0) } else { (index / 2, index % 2) };
        for &(_, column, Complex { re, im }) in self.entries(row..row + 1) {
            let weights = if part == 0 { [re, -im] } else { [im, re] };
            for (offset, weight) in weights.into_iter().enumerate() {
                if weight != 0.0 {
                    take(self.parts * column as usize + offset, weight);
                }
            }
        }
    }
}
