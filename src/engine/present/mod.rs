//! Normal forms as a person would write them. A presentation has the normal form that it presents.

mod sums;

use crate::trusted::arith::{Polynomial, difference, negate, normalise, split_sum};
use crate::trusted::term::{Int, Map, Op, Sort, Term, number};

const MAX_DUMMIES: u32 = 16;
/// A conjunction longer than this is left in its order.
const MAX_CHAINED: usize = 32;
/// The parts of a term this large are not noted, for each would have to be normalised.
const MAX_NOTED_SIZE: usize = 2_000;
/// What the user wrote is kept unless it is more than so many times the size of its normal form.
const MAX_VERBOSITY: usize = 2;

/// The operators that a result may have.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operators {
    /// `^`, `#`, `even` and `odd` are not brought in for the sake of brevity alone.
    Basic,
    All,
}

pub(crate) struct Presenter {
    known: Map<Term, Term>,
    /// What the user wrote, by its normal form.
    written: Map<Term, Term>,
    sums: Map<Term, Vec<(bool, Term)>>,
    /// Whether `x ^ 2` is preferred to `x * x`.
    uses_powers: bool,
    /// Whether to search for the smallest form of a polynomial.
    factors: bool,
}

impl Presenter {
    /// For the smallest forms of the parts of `term`.
    pub fn smallest(term: &Term, operators: Operators) -> Presenter {
        let uses_powers =
            operators == Operators::All || term.has_fold() || term.has_features(Op::Pow.features());
        Presenter {
            known: Map::default(),
            written: Map::default(),
            sums: Map::default(),
            uses_powers,
            factors: true,
        }
    }

    /// For the steps of a calculation: what the user wrote keeps its form, and the rest is plain.
    pub fn faithful_to<'t>(terms: impl IntoIterator<Item = &'t Term>) -> Presenter {
        let mut presenter =
            Presenter { factors: false, ..Presenter::smallest(&Term::int(0), Operators::All) };
        for term in terms {
            presenter.note(term);
        }
        presenter
    }

    /// Keeps the form of the term's parts from now on.
    pub fn note(&mut self, term: &Term) {
        if term.size() >= MAX_NOTED_SIZE {
            return;
        }
        term.walk(&mut |part| {
            let is_roundabout = *part.op() == Op::Not && part.arg(0).op().is_comparison();
            if is_roundabout {
                return true;
            }
            let normal = normalise(part);
            // A dummy that has cancelled out may not be in scope where the normal form turns up again.
            let keeps_dummies = || {
                part.is_closed()
                    || (0..MAX_DUMMIES).all(|at| !part.mentions_index(at) || normal.mentions_index(at))
            };
            if !normal.args().is_empty() && part.size() <= MAX_VERBOSITY * normal.size() && keeps_dummies() {
                self.written.entry(normal).or_insert_with(|| part.clone());
            }
            true
        });
    }

    pub fn present(&mut self, normal: &Term) -> Term {
        if normal.args().is_empty() {
            return normal.clone();
        }
        if let Some(known) = self.written.get(normal).or_else(|| self.known.get(normal)) {
            return known.clone();
        }
        let presented = self.afresh(normal);
        self.known.insert(normal.clone(), presented.clone());
        presented
    }

    fn afresh(&mut self, term: &Term) -> Term {
        match (term.op(), term.args()) {
            (Op::Add | Op::Mul, _) if *term.sort() == Sort::Extended => self.unbounded(term),
            (Op::Add | Op::Mul | Op::Pow | Op::Div, _) if *term.sort() == Sort::Int => {
                self.polynomial(&Polynomial::of(term))
            }
            _ if term.compares_integers() => self.comparison(term.op(), &difference(term)),
            (Op::Not, [inner]) => {
                let shown = self.present(inner);
                match (shown.op(), shown.args()) {
                    (Op::Eq, [a, b]) if *a.sort() != Sort::Bool => Term::binary(Op::Ne, a, b),
                    (Op::Le, [a, b]) => b.less_than(a),
                    (Op::Even, _) => Term::new(Op::Odd, shown.args().iter().cloned()),
                    _ => shown.negated(),
                }
            }
            (Op::And | Op::Or, _) => self.junction(term),
            (Op::Max | Op::Min, operands) => {
                let mut shown: Vec<Term> = operands.iter().map(|operand| self.present(operand)).collect();
                shown.sort_by_key(|operand| (operand.as_int().is_some(), !operand.has_fold()));
                Term::new(term.op().clone(), shown)
            }
            (Op::Fold(_, dummies), [range, body]) => {
                let range = self.written.get(range).cloned().unwrap_or_else(|| {
                    let bounds =
                        range.conjuncts().into_iter().map(|part| self.bound(&part, dummies.len() as u32));
                    let mut bounds: Vec<Term> = bounds.collect();
                    // In `0 ≤ i < 0` either bound could start the chain.
                    bounds.sort_by_key(|bound| !bound.op().is_comparison() || !bound.arg(0).is_closed());
                    chained(bounds)
                });
                term.with_args([range, self.present(body)])
            }
            _ => term.map_args(|operand| self.present(operand)),
        }
    }

    fn unbounded(&mut self, term: &Term) -> Term {
        let negated = |summand: &Term| match summand.args() {
            [factor, atom] if *summand.op() == Op::Mul && factor.as_int() == Some(&Int::NEG_ONE) => {
                Some(atom.clone())
            }
            _ => None,
        };
        if *term.op() == Op::Mul {
            return match negated(term) {
                Some(atom) => Term::new(Op::Neg, [self.present(&atom)]),
                None => term.map_args(|factor| self.present(factor)),
            };
        }
        let (unbounded, finite) = split_sum(term);
        let signed = |summand: &Term| negated(summand).map_or((true, summand.clone()), |atom| (false, atom));
        let mut parts: Vec<_> =
            unbounded.iter().map(signed).map(|(sign, atom)| (sign, self.present(&atom))).collect();
        parts.extend(self.signed_parts(&finite));
        sums::assembled(parts)
    }

    /// `gap ≤ 0` or `gap = 0`, with each summand on the side where it is positive.
    fn comparison(&mut self, op: &Op, gap: &Polynomial) -> Term {
        let (constant, varying) = gap.partition(|monomial, _| monomial.is_empty());
        let (right, left) = varying.partition(|_, coefficient| number::is_negative(coefficient));
        let right = right.negated();
        let constant = constant.coefficient(&[]);
        let mut readings = vec![(op.clone(), constant.clone())];
        if *op == Op::Le {
            readings.push((Op::Lt, constant - Int::ONE));
        }
        let mut forms = Vec::new();
        for (op, constant) in readings {
            let is_negative = number::is_negative(&constant);
            let constant = Polynomial::constant(constant);
            let mut sides = [(left.plus(&constant), right.clone()), (left.clone(), right.minus(&constant))];
            sides.rotate_left(usize::from(is_negative));
            forms.extend(sides.map(|(left, right)| {
                Term::new(op.clone(), [self.polynomial(&left), self.polynomial(&right)])
            }));
        }
        let is_plain = |form: &Term| form.args().contains(&Term::int(0));
        forms.into_iter().min_by_key(|form| (form.size(), !is_plain(form))).expect("there are forms")
    }

    /// A conjunct of a range, solved for its innermost dummy if it is a bound.
    fn bound(&mut self, conjunct: &Term, dummies: u32) -> Term {
        let solved = |index: u32| {
            let dummy = Term::with_sort(Op::Bound(index), [], Sort::Int);
            if !conjunct.compares_integers() {
                return None;
            }
            let gap = difference(conjunct);
            let sign = gap.coefficient(&[(dummy.clone(), 1)]);
            if !number::magnitude(&sign).is_one() {
                return None;
            }
            Some((Polynomial::atom(dummy.clone()).minus(&gap.scaled(&sign)), dummy, sign))
        };
        if self.written.contains_key(conjunct) {
            return self.present(conjunct);
        }
        let Some((limit, dummy, sign)) = (0..dummies).find_map(solved) else {
            return self.present(conjunct);
        };
        let weak = self.polynomial(&limit);
        let strict = self.polynomial(&limit.plus(&Polynomial::constant(sign.clone())));
        match (conjunct.op(), sign.is_one()) {
            (Op::Eq, _) => dummy.equals(&weak),
            (_, true) if strict.size() <= weak.size() => dummy.less_than(&strict),
            (_, true) => dummy.at_most(&weak),
            (_, false) if weak.size() <= strict.size() => weak.at_most(&dummy),
            (_, false) => strict.less_than(&dummy),
        }
    }

    /// A conjunction or disjunction, with its negations gathered where that is shorter: `¬p ∨ q` as `p ⇒ q`.
    fn junction(&mut self, term: &Term) -> Term {
        let shown: Vec<Term> = term.args().iter().map(|operand| self.present(operand)).collect();
        let mut forms =
            vec![if *term.op() == Op::And { chained(shown.clone()) } else { Term::or(shown.clone()) }];
        let mut negative = Vec::new();
        let mut positive = Vec::new();
        for (operand, shown) in term.args().iter().zip(shown) {
            let has_negation = operand.args().iter().chain([operand]).any(|part| *part.op() == Op::Not);
            if has_negation {
                let opposite = self.present(&negate(operand));
                if opposite.size() < shown.size() {
                    negative.push(opposite);
                    continue;
                }
            }
            positive.push(shown);
        }
        // `(p ⇒ q) ⇒ r` may be shorter, but nobody can read it.
        if !negative.is_empty() && negative.iter().all(|operand| *operand.op() != Op::Implies) {
            forms.push(match (term.op(), positive.is_empty()) {
                (Op::Or, false) => Term::and(negative).implies(&Term::or(positive)),
                (Op::Or, true) => Term::and(negative).negated(),
                _ => Term::and(positive.into_iter().chain([Term::or(negative).negated()])),
            });
        }
        forms.into_iter().min_by_key(Term::size).expect("there are forms")
    }
}

/// The conjunction, ordered so that inequalities which share a term print as a chain.
fn chained(mut conjuncts: Vec<Term>) -> Term {
    let is_link = |part: &Term| matches!(part.op(), Op::Le | Op::Lt);
    let follows = |a: &Term, b: &Term| is_link(a) && is_link(b) && a.arg(1) == b.arg(0);
    let mut ordered: Vec<Term> = Vec::new();
    while !conjuncts.is_empty() && conjuncts.len() <= MAX_CHAINED {
        let next = conjuncts.iter().position(|part| ordered.last().is_some_and(|last| follows(last, part)));
        let start = || {
            conjuncts
                .iter()
                .position(|part| is_link(part) && !conjuncts.iter().any(|other| follows(other, part)))
        };
        ordered.push(conjuncts.remove(next.or_else(start).unwrap_or(0)));
    }
    Term::and(ordered.into_iter().chain(conjuncts))
}
