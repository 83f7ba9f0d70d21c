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
//! The numbers are *places*. `small_ring` turns the ring as it steps, so place p holds the site
//! p + `turn`.
//!
//! A ring with no more sites than lanes is laid out several times in a row. All copies stay equal,
//! so the longer ring walks as the short one does.

use super::Site;
use super::simd::{Column, ROWS, Simd};
use super::sweep::OVERFLOW_COLUMNS;

const MAX_LANES: usize = 8;

#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct CacheLine([f64; 8]);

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

#[derive(Clone)]
pub(super) struct Layout {
    shape: Shape,
    /// The site that place 0 holds.
    turn: usize,
    storage: Vec<CacheLine>,
}

impl Layout {
    /// Lays out `sites` sites, at least one. Those beyond `values` are zero.
    pub(super) fn new(lanes: usize, sites: usize, values: &[Site]) -> Self {
        let slots = (lanes + 1).next_multiple_of(sites);
        let columns = slots.div_ceil(lanes);
        let shape = Shape { sites, lanes, columns, long_lanes: slots - (columns - 1) * lanes };
        let storage = vec![CacheLine([0.0; 8]); (columns + OVERFLOW_COLUMNS) * lanes];
        let mut layout = Self { shape, turn: 0, storage };
        let amplitudes = layout.amplitudes_mut();
        shape.slots().for_each(|(place, column, lane)| {
            // Most slots need no division, which is slow beside hashing a short key.
            let site = if place < sites { place } else { place % sites };
            for (row, &value) in values.get(site).into_iter().flatten().enumerate() {
                amplitudes[shape.offset(column, row, lane)] = value;
            }
        });
        layout
    }

    pub(super) fn len(&self) -> usize {
        self.shape.sites
    }

    pub(super) fn long_lanes(&self) -> usize {
        self.shape.long_lanes
    }

    /// Notes that each place now holds the site so much further on.
    pub(super) fn turn_by(&mut self, sites: usize) {
        self.turn = (self.turn + sites) % self.shape.sites;
    }

    /// `other` has the same shape.
    #[cfg(feature = "rayon")]
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.amplitudes_mut().copy_from_slice(other.amplitudes());
        self.turn = other.turn;
    }

    pub(super) fn sites(&self) -> Vec<Site> {
        let (shape, amplitudes) = (self.shape, self.amplitudes());
        let mut sites = vec![Site::default(); shape.sites];
        shape.slots().filter(|&(place, ..)| place < shape.sites).for_each(
            |(place, column, lane)| {
                sites[place] =
                    std::array::from_fn(|row| amplitudes[shape.offset(column, row, lane)]);
            },
        );
        sites.rotate_right(self.turn);
        sites
    }

    /// Site by site. The squares are added in the order of the rows, as the specification says.
    #[inline(always)]
    pub(super) fn probabilities<S: Simd>(&self, _: S) -> Vec<f64> {
        let mut sums_by_place = vec![0.0; self.shape.sites];
        for (index, column) in self.amplitudes().chunks_exact(ROWS * S::LANES).enumerate() {
            let sums = &mut [0.0; MAX_LANES][..S::LANES];
            for row in column.chunks_exact(S::LANES) {
                for (sum, amplitude) in sums.iter_mut().zip(row) {
                    *sum += amplitude * amplitude;
                }
            }
            for (lane, &sum) in sums.iter().enumerate() {
                if let Some(place) = sums_by_place.get_mut(self.shape.place(index, lane)) {
                    *place = sum;
                }
            }
        }
        sums_by_place.rotate_right(self.turn);
        sums_by_place
    }

    /// Every slot of the ring's own columns, in no useful order.
    #[inline(always)]
    pub(super) fn amplitudes(&self) -> &[f64] {
        let lines = &self.storage[..self.shape.columns * self.shape.lanes];
        // SAFETY: a cache line is 8 doubles with no padding.
        unsafe { std::slice::from_raw_parts(lines.as_ptr().cast(), 8 * lines.len()) }
    }

    #[inline(always)]
    pub(super) fn amplitudes_mut(&mut self) -> &mut [f64] {
        let lines = &mut self.storage[..self.shape.columns * self.shape.lanes];
        // SAFETY: a cache line is 8 doubles with no padding.
        unsafe { std::slice::from_raw_parts_mut(lines.as_mut_ptr().cast(), 8 * lines.len()) }
    }

    /// The ring's columns, and then the overflow columns.
    #[inline(always)]
    pub(super) fn columns_mut<S: Simd>(&mut self) -> &mut [Column<S>] {
        assert_eq!(self.shape.lanes, S::LANES);
        let len = self.storage.len() / S::LANES;
        // SAFETY: by `Simd`'s contract a column is `LANES` cache lines of doubles, and needs no
        // more alignment than a cache line has.
        unsafe { std::slice::from_raw_parts_mut(self.storage.as_mut_ptr().cast(), len) }
    }
}
