//! The protocol's envelopes, and the ways in which a client may count lines and name files.

use std::path::{Path, PathBuf};

use dapts::{IEvent, OutputEventCategory, event};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::base::text::shortened;
use crate::tools::uri;

/// The body of a response, or why the request has failed.
pub type Answer = Result<Value, String>;

pub fn answer(body: impl Serialize) -> Answer {
    serde_json::to_value(body).map_err(|error| error.to_string())
}

/// An error of serde's quotes the value that it could not use, however long that is.
fn explained(error: serde_json::Error) -> String {
    shortened(&error.to_string(), 200)
}

#[derive(Deserialize)]
pub struct Request {
    seq: i64,
    #[serde(default)]
    pub command: String,
    #[serde(default)]
    arguments: Value,
}

impl Request {
    /// `None` for a response or an event, which need no answer.
    pub fn of(message: Value) -> Result<Option<Self>, String> {
        if matches!(message["type"].as_str(), Some("response" | "event")) {
            return Ok(None);
        }
        serde_json::from_value(message).map(Some).map_err(explained)
    }

    pub fn arguments<T: DeserializeOwned>(&self) -> Result<T, String> {
        let none = Value::Object(Default::default());
        T::deserialize(if self.arguments.is_null() { &none } else { &self.arguments }).map_err(explained)
    }
}

/// What `initialize` says of the client. By default it counts from 1, and names a file by its path.
#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Client {
    lines_start_at1: Option<bool>,
    columns_start_at1: Option<bool>,
    path_format: Option<String>,
}

impl Client {
    /// The client's number for a line that we count from 0.
    pub fn line(&self, index: usize) -> u32 {
        index as u32 + u32::from(self.lines_start_at1 != Some(false))
    }

    pub fn index_of_line(&self, line: u32) -> usize {
        line.saturating_sub(self.line(0)) as usize
    }

    pub fn first_column(&self) -> u32 {
        (self.columns_start_at1 != Some(false)).into()
    }

    pub fn name_of(&self, path: &Path) -> String {
        match self.path_format.as_deref() {
            Some("uri") => uri::of(path),
            _ => path.to_string_lossy().into_owned(),
        }
    }
}

/// From a path or a `file:` URI.
pub fn path_named(name: &str) -> PathBuf {
    uri::path(name).unwrap_or_else(|| name.into())
}

#[derive(Serialize)]
#[serde(tag = "type", rename_all = "camelCase")]
enum Message {
    Response {
        request_seq: i64,
        command: String,
        success: bool,
        #[serde(skip_serializing_if = "Option::is_none")]
        message: Option<String>,
        #[serde(skip_serializing_if = "Value::is_null")]
        body: Value,
    },
    Event {
        event: &'static str,
        #[serde(skip_serializing_if = "Value::is_null")]
        body: Value,
    },
}

/// The messages that have yet to be sent.
#[derive(Default)]
pub struct Outbox {
    pub client: Client,
    messages: Vec<Message>,
    sent: u64,
}

impl Outbox {
    /// A response goes before the events that its request has caused. So take the messages after each request.
    pub fn respond(&mut self, request: &Request, answer: Answer) {
        let (message, body) = match answer {
            Ok(body) => (None, body),
            Err(problem) => (Some(problem), Value::Object(Default::default())),
        };
        let (request_seq, command, success) = (request.seq, request.command.clone(), message.is_none());
        self.messages.insert(0, Message::Response { request_seq, command, success, message, body });
    }

    pub fn tell<E: IEvent>(&mut self, body: E::Body) {
        self.messages.push(Message::Event { event: E::EVENT, body: answer(body).unwrap_or_default() });
    }

    pub fn print(&mut self, category: OutputEventCategory, output: String) {
        if !output.is_empty() {
            self.tell::<event::Output>(dapts::OutputEvent {
                category: Some(category),
                output,
                ..Default::default()
            });
        }
    }

    /// A line of the debugger's own, in the client's console.
    pub fn say(&mut self, line: &str) {
        self.print(OutputEventCategory::Console, format!("{line}\n"));
    }

    pub fn take(&mut self) -> Vec<Value> {
        let mut numbered = Vec::new();
        for message in self.messages.drain(..) {
            let mut message = answer(message).unwrap_or_default();
            self.sent += 1;
            message["seq"] = self.sent.into();
            numbered.push(message);
        }
        numbered
    }
}
