//! A claim about small ranges only, with no quantifiers. A model that breaks it is likely to break the claim.

use crate::trusted::arith::normalise;
use crate::trusted::term::{Monoid, Op, Sort, Term};

const MAX_SIZE: usize = 6_000;

/// Dummies run from 0 to `width`, and the variables in ranges are assumed to keep them there.
pub(super) fn unrolled(claim: &Term, width: usize) -> Option<Term> {
    let (mut assumed, limit) = (Vec::new(), Term::int(width));
    let claim = claim.has_fold().then(|| written_out(claim, width, &mut assumed)).flatten()?;
    let bounded = |variable: &Term| Term::and([Term::int(-1).at_most(variable), variable.at_most(&limit)]);
    Some(
        Term::and(
            assumed
                .iter()
                .map(|own: &Term| if *own.sort() == Sort::Int { bounded(own) } else { own.clone() }),
        )
        .implies(&claim),
    )
}

fn written_out(term: &Term, width: usize, assumed: &mut Vec<Term>) -> Option<Term> {
    let Op::Fold(monoid, dummies) = term.op() else {
        let operands = term.args().iter().map(|operand| {
            if operand.has_fold() { written_out(operand, width, assumed) } else { Some(operand.clone()) }
        });
        return Some(term.with_args(operands.collect::<Option<Vec<_>>>()?));
    };
    (term.is_closed() && dummies.len() <= 3 && dummies.iter().all(|dummy| dummy.sort == Sort::Int))
        .then_some(())?;
    for bound in term.arg(0).conjuncts().iter().filter(|bound| bound.op().is_comparison()) {
        let plain = bound.args().iter().filter(|side| !side.any(&mut |part| *part.op() == Op::Select));
        assumed.extend(plain.flat_map(Term::variables).filter(|variable| *variable.sort() == Sort::Int));
    }
    let (unit, mut whole) = (monoid.unit(term.sort()), None);
    for point in 0..(width + 1).pow(dummies.len() as u32) {
        let coordinate = |place: usize| Term::int(point / (width + 1).pow(place as u32) % (width + 1));
        let values: Vec<Term> = (0..dummies.len()).rev().map(coordinate).collect();
        let range = normalise(&written_out(&term.arg(0).instantiate(&values), width, assumed)?);
        if range.as_bool() == Some(false) {
            continue;
        }
        let own = written_out(&term.arg(1).instantiate(&values), width, assumed)?;
        let own = if *monoid == Monoid::Count { Term::new(Op::Indicator, [own]) } else { own };
        let own = Term::ite(range, own, unit.clone());
        whole = Some(whole.map_or(own.clone(), |earlier| monoid.combine(earlier, own)))
            .filter(|whole| whole.size() < MAX_SIZE);
        whole.as_ref()?;
    }
    if let [_] = &dummies[..]
        && crate::trusted::law::is_finite(&normalise(term.arg(0)), dummies)
        && !term.arg(0).args().iter().any(Term::has_fold)
    {
        assumed.push(term.arg(0).instantiate(&[Term::int(-1)]).negated());
    }
    Some(whole.unwrap_or(unit))
}
