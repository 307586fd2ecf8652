//! Quantifiers over plain arithmetic, cut into pieces on each of which the term is a polynomial or monotone.

use super::Scope;
use super::ranges::{Opened, linear_in, linear_part};
use crate::laws::Role;
use crate::solver::Effort;
use crate::trusted::arith::{Interval, Polynomial, difference, normalise};
use crate::trusted::kernel::Equation;
use crate::trusted::term::{Int, Monoid, Op, Set, Sort, Term};

/// The longest period that is taken apart, and so the longest range that is written out.
const MAX_PERIOD: u8 = 12;

/// Whether nothing but arithmetic and logic is applied to the dummy.
fn is_arithmetic_in(dummy: &Term, term: &Term) -> bool {
    let is_plain = term.op().is_associative_commutative()
        || matches!(term.op(), Op::Var(_) | Op::Div | Op::Mod | Op::Pow | Op::Abs | Op::Ite | Op::Indicator)
        || matches!(term.op(), Op::Le | Op::Eq | Op::Not);
    !term.mentions(dummy) || is_plain && term.args().iter().all(|operand| is_arithmetic_in(dummy, operand))
}

fn is_made_of_bounds(dummy: &Term, formula: &Term) -> bool {
    match formula.op() {
        _ if !formula.mentions(dummy) => true,
        Op::And | Op::Or => formula.args().iter().all(|operand| is_made_of_bounds(dummy, operand)),
        op => *op == Op::Le && linear_in(dummy, formula).is_some(),
    }
}

/// The bounds on the dummy at which the term changes its form, or its direction.
fn turning_points(fold: &Opened) -> Set<Term> {
    let (dummy, mut found) = (&fold.dummies[0], Set::default());
    Term::new(Op::Tuple, [fold.range.clone(), fold.term.clone()]).walk(&mut |part| {
        found.extend(match (part.op(), part.args()) {
            (Op::Max | Op::Min, [a, b, ..]) => Some(a.at_most(b)),
            (Op::Abs, [a]) => Some(Term::int(0).at_most(a)),
            (Op::Ite | Op::Indicator, [condition, ..]) => Some(condition.clone()),
            _ => None,
        });
        part.mentions(dummy)
    });
    if matches!(fold.monoid, Monoid::Max | Monoid::Min) {
        found.insert(fold.term.at_most(&fold.term.substitute(&[(dummy.clone(), dummy.plus(&Term::int(1)))])));
    }
    let is_bound = |own: &Term| own.is_closed() && *own.op() == Op::Le && linear_in(dummy, own).is_some();
    found.iter().map(normalise).filter(is_bound).collect()
}

impl Scope<'_> {
    pub(super) fn in_pieces(&self, whole: &Term) -> Option<Equation> {
        let fold = self.opened(whole)?;
        let [dummy] = &fold.dummies[..] else { return None };
        let is_plain = [&fold.range, &fold.term].iter().all(|part| is_arithmetic_in(dummy, part));
        (is_plain && *dummy.sort() == Sort::Int).then_some(())?;
        (self.traded_into_range(&fold))
            .or_else(|| self.written_out(&fold))
            .or_else(|| self.at_turning_point(&fold))
            .or_else(|| self.by_remainders(&fold))
            .or_else(|| self.along_progression(&fold))
    }

    /// Once all is in the range, the question is whether that is empty.
    fn traded_into_range(&self, fold: &Opened) -> Option<Equation> {
        let dummy = &fold.dummies[0];
        let role = if *fold.monoid == Monoid::All { Role::TradingForAll } else { Role::TradingForAny };
        let are_bounds = [&fold.range, &fold.term].iter().all(|part| is_made_of_bounds(dummy, part));
        (fold.is_logical() && are_bounds && fold.term.mentions(dummy)).then_some(())?;
        self.by_law(
            fold.whole,
            role,
            None,
            &[("R", &fold.function(&fold.range)), ("P", &fold.function(&fold.term))],
        )
    }

    fn written_out(&self, fold: &Opened) -> Option<Equation> {
        let interval = Interval::of(fold.whole)?;
        let length = Polynomial::of(&interval.high).minus(&Polynomial::of(&interval.low)).as_constant()?;
        (length <= Int::from(MAX_PERIOD)).then(|| self.split_interval(fold, &interval, true)).flatten()
    }

    fn at_turning_point(&self, fold: &Opened) -> Option<Equation> {
        let inside = self.assuming(vec![fold.range.clone()]);
        let is_open = |test: &Term| {
            [test.clone(), test.negated()].iter().all(|own| inside.prove(own, Effort::GLANCE).is_none())
        };
        let test = turning_points(fold).into_iter().find(is_open)?;
        let [r, p, t] = [&fold.range, &test, &fold.term].map(|part| fold.function(part));
        self.by_law(fold.whole, Role::SplitOnPredicate, Some(fold.monoid), &[("R", &r), ("P", &p), ("T", &t)])
    }

    fn by_remainders(&self, fold: &Opened) -> Option<Equation> {
        let (interval, mut period) =
            (Interval::of(fold.whole).filter(|_| *fold.monoid == Monoid::Sum)?, None);
        fold.term.walk(&mut |part| {
            if let (Op::Div | Op::Mod, [dividend, divisor]) = (part.op(), part.args())
                && dividend.mentions(&fold.dummies[0])
                && divisor.as_int().is_some_and(|own| *own <= Int::from(MAX_PERIOD) && *own > Int::ONE)
            {
                period = Some(divisor.clone());
            }
            true
        });
        let values =
            [("a", &interval.low), ("b", &interval.high), ("k", &period?), ("T", &fold.function(&fold.term))];
        self.by_law(fold.whole, Role::SumByRemainders, None, &values)
    }

    /// A range that asks for one remainder becomes a range of quotients.
    fn along_progression(&self, fold: &Opened) -> Option<Equation> {
        let conjuncts = fold.range.conjuncts();
        conjuncts.iter().filter(|_| !fold.is_logical()).find_map(|conjunct| {
            let is_odd = *conjunct.op() == Op::Not;
            let test =
                Some(if is_odd { conjunct.arg(0) } else { conjunct }).filter(|own| *own.op() == Op::Eq)?;
            let remainder =
                Some(test.arg(0)).filter(|own| *own.op() == Op::Mod && own.arg(1).as_int().is_some())?;
            let (_, c) = linear_part(&fold.dummies[0], &Polynomial::of(remainder.arg(0)))?;
            let r = Term::int(if is_odd { Int::ONE } else { -difference(test).coefficient(&[]) });
            let others = Term::and(conjuncts.iter().filter(|other| *other != conjunct).cloned());
            let [range, term] = [&others, &fold.term].map(|part| fold.function(part));
            let values =
                [("c", &c.to_int_term()), ("k", remainder.arg(1)), ("r", &r), ("R", &range), ("T", &term)];
            self.by_law(fold.whole, Role::Progression, Some(fold.monoid), &values)
        })
    }
}
