//! One step for all lanes, as a list of loops whose indices are checked once, when it is made.

use std::mem::swap;

use super::loops::{Cursor, MAX_TILES, Pass};
use crate::kernel::backends::Simd;
use crate::kernel::general::doubles::{Doubles, FIRST_LEVEL_BYTES};
use crate::memory::Fallible;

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

    /// Of a step of all lanes, in the units of `sparse`. Instructions bind: two are a unit.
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
        // No choice is above this, and it is a step's number too, as they are a power of two.
        let all = times.iter().fold(0, |all, choices| all | choices);
        assert!(all.to_le_bytes().iter().all(|&choice| usize::from(choice) < self.steps));
        for &choices in times {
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
                // SAFETY: `new` has checked the passes, and the rest is checked above.
                unsafe { cursor.run_pass(pass) };
            }
            swap(&mut now, &mut next);
        }
        if times.len() % 2 == 1 {
            buffers.now = self.half_len() - buffers.now;
        }
    }
}
