//! Loading the laws in force, and testing a user's before they are used.

use super::options::Options;
use crate::laws::{Finding, Laws, Written, test};
use crate::notation::{Style, Vocabulary, print, standard_names};
use crate::proofs::explain::value_text;
use crate::source::Source;
use crate::trusted::eval::Value;
use crate::trusted::term::{Set, Sort, Term};

const BEFORE_USE: usize = 360;

pub(crate) fn read(options: &Options, vocabulary: Vocabulary) -> Result<Laws, String> {
    let files = options.rules.iter().filter(|file| !super::scripts::is_script(file));
    let texts = options.rule_texts.iter().cloned().map(Ok);
    let files = files.map(|file| Source::read(file)).chain(texts).collect::<Result<_, _>>()?;
    Laws::new(vocabulary, !options.no_builtin_rules, files)
}

/// The laws that the options ask for. A user's law that fails its tests is an error.
pub(crate) fn in_force(options: &Options, vocabulary: Vocabulary) -> Result<Laws, String> {
    let laws = read(options, vocabulary)?;
    let (own, mut outcomes) = (Vec::from_iter(laws.all().filter(|written| !written.is_built_in)), Vec::new());
    let work = |written| tested(&laws, written, BEFORE_USE);
    super::threads::in_order(own.iter().copied(), options.threads(), work, |outcome| outcomes.push(outcome));
    for (written, outcome) in own.into_iter().zip(outcomes) {
        warn_of_misreadings(&laws, written, options);
        if outcome? == 0 {
            options.warn(&untested(&laws, written));
        }
    }
    Ok(laws)
}

pub(crate) fn untested(laws: &Laws, written: &Written) -> String {
    let warning = format!("warning: no values were found on which to test the law `{}`", written.name());
    let names = Vec::from_iter(variables(laws, written).into_iter().map(|name| format!("`{name}`")));
    if names.is_empty() { warning } else { format!("{warning}, whose variables are {}", names.join(", ")) }
}

fn variables(laws: &Laws, written: &Written) -> Set<String> {
    let variants = laws.variants(written).unwrap_or_default();
    let names = variants.iter().flat_map(|law| &law.variables).filter_map(|variable| variable.term.as_var());
    names.map(|name| name.trim_start_matches('?').to_string()).collect()
}

/// Any name that nothing defines is a variable of the law, so a slip of the pen makes the law say far more.
pub(crate) fn warn_of_misreadings(laws: &Laws, written: &Written, options: &Options) {
    written.remarks().for_each(|remark| options.warn(&remark));
    let Vocabulary { names, definitions, .. } = &laws.vocabulary;
    let constructors = definitions.datatypes.values().flatten().map(|constructor| &constructor.name);
    let known = names.keys().chain(definitions.functions.keys()).chain(constructors).map(|name| &**name);
    let known = Vec::from_iter(known.chain(standard_names()));
    for variable in variables(laws, written).iter().filter(|name| !written.declares(name)) {
        // Short names are near one another by chance.
        let slips = match variable.chars().count() {
            0..=2 => continue,
            3..=5 => 1,
            _ => 2,
        };
        let distance =
            |name: &str| strsim::damerau_levenshtein(&variable.to_lowercase(), &name.to_lowercase());
        let Some(meant) =
            known.iter().min_by_key(|name| distance(name)).filter(|name| distance(name) <= slips)
        else {
            continue;
        };
        let message =
            format!("`{variable}` is not defined, so it is a variable of the law `{}`", written.name());
        let help = format!("did you mean `{meant}`? If not, declare it on a `for` line");
        options.warn(&written.warning(message, help));
    }
}

/// The fewest confirming trials of any variant, or the message that shows the law to be false.
pub(crate) fn tested(laws: &Laws, written: &Written, trials: usize) -> Result<usize, String> {
    let mut fewest = None;
    for law in laws.variants(written)? {
        let (values, sides) = match test(&law, &laws.vocabulary.definitions, trials) {
            Finding::Confirmed(count) => {
                fewest = Some(count.min(fewest.unwrap_or(count)));
                continue;
            }
            Finding::Broken { values, sides } => (values, sides),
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
            let [left, right] = sides.each_ref().map(|side| {
                side.as_ref().map_or("not known".into(), |own| shown(own, law.statement.arg(0).sort()))
            });
            help += &format!("\nthere the left side is {left} and the right side is {right}");
        }
        let reading = law.variant.split(' ').next().filter(|word| word.starts_with(char::is_alphabetic));
        let reading = reading.map_or(String::new(), |word| format!(" when ⊕ is `{word}`"));
        return Err(written.complaint(format!("the law `{}` is false{reading}", law.name), help));
    }
    Ok(fewest.unwrap_or(0))
}
