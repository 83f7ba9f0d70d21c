//! RustCrypto's traits give the vectors' digests.

mod common;

use digest::common::AlgorithmName;
use digest::common::hazmat::SerializableState;
use digest::{Digest, FixedOutputReset};
use hmac::{KeyInit, Mac, SimpleHmac};
use qhfm::{Hasher, Params, Qhfm136, Qhfm221, Qhfm264, Qhfmx256};

fn check<D: Digest + FixedOutputReset + SerializableState + AlgorithmName>(instance: &str) {
    let vectors = common::spec_vectors();
    let mut cases = vectors["cases"].as_array().unwrap().iter();
    let case = cases.find(|case| case["instance"] == instance && case["pattern"] == 3).unwrap();
    assert_eq!(hex::encode(D::digest([0, 1, 2])), case["digest"]);

    let mut hasher = D::new_with_prefix("forgotten");
    Digest::reset(&mut hasher);
    for _ in 0..2 {
        Digest::update(&mut hasher, [0, 1, 2]);
        assert_eq!(hex::encode(hasher.finalize_reset()), case["digest"]);
    }

    let saved = D::new_with_prefix([0, 1]).serialize();
    let exported = Hasher::new(instance.parse().unwrap()).unwrap().update([0, 1]).export_state();
    assert!(saved.starts_with(&exported));
    let resumed = D::deserialize(&saved).unwrap();
    assert_eq!(hex::encode(resumed.chain_update([2]).finalize()), case["digest"]);
    assert_eq!(Hasher::from_state(&saved).unwrap().update([2]).hexdigest(), case["digest"]);
    for index in 0..saved.len() {
        let mut damaged = saved.clone();
        damaged[index] ^= 1;
        assert!(D::deserialize(&damaged).is_err(), "{instance}: byte {index}");
    }

    assert_eq!(Name::<D>(None).to_string(), instance.replace("qhfm", "Qhfm").replace('-', ""));
}

struct Name<D>(Option<D>);

impl<D: AlgorithmName> std::fmt::Display for Name<D> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        D::write_alg_name(f)
    }
}

#[test]
fn another_instances_state_of_the_same_size_is_refused() {
    assert!(Qhfm264::deserialize(&Qhfmx256::new().serialize()).is_err());
    assert!(Qhfm136::deserialize(&Qhfm221::new().serialize()).is_err());
}

#[test]
fn a_released_padded_state_carries_on() {
    let saved = include_bytes!("fixtures/v1-qhfm-120-padded.state");
    let expected = qhfm::digest("The first half, and the rest", Params::QHFM_120).unwrap();
    assert_eq!(qhfm::Qhfm120::new_with_prefix("The first half, ").serialize()[..], saved[..]);
    let resumed = qhfm::Qhfm120::deserialize(saved.into()).unwrap();
    assert_eq!(resumed.chain_update("and the rest").finalize()[..], expected);
    assert_eq!(Hasher::from_state(saved).unwrap().update("and the rest").digest(), expected);
}

#[test]
fn hmac_follows_rfc_2104_with_blocks_of_64_bytes() {
    let hash = |pad: u8, rest: &[u8]| {
        let key = b"key".iter().chain(&[0; 61]).map(|byte| byte ^ pad);
        qhfm::digest([&key.collect::<Vec<u8>>(), rest].concat(), Params::QHFM_264).unwrap()
    };
    let mac = SimpleHmac::<Qhfm264>::new_from_slice(b"key").unwrap().chain_update("abc");
    assert_eq!(mac.finalize().into_bytes()[..], hash(0x5c, &hash(0x36, b"abc")));
}

#[test]
fn every_named_instance() {
    check::<qhfm::Qhfm296>("qhfm-296");
    check::<qhfm::Qhfm264>("qhfm-264");
    check::<qhfm::Qhfm221>("qhfm-221");
    check::<qhfm::Qhfm200>("qhfm-200");
    check::<qhfm::Qhfm195>("qhfm-195");
    check::<qhfm::Qhfm136>("qhfm-136");
    check::<qhfm::Qhfm120>("qhfm-120");
    check::<qhfm::Qhfmx256>("qhfmx-256");
}
