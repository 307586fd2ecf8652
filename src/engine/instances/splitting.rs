//! Splitting a range or opening a recursive call, which is done only toward what a problem mentions.

use super::Scope;
use super::ranges::{Opened, linear_in};
use crate::laws::Role;
use crate::trusted::arith::{Interval, Monomial, Polynomial, difference, normalise};
use crate::trusted::kernel::Equation;
use crate::trusted::term::{Collection, Int, Op, Set, Sort, Term, number};

/// How many terms are split off to reach a landmark.
const MAX_DISTANCE: i32 = 4;

/// The bounds and the calls that occur in a problem.
#[derive(Clone, Default)]
pub(crate) struct Landmarks {
    /// Of each bound `±dummy + rest ≤ 0`: its quantifier, whether it is an upper one, and the rest.
    bounds: Vec<(Op, bool, Polynomial)>,
    /// Each base, with the part of its exponent that mentions no dummy.
    powers: Vec<(Term, Polynomial)>,
    variables: Set<Term>,
    calls: Set<Term>,
    pub opens_definitions: bool,
    /// Whether a range is split toward the bounds of other quantifiers than its like.
    pub mixes_quantifiers: bool,
}

fn is_near(gap: Polynomial) -> bool {
    gap.as_constant().is_some_and(|gap| Int::ZERO < gap && gap <= Int::from(MAX_DISTANCE))
}

impl Landmarks {
    /// `terms` are normal.
    pub fn of<'t>(terms: impl IntoIterator<Item = &'t Term>) -> Landmarks {
        let mut landmarks = Landmarks { opens_definitions: true, ..Landmarks::default() };
        for term in terms {
            landmarks.gather(term);
            landmarks.variables.extend(term.variables());
        }
        landmarks
    }

    /// The bounds that would leave an array's changed elements out of a quantifier's range.
    pub fn short_of_changed_elements(term: &Term) -> Landmarks {
        let mut landmarks = Landmarks::default();
        term.walk(&mut |fold| {
            if fold.monoid().is_none() {
                return fold.has_fold();
            }
            fold.walk(&mut |part| {
                if *part.op() == Op::Store && part.arg(1).is_closed() && *part.arg(1).sort() == Sort::Int {
                    let index = Polynomial::of(part.arg(1));
                    let sides = [(true, index.clone().negated()), (false, index)];
                    let bound = |(is_upper, own): (bool, Polynomial)| {
                        (fold.op().clone(), is_upper, own.plus_constant(Int::ONE))
                    };
                    landmarks.bounds.extend(sides.map(bound));
                }
                true
            });
            false
        });
        landmarks
    }

    fn gather(&mut self, term: &Term) {
        let range = term.monoid().map_or(Vec::new(), |_| term.arg(0).conjuncts());
        for bound in range.iter().filter(|bound| *bound.op() == Op::Le && bound.compares_integers()) {
            let (own, rest) =
                difference(bound).partition(|monomial, _| monomial.iter().any(|(atom, _)| !atom.is_closed()));
            if let [(_, coefficient)] = own.summands() {
                self.bounds.push((term.op().clone(), !number::is_negative(coefficient), rest));
            }
        }
        if term.is_closed() && *term.op() == Op::Select && matches!(term.spine().0.op(), Op::Defined(_)) {
            self.calls.insert(term.clone());
        }
        if let (Op::Pow, [base, exponent]) = (term.op(), term.args())
            && exponent.as_int().is_none()
        {
            let is_closed = |monomial: &Monomial, _: &Int| monomial.iter().all(|(atom, _)| atom.is_closed());
            self.powers.push((base.clone(), Polynomial::of(exponent).partition(is_closed).0));
        }
        term.args()
            .iter()
            .filter(|operand| {
                operand.has_fold() || operand.has_call() || operand.has_features(Op::Pow.features())
            })
            .for_each(|operand| self.gather(operand));
    }

    /// Whether [`Landmarks::mixes_quantifiers`] can make a difference.
    pub fn are_mixed(&self) -> bool {
        self.bounds.iter().any(|(op, ..)| *op != self.bounds[0].0)
    }

    /// With a quantifier given, only the bounds of its like count.
    fn is_past_one(&self, like: Option<&Op>, is_upper: bool, rest: &Polynomial) -> bool {
        let mut bounds = self.bounds.iter().filter(|(own, ..)| like.is_none_or(|like| like == own));
        bounds.any(|(_, side, other)| *side == is_upper && is_near(other.minus(rest)))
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
        let is_built = |part: &Term| {
            matches!(part.operands(&Op::Concat)[0].op(), Op::Construct(_) | Op::Literal(Collection::List))
        };
        parts.into_iter().any(is_built) || self.calls.iter().any(is_past)
    }
}

impl Scope<'_> {
    pub(super) fn split_toward_landmark(&self, whole: &Term) -> Option<Equation> {
        let landmarks =
            Some(&self.shared.strategy.landmarks).filter(|landmarks| !landmarks.bounds.is_empty())?;
        // A range of one point or none has laws of its own.
        Interval::of(whole)
            .and_then(Interval::literal_length)
            .is_none_or(|length| length > Int::ONE)
            .then_some(())?;
        let fold = self.opened(whole)?;
        let split = |bound: &Term| {
            let mut own = fold.dummies.iter().filter(|dummy| bound.mentions(dummy));
            let dummy = own.next().filter(|_| own.next().is_none() && *bound.op() == Op::Le)?;
            let (coefficient, rest) =
                linear_in(dummy, bound).filter(|(c, _)| number::magnitude(c).is_one())?;
            landmarks
                .is_past_one((!landmarks.mixes_quantifiers).then(|| whole.op()), coefficient.is_one(), &rest)
                .then_some(())?;
            let edge = rest.scaled(&-&coefficient).to_int_term();
            match Interval::of(whole) {
                Some(interval) => self.split_interval(&fold, &interval, coefficient.is_one()),
                None => self.split_at_edge(&fold, bound, dummy, &edge, coefficient.is_one()),
            }
        };
        fold.range.conjuncts().iter().find_map(split)
    }

    /// Takes a factor off a power whose exponent is a little past that of another.
    pub(super) fn factor_toward_landmark(&self, power: &Term) -> Option<Equation> {
        let (landmarks, base) = (&self.shared.strategy.landmarks, power.arg(0));
        let is_outer = |monomial: &Monomial, _: &Int| {
            monomial
                .iter()
                .flat_map(|(atom, _)| atom.variables())
                .all(|own| landmarks.variables.contains(&own))
        };
        let mut others =
            landmarks.powers.iter().filter(|(own, _)| own == base && power.arg(1).as_int().is_none());
        others.find(|(_, other)| is_near(Polynomial::of(power.arg(1)).partition(is_outer).0.minus(other)))?;
        let n = normalise(&power.arg(1).minus(&Term::int(1)));
        self.by_law(power, Role::OneMoreFactor, None, &[("x", base), ("n", &n)])
    }

    pub(super) fn split_interval(
        &self,
        fold: &Opened,
        interval: &Interval,
        is_upper: bool,
    ) -> Option<Equation> {
        let last = normalise(&interval.high.minus(&Term::int(1)));
        let (role, b) = if is_upper { (Role::LastTerm, &last) } else { (Role::FirstTerm, &interval.high) };
        self.by_law(
            fold.whole,
            role,
            Some(fold.monoid),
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
        let split = self.by_law(&start.to, Role::SplitByCases, Some(fold.monoid), &values)?;
        Some(start.then(split))
    }
}
