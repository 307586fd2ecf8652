//! Choosing instances of the lattice laws: which operand to drop, and what to take out of two.

use super::{Scope, replacing};
use crate::laws::Role;
use crate::trusted::arith::{Monomial, Polynomial, difference, normalise, split_sum};
use crate::trusted::kernel::Equation;
use crate::trusted::term::{Int, Op, Set, Sort, Term, number};

/// Pairs of operands are tried only among so many.
const MAX_OPERANDS: usize = 12;

/// Roles that come in pairs: one for `↑`, and one for `↓`.
type Twins = [Role; 2];

const DEFINITION: Twins = [Role::DefinitionOfMax, Role::DefinitionOfMin];
const SCALING: Twins = [Role::ScalingOfMax, Role::ScalingOfMin];
const REVERSAL: Twins = [Role::ReversalOfMax, Role::ReversalOfMin];
const SUM_OVER: Twins = [Role::SumOverMax, Role::SumOverMin];
const QUOTIENT_OVER: Twins = [Role::QuotientOverMax, Role::QuotientOverMin];

fn twin([for_max, for_min]: Twins, op: &Op) -> Role {
    if *op == Op::Max { for_max } else { for_min }
}

fn dual(op: &Op) -> Op {
    if *op == Op::Max { Op::Min } else { Op::Max }
}

fn without(operands: &[Term], places: &[usize]) -> Vec<Term> {
    operands
        .iter()
        .enumerate()
        .filter(|(place, _)| !places.contains(place))
        .map(|(_, own)| own.clone())
        .collect()
}

/// The summands of a polynomial that are a number times an atom with one of these operators.
fn scaled_atoms<'p>(sum: &'p Polynomial, ops: &'p [Op]) -> impl Iterator<Item = (&'p Term, &'p Int)> {
    sum.summands().iter().filter(|_| sum.denominator().is_one()).filter_map(|(monomial, coefficient)| {
        match &monomial[..] {
            [(atom, 1)] if ops.contains(atom.op()) => Some((atom, coefficient)),
            _ => None,
        }
    })
}

fn common_summands(p: &Polynomial, q: &Polynomial) -> Polynomial {
    p.partition(|monomial, coefficient| !monomial.is_empty() && q.coefficient(monomial) == *coefficient).0
}

impl Scope<'_> {
    pub(super) fn without_dominated_operand(&self, term: &Term) -> Option<Equation> {
        let operands = Some(term.args())
            .filter(|operands| term.sort().is_integral() && operands.len() <= 4 * MAX_OPERANDS)?;
        let dropped = |place: usize| {
            let (own, others) =
                (&operands[place], Term::joined(term.op().clone(), without(operands, &[place])));
            let [a, b] = if *term.op() == Op::Max { [own, &others] } else { [&others, own] };
            (self.points & self.shared.samples.points(&a.at_most(b), false) == 0).then_some(())?;
            let role = if *term.op() == Op::Max { Role::OrderedMax } else { Role::OrderedMin };
            self.by_law(term, role, None, &[("a", a), ("b", b)])
        };
        let mut places: Vec<usize> = (0..operands.len()).collect();
        places.sort_by_key(|place| std::cmp::Reverse(operands[*place].size()));
        places.into_iter().find_map(dropped)
    }

    /// A conditional that picks the larger or the smaller of its branches.
    pub(super) fn conditional_as_extremum(&self, term: &Term) -> Option<Equation> {
        let [condition, then, otherwise] = term.args() else { return None };
        (*term.sort() == Sort::Int && *condition.op() == Op::Le).then_some(())?;
        [(Op::Max, otherwise, then), (Op::Min, then, otherwise)].into_iter().find_map(|(op, a, b)| {
            self.by_law(term, twin(DEFINITION, &op), None, &[("a", a), ("b", b)])
                .or_else(|| self.by_decision(term, &normalise(&Term::binary(op, a, b))))
        })
    }

    /// Rewrites that take something common out of two operands of `↑ ↓ ∧ ∨`, or move something into `↑ ↓`.
    pub(super) fn lattice_alternatives(&self, term: &Term) -> Vec<Equation> {
        let (op, operands) = (term.op(), term.args());
        let pairs = (0..operands.len().min(MAX_OPERANDS))
            .flat_map(|second| (0..second).map(move |first| [first, second]));
        let on_pair = |places: [usize; 2]| {
            let [x, y] = places.map(|place| &operands[place]);
            let pair = normalise(&Term::binary(op.clone(), x, y));
            let steps =
                if *term.sort() == Sort::Bool { self.merged_bounds(&pair) } else { self.factored(&pair) };
            let rest = without(operands, &places);
            let whole = Term::joined(op.clone(), [pair].into_iter().chain(rest.clone()));
            let placed = move |step| {
                if rest.is_empty() { step } else { Equation::within(&whole, 0, Vec::new(), step) }
            };
            steps.into_iter().map(placed).map(|step| Equation::chain(term, [step]).normalised())
        };
        match op {
            Op::Max | Op::Min | Op::And | Op::Or => pairs.flat_map(on_pair).collect(),
            Op::Add | Op::Mul if *term.sort() == Sort::Int => self.spread(term),
            Op::Div => Vec::from_iter(self.spread_quotient(term)),
            _ => Vec::new(),
        }
    }

    fn factored(&self, pair: &Term) -> Vec<Equation> {
        let ([x, y], op) = (pair.args(), pair.op()) else { return Vec::new() };
        if !pair.sort().is_integral() {
            return Vec::new();
        }
        let (p, q) = (split_sum(x).1, split_sum(y).1);
        let common = common_summands(&p, &q);
        let [p_rest, q_rest] = [&p, &q].map(|sum| sum.minus(&common));
        let [p_constant, q_constant] = [&p, &q].map(|sum| sum.coefficient(&[]));
        let scale =
            number::gcd(&number::gcd(&p_rest.content(), &q_rest.content()), &(&p_constant - &q_constant));
        let is_negative = |rest: &Polynomial| {
            rest.varying().iter().all(|(_, coefficient)| number::is_negative(coefficient))
        };
        let is_reversed = is_negative(&p_rest) && is_negative(&q_rest);
        let is_plain = *pair.sort() == Sort::Int && p.denominator().is_one() && q.denominator().is_one();
        let mut steps = Vec::new();
        for constant in Set::from_iter([p_constant, q_constant]) {
            let c = common.plus(&Polynomial::constant(constant));
            if is_plain && (scale > Int::ONE || is_reversed && scale.is_one()) {
                let sign = if is_reversed { Int::NEG_ONE } else { Int::ONE };
                let [a, b] = [&p, &q].map(|sum| sum.minus(&c).over(&scale).scaled(&sign).to_int_term());
                let role = if is_reversed { twin(REVERSAL, &dual(op)) } else { twin(SCALING, op) };
                let values =
                    [("a", &a), ("b", &b), ("c", &c.to_int_term()), ("k", &Term::int(&scale * sign))];
                steps.extend(self.by_law(pair, role, None, &values));
            } else if !common.is_zero() || !c.is_zero() && p.coefficient(&[]) == q.coefficient(&[]) {
                let c = c.to_int_term();
                let [a, b] = [x, y].map(|operand| normalise(&operand.minus(&c)));
                steps.extend(self.by_law(pair, twin(SUM_OVER, op), None, &[("a", &a), ("b", &b), ("c", &c)]));
            }
        }
        steps.extend(is_plain.then(|| self.under_one_division(pair, [&p, &q])).flatten());
        steps
    }

    fn under_one_division(&self, pair: &Term, sums: [&Polynomial; 2]) -> Option<Equation> {
        let is_plain =
            |(atom, c): &(&Term, &Int)| c.is_one() && atom.arg(1).as_int().is_some_and(|k| !k.is_zero());
        let quotients = sums.map(|sum| {
            scaled_atoms(sum, &[Op::Div])
                .filter(is_plain)
                .map(|(atom, _)| atom)
                .max_by_key(|atom| atom.size())
        });
        let k = quotients.iter().flatten().filter_map(|atom| atom.arg(1).as_int()).min()?;
        let dividend = |side: usize| match quotients[side] {
            // x / (k * m) + r is (x / m + k * r) / k.
            Some(atom) if (atom.arg(1).as_int()? % k).is_zero() => {
                let rest = sums[side].minus(&Polynomial::atom(atom.clone())).scaled(k).to_int_term();
                Some(normalise(
                    &Term::binary(Op::Div, atom.arg(0), &Term::int(atom.arg(1).as_int()? / k)).plus(&rest),
                ))
            }
            _ => sums[side].as_constant().map(|constant| Term::int(constant * k)),
        };
        let values = [("a", &dividend(0)?), ("b", &dividend(1)?), ("k", &Term::int(k.clone()))];
        self.by_law(pair, twin(QUOTIENT_OVER, pair.op()), None, &values)
    }

    /// Two bounds on one term as one bound.
    fn merged_bounds(&self, pair: &Term) -> Vec<Equation> {
        let is_bound = |part: &Term| *part.op() == Op::Le && part.compares_integers();
        if pair.args().len() != 2
            || !pair.args().iter().all(is_bound)
            || !matches!(pair.op(), Op::And | Op::Or)
        {
            return Vec::new();
        }
        let [p, q] = [0, 1].map(|index| difference(pair.arg(index)));
        let common = common_summands(&p, &q);
        let Some((_, first)) = common.summands().first() else { return Vec::new() };
        let (sign, role) = match (number::is_negative(first), *pair.op() == Op::And) {
            (true, true) => (Int::ONE, Role::LeastUpperBound),
            (true, false) => (Int::ONE, Role::AboveMinimum),
            (false, true) => (Int::NEG_ONE, Role::GreatestLowerBound),
            (false, false) => (Int::NEG_ONE, Role::BelowMaximum),
        };
        let merged = |constant: Int| {
            let common = common.plus(&Polynomial::constant(constant));
            let [a, b] = [&p, &q].map(|sum| sum.minus(&common).scaled(&sign).to_int_term());
            self.by_law(
                pair,
                role,
                None,
                &[("a", &a), ("b", &b), ("c", &common.scaled(&-&sign).to_int_term())],
            )
        };
        Set::from_iter([&p, &q].map(|sum| sum.coefficient(&[]))).into_iter().filter_map(merged).collect()
    }

    /// `k * extremum + c` as one extremum, whatever its number of operands.
    fn moved_inside(&self, extremum: &Term, k: &Int, c: &Polynomial) -> Option<Equation> {
        let whole = Polynomial::atom(extremum.clone()).scaled(k).plus(c).to_int_term();
        let (op, rest) =
            (extremum.op(), normalise(&Term::joined(extremum.op().clone(), extremum.args()[1..].to_vec())));
        let twins = match k {
            _ if k.is_one() => SUM_OVER,
            _ if number::is_negative(k) => REVERSAL,
            _ => SCALING,
        };
        let values =
            [("a", extremum.arg(0)), ("b", &rest), ("c", &c.to_int_term()), ("k", &Term::int(k.clone()))];
        let first = self.by_law(&whole, twin(twins, op), None, &values)?;
        let further = (rest.op() == op).then(|| self.moved_inside(&rest, k, c)).flatten();
        Some(
            further.map_or(first.clone(), |further| {
                first.clone().then(replacing(&first.to, further)).normalised()
            }),
        )
    }

    /// Moves the rest of a sum into one of its extrema, or trades an extremum and its dual for their operands.
    fn spread(&self, term: &Term) -> Vec<Equation> {
        let (sum, mut steps) = (Polynomial::of(term), Vec::new());
        for (atom, k) in scaled_atoms(&sum, &[Op::Max, Op::Min]).take(4) {
            let rest = sum.minus(&Polynomial::atom(atom.clone()).scaled(k));
            // What also occurs inside may cancel there.
            let occurs = |monomial: &Monomial, _: &Int| {
                atom.args().iter().any(|operand| !Polynomial::of(operand).coefficient(monomial).is_zero())
            };
            let (shared, _) = rest.partition(occurs);
            for c in [rest.clone()].into_iter().chain((!shared.is_zero() && shared != rest).then_some(shared))
            {
                let placed = |step: Equation| {
                    Equation::within(&step.from.plus(&rest.minus(&c).to_int_term()), 0, Vec::new(), step)
                };
                steps.extend(
                    self.moved_inside(atom, k, &c)
                        .map(|step| Equation::chain(term, [placed(step)]).normalised()),
                );
            }
            let partner = normalise(&Term::new(dual(atom.op()), atom.args().iter().cloned()));
            if let (Op::Max, [a, b]) = (atom.op(), atom.args())
                && rest.coefficient(&[(partner.clone(), 1)]) == *k
            {
                let both = normalise(&atom.plus(&partner));
                let whole = Term::int(k.clone())
                    .times(&both)
                    .plus(&sum.minus(&Polynomial::of(&both).scaled(k)).to_int_term());
                let step = self.by_law(&both, Role::MaxPlusMin, None, &[("a", a), ("b", b)]);
                steps.extend(step.map(|step| Equation::chain(term, [replacing(&whole, step)]).normalised()));
            }
        }
        steps
    }

    fn spread_quotient(&self, term: &Term) -> Option<Equation> {
        let (dividend, divisor) = (term.arg(0), term.arg(1));
        let sum = Polynomial::of(dividend);
        let (atom, k) =
            scaled_atoms(&sum, &[Op::Max, Op::Min]).next().filter(|_| divisor.as_int().is_some())?;
        let inside = match atom == dividend {
            true => Equation::reflexive(dividend),
            false => self.moved_inside(atom, k, &sum.minus(&Polynomial::atom(atom.clone()).scaled(k)))?,
        };
        let (op, operands) = (
            Some(inside.to.op().clone()).filter(|op| matches!(op, Op::Max | Op::Min))?,
            inside.to.args().to_vec(),
        );
        let start = Equation::within(term, 0, Vec::new(), inside).normalised();
        let values =
            [("a", &operands[0]), ("b", &Term::joined(op.clone(), operands[1..].to_vec())), ("k", divisor)];
        let second = self.by_law(&start.to, twin(QUOTIENT_OVER, &op), None, &values)?;
        Some(start.then(second))
    }
}
