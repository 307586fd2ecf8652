//! Matches. A pattern's variable is a path into the value matched.

use super::Lowering;
use super::expressions::literal;
use super::order::Steps;
use super::types::{component, is};
use crate::lang::metaslang::tree::{Form, Literal, Node};
use crate::notation::functional::{Case, apply, by_cases, choice, lambdas, stem};
use crate::trusted::term::{Op, Sort, Term};

/// What to call the value that a pattern matches.
pub(super) fn hint(pattern: &Node) -> &str {
    match &pattern.form {
        Form::Variable(name) => stem(name),
        Form::Annotated | Form::Alias | Form::Restricted => hint(&pattern.parts[0]),
        _ => "x",
    }
}

pub(super) fn hints(pattern: &Node) -> Vec<&str> {
    match &pattern.form {
        Form::Annotated | Form::Restricted => hints(&pattern.parts[0]),
        Form::Record(_) => pattern.parts.iter().map(hint).collect(),
        _ => vec![hint(pattern)],
    }
}

impl Lowering<'_> {
    /// Binds the pattern's variables, and adds what must hold for it to match.
    fn pattern(&mut self, pattern: &Node, subject: &Term, tests: &mut Vec<Term>) {
        match (&pattern.form, &pattern.parts[..]) {
            (Form::Variable(name), _) => drop(self.variables.insert(name.clone(), subject.clone())),
            (Form::Literal(Literal::Boolean(truth)), _) => {
                tests.push(if *truth { subject.clone() } else { subject.negated() })
            }
            (Form::Literal(value), _) => tests.push(subject.equals(&literal(value))),
            (Form::Record(_), parts) => parts
                .iter()
                .enumerate()
                .for_each(|(index, part)| self.pattern(part, &component(subject, index), tests)),
            (Form::Alias | Form::Annotated, parts) => {
                parts.iter().for_each(|part| self.pattern(part, subject, tests))
            }
            (Form::Restricted, [inner, condition]) => {
                self.pattern(inner, subject, tests);
                tests.push(self.expression(condition));
            }
            (Form::Constructor(name), _) => drop(self.embedded(name, subject, tests)),
            (Form::Apply, [head, inner]) => {
                let inside = if let Form::Constructor(name) = &head.form {
                    self.embedded(name, subject, tests)
                } else {
                    Some(subject.clone())
                };
                match inside {
                    Some(inside) => self.pattern(inner, &inside, tests),
                    None => self.is_inexact = true,
                }
            }
            (Form::List, elements) => {
                let rest = elements.iter().try_fold(subject.clone(), |list, element| {
                    let both = self.embedded("Cons", &list, tests)?;
                    self.pattern(element, both.arg(0), tests);
                    Some(both.arg(1).clone())
                });
                rest.and_then(|rest| self.embedded("Nil", &rest, tests));
            }
            _ => {}
        }
    }

    /// Asks that this constructor built the subject, and gives its argument.
    fn embedded(&self, name: &str, subject: &Term, tests: &mut Vec<Term>) -> Option<Term> {
        let all = self.definitions.constructors(subject.sort())?;
        let constructor = all.iter().find(|constructor| *constructor.name == *name)?;
        if all.len() > 1 {
            tests.push(is(constructor, subject));
        }
        Some(self.payload(constructor, subject))
    }

    /// The result of the first branch that accepts the subject, which is made of paths.
    pub(super) fn branches(&mut self, branches: &[Node], subject: &Term, sort: Sort) -> Term {
        let (otherwise, mut cases) = (self.supply.variable("otherwise", sort.clone()), Vec::new());
        for (pattern, guard, result) in branches.iter().map(Node::as_branch) {
            let mut tests = Vec::new();
            self.pattern(pattern, subject, &mut tests);
            let guard = guard.map_or(Term::bool(true), |guard| self.expression(guard));
            cases.push(Case { tests, result: choice(guard, self.expression(result), otherwise.clone()) });
        }
        by_cases(
            cases,
            &otherwise,
            Term::fail("no branch of a match accepts the value", sort),
            &self.definitions,
        )
    }

    pub(super) fn case(&mut self, subject: &Node, branches: &[Node], sort: Sort) -> Term {
        let (value, pattern, mut steps) = (self.operand(subject), &branches[0].parts[0], Steps::default());
        let value = self.evaluated(value, hint(pattern), &mut steps);
        let (parts, names) = if *value.op() == Op::Tuple {
            (value.args().to_vec(), hints(pattern))
        } else {
            (vec![value.clone()], vec![hint(pattern)])
        };
        let name = |(place, part): (usize, &Term)| {
            self.supply.variable(names.get(place).unwrap_or(&"x"), part.sort().clone())
        };
        let variables: Vec<Term> = parts.iter().enumerate().map(name).collect();
        let whole = if *value.op() == Op::Tuple {
            Term::new(Op::Tuple, variables.clone())
        } else {
            variables[0].clone()
        };
        let body = self.branches(branches, &whole, sort);
        steps.before(apply(&lambdas(&variables, &body), &parts, self.sharing()))
    }
}
