//! Splitting a range or opening a recursive call, which is done only toward what a problem mentions.

use super::Scope;
use super::ranges::{Opened, linear_in};
use crate::arith::{Interval, Polynomial, difference, normalise};
use crate::kernel::Equation;
use crate::term::{Int, Op, Set, Sort, Term, number};

/// How many terms are split off to reach a landmark.
const MAX_DISTANCE: i32 = 4;

/// The bounds and the calls that occur in a problem.
#[derive(Clone, Default)]
pub(crate) struct Landmarks {
    /// Of each bound `±dummy + rest ≤ 0`, whether it is an upper one, and the rest.
    bounds: Vec<(bool, Polynomial)>,
    calls: Set<Term>,
    pub opens_definitions: bool,
}

fn is_near(gap: Polynomial) -> bool {
    gap.as_constant().is_some_and(|gap| Int::ZERO < gap && gap <= Int::from(MAX_DISTANCE))
}

impl Landmarks {
    /// `terms` are normal.
    pub fn of<'t>(terms: impl IntoIterator<Item = &'t Term>) -> Landmarks {
        let mut landmarks = Landmarks { opens_definitions: true, ..Landmarks::default() };
        terms.into_iter().for_each(|term| landmarks.gather(term));
        landmarks
    }

    fn gather(&mut self, term: &Term) {
        let range = term.monoid().map_or(Vec::new(), |_| term.arg(0).conjuncts());
        for bound in range.iter().filter(|bound| *bound.op() == Op::Le && bound.compares_integers()) {
            let (own, rest) =
                difference(bound).partition(|monomial, _| monomial.iter().any(|(atom, _)| !atom.is_closed()));
            if let [(_, coefficient)] = own.summands() {
                self.bounds.push((!number::is_negative(coefficient), rest));
            }
        }
        if term.is_closed() && *term.op() == Op::Select && matches!(term.spine().0.op(), Op::Defined(_)) {
            self.calls.insert(term.clone());
        }
        term.args()
            .iter()
            .filter(|operand| operand.has_fold() || operand.has_call())
            .for_each(|operand| self.gather(operand));
    }

    fn is_past_one(&self, is_upper: bool, rest: &Polynomial) -> bool {
        self.bounds.iter().any(|(side, other)| *side == is_upper && is_near(other.minus(rest)))
    }

    /// Whether a recursive call is on a built value, or a little past another call of its function.
    pub fn invite(&self, call: &Term) -> bool {
        let (head, arguments) = call.spine();
        let is_past = |other: &Term| {
            let (other_head, others) = other.spine();
            let is_integer = |(a, b): &(&Term, &Term)| *a.sort() == Sort::Int && *b.sort() == Sort::Int;
            let mut pairs = arguments.iter().zip(&others).filter(is_integer);
            other_head == head && pairs.any(|(a, b)| is_near(Polynomial::of(a).minus(&Polynomial::of(b))))
        };
        let parts = arguments.iter().flat_map(|argument| argument.operands(&Op::Tuple));
        parts.into_iter().any(|part| matches!(part.op(), Op::Construct(_))) || self.calls.iter().any(is_past)
    }
}

impl Scope<'_> {
    pub(super) fn split_toward_landmark(&self, whole: &Term) -> Option<Equation> {
        let landmarks =
            Some(&self.shared.strategy.landmarks).filter(|landmarks| !landmarks.bounds.is_empty())?;
        let fold = self.opened(whole)?;
        let split = |bound: &Term| {
            let mut own = fold.dummies.iter().filter(|dummy| bound.mentions(dummy));
            let dummy = own.next().filter(|_| own.next().is_none() && *bound.op() == Op::Le)?;
            let (coefficient, rest) =
                linear_in(dummy, bound).filter(|(c, _)| number::magnitude(c).is_one())?;
            landmarks.is_past_one(coefficient.is_one(), &rest).then_some(())?;
            let edge = rest.scaled(&-&coefficient).to_int_term();
            match Interval::of(whole) {
                Some(interval) => self.split_interval(&fold, &interval, coefficient.is_one()),
                None => self.split_at_edge(&fold, bound, dummy, &edge, coefficient.is_one()),
            }
        };
        fold.range.conjuncts().iter().find_map(split)
    }

    fn split_interval(&self, fold: &Opened, interval: &Interval, is_upper: bool) -> Option<Equation> {
        let last = normalise(&interval.high.minus(&Term::int(1)));
        let (law, b) = if is_upper {
            ("split off the last term", &last)
        } else {
            ("split off the first term", &interval.high)
        };
        self.by_law(
            fold.whole,
            law,
            fold.monoid.word(),
            &[("a", &interval.low), ("b", b), ("T", &fold.function(&fold.term))],
        )
    }

    /// For several dummies or a filter: the dummy is at the edge of its range, or inside.
    fn split_at_edge(
        &self,
        fold: &Opened,
        bound: &Term,
        dummy: &Term,
        edge: &Term,
        is_upper: bool,
    ) -> Option<Equation> {
        let inside = if is_upper { dummy.less_than(edge) } else { edge.less_than(dummy) };
        let others = Term::and(fold.range.conjuncts().into_iter().filter(|conjunct| conjunct != bound));
        let [r, p, q, t] =
            [&others, &inside, &dummy.equals(edge), &fold.term].map(|part| fold.function(part));
        let start = self.with_range(fold, &Term::and([others, Term::or([inside, dummy.equals(edge)])]))?;
        let values = [("R", &r), ("P", &p), ("Q", &q), ("T", &t)];
        let split =
            self.by_law(&start.to, "range split by cases", &fold.label(fold.dummies.len()), &values)?;
        Some(start.then(split))
    }
}
