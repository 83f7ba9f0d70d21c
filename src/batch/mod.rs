//! Many messages at once, on several threads.

pub(crate) mod bell;
mod hashes;
#[allow(unsafe_code)]
pub(crate) mod pool;
pub(crate) mod shares;

pub use hashes::hash_many;
