//! Why a command ends without success.

use std::error::Error;

use super::complaint::{Misuse, Setback};
use crate::files::FileError;
use crate::solve::Refusal;
use crate::study::StudyError;

/// Why a command ends without success.
#[derive(Debug)]
pub(super) enum Failure {
    /// A model, method or file is refused.
    Refused(Box<dyn Error>),
    /// The command line is wrong.
    Usage(Box<dyn Error>),
    Interrupted,
    /// Whoever read the output has had enough.
    ClosedPipe,
}

impl Failure {
    pub fn usage(why: impl Error + 'static) -> Self {
        Self::Usage(Box::new(why))
    }

    pub fn refused(why: impl Error + 'static) -> Self {
        Self::Refused(Box::new(why))
    }
}

impl From<Misuse> for Failure {
    fn from(misuse: Misuse) -> Self {
        Self::usage(misuse)
    }
}

impl From<Setback> for Failure {
    fn from(setback: Setback) -> Self {
        Self::refused(setback)
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Stopped => Self::Interrupted,
            other => Self::refused(other),
        }
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        Self::refused(error)
    }
}

impl From<StudyError> for Failure {
    fn from(error: StudyError) -> Self {
        match error {
            StudyError::Refused(refusal) => refusal.into(),
            other => Self::usage(other),
        }
    }
}
