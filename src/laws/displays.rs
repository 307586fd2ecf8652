//! Matching against displays. The normal form runs `[a] ++ [b]` together, so a pattern must see them apart.

use crate::trusted::arith::normalise;
use crate::trusted::term::{Op, Term};

/// The target as the two operands of a pattern `… ++ …` or `… ∪ …`, where those are not its own.
pub(super) fn halves(pattern: &Term, target: &Term) -> Option<[Term; 2]> {
    if !matches!(pattern.op(), Op::Concat | Op::Union) {
        return None;
    }
    let takes_one = matches!(pattern.arg(0).op(), Op::Literal(_));
    let part = |display: &Term, elements: &[Term]| {
        Term::with_sort(display.op().clone(), elements.to_vec(), display.sort().clone())
    };
    match (target.op(), target.args()) {
        (Op::Literal(_), elements) if elements.len() > usize::from(!takes_one) => {
            let (front, back) = elements.split_at(if takes_one { 1 } else { elements.len() / 2 });
            Some([part(target, front), part(target, back)])
        }
        (Op::Concat, [front, back])
            if takes_one && matches!(front.op(), Op::Literal(_)) && front.args().len() > 1 =>
        {
            let rest = Term::binary(Op::Concat, &part(front, &front.args()[1..]), back);
            Some([part(front, &front.args()[..1]), normalise(&rest)])
        }
        _ => None,
    }
}

/// Whether a pattern with no variables is the target. An empty display leaves the sort of its elements open.
pub(super) fn is_same(pattern: &Term, target: &Term) -> bool {
    let mut parameters = Vec::new();
    pattern == target
        || pattern.sort().accepts(target.sort(), &mut parameters)
            && !parameters.is_empty()
            && pattern.specialised(&parameters) == *target
}
