//! The steps of walks, on vectors.
//!
//! `backends` has the vector instructions. `qhfm` is QHFM's own kernel, and `general` has those for
//! any matrices. The two share only the back ends, so each checks the other.

mod backends;
pub(crate) mod general;
mod qhfm;

pub use backends::Backend;
pub(crate) use qhfm::{Ring, Site, below};
