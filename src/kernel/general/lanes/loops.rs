//! The loops of one step for all lanes. They check no index: `Program` has done so.

use crate::kernel::backends::Simd;
use crate::kernel::general::doubles::{MAX_LANES, load, store};

/// The sums that a bundle keeps going at once.
pub(super) const MAX_TILES: usize = 4;
/// Up to here, the loop over the terms is written out.
const UNROLLED_TERMS: usize = 4;
/// Stands for a count of terms beyond those.
const ANY: usize = 0;
const WEIGHTS_IN_REGISTERS: usize = 9;

/// Numbers the loops, so that one jump finds a pass's.
const fn loop_key(tiles: usize, terms: usize, picks_sources: bool) -> u8 {
    let terms = if terms > UNROLLED_TERMS { ANY } else { terms };
    (2 * (tiles * (UNROLLED_TERMS + 1) + terms) + picks_sources as usize) as u8
}

/// Of a bundle: so many slots, each a weighted sum of the same so many sources.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Shape {
    pub(super) tiles: usize,
    pub(super) terms: usize,
    /// Whether each term has two sources, of which a lane picks one.
    pub(super) picks_sources: bool,
}

impl Shape {
    pub(super) fn sources_of_a_term(self) -> usize {
        1 + usize::from(self.picks_sources)
    }

    pub(super) fn weights(self) -> usize {
        self.tiles * self.terms
    }
}

/// One loop, over so many groups of so many bundles each. Those of a group share their weights.
pub(super) struct Pass {
    pub(super) shape: Shape,
    pub(super) groups: usize,
    pub(super) bundles: usize,
    key: u8,
}

impl Pass {
    pub(super) fn new(shape: Shape, groups: usize, bundles: usize) -> Self {
        Self {
            shape,
            groups,
            bundles,
            key: loop_key(shape.tiles, shape.terms, shape.picks_sources),
        }
    }
}

/// How far a step has come. Its methods need the pass that comes next, and that pass's shape.
#[derive(Clone, Copy)]
pub(super) struct Cursor<S: Simd> {
    pub(super) simd: S,
    pub(super) choices: u64,
    pub(super) steps: usize,
    pub(super) now: *const f64,
    pub(super) target: *mut f64,
    pub(super) sources: *const u16,
    pub(super) weights: *const f64,
    pub(super) picked: *mut f64,
}

impl<S: Simd> Cursor<S> {
    #[inline(always)]
    pub(super) unsafe fn run_pass(&mut self, pass: &Pass) {
        macro_rules! loops {
            ($($tiles:literal: [$($terms:tt)*])*) => {
                match pass.key {
                    $($(
                        key if key == const { loop_key($tiles, $terms, false) } => {
                            self.run_apart::<$tiles, $terms, false>(pass)
                        }
                        key if key == const { loop_key($tiles, $terms, true) } => {
                            self.run_apart::<$tiles, $terms, true>(pass)
                        }
                    )*)*
                    _ => unreachable!("no bundle has more tiles"),
                }
            };
        }
        // SAFETY: each arm hands on the shape that the key stands for.
        unsafe { loops!(1: [1 2 3 4 ANY] 2: [1 2 3 4 ANY] 3: [1 2 3 4 ANY] 4: [1 2 3 4 ANY]) }
    }

    /// Each loop has a function of its own, as one with them all takes minutes to compile.
    #[inline(always)]
    unsafe fn run_apart<const TILES: usize, const TERMS: usize, const PICKS: bool>(
        &mut self,
        pass: &Pass,
    ) {
        self.simd.enable(
            #[inline(always)]
            || {
                // A copy stays in registers.
                let mut cursor = *self;
                // SAFETY: it is the caller's pass and shape.
                unsafe { cursor.run_groups::<TILES, TERMS, PICKS>(pass) };
                (self.target, self.sources, self.weights) =
                    (cursor.target, cursor.sources, cursor.weights);
            },
        );
    }

    #[inline(always)]
    unsafe fn run_groups<const TILES: usize, const TERMS: usize, const PICKS: bool>(
        &mut self,
        pass: &Pass,
    ) {
        let terms = if TERMS == ANY { pass.shape.terms } else { TERMS };
        let (simd, picked, count) = (self.simd, self.picked, TILES * terms);
        // The lanes that chose a 1, if there are two steps.
        let mask = simd.mask(&self.choices.to_le_bytes());
        // SAFETY: each group has `count` weights for each step, and `picked` has room for them.
        unsafe {
            // Weights that serve only once are picked as they are used.
            if pass.bundles == 1 && self.steps == 2 {
                let pairs = self.weights.cast::<[f64; 2]>();
                self.run_all::<TILES, PICKS>(
                    mask,
                    terms,
                    pass.groups,
                    TILES <= 2,
                    #[inline(always)]
                    |bundle, index| simd.select_from(mask, &*pairs.add(bundle * count + index)),
                );
                self.weights = pairs.add(pass.groups * count).cast();
                return;
            }
            for _ in 0..pass.groups {
                if TERMS == ANY {
                    self.pick_weights(mask, count);
                    self.run_all::<TILES, PICKS>(
                        mask,
                        terms,
                        pass.bundles,
                        true,
                        #[inline(always)]
                        |_, index| load::<S>(picked.add(index * S::LANES)),
                    );
                } else {
                    let mut kept = [simd.splat(0.0); MAX_TILES * UNROLLED_TERMS];
                    for (index, weight) in kept[..count].iter_mut().enumerate() {
                        *weight = self.weight(mask, index);
                    }
                    self.run_all::<TILES, PICKS>(
                        mask,
                        terms,
                        pass.bundles,
                        count <= WEIGHTS_IN_REGISTERS,
                        #[inline(always)]
                        |_, index| kept[index],
                    );
                }
                self.weights = self.weights.add(self.steps * count);
            }
        }
    }

    /// `weight` takes a bundle's number, and an index among that bundle's weights.
    #[inline(always)]
    unsafe fn run_all<const TILES: usize, const PICKS: bool>(
        &mut self,
        mask: S::Mask,
        terms: usize,
        bundles: usize,
        in_pairs: bool,
        weight: impl Fn(usize, usize) -> S::Vector,
    ) {
        let paired = if in_pairs { bundles - bundles % 2 } else { 0 };
        // SAFETY: the caller has so many bundles left.
        unsafe {
            for pair in 0..paired / 2 {
                self.run_bundles::<TILES, 2, PICKS>(mask, terms, 2 * pair, &weight);
            }
            for bundle in paired..bundles {
                self.run_bundles::<TILES, 1, PICKS>(mask, terms, bundle, &weight);
            }
        }
    }

    /// Each lane's own version of one of the next weights.
    #[inline(always)]
    unsafe fn weight(&self, mask: S::Mask, index: usize) -> S::Vector {
        // SAFETY: there is one for each step, and every choice is a step's number.
        unsafe {
            if self.steps == 2 {
                return self.simd.select_from(mask, &*self.weights.add(2 * index).cast());
            }
            let mut values = [0.0; MAX_LANES];
            for (value, choice) in values[..S::LANES].iter_mut().zip(self.choices.to_le_bytes()) {
                *value = *self.weights.add(index * self.steps + usize::from(choice));
            }
            load::<S>(values.as_ptr())
        }
    }

    #[inline(always)]
    unsafe fn pick_weights(&self, mask: S::Mask, count: usize) {
        for index in 0..count {
            // SAFETY: the caller has so many, and `picked` has aligned room for them. Each goes in
            // one piece, which the compiler would split: a load waits for two stores.
            unsafe {
                let place = self.picked.add(index * S::LANES).cast::<S::Vector>();
                place.write_volatile(self.weight(mask, index));
            }
        }
    }

    /// The arithmetic of the specification: each row's products, added from left to right.
    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "the indices are those of the formula")]
    unsafe fn run_bundles<const TILES: usize, const BUNDLES: usize, const PICKS: bool>(
        &mut self,
        mask: S::Mask,
        terms: usize,
        first: usize,
        weight: &impl Fn(usize, usize) -> S::Vector,
    ) {
        let simd = self.simd;
        let mut sums = [[simd.splat(0.0); BUNDLES]; TILES];
        // SAFETY: the caller has so many bundles left, with their sources and slots.
        unsafe {
            for bundle in 0..BUNDLES {
                let source = self.source::<PICKS>(mask, bundle * terms);
                for tile in 0..TILES {
                    sums[tile][bundle] = simd.mul(source, weight(first + bundle, tile));
                }
            }
            for term in 1..terms {
                let mut sources = [simd.splat(0.0); BUNDLES];
                for bundle in 0..BUNDLES {
                    sources[bundle] = self.source::<PICKS>(mask, bundle * terms + term);
                }
                for tile in 0..TILES {
                    for bundle in 0..BUNDLES {
                        let weight = weight(first + bundle, term * TILES + tile);
                        let product = simd.mul(sources[bundle], weight);
                        sums[tile][bundle] = simd.add(sums[tile][bundle], product);
                    }
                }
            }
            for bundle in 0..BUNDLES {
                for tile in 0..TILES {
                    store::<S>(
                        self.target.add((bundle * TILES + tile) * S::LANES),
                        sums[tile][bundle],
                    );
                }
            }
            self.target = self.target.add(BUNDLES * TILES * S::LANES);
            self.sources = self.sources.add(BUNDLES * terms * (1 + usize::from(PICKS)));
        }
    }

    #[inline(always)]
    unsafe fn source<const PICKS: bool>(&self, mask: S::Mask, term: usize) -> S::Vector {
        // SAFETY: the caller has so many terms left, and each source is a slot's place.
        unsafe {
            if !PICKS {
                return load::<S>(self.now.add(*self.sources.add(term) as usize));
            }
            // Loads are what binds here, so one brings both places.
            let pair = self.sources.add(2 * term).cast::<u32>().read_unaligned();
            let pair = if cfg!(target_endian = "big") { pair.rotate_left(16) } else { pair };
            let (after_0, after_1) = (pair as u16 as usize, (pair >> 16) as usize);
            self.simd.select(
                mask,
                load::<S>(self.now.add(after_0)),
                load::<S>(self.now.add(after_1)),
            )
        }
    }
}
