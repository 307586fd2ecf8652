//! What a user may ask for, whether by flags, through the library or from an editor.
//!
//! `cli/flags.rs` says on which commands each flag has an effect.

use super::Frontend;
use crate::backend::table::Decimal;
use crate::laws::Laws;
use crate::notation::Style;
use crate::prove::{Budget, MethodSet, Theory, method_names, methods_named};
use crate::source::Source;
use crate::trusted::term::Definitions;
use clap::builder::PossibleValuesParser;
use clap::{Args, ValueEnum};
use std::path::PathBuf;
use std::time::{Duration, Instant};

#[derive(Args, Clone, Default)]
pub(crate) struct Options {
    #[command(flatten, next_help_heading = "Input")]
    pub input: InputOptions,
    #[command(flatten, next_help_heading = "Laws")]
    pub laws: LawOptions,
    #[command(flatten, next_help_heading = "Output")]
    pub output: OutputOptions,
    #[command(flatten, next_help_heading = "Limits")]
    pub limits: Limits,
    #[command(flatten, next_help_heading = "Sharing the work")]
    pub sharing: Sharing,
}

#[derive(Args, Clone, Default)]
pub(crate) struct InputOptions {
    /// The language of `--lang`. The command line adds that flag, because its values come from the registry.
    #[arg(skip)]
    pub lang: Option<&'static dyn Frontend>,
    /// A file of declarations and definitions to have in scope
    #[arg(long, value_name = "FILE")]
    pub defs: Option<String>,
    /// A hypothesis; repeatable
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    pub assume: Vec<String>,
    /// Give gcd, even, odd, mod, max, min, abs and exp their standard meaning where a file only declares them
    #[arg(long)]
    pub known: bool,
    /// For Calculational: a CSV or JSON table as a list of records; repeatable
    #[arg(long, value_name = "NAME=FILE")]
    pub data: Vec<String>,
    /// The decimal mark in the tables of --data [default: as the numbers show]
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<Decimal>,
    /// Read one expression a line from FILE (- is standard input)
    #[arg(long, value_name = "FILE")]
    pub batch: Option<String>,
    /// For ArcAngel: only the N-th `refine` of the file
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub nth: Option<u16>,
    /// Whether more commands follow in this process.
    #[arg(skip)]
    pub is_session: bool,
}

impl InputOptions {
    pub fn hypotheses(&self) -> Vec<Source> {
        self.assume.iter().map(|text| Source::new("--assume", text)).collect()
    }
}

#[derive(Args, Clone, Default)]
pub(crate) struct LawOptions {
    /// A file of more laws; repeatable
    #[arg(long, value_name = "FILE")]
    pub rules: Vec<PathBuf>,
    /// Those of `rules` that are scripts of tactics, which their own language reads.
    #[arg(skip)]
    pub scripts: Vec<PathBuf>,
    /// Laws that come from a program, and not from a file.
    #[arg(skip)]
    pub texts: Vec<Source>,
    /// Leave out the built-in laws
    #[arg(long)]
    pub no_builtin_rules: bool,
    /// Run the expression as it is written
    #[arg(long)]
    pub no_simplify: bool,
}

#[derive(Args, Clone, Default)]
pub(crate) struct OutputOptions {
    /// The output notation [default: that of the input]
    #[arg(long)]
    pub to: Option<Target>,
    /// For Calculational: print the value as data
    #[arg(long)]
    pub format: Option<Format>,
    /// Print one JSON object a line
    #[arg(long)]
    pub json: bool,
    /// Print the calculation: each step with the law that justifies it
    #[arg(long)]
    pub explain: bool,
    /// Say which laws and methods were used, and where the time went
    #[arg(long)]
    pub stats: bool,
    /// Save the proofs in FILE, for `replay`
    #[arg(long, value_name = "FILE")]
    pub proof: Option<PathBuf>,
    /// Also write the results as one web page
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Write the e-graph to FILE, as JSON if its name ends in .json and otherwise for Graphviz
    #[arg(long, value_name = "FILE")]
    pub egraph: Option<PathBuf>,
    /// Where warnings go, if anywhere.
    #[arg(skip)]
    pub warner: Option<fn(&str)>,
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

impl OutputOptions {
    pub fn warn(&self, warning: &str) {
        if let Some(warner) = self.warner {
            warner(warning);
        }
    }

    /// The style of calculations.
    pub fn style(&self) -> Style {
        if self.to == Some(Target::Latex) { Style::Latex } else { Style::Text }
    }

    pub fn is_smt(&self) -> bool {
        self.to == Some(Target::Smt2)
    }
}

#[derive(Args, Clone, Default)]
pub(crate) struct Limits {
    /// Stop each expression, obligation, query or tactic after this long [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Allow a search N times as many steps [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub effort: Option<u16>,
    /// Use only these proof methods
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = PossibleValuesParser::new(method_names()))]
    pub methods: Vec<String>,
}

impl Limits {
    /// The setting for a search that is cut off at `deadline`. This is the one place where options reach the
    /// search.
    pub fn theory<'a>(&self, laws: &'a Laws, definitions: &'a Definitions, deadline: Instant) -> Theory<'a> {
        let methods = if self.methods.is_empty() { MethodSet::ALL } else { methods_named(&self.methods) };
        Theory::with_budget(
            laws,
            definitions,
            Budget::new(deadline, self.effort.unwrap_or(1).into(), methods),
        )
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
}

#[derive(Args, Clone, Default)]
pub(crate) struct Sharing {
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub jobs: Option<u16>,
    /// Do only the I-th of N disjoint parts of the work
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<(usize, usize)>,
}

impl Sharing {
    pub fn threads(&self) -> usize {
        match self.jobs {
            Some(jobs) => jobs.into(),
            None => std::thread::available_parallelism().map_or(1, usize::from),
        }
    }

    /// Whether the item at this place, counted from 0, is this process's to do.
    pub fn is_in_shard(&self, place: usize) -> bool {
        self.shard.is_none_or(|(part, parts)| place % parts == part - 1)
    }

    /// The items that are this process's to do, each with its place among all.
    pub fn share<T>(&self, items: impl IntoIterator<Item = T>) -> Vec<(usize, T)> {
        items.into_iter().enumerate().filter(|(place, _)| self.is_in_shard(*place)).collect()
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    const A_YEAR: f64 = 365.0 * 86_400.0;
    match text.parse::<f64>() {
        Ok(seconds) if seconds > 0.0 => Ok(Duration::from_secs_f64(seconds.min(A_YEAR))),
        _ => Err("expected a number above 0".into()),
    }
}

fn shard(text: &str) -> Result<(usize, usize), String> {
    if let Some((part, parts)) = text.split_once('/')
        && let (Ok(part), Ok(parts)) = (part.parse(), parts.parse())
        && (1..=parts).contains(&part)
    {
        return Ok((part, parts));
    }
    Err("expected I/N with 1 ≤ I ≤ N".into())
}
