//! RustCrypto's traits give the vectors' digests.

mod common;

use digest::{Digest, FixedOutputReset};

fn check<D: Digest + FixedOutputReset>(instance: &str) {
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
