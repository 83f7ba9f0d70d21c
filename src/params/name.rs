//! Names of parameter sets. Checksum files and pickles store them, so their meaning is fixed.

use std::f64::consts::{FRAC_PI_3, FRAC_PI_4, PI};
use std::fmt;
use std::str::FromStr;

use super::angles::HASH_ANGLES;
use super::builder::NODES;
use super::cut::{BITS_PER_NODE, DIGITS};
use super::{Angles, Params, Rounding};
use crate::error::{Error, Parameter};
use crate::float_mode::in_default_mode;

const CUSTOM_PREFIX: &str = "qhfm:";
const ROUNDING: Parameter = Parameter::new("rounding", "'floor' or 'nearest'");
const SETTINGS: [Parameter; 7] = {
    let [theta0, theta1, alpha] = HASH_ANGLES;
    [NODES, BITS_PER_NODE, DIGITS, theta0, theta1, alpha, ROUNDING]
};

impl fmt::Display for Rounding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Floor => "floor",
            Self::Nearest => "nearest",
        })
    }
}

impl FromStr for Rounding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "floor" => Ok(Self::Floor),
            "nearest" => Ok(Self::Nearest),
            _ => Err(ROUNDING.refuse(format_args!("{name:?}"))),
        }
    }
}

impl fmt::Display for Params {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if Self::INSTANCES.contains(self) {
            return f.pad(&format!("{}{}", family(self), self.digest_bits()));
        }
        let changed: Vec<String> = (SETTINGS.iter().zip(values(self)))
            .zip(values(&Self::default()))
            .filter(|((_, value), default)| value != default)
            .map(|((setting, value), _)| format!("{}={value}", setting.name))
            .collect();
        f.pad(&format!("{CUSTOM_PREFIX}{}", changed.join(",")))
    }
}

impl FromStr for Params {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let lower = name.to_ascii_lowercase();
        if let Some(settings) = lower.strip_prefix(CUSTOM_PREFIX) {
            return split_settings(settings).map_or_else(|| Err(unknown(name)), from_settings);
        }
        let is_named = |instance: &&Self| {
            let bits = lower.strip_prefix(family(instance));
            bits.is_some_and(|bits| bits.len() == 3 && bits.parse() == Ok(instance.digest_bits()))
        };
        Self::INSTANCES.iter().find(is_named).copied().ok_or_else(|| unknown(name))
    }
}

fn family(instance: &Params) -> &'static str {
    if instance.qhfmx { "qhfmx-" } else { "qhfm-" }
}

/// In the order of `SETTINGS`.
fn values(params: &Params) -> [String; 7] {
    [
        params.nodes.to_string(),
        params.bits_per_node.to_string(),
        params.digits.to_string(),
        angle_text(params.angles.theta0()),
        angle_text(params.angles.theta1()),
        angle_text(params.angles.alpha()),
        params.rounding.to_string(),
    ]
}

/// The values given, in the order of `SETTINGS`, unless a key is unknown or repeated.
fn split_settings(settings: &str) -> Option<[Option<&str>; 7]> {
    let mut given = [None; 7];
    for setting in settings.split(',') {
        let (key, value) = setting.split_once('=')?;
        let index = SETTINGS.iter().position(|known| known.name == key)?;
        if given[index].replace(value).is_some() {
            return None;
        }
    }
    Some(given)
}

fn from_settings(given: [Option<&str>; 7]) -> Result<Params, Error> {
    let defaults = values(&Params::default());
    let [nodes, bits_per_node, digits, theta0, theta1, alpha, rounding] =
        std::array::from_fn(|index| given[index].unwrap_or(&defaults[index]));
    let angle = |index: usize, text| angle(HASH_ANGLES[index], text);
    Params::builder()
        .nodes(number(NODES, nodes)?)
        .bits_per_node(number(BITS_PER_NODE, bits_per_node)?)
        .digits(number(DIGITS, digits)?)
        .angles(Angles::new(angle(0, theta0)?, angle(1, theta1)?, angle(2, alpha)?)?)
        .rounding(rounding.parse()?)
        .build()
}

fn number<T: FromStr>(parameter: Parameter, text: &str) -> Result<T, Error> {
    text.parse().map_err(|_| parameter.refuse(format_args!("{text:?}")))
}

/// Reads `0.5`, `pi/5` or `2*pi/5`, in lower case. Its range is not checked here.
pub(crate) fn angle(parameter: Parameter, text: &str) -> Result<f64, Error> {
    let radians = in_default_mode(|| {
        let Some((factor, divisor)) = text.split_once("pi") else { return text.parse().ok() };
        let operand = |text: &str, bare: Option<&str>| match text {
            "" => Some(1.0),
            _ => bare?.parse::<f64>().ok(),
        };
        let factor = operand(factor, factor.strip_suffix('*').or(Some(factor)))?;
        Some(factor * PI / operand(divisor, divisor.strip_prefix('/'))?)
    });
    let written = Parameter::new(parameter.name, "in radians, as 0.5, pi/5 or 2*pi/5");
    radians.ok_or_else(|| written.refuse(format_args!("{text:?}")))
}

fn angle_text(angle: f64) -> String {
    in_default_mode(|| match angle {
        FRAC_PI_4 => "pi/4".into(),
        FRAC_PI_3 => "pi/3".into(),
        _ => format!("{angle:?}"),
    })
}

fn unknown(name: &str) -> Error {
    let instances: Vec<String> = Params::INSTANCES.iter().map(Params::to_string).collect();
    Error::UnknownInstance {
        name: name.into(),
        known: format!(
            "{} (this project's variant), or {CUSTOM_PREFIX}KEY=VALUE,... with the keys {}",
            instances.join(", "),
            SETTINGS.map(|setting| setting.name).join(", "),
        ),
    }
}
