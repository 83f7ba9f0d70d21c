//! Steps by any matrices, on vectors. It knows no walk.
//!
//! A *tile* is one vector of the state, and `layouts` decides which amplitudes share one. Each
//! matrix then goes to the kernel that suits it, `sparse` or `dense`. A batch steps in a `group`,
//! with the kernel `lanes` if that is faster. No lane ever meets another in a sum, so every kernel,
//! layout and width gives the same bits.

mod dense;
mod doubles;
#[cfg(feature = "rayon")]
mod group;
#[cfg(feature = "rayon")]
mod lanes;
mod layouts;
mod plan;
mod rows;
mod sparse;

#[cfg(feature = "rayon")]
pub(crate) use group::{Group, MAX_SEATS};
pub(crate) use plan::{Plan, State};
pub use rows::Complex;
pub(crate) use rows::{Entry, Rows};

use crate::error::Error;

/// Long work calls it every few milliseconds, and gives up with its error.
pub(crate) type Poll<'a> = &'a mut dyn FnMut() -> Result<(), Error>;
