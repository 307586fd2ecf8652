//! Witnesses and instances for `∀` and `∃`.

use super::lemmas::Attempt;
use crate::trusted::arith::{Polynomial, difference, normalise};
use crate::trusted::kernel::{Axiom, Literal, Premise, Proof};
use crate::trusted::term::{Int, Monoid, Op, Set, Sort, Term, number};

/// How many choices of values are looked at for one quantifier in one round.
const MAX_CHOICES: usize = 150;
const MAX_WITNESSES: usize = 200;

/// Whether the literal says something of all values, if it is a `∀` or `∃` at all.
pub(super) fn is_universal(literal: &Literal) -> Option<bool> {
    match literal.atom.monoid()? {
        Monoid::All => Some(literal.is_positive),
        Monoid::Any => Some(!literal.is_positive),
        _ => None,
    }
}

/// Whether a quantifier has a dummy that is neither an integer nor a Boolean.
pub(crate) fn is_abstract(quantifier: &Term) -> bool {
    quantifier.op().dummies().iter().any(|dummy| !matches!(dummy.sort, Sort::Int | Sort::Bool))
}

/// Variables for the dummies, and the normal formula that makes them break a `∀` or meet an `∃`.
pub(super) fn exception(quantifier: &Term) -> (Vec<Term>, Term) {
    let dummies =
        (0..).zip(quantifier.op().dummies()).map(|(n, own)| Term::var(format!("~{n}"), own.sort.clone()));
    let dummies: Vec<Term> = dummies.collect();
    let [range, term] = [0, 1].map(|index| quantifier.arg(index).instantiate(&dummies));
    let term = if quantifier.monoid() == Some(&Monoid::All) { term.negated() } else { term };
    (dummies, normalise(&Term::and([range, term])))
}

/// Every sort has a value, so any name will do.
pub(super) fn some_value(sort: &Sort) -> Term {
    match sort {
        Sort::Int => Term::int(0),
        Sort::Bool => Term::bool(false),
        _ => Term::var(format!("some {sort}"), sort.clone()),
    }
}

impl Attempt<'_> {
    pub(super) fn witnesses(&mut self, justification: &[Literal]) -> Vec<(Premise, Term)> {
        let mut found = Vec::new();
        for Literal { atom, .. } in
            justification.iter().filter(|literal| is_universal(literal) == Some(false))
        {
            if self.witnessed.len() < MAX_WITNESSES && self.witnessed.insert(atom.clone()) {
                let is_taken = |name: &str| {
                    let probe = Term::var(name, Sort::Int);
                    self.context.iter().any(|term| term.mentions(&probe))
                };
                let variables = atom.fresh_dummies(is_taken);
                self.context.extend_from_slice(&variables);
                self.matching.witnessed(atom, &variables);
                let formula = Premise::witness_formula(atom, &variables);
                found.extend(formula.map(|formula| (Premise::Witness(atom.clone(), variables), formula)));
            }
        }
        found
    }

    pub(super) fn instances(&mut self, justification: &[Literal]) -> Vec<Proof> {
        let mut found = Vec::new();
        // Values of integers come from the edges of comparisons too, which matching knows nothing of.
        let is_arithmetical = |atom: &Term| {
            !is_abstract(atom)
                || atom.op().dummies().iter().any(|own| own.sort == Sort::Int) && justification.len() < 30
        };
        for Literal { atom, .. } in
            justification.iter().filter(|own| is_universal(own) == Some(true) && is_arithmetical(&own.atom))
        {
            let ((dummies, exception), mut choices, mut budget) = (exception(atom), Vec::new(), MAX_CHOICES);
            self.choose(&exception, dummies.clone(), &dummies, &mut choices, &mut budget);
            self.solver.search.work += 5 * (MAX_CHOICES - budget);
            let lemmas = choices
                .into_iter()
                .filter_map(|values| Axiom::Instance(atom.clone(), values).proof(self.theory.definitions));
            found.push(lemmas.filter(|lemma| self.is_wanted(lemma)).collect::<Vec<_>>());
        }
        // Each quantifier's first instances come before any one's later ones, for a round is capped.
        let longest = found.iter().map(Vec::len).max().unwrap_or(0);
        (0..longest).flat_map(|place| found.iter().filter_map(move |own| own.get(place).cloned())).collect()
    }

    /// Values for the open dummies at which the model does not rule out an exception.
    fn choose(
        &self,
        exception: &Term,
        values: Vec<Term>,
        open: &[Term],
        choices: &mut Vec<Vec<Term>>,
        budget: &mut usize,
    ) {
        if self.solver.truth(exception) == Some(false) {
            return;
        }
        let mut suggestions = open.iter().map(|dummy| (dummy, self.candidates(exception, dummy, open)));
        let (dummy, candidates) =
            match (suggestions.find(|(_, candidates)| !candidates.is_empty()), open.first()) {
                (Some(suggested), _) => suggested,
                (None, Some(dummy)) => (dummy, self.any_terms(dummy, exception)),
                (None, None) => return choices.push(values),
            };
        let later: Vec<Term> = open.iter().filter(|other| *other != dummy).cloned().collect();
        let mut seen = Set::default();
        for candidate in candidates {
            if *budget > 0 && seen.insert(self.solver.key(&candidate).ok_or_else(|| candidate.clone())) {
                *budget -= 1;
                let replacement = [(dummy.clone(), candidate)];
                let values = values.iter().map(|value| value.substitute(&replacement)).collect();
                self.choose(&normalise(&exception.substitute(&replacement)), values, &later, choices, budget);
            }
        }
    }

    fn any_terms(&self, dummy: &Term, exception: &Term) -> Vec<Term> {
        let fits = |term: &&Term| {
            term.sort() == dummy.sort() && (term.as_var().is_some() || *term.sort() != Sort::Int)
        };
        let mut terms: Vec<Term> = match dummy.sort() {
            Sort::Bool => vec![Term::bool(false), Term::bool(true)],
            _ => self.solver.terms.iter().filter(fits).cloned().collect(),
        };
        terms.push(some_value(dummy.sort()));
        terms.truncate(if exception.mentions(dummy) { 12 } else { 1 });
        terms
    }

    /// Values that make a part of the formula a known term, and then those on the edge of a comparison.
    fn candidates(&self, formula: &Term, dummy: &Term, open: &[Term]) -> Vec<Term> {
        let (mut aligned, mut edges, mut period) = (Vec::new(), Vec::new(), 1);
        formula.walk(&mut |part| {
            let is_arithmetic = part.args().iter().all(|side| *side.sort() == Sort::Int);
            match (part.op(), part.args()) {
                _ if !part.mentions(dummy) => return false,
                (Op::Le | Op::Eq, _) if is_arithmetic => {
                    edges.extend(edge(part, dummy));
                    let others = open.iter().filter(|other| *other != dummy && *part.op() == Op::Eq);
                    let steps = others
                        .map(|other| number::magnitude(&difference(part).coefficient(&[(other.clone(), 1)])));
                    period = steps
                        .filter_map(|step| i32::try_from(step).ok())
                        .filter(|step| *step <= 8)
                        .fold(period, i32::max);
                }
                (Op::Eq, [a, b] | [b, a]) if a == dummy && a.sort() == b.sort() => edges.push(b.clone()),
                (Op::And | Op::Or | Op::Not | Op::Add | Op::Le | Op::Eq | Op::Var(_), _) => {}
                (Op::Mul, [coefficient, _]) if coefficient.as_int().is_some() => {}
                _ => {
                    let alike = self.solver.terms.iter().filter(|known| is_alike(part, known, open));
                    alike.for_each(|known| align(part, known, dummy, &mut aligned));
                }
            }
            true
        });
        // Where an equation asks for a multiple, one of the values next to an edge gives it.
        let near = |edge: &Term| {
            Vec::from_iter(
                (1..period).flat_map(|by| [by, -by]).map(|by| normalise(&edge.plus(&Term::int(by)))),
            )
        };
        let neighbours: Vec<Term> = edges.iter().flat_map(near).collect();
        aligned.extend(edges.into_iter().chain(neighbours));
        aligned.retain(|candidate| candidate.is_closed() && !candidate.mentions_any(open));
        aligned
    }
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
    let (own, rest) = polynomial.partition(|monomial, _| monomial.iter().any(|(atom, _)| atom.mentions(x)));
    let coefficient =
        Some(own.coefficient(&[(x.clone(), 1)])).filter(|c| !c.is_zero() && own.summands().len() == 1)?;
    let steps =
        Term::binary(Op::Div, &rest.negated().to_int_term(), &Term::int(number::magnitude(&coefficient)));
    Some((normalise(&Term::int(coefficient.signum()).times(&steps)), coefficient))
}

fn edge(comparison: &Term, dummy: &Term) -> Option<Term> {
    let gap = difference(comparison);
    root(&gap, dummy).map(|(value, _)| value).or_else(|| {
        // `factor * dummy + rest`, with the factor taken to be positive.
        let (own, rest) = gap.partition(|monomial, _| monomial.iter().any(|(atom, _)| atom.mentions(dummy)));
        let [(monomial, coefficient)] = own.summands() else { return None };
        let [(x, 1), (factor, 1)] = &monomial[..] else { return None };
        let factor = Some(if x == dummy { factor } else { x }).filter(|own| !own.mentions(dummy))?;
        let divisor = Term::int(number::magnitude(coefficient)).times(factor);
        let steps = Term::binary(Op::Div, &rest.negated().to_int_term(), &divisor);
        monomial
            .iter()
            .any(|(atom, _)| atom == dummy)
            .then(|| normalise(&Term::int(coefficient.signum()).times(&steps)))
    })
}

/// The values of the dummy that make parts of the pattern equal to the parts of `known` in their places.
fn align(pattern: &Term, known: &Term, dummy: &Term, found: &mut Vec<Term>) {
    let are_integers = |term: &Term| term.args().iter().all(|side| *side.sort() == Sort::Int);
    let gap = match (pattern.op(), known.op()) {
        _ if !pattern.mentions(dummy) => return,
        _ if pattern == dummy => {
            return found.extend((pattern.sort() == known.sort()).then(|| known.clone()));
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
        pattern
            .args()
            .iter()
            .for_each(|part| known.args().iter().for_each(|other| align(part, other, dummy, found)));
    } else if pattern.op() == known.op() {
        pattern.args().iter().zip(known.args()).for_each(|(part, other)| align(part, other, dummy, found));
    }
}
