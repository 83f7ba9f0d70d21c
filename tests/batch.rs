//! `hash_many` against one message at a time.

mod common;

use std::num::NonZeroUsize;

use proptest::collection::vec;
use proptest::prelude::*;
use qhfm::Params;

proptest! {
    #![proptest_config(common::seeded(40))]

    #[test]
    fn any_thread_count_gives_the_digests_in_order(
        messages in vec(prop_oneof![9 => vec(any::<u8>(), 0..40), 1 => vec(any::<u8>(), 0..9000)], 0..80),
        half in 1..20_usize,
        threads in 0..6_usize,
    ) {
        let params = Params::builder().nodes(2 * half + 1).bits_per_node(13).build().unwrap();
        let expected: Vec<_> = messages.iter().map(|message| qhfm::digest(message, params).unwrap()).collect();
        prop_assert_eq!(qhfm::hash_many(&messages, params, NonZeroUsize::new(threads)).unwrap(), expected);
    }
}

#[test]
fn batches_may_run_at_once_and_inside_rayon() {
    use rayon::prelude::*;
    let messages = vec![common::pattern(2000); 20];
    let expected = vec![qhfm::digest(&messages[0], Params::default()).unwrap(); 20];
    (0..16).into_par_iter().for_each(|_| {
        assert_eq!(qhfm::hash_many(&messages, Params::default(), None).unwrap(), expected);
    });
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
