//! Cosines and sines are correctly rounded, and angles are read as the specification says.

mod common;

use std::f64::consts::{FRAC_PI_2, PI};

use common::{crates_cos_sin, from_hex_float};
use qhfm::{Angles, Hasher, Params};
use serde_json::Value;

#[test]
fn hard_angles() {
    let vectors: Value = serde_json::from_str(include_str!("vectors/hard-angles.json")).unwrap();
    let cases = vectors["cases"].as_array().unwrap();
    assert_eq!(cases.len(), 277);
    for case in cases {
        let [angle, cos, sin] =
            ["angle", "cos", "sin"].map(|key| from_hex_float(case[key].as_str().unwrap()));
        assert_eq!(crates_cos_sin(angle), (cos, sin), "{case}");
    }
}

#[test]
fn the_ends_of_the_range() {
    for tiny in [5e-324, 3e-310, f64::MIN_POSITIVE.next_down(), f64::MIN_POSITIVE, 1e-300, 0.5e-9] {
        assert_eq!(crates_cos_sin(tiny), (1.0, tiny));
    }
    assert_eq!(crates_cos_sin(FRAC_PI_2.next_down()), (2.83276944882399e-16, 1.0));
}

#[test]
fn a_hard_angle_gets_its_digest_and_its_old_state_opens() {
    let params = "qhfm:nodes=5,digits=15,theta0=0.4483795960912".parse().unwrap();
    assert_eq!(qhfm::hexdigest("abc", params).unwrap(), "6204b4c221");
    let saved = include_bytes!("fixtures/v1-misrounded-angle.state");
    let hasher = Hasher::from_state(saved).unwrap();
    assert_eq!((hasher.params(), hasher.hexdigest()), (params, "0b40c5e707".into()));
    assert_eq!(hasher.export_state(), saved);
}

#[test]
fn multiples_of_pi() {
    let read = |text| format!("qhfm:alpha={text}").parse().map(|set: Params| set.angles().alpha());
    assert_eq!(read("pi/5"), Ok(PI / 5.0));
    assert_eq!(read("2*PI/5"), Ok(2.0 * PI / 5.0));
    assert_eq!(read("3pi/7"), Ok(3.0 * PI / 7.0));
    assert_eq!(read("0.1*pi"), Ok(0.1 * PI));
    for wrong in ["pi5", "*pi/5", "pi/", "2**pi/9", "pi/5/2", ""] {
        assert!(read(wrong).unwrap_err().to_string().contains("2*pi/5"), "{wrong}");
    }
}

#[test]
fn only_a_walk_takes_the_ends() {
    for end in [0.0, -0.0, FRAC_PI_2] {
        let angles = Angles::for_walk(1.0, end, 1.0).unwrap();
        let refusal = Params::builder().angles(angles).build().unwrap_err();
        assert!(refusal.to_string().starts_with("theta1 must be strictly between"));
    }
    for outside in [-5e-324, FRAC_PI_2.next_up(), f64::NAN] {
        assert!(Angles::for_walk(1.0, 1.0, outside).is_err());
    }
}
