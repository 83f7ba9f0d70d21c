//! The hasher's methods, and the checks on parameters and names.

mod common;

use std::f64::consts::{FRAC_PI_2, FRAC_PI_3, FRAC_PI_4, PI};

use proptest::prelude::*;
use qhfm::{Angles, Backend, Error, Hasher, Params, Rounding};

fn refused_parameter<T: std::fmt::Debug>(outcome: Result<T, Error>) -> &'static str {
    match outcome {
        Err(Error::InvalidParameter { name, .. }) => name,
        other => panic!("not refused as a parameter: {other:?}"),
    }
}

#[test]
fn digest_clone_reset_and_write() {
    for &params in Params::INSTANCES {
        let mut hasher = Hasher::new(params).unwrap();
        assert_eq!(hasher.update("ab").digest(), qhfm::digest("ab", params).unwrap());
        let mut copy = hasher.clone();
        std::io::copy(&mut &b"cd"[..], &mut copy).unwrap();
        assert_eq!(copy.hexdigest(), qhfm::hexdigest("abcd", params).unwrap());
        assert_eq!(hasher.update("c").digest(), qhfm::digest("abc", params).unwrap());
        hasher.reset();
        assert_eq!(hasher.update("x").digest(), qhfm::digest("x", params).unwrap());
    }
}

#[test]
fn the_variants_kept_start_does_not_choose_the_backend() {
    for backend in Backend::available() {
        assert_eq!(Hasher::with_backend(Params::QHFMX_256, backend).backend(), backend);
    }
}

#[test]
fn debug_shows_the_angles() {
    assert!(format!("{:?}", Angles::new(0.25, 1.0, 1.0).unwrap()).contains("0.25"));
}

#[test]
fn each_parameter_is_checked() {
    for nodes in [0, 1, 2, 34, 65_537, usize::MAX] {
        assert_eq!(refused_parameter(Params::builder().nodes(nodes).build()), "nodes");
    }
    for bits in [0, 33, u32::MAX] {
        assert_eq!(
            refused_parameter(Params::builder().bits_per_node(bits).build()),
            "bits_per_node"
        );
    }
    for digits in [0, 2, 16, u32::MAX] {
        assert_eq!(refused_parameter(Params::builder().digits(digits).build()), "digits");
    }
    for angle in [0.0, -1.0, FRAC_PI_2, f64::NAN, f64::INFINITY] {
        assert_eq!(refused_parameter(Angles::new(angle, 1.0, 1.0)), "theta0");
        assert_eq!(refused_parameter(Angles::new(1.0, angle, 1.0)), "theta1");
        assert_eq!(refused_parameter(Angles::new(1.0, 1.0, angle)), "alpha");
    }
}

#[test]
fn angles_next_to_the_papers_stand_for_them() {
    assert_eq!(Angles::new(FRAC_PI_4 + 9e-16, PI / 3.0, FRAC_PI_4), Ok(Angles::default()));
    assert_ne!(Angles::new(FRAC_PI_4, FRAC_PI_3 + 1.1e-15, FRAC_PI_4), Ok(Angles::default()));
}

#[test]
fn wrong_names_are_refused() {
    for name in
        ["", "qhfm", "qhfm-256", "qhfm-+264", "qhfm:", "qhfm:size=3", "qhfm:nodes=3,nodes=5"]
    {
        assert!(matches!(name.parse::<Params>(), Err(Error::UnknownInstance { .. })), "{name}");
    }
    assert_eq!(refused_parameter("qhfm:nodes=many".parse::<Params>()), "nodes");
    assert_eq!(refused_parameter("qhfm:nodes=4294967329".parse::<Params>()), "nodes");
    assert!(matches!("sse9".parse::<Backend>(), Err(Error::UnknownBackend { .. })));
    let foreign = if cfg!(target_arch = "aarch64") { "avx2" } else { "neon" };
    assert!(matches!(foreign.parse::<Backend>(), Err(Error::UnsupportedBackend { .. })));
}

#[test]
fn sizing_gives_the_smallest_ring() {
    for (bits, nodes) in
        [(1, 3), (24, 3), (25, 5), (256, 33), (264, 33), (265, 35), (524_280, 65_535)]
    {
        assert_eq!(Params::for_digest_bits(bits).unwrap().nodes(), nodes);
    }
    for bits in [0, 524_281, usize::MAX] {
        assert_eq!(refused_parameter(Params::for_digest_bits(bits)), "bits");
    }
}

proptest! {
    #![proptest_config(common::seeded(200))]

    #[test]
    fn a_name_gives_its_parameters_back(half in 1..32_768_usize, bits in 1..=26_u32, theta in 1e-300..1.57, nearest: bool) {
        let params = Params::builder()
            .nodes(2 * half + 1)
            .bits_per_node(bits)
            .angles(Angles::new(FRAC_PI_3, theta, theta * 1e-20).unwrap())
            .rounding(if nearest { Rounding::Nearest } else { Rounding::Floor })
            .build()
            .unwrap();
        prop_assert_eq!(params.to_string().to_uppercase().parse(), Ok(params));
    }
}
