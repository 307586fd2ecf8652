//! Toward the normal form of a quantifier: one dummy, between one lower and one upper bound.

use super::Scope;
use crate::laws::Role;
use crate::trusted::arith::{Polynomial, bound_on, difference, normalise};
use crate::trusted::kernel::Equation;
use crate::trusted::term::{Int, Monoid, Op, Sort, Term, number};

/// A quantifier with variables for its dummies.
pub(super) struct Opened<'t> {
    pub whole: &'t Term,
    pub monoid: &'t Monoid,
    pub dummies: Vec<Term>,
    pub range: Term,
    pub term: Term,
}

impl Opened<'_> {
    /// `part` as a function of the dummies.
    pub fn function(&self, part: &Term) -> Term {
        Term::lambda(&self.dummies, part)
    }

    pub fn is_logical(&self) -> bool {
        matches!(self.monoid, Monoid::All | Monoid::Any)
    }
}

/// A comparison of integers as `coefficient * dummy + rest`, compared with 0.
pub(super) fn linear_in(dummy: &Term, comparison: &Term) -> Option<(Int, Polynomial)> {
    linear_part(dummy, &comparison.compares_integers().then(|| difference(comparison))?)
}

pub(super) fn linear_part(dummy: &Term, sum: &Polynomial) -> Option<(Int, Polynomial)> {
    let (own, rest) = sum.partition(|monomial, _| monomial.iter().any(|(atom, _)| atom.mentions(dummy)));
    let coefficient = own.coefficient(&[(dummy.clone(), 1)]);
    (own.summands().len() == 1 && !coefficient.is_zero() && sum.denominator().is_one())
        .then_some((coefficient, rest))
}

impl Scope<'_> {
    pub(super) fn opened<'t>(&self, whole: &'t Term) -> Option<Opened<'t>> {
        let (monoid, dummies) = (whole.monoid()?, self.dummies_of(whole));
        let [range, term] = [0, 1].map(|index| normalise(&whole.arg(index).instantiate(&dummies)));
        Some(Opened { whole, monoid, dummies, range, term })
    }

    /// The quantifier with an equivalent range.
    pub(super) fn with_range(&self, fold: &Opened, range: &Term) -> Option<Equation> {
        let inner = self.by_decision(&fold.whole.arg(0).instantiate(&fold.dummies), range)?;
        Some(Equation::within(fold.whole, 0, fold.dummies.clone(), inner).normalised())
            .filter(|step| !step.is_idle())
    }

    pub(super) fn solved_range(&self, whole: &Term) -> Option<Equation> {
        let fold = self.opened(whole)?;
        match &fold.dummies[..] {
            [dummy] if *dummy.sort() == Sort::Int => self
                .one_bound_a_side(&fold)
                .or_else(|| self.traded(&fold))
                .or_else(|| self.without_exception(&fold)),
            [_] => None,
            _ => self.nested(&fold),
        }
    }

    fn one_bound_a_side(&self, fold: &Opened) -> Option<Equation> {
        let (dummy, mut lows, mut highs, mut others) = (&fold.dummies[0], Vec::new(), Vec::new(), Vec::new());
        for conjunct in fold.range.conjuncts() {
            let Some((coefficient, rest)) = linear_in(dummy, &conjunct) else {
                others.push(conjunct);
                continue;
            };
            let (room, step) = (rest.negated().to_int_term(), Term::int(number::magnitude(&coefficient)));
            let limit = Term::int(coefficient.signum()).times(&Term::binary(Op::Div, &room, &step));
            match (conjunct.op(), number::is_negative(&coefficient)) {
                (Op::Eq, _) => others.extend([
                    dummy.equals(&limit),
                    Term::binary(Op::Mod, &room, &step).equals(&Term::int(0)),
                ]),
                (_, true) => lows.push(limit),
                (_, false) => highs.push(limit.plus(&Term::int(1))),
            }
        }
        others.extend((!lows.is_empty()).then(|| Term::joined(Op::Max, lows).at_most(dummy)));
        others.extend((!highs.is_empty()).then(|| dummy.less_than(&Term::joined(Op::Min, highs))));
        let range = Term::and(others);
        (normalise(&range) != fold.range).then(|| self.with_range(fold, &range)).flatten()
    }

    /// What is no bound goes from the range of a sum into its term.
    fn traded(&self, fold: &Opened) -> Option<Equation> {
        let (bounds, filters): (Vec<_>, Vec<_>) = fold
            .range
            .conjuncts()
            .into_iter()
            .partition(|conjunct| bound_on(&fold.dummies[0], conjunct).is_some());
        (*fold.monoid == Monoid::Sum && !filters.is_empty()).then_some(())?;
        let [r, p, t] = [&Term::and(bounds), &Term::and(filters), &fold.term].map(|part| fold.function(part));
        self.by_law(fold.whole, Role::TradingForSum, None, &[("R", &r), ("P", &p), ("T", &t)])
    }

    /// A sum whose term makes an exception of one point, as an element of a changed array does.
    fn without_exception(&self, fold: &Opened) -> Option<Equation> {
        let (dummy, mut found) = (&fold.dummies[0], None);
        (*fold.monoid == Monoid::Sum).then_some(())?;
        fold.term.walk(&mut |part| {
            if let (Op::Ite, [test, ..], None) = (part.op(), part.args(), &found)
                && *test.op() == Op::Eq
                && test.is_closed()
                && let Some((sign, rest)) =
                    linear_in(dummy, test).filter(|(c, _)| number::magnitude(c).is_one())
            {
                found = Some((test.clone(), rest.scaled(&-sign).to_int_term()));
            }
            part.has_features(Op::Ite.features())
        });
        let (test, e) = found?;
        let usual = normalise(&fold.term.replace(&test, &Term::bool(false)));
        let [r, t, u] = [&fold.range, &fold.term, &usual].map(|part| fold.function(part));
        self.by_law(fold.whole, Role::ChangedTerm, None, &[("R", &r), ("T", &t), ("U", &u), ("e", &e)])
    }

    /// The first dummy outside and the others inside, with the bounds on the first that the range implies.
    pub(super) fn nested(&self, fold: &Opened) -> Option<Equation> {
        let (first, later) = fold.dummies.split_first()?;
        let (inner, mut outer): (Vec<_>, Vec<_>) =
            fold.range.conjuncts().into_iter().partition(|part| part.mentions_any(later));
        let side =
            |bound: &Term| linear_in(first, bound).map(|(coefficient, _)| number::is_negative(&coefficient));
        let mut added = later.iter().rfold(fold.range.conjuncts(), projected);
        // A side that has a bound needs no other: beyond it the inner range is merely empty.
        added.retain(|bound| side(bound).is_some() && outer.iter().all(|own| side(own) != side(bound)));
        outer.extend_from_slice(&added);
        let widened = (!added.is_empty())
            .then(|| self.with_range(fold, &Term::and(outer.iter().chain(&inner).cloned())));
        let start = widened.unwrap_or(Some(Equation::reflexive(fold.whole)))?;
        let outer = Term::lambda(std::slice::from_ref(first), &Term::and(outer));
        let values =
            [("R", &outer), ("S", &fold.function(&Term::and(inner))), ("T", &fold.function(&fold.term))];
        let nesting = self.by_law(&start.to, Role::Nesting, Some(fold.monoid), &values)?;
        Some(start.then(nesting))
    }
}

/// A least and a greatest value that the range allows the first dummy, in terms that mention no dummy.
pub(crate) fn implied_bounds(dummies: &[Term], range: &Term) -> [Option<Term>; 2] {
    let mut bounds = [None, None];
    let Some((first, later)) = dummies.split_first() else { return bounds };
    for conjunct in later.iter().rfold(normalise(range).conjuncts(), projected) {
        let Some((coefficient, rest)) = linear_in(first, &conjunct) else { continue };
        let is_upper = !number::is_negative(&coefficient);
        let (excess, factor) = (rest.to_int_term(), Term::int(number::magnitude(&coefficient)));
        let most = Term::binary(Op::Div, &Term::int(0).minus(&excess), &factor);
        let bound = normalise(&if is_upper { most } else { Term::int(0).minus(&most) });
        if *conjunct.op() == Op::Eq {
            bounds[usize::from(!is_upper)].get_or_insert(bound.clone());
        }
        bounds[usize::from(is_upper)].get_or_insert(bound);
    }
    bounds
}

/// What the bounds say without the dummy. Between two dummies `<` is weakened to `≤`, so that `i < j < n`
/// gives `i < n`, as one would write it.
pub(super) fn projected(conjuncts: Vec<Term>, dummy: &Term) -> Vec<Term> {
    let (own, mut others): (Vec<_>, Vec<_>) =
        conjuncts.into_iter().partition(|conjunct| conjunct.mentions(dummy));
    let mut bounds: Vec<(Int, Polynomial)> = Vec::new();
    for conjunct in &own {
        let Some((coefficient, rest)) = linear_in(dummy, conjunct) else { continue };
        bounds.extend((*conjunct.op() == Op::Eq).then(|| (-&coefficient, rest.clone().negated())));
        bounds.push((coefficient, rest));
    }
    let is_strict = |rest: &Polynomial| rest.coefficient(&[]).is_one() && !rest.varying().is_empty();
    for (up, above) in bounds.iter().filter(|(coefficient, _)| !number::is_negative(coefficient)) {
        for (down, below) in bounds.iter().filter(|(coefficient, _)| number::is_negative(coefficient)) {
            let slack = is_strict(below) || is_strict(above) && below.varying().is_empty();
            let sum = above.clone().scaled(&-down).plus(&below.clone().scaled(up));
            others.push(normalise(&sum.to_int_term().at_most(&Term::int(i32::from(slack)))));
        }
    }
    others
}
