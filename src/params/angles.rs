//! Angles, and the cosine and sine that the specification gives each.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_3, FRAC_PI_4};
use std::hash::{Hash, Hasher};

use crate::error::{Error, Parameter};

const ANGLE_RANGE: &str = "strictly between 0 and pi/2";
pub(crate) const THETA0: Parameter = Parameter::new("theta0", ANGLE_RANGE);
pub(crate) const THETA1: Parameter = Parameter::new("theta1", ANGLE_RANGE);
pub(crate) const ALPHA: Parameter = Parameter::new("alpha", ANGLE_RANGE);

pub(crate) const COS_QUARTER_PI: f64 = FRAC_1_SQRT_2;
pub(crate) const SIN_THIRD_PI: f64 = 0.8660254037844386;

/// π/4 and π/3: the nearest double, and what the real number has beyond it.
const EXACT_ANGLES: [(f64, f64); 2] =
    [(FRAC_PI_4, 3.061616997868383e-17), (FRAC_PI_3, -1.072081766451091e-16)];
const EXACT_ANGLE_TOLERANCE: f64 = 1e-15;

/// The walk's three angles, in radians. The default is the paper's: π/4, π/3 and π/4.
///
/// A value within 1e-15 of π/4 or π/3 stands for that exact angle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Angles {
    theta0: f64,
    theta1: f64,
    alpha: f64,
}

impl Angles {
    pub(crate) const PAPER: Self = Self { theta0: FRAC_PI_4, theta1: FRAC_PI_3, alpha: FRAC_PI_4 };

    /// Checks that each angle is strictly between 0 and π/2.
    pub fn new(theta0: f64, theta1: f64, alpha: f64) -> Result<Self, Error> {
        Ok(Self {
            theta0: canonical(THETA0, theta0)?,
            theta1: canonical(THETA1, theta1)?,
            alpha: canonical(ALPHA, alpha)?,
        })
    }

    /// The coin's angle for a 0 bit.
    pub const fn theta0(&self) -> f64 {
        self.theta0
    }

    /// The coin's angle for a 1 bit.
    pub const fn theta1(&self) -> f64 {
        self.theta1
    }

    /// The angle of the coin state at the start.
    pub const fn alpha(&self) -> f64 {
        self.alpha
    }

    pub(crate) fn has_paper_coins(&self) -> bool {
        (self.theta0, self.theta1) == (Self::PAPER.theta0, Self::PAPER.theta1)
    }
}

impl Default for Angles {
    fn default() -> Self {
        Self::PAPER
    }
}

// `new` lets no NaN and no zero through, so equal angles have equal bits.
impl Eq for Angles {}

impl Hash for Angles {
    fn hash<H: Hasher>(&self, state: &mut H) {
        [self.theta0, self.theta1, self.alpha].map(f64::to_bits).hash(state);
    }
}

fn canonical(parameter: Parameter, angle: f64) -> Result<f64, Error> {
    parameter.require(angle > 0.0 && angle < FRAC_PI_2, angle)?;
    let exact = EXACT_ANGLES
        .into_iter()
        .find(|(nearest, rest)| (angle - nearest - rest).abs() <= EXACT_ANGLE_TOLERANCE);
    Ok(exact.map_or(angle, |(nearest, _)| nearest))
}

/// Correctly rounded, which the platform's `cos` and `sin` are not.
pub(crate) fn cos_sin(angle: f64) -> (f64, f64) {
    if angle == FRAC_PI_4 {
        (COS_QUARTER_PI, COS_QUARTER_PI)
    } else if angle == FRAC_PI_3 {
        (0.5, SIN_THIRD_PI)
    } else {
        (pxfm::f_cos(angle), pxfm::f_sin(angle))
    }
}
