//! What may be typed after `calcrw`.

use clap::{Args, Parser, Subcommand, ValueEnum};
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// Simplify, prove and run formulas with Σ, ∀, ↑ and #.
#[derive(Parser)]
#[command(
    name = "calcrw",
    version,
    after_help = "Example: calcrw simplify '<| sum i : 0 <= i < 10 : i + k |>'"
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten, next_help_heading = "Options of all commands")]
    pub options: Options,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Print the value of a closed expression
    #[command(after_help = "Example: calcrw eval '<| sum i : 0 <= i < 10 : i * i |>'")]
    Eval {
        #[arg(allow_hyphen_values = true)]
        expression: Option<String>,
    },
    /// Parse and type-check files
    #[command(after_help = "Example: calcrw check examples/division.gcl")]
    Check {
        #[arg(required = true)]
        files: Vec<String>,
    },
    /// Print a file or an expression as terms of the shared IR
    #[command(after_help = "Example: calcrw lower '<| sum i : 0 <= i < n : f[i] |>'")]
    Lower {
        #[arg(allow_hyphen_values = true)]
        input: String,
        /// For axioms: replace each string variable that does not end its sequence by an APPEND condition
        #[arg(long)]
        eliminate_strings: bool,
    },
    /// Print the simplest equal expression, program or set of axioms
    #[command(after_help = "Example: calcrw simplify 'x + y - x'")]
    Simplify {
        #[arg(allow_hyphen_values = true)]
        expression: Option<String>,
    },
    /// Prove a claim for all values of its free names, or give a counterexample
    #[command(
        after_help = "Example: calcrw prove --explain 'n >= 0 => <| sum i : 0 <= i < n : 2 |> = 2 * n'"
    )]
    Prove {
        #[arg(allow_hyphen_values = true)]
        claim: Option<String>,
    },
    /// Check again a proof that --proof saved
    #[command(
        after_help = "Example: calcrw prove --proof square.proof 'x * x >= 0' && calcrw replay square.proof"
    )]
    Replay { proof_file: PathBuf },
    /// Browse and test the laws
    #[command(after_help = "Example: calcrw laws show range-split")]
    Laws {
        #[command(subcommand)]
        command: LawsCommand,
    },
    /// Execute a program
    #[command(after_help = "Example: calcrw run examples/division.gcl --set A=17 --set B=5")]
    Run {
        file: String,
        /// The value of a constant, or the initial value of a variable; repeatable
        #[arg(long, value_name = "NAME=VALUE")]
        set: Vec<String>,
        /// Pick at random among true guards [default: the first]
        #[arg(long, value_name = "N")]
        seed: Option<u64>,
    },
    /// List the proof obligations of a program, derivation, spec or morphism
    #[command(after_help = "Example: calcrw obligations examples/division.gcl")]
    Obligations { file: String },
    /// Generate the proof obligations and discharge them; a folder stands for its files
    #[command(after_help = "Example: calcrw verify examples/division.gcl")]
    Verify {
        #[arg(required = true)]
        files: Vec<String>,
    },
    /// Print an elaborated Metaslang unit
    #[command(after_help = "Example: calcrw show examples/counter.sw#Clicks")]
    Show { unit: String },
    /// Apply ArcAngel tactics, print the program, and discharge the obligations
    #[command(after_help = "Example: calcrw refine examples/division.arc --to gcl")]
    Refine {
        file: String,
        /// Print every outcome, in order [default: the first]
        #[arg(long)]
        all: bool,
    },
    /// Print the valid instances of a goal, from a file of axioms
    #[command(after_help = "Example: calcrw query examples/routes.axl '(reaches Coll %)'")]
    Query {
        file: String,
        #[arg(required_unless_present = "enumerate")]
        goal: Option<String>,
        /// Stop after N answers
        #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u64).range(1..))]
        limit: u64,
        /// Print N valid expressions of any form
        #[arg(long, value_name = "N", conflicts_with = "goal", value_parser = clap::value_parser!(u64).range(1..))]
        enumerate: Option<u64>,
    },
    /// Print one self-contained source file for a program, a derivation or a spec
    #[command(after_help = "Example: calcrw generate c examples/division.gcl --out division.c")]
    Generate(super::generate::Request),
    /// Work at a prompt, with definitions and hypotheses that stay in force
    #[command(after_help = "Example: calcrw repl --lang calc")]
    Repl,
    /// Serve an editor by the Language Server Protocol, on standard input and output
    #[command(after_help = "Example: calcrw lsp --timeout 5")]
    Lsp {
        /// Some editors pass this; there is no other way to connect
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a script that completes calcrw's commands and options in a shell
    #[command(after_help = "Example: source <(calcrw completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Subcommand)]
pub(crate) enum LawsCommand {
    /// Print the name and the formula of each law
    #[command(after_help = "Example: calcrw laws list --rules examples/mine.rules")]
    List,
    /// Print one law in full
    #[command(after_help = "Example: calcrw laws show one-point rule")]
    Show {
        #[arg(required = true)]
        name: Vec<String>,
    },
    /// Test the laws of a file, or all laws, against the evaluator
    #[command(after_help = "Example: calcrw laws check examples/mine.rules")]
    Check { file: Option<PathBuf> },
}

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
    pub kept: super::proofs::Kept,
    /// For simplify: write the e-graph to FILE, as JSON if its name ends in .json and otherwise for Graphviz
    #[arg(long, global = true, value_name = "FILE", conflicts_with = "batch")]
    pub egraph: Option<PathBuf>,
    /// For simplify and prove: say which laws fired and where the time went
    #[arg(long, global = true)]
    pub stats: bool,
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
    pub decimal: Option<crate::table::Decimal>,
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
    pub page: super::html::Page,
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

    /// When an item that starts now must end.
    pub fn deadline(&self) -> Instant {
        Instant::now() + self.timeout.unwrap_or(Duration::from_secs(60))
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
