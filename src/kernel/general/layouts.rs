//! Which amplitudes share a tile. No one way suits every graph, so the planner tries each.
//!
//! Here an amplitude is real: a complex one counts as two.

use crate::memory::{self, Fallible, Growing};

/// Marks a place that holds no amplitude. Its value is always zero.
pub(super) const EMPTY: u32 = u32::MAX;

pub(super) struct Layout {
    pub(super) lanes: usize,
    /// The amplitude in each place, for a whole number of tiles.
    pub(super) amplitudes: Vec<u32>,
    /// The place of each amplitude.
    pub(super) places: Vec<u32>,
}

impl Layout {
    /// A *plane* holds one amplitude of each node: the first of each, or the second, and so on.
    /// Along a plane, nodes that share a coin and a move do the same work.
    pub(super) fn candidates(
        groupings: &[impl AsRef<[u32]>],
        parts: usize,
        lanes: usize,
    ) -> Fallible<Vec<Self>> {
        let (count, mut orders) = (parts * groupings[0].as_ref().len(), Vec::<Vec<u32>>::new());
        for nodes in groupings {
            let planes = planes(count, |amplitude| nodes.as_ref()[amplitude as usize / parts])?;
            // Neighbours lie in neighbouring tiles, so a move along a ring takes whole tiles.
            let across_tiles = planes.iter().flat_map(|plane| {
                let tiles = plane.len().div_ceil(lanes);
                (0..tiles * lanes)
                    .map(move |at| at_or_empty(plane, at % lanes * tiles + at / lanes))
            });
            // Neighbours lie side by side, so a move is a load at an offset.
            let along_tiles = planes.iter().flat_map(|plane| {
                (0..plane.len().next_multiple_of(lanes)).map(|at| at_or_empty(plane, at))
            });
            orders.extend([memory::collected(across_tiles)?, memory::collected(along_tiles)?]);
        }
        // For few nodes, whose planes would leave the tiles nearly empty.
        orders.push(memory::collected(0..count as u32)?);
        orders.dedup();
        orders.into_iter().map(|amplitudes| Self::new(amplitudes, count, lanes)).collect()
    }

    /// The real parts in their order, and then the imaginary ones.
    pub(super) fn by_parts(size: usize, parts: usize, lanes: usize) -> Fallible<Self> {
        let plane = |part| {
            let amplitude = move |at| if at < size { (parts * at + part) as u32 } else { EMPTY };
            (0..size.next_multiple_of(lanes)).map(amplitude)
        };
        Self::new(memory::collected((0..parts).flat_map(plane))?, parts * size, lanes)
    }

    fn new(mut amplitudes: Vec<u32>, count: usize, lanes: usize) -> Fallible<Self> {
        while !amplitudes.len().is_multiple_of(lanes) {
            amplitudes.try_push(EMPTY)?;
        }
        let mut places = memory::filled(0, count)?;
        for (place, &amplitude) in amplitudes.iter().enumerate() {
            if amplitude != EMPTY {
                places[amplitude as usize] = place as u32;
            }
        }
        Ok(Self { lanes, amplitudes, places })
    }

    pub(super) fn len(&self) -> usize {
        self.amplitudes.len()
    }

    /// The sum of a count for each amplitude, if every lane of a tile has the tile's largest.
    pub(super) fn padded_sum(&self, counts: &[u32]) -> u64 {
        let count = |&amplitude: &u32| counts.get(amplitude as usize).copied().unwrap_or(0);
        let largest = |tile: &[u32]| u64::from(tile.iter().map(count).fold(1, u32::max));
        self.lanes as u64 * self.amplitudes.chunks(self.lanes).map(largest).sum::<u64>()
    }
}

fn planes(count: usize, node_of: impl Fn(u32) -> u32) -> Fallible<Vec<Vec<u32>>> {
    let mut by_node = memory::collected(0..count as u32)?;
    by_node.sort_unstable_by_key(|&amplitude| (node_of(amplitude), amplitude));
    let nodes = by_node.chunk_by(|&a, &b| node_of(a) == node_of(b));
    let widest = nodes.clone().map(<[u32]>::len).fold(0, usize::max);
    let mut planes = memory::collected((0..widest).map(|_| Vec::new()))?;
    for node in nodes {
        planes
            .iter_mut()
            .zip(node)
            .try_for_each(|(plane, &amplitude)| plane.try_push(amplitude))?;
    }
    Ok(planes)
}

fn at_or_empty(plane: &[u32], index: usize) -> u32 {
    plane.get(index).copied().unwrap_or(EMPTY)
}
