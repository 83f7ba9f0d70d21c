//! From a matrix to work on tiles.
//!
//! Term t of a tile is the t-th nonzero of each of its rows: a vector of weights, times a vector of
//! sources. A row that lacks the term gets a weight of zero, which changes at most a zero's sign.
//! Sources that don't lie side by side are gathered first, once for all the tiles that read them.
//! Nodes that share a coin and a move give a *run*: the same weights, on one tile after another.

use std::collections::{BTreeMap, HashMap};

use super::Rows;
use super::layouts::{EMPTY, Layout};
use super::program::{MAX_LANES, MAX_TILES, Pass, Program, Shape};

/// A shorter run is not worth a loop of its own.
const MIN_RUN: usize = 3;

/// The place that each lane reads, or `EMPTY` if any will do.
type Lanes = [u32; MAX_LANES];

struct Tile {
    place: u32,
    sources: Vec<u32>,
    /// By term and then by lane, as bits.
    weights: Vec<u64>,
}

pub(super) fn plan(rows: &Rows, layout: &Layout) -> Program {
    let mut gathers = Gathers { layout, found: HashMap::new(), places: Vec::new() };
    let places = (0..layout.len()).step_by(layout.lanes);
    let mut tiles: Vec<Tile> = places.map(|place| tile(rows, place, &mut gathers)).collect();
    tiles.sort_by(|a, b| a.sources.cmp(&b.sources));

    // Tiles with the same sources make a bundle, which loads them once.
    let mut by_weights: BTreeMap<(Shape, Vec<u64>), Vec<Vec<u32>>> = BTreeMap::new();
    let alike = tiles.chunk_by(|a, b| a.sources == b.sources);
    for bundle in alike.flat_map(|tiles| tiles.chunks(MAX_TILES)) {
        let shape = Shape { tiles: bundle.len(), terms: bundle[0].sources.len() };
        let key = (shape, weights_of(bundle, layout.lanes));
        by_weights.entry(key).or_default().push(places_of(bundle));
    }

    // Single bundles come last, as they tend to wait for a gather.
    let (mut table, mut records) = (Vec::new(), BTreeMap::<(bool, Shape), Vec<u32>>::new());
    for ((shape, weights), mut bundles) in by_weights {
        let at = table.len() as u32;
        table.extend(weights.into_iter().map(f64::from_bits));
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
    Program::new(layout.lanes, layout.len(), gathers.places, &table, passes)
}

fn tile(rows: &Rows, place: usize, gathers: &mut Gathers) -> Tile {
    let layout = gathers.layout;
    let amplitudes = &layout.amplitudes[place..][..layout.lanes];
    let row_of = |amplitude| if amplitude == EMPTY { &[] } else { rows.row(amplitude as usize) };
    let terms = amplitudes.iter().map(|&amplitude| row_of(amplitude).len()).fold(1, usize::max);
    let mut tile = Tile { place: place as u32, sources: Vec::new(), weights: Vec::new() };
    for term in 0..terms {
        let mut lanes = [EMPTY; MAX_LANES];
        for (lane, &amplitude) in amplitudes.iter().enumerate() {
            let found = row_of(amplitude).get(term);
            lanes[lane] = found.map_or(EMPTY, |&(column, _)| layout.places[column as usize]);
            tile.weights.push(found.map_or(0, |(_, weight)| weight.to_bits()));
        }
        tile.sources.push(gathers.place_of(lanes));
    }
    tile
}

/// By term, then by tile, then by lane: the order in which they are used.
fn weights_of(bundle: &[Tile], lanes: usize) -> Vec<u64> {
    let of_term = |term| bundle.iter().flat_map(move |tile| &tile.weights[term * lanes..][..lanes]);
    (0..bundle[0].sources.len()).flat_map(of_term).copied().collect()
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
