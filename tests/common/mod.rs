//! Helpers that several test programs share. None uses all of them.
#![allow(dead_code)]

pub(crate) mod matrices;

use libtest_mimic::{Arguments, Trial};
use proptest::test_runner::{Config, RngSeed};
use qhfm::{Angles, Backend, Params, Walk};
use serde_json::Value;

pub(crate) type Check = fn(Backend);

/// A back end that this CPU lacks is reported as skipped, and an emulated one as such.
pub(crate) fn run_on_each_backend(checks: &[(&str, Check)]) {
    let mut trials = Vec::new();
    for name in ["avx512", "avx2", "neon", "portable"] {
        let note = if cfg!(qhfm_emulate_avx512) && name == "avx512" { "_emulated" } else { "" };
        for &(title, check) in checks {
            let title = format!("{name}{note}::{title}");
            trials.push(match name.parse::<Backend>() {
                Ok(backend) => Trial::test(title, move || {
                    check(backend);
                    Ok(())
                }),
                Err(error) => {
                    Trial::test(title + " (skipped: not on this CPU)", || Err(error.into()))
                        .with_ignored_flag(true)
                }
            });
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(264), failure_persistence: None, ..Config::default() }
}

pub(crate) fn spec_vectors() -> Value {
    serde_json::from_str(include_str!("../vectors/spec.json")).unwrap()
}

pub(crate) fn params_of(case: &Value) -> Params {
    if let Some(name) = case["instance"].as_str() {
        return name.parse().unwrap();
    }
    let settings = case["params"].as_object().unwrap().iter();
    let settings: Vec<String> =
        settings.map(|(key, value)| format!("{key}={value}").replace('"', "")).collect();
    format!("qhfm:{}", settings.join(",")).parse().unwrap()
}

pub(crate) fn pattern(len: usize) -> Vec<u8> {
    (0..len).map(|index| (index % 251) as u8).collect()
}

pub(crate) fn bits_of(bytes: &[u8]) -> Vec<bool> {
    bytes.iter().flat_map(|byte| (0..8).rev().map(move |shift| byte >> shift & 1 == 1)).collect()
}

/// For comparisons that tell 0.0 from -0.0.
pub(crate) fn raw(amplitudes: &[[f64; 8]]) -> Vec<u64> {
    amplitudes.as_flattened().iter().map(|amplitude| amplitude.to_bits()).collect()
}

/// The amplitudes in a saved state, as `raw` gives them.
pub(crate) fn saved_amplitudes(state: &[u8]) -> Vec<u64> {
    state[64..].as_chunks().0.iter().map(|bytes| u64::from_le_bytes(*bytes)).collect()
}

/// The walk on a ring, just as docs/spec.md writes it.
pub(crate) fn literal_walk(nodes: usize, angles: Angles, bits: &[bool]) -> Vec<[f64; 8]> {
    const SOURCE: [[usize; 8]; 2] = [[4, 0, 6, 2, 0, 4, 2, 6], [2, 0, 6, 4, 0, 2, 4, 6]];
    let mut state = vec![[0.0; 8]; nodes];
    (state[0][2], state[0][3]) = cos_sin(angles.alpha());
    let coins = [cos_sin(angles.theta0()), cos_sin(angles.theta1())];
    for &bit in bits {
        let (c, s) = coins[usize::from(bit)];
        let amplitude = |x: usize, j: usize| {
            let y = if j < 4 { (x + 1) % nodes } else { (x + nodes - 1) % nodes };
            let k = SOURCE[usize::from(bit)][j];
            let (a, b) = (state[y][k], state[y][k + 1]);
            if j.is_multiple_of(2) { c * a + s * b } else { s * a - c * b }
        };
        state = (0..nodes).map(|x| std::array::from_fn(|j| amplitude(x, j))).collect();
    }
    state
}

/// The paper's constants, or else the crate's own, which `tests/angles.rs` checks.
fn cos_sin(angle: f64) -> (f64, f64) {
    use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_3, FRAC_PI_4};
    match angle {
        0.0 => (1.0, 0.0),
        FRAC_PI_2 => (0.0, 1.0),
        FRAC_PI_4 => (FRAC_1_SQRT_2, FRAC_1_SQRT_2),
        FRAC_PI_3 => (0.5, 0.8660254037844386),
        _ => crates_cos_sin(angle),
    }
}

pub(crate) fn crates_cos_sin(angle: f64) -> (f64, f64) {
    let angles = Angles::new(std::f64::consts::FRAC_PI_4, std::f64::consts::FRAC_PI_4, angle);
    let [_, _, cos, sin, ..] = Walk::on_line(angles.unwrap()).unwrap().amplitudes()[0];
    (cos, sin)
}

/// Reads a normal number as Python's `float.hex` writes it.
pub(crate) fn from_hex_float(text: &str) -> f64 {
    let (fraction, exponent) = text.split_once("0x1.").unwrap().1.split_once('p').unwrap();
    let exponent = (exponent.parse::<i64>().unwrap() + 1023) as u64;
    let sign = u64::from(text.starts_with('-'));
    f64::from_bits(sign << 63 | exponent << 52 | u64::from_str_radix(fraction, 16).unwrap())
}
