//! The prompt: reading lines, with their history and Ctrl-C.

mod entry;
mod scope;
mod session;

use crate::frontend::answer::{Outcome, Status};
use crate::frontend::options::Options;
use crate::frontend::output::{fail, has_lost_its_reader, note, say};
use crate::frontend::records::Records;
use crate::trusted::term::limits;
use entry::Entry;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};
use session::Session;
use signal_hook::consts::SIGINT;
use std::io::IsTerminal;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

/// With no terminal the status is that of the worst line, so that a script can be checked.
pub(super) fn run(options: &Options, records: &Records) -> Outcome {
    let mut reader = Reader::new()?;
    let interruption = Arc::new(AtomicBool::new(false));
    if reader.is_interactive {
        catch_ctrl_c(&interruption);
        say("Type an expression or a claim. :help lists the commands; Tab completes them, and \\sum to Σ.");
    }
    let mut session = Session::new(options, records)?;
    let mut worst = Status::Done;
    while let Some(line) = reader.read(&session.prompt())? {
        if has_lost_its_reader() {
            return Ok(worst.max(Status::Undecided));
        }
        reader.remember(&line);
        interruption.store(false, Relaxed);
        // A line that fails changes nothing.
        let mut next = session.clone();
        match catch_unwind(AssertUnwindSafe(|| next.perform(&entry::with_symbols(line.trim())))) {
            Ok(Ok(None)) => break,
            Ok(Ok(Some(status))) => (session, worst) = (next, worst.max(status)),
            Ok(Err(message)) => worst = fail(&message),
            Err(_) if interruption.load(Relaxed) => note("interrupted"),
            Err(_) => worst = fail("error: calcrw met a fault of its own on this line"),
        }
        if line.starts_with(":l")
            && let Some(source) = session.loaded_source()
        {
            reader.learn(&source.text);
        }
        reader.learn(&line);
    }
    Ok(if reader.is_interactive { Status::Done } else { worst })
}

/// The first Ctrl-C sets the flag, which stops the work on a line. A second one ends the process.
fn catch_ctrl_c(interruption: &Arc<AtomicBool>) {
    // Without the handlers Ctrl-C merely ends the process.
    let _ = signal_hook::flag::register_conditional_shutdown(SIGINT, 130, interruption.clone());
    let _ = signal_hook::flag::register(SIGINT, interruption.clone());
    limits::stop_when(interruption.clone());
}

fn history_file() -> Option<PathBuf> {
    let state = match std::env::var_os("XDG_STATE_HOME") {
        Some(folder) => PathBuf::from(folder),
        None => std::env::home_dir()?.join(".local/state"),
    };
    let folder = state.join("calcrw");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

struct Reader {
    editor: Editor<Entry, FileHistory>,
    is_interactive: bool,
    history: Option<PathBuf>,
}

impl Reader {
    fn new() -> Result<Reader, String> {
        let config = Config::builder().completion_type(CompletionType::List).build();
        let mut editor = Editor::<Entry, FileHistory>::with_config(config)
            .map_err(|error| format!("error: cannot read the terminal: {error}"))?;
        editor.set_helper(Some(Entry::default()));
        let is_interactive = std::io::stdin().is_terminal();
        let history = if is_interactive { history_file() } else { None };
        if let Some(file) = &history {
            // There is no history on the first day.
            let _ = editor.load_history(file);
        }
        Ok(Reader { editor, is_interactive, history })
    }

    /// A line that ends in `\` goes on in the next. `None` at the end of the input.
    fn read(&mut self, prompt: &str) -> Result<Option<String>, String> {
        let mut whole = String::new();
        loop {
            let prompt = if whole.is_empty() { prompt } else { "... " };
            match self.editor.readline(if self.is_interactive { prompt } else { "" }) {
                Ok(line) => match line.trim_end().strip_suffix('\\') {
                    Some(start) => whole += &format!("{start}\n"),
                    None => return Ok(Some(whole + line.trim_start_matches('\u{feff}'))),
                },
                Err(ReadlineError::Interrupted) => whole.clear(),
                Err(ReadlineError::Eof) if whole.is_empty() => return Ok(None),
                Err(ReadlineError::Eof) => return Ok(Some(whole)),
                Err(error) => return Err(format!("error: cannot read the input: {error}")),
            }
        }
    }

    fn remember(&mut self, line: &str) {
        if let Ok(true) = self.editor.add_history_entry(line)
            && let Some(file) = &self.history
        {
            let _ = self.editor.append_history(file);
        }
    }

    /// Has the words of a text completed from now on.
    fn learn(&mut self, text: &str) {
        if let Some(entry) = self.editor.helper_mut() {
            entry.learn(text);
        }
    }
}
