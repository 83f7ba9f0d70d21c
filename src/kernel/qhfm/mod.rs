//! The steps of QHFM's walk, on vectors.
//!
//! The kernel moves along with the left-movers. In that frame, rows 0 to 3 of a *site* stay where
//! they are, and rows 4 to 7 go on to the next site. `walk` maps sites to nodes.
//!
//! Read `coins` for the arithmetic, `layout` for the memory, and `sweep` for the loop. Those
//! three do everything. The rest are faster ways for special cases: `shuttle` for rings that fit
//! the cache, `registers` for the smallest on AVX-512, and `lifted` for subnormal amplitudes.

mod coins;
mod layout;
#[cfg(target_arch = "x86_64")]
mod lifted;
#[cfg(target_arch = "x86_64")]
mod lone_site;
#[cfg(target_arch = "x86_64")]
mod registers;
mod shuttle;
mod site;
#[cfg(any(test, target_arch = "x86_64"))]
mod small_ring;
mod sweep;

pub(crate) use layout::below;
pub(crate) use site::Site;

use super::backends::{Backend, Simd, with_simd};
use crate::float_mode::in_default_mode;
use crate::memory::{self, Fallible, TryClone};
use crate::params::Angles;
use coins::{Coins, DoubledCoins, LiteralCoins};
use layout::Layout;
use sweep::{OVERFLOW_COLUMNS, Sweeper};

/// How long the doubled coins run before the state is scaled back: by 2^384 at most, far from
/// overflow. A multiple of 3, so that a block is a whole number of sweeps.
const BLOCK_BYTES: usize = 48;

/// Doubling commutes with rounding only above the subnormals, so a block that starts with a
/// smaller amplitude than this takes the literal coins. The wave's front shrinks by at most
/// 2^-384 in a block, which leaves a margin of 2^-500 for cancellation.
const TINY_AMPLITUDE: f64 = power_of_two(-120);

/// A ring of sites, and the coins that step it.
#[derive(Clone)]
pub(crate) struct Ring {
    backend: Backend,
    coins: LiteralCoins,
    has_paper_coins: bool,
    layout: Layout,
}

impl Ring {
    /// A ring of `len` sites, at least one. Those beyond `values` are zero.
    pub(crate) fn new(
        backend: Backend,
        angles: &Angles,
        len: usize,
        values: &[Site],
    ) -> Fallible<Self> {
        Ok(Self {
            backend,
            coins: LiteralCoins::new(angles),
            has_paper_coins: angles.has_paper_coins(),
            layout: lay_out(backend, len, values)?,
        })
    }

    pub(crate) fn backend(&self) -> Backend {
        self.backend
    }

    pub(crate) fn len(&self) -> usize {
        self.layout.len()
    }

    /// Each site with its amplitudes, in no useful order.
    pub(crate) fn sites(&self) -> impl Iterator<Item = (usize, Site)> {
        self.layout.sites()
    }

    /// Gives `take` each site and its probability, in no useful order.
    pub(crate) fn probabilities(&self, take: impl FnMut(usize, f64)) {
        in_default_mode(|| {
            with_simd!(self.backend, |simd| simd.enable(
                #[inline(always)]
                || self.layout.probabilities(simd, take)
            ))
        })
    }

    /// Takes the amplitudes of a ring of the same size and back end.
    #[cfg(feature = "rayon")]
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.layout.copy_from(&other.layout);
    }

    /// Adds empty sites after the last, up to `len`.
    pub(crate) fn grow(&mut self, len: usize) -> Fallible<()> {
        let mut values = memory::filled(Site::default(), self.len())?;
        self.sites().for_each(|(site, rows)| values[site] = rows);
        self.layout = lay_out(self.backend, len, &values)?;
        Ok(())
    }

    /// Takes one step.
    pub(crate) fn step(&mut self, bit: bool) {
        in_default_mode(|| {
            with_simd!(self.backend, |simd| self.sweeper(simd, self.coins).step(bit))
        });
    }

    /// Takes a step for each bit, the most significant first.
    pub(crate) fn walk(&mut self, bytes: &[u8]) {
        in_default_mode(|| {
            for block in bytes.chunks(BLOCK_BYTES) {
                with_simd!(self.backend, |simd| self.walk_block(simd, block));
            }
        });
    }

    fn walk_block<S: Simd>(&mut self, simd: S, block: &[u8]) {
        let has_tiny_amplitude = self.has_amplitude_below(simd, TINY_AMPLITUDE);
        if self.has_paper_coins && !has_tiny_amplitude {
            return self.walk_doubled(simd, block);
        }
        #[cfg(target_arch = "x86_64")]
        if has_tiny_amplitude
            && self.has_amplitude_below(simd, f64::MIN_POSITIVE)
            && lifted::walk(self, block)
        {
            return;
        }
        self.walk_with(simd, self.coins, block);
    }

    fn walk_doubled<S: Simd>(&mut self, simd: S, block: &[u8]) {
        if !self.walk_in_registers(block) {
            self.walk_with(simd, DoubledCoins, block);
        }
        let doublings: u32 = block.iter().map(|byte| byte.count_ones()).sum();
        let scale = power_of_two(-i64::from(doublings));
        self.map_amplitudes(simd, move |amplitude| amplitude * scale);
    }

    /// Tells whether it could.
    fn walk_in_registers(&mut self, _block: &[u8]) -> bool {
        #[cfg(target_arch = "x86_64")]
        if let super::backends::Kind::Avx512(simd) = self.backend.0 {
            let (len, long_lanes) = (self.layout.columns(), self.layout.long_lanes());
            let columns = &mut self.layout.columns_mut::<super::backends::Avx512>()[..len];
            let turn = registers::walk(simd, columns, long_lanes, _block);
            return turn.map(|sites| self.layout.turn_by(sites)).is_some();
        }
        false
    }

    fn walk_with<S: Simd>(&mut self, simd: S, coins: impl Coins<S>, block: &[u8]) {
        // The constant keeps the code out of a back end that never runs it.
        if S::SHUTTLE_COLUMNS > 0 && shuttle::takes(simd, self.layout.columns()) {
            let long_lanes = self.layout.long_lanes();
            let turn =
                shuttle::walk(simd, coins, long_lanes, self.layout.columns_mut::<S>(), block);
            self.layout.turn_by(turn);
        } else {
            self.sweeper(simd, coins).walk(block);
        }
    }

    fn map_amplitudes<S: Simd>(&mut self, simd: S, change: impl Fn(f64) -> f64) {
        simd.enable(
            #[inline(always)]
            move || {
                for amplitude in self.layout.amplitudes_mut() {
                    *amplitude = change(*amplitude);
                }
            },
        );
    }

    /// Zeros do not count.
    fn has_amplitude_below<S: Simd>(&self, simd: S, bound: f64) -> bool {
        simd.enable(
            #[inline(always)]
            move || {
                // No early exit, so that the loop vectorises.
                let mut found = 0_u64;
                for amplitude in self.layout.amplitudes() {
                    found |= if amplitude.abs() < bound { amplitude.abs().to_bits() } else { 0 };
                }
                found != 0
            },
        )
    }

    fn sweeper<S: Simd, C: Coins<S>>(&mut self, simd: S, coins: C) -> Sweeper<'_, S, C> {
        let seam = simd.seam(self.layout.long_lanes());
        let len = self.layout.columns() + OVERFLOW_COLUMNS;
        let columns = &mut self.layout.columns_mut::<S>()[..len];
        Sweeper { simd, coins, seam, columns }
    }
}

impl TryClone for Ring {
    fn try_clone(&self) -> Fallible<Self> {
        Ok(Self { layout: self.layout.try_clone()?, ..*self })
    }
}

fn lay_out(backend: Backend, len: usize, values: &[Site]) -> Fallible<Layout> {
    let shuttles = |columns| with_simd!(backend, |simd| shuttle::takes(simd, columns));
    let spare = |columns| if shuttles(columns) { columns } else { OVERFLOW_COLUMNS };
    Layout::new(backend.lanes(), len, values, spare)
}

/// Exact, which `powi` does not promise.
const fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}
