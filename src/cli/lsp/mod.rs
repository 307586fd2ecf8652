//! The language server. Each version of a document is worked on by a thread of its own, which the next
//! version stops.

mod actions;
mod document;
mod places;

use super::output::Outcome;
use crate::frontend::answer::Status;
use crate::frontend::options::{Language, Options};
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
    documents: Map<String, Arc<Document>>,
}

pub(crate) fn serve(options: &Options) -> Outcome {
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
    let options = Options {
        explain: true,
        json: false,
        to: None,
        timeout: options.timeout.or(Some(TIMEOUT)),
        ..options.clone()
    };
    let client = Client(Arc::new(move |message| drop(sender.send(message))));
    let mut server = Server { client, options: Arc::new(options), documents: Map::default() };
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
    if let Err(error) =
        std::thread::Builder::new().stack_size(crate::frontend::threads::WORKER_STACK_BYTES).spawn(work)
    {
        super::output::note(&format!("error: cannot start a thread: {error}"));
    }
}

impl Server {
    fn notice(&mut self, Notification { method, params }: &Notification) {
        let item = &params["textDocument"];
        let (uri, version) = (item["uri"].as_str().unwrap_or_default(), item["version"].clone());
        let earlier = self.documents.get(uri).map(|document| document.language);
        match method.as_str() {
            "textDocument/didOpen" => {
                let named =
                    item["languageId"].as_str().and_then(|name| clap::ValueEnum::from_str(name, true).ok());
                if let Some(language) = Language::by_extension(&places::path_of(uri)).or(named) {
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
        // Any other open unit may import the one that changed.
        if self.documents.get(uri).map(|document| document.language).or(earlier) == Some(Language::Metaslang)
        {
            let others = self
                .documents
                .values()
                .filter(|other| other.language == Language::Metaslang && other.uri != uri);
            for other in Vec::from_iter(others.cloned()) {
                self.update(&other.uri, other.version.clone(), &other.source.text, other.language);
            }
        }
    }

    fn update(&mut self, uri: &str, version: Value, text: &str, language: Language) {
        let source = Source::new(
            places::path_of(uri),
            places::with_plain_line_ends(text.trim_start_matches('\u{feff}')),
        );
        set_draft(source.name.as_ref(), Some(source.text.clone()));
        let document = Arc::new(Document::new(uri.into(), version, source, language, self.client.clone()));
        if let Some(stale) = self.documents.insert(uri.into(), document.clone()) {
            stale.retire();
        }
        let options = self.options.clone();
        in_background(move || document.analyse(&options));
    }

    fn answer(&self, Request { id, method, params }: Request) {
        let document =
            params["textDocument"]["uri"].as_str().and_then(|uri| self.documents.get(uri)).cloned();
        let (client, options) = (self.client.clone(), self.options.clone());
        in_background(move || {
            let result = || match method.as_str() {
                "textDocument/hover" => Some(document.map(|own| own.hover(&params["position"]))),
                "textDocument/definition" => Some(document.map(|own| own.definition(&params["position"]))),
                "textDocument/codeAction" => {
                    Some(document.map(|own| own.actions(&params["range"], &options)))
                }
                _ => None,
            };
            (client.0)(
                match catch_unwind(AssertUnwindSafe(result)) {
                    Ok(Some(result)) => Response::new_ok(id, result),
                    Ok(None) => Response::new_err(
                        id,
                        ErrorCode::MethodNotFound as i32,
                        format!("calcrw has no {method}"),
                    ),
                    Err(_) => Response::new_err(
                        id,
                        ErrorCode::ContentModified as i32,
                        "the work was cut short".into(),
                    ),
                }
                .into(),
            );
        });
    }
}
