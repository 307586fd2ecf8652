//! What a command hands to a front end besides the options.

use crate::backend::codegen;
use crate::source::Source;
use clap::Args;
use std::any::Any;
use std::path::{Path, PathBuf};

#[derive(Args)]
pub(crate) struct InitialState {
    /// The value of a constant, or the initial value of a variable; repeatable
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
    /// Pick at random among true guards [default: the first]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
}

#[derive(Args)]
pub(crate) struct CodeRequest {
    pub language: codegen::Target,
    pub file: String,
    /// Write the code to FILE [default: print it, or write it where a `generate` unit says]
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// For Metaslang: only this op and what it needs; repeatable
    #[arg(long, value_name = "NAME")]
    pub op: Vec<String>,
    /// Let a `generate … in "path"` unit write outside the working folder
    #[arg(long)]
    pub allow_outside: bool,
}

/// Writes generated code to a file, or with no path prints it.
pub(crate) type Deliver = dyn Fn(&str, Option<&Path>) -> Result<(), String>;

/// What front ends keep from one file of a command to the next, such as the units that several import.
#[derive(Default)]
pub(crate) struct Cache(Vec<Box<dyn Any>>);

impl Cache {
    /// The one entry of this type.
    pub fn entry<T: Any>(&mut self, make: impl FnOnce() -> T) -> &mut T {
        if !self.0.iter().any(|entry| entry.is::<T>()) {
            self.0.push(Box::new(make()));
        }
        self.0.iter_mut().find_map(|entry| entry.downcast_mut()).expect("it has been added")
    }
}

/// What is in scope at the prompt.
pub(crate) struct Typed<'a> {
    pub loaded: Option<&'a str>,
    pub definitions: &'a [String],
    /// A command that follows the definitions, such as a `refine`.
    pub ending: &'a str,
}

impl Typed<'_> {
    /// The loaded file is read anew each time.
    pub fn loaded_text(&self) -> Result<String, String> {
        match self.loaded {
            Some(file) => Ok(Source::read(file.as_ref())?.text + "\n"),
            None => Ok(String::new()),
        }
    }

    /// The definitions that are wanted, one a line.
    pub fn lines(&self, is_wanted: impl Fn(&str) -> bool) -> String {
        self.definitions.iter().filter(|line| is_wanted(line)).map(|line| format!("{line}\n")).collect()
    }
}

/// Whether the line starts with one of these words, and goes on.
pub(crate) fn starts_with_keyword(line: &str, keywords: &[&str]) -> bool {
    line.split_once(' ').is_some_and(|(first, _)| keywords.contains(&first))
}
