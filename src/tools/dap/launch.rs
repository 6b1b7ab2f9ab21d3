//! Loads the program and its input.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use dapts::OutputEventCategory;
use serde::Deserialize;

use super::session::Session;
use super::wire::{Outbox, path_named};
use crate::base::diagnostic::{Refusal, Severity};
use crate::base::limits;
use crate::base::source::{Files, tidied};
use crate::base::text::{quoted, shown};
use crate::lang::{self, Loaded, Settings};
use crate::tools::debugger::{Clock, Debugger, Setup};

/// What the adapter has of the system.
pub struct Host<'a> {
    pub files: &'a dyn Files,
    /// Where a relative path starts.
    pub folder: PathBuf,
    pub clock: Clock<'a>,
    /// A debugger borrows its program, so the program is kept outside the adapter. It is launched only once.
    pub program: &'a OnceCell<Loaded>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Launch {
    program: String,
    stop_on_entry: Option<bool>,
    /// The name of a file, or else the text itself. Without it, the input is typed.
    input: Option<String>,
    checks: Option<bool>,
    no_debug: Option<bool>,
}

impl<'a> Host<'a> {
    pub(super) fn path(&self, name: &str) -> PathBuf {
        tidied(&self.folder.join(path_named(name)))
    }

    pub(super) fn launch(&self, launch: Launch, outbox: &mut Outbox) -> Result<Session<'a>, String> {
        if self.program.get().is_some() {
            return Err("a program has already been launched".to_owned());
        }
        let path = self.path(&launch.program);
        let loaded = self.load(&path).map_err(|refusal| {
            outbox.print(OutputEventCategory::Stderr, refusal.render(false));
            first_error(&refusal)
        })?;
        outbox.print(OutputEventCategory::Console, loaded.warnings.render(&loaded.sources, false));
        let input = launch.input.map(|input| self.input(input, &path, outbox)).transpose()?;
        let setup = Setup { input, checks: launch.checks == Some(true), cache: None };
        let debugger = Debugger::new(self.program.get_or_init(|| loaded), setup, self.clock);
        Ok(Session::new(debugger, launch.stop_on_entry == Some(true), launch.no_debug != Some(true)))
    }

    fn load(&self, path: &Path) -> Result<Loaded, Refusal> {
        // A pipe or a device could keep the adapter waiting, or be its own standard input.
        if !self.files.is_file(path) {
            return Err(format!("there is no file {}", shown(path)).into());
        }
        let mut file = self.files.read(path)?;
        file.name = shown(Path::new(path.file_name().unwrap_or_default()));
        lang::load(&file, &Settings::default(), self.files)
    }

    /// A file is looked for in the adapter's folder, and then beside the program.
    fn input(&self, given: String, program: &Path, outbox: &mut Outbox) -> Result<Vec<u8>, String> {
        let paths = [self.path(&given), program.parent().unwrap_or(program).join(&given)];
        let bytes = match paths.iter().find(|path| self.files.is_file(path)) {
            Some(path) => self.files.read(path)?.bytes,
            None => {
                // A mistyped name must not pass for input unnoticed.
                if !given.is_empty() && !given.contains('\n') {
                    outbox.say(&format!(
                        "No file is named {}, so that text itself is the input.",
                        quoted(&given)
                    ));
                }
                given.into_bytes()
            }
        };
        if bytes.len() > limits::SOURCE_BYTES {
            return Err("the input is larger than 16 MiB, the limit".to_owned());
        }
        Ok(bytes)
    }
}

/// A client shows this in a dialog, and the whole report in its console.
fn first_error(refusal: &Refusal) -> String {
    let shown = refusal.diagnostics.shown();
    let Some(error) = shown.iter().find(|said| said.severity == Severity::Error) else {
        return refusal.render(false);
    };
    match error.span {
        Some(span) => format!("{}: {}", refusal.sources.location(span), error.message),
        None => error.message.clone(),
    }
}
