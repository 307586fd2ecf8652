//! Loading the laws in force, and testing a user's before they are used.

use super::answer::Status;
use super::options::{LawOptions, Options, OutputOptions};
use super::output::say;
use super::threads::in_order;
use crate::laws::{Laws, TRIALS_BEFORE_USE, Tested, Written, test};
use crate::notation::{Style, Vocabulary, print, standard_names};
use crate::proofs::explain::value_text;
use crate::source::Source;
use crate::trusted::eval::Value;
use crate::trusted::term::{Set, Sort, Term};
use serde_json::json;

pub(crate) fn read(vocabulary: Vocabulary, options: &LawOptions) -> Result<Laws, String> {
    let mut files = Vec::new();
    for file in &options.rules {
        if !options.scripts.contains(file) {
            files.push(Source::read(file)?);
        }
    }
    files.extend(options.texts.iter().cloned());
    Laws::new(vocabulary, !options.no_builtin_rules, files)
}

/// The laws that the options ask for. A user's law that fails its tests is an error.
pub(crate) fn in_force(vocabulary: Vocabulary, options: &Options) -> Result<Laws, String> {
    let laws = read(vocabulary, &options.laws)?;
    let users: Vec<&Written> = laws.all().filter(|written| written.is_assumed()).collect();
    for restating in laws.all().filter(|written| !written.is_built_in && !written.is_assumed()) {
        restating.remarks().for_each(|remark| options.output.warn(&remark));
    }
    let mut outcomes = Vec::new();
    let work = |written| tested(&laws, written, TRIALS_BEFORE_USE);
    in_order(users.iter().copied(), options.sharing.threads(), work, |outcome| outcomes.push(outcome));
    for (written, outcome) in users.into_iter().zip(outcomes) {
        warn_of_misreadings(&laws, written, &options.output);
        if outcome? == 0 {
            options.output.warn(&untested(written));
        }
    }
    Ok(laws)
}

pub(crate) fn untested(written: &Written) -> String {
    let warning = format!("warning: no values were found on which to test the law `{}`", written.name());
    let names = Vec::from_iter(variables(written).into_iter().map(|name| format!("`{name}`")));
    if names.is_empty() { warning } else { format!("{warning}, whose variables are {}", names.join(", ")) }
}

fn variables(written: &Written) -> Set<String> {
    let variants = written.laws().unwrap_or_default();
    let names = variants.iter().flat_map(|law| &law.variables).filter_map(|variable| variable.term.as_var());
    names.map(|name| name.trim_start_matches('?').to_string()).collect()
}

/// Any name that nothing defines is a variable of the law, so a slip of the pen makes the law say far more.
pub(crate) fn warn_of_misreadings(laws: &Laws, written: &Written, output: &OutputOptions) {
    for remark in written.remarks() {
        output.warn(&remark);
    }
    let Vocabulary { names, definitions, .. } = &laws.vocabulary;
    let constructors = definitions.datatypes.values().flatten().map(|constructor| &constructor.name);
    let known = names.keys().chain(definitions.functions.keys()).chain(constructors).map(|name| &**name);
    let known = Vec::from_iter(known.chain(standard_names()));
    for variable in variables(written).iter().filter(|name| !written.declares(name)) {
        // Short names are near one another by chance.
        let slips = match variable.chars().count() {
            0..=2 => continue,
            3..=5 => 1,
            _ => 2,
        };
        let distance =
            |name: &str| strsim::damerau_levenshtein(&variable.to_lowercase(), &name.to_lowercase());
        let Some(meant) = known.iter().min_by_key(|name| distance(name)) else { continue };
        if distance(meant) > slips {
            continue;
        }
        let message =
            format!("`{variable}` is not defined, so it is a variable of the law `{}`", written.name());
        let help = format!("did you mean `{meant}`? If not, declare it on a `for` line");
        output.warn(&written.warning(message, help));
    }
}

/// The fewest confirming trials of any variant, or the message that shows the law to be false.
pub(crate) fn tested(laws: &Laws, written: &Written, trials: usize) -> Result<usize, String> {
    let mut fewest = None;
    for law in written.laws()? {
        let (values, sides) = match test(&law, &laws.vocabulary.definitions, trials) {
            Tested::Confirmed(count) => {
                fewest = Some(count.min(fewest.unwrap_or(count)));
                continue;
            }
            Tested::Broken { values, sides } => (values, sides),
        };
        let shown = |value: &Value, sort: &Sort| value_text(value, sort, &|term| print(term, Style::Text));
        let binding = |(variable, value): &(Term, Value)| {
            format!(
                "{} = {}",
                print(variable, Style::Text).trim_start_matches('?'),
                shown(value, variable.sort())
            )
        };
        let mut help = format!("it fails for {}", values.iter().map(binding).collect::<Vec<_>>().join(", "));
        if let Some(sides) = &sides {
            let [left, right] = sides.each_ref().map(|side| match side {
                Some(value) => shown(value, law.statement.arg(0).sort()),
                None => "not known".into(),
            });
            help += &format!("\nthere the left side is {left} and the right side is {right}");
        }
        let reading = match law.variant.split(' ').next() {
            Some(word) if word.starts_with(char::is_alphabetic) => format!(" when ⊕ is `{word}`"),
            _ => String::new(),
        };
        return Err(written.complaint(format!("the law `{}` is false{reading}", law.name), help));
    }
    Ok(fewest.unwrap_or(0))
}

/// What `laws check` has found of the laws so far.
pub(crate) struct TestReport<'a> {
    output: &'a OutputOptions,
    pub status: Status,
    pub passed: usize,
}

impl<'a> TestReport<'a> {
    pub fn new(output: &'a OutputOptions) -> TestReport<'a> {
        TestReport { output, status: Status::Done, passed: 0 }
    }

    /// Prints what became of a law: the number of its confirming trials, or the message that shows it to be false.
    pub fn add(&mut self, name: &str, trials: Result<usize, String>, untested: impl FnOnce() -> String) {
        let (status, word, message) = match trials {
            Ok(0) => (Status::Undecided, "untested", untested()),
            Ok(_) => (Status::Done, "passed", String::new()),
            Err(message) => (Status::No, "false", message),
        };
        self.status = self.status.max(status);
        if status == Status::Done {
            self.passed += 1;
        }
        if self.output.json {
            say(&json!({"name": name, "status": word, "message": message}).to_string());
        } else if status != Status::Done {
            say(&message);
        }
    }
}
