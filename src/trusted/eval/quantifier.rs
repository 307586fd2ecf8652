//! Quantifiers: visiting the range and combining the terms.
//!
//! Dummies are visited ascending, the first dummy outermost, which fixes the meaning where the
//! operator is not commutative.

use super::range::Interval;
use super::{Failure, Machine, Outcome, Value, operators, undefined};
use crate::trusted::term::{Int, Monoid, Op, Sort, Term};

/// How far an unbounded range is searched for a value that settles the quantifier.
const SEARCH_WIDTH: i64 = 48;
const LEAST_SEARCH_WIDTH: i64 = 100_000;

struct Progress {
    value: Value,
    is_settled: bool,
    /// Why the value cannot be trusted unless it is settled.
    doubt: Option<Failure>,
}

impl Machine<'_> {
    pub(super) fn fold(&mut self, monoid: &Monoid, fold: &Term) -> Outcome {
        let mut progress =
            Progress { value: self.value(&monoid.unit(fold.sort()))?, is_settled: false, doubt: None };
        let (base, count) = (self.stack.len(), fold.op().dummies().len());
        self.stack.resize(base + count, Value::Bool(false));
        let visited = self.visit(monoid, fold, count, &mut progress);
        self.stack.truncate(base);
        visited?;
        match progress.doubt {
            Some(failure) if !progress.is_settled => Err(failure),
            _ => Ok(progress.value),
        }
    }

    /// Runs through the values of the last `open` dummies.
    fn visit(
        &mut self,
        monoid: &Monoid,
        fold: &Term,
        open: usize,
        progress: &mut Progress,
    ) -> Result<(), Failure> {
        let is_logical = matches!(monoid, Monoid::All | Monoid::Any);
        if open == 0 {
            return match self.include(monoid, fold, progress) {
                Err(failure @ Failure::Undefined(_)) if is_logical && !self.is_code => {
                    progress.doubt.get_or_insert(failure);
                    Ok(())
                }
                other => other,
            };
        }
        let dummies = fold.op().dummies();
        let values: Box<dyn Iterator<Item = Value>> = match &dummies[dummies.len() - open].sort {
            Sort::Bool => Box::new([false, true].into_iter().map(Value::Bool)),
            Sort::Int => match self.interval(monoid, fold, open)? {
                Interval { low: Some(low), high: Some(high) } => Box::new(integers(low, high)),
                interval if is_logical => {
                    let horizon = self.horizon(fold, open)?;
                    if horizon.is_none() {
                        progress.doubt.get_or_insert(Failure::Undefined("a range is unbounded".into()));
                    }
                    Box::new(interval.cut(horizon.unwrap_or(SEARCH_WIDTH.into())))
                }
                interval => return self.first_in_range(monoid, fold, interval, progress),
            },
            sort if let Some(all) = self.definitions.constructors(sort)
                && all.iter().all(|constructor| constructor.fields.is_empty()) =>
            {
                Box::new(all.iter().map(|constructor| Value::Data(constructor.clone(), [].into())))
            }
            _ => Box::new(self.members(fold, open)?.into_iter()),
        };
        let slot = self.stack.len() - open;
        for value in values {
            self.spend()?;
            self.stack[slot] = value;
            self.visit(monoid, fold, open - 1, progress)?;
            if progress.is_settled {
                break;
            }
        }
        Ok(())
    }

    fn include(&mut self, monoid: &Monoid, fold: &Term, progress: &mut Progress) -> Result<(), Failure> {
        if !self.truth(fold.arg(0))? {
            return Ok(());
        }
        let next = self.value(fold.arg(1))?;
        self.combine(monoid, next, progress)
    }

    pub(super) fn over(&mut self, monoid: &Monoid, over: &Term) -> Outcome {
        let (collection, function) = (self.value(over.arg(0))?, self.value(over.arg(1))?);
        let Value::Collection(_, elements) = collection else {
            return undefined("a fold is over no collection");
        };
        let mut progress =
            Progress { value: self.value(&monoid.unit(over.sort()))?, is_settled: false, doubt: None };
        for element in elements.iter() {
            match self.apply(function.clone(), element.clone()) {
                Err(failure @ Failure::Undefined(_)) if matches!(monoid, Monoid::All | Monoid::Any) => {
                    progress.doubt.get_or_insert(failure);
                }
                next => self.combine(monoid, next?, &mut progress)?,
            }
            if progress.is_settled {
                return Ok(progress.value);
            }
        }
        progress.doubt.map_or(Ok(progress.value), Err)
    }

    fn combine(&mut self, monoid: &Monoid, next: Value, progress: &mut Progress) -> Result<(), Failure> {
        let so_far = &progress.value;
        progress.value = match monoid {
            Monoid::All | Monoid::Any => {
                progress.is_settled = next != *so_far;
                next
            }
            Monoid::Count => {
                operators::binary(&Op::Add, so_far, &Value::int(i32::from(next == Value::Bool(true))))?
            }
            Monoid::Sum => operators::binary(&Op::Add, so_far, &next)?,
            Monoid::Product => operators::binary(&Op::Mul, so_far, &next)?,
            Monoid::Max => operators::binary(&Op::Max, so_far, &next)?,
            Monoid::Min => operators::binary(&Op::Min, so_far, &next)?,
            Monoid::Concat | Monoid::Union => operators::binary(&Op::Union, so_far, &next)?,
            Monoid::Custom(custom) => self.call(custom.operation.arg(0), vec![so_far.clone(), next])?,
        };
        Ok(())
    }

    /// The least or greatest value of a dummy that is bounded on that side only.
    fn first_in_range(
        &mut self,
        monoid: &Monoid,
        fold: &Term,
        interval: Interval,
        progress: &mut Progress,
    ) -> Result<(), Failure> {
        let is_dummy = fold.op().dummies().len() == 1 && *fold.arg(1).op() == Op::Bound(0);
        let (start, step) = match (monoid, interval.low, interval.high) {
            (Monoid::Min, Some(low), _) if is_dummy => (low, 1),
            (Monoid::Max, _, Some(high)) if is_dummy => (high, -1),
            _ => return undefined("a range is unbounded"),
        };
        for distance in 0..LEAST_SEARCH_WIDTH {
            let candidate = Value::Int(&start + Int::from(distance * step));
            let slot = self.stack.len() - 1;
            self.stack[slot] = candidate.clone();
            if self.truth(fold.arg(0))? {
                progress.value = candidate;
                return Ok(());
            }
        }
        undefined("a range is unbounded")
    }

    /// The candidates for a dummy that the range draws from a collection or equates with a value.
    fn members(&mut self, fold: &Term, open: usize) -> Result<Vec<Value>, Failure> {
        let dummy = Op::Bound(open as u32 - 1);
        for conjunct in fold.arg(0).conjuncts() {
            let [left, right] = conjunct.args() else { continue };
            if *left.op() != dummy || (0..open as u32).any(|index| right.mentions_index(index)) {
                continue;
            }
            match (conjunct.op(), self.value(right)) {
                (Op::Eq, value) => return Ok(vec![value?]),
                (Op::Member, Ok(Value::Collection(_, elements))) => {
                    return Ok(std::collections::BTreeSet::from_iter(elements.iter().cloned())
                        .into_iter()
                        .collect());
                }
                _ => {}
            }
        }
        undefined("a range is unbounded")
    }
}

fn integers(low: Int, high: Int) -> impl Iterator<Item = Value> {
    std::iter::successors(Some(low), |n| Some(n + Int::ONE)).take_while(move |n| *n <= high).map(Value::Int)
}

impl Interval {
    /// The integers of the interval that lie within `width` of 0 or of its finite end.
    fn cut(self, width: Int) -> impl Iterator<Item = Value> {
        let low =
            self.low.clone().unwrap_or_else(|| self.high.clone().unwrap_or_default().min(Int::ZERO) - &width);
        let high = self.high.unwrap_or_else(|| self.low.unwrap_or_default().max(Int::ZERO) + &width);
        integers(low, high)
    }
}
