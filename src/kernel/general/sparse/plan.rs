//! From a matrix to work on tiles.
//!
//! Term t of a tile is the t-th nonzero of each of its rows: a vector of weights, times a vector of
//! sources. A row that lacks the term gets a weight of zero, which changes at most a zero's sign.
//! Sources that don't lie side by side are gathered first, once for all the tiles that read them.
//! Nodes that share a coin and a move give a *run*: the same weights, on one tile after another.

use std::collections::{BTreeMap, HashMap};

use super::program::{MAX_TILES, Pass, Program, Shape};
use crate::error::Error;
use crate::kernel::general::Poll;
use crate::kernel::general::doubles::{Doubles, MAX_LANES};
use crate::kernel::general::layouts::{EMPTY, Layout};
use crate::kernel::general::rows::Rows;

/// A shorter run is not worth a loop of its own.
const MIN_RUN: usize = 3;

/// The place that each lane reads, or `EMPTY` if any will do.
type Lanes = [u32; MAX_LANES];

struct Tile {
    place: u32,
    sources: Vec<u32>,
}

/// How many each real row has.
pub(in crate::kernel::general) fn terms(rows: &Rows) -> Vec<u32> {
    let mut terms = vec![0; rows.real_size()];
    for (index, terms) in terms.iter_mut().enumerate() {
        rows.read_real_row(index, |_, _| *terms += 1);
    }
    terms
}

pub(in crate::kernel::general) fn plan(
    rows: &Rows,
    layout: &Layout,
    poll: Poll,
) -> Result<Program, Error> {
    let mut gathers = Gathers { layout, found: HashMap::new(), places: Vec::new() };
    let mut tiles = Vec::with_capacity(layout.len() / layout.lanes);
    for place in (0..layout.len()).step_by(layout.lanes) {
        poll()?;
        tiles.push(tile(rows, place, &mut gathers));
    }
    let gathers = gathers.into_places();
    tiles.sort_by(|a, b| a.sources.cmp(&b.sources));

    // Tiles with the same sources make a bundle, which loads them once.
    let mut by_weights: BTreeMap<(Shape, Vec<u64>), Vec<Vec<u32>>> = BTreeMap::new();
    let alike = tiles.chunk_by(|a, b| a.sources == b.sources);
    for bundle in alike.flat_map(|tiles| tiles.chunks(MAX_TILES)) {
        poll()?;
        let shape = Shape { tiles: bundle.len(), terms: bundle[0].sources.len() };
        let key = (shape, weights_of(bundle, rows, layout));
        by_weights.entry(key).or_default().push(places_of(bundle));
    }
    drop(tiles);

    // Single bundles come last, as they tend to wait for a gather.
    let mut table = Doubles::zeros(by_weights.keys().map(|(_, weights)| weights.len()).sum());
    let (mut filled, mut records) = (0, BTreeMap::<(bool, Shape), Vec<u32>>::new());
    for ((shape, weights), mut bundles) in by_weights {
        poll()?;
        let at = filled as u32;
        for bits in weights {
            table.as_mut()[filled] = f64::from_bits(bits);
            filled += 1;
        }
        bundles.sort_by_key(|places| places[shape.terms]);
        let follows = |a: &Vec<u32>, b: &Vec<u32>| {
            a.iter().zip(b).all(|(a, b)| a + layout.lanes as u32 == *b)
        };
        for run in bundles.chunk_by(follows) {
            if shape.fits_registers() && run.len() >= MIN_RUN {
                let record = run[0].iter().copied().chain([at, run.len() as u32]);
                records.entry((false, shape)).or_default().extend(record);
            } else {
                let singles = run.iter().flat_map(|places| places.iter().copied().chain([at]));
                records.entry((true, shape)).or_default().extend(singles);
            }
        }
    }
    let pass = |((is_single, shape), records): ((bool, Shape), _)| Pass {
        shape,
        has_runs: !is_single,
        records,
    };
    let passes = records.into_iter().map(pass).collect();
    Ok(Program::new(layout.lanes, layout.len(), gathers, table, passes))
}

/// Gives `take` the term, the lane, the column and the weight of each nonzero in a tile's rows.
fn read_tile(
    rows: &Rows,
    layout: &Layout,
    place: usize,
    mut take: impl FnMut(usize, usize, usize, f64),
) {
    let amplitudes = layout.amplitudes[place..][..layout.lanes].iter().enumerate();
    for (lane, &amplitude) in amplitudes.filter(|&(_, &amplitude)| amplitude != EMPTY) {
        let mut term = 0;
        rows.read_real_row(amplitude as usize, |column, weight| {
            take(term, lane, column, weight);
            term += 1;
        });
    }
}

fn tile(rows: &Rows, place: usize, gathers: &mut Gathers) -> Tile {
    let (layout, mut terms) = (gathers.layout, vec![[EMPTY; MAX_LANES]]);
    read_tile(rows, layout, place, |term, lane, column, _| {
        terms.resize(terms.len().max(term + 1), [EMPTY; MAX_LANES]);
        terms[term][lane] = layout.places[column];
    });
    Tile {
        place: place as u32,
        sources: terms.iter().map(|&lanes| gathers.place_of(lanes)).collect(),
    }
}

/// As bits, by term, then by tile, then by lane: the order in which they are used.
fn weights_of(bundle: &[Tile], rows: &Rows, layout: &Layout) -> Vec<u64> {
    let mut weights = vec![0; bundle[0].sources.len() * bundle.len() * layout.lanes];
    for (index, tile) in bundle.iter().enumerate() {
        read_tile(rows, layout, tile.place as usize, |term, lane, _, weight| {
            weights[(term * bundle.len() + index) * layout.lanes + lane] = weight.to_bits();
        });
    }
    weights
}

fn places_of(bundle: &[Tile]) -> Vec<u32> {
    bundle[0].sources.iter().copied().chain(bundle.iter().map(|tile| tile.place)).collect()
}

/// The vectors that are put together behind the state before a step.
struct Gathers<'a> {
    layout: &'a Layout,
    found: HashMap<Lanes, u32>,
    places: Vec<u32>,
}

impl Gathers<'_> {
    fn into_places(self) -> Vec<u32> {
        self.places
    }

    /// Where a vector of these sources can be loaded from.
    fn place_of(&mut self, lanes: Lanes) -> u32 {
        let width = self.layout.lanes;
        let mut starts = (0..).zip(lanes).filter(|&(_, place)| place != EMPTY);
        let Some((lane, place)) = starts.next() else { return 0 };
        if let Some(start) = place.checked_sub(lane)
            && start as usize + width <= self.layout.len()
            && starts.all(|(lane, place)| place == start + lane)
        {
            return start;
        }
        *self.found.entry(lanes).or_insert_with(|| {
            let gathered = (self.layout.len() + self.places.len()) as u32;
            self.places.extend(lanes[..width].iter().map(|&at| if at == EMPTY { 0 } else { at }));
            gathered
        })
    }
}
