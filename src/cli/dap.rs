//! `gfsc dap`: gives the debug adapter its messages, and time between them.

use std::cell::OnceCell;
use std::sync::mpsc::TryRecvError;

use super::{Outcome, framing};
use crate::os::clock;
use crate::os::files::{self, Disk};
use crate::tools::dap::{Adapter, Host};

pub fn serve() -> Outcome {
    let (receiver, program) = (framing::receive()?, OnceCell::new());
    let folder = files::current_folder();
    let mut adapter = Adapter::new(Host { files: &Disk, folder, clock: &clock::now, program: &program });
    while !adapter.has_disconnected() {
        let next = match adapter.is_running() {
            true => receiver.try_recv(),
            false => receiver.recv().map_err(TryRecvError::from),
        };
        match next {
            Ok(message) => adapter.handle(message),
            Err(TryRecvError::Empty) => {}
            Err(TryRecvError::Disconnected) => break,
        }
        adapter.advance();
        adapter.take_messages().iter().try_for_each(framing::write)?;
    }
    Ok(0)
}
