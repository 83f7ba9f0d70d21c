#![doc = include_str!("../docs/rust.md")]

#[cfg(all(target_arch = "x86", not(target_feature = "sse2")))]
compile_error!("QHFM needs binary64 arithmetic, and the x87 unit rounds twice: enable SSE2");

#[cfg(feature = "rayon")]
mod batch;
mod error;
mod extraction;
#[allow(unsafe_code)]
mod float_mode;
mod hasher;
#[allow(unsafe_code)]
mod kernel;
mod memory;
mod params;
#[cfg(feature = "python")]
mod python;
#[cfg(feature = "digest")]
mod rustcrypto;
mod scheme;
mod state;
mod walk;

#[cfg(feature = "rayon")]
pub use batch::hash_many;
pub use error::{Error, StateError};
pub use hasher::{Hasher, digest, hexdigest};
pub use kernel::Backend;
pub use kernel::general::Complex;
pub use params::{Angles, Params, ParamsBuilder, Rounding};
#[cfg(feature = "digest")]
pub use rustcrypto::{
    Digest, Qhfm120, Qhfm136, Qhfm195, Qhfm200, Qhfm221, Qhfm264, Qhfm296, Qhfmx256,
};
pub use scheme::{Matrix, Nodes, Scheme, SchemeBuilder, SchemeHasher, Steps};
pub use walk::{Memory, Walk};
