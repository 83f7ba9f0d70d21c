//! From the matrices to one step that serves them all.
//!
//! ```text
//! for each row:
//!     line up its nonzeros in all the steps as terms, with a weight of zero where one lacks a term
//! bundle the rows that have the same sources, so that those are loaded once
//! group the bundles that have the same weights, so that those are picked once
//! give the rows their slots in that order, so that a step writes straight through its buffer
//! ```
//!
//! A weight of zero changes at most a zero's sign, and each step's own terms keep their order.

use super::loops::{MAX_TILES, Pass, Shape};
use super::program::Program;
use crate::error::Error;
use crate::kernel::general::Poll;
use crate::kernel::general::doubles::MAX_LANES;
use crate::kernel::general::rows::Rows;
use crate::memory::{self, Fallible, Growing};

/// Past these, the states or the weights would outgrow the second-level cache.
const MAX_SLOTS: usize = 1 << 13;
const MAX_WEIGHTS: usize = 1 << 18;
const _: () = assert!(MAX_SLOTS * MAX_LANES <= 1 << u16::BITS, "a slot's place is a u16");

/// A real row of all the steps.
struct Row {
    index: u32,
    /// For each term, the column that it reads after a 0 and after a 1. With more than two steps,
    /// both are the same.
    columns: Vec<[u32; 2]>,
    /// As bits, by term and then by step.
    weights: Vec<u64>,
}

type Bundle<'a> = &'a [Row];

/// `None` if they are too large.
pub(in crate::kernel::general) fn plan(
    matrices: &[Rows],
    lanes: usize,
    poll: Poll,
) -> Result<Option<Program>, Error> {
    let (size, steps) = (matrices[0].real_size(), matrices.len());
    if size > MAX_SLOTS {
        return Ok(None);
    }
    let (mut rows, mut weights) = (memory::with_capacity(size)?, 0);
    for index in 0..size {
        poll()?;
        let row = lined_up(matrices, index)?;
        weights += row.weights.len();
        if weights > MAX_WEIGHTS {
            return Ok(None);
        }
        rows.push(row);
    }
    rows.sort_unstable_by(|a, b| (&a.columns, &a.weights).cmp(&(&b.columns, &b.weights)));
    let alike = rows.chunk_by(|a, b| a.columns == b.columns);
    let mut bundles: Vec<Bundle> =
        memory::collected(alike.flat_map(|rows| rows.chunks(MAX_TILES)))?;

    let by_weights = |a: &Bundle, b: &Bundle| {
        let [of_a, of_b] = [a, b].map(|bundle| bundle.iter().map(|row| &row.weights));
        shape_of(a).cmp(&shape_of(b)).then_with(|| of_a.cmp(of_b))
    };
    bundles.sort_unstable_by(|a, b| by_weights(a, b).then_with(|| a[0].columns.cmp(&b[0].columns)));
    let mut groups = memory::collected(bundles.chunk_by(|a, b| by_weights(a, b).is_eq()))?;
    groups.sort_unstable_by_key(|group| (shape_of(group[0]), group.len(), group[0][0].index));
    Ok(Some(program_of(&groups, size, steps, lanes)?))
}

fn lined_up(matrices: &[Rows], index: usize) -> Fallible<Row> {
    let steps = matrices.len();
    let most = matrices.iter().map(|rows| rows.most_in_real_row(index)).sum();
    // Each with its column, its step, its place in that step's row, and its weight.
    let (mut nonzeros, mut longest) = (memory::with_capacity(most)?, 0);
    for (step, rows) in matrices.iter().enumerate() {
        let first = nonzeros.len();
        rows.read_real_row(index, |column, weight| {
            nonzeros.push((column as u32, step, nonzeros.len() - first, weight.to_bits()));
        });
        longest = longest.max(nonzeros.len() - first);
    }
    nonzeros.sort_unstable();
    let by_column = nonzeros.chunk_by(|a, b| a.0 == b.0);
    let picks_sources = steps == 2 && by_column.clone().count() > longest;
    let terms = if picks_sources { longest } else { by_column.clone().count() };
    let (mut columns, mut weights) =
        (memory::filled([0; 2], terms)?, memory::filled(0, terms * steps)?);
    for (rank, nonzeros) in by_column.enumerate() {
        for &(column, step, place, weight) in nonzeros {
            let term = if picks_sources { place } else { rank };
            weights[term * steps + step] = weight;
            match picks_sources {
                true => columns[term][step] = column,
                false => columns[term] = [column; 2],
            }
        }
    }
    Ok(Row { index: index as u32, columns, weights })
}

fn shape_of(bundle: Bundle) -> Shape {
    let columns = &bundle[0].columns;
    let picks_sources = columns.iter().any(|[after_0, after_1]| after_0 != after_1);
    Shape { tiles: bundle.len(), terms: columns.len(), picks_sources }
}

fn program_of(groups: &[&[Bundle]], size: usize, steps: usize, lanes: usize) -> Fallible<Program> {
    let mut places = memory::filled(0, size)?;
    for (slot, row) in groups.iter().copied().flatten().copied().flatten().enumerate() {
        places[row.index as usize] = (slot * lanes) as u16;
    }
    let (mut passes, mut sources, mut weights) = (Vec::new(), Vec::new(), Vec::new());
    for alike in groups.chunk_by(|a, b| (shape_of(a[0]), a.len()) == (shape_of(b[0]), b.len())) {
        let shape = shape_of(alike[0][0]);
        passes.try_push(Pass::new(shape, alike.len(), alike[0].len()))?;
        for group in alike {
            for term in 0..shape.terms {
                let bits = group[0].iter().flat_map(|row| &row.weights[term * steps..][..steps]);
                weights.try_extend(bits.copied().map(f64::from_bits))?;
            }
            let terms = group.iter().flat_map(|bundle| &bundle[0].columns);
            let columns = terms.flat_map(|both| &both[..shape.sources_of_a_term()]);
            sources.try_extend(columns.map(|&column| places[column as usize]))?;
        }
    }
    Ok(Program::new(lanes, steps, places, passes, sources, weights))
}
