//! The units that the state is counted in.

use crate::kernel::backends::Simd;

/// The amplitudes of one position of the walker.
pub(crate) type Site = [f64; ROWS];

/// The eight rows of one site in each lane.
pub(super) type Column<S> = [<S as Simd>::Vector; ROWS];

pub(super) const ROWS: usize = 8;
