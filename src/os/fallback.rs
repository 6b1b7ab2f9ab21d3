//! Knowing when a machine cannot run compiled programs at all, so that the interpreter has to.

use std::io;

use super::build::BuildError;
use super::cc::CcError;
use super::executable;
use crate::base::text::reason;
use crate::compiler;

/// Why no program can be built here, if that is what `error` means.
pub fn after_building(error: &BuildError) -> Option<String> {
    match error {
        BuildError::Compile(compiler::Error::NoRuntime(_)) => {
            Some("this gfsc has no runtime for this system".to_owned())
        }
        BuildError::Cc(CcError::Missing(linker, cause)) if cause.kind() == io::ErrorKind::NotFound => {
            Some(format!("no linker was found (`{linker}`)"))
        }
        _ => None,
    }
}

/// Why no executable can be started here, if that is what `error` means.
pub fn after_starting(error: &io::Error) -> Option<String> {
    use io::ErrorKind::{NotFound, PermissionDenied, ReadOnlyFilesystem};
    let is_lasting = executable::is_forbidden(error)
        || matches!(error.kind(), NotFound | PermissionDenied | ReadOnlyFilesystem);
    is_lasting.then(|| format!("this system does not let gfsc start an executable ({})", reason(error)))
}

/// What to tell the user, once.
pub fn note(cause: &str) -> String {
    format!("note: {cause}, so the interpreter is used instead; it gives the same results, more slowly\n")
}
