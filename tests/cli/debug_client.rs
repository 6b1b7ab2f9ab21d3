//! An editor's side of `gfsc dap`.

use std::collections::VecDeque;
use std::io::{BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

use crate::client::read_message;
use crate::support::{Folder, GFSC};

pub struct Editor {
    pub folder: Folder,
    pub adapter: Child,
    messages: BufReader<ChildStdout>,
    /// Those that have arrived and have not been waited for.
    events: VecDeque<Value>,
    /// The program's output, and all else that has been put in the console.
    pub output: String,
    pub remarks: String,
    sent: u64,
    received: u64,
}

impl Editor {
    pub fn initialised(files: &[(&str, &str)]) -> Self {
        let folder = Folder::with(files);
        let mut command = Command::new(GFSC);
        command.arg("dap").current_dir(folder.path()).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut adapter = command.spawn().expect("gfsc starts");
        let messages = BufReader::new(adapter.stdout.take().expect("a pipe"));
        let (events, output, remarks) = Default::default();
        let mut editor = Self { folder, adapter, messages, events, output, remarks, sent: 0, received: 0 };
        assert_eq!(editor.ask("initialize", json!({ "adapterID": "gfsc" }))["supportsStepBack"], true);
        editor.event("initialized");
        editor
    }

    /// Launches a program of one file with these further arguments, and lets it start.
    pub fn debugging(name: &str, source: &str, mut arguments: Value) -> Self {
        let mut editor = Self::initialised(&[(name, source)]);
        arguments["program"] = name.into();
        editor.ask("launch", arguments);
        editor.ask("configurationDone", json!({}));
        editor
    }

    pub fn at_entry(name: &str, source: &str) -> Self {
        let mut editor = Self::debugging(name, source, json!({ "stopOnEntry": true }));
        assert_eq!(editor.event("stopped")["reason"], "entry");
        editor
    }

    pub fn send(&mut self, body: &str) {
        let input = self.adapter.stdin.as_mut().expect("a pipe");
        write!(input, "Content-Length: {}\r\n\r\n{body}", body.len()).expect("the adapter is running");
    }

    /// `None` for an event, which is kept.
    fn receive(&mut self) -> Option<Value> {
        let message = read_message(&mut self.messages);
        self.received += 1;
        assert_eq!(message["seq"], self.received);
        let text = message["body"]["output"].as_str().unwrap_or_default();
        match (message["type"].as_str(), message["event"].as_str()) {
            (Some("response"), _) => return Some(message),
            (_, Some("output")) if message["body"]["category"] == "stdout" => self.output += text,
            (_, Some("output")) => self.remarks += text,
            _ => self.events.push_back(message),
        }
        None
    }

    pub fn request(&mut self, command: &str, arguments: Value) -> Value {
        self.sent += 1;
        self.send(
            &json!({ "seq": self.sent, "type": "request", "command": command, "arguments": arguments })
                .to_string(),
        );
        loop {
            if let Some(response) = self.receive().filter(|response| response["request_seq"] == self.sent) {
                assert_eq!(response["command"], command);
                return response;
            }
        }
    }

    /// The body of a request that has to succeed.
    pub fn ask(&mut self, command: &str, arguments: Value) -> Value {
        let response = self.request(command, arguments);
        assert_eq!(response["success"], true, "{response}");
        response["body"].clone()
    }

    /// The message of one that has to fail.
    pub fn refusal(&mut self, command: &str, arguments: Value) -> String {
        let response = self.request(command, arguments);
        assert_eq!(response["success"], false, "{response}");
        response["message"].as_str().expect("a message").to_owned()
    }

    /// The body of the next event, which has to be this one.
    pub fn event(&mut self, name: &str) -> Value {
        while self.events.is_empty() {
            assert_eq!(self.receive(), None);
        }
        let event = self.events.pop_front().expect("an event");
        assert_eq!(event["event"], name, "{event}");
        event["body"].clone()
    }

    pub fn exit_status(&mut self) -> Value {
        let status = self.event("exited")["exitCode"].clone();
        self.event("terminated");
        status
    }

    /// Waits for the program to stop, and gives the reason and the line.
    pub fn stop(&mut self) -> String {
        let reason = self.event("stopped")["reason"].clone();
        let frames = self.ask("stackTrace", json!({ "threadId": 1, "levels": 1 }));
        format!("{} at {}", reason.as_str().expect("a reason"), frames["stackFrames"][0]["line"])
    }

    pub fn go(&mut self, command: &str) {
        self.ask(command, json!({ "threadId": 1 }));
    }

    pub fn after(&mut self, command: &str) -> String {
        self.go(command);
        self.stop()
    }

    pub fn set_breakpoints(&mut self, name: &str, breakpoints: Value) -> Value {
        let source = json!({ "path": self.folder.path().join(name) });
        self.ask("setBreakpoints", json!({ "source": source, "breakpoints": breakpoints }))["breakpoints"]
            .clone()
    }

    pub fn scopes(&mut self) -> Vec<Value> {
        self.ask("scopes", json!({ "frameId": 1 }))["scopes"].as_array().expect("a list").clone()
    }

    /// Each as `name=value`.
    pub fn variables(&mut self, scope: usize) -> Vec<String> {
        let reference = self.scopes()[scope]["variablesReference"].clone();
        let variables = self.ask("variables", json!({ "variablesReference": reference }));
        let text = |value: &Value| value.as_str().expect("text").to_owned();
        let all = variables["variables"].as_array().expect("a list").iter();
        all.map(|variable| format!("{}={}", text(&variable["name"]), text(&variable["value"]))).collect()
    }

    pub fn enter(&mut self, line: &str) -> Value {
        self.ask("evaluate", json!({ "expression": line, "context": "repl" }))["result"].clone()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.adapter.kill().and_then(|()| self.adapter.wait());
    }
}
