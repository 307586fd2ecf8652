//! Comparisons under `∀` and `∃` as comparisons of extrema, which takes nested quantifiers apart.

use super::opened::{Opened, opened};
use super::ranges::nested;
use crate::engine::scope::Scope;
use crate::laws::Role;
use crate::trusted::arith::{Polynomial, difference, split_sum};
use crate::trusted::kernel::Equation;
use crate::trusted::term::{Int, Monoid, Op, Sort, Term, number};

/// A normal inequality as `varying ≤ limit` (true) or `limit ≤ varying`, where only the integer `varying` has the dummy.
fn separated(inequality: &Term, dummy: &Term) -> Option<(bool, Term, Term)> {
    let is_strict = *inequality.op() == Op::Not;
    let atom = if is_strict { inequality.arg(0) } else { inequality };
    if *atom.op() != Op::Le {
        return None;
    }
    let ((lower, low), (upper, high)) = if atom.compares_integers() {
        ((Vec::new(), difference(atom)), (Vec::new(), Polynomial::constant(0)))
    } else if atom.args().iter().all(|side| side.sort().is_integral()) {
        (split_sum(atom.arg(0)), split_sum(atom.arg(1)))
    } else {
        return None;
    };
    // The inequality is `gap + lower ≤ upper`, with one unbounded summand at most.
    let (gap, lower, upper) = if is_strict {
        (high.minus(&low).plus(&Polynomial::constant(1)), upper, lower)
    } else {
        (low.minus(&high), lower, upper)
    };
    let is_apart =
        lower.len() + upper.len() < 2 && !lower.iter().chain(&upper).any(|summand| summand.mentions(dummy));
    let (varying, rest) = gap.partition(|monomial, _| monomial.iter().any(|(atom, _)| atom.mentions(dummy)));
    if !is_apart || !gap.denominator().is_one() || varying.is_zero() {
        return None;
    }
    let is_below = upper.len() == 1
        || lower.is_empty() && varying.summands().iter().any(|(_, c)| !number::is_negative(c));
    let (varying, rest) =
        if is_below { (varying, rest.negated()) } else { (varying.scaled(&Int::NEG_ONE), rest) };
    let limit = Term::joined(Op::Add, lower.into_iter().chain(upper).chain([rest.to_int_term()]));
    Some((is_below, varying.to_int_term(), limit))
}

/// So `⟨ ∀ i j : 0 ≤ i < n ∧ 0 ≤ j < m : f[i] ≤ g[j] ⟩` compares the maximum of `f` with the minimum of
/// `g`.
pub(crate) fn as_extrema(scope: &Scope, whole: &Term) -> Option<Equation> {
    let fold = opened(scope, whole).filter(Opened::is_logical)?;
    let step = match (fold.dummies.len(), fold.term.monoid()) {
        (1, None) => return as_extremum(scope, &fold),
        (1, Some(_)) => {
            let inner = as_extrema(&scope.assuming(vec![fold.range.clone()]), &fold.term)?;
            let inner = Equation::chain(&whole.arg(1).instantiate(&fold.dummies), [inner]);
            Equation::within(whole, 1, fold.dummies.clone(), inner).normalised()
        }
        _ => nested(scope, &fold)?,
    };
    let rest = as_extrema(scope, &step.to)?;
    Some(step.then(rest))
}

fn as_extremum(scope: &Scope, fold: &Opened) -> Option<Equation> {
    let dummy = &fold.dummies[0];
    if *dummy.sort() != Sort::Int {
        return None;
    }
    let (is_below, varying, limit) = separated(&fold.term, dummy)?;
    let one = Term::int(1);
    let (role, c, term) = match (*fold.monoid == Monoid::All, is_below) {
        (true, true) => (Role::BoundOfMaximum, limit.clone(), varying.at_most(&limit)),
        (true, false) => (Role::BoundOfMinimum, limit.clone(), limit.at_most(&varying)),
        (false, true) => (Role::StrictBoundOfMinimum, limit.plus(&one), varying.less_than(&limit.plus(&one))),
        (false, false) => {
            (Role::StrictBoundOfMaximum, limit.minus(&one), limit.minus(&one).less_than(&varying))
        }
    };
    let inner = scope.by_decision(&fold.whole.arg(1).instantiate(&fold.dummies), &term)?;
    let start = Equation::within(fold.whole, 1, fold.dummies.clone(), inner).normalised();
    let values = [("R", &fold.function(&fold.range)), ("T", &fold.function(&varying)), ("c", &c)];
    let step = scope.by_law(&start.to, role, None, &values)?;
    Some(start.then(step))
}
