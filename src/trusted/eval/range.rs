//! Which integers a dummy need take.
//!
//! Throughout, the dummies with indices below `open` have no value yet.

use super::{Failure, Machine, Value};
use crate::trusted::term::{Int, Monoid, Op, Sort, Term, number};

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Interval {
    pub low: Option<Int>,
    pub high: Option<Int>,
}

impl Interval {
    fn empty() -> Interval {
        Interval { low: Some(Int::ONE), high: Some(Int::ZERO) }
    }

    fn is_empty(&self) -> bool {
        matches!((&self.low, &self.high), (Some(low), Some(high)) if low > high)
    }

    fn raise(&mut self, low: Int) {
        self.low = self.low.take().max(Some(low));
    }

    fn lower(&mut self, high: Int) {
        self.high = Some(self.high.take().map_or(high.clone(), |old| old.min(high)));
    }

    fn hull(&self, other: &Interval) -> Interval {
        let high = self.high.clone().zip(other.high.clone()).map(|(a, b)| a.max(b));
        Interval { low: self.low.clone().min(other.low.clone()), high }
    }
}

/// The coefficients of the open dummies, by index, and then a constant.
type Linear = Vec<Int>;

/// The value of a Boolean term that changes the fold. Points with the other value need no visit.
pub(super) fn truth_that_counts(monoid: &Monoid) -> Option<bool> {
    match monoid {
        Monoid::All => Some(false),
        Monoid::Any | Monoid::Count => Some(true),
        _ => None,
    }
}

pub(super) fn is_fixed(term: &Term, open: usize) -> bool {
    (0..open as u32).all(|index| !term.mentions_index(index))
}

impl Machine<'_> {
    /// An interval outside which the first open dummy adds nothing to the fold.
    pub(super) fn interval(
        &mut self,
        monoid: &Monoid,
        fold: &Term,
        open: usize,
    ) -> Result<Interval, Failure> {
        let mut bounds = vec![Interval::default(); open];
        for _ in 0..=open {
            let before = bounds.clone();
            self.narrow(fold.arg(0), true, &mut bounds)?;
            let is_bounded = bounds[open - 1].low.is_some() && bounds[open - 1].high.is_some();
            if !is_bounded && let Some(counted) = truth_that_counts(monoid) {
                self.narrow(fold.arg(1), counted, &mut bounds)?;
            }
            if bounds.iter().any(Interval::is_empty) {
                return Ok(Interval::empty());
            }
            if bounds == before || open == 1 && is_bounded {
                break;
            }
        }
        Ok(bounds.swap_remove(open - 1))
    }

    fn known(&mut self, term: &Term) -> Result<Option<Value>, Failure> {
        match self.value(term) {
            Err(Failure::Undefined(_)) => Ok(None),
            other => other.map(Some),
        }
    }

    /// Shrinks `bounds`, keeping every point at which `formula` has the truth value `wanted`.
    fn narrow(&mut self, formula: &Term, wanted: bool, bounds: &mut Vec<Interval>) -> Result<(), Failure> {
        let open = bounds.len();
        match (formula.op(), wanted) {
            _ if is_fixed(formula, open) => {
                let is_impossible = self.known(formula)? == Some(Value::Bool(!wanted));
                if is_impossible {
                    bounds.fill(Interval::empty());
                }
            }
            (Op::Not, _) => self.narrow(formula.arg(0), !wanted, bounds)?,
            (Op::Implies, _) => {
                self.narrow(&Term::or([formula.arg(0).negated(), formula.arg(1).clone()]), wanted, bounds)?
            }
            (Op::And, true) | (Op::Or, false) => {
                for part in formula.args() {
                    // A later part may have no value where an earlier one leaves no point.
                    if !bounds.iter().any(Interval::is_empty) {
                        self.narrow(part, wanted, bounds)?;
                    }
                }
            }
            (Op::And | Op::Or, _) => {
                let mut hull: Option<Vec<Interval>> = None;
                for part in formula.args() {
                    let mut case = bounds.clone();
                    self.narrow(part, wanted, &mut case)?;
                    if !case.iter().any(Interval::is_empty) {
                        hull =
                            Some(hull.map_or(case.clone(), |h| {
                                h.iter().zip(&case).map(|(a, b)| a.hull(b)).collect()
                            }));
                    }
                }
                *bounds = hull.unwrap_or_else(|| vec![Interval::empty(); open]);
            }
            (Op::Member, true) if is_fixed(formula.arg(1), open) => {
                if let (Op::Bound(index), Some(Value::Collection(_, elements))) =
                    (formula.arg(0).op(), self.known(formula.arg(1))?)
                {
                    let bound = &mut bounds[*index as usize];
                    match (elements.iter().min(), elements.iter().max()) {
                        (Some(Value::Int(low)), Some(Value::Int(high))) => {
                            bound.raise(low.clone());
                            bound.lower(high.clone());
                        }
                        (None, _) => *bound = Interval::empty(),
                        _ => {}
                    }
                }
            }
            (op, _) if op.is_comparison() && formula.arg(0).sort().is_integral() => {
                let Some(excess) = self.linear(&formula.arg(0).minus(formula.arg(1)), open)? else {
                    return Ok(());
                };
                let shortfall: Linear = excess.iter().map(|n| -n).collect();
                match (op, wanted) {
                    (Op::Le, true) | (Op::Gt, false) => at_most(&excess, 0, bounds),
                    (Op::Lt, true) | (Op::Ge, false) => at_most(&excess, -1, bounds),
                    (Op::Ge, true) | (Op::Lt, false) => at_most(&shortfall, 0, bounds),
                    (Op::Gt, true) | (Op::Le, false) => at_most(&shortfall, -1, bounds),
                    (Op::Eq, true) | (Op::Ne, false) => {
                        at_most(&excess, 0, bounds);
                        at_most(&shortfall, 0, bounds);
                    }
                    _ => {}
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn linear(&mut self, term: &Term, open: usize) -> Result<Option<Linear>, Failure> {
        let mut form = vec![Int::ZERO; open + 1];
        let is_linear = self.add_linear(term, Int::ONE, &mut form)?;
        Ok(if is_linear { Some(form) } else { None })
    }

    fn add_linear(&mut self, term: &Term, scale: Int, form: &mut Linear) -> Result<bool, Failure> {
        let open = form.len() - 1;
        match term.op() {
            _ if is_fixed(term, open) => match self.known(term)? {
                Some(Value::Int(value)) => form[open] += scale * value,
                _ => return Ok(false),
            },
            Op::Bound(index) => form[*index as usize] += scale,
            Op::Neg => return self.add_linear(term.arg(0), -scale, form),
            Op::Add | Op::Sub => {
                for (place, operand) in term.args().iter().enumerate() {
                    let scale = if place == 1 && *term.op() == Op::Sub { -&scale } else { scale.clone() };
                    if !self.add_linear(operand, scale, form)? {
                        return Ok(false);
                    }
                }
            }
            Op::Mul => {
                let (fixed, varying): (Vec<Term>, Vec<Term>) =
                    term.args().iter().cloned().partition(|t| is_fixed(t, open));
                return match (self.known(&Term::joined(Op::Mul, fixed))?, &varying[..]) {
                    (Some(Value::Int(factor)), [only]) => self.add_linear(only, scale * factor, form),
                    _ => Ok(false),
                };
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// A distance from 0 beyond which the dummies of `∀` or `∃` find nothing new, if there is one. There is
    /// when they serve only to look up tables, which are constant far out, and in comparisons with a fixed
    /// value or with one another.
    pub(super) fn horizon(&mut self, fold: &Term, open: usize) -> Result<Option<Int>, Failure> {
        let mut extent = Extent { farthest: Int::ZERO, widest_gap: Int::ZERO, dummies: open };
        for part in fold.args() {
            if !self.measure(part, open, &mut extent)? {
                return Ok(None);
            }
        }
        // Each further dummy can halve a gap between those before it.
        Ok(Some(extent.farthest + ((extent.widest_gap + Int::ONE) << extent.dummies)))
    }

    fn measure(&mut self, term: &Term, open: usize, extent: &mut Extent) -> Result<bool, Failure> {
        let mut rest = term.args().to_vec();
        match term.op() {
            _ if is_fixed(term, open) => return Ok(true),
            Op::Bound(_) => return Ok(*term.sort() == Sort::Bool),
            Op::Fold(Monoid::All | Monoid::Any, dummies) => {
                extent.dummies += dummies.len();
                let base = self.stack.len();
                self.stack.resize(base + dummies.len(), Value::Bool(false));
                let parts: Result<Vec<bool>, _> =
                    rest.iter().map(|t| self.measure(t, open + dummies.len(), extent)).collect();
                self.stack.truncate(base);
                return Ok(!parts?.contains(&false));
            }
            Op::Fold(..) | Op::Lambda(_) => return Ok(false),
            Op::Select => {
                let (head, arguments) = term.spine();
                if !is_fixed(head, open) {
                    return Ok(false);
                }
                let Some(table @ Value::Table(_)) = self.known(head)? else { return Ok(false) };
                let Some(farthest_key) = farthest_key(&table) else { return Ok(false) };
                rest.clear();
                for argument in arguments {
                    match self.linear(&argument, open)? {
                        Some(form) if form[..open].iter().filter(|n| !n.is_zero()).count() <= 1 => {
                            extent.reach(&farthest_key + number::magnitude(&form[open]));
                        }
                        _ => rest.push(argument),
                    }
                }
            }
            op if op.is_comparison() => {
                if let Some(form) = self.linear(&term.arg(0).minus(term.arg(1)), open)? {
                    let offset = number::magnitude(&form[open]);
                    match form[..open].iter().filter(|n| !n.is_zero()).collect::<Vec<_>>()[..] {
                        [] | [_] => extent.reach(offset),
                        [a, b] if *a == -b => extent.widest_gap = offset.max(extent.widest_gap.clone()),
                        _ => return Ok(false),
                    }
                    return Ok(true);
                }
            }
            _ => {}
        }
        for part in &rest {
            if !self.measure(part, open, extent)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

struct Extent {
    farthest: Int,
    widest_gap: Int,
    dummies: usize,
}

impl Extent {
    fn reach(&mut self, distance: Int) {
        self.farthest = distance.max(self.farthest.clone());
    }
}

/// The largest magnitude of a key, in nested tables too. `None` if one of them holds a closure.
fn farthest_key(value: &Value) -> Option<Int> {
    match value {
        Value::Closure(_) => None,
        Value::Table(table) => {
            let keys = table
                .entries
                .keys()
                .filter_map(|key| if let Value::Int(n) = key { Some(number::magnitude(n)) } else { None });
            let farthest = keys.max().unwrap_or_default();
            table
                .entries
                .values()
                .chain(&table.elsewhere)
                .try_fold(farthest, |so_far, inner| Some(so_far.max(farthest_key(inner)?)))
        }
        _ => Some(Int::ZERO),
    }
}

/// Narrows each dummy by `form ≤ limit`, given the bounds of the others.
fn at_most(form: &Linear, limit: i32, bounds: &mut [Interval]) {
    let open = bounds.len();
    for index in (0..open).filter(|&index| !form[index].is_zero()) {
        let mut others = (0..open).filter(|&other| other != index && !form[other].is_zero());
        let room = others.try_fold(Int::from(limit) - &form[open], |room, other| {
            let end =
                if number::is_negative(&form[other]) { &bounds[other].high } else { &bounds[other].low };
            Some(room - &form[other] * end.as_ref()?)
        });
        match room {
            Some(room) if number::is_negative(&form[index]) => {
                bounds[index].raise(-number::quotient(&room, &-&form[index]))
            }
            Some(room) => bounds[index].lower(number::quotient(&room, &form[index])),
            None => {}
        }
    }
}
