//! The crate's errors.

use std::fmt;

/// Why a call was refused.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is outside its range.
    #[non_exhaustive]
    InvalidParameter {
        /// The parameter, such as `nodes`.
        name: &'static str,
        /// Its range, in words.
        allowed: &'static str,
        /// The value that was refused.
        given: String,
    },
    /// A name stands for no instance and no custom set of parameters.
    #[non_exhaustive]
    UnknownInstance {
        /// The name that was refused.
        name: String,
        /// What would be accepted, in words.
        known: String,
    },
    /// A name stands for no back end.
    #[non_exhaustive]
    UnknownBackend {
        /// The name that was refused.
        name: String,
        /// The back ends that this CPU runs.
        available: Vec<&'static str>,
    },
    /// The back end exists, but this CPU can't run it.
    #[non_exhaustive]
    UnsupportedBackend {
        /// The name that was refused.
        name: String,
        /// The back ends that this CPU runs.
        available: Vec<&'static str>,
    },
    /// A walk on the line would pass its limit.
    #[non_exhaustive]
    WalkTooLong {
        /// The most steps that such a walk takes.
        limit: usize,
    },
    /// A saved state can't be used.
    InvalidState(StateError),
    /// The digests of a batch don't fit in memory.
    #[non_exhaustive]
    BatchTooLarge {
        /// How many messages there are.
        messages: usize,
        /// The bytes of each digest.
        digest_size: usize,
    },
    /// The system refused the memory. Nothing has changed, so the call may be tried again.
    #[non_exhaustive]
    OutOfMemory {
        /// The size of the allocation that failed, roughly.
        bytes: usize,
    },
    /// Matrices, a start and nodes make no scheme, or too large a one.
    #[non_exhaustive]
    InvalidScheme {
        /// What is wrong, in words.
        reason: String,
    },
    /// The choices or the state don't fit the steps that they are applied with.
    #[non_exhaustive]
    InvalidInput {
        /// What is wrong, in words.
        reason: String,
    },
}

/// Why a saved state was refused.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StateError {
    /// The bytes don't start as a saved state does.
    NotAState,
    /// A later release wrote it, in the format version given.
    NewerVersion(u16),
    /// Bytes are missing.
    #[non_exhaustive]
    Truncated {
        /// The length given.
        found: usize,
        /// The least that it needs.
        needed: usize,
    },
    /// This many bytes follow the state's end.
    TrailingBytes(usize),
    /// A checksum doesn't match.
    Damaged,
    /// The checksums match, but no hasher gets into this state, for the reason given.
    Impossible(String),
}

/// A parameter's name and range, so that every route to it words a refusal alike.
#[derive(Clone, Copy)]
pub(crate) struct Parameter {
    pub(crate) name: &'static str,
    pub(crate) allowed: &'static str,
}

impl Parameter {
    pub(crate) const fn new(name: &'static str, allowed: &'static str) -> Self {
        Self { name, allowed }
    }

    pub(crate) fn refuse(self, given: impl fmt::Display) -> Error {
        Error::InvalidParameter { name: self.name, allowed: self.allowed, given: given.to_string() }
    }

    pub(crate) fn require(self, in_range: bool, given: impl fmt::Debug) -> Result<(), Error> {
        if in_range { Ok(()) } else { Err(self.refuse(format_args!("{given:?}"))) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InvalidParameter { name, allowed, given } => {
                write!(f, "{name} must be {allowed}, not {given}")
            }
            Self::UnknownInstance { name, known } => {
                write!(f, "unknown instance {name:?}: choose from {known}")
            }
            Self::UnknownBackend { name, available } => write!(
                f,
                "unknown back end {name:?}: on this CPU, QHFM_BACKEND may be {}",
                available.join(", ")
            ),
            Self::UnsupportedBackend { name, available } => write!(
                f,
                "this CPU does not support the back end {name:?}: QHFM_BACKEND may be {}",
                available.join(", ")
            ),
            Self::WalkTooLong { limit } => {
                write!(f, "a walk on the line takes at most {limit} steps")
            }
            Self::BatchTooLarge { messages, digest_size } => write!(
                f,
                "{messages} digests of {digest_size} bytes do not fit in memory: split the batch"
            ),
            Self::OutOfMemory { bytes } => {
                write!(f, "out of memory: the system refused another {bytes} bytes")
            }
            Self::InvalidState(cause) => cause.fmt(f),
            Self::InvalidScheme { reason } | Self::InvalidInput { reason } => f.write_str(reason),
        }
    }
}

impl fmt::Display for StateError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotAState => write!(f, "not a saved QHFM state: it does not start with \"QHFM\""),
            Self::NewerVersion(version) => write!(
                f,
                "the saved state has format version {version}, newer than this release reads: \
                 upgrade to open it"
            ),
            Self::Truncated { found, needed } => write!(
                f,
                "the saved state is truncated: it has {found} bytes and needs at least {needed}"
            ),
            Self::TrailingBytes(count) => {
                write!(f, "the saved state is too long: {count} trailing bytes follow its end")
            }
            Self::Damaged => write!(f, "the saved state is damaged: its checksum does not match"),
            Self::Impossible(reason) => write!(f, "the saved state is impossible: {reason}"),
        }
    }
}

impl std::error::Error for Error {}

impl std::error::Error for StateError {}

impl From<StateError> for Error {
    fn from(cause: StateError) -> Self {
        Self::InvalidState(cause)
    }
}
