//! The laws and tactics that a script may name.

use super::builtins::PROVISOS;
use super::expressions::as_call;
use super::parser::script;
use super::syntax::{Law, Script, Step, Tactic, TacticDeclaration, takes};
use crate::source::{Diagnostic, Source};
use std::sync::LazyLock;

/// A text with what was read from it.
pub(crate) struct Unit {
    pub source: Source,
    pub(super) script: Script,
    pub warnings: Vec<Diagnostic>,
}

static BUILT_IN: LazyLock<Unit> = LazyLock::new(|| {
    let source =
        Source::new("rules/programs/refinement.arc", include_str!("../../../rules/programs/refinement.arc"));
    crate::trusted::term::limits::uncapped(|| Unit::read(source))
        .unwrap_or_else(|_| unreachable!("the built-in laws are well formed"))
});

impl Unit {
    pub fn read(source: Source) -> Result<Unit, (Source, Vec<Diagnostic>)> {
        match script(&source.text) {
            Ok((script, warnings)) if warnings.iter().all(|one| one.is_warning) => {
                Ok(Unit { source, script, warnings })
            }
            Ok((_, errors)) => Err((source, errors)),
            Err(error) => Err((source, vec![error])),
        }
    }

    pub fn built_in() -> &'static Unit {
        &BUILT_IN
    }

    /// The name and the text of each law.
    pub fn laws(&self) -> impl Iterator<Item = (&str, &str)> {
        self.script.laws.iter().map(|law| (&*law.name.0, &self.source.text[law.span.start..law.span.end]))
    }

    /// The name and the text of each tactic.
    pub fn tactics(&self) -> impl Iterator<Item = (&str, &str)> {
        self.script
            .tactics
            .iter()
            .map(|tactic| (&*tactic.name.0, &self.source.text[tactic.span.start..tactic.span.end]))
    }
}

/// Later units hide the names of earlier ones. The last is the user's script.
pub(crate) struct Library<'a> {
    pub units: Vec<&'a Unit>,
}

/// Where a text stands among all that is declared: its unit, and the number of tactics before it there.
pub(super) type Position = (usize, usize);

impl<'a> Library<'a> {
    /// The last unit: the script that the command is about.
    pub fn script_unit(&self) -> &'a Unit {
        self.units[self.units.len() - 1]
    }

    pub(super) fn end(&self) -> Position {
        (self.units.len() - 1, self.script_unit().script.tactics.len())
    }

    pub(super) fn law(&self, name: &str, (unit, _): Position) -> Option<(&'a Law, usize)> {
        let in_unit = |at: usize| {
            self.units[at].script.laws.iter().rfind(|law| &*law.name.0 == name).map(|law| (law, at))
        };
        (0..=unit).rev().find_map(in_unit)
    }

    /// Only earlier tactics can be named, so all recursion goes through `mu`.
    pub(super) fn tactic(
        &self,
        name: &str,
        (unit, before): Position,
    ) -> Option<(&'a TacticDeclaration, Position)> {
        (0..=unit).rev().find_map(|at| {
            let tactics = &self.units[at].script.tactics;
            let visible = if at == unit { &tactics[..before] } else { tactics };
            visible
                .iter()
                .rposition(|tactic| &*tactic.name.0 == name)
                .map(|place| (&tactics[place], (at, place)))
        })
    }

    /// Unknown names and wrong numbers of arguments in the last unit.
    pub fn errors(&self) -> Vec<Diagnostic> {
        let (script, (unit, _)) = (&self.script_unit().script, self.end());
        let mut errors = Vec::new();
        for proviso in script.laws.iter().flat_map(|law| &law.provisos) {
            if !as_call(proviso)
                .is_some_and(|(name, arguments)| PROVISOS.contains(&(&**name, arguments.len())))
            {
                let known = Vec::from_iter(
                    PROVISOS.iter().map(|(name, count)| format!("{name}{}", " _".repeat(*count))),
                );
                errors.push(
                    Diagnostic::error(proviso.span, "this is no proviso")
                        .with_help(format!("they are: {}", known.join(", "))),
                );
            }
        }
        for (place, declaration) in script.tactics.iter().enumerate() {
            self.check(&declaration.body, (unit, place), &mut errors);
        }
        script.refinements.iter().for_each(|(_, tactic)| self.check(tactic, self.end(), &mut errors));
        errors
    }

    fn check(&self, tactic: &Tactic, position: Position, errors: &mut Vec<Diagnostic>) {
        tactic.parts.iter().for_each(|part| self.check(part, position, errors));
        let ((name, span), arguments, parameters, help) = match &tactic.step {
            Step::Law(name, arguments) => {
                let parameters = self.law(&name.0, position).map(|(law, _)| &law.parameters);
                (name, arguments, parameters, "`calcrw laws list` names the laws")
            }
            Step::Call(name, arguments) => {
                let parameters =
                    self.tactic(&name.0, position).map(|(declaration, _)| &declaration.parameters);
                (
                    name,
                    arguments,
                    parameters,
                    "a tactic is declared before it is used; for recursion there is `mu`",
                )
            }
            _ => return,
        };
        match parameters {
            None => {
                let known = self.units.iter().flat_map(|unit| unit.laws().chain(unit.tactics()));
                let near =
                    known.map(|(candidate, _)| (strsim::osa_distance(candidate, name), candidate)).min();
                let help = match near {
                    Some((1..=2, candidate)) if name.len() > 3 => format!("did you mean `{candidate}`?"),
                    _ => help.into(),
                };
                errors.push(Diagnostic::error(*span, format!("`{name}` is not declared")).with_help(help))
            }
            Some(parameters) if !takes(parameters, arguments.len()) => {
                let message =
                    format!("`{name}` takes {} argument(s) but has {}", parameters.len(), arguments.len());
                errors.push(
                    Diagnostic::error(tactic.span, message)
                        .with_help("an assignment among other arguments is bracketed"),
                );
            }
            Some(_) => {}
        }
    }
}
