//! Saved states: what opens, and what is refused with which cause.

mod common;

use proptest::collection::vec;
use proptest::prelude::*;
use qhfm::{Error, Hasher, Params, StateError};

const FIXTURE: &[u8] = include_bytes!("fixtures/v1-qhfm-264.state");
const STEPS_AT: usize = 44;
const AMPLITUDES_AT: usize = 64;

fn refusal(state: &[u8]) -> StateError {
    match Hasher::from_state(state) {
        Err(Error::InvalidState(cause)) => cause,
        other => panic!("not refused: {other:?}"),
    }
}

/// The fixture with bytes replaced and both checksums made right.
fn forged(offset: usize, bytes: &[u8]) -> Vec<u8> {
    let mut state = FIXTURE.to_vec();
    state[offset..][..bytes.len()].copy_from_slice(bytes);
    for (start, end) in [(0, 60), (AMPLITUDES_AT, state.len() - 4)] {
        let checksum = crc32fast::hash(&state[start..end]).to_le_bytes();
        state[end..][..4].copy_from_slice(&checksum);
    }
    state
}

#[test]
fn the_version_1_fixture_carries_on() {
    let mut hasher = Hasher::from_state(FIXTURE).unwrap();
    hasher.update_bits(&common::bits_of(b"and the second.")[3..]);
    let whole = qhfm::digest("The first half, and the second.", Params::QHFM_264);
    assert_eq!(hasher.digest(), whole.unwrap());
}

#[test]
fn every_truncation_and_every_flipped_bit_is_refused() {
    for len in 0..FIXTURE.len() {
        assert!(matches!(refusal(&FIXTURE[..len]), StateError::Truncated { .. }), "{len}");
    }
    for bit in 8 * 6..8 * FIXTURE.len() {
        let mut state = FIXTURE.to_vec();
        state[bit / 8] ^= 1 << (bit % 8);
        assert_eq!(refusal(&state), StateError::Damaged, "{bit}");
    }
    assert_eq!(refusal(&[FIXTURE, b"\r\n"].concat()), StateError::TrailingBytes(2));
    assert_eq!(refusal(&[FIXTURE, &[0; 11]].concat()), StateError::TrailingBytes(11));
    assert_eq!(refusal(b"GIF89a"), StateError::NotAState);
    assert_eq!(refusal(b"QHFM\x02\x00"), StateError::NewerVersion(2));
    assert!(matches!(refusal(&forged(8, &65_535_u32.to_le_bytes())), StateError::Truncated { .. }));
}

#[test]
fn impossible_states_are_refused_with_the_reason() {
    let cases: [(usize, &[u8], &str); 11] = [
        (4, &[0], "version 0"),
        (6, &[2], "variant"),
        (6, &[1], "256 steps"),
        (7, &[2], "rounding"),
        (8, &u32::MAX.to_le_bytes(), "nodes"),
        (20, &f64::NAN.to_le_bytes(), "theta0"),
        (STEPS_AT, &u128::MAX.to_le_bytes(), "2^127"),
        (STEPS_AT, &3_u128.to_le_bytes(), "after 3 steps"),
        (AMPLITUDES_AT, &f64::INFINITY.to_le_bytes(), "not finite"),
        (AMPLITUDES_AT, &1e200_f64.to_le_bytes(), "add up"),
        (AMPLITUDES_AT, &[0; 33 * 64], "add up"),
    ];
    for (offset, bytes, reason) in cases {
        let cause = refusal(&forged(offset, bytes));
        assert!(matches!(&cause, StateError::Impossible(text) if text.contains(reason)), "{cause}");
    }
}

#[test]
fn the_step_count_passes_2_to_the_32_and_64() {
    for steps in [u128::from(u32::MAX), u128::from(u64::MAX)] {
        let mut hasher = Hasher::from_state(forged(STEPS_AT, &steps.to_le_bytes())).unwrap();
        let mut young = Hasher::from_state(FIXTURE).unwrap();
        assert_eq!(hasher.digest(), young.digest());
        assert_eq!(hasher.update("more").digest(), young.update("more").digest());
        assert_eq!(hasher.export_state()[STEPS_AT..][..16], (steps + 32).to_le_bytes());
    }
}

proptest! {
    #![proptest_config(common::seeded(300))]

    #[test]
    fn a_message_may_stop_at_any_bit(
        instance in 0..Params::INSTANCES.len() + 1,
        before in vec(any::<bool>(), 0..200),
        after in vec(any::<u8>(), 0..20),
    ) {
        let custom = "qhfm:nodes=5,bits_per_node=3,digits=2,theta0=0.1,alpha=1.5,rounding=nearest";
        let params = Params::INSTANCES.get(instance).copied().unwrap_or(custom.parse().unwrap());
        let mut hasher = Hasher::new(params).unwrap();
        let mut resumed = Hasher::from_state(hasher.update_bits(&before).export_state()).unwrap();
        prop_assert_eq!(resumed.params(), params);
        prop_assert_eq!(resumed.update(&after).export_state(), hasher.update(&after).export_state());
    }

    #[test]
    fn a_forged_state_is_refused_or_works(offset in 0..120_usize, bytes in vec(any::<u8>(), 1..9)) {
        if let Ok(mut hasher) = Hasher::from_state(forged(offset, &bytes)) {
            prop_assert!(hasher.update("more").probabilities().iter().all(|value| value.is_finite()));
        }
    }
}
