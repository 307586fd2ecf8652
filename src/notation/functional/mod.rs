//! What the functional languages share on their way into the IR: local names, application with
//! reduction, equations by cases, and recursive local definitions.

mod bounds;
mod cases;
mod imports;
mod locals;
mod reduce;

pub(crate) use bounds::take_bound;
pub(crate) use cases::{Case, by_cases};
pub(crate) use imports::Imports;
pub(crate) use locals::{Local, is_local, local_name, names_a_local, with_locals};
pub(crate) use reduce::{Sharing, apply, is_path};

use crate::trusted::term::{Collection, Definition, Definitions, Dummy, Name, Op, Set, Sort, Term};

/// What the terms are wanted for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Running,
    /// Quantifiers over ranges of integers become the IR's own, and local names are written out.
    Reasoning,
}

impl Purpose {
    pub fn sharing(self) -> Sharing {
        if self == Purpose::Running { Sharing::Keep } else { Sharing::Ignore }
    }
}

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
    // An operator such as `<@>` may have a mark in its own name, but never before a digit.
    let is_word = name.starts_with(|c: char| c.is_alphabetic() || c == '_');
    let is_mark = |(at, c): &(usize, char)| match c {
        '#' | '@' => is_word || name[at + 1..].starts_with(|next: char| next.is_ascii_digit()),
        _ => *c == ' ',
    };
    name.char_indices().skip(1).find(is_mark).map_or(name, |(end, _)| &name[..end])
}

/// `hint`, numbered if some definition has it already.
pub(crate) fn unused_name(hint: &str, definitions: &Definitions) -> Name {
    if definitions.functions.contains_key(hint) { numbered(hint, '@', definitions) } else { hint.into() }
}

fn numbered(hint: &str, mark: char, definitions: &Definitions) -> Name {
    let mut names = (definitions.functions.len()..).map(|number| Name::from(format!("{hint}{mark}{number}")));
    names.find(|name| !definitions.functions.contains_key(name)).unwrap_or_default()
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

/// The known name that `name` is likely a slip for.
pub(crate) fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let (distance, nearest) = known.map(|other| (strsim::osa_distance(name, other), other)).min()?;
    if 3 * distance < name.chars().count() { Some(nearest) } else { None }
}

/// A variable and the unknown constant of the same name.
pub(crate) fn as_constant(variable: &Term) -> Option<(Term, Term)> {
    let constant = Term::with_sort(Op::Defined(variable.as_var()?.clone()), [], variable.sort().clone());
    Some((variable.clone(), constant))
}

/// A definition may not hide a variable, so each one that a definition uses becomes an unknown constant.
pub(crate) fn hide_nothing(terms: &mut [Term], definitions: &mut Definitions) {
    let used: Set<Term> =
        definitions.functions.values().flat_map(|definition| definition.value.variables()).collect();
    let hidden: Vec<_> = used.iter().filter_map(as_constant).collect();
    let values = definitions.functions.values_mut().map(|definition| &mut definition.value);
    values.chain(terms).for_each(|term| *term = term.substitute(&hidden));
}
