//! Equations that hold for all values by a fact, such as a spec's axioms, used as laws are.

use super::{Scope, solutions};
use crate::laws::{Rule, Usage};
use crate::trusted::arith::{Polynomial, negate, normalise};
use crate::trusted::kernel::{Axiom, Equation, Inference, Proof, Why};
use crate::trusted::law::{Law, Variable};
use crate::trusted::term::{Monoid, Op, Sort, Term, number};
use std::cmp::Ordering;
use std::rc::Rc;
use std::sync::Arc;

/// One direction of an equation inside a `∀`.
pub(super) struct Given {
    fact: Term,
    /// The operands to enter, from the fact down to the equation.
    path: Vec<usize>,
    /// They stand for the dummies on that way.
    pub variables: Vec<Term>,
    pub from: Term,
    pub to: Term,
    /// `None` unless a match of `from` settles all the variables.
    rule: Option<Rule>,
}

impl Given {
    fn all(fact: &Term) -> Rc<[Given]> {
        let mut found = Vec::new();
        Given::gather(fact, fact, Vec::new(), Vec::new(), &mut found);
        found.into()
    }

    fn gather(fact: &Term, part: &Term, path: Vec<usize>, mut variables: Vec<Term>, found: &mut Vec<Given>) {
        let longer = |index: usize| [&path[..], &[index]].concat();
        match part.op() {
            Op::Fold(Monoid::All, dummies) => {
                let outer = variables.len();
                variables.extend(
                    (outer..).zip(&**dummies).map(|(n, own)| Term::var(format!("?{n}"), own.sort.clone())),
                );
                Given::gather(
                    fact,
                    &part.arg(1).instantiate(&variables[outer..]),
                    longer(1),
                    variables,
                    found,
                );
            }
            Op::And | Op::Or => {
                for (index, operand) in part.args().iter().enumerate() {
                    Given::gather(fact, operand, longer(index), variables.clone(), found);
                }
            }
            _ => {
                for (from, to) in readings(&normalise(part)) {
                    let is_pattern = is_application(&from) && variables.iter().all(|own| from.mentions(own));
                    let rule = is_pattern.then(|| rule(&variables, &from, &to));
                    let (fact, path, variables) = (fact.clone(), path.clone(), variables.clone());
                    found.push(Given { fact, path, variables, from, to, rule });
                }
            }
        }
    }

    /// Whether this is a clause of a definition by cases, which is used from left to right whatever the sizes.
    fn defines(from: &Term, to: &Term) -> bool {
        fn is_pattern(term: &Term) -> bool {
            matches!(term.op(), Op::Var(_) | Op::Tuple | Op::Construct(_))
                && term.args().iter().all(is_pattern)
        }
        let is_clause = |side: &Term| {
            let (_, arguments) = side.spine();
            let is_built = |own: &Term| own.any(&mut |part| matches!(part.op(), Op::Construct(_)));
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

fn is_application(term: &Term) -> bool {
    !term.args().is_empty() && !matches!(term.op(), Op::Add | Op::Mul | Op::Tuple | Op::Construct(_))
}

fn rule(variables: &[Term], from: &Term, to: &Term) -> Rule {
    let law = Law {
        name: "".into(),
        variant: String::new(),
        is_built_in: false,
        variables: variables.iter().map(|own| Variable { term: own.clone(), dummies: Vec::new() }).collect(),
        statement: from.equals(to),
        condition: Term::bool(true),
        allows_any_range: false,
        triggers: Vec::new(),
    };
    Rule::new(&Arc::new(law), Usage::Simplify)
}

/// An order with no endless descent: by size, then with built values lowest, then by operands.
fn weighed(left: &Term, right: &Term) -> Ordering {
    let rank = |term: &Term| {
        (term.size(), !matches!(term.op(), Op::Construct(_)), term.as_int().map(number::magnitude))
    };
    let operands =
        || left.args().iter().zip(right.args()).map(|(a, b)| weighed(a, b)).find(|own| own.is_ne());
    (rank(left).cmp(&rank(right)).then_with(|| left.op().cmp(right.op())))
        .then_with(|| operands().unwrap_or(Ordering::Equal))
}

/// A sum is lighter than a term if each of its atoms is.
fn is_lighter(term: &Term, than: &Term) -> bool {
    match term.sort() {
        Sort::Int => (Polynomial::of(term).summands().iter())
            .flat_map(|(monomial, _)| monomial)
            .all(|(atom, _)| weighed(atom, than).is_lt()),
        _ => weighed(term, than).is_lt(),
    }
}

impl Scope<'_> {
    pub(super) fn givens(&self) -> Vec<Rc<[Given]>> {
        let mut known = self.shared.givens.borrow_mut();
        let universal = self.facts.iter().filter(|fact| fact.monoid() == Some(&Monoid::All));
        universal.map(|fact| known.entry(fact.clone()).or_insert_with_key(Given::all).clone()).collect()
    }

    /// The equation at these values, if the ranges and conditions on the way to it can be proved.
    pub(super) fn given_at(&self, given: &Given, values: &[Term]) -> Option<Equation> {
        let (mut proof, mut rest) = (Proof::known(&given.fact), values);
        for &index in &given.path {
            let whole = proof.claim.clone();
            let (own, later) = rest.split_at(whole.op().dummies().len());
            rest = later;
            proof = match whole.op() {
                Op::And => {
                    Proof::new(whole.arg(index), Inference::Have(proof, Proof::known(whole.arg(index))))
                }
                Op::Or => {
                    let others = [&whole.args()[..index], &whole.args()[index + 1..]].concat();
                    let condition = self.prove_condition(&negate(&normalise(&Term::or(others))))?;
                    Proof::new(whole.arg(index), Inference::Detachment(proof, condition))
                }
                _ => self.specialised(proof, own)?,
            };
        }
        let replacements: Vec<_> = given.variables.iter().cloned().zip(values.iter().cloned()).collect();
        let [from, to] = [&given.from, &given.to].map(|side| side.substitute(&replacements));
        (normalise(&from.equals(&to)) == normalise(&proof.claim))
            .then(|| Equation::new(&from, &to, Why::Fact(proof)))
    }

    /// The term of a proved `∀` at values that can be proved to lie in its range.
    pub fn specialised(&self, universal: Proof, values: &[Term]) -> Option<Proof> {
        let axiom =
            Axiom::Instance(universal.claim.clone(), values.to_vec()).proof(self.theory.definitions)?;
        let [range, term] = [0, 1].map(|index| universal.claim.arg(index).instantiate(values));
        let both = Term::and([universal.claim.clone(), range.clone()]);
        let premises =
            Proof::new(&both, Inference::Conjuncts(vec![universal, self.prove_condition(&range)?]));
        Some(Proof::new(&term, Inference::Detachment(axiom, premises)))
    }

    /// The rewrites of a normal term at its top by the givens: all, or those that make it lighter.
    pub(super) fn by_givens(&self, term: &Term, takes_all: bool) -> Vec<Equation> {
        let mut found = Vec::new();
        // Which way an equivalence should go is anyone's guess; the solver uses those as they are needed.
        let is_wanted = is_application(term) && (takes_all || *term.sort() != Sort::Bool);
        let givens = if is_wanted { self.givens() } else { Vec::new() };
        for given in givens.iter().flat_map(|own| own.iter()) {
            let (own, other) = (given.from.spine().0, term.spine().0);
            let Some(rule) =
                given.rule.as_ref().filter(|_| own.op() == other.op() || own.mentions_any(&given.variables))
            else {
                continue;
            };
            self.theory.budget.spend(4);
            for values in rule.matches(term).into_iter().map(|own| own.instance.values) {
                let to = || normalise(&given.to.abstracted(&given.variables).instantiate(&values));
                let is_wanted = takes_all
                    || Given::defines(&given.from, &given.to)
                    || !Given::defines(&given.to, &given.from) && is_lighter(&to(), term);
                let step =
                    is_wanted.then(|| self.nested_condition(|| self.given_at(given, &values))).flatten();
                found.extend(
                    step.filter(|own| normalise(&own.from) == *term)
                        .map(|own| Equation::chain(term, [own]).normalised()),
                );
                if !takes_all && !found.is_empty() {
                    return found;
                }
            }
        }
        found
    }
}
