//! Choosing instances of the lattice laws: which operand to drop, and what to take out of two.

use crate::engine::equations::replacing;
use crate::engine::scope::Scope;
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
/// Each operand is compared with all the others only among so many.
const MAX_COMPARED_OPERANDS: usize = 48;
/// The rest of a sum is moved into only so many of its extrema.
const MAX_SPREAD_EXTREMA: usize = 4;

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
        .map(|(_, operand)| operand.clone())
        .collect()
}

/// The summands of a polynomial that are a number times an atom with one of these operators.
fn scaled_atoms<'p>(sum: &'p Polynomial, ops: &'p [Op]) -> impl Iterator<Item = (&'p Term, &'p Int)> {
    let summands = if sum.denominator().is_one() { sum.summands() } else { &[] };
    summands.iter().filter_map(|(monomial, coefficient)| match &monomial[..] {
        [(atom, 1)] if ops.contains(atom.op()) => Some((atom, coefficient)),
        _ => None,
    })
}

fn common_summands(p: &Polynomial, q: &Polynomial) -> Polynomial {
    p.partition(|monomial, coefficient| !monomial.is_empty() && q.coefficient(monomial) == *coefficient).0
}

/// Drops an operand that never wins, the largest in size first: under `a ≤ b`, `a ↑ b` is `b`.
pub(crate) fn without_dominated_operand(scope: &Scope, term: &Term) -> Option<Equation> {
    let operands = term.args();
    if !term.sort().is_integral() || operands.len() > MAX_COMPARED_OPERANDS {
        return None;
    }
    let dropped = |place: usize| {
        let operand = &operands[place];
        let others = Term::joined(term.op().clone(), without(operands, &[place]));
        let [a, b] = if *term.op() == Op::Max { [operand, &others] } else { [&others, operand] };
        if scope.fails_at_a_sample(&a.at_most(b)) {
            return None;
        }
        let role = if *term.op() == Op::Max { Role::OrderedMax } else { Role::OrderedMin };
        scope.by_law(term, role, None, &[("a", a), ("b", b)])
    };
    let mut places: Vec<usize> = (0..operands.len()).collect();
    places.sort_by_key(|place| std::cmp::Reverse(operands[*place].size()));
    places.into_iter().find_map(dropped)
}

/// A conditional that picks the larger or the smaller of its branches. So `if a < b then b else a` is
/// `a ↑ b`.
pub(crate) fn conditional_as_extremum(scope: &Scope, term: &Term) -> Option<Equation> {
    let [condition, then, otherwise] = term.args() else { return None };
    if *term.sort() != Sort::Int || *condition.op() != Op::Le {
        return None;
    }
    [(Op::Max, otherwise, then), (Op::Min, then, otherwise)].into_iter().find_map(|(op, a, b)| {
        scope
            .by_law(term, twin(DEFINITION, &op), None, &[("a", a), ("b", b)])
            .or_else(|| scope.by_decision(term, &normalise(&Term::binary(op, a, b))))
    })
}

/// Rewrites that take something common out of two operands of `↑ ↓ ∧ ∨`, or move something into `↑ ↓`.
pub(crate) fn lattice_alternatives(scope: &Scope, term: &Term) -> Vec<Equation> {
    let (op, operands) = (term.op(), term.args());
    let pairs = (0..operands.len().min(MAX_OPERANDS))
        .flat_map(|second| (0..second).map(move |first| [first, second]));
    let on_pair = |places: [usize; 2]| {
        let [x, y] = places.map(|place| &operands[place]);
        let pair = normalise(&Term::binary(op.clone(), x, y));
        let steps =
            if *term.sort() == Sort::Bool { merged_bounds(scope, &pair) } else { factored(scope, &pair) };
        let rest = without(operands, &places);
        let whole = Term::joined(op.clone(), [pair].into_iter().chain(rest.clone()));
        let placed = move |step| {
            if rest.is_empty() { step } else { Equation::within(&whole, 0, Vec::new(), step) }
        };
        steps.into_iter().map(placed).map(|step| Equation::chain(term, [step]).normalised())
    };
    match op {
        _ if op.is_lattice() => pairs.flat_map(on_pair).collect(),
        Op::Add | Op::Mul if *term.sort() == Sort::Int => spread(scope, term),
        Op::Div => Vec::from_iter(spread_quotient(scope, term)),
        _ => Vec::new(),
    }
}

/// Takes a common summand or scale out of two operands: `(4 * a + 1) ↑ (4 * b + 1)` is `4 * (a ↑ b) + 1`.
fn factored(scope: &Scope, pair: &Term) -> Vec<Equation> {
    let ([x, y], op) = (pair.args(), pair.op()) else { return Vec::new() };
    if !pair.sort().is_integral() {
        return Vec::new();
    }
    let (p, q) = (split_sum(x).1, split_sum(y).1);
    let common = common_summands(&p, &q);
    let [p_rest, q_rest] = [&p, &q].map(|sum| sum.minus(&common));
    let [p_constant, q_constant] = [&p, &q].map(|sum| sum.coefficient(&[]));
    let scale = number::gcd(&number::gcd(&p_rest.content(), &q_rest.content()), &(&p_constant - &q_constant));
    let is_negative =
        |rest: &Polynomial| rest.varying().iter().all(|(_, coefficient)| number::is_negative(coefficient));
    let is_reversed = is_negative(&p_rest) && is_negative(&q_rest);
    let is_plain = *pair.sort() == Sort::Int && p.denominator().is_one() && q.denominator().is_one();
    let mut steps = Vec::new();
    for constant in Set::from_iter([p_constant, q_constant]) {
        let c = common.plus(&Polynomial::constant(constant));
        if is_plain && (scale > Int::ONE || is_reversed && scale.is_one()) {
            let sign = if is_reversed { Int::NEG_ONE } else { Int::ONE };
            let [a, b] = [&p, &q].map(|sum| sum.minus(&c).over(&scale).scaled(&sign).to_int_term());
            let role = if is_reversed { twin(REVERSAL, &dual(op)) } else { twin(SCALING, op) };
            let values = [("a", &a), ("b", &b), ("c", &c.to_int_term()), ("k", &Term::int(&scale * sign))];
            steps.extend(scope.by_law(pair, role, None, &values));
        } else if !common.is_zero() || !c.is_zero() && p.coefficient(&[]) == q.coefficient(&[]) {
            let c = c.to_int_term();
            let [a, b] = [x, y].map(|operand| normalise(&operand.minus(&c)));
            steps.extend(scope.by_law(pair, twin(SUM_OVER, op), None, &[("a", &a), ("b", &b), ("c", &c)]));
        }
    }
    if is_plain {
        steps.extend(under_one_division(scope, pair, [&p, &q]));
    }
    steps
}

/// So `(a / 8) ↑ (b / 8)` is `(a ↑ b) / 8`.
fn under_one_division(scope: &Scope, pair: &Term, sums: [&Polynomial; 2]) -> Option<Equation> {
    let is_plain =
        |(atom, c): &(&Term, &Int)| c.is_one() && atom.arg(1).as_int().is_some_and(|k| !k.is_zero());
    let quotients = sums.map(|sum| {
        scaled_atoms(sum, &[Op::Div]).filter(is_plain).map(|(atom, _)| atom).max_by_key(|atom| atom.size())
    });
    let k = quotients.iter().flatten().filter_map(|atom| atom.arg(1).as_int()).min()?;
    let dividend = |side: usize| match quotients[side] {
        // x / (k * m) + r is (x / m + k * r) / k.
        Some(atom) if (atom.arg(1).as_int()? % k).is_zero() => {
            let rest = sums[side].minus(&Polynomial::atom(atom.clone())).scaled(k).to_int_term();
            let m = Term::int(atom.arg(1).as_int()? / k);
            Some(normalise(&Term::binary(Op::Div, atom.arg(0), &m).plus(&rest)))
        }
        _ => sums[side].as_constant().map(|constant| Term::int(constant * k)),
    };
    let values = [("a", &dividend(0)?), ("b", &dividend(1)?), ("k", &Term::int(k.clone()))];
    scope.by_law(pair, twin(QUOTIENT_OVER, pair.op()), None, &values)
}

/// Two bounds on one term as one bound: `f[c] + n ≤ a ∧ f[c] + n ≤ b` is `f[c] + n ≤ a ↓ b`.
fn merged_bounds(scope: &Scope, pair: &Term) -> Vec<Equation> {
    let is_bound = |part: &Term| *part.op() == Op::Le && part.compares_integers();
    if pair.args().len() != 2 || !pair.args().iter().all(is_bound) || !pair.op().is_junction() {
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
        let c = common.scaled(&-&sign).to_int_term();
        scope.by_law(pair, role, None, &[("a", &a), ("b", &b), ("c", &c)])
    };
    Set::from_iter([&p, &q].map(|sum| sum.coefficient(&[]))).into_iter().filter_map(merged).collect()
}

/// `k * extremum + c` as one extremum, whatever its number of operands.
fn moved_inside(scope: &Scope, extremum: &Term, k: &Int, c: &Polynomial) -> Option<Equation> {
    let whole = Polynomial::atom(extremum.clone()).scaled(k).plus(c).to_int_term();
    let op = extremum.op();
    let rest = normalise(&Term::joined(op.clone(), extremum.args()[1..].to_vec()));
    let twins = if k.is_one() {
        SUM_OVER
    } else if number::is_negative(k) {
        REVERSAL
    } else {
        SCALING
    };
    let values =
        [("a", extremum.arg(0)), ("b", &rest), ("c", &c.to_int_term()), ("k", &Term::int(k.clone()))];
    let first = scope.by_law(&whole, twin(twins, op), None, &values)?;
    if rest.op() == op
        && let Some(further) = moved_inside(scope, &rest, k, c)
    {
        let second = replacing(&first.to, further);
        return Some(first.then(second).normalised());
    }
    Some(first)
}

/// Moves the rest of a sum into one of its extrema, or trades an extremum and its dual for their
/// operands. The first is for `((a + c) ↑ c) - c`, and the second for `(a ↑ b) + (a ↓ b)`.
fn spread(scope: &Scope, term: &Term) -> Vec<Equation> {
    let sum = Polynomial::of(term);
    let mut steps = Vec::new();
    for (atom, k) in scaled_atoms(&sum, &[Op::Max, Op::Min]).take(MAX_SPREAD_EXTREMA) {
        let rest = sum.minus(&Polynomial::atom(atom.clone()).scaled(k));
        // What also occurs inside may cancel there.
        let occurs = |monomial: &Monomial, _: &Int| {
            atom.args().iter().any(|operand| !Polynomial::of(operand).coefficient(monomial).is_zero())
        };
        let (shared, _) = rest.partition(occurs);
        let mut moved = vec![rest.clone()];
        if !shared.is_zero() && shared != rest {
            moved.push(shared);
        }
        for c in moved {
            let Some(step) = moved_inside(scope, atom, k, &c) else { continue };
            let regrouped = step.from.plus(&rest.minus(&c).to_int_term());
            let step = Equation::within(&regrouped, 0, Vec::new(), step);
            steps.push(Equation::chain(term, [step]).normalised());
        }
        let partner = normalise(&Term::new(dual(atom.op()), atom.args().iter().cloned()));
        if let (Op::Max, [a, b]) = (atom.op(), atom.args())
            && rest.coefficient(&[(partner.clone(), 1)]) == *k
        {
            let both = normalise(&atom.plus(&partner));
            let others = sum.minus(&Polynomial::of(&both).scaled(k)).to_int_term();
            let regrouped = Term::int(k.clone()).times(&both).plus(&others);
            if let Some(step) = scope.by_law(&both, Role::MaxPlusMin, None, &[("a", a), ("b", b)]) {
                steps.push(Equation::chain(term, [replacing(&regrouped, step)]).normalised());
            }
        }
    }
    steps
}

/// Moves a division into an extremum, where it may cancel, as in `((8 * a) ↑ 16) / 8`.
fn spread_quotient(scope: &Scope, term: &Term) -> Option<Equation> {
    let (dividend, divisor) = (term.arg(0), term.arg(1));
    let sum = Polynomial::of(dividend);
    divisor.as_int()?;
    let (atom, k) = scaled_atoms(&sum, &[Op::Max, Op::Min]).next()?;
    let inside = if atom == dividend {
        Equation::reflexive(dividend)
    } else {
        moved_inside(scope, atom, k, &sum.minus(&Polynomial::atom(atom.clone()).scaled(k)))?
    };
    let op = inside.to.op().clone();
    if !op.is_extremum() {
        return None;
    }
    let operands = inside.to.args().to_vec();
    let start = Equation::within(term, 0, Vec::new(), inside).normalised();
    let values =
        [("a", &operands[0]), ("b", &Term::joined(op.clone(), operands[1..].to_vec())), ("k", divisor)];
    let second = scope.by_law(&start.to, twin(QUOTIENT_OVER, &op), None, &values)?;
    Some(start.then(second))
}
