//! The checks on a scheme, which are made once.

use std::sync::Arc;

use super::matrix::{Complex, Matrix};
use super::{MAX_AMPLITUDES, MAX_NONZEROS, Planned, Scheme, unitarity};
use crate::error::Error;
use crate::float_mode::in_default_mode;
use crate::kernel::Backend;
use crate::kernel::general::sparse::{Rows, Steps};
use crate::params::cut::Cut;
use crate::params::{Params, Rounding};

/// Far above rounding errors, and below those of a cosine typed with nine digits or fewer.
const TOLERANCE: f64 = 1e-10;

/// Which node each amplitude belongs to. It comes from a `usize`, or from a `Vec<usize>`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Nodes {
    /// So many nodes with equal shares of the amplitudes, which lie node by node.
    Count(usize),
    /// Each amplitude's node. They are numbered from 0, without gaps.
    OfEachAmplitude(Vec<usize>),
}

impl From<usize> for Nodes {
    fn from(count: usize) -> Self {
        Self::Count(count)
    }
}

impl From<Vec<usize>> for Nodes {
    fn from(nodes: Vec<usize>) -> Self {
        Self::OfEachAmplitude(nodes)
    }
}

/// Collects a [`Scheme`]. What is not set is as in QHFM-264.
#[derive(Clone, Debug)]
#[must_use]
pub struct SchemeBuilder {
    steps: Vec<Matrix>,
    start: Vec<Complex>,
    nodes: Nodes,
    cut: Cut,
    name: Option<String>,
    backend: Option<Backend>,
}

impl SchemeBuilder {
    pub(super) fn new(steps: Vec<Matrix>, start: Vec<Complex>, nodes: Nodes) -> Self {
        Self { steps, start, nodes, cut: Params::QHFM_264.cut(), name: None, backend: None }
    }

    /// The bits that each node gives the digest: from 1 to 32.
    pub fn bits_per_node(mut self, bits_per_node: u32) -> Self {
        self.cut.bits_per_node = bits_per_node;
        self
    }

    /// The decimal digits kept of each probability: from 1 to 15, with 10^digits > 2^bits_per_node.
    pub fn digits(mut self, digits: u32) -> Self {
        self.cut.digits = digits;
        self
    }

    /// How scaled probabilities become integers.
    pub fn rounding(mut self, rounding: Rounding) -> Self {
        self.cut.rounding = rounding;
        self
    }

    /// What to call it. The default is `scheme-` and the digest's bits.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// The back end to run on, in place of the [active](Backend::active) one.
    pub fn backend(mut self, backend: Backend) -> Self {
        self.backend = Some(backend);
        self
    }

    /// Gives the scheme, or an error that names the first thing that is wrong with it.
    ///
    /// U†U must be within 1e-10 of the identity in each entry, and the start's norm as near to 1.
    pub fn build(self) -> Result<Scheme, Error> {
        self.cut.check()?;
        self.check_sizes()?;
        let (node_count, nodes) = nodes_of_amplitudes(&self.nodes, self.start.len())?;
        let backend = self.backend.map_or_else(Backend::active, Ok)?;
        in_default_mode(|| {
            self.check_numbers()?;
            let entries = self.steps.iter().flat_map(|step| &step.entries).map(|entry| &entry.2);
            let parts = if entries.chain(&self.start).all(|value| value.im == 0.0) { 1 } else { 2 };
            // One by one, since only a unitary step has as many nonzeros as rows to pay for.
            let checked =
                |(index, step): (usize, &Matrix)| unitary(index, step.to_real(parts), parts);
            let matrices =
                self.steps.iter().enumerate().map(checked).collect::<Result<Vec<_>, _>>()?;
            let parts_of = |value: &Complex| [value.re, value.im].into_iter().take(parts);
            let start: Vec<f64> = self.start.iter().flat_map(parts_of).collect();
            check_norm(&start)?;

            let nodes: Vec<u32> =
                nodes.into_iter().flat_map(|node| std::iter::repeat_n(node, parts)).collect();
            let steps = Steps::new(backend, &matrices, &nodes);
            let bits = node_count * self.cut.bits_per_node as usize;
            Ok(Scheme(Arc::new(Planned {
                name: self.name.unwrap_or_else(|| format!("scheme-{bits}")),
                cut: self.cut,
                bits_per_step: matrices.len().ilog2(),
                start: steps.state(&start),
                steps,
                nodes,
                node_count,
            })))
        })
    }

    fn check_sizes(&self) -> Result<(), Error> {
        check_step_count(self.steps.len())?;
        let size = self.steps[0].size;
        if let Some(index) = self.steps.iter().position(|step| step.size != size) {
            let other = self.steps[index].size;
            refuse!("steps[{index}] is {other} by {other}, but steps[0] is {size} by {size}");
        }
        if self.start.len() != size {
            let len = self.start.len();
            refuse!("start has {len} amplitudes, but the steps are {size} by {size}");
        }
        if self.name.as_deref() == Some("") {
            refuse!("name must not be empty");
        }
        check_nonzeros(
            self.steps.iter().map(|step| step.entries.len()).fold(0, usize::saturating_add),
        )
    }

    fn check_numbers(&self) -> Result<(), Error> {
        for (index, step) in self.steps.iter().enumerate() {
            if let Some((row, column, _)) = step.entries.iter().find(|entry| !entry.2.is_finite()) {
                refuse!("steps[{index}] has NaN or infinity at ({row}, {column})");
            }
        }
        if let Some(index) = self.start.iter().position(|value| !value.is_finite()) {
            refuse!("start has NaN or infinity at index {index}");
        }
        Ok(())
    }
}

fn check_step_count(count: usize) -> Result<(), Error> {
    if !(count.is_power_of_two() && (2..=256).contains(&count)) {
        refuse!("steps must hold 2, 4, 8, ... or 256 matrices, not {count}");
    }
    Ok(())
}

pub(crate) fn check_size(amplitudes: usize) -> Result<(), Error> {
    if !(1..=MAX_AMPLITUDES).contains(&amplitudes) {
        refuse!("a scheme has from 1 to {MAX_AMPLITUDES} amplitudes, not {amplitudes}");
    }
    Ok(())
}

pub(crate) fn check_nonzeros(count: usize) -> Result<(), Error> {
    if count > MAX_NONZEROS {
        refuse!(
            "a scheme's steps have at most {MAX_NONZEROS} nonzeros in all, and these have more"
        );
    }
    Ok(())
}

fn unitary(index: usize, matrix: Rows, parts: usize) -> Result<Rows, Error> {
    let unitarity::Deviation { row, column, size } = unitarity::deviation(&matrix, parts);
    if size.is_nan() || size > TOLERANCE {
        let fault = if row == column {
            format!("the squared length of column {row} is off 1")
        } else {
            let (first, second) = (row.min(column), row.max(column));
            format!("the inner product of columns {first} and {second} is off 0")
        };
        refuse!(
            "steps[{index}] is not unitary: {fault} by {size:.2e}, and {TOLERANCE:e} is allowed"
        );
    }
    Ok(matrix)
}

fn check_norm(start: &[f64]) -> Result<(), Error> {
    let norm = start.iter().map(|part| part * part).sum::<f64>().sqrt();
    if (norm - 1.0).abs() > TOLERANCE {
        refuse!("start must have a norm of 1, within {TOLERANCE:e}, not {norm:?}");
    }
    Ok(())
}

/// The count of the nodes, and each amplitude's.
fn nodes_of_amplitudes(nodes: &Nodes, size: usize) -> Result<(usize, Vec<u32>), Error> {
    match *nodes {
        Nodes::Count(count) => {
            if count == 0 || !size.is_multiple_of(count) {
                refuse!("{size} amplitudes can't be shared equally by {count} nodes");
            }
            Ok((count, (0..size).map(|index| (index / (size / count)) as u32).collect()))
        }
        Nodes::OfEachAmplitude(ref nodes) => {
            if nodes.len() != size {
                let len = nodes.len();
                refuse!("nodes names the nodes of {len} amplitudes, but there are {size}");
            }
            let mut is_used = vec![false; size + 1];
            nodes.iter().for_each(|&node| is_used[node.min(size)] = true);
            let count = is_used.iter().take_while(|&&is_used| is_used).count();
            if nodes.iter().any(|&node| node > count) {
                refuse!("node {count} has no amplitude: number the nodes from 0, without gaps");
            }
            Ok((count, nodes.iter().map(|&node| node as u32).collect()))
        }
    }
}
