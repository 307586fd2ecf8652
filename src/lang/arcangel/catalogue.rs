//! The laws of programs and tactics, as `laws list`, `laws show` and `laws check` present them.

use super::output::{Outcome, say};
use crate::frontend::answer::Status;
use crate::frontend::options::Options;
use crate::frontend::scripts::with_library;
use crate::frontend::threads::in_order;
use crate::lang::arcangel::{Library, Unit, equalities, test_law};
use crate::lang::program;
use crate::lang::program::{Equality, wp};
use serde_json::json;

/// How many instances with true obligations a built-in law is tried on, and a user's.
const BUILT_IN_TRIALS: usize = 40;

const USERS_TRIALS: usize = 400;

struct Entry<'a> {
    file: &'a str,
    name: &'a str,
    text: &'a str,
}

impl Entry<'_> {
    /// The text on one line, without the name and the `end` of a declaration.
    fn formula(&self) -> String {
        let words = Vec::from_iter(self.text.split_whitespace()).join(" ");
        let inside = words.split_once(self.name).and_then(|(_, rest)| rest.strip_suffix(" end"));
        inside.unwrap_or(&words).trim().to_string()
    }

    fn to_json(&self) -> String {
        json!({"name": self.name, "file": self.file, "formula": self.formula(), "text": self.text})
            .to_string()
    }
}

fn entries<'a>(library: &Library<'a>, options: &Options) -> Vec<Entry<'a>> {
    let of_wp =
        wp::LAWS.iter().map(|law| Entry { file: "rules/programs/wp.laws", name: &law.name, text: law.text });
    let entry = |file, law: Equality| Entry { file, name: law.name, text: law.text };
    let of_programs = program::equalities().map(|law| entry("rules/programs/programs.laws", law));
    let of_tactics = equalities().map(|law| entry("rules/programs/tactics.laws", law));
    let declared = library.units.iter().flat_map(|unit| {
        unit.laws().chain(unit.tactics()).map(|(name, text)| Entry { file: &unit.source.name, name, text })
    });
    of_wp.chain(of_programs).chain(of_tactics).filter(|_| !options.no_builtin_rules).chain(declared).collect()
}

pub(super) fn list(options: &Options) -> Result<(), String> {
    with_library(None, options, |library| {
        for group in entries(&library, options).chunk_by(|a, b| a.file == b.file) {
            if !options.json {
                say(group[0].file);
            }
            for entry in group {
                say(&if options.json {
                    entry.to_json()
                } else {
                    format!("  {:38} {}", entry.name, entry.formula())
                });
            }
        }
        Ok(())
    })
}

/// Whether there is such a law or tactic.
pub(super) fn show(name: &str, options: &Options) -> Result<bool, String> {
    with_library(None, options, |library| {
        let found = entries(&library, options).into_iter().rfind(|entry| entry.name == name);
        let text = |entry: &Entry| {
            if options.json { entry.to_json() } else { format!("-- {}\n{}", entry.file, entry.text) }
        };
        Ok(found.inspect(|entry| say(&text(entry))).is_some())
    })
}

/// Tests refinement laws against weakest preconditions on a small state space.
pub(super) fn check(has_built_in: bool, options: &Options) -> Outcome {
    with_library(None, options, |library| {
        let is_built_in = |place: usize| std::ptr::eq(library.units[place], Unit::built_in());
        let chosen = (0..library.units.len()).filter(|&place| has_built_in || !is_built_in(place));
        let laws = Vec::from_iter(
            chosen.flat_map(|place| library.units[place].laws().map(move |(name, _)| (place, name))),
        );
        let test = |&(place, name): &(usize, &str)| {
            let trials = if is_built_in(place) { BUILT_IN_TRIALS } else { USERS_TRIALS };
            (name.to_string(), test_law(&Library { units: library.units[..=place].to_vec() }, name, trials))
        };
        let (mut status, mut passed) = (Status::Done, 0);
        in_order(laws.iter(), options.threads(), test, |(name, finding)| {
            let (own, word, message) = match finding {
                Ok(0) => (
                    Status::Undecided,
                    "untested",
                    format!("warning: no program was found on which to test the law `{name}`"),
                ),
                Ok(_) => (Status::Done, "passed", String::new()),
                Err(instance) => {
                    (Status::No, "false", format!("error: the law `{name}` is false: {instance}"))
                }
            };
            (status, passed) = (status.max(own), passed + usize::from(own == Status::Done));
            if options.json {
                say(&json!({"name": name, "status": word, "message": message}).to_string());
            } else if own != Status::Done {
                say(&message);
            }
        });
        if !options.json && !laws.is_empty() {
            say(&format!("{passed} of {} refinement laws pass their tests", laws.len()));
        }
        Ok(status)
    })
}
