//! Whether a range is finite, judged by its form. The kernel trusts this file.

use crate::trusted::arith::difference;
use crate::trusted::term::{Collection, Dummy, Op, Sort, Term, number};

/// For each de Bruijn index of a dummy: whether it is bounded below, and above.
type Bounds = Vec<[bool; 2]>;

/// `range` is the normal first operand of a binder with these dummies.
pub(crate) fn is_finite(range: &Term, dummies: &[Dummy]) -> bool {
    let mut bounds: Bounds = dummies.iter().rev().map(|dummy| [dummy.sort == Sort::Bool; 2]).collect();
    while !bounds.iter().all(|sides| *sides == [true; 2]) {
        let earlier = bounds.clone();
        learn(range, &mut bounds);
        if bounds == earlier {
            return false;
        }
    }
    true
}

fn learn(fact: &Term, bounds: &mut Bounds) {
    match (fact.op(), fact.args()) {
        (Op::Bool(false), _) => bounds.fill([true; 2]),
        (Op::And, conjuncts) => conjuncts.iter().for_each(|conjunct| learn(conjunct, bounds)),
        (Op::Or, disjuncts) => {
            let mut common = vec![[true; 2]; bounds.len()];
            for disjunct in disjuncts {
                let mut of_disjunct = bounds.clone();
                learn(disjunct, &mut of_disjunct);
                for (all, one) in common.iter_mut().zip(of_disjunct) {
                    *all = [all[0] && one[0], all[1] && one[1]];
                }
            }
            *bounds = common;
        }
        (Op::Le | Op::Eq, [left, right]) if *left.sort() == Sort::Int && *right.sort() == Sort::Int => {
            learn_from_inequality(fact, false, bounds);
            if *fact.op() == Op::Eq {
                learn_from_inequality(fact, true, bounds);
            }
        }
        (Op::Eq, [left, right]) => {
            learn_from_choice(left, right, bounds);
            learn_from_choice(right, left, bounds);
        }
        // A list may be endless.
        (Op::Member, [element, collection]) if collection.sort().collection() != Some(Collection::List) => {
            learn_from_choice(element, collection, bounds);
        }
        _ => {}
    }
}

/// Whether the term takes finitely many values.
fn is_confined(term: &Term, bounds: &Bounds) -> bool {
    (0..).zip(bounds).all(|(index, sides)| *sides == [true; 2] || !term.mentions_index(index))
}

fn learn_from_choice(chosen: &Term, choices: &Term, bounds: &mut Bounds) {
    if let Op::Bound(index) = *chosen.op()
        && is_confined(choices, bounds)
        && let Some(sides) = bounds.get_mut(index as usize)
    {
        *sides = [true; 2];
    }
}

/// In `sum ≤ 0`, a summand is bounded above if all the others are bounded below.
fn learn_from_inequality(comparison: &Term, is_reversed: bool, bounds: &mut Bounds) {
    let mut unbounded = Vec::new();
    for (monomial, coefficient) in difference(comparison).varying() {
        let is_negative = number::is_negative(coefficient) != is_reversed;
        match &monomial[..] {
            _ if monomial.iter().all(|(atom, _)| is_confined(atom, bounds)) => {}
            [(atom, exponent)] if let Op::Bound(index) = *atom.op() => match (exponent % 2, is_negative) {
                (1, _) => unbounded.push((index as usize, is_negative, false)),
                (_, false) => unbounded.push((index as usize, false, true)),
                _ => return,
            },
            _ => return,
        }
    }
    let lacks_floor = |(index, is_negative, is_square): &&(usize, bool, bool)| {
        !is_square && !bounds[*index][usize::from(*is_negative)]
    };
    let floorless: Vec<_> = unbounded.iter().filter(lacks_floor).copied().collect();
    for (index, is_negative, is_square) in match floorless.len() {
        0 => unbounded,
        1 => floorless,
        _ => Vec::new(),
    } {
        bounds[index][usize::from(!is_negative)] = true;
        bounds[index][0] |= is_square;
    }
}

#[cfg(test)]
mod tests {
    use crate::notation::term_of;

    fn is_finite(range: &str) -> bool {
        let fold = crate::trusted::arith::normalise(&term_of(&format!("⟨ Σ i j : {range} : i + j ⟩")));
        super::is_finite(fold.arg(0), fold.op().dummies())
    }

    #[test]
    fn bounds_pass_from_dummy_to_dummy() {
        for range in
            ["0 ≤ i < j < n", "0 ≤ i ∧ 0 ≤ j ∧ i + j = n", "i * i + j * j ≤ n", "(i = 1 ∨ i = n) ∧ j = f[i]"]
        {
            assert!(is_finite(range), "{range}");
        }
    }

    #[test]
    fn open_ends_are_seen() {
        for range in
            ["0 ≤ i < j", "i = j", "0 ≤ i < n ∧ 0 ≤ j < f[j]", "(i = 1 ∨ i > n) ∧ j = 0", "i + j = n ∧ 0 ≤ i"]
        {
            assert!(!is_finite(range), "{range}");
        }
    }
}
