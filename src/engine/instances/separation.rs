//! Comparisons under `∀` and `∃` as comparisons of extrema, which takes nested quantifiers apart.

use super::Scope;
use super::ranges::Opened;
use crate::laws::Role;
use crate::trusted::arith::{Polynomial, difference, split_sum};
use crate::trusted::kernel::Equation;
use crate::trusted::term::{Int, Monoid, Op, Sort, Term, number};

/// A normal inequality as `own ≤ other` (true) or `other ≤ own`, where only the integer `own` has the dummy.
fn separated(inequality: &Term, dummy: &Term) -> Option<(bool, Term, Term)> {
    let is_strict = *inequality.op() == Op::Not;
    let atom =
        Some(if is_strict { inequality.arg(0) } else { inequality }).filter(|own| *own.op() == Op::Le)?;
    let ((lower, low), (upper, high)) = match atom.compares_integers() {
        true => ((Vec::new(), difference(atom)), (Vec::new(), Polynomial::constant(0))),
        false if atom.args().iter().all(|side| side.sort().is_integral()) => {
            (split_sum(atom.arg(0)), split_sum(atom.arg(1)))
        }
        false => return None,
    };
    // The inequality is `gap + lower ≤ upper`, with one unbounded summand at most.
    let (gap, lower, upper) = match is_strict {
        true => (high.minus(&low).plus(&Polynomial::constant(1)), upper, lower),
        false => (low.minus(&high), lower, upper),
    };
    let is_apart =
        lower.len() + upper.len() < 2 && !lower.iter().chain(&upper).any(|own| own.mentions(dummy));
    let (own, rest) = gap.partition(|monomial, _| monomial.iter().any(|(atom, _)| atom.mentions(dummy)));
    (is_apart && gap.denominator().is_one() && !own.is_zero()).then_some(())?;
    let is_below =
        upper.len() == 1 || lower.is_empty() && own.summands().iter().any(|(_, c)| !number::is_negative(c));
    let (own, rest) = if is_below { (own, rest.negated()) } else { (own.scaled(&Int::NEG_ONE), rest) };
    let other = Term::joined(Op::Add, lower.into_iter().chain(upper).chain([rest.to_int_term()]));
    Some((is_below, own.to_int_term(), other))
}

impl Scope<'_> {
    pub(super) fn as_extrema(&self, whole: &Term) -> Option<Equation> {
        let fold = self.opened(whole).filter(Opened::is_logical)?;
        let step = match (fold.dummies.len(), fold.term.monoid()) {
            (1, None) => return self.as_extremum(&fold),
            (1, Some(_)) => {
                let inner = self.assuming(vec![fold.range.clone()]).as_extrema(&fold.term)?;
                let inner = Equation::chain(&whole.arg(1).instantiate(&fold.dummies), [inner]);
                Equation::within(whole, 1, fold.dummies.clone(), inner).normalised()
            }
            _ => self.nested(&fold)?,
        };
        let rest = self.as_extrema(&step.to)?;
        Some(step.then(rest))
    }

    fn as_extremum(&self, fold: &Opened) -> Option<Equation> {
        let dummy = Some(&fold.dummies[0]).filter(|own| *own.sort() == Sort::Int)?;
        let (is_below, own, other) = separated(&fold.term, dummy)?;
        let one = Term::int(1);
        let (role, c, term) = match (*fold.monoid == Monoid::All, is_below) {
            (true, true) => (Role::BoundOfMaximum, other.clone(), own.at_most(&other)),
            (true, false) => (Role::BoundOfMinimum, other.clone(), other.at_most(&own)),
            (false, true) => (Role::StrictBoundOfMinimum, other.plus(&one), own.less_than(&other.plus(&one))),
            (false, false) => {
                (Role::StrictBoundOfMaximum, other.minus(&one), other.minus(&one).less_than(&own))
            }
        };
        let inner = self.by_decision(&fold.whole.arg(1).instantiate(&fold.dummies), &term)?;
        let start = Equation::within(fold.whole, 1, fold.dummies.clone(), inner).normalised();
        let values = [("R", &fold.function(&fold.range)), ("T", &fold.function(&own)), ("c", &c)];
        let step = self.by_law(&start.to, role, None, &values)?;
        Some(start.then(step))
    }
}
