//! `laws list`, `laws show` and `laws check`. After the laws of terms come those of the languages.

use super::arguments::LawsCommand;
use crate::facade::dialects::declarations;
use crate::frontend::answer::{Outcome, Status};
use crate::frontend::laws::{TestReport, read, tested, untested, warn_of_misreadings};
use crate::frontend::options::{Options, OutputOptions};
use crate::frontend::output::say;
use crate::frontend::threads::in_order;
use crate::lang;
use crate::laws::{Laws, Written};
use serde_json::{Value, json};

/// How many trials a law gets when they are asked for.
const THOROUGH: usize = 1_800;

pub(super) fn run(command: &LawsCommand, options: &Options) -> Outcome {
    let mut options = options.clone();
    if let LawsCommand::Check { file: Some(file) } = command
        && !options.laws.rules.contains(file)
    {
        options.laws.rules.push(file.clone());
        lang::find_scripts(&mut options.laws);
    }
    let laws = read(declarations(&options)?.vocabulary, &options.laws)?;
    let mut status = Status::Done;
    match command {
        LawsCommand::List => {
            list(&laws, &options.output);
            for language in lang::ALL {
                language.list_laws(&options)?;
            }
        }
        LawsCommand::Show { name } => {
            let name = name.join(" ");
            for language in lang::ALL {
                if language.show_law(&name, &options)? {
                    return Ok(Status::Done);
                }
            }
            show(&laws, &name, &options.output)?;
        }
        LawsCommand::Check { file } => {
            let is_script = file.as_ref().is_some_and(|file| options.laws.scripts.contains(file));
            if !is_script {
                status = check(&laws, file.is_none(), &options);
            }
            for language in lang::ALL {
                status = status.max(language.check_laws(file.is_none(), &options)?);
            }
        }
    }
    Ok(status)
}

fn fields(written: &Written) -> Value {
    json!({
        "name": &**written.name(),
        "file": written.source.name,
        "formula": written.formula(),
        "text": written.text(),
    })
}

fn list(laws: &Laws, output: &OutputOptions) {
    let mut file = "";
    for written in laws.all() {
        if output.json {
            say(&fields(written).to_string());
            continue;
        }
        if written.source.name != file {
            file = &written.source.name;
            say(file);
        }
        say(&format!("  {:38} {}", written.name(), written.formula()));
    }
}

fn show(laws: &Laws, name: &str, output: &OutputOptions) -> Result<(), String> {
    let Some(written) = laws.named(name) else {
        return Err(format!("error: no law is called `{name}`; {}", suggestions(laws, name)));
    };
    if output.json {
        say(&fields(written).to_string());
        return Ok(());
    }
    let symbols = written.monoids().join(" ");
    let monoids = if symbols.is_empty() { String::new() } else { format!("; ⊕ is any of {symbols}") };
    say(&format!("-- {}{monoids}\n{}", written.source.name, written.text()));
    Ok(())
}

fn suggestions(laws: &Laws, name: &str) -> String {
    let shares_a_word =
        |law: &&Written| name.split([' ', '-']).any(|word| word.len() > 3 && law.name().contains(word));
    let near: Vec<_> =
        laws.all().filter(shares_a_word).take(6).map(|law| format!("`{}`", law.name())).collect();
    if near.is_empty() {
        "`laws list` prints all names".into()
    } else {
        format!("there are {}", near.join(", "))
    }
}

fn check(laws: &Laws, includes_built_in: bool, options: &Options) -> Status {
    let chosen: Vec<&Written> =
        laws.all().filter(|written| includes_built_in || !written.is_built_in).collect();
    let mut report = TestReport::new(&options.output);
    let work = |written| (written, tested(laws, written, THOROUGH));
    in_order(chosen.iter().copied(), options.sharing.threads(), work, |(written, trials)| {
        if !written.is_built_in {
            warn_of_misreadings(laws, written, &options.output);
        }
        report.add(written.name(), trials, || untested(written));
    });
    if !options.output.json {
        say(&format!("{} of {} laws pass their tests", report.passed, chosen.len()));
    }
    report.status
}
