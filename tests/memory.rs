//! A function that returns a `Result` gives an error where the system refuses it memory.
//!
//! The allocator here refuses each large allocation in turn. One that can't fail aborts the test.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::fmt::Debug;

use qhfm::{Angles, Error, Hasher, Matrix, Memory, Params, Scheme, Steps, Walk};

/// More than any allocation of a fixed size, and less than any that `SIZE` decides.
const LARGE: usize = 1000;
const SIZE: usize = 1202;

thread_local! {
    /// The large allocations that this thread is still granted.
    static GRANTS: Cell<usize> = const { Cell::new(usize::MAX) };
}

struct Rationed;

#[global_allocator]
static ALLOCATOR: Rationed = Rationed;

// SAFETY: all its memory is the system allocator's.
unsafe impl GlobalAlloc for Rationed {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() >= LARGE {
            let Some(left) = GRANTS.get().checked_sub(1) else { return std::ptr::null_mut() };
            GRANTS.set(left);
        }
        // SAFETY: the caller's promises hold for it too.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: it came from there.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// Runs `work` with one more grant each time, until it succeeds. Only `work` is rationed.
fn once_it_fits<I, O>(mut input: impl FnMut() -> I, work: impl Fn(I) -> Result<O, Error>) -> O {
    for grants in 0.. {
        let input = input();
        GRANTS.set(grants);
        let outcome = work(input);
        GRANTS.set(usize::MAX);
        match outcome {
            Ok(output) => {
                assert!(grants > 0, "nothing was refused");
                return output;
            }
            Err(error) => assert!(matches!(error, Error::OutOfMemory { .. }), "{error}"),
        }
    }
    unreachable!()
}

fn check<O: PartialEq + Debug>(work: impl Fn() -> Result<O, Error>) {
    assert_eq!(once_it_fits(|| (), |()| work()), work().unwrap());
}

fn wide() -> Params {
    Params::builder().nodes(SIZE + 1).build().unwrap()
}

/// A coin and a move on a ring, which a batch takes in lanes.
fn ring(bit: usize, size: usize) -> Result<Matrix, Error> {
    let (cos, sin) = [(0.6, 0.8), (0.28, 0.96)][bit];
    let entries = (0..size).flat_map(|row| {
        let from = ((row + [2, size - 2][row % 2]) % size) & !1;
        let [a, b] = [[cos, sin], [sin, -cos]][row % 2];
        [(row, from, a), (row, from + 1, b)]
    });
    Matrix::from_entries(size, entries)
}

/// A reflection, with no zero.
fn full(bit: usize) -> Matrix {
    let weight = |row, column| f64::from(u8::from(row == column)) - 1.0 / 32.0;
    let entry = |at: usize| (at / 64, at % 64, weight(at / 64, (at + bit) % 64));
    Matrix::from_entries(64, (0..64 * 64).map(entry)).unwrap()
}

fn schemes() -> [Scheme; 2] {
    let sparse = [0, 1].map(|bit| ring(bit, SIZE).unwrap());
    [(sparse, SIZE), ([0, 1].map(full), 64)].map(|(steps, size)| {
        let start = (0..size).map(|index| f64::from(u8::from(index == 0)));
        let builder = || Scheme::builder(steps.clone(), start.clone(), size / 2).bits_per_node(16);
        let scheme = once_it_fits(builder, |builder| builder.build());
        assert_eq!(scheme.digest("abc"), builder().build().unwrap().digest("abc"));
        scheme
    })
}

#[test]
fn hashers_and_their_states() {
    check(|| qhfm::digest("abc", wide()));
    check(|| qhfm::hexdigest("abc", wide()));
    let state = Hasher::new(wide()).unwrap().update("abc").export_state();
    assert_eq!(once_it_fits(|| &state, Hasher::from_state).export_state(), state);
}

#[test]
fn a_walk_on_the_line_that_is_refused_room_stays_as_it_was() {
    let line = || Walk::on_line(Angles::default()).unwrap();
    let (mut walk, mut unhindered) = (line(), line());
    walk.run(Memory::TwoStep, 3).unwrap();
    let walk = std::cell::RefCell::new(walk);
    once_it_fits(|| (), |()| walk.borrow_mut().run(Memory::TwoStep, 300));
    unhindered.run(Memory::TwoStep, 303).unwrap();
    assert_eq!(walk.borrow().amplitudes(), unhindered.amplitudes());
}

#[test]
fn lengthy_matrices_steps_and_schemes() {
    once_it_fits(|| (), |()| ring(0, SIZE));
    let steps = once_it_fits(|| [0, 1].map(|bit| ring(bit, SIZE).unwrap()), Steps::new);
    check(|| steps.apply(&[0, 1], &[0.5; SIZE]));
    let _schemes = schemes();
    #[cfg(feature = "rayon")]
    {
        let (messages, one) = (["a", "", "bc"].repeat(20), std::num::NonZeroUsize::new(1));
        check(|| qhfm::hash_many(&messages, wide(), one));
        // A full group's lists have a fixed size, but would count as large.
        _schemes.iter().for_each(|scheme| check(|| scheme.hash_many(&messages[..9], one)));
    }
}
