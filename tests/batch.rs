//! `hash_many` against one message at a time.

mod common;

use std::num::NonZeroUsize;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use qhfm::Params;

fn check_any_thread_count(cases: u32) {
    let message = prop_oneof![9 => vec(any::<u8>(), 0..40), 1 => vec(any::<u8>(), 0..9000)];
    let batches = (vec(message, 0..80), 1..20_usize, 0..6_usize);
    let outcome =
        TestRunner::new(common::seeded(cases)).run(&batches, |(messages, half, threads)| {
            let params = Params::builder().nodes(2 * half + 1).bits_per_node(13).build().unwrap();
            let expected: Vec<_> =
                messages.iter().map(|message| qhfm::digest(message, params).unwrap()).collect();
            prop_assert_eq!(
                qhfm::hash_many(&messages, params, NonZeroUsize::new(threads)),
                Ok(expected)
            );
            Ok(())
        });
    outcome.unwrap();
}

#[test]
fn any_thread_count_gives_the_digests_in_order() {
    check_any_thread_count(3);
}

#[test]
fn lengthy_batches_on_any_thread_count() {
    check_any_thread_count(40);
}

fn check_at_once(batches: usize, messages: usize) {
    use rayon::prelude::*;
    let messages = vec![common::pattern(2000); messages];
    let expected = vec![qhfm::digest(&messages[0], Params::default()).unwrap(); messages.len()];
    (0..batches).into_par_iter().for_each(|_| {
        assert_eq!(qhfm::hash_many(&messages, Params::default(), None).unwrap(), expected);
    });
}

#[test]
fn batches_may_run_at_once_and_inside_rayon() {
    check_at_once(4, 4);
}

#[test]
fn lengthy_batches_at_once() {
    check_at_once(16, 20);
}

#[test]
#[cfg_attr(target_pointer_width = "64", ignore = "needs a 32-bit usize")]
fn digests_that_pass_the_address_space_are_refused() {
    let widest = "qhfm:nodes=65535,bits_per_node=32,digits=10".parse().unwrap();
    // The second count makes the total wrap round to a small number.
    for count in [8193, 16_385] {
        let outcome = qhfm::hash_many(&vec![""; count], widest, None);
        assert!(matches!(outcome, Err(qhfm::Error::BatchTooLarge { .. })));
    }
}
