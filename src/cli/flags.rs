//! The flags that commands share. Every command accepts them all, before or after its name, but shows and
//! completes only those that have an effect on it.

use super::arguments::{Arguments, Command};
use crate::frontend::options::Options;
use crate::frontend::output;
use crate::lang;
use clap::builder::PossibleValuesParser;
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Args, CommandFactory, FromArgMatches};

/// Each flag, by its field in [`Options`], with the commands on which it has an effect for some input.
#[rustfmt::skip]
const EFFECTS: &[(&str, &str)] = &[
    ("lang",             "eval simplify prove lower check obligations verify refine run generate query laws repl"),
    ("defs",             "eval simplify prove lower check laws repl"),
    ("assume",           "simplify prove lower repl"),
    ("known",            "eval simplify prove lower check obligations verify refine run generate laws repl lsp"),
    ("data",             "eval simplify prove lower check laws repl lsp"),
    ("decimal",          "eval simplify prove lower check laws repl lsp"),
    ("batch",            "eval simplify prove"),
    ("nth",              "obligations verify refine run generate repl"),
    ("rules",            "eval simplify prove lower check obligations verify refine run generate laws repl lsp"),
    ("no_builtin_rules", "eval simplify prove lower check obligations verify refine run generate laws repl lsp"),
    ("no_simplify",      "eval repl"),
    ("to",               "eval simplify prove lower obligations verify refine generate repl"),
    ("format",           "eval repl"),
    ("json",             "eval simplify prove lower check obligations verify refine run generate query show replay laws repl"),
    ("explain",          "eval simplify prove verify refine query replay repl"),
    ("stats",            "simplify prove repl"),
    ("proof",            "simplify prove verify refine generate repl lsp"),
    ("html",             "verify refine repl"),
    ("egraph",           "simplify repl"),
    ("timeout",          "eval simplify prove lower obligations verify refine run generate query replay repl lsp"),
    ("effort",           "eval simplify prove verify refine generate repl lsp"),
    ("methods",          "simplify prove verify refine generate repl lsp"),
    ("jobs",             "eval simplify prove lower check obligations verify refine generate laws lsp"),
    ("shard",            "eval simplify prove check obligations verify refine run generate repl"),
];

/// Scripts give these to every command, so they draw no warning.
const HARMLESS: [&str; 2] = ["jobs", "timeout"];

fn has_effect(flag: &str, command: &str) -> bool {
    EFFECTS.iter().any(|(name, commands)| *name == flag && commands.split(' ').any(|name| name == command))
}

fn shared_flags() -> Vec<Arg> {
    let language = Arg::new("lang")
        .long("lang")
        .value_name("LANG")
        .value_parser(PossibleValuesParser::new(lang::ALL.iter().map(|language| language.name())))
        .help("The input notation [default: by extension; for an expression, by its text]")
        .help_heading("Input")
        .display_order(0);
    let options = Options::augment_args(clap::Command::new("options").next_display_order(1));
    let mut flags = vec![language];
    flags.extend(options.get_arguments().cloned());
    flags
}

/// The grammar that reads a command line.
pub(super) fn grammar() -> clap::Command {
    let mut flags = Vec::new();
    for flag in shared_flags() {
        let flag = if flag.get_id() == "egraph" { flag.conflicts_with("batch") } else { flag };
        flags.push(flag.global(true).hide(true));
    }
    // A command's own copy of a global flag takes the place of the hidden one.
    with_effective(Arguments::command(), &flags).args(&flags)
}

/// The grammar for a shell's completions, which would offer even hidden flags.
pub(super) fn visible_grammar() -> clap::Command {
    let flags: Vec<Arg> = shared_flags().into_iter().map(|flag| flag.global(true)).collect();
    with_effective(Arguments::command(), &flags)
}

fn with_effective(calcrw: clap::Command, flags: &[Arg]) -> clap::Command {
    calcrw.mut_subcommands(|mut command| {
        for flag in flags {
            if has_effect(flag.get_id().as_str(), command.get_name()) {
                command = command.arg(flag.clone().hide(false));
            }
        }
        command
    })
}

/// A command line that has been read.
pub(super) struct Invocation {
    pub command: Command,
    pub options: Options,
    name: String,
    /// The shared flags that were given.
    flags: Vec<&'static str>,
}

impl Invocation {
    pub fn new(matches: &ArgMatches) -> Result<Invocation, clap::Error> {
        let mut options = Options::from_arg_matches(matches)?;
        options.input.lang = matches.get_one::<String>("lang").and_then(|name| lang::named(name));
        options.output.warner = Some(output::note);
        lang::find_scripts(&mut options.laws);
        let is_given = |flag: &&str| matches.value_source(flag) == Some(ValueSource::CommandLine);
        Ok(Invocation {
            command: Arguments::from_arg_matches(matches)?.command,
            options,
            name: matches.subcommand_name().unwrap_or_default().into(),
            flags: EFFECTS.iter().map(|(flag, _)| *flag).filter(is_given).collect(),
        })
    }

    pub fn uses(&self, flag: &str) -> bool {
        has_effect(flag, &self.name)
    }

    /// One for each flag that was given in vain.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for flag in &self.flags {
            if !self.uses(flag) && !HARMLESS.contains(flag) {
                warnings.push(format!(
                    "warning: --{} has no effect on `{}`",
                    flag.replace('_', "-"),
                    self.name
                ));
            }
        }
        warnings
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_has_every_flag_and_names_only_commands() {
        let flags = shared_flags();
        let ids: Vec<&str> = flags.iter().map(|flag| flag.get_id().as_str()).collect();
        assert_eq!(ids, Vec::from_iter(EFFECTS.iter().map(|(flag, _)| *flag)));
        let calcrw = grammar();
        for (flag, commands) in EFFECTS {
            for command in commands.split(' ') {
                assert!(calcrw.find_subcommand(command).is_some(), "{flag}: {command}");
            }
        }
        calcrw.debug_assert();
        visible_grammar().debug_assert();
    }
}
