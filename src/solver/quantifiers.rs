//! Witnesses and instances for `∀` and `∃`.

use super::lemmas::Attempt;
use crate::arith::{Polynomial, difference, normalise};
use crate::kernel::{Axiom, Literal, Premise, Proof};
use crate::term::{Int, Monoid, Op, Set, Sort, Term, number};

/// How many choices of values are looked at for one quantifier in one round.
const MAX_CHOICES: usize = 150;
const MAX_WITNESSES: usize = 48;

/// Whether the literal says something of all values, if it is a `∀` or `∃` at all.
fn is_universal(literal: &Literal) -> Option<bool> {
    match literal.atom.monoid()? {
        Monoid::All => Some(literal.is_positive),
        Monoid::Any => Some(!literal.is_positive),
        _ => None,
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
                let formula = Premise::witness_formula(atom, &variables);
                found.extend(formula.map(|formula| (Premise::Witness(atom.clone(), variables), formula)));
            }
        }
        found
    }

    pub(super) fn instances(&mut self, justification: &[Literal]) -> Vec<Proof> {
        let mut found = Vec::new();
        for Literal { atom, .. } in justification.iter().filter(|literal| is_universal(literal) == Some(true))
        {
            let placeholder =
                |(n, dummy): (usize, &crate::term::Dummy)| Term::var(format!("~{n}"), dummy.sort.clone());
            let dummies: Vec<Term> = atom.op().dummies().iter().enumerate().map(placeholder).collect();
            let [range, term] = [0, 1].map(|index| atom.arg(index).instantiate(&dummies));
            let exception = Term::and([
                range,
                if *atom.monoid().expect("it is a quantifier") == Monoid::All {
                    term.negated()
                } else {
                    term
                },
            ]);
            let (mut choices, mut budget) = (Vec::new(), MAX_CHOICES);
            self.choose(&normalise(&exception), dummies.clone(), &dummies, &mut choices, &mut budget);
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
        // Every sort has a value, so any name will do.
        terms.push(if *dummy.sort() == Sort::Int {
            Term::int(0)
        } else {
            Term::var(format!("some {}", dummy.sort()), dummy.sort().clone())
        });
        terms.truncate(if exception.mentions(dummy) { 12 } else { 1 });
        terms
    }

    /// Values that make a part of the formula a known term, and then those on the edge of a comparison.
    fn candidates(&self, formula: &Term, dummy: &Term, open: &[Term]) -> Vec<Term> {
        let (mut aligned, mut edges) = (Vec::new(), Vec::new());
        formula.walk(&mut |part| {
            let is_arithmetic = part.args().iter().all(|side| *side.sort() == Sort::Int);
            match (part.op(), part.args()) {
                _ if !part.mentions(dummy) => return false,
                (Op::Le | Op::Eq, _) if is_arithmetic => edges.extend(edge(part, dummy)),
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
        aligned.extend(edges);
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
    root(&difference(comparison), dummy).map(|(value, _)| value)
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
