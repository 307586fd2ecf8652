//! The last steps to the normal form of a quantifier: where its dummy starts, which way it runs, and which
//! of two dummies is the outer one.

use super::Scope;
use super::ranges::{Opened, linear_in, linear_part};
use crate::laws::Role;
use crate::trusted::arith::{Interval, Polynomial, difference, normalise};
use crate::trusted::kernel::Equation;
use crate::trusted::term::{Int, Monoid, Op, Sort, Term, number};

/// The places where the dummy is an argument or an exponent, as `±dummy + offset`. Arguments sort first.
fn uses(term: &Term, dummy: &Term) -> Vec<((bool, Term), Int, Polynomial)> {
    let mut found = Vec::new();
    term.walk(&mut |part| {
        if matches!(part.op(), Op::Select | Op::Pow)
            && *part.arg(1).sort() == Sort::Int
            && part.arg(1).is_closed()
        {
            let linear = linear_part(dummy, &Polynomial::of(part.arg(1)))
                .filter(|(c, _)| number::magnitude(c).is_one());
            let place = (*part.op() == Op::Pow, part.arg(0).spine().0.clone());
            found.extend(linear.map(|(sign, offset)| (place, sign, offset)));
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

impl Scope<'_> {
    pub(super) fn arranged_dummies(&self, whole: &Term) -> Option<Equation> {
        let fold = self
            .opened(whole)
            .filter(|fold| fold.dummies.len() == 1 && *fold.dummies[0].sort() == Sort::Int)?;
        self.over_multiples(&fold).or_else(|| self.interchanged(&fold)).or_else(|| self.translated(&fold))
    }

    /// Makes the dummy itself the index of the first array that it indexes, or the factor of a product.
    fn translated(&self, fold: &Opened) -> Option<Equation> {
        let mut all = uses(&fold.term, &fold.dummies[0]);
        if all.is_empty() && *fold.monoid == Monoid::Product && *fold.term.sort() == Sort::Int {
            let linear = linear_part(&fold.dummies[0], &Polynomial::of(&fold.term));
            let factor = linear.filter(|(sign, _)| number::magnitude(sign).is_one());
            all.extend(factor.map(|(sign, offset)| ((false, Term::int(0)), sign, offset)));
        }
        let first = all.iter().map(|(place, ..)| place).min()?;
        let own: Vec<_> = all.iter().filter(|(place, ..)| place == first).collect();
        let (_, sign, offset) =
            own.iter().max_by_key(|(_, sign, offset)| (sign, -offset.coefficient(&[])))?;
        // Where the indices differ by more than a constant, none of them has a claim to be the one.
        own.iter()
            .all(|(_, other_sign, other)| other_sign == sign && other.minus(offset).as_constant().is_some())
            .then_some(())?;
        let (role, d) = match sign.is_one() {
            true => (Role::Translation, offset.clone().negated()),
            false => (Role::Reflection, offset.clone()),
        };
        (!d.is_zero() || !sign.is_one()).then_some(())?;
        let values =
            [("R", &fold.function(&fold.range)), ("T", &fold.function(&fold.term)), ("d", &d.to_int_term())];
        self.by_law(fold.whole, role, Some(fold.monoid), &values)
    }

    /// Puts inside the dummy that can be summed away, and otherwise picks one of the two orders.
    fn interchanged(&self, fold: &Opened) -> Option<Equation> {
        let factors = if *fold.monoid == Monoid::Sum {
            fold.term.operands(&Op::Mul)
        } else {
            std::slice::from_ref(&fold.term)
        };
        let place = factors.iter().position(|factor| factor.op() == fold.whole.op())?;
        let i = &fold.dummies[0];
        let inside = self.assuming(vec![fold.range.clone()]);
        let inner = inside.opened(&factors[place]).filter(|inner| inner.dummies[0] != *i)?;
        let factor = Term::joined(Op::Mul, [&factors[..place], &factors[place + 1..]].concat());
        let term =
            if factors.len() == 1 { inner.term.clone() } else { normalise(&factor.times(&inner.term)) };
        let (both, swapped) = ([i.clone(), inner.dummies[0].clone()], [inner.dummies[0].clone(), i.clone()]);
        let is_better = match both.each_ref().map(|dummy| is_polynomial_in(dummy, &term)) {
            _ if fold.is_logical() => !term.mentions(i) && term.mentions(&both[1]),
            [false, false] => normalise(&term.abstracted(&swapped)) > normalise(&term.abstracted(&both)),
            [outer, inner] => outer && !inner,
        };
        let is_linear = |part: &Term| !part.mentions(i) || linear_in(i, part).is_some();
        (is_better && inner.range.conjuncts().iter().all(is_linear)).then_some(())?;
        let [r, u] = [&fold.range, &factor].map(|part| fold.function(part));
        let [s, t] = [&inner.range, &inner.term].map(|part| Term::lambda(&both, part));
        let values = [("R", &r), ("S", &s), ("T", &t), ("U", &u)];
        match factors.len() {
            1 => self.by_law(fold.whole, Role::Interchange, Some(fold.monoid), &values),
            _ => self.by_law(fold.whole, Role::InterchangeOfSums, None, &values),
        }
    }

    /// A sum over the dummies with one remainder becomes a sum over their quotients.
    fn over_multiples(&self, fold: &Opened) -> Option<Equation> {
        let (interval, dummy) =
            (Interval::of(fold.whole).filter(|_| *fold.monoid == Monoid::Sum)?, &fold.dummies[0]);
        let factors = fold.term.operands(&Op::Mul);
        factors.iter().enumerate().find_map(|(place, factor)| {
            let test =
                factor.args().first().filter(|test| *factor.op() == Op::Indicator && *test.op() == Op::Eq)?;
            let remainder =
                Some(test.arg(0)).filter(|left| *left.op() == Op::Mod && left.arg(1).as_int().is_some())?;
            let (_, c) =
                linear_part(dummy, &Polynomial::of(remainder.arg(0))).filter(|(sign, _)| sign.is_one())?;
            let r = Term::int(-difference(test).coefficient(&[]));
            let t =
                fold.function(&Term::joined(Op::Mul, [&factors[..place], &factors[place + 1..]].concat()));
            let (a, b) = (&interval.low, &interval.high);
            let values =
                [("a", a), ("b", b), ("c", &c.to_int_term()), ("k", remainder.arg(1)), ("r", &r), ("T", &t)];
            self.by_law(fold.whole, Role::SumOverMultiples, None, &values)
        })
    }
}
