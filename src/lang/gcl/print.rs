//! Programs as GCL text.

use crate::lang::program::{Assertion, Context, Guarded, Kind, Program, Scope, as_element_update};
use crate::source::Span;
use crate::trusted::term::Term;

/// A whole file. What has no text in its place is copied from `source`, which the places refer to. Without that
/// the result is then `None`.
pub(crate) fn print(
    scope: &Scope,
    statements: &[Program],
    context: &Context,
    source: Option<&str>,
) -> Option<String> {
    let printer = Printer { context, source };
    let parts = [scope.text.join("\n"), printer.sequence(statements)?.join("\n")];
    Some(Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join("\n\n"))
}

struct Printer<'a> {
    context: &'a Context,
    source: Option<&'a str>,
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
pub(crate) fn assignment_text(pairs: &[(Term, Term)], print: impl Fn(&Term) -> String) -> String {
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
    /// The one line of `text` if each of its terms reads back as itself, and otherwise what stood at the place.
    fn faithful(
        &self,
        span: Span,
        text: impl FnOnce(&dyn Fn(&Term) -> String) -> String,
    ) -> Option<Vec<String>> {
        let is_faithful = std::cell::Cell::new(true);
        let line = text(&|term| {
            self.context.written(term).unwrap_or_else(|| {
                is_faithful.set(false);
                String::new()
            })
        });
        Some(if is_faithful.get() { vec![line] } else { written_lines(self.source?, span) })
    }

    fn assertion(&self, assertion: &Assertion) -> Option<Vec<String>> {
        self.faithful(assertion.span, |print| {
            let bound = assertion.bound.iter().map(|(bound, _)| format!(", bnd: {}", print(bound)));
            format!("{{ {}{} }}", print(&assertion.term()), bound.collect::<String>())
        })
    }

    fn sequence(&self, parts: &[Program]) -> Option<Vec<String>> {
        Some(parts.iter().map(|part| self.lines(part)).collect::<Option<Vec<_>>>()?.concat())
    }

    fn lines(&self, program: &Program) -> Option<Vec<String>> {
        Some(match &program.kind {
            Kind::Abort => vec!["abort".into()],
            Kind::Hole(text) => vec![text.clone()],
            Kind::Assign(pairs) => self.faithful(program.span, |print| assignment_text(pairs, print))?,
            Kind::Sequence(parts) if !parts.is_empty() => self.sequence(parts)?,
            Kind::If(branches) => self.guarded("if ", branches, "fi")?,
            Kind::Do(branches, None) => self.guarded("do ", branches, "od")?,
            Kind::Do(branches, Some(invariant)) => {
                [self.assertion(invariant)?, self.guarded("do ", branches, "od")?].concat()
            }
            Kind::Assert(assertion) => self.assertion(assertion)?,
            Kind::Block(scope, body) => {
                let inner = Printer { context: &self.context.within(scope), ..*self };
                let heading = scope.text.iter().flat_map(|text| text.lines()).map(String::from);
                [hanging("|[ ", heading.chain(inner.lines(body)?).collect()), vec!["]|".into()]].concat()
            }
            _ => vec!["skip".into()],
        })
    }

    fn guarded(&self, opener: &str, branches: &[Guarded], closer: &str) -> Option<Vec<String>> {
        let mut lines = Vec::new();
        for (at, branch) in branches.iter().enumerate() {
            let guard = self.faithful(branch.span, |print| print(&branch.guard))?;
            lines.extend(hanging(if at == 0 { opener } else { " | " }, guard));
            let head = lines.pop().unwrap_or_default() + " ->";
            match &self.lines(&branch.body)?[..] {
                [only] => lines.push(format!("{head} {only}")),
                body => lines.extend([vec![head], hanging("     ", body.to_vec())].concat()),
            }
        }
        Some(match &lines[..] {
            [] => vec![format!("{opener}{closer}")],
            [only] => vec![format!("{only} {closer}")],
            _ => [lines, vec![closer.into()]].concat(),
        })
    }
}

/// A part of a text, as if it started in the first column.
pub(super) fn written_lines(text: &str, span: Span) -> Vec<String> {
    let column = text[..span.start].chars().rev().take_while(|&c| c != '\n').count();
    let unindented = |line: &str| {
        let indent = line.bytes().take(column).take_while(|&byte| byte == b' ').count();
        line[indent..].trim_end().to_string()
    };
    text[span.start..span.end].lines().map(unindented).collect()
}
