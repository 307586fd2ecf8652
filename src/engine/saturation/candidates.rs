//! Small terms that agree with a given one at the sample points. They are guesses, for the solver to confirm.

use crate::engine::present::Operators;
use crate::engine::samples::{Points, Values};
use crate::engine::scope::Scope;
use crate::trusted::arith::normalise;
use crate::trusted::term::{Op, Set, Sort, Term};

const MAX_UNKNOWNS: usize = 4;
const MAX_LITERALS: usize = 6;
const MAX_CANDIDATES: usize = 3;
/// Beyond so many atoms, formulas are not combined more than once.
const FEW_ATOMS: usize = 12;

const ON_INTEGERS: [Op; 7] = [Op::Add, Op::Sub, Op::Mul, Op::Max, Op::Min, Op::Div, Op::Mod];
const COMPARISONS: [Op; 4] = [Op::Eq, Op::Le, Op::Lt, Op::Ne];
const CONNECTIVES: [Op; 4] = [Op::And, Op::Or, Op::Implies, Op::Eq];
/// No term with an operator is smaller.
const SIZE_OF_A_NEGATION: usize = 2;
/// A term no larger than this is not worth the search among terms with two binary operators.
const SMALL_TERM: usize = 4;
/// At fewer sample points than this, too many terms agree by chance.
const MIN_POINTS: u32 = 8;

fn applied(op: &Op, a: i32, b: i32) -> Option<i32> {
    match op {
        Op::Add => a.checked_add(b),
        Op::Sub => a.checked_sub(b),
        Op::Mul => a.checked_mul(b),
        Op::Max => Some(a.max(b)),
        Op::Min => Some(a.min(b)),
        Op::Div if b > 0 => Some(a.div_euclid(b)),
        Op::Mod if b > 0 => Some(a.rem_euclid(b)),
        Op::Neg => a.checked_neg(),
        Op::Abs => a.checked_abs(),
        Op::Le => Some((a <= b).into()),
        Op::Lt => Some((a < b).into()),
        Op::Eq => Some((a == b).into()),
        Op::Ne => Some((a != b).into()),
        _ => None,
    }
}

fn connected(op: &Op, p: Points, q: Points) -> Points {
    match op {
        Op::And => p & q,
        Op::Or => p | q,
        Op::Implies => !p | q,
        _ => !(p ^ q),
    }
}

fn is_interpreted(term: &Term) -> bool {
    let op = term.op();
    (ON_INTEGERS.contains(op) || CONNECTIVES.contains(op) || op.is_comparison())
        || (op.is_parity() || matches!(op, Op::Neg | Op::Abs | Op::Ite | Op::Indicator | Op::Not))
}

/// The parts of a term, if it is small enough to look for a smaller one, and not plainly as small as can be.
pub(super) fn leaves(term: &Term) -> Option<Set<Term>> {
    let mut found = Set::default();
    let mut occurrences = 0;
    let mut has_cases = false;
    term.walk(&mut |part| {
        has_cases |= part.op().is_parity() || matches!(part.op(), Op::Abs | Op::Ite | Op::Mod);
        if !is_interpreted(part) {
            occurrences += usize::from(part.as_int().is_none());
            found.insert(part.clone());
        }
        is_interpreted(part)
    });
    let unknowns = found.iter().filter(|leaf| leaf.as_int().is_none()).count();
    let are_plain = found.iter().all(|leaf| matches!(leaf.sort(), Sort::Int | Sort::Bool));
    let may_shrink = term.size() > SIZE_OF_A_NEGATION && (has_cases || occurrences > unknowns);
    if are_plain && unknowns <= MAX_UNKNOWNS && may_shrink { Some(found) } else { None }
}

/// The search for terms with the wanted values.
struct Enumeration {
    wanted: Values,
    /// The points that count.
    points: Vec<usize>,
    size: usize,
    found: Vec<Term>,
}

impl Enumeration {
    /// Most combinations fail at the first point, so no term is built for them.
    fn try_all(&mut self, ops: &[Op], left: &[(Term, Values)], right: &[(Term, Values)]) {
        for (a, a_values) in left {
            for (b, b_values) in right.iter().filter(|(b, _)| a.size() + b.size() + 1 < self.size) {
                let fits = |op: &&Op| {
                    self.points
                        .iter()
                        .all(|&at| applied(op, a_values[at], b_values[at]) == Some(self.wanted[at]))
                };
                self.found.extend(ops.iter().find(fits).map(|op| Term::binary(op.clone(), a, b)));
            }
        }
    }

    fn try_each(&mut self, terms: &[(Term, Values)]) {
        let fits =
            |(_, values): &&(Term, Values)| self.points.iter().all(|&at| values[at] == self.wanted[at]);
        self.found.extend(terms.iter().filter(fits).map(|(term, _)| term.clone()));
    }
}

fn combined(op: &Op, operands: &[&(Term, Values)]) -> Option<(Term, Values)> {
    let mut values = operands[0].1;
    let last = operands[operands.len() - 1];
    for (value, other) in values.iter_mut().zip(last.1) {
        *value = applied(op, *value, other)?;
    }
    let is_an_operand = operands.iter().any(|(_, known)| *known == values);
    if is_an_operand || values.iter().all(|value| *value == values[0]) {
        return None;
    }
    Some((Term::new(op.clone(), operands.iter().map(|(term, _)| term.clone())), values))
}

fn pairs(ops: &[Op], terms: &[(Term, Values)]) -> Vec<(Term, Values)> {
    let mut found = Vec::new();
    for (place, a) in terms.iter().enumerate() {
        for (other, b) in
            terms.iter().enumerate().filter(|(_, b)| a.0.as_int().is_none() || b.0.as_int().is_none())
        {
            let is_wanted = |op: &&Op| place <= other || matches!(op, Op::Sub | Op::Le | Op::Lt);
            found.extend(ops.iter().filter(is_wanted).filter_map(|op| combined(op, &[a, b])));
        }
    }
    found
}

fn signed(terms: &[(Term, Values)]) -> Vec<(Term, Values)> {
    terms.iter().flat_map(|term| [Op::Neg, Op::Abs].map(|op| combined(&op, &[term]))).flatten().collect()
}

fn mask(values: &Values) -> Points {
    values.iter().enumerate().map(|(point, value)| Points::from(*value == 1) << point).sum()
}

/// Smaller than the term, the smallest first. For `if a < b then b - a else a - b` one is `abs (a - b)`.
pub(super) fn candidates(scope: &Scope, term: &Term, leaves: &Set<Term>, operators: Operators) -> Vec<Term> {
    let valued =
        |candidate: &Term| Some((candidate.clone(), scope.shared.samples.values(&normalise(candidate))?));
    let Some((_, wanted)) = valued(term) else { return Vec::new() };
    if scope.points.count_ones() < MIN_POINTS {
        return Vec::new();
    }
    let (literals, unknowns): (Vec<Term>, Vec<Term>) =
        leaves.iter().cloned().partition(|leaf| leaf.as_int().is_some());
    let (truths, integers): (Vec<Term>, Vec<Term>) =
        unknowns.into_iter().partition(|leaf| *leaf.sort() == Sort::Bool);
    let literals = Set::from_iter([0, 1].map(Term::int).into_iter().chain(literals));
    let integers =
        Vec::from_iter(integers.iter().chain(literals.iter().take(MAX_LITERALS)).filter_map(valued));
    // The late points are spread widest, and so tell most.
    let points = (0..wanted.len()).rev().filter(|point| scope.points >> point & 1 == 1).collect();
    let mut search = Enumeration { wanted, points, size: term.size(), found: Vec::new() };
    let mut compound = signed(&integers);
    if term.size() > SMALL_TERM {
        compound.extend(pairs(&ON_INTEGERS, &integers));
    }
    let ops = if *term.sort() == Sort::Bool { &COMPARISONS[..] } else { &ON_INTEGERS[..] };
    for (left, right) in [(&integers, &integers), (&compound, &integers), (&integers, &compound)] {
        search.try_all(ops, left, right);
    }
    if *term.sort() == Sort::Bool {
        let mut simplest = Vec::from_iter(truths.iter().flat_map(|truth| [truth.clone(), truth.negated()]));
        simplest.extend([true, false].map(Term::bool));
        if operators == Operators::All {
            for (integer, _) in &integers {
                simplest.extend([Op::Even, Op::Odd].map(|op| Term::new(op, [integer.clone()])));
            }
        }
        let mut atoms = Vec::from_iter(simplest.iter().filter_map(valued));
        search.try_each(&atoms);
        atoms.extend(pairs(&COMPARISONS, &integers));
        search.found.extend(formulas(scope, &atoms, mask(&wanted), term.size()));
    } else {
        search.try_each(&integers);
        search.try_each(&compound);
        search.try_each(&signed(&compound));
    }
    search.found.retain(|candidate| candidate.size() < term.size());
    search.found.sort_by_key(Term::size);
    search.found.truncate(MAX_CANDIDATES);
    search.found
}

/// Combinations of the atoms that are true at these points alone. For `(p ∨ q) ∧ (¬p ∨ q) ∧ (p ∨ ¬q)` one
/// is `p ∧ q`.
fn formulas(scope: &Scope, atoms: &[(Term, Values)], wanted: Points, size: usize) -> Vec<Term> {
    let mut seen = Set::from_iter([0, scope.points]);
    let mut known = Vec::from_iter(atoms.iter().map(|(term, values)| (term.clone(), mask(values))));
    known.retain(|(_, true_at)| seen.insert(true_at & scope.points));
    let count = known.len();
    let mut found = Vec::new();
    let all_pairs = |count: usize| {
        (0..count).flat_map(move |a| (0..count).flat_map(move |b| CONNECTIVES.map(|op| (op, a, b))))
    };
    if count <= FEW_ATOMS {
        let mut pairs = Vec::from_iter(all_pairs(count));
        pairs.sort_by_key(|(_, a, b)| known[*a].0.size() + known[*b].0.size());
        for (op, a, b) in pairs {
            let true_at = connected(&op, known[a].1, known[b].1);
            if seen.insert(true_at & scope.points) {
                known.push((Term::binary(op, &known[a].0, &known[b].0), true_at));
            }
        }
    }
    for (p, true_at) in &known {
        for (q, other) in known.iter().filter(|(q, _)| p.size() + q.size() + 1 < size) {
            let fits = |op: &&Op| (connected(op, *true_at, *other) ^ wanted) & scope.points == 0;
            found.extend(CONNECTIVES.iter().find(fits).map(|op| Term::binary(op.clone(), p, q)));
        }
    }
    found
}
