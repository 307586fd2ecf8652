//! The definitions in force at the prompt: those of a loaded file, and those that were typed.

use crate::frontend::options::{Language, Options};
use crate::lang::calc;
use crate::source::{Source, set_draft};
use std::path::Path;

#[derive(Clone, Default)]
pub(super) struct Scope {
    pub loaded: Option<String>,
    pub typed: Vec<String>,
}

fn left_side(definition: &str) -> Option<Vec<&str>> {
    definition.split_once(" = ").map(|(left, _)| left.split_whitespace().collect())
}

/// Whether a line can only be meant as a declaration or a definition.
pub(super) fn is_declaration(line: &str, language: Option<Language>) -> bool {
    let keywords: &[&str] = match language.unwrap_or(Language::Gcl) {
        Language::Calc => return !calc::is_expression(line) && calc::is_declarations(line),
        Language::Metaslang => &["op", "def", "type", "axiom", "theorem", "conjecture"],
        Language::Gcl | Language::Arcangel => &["con", "var", "Tactic", "Law"],
        Language::Axiomatic | Language::Sexp => &[],
    };
    line.split_once(' ').is_some_and(|(first, _)| keywords.contains(&first))
}

impl Scope {
    /// An equation takes the place of one with the same left side.
    pub fn define(&mut self, definition: &str) {
        match self
            .typed
            .iter_mut()
            .find(|earlier| left_side(earlier).is_some() && left_side(earlier) == left_side(definition))
        {
            Some(earlier) => *earlier = definition.into(),
            None => self.typed.push(definition.into()),
        }
    }

    /// The name of a file that holds it all, followed by `more`. The loaded file is read anew each time.
    pub fn file(&self, options: &Options, more: &str) -> Result<Option<String>, String> {
        let language = options.lang.unwrap_or(Language::Gcl);
        if self.typed.is_empty() && more.is_empty() {
            return Ok(self.loaded.clone());
        }
        let loaded = || {
            self.loaded.as_ref().map_or(Ok(String::new()), |file| {
                Source::read(file.as_ref()).map(|source| source.text + "\n")
            })
        };
        let lines = |wanted: &dyn Fn(&str) -> bool| {
            self.typed.iter().filter(|line| wanted(line)).map(|line| format!("{line}\n")).collect::<String>()
        };
        let text = match language {
            Language::Metaslang => {
                let unit = self
                    .loaded
                    .as_deref()
                    .map(Path::new)
                    .and_then(Path::file_name)
                    .map(|name| name.to_string_lossy());
                let import = match &self.loaded {
                    Some(identifier)
                        if Language::by_extension(identifier).is_none() && identifier.starts_with('/') =>
                    {
                        format!("import {identifier}\n")
                    }
                    _ => unit.map_or(String::new(), |unit| {
                        format!("import {}\n", unit.replace(".sw", "").replace(".SW", ""))
                    }),
                };
                format!("spec\n{import}{}endspec", lines(&|_| true))
            }
            Language::Calc | Language::Axiomatic => loaded()? + &lines(&|_| true),
            _ => {
                let is_outside = |line: &str| {
                    ["con ", "var ", "Tactic ", "Law "].iter().any(|word| line.starts_with(word))
                };
                let equations = Some(lines(&|line| !is_outside(line))).filter(|text| !text.is_empty());
                format!(
                    "{}{}{}{more}",
                    equations.map_or(String::new(), |text| format!("{{:\n{text}:}}\n")),
                    loaded()?,
                    lines(&is_outside)
                )
            }
        };
        let name = match language {
            // Beside the loaded unit, which it imports.
            Language::Metaslang => Path::new(self.loaded.as_deref().unwrap_or_default())
                .with_file_name("(definitions).sw")
                .display()
                .to_string(),
            Language::Sexp => "(definitions).gcl".into(),
            _ => format!("(definitions){}", language.extension()),
        };
        set_draft(name.as_ref(), Some(text));
        Ok(Some(name))
    }
}
