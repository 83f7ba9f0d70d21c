//! The checks on a scheme, which are made once.

use std::sync::Arc;

use super::limits::{MAX_STEPS, TOLERANCE, hint_for};
use super::matrix::Matrix;
use super::steps::{self, Outlook, Steps};
use super::{Planned, Scheme};
use crate::error::Error;
use crate::float_mode::in_default_mode;
use crate::kernel::Backend;
use crate::kernel::general::{Complex, Poll};
use crate::memory;
use crate::params::cut::Cut;
use crate::params::{Params, Rounding};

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
    pub(crate) fn new(steps: Vec<Matrix>, start: Vec<Complex>, nodes: Nodes) -> Self {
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
        self.build_polling(&mut || Ok(()))
    }

    pub(crate) fn build_polling(self, poll: Poll) -> Result<Scheme, Error> {
        self.cut.check()?;
        self.check_sizes()?;
        let (node_count, nodes) = nodes_of_amplitudes(&self.nodes, self.start.len())?;
        let backend = self.backend.map_or_else(Backend::active, Ok)?;
        let is_real = in_default_mode(|| {
            check_start(&self.start).map(|()| self.start.iter().all(|value| value.im == 0.0))
        })?;
        let outlook = Outlook { nodes: &nodes, is_real };
        let steps = Steps::with_outlook(&self.steps, Some(outlook), backend, poll)?;
        let (mut start, parts) = (steps.0.blank()?, steps.0.parts());
        let parts_of = |value: &Complex| [value.re, value.im].into_iter().take(parts);
        steps.0.write(&mut start, self.start.iter().flat_map(parts_of));
        let bits = node_count * self.cut.bits_per_node as usize;
        Ok(Scheme(Arc::new(Planned {
            name: self.name.unwrap_or_else(|| format!("scheme-{bits}")),
            cut: self.cut,
            start,
            steps,
            nodes: memory::collected((0..parts * nodes.len()).map(|part| nodes[part / parts]))?,
            node_count,
        })))
    }

    fn check_sizes(&self) -> Result<(), Error> {
        let count = self.steps.len();
        if !(count.is_power_of_two() && (2..=MAX_STEPS).contains(&count)) {
            refuse!("steps must hold 2, 4, 8, ... or {MAX_STEPS} matrices, not {count}");
        }
        steps::check_sizes(&self.steps)?;
        let (len, size) = (self.start.len(), self.steps[0].size);
        if len != size {
            refuse!("start has {len} amplitudes, but the steps are {size} by {size}");
        }
        if self.name.as_deref() == Some("") {
            refuse!("name must not be empty");
        }
        Ok(())
    }
}

fn check_start(start: &[Complex]) -> Result<(), Error> {
    let parts = start.iter().flat_map(|value| [value.re, value.im]);
    if let Some(index) = parts.clone().position(|part| !part.is_finite()) {
        refuse!("start has NaN or infinity at index {}", index / 2);
    }
    let norm = parts.map(|part| part * part).sum::<f64>().sqrt();
    if (norm - 1.0).abs() > TOLERANCE {
        let hint = hint_for((norm - 1.0).abs());
        refuse!("start must have a norm of 1, within {TOLERANCE:e}, not {norm:?}{hint}");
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
            Ok((count, memory::collected((0..size).map(|index| (index / (size / count)) as u32))?))
        }
        Nodes::OfEachAmplitude(ref nodes) => {
            if nodes.len() != size {
                let len = nodes.len();
                refuse!("nodes names the nodes of {len} amplitudes, but there are {size}");
            }
            let mut is_used = memory::filled(false, size + 1)?;
            nodes.iter().for_each(|&node| is_used[node.min(size)] = true);
            let count = is_used.iter().take_while(|&&is_used| is_used).count();
            if nodes.iter().any(|&node| node > count) {
                refuse!("node {count} has no amplitude: number the nodes from 0, without gaps");
            }
            Ok((count, memory::collected(nodes.iter().map(|&node| node as u32))?))
        }
    }
}
