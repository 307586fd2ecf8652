//! Programs in Morgan's notation.

use crate::lang::gcl::{assignment_text, hanging};
use crate::lang::program::{Context, Declaration, Guarded, Kind, Program, Role, initial};
use crate::trusted::term::Term;

/// A program that fits in so many columns stays on one line.
const WIDTH: usize = 72;

pub(crate) fn print(program: &Program, context: &Context) -> String {
    Printer { context, renaming: Vec::new(), width: WIDTH }.lines(program).join("\n")
}

pub(crate) fn one_line(program: &Program, context: &Context) -> String {
    Printer { context, renaming: Vec::new(), width: usize::MAX }.lines(program).join(" ")
}

#[derive(Clone)]
struct Printer<'a> {
    context: &'a Context,
    /// From primed names back to those that were written.
    renaming: Vec<(Term, Term)>,
    width: usize,
}

fn ending(mut lines: Vec<String>, suffix: &str) -> Vec<String> {
    lines.last_mut().into_iter().for_each(|last| last.push_str(suffix));
    lines
}

impl Printer<'_> {
    fn term(&self, term: &Term) -> String {
        self.context.print_renamed(term, &self.renaming)
    }

    fn list(&self, terms: &[Term]) -> String {
        Vec::from_iter(terms.iter().map(|term| self.term(term))).join(", ")
    }

    /// The printer for a scope. A name stays primed if the one that it hides is used there.
    fn inside<'d>(&self, declarations: impl IntoIterator<Item = &'d Declaration>, body: &Program) -> Self {
        let mut inner = self.clone();
        for declared in declarations.into_iter().filter(|declared| declared.variable != declared.as_written())
        {
            let (variable, written) = (declared.variable.clone(), declared.as_written());
            if !body.to_term().substitute(&self.renaming).mentions(&written) {
                inner.renaming.extend([(initial(&variable), initial(&written)), (variable, written)]);
            }
        }
        inner
    }

    fn declared(&self, declaration: &Declaration) -> String {
        format!("{} : {}", self.term(&declaration.variable), self.context.print_type(&declaration.of_type))
    }

    fn lines(&self, program: &Program) -> Vec<String> {
        let lines = self.broken(program);
        let joined = Vec::from_iter(lines.iter().map(|line| line.trim_start())).join(" ");
        if joined.chars().count() <= self.width { vec![joined] } else { lines }
    }

    fn broken(&self, program: &Program) -> Vec<String> {
        let indented = |printer: &Printer, inner| hanging("   ", printer.lines(inner));
        match &program.kind {
            Kind::Abort => vec!["abort".into()],
            Kind::Specification(specification) => {
                let pre = if specification.pre.as_bool() == Some(true) {
                    String::new()
                } else {
                    self.term(&specification.pre) + ", "
                };
                vec![
                    format!(
                        "{} : [{pre}{}]",
                        self.list(&specification.frame),
                        self.term(&specification.post)
                    )
                    .trim_start()
                    .into(),
                ]
            }
            Kind::Assign(pairs) => vec![assignment_text(pairs, |term| self.term(term))],
            Kind::Sequence(parts) => [ending(self.lines(&parts[0]), ";"), self.lines(&parts[1])].concat(),
            Kind::If(branches) => self.guarded("if", branches, "fi"),
            Kind::Do(branches, _) => self.guarded("do", branches, "od"),
            Kind::Block(scope, body) => {
                let inner = self.inside(&scope.declarations, body);
                let word = if scope.declarations[0].role == Role::Constant { "con" } else { "var" };
                let declared =
                    Vec::from_iter(scope.declarations.iter().map(|one| inner.declared(one))).join("; ");
                [vec![format!("|[ {word} {declared} •")], indented(&inner, body), vec!["]|".into()]].concat()
            }
            Kind::Procedure(procedure, parts) => {
                let inner = self.inside(procedure.variant.iter().map(|(constant, _)| constant), &parts[0]);
                let mut heading = [
                    vec![format!("|[ proc {} =", procedure.name)],
                    hanging("  ", indented(&inner, &parts[0])),
                ]
                .concat();
                heading.extend(procedure.variant.iter().map(|(constant, measure)| {
                    let inner = inner.inside(procedure.parameters().iter().map(|(_, one)| one), &parts[0]);
                    format!("   variant {} is {}", inner.term(&constant.variable), inner.term(measure))
                }));
                [ending(heading, " •"), indented(self, &parts[1]), vec!["]|".into()]].concat()
            }
            Kind::Call(name, arguments) if arguments.is_empty() => vec![name.to_string()],
            Kind::Call(name, arguments) => vec![format!("{name}({})", self.list(arguments))],
            Kind::Parameterised(parameters, body, arguments) => {
                let inner = self.inside(parameters.iter().map(|(_, one)| one), body);
                let declared =
                    parameters.iter().map(|(mode, one)| format!("{} {}", mode.word(), inner.declared(one)));
                let given = arguments
                    .as_ref()
                    .map_or(String::new(), |arguments| format!("({})", self.list(arguments)));
                let heading = format!("({} •", Vec::from_iter(declared).join("; "));
                ending([vec![heading], indented(&inner, body)].concat(), &format!("){given}"))
            }
            Kind::Skip | Kind::Hole(_) | Kind::Assert(_) => vec!["skip".into()],
        }
    }

    fn guarded(&self, opener: &str, branches: &[Guarded], closer: &str) -> Vec<String> {
        let mut lines = if branches.is_empty() { vec![opener.to_string()] } else { Vec::new() };
        for (at, branch) in branches.iter().enumerate() {
            let head = format!("{} {} ->", if at == 0 { opener } else { "[]" }, self.term(&branch.guard));
            match &self.lines(&branch.body)[..] {
                [only] if head.chars().count() + only.chars().count() < self.width => {
                    lines.push(format!("{head} {only}"))
                }
                body => lines.extend([vec![head], hanging("     ", body.to_vec())].concat()),
            }
        }
        [lines, vec![closer.into()]].concat()
    }
}
