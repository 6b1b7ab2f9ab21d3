//! An editor's side of `gfsc lsp`. Its texts have no character that takes two units of UTF-16, unless a test says so.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

pub struct Client {
    pub server: Child,
    output: BufReader<ChildStdout>,
    /// The latest for each URI.
    pub diagnostics: BTreeMap<String, Vec<Value>>,
    sent: u64,
}

pub fn range(start: (usize, usize), end: (usize, usize)) -> Value {
    json!({ "start": { "line": start.0, "character": start.1 }, "end": { "line": end.0, "character": end.1 } })
}

/// `text` after edits that do not overlap and that each stay within a line.
pub fn edited(text: &str, edits: &Value) -> String {
    let mut lines: Vec<String> = text.split('\n').map(str::to_owned).collect();
    let number = |value: &Value| value.as_u64().expect("a number") as usize;
    for edit in edits.as_array().expect("a list of edits").iter().rev() {
        let line = &mut lines[number(&edit["range"]["start"]["line"])];
        let [start, end] = ["start", "end"].map(|end| {
            line.char_indices().nth(number(&edit["range"][end]["character"])).map_or(line.len(), |(at, _)| at)
        });
        line.replace_range(start..end, edit["newText"].as_str().expect("text"));
    }
    lines.join("\n")
}

pub fn read_message(output: &mut impl BufRead) -> Value {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        assert_ne!(output.read_line(&mut header).expect("text"), 0, "gfsc has gone");
    }
    let mut body = vec![0; header.trim().trim_start_matches("Content-Length: ").parse().expect("a length")];
    output.read_exact(&mut body).expect("a whole message");
    serde_json::from_slice(&body).expect("JSON")
}

impl Client {
    pub fn uninitialised() -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gfsc"));
        let mut server =
            command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("gfsc starts");
        let output = BufReader::new(server.stdout.take().expect("a pipe"));
        Self { server, output, diagnostics: BTreeMap::new(), sent: 0 }
    }

    pub fn start() -> Self {
        let mut client = Self::uninitialised();
        client.request("initialize", json!({ "capabilities": {} }));
        client
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().expect("a pipe").write_all(bytes).expect("the server is running");
    }

    pub fn send(&mut self, body: &str) {
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": parameters }).to_string());
    }

    /// The next response. Diagnostics are noted on the way.
    pub fn response(&mut self) -> Value {
        loop {
            let message = read_message(&mut self.output);
            let Some(uri) = message["params"]["uri"].as_str() else { return message };
            self.diagnostics
                .insert(uri.to_owned(), message["params"]["diagnostics"].as_array().expect("a list").clone());
        }
    }

    pub fn request(&mut self, method: &str, parameters: Value) -> Value {
        self.sent += 1;
        self.send(
            &json!({ "jsonrpc": "2.0", "id": self.sent, "method": method, "params": parameters }).to_string(),
        );
        let response = self.response();
        assert_eq!(response["id"], self.sent, "{response}");
        response
    }

    /// The result of a request about a document. `more` are its other parameters.
    pub fn ask(&mut self, method: &str, uri: &str, mut more: Value) -> Value {
        more["textDocument"] = json!({ "uri": uri });
        let response = self.request(&format!("textDocument/{method}"), more);
        response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        self.notify(
            "textDocument/didOpen",
            json!({ "textDocument": { "uri": uri, "languageId": "", "version": 1, "text": text } }),
        );
    }

    /// A `range` of null is the whole text.
    pub fn change(&mut self, uri: &str, range: Value, text: &str) {
        let changes = [json!({ "range": range, "text": text })];
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": { "uri": uri, "version": 2 }, "contentChanges": changes }),
        );
    }

    /// The edits of the first action on this line whose title starts so.
    pub fn action(&mut self, uri: &str, line: usize, title: &str) -> Option<Value> {
        let actions = self.ask(
            "codeAction",
            uri,
            json!({ "range": range((line, 0), (line, 0)), "context": { "diagnostics": [] } }),
        );
        let is_it = |action: &&Value| action["title"].as_str().is_some_and(|own| own.starts_with(title));
        Some(actions.as_array()?.iter().find(is_it)?["edit"]["changes"][uri].clone())
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill().and_then(|()| self.server.wait());
    }
}
