//! The commands, and the arguments that only one of them has.

use crate::frontend::requests::{CodeRequest, InitialState};
use clap::{Parser, Subcommand};
use std::path::PathBuf;

/// Simplify, prove and run formulas with Σ, ∀, ↑ and #.
#[derive(Parser)]
#[command(
    name = "calcrw",
    version,
    after_help = "`calcrw COMMAND --help` lists the options of a command.\n\n\
                  Example: calcrw simplify '<| sum i : 0 <= i < 10 : i + k |>'"
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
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
        #[command(flatten)]
        initial: InitialState,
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
    Generate(CodeRequest),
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
