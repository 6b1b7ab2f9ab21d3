//! The language server, as a function from one message to others. It knows no streams and no threads.
//!
//! What it sends has the protocol's own types. What it receives is read member by member, so that a client which leaves
//! out a required member that the server has no use for is still served.

mod actions;
mod documents;
mod importers;
mod navigation;
mod positions;
mod signatures;
mod views;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use gen_lsp_types::{self as lsp, ErrorCodes, LspErrorCodes};
use serde::Serialize;
use serde_json::{Value, json};

use crate::base::source::{Files, NoFiles};
use crate::lang::Settings;
use crate::tools::uri;
use documents::Documents;
use positions::Encoding;

/// The files that are not open in the editor.
pub trait Folders: Files {
    /// The files and the folders that are directly in `folder`.
    fn list(&self, folder: &Path) -> Vec<PathBuf>;
}

impl Folders for NoFiles {
    fn list(&self, _: &Path) -> Vec<PathBuf> {
        Vec::new()
    }
}

/// An error that answers a request.
pub struct Problem {
    code: i32,
    message: String,
}

impl Problem {
    pub fn not_json(message: impl Into<String>) -> Self {
        Self { code: ErrorCodes::ParseError.into(), message: message.into() }
    }

    fn invalid_request(message: &str) -> Self {
        Self { code: ErrorCodes::InvalidRequest.into(), message: message.to_owned() }
    }

    fn invalid_parameters(message: &str) -> Self {
        Self { code: ErrorCodes::InvalidParams.into(), message: message.to_owned() }
    }

    pub fn internal() -> Self {
        Self {
            code: ErrorCodes::InternalError.into(),
            message: "gfsc has a bug; please report it".to_owned(),
        }
    }

    pub fn cancelled() -> Self {
        Self { code: LspErrorCodes::RequestCancelled.into(), message: "the request was cancelled".to_owned() }
    }

    /// The request was understood, and the user should be told why it cannot be met.
    fn failed(message: String) -> Self {
        Self { code: LspErrorCodes::RequestFailed.into(), message }
    }

    pub fn answering(self, id: &Value) -> Value {
        json!({ "jsonrpc": "2.0", "id": id, "error": { "code": self.code, "message": self.message } })
    }
}

type Answer = Result<Value, Problem>;

/// The most labels in an outline or among completions, and the most hints in one answer. An item of JSON takes some
/// hundred times the memory of the text that it is about.
const MOST_LISTED: usize = 20_000;

fn answer(result: impl Serialize) -> Answer {
    serde_json::to_value(result).map_err(|_| Problem::internal())
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Starting,
    Running,
    ShutDown,
}

/// What the client has said that it can take.
#[derive(Default)]
struct Abilities {
    markdown: bool,
    nested_symbols: bool,
}

pub struct Server<'a> {
    stage: Stage,
    abilities: Abilities,
    documents: Documents<'a>,
    pub is_told_to_exit: bool,
}

impl<'a> Server<'a> {
    pub fn new(folders: &'a dyn Folders, settings: Settings) -> Self {
        Self {
            stage: Stage::Starting,
            abilities: Abilities::default(),
            documents: Documents::new(folders, settings),
            is_told_to_exit: false,
        }
    }

    /// The answer to `message`, if it needs one.
    pub fn handle(&mut self, message: &Value) -> Option<Value> {
        let (id, parameters) = (message.get("id"), &message["params"]);
        let is_response = message.get("result").or(message.get("error")).is_some();
        let has_valid_id = id.is_none_or(|id| id.is_number() || id.is_string());
        let Some(method) = message["method"].as_str().filter(|_| has_valid_id) else {
            let id = id.filter(|_| has_valid_id).unwrap_or(&Value::Null);
            return (!is_response)
                .then(|| Problem::invalid_request("this is no request or notification").answering(id));
        };
        let Some(id) = id else {
            self.notice(method, parameters);
            return None;
        };
        Some(match self.request(method, parameters) {
            Ok(result) => {
                // `json!` would copy the result, which may be large.
                let mut response = json!({ "jsonrpc": "2.0", "id": id });
                response["result"] = result;
                response
            }
            Err(problem) => problem.answering(id),
        })
    }

    /// The diagnostics that have changed. Asking only when no more messages wait saves work while someone types.
    pub fn news(&mut self) -> Vec<Value> {
        let notification = |parameters| json!({ "jsonrpc": "2.0", "method": "textDocument/publishDiagnostics", "params": parameters });
        self.documents.check();
        views::diagnostics(&mut self.documents).into_iter().map(notification).collect()
    }

    /// Does now, while nothing else waits, what the next change would need first.
    pub fn prepare(&mut self) {
        self.documents.open.values_mut().for_each(documents::Document::update_aims);
    }

    /// For a client that has kept, from an earlier server's hints, the offset that each stray jump was meant to have.
    /// Lines count from 0.
    pub fn recall_aims(&mut self, uri: &str, meant: &BTreeMap<usize, i64>) {
        // That finds the document's language.
        self.documents.check();
        if let Some(document) = self.documents.open.get_mut(uri) {
            document.recall_aims(meant);
        }
    }

    pub fn has_shut_down(&self) -> bool {
        self.stage == Stage::ShutDown
    }

    fn notice(&mut self, method: &str, parameters: &Value) {
        // A notification cannot be answered, so one that makes no sense is dropped.
        match method {
            "exit" => self.is_told_to_exit = true,
            _ if self.stage != Stage::Running => {}
            "textDocument/didOpen" => _ = self.documents.open(&parameters["textDocument"]),
            "textDocument/didChange" => _ = self.documents.change(parameters),
            "textDocument/didClose" => _ = self.documents.close(&parameters["textDocument"]),
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => self.documents.doubt_imports(),
            _ => {}
        }
    }

    fn request(&mut self, method: &str, parameters: &Value) -> Answer {
        match (self.stage, method) {
            (Stage::Starting, "initialize") => return answer(self.initialize(parameters)),
            (Stage::Starting, _) => {
                return Err(Problem {
                    code: ErrorCodes::ServerNotInitialized.into(),
                    message: "`initialize` comes first".to_owned(),
                });
            }
            (Stage::ShutDown, _) => return Err(Problem::invalid_request("the server has shut down")),
            (_, "initialize") => return Err(Problem::invalid_request("the server is already running")),
            (_, "shutdown") => {
                self.stage = Stage::ShutDown;
                return Ok(Value::Null);
            }
            _ => {}
        }
        let handler = match method.strip_prefix("textDocument/").unwrap_or_default() {
            "hover" => views::hover,
            "completion" => views::completion,
            "signatureHelp" => signatures::signature_help,
            "semanticTokens/full" => views::semantic_tokens,
            "inlayHint" => views::inlay_hints,
            "definition" => navigation::definition,
            "references" => navigation::references,
            "documentSymbol" => navigation::outline,
            "prepareRename" => navigation::prepare_rename,
            "rename" => navigation::rename,
            "formatting" => actions::formatting,
            "codeAction" => actions::code_actions,
            _ => {
                return Err(Problem {
                    code: ErrorCodes::MethodNotFound.into(),
                    message: "there is no such method".to_owned(),
                });
            }
        };
        let uri = parameters["textDocument"]["uri"]
            .as_str()
            .ok_or_else(|| Problem::invalid_parameters("no document is named"))?;
        self.documents.check();
        // There is nothing to say about a document that is not open, or that is in no known language.
        self.documents.view(uri, &self.abilities).map_or(Ok(Value::Null), |view| handler(&view, parameters))
    }

    fn initialize(&mut self, parameters: &Value) -> lsp::InitializeResult {
        let client = &parameters["capabilities"];
        let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
        let offered = list(&client["general"]["positionEncodings"]);
        self.documents.encoding =
            offered.iter().find_map(|name| Encoding::named(name.as_str()?)).unwrap_or_default();
        let workspaces = list(&parameters["workspaceFolders"]);
        let roots = workspaces.iter().map(|folder| &folder["uri"]).chain([&parameters["rootUri"]]);
        self.documents.roots = roots.filter_map(|root| uri::path(root.as_str()?)).collect();
        self.abilities = Abilities {
            markdown: list(&client["textDocument"]["hover"]["contentFormat"]).contains(&json!("markdown")),
            nested_symbols: client["textDocument"]["documentSymbol"]["hierarchicalDocumentSymbolSupport"]
                == true,
        };
        self.stage = Stage::Running;
        let server = lsp::ServerInfo::new("gfsc".to_owned(), Some(env!("CARGO_PKG_VERSION").to_owned()));
        lsp::InitializeResult::new(capabilities(self.documents.encoding), Some(server))
    }
}

fn capabilities(encoding: Encoding) -> lsp::ServerCapabilities {
    let sync = lsp::TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(lsp::TextDocumentSyncKind::Incremental),
        save: Some(true.into()),
        ..Default::default()
    };
    let completion =
        lsp::CompletionOptions { trigger_characters: Some(vec!["$".into()]), ..Default::default() };
    let signatures = lsp::SignatureHelpOptions {
        trigger_characters: Some(vec![" ".into(), ",".into()]),
        ..Default::default()
    };
    let rename = lsp::RenameOptions { prepare_provider: Some(true), ..Default::default() };
    let kinds = vec![lsp::CodeActionKind::QuickFix];
    let actions = lsp::CodeActionOptions { code_action_kinds: Some(kinds), ..Default::default() };
    let legend = lsp::SemanticTokensLegend::new(
        views::TOKEN_TYPES.map(String::from).into(),
        vec!["declaration".into()],
    );
    let tokens = lsp::SemanticTokensOptions { legend, full: Some(true.into()), ..Default::default() };
    lsp::ServerCapabilities {
        position_encoding: Some(encoding.name().to_owned().into()),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(completion),
        signature_help_provider: Some(signatures),
        definition_provider: Some(true.into()),
        references_provider: Some(true.into()),
        rename_provider: Some(rename.into()),
        document_symbol_provider: Some(true.into()),
        document_formatting_provider: Some(true.into()),
        code_action_provider: Some(actions.into()),
        inlay_hint_provider: Some(true.into()),
        semantic_tokens_provider: Some(tokens.into()),
        ..Default::default()
    }
}
