//! The language server, through a small client of our own and through Neovim.

use crate::{CALCRW, ROOT, ran, scratch, snapshot};
use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use std::io::BufReader;
use std::process::{Child, ChildStdout, Command, Stdio};

struct Client {
    server: Child,
    replies: BufReader<ChildStdout>,
}

impl Client {
    fn start() -> Client {
        let mut command = Command::new(CALCRW);
        command.args(["lsp", "--timeout", "600"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let mut client = Client { replies: BufReader::new(server.stdout.take().unwrap()), server };
        assert_eq!(
            client.ask("initialize", json!({"capabilities": {}}))["result"]["capabilities"]["hoverProvider"],
            true
        );
        client.tell("initialized", json!({}));
        client
    }

    fn send(&mut self, message: Message) {
        message.write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn tell(&mut self, method: &str, parameters: Value) {
        self.send(Notification::new(method.into(), parameters).into());
    }

    fn until(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        let next = || Some(json!(Message::read(&mut self.replies).unwrap()?));
        std::iter::from_fn(next).find(is_wanted).expect("the server goes on")
    }

    fn ask(&mut self, method: &str, parameters: Value) -> Value {
        self.send(Request::new(1.into(), method.into(), parameters).into());
        self.until(|message| message["id"] == 1)
    }

    fn open(&mut self, uri: &str, text: &str) {
        self.tell("textDocument/didOpen", json!({"textDocument": {"uri": uri, "version": 1, "text": text}}));
    }

    /// The first diagnostic that is published from now on.
    fn complaint(&mut self) -> Value {
        self.until(|message| message["params"]["diagnostics"][0].is_object())["params"].take()
    }

    fn finish(mut self) {
        assert!(self.ask("shutdown", Value::Null)["error"].is_null());
        self.tell("exit", Value::Null);
        drop(self.server.stdin.take());
        assert!(self.server.wait().unwrap().success());
    }
}

#[test]
fn every_language_has_its_errors_at_their_places() {
    let files = [
        ("a.gcl", "var x : Int\r\n{x ≥ 0} x := x - 1 {x ≥ 0}", "x = 0", 1),
        ("a.calc", "one = 1\ntwo = not one", "expected", 1),
        ("a.sw", "spec\n\n op f (n : Nat) : Nat = n - 1 endspec", "n = 0", 2),
        ("a.arc", "var m : Int\nrefine m : [m = 1]\nby law assign(m := 2)", "is false", 2),
        ("a.axl", "(a).\n(b", "never closed", 1),
    ];
    let mut client = Client::start();
    for (name, text, expected, line) in files {
        client.open(&format!("file:///unsaved/{name}"), text);
        let found = &client.complaint()["diagnostics"][0];
        assert!(found["message"].as_str().unwrap().contains(expected), "{name}: {found}");
        assert_eq!(found["range"]["start"]["line"], line, "{name}: {found}");
    }
    assert_eq!(client.ask("textDocument/rename", json!({}))["error"]["code"], -32601);
    client.finish();
}

#[test]
fn endless_work_on_one_version_does_not_hold_up_the_next() {
    let (mut client, uri) = (Client::start(), "file:///unsaved/endless.arc");
    client.open(uri, "refine skip by (mu X • (skip | X)); fail");
    client.until(|message| message["params"]["version"] == 1);
    let changes = [json!({"text": "refine skip by fail"})];
    client.tell(
        "textDocument/didChange",
        json!({"textDocument": {"uri": uri, "version": 2}, "contentChanges": changes}),
    );
    assert_eq!(client.complaint()["version"], 2);
    client.finish();
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_shows_diagnostics_hovers_definitions_and_simplifications() {
    let (mut command, home) = (Command::new("nvim"), scratch("neovim"));
    command.args([
        "--headless",
        "-n",
        "-i",
        "NONE",
        "-u",
        "NONE",
        "-c",
        "luafile ../../tests/cli/editor.lua",
    ]);
    command.env("CALCRW", CALCRW).env("XDG_CACHE_HOME", &home).env("XDG_STATE_HOME", &home);
    snapshot("neovim", &ran(command.current_dir(format!("{ROOT}/corpora/editor")), ""));
}
