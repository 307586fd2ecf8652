//! The prompt. Each line becomes a command of the command line, with the options that earlier lines have set.

mod entry;
mod scope;

use super::arguments::{Command, LawsCommand};
use super::output::{Outcome, fail, has_lost_its_reader, note, say};
use crate::frontend::answer::Status;
use crate::frontend::dialect::Dialects;
use crate::frontend::options::{Language, Options, Target};
use crate::source::Source;
use crate::trusted::term::{Sort, limits};
use clap::ValueEnum;
use entry::Entry;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};
use scope::Scope;
use std::io::IsTerminal;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

/// Each with its argument and what it does. A prefix stands for the first that it fits.
const COMMANDS: &[(&str, &str, &str)] = &[
    ("simplify", "EXPR", "print the simplest equal expression"),
    ("prove", "CLAIM", "prove a claim, or give a counterexample"),
    ("eval", "EXPR", "print a value"),
    ("explain", "[EXPR]", "show the calculation, of the last line if there is no EXPR"),
    ("assume", "P", "add a hypothesis"),
    ("define", "TEXT", "add a declaration, an equation or an axiom"),
    ("load", "FILE", "have a file's definitions in scope, or the laws of a .rules file"),
    ("context", "", "list the hypotheses and definitions"),
    ("forget", "", "drop them all"),
    ("lang", "[NAME]", "read gcl, calc, metaslang, axiomatic, arcangel or sexp"),
    ("to", "[NAME]", "print results in another notation"),
    ("verify", "[FILE]", "discharge the obligations of a file, or of all in scope"),
    ("refine", "P by T", "apply an ArcAngel tactic"),
    ("law", "NAME", "print a law"),
    ("help", "", "print this list"),
    ("quit", "", "leave, as Ctrl-D does"),
];

#[derive(Clone)]
struct Session {
    options: Options,
    scope: Scope,
    /// The last command that had an expression, and that expression.
    last: Option<(&'static str, String)>,
}

fn history_file() -> Option<PathBuf> {
    let folder = std::env::var_os("XDG_STATE_HOME")
        .map(PathBuf::from)
        .or_else(|| Some(std::env::home_dir()?.join(".local/state")))?
        .join("calcrw");
    std::fs::create_dir_all(&folder).ok().map(|()| folder.join("history"))
}

/// With no terminal the status is that of the worst line, so that a script can be checked.
pub(crate) fn run(options: &Options) -> Outcome {
    let config = Config::builder().completion_type(CompletionType::List).build();
    let mut editor = Editor::<Entry, FileHistory>::with_config(config)
        .map_err(|error| format!("error: cannot read the terminal: {error}"))?;
    editor.set_helper(Some(Entry::default()));
    let (is_interactive, interruption) = (std::io::stdin().is_terminal(), Arc::new(AtomicBool::new(false)));
    let history = is_interactive.then(history_file).flatten();
    if is_interactive {
        // There is no history on the first day, and without the handler Ctrl-C merely ends the process.
        let _ = history.as_ref().map(|file| editor.load_history(file));
        let _ = signal_hook::flag::register_conditional_shutdown(
            signal_hook::consts::SIGINT,
            130,
            interruption.clone(),
        );
        let _ = signal_hook::flag::register(signal_hook::consts::SIGINT, interruption.clone());
        limits::stop_when(interruption.clone());
        say("Type an expression or a claim. :help lists the commands; Tab completes them, and \\sum to Σ.");
    }
    let options = Options { jobs: Some(1), batch: None, is_session: true, ..options.clone() };
    let mut session = Session { scope: Scope::default(), last: None, options };
    if let Some(file) = session.options.defs.take() {
        session.load(&file)?;
    }
    let mut worst = Status::Done;
    while let Some(line) = read(&mut editor, &session.prompt(), is_interactive)? {
        if has_lost_its_reader() {
            return Ok(worst.max(Status::Undecided));
        }
        if editor.add_history_entry(&line).is_ok_and(|is_added| is_added) {
            let _ = history.as_ref().map(|file| editor.append_history(file));
        }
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
        let loaded = session
            .scope
            .loaded
            .iter()
            .filter(|_| line.starts_with(":l"))
            .filter_map(|file| Source::read(file.split('#').next()?.as_ref()).ok());
        loaded
            .map(|source| source.text)
            .chain([line.clone()])
            .for_each(|text| editor.helper_mut().into_iter().for_each(|entry| entry.learn(&text)));
    }
    Ok(if is_interactive { Status::Done } else { worst })
}

/// A line that ends in `\` goes on in the next. `None` at the end of the input.
fn read(
    editor: &mut Editor<Entry, FileHistory>,
    prompt: &str,
    is_interactive: bool,
) -> Result<Option<String>, String> {
    let mut whole = String::new();
    loop {
        let prompt = if !is_interactive {
            ""
        } else if whole.is_empty() {
            prompt
        } else {
            "... "
        };
        match editor.readline(prompt) {
            Ok(line) => match line.trim_end().strip_suffix('\\') {
                Some(start) => whole += &format!("{start}\n"),
                None => return Ok(Some(whole + line.trim_start_matches('\u{feff}'))),
            },
            Err(ReadlineError::Interrupted) => whole.clear(),
            Err(ReadlineError::Eof) => return Ok(Some(whole).filter(|rest| !rest.is_empty())),
            Err(error) => return Err(format!("error: cannot read the input: {error}")),
        }
    }
}

fn named<T: ValueEnum>(name: &str) -> Result<Option<T>, String> {
    let names = || {
        Vec::from_iter(
            T::value_variants()
                .iter()
                .filter_map(T::to_possible_value)
                .map(|value| value.get_name().to_string()),
        )
        .join(", ")
    };
    (!name.is_empty())
        .then(|| T::from_str(name, true).map_err(|_| format!("error: `{name}` is none of {}", names())))
        .transpose()
}

impl Session {
    fn prompt(&self) -> String {
        format!(
            "{}> ",
            self.options
                .lang
                .and_then(|language| language.to_possible_value())
                .as_ref()
                .map_or("calcrw", |value| value.get_name())
        )
    }

    fn options(&self) -> Result<Options, String> {
        Ok(Options { defs: self.scope.file(&self.options, "")?, ..self.options.clone() })
    }

    /// `None` to leave.
    fn perform(&mut self, line: &str) -> Result<Option<Status>, String> {
        let Some(command) = line.strip_prefix(':') else {
            return if line.is_empty() || line.starts_with("-- ") {
                Ok(Some(Status::Done))
            } else if scope::is_declaration(line, self.options.lang) {
                self.perform(&format!(":define {line}"))
            } else {
                self.work_on("", line, false).map(Some)
            };
        };
        let (word, argument) =
            command.split_once(char::is_whitespace).map_or((command, ""), |(word, rest)| (word, rest.trim()));
        let found = COMMANDS
            .iter()
            .find(|(name, ..)| *name == word)
            .or_else(|| COMMANDS.iter().find(|(name, ..)| name.starts_with(word) && !word.is_empty()));
        let &(name, usage, _) =
            found.ok_or_else(|| format!("error: there is no command `:{word}`; `:help` lists them"))?;
        if argument.is_empty() && usage.starts_with(char::is_alphabetic) {
            return Err(format!("error: write `:{name} {usage}`"));
        }
        match name {
            "quit" => return Ok(None),
            "assume" => self.assume(argument)?,
            "define" => {
                self.scope.define(argument);
                self.check()?;
            }
            "load" => self.load(argument)?,
            "context" => self.list(),
            "forget" => (self.scope, self.options.assume) = Default::default(),
            "lang" => self.switch_to(named(argument)?),
            "to" => self.options.to = named(argument)?,
            "help" => {
                say("A bare line is evaluated if it can be, else proved if it is a claim, else simplified.");
                COMMANDS
                    .iter()
                    .for_each(|(name, usage, job)| say(&format!("  {:18}{job}", format!(":{name} {usage}"))));
            }
            _ => return self.delegate(name, argument).map(Some),
        }
        Ok(Some(Status::Done))
    }

    fn delegate(&mut self, name: &'static str, argument: &str) -> Outcome {
        match name {
            "explain" if argument.is_empty() => {
                let (name, text) = self.last.clone().ok_or("error: there is nothing to explain yet")?;
                self.work_on(name, &text, true)
            }
            "explain" => self.work_on("", argument, true),
            "law" => super::run(
                &Command::Laws { command: LawsCommand::Show { name: vec![argument.into()] } },
                &self.options,
            ),
            "verify" => {
                let file = if argument.is_empty() { self.options()?.defs } else { Some(argument.into()) };
                let files = vec![file.ok_or("error: nothing is loaded; write `:verify FILE`")?];
                super::run(&Command::Verify { files }, &Options { lang: None, ..self.options.clone() })
            }
            "refine" => {
                let options = Options { lang: Some(Language::Arcangel), ..self.options.clone() };
                let file = self.scope.file(&options, &format!("refine {argument}\n"))?.unwrap_or_default();
                super::run(&Command::Refine { file, all: false }, &options)
            }
            _ => self.work_on(name, argument, false),
        }
    }

    /// With no name, the expression chooses the command.
    fn work_on(&mut self, name: &'static str, text: &str, explain: bool) -> Outcome {
        let (options, expression) =
            (Options { explain: explain || self.options.explain, ..self.options()? }, Some(text.to_string()));
        self.last = Some((name, text.into()));
        if options.lang == Some(Language::Axiomatic) {
            let file =
                options.defs.clone().ok_or("error: there are no axioms yet; use `:load` or `:define`")?;
            return super::run(
                &Command::Query { file, goal: expression, limit: 10, enumerate: None },
                &options,
            );
        }
        let command = match if name.is_empty() { fitting_command(text, &options)? } else { name } {
            "eval" => Command::Eval { expression },
            "prove" => Command::Prove { claim: expression },
            _ => Command::Simplify { expression },
        };
        super::run(&command, &options)
    }

    fn assume(&mut self, hypothesis: &str) -> Result<(), String> {
        let options = self.options()?;
        let (dialects, earlier) = (
            Dialects::new(&options, options.lang)?,
            options.assume.iter().map(|text| Source::new("--assume", text)),
        );
        dialects.of(hypothesis).read(
            &Source::new("expression", hypothesis),
            &Vec::from_iter(earlier),
            true,
        )?;
        self.options.assume.push(hypothesis.into());
        Ok(())
    }

    fn load(&mut self, file: &str) -> Result<(), String> {
        if file.to_lowercase().ends_with(".rules") {
            self.options
                .rules
                .extend(Some(PathBuf::from(file)).filter(|path| !self.options.rules.contains(path)));
            return Dialects::new(&self.options()?, self.options.lang).map(drop);
        }
        let language = Options { lang: None, ..self.options.clone() }.required_language(file)?;
        if language != Language::Metaslang {
            Source::read(file.as_ref())?;
        }
        self.switch_to(Some(language));
        self.scope.loaded = Some(file.into());
        self.check()
    }

    /// Whether all that is in scope can be read.
    fn check(&self) -> Result<(), String> {
        let options = self.options()?;
        match (options.lang, &options.defs) {
            (Some(Language::Axiomatic), Some(file)) => super::axiomatic::check(file).map(drop),
            _ => Dialects::new(&options, options.lang).map(drop),
        }
    }

    fn switch_to(&mut self, language: Option<Language>) {
        let is_other = language.unwrap_or(Language::Gcl) != self.options.lang.unwrap_or(Language::Gcl);
        if is_other
            && (self.scope.loaded.is_some()
                || !self.scope.typed.is_empty()
                || !self.options.assume.is_empty())
        {
            note("warning: the hypotheses and definitions were in another notation, and are dropped");
            (self.scope, self.options.assume) = Default::default();
        }
        self.options.lang = language;
    }

    fn list(&self) {
        let rules = self.options.rules.iter().map(|file| file.display().to_string());
        self.scope.loaded.iter().cloned().chain(rules).for_each(|file| say(&format!(":load {file}")));
        self.scope.typed.iter().for_each(|text| say(&format!(":define {text}")));
        self.options.assume.iter().for_each(|text| say(&format!(":assume {text}")));
    }
}

fn fitting_command(text: &str, options: &Options) -> Result<&'static str, String> {
    let dialects = Dialects::new(options, options.lang)?;
    let dialect = dialects.of(text);
    // What cannot be read here may still be a program or a tactic; if not, `simplify` says what is wrong.
    let Ok(reading) = dialect.read(&Source::new("expression", text), &[], false) else {
        return Ok("simplify");
    };
    let is_unknown = |name: &crate::trusted::term::Name| !reading.definitions.functions.contains_key(name);
    let is_given = |variable: &crate::trusted::term::Term| {
        options.data.iter().any(|binding| binding.split('=').next() == variable.as_var().map(|name| &**name))
    };
    let is_closed = reading.term.variables().iter().all(is_given)
        && (!options.data.is_empty() || !reading.definitions.reachable(&reading.term).iter().any(is_unknown));
    let runs_quantifiers = dialect.notation() == Some(Target::Calc);
    Ok(match *reading.term.sort() == Sort::Bool {
        true if !is_closed || reading.term.has_fold() && !runs_quantifiers => "prove",
        _ if is_closed => "eval",
        _ => "simplify",
    })
}
