//! The normal form of `++` and `∪`, given normal operands: `++` groups to the right, an empty operand goes,
//! and displays side by side are one.

use crate::trusted::term::{Op, Term};

fn is_display(term: &Term) -> bool {
    matches!(term.op(), Op::Literal(_))
}

pub(super) fn joined(op: &Op, left: &Term, right: &Term) -> Term {
    let display =
        |back: &Term| left.with_args(left.args().iter().chain(back.args()).cloned()).marked_normal();
    match (left.op(), right.op()) {
        (Op::Literal(_), _) if left.args().is_empty() => right.clone(),
        (_, Op::Literal(_)) if right.args().is_empty() => left.clone(),
        (Op::Literal(_), Op::Literal(_)) => display(right),
        (Op::Concat, _) if *op == Op::Concat => joined(op, left.arg(0), &joined(op, left.arg(1), right)),
        (Op::Literal(_), Op::Concat) if *op == Op::Concat && is_display(right.arg(0)) => {
            Term::binary(Op::Concat, &display(right.arg(0)), right.arg(1)).marked_normal()
        }
        _ => Term::binary(op.clone(), left, right).marked_normal(),
    }
}

#[cfg(test)]
mod tests {
    use crate::laws::Sampler;
    use crate::trusted::arith::normalise;
    use crate::trusted::eval::{Assignment, Fuel, evaluate};
    use crate::trusted::term::{Collection, Definitions, Op, Sort, Term};

    fn random(sampler: &mut Sampler, kind: Collection, depth: usize) -> Term {
        let sort = Sort::Collection(kind, Sort::Int.into());
        match sampler.random.usize(..2 + depth) {
            0 => Term::var(["a", "b"][sampler.random.usize(..2)], sort),
            1 => Term::with_sort(
                Op::Literal(kind),
                Vec::from_iter((0..sampler.random.usize(..3)).map(|_| Term::int(sampler.random.i32(0..3)))),
                sort,
            ),
            _ => {
                let op = if kind == Collection::List { Op::Concat } else { Op::Union };
                Term::new(op, [(); 2].map(|()| random(sampler, kind, depth - 1)))
            }
        }
    }

    #[test]
    fn the_normal_form_keeps_the_value_and_is_final() {
        let (mut sampler, definitions) = (Sampler::new(3), Definitions::default());
        for kind in [Collection::List, Collection::Set, Collection::Bag].into_iter().cycle().take(1_500) {
            let term = random(&mut sampler, kind, 4);
            let assignment: Assignment = ["a", "b"]
                .into_iter()
                .map(|name| (name.into(), sampler.value(term.sort(), 3, &definitions).unwrap()))
                .collect();
            let value = |term: &Term| evaluate(term, &definitions, &assignment, Fuel::steps(10_000)).unwrap();
            let normal = normalise(&term);
            assert_eq!(value(&term), value(&normal), "{term}");
            let unmarked = normal.rewrite(0, &mut |part, _| {
                part.as_var().map(|name| Term::var(name.clone(), part.sort().clone()))
            });
            assert_eq!(normalise(&unmarked), normal, "{term}");
        }
    }
}
