//! What a stage has to tell the user: an error that stops it, or a warning that does not.

use serde::{Deserialize, Serialize};

/// Why a stage could not run, and what to change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    pub(crate) code: String,
    pub(crate) message: String,
}

impl Error {
    pub(crate) fn new(code: &str, message: impl Into<String>) -> Self {
        Self { code: code.into(), message: message.into() }
    }

    /// A stable name for the kind of error, such as `bad_setting`.
    pub fn code(&self) -> &str {
        &self.code
    }
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// How much a warning matters. The order is the order of display.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Severity {
    /// The answer may be wrong on the unsafe side, or meaningless.
    Serious,
    /// The answer rests on something the user should check.
    Caution,
    /// Worth knowing; kept out of the verdict.
    Note,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Serious => "Serious",
            Self::Caution => "Caution",
            Self::Note => "Note",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Warning {
    pub code: String,
    pub message: String,
    pub severity: Severity,
}

impl Warning {
    pub fn new(severity: Severity, code: &str, message: impl Into<String>) -> Self {
        Self { code: code.into(), message: message.into(), severity }
    }
}
