//! The one error type, and text that is safe to print.

use std::fmt::Display;
use std::path::{Path, PathBuf};

/// Why something could not be done. Every message is one line that names the cause.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option, command or argument that can never be right.
    #[error("{}", printable(.0))]
    Usage(String),
    /// A file that cannot be read or written.
    #[error("{}: {}", printable(&.path.to_string_lossy()), printable(.cause))]
    File {
        /// The file.
        path: PathBuf,
        /// What is wrong with it, with the line or byte where there is one.
        cause: String,
    },
    /// A write that was held back because it would replace something of value.
    #[error("{}: {}", printable(&.path.to_string_lossy()), printable(.cause))]
    WouldReplace {
        /// The file that was left alone.
        path: PathBuf,
        /// Why it matters.
        cause: String,
    },
    /// A well-formed request that this model or machine cannot serve.
    #[error("{}", printable(.0))]
    Failed(String),
    /// The user stopped the job.
    #[error("cancelled")]
    Cancelled,
}

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What a reader returns. The error is a bare cause, with the line or byte; its caller adds the file's name.
pub(crate) type Parsed<T> = Result<T, String>;

impl Error {
    pub(crate) fn file(path: &Path, cause: impl Display) -> Self {
        Self::File {
            path: path.to_owned(),
            cause: cause.to_string(),
        }
    }
}

/// Returns early with [`Error::Usage`] unless the condition holds. NaN fails every comparison, and so is refused.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Error::Usage(format!($($message)+)));
        }
    };
}
pub(crate) use require;

/// Escapes control and text-direction characters, so that a name from a file cannot drive the terminal.
pub(crate) fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for letter in text.chars() {
        if letter.is_control() || matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            safe.extend(letter.escape_default());
        } else {
            safe.push(letter);
        }
    }
    safe
}
