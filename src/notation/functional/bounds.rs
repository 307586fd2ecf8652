//! The ends of a dummy's range, for notations whose quantifiers draw from an interval.

use crate::trusted::term::{Int, Op, Term, number};

fn moved(term: &Term, by: i32) -> Term {
    let (rest, offset) = match (term.op(), term.args()) {
        _ if by == 0 => return term.clone(),
        (Op::Int(n), _) => return Term::int(n + Int::from(by)),
        (Op::Add, [rest @ .., last]) if let Some(n) = last.as_int() => {
            (Term::joined(Op::Add, rest.to_vec()), n.clone())
        }
        (Op::Sub, [rest, last]) if let Some(n) = last.as_int() => (rest.clone(), -n),
        _ => (term.clone(), Int::ZERO),
    };
    match offset + Int::from(by) {
        offset if offset.is_zero() => rest,
        offset if number::is_negative(&offset) => rest.minus(&Term::int(-offset)),
        offset => rest.plus(&Term::int(offset)),
    }
}

/// What a conjunct says that `variable` is at most (`is_upper`) or at least.
fn bound_in(conjunct: &Term, variable: &Term, is_upper: bool) -> Option<(Term, i32)> {
    let (below, above, gap) = match (conjunct.op(), conjunct.args()) {
        (Op::Le, [a, b]) | (Op::Ge, [b, a]) => (a, b, 0),
        (Op::Lt, [a, b]) | (Op::Gt, [b, a]) => (a, b, 1),
        _ => return None,
    };
    let (bounded, other, step) = if is_upper { (below, above, -gap) } else { (above, below, gap) };
    if bounded != variable || !other.sort().is_integral() {
        return None;
    }
    Some((other.clone(), step))
}

/// A bound that mentions none of `open`. A conjunct that says no more than it is removed.
pub(crate) fn take_bound(range: &mut Vec<Term>, open: &[Term], is_upper: bool) -> Option<Term> {
    let mut frontier = vec![&open[0]];
    for distance in 0..open.len() {
        let bounds = |variable: &&Term| {
            range
                .iter()
                .enumerate()
                .filter_map(|(place, c)| Some((place, bound_in(c, variable, is_upper)?)))
                .collect::<Vec<_>>()
        };
        let found: Vec<(usize, (Term, i32))> = frontier.iter().flat_map(bounds).collect();
        if let Some((place, (bound, step))) = found.iter().find(|(_, (bound, _))| !bound.mentions_any(open)) {
            if distance == 0 {
                range.remove(*place);
            }
            return Some(moved(bound, *step));
        }
        frontier = open.iter().filter(|later| found.iter().any(|(_, (bound, _))| bound == *later)).collect();
    }
    None
}
