//! `gfsc lsp`: the order in which messages are answered, and cancellation.
//!
//! The `lsp-server` crate ends at the first message that is malformed, which this must not.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use gfsc_runtime::fault::FAILURE_STATUS;
use serde_json::Value;

use super::Outcome;
use super::framing::{self, Message, write};
use crate::lang::Settings;
use crate::os::files::{self, Disk};
use crate::tools::lsp::{Folders, Problem, Server};

impl Folders for Disk {
    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        files::entries(folder).unwrap_or_default()
    }
}

pub fn serve() -> Outcome {
    let receiver = framing::receive()?;
    let (mut server, mut waiting) = (Server::new(&Disk, Settings::default()), VecDeque::<Message>::new());
    while !server.is_told_to_exit {
        waiting.extend(receiver.try_iter());
        let is_change_next =
            matches!(waiting.front(), Some(Ok(next)) if next["method"] == "textDocument/didChange");
        if !is_change_next {
            catch_unwind(AssertUnwindSafe(|| server.news()))
                .unwrap_or_default()
                .iter()
                .try_for_each(write)?;
        }
        if waiting.is_empty() {
            server.prepare();
        }
        let Some(message) = waiting.pop_front().or_else(|| receiver.recv().ok()) else { break };
        waiting.extend(receiver.try_iter());
        answer(&mut server, message, &waiting).iter().try_for_each(write)?;
    }
    Ok(if server.has_shut_down() { 0 } else { FAILURE_STATUS })
}

fn answer(server: &mut Server<'_>, message: Message, waiting: &VecDeque<Message>) -> Option<Value> {
    let message = match message {
        Ok(message) => message,
        Err(problem) => return Some(Problem::not_json(problem).answering(&Value::Null)),
    };
    let id = message
        .get("id")
        .filter(|_| message["method"].as_str().is_some_and(|method| method.starts_with("textDocument/")));
    let cancels = |other: &Value| other["method"] == "$/cancelRequest" && Some(&other["params"]["id"]) == id;
    match id {
        Some(id) if waiting.iter().flatten().any(cancels) => Some(Problem::cancelled().answering(id)),
        // A bug should cost one answer, and not the student's whole session.
        _ => catch_unwind(AssertUnwindSafe(|| server.handle(&message)))
            .unwrap_or_else(|_| Some(Problem::internal().answering(id?))),
    }
}
