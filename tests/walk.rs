//! The walk on even rings and on the line, against the specification's loops.

mod common;

use common::{bits_of, literal_walk, pattern, raw};
use qhfm::{Angles, Error, Memory, Walk};

#[test]
fn rings_of_every_small_size() {
    let bits = bits_of(&pattern(130)[70..]);
    for nodes in 1..=84 {
        for steps in [0, 1, 2, 13, 479, 480] {
            let mut walk = Walk::on_ring(nodes, Angles::default()).unwrap();
            walk.update_bits(&bits[..steps]).unwrap();
            let expected = literal_walk(nodes, Angles::default(), &bits[..steps]);
            assert!(raw(&walk.amplitudes()) == raw(&expected), "{nodes} nodes, {steps} steps");
        }
    }
}

#[test]
fn the_line_is_a_ring_too_long_to_get_round() {
    let bits = bits_of(&pattern(250)[130..]);
    for angles in [Angles::default(), Angles::new(0.3, 1.2, 0.9).unwrap()] {
        let mut walk = Walk::on_line(angles).unwrap();
        let mut taken = 0;
        for steps in [0, 1, 2, 3, 9, 17, 40, 41, 960] {
            walk.update_bits(&bits[taken..steps]).unwrap();
            taken = steps;
            let mut expected = literal_walk(2 * steps + 1, angles, &bits[..steps]);
            expected.rotate_right(steps);
            assert!(raw(&walk.amplitudes()) == raw(&expected), "{steps} steps");
            assert_eq!(walk.positions(), -(steps as i64)..steps as i64 + 1);
        }
    }
}

#[test]
fn the_spread_on_a_ring_counts_the_short_way_round() {
    let mut line = Walk::on_line(Angles::default()).unwrap();
    let mut ring = Walk::on_ring(101, Angles::default()).unwrap();
    line.update("abc").unwrap();
    ring.update("abc").unwrap();
    let shares = line.probabilities();
    let moment = |power| -> f64 {
        line.positions().zip(&shares).map(|(at, share)| (at as f64).powi(power) * share).sum()
    };
    let expected = (moment(2) - moment(1).powi(2)).sqrt();
    assert!([line.spread(), ring.spread()].iter().all(|found| (found - expected).abs() < 1e-12));
}

#[test]
fn one_kind_of_memory_is_a_constant_message() {
    for (memory, bit) in [(Memory::OneStep, false), (Memory::TwoStep, true)] {
        let mut walk = Walk::on_ring(10, Angles::default()).unwrap();
        walk.run(memory, 1001).unwrap();
        assert_eq!(walk.amplitudes(), literal_walk(10, Angles::default(), &[bit; 1001]));
    }
}

#[test]
fn limits_refuse_before_any_step() {
    assert!(Walk::on_ring(0, Angles::default()).is_err());
    assert!(Walk::on_ring((1 << 20) + 1, Angles::default()).is_err());
    let mut walk = Walk::on_line(Angles::default()).unwrap();
    walk.update("a").unwrap();
    assert!(matches!(walk.run(Memory::OneStep, u64::MAX), Err(Error::WalkTooLong { .. })));
    assert!(matches!(walk.update(vec![0; 1 << 17]), Err(Error::WalkTooLong { .. })));
    // Both are 0 steps to a 32-bit count.
    assert!(matches!(walk.run(Memory::OneStep, 1 << 32), Err(Error::WalkTooLong { .. })));
    assert!(matches!(walk.update(vec![0; 1 << 29]), Err(Error::WalkTooLong { .. })));
    assert_eq!(walk.steps(), 8);
}

#[test]
fn the_angles_0_and_half_pi() {
    use std::f64::consts::{FRAC_PI_2, FRAC_PI_3, FRAC_PI_4};
    let bits = bits_of(&pattern(200)[100..]);
    for [theta0, theta1, alpha] in
        [[FRAC_PI_4, FRAC_PI_3, 0.0], [0.0, 1.0, FRAC_PI_2], [FRAC_PI_2, 0.0, 1e-310]]
    {
        let angles = Angles::for_walk(theta0, theta1, alpha).unwrap();
        let mut walk = Walk::on_ring(17, angles).unwrap();
        walk.update_bits(&bits).unwrap();
        assert!(raw(&walk.amplitudes()) == raw(&literal_walk(17, angles, &bits)), "{angles:?}");
    }
}
