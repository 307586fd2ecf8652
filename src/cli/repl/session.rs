//! What each line at the prompt does. It becomes a command of the command line, with the options that earlier
//! lines have set.

use super::scope::Scope;
use crate::cli::arguments::{Command, LawsCommand};
use crate::cli::commands;
use crate::facade::dialects::Dialects;
use crate::frontend::answer::{Outcome, Status};
use crate::frontend::options::{Options, Target};
use crate::frontend::output::{note, say};
use crate::frontend::records::Records;
use crate::frontend::requests::Cache;
use crate::frontend::{Feature, Frontend};
use crate::lang;
use crate::source::Source;
use crate::trusted::term::{Name, Sort, Term};
use clap::ValueEnum;
use std::path::PathBuf;

/// Each with its argument and what it does. A prefix stands for the first that it fits.
pub(super) const COMMANDS: &[(&str, &str, &str)] = &[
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
pub(super) struct Session {
    options: Options,
    records: Records,
    scope: Scope,
    /// The last command that had an expression, and that expression.
    last: Option<(&'static str, String)>,
}

impl Session {
    pub fn new(options: &Options, records: &Records) -> Result<Session, String> {
        let mut options = options.clone();
        options.sharing.jobs = Some(1);
        options.input.batch = None;
        options.input.is_session = true;
        let definitions = options.input.defs.take();
        let mut session = Session { options, records: records.clone(), scope: Scope::default(), last: None };
        if let Some(file) = definitions {
            session.load(&file)?;
        }
        Ok(session)
    }

    pub fn prompt(&self) -> String {
        format!("{}> ", self.options.input.lang.map_or("calcrw", |language| language.name()))
    }

    /// The file that `:load` has brought into scope.
    pub fn loaded_source(&self) -> Option<Source> {
        let file = self.scope.loaded.as_ref()?.split('#').next()?;
        Source::read(file.as_ref()).ok()
    }

    fn language(&self) -> &'static dyn Frontend {
        self.options.input.lang.unwrap_or(lang::DEFAULT)
    }

    /// The options, with all that is in scope as the file of `--defs`.
    fn options_in_scope(&self) -> Result<Options, String> {
        let mut options = self.options.clone();
        options.input.defs = self.scope.file(self.language(), "")?;
        Ok(options)
    }

    /// `None` to leave.
    pub fn perform(&mut self, line: &str) -> Result<Option<Status>, String> {
        if line.is_empty() || line.starts_with("-- ") {
            return Ok(Some(Status::Done));
        }
        let (name, argument) = match line.strip_prefix(':') {
            Some(command) => command_and_argument(command)?,
            None if self.language().is_declaration(line) => ("define", line),
            None => ("", line),
        };
        match name {
            "quit" => return Ok(None),
            "assume" => self.assume(argument)?,
            "define" => {
                self.scope.define(argument);
                self.check()?;
            }
            "load" => self.load(argument)?,
            "context" => self.list(),
            "forget" => self.forget(),
            "lang" => self.switch_to(language_named(argument)?),
            "to" => self.options.output.to = target_named(argument)?,
            "help" => say_help(),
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
            "law" => {
                let command = LawsCommand::Show { name: vec![argument.into()] };
                commands::run(&Command::Laws { command }, &self.options, &self.records)
            }
            "verify" => self.verify(argument),
            "refine" => self.refine(argument),
            _ => self.work_on(name, argument, false),
        }
    }

    fn verify(&self, argument: &str) -> Outcome {
        let file =
            if argument.is_empty() { self.scope.file(self.language(), "")? } else { Some(argument.into()) };
        let files = vec![file.ok_or("error: nothing is loaded; write `:verify FILE`")?];
        let mut options = self.options.clone();
        options.input.lang = None;
        commands::run(&Command::Verify { files }, &options, &self.records)
    }

    fn refine(&self, argument: &str) -> Outcome {
        let language = lang::first_with(Feature::Tactics);
        let file = self.scope.file(language, &format!("refine {argument}\n"))?.unwrap_or_default();
        let mut options = self.options.clone();
        options.input.lang = Some(language);
        commands::run(&Command::Refine { file, all: false }, &options, &self.records)
    }

    /// With no name, the expression chooses the command.
    fn work_on(&mut self, name: &'static str, text: &str, explain: bool) -> Outcome {
        let mut options = self.options_in_scope()?;
        options.output.explain |= explain;
        self.last = Some((name, text.into()));
        let expression = Some(text.to_string());
        if self.language().has(Feature::Queries) {
            let file = options.input.defs.clone();
            let file = file.ok_or("error: there are no axioms yet; use `:load` or `:define`")?;
            let query = Command::Query { file, goal: expression, limit: 10, enumerate: None };
            return commands::run(&query, &options, &self.records);
        }
        let name = if name.is_empty() { fitting_command(text, &options)? } else { name };
        let command = match name {
            "eval" => Command::Eval { expression },
            "prove" => Command::Prove { claim: expression },
            _ => Command::Simplify { expression },
        };
        commands::run(&command, &options, &self.records)
    }

    fn dialects(&self) -> Result<Dialects, String> {
        Dialects::new(self.options.input.lang, &self.options_in_scope()?)
    }

    fn assume(&mut self, hypothesis: &str) -> Result<(), String> {
        let source = Source::new("expression", hypothesis);
        self.dialects()?.of(hypothesis).read(&source, &self.options.input.hypotheses(), true)?;
        self.options.input.assume.push(hypothesis.into());
        Ok(())
    }

    fn load(&mut self, file: &str) -> Result<(), String> {
        if file.to_lowercase().ends_with(".rules") {
            let path = PathBuf::from(file);
            if !self.options.laws.rules.contains(&path) {
                self.options.laws.rules.push(path);
            }
            self.dialects()?;
            return Ok(());
        }
        let language = lang::of_file(file, None)?;
        // The name of a unit need not be a path.
        if !language.has(Feature::Units) {
            Source::read(file.as_ref())?;
        }
        self.switch_to(Some(language));
        self.scope.loaded = Some(file.into());
        self.check()
    }

    /// Whether all that is in scope can be read.
    fn check(&self) -> Result<(), String> {
        let (language, options) = (self.language(), self.options_in_scope()?);
        if language.has(Feature::Queries)
            && let Some(file) = &options.input.defs
        {
            language.check(file, &options, &mut Cache::default())?;
        } else {
            Dialects::new(options.input.lang, &options)?;
        }
        Ok(())
    }

    fn forget(&mut self) {
        self.scope = Scope::default();
        self.options.input.assume.clear();
    }

    fn switch_to(&mut self, language: Option<&'static dyn Frontend>) {
        let is_other = language.unwrap_or(lang::DEFAULT) != self.language();
        if is_other && !(self.scope.is_empty() && self.options.input.assume.is_empty()) {
            note("warning: the hypotheses and definitions were in another notation, and are dropped");
            self.forget();
        }
        self.options.input.lang = language;
    }

    fn list(&self) {
        if let Some(file) = &self.scope.loaded {
            say(&format!(":load {file}"));
        }
        for file in &self.options.laws.rules {
            say(&format!(":load {}", file.display()));
        }
        for definition in &self.scope.typed {
            say(&format!(":define {definition}"));
        }
        for hypothesis in &self.options.input.assume {
            say(&format!(":assume {hypothesis}"));
        }
    }
}

/// Reads what follows the colon.
fn command_and_argument(text: &str) -> Result<(&'static str, &str), String> {
    let (word, argument) = match text.split_once(char::is_whitespace) {
        Some((word, rest)) => (word, rest.trim()),
        None => (text, ""),
    };
    let exact = COMMANDS.iter().find(|(name, ..)| *name == word);
    let by_prefix = COMMANDS.iter().find(|(name, ..)| !word.is_empty() && name.starts_with(word));
    let Some(&(name, usage, _)) = exact.or(by_prefix) else {
        return Err(format!("error: there is no command `:{word}`; `:help` lists them"));
    };
    if argument.is_empty() && usage.starts_with(char::is_alphabetic) {
        return Err(format!("error: write `:{name} {usage}`"));
    }
    Ok((name, argument))
}

fn say_help() {
    say("A bare line is evaluated if it can be, else proved if it is a claim, else simplified.");
    for (name, usage, job) in COMMANDS {
        say(&format!("  {:18}{job}", format!(":{name} {usage}")));
    }
}

/// No name stands for the default.
fn language_named(name: &str) -> Result<Option<&'static dyn Frontend>, String> {
    let language = lang::named(name);
    if language.is_some() || name.is_empty() {
        return Ok(language);
    }
    let names: Vec<&str> = lang::ALL.iter().map(|language| language.name()).collect();
    Err(format!("error: `{name}` is none of {}", names.join(", ")))
}

/// No name stands for the default.
fn target_named(name: &str) -> Result<Option<Target>, String> {
    let target = Target::from_str(name, true).ok();
    if target.is_some() || name.is_empty() {
        return Ok(target);
    }
    let values = Target::value_variants().iter().filter_map(Target::to_possible_value);
    let names: Vec<String> = values.map(|value| value.get_name().into()).collect();
    Err(format!("error: `{name}` is none of {}", names.join(", ")))
}

fn fitting_command(text: &str, options: &Options) -> Result<&'static str, String> {
    let dialects = Dialects::new(options.input.lang, options)?;
    let dialect = dialects.of(text);
    // What cannot be read here may still be a program or a tactic; if not, `simplify` says what is wrong.
    let Ok(reading) = dialect.read(&Source::new("expression", text), &[], false) else {
        return Ok("simplify");
    };
    let (term, tables) = (&reading.term, &options.input.data);
    let is_defined = |name: &Name| reading.definitions.functions.contains_key(name);
    let is_table = |variable: &Term| {
        tables.iter().any(|binding| binding.split('=').next() == variable.as_var().map(|name| &**name))
    };
    let is_closed = term.variables().iter().all(is_table)
        && (!tables.is_empty() || reading.definitions.reachable(term).iter().all(is_defined));
    let needs_a_proof = !is_closed || term.has_fold() && !dialect.runs_quantifiers();
    if *term.sort() == Sort::Bool && needs_a_proof {
        Ok("prove")
    } else if is_closed {
        Ok("eval")
    } else {
        Ok("simplify")
    }
}
