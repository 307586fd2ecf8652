//! Choosing the notation of an expression, and loading what is in scope for it.

use crate::frontend::dialect::{Declarations, Dialect, Surroundings};
use crate::frontend::laws::in_force;
use crate::frontend::options::Options;
use crate::frontend::{Feature, Frontend};
use crate::lang;
use crate::laws::Laws;
use crate::notation::functional::Imports;
use crate::source::Source;
use crate::trusted::term::{Definitions, Map, Name, Op, Term};

/// The dialects that the options allow, and the laws in force.
pub(crate) struct Dialects {
    /// In the order in which they are asked. There is at least one.
    candidates: Vec<Box<dyn Dialect>>,
    pub laws: Laws,
}

impl Dialects {
    pub fn new(chosen: Option<&'static dyn Frontend>, options: &Options) -> Result<Dialects, String> {
        let implied = || lang::ALL.iter().copied().find(|language| language.is_implied_by(&options.input));
        match chosen.or_else(implied) {
            Some(language) if language.has(Feature::Imports) => Dialects::importing(language, options),
            chosen => Dialects::sharing_a_scope(chosen, options),
        }
    }

    /// The one dialect of a language that reads its own file of `--defs`, and imports any other.
    fn importing(language: &'static dyn Frontend, options: &Options) -> Result<Dialects, String> {
        let defs = options.input.defs.as_deref();
        let file = defs.filter(|file| lang::by_extension(file).is_none_or(|found| found == language));
        let foreign = if file.is_some() { Declarations::default() } else { declarations(options)? };
        let mut names = foreign.vocabulary.names.clone();
        let known = foreign.vocabulary.definitions.functions.len();
        let laws = in_force(foreign.vocabulary, options)?;
        names.extend(defined_after(known, &laws));
        let imports = Imports::new(names, foreign.assumptions, &laws.vocabulary.definitions);
        let surroundings =
            Surroundings { declarations: &Declarations::default(), imports: &imports, file, is_chosen: true };
        Ok(Dialects { candidates: vec![language.dialect(&surroundings, options)?], laws })
    }

    fn sharing_a_scope(chosen: Option<&'static dyn Frontend>, options: &Options) -> Result<Dialects, String> {
        let mut declarations = declarations(options)?;
        let known = declarations.vocabulary.definitions.functions.len();
        let laws = in_force(declarations.vocabulary, options)?;
        declarations.vocabulary = laws.vocabulary.clone();
        let functions = laws.vocabulary.definitions.functions.clone();
        let definitions = Definitions { functions, ..Definitions::default() };
        let surroundings = Surroundings {
            declarations: &declarations,
            imports: &Imports::new(defined_after(known, &laws), Vec::new(), &definitions),
            file: options.input.defs.as_deref(),
            is_chosen: chosen.is_some(),
        };
        let mut candidates = Vec::new();
        for language in possible_languages(chosen, options)? {
            candidates.push(language.dialect(&surroundings, options)?);
        }
        Ok(Dialects { candidates, laws })
    }

    /// The dialect of the chosen language, or the one for a text that none recognises.
    pub fn first(&self) -> &dyn Dialect {
        &*self.candidates[0]
    }

    pub fn of(&self, text: &str) -> &dyn Dialect {
        if self.candidates.len() == 1 {
            return self.first();
        }
        for (place, dialect) in self.candidates.iter().enumerate() {
            if !dialect.recognises(text) {
                continue;
            }
            // The later notations parse many a slip in the first, only to find fault with it in their own terms.
            let is_doubtful = place > 1 && self.first().may_be_a_slip(text);
            if !is_doubtful || dialect.read(&Source::new("", text), &[], false).is_ok() {
                return &**dialect;
            }
        }
        self.first()
    }
}

/// The languages in which an expression may be, in the order in which they are asked.
fn possible_languages(
    chosen: Option<&'static dyn Frontend>,
    options: &Options,
) -> Result<Vec<&'static dyn Frontend>, String> {
    if let Some(language) = chosen {
        return Ok(std::iter::once(language).chain(language.embedded()).collect());
    }
    let all = lang::all_with(Feature::Expressions);
    let Some(file) = &options.input.defs else { return Ok(all.collect()) };
    let owner = language_of_definitions(file, options)?;
    if owner.has(Feature::Imports) {
        Ok(vec![owner, lang::DEFAULT])
    } else {
        Ok(all.filter(|language| !language.has(Feature::Imports)).collect())
    }
}

/// `--lang` is about the expression, so here the extension comes first.
fn language_of_definitions(file: &str, options: &Options) -> Result<&'static dyn Frontend, String> {
    lang::of_file(file, lang::by_extension(file).or(options.input.lang))
}

/// What `--defs` declares.
pub(crate) fn declarations(options: &Options) -> Result<Declarations, String> {
    match &options.input.defs {
        Some(file) => language_of_definitions(file, options)?.declarations(file, options),
        None => Ok(Declarations::default()),
    }
}

/// The definitions of the law files, which follow the `known` ones.
fn defined_after(known: usize, laws: &Laws) -> Map<Name, Term> {
    let mut names = Map::default();
    for (name, definition) in laws.vocabulary.definitions.functions.iter().skip(known) {
        let sort = definition.value.sort().clone();
        names.insert(name.clone(), Term::with_sort(Op::Defined(name.clone()), [], sort));
    }
    names
}
