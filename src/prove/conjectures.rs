//! Guessing the lemma that an induction lacks. A guess is tried on random values before a proof is sought.

use super::counterexample::Refuter;
use super::goals::Prover;
use super::rewriting::{Reach, calculate};
use crate::arith::normalise;
use crate::engine::{Scope, Strategy, solutions};
use crate::kernel::{Inference, Proof};
use crate::solver::Effort;
use crate::term::{Map, Monoid, Op, Set, Sort, Term};

const TRIALS: usize = 60;
const MAX_GUESSES: usize = 4;

/// The goal with an equation among the facts put in on one side, in either direction.
fn fertilised(goal: &Term, facts: &[Term]) -> Vec<Term> {
    let equations = facts.iter().filter(|fact| *fact.op() == Op::Eq && fact.has_call()).flat_map(solutions);
    let sides = |(from, to): (Term, Term)| {
        let sides = (0..goal.args().len()).filter(|_| goal.op().is_comparison() && from.sort() == to.sort());
        Vec::from_iter(sides.map(|side| goal.with_arg(side, goal.arg(side).replace(&from, &to))))
    };
    equations.flat_map(sides).filter(|own| own != goal).collect()
}

/// The outermost calls that occur more than once.
fn repeated_calls(goal: &Term) -> Vec<Term> {
    let (mut counts, mut found) = (Map::<Term, usize>::default(), Set::default());
    goal.walk(&mut |part| {
        *counts.entry(part.clone()).or_default() += 1;
        part.has_call()
    });
    goal.walk(&mut |part| {
        let is_call = *part.op() == Op::Select && part.has_call() && part.sort().signature().is_none();
        let is_repeated = is_call && part.is_closed() && counts[part] > 1;
        found.extend(is_repeated.then(|| part.clone()));
        !is_repeated && part.has_call()
    });
    found.into_iter().collect()
}

impl Prover<'_> {
    /// `⟨ ∀ variables : range : term ⟩`, if no trial breaks it and it can be proved from the facts.
    fn conjecture(
        &self,
        facts: &[Term],
        variables: &[Term],
        range: &Term,
        term: &Term,
        depth: usize,
    ) -> Option<Proof> {
        let (claim, instance) = (Term::fold(Monoid::All, variables, range, term), range.implies(term));
        // While it is sought, a lemma is not guessed again.
        if let Some(known) = self.conjectures.borrow().get(&(claim.clone(), depth)) {
            return known.clone();
        }
        self.conjectures.borrow_mut().insert((claim.clone(), depth), None);
        self.theory.spend(50 * TRIALS);
        Refuter::new(self.theory, &[], &instance).at_random(TRIALS).is_none().then_some(())?;
        let known = super::goals::extended(facts, range);
        let body =
            Proof::new(&instance, Inference::Assume(range.clone(), self.by_induction(&known, term, depth)?));
        let proof = Proof::new(&claim, Inference::Generalise(variables.to_vec(), body));
        self.conjectures.borrow_mut().insert((claim, depth), Some(proof.clone()));
        Some(proof)
    }

    /// Proves what calculation leaves of a case of an induction, by way of a more general claim.
    pub(super) fn by_generalisation(&self, facts: &[Term], claim: &Term, depth: usize) -> Option<Proof> {
        let is_data = |own: &Term| self.theory.definitions.constructors(own.sort()).is_some();
        (claim.has_call() && claim.any(&mut |part| matches!(part.op(), Op::Construct(_)))).then_some(())?;
        let calculated = calculate(self.theory, facts, claim, Reach::Aligned);
        let goal = normalise(&calculated.residual);
        let known =
            [calculated.facts.clone(), calculated.claims().into_iter().map(normalise).collect()].concat();
        let is_general = |fact: &&Term| fact.variables().iter().all(|own| own.sort().signature().is_some());
        let general: Vec<Term> = facts.iter().filter(is_general).cloned().collect();
        let mut guesses = Set::default();
        for guess in fertilised(&goal, &known).iter().map(normalise).chain([goal.clone()]) {
            guesses.extend([(guess.clone(), repeated_calls(&guess)), (guess, Vec::new())]);
        }
        guesses.sort_by_key(|(guess, calls)| (calls.is_empty(), guess.size()));
        let attempt = |(guess, mut values): (Term, Vec<Term>)| {
            let (mut term, mut variables) = (guess.clone(), Vec::<Term>::new());
            for call in &values {
                let is_taken = |name: &str| {
                    guess.mentions(&Term::var(name, Sort::Int)) || term.mentions(&Term::var(name, Sort::Int))
                };
                variables.push(Term::fresh("z", call.sort().clone(), is_taken));
                term = term.replace(call, &variables[variables.len() - 1]);
            }
            let own = Vec::from_iter(
                term.variables()
                    .into_iter()
                    .filter(|own| own.sort().signature().is_none() && !variables.contains(own)),
            );
            variables.extend_from_slice(&own);
            values.extend(own);
            (variables.iter().any(is_data) && term.has_call()).then_some(())?;
            let lemma = self.conjecture(&general, &variables, &Term::bool(true), &term, depth)?;
            let instance = Scope::new(self.theory, &[], Strategy::default())
                .specialised(Proof::known(&lemma.claim), &values)?;
            let lemmas = [calculated.lemmas.clone(), vec![instance]].concat();
            let rest = self.decide(&calculated.facts, &lemmas, &calculated.residual, Effort::GLANCE)?;
            Some(Proof::new(claim, Inference::Have(lemma, calculated.before(rest))))
        };
        guesses.into_iter().take(MAX_GUESSES).find_map(attempt)
    }

    /// Proves the claim with the help of the signs of its functions.
    pub(super) fn with_signs(&self, facts: &[Term], claim: &Term, depth: usize) -> Option<Proof> {
        let formula = Term::and(facts.iter().chain([claim]).cloned());
        let is_ordered = formula.has_call() && normalise(&formula).any(&mut |part| part.compares_integers());
        let signs = Some(is_ordered.then(|| self.signs(&formula))?).filter(|signs| !signs.is_empty())?;
        let known =
            signs.iter().fold(facts.to_vec(), |known, sign| super::goals::extended(&known, &sign.claim));
        let with = |signs: &[Proof], rest: &Proof| {
            signs
                .iter()
                .fold(rest.clone(), |rest, sign| Proof::new(claim, Inference::Have(sign.clone(), rest)))
        };
        let (rest, mut needed) = (self.prove(&known, claim, depth)?, signs);
        for place in (0..needed.len()).rev() {
            let fewer = [&needed[..place], &needed[place + 1..]].concat();
            if crate::kernel::check(&with(&fewer, &rest), claim, facts, self.theory.definitions).is_ok() {
                needed = fewer;
            }
        }
        Some(with(&needed, &rest))
    }

    /// That the recursive functions in the formula are positive, or not negative, where they end.
    fn signs(&self, formula: &Term) -> Vec<Proof> {
        let mut heads = Set::default();
        formula.walk(&mut |part| {
            heads.extend(matches!(part.op(), Op::Defined(_)).then(|| part.clone()));
            part.has_call()
        });
        let sign = |head: &Term| {
            let Op::Defined(name) = head.op() else { return None };
            let termination =
                self.theory.is_recursive(name).then(|| self.theory.termination(name)).flatten()?;
            let (mut call, mut variables) = (head.clone(), Vec::new());
            for parameter in &termination.parameters {
                variables.push(Term::var(parameter.as_var()?.clone(), call.sort().signature()?.0));
                call = call.applied(variables.last().cloned());
            }
            let domain = termination.domain_at(&variables).filter(|_| *call.sort() == Sort::Int)?;
            [1, 0].iter().find_map(|least| {
                self.conjecture(&[], &variables, &domain, &Term::int(*least).at_most(&call), 0)
            })
        };
        heads.iter().take(4).filter_map(sign).collect()
    }
}
