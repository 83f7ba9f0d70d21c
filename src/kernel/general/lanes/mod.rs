//! Steps by sparse matrices, with a message of its own in each lane.
//!
//! A *slot* is a vector with the same amplitude of each lane's state, so nothing is gathered. All
//! lanes work out one step together: each has picked its own step's weights, and its sources too if
//! the steps differ in those. `plan` turns the matrices into a `program` of such `loops`.

mod loops;
mod plan;
mod program;

pub(super) use plan::plan;
pub(super) use program::{Buffers, Program};
