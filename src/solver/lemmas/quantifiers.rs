//! Instances of `∀` and `∃` at the values that indices and comparisons of integers suggest.

use crate::solver::attempt::Attempt;
use crate::solver::quantifiers::{exception, is_abstract, is_universal, some_value};
use crate::trusted::arith::{Polynomial, difference, normalise};
use crate::trusted::kernel::{Axiom, Literal, Proof};
use crate::trusted::term::{Int, Op, Set, Sort, Term, number};

/// How many choices of values are looked at for one quantifier in one round.
const MAX_CHOICES: usize = 150;
/// A quantifier with dummies of other sorts too is instantiated here only among fewer literals than this.
const SMALL_PROBLEM: usize = 30;
const WORK_OF_A_CHOICE: usize = 5;
/// How many terms are tried for a dummy when nothing suggests one.
const MAX_ARBITRARY_TERMS: usize = 12;
const MAX_PERIOD: i32 = 8;

/// From `⟨ ∀ i : 0 ≤ i < n : f[i] > 0 ⟩` the instance at `k` is taken where the problem has `f[k]`.
pub(crate) fn arithmetical_instances(attempt: &mut Attempt, justification: &[Literal]) -> Vec<Proof> {
    // Values of integers come from the edges of comparisons too, which matching knows nothing of.
    let is_arithmetical = |atom: &Term| {
        let has_integer = || atom.op().dummies().iter().any(|dummy| dummy.sort == Sort::Int);
        !is_abstract(atom) || has_integer() && justification.len() < SMALL_PROBLEM
    };
    let mut by_quantifier: Vec<Vec<Proof>> = Vec::new();
    for literal in justification {
        let atom = &literal.atom;
        if is_universal(literal) != Some(true) || !is_arithmetical(atom) {
            continue;
        }
        let (dummies, exception) = exception(atom);
        let mut choices = Vec::new();
        let mut budget = MAX_CHOICES;
        choose(attempt, &exception, dummies.clone(), &dummies, &mut choices, &mut budget);
        attempt.solver.search.work += WORK_OF_A_CHOICE * (MAX_CHOICES - budget);
        let lemmas = choices
            .into_iter()
            .filter_map(|values| Axiom::Instance(atom.clone(), values).proof(attempt.theory.definitions));
        by_quantifier.push(lemmas.filter(|lemma| attempt.is_wanted(lemma)).collect());
    }
    // Each quantifier's first instances come before any one's later ones, for a round is capped.
    let longest = by_quantifier.iter().map(Vec::len).max().unwrap_or(0);
    let mut found = Vec::new();
    for place in 0..longest {
        found.extend(by_quantifier.iter().filter_map(|lemmas| lemmas.get(place).cloned()));
    }
    found
}

/// Values for the open dummies at which the model does not rule out an exception.
fn choose(
    attempt: &Attempt,
    exception: &Term,
    values: Vec<Term>,
    open: &[Term],
    choices: &mut Vec<Vec<Term>>,
    budget: &mut usize,
) {
    if attempt.solver.truth(exception) == Some(false) {
        return;
    }
    let mut suggestions = open.iter().map(|dummy| (dummy, candidates(attempt, exception, dummy, open)));
    let (dummy, candidates) = match (suggestions.find(|(_, candidates)| !candidates.is_empty()), open.first())
    {
        (Some(suggested), _) => suggested,
        (None, Some(dummy)) => (dummy, any_terms(attempt, dummy, exception)),
        (None, None) => return choices.push(values),
    };
    let later: Vec<Term> = open.iter().filter(|other| *other != dummy).cloned().collect();
    let mut seen = Set::default();
    for candidate in candidates {
        if *budget > 0 && seen.insert(attempt.solver.key(&candidate).ok_or_else(|| candidate.clone())) {
            *budget -= 1;
            let replacement = [(dummy.clone(), candidate)];
            let values = values.iter().map(|value| value.substitute(&replacement)).collect();
            choose(attempt, &normalise(&exception.substitute(&replacement)), values, &later, choices, budget);
        }
    }
}

fn any_terms(attempt: &Attempt, dummy: &Term, exception: &Term) -> Vec<Term> {
    let fits =
        |term: &&Term| term.sort() == dummy.sort() && (term.as_var().is_some() || *term.sort() != Sort::Int);
    let mut terms: Vec<Term> = match dummy.sort() {
        Sort::Bool => vec![Term::bool(false), Term::bool(true)],
        _ => attempt.solver.terms.iter().filter(fits).cloned().collect(),
    };
    terms.push(some_value(dummy.sort()));
    terms.truncate(if exception.mentions(dummy) { MAX_ARBITRARY_TERMS } else { 1 });
    terms
}

/// Values that make a part of the formula a known term, and then those on the edge of a comparison.
fn candidates(attempt: &Attempt, formula: &Term, dummy: &Term, open: &[Term]) -> Vec<Term> {
    let mut aligned = Vec::new();
    let mut edges = Vec::new();
    let mut period = 1;
    formula.walk(&mut |part| {
        let is_arithmetic = part.args().iter().all(|side| *side.sort() == Sort::Int);
        match (part.op(), part.args()) {
            _ if !part.mentions(dummy) => return false,
            (Op::Le | Op::Eq, _) if is_arithmetic => {
                edges.extend(edge(part, dummy));
                if *part.op() == Op::Eq {
                    period = period.max(greatest_step(part, dummy, open));
                }
            }
            (Op::Eq, [a, b] | [b, a]) if a == dummy && a.sort() == b.sort() => edges.push(b.clone()),
            (Op::And | Op::Or | Op::Not | Op::Add | Op::Le | Op::Eq | Op::Var(_), _) => {}
            (Op::Mul, [coefficient, _]) if coefficient.as_int().is_some() => {}
            _ => {
                let alike = attempt.solver.terms.iter().filter(|known| is_alike(part, known, open));
                for known in alike {
                    align(part, known, dummy, &mut aligned);
                }
            }
        }
        true
    });
    // Where an equation asks for a multiple, one of the values next to an edge gives it.
    let mut neighbours = Vec::new();
    for edge in &edges {
        for distance in 1..period {
            neighbours.extend([distance, -distance].map(|by| normalise(&edge.plus(&Term::int(by)))));
        }
    }
    aligned.extend(edges.into_iter().chain(neighbours));
    aligned.retain(|candidate| candidate.is_closed() && !candidate.mentions_any(open));
    aligned
}

/// The greatest small coefficient of another open dummy in an equation of integers: 3 for `i = 3 * j`.
fn greatest_step(equation: &Term, dummy: &Term, open: &[Term]) -> i32 {
    let mut greatest = 1;
    for other in open.iter().filter(|other| *other != dummy) {
        let step = number::magnitude(&difference(equation).coefficient(&[(other.clone(), 1)]));
        if let Ok(step) = i32::try_from(step)
            && step <= MAX_PERIOD
        {
            greatest = greatest.max(step);
        }
    }
    greatest
}

/// Whether the two have one operator, and apply one function if they apply any.
fn is_alike(pattern: &Term, known: &Term, open: &[Term]) -> bool {
    let mut function = pattern;
    let mut other = known;
    while *function.op() == Op::Select && *other.op() == Op::Select {
        (function, other) = (function.arg(0), other.arg(0));
    }
    let is_other_function = *pattern.op() == Op::Select
        && function != other
        && !function.mentions_any(open)
        && *other.op() != Op::Store;
    pattern.op() == known.op() && pattern.args().len() == known.args().len() && !is_other_function
}

/// The `x` for which `polynomial` is 0, rounded toward the side on which it is not positive.
fn root(polynomial: &Polynomial, x: &Term) -> Option<(Term, Int)> {
    let (with_x, rest) =
        polynomial.partition(|monomial, _| monomial.iter().any(|(atom, _)| atom.mentions(x)));
    let coefficient = with_x.coefficient(&[(x.clone(), 1)]);
    if coefficient.is_zero() || with_x.summands().len() != 1 {
        return None;
    }
    let steps =
        Term::binary(Op::Div, &rest.negated().to_int_term(), &Term::int(number::magnitude(&coefficient)));
    Some((normalise(&Term::int(coefficient.signum()).times(&steps)), coefficient))
}

/// The last value of the dummy at which a comparison holds: `n / 3` for `3 * i ≤ n`.
fn edge(comparison: &Term, dummy: &Term) -> Option<Term> {
    let gap = difference(comparison);
    if let Some((value, _)) = root(&gap, dummy) {
        return Some(value);
    }
    // `factor * dummy + rest`, with the factor taken to be positive.
    let (with_dummy, rest) =
        gap.partition(|monomial, _| monomial.iter().any(|(atom, _)| atom.mentions(dummy)));
    let [(monomial, coefficient)] = with_dummy.summands() else { return None };
    let factor = match &monomial[..] {
        [(x, 1), (factor, 1)] | [(factor, 1), (x, 1)] if x == dummy && !factor.mentions(dummy) => factor,
        _ => return None,
    };
    let divisor = Term::int(number::magnitude(coefficient)).times(factor);
    let steps = Term::binary(Op::Div, &rest.negated().to_int_term(), &divisor);
    Some(normalise(&Term::int(coefficient.signum()).times(&steps)))
}

/// The values of the dummy that make parts of the pattern equal to the parts of `known` in their places.
fn align(pattern: &Term, known: &Term, dummy: &Term, found: &mut Vec<Term>) {
    let are_integers = |term: &Term| term.args().iter().all(|side| *side.sort() == Sort::Int);
    let gap = match (pattern.op(), known.op()) {
        _ if !pattern.mentions(dummy) => return,
        _ if pattern == dummy => {
            if pattern.sort() == known.sort() {
                found.push(known.clone());
            }
            return;
        }
        (Op::Le, Op::Le) if are_integers(pattern) && are_integers(known) => {
            Some(difference(pattern).minus(&difference(known)))
        }
        _ if *pattern.sort() == Sort::Int && *known.sort() == Sort::Int => {
            Some(Polynomial::of(pattern).minus(&Polynomial::of(known)))
        }
        _ => None,
    };
    if let Some((value, _)) = gap.and_then(|gap| root(&gap, dummy)) {
        found.push(value);
    } else if pattern.op() == known.op() && pattern.op().is_associative_commutative() {
        for part in pattern.args() {
            for other in known.args() {
                align(part, other, dummy, found);
            }
        }
    } else if pattern.op() == known.op() {
        for (part, other) in pattern.args().iter().zip(known.args()) {
            align(part, other, dummy, found);
        }
    }
}
