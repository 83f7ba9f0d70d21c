//! How large steps may be.

use crate::error::Error;

pub(crate) const MAX_AMPLITUDES: usize = 1 << 20;
pub(crate) const MAX_NONZEROS: usize = 1 << 22;
pub(super) const MAX_STEPS: usize = 256;
/// Of U†U and of a start's norm. Far above rounding errors, and below those of a cosine typed with
/// nine digits or fewer.
pub(super) const TOLERANCE: f64 = 1e-10;

// The kernels count places and weights in 32 bits.
const _: () = assert!(2 * MAX_AMPLITUDES + 4 * MAX_NONZEROS < u32::MAX as usize / 16);

pub(crate) fn check_size(amplitudes: usize) -> Result<(), Error> {
    if !(1..=MAX_AMPLITUDES).contains(&amplitudes) {
        refuse!("a scheme has from 1 to {MAX_AMPLITUDES} amplitudes, not {amplitudes}");
    }
    Ok(())
}

pub(crate) fn check_nonzeros(count: usize) -> Result<(), Error> {
    if count > MAX_NONZEROS {
        refuse!(
            "a scheme's steps have at most {MAX_NONZEROS} nonzeros in all, and these have more"
        );
    }
    Ok(())
}

/// The likely cause of an error beyond the tolerance. It goes by the size, since the numbers may
/// have been converted and multiplied on their way here.
pub(super) fn hint_for(error: f64) -> &'static str {
    if error < 100.0 * f64::from(f32::EPSILON) {
        ". An error this small comes from single precision (float32 or complex64), or from \
         rounded decimals: work the numbers out in double precision"
    } else {
        ""
    }
}
