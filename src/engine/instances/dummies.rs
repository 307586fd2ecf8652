//! The last steps to the normal form of a quantifier: where its dummy starts, which way it runs, and which
//! of two dummies is the outer one.

use super::opened::{Opened, opened};
use super::ranges::tested_remainder;
use crate::engine::polynomials::{linear_in, linear_part};
use crate::engine::scope::Scope;
use crate::laws::Role;
use crate::trusted::arith::{Interval, Polynomial, difference, normalise};
use crate::trusted::kernel::Equation;
use crate::trusted::term::{Int, Monoid, Op, Sort, Term, number};

/// A place where the dummy stands as `sign * dummy + offset`.
struct Occurrence {
    /// Whether it is in an exponent, and what it is the argument or the exponent of. So arguments sort first.
    place: (bool, Term),
    sign: Int,
    offset: Polynomial,
}

impl Occurrence {
    fn of(dummy: &Term, term: &Term, place: (bool, Term)) -> Option<Occurrence> {
        let (sign, offset) = linear_part(dummy, &Polynomial::of(term))?;
        if !number::magnitude(&sign).is_one() {
            return None;
        }
        Some(Occurrence { place, sign, offset })
    }
}

/// The places where the dummy is an argument or an exponent.
fn occurrences(term: &Term, dummy: &Term) -> Vec<Occurrence> {
    let mut found = Vec::new();
    term.walk(&mut |part| {
        if matches!(part.op(), Op::Select | Op::Pow)
            && *part.arg(1).sort() == Sort::Int
            && part.arg(1).is_closed()
        {
            let place = (*part.op() == Op::Pow, part.arg(0).spine().0.clone());
            found.extend(Occurrence::of(dummy, part.arg(1), place));
        }
        part.mentions(dummy)
    });
    found
}

/// Whether the dummy occurs only as an atom of the polynomial, so that a sum over it has a closed form.
fn is_polynomial_in(dummy: &Term, term: &Term) -> bool {
    *term.sort() == Sort::Int
        && Polynomial::of(term)
            .summands()
            .iter()
            .flat_map(|(monomial, _)| monomial)
            .all(|(atom, _)| atom == dummy || !atom.mentions(dummy))
}

pub(crate) fn arranged_dummies(scope: &Scope, whole: &Term) -> Option<Equation> {
    let fold = opened(scope, whole)?;
    if fold.dummies.len() != 1 || *fold.dummies[0].sort() != Sort::Int {
        return None;
    }
    over_multiples(scope, &fold).or_else(|| interchanged(scope, &fold)).or_else(|| translated(scope, &fold))
}

/// Makes the dummy itself the index of the first array that it indexes, or the factor of a product. So
/// `⟨ Σ i : 1 ≤ i ≤ n : f[i - 1] ⟩` is `⟨ Σ i : 0 ≤ i < n : f[i] ⟩`.
fn translated(scope: &Scope, fold: &Opened) -> Option<Equation> {
    let dummy = &fold.dummies[0];
    let mut all = occurrences(&fold.term, dummy);
    if all.is_empty() && *fold.monoid == Monoid::Product && *fold.term.sort() == Sort::Int {
        all.extend(Occurrence::of(dummy, &fold.term, (false, Term::int(0))));
    }
    let first = all.iter().map(|occurrence| &occurrence.place).min()?;
    let rivals: Vec<_> = all.iter().filter(|occurrence| occurrence.place == *first).collect();
    let Occurrence { sign, offset, .. } =
        rivals.iter().max_by_key(|rival| (&rival.sign, -rival.offset.coefficient(&[])))?;
    // Where the indices differ by more than a constant, none of them has a claim to be the one.
    if !rivals.iter().all(|rival| rival.sign == *sign && rival.offset.minus(offset).as_constant().is_some()) {
        return None;
    }
    if sign.is_one() && offset.is_zero() {
        return None;
    }
    let (role, d) = if sign.is_one() {
        (Role::Translation, offset.clone().negated())
    } else {
        (Role::Reflection, offset.clone())
    };
    let values =
        [("R", &fold.function(&fold.range)), ("T", &fold.function(&fold.term)), ("d", &d.to_int_term())];
    scope.by_law(fold.whole, role, Some(fold.monoid), &values)
}

/// Puts inside the dummy that can be summed away, and otherwise picks one of the two orders. In
/// `⟨ Σ i : 0 ≤ i < n : ⟨ Σ j : 0 ≤ j ≤ i : f[j] ⟩ ⟩` that dummy is `i`.
fn interchanged(scope: &Scope, fold: &Opened) -> Option<Equation> {
    let factors = if *fold.monoid == Monoid::Sum {
        fold.term.operands(&Op::Mul)
    } else {
        std::slice::from_ref(&fold.term)
    };
    let place = factors.iter().position(|factor| factor.op() == fold.whole.op())?;
    let i = &fold.dummies[0];
    let inside = scope.assuming(vec![fold.range.clone()]);
    let inner = opened(&inside, &factors[place]).filter(|inner| inner.dummies[0] != *i)?;
    let factor = Term::joined(Op::Mul, [&factors[..place], &factors[place + 1..]].concat());
    let term = if factors.len() == 1 { inner.term.clone() } else { normalise(&factor.times(&inner.term)) };
    let both = [i.clone(), inner.dummies[0].clone()];
    let swapped = [inner.dummies[0].clone(), i.clone()];
    let is_better = match both.each_ref().map(|dummy| is_polynomial_in(dummy, &term)) {
        _ if fold.is_logical() => !term.mentions(i) && term.mentions(&both[1]),
        [false, false] => normalise(&term.abstracted(&swapped)) > normalise(&term.abstracted(&both)),
        [outer, inner] => outer && !inner,
    };
    let is_linear = |part: &Term| !part.mentions(i) || linear_in(i, part).is_some();
    if !is_better || !inner.range.conjuncts().iter().all(is_linear) {
        return None;
    }
    let [r, u] = [&fold.range, &factor].map(|part| fold.function(part));
    let [s, t] = [&inner.range, &inner.term].map(|part| Term::lambda(&both, part));
    let values = [("R", &r), ("S", &s), ("T", &t), ("U", &u)];
    match factors.len() {
        1 => scope.by_law(fold.whole, Role::Interchange, Some(fold.monoid), &values),
        _ => scope.by_law(fold.whole, Role::InterchangeOfSums, None, &values),
    }
}

/// A sum over the dummies with one remainder becomes a sum over their quotients, as in
/// `⟨ Σ i : 0 ≤ i < n ∧ i % 3 = 0 : i ⟩`.
fn over_multiples(scope: &Scope, fold: &Opened) -> Option<Equation> {
    if *fold.monoid != Monoid::Sum {
        return None;
    }
    let interval = Interval::of(fold.whole)?;
    let dummy = &fold.dummies[0];
    let factors = fold.term.operands(&Op::Mul);
    factors.iter().enumerate().find_map(|(place, factor)| {
        let (Op::Indicator, [test]) = (factor.op(), factor.args()) else { return None };
        let remainder = tested_remainder(test)?;
        let (sign, c) = linear_part(dummy, &Polynomial::of(remainder.arg(0)))?;
        if !sign.is_one() {
            return None;
        }
        let r = Term::int(-difference(test).coefficient(&[]));
        let t = fold.function(&Term::joined(Op::Mul, [&factors[..place], &factors[place + 1..]].concat()));
        let (a, b) = (&interval.low, &interval.high);
        let values =
            [("a", a), ("b", b), ("c", &c.to_int_term()), ("k", remainder.arg(1)), ("r", &r), ("T", &t)];
        scope.by_law(fold.whole, Role::SumOverMultiples, None, &values)
    })
}
