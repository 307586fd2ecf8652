//! The functions and datatypes that terms may name.

use super::{Constructor, Map, Monoid, Name, Op, Sort, Term};
use std::sync::Arc;

/// `name parameters = body`. It holds where its recursion ends, and says nothing elsewhere.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Definition {
    /// A `Lambda` over all the parameters, or the value itself if there are none. A front end whose
    /// definitions mention program variables makes those further parameters.
    pub value: Term,
}

impl Definition {
    pub fn new(parameters: &[Term], body: &Term) -> Definition {
        Definition {
            value: if parameters.is_empty() { body.clone() } else { Term::lambda(parameters, body) },
        }
    }

    pub fn arity(&self) -> usize {
        if let Op::Lambda(dummies) = self.value.op() { dummies.len() } else { 0 }
    }
}

/// A predicate with no definition, which no text can name: that running its argument gives a value. It stands
/// where that cannot be put as a formula, and is neither proved nor refuted.
pub(crate) const CAN_EVALUATE: &str = "can evaluate";

/// The name of the predicate that says where a recursive function ends and meets no fault.
pub(crate) fn domain_of(function: &str) -> Name {
    format!("{CAN_EVALUATE} {function}").into()
}

pub(crate) fn function_of_domain(name: &str) -> Option<&str> {
    name.strip_prefix(CAN_EVALUATE)?.strip_prefix(' ')
}

/// How a recursive function of a lazy language deals with endless values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Laziness {
    /// Where its recursion does not end, its result may be endless.
    Produces,
    /// It uses only a finite part of the list in this place among its arguments.
    TakesPrefix(usize),
    /// It stops at the end of the shorter of its two lists.
    Zips,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Definitions {
    pub functions: Map<Name, Definition>,
    pub datatypes: Map<Name, Vec<Arc<Constructor>>>,
    /// How many parameters a datatype has, for those that have any.
    pub datatype_parameters: Map<Name, usize>,
    pub lazy: Map<Name, Laziness>,
}

impl Definitions {
    /// The body of the definition that `call` gives exactly its parameters to, with them filled in.
    pub fn unfold(&self, call: &Term) -> Option<Term> {
        let (head, arguments) = call.spine();
        let Op::Defined(name) = head.op() else { return None };
        let definition = self.functions.get(name).filter(|found| found.arity() == arguments.len())?;
        let mut parameters = Vec::new();
        definition.value.sort().accepts(head.sort(), &mut parameters);
        let value = definition.value.specialised(&parameters);
        Some(if arguments.is_empty() { value } else { value.arg(0).instantiate(&arguments) })
    }

    pub fn parameter_count(&self, datatype: &str) -> usize {
        self.datatype_parameters.get(datatype).copied().unwrap_or(0)
    }

    pub fn constructors(&self, sort: &Sort) -> Option<&[Arc<Constructor>]> {
        let Sort::Named(name, _) = sort else { return None };
        self.datatypes.get(name).map(Vec::as_slice)
    }

    /// The definitions that `term` names, directly or through others.
    pub fn reachable(&self, term: &Term) -> Vec<Name> {
        let (mut found, mut pending) = (super::Set::default(), vec![term.clone()]);
        while let Some(next) = pending.pop() {
            next.walk(&mut |part| {
                if let Op::Defined(name) = part.op()
                    && found.insert(name.clone())
                {
                    pending.extend(self.functions.get(name).map(|definition| definition.value.clone()));
                }
                if let Op::Over(Monoid::Custom(custom)) | Op::Fold(Monoid::Custom(custom), _) = part.op() {
                    pending.extend([custom.operation.clone(), custom.unit.clone()]);
                }
                true
            });
        }
        Vec::from_iter(found)
    }

    /// Whether opening its calls may never end. A paradoxical datatype allows that with no call of itself.
    pub fn is_recursive(&self, name: &Name) -> bool {
        let Some(Definition { value }) = self.functions.get(name) else { return false };
        self.reachable(value).contains(name) || self.paradoxes().occur_in(value)
    }
}

impl Term {
    /// This term with the sort parameters filled in.
    pub fn specialised(&self, parameters: &[(u32, Sort)]) -> Term {
        if parameters.is_empty() {
            return self.clone();
        }
        let dummies = || {
            let specialise = |d: &super::Dummy| super::Dummy {
                name: d.name.clone(),
                sort: d.sort.specialised(parameters),
            };
            self.op().dummies().iter().map(specialise).collect()
        };
        let op = match self.op() {
            Op::Fold(monoid, _) => Op::Fold(monoid.clone(), dummies()),
            Op::Lambda(_) => Op::Lambda(dummies()),
            other => other.clone(),
        };
        Term::with_sort(
            op,
            self.args().iter().map(|arg| arg.specialised(parameters)),
            self.sort().specialised(parameters),
        )
    }
}
