//! Steps on a ring that fits the first-level cache twice over, two for each trip through memory.
//!
//! Two steps need no exchange between columns, so one column and its products are all that is in
//! registers. A trip writes to a second buffer, and the next one back. The layout turns by one
//! site with each, as in `small_ring`, so that only four rows cross the end of a lane.
//!
//! Each value of a byte has a function of four direct calls. That leaves one mispredicted jump for
//! eight steps.

use super::coins::{Coins, moves, route};
use super::site::{Column, ROWS};
use crate::kernel::backends::Simd;

/// The first two columns and the last two are treated apart.
const MIN_COLUMNS: usize = 4;

struct Shuttle<'a, S: Simd, C> {
    simd: S,
    coins: C,
    on: S::Seam,
    back: S::Seam,
    home: &'a mut [Column<S>],
    away: &'a mut [Column<S>],
}

pub(super) fn takes<S: Simd>(_: S, columns: usize) -> bool {
    (MIN_COLUMNS..=S::SHUTTLE_COLUMNS).contains(&columns)
}

/// `buffers` is the ring's columns, and then as many again. Gives the turn.
pub(super) fn walk<S: Simd, C: Coins<S>>(
    simd: S,
    coins: C,
    long_lanes: usize,
    buffers: &mut [Column<S>],
    bytes: &[u8],
) -> usize {
    macro_rules! for_each_nibble {
        ($make:ident $(, $high:literal)?) => {
            [
                $make!($($high,)? 0), $make!($($high,)? 1), $make!($($high,)? 2),
                $make!($($high,)? 3), $make!($($high,)? 4), $make!($($high,)? 5),
                $make!($($high,)? 6), $make!($($high,)? 7), $make!($($high,)? 8),
                $make!($($high,)? 9), $make!($($high,)? 10), $make!($($high,)? 11),
                $make!($($high,)? 12), $make!($($high,)? 13), $make!($($high,)? 14),
                $make!($($high,)? 15),
            ]
        };
    }
    macro_rules! by_byte {
        ($high:literal) => {
            for_each_nibble!(by_byte, $high)
        };
        ($high:literal, $low:literal) => {
            eight_steps::<S, C, { $high << 4 | $low }> as fn(&mut Shuttle<S, C>)
        };
    }
    let functions = const { &for_each_nibble!(by_byte) }.as_flattened();

    let (home, away) = buffers.split_at_mut(buffers.len() / 2);
    let (on, back) = (simd.seam(long_lanes), simd.seam_back(long_lanes));
    let mut shuttle = Shuttle { simd, coins, on, back, home, away };
    for &byte in bytes {
        functions[usize::from(byte)](&mut shuttle);
    }
    4 * bytes.len()
}

fn eight_steps<S: Simd, C: Coins<S>, const BYTE: u8>(shuttle: &mut Shuttle<S, C>) {
    for (shift, is_outward) in [(6, true), (4, false), (2, true), (0, false)] {
        match BYTE >> shift & 3 {
            0 => shuttle.trip::<0, 0>(is_outward),
            1 => shuttle.trip::<0, 1>(is_outward),
            2 => shuttle.trip::<1, 0>(is_outward),
            _ => shuttle.trip::<1, 1>(is_outward),
        }
    }
}

impl<S: Simd, C: Coins<S>> Shuttle<'_, S, C> {
    #[inline(always)]
    fn trip<const FIRST: usize, const SECOND: usize>(&mut self, is_outward: bool) {
        // Two words, so that the closure goes in registers.
        self.simd.enable(
            #[inline(always)]
            move || {
                let Self { simd, coins, on, back, home, away } = self;
                let (from, to) = if is_outward { (home, away) } else { (away, home) };
                two_steps(*simd, *coins, [FIRST, SECOND], [on, back], from, to);
            },
        );
    }
}

#[inline(always)]
fn two_steps<S: Simd>(
    simd: S,
    coins: impl Coins<S>,
    bits: [usize; 2],
    [on, back]: [&S::Seam; 2],
    from: &[Column<S>],
    to: &mut [Column<S>],
) {
    // This lets the compiler drop every other check.
    assert!(from.len() >= MIN_COLUMNS && from.len() == to.len());
    let last = from.len() - 1;
    // The ends come last, as the trip before wrote them last.
    for index in 2..last - 1 {
        carry(simd, coins, bits, &from[index], &mut to[index - 1..=index + 1], 0);
    }
    let second = carry(simd, coins, bits, &from[1], &mut to[..3], 0);
    let first = carry(simd, coins, bits, &from[0], &mut to[..2], 1);
    for row in 0..ROWS {
        if moves(bits[1], row) == 0 {
            to[last][row] = simd.wrap_back(*back, first[row], second[row]);
        }
    }
    let before_end = carry(simd, coins, bits, &from[last - 1], &mut to[last - 2..], 0);
    let end = carry(simd, coins, bits, &from[last], &mut to[last - 1..], 0);
    for row in 0..ROWS {
        if moves(bits[1], row) == 2 {
            to[0][row] = simd.wrap(*on, end[row], before_end[row]);
        }
    }
}

/// Takes a column through both steps, and stores each row that stays in its lane. `targets[0]`
/// gets the rows that move by `least` sites. Gives all the rows.
#[inline(always)]
fn carry<S: Simd>(
    simd: S,
    coins: impl Coins<S>,
    [first, second]: [usize; 2],
    column: &Column<S>,
    targets: &mut [Column<S>],
    least: usize,
) -> Column<S> {
    let rows = route(first, coins.toss_column(simd, first, *column));
    let rows = route(second, coins.toss_column(simd, second, rows));
    for row in 0..ROWS {
        if let Some(target) = targets.get_mut(moves(second, row).wrapping_sub(least)) {
            target[row] = rows[row];
        }
    }
    rows
}
