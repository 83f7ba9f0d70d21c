//! Where each amplitude lies in memory.
//!
//! Consecutive sites share a lane and lie in consecutive columns, so that moving a row by one
//! site changes only which column holds it. A shuffle is needed only where a lane ends. With 4
//! lanes and 10 sites:
//!
//! ```text
//! column    0  1  2
//! lane 0    0  1  2     long
//! lane 1    3  4  5     long
//! lane 2    6  7  8     short: its last slot holds a copy of the next lane's first
//! lane 3    8  9  0     short
//! ```
//!
//! The numbers are *places*. `shuttle` and `small_ring` turn the ring as they step, so place p holds the site
//! p + `turn`.
//!
//! A ring with no more sites than lanes is laid out several times in a row. All copies stay equal,
//! so the longer ring walks as the short one does.

use super::site::{Column, ROWS, Site};
use crate::kernel::backends::Simd;
use crate::memory::{self, Fallible, TryClone};

const CACHE_LINE: usize = 64;

/// On i686 a bare `f64` may be aligned to 4 bytes, and then none would start a cache line.
#[derive(Clone, Copy)]
#[repr(C, align(8))]
struct Double(f64);

#[derive(Clone, Copy)]
struct Shape {
    sites: usize,
    lanes: usize,
    columns: usize,
    long_lanes: usize,
}

impl Shape {
    /// The place of a slot along the ring. From `sites` on, it goes round again.
    #[inline(always)]
    fn place(self, column: usize, lane: usize) -> usize {
        lane * (self.columns - 1) + lane.min(self.long_lanes) + column
    }

    /// The place, column and lane of each slot.
    fn slots(self) -> impl Iterator<Item = (usize, usize, usize)> {
        (0..self.columns).flat_map(move |column| {
            (0..self.lanes).map(move |lane| (self.place(column, lane), column, lane))
        })
    }

    fn offset(self, column: usize, row: usize, lane: usize) -> usize {
        (column * ROWS + row) * self.lanes + lane
    }
}

pub(super) struct Layout {
    shape: Shape,
    /// The site that place 0 holds.
    turn: usize,
    /// Aligned by hand, at `start`: asking the allocator for that slows a short key by a twentieth.
    storage: Vec<Double>,
    start: usize,
    spare_columns: usize,
}

impl Clone for Layout {
    fn clone(&self) -> Self {
        memory::or_abort(self.try_clone())
    }
}

impl TryClone for Layout {
    fn try_clone(&self) -> Fallible<Self> {
        let mut copy = Self::zeros(self.shape, self.spare_columns)?;
        copy.copy_from(self);
        Ok(copy)
    }
}

impl Layout {
    /// Lays out `sites` sites, at least one. Those beyond `values` are zero. `spare` tells how many
    /// columns to keep after the ring's own.
    pub(super) fn new(
        lanes: usize,
        sites: usize,
        values: &[Site],
        spare: impl Fn(usize) -> usize,
    ) -> Fallible<Self> {
        let slots = (lanes + 1).next_multiple_of(sites);
        let columns = slots.div_ceil(lanes);
        let shape = Shape { sites, lanes, columns, long_lanes: slots - (columns - 1) * lanes };
        let mut layout = Self::zeros(shape, spare(columns))?;
        let amplitudes = layout.amplitudes_mut();
        for lane in 0..lanes {
            let first = shape.place(0, lane);
            // Most lanes need no division, which is slow beside hashing a short key.
            let mut site = if first < sites { first } else { first % sites };
            for column in 0..columns {
                if let Some(rows) = values.get(site) {
                    for (row, &value) in rows.iter().enumerate() {
                        amplitudes[shape.offset(column, row, lane)] = value;
                    }
                }
                site = below(sites, site + 1);
            }
        }
        Ok(layout)
    }

    fn zeros(shape: Shape, spare_columns: usize) -> Fallible<Self> {
        let len = (shape.columns + spare_columns) * ROWS * shape.lanes;
        let storage = memory::filled(Double(0.0), len + CACHE_LINE / size_of::<f64>())?;
        let start = storage.as_ptr().addr().wrapping_neg() % CACHE_LINE / size_of::<f64>();
        Ok(Self { shape, turn: 0, storage, start, spare_columns })
    }

    pub(super) fn len(&self) -> usize {
        self.shape.sites
    }

    pub(super) fn columns(&self) -> usize {
        self.shape.columns
    }

    pub(super) fn long_lanes(&self) -> usize {
        self.shape.long_lanes
    }

    /// Notes that each place now holds the site so much further on.
    pub(super) fn turn_by(&mut self, sites: usize) {
        self.turn = (self.turn + sites) % self.shape.sites;
    }

    /// `other` has the same shape.
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.amplitudes_mut().copy_from_slice(other.amplitudes());
        self.turn = other.turn;
    }

    /// Each site with its amplitudes, in no useful order.
    pub(super) fn sites(&self) -> impl Iterator<Item = (usize, Site)> {
        let (shape, amplitudes) = (self.shape, self.amplitudes());
        shape.slots().filter(move |&(place, ..)| place < shape.sites).map(
            move |(place, column, lane)| {
                let rows = std::array::from_fn(|row| amplitudes[shape.offset(column, row, lane)]);
                (below(shape.sites, place + self.turn), rows)
            },
        )
    }

    /// Gives `take` each site and its probability, in no useful order. The squares are added in the
    /// order of the rows, as the specification says.
    #[inline(always)]
    pub(super) fn probabilities<S: Simd>(&self, simd: S, mut take: impl FnMut(usize, f64)) {
        let Self { shape, turn, .. } = *self;
        let first = self.amplitudes().as_ptr().cast::<Column<S>>();
        assert!(shape.lanes == S::LANES && first.is_aligned());
        // SAFETY: by `Simd`'s contract a column is `ROWS * LANES` doubles.
        let columns = unsafe { std::slice::from_raw_parts(first, shape.columns) };
        for (index, column) in columns.iter().enumerate() {
            let mut sums = simd.mul(column[0], column[0]);
            for &row in &column[1..] {
                sums = simd.add(sums, simd.mul(row, row));
            }
            // SAFETY: as above, a vector is `LANES` doubles.
            let sums = unsafe { std::slice::from_raw_parts((&raw const sums).cast(), S::LANES) };
            for (lane, &sum) in sums.iter().enumerate() {
                let place = shape.place(index, lane);
                if place < shape.sites {
                    take(below(shape.sites, place + turn), sum);
                }
            }
        }
    }

    /// Every slot of the ring's own columns, in no useful order.
    #[inline(always)]
    pub(super) fn amplitudes(&self) -> &[f64] {
        let own = &self.storage[self.start..][..self.shape.columns * ROWS * self.shape.lanes];
        // SAFETY: a `Double` is one `f64`.
        unsafe { std::slice::from_raw_parts(own.as_ptr().cast(), own.len()) }
    }

    #[inline(always)]
    pub(super) fn amplitudes_mut(&mut self) -> &mut [f64] {
        let own = &mut self.storage[self.start..][..self.shape.columns * ROWS * self.shape.lanes];
        // SAFETY: a `Double` is one `f64`.
        unsafe { std::slice::from_raw_parts_mut(own.as_mut_ptr().cast(), own.len()) }
    }

    /// The ring's columns, and then the spare ones.
    #[inline(always)]
    pub(super) fn columns_mut<S: Simd>(&mut self) -> &mut [Column<S>] {
        let len = self.shape.columns + self.spare_columns;
        let first = self.storage[self.start..][..len * ROWS * S::LANES].as_mut_ptr();
        assert!(self.shape.lanes == S::LANES && first.cast::<Column<S>>().is_aligned());
        // SAFETY: by `Simd`'s contract a column is `ROWS * LANES` doubles, and there are `len` such.
        unsafe { std::slice::from_raw_parts_mut(first.cast(), len) }
    }
}

/// `value` mod `modulus`, for a value below twice the modulus.
#[inline(always)]
pub(crate) fn below(modulus: usize, value: usize) -> usize {
    if value < modulus { value } else { value - modulus }
}
