//! Equations that hold for all values by a fact, such as a spec's axioms.

use super::equations::solutions;
use crate::laws::{Rule, Usage};
use crate::trusted::arith::normalise;
use crate::trusted::law::{Law, Variable};
use crate::trusted::term::{Monoid, Op, Sort, Term};
use std::rc::Rc;
use std::sync::Arc;

/// One direction of an equation inside a `∀`.
pub(super) struct Universal {
    pub fact: Term,
    /// The operands to enter, from the fact down to the equation.
    pub path: Vec<usize>,
    /// They stand for the dummies on that way.
    pub variables: Vec<Term>,
    pub from: Term,
    pub to: Term,
    /// `None` unless a match of `from` settles all the variables.
    pub rule: Option<Rule>,
}

impl Universal {
    pub fn all(fact: &Term) -> Rc<[Universal]> {
        let mut found = Vec::new();
        Universal::gather(fact, fact, Vec::new(), Vec::new(), &mut found);
        found.into()
    }

    fn gather(
        fact: &Term,
        part: &Term,
        path: Vec<usize>,
        mut variables: Vec<Term>,
        found: &mut Vec<Universal>,
    ) {
        let longer = |index: usize| [&path[..], &[index]].concat();
        match part.op() {
            Op::Fold(Monoid::All, dummies) => {
                let outer = variables.len();
                for (n, dummy) in (outer..).zip(&**dummies) {
                    variables.push(Term::var(format!("?{n}"), dummy.sort.clone()));
                }
                let body = part.arg(1).instantiate(&variables[outer..]);
                Universal::gather(fact, &body, longer(1), variables, found);
            }
            Op::And | Op::Or => {
                for (index, operand) in part.args().iter().enumerate() {
                    Universal::gather(fact, operand, longer(index), variables.clone(), found);
                }
            }
            _ => {
                for (from, to) in readings(&normalise(part)) {
                    let is_pattern =
                        is_application(&from) && variables.iter().all(|variable| from.mentions(variable));
                    let rule = if is_pattern { Some(rule(&variables, &from, &to)) } else { None };
                    found.push(Universal {
                        fact: fact.clone(),
                        path: path.clone(),
                        variables: variables.clone(),
                        from,
                        to,
                        rule,
                    });
                }
            }
        }
    }

    /// Whether this is a clause of a definition by cases, which is used from left to right whatever the sizes.
    pub fn defines(from: &Term, to: &Term) -> bool {
        fn is_pattern(term: &Term) -> bool {
            matches!(term.op(), Op::Var(_) | Op::Tuple | Op::Construct(_))
                && term.args().iter().all(is_pattern)
        }
        let is_clause = |side: &Term| {
            let (_, arguments) = side.spine();
            let is_built = |argument: &Term| argument.any(&mut |part| matches!(part.op(), Op::Construct(_)));
            arguments.iter().all(is_pattern) && arguments.iter().any(is_built)
        };
        // So is `rev (l ++ m) = rev m ++ rev l`.
        let distributes = from.spine().1.last().is_some_and(|inner| {
            let (operator, operands) = inner.spine();
            inner.has_call()
                && operator == to.spine().0
                && from.spine().0 != operator
                && operands.iter().all(is_pattern)
                && inner.variables().len() > 1
        });
        is_clause(from) && !is_clause(to) || distributes
    }
}

/// The ways to read a normal formula as saying that one term equals another.
fn readings(formula: &Term) -> Vec<(Term, Term)> {
    match (formula.op(), formula.args()) {
        (Op::Not, [inner]) if *inner.op() == Op::Eq && *inner.arg(0).sort() == Sort::Bool => {
            solutions(inner).into_iter().map(|(from, to)| (from, to.negated())).collect()
        }
        (Op::Not, [inner]) if *inner.op() == Op::Select => vec![(inner.clone(), Term::bool(false))],
        (Op::Select, _) => vec![(formula.clone(), Term::bool(true))],
        (Op::Eq, _) => solutions(formula),
        _ => Vec::new(),
    }
}

pub(super) fn is_application(term: &Term) -> bool {
    !term.args().is_empty() && !matches!(term.op(), Op::Add | Op::Mul | Op::Tuple | Op::Construct(_))
}

fn rule(variables: &[Term], from: &Term, to: &Term) -> Rule {
    let law = Law {
        name: "".into(),
        variant: String::new(),
        is_built_in: false,
        variables: variables
            .iter()
            .map(|variable| Variable { term: variable.clone(), dummies: Vec::new() })
            .collect(),
        statement: from.equals(to),
        condition: Term::bool(true),
        allows_any_range: false,
        triggers: Vec::new(),
    };
    Rule::new(&Arc::new(law), Usage::Simplify)
}
