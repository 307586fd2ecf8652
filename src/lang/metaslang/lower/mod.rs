//! From checked expressions to the IR. A polymorphic op is lowered once for each type that it is used at.
//!
//! A function on a product takes the components one by one, and a constructor has a field for each.

mod expressions;
mod inbuilts;
mod order;
mod patterns;
mod types;

pub(super) use inbuilts::OPERATORS;

use super::problem::Model;
use super::spec::{OpInfo, Spec};
use super::tree::{Node, Type};
use crate::notation::functional::{self, Purpose, Sharing, Supply, lambdas};
use crate::source::Span;
use crate::trusted::term::{Definition, Definitions, Map, Name, Op, Set, Sort, Term};
use std::sync::Arc;

/// How the message of a fault starts when the cause is that something cannot be computed.
pub(crate) const NOT_CONSTRUCTIVE: &str = "not constructive: ";

/// How the name of a test for membership starts. The text of its type follows.
pub(super) const MEMBERSHIP: &str = "inType ";

/// Ops and types that call for ever larger types are cut off here.
const MAX_TYPE_DEPTH: usize = 24;
const MAX_INLINED_SIZE: usize = 12;

/// An op at one type, and what stands for it.
pub(super) struct Instance {
    pub info: Arc<OpInfo>,
    pub ty: Type,
    pub term: Term,
}

pub(super) struct Lowering<'a> {
    pub spec: &'a Spec,
    pub purpose: Purpose,
    pub definitions: Definitions,
    pub instances: Map<(Name, String), Instance>,
    /// The Metaslang type of each datatype.
    pub datatypes: Map<Name, Type>,
    /// What is known of the functions that stand for `the`.
    pub facts: Vec<Term>,
    /// Whether something was left out, so that no verdict on the terms can be trusted.
    pub is_inexact: bool,
    /// Whether an op's type says more than its instance does, so that no counterexample can be trusted.
    pub drops_subtypes: bool,
    /// Whether the definitions of the spec's own ops are left out.
    pub is_shallow: bool,
    /// Whether the terms become code, which evaluates the operands of a call in order by itself.
    pub is_for_code: bool,
    /// Whether each operand that may fault is evaluated before it is used, as in a run. A claim leaves that out.
    pub is_strict: bool,
    pub model: Option<Model>,
    /// The types that the model has stood for.
    pub modelled: Set<Name>,
    /// Generated functions, by what they do and to which type.
    helpers: Map<(String, String), Term>,
    solutions: Map<Term, Term>,
    referenced: Set<Name>,
    /// The places of the subtypes' predicates that are being lowered, outermost first.
    open_predicates: Vec<Span>,
    supply: Supply,
    /// What the type variables and the variables of the present definition stand for.
    types: Vec<(Name, Type)>,
    variables: Map<Name, Term>,
}

impl<'a> Lowering<'a> {
    pub fn new(spec: &'a Spec, purpose: Purpose) -> Lowering<'a> {
        Lowering {
            spec,
            purpose,
            definitions: spec.imports.definitions.clone(),
            instances: Map::default(),
            datatypes: Map::default(),
            facts: Vec::new(),
            is_inexact: false,
            drops_subtypes: false,
            is_shallow: false,
            is_for_code: false,
            is_strict: purpose == Purpose::Running,
            model: None,
            modelled: Set::default(),
            helpers: Map::default(),
            solutions: Map::default(),
            referenced: Set::default(),
            open_predicates: Vec::new(),
            supply: Supply::default(),
            types: Vec::new(),
            variables: Map::default(),
        }
    }

    fn sharing(&self) -> Sharing {
        self.purpose.sharing()
    }

    /// Lowers an expression in which type variables stand for these types.
    pub fn at_types(&mut self, node: &Node, types: Vec<(Name, Type)>) -> Term {
        let outer = (std::mem::replace(&mut self.types, types), std::mem::take(&mut self.variables));
        let term = self.expression(node);
        (self.types, self.variables) = outer;
        term
    }

    fn not_constructive(&self, what: &str, sort: Sort) -> Term {
        Term::fail(&format!("{NOT_CONSTRUCTIVE}{what}"), sort)
    }

    /// Takes the name of a definition that is about to be made.
    fn reserve(&mut self, name: Name, sort: Sort) -> (Name, Term) {
        let named = Term::with_sort(Op::Defined(name.clone()), [], sort);
        self.definitions.functions.insert(name.clone(), Definition { value: named.clone() });
        (name, named)
    }

    fn define(&mut self, name: Name, value: &Term) {
        // A predicate of a type may mention a local variable, which a definition cannot take along.
        self.is_inexact |=
            value.variables().iter().any(|variable| variable.as_var().is_some_and(|name| name.contains('#')));
        self.definitions.functions.insert(name, functional::definition(value));
    }

    /// A generated function on a type. `body` may ask for the same function again.
    fn helper(
        &mut self,
        purpose: &str,
        ty: &Type,
        operands: &[Term],
        result: Sort,
        body: impl FnOnce(&mut Self, &[Term]) -> Term,
    ) -> Term {
        let key = (purpose.to_string(), self.spec.identity(ty));
        if !self.helpers.contains_key(&key) {
            let parameters: Vec<Term> =
                operands.iter().map(|operand| self.supply.variable("x", operand.sort().clone())).collect();
            let sort =
                parameters.iter().rfold(result, |rest, first| Sort::function(first.sort().clone(), rest));
            let (name, named) = self.reserve(functional::local_name(purpose, &self.definitions), sort);
            self.helpers.insert(key.clone(), named);
            let value = lambdas(&parameters, &body(self, &parameters));
            self.define(name, &value);
        }
        self.helpers[&key].applied(operands.to_vec())
    }

    pub fn op(&mut self, name: &str, ty: &Type) -> Term {
        let sort = self.sort(ty);
        let Some(info) = self.spec.op_info(name).cloned() else { return Term::var(name, sort) };
        let (name, mut types) = (&info.names[0], self.spec.type_arguments(&info, ty));
        if self.purpose == Purpose::Running {
            types.iter_mut().for_each(|(_, ty)| *ty = self.spec.erased(ty));
        }
        self.drops_subtypes |= self.spec.loses_result_subtypes(&info, ty, &types);
        let key =
            (name.clone(), types.iter().map(|(_, ty)| self.spec.identity(ty) + ";").collect::<String>());
        if let Some(known) = self.instances.get(&key) {
            if let Op::Defined(name) = known.term.op() {
                self.referenced.insert(name.clone());
            }
            return known.term.clone();
        }
        let (ty, is_library) = (info.ty.substituted(&types), self.spec.is_library_op(name));
        let is_too_deep = types.iter().any(|(_, ty)| types::depth(ty) > MAX_TYPE_DEPTH);
        let term = match &info.body {
            None if let Some(term) = self.spec.imports.names.get(name) => match term.variables().first() {
                Some(constant) if self.purpose == Purpose::Running => {
                    self.not_constructive(&format!("`{constant}` has no value"), sort)
                }
                _ => term.clone(),
            },
            _ if is_library && let Some(term) = self.primitive(name, &ty) => term,
            Some(body) if !is_too_deep && (is_library || !self.is_shallow) => {
                let (reserved, named) = self.reserve(functional::unused_name(name, &self.definitions), sort);
                self.instances.insert(
                    key.clone(),
                    Instance { info: info.clone(), ty: ty.clone(), term: named.clone() },
                );
                let value = self.at_types(body, types);
                // A short op of the library, such as `succ`, is written out, so that the laws of `+` see it.
                let is_plain = value.size() <= MAX_INLINED_SIZE
                    && !value.any(&mut |part| matches!(part.op(), Op::Ite | Op::Fold(..)));
                let is_printable = self.purpose == Purpose::Running || !functional::names_a_local(&value);
                if is_library && is_plain && is_printable && !self.referenced.contains(&reserved) {
                    self.definitions.functions.swap_remove(&reserved);
                    value
                } else {
                    self.define(reserved, &value);
                    named
                }
            }
            Some(_) if self.purpose == Purpose::Running => {
                self.not_constructive(&format!("`{name}` calls itself at ever larger types"), sort)
            }
            None if self.purpose == Purpose::Running => {
                self.not_constructive(&format!("the op `{name}` has no definition"), sort)
            }
            _ => {
                // At a type that depends on a local variable it would be one op for each value of that.
                self.is_inexact |= is_too_deep || !ty.free_locals().is_empty();
                let earlier = self.instances.keys().filter(|(other, _)| other == name).count();
                Term::var(if earlier == 0 { name.to_string() } else { format!("{name}@{earlier}") }, sort)
            }
        };
        self.instances.insert(key, Instance { info, ty, term: term.clone() });
        term
    }
}
