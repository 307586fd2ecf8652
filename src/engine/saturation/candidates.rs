//! Small terms that agree with a given one at the sample points. They are guesses, for the solver to confirm.

use super::Scope;
use super::samples::{Points, Values};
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

fn applied(op: &Op, a: i32, b: i32) -> Option<i32> {
    match op {
        Op::Add => a.checked_add(b),
        Op::Sub => a.checked_sub(b),
        Op::Mul => a.checked_mul(b),
        Op::Max => Some(a.max(b)),
        Op::Min => Some(a.min(b)),
        Op::Div => (b > 0).then(|| a.div_euclid(b)),
        Op::Mod => (b > 0).then(|| a.rem_euclid(b)),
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
        || matches!(op, Op::Neg | Op::Abs | Op::Ite | Op::Indicator | Op::Not | Op::Even | Op::Odd)
}

/// The parts of a term, if it is small enough to look for a smaller one, and not plainly as small as can be.
pub(super) fn leaves(term: &Term) -> Option<Set<Term>> {
    let (mut found, mut occurrences, mut has_cases) = (Set::default(), 0, false);
    term.walk(&mut |part| {
        has_cases |= matches!(part.op(), Op::Abs | Op::Ite | Op::Mod | Op::Even | Op::Odd);
        if !is_interpreted(part) {
            occurrences += usize::from(part.as_int().is_none());
            found.insert(part.clone());
        }
        is_interpreted(part)
    });
    let unknowns = found.iter().filter(|leaf| leaf.as_int().is_none()).count();
    let are_plain = found.iter().all(|leaf| matches!(leaf.sort(), Sort::Int | Sort::Bool));
    (are_plain && unknowns <= MAX_UNKNOWNS && term.size() > 2 && (has_cases || occurrences > unknowns))
        .then_some(found)
}

/// The search for terms with the wanted values.
struct Search {
    wanted: Values,
    /// The points that count.
    points: Vec<usize>,
    size: usize,
    found: Vec<Term>,
}

impl Search {
    /// Most combinations fail at the first point, so no term is built for them.
    fn try_all(&mut self, ops: &[Op], left: &[(Term, Values)], right: &[(Term, Values)]) {
        for (a, own) in left {
            for (b, other) in right.iter().filter(|(b, _)| a.size() + b.size() + 1 < self.size) {
                let fits = |op: &&Op| {
                    self.points.iter().all(|&at| applied(op, own[at], other[at]) == Some(self.wanted[at]))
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
    let (mut values, last) = (operands[0].1, operands[operands.len() - 1]);
    for (value, other) in values.iter_mut().zip(last.1) {
        *value = applied(op, *value, other)?;
    }
    let is_new = operands.iter().all(|(_, own)| *own != values) && values.iter().any(|own| *own != values[0]);
    is_new.then(|| (Term::new(op.clone(), operands.iter().map(|(term, _)| term.clone())), values))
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
    terms.iter().flat_map(|own| [Op::Neg, Op::Abs].map(|op| combined(&op, &[own]))).flatten().collect()
}

fn mask(values: &Values) -> Points {
    values.iter().enumerate().map(|(point, value)| Points::from(*value == 1) << point).sum()
}

impl Scope<'_> {
    /// Smaller than the term, the smallest first.
    pub(super) fn candidates(&self, term: &Term, leaves: &Set<Term>) -> Vec<Term> {
        let valued = |own: &Term| Some((own.clone(), self.shared.samples.values(&normalise(own))?));
        let Some((_, wanted)) = valued(term).filter(|_| self.points.count_ones() >= 8) else {
            return Vec::new();
        };
        let (literals, unknowns): (Vec<Term>, Vec<Term>) =
            leaves.iter().cloned().partition(|own| own.as_int().is_some());
        let (truths, integers): (Vec<Term>, Vec<Term>) =
            unknowns.into_iter().partition(|own| *own.sort() == Sort::Bool);
        let literals = Set::from_iter([0, 1].map(Term::int).into_iter().chain(literals));
        let integers =
            Vec::from_iter(integers.iter().chain(literals.iter().take(MAX_LITERALS)).filter_map(valued));
        // The late points are spread widest, and so tell most.
        let points = (0..wanted.len()).rev().filter(|point| self.points >> point & 1 == 1).collect();
        let mut search = Search { wanted, points, size: term.size(), found: Vec::new() };
        let mut compound = signed(&integers);
        compound.extend(if term.size() > 4 { pairs(&ON_INTEGERS, &integers) } else { Vec::new() });
        let ops = if *term.sort() == Sort::Bool { &COMPARISONS[..] } else { &ON_INTEGERS[..] };
        for (left, right) in [(&integers, &integers), (&compound, &integers), (&integers, &compound)] {
            search.try_all(ops, left, right);
        }
        if *term.sort() == Sort::Bool {
            let parities = integers
                .iter()
                .flat_map(|(own, _)| [Op::Even, Op::Odd].map(|op| Term::new(op, [own.clone()])));
            let parities = parities.filter(|_| self.theory.writes_freely.get());
            let literals = truths
                .iter()
                .flat_map(|own| [own.clone(), own.negated()])
                .chain([true, false].map(Term::bool));
            let mut atoms = Vec::from_iter(literals.chain(parities).filter_map(|own| valued(&own)));
            search.try_each(&atoms);
            atoms.extend(pairs(&COMPARISONS, &integers));
            search.found.extend(self.formulas(&atoms, mask(&wanted), term.size()));
        } else {
            search.try_each(&integers);
            search.try_each(&compound);
            search.try_each(&signed(&compound));
        }
        search.found.retain(|own| own.size() < term.size());
        search.found.sort_by_key(Term::size);
        search.found.truncate(MAX_CANDIDATES);
        search.found
    }

    /// Combinations of the atoms that are true at these points alone.
    fn formulas(&self, atoms: &[(Term, Values)], wanted: Points, size: usize) -> Vec<Term> {
        let mut seen = Set::from_iter([0, self.points]);
        let mut known = Vec::from_iter(atoms.iter().map(|(term, values)| (term.clone(), mask(values))));
        known.retain(|(_, own)| seen.insert(own & self.points));
        let (count, mut found) = (known.len(), Vec::new());
        let all_pairs = |count: usize| {
            (0..count).flat_map(move |a| (0..count).flat_map(move |b| CONNECTIVES.map(|op| (op, a, b))))
        };
        if count <= FEW_ATOMS {
            let mut pairs = Vec::from_iter(all_pairs(count));
            pairs.sort_by_key(|(_, a, b)| known[*a].0.size() + known[*b].0.size());
            for (op, a, b) in pairs {
                let own = connected(&op, known[a].1, known[b].1);
                if seen.insert(own & self.points) {
                    known.push((Term::binary(op, &known[a].0, &known[b].0), own));
                }
            }
        }
        for (p, own) in &known {
            for (q, other) in known.iter().filter(|(q, _)| p.size() + q.size() + 1 < size) {
                let fits = |op: &&Op| (connected(op, *own, *other) ^ wanted) & self.points == 0;
                found.extend(CONNECTIVES.iter().find(fits).map(|op| Term::binary(op.clone(), p, q)));
            }
        }
        found
    }
}
