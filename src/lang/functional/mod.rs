//! What the functional languages share on their way into the IR: local names, application with
//! reduction, equations by cases, and recursive local definitions.

mod cases;
mod locals;
mod reduce;

pub(crate) use cases::{Case, by_cases};
pub(crate) use locals::{Local, with_locals};
pub(crate) use reduce::{Sharing, apply, is_path};

use crate::term::{Collection, Definition, Definitions, Dummy, Name, Op, Sort, Term};

/// Makes variables that differ from one another and from every name that a source can spell.
#[derive(Default)]
pub(crate) struct Supply(usize);

impl Supply {
    /// Its variables differ from those of a default supply too.
    pub fn after_lowering() -> Supply {
        Supply(usize::MAX / 2)
    }

    pub fn variable(&mut self, hint: &str, sort: Sort) -> Term {
        self.0 += 1;
        Term::var(format!("{}#{}", stem(hint), self.0), sort)
    }
}

/// A name without what was added to make it unique.
pub(crate) fn stem(name: &str) -> &str {
    name.char_indices()
        .skip(1)
        .find(|(_, c)| matches!(c, '#' | '@' | ' '))
        .map_or(name, |(end, _)| &name[..end])
}

/// `hint`, numbered if some definition has it already.
pub(crate) fn unused_name(hint: &str, definitions: &Definitions) -> Name {
    match definitions.functions.contains_key(hint) {
        true => format!("{hint}@{}", definitions.functions.len()).into(),
        false => hint.into(),
    }
}

pub(crate) fn dummy(variable: &Term) -> Dummy {
    Dummy { name: variable.as_var().map_or("x", |name| stem(name)).into(), sort: variable.sort().clone() }
}

/// One lambda for each variable.
pub(crate) fn lambdas(variables: &[Term], body: &Term) -> Term {
    let wrap = |body, variable| Term::new(Op::Lambda([dummy(variable)].into()), [body]);
    variables.iter().rfold(body.abstracted(variables), wrap)
}

/// The definition whose parameters are the dummies of the lambdas that `value` starts with.
pub(crate) fn definition(value: &Term) -> Definition {
    let (mut dummies, mut body) = (Vec::new(), value);
    while let Op::Lambda(more) = body.op() {
        dummies.extend(more.iter().cloned());
        body = body.arg(0);
    }
    Definition {
        value: if dummies.is_empty() {
            body.clone()
        } else {
            Term::new(Op::Lambda(dummies.into()), [body.clone()])
        },
    }
}

/// A conditional, or one of its branches if the condition is a literal.
pub(crate) fn choice(condition: Term, then: Term, otherwise: Term) -> Term {
    match condition.as_bool() {
        Some(true) => then,
        Some(false) => otherwise,
        None => Term::ite(condition, then, otherwise),
    }
}

pub(crate) fn collection(kind: Collection, element: &Sort, elements: impl IntoIterator<Item = Term>) -> Term {
    Term::with_sort(Op::Literal(kind), elements, Sort::Collection(kind, element.clone().into()))
}

/// The empty list of the same sort.
pub(crate) fn empty_like(list: &Term) -> Term {
    Term::with_sort(Op::Literal(Collection::List), [], list.sort().clone())
}

pub(crate) fn prepended(head: Term, tail: Term) -> Term {
    Term::new(Op::Concat, [Term::with_sort(Op::Literal(Collection::List), [head], tail.sort().clone()), tail])
}
