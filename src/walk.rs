//! The controlled walk, on a ring or on the line.

use std::fmt;
use std::ops::Range;

use crate::error::{Error, Parameter};
use crate::float_mode::in_default_mode;
use crate::kernel::{Backend, Ring, Site, below};
use crate::memory::{self, Fallible, TryClone};
use crate::params::Angles;

const MAX_RING_NODES: usize = 1 << 20;
pub(crate) const MAX_LINE_STEPS: usize = 1 << 20;
/// The steps handed to the kernel at a time, so that the line grows with the walker.
const PIECE_BITS: usize = 768;
pub(crate) const RING_NODES: Parameter = Parameter::new("nodes", "from 1 to 1048576");

/// How many of its past steps the walker's next direction depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Memory {
    /// The step that a 0 bit takes, with the coin θ0.
    OneStep,
    /// The step that a 1 bit takes, with the coin θ1.
    TwoStep,
}

/// The quantum walk behind the hash, from position 0. Each bit of a message picks one step.
///
/// ```
/// use qhfm::{Angles, Memory, Walk};
///
/// let mut walk = Walk::on_line(Angles::default())?;
/// walk.run(Memory::TwoStep, 100)?;
/// assert_eq!(walk.positions(), -100..101);
/// assert!((walk.probabilities().iter().sum::<f64>() - 1.0).abs() < 1e-12);
/// # Ok::<(), qhfm::Error>(())
/// ```
#[derive(Clone)]
pub struct Walk {
    /// After t steps, site u holds position 2u - t. The positions of the other parity are empty,
    /// unless the ring is odd. The line is a ring that grows before the walker gets round it.
    ring: Ring,
    /// `None` on the line.
    nodes: Option<usize>,
    steps: u128,
}

impl Walk {
    /// Starts a walk on a ring of 1 to 2^20 nodes, odd or even.
    pub fn on_ring(nodes: usize, angles: Angles) -> Result<Self, Error> {
        RING_NODES.require((1..=MAX_RING_NODES).contains(&nodes), nodes)?;
        Ok(Self::start(Backend::active()?, Some(nodes), &angles)?)
    }

    /// Starts a walk on the line. It takes at most 2^20 steps.
    pub fn on_line(angles: Angles) -> Result<Self, Error> {
        Ok(Self::start(Backend::active()?, None, &angles)?)
    }

    pub(crate) fn start(backend: Backend, nodes: Option<usize>, angles: &Angles) -> Fallible<Self> {
        let origin = [0.0, 0.0, angles.alpha.cos, angles.alpha.sin, 0.0, 0.0, 0.0, 0.0];
        let ring = Ring::new(backend, angles, count_sites(nodes, 0), &[origin])?;
        Ok(Self { ring, nodes, steps: 0 })
    }

    /// Carries on a walk from its amplitudes, which are given for each of its positions.
    pub(crate) fn resume(
        backend: Backend,
        nodes: Option<usize>,
        angles: &Angles,
        steps: u128,
        amplitudes: &[Site],
    ) -> Fallible<Self> {
        let positions = (0..count_sites(nodes, steps)).map(site_positions(nodes, steps).1);
        let sites = memory::collected(positions.map(|position| amplitudes[position]))?;
        Ok(Self { ring: Ring::new(backend, angles, sites.len(), &sites)?, nodes, steps })
    }

    /// Takes a step for each bit of `data`, the most significant first.
    ///
    /// This and the other ways to step fail only on the line, past its limit or for want of
    /// memory, and then take no step.
    pub fn update(&mut self, data: impl AsRef<[u8]>) -> Result<(), Error> {
        let data = data.as_ref();
        self.all_or_none(8 * data.len() as u64, |walk| walk.step_bytes(data))
    }

    /// Takes a step for each bit.
    pub fn update_bits(&mut self, bits: &[bool]) -> Result<(), Error> {
        self.all_or_none(bits.len() as u64, |walk| walk.step_bits(bits))
    }

    /// Takes `steps` steps of one kind: the walk with one-step or two-step memory alone.
    pub fn run(&mut self, memory: Memory, steps: u64) -> Result<(), Error> {
        self.all_or_none(steps, |walk| walk.step_repeated(memory == Memory::TwoStep, steps))
    }

    /// The size of the ring, or `None` on the line.
    pub fn nodes(&self) -> Option<usize> {
        self.nodes
    }

    /// The steps taken so far.
    pub fn steps(&self) -> u128 {
        self.steps
    }

    /// The positions that `amplitudes` and `probabilities` list: every node of a ring, or as far
    /// along the line as the walker can have gone.
    pub fn positions(&self) -> Range<i64> {
        match self.nodes {
            Some(nodes) => 0..nodes as i64,
            None => -(self.steps as i64)..self.steps as i64 + 1,
        }
    }

    /// The amplitudes of each position. Index j is 4·(last direction) + 2·(the one before) + coin.
    pub fn amplitudes(&self) -> Vec<[f64; 8]> {
        memory::or_abort(self.try_amplitudes())
    }

    pub(crate) fn try_amplitudes(&self) -> Fallible<Vec<Site>> {
        let (len, position_of) = site_positions(self.nodes, self.steps);
        let mut amplitudes = memory::filled(Site::default(), len)?;
        for (site, rows) in self.ring.sites() {
            if let Some(place) = amplitudes.get_mut(position_of(site)) {
                *place = rows;
            }
        }
        Ok(amplitudes)
    }

    /// The probability of each position.
    pub fn probabilities(&self) -> Vec<f64> {
        memory::or_abort(self.try_probabilities())
    }

    pub(crate) fn try_probabilities(&self) -> Fallible<Vec<f64>> {
        let mut probabilities = memory::filled(0.0, site_positions(self.nodes, self.steps).0)?;
        self.write_probabilities(&mut probabilities);
        Ok(probabilities)
    }

    /// Leaves alone the positions that the walker can't be at.
    pub(crate) fn write_probabilities(&self, probabilities: &mut [f64]) {
        let (_, position_of) = site_positions(self.nodes, self.steps);
        self.ring.probabilities(|site, probability| {
            if let Some(place) = probabilities.get_mut(position_of(site)) {
                *place = probability;
            }
        });
    }

    /// The standard deviation of the position. On a ring, positions count from the start, the
    /// short way round.
    pub fn spread(&self) -> f64 {
        memory::or_abort(self.try_spread())
    }

    pub(crate) fn try_spread(&self) -> Fallible<f64> {
        let centred = |position: i64| match self.nodes.map(|nodes| nodes as i64) {
            Some(nodes) => (position + nodes / 2) % nodes - nodes / 2,
            None => position,
        };
        let probabilities = self.try_probabilities()?;
        Ok(in_default_mode(|| {
            let weighted = || self.positions().map(|at| centred(at) as f64).zip(&probabilities);
            let mean: f64 = weighted().map(|(at, share)| at * share).sum();
            weighted().map(|(at, share)| (at - mean) * (at - mean) * share).sum::<f64>().sqrt()
        }))
    }

    pub(crate) fn backend(&self) -> Backend {
        self.ring.backend()
    }

    /// Goes back to a walk that this one was cloned from, with no allocation. Not on the line.
    #[cfg(feature = "rayon")]
    pub(crate) fn rewind_to(&mut self, earlier: &Self) {
        self.ring.copy_from(&earlier.ring);
        self.steps = earlier.steps;
    }

    /// About a millisecond of work, unless amplitudes are subnormal. Whole sweeps of three bits.
    #[cfg(feature = "rayon")]
    pub(crate) fn bytes_between_polls(&self) -> usize {
        const WORK: usize = 1 << 17;
        (WORK / self.ring.len().max(32)).max(1).next_multiple_of(3)
    }

    /// Refuses `steps` more steps if they would pass the line's limit.
    pub(crate) fn check_room(&self, steps: u64) -> Result<(), Error> {
        if self.nodes.is_none() && self.steps + u128::from(steps) > MAX_LINE_STEPS as u128 {
            return Err(Error::WalkTooLong { limit: MAX_LINE_STEPS });
        }
        Ok(())
    }

    /// The line may fail to grow half way, so steps that need it to are taken on a copy.
    fn all_or_none(
        &mut self,
        steps: u64,
        take: impl FnOnce(&mut Self) -> Fallible<()>,
    ) -> Result<(), Error> {
        self.check_room(steps)?;
        if !self.is_outgrown_at(self.steps + u128::from(steps)) {
            return Ok(take(self)?);
        }
        let mut draft = self.try_clone()?;
        take(&mut draft)?;
        *self = draft;
        Ok(())
    }

    /// Only the line can fail.
    pub(crate) fn step_bytes(&mut self, bytes: &[u8]) -> Fallible<()> {
        for piece in bytes.chunks(PIECE_BITS / 8) {
            self.count_steps(8 * piece.len())?;
            self.ring.walk(piece);
        }
        Ok(())
    }

    /// Only the line can fail.
    pub(crate) fn step_bits(&mut self, bits: &[bool]) -> Fallible<()> {
        let (octets, rest) = bits.as_chunks::<8>();
        for piece in octets.chunks(PIECE_BITS / 8) {
            let bytes = &mut [0; PIECE_BITS / 8][..piece.len()];
            for (byte, octet) in bytes.iter_mut().zip(piece) {
                *byte = octet.iter().fold(0, |byte, &bit| byte << 1 | u8::from(bit));
            }
            self.step_bytes(bytes)?;
        }
        for &bit in rest {
            self.count_steps(1)?;
            self.ring.step(bit);
        }
        Ok(())
    }

    fn step_repeated(&mut self, bit: bool, steps: u64) -> Fallible<()> {
        let bits = [bit; PIECE_BITS];
        for _ in 0..steps / PIECE_BITS as u64 {
            self.step_bits(&bits)?;
        }
        self.step_bits(&bits[..(steps % PIECE_BITS as u64) as usize])
    }

    /// Counts steps that are about to be taken, and grows the line to hold them.
    fn count_steps(&mut self, steps: usize) -> Fallible<()> {
        self.steps += steps as u128;
        if self.is_outgrown_at(self.steps) {
            let sites = self.steps as usize + 1;
            self.ring.grow(sites + sites / 4)?;
        }
        Ok(())
    }

    fn is_outgrown_at(&self, steps: u128) -> bool {
        self.nodes.is_none() && self.ring.len() as u128 <= steps
    }
}

impl TryClone for Walk {
    fn try_clone(&self) -> Fallible<Self> {
        Ok(Self { ring: self.ring.try_clone()?, ..*self })
    }
}

/// The sites that the walker needs after `steps` steps.
pub(crate) fn count_sites(nodes: Option<usize>, steps: u128) -> usize {
    match nodes {
        Some(nodes) if nodes % 2 == 0 => nodes / 2,
        Some(nodes) => nodes,
        None => steps as usize + 1,
    }
}

/// How many positions there are, and which of them each site holds. The sites that the line has in
/// reserve lie beyond.
pub(crate) fn site_positions(
    nodes: Option<usize>,
    steps: u128,
) -> (usize, impl Fn(usize) -> usize) {
    let (len, modulus, first) = match nodes {
        Some(nodes) => (nodes, nodes, first_node(nodes, steps)),
        None => (2 * steps as usize + 1, usize::MAX, 0),
    };
    (len, move |site| node_of(site, first, modulus))
}

fn node_of(site: usize, first: usize, nodes: usize) -> usize {
    below(nodes, first + below(nodes, 2 * site))
}

fn first_node(nodes: usize, steps: u128) -> usize {
    below(nodes, nodes - (steps % nodes as u128) as usize)
}

impl fmt::Debug for Walk {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Walk")
            .field("nodes", &self.nodes)
            .field("steps", &self.steps)
            .finish_non_exhaustive()
    }
}
