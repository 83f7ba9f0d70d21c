//! Angles, and the cosine and sine that the specification gives each.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_3, FRAC_PI_4};
use std::fmt;
use std::hash::{Hash, Hasher};

use super::trigonometry;
use crate::error::{Error, Parameter};
use crate::float_mode::in_default_mode;

/// θ0, θ1 and α, as a hash takes them and as a walk does.
pub(crate) const HASH_ANGLES: [Parameter; 3] = parameters("strictly between 0 and pi/2");
pub(crate) const WALK_ANGLES: [Parameter; 3] = parameters("from 0 to pi/2");

const fn parameters(range: &'static str) -> [Parameter; 3] {
    [
        Parameter::new("theta0", range),
        Parameter::new("theta1", range),
        Parameter::new("alpha", range),
    ]
}

pub(crate) const COS_QUARTER_PI: f64 = FRAC_1_SQRT_2;
pub(crate) const SIN_THIRD_PI: f64 = 0.8660254037844386;

const QUARTER_PI: Angle = Angle { radians: FRAC_PI_4, cos: COS_QUARTER_PI, sin: COS_QUARTER_PI };
const THIRD_PI: Angle = Angle { radians: FRAC_PI_3, cos: 0.5, sin: SIN_THIRD_PI };
const ENDS: [Angle; 2] =
    [Angle { radians: 0.0, cos: 1.0, sin: 0.0 }, Angle { radians: FRAC_PI_2, cos: 0.0, sin: 1.0 }];

/// π/4 and π/3, each with what the real number has beyond its nearest double.
const EXACT_ANGLES: [(Angle, f64); 2] =
    [(QUARTER_PI, 3.061616997868383e-17), (THIRD_PI, -1.072081766451091e-16)];
const EXACT_ANGLE_TOLERANCE: f64 = 1e-15;

/// The walk's three angles, in radians. The default is the paper's: π/4, π/3 and π/4.
///
/// A value within 1e-15 of π/4 or π/3 stands for that exact angle. The cosines and sines are
/// worked out once, when the set is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Angles {
    pub(crate) theta0: Angle,
    pub(crate) theta1: Angle,
    pub(crate) alpha: Angle,
}

impl Angles {
    pub(crate) const PAPER: Self = Self { theta0: QUARTER_PI, theta1: THIRD_PI, alpha: QUARTER_PI };

    /// Checks that each angle is strictly between 0 and π/2.
    pub fn new(theta0: f64, theta1: f64, alpha: f64) -> Result<Self, Error> {
        Self::checked([theta0, theta1, alpha], HASH_ANGLES, &[])
    }

    /// Also takes 0, and `FRAC_PI_2` for exactly π/2. A [`Walk`](crate::Walk) runs with those, and
    /// a hash refuses them.
    pub fn for_walk(theta0: f64, theta1: f64, alpha: f64) -> Result<Self, Error> {
        Self::checked([theta0, theta1, alpha], WALK_ANGLES, &ENDS)
    }

    fn checked(radians: [f64; 3], names: [Parameter; 3], ends: &[Angle]) -> Result<Self, Error> {
        in_default_mode(|| {
            let angle = |index: usize| match ends.iter().find(|end| end.radians == radians[index]) {
                Some(&end) => Ok(end),
                None => Angle::inner(names[index], radians[index]),
            };
            Ok(Self { theta0: angle(0)?, theta1: angle(1)?, alpha: angle(2)? })
        })
    }

    /// The coin's angle for a 0 bit.
    pub const fn theta0(&self) -> f64 {
        self.theta0.radians
    }

    /// The coin's angle for a 1 bit.
    pub const fn theta1(&self) -> f64 {
        self.theta1.radians
    }

    /// The angle of the coin state at the start.
    pub const fn alpha(&self) -> f64 {
        self.alpha.radians
    }

    pub(crate) fn has_paper_coins(&self) -> bool {
        (self.theta0, self.theta1) == (Self::PAPER.theta0, Self::PAPER.theta1)
    }

    /// Refuses what only a walk takes.
    pub(super) fn check_for_hash(&self) -> Result<(), Error> {
        let mut angles = HASH_ANGLES.into_iter().zip([self.theta0, self.theta1, self.alpha]);
        angles.try_for_each(|(parameter, angle)| parameter.require(!ENDS.contains(&angle), angle))
    }
}

impl Default for Angles {
    fn default() -> Self {
        Self::PAPER
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Angle {
    radians: f64,
    pub(crate) cos: f64,
    pub(crate) sin: f64,
}

impl Angle {
    fn inner(parameter: Parameter, radians: f64) -> Result<Self, Error> {
        parameter.require(radians > 0.0 && radians < FRAC_PI_2, radians)?;
        let is_near = |(exact, rest): &(Self, f64)| {
            (radians - exact.radians - rest).abs() <= EXACT_ANGLE_TOLERANCE
        };
        Ok(match EXACT_ANGLES.into_iter().find(is_near) {
            Some((exact, _)) => exact,
            None => {
                let (cos, sin) = trigonometry::cos_sin(radians);
                Self { radians, cos, sin }
            }
        })
    }
}

// By the bits, as a CPU that flushes subnormals would find them all equal.
impl PartialEq for Angle {
    fn eq(&self, other: &Self) -> bool {
        self.radians.to_bits() == other.radians.to_bits()
    }
}

impl Eq for Angle {}

impl Hash for Angle {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.radians.to_bits().hash(state);
    }
}

impl fmt::Debug for Angle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        in_default_mode(|| self.radians.fmt(f))
    }
}
