//! The front ends: one folder a language, and the registry of them all.

pub(crate) mod arcangel;
pub(crate) mod axiomatic;
pub(crate) mod calc;
pub(crate) mod gcl;
pub(crate) mod metaslang;
pub(crate) mod program;
pub(crate) mod sexp;

use crate::frontend::options::{InputOptions, LawOptions};
use crate::frontend::{Feature, Frontend, Mention};

/// The registry. An expression of unknown notation is offered to the languages in this order.
pub(crate) const ALL: &[&dyn Frontend] = &[
    DEFAULT,
    &sexp::Sexp,
    &arcangel::ArcAngel,
    &calc::Calculational,
    &metaslang::Metaslang,
    &axiomatic::Axiomatic,
];

/// The language of an expression that no other recognises, and of definitions typed at the prompt.
pub(crate) const DEFAULT: &dyn Frontend = &gcl::Gcl;

pub(crate) fn named(name: &str) -> Option<&'static dyn Frontend> {
    ALL.iter().copied().find(|language| language.name().eq_ignore_ascii_case(name))
}

pub(crate) fn by_extension(argument: &str) -> Option<&'static dyn Frontend> {
    ALL.iter().copied().find(|language| language.matches_extension(argument))
}

pub(crate) fn all_with(feature: Feature) -> impl Iterator<Item = &'static dyn Frontend> {
    ALL.iter().copied().filter(move |language| language.has(feature))
}

/// The language of a command that only one has, such as `query`.
pub(crate) fn first_with(feature: Feature) -> &'static dyn Frontend {
    all_with(feature).next().expect("each feature is that of some language")
}

/// ".gcl, .arc or .sw", for a message.
pub(crate) fn extensions_with(feature: Feature) -> String {
    let extensions: Vec<&str> = all_with(feature).map(|language| language.extension()).collect();
    match extensions.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => extensions.concat(),
    }
}

/// The language of an argument that may be a file or an expression; `None` for an expression.
pub(crate) fn of_argument(argument: &str, input: &InputOptions) -> Option<&'static dyn Frontend> {
    let language = by_extension(argument)?;
    Some(input.lang.unwrap_or(language))
}

/// The language of an argument that must be a file or a unit. `chosen` is that of `--lang`.
pub(crate) fn of_file(
    file: &str,
    chosen: Option<&'static dyn Frontend>,
) -> Result<&'static dyn Frontend, String> {
    if let Some(language) = chosen.or_else(|| by_extension(file)) {
        return Ok(language);
    }
    let finder = ALL.iter().copied().find(|language| language.finds_unit(file));
    finder.ok_or_else(|| {
        format!("error: cannot tell the language of {file} from its name; give it with --lang")
    })
}

/// Marks those of the files of laws that are scripts of tactics.
pub(crate) fn find_scripts(laws: &mut LawOptions) {
    laws.scripts = laws.rules.clone();
    laws.scripts.retain(|path| {
        by_extension(&path.to_string_lossy()).is_some_and(|language| language.has(Feature::Tactics))
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_language_is_found_by_its_name_and_by_its_extension() {
        for &language in ALL {
            assert!(named(language.name()) == Some(language), "{}", language.name());
            let file = format!("FILE{}", language.extension().to_uppercase());
            assert!(by_extension(&file) == Some(language), "{file}");
            assert_eq!(by_extension(&format!("{file}#Unit")).is_some(), language.has(Feature::Units));
        }
    }
}
