//! Steps by sparse matrices, as maps on real numbers.
//!
//! `plan` turns a matrix into work on tiles, and `program` does that work.

mod plan;
mod program;

pub(super) use plan::{plan, terms};
pub(super) use program::Program;
