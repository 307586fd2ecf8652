//! Directed rewriting, innermost first, each operand under the facts that hold at its place.

use super::Scope;
use crate::laws::Usage;
use crate::solver::Effort;
use crate::trusted::arith::{Monomial, Polynomial, difference, negate, normalise};
use crate::trusted::kernel::{Equation, Inference, Proof, Why, local_facts};
use crate::trusted::term::{Int, Op, Sort, Term, number};

/// A junction with more operands than this is not searched for those that follow from the others.
const MAX_CONTEXT: usize = 24;
const MAX_STEPS_AT_ONE_PLACE: usize = 100;

impl Scope<'_> {
    /// The result is normal.
    pub fn reduce(&self, term: &Term) -> Equation {
        let normal = normalise(term);
        if normal.args().is_empty() && *normal.sort() != Sort::Bool && !normal.has_call() {
            return Equation::normal(term, &normal);
        }
        let known = self.reduced.borrow().get(&normal).cloned();
        let equation = known.unwrap_or_else(|| {
            // A condition may lead back to this very term, which is then left as it is.
            self.reduced.borrow_mut().insert(normal.clone(), Equation::reflexive(&normal));
            let equation = self.reduce_afresh(&normal);
            let mut reduced = self.reduced.borrow_mut();
            reduced.insert(equation.to.clone(), Equation::reflexive(&equation.to));
            reduced.insert(normal, equation.clone());
            equation
        });
        Equation::chain(term, [equation])
    }

    fn reduce_afresh(&self, term: &Term) -> Equation {
        let (mut links, mut current) = (Vec::<Equation>::new(), term.clone());
        while links.len() < MAX_STEPS_AT_ONE_PLACE
            && self.shared.fuel.get() > 0
            && !self.theory.budget.is_late()
        {
            let step =
                self.early_step(&current).or_else(|| self.operands(&current)).or_else(|| self.step(&current));
            let Some(step) =
                step.filter(|step| step.to != *term && links.iter().all(|link| link.to != step.to))
            else {
                break;
            };
            self.shared.fuel.set(self.shared.fuel.get().saturating_sub(1));
            current = step.to.clone();
            links.push(step);
        }
        Equation::chain(term, links)
    }

    /// Steps that would be harder to see once the operands had been rewritten.
    fn early_step(&self, term: &Term) -> Option<Equation> {
        if *term.sort() == Sort::Bool && term.as_bool().is_none() && !self.facts.is_empty() {
            let value = [true, false]
                .into_iter()
                .find(|&value| self.facts.contains(&if value { term.clone() } else { negate(term) }));
            if let Some(value) = value.map(Term::bool) {
                return Some(Equation::new(term, &value, Why::Fact(Proof::known(&term.equals(&value)))));
            }
        }
        if matches!(term.op(), Op::And | Op::Or) && term.args().len() <= MAX_CONTEXT {
            let mut inner =
                term.args().iter().filter(|own| matches!(own.op(), Op::And | Op::Or)).flat_map(Term::args);
            return inner
                .any(|own| term.args().contains(own))
                .then(|| self.by_laws(Usage::Simplify, term))
                .flatten();
        }
        term.monoid()?;
        self.evaluation(term).or_else(|| self.split_toward_landmark(term))
    }

    fn operands(&self, term: &Term) -> Option<Equation> {
        let (mut links, mut current) = (Vec::new(), term.clone());
        let variables = self.dummies_of(term);
        for index in 0..term.args().len() {
            let operand = if variables.is_empty() {
                current.arg(index).clone()
            } else {
                current.arg(index).instantiate(&variables)
            };
            let facts = if term.args().len() > MAX_CONTEXT {
                Vec::new()
            } else {
                local_facts(&current, index, &variables)
            };
            let inner =
                if facts.is_empty() { self.reduce(&operand) } else { self.assuming(facts).reduce(&operand) };
            if inner.to != normalise(&operand) {
                links.push(Equation::within(&current, index, variables.clone(), inner));
                current = links[links.len() - 1].to.clone();
                // The other operands may no longer matter.
                if current.arg(index).as_bool().is_some() {
                    break;
                }
            }
        }
        (!links.is_empty()).then(|| Equation::chain(term, links).normalised())
    }

    fn step(&self, term: &Term) -> Option<Equation> {
        let normalises = self.shared.strategy.normalises;
        self.decision(term)
            .or_else(|| self.by_laws(Usage::Simplify, term))
            .or_else(|| match term.op() {
                Op::Max | Op::Min => self.without_dominated_operand(term),
                Op::Pow => self.factor_toward_landmark(term),
                Op::Ite => self.conditional_as_extremum(term),
                Op::Div | Op::Mod | Op::Gcd => self.without_multiples(term),
                Op::Select | Op::Defined(_) => self.evaluation(term).or_else(|| self.unfolding(term)),
                Op::Primitive(_) | Op::Over(_) | Op::Size | Op::Member => self.evaluation(term),
                Op::Concat | Op::Union | Op::Intersection | Op::Difference => self.evaluation(term),
                Op::Fold(..) if normalises => self.solved_range(term).or_else(|| self.closed_form(term)),
                _ => None,
            })
            .or_else(|| {
                (!self.shared.strategy.ignores_givens).then(|| self.by_givens(term, false).pop()).flatten()
            })
            .or_else(|| {
                let is_wanted = normalises || self.shared.strategy.tidies && term.monoid().is_some();
                let step = is_wanted.then(|| self.by_laws(Usage::Normalise, term)).flatten();
                step.filter(|own| normalises || own.to.size() <= term.size())
            })
            .or_else(|| {
                term.monoid()
                    .filter(|_| normalises)
                    .and_then(|_| self.arranged_dummies(term).or_else(|| self.in_pieces(term)))
            })
    }

    fn by_laws(&self, usage: Usage, term: &Term) -> Option<Equation> {
        self.theory.laws.rules(usage, term).find_map(|rule| self.by_rule(rule, term).next())
    }

    fn decision(&self, term: &Term) -> Option<Equation> {
        let is_open = *term.sort() == Sort::Bool && term.as_bool().is_none() && *term.op() != Op::Not;
        let decided = |value: bool| self.by_decision(term, &Term::bool(value));
        is_open.then(|| decided(true).or_else(|| decided(false))).flatten()
    }

    fn evaluation(&self, term: &Term) -> Option<Equation> {
        let is_value = term.sort().signature().is_none() && !term.any(&mut |part| part.as_var().is_some());
        let proof = is_value.then(|| self.theory.evaluation(term)).flatten()?;
        let value = proof.claim.arg(1).clone();
        let equation = Equation::new(term, &value, Why::Fact(proof)).normalised();
        (!equation.is_idle() && value.size() <= 100 * term.size()).then_some(equation)
    }

    /// Opens a call that is not recursive, or whose arguments settle which way it goes toward a landmark.
    fn unfolding(&self, call: &Term) -> Option<Equation> {
        let strategy = &self.shared.strategy;
        let is_wanted = match call.spine().0.op() {
            Op::Defined(name) if self.theory.is_recursive(name) => strategy.landmarks.invite(call),
            Op::Defined(_) => strategy.normalises || strategy.landmarks.opens_definitions,
            _ => true,
        };
        is_wanted.then(|| self.unfolded(call)).flatten()
    }

    /// The body of a call; for a recursive one, the branch that the facts choose.
    pub fn unfolded(&self, call: &Term) -> Option<Equation> {
        let lemma = self.theory.unfolding(call)?;
        if *lemma.claim.op() == Op::Eq {
            return Some(Equation::new(call, &lemma.claim.arg(1).clone(), Why::Fact(lemma)).normalised());
        }
        let (branch, tests) = self.chosen_branch(lemma.claim.arg(1).arg(1));
        (*branch.op() != Op::Ite).then_some(())?;
        let lemmas = [vec![lemma], tests].concat();
        let scope = self.assuming(lemmas.iter().map(|own| own.claim.clone()).collect());
        let inside = scope.prove(&call.equals(&branch), Effort::GLANCE)?;
        let proof = lemmas
            .into_iter()
            .rfold(inside, |rest, own| Proof::new(&rest.claim.clone(), Inference::Have(own, rest)));
        Some(Equation::new(call, &branch, Why::Fact(proof)).normalised())
    }

    /// How far the facts lead into nested conditionals, with the proofs of the tests that took laws.
    pub fn chosen_branch(&self, body: &Term) -> (Term, Vec<Proof>) {
        let (mut branch, mut tests) = (body.clone(), Vec::new());
        while *branch.op() == Op::Ite {
            let ways = [branch.arg(0).clone(), branch.arg(0).negated()];
            let by_laws = || {
                let reduced = ways[0]
                    .has_collection()
                    .then(|| self.nested_condition(|| Some(self.reduce(&ways[0]))))
                    .flatten()?;
                let way = usize::from(!reduced.to.as_bool()?);
                let whole = Proof::of_equation(&reduced);
                tests.push(Proof::new(&ways[way], Inference::Have(whole, Proof::known(&ways[way]))));
                Some(way)
            };
            let Some(way) =
                ways.iter().position(|test| self.prove(test, Effort::GLANCE).is_some()).or_else(by_laws)
            else {
                break;
            };
            branch = branch.arg(1 + way).clone();
        }
        (branch, tests)
    }
}

/// The ways to read a normal equation as `atom = value`.
pub(crate) fn solutions(equation: &Term) -> Vec<(Term, Term)> {
    let [left, right] = equation.args() else { return Vec::new() };
    if *left.sort() != Sort::Int || *right.sort() != Sort::Int {
        return vec![(left.clone(), right.clone()), (right.clone(), left.clone())];
    }
    let gap = difference(equation);
    let solved = |(monomial, coefficient): &(Monomial, Int)| {
        let own = Polynomial::new(vec![(monomial.clone(), Int::ONE)]);
        let is_unit = number::magnitude(coefficient).is_one();
        is_unit.then(|| (own.to_int_term(), own.minus(&gap.clone().scaled(coefficient)).to_int_term()))
    };
    gap.varying().iter().filter_map(solved).collect()
}
