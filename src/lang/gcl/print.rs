//! Programs as GCL text.

use crate::lang::program::{Assertion, Context, Guarded, Kind, Program, Scope, as_element_update};
use crate::term::Term;

/// A whole file.
pub(crate) fn print(scope: &Scope, statements: &[Program], context: &Context) -> String {
    let printer = Printer { context, renaming: Vec::new() };
    let statements = statements.iter().flat_map(|statement| printer.lines(statement));
    let parts = [scope.text.join("\n"), Vec::from_iter(statements).join("\n")];
    Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join("\n\n")
}

struct Printer<'a> {
    context: &'a Context,
    /// From the primed names of local variables back to those that their declarations have.
    renaming: Vec<(Term, Term)>,
}

/// The first line follows `head`, and the rest line up with it.
pub(crate) fn hanging(head: &str, lines: Vec<String>) -> Vec<String> {
    let indent = " ".repeat(head.chars().count());
    lines
        .into_iter()
        .enumerate()
        .map(|(at, line)| format!("{}{line}", if at == 0 { head } else { &indent }))
        .collect()
}

/// `x, y := e, f`, or `a[i] := e`.
pub(crate) fn assignment(pairs: &[(Term, Term)], print: impl Fn(&Term) -> String) -> String {
    let side = |(variable, value): &(Term, Term)| match as_element_update(variable, value) {
        Some((index, element)) if pairs.len() == 1 => {
            (format!("{}[{}]", print(variable), print(index)), print(element))
        }
        _ => (print(variable), print(value)),
    };
    let (targets, values): (Vec<String>, Vec<String>) = pairs.iter().map(side).unzip();
    format!("{} := {}", targets.join(", "), values.join(", "))
}

impl Printer<'_> {
    fn term(&self, term: &Term) -> String {
        self.context.print_renamed(term, &self.renaming)
    }

    fn assertion(&self, assertion: &Assertion) -> String {
        let bound = assertion.bound.iter().map(|(bound, _)| format!(", bnd: {}", self.term(bound)));
        format!("{{ {}{} }}", self.term(&assertion.term()), bound.collect::<String>())
    }

    fn lines(&self, program: &Program) -> Vec<String> {
        match &program.kind {
            Kind::Abort => vec!["abort".into()],
            Kind::Hole(text) => vec![text.clone()],
            Kind::Assign(pairs) => vec![assignment(pairs, |term| self.term(term))],
            Kind::Sequence(parts) if !parts.is_empty() => {
                parts.iter().flat_map(|part| self.lines(part)).collect()
            }
            Kind::If(branches) => self.guarded("if ", branches, "fi"),
            Kind::Do(branches, annotation) => {
                let invariant = annotation.iter().map(|assertion| self.assertion(assertion));
                invariant.chain(self.guarded("do ", branches, "od")).collect()
            }
            Kind::Assert(assertion) => vec![self.assertion(assertion)],
            Kind::Block(scope, body) => {
                let restored = scope
                    .declarations
                    .iter()
                    .map(|declared| (declared.variable.clone(), declared.as_written()));
                let inner = Printer {
                    context: self.context,
                    renaming: restored.chain(self.renaming.clone()).collect(),
                };
                let heading = scope.text.iter().flat_map(|text| text.lines()).map(String::from);
                [hanging("|[ ", heading.chain(inner.lines(body)).collect()), vec!["]|".into()]].concat()
            }
            _ => vec!["skip".into()],
        }
    }

    fn guarded(&self, opener: &str, branches: &[Guarded], closer: &str) -> Vec<String> {
        let mut lines = Vec::new();
        for (at, branch) in branches.iter().enumerate() {
            let head = format!("{}{} ->", if at == 0 { opener } else { " | " }, self.term(&branch.guard));
            match &self.lines(&branch.body)[..] {
                [only] => lines.push(format!("{head} {only}")),
                body => lines.extend([vec![head], hanging("     ", body.to_vec())].concat()),
            }
        }
        match &lines[..] {
            [] => vec![format!("{opener}{closer}")],
            [only] => vec![format!("{only} {closer}")],
            _ => [lines, vec![closer.into()]].concat(),
        }
    }
}
