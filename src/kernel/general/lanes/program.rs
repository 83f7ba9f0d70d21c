//! The loops of one step for all lanes. Their indices are checked once, when the program is made.

use std::mem::swap;

use crate::kernel::backends::Simd;
use crate::kernel::general::doubles::{
    Doubles, FIRST_LEVEL_BYTES, MAX_LANES, add_products, load, store,
};
use crate::memory::Fallible;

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

    fn weights(self) -> usize {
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

pub(in crate::kernel::general) struct Program {
    lanes: usize,
    steps: usize,
    /// Where the slot of each real amplitude starts.
    places: Vec<u16>,
    passes: Vec<Pass>,
    /// The places that the passes read, in their order.
    sources: Vec<u16>,
    /// By group, then by term, then by tile, then by step.
    weights: Vec<f64>,
    /// The vectors in the largest group's weights.
    picked_len: usize,
}

pub(in crate::kernel::general) struct Buffers {
    /// The slots are in one half, and the next ones go into the other.
    halves: Doubles,
    /// Where the half with the slots starts.
    now: usize,
    /// Room for a group's weights.
    picked: Doubles,
}

impl Program {
    /// Panics unless the passes use up just these sources and weights, and fill every slot.
    pub(super) fn new(
        lanes: usize,
        steps: usize,
        places: Vec<u16>,
        passes: Vec<Pass>,
        sources: Vec<u16>,
        weights: Vec<f64>,
    ) -> Self {
        let (mut slots, mut read, mut used, mut picked_len) = (0, 0, 0, 0);
        for &Pass { shape, groups, bundles, .. } in &passes {
            assert!((1..=MAX_TILES).contains(&shape.tiles) && shape.terms > 0);
            slots += groups * bundles * shape.tiles;
            read += groups * bundles * shape.terms * shape.sources_of_a_term();
            used += groups * shape.weights() * steps;
            picked_len = picked_len.max(shape.weights());
        }
        assert_eq!((slots, read, used), (places.len(), sources.len(), weights.len()));
        assert!(sources.iter().all(|&place| place as usize + lanes <= slots * lanes));
        Self { lanes, steps, places, passes, sources, weights, picked_len }
    }

    /// Of a step of all lanes, in the units of `sparse`. Its instructions bind, and two are one unit.
    pub(in crate::kernel::general) fn cost(&self) -> usize {
        const OF_A_PASS: usize = 64;
        const OF_A_SLOT_PAST_THE_CACHE: usize = 5;
        let of_a_weight = if self.steps == 2 { 2 } else { 3 * self.lanes };
        let of_pass = |&Pass { shape, groups, bundles, .. }: &Pass| {
            let of_a_source = if shape.picks_sources { 6 } else { 2 };
            let of_a_bundle = 2 + shape.terms * of_a_source + 2 * shape.weights();
            OF_A_PASS + groups * (shape.weights() * of_a_weight + bundles * of_a_bundle)
        };
        let slots = self.places.len();
        let fits = 2 * slots * self.lanes * size_of::<f64>() <= FIRST_LEVEL_BYTES;
        let misses = if fits { 0 } else { slots * OF_A_SLOT_PAST_THE_CACHE };
        (self.passes.iter().map(of_pass).sum::<usize>() + misses) / 2
    }

    pub(in crate::kernel::general) fn buffers(&self) -> Fallible<Buffers> {
        let halves = Doubles::zeros(2 * self.half_len())?;
        Ok(Buffers { halves, now: 0, picked: Doubles::zeros(self.picked_len * self.lanes)? })
    }

    /// An odd multiple of half a page. A load waits for a store at the same place in another page.
    fn half_len(&self) -> usize {
        const HALF_A_PAGE: usize = 2048 / size_of::<f64>();
        ((self.places.len() * self.lanes).div_ceil(HALF_A_PAGE) | 1) * HALF_A_PAGE
    }

    /// Takes each real amplitude of one lane.
    pub(in crate::kernel::general) fn write(
        &self,
        buffers: &mut Buffers,
        lane: usize,
        parts: impl Iterator<Item = f64>,
    ) {
        let now = &mut buffers.halves.as_mut()[buffers.now + lane..];
        self.places.iter().zip(parts).for_each(|(&place, part)| now[place as usize] = part);
    }

    pub(in crate::kernel::general) fn read<'a>(
        &'a self,
        buffers: &'a Buffers,
        lane: usize,
    ) -> impl Iterator<Item = f64> {
        let now = &buffers.halves.as_ref()[buffers.now + lane..];
        self.places.iter().map(|&place| now[place as usize])
    }

    /// Takes a step for each of `times`, which has the choice of lane i in byte i.
    #[inline(always)]
    pub(in crate::kernel::general) fn run<S: Simd>(
        &self,
        simd: S,
        buffers: &mut Buffers,
        times: &[u64],
    ) {
        let (mut now, mut next) = buffers.halves.as_mut().split_at_mut(self.half_len());
        if buffers.now > 0 {
            swap(&mut now, &mut next);
        }
        let picked = buffers.picked.as_mut();
        assert!(S::LANES == self.lanes && picked.len() >= self.picked_len * S::LANES);
        assert!(now.len().min(next.len()) >= self.places.len() * S::LANES);
        let all = times.iter().fold(0, |all, choices| all | choices);
        assert!(all.to_le_bytes().iter().all(|&choice| usize::from(choice) < self.steps));
        for choices in times {
            let mut cursor = Cursor {
                simd,
                choices,
                steps: self.steps,
                now: now.as_ptr(),
                target: next.as_mut_ptr(),
                sources: self.sources.as_ptr(),
                weights: self.weights.as_ptr(),
                picked: picked.as_mut_ptr(),
            };
            for pass in &self.passes {
                // SAFETY: `new` has checked the passes, and the buffers and choices are checked above.
                unsafe { cursor.run_pass(pass, pass.key) };
            }
            swap(&mut now, &mut next);
        }
        if times.len() % 2 == 1 {
            buffers.now = self.half_len() - buffers.now;
        }
    }
}

/// How far a step has come. Its methods need the pass that comes next, and that pass's shape.
struct Cursor<'a, S: Simd> {
    simd: S,
    choices: &'a u64,
    steps: usize,
    now: *const f64,
    target: *mut f64,
    sources: *const u16,
    weights: *const f64,
    picked: *mut f64,
}

impl<S: Simd> Cursor<'_, S> {
    #[inline(always)]
    unsafe fn run_pass(&mut self, pass: &Pass, key: u8) {
        macro_rules! loops {
            ($($tiles:literal: [$($terms:tt)*])*) => {
                match key {
                    $($(
                        key if key == const { loop_key($tiles, $terms, false) } => {
                            self.run_groups::<$tiles, $terms, false>(pass)
                        }
                        key if key == const { loop_key($tiles, $terms, true) } => {
                            self.run_groups::<$tiles, $terms, true>(pass)
                        }
                    )*)*
                    _ => unreachable!("no bundle has more tiles"),
                }
            };
        }
        // SAFETY: each arm hands on the shape that the key stands for.
        unsafe { loops!(1: [1 2 3 4 ANY] 2: [1 2 3 4 ANY] 3: [1 2 3 4 ANY] 4: [1 2 3 4 ANY]) }
    }

    #[inline(always)]
    unsafe fn run_groups<const TILES: usize, const TERMS: usize, const PICKS: bool>(
        &mut self,
        pass: &Pass,
    ) {
        let terms = if TERMS == ANY { pass.shape.terms } else { TERMS };
        let (simd, mask, picked, count) = (self.simd, self.mask(), self.picked, TILES * terms);
        // Runs so many bundles, two a turn if `$in_pairs`.
        macro_rules! run {
            ($bundles:expr, $in_pairs:expr, |$bundle:pat_param, $index:ident| $weight:expr, |$done:ident| $then:expr) => {{
                let mut left = $bundles;
                while $in_pairs && left >= 2 {
                    self.run_bundles::<TILES, 2, PICKS>(
                        mask,
                        terms,
                        #[inline(always)]
                        |$bundle, $index| $weight,
                    );
                    let $done = 2;
                    $then;
                    left -= 2;
                }
                while left > 0 {
                    self.run_bundles::<TILES, 1, PICKS>(
                        mask,
                        terms,
                        #[inline(always)]
                        |$bundle, $index| $weight,
                    );
                    let $done = 1;
                    $then;
                    left -= 1;
                }
            }};
        }
        // SAFETY: each group has `count` weights for each step, and `picked` has room for them.
        unsafe {
            // Weights that serve only once are picked as they are used.
            if pass.bundles == 1 && self.steps == 2 {
                let mut pairs = self.weights.cast::<[f64; 2]>();
                run!(
                    pass.groups,
                    TILES <= 2,
                    |bundle, index| simd.select_from(mask, &*pairs.add(bundle * count + index)),
                    |done| pairs = pairs.add(done * count)
                );
                self.weights = pairs.cast();
                return;
            }
            for _ in 0..pass.groups {
                if TERMS == ANY {
                    self.pick_weights(mask, count);
                    run!(
                        pass.bundles,
                        true,
                        |_, index| load::<S>(picked.add(index * S::LANES)),
                        |_done| ()
                    );
                } else {
                    let mut kept = [simd.splat(0.0); MAX_TILES * UNROLLED_TERMS];
                    for (index, weight) in kept[..count].iter_mut().enumerate() {
                        *weight = self.weight(mask, index);
                    }
                    run!(
                        pass.bundles,
                        count <= WEIGHTS_IN_REGISTERS,
                        |_, index| kept[index],
                        |_done| ()
                    );
                }
                self.weights = self.weights.add(self.steps * count);
            }
        }
    }

    /// The lanes that chose a 1, if there are two steps. Each pass makes its own, as one that all
    /// shared would be spilled, and loaded again in their loops.
    #[inline(always)]
    fn mask(&self) -> S::Mask {
        // SAFETY: it reads through a reference.
        self.simd.mask(&unsafe { std::ptr::read_volatile(self.choices) }.to_le_bytes())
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
        weight: impl Fn(usize, usize) -> S::Vector,
    ) {
        let simd = self.simd;
        let mut sums = [[simd.splat(0.0); BUNDLES]; TILES];
        // SAFETY: the caller has so many bundles left, with their sources and slots.
        unsafe {
            for bundle in 0..BUNDLES {
                let source = self.source::<PICKS>(mask, bundle * terms);
                for tile in 0..TILES {
                    sums[tile][bundle] = simd.mul(source, weight(bundle, tile));
                }
            }
            for term in 1..terms {
                let mut sources = [simd.splat(0.0); BUNDLES];
                for bundle in 0..BUNDLES {
                    sources[bundle] = self.source::<PICKS>(mask, bundle * terms + term);
                }
                add_products(
                    simd,
                    sums.as_flattened_mut(),
                    #[inline(always)]
                    |index| {
                        let (tile, bundle) = (index / BUNDLES, index % BUNDLES);
                        [sources[bundle], weight(bundle, term * TILES + tile)]
                    },
                );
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
