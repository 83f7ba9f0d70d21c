//! Many messages at once, on several threads.

pub(crate) mod bell;
#[allow(unsafe_code)]
pub(crate) mod pool;
mod qhfm;
mod schemes;
pub(crate) mod shares;

pub use qhfm::hash_many;
