//! The language server. Each version of a document is worked on by a thread of its own, which the next
//! version stops.

mod actions;
mod document;
mod places;

use crate::frontend::answer::{Outcome, Status};
use crate::frontend::options::Options;
use crate::frontend::output::note;
use crate::frontend::records::Records;
use crate::frontend::threads::WORKER_STACK_BYTES;
use crate::frontend::{Feature, Frontend};
use crate::lang;
use crate::source::{Source, set_draft};
use crate::trusted::term::Map;
use document::Document;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

/// For each obligation, unless `--timeout` says otherwise.
const TIMEOUT: Duration = Duration::from_secs(10);

/// The way to the editor.
#[derive(Clone)]
struct Client(Arc<dyn Fn(Message) + Send + Sync>);

impl Client {
    fn publish(&self, uri: &str, version: &Value, diagnostics: Vec<Value>) {
        let mut fields = json!({"uri": uri, "diagnostics": diagnostics});
        if version.is_number() {
            fields["version"] = version.clone();
        }
        (self.0)(Notification::new("textDocument/publishDiagnostics".into(), fields).into());
    }
}

struct Server {
    client: Client,
    options: Arc<Options>,
    records: Records,
    documents: Map<String, Arc<Document>>,
}

pub(super) fn serve(options: &Options, records: &Records) -> Outcome {
    // The writer is not waited for: work under way holds on to it, and all that matters is sent by then.
    let (connection, _threads) = Connection::stdio();
    let broken = |error: lsp_server::ProtocolError| format!("error: the editor broke the protocol: {error}");
    let capabilities = json!({
        "textDocumentSync": {"openClose": true, "change": 1},
        "hoverProvider": true,
        "definitionProvider": true,
        "codeActionProvider": {"codeActionKinds": ["refactor.rewrite"]},
    });
    connection.initialize(capabilities).map_err(broken)?;
    let sender = connection.sender.clone();
    let mut options = options.clone();
    options.output.explain = true;
    options.output.json = false;
    options.output.to = None;
    options.limits.timeout.get_or_insert(TIMEOUT);
    let client = Client(Arc::new(move |message| drop(sender.send(message))));
    let mut server =
        Server { client, options: Arc::new(options), records: records.clone(), documents: Map::default() };
    for message in &connection.receiver {
        match message {
            Message::Request(request) if connection.handle_shutdown(&request).map_err(broken)? => {
                return Ok(Status::Done);
            }
            Message::Request(request) => server.answer(request),
            Message::Notification(notification) if notification.method == "exit" => break,
            Message::Notification(notification) => server.notice(&notification),
            Message::Response(_) => {}
        }
    }
    // The protocol asks for the status 1 when no `shutdown` came first.
    Ok(Status::No)
}

fn in_background(work: impl FnOnce() + Send + 'static) {
    if let Err(error) = std::thread::Builder::new().stack_size(WORKER_STACK_BYTES).spawn(work) {
        note(&format!("error: cannot start a thread: {error}"));
    }
}

impl Server {
    fn notice(&mut self, Notification { method, params }: &Notification) {
        let item = &params["textDocument"];
        let (uri, version) = (item["uri"].as_str().unwrap_or_default(), item["version"].clone());
        let earlier = self.documents.get(uri).map(|document| document.language);
        match method.as_str() {
            "textDocument/didOpen" => {
                let named = item["languageId"].as_str().and_then(lang::named);
                if let Some(language) = lang::by_extension(&places::path_of(uri)).or(named) {
                    self.update(uri, version, item["text"].as_str().unwrap_or_default(), language);
                }
            }
            "textDocument/didChange" => {
                let text =
                    params["contentChanges"].as_array().and_then(|changes| changes.last()?["text"].as_str());
                if let Some((text, language)) = text.zip(earlier) {
                    self.update(uri, version, text, language);
                }
            }
            "textDocument/didClose" if let Some(document) = self.documents.shift_remove(uri) => {
                document.retire();
                set_draft(document.source.name.as_ref(), None);
                self.client.publish(uri, &Value::Null, Vec::new());
            }
            _ => return,
        }
        let language = self.documents.get(uri).map(|document| document.language).or(earlier);
        if let Some(language) = language
            && language.has(Feature::Units)
        {
            self.update_importers(uri, language);
        }
    }

    /// Any other open unit may import the one that changed.
    fn update_importers(&mut self, changed: &str, language: &'static dyn Frontend) {
        let documents: Vec<Arc<Document>> = self.documents.values().cloned().collect();
        for other in documents {
            if other.language == language && other.uri != changed {
                self.update(&other.uri, other.version.clone(), &other.source.text, language);
            }
        }
    }

    fn update(&mut self, uri: &str, version: Value, text: &str, language: &'static dyn Frontend) {
        let source = Source::new(
            places::path_of(uri),
            places::with_plain_line_ends(text.trim_start_matches('\u{feff}')),
        );
        set_draft(source.name.as_ref(), Some(source.text.clone()));
        let document = Arc::new(Document::new(uri.into(), version, source, language, self.client.clone()));
        if let Some(stale) = self.documents.insert(uri.into(), document.clone()) {
            stale.retire();
        }
        let (options, records) = (self.options.clone(), self.records.clone());
        in_background(move || document.analyse(&options, &records));
    }

    fn answer(&self, Request { id, method, params }: Request) {
        let document =
            params["textDocument"]["uri"].as_str().and_then(|uri| self.documents.get(uri)).cloned();
        let (client, options) = (self.client.clone(), self.options.clone());
        in_background(move || {
            let result = || reply(&method, &params, document.as_deref(), &options);
            let response = match catch_unwind(AssertUnwindSafe(result)) {
                Ok(Some(result)) => Response::new_ok(id, result),
                Ok(None) => {
                    Response::new_err(id, ErrorCode::MethodNotFound as i32, format!("calcrw has no {method}"))
                }
                Err(_) => {
                    Response::new_err(id, ErrorCode::ContentModified as i32, "the work was cut short".into())
                }
            };
            (client.0)(response.into());
        });
    }
}

/// `None` for an unknown method. The reply about a document that is not open is null.
fn reply(method: &str, params: &Value, document: Option<&Document>, options: &Options) -> Option<Value> {
    let reply = match method {
        "textDocument/hover" => document.map(|document| document.hover(&params["position"])),
        "textDocument/definition" => document.map(|document| document.definition(&params["position"])),
        "textDocument/codeAction" => document.map(|document| document.actions(&params["range"], options)),
        _ => return None,
    };
    Some(reply.unwrap_or_default())
}
