//! The known answers and the bit-for-bit properties, once for each back end.
//!
//! `-- --skip large` leaves out the messages of 1 MiB and more. Under qemu, `--skip lengthy` also
//! leaves out what takes only more of the same steps, here and in the other test programs.

mod common;

use common::{
    Check, bits_of, from_hex_float, literal_walk, params_of, pattern, raw, saved_amplitudes,
    spec_vectors,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use qhfm::{Angles, Backend, Hasher, Params};
use serde_json::Value;

fn main() {
    let checks: [(&str, Check); 10] = [
        ("spec_vectors", |backend| assert_eq!(check_spec_vectors(backend, ""), 164)),
        ("lengthy_spec_vectors", |backend| assert_eq!(check_spec_vectors(backend, "lengthy"), 6)),
        ("large_spec_vectors", |backend| assert_eq!(check_spec_vectors(backend, "large"), 14)),
        ("full_state", full_state),
        ("authors_vectors", authors_vectors),
        ("every_small_ring", every_small_ring),
        ("any_cutting_of_any_message", any_cutting_of_any_message),
        ("subnormal_amplitudes", subnormal_amplitudes),
        ("lengthy_subnormal_amplitudes", lengthy_subnormal_amplitudes),
        ("saved_states", saved_states),
    ];
    common::run_on_each_backend(&checks);
}

/// Gives the number of cases checked.
fn check_spec_vectors(backend: Backend, size: &str) -> usize {
    let vectors = spec_vectors();
    let is_chosen = |case: &&Value| match case["pattern"].as_u64().unwrap_or(0) {
        0x10_0000.. => size == "large",
        0x1_0000.. if case["instance"] != "qhfm-120" => size == "lengthy",
        _ => size.is_empty(),
    };
    let cases: Vec<&Value> =
        vectors["cases"].as_array().unwrap().iter().filter(is_chosen).collect();
    for case in &cases {
        let mut hasher = Hasher::with_backend(params_of(case), backend);
        if let Some(text) = case["text"].as_str() {
            hasher.update(text);
        } else if let Some(bits) = case["bits"].as_str() {
            hasher.update_bits(&parse_bits(bits));
        } else {
            hasher.update(pattern(case["pattern"].as_u64().unwrap() as usize));
        }
        assert_eq!(hasher.hexdigest(), case["digest"], "{case}");
    }
    cases.len()
}

fn full_state(backend: Backend) {
    let case = &spec_vectors()["state"];
    let mut hasher = Hasher::with_backend(params_of(case), backend);
    hasher.update(pattern(case["pattern"].as_u64().unwrap() as usize));
    let expected: Vec<[String; 8]> = serde_json::from_value(case["amplitudes"].clone()).unwrap();
    let expected: Vec<_> =
        expected.iter().map(|site| site.each_ref().map(|text| from_hex_float(text))).collect();
    assert_eq!(saved_amplitudes(&hasher.export_state()), raw(&expected));
}

fn authors_vectors(backend: Backend) {
    let vectors: Value = serde_json::from_str(include_str!("vectors/authors.json")).unwrap();
    let cases = vectors["cases"].as_array().unwrap();
    assert_eq!(cases.len(), 42);
    for case in cases {
        let codes = case["text"].as_str().unwrap().chars().map(u32::from);
        let bits: Vec<bool> = codes.flat_map(|code| parse_bits(&format!("{code:b}"))).collect();
        let mut hasher = Hasher::with_backend(params_of(case), backend);
        assert_eq!(hasher.update_bits(&bits).hexdigest(), case["digest"], "{case}");
    }
}

/// Covers each count of long lanes with each kernel. With a tiny α, the paper's coins start on the
/// general kernel and go on with the fast one.
fn every_small_ring(backend: Backend) {
    let bits = bits_of(&pattern(250)[99..]);
    let paper = Angles::default();
    let lopsided = Angles::new(paper.theta0(), paper.theta1(), 1e-40).unwrap();
    // The last four lie on both sides of the largest ring that AVX2 shuttles.
    for nodes in (3..=83).step_by(2).chain([221, 223, 225, 227]) {
        for angles in [paper, lopsided, Angles::new(0.3, 1.2, 0.9).unwrap()] {
            assert_matches_literal(backend, nodes, angles, &[&bits[..3], &bits[3..]]);
        }
    }
}

fn any_cutting_of_any_message(backend: Backend) {
    let nodes = (1..70_usize).prop_map(|half| 2 * half + 1);
    let custom =
        prop::array::uniform3(0.01..1.57).prop_map(|[a, b, c]| Angles::new(a, b, c).unwrap());
    let angles = prop_oneof![Just(Angles::default()), custom];
    let pieces = vec(prop_oneof![vec(any::<bool>(), 0..20), vec(any::<bool>(), 0..900)], 0..5);
    let outcome = TestRunner::new(common::seeded(100)).run(
        &(nodes, angles, pieces),
        |(nodes, angles, pieces)| {
            let pieces: Vec<&[bool]> = pieces.iter().map(Vec::as_slice).collect();
            assert_matches_literal(backend, nodes, angles, &pieces);
            Ok(())
        },
    );
    outcome.unwrap();
}

/// The doubled coin would round these differently, and the lifted coins must not.
fn subnormal_amplitudes(backend: Backend) {
    let mixed = bits_of(&pattern(225)[100..]);
    assert_underflows_alike(backend, 3401, Angles::default(), &[true; 1700]);
    assert_underflows_alike(backend, 2001, Angles::new(1.5, 1.56, 0.9).unwrap(), &mixed);
    assert_underflows_alike(backend, 33, Angles::new(1e-160, 3e-310, 0.9).unwrap(), &mixed);
}

fn lengthy_subnormal_amplitudes(backend: Backend) {
    assert_underflows_alike(backend, 4201, Angles::default(), &bits_of(&pattern(360)[100..]));
}

fn assert_underflows_alike(backend: Backend, nodes: usize, angles: Angles, bits: &[bool]) {
    let expected = assert_matches_literal(backend, nodes, angles, &[bits]);
    assert!(expected.as_flattened().iter().any(|amplitude| amplitude.is_subnormal()), "{nodes}");
}

/// Every platform writes these very bytes and reads them, so each opens what any other saved.
fn saved_states(backend: Backend) {
    let mut hasher = Hasher::with_backend(Params::QHFM_264, backend);
    hasher.update("The first half, ").update_bits(&[false, true, true]);
    assert_eq!(hasher.export_state(), include_bytes!("fixtures/v1-qhfm-264.state"));
    let cases: Vec<Value> = serde_json::from_str(include_str!("fixtures/v1-states.json")).unwrap();
    assert_eq!(cases.len(), 4);
    for case in cases {
        let saved = hex::decode(case["state"].as_str().unwrap()).unwrap();
        let mut hasher = Hasher::with_backend(params_of(&case), backend);
        assert_eq!(hasher.update(pattern(40)).export_state(), saved);
        let mut resumed = Hasher::from_state(saved).unwrap();
        assert_eq!(resumed.update(&pattern(100)[40..]).hexdigest(), case["digest_at_100"]);
    }
}

fn assert_matches_literal(
    backend: Backend,
    nodes: usize,
    angles: Angles,
    pieces: &[&[bool]],
) -> Vec<[f64; 8]> {
    let params = Params::builder().nodes(nodes).angles(angles).build().unwrap();
    let mut hasher = Hasher::with_backend(params, backend);
    for piece in pieces {
        hasher.update_bits(piece);
    }
    let expected = literal_walk(nodes, angles, &pieces.concat());
    assert!(saved_amplitudes(&hasher.export_state()) == raw(&expected), "{params}");
    expected
}

fn parse_bits(text: &str) -> Vec<bool> {
    text.chars().map(|digit| digit == '1').collect()
}
