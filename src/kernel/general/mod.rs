//! Kernels for any matrices.

pub(crate) mod sparse;
