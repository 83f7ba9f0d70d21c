//! The saved state's format, which `docs/state.md` documents. Every released version stays readable.

use crate::error::{Error, StateError};
use crate::float_mode::in_default_mode;
use crate::kernel::Site;
use crate::memory::{self, Fallible};
use crate::params::{Angles, Params, Rounding};
use crate::walk::{count_sites, site_positions};

const MAGIC: &[u8; 4] = b"QHFM";
const VERSION: u16 = 1;
/// With its own checksum, so that a damaged ring size is not mistaken for truncation.
const HEADER_LEN: usize = 64;
const CHECKSUM_LEN: usize = 4;
/// May follow a state, and makes its length a multiple of 16, as RustCrypto's arrays are.
const PADDING: [u8; 12] = [0; 12];
/// Half the counter's range, so that no stream can overflow it afterwards.
const MAX_STEPS: u128 = u128::MAX / 2;

pub(crate) struct State {
    pub(crate) params: Params,
    pub(crate) steps: u128,
    /// Node by node.
    pub(crate) amplitudes: Vec<Site>,
}

pub(crate) fn write(State { params, steps, amplitudes }: &State) -> Fallible<Vec<u8>> {
    let angles = params.angles();
    let mut bytes = memory::with_capacity(total_len(params))?;
    bytes.extend(MAGIC);
    bytes.extend(VERSION.to_le_bytes());
    bytes.push(params.is_qhfmx().into());
    bytes.push(match params.rounding() {
        Rounding::Floor => 0,
        Rounding::Nearest => 1,
    });
    for number in [params.nodes() as u32, params.bits_per_node(), params.digits()] {
        bytes.extend(number.to_le_bytes());
    }
    for angle in [angles.theta0(), angles.theta1(), angles.alpha()] {
        bytes.extend(angle.to_le_bytes());
    }
    bytes.extend(steps.to_le_bytes());
    bytes.extend(checksum(&bytes));
    for amplitude in amplitudes.as_flattened() {
        bytes.extend(amplitude.to_le_bytes());
    }
    bytes.extend(checksum(&bytes[HEADER_LEN..]));
    Ok(bytes)
}

pub(crate) fn read(bytes: &[u8]) -> Result<State, Error> {
    let (params, steps) = read_header(bytes)?;
    let needed = total_len(&params);
    require_len(bytes, needed)?;
    let (bytes, trailing) = bytes.split_at(needed);
    if !trailing.is_empty() && trailing != PADDING {
        return Err(StateError::TrailingBytes(trailing.len()).into());
    }
    let mut fields = Fields::verified(&bytes[HEADER_LEN..])?;
    let mut site = || std::array::from_fn(|_| f64::from_le_bytes(fields.take()));
    let amplitudes = memory::collected((0..params.nodes()).map(|_| site()))?;
    check_reachable(Some(params.nodes()), steps, &amplitudes)?;
    Ok(State { params, steps, amplitudes })
}

fn read_header(bytes: &[u8]) -> Result<(Params, u128), StateError> {
    if !bytes.starts_with(MAGIC) && !MAGIC.starts_with(bytes) {
        return Err(StateError::NotAState);
    }
    // The version comes before any other check, since a later one may lay the rest out anew.
    if let Some(&[low, high]) = bytes.get(4..6) {
        let version = u16::from_le_bytes([low, high]);
        if version > VERSION {
            return Err(StateError::NewerVersion(version));
        }
    }
    require_len(bytes, HEADER_LEN)?;
    let mut fields = Fields::verified(&bytes[..HEADER_LEN])?;
    let [_, _, _, _, version, _, variant, rounding] = fields.take();
    let [nodes, bits_per_node, digits] = [(); 3].map(|()| u32::from_le_bytes(fields.take()));
    let [theta0, theta1, alpha] = [(); 3].map(|()| f64::from_le_bytes(fields.take()));
    let steps = u128::from_le_bytes(fields.take());

    if version == 0 {
        return Err(impossible("there is no format version 0"));
    }
    let rounding = match rounding {
        0 => Rounding::Floor,
        1 => Rounding::Nearest,
        _ => return Err(impossible(format_args!("there is no rounding {rounding}"))),
    };
    let params = Params::builder()
        .nodes(nodes as usize)
        .bits_per_node(bits_per_node)
        .digits(digits)
        .angles(Angles::new(theta0, theta1, alpha).map_err(impossible)?)
        .rounding(rounding)
        .build()
        .map_err(impossible)?;
    match variant {
        0 => Ok((params, steps)),
        1 if params == Params::QHFM_264 && steps >= 256 => Ok((Params::QHFMX_256, steps)),
        1 => Err(impossible("qhfmx-256 has QHFM-264's parameters, and starts at 256 steps")),
        _ => Err(impossible(format_args!("there is no variant {variant}"))),
    }
}

/// Refuses what no message leads to, as far as that is cheap to tell.
pub(crate) fn check_reachable(
    nodes: Option<usize>,
    steps: u128,
    amplitudes: &[Site],
) -> Result<(), Error> {
    if steps > MAX_STEPS {
        return Err(impossible("its count of steps is 2^127 or more").into());
    }
    in_default_mode(|| {
        check_norm(steps, amplitudes.as_flattened())?;
        let reached = (steps + 1).min(count_sites(nodes, steps) as u128) as usize;
        let mut is_reached = memory::filled(false, amplitudes.len())?;
        (0..reached).map(site_positions(nodes, steps).1).for_each(|node| is_reached[node] = true);
        match (0..amplitudes.len()).find(|&at| !is_reached[at] && amplitudes[at] != [0.0; 8]) {
            Some(node) => {
                Err(impossible(format_args!("no walker is at node {node} after {steps} steps"))
                    .into())
            }
            None => Ok(()),
        }
    })
}

fn check_norm(steps: u128, values: &[f64]) -> Result<(), StateError> {
    if !values.iter().all(|value| value.is_finite()) {
        return Err(impossible("an amplitude is not finite"));
    }
    // Each step, and each term of this sum, changes the total by a factor within 1 ± 2^-50.
    // Drift reaches the cap only after petabytes, and the cap keeps the kernel from overflow.
    let roundings = steps as f64 + values.len() as f64;
    let max_drift = (roundings * 4.0 * f64::EPSILON).min(20.0);
    let total: f64 = values.iter().map(|value| value * value).sum();
    if total.ln().abs() > max_drift {
        return Err(impossible(format_args!("its probabilities add up to {total:?}, not 1")));
    }
    Ok(())
}

/// The unread part of a section whose length and checksum have been checked.
struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    fn verified(section: &'a [u8]) -> Result<Self, StateError> {
        match section.split_last_chunk() {
            Some((content, stored)) if checksum(content) == *stored => Ok(Self(content)),
            _ => Err(StateError::Damaged),
        }
    }

    fn take<const N: usize>(&mut self) -> [u8; N] {
        let (field, rest) = self.0.split_first_chunk().expect("the length was checked");
        self.0 = rest;
        *field
    }
}

fn total_len(params: &Params) -> usize {
    HEADER_LEN + params.nodes() * size_of::<Site>() + CHECKSUM_LEN
}

fn require_len(bytes: &[u8], needed: usize) -> Result<(), StateError> {
    if bytes.len() < needed {
        return Err(StateError::Truncated { found: bytes.len(), needed });
    }
    Ok(())
}

fn checksum(bytes: &[u8]) -> [u8; CHECKSUM_LEN] {
    crc32fast::hash(bytes).to_le_bytes()
}

fn impossible(reason: impl ToString) -> StateError {
    StateError::Impossible(reason.to_string())
}
