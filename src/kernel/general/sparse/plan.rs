//! From a matrix to work on tiles.
//!
//! Term t of a tile is the t-th nonzero of each of its rows: a vector of weights, times a vector of
//! sources. A row that lacks the term gets a weight of zero, which changes at most a zero's sign.
//! Sources that don't lie side by side are gathered first, once for all the tiles that read them.
//! Nodes that share a coin and a move give a *run*: the same weights, on one tile after another.

use std::collections::HashMap;

use super::program::{MAX_TILES, Pass, Program, Shape};
use crate::error::Error;
use crate::kernel::general::Poll;
use crate::kernel::general::doubles::{Doubles, MAX_LANES};
use crate::kernel::general::layouts::{EMPTY, Layout};
use crate::kernel::general::rows::Rows;
use crate::memory::{self, Fallible, Growing};

/// A shorter run is not worth a loop of its own.
const MIN_RUN: usize = 3;

/// The place that each lane reads, or `EMPTY` if any will do.
type Lanes = [u32; MAX_LANES];

struct Tile {
    place: u32,
    sources: Vec<u32>,
}

/// How many each real row has.
pub(in crate::kernel::general) fn terms(rows: &Rows) -> Fallible<Vec<u32>> {
    let mut terms = memory::filled(0, rows.real_size())?;
    for (index, terms) in terms.iter_mut().enumerate() {
        rows.read_real_row(index, |_, _| *terms += 1);
    }
    Ok(terms)
}

pub(in crate::kernel::general) fn plan(
    rows: &Rows,
    layout: &Layout,
    poll: Poll,
) -> Result<Program, Error> {
    let mut gathers = Gathers { layout, found: HashMap::new(), places: Vec::new() };
    let mut tiles = memory::with_capacity(layout.len() / layout.lanes)?;
    for place in (0..layout.len()).step_by(layout.lanes) {
        poll()?;
        tiles.push(tile(rows, place, &mut gathers)?);
    }
    let gathers = gathers.into_places();
    tiles.sort_unstable_by(|a, b| (&a.sources, a.place).cmp(&(&b.sources, b.place)));

    // Tiles with the same sources make a bundle, which loads them once.
    let mut by_weights: HashMap<(Shape, Vec<u64>), Vec<Vec<u32>>> = HashMap::new();
    let alike = tiles.chunk_by(|a, b| a.sources == b.sources);
    for bundle in alike.flat_map(|tiles| tiles.chunks(MAX_TILES)) {
        poll()?;
        let shape = Shape { tiles: bundle.len(), terms: bundle[0].sources.len() };
        let key = (shape, weights_of(bundle, rows, layout)?);
        memory::entry(&mut by_weights, key)?.or_default().try_push(places_of(bundle)?)?;
    }
    drop(tiles);
    let mut by_weights = memory::collected(by_weights)?;
    by_weights.sort_unstable_by(|a, b| a.0.cmp(&b.0));

    let mut table = Doubles::zeros(by_weights.iter().map(|((_, weights), _)| weights.len()).sum())?;
    let (mut filled, mut records) = (0, HashMap::<(Shape, bool), Vec<u32>>::new());
    for ((shape, weights), mut bundles) in by_weights {
        poll()?;
        let at = filled as u32;
        for bits in weights {
            table.as_mut()[filled] = f64::from_bits(bits);
            filled += 1;
        }
        bundles.sort_unstable_by_key(|places| places[shape.terms]);
        let follows = |a: &Vec<u32>, b: &Vec<u32>| {
            a.iter().zip(b).all(|(a, b)| a + layout.lanes as u32 == *b)
        };
        for run in bundles.chunk_by(follows) {
            let is_long = shape.fits_registers() && run.len() >= MIN_RUN;
            let records = memory::entry(&mut records, (shape, is_long))?.or_default();
            if is_long {
                records.try_extend(run[0].iter().copied().chain([at, run.len() as u32]))?;
            } else {
                records
                    .try_extend(run.iter().flat_map(|places| places.iter().copied().chain([at])))?;
            }
        }
    }
    let pass = |((shape, has_runs), records)| Pass { shape, has_runs, records };
    let mut passes = memory::collected(records.into_iter().map(pass))?;
    // Single bundles come last, as they tend to wait for a gather.
    passes.sort_unstable_by_key(|pass| (!pass.has_runs, pass.shape));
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

fn tile(rows: &Rows, place: usize, gathers: &mut Gathers) -> Fallible<Tile> {
    let layout = gathers.layout;
    let amplitudes = layout.amplitudes[place..][..layout.lanes].iter().filter(|&&at| at != EMPTY);
    let most = amplitudes.map(|&at| rows.most_in_real_row(at as usize)).fold(1, usize::max);
    let (mut terms, mut count) = (memory::filled([EMPTY; MAX_LANES], most)?, 1);
    read_tile(rows, layout, place, |term, lane, column, _| {
        (terms[term][lane], count) = (layout.places[column], count.max(term + 1));
    });
    let mut sources = memory::with_capacity(count)?;
    for &lanes in &terms[..count] {
        sources.push(gathers.place_of(lanes)?);
    }
    Ok(Tile { place: place as u32, sources })
}

/// As bits, by term, then by tile, then by lane: the order in which they are used.
fn weights_of(bundle: &[Tile], rows: &Rows, layout: &Layout) -> Fallible<Vec<u64>> {
    let mut weights = memory::filled(0, bundle[0].sources.len() * bundle.len() * layout.lanes)?;
    for (index, tile) in bundle.iter().enumerate() {
        read_tile(rows, layout, tile.place as usize, |term, lane, _, weight| {
            weights[(term * bundle.len() + index) * layout.lanes + lane] = weight.to_bits();
        });
    }
    Ok(weights)
}

fn places_of(bundle: &[Tile]) -> Fallible<Vec<u32>> {
    memory::collected(bundle[0].sources.iter().copied().chain(bundle.iter().map(|tile| tile.place)))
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
    fn place_of(&mut self, lanes: Lanes) -> Fallible<u32> {
        let width = self.layout.lanes;
        let mut starts = (0..).zip(lanes).filter(|&(_, place)| place != EMPTY);
        let Some((lane, place)) = starts.next() else { return Ok(0) };
        if let Some(start) = place.checked_sub(lane)
            && start as usize + width <= self.layout.len()
            && starts.all(|(lane, place)| place == start + lane)
        {
            return Ok(start);
        }
        let fresh = (self.layout.len() + self.places.len()) as u32;
        let gathered = *memory::entry(&mut self.found, lanes)?.or_insert(fresh);
        if gathered == fresh {
            let places = lanes[..width].iter().map(|&at| if at == EMPTY { 0 } else { at });
            self.places.try_extend(places)?;
        }
        Ok(gathered)
    }
}
