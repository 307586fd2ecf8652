//! Whether the evaluator can visit the range of a quantifier, judged by its form alone.
//!
//! This follows `range.rs` step by step, with "has a bound" in place of each bound.

use super::range::{is_fixed, truth_that_counts};
use crate::trusted::arith::normalise;
use crate::trusted::term::{Definitions, Int, Op, Sort, Term};

/// For each de Bruijn index of an open dummy: whether it is bounded below, and above.
type Bounds = Vec<[bool; 2]>;

/// `None` if the evaluator may find no end to the range. Otherwise it does, where these bounds are finite.
pub(crate) fn bounds_for_visiting(fold: &Term, definitions: &Definitions) -> Option<Vec<Term>> {
    if is_visited(fold, definitions, false) {
        return Some(Vec::new());
    }
    let mut extended = Vec::new();
    for operand in fold.args() {
        operand.walk(&mut |part| {
            if part.op().is_comparison() && !part.is_closed() {
                let sides = part.args().iter();
                extended.extend(sides.filter(|side| *side.sort() == Sort::Extended).cloned());
            }
            part.op().dummies().is_empty()
        });
    }
    if extended.iter().all(Term::is_closed) && is_visited(fold, definitions, true) {
        Some(extended)
    } else {
        None
    }
}

fn is_visited(fold: &Term, definitions: &Definitions, trusts_extended: bool) -> bool {
    let dummies = fold.op().dummies();
    let has_end = |open: usize| match &dummies[dummies.len() - open].sort {
        Sort::Bool => true,
        Sort::Int => {
            let mut bounds = vec![[false; 2]; open];
            for _ in 0..=open {
                narrow(fold.arg(0), true, &mut bounds, trusts_extended);
                if let Some(counted) = fold.monoid().and_then(truth_that_counts) {
                    narrow(fold.arg(1), counted, &mut bounds, trusts_extended);
                }
            }
            bounds[open - 1] == [true; 2]
        }
        sort => definitions
            .constructors(sort)
            .is_some_and(|all| all.iter().all(|constructor| constructor.fields.is_empty())),
    };
    (1..=dummies.len()).all(has_end)
}

fn narrow(formula: &Term, wanted: bool, bounds: &mut Bounds, trusts_extended: bool) {
    match (formula.op(), wanted) {
        (Op::Bool(value), _) if *value != wanted => bounds.fill([true; 2]),
        (Op::Not, _) => narrow(formula.arg(0), !wanted, bounds, trusts_extended),
        (Op::Implies, _) => {
            let cases = Term::or([formula.arg(0).negated(), formula.arg(1).clone()]);
            narrow(&cases, wanted, bounds, trusts_extended);
        }
        (Op::And, true) | (Op::Or, false) => {
            formula.args().iter().for_each(|part| narrow(part, wanted, bounds, trusts_extended));
        }
        (Op::And | Op::Or, _) => {
            let mut hull = vec![[true; 2]; bounds.len()];
            for part in formula.args() {
                let mut case = bounds.clone();
                narrow(part, wanted, &mut case, trusts_extended);
                for (all, one) in hull.iter_mut().zip(case) {
                    *all = [all[0] && one[0], all[1] && one[1]];
                }
            }
            *bounds = hull;
        }
        (op, _) if op.is_comparison() => {
            let is_integer =
                |side: &Term| *side.sort() == Sort::Int || trusts_extended && side.sort().is_integral();
            let mut excess = vec![Int::ZERO; bounds.len()];
            if !formula.args().iter().all(is_integer)
                || !add_linear(&formula.arg(0).minus(formula.arg(1)), Int::ONE, &mut excess)
            {
                return;
            }
            let shortfall = Vec::from_iter(excess.iter().map(|coefficient| -coefficient));
            match (op, wanted) {
                (Op::Le | Op::Lt, true) | (Op::Ge | Op::Gt, false) => bound_above(&excess, bounds),
                (Op::Ge | Op::Gt, true) | (Op::Le | Op::Lt, false) => bound_above(&shortfall, bounds),
                (Op::Eq, true) | (Op::Ne, false) => {
                    bound_above(&excess, bounds);
                    bound_above(&shortfall, bounds);
                }
                _ => {}
            }
        }
        _ => {}
    }
}

/// Whether the term is linear in the open dummies, with literal coefficients. Those are added to `form`.
fn add_linear(term: &Term, scale: Int, form: &mut [Int]) -> bool {
    let open = form.len();
    match term.op() {
        _ if is_fixed(term, open) => true,
        Op::Bound(index) => {
            form[*index as usize] += scale;
            true
        }
        Op::Neg => add_linear(term.arg(0), -scale, form),
        Op::Add => term.args().iter().all(|summand| add_linear(summand, scale.clone(), form)),
        Op::Sub => add_linear(term.arg(0), scale.clone(), form) && add_linear(term.arg(1), -scale, form),
        Op::Mul => {
            let (fixed, varying): (Vec<Term>, Vec<Term>) =
                term.args().iter().cloned().partition(|factor| is_fixed(factor, open));
            match (normalise(&Term::joined(Op::Mul, fixed)).as_int(), &varying[..]) {
                (Some(factor), [only]) => add_linear(only, scale * factor, form),
                _ => false,
            }
        }
        _ => false,
    }
}

/// Learns from an upper bound on the linear form.
fn bound_above(form: &[Int], bounds: &mut Bounds) {
    let side = |index: usize| usize::from(form[index] > Int::ZERO);
    let occurring = Vec::from_iter((0..form.len()).filter(|&index| !form[index].is_zero()));
    for &index in &occurring {
        if occurring.iter().all(|&other| other == index || bounds[other][1 - side(other)]) {
            bounds[index][side(index)] = true;
        }
    }
}
