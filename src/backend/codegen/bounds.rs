//! Loops that go through the range of a quantifier, read off its linear inequalities.

use crate::trusted::term::{Int, Map, Op, Sort, Term, number};

/// More consequences of pairs of inequalities than this are not drawn.
const MAX_DERIVED: usize = 200;

/// The loop of one dummy. Its terms mention no later dummy.
#[derive(Default)]
pub(super) struct Level {
    pub from: Option<Term>,
    /// The least value beyond the range.
    pub until: Option<Term>,
    /// The conjuncts of the range to test inside this loop.
    pub tests: Vec<Term>,
}

/// `0 ≤` a sum of multiples of terms. The constant is a multiple of the term 1.
#[derive(Clone, Default)]
struct Inequality(Map<Term, Int>);

/// The conjuncts with no dummy, and a level for each dummy.
pub(super) fn levels(dummies: &[Term], conjuncts: Vec<Term>) -> (Vec<Term>, Vec<Level>) {
    let (mut remaining, mut derived, mut levels) = (conjuncts, Vec::<Inequality>::new(), Vec::new());
    for dummy in dummies.iter().rev() {
        let (mut level, mut direct) = (Level::default(), Vec::new());
        for conjunct in remaining.extract_if(.., |conjunct| conjunct.mentions(dummy)) {
            match inequalities(&conjunct).filter(|all| all.iter().all(|one| one.bounds(dummy))) {
                Some(all) => direct.extend(all),
                None => level.tests.push(conjunct),
            }
        }
        let implied =
            Vec::from_iter(derived.extract_if(.., |one| one.0.keys().any(|term| term.mentions(dummy))));
        let [lower, upper] = [false, true].map(|is_upper| {
            let side = |all: &[Inequality]| {
                let fits =
                    |one: &&Inequality| one.bounds(dummy) && number::is_negative(&one.0[dummy]) == is_upper;
                Vec::from_iter(all.iter().filter(fits).cloned())
            };
            let stated = side(&direct);
            if stated.is_empty() { side(&implied) } else { stated }
        });
        let pairs = lower.iter().flat_map(|low| upper.iter().map(move |high| low.without(dummy, high)));
        derived.extend(pairs.take(MAX_DERIVED));
        let tightest = |op: Op, all: &[Inequality]| {
            if all.is_empty() {
                return None;
            }
            Some(Term::joined(op, all.iter().map(|one| one.limit(dummy))))
        };
        (level.from, level.until) = (tightest(Op::Max, &lower), tightest(Op::Min, &upper));
        levels.insert(0, level);
    }
    (remaining, levels)
}

/// Inequalities that together say the same as a comparison of integers.
fn inequalities(formula: &Term) -> Option<Vec<Inequality>> {
    let [left, right] = formula.args() else { return None };
    let at_most = |low: &Term, high: &Term, gap: i32| {
        let mut sum = Inequality::default();
        [(high, 1), (low, -1), (&Term::int(gap), -1)]
            .iter()
            .for_each(|(term, scale)| sum.add(term, (*scale).into()));
        sum
    };
    Some(match formula.op() {
        _ if *left.sort() != Sort::Int || *right.sort() != Sort::Int => return None,
        Op::Le => vec![at_most(left, right, 0)],
        Op::Lt => vec![at_most(left, right, 1)],
        Op::Ge => vec![at_most(right, left, 0)],
        Op::Gt => vec![at_most(right, left, 1)],
        Op::Eq => vec![at_most(left, right, 0), at_most(right, left, 0)],
        _ => return None,
    })
}

impl Inequality {
    fn add(&mut self, term: &Term, scale: Int) {
        match (term.op(), term.args()) {
            (Op::Int(n), _) if *n != Int::ONE => self.add(&Term::int(1), scale * n),
            (Op::Add, all) => all.iter().for_each(|one| self.add(one, scale.clone())),
            (Op::Neg, [only]) => self.add(only, -scale),
            (Op::Sub, [left, right]) => {
                self.add(left, scale.clone());
                self.add(right, -scale);
            }
            (Op::Mul, [factor, rest]) if let Some(n) = factor.as_int() => self.add(rest, scale * n),
            (Op::Mul, [rest, factor]) if let Some(n) = factor.as_int() => self.add(rest, scale * n),
            _ => {
                *self.0.entry(term.clone()).or_default() += scale;
                self.0.retain(|_, multiple| !multiple.is_zero());
            }
        }
    }

    /// Whether the dummy is one of the terms, and in no other.
    fn bounds(&self, dummy: &Term) -> bool {
        self.0.contains_key(dummy) && self.0.keys().all(|term| term == dummy || !term.mentions(dummy))
    }

    /// What follows from this lower bound and an upper one, with the dummy gone.
    fn without(&self, dummy: &Term, upper: &Inequality) -> Inequality {
        let mut sum = Inequality::default();
        for (scaled, other) in [(self, upper), (upper, self)] {
            for (term, multiple) in &scaled.0 {
                sum.add(term, multiple * number::magnitude(&other.0[dummy]));
            }
        }
        sum
    }

    /// The least value of the dummy that a lower bound allows, or the least that an upper bound forbids.
    fn limit(&self, dummy: &Term) -> Term {
        let (is_upper, size) = (number::is_negative(&self.0[dummy]), number::magnitude(&self.0[dummy]));
        let mut rest = Inequality::default();
        for (term, multiple) in self.0.iter().filter(|(term, _)| *term != dummy) {
            rest.add(term, if is_upper { multiple.clone() } else { -multiple });
        }
        rest.add(&Term::int(1), if is_upper { size.clone() } else { &size - Int::ONE });
        if size == Int::ONE { rest.sum() } else { Term::binary(Op::Div, &rest.sum(), &Term::int(size)) }
    }

    fn sum(mut self) -> Term {
        self.0.sort_by_cached_key(|term, multiple| (number::is_negative(multiple), term.as_int().is_some()));
        let product = |term: &Term, multiple: Int| match term.as_int() {
            Some(_) => Term::int(multiple),
            None if multiple == Int::ONE => term.clone(),
            None => Term::int(multiple).times(term),
        };
        let mut parts = self.0.iter();
        let first = parts.next().map_or(Term::int(0), |(term, multiple)| product(term, multiple.clone()));
        parts.fold(first, |sum, (term, multiple)| {
            let op = if number::is_negative(multiple) { Op::Sub } else { Op::Add };
            Term::binary(op, &sum, &product(term, number::magnitude(multiple)))
        })
    }
}
