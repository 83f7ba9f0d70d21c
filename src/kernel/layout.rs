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
//! lane 2    6  7  .     short: its last slot holds junk that no site ever reads
//! lane 3    8  9  .     short
//! ```
//!
//! A ring with no more sites than lanes is laid out several times in a row. The copies stay
//! equal, so the longer ring walks as the short one does.

use super::Site;
use super::simd::{Column, ROWS, Simd};
use super::sweep::OVERFLOW_COLUMNS;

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
    /// The offset of row 0 in each slot, in the order of the sites and their copies.
    fn slots(self) -> impl Iterator<Item = usize> {
        (0..self.lanes).flat_map(move |lane| {
            let columns = self.columns - usize::from(lane >= self.long_lanes);
            (0..columns).map(move |column| column * ROWS * self.lanes + lane)
        })
    }
}

#[derive(Clone)]
pub(super) struct Layout {
    shape: Shape,
    storage: Vec<CacheLine>,
}

impl Layout {
    /// Lays out `sites` sites, at least one. Those beyond `values` are zero.
    pub(super) fn new(lanes: usize, sites: usize, values: &[Site]) -> Self {
        let slots = (lanes + 1).next_multiple_of(sites);
        let columns = slots.div_ceil(lanes);
        let shape = Shape { sites, lanes, columns, long_lanes: slots - (columns - 1) * lanes };
        let storage = vec![CacheLine([0.0; 8]); (columns + OVERFLOW_COLUMNS) * lanes];
        let mut layout = Self { shape, storage };
        let amplitudes = layout.amplitudes_mut();
        shape.slots().zip((0..sites).cycle()).for_each(|(offset, site)| {
            for (row, &value) in values.get(site).into_iter().flatten().enumerate() {
                amplitudes[offset + row * lanes] = value;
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

    pub(super) fn sites(&self) -> impl Iterator<Item = Site> {
        let Shape { sites, lanes, .. } = self.shape;
        let amplitudes = self.amplitudes();
        let site_at = move |offset| std::array::from_fn(|row| amplitudes[offset + row * lanes]);
        self.shape.slots().take(sites).map(site_at)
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
