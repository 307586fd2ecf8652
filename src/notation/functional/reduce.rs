//! Application that puts arguments in their places, so that laws see operators and not lambdas.

use super::choice;
use crate::trusted::term::{Op, Primitive, Term};

/// Whether an argument that is needed twice is still to be computed once.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sharing {
    Keep,
    /// For reasoning, where only size counts against a copy.
    Ignore,
}

const MAX_COPIED_SIZE: usize = 200;

/// A variable or literal, or a part of one: as cheap to repeat as to remember.
pub(crate) fn is_path(term: &Term) -> bool {
    match term.op() {
        Op::Project(_)
        | Op::Field(..)
        | Op::Get(_)
        | Op::Primitive(Primitive::Head | Primitive::Tail | Primitive::FloatOf) => is_path(term.arg(0)),
        _ => term.args().is_empty(),
    }
}

/// How often the dummy may be evaluated, where 2 stands for more than once. The first `entered` lambdas
/// are about to be applied, so their bodies run once.
fn uses(term: &Term, index: u32, entered: usize) -> usize {
    let inner = index + term.op().dummies().len() as u32;
    match term.op() {
        _ if !term.mentions_index(index) => 0,
        Op::Bound(_) => 1,
        Op::Lambda(dummies) if dummies.len() <= entered => uses(term.arg(0), inner, entered - dummies.len()),
        Op::Lambda(_) | Op::Fold(..) => 2,
        Op::Select => uses(term.arg(0), index, entered + 1) + uses(term.arg(1), index, 0),
        _ => term.args().iter().map(|arg| uses(arg, index, 0)).sum(),
    }
}

pub(crate) fn apply(function: &Term, arguments: &[Term], sharing: Sharing) -> Term {
    let [argument, rest @ ..] = arguments else { return function.clone() };
    let bind = |lambda: &Term, value: &Term, rest: &[Term]| {
        let rest: Vec<Term> = rest.iter().map(|later| later.shifted(1)).collect();
        Term::new(lambda.op().clone(), [apply(lambda.arg(0), &rest, sharing)]).applied([value.clone()])
    };
    let Some((_, body)) = function.as_unary_lambda() else {
        let is_let = *function.op() == Op::Select && function.arg(0).as_unary_lambda().is_some();
        return if is_let {
            bind(function.arg(0), function.arg(1), arguments)
        } else {
            function.applied(arguments.to_vec())
        };
    };
    // A section such as `(== x + 1)` is a lambda under a local name, which goes outside.
    if let (Op::Select, [scope, value]) = (argument.op(), argument.args())
        && let Some((_, inner)) =
            scope.as_unary_lambda().filter(|(_, inner)| matches!(inner.op(), Op::Lambda(_)))
    {
        let all =
            Vec::from_iter([inner.clone()].into_iter().chain(rest.iter().map(|later| later.shifted(1))));
        return Term::new(scope.op().clone(), [apply(&function.shifted(1), &all, sharing)])
            .applied([value.clone()]);
    }
    let may_copy = sharing == Sharing::Ignore || matches!(argument.op(), Op::Lambda(_));
    if is_path(argument) || (may_copy && argument.size() <= MAX_COPIED_SIZE) || uses(body, 0, rest.len()) <= 1
    {
        return apply(&plug(body, 0, argument, sharing), rest, sharing);
    }
    bind(function, argument, rest)
}

/// Like `instantiate`, but reduces what the argument makes reducible.
fn plug(term: &Term, depth: u32, argument: &Term, sharing: Sharing) -> Term {
    let inner = depth + term.op().dummies().len() as u32;
    match *term.op() {
        _ if term.is_closed() => term.clone(),
        Op::Bound(index) if index == depth => argument.shifted(depth),
        Op::Bound(index) if index > depth => Term::with_sort(Op::Bound(index - 1), [], term.sort().clone()),
        Op::Select if *term.spine().0.op() == Op::Bound(depth) => {
            let arguments: Vec<Term> =
                term.spine().1.iter().map(|arg| plug(arg, depth, argument, sharing)).collect();
            apply(&argument.shifted(depth), &arguments, sharing)
        }
        _ => tidied(term.map_args(|arg| plug(arg, inner, argument, sharing))),
    }
}

/// Settles what literals decide. These are the cases that inlined library code leaves behind.
fn tidied(term: Term) -> Term {
    let integer = |index: usize| term.args().get(index).and_then(Term::as_int);
    match (term.op(), term.args()) {
        (Op::Ite, [sign, negative, other])
            if *sign.op() == Op::Lt
                && let [Some(a), Some(b)] = [0, 1].map(|i| sign.arg(i).as_int()) =>
        {
            if a < b {
                negative.clone()
            } else {
                other.clone()
            }
        }
        (Op::Ite, [condition, then, otherwise]) => choice(condition.clone(), then.clone(), otherwise.clone()),
        (Op::Neg, _) if let Some(n) = integer(0) => Term::int(-n),
        (Op::ToRational, _) if let Some(n) = integer(0) => Term::rational(n.clone().into()),
        (Op::Project(index), [tuple]) if *tuple.op() == Op::Tuple => tuple.arg(*index as usize).clone(),
        (Op::Ratio, [a, b])
            if let (Op::Rational(a), Op::Rational(b)) = (a.op(), b.op())
                && !b.is_zero() =>
        {
            Term::rational(&**a / &**b)
        }
        _ => term,
    }
}
