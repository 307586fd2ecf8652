//! What a problem mentions. Ranges are split, and recursive calls opened, only toward these.

use crate::trusted::arith::{Monomial, Polynomial, difference};
use crate::trusted::term::{Collection, Int, Op, Set, Sort, Term, number};

/// How many terms are split off to reach a landmark.
const MAX_DISTANCE: i32 = 4;

/// The bounds and the calls that occur in a problem.
#[derive(Clone, Default)]
pub(crate) struct Landmarks {
    bounds: Vec<Bound>,
    /// Each base, with the part of its exponent that mentions no dummy.
    powers: Vec<(Term, Polynomial)>,
    variables: Set<Term>,
    calls: Set<Term>,
    pub opens_definitions: bool,
    /// Whether a range is split toward the bounds of other quantifiers than its like.
    pub mixes_quantifiers: bool,
}

/// A bound `±dummy + rest ≤ 0` in the range of a quantifier.
#[derive(Clone)]
struct Bound {
    quantifier: Op,
    is_upper: bool,
    rest: Polynomial,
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

    /// The bounds that would leave an array's changed elements out of a quantifier's range. For
    /// `⟨ Σ i : 0 ≤ i ≤ n : f[n ↦ x][i] ⟩` they are `i < n` and `n < i`.
    pub fn short_of_changed_elements(term: &Term) -> Landmarks {
        let mut landmarks = Landmarks::default();
        term.walk(&mut |fold| {
            if fold.monoid().is_none() {
                return fold.has_fold();
            }
            fold.walk(&mut |part| {
                if *part.op() == Op::Store && part.arg(1).is_closed() && *part.arg(1).sort() == Sort::Int {
                    let index = Polynomial::of(part.arg(1));
                    for (is_upper, rest) in [(true, index.clone().negated()), (false, index)] {
                        let rest = rest.plus_constant(Int::ONE);
                        landmarks.bounds.push(Bound { quantifier: fold.op().clone(), is_upper, rest });
                    }
                }
                true
            });
            false
        });
        landmarks
    }

    fn gather(&mut self, term: &Term) {
        let range = if term.monoid().is_some() { term.arg(0).conjuncts() } else { Vec::new() };
        for bound in range.iter().filter(|bound| *bound.op() == Op::Le && bound.compares_integers()) {
            let (with_dummy, rest) =
                difference(bound).partition(|monomial, _| monomial.iter().any(|(atom, _)| !atom.is_closed()));
            if let [(_, coefficient)] = with_dummy.summands() {
                let is_upper = !number::is_negative(coefficient);
                self.bounds.push(Bound { quantifier: term.op().clone(), is_upper, rest });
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
        for operand in term.args() {
            if operand.has_fold() || operand.has_call() || operand.has_features(Op::Pow.features()) {
                self.gather(operand);
            }
        }
    }

    /// Whether [`Landmarks::mixes_quantifiers`] can make a difference.
    pub fn are_mixed(&self) -> bool {
        self.bounds.iter().any(|bound| bound.quantifier != self.bounds[0].quantifier)
    }

    pub(super) fn have_bounds(&self) -> bool {
        !self.bounds.is_empty()
    }

    /// Whether a bound of this quantifier is a little past one of the problem.
    pub(super) fn is_past_bound(&self, quantifier: &Op, is_upper: bool, rest: &Polynomial) -> bool {
        let counts = |bound: &&Bound| self.mixes_quantifiers || bound.quantifier == *quantifier;
        self.bounds
            .iter()
            .filter(counts)
            .any(|bound| bound.is_upper == is_upper && is_near(bound.rest.minus(rest)))
    }

    /// Whether the exponent of a power is a little past that of another power of its base.
    pub(super) fn is_past_power(&self, power: &Term) -> bool {
        let (base, exponent) = (power.arg(0), power.arg(1));
        if exponent.as_int().is_some() {
            return false;
        }
        let is_outer = |monomial: &Monomial, _: &Int| {
            monomial
                .iter()
                .flat_map(|(atom, _)| atom.variables())
                .all(|variable| self.variables.contains(&variable))
        };
        self.powers.iter().any(|(other_base, other_exponent)| {
            other_base == base
                && is_near(Polynomial::of(exponent).partition(is_outer).0.minus(other_exponent))
        })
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
