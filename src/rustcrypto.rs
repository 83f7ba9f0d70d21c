//! RustCrypto's traits for the named instances.

pub use digest::Digest;
use digest::common::BlockSizeUser;
use digest::consts::{U15, U17, U25, U28, U32, U33, U37, U64};
use digest::{FixedOutput, FixedOutputReset, HashMarker, Output, OutputSizeUser, Reset, Update};

use crate::{Backend, Hasher, Params};

macro_rules! instance {
    ($name:ident, $params:ident, $size:ty) => {
        #[doc = concat!("[`Params::", stringify!($params), "`] as a RustCrypto [`Digest`].")]
        ///
        /// The trait has no way to report a wrong `QHFM_BACKEND`, so the fastest back end runs then.
        #[derive(Clone, Debug)]
        pub struct $name(Hasher);

        impl Default for $name {
            fn default() -> Self {
                let backend = Backend::active().unwrap_or_else(|_| Backend::fastest());
                Self(Hasher::with_backend(Params::$params, backend))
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

instance!(Qhfm296, QHFM_296, U37);
instance!(Qhfm264, QHFM_264, U33);
instance!(Qhfm221, QHFM_221, U28);
instance!(Qhfm200, QHFM_200, U25);
instance!(Qhfm195, QHFM_195, U25);
instance!(Qhfm136, QHFM_136, U17);
instance!(Qhfm120, QHFM_120, U15);
instance!(Qhfmx256, QHFMX_256, U32);
