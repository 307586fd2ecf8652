//! Programs as GCL text.

use crate::lang::program::{
    Assertion, Context, Guarded, Kind, Program, Scope, as_element_update, is_printable,
};
use crate::source::Span;
use crate::term::Term;

/// A whole file. `text` is what its places refer to.
pub(crate) fn print(scope: &Scope, statements: &[Program], context: &Context, text: &str) -> String {
    let printer = Printer { context, text, renaming: Vec::new() };
    let statements = statements.iter().flat_map(|statement| printer.lines(statement));
    let parts = [scope.text.join("\n"), Vec::from_iter(statements).join("\n")];
    Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join("\n\n")
}

struct Printer<'a> {
    context: &'a Context,
    text: &'a str,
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
    fn term(&self, term: &Term) -> String {
        self.context.print_renamed(term, &self.renaming)
    }

    fn assertion(&self, assertion: &Assertion) -> Vec<String> {
        if !assertion.conjuncts.iter().chain(&assertion.bound).all(|(term, _)| is_printable(term)) {
            return written_lines(self.text, assertion.span);
        }
        let bound = assertion.bound.iter().map(|(bound, _)| format!(", bnd: {}", self.term(bound)));
        vec![format!("{{ {}{} }}", self.term(&assertion.term()), bound.collect::<String>())]
    }

    fn lines(&self, program: &Program) -> Vec<String> {
        match &program.kind {
            Kind::Abort => vec!["abort".into()],
            Kind::Hole(text) => vec![text.clone()],
            Kind::Assign(pairs) if !pairs.iter().all(|(_, value)| is_printable(value)) => {
                written_lines(self.text, program.span)
            }
            Kind::Assign(pairs) => vec![assignment_text(pairs, |term| self.term(term))],
            Kind::Sequence(parts) if !parts.is_empty() => {
                parts.iter().flat_map(|part| self.lines(part)).collect()
            }
            Kind::If(branches) => self.guarded("if ", branches, "fi"),
            Kind::Do(branches, annotation) => {
                let invariant = annotation.iter().flat_map(|assertion| self.assertion(assertion));
                invariant.chain(self.guarded("do ", branches, "od")).collect()
            }
            Kind::Assert(assertion) => self.assertion(assertion),
            Kind::Block(scope, body) => {
                let restored = scope
                    .declarations
                    .iter()
                    .map(|declared| (declared.variable.clone(), declared.as_written()));
                let inner = Printer { renaming: restored.chain(self.renaming.clone()).collect(), ..*self };
                let heading = scope.text.iter().flat_map(|text| text.lines()).map(String::from);
                [hanging("|[ ", heading.chain(inner.lines(body)).collect()), vec!["]|".into()]].concat()
            }
            _ => vec!["skip".into()],
        }
    }

    fn guarded(&self, opener: &str, branches: &[Guarded], closer: &str) -> Vec<String> {
        let mut lines = Vec::new();
        for (at, branch) in branches.iter().enumerate() {
            let guard = match is_printable(&branch.guard) {
                true => vec![self.term(&branch.guard)],
                false => written_lines(self.text, branch.span),
            };
            lines.extend(hanging(if at == 0 { opener } else { " | " }, guard));
            let head = lines.pop().unwrap_or_default() + " ->";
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

/// A part of a text, as if it started in the first column.
pub(super) fn written_lines(text: &str, span: Span) -> Vec<String> {
    let column = text[..span.start].chars().rev().take_while(|&c| c != '\n').count();
    let unindented = |line: &str| {
        let indent = line.bytes().take(column).take_while(|&byte| byte == b' ').count();
        line[indent..].trim_end().to_string()
    };
    text[span.start..span.end].lines().map(unindented).collect()
}
