//! RustCrypto's traits for the named instances.

use std::fmt;

pub use digest::Digest;
use digest::common::hazmat::{DeserializeStateError, SerializableState, SerializedState};
use digest::common::{AlgorithmName, BlockSizeUser};
use digest::consts::{U15, U17, U25, U28, U32, U33, U37, U64};
use digest::{FixedOutput, FixedOutputReset, HashMarker, Output, OutputSizeUser, Reset, Update};

use hybrid_array::sizes::{U1040, U1156, U1680, U2180, U2448};

use crate::{Backend, Hasher, Params};

fn backend() -> Backend {
    Backend::active().unwrap_or_else(|_| Backend::fastest())
}

macro_rules! instance {
    ($name:ident, $params:ident, $size:ty, $state_size:ty) => {
        #[doc = concat!("[`Params::", stringify!($params), "`] as a RustCrypto [`Digest`].")]
        ///
        /// The trait has no way to report a wrong `QHFM_BACKEND`, so the fastest back end runs then.
        #[derive(Clone, Debug)]
        pub struct $name(Hasher);

        impl Default for $name {
            fn default() -> Self {
                Self(Hasher::with_backend(Params::$params, backend()))
            }
        }

        impl HashMarker for $name {}

        impl OutputSizeUser for $name {
            type OutputSize = $size;
        }

        // QHFM has no blocks. HMAC asks for a size all the same.
        impl BlockSizeUser for $name {
            type BlockSize = U64;
        }

        impl Update for $name {
            fn update(&mut self, data: &[u8]) {
                self.0.update(data);
            }
        }

        impl FixedOutput for $name {
            fn finalize_into(self, out: &mut Output<Self>) {
                out.copy_from_slice(&self.0.digest());
            }
        }

        impl AlgorithmName for $name {
            fn write_alg_name(f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(stringify!($name))
            }
        }

        /// The bytes of [`Hasher::export_state`]. Where RustCrypto has no array of that size, 12
        /// zero bytes follow, which [`Hasher::from_state`] accepts too.
        impl SerializableState for $name {
            type SerializedStateSize = $state_size;

            fn serialize(&self) -> SerializedState<Self> {
                let (saved, mut padded) =
                    (self.0.export_state(), SerializedState::<Self>::default());
                padded[..saved.len()].copy_from_slice(&saved);
                padded
            }

            fn deserialize(saved: &SerializedState<Self>) -> Result<Self, DeserializeStateError> {
                match Hasher::from_state_on(saved, backend()) {
                    Ok(hasher) if hasher.params() == Params::$params => Ok(Self(hasher)),
                    _ => Err(DeserializeStateError),
                }
            }
        }

        impl Reset for $name {
            fn reset(&mut self) {
                self.0.reset();
            }
        }

        impl FixedOutputReset for $name {
            fn finalize_into_reset(&mut self, out: &mut Output<Self>) {
                out.copy_from_slice(&self.0.digest());
                self.0.reset();
            }
        }
    };
}

instance!(Qhfm296, QHFM_296, U37, U2448);
instance!(Qhfm264, QHFM_264, U33, U2180);
instance!(Qhfm221, QHFM_221, U28, U1156);
instance!(Qhfm200, QHFM_200, U25, U1680);
instance!(Qhfm195, QHFM_195, U25, U1040);
instance!(Qhfm136, QHFM_136, U17, U1156);
instance!(Qhfm120, QHFM_120, U15, U1040);
instance!(Qhfmx256, QHFMX_256, U32, U2180);
