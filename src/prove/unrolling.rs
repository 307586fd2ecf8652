//! A claim about small ranges only, with no quantifiers. A model that breaks it is likely to break the claim.

use crate::trusted::arith::normalise;
use crate::trusted::law::is_finite;
use crate::trusted::term::{Monoid, Op, Sort, Term};

const MAX_SIZE: usize = 6_000;
const MAX_DUMMIES: usize = 3;

/// Dummies run from 0 to `width`, and the variables in ranges are assumed to keep them there. At a width of 1,
/// `⟨ Σ i : 0 ≤ i < n : f[i] ⟩` is `(if 0 < n then f[0] else 0) + (if 1 < n then f[1] else 0)`, for `-1 ≤ n ≤ 1`.
pub(super) fn unrolled(claim: &Term, width: usize) -> Option<Term> {
    if !claim.has_fold() {
        return None;
    }
    let mut unrolling = Unrolling { width, assumed: Vec::new() };
    let claim = unrolling.term(claim)?;
    Some(Term::and(unrolling.assumed).implies(&claim))
}

struct Unrolling {
    width: usize,
    assumed: Vec<Term>,
}

impl Unrolling {
    fn term(&mut self, term: &Term) -> Option<Term> {
        match term.monoid() {
            _ if !term.has_fold() => Some(term.clone()),
            Some(monoid) => self.fold(term, monoid),
            None => {
                let operands: Option<Vec<_>> = term.args().iter().map(|operand| self.term(operand)).collect();
                Some(term.with_args(operands?))
            }
        }
    }

    fn fold(&mut self, fold: &Term, monoid: &Monoid) -> Option<Term> {
        let (dummies, range) = (fold.op().dummies(), fold.arg(0));
        if !fold.is_closed()
            || dummies.len() > MAX_DUMMIES
            || dummies.iter().any(|dummy| dummy.sort != Sort::Int)
        {
            return None;
        }
        self.keep_small(range);
        let (unit, base) = (monoid.unit(fold.sort()), self.width + 1);
        let mut whole: Option<Term> = None;
        for point in 0..base.pow(dummies.len() as u32) {
            let coordinate = |place: usize| Term::int(point / base.pow(place as u32) % base);
            let values = Vec::from_iter((0..dummies.len()).rev().map(coordinate));
            let is_inside = normalise(&self.term(&range.instantiate(&values))?);
            if is_inside.as_bool() == Some(false) {
                continue;
            }
            let mut value = self.term(&fold.arg(1).instantiate(&values))?;
            if *monoid == Monoid::Count {
                value = Term::new(Op::Indicator, [value]);
            }
            let part = Term::ite(is_inside, value, unit.clone());
            let combined = match whole {
                Some(earlier) => monoid.combine(earlier, part),
                None => part,
            };
            if combined.size() >= MAX_SIZE {
                return None;
            }
            whole = Some(combined);
        }
        if dummies.len() == 1
            && is_finite(&normalise(range), dummies)
            && !range.args().iter().any(Term::has_fold)
        {
            self.assumed.push(range.instantiate(&[Term::int(-1)]).negated());
        }
        Some(whole.unwrap_or(unit))
    }

    fn keep_small(&mut self, range: &Term) {
        let (least, most) = (Term::int(-1), Term::int(self.width));
        for bound in range.conjuncts().iter().filter(|bound| bound.op().is_comparison()) {
            let plain = bound.args().iter().filter(|side| !side.any(&mut |part| *part.op() == Op::Select));
            for variable in plain.flat_map(Term::variables).filter(|variable| *variable.sort() == Sort::Int) {
                self.assumed.push(Term::and([least.at_most(&variable), variable.at_most(&most)]));
            }
        }
    }
}
