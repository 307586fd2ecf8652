//! `laws list`, `laws show` and `laws check`, and the loading of a user's laws.

use super::arguments::LawsCommand;
use super::output::{Outcome, say};
use super::program_laws;
use crate::frontend::answer::Status;
use crate::frontend::laws::{read, tested, untested, warn_of_misreadings};
use crate::frontend::options::Options;
use crate::laws::{Laws, Written};
use serde_json::json;

/// How many trials a law gets when it is asked for, and when a user's law is loaded.
const THOROUGH: usize = 1_800;

pub(crate) fn run(command: &LawsCommand, options: &Options) -> Outcome {
    let mut options = options.clone();
    if let LawsCommand::Check { file: Some(file) } = command
        && !options.rules.contains(file)
    {
        options.rules.push(file.clone());
    }
    let laws = read(&options, crate::frontend::dialect::context(&options)?.vocabulary)?;
    match command {
        LawsCommand::List => {
            list(&laws, &options);
            program_laws::list(&options)?;
        }
        LawsCommand::Show { name } if program_laws::show(&name.join(" "), &options)? => {}
        LawsCommand::Show { name } => show(&laws, &name.join(" "), &options)?,
        LawsCommand::Check { file } => {
            let is_script = file.as_deref().is_some_and(crate::frontend::scripts::is_script);
            let status = if is_script { Status::Done } else { check(&laws, file.is_none(), &options) };
            return Ok(status.max(program_laws::check(file.is_none(), &options)?));
        }
    }
    Ok(Status::Done)
}

fn fields(written: &Written) -> serde_json::Value {
    json!({"name": &**written.name(), "file": written.source.name, "formula": written.formula(), "text": written.text()})
}

fn list(laws: &Laws, options: &Options) {
    let mut file = "";
    for written in laws.all() {
        if options.json {
            say(&fields(written).to_string());
            continue;
        }
        if std::mem::replace(&mut file, &written.source.name) != file {
            say(file);
        }
        say(&format!("  {:38} {}", written.name(), written.formula()));
    }
}

fn show(laws: &Laws, name: &str, options: &Options) -> Result<(), String> {
    let written = laws.named(name).ok_or_else(|| {
        let shares_a_word =
            |own: &&Written| name.split([' ', '-']).any(|word| word.len() > 3 && own.name().contains(word));
        let near: Vec<_> =
            laws.all().filter(shares_a_word).take(6).map(|own| format!("`{}`", own.name())).collect();
        let help = if near.is_empty() {
            "`laws list` prints all names".into()
        } else {
            format!("there are {}", near.join(", "))
        };
        format!("error: no law is called `{name}`; {help}")
    })?;
    let monoids = Some(written.monoids().join(" ")).filter(|symbols| !symbols.is_empty());
    let monoids = monoids.map_or(String::new(), |symbols| format!("; ⊕ is any of {symbols}"));
    say(&if options.json {
        fields(written).to_string()
    } else {
        format!("-- {}{monoids}\n{}", written.source.name, written.text())
    });
    Ok(())
}

fn check(laws: &Laws, has_built_in: bool, options: &Options) -> Status {
    let chosen = laws.all().filter(|written| has_built_in || !written.is_built_in).collect::<Vec<_>>();
    let (mut status, mut passed) = (Status::Done, 0);
    let work = |written| (written, tested(laws, written, THOROUGH));
    crate::frontend::threads::in_order(
        chosen.iter().copied(),
        options.threads(),
        work,
        |(written, outcome)| {
            if !written.is_built_in {
                warn_of_misreadings(laws, written, options);
            }
            let (own, word, message) = match outcome {
                Ok(0) => (Status::Undecided, "untested", untested(laws, written)),
                Ok(_) => (Status::Done, "passed", String::new()),
                Err(message) => (Status::No, "false", message),
            };
            (status, passed) = (status.max(own), passed + usize::from(own == Status::Done));
            match options.json {
                true => {
                    say(&json!({"name": &**written.name(), "status": word, "message": message}).to_string())
                }
                false if !message.is_empty() => say(&message),
                false => {}
            }
        },
    );
    if !options.json {
        say(&format!("{passed} of {} laws pass their tests", chosen.len()));
    }
    status
}
