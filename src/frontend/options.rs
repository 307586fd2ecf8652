//! What a user may ask for, whether by flags, through the library or from an editor.

use clap::{Args, ValueEnum};
use std::path::PathBuf;
use std::time::{Duration, Instant};

#[derive(Args, Clone, Default)]
pub(crate) struct Options {
    /// The input notation [default: by extension; for an expression, by its text]
    #[arg(long, global = true)]
    pub lang: Option<Language>,
    /// The output notation [default: that of the input]
    #[arg(long, global = true)]
    pub to: Option<Target>,
    /// A file of declarations and definitions to have in scope
    #[arg(long, global = true, value_name = "FILE")]
    pub defs: Option<String>,
    /// A hypothesis; repeatable
    #[arg(long, global = true, value_name = "P", allow_hyphen_values = true)]
    pub assume: Vec<String>,
    /// A file of more laws; repeatable
    #[arg(long, global = true, value_name = "FILE")]
    pub rules: Vec<PathBuf>,
    /// Laws that come from a program, and not from a file.
    #[arg(skip)]
    pub rule_texts: Vec<crate::source::Source>,
    /// Leave out the built-in laws
    #[arg(long, global = true)]
    pub no_builtin_rules: bool,
    /// Print the calculation: each step with the law that justifies it
    #[arg(long, global = true)]
    pub explain: bool,
    /// Save the proofs in FILE, for `replay`
    #[arg(long, global = true, value_name = "FILE")]
    pub proof: Option<PathBuf>,
    #[arg(skip)]
    pub kept: super::records::Kept,
    /// For simplify: write the e-graph to FILE, as JSON if its name ends in .json and otherwise for Graphviz
    #[arg(long, global = true, value_name = "FILE", conflicts_with = "batch")]
    pub egraph: Option<PathBuf>,
    /// For simplify and prove: say which laws fired and where the time went
    #[arg(long, global = true)]
    pub stats: bool,
    /// Where warnings go, if anywhere.
    #[arg(skip)]
    pub warner: Option<fn(&str)>,
    /// Whether more commands follow in this process.
    #[arg(skip)]
    pub is_session: bool,
    /// For eval: run the expression as it is written
    #[arg(long, global = true)]
    pub no_simplify: bool,
    /// For Calculational: a CSV or JSON table as a list of records; repeatable
    #[arg(long, global = true, value_name = "NAME=FILE")]
    pub data: Vec<String>,
    /// The decimal mark in the tables of --data [default: as the numbers show]
    #[arg(long, global = true, value_name = "MARK")]
    pub decimal: Option<crate::backend::table::Decimal>,
    /// For eval of Calculational: print the value as data
    #[arg(long, global = true)]
    pub format: Option<Format>,
    /// Give gcd, even, odd, mod, max, min, abs and exp their standard meaning where a file only declares them
    #[arg(long, global = true)]
    pub known: bool,
    /// Read one expression a line from FILE (- is standard input)
    #[arg(long, global = true, value_name = "FILE")]
    pub batch: Option<String>,
    /// Print one JSON object a line
    #[arg(long, global = true)]
    pub json: bool,
    /// For ArcAngel: only the N-th `refine` of the file
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub nth: Option<u16>,
    /// For verify and refine: also write the results as one web page
    #[arg(long, global = true, value_name = "FILE")]
    pub html: Option<PathBuf>,
    #[arg(skip)]
    pub page: super::records::Page,
    /// Stop each expression, obligation, query or tactic after this long [default: 60]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// How many threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub jobs: Option<u16>,
    /// Do only the I-th of N disjoint parts of the work
    #[arg(long, global = true, value_name = "I/N", value_parser = shard)]
    pub shard: Option<(usize, usize)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Language {
    Gcl,
    Calc,
    Metaslang,
    Axiomatic,
    Arcangel,
    Sexp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Target {
    Gcl,
    Calc,
    Metaslang,
    Sexp,
    Smt2,
    Latex,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Json,
    Csv,
}

impl Language {
    pub fn extension(self) -> &'static str {
        match self {
            Language::Gcl => ".gcl",
            Language::Calc => ".calc",
            Language::Metaslang => ".sw",
            Language::Axiomatic => ".axl",
            Language::Arcangel => ".arc",
            Language::Sexp => ".sexp",
        }
    }

    /// A Metaslang unit may follow its file's name after `#`.
    pub fn by_extension(argument: &str) -> Option<Language> {
        let argument = argument.to_ascii_lowercase();
        let is_unit = argument.rsplit_once('#').is_some_and(|(file, _)| file.ends_with(".sw"));
        let mut languages = Language::value_variants().iter().copied();
        languages
            .find(|language| argument.ends_with(language.extension()))
            .or(is_unit.then_some(Language::Metaslang))
    }
}

impl Options {
    /// The language of an argument that may be a file or an expression; `None` for an expression.
    pub fn language_of_file(&self, argument: &str) -> Option<Language> {
        Language::by_extension(argument).map(|language| self.lang.unwrap_or(language))
    }

    /// The language of an argument that must be a file.
    pub fn required_language(&self, file: &str) -> Result<Language, String> {
        let unknown =
            || format!("error: cannot tell the language of {file} from its name; give it with --lang");
        let is_unit = || crate::lang::metaslang::Loader::new().find(file).map(|_| Language::Metaslang);
        self.lang.or(Language::by_extension(file)).or_else(is_unit).ok_or_else(unknown)
    }

    pub fn warn(&self, warning: &str) {
        self.warner.iter().for_each(|warner| warner(warning));
    }

    /// When an item that starts now must end.
    pub fn deadline(&self) -> Instant {
        Instant::now() + self.time_allowed()
    }

    fn time_allowed(&self) -> Duration {
        self.timeout.unwrap_or(Duration::from_secs(60))
    }

    /// How long past its deadline an item may take to print what it has found.
    pub fn grace(&self) -> Duration {
        (self.time_allowed() / 25).max(Duration::from_millis(20))
    }

    pub fn threads(&self) -> usize {
        self.jobs.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from)
    }

    /// Whether calculations are to be shown, here or on the page.
    pub fn wants_calculations(&self) -> bool {
        self.explain || self.html.is_some()
    }

    /// Whether the item at this place, counted from 0, is this process's to do.
    pub fn is_in_shard(&self, place: usize) -> bool {
        self.shard.is_none_or(|(own, parts)| place % parts == own - 1)
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    const A_YEAR: f64 = 365.0 * 86_400.0;
    let positive = text.parse::<f64>().ok().filter(|seconds| *seconds > 0.0);
    positive
        .map(|seconds| Duration::from_secs_f64(seconds.min(A_YEAR)))
        .ok_or("expected a number above 0".into())
}

fn shard(text: &str) -> Result<(usize, usize), String> {
    let numbers =
        text.split_once('/').and_then(|(own, parts)| Some((own.parse().ok()?, parts.parse().ok()?)));
    numbers.filter(|(own, parts)| (1..=*parts).contains(own)).ok_or("expected I/N with 1 ≤ I ≤ N".into())
}
