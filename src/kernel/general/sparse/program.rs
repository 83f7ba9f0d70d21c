//! The loops of one step. Their indices are checked once, when the program is made.

use crate::kernel::backends::Simd;
use crate::kernel::general::doubles::{Doubles, MAX_LANES, load, store, two_places};

/// The sums that a bundle keeps going at once.
pub(super) const MAX_TILES: usize = 4;
/// Up to here, the loop over the terms is written out.
const UNROLLED_TERMS: usize = 4;
const WEIGHTS_IN_REGISTERS: usize = 9;

/// Of a bundle: so many tiles, each a weighted sum of the same so many sources.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Shape {
    pub(super) tiles: usize,
    pub(super) terms: usize,
}

impl Shape {
    pub(super) const fn fits_registers(self) -> bool {
        self.terms <= UNROLLED_TERMS && self.tiles * self.terms <= WEIGHTS_IN_REGISTERS
    }
}

/// One loop, over bundles of one shape.
pub(super) struct Pass {
    pub(super) shape: Shape,
    /// Whether each record stands for a run, in which every place moves on by a tile at a time.
    pub(super) has_runs: bool,
    /// For each bundle: the places of its sources, those of its tiles, where its weights start,
    /// and the length of its run if it has one.
    pub(super) records: Vec<u32>,
}

impl Pass {
    /// Each with its sources, its tiles, its weights and the length of its run.
    fn bundles(&self) -> impl Iterator<Item = (&[u32], &[u32], u32, usize)> {
        let Shape { tiles, terms } = self.shape;
        self.records.chunks(terms + tiles + 1 + usize::from(self.has_runs)).map(move |record| {
            let (places, rest) = record.split_at(terms + tiles);
            let len = if self.has_runs { rest[1] as usize } else { 1 };
            (&places[..terms], &places[terms..], rest[0], len)
        })
    }
}

pub(in crate::kernel::general) struct Program {
    lanes: usize,
    state_len: usize,
    /// The places whose values are copied, in this order, to behind the state.
    gathers: Vec<u32>,
    weights: Doubles,
    passes: Vec<Pass>,
}

impl Program {
    /// Panics unless every access stays inside the weights and a buffer of `buffer_len`.
    pub(super) fn new(
        lanes: usize,
        state_len: usize,
        gathers: Vec<u32>,
        weights: Doubles,
        passes: Vec<Pass>,
    ) -> Self {
        let fits = |place: u32, len: usize, room: usize| place as usize + len <= room;
        assert!(state_len.is_multiple_of(lanes) && gathers.len().is_multiple_of(lanes));
        assert!(gathers.iter().all(|&place| fits(place, 1, state_len)));
        for pass in &passes {
            let Shape { tiles, terms } = pass.shape;
            assert!((1..=MAX_TILES).contains(&tiles) && terms > 0);
            assert!(!pass.has_runs || pass.shape.fits_registers());
            for (sources, targets, at, len) in pass.bundles() {
                assert!(sources.iter().all(|&at| fits(at, len * lanes, state_len + gathers.len())));
                assert!(targets.iter().all(|&at| fits(at, len * lanes, state_len)));
                assert!(
                    len > usize::from(pass.has_runs)
                        && fits(at, tiles * terms * lanes, weights.as_ref().len())
                );
            }
        }
        Self { lanes, state_len, gathers, weights, passes }
    }

    pub(in crate::kernel::general) fn buffer_len(&self) -> usize {
        self.state_len + self.gathers.len()
    }

    /// The loads and stores of a step, roughly.
    pub(in crate::kernel::general) fn cost(&self) -> usize {
        const OF_A_PASS: usize = 16;
        let of_pass = |pass: &Pass| {
            let Shape { tiles, terms } = pass.shape;
            let of_bundle = |(sources, _, _, len): (&[u32], _, _, usize)| {
                // A load across two tiles costs as two.
                let astride = sources.iter().filter(|&&at| at % self.lanes as u32 != 0).count();
                terms + tiles + 1 + tiles * terms + len * (terms + astride + tiles)
            };
            OF_A_PASS + pass.bundles().map(of_bundle).sum::<usize>()
        };
        5 * self.gathers.len() / 2 + self.passes.iter().map(of_pass).sum::<usize>()
    }

    /// Writes the next state into `next`. `now` keeps its state, and takes the gathers.
    #[inline(always)]
    pub(in crate::kernel::general) fn run<S: Simd>(
        &self,
        simd: S,
        now: &mut Doubles,
        next: &mut Doubles,
    ) {
        let (now, next) = (now.as_mut(), next.as_mut());
        assert!(S::LANES == self.lanes && now.len().min(next.len()) >= self.buffer_len());
        let (now, next) = (now.as_mut_ptr(), next.as_mut_ptr());
        let at = Buffers { now, next, weights: self.weights.as_ref().as_ptr() };
        // SAFETY: `new` has checked every index for this width, and the buffers are aligned and
        // long enough.
        unsafe {
            // Two vectors a turn: a shorter loop's speed depends on where the linker puts it.
            let (mut gathered, mut pairs) =
                (now.add(self.state_len), self.gathers.chunks_exact(2 * S::LANES));
            for places in &mut pairs {
                gather::<S>(now, places.as_ptr(), gathered);
                gather::<S>(now, places.as_ptr().add(S::LANES), gathered.add(S::LANES));
                gathered = gathered.add(2 * S::LANES);
            }
            if !pairs.remainder().is_empty() {
                gather::<S>(now, pairs.remainder().as_ptr(), gathered);
            }
            for pass in &self.passes {
                match pass.shape.tiles {
                    1 => at.run_pass::<S, 1>(simd, pass),
                    2 => at.run_pass::<S, 2>(simd, pass),
                    3 => at.run_pass::<S, 3>(simd, pass),
                    _ => at.run_pass::<S, MAX_TILES>(simd, pass),
                }
            }
        }
    }
}

/// It needs a place inside `state` for each lane, and aligned room for a vector.
#[inline(always)]
unsafe fn gather<S: Simd>(state: *const f64, places: *const u32, to: *mut f64) {
    let mut values = [0.0; MAX_LANES];
    // SAFETY: the caller's promise.
    unsafe {
        for lane in (0..S::LANES).step_by(2) {
            let [first, second] = two_places(places.add(lane));
            (values[lane], values[lane + 1]) = (*state.add(first), *state.add(second));
        }
        let vector = load::<S>(values.as_ptr());
        if S::LANES > 2 {
            // In one piece, which the compiler would split: a load waits for two stores.
            to.cast::<S::Vector>().write_volatile(vector);
        } else {
            store::<S>(to, vector);
        }
    }
}

/// Its methods need a pass of the program that made it, with `TILES` tiles in a bundle.
#[derive(Clone, Copy)]
struct Buffers {
    now: *const f64,
    next: *mut f64,
    weights: *const f64,
}

impl Buffers {
    #[inline(always)]
    unsafe fn run_pass<S: Simd, const TILES: usize>(self, simd: S, pass: &Pass) {
        // SAFETY: each arm hands on the pass's own count of terms.
        unsafe {
            match pass.shape.terms {
                1 => self.run_bundles::<S, TILES>(simd, pass, 1),
                2 => self.run_bundles::<S, TILES>(simd, pass, 2),
                3 => self.run_bundles::<S, TILES>(simd, pass, 3),
                4 => self.run_bundles::<S, TILES>(simd, pass, UNROLLED_TERMS),
                terms => self.run_bundles::<S, TILES>(simd, pass, terms),
            }
        }
    }

    #[inline(always)]
    unsafe fn run_bundles<S: Simd, const TILES: usize>(self, simd: S, pass: &Pass, terms: usize) {
        let std::ops::Range { start: mut record, end } = pass.records.as_ptr_range();
        // SAFETY: there is a whole number of records, and `Program::new` has checked them.
        unsafe {
            if (Shape { tiles: TILES, terms }).fits_registers() && pass.has_runs {
                while record != end {
                    self.run_along::<S, TILES>(simd, record, terms);
                    record = record.add(terms + TILES + 2);
                }
                return;
            }
            while record != end {
                let weights = self.weights.add(*record.add(terms + TILES) as usize);
                let targets = record.add(terms).cast::<[u32; TILES]>().read();
                let sums = sums::<S, TILES>(
                    simd,
                    terms,
                    #[inline(always)]
                    |term| load::<S>(self.now.add(*record.add(term) as usize)),
                    #[inline(always)]
                    |index| load::<S>(weights.add(index * S::LANES)),
                );
                for tile in 0..TILES {
                    store::<S>(self.next.add(targets[tile] as usize), sums[tile]);
                }
                record = record.add(terms + TILES + 1);
            }
        }
    }

    /// The weights and the places stay in registers.
    #[inline(always)]
    unsafe fn run_along<S: Simd, const TILES: usize>(
        self,
        simd: S,
        record: *const u32,
        terms: usize,
    ) {
        let (mut sources, mut targets) = ([self.now; UNROLLED_TERMS], [self.next; TILES]);
        let mut weights = [simd.splat(0.0); WEIGHTS_IN_REGISTERS];
        // SAFETY: the caller gives a checked record of a run.
        unsafe {
            let field = |index: usize| *record.add(index) as usize;
            for (term, source) in sources[..terms].iter_mut().enumerate() {
                *source = source.add(field(term));
            }
            for (tile, target) in targets.iter_mut().enumerate() {
                *target = target.add(field(terms + tile));
            }
            for (index, weight) in weights[..TILES * terms].iter_mut().enumerate() {
                *weight = load::<S>(self.weights.add(field(terms + TILES) + index * S::LANES));
            }
            // Two bundles a turn. In a run of odd length, one is done twice.
            let (mut at, last) = (0, (field(terms + TILES + 1) - 2) * S::LANES);
            loop {
                for at in [at, at + S::LANES] {
                    let sums = sums::<S, TILES>(
                        simd,
                        terms,
                        #[inline(always)]
                        |term| load::<S>(sources[term].add(at)),
                        #[inline(always)]
                        |index| weights[index],
                    );
                    for tile in 0..TILES {
                        store::<S>(targets[tile].add(at), sums[tile]);
                    }
                }
                if at == last {
                    break;
                }
                at = last.min(at + 2 * S::LANES);
            }
        }
    }
}

/// The arithmetic of the specification: each row's products, added from left to right.
#[inline(always)]
fn sums<S: Simd, const TILES: usize>(
    simd: S,
    terms: usize,
    source: impl Fn(usize) -> S::Vector,
    weight: impl Fn(usize) -> S::Vector,
) -> [S::Vector; TILES] {
    let mut sums = [source(0); TILES];
    for (tile, sum) in sums.iter_mut().enumerate() {
        *sum = simd.mul(*sum, weight(tile));
    }
    for term in 1..terms {
        let source = source(term);
        for (tile, sum) in sums.iter_mut().enumerate() {
            *sum = simd.add(*sum, simd.mul(source, weight(term * TILES + tile)));
        }
    }
    sums
}
