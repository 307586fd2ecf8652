//! The laws of programs and tactics, as `laws list`, `laws show` and `laws check` present them.

use super::{Library, Unit, equalities, test_law};
use crate::frontend::answer::Status;
use crate::frontend::laws::TestReport;
use crate::frontend::options::{LawOptions, Options};
use crate::frontend::output::say;
use crate::frontend::threads::in_order;
use crate::lang::program::{self, wp};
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

fn entries<'a>(library: &Library<'a>, options: &LawOptions) -> Vec<Entry<'a>> {
    let mut entries = Vec::new();
    if !options.no_builtin_rules {
        for law in wp::LAWS.iter() {
            entries.push(Entry { file: "rules/programs/wp.laws", name: &law.name, text: law.text });
        }
        for law in program::equalities() {
            entries.push(Entry { file: "rules/programs/programs.laws", name: law.name, text: law.text });
        }
        for law in equalities() {
            entries.push(Entry { file: "rules/programs/tactics.laws", name: law.name, text: law.text });
        }
    }
    for unit in &library.units {
        for (name, text) in unit.laws().chain(unit.tactics()) {
            entries.push(Entry { file: &unit.source.name, name, text });
        }
    }
    entries
}

pub(super) fn list(library: &Library, options: &Options) {
    let mut file = "";
    for entry in entries(library, &options.laws) {
        if options.output.json {
            say(&entry.to_json());
            continue;
        }
        if entry.file != file {
            file = entry.file;
            say(file);
        }
        say(&format!("  {:38} {}", entry.name, entry.formula()));
    }
}

/// Whether there is such a law or tactic.
pub(super) fn show(name: &str, library: &Library, options: &Options) -> bool {
    let Some(entry) = entries(library, &options.laws).into_iter().rfind(|entry| entry.name == name) else {
        return false;
    };
    if options.output.json {
        say(&entry.to_json());
    } else {
        say(&format!("-- {}\n{}", entry.file, entry.text));
    }
    true
}

/// Tests refinement laws against weakest preconditions on a small state space.
pub(super) fn check(library: &Library, includes_built_in: bool, options: &Options) -> Status {
    let is_built_in = |place: usize| std::ptr::eq(library.units[place], Unit::built_in());
    let mut laws = Vec::new();
    for (place, unit) in library.units.iter().enumerate() {
        if includes_built_in || !is_built_in(place) {
            laws.extend(unit.laws().map(|(name, _)| (place, name)));
        }
    }
    let test = |&(place, name): &(usize, &str)| {
        let trials = if is_built_in(place) { BUILT_IN_TRIALS } else { USERS_TRIALS };
        (name.to_string(), test_law(&Library { units: library.units[..=place].to_vec() }, name, trials))
    };
    let mut report = TestReport::new(&options.output);
    in_order(laws.iter(), options.sharing.threads(), test, |(name, trials)| {
        let trials = trials.map_err(|instance| format!("error: the law `{name}` is false: {instance}"));
        report.add(&name, trials, || {
            format!("warning: no program was found on which to test the law `{name}`")
        });
    });
    if !options.output.json && !laws.is_empty() {
        say(&format!("{} of {} refinement laws pass their tests", report.passed, laws.len()));
    }
    report.status
}
