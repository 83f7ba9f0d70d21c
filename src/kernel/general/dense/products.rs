//! The inner loop of a dense step.

use std::ops::Range;

use crate::kernel::backends::Simd;
use crate::kernel::general::doubles::{load, store};

/// The vectors of sums in a panel: enough to hide an addition's latency, and few enough for 16
/// registers.
pub(super) const SUMS: usize = 8;

/// The amplitudes that a matrix is multiplied by, and the room for the new ones.
pub(in crate::kernel::general) type Passage<'a> = (&'a [f64], &'a mut [f64]);

/// Some rows and columns of a matrix whose weights have so many `PARTS`.
pub(super) struct Block<'a, const PARTS: usize> {
    /// From its first on.
    pub(super) weights: &'a [f64],
    /// The doubles from one column's weights to the next one's.
    pub(super) stride: usize,
    pub(super) tiles: Range<usize>,
    pub(super) columns: Range<usize>,
    /// Otherwise the sums go on from those of the columns before.
    pub(super) is_first: bool,
    /// The doubles from an amplitude's real part to its imaginary part.
    pub(super) plane: usize,
}

impl<const PARTS: usize> Block<'_, PARTS> {
    /// Two states at a time share each load of a weight, where the registers hold their sums.
    #[inline(always)]
    pub(super) fn add_products<S: Simd>(&self, simd: S, mut states: &mut [Passage]) {
        if S::REGISTERS >= 4 * SUMS || PARTS == 1 {
            let pairs;
            (pairs, states) = states.as_chunks_mut::<2>();
            let most = S::REGISTERS / 4 / PARTS;
            for pair in pairs {
                let low = if self.tiles.len() > most { self.tiles.len() / 2 } else { 0 };
                for tiles in [0..low, low..self.tiles.len()] {
                    self.of_any_height(simd, tiles, pair);
                }
            }
        }
        for state in states {
            self.of_any_height(simd, 0..self.tiles.len(), std::array::from_mut(state));
        }
    }

    /// `tiles` count from the block's first.
    #[inline(always)]
    fn of_any_height<S: Simd, const STATES: usize>(
        &self,
        simd: S,
        tiles: Range<usize>,
        states: &mut [Passage; STATES],
    ) {
        macro_rules! heights {
            ($($height:literal)*) => {
                match tiles.len() {
                    0 => {}
                    $($height if $height * PARTS <= SUMS.min(S::REGISTERS / 2 / STATES) => {
                        self.of_height::<S, $height, STATES>(simd, tiles.start, states)
                    })*
                    _ => unreachable!("no panel is higher"),
                }
            };
        }
        heights!(1 2 3 4 5 6 7 8)
    }

    /// The arithmetic of the specification, for each row from left to right.
    #[inline(always)]
    fn of_height<S: Simd, const TILES: usize, const STATES: usize>(
        &self,
        simd: S,
        first_tile: usize,
        states: &mut [Passage; STATES],
    ) {
        let (width, imaginary) = (self.columns.len(), (PARTS - 1) * self.plane);
        let weights = &self.weights[first_tile * PARTS * S::LANES..];
        let mut weights = weights[..(width - 1) * self.stride + TILES * PARTS * S::LANES].as_ptr();
        let (mut sources, mut targets) =
            ([std::ptr::null(); STATES], [std::ptr::null_mut(); STATES]);
        for (state, (now, next)) in states.iter_mut().enumerate() {
            let row = (self.tiles.start + first_tile) * S::LANES;
            sources[state] = now[self.columns.start..][..imaginary + width].as_ptr();
            targets[state] = next[row..][..imaginary + TILES * S::LANES].as_mut_ptr();
        }
        let mut sums = [[[simd.splat(0.0); PARTS]; STATES]; TILES];
        macro_rules! for_each_sum {
            (|$sum:ident, $place:ident| $action:expr) => {
                for state in 0..STATES {
                    for tile in 0..TILES {
                        for part in 0..PARTS {
                            let $place = targets[state].add(part * imaginary + tile * S::LANES);
                            let $sum = &mut sums[tile][state][part];
                            $action;
                        }
                    }
                }
            };
        }
        // SAFETY: each pointer is from a slice that has just been cut to what is used of it.
        unsafe {
            if !self.is_first {
                for_each_sum!(|sum, place| *sum = load::<S>(place));
            }
            for column in 0..width {
                let sums = sums.as_flattened_mut().as_flattened_mut();
                macro_rules! factors {
                    ($index:expr, $weight:expr, $amplitude:expr) => {
                        [
                            load::<S>(weights.add(($index / STATES * PARTS + $weight) * S::LANES)),
                            simd.splat(
                                *sources[$index % STATES].add($amplitude * imaginary + column),
                            ),
                        ]
                    };
                }
                if PARTS == 1 {
                    // One state waits for its weights, and gains nothing by pairs.
                    let paired = if STATES == 1 { 0 } else { sums.len() / 2 * 2 };
                    let (pairs, rest) = sums.split_at_mut(paired);
                    for (index, pair) in pairs.as_chunks_mut().0.iter_mut().enumerate() {
                        let factors = [factors!(2 * index, 0, 0), factors!(2 * index + 1, 0, 0)];
                        *pair = simd.add_products::<false>(*pair, factors);
                    }
                    for (index, sum) in (paired..).zip(rest) {
                        let [a, x] = factors!(index, 0, 0);
                        *sum = simd.add(*sum, simd.mul(a, x));
                    }
                } else {
                    for (index, sum) in sums.as_chunks_mut().0.iter_mut().enumerate() {
                        let ([a, x], [b, y]) = (factors!(index, 0, 0), factors!(index, 1, 1));
                        *sum = simd.add_products::<false>(*sum, [[a, x], [b, x]]);
                        *sum = simd.add_products::<true>(*sum, [[b, y], [a, y]]);
                    }
                }
                weights = weights.wrapping_add(self.stride);
            }
            for_each_sum!(|sum, place| store::<S>(place, *sum));
        }
    }
}
