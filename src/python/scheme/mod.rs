//! The core of `qhfm_rs.schemes`.

pub(super) mod hasher;
pub(super) mod kernel;
pub(super) mod pieces;
pub(super) mod steps;
mod tables;
