//! The sets of vector instructions, a small file each, and the choice of one at run time.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
mod simd;

// Tests can stand plain arrays in for AVX-512, on a CPU that lacks it. No build that ships does.
#[cfg(qhfm_emulate_avx512)]
#[path = "../../../tests/platforms/emulated_avx512.rs"]
pub(super) mod intrinsics;
#[cfg(all(target_arch = "x86_64", not(qhfm_emulate_avx512)))]
pub(super) use std::arch::x86_64 as intrinsics;

use std::fmt;
use std::str::FromStr;
use std::sync::OnceLock;

#[cfg(target_arch = "aarch64")]
use self::neon::Neon;
use self::portable::Portable;
pub(super) use self::simd::Simd;
#[cfg(target_arch = "x86_64")]
pub(super) use self::{avx2::Avx2, avx512::Avx512};
use crate::error::Error;

const ALL_NAMES: [&str; 4] = ["avx512", "avx2", "neon", "portable"];

/// A set of vector instructions that this CPU has: `avx512`, `avx2`, `neon` or `portable`.
///
/// All give the same amplitudes, bit for bit. `parse` finds one by its name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Backend(pub(super) Kind);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "aarch64")]
    Neon(Neon),
    Portable(Portable),
}

/// Evaluates `$body` with `$simd` bound to the back end's `Simd` value, whatever its type.
macro_rules! with_simd {
    ($backend:expr, |$simd:ident| $body:expr) => {{
        use $crate::kernel::backends::Kind;
        match $backend.0 {
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512($simd) => $body,
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2($simd) => $body,
            #[cfg(target_arch = "aarch64")]
            Kind::Neon($simd) => $body,
            Kind::Portable($simd) => $body,
        }
    }};
}
pub(super) use with_simd;

impl Backend {
    /// Every back end that this CPU runs, the fastest first.
    pub fn available() -> Vec<Self> {
        let detected = [
            #[cfg(target_arch = "x86_64")]
            Avx512::detect().map(Kind::Avx512),
            #[cfg(target_arch = "x86_64")]
            Avx2::detect().map(Kind::Avx2),
            #[cfg(target_arch = "aarch64")]
            Neon::detect().map(Kind::Neon),
            Some(Kind::Portable(Portable)),
        ];
        detected.into_iter().flatten().map(Self).collect()
    }

    /// The one that the environment variable `QHFM_BACKEND` names, or else the fastest.
    ///
    /// The variable is read once, on first use.
    pub fn active() -> Result<Self, Error> {
        static ACTIVE: OnceLock<Result<Backend, Error>> = OnceLock::new();
        let choose = || match std::env::var_os("QHFM_BACKEND") {
            Some(name) if !name.is_empty() => name.to_string_lossy().parse(),
            _ => Ok(Self::fastest()),
        };
        ACTIVE.get_or_init(choose).clone()
    }

    pub(crate) fn fastest() -> Self {
        Self::available()[0]
    }

    /// Its name, as `QHFM_BACKEND` takes it.
    pub fn name(self) -> &'static str {
        fn name_of<S: Simd>(_: S) -> &'static str {
            S::NAME
        }
        with_simd!(self, |simd| name_of(simd))
    }

    pub(super) fn lanes(self) -> usize {
        fn lanes_of<S: Simd>(_: S) -> usize {
            S::LANES
        }
        with_simd!(self, |simd| lanes_of(simd))
    }
}

impl FromStr for Backend {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let is_named = |known: &str| known.eq_ignore_ascii_case(name);
        let backends = Self::available();
        if let Some(&backend) = backends.iter().find(|backend| is_named(backend.name())) {
            return Ok(backend);
        }
        let available = backends.into_iter().map(Self::name).collect();
        Err(if ALL_NAMES.into_iter().any(is_named) {
            Error::UnsupportedBackend { name: name.into(), available }
        } else {
            Error::UnknownBackend { name: name.into(), available }
        })
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Backend").field(&self.name()).finish()
    }
}
