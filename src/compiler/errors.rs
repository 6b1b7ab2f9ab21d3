//! How compiling an accepted program can go wrong.

use super::backend::BackendError;
use super::link::LinkError;
use super::link::runtimes::NoRuntime;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Bug(#[from] Bug),
    #[error(transparent)]
    NoRuntime(#[from] NoRuntime),
    #[error(transparent)]
    Link(#[from] LinkError),
}

#[derive(Debug, thiserror::Error)]
#[error("gfsc has a bug; please report it with this program, and try -O0 meanwhile ({0})")]
pub struct Bug(pub(super) String);

impl From<BackendError> for Bug {
    fn from(error: BackendError) -> Self {
        Self(error.to_string())
    }
}
