//! Normal forms as a person would write them. A presentation has the normal form that it presents.

use crate::trusted::arith::{Polynomial, difference, negate, normalise, split_sum};
use crate::trusted::term::{Int, Map, Op, Sort, Term, number};

const MAX_DUMMIES: u32 = 16;

pub(crate) struct Presenter {
    known: Map<Term, Term>,
    /// What the user wrote, by its normal form.
    pub(super) written: Map<Term, Term>,
    pub(super) sums: Map<Term, Vec<(bool, Term)>>,
    /// Whether `x ^ 2` is preferred to `x * x`.
    pub(super) uses_powers: bool,
    /// Whether to search for the smallest form of a polynomial.
    pub(super) factors: bool,
}

impl Presenter {
    /// For the smallest forms of the parts of `term`.
    pub fn smallest(term: &Term, writes_powers: bool) -> Presenter {
        let uses_powers = writes_powers || term.has_fold() || term.has_features(Op::Pow.features());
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
        let mut presenter = Presenter { factors: false, ..Presenter::smallest(&Term::int(0), true) };
        terms.into_iter().for_each(|term| presenter.note(term));
        presenter
    }

    /// Keeps the form of the term's parts from now on.
    pub fn note(&mut self, term: &Term) {
        term.walk(&mut |part| {
            let is_short = term.size() < 2_000;
            let is_roundabout = *part.op() == Op::Not && part.arg(0).op().is_comparison();
            let normal = (is_short && !is_roundabout).then(|| normalise(part));
            // A dummy that has cancelled out may not be in scope where the normal form turns up again.
            let keeps_dummies = |own: &Term| {
                part.is_closed()
                    || (0..MAX_DUMMIES).all(|at| !part.mentions_index(at) || own.mentions_index(at))
            };
            let is_fit =
                |own: &Term| !own.args().is_empty() && part.size() <= 2 * own.size() && keeps_dummies(own);
            if let Some(normal) = normal.filter(is_fit) {
                self.written.entry(normal).or_insert_with(|| part.clone());
            }
            is_short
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
                    bounds.sort_by_key(|own| {
                        own.op().is_comparison() && !own.arg(0).is_closed() || !own.op().is_comparison()
                    });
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
        let signed = |own: &Term| negated(own).map_or((true, own.clone()), |atom| (false, atom));
        let mut parts: Vec<_> =
            unbounded.iter().map(signed).map(|(sign, atom)| (sign, self.present(&atom))).collect();
        parts.extend(self.signed_parts(&finite));
        super::present_sums::assembled(parts)
    }

    /// `gap ≤ 0` or `gap = 0`, with each summand on the side where it is positive.
    fn comparison(&mut self, op: &Op, gap: &Polynomial) -> Term {
        let (constant, varying) = gap.partition(|monomial, _| monomial.is_empty());
        let (right, left) = varying.partition(|_, coefficient| number::is_negative(coefficient));
        let (right, constant) = (right.negated(), constant.coefficient(&[]));
        let strict = (*op == Op::Le).then(|| (Op::Lt, &constant - Int::ONE));
        let mut forms = Vec::new();
        for (op, constant) in [(op.clone(), constant)].into_iter().chain(strict) {
            let (is_negative, constant) = (number::is_negative(&constant), Polynomial::constant(constant));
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
            let gap = conjunct.compares_integers().then(|| difference(conjunct))?;
            let sign = Some(gap.coefficient(&[(dummy.clone(), 1)]))
                .filter(|sign| number::magnitude(sign).is_one())?;
            Some((Polynomial::atom(dummy.clone()).minus(&gap.scaled(&sign)), dummy, sign))
        };
        let Some((limit, dummy, sign)) =
            (0..dummies).find_map(solved).filter(|_| !self.written.contains_key(conjunct))
        else {
            return self.present(conjunct);
        };
        let (weak, strict) =
            (self.polynomial(&limit), self.polynomial(&limit.plus(&Polynomial::constant(sign.clone()))));
        match (conjunct.op(), sign.is_one()) {
            (Op::Eq, _) => dummy.equals(&weak),
            (_, true) if strict.size() <= weak.size() => dummy.less_than(&strict),
            (_, true) => dummy.at_most(&weak),
            (_, false) if weak.size() <= strict.size() => weak.at_most(&dummy),
            (_, false) => strict.less_than(&dummy),
        }
    }

    fn junction(&mut self, term: &Term) -> Term {
        let shown: Vec<Term> = term.args().iter().map(|operand| self.present(operand)).collect();
        let mut forms =
            vec![if *term.op() == Op::And { chained(shown.clone()) } else { Term::or(shown.clone()) }];
        let opposite = |operand: &Term| {
            operand.args().iter().chain([operand]).any(|part| *part.op() == Op::Not).then(|| negate(operand))
        };
        let (mut negative, mut positive) = (Vec::new(), Vec::new());
        for (operand, shown) in term.args().iter().zip(shown) {
            match opposite(operand)
                .map(|opposite| self.present(&opposite))
                .filter(|opposite| opposite.size() < shown.size())
            {
                Some(opposite) => negative.push(opposite),
                None => positive.push(shown),
            }
        }
        // `(p ⇒ q) ⇒ r` may be shorter, but nobody can read it.
        let is_readable = !negative.is_empty() && negative.iter().all(|own| *own.op() != Op::Implies);
        forms.extend(is_readable.then(|| match (term.op(), positive.is_empty()) {
            (Op::Or, false) => Term::and(negative).implies(&Term::or(positive)),
            (Op::Or, true) => Term::and(negative).negated(),
            _ => Term::and(positive.into_iter().chain([Term::or(negative).negated()])),
        }));
        forms.into_iter().min_by_key(Term::size).expect("there are forms")
    }
}

/// The conjunction, ordered so that inequalities which share a term print as a chain.
fn chained(mut conjuncts: Vec<Term>) -> Term {
    let is_link = |part: &Term| matches!(part.op(), Op::Le | Op::Lt);
    let follows = |a: &Term, b: &Term| is_link(a) && is_link(b) && a.arg(1) == b.arg(0);
    let mut ordered: Vec<Term> = Vec::new();
    while !conjuncts.is_empty() && conjuncts.len() <= 32 {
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
