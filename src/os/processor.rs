//! This machine, as marking sees it.

use std::io;
use std::time::Duration;

use super::build::{self, Linker};
use super::executable::Executable;
use super::files::Input;
use super::{clock, fallback, interrupt, limited, process, shortage};
use crate::compiler::BuildOptions;
use crate::lang::Loaded;
use crate::marking::host::{Failure, Feed, Processor};
use crate::marking::judge::{Ending, Limits};

pub struct ThisMachine {
    pub linker: Option<Linker>,
}

impl Processor for ThisMachine {
    fn now(&self) -> Duration {
        clock::now()
    }

    fn thread_time(&self) -> Duration {
        process::thread_time()
    }

    fn is_interrupted(&self) -> bool {
        interrupt::is_pending()
    }

    fn is_shortage(&self, error: &io::Error) -> bool {
        shortage::is_shortage(error)
    }

    fn build(&self, loaded: &Loaded, options: &BuildOptions) -> Result<Vec<u8>, Failure> {
        match build::executable(loaded, options, self.linker) {
            Ok(linked) => Ok(linked.executable),
            Err(error) => Err(Failure {
                lasting_cause: fallback::after_building(&error),
                error: io::Error::other(error.to_string()),
            }),
        }
    }

    fn run(&self, executable: &[u8], input: &Feed<'_>, limits: Limits) -> Result<Ending, Failure> {
        let input = match input {
            Feed::Nothing => Ok(None),
            Feed::File(path) => Input::open(path).map(Some),
            Feed::Bytes(bytes) => Input::holding(bytes).map(Some),
        };
        let input = input.map_err(|error| Failure { error, lasting_cause: None })?;
        Executable::new(executable)
            .and_then(|executable| limited::run(&executable, input, limits))
            .map_err(|error| Failure { lasting_cause: fallback::after_starting(&error), error })
    }
}
