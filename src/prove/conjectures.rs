//! Guessing the lemma that an induction lacks. A guess is tried on random values before a proof is sought.

use super::counterexample::Refuter;
use super::goals::Prover;
use super::rewriting::{Reach, calculate};
use crate::engine::{Scope, Strategy, solutions};
use crate::solver::Effort;
use crate::trusted::arith::normalise;
use crate::trusted::kernel::{Axiom, Inference, Proof};
use crate::trusted::term::{Collection, Map, Monoid, Op, Set, Sort, Term};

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

fn fresh(hint: &str, sort: &Sort, facts: &[Term], claim: &Term) -> Term {
    Term::fresh(hint, sort.clone(), |name| {
        facts.iter().chain([claim]).any(|term| term.mentions(&Term::var(name, Sort::Int)))
    })
}

/// The call with another value for one argument, or for one component of an argument.
fn with_argument(call: &Term, old: &Term, new: &Term) -> Term {
    let (head, arguments) = call.spine();
    let changed = |own: &Term| if own == old { new.clone() } else { own.clone() };
    head.applied(
        arguments.iter().map(|own| if *own.op() == Op::Tuple { own.map_args(changed) } else { changed(own) }),
    )
}

impl Prover<'_> {
    fn is_data(&self, term: &Term) -> bool {
        self.theory.definitions.constructors(term.sort()).is_some()
            || term.sort().collection() == Some(Collection::List)
    }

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
        let by_induction =
            self.by_induction(&known, term, depth).or_else(|| self.by_adding_an_element(&known, term, depth));
        let body = Proof::new(&instance, Inference::Assume(range.clone(), by_induction?));
        let proof = Proof::new(&claim, Inference::Generalise(variables.to_vec(), body));
        self.conjectures.borrow_mut().insert((claim, depth), Some(proof.clone()));
        Some(proof)
    }

    /// Proves what calculation leaves of a case of an induction, by way of a more general claim.
    pub(super) fn by_generalisation(&self, facts: &[Term], claim: &Term, depth: usize) -> Option<Proof> {
        let mut is_built = |part: &Term| match part.op() {
            Op::Literal(Collection::List) => facts.iter().any(Term::has_call),
            op => matches!(op, Op::Construct(_)),
        };
        (claim.has_call() && claim.any(&mut is_built)).then_some(())?;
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
            (variables.iter().any(|own| self.is_data(own)) && term.has_call()).then_some(())?;
            let lemma = self.conjecture(&general, &variables, &Term::bool(true), &term, depth)?;
            let instance = Scope::new(self.theory, &[], Strategy::default())
                .specialised(Proof::known(&lemma.claim), &values)?;
            let lemmas = [calculated.lemmas.clone(), vec![instance]].concat();
            let rest = self.decide(&calculated.facts, &lemmas, &calculated.residual, Effort::GLANCE)?;
            Some(Proof::new(claim, Inference::Have(lemma, calculated.before(rest))))
        };
        guesses.into_iter().take(MAX_GUESSES).find_map(attempt)
    }

    /// The claim, from a lemma that has variables in the place of some terms. Facts about those go with it.
    fn by_way_of(
        &self,
        facts: &[Term],
        claim: &Term,
        general: &Term,
        replaced: &[(Term, Term)],
        depth: usize,
    ) -> Option<Proof> {
        let abstracted =
            |term: &Term| replaced.iter().fold(term.clone(), |term, (value, name)| term.replace(value, name));
        let is_value = |own: &Term| own.sort().signature().is_none();
        let (theory, others): (Vec<Term>, Vec<Term>) =
            facts.iter().cloned().partition(|fact| !fact.variables().iter().any(is_value));
        let is_kept = |fact: &Term| !fact.has_call() || abstracted(fact) != *fact;
        let range = Term::and(
            others
                .into_iter()
                .filter(is_kept)
                .map(|fact| if fact.has_call() { abstracted(&fact) } else { fact }),
        );
        let variables = Vec::from_iter(range.implies(general).variables().into_iter().filter(is_value));
        let value = |own: &Term| {
            replaced.iter().find(|(_, name)| name == own).map_or(own, |(value, _)| value).clone()
        };
        let lemma = self.conjecture(&theory, &variables, &range, general, depth)?;
        let instance = Axiom::Instance(lemma.claim.clone(), variables.iter().map(value).collect())
            .proof(self.theory.definitions)?;
        let known = [facts, &normalise(&lemma.claim).conjuncts()].concat();
        let rest = self.decide(&known, &[instance], claim, Effort::CONDITION)?;
        Some(Proof::new(claim, Inference::Have(lemma, rest)))
    }

    /// A call that starts its accumulator at a unit is a case of one that starts it anywhere.
    pub(super) fn by_any_accumulator(&self, facts: &[Term], claim: &Term, depth: usize) -> Option<Proof> {
        let (Op::Eq, [left, right]) = (claim.op(), claim.args()) else { return None };
        let attempt = |call: &Term, other: &Term| {
            self.recursive_calls(call).contains(call).then_some(())?;
            let (unit, _) = self.passed(call).into_iter().find(|(own, passed)| {
                own != passed && own.sort() == call.sort() && own.variables().is_empty()
            })?;
            let start = fresh("a", unit.sort(), facts, claim);
            let general = with_argument(call, &unit, &start);
            let operation = match unit.as_int() {
                Some(value) => Some([Op::Add, Op::Mul].get(usize::try_from(value).ok()?)?.clone()),
                None => (unit.sort().collection() == Some(Collection::List)).then_some(Op::Concat),
            }?;
            let guesses = Set::from_iter(
                [[&start, other], [other, &start]]
                    .map(|[a, b]| normalise(&Term::binary(operation.clone(), a, b))),
            );
            guesses.iter().find_map(|guess| {
                self.by_way_of(facts, claim, &general.equals(guess), &[(unit.clone(), start.clone())], depth)
            })
        };
        let [left, right] = [left, right].map(|side| self.recursive_form(side));
        attempt(&left, &right).or_else(|| attempt(&right, &left))
    }

    /// The term with the functions at its top opened, up to one that recurs.
    fn recursive_form(&self, term: &Term) -> Term {
        match term.spine().0.op() {
            Op::Defined(name) if !self.theory.is_recursive(name) => {
                self.theory.definitions.unfold(term).map_or(term.clone(), |body| self.recursive_form(&body))
            }
            _ => normalise(term),
        }
    }

    /// What a fact says of a call may be all that the claim needs of it.
    pub(super) fn by_forgetting_a_call(&self, facts: &[Term], claim: &Term, depth: usize) -> Option<Proof> {
        (claim.has_call() && facts.iter().any(Term::has_call)).then_some(())?;
        let calculated = calculate(self.theory, facts, claim, Reach::Gentle);
        let (goal, known) = (
            &calculated.residual,
            [calculated.facts.clone(), calculated.claims().into_iter().map(normalise).collect()].concat(),
        );
        let is_shared = |call: &Term| {
            self.is_data(call)
                && known.iter().any(|fact| *fact.op() != Op::Eq && fact.any(&mut |part| part == call))
        };
        let call = self.recursive_calls(goal).into_iter().find(is_shared)?;
        let name = fresh("z", call.sort(), facts, claim);
        let rest = self.by_way_of(&known, goal, &goal.replace(&call, &name), &[(call, name)], depth)?;
        let have = |rest: Proof, lemma: &Proof| Proof::new(goal, Inference::Have(lemma.clone(), rest));
        Some(calculated.before(calculated.lemmas.iter().fold(rest, have)))
    }

    /// Proves the claim with the help of the signs of its functions.
    pub(super) fn with_signs(&self, facts: &[Term], claim: &Term, depth: usize) -> Option<Proof> {
        let formula = Term::and(facts.iter().chain([claim]).cloned());
        let is_ordered = formula.has_call() && normalise(&formula).any(&mut |part| part.compares_integers());
        let signs = Some(is_ordered.then(|| self.signs(&formula))?).filter(|signs| !signs.is_empty())?;
        let with = |signs: &[Proof]| {
            let known =
                signs.iter().fold(facts.to_vec(), |known, sign| super::goals::extended(&known, &sign.claim));
            let have = |rest, sign: &Proof| Proof::new(claim, Inference::Have(sign.clone(), rest));
            Some(signs.iter().fold(self.prove(&known, claim, depth)?, have))
        };
        let proof = with(&signs)?;
        // One sign is mostly enough, and makes a shorter proof.
        signs.chunks(1).filter(|_| signs.len() > 1).find_map(with).or(Some(proof))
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
