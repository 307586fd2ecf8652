//! From checked trees to the IR. A polymorphic definition is lowered once for each type that it is used at.

mod comprehensions;
mod ground;
mod infinities;
mod library;
mod patterns;
mod zeros;

pub(super) use infinities::widen;
pub(super) use library::OPERATORS;

use super::Sources;
use super::syntax::ast::{self, Literal};
use super::types::Checker;
use super::types::typed::{BindingId, Groups, Node, Origin, Typed};
use crate::notation::functional::{self, Local, Purpose, Sharing, Supply, choice, lambdas};
use crate::source::{Diagnostic, Span};
use crate::trusted::term::{
    Collection, Definition, Definitions, Laziness, Map, Name, Op, Primitive, Rational, Set, Sort, Term,
};
use ground::{Ground, Instance};

type Lowered<T> = Result<T, Diagnostic>;

pub(super) struct Lowering<'a> {
    checker: &'a Checker,
    sources: &'a Sources,
    purpose: Purpose,
    pub definitions: Definitions,
    /// What stands for each top-level binding at each type.
    globals: Map<(BindingId, Ground), Term>,
    /// The definitions that have been named by another term.
    referenced: Set<Name>,
    /// The names that have a signature and no equation, where they are first used.
    pub declared: Map<Term, Span>,
    /// For each sort that holds floats, the function that takes the signs off its zeros.
    plain_zeros: Map<Sort, Term>,
    supply: Supply,
    context: Context,
}

/// What is in scope inside one top-level definition.
#[derive(Default)]
struct Context {
    instance: Instance,
    variables: Map<BindingId, Term>,
    blocks: Vec<OpenBlock>,
    is_in_library: bool,
}

struct OpenBlock {
    bindings: Vec<BindingId>,
    /// Each use of one of them at a new type, with the variable that stands for it.
    wanted: Map<(BindingId, Ground), Term>,
}

const MAX_INSTANCES: usize = 50_000;
/// Library functions up to this size are written out where they are used.
const MAX_INLINED_SIZE: usize = 40;

fn kind_of(collection: ast::Collection) -> Collection {
    match collection {
        ast::Collection::List => Collection::List,
        ast::Collection::Set => Collection::Set,
        ast::Collection::Bag => Collection::Bag,
    }
}

fn number(value: Rational, sort: &Sort) -> Term {
    match sort {
        Sort::Int => Term::int(value.numerator().clone()),
        Sort::Rational => Term::rational(value),
        _ => Term::primitive(Primitive::FloatOf, [Term::rational(value)]),
    }
}

fn literal(literal: &Literal, sort: &Sort) -> Term {
    match literal {
        Literal::Integer(n) => number(n.clone().into(), sort),
        Literal::Decimal(value) => number(value.clone(), sort),
        Literal::Char(c) => Term::new(Op::Char(*c), []),
        Literal::Text(text) => Term::text(text),
    }
}

impl<'a> Lowering<'a> {
    pub fn new(checker: &'a Checker, sources: &'a Sources, purpose: Purpose) -> Lowering<'a> {
        Lowering {
            checker,
            sources,
            purpose,
            definitions: checker.imports.definitions.clone(),
            globals: Map::default(),
            referenced: Set::default(),
            declared: Map::default(),
            plain_zeros: Map::default(),
            supply: Supply::default(),
            context: Context::default(),
        }
    }

    fn sharing(&self) -> Sharing {
        self.purpose.sharing()
    }

    fn apply(&self, function: &Term, arguments: &[Term]) -> Term {
        functional::apply(function, arguments, self.sharing())
    }

    fn fault(&self, message: &str, span: Span, sort: Sort) -> Term {
        Term::fail(&format!("{message}{}", self.sources.place(span)), sort)
    }

    fn all(&mut self, parts: &[Typed]) -> Lowered<Vec<Term>> {
        parts.iter().map(|part| self.expression(part)).collect()
    }

    pub fn expression(&mut self, typed: &Typed) -> Lowered<Term> {
        Ok(match &typed.node {
            Node::Literal(value) => literal(value, &self.sort_of(typed.ty)),
            Node::Binding(id) => self.reference(*id, self.ground(typed.ty), typed.span)?,
            Node::Free(name) => Term::var(name.clone(), self.sort_of(typed.ty)),
            Node::Constructor(variant) => self.constructor(*variant, &self.ground(typed.ty)),
            Node::Selector(field) => self.selector(field, typed),
            Node::Apply(function, arguments) => {
                let (function, arguments) = (self.expression(function)?, self.all(arguments)?);
                self.apply(&function, &arguments)
            }
            Node::Chain(operands, relations) => {
                let (operands, relations) = (self.all(operands)?, self.all(relations)?);
                let names: Vec<Term> = operands
                    .iter()
                    .map(|operand| self.supply.variable("operand", operand.sort().clone()))
                    .collect();
                let links =
                    relations.iter().zip(names.windows(2)).map(|(relation, pair)| self.apply(relation, pair));
                self.apply(&lambdas(&names, &Term::and(links)), &operands)
            }
            Node::If(parts) => {
                choice(self.expression(&parts[0])?, self.expression(&parts[1])?, self.expression(&parts[2])?)
            }
            Node::Equations(clauses, no_match) => self.equations(clauses, no_match, typed)?,
            Node::Let(groups, body) => self.block(groups, |lowering| lowering.expression(body))?,
            Node::Tuple(parts) => Term::new(Op::Tuple, self.all(parts)?),
            Node::Extension(collection, elements) => {
                let (elements, sort) = (self.all(elements)?, self.sort_of(typed.ty));
                self.display(kind_of(*collection), sort.element().unwrap_or(&sort), elements)
            }
            Node::Comprehension(quantifier, qualifiers, body) => {
                self.comprehension(*quantifier, qualifiers, body, typed)?
            }
        })
    }

    fn display(&mut self, kind: Collection, element: &Sort, mut elements: Vec<Term>) -> Term {
        if kind != Collection::List {
            elements = elements.iter().map(|part| self.with_plain_zeros(part)).collect();
        }
        functional::collection(kind, element, elements)
    }

    /// A top-level binding at the type that its variables have by default.
    pub fn binding(&mut self, id: BindingId) -> Lowered<Term> {
        let binding = &self.checker.bindings[id];
        self.reference(id, self.ground(binding.ty), binding.span)
    }

    fn reference(&mut self, id: BindingId, ground: Ground, span: Span) -> Lowered<Term> {
        let binding = &self.checker.bindings[id];
        match binding.origin {
            Origin::Pattern => Ok(self.context.variables[&id].clone()),
            Origin::Local => {
                let variable = self.sort(&ground);
                let variable = self.supply.variable(&binding.name, variable);
                let block = self.context.blocks.iter_mut().rfind(|block| block.bindings.contains(&id));
                let wanted = &mut block.expect("a local name is used inside its block").wanted;
                Ok(wanted.entry((id, ground.checked(span)?)).or_insert(variable).clone())
            }
            Origin::File => self.global(id, &binding.name, ground, span),
            Origin::Prelude => self.global(id, library::public_name(&binding.name), ground, span),
            Origin::Import => {
                let term = self.checker.imports.names[&binding.name].clone();
                self.declared.extend(term.variables().into_iter().map(|variable| (variable, span)));
                Ok(term)
            }
        }
    }

    /// A library function, whatever the file itself defines.
    fn standard(&mut self, name: &str, ground: Ground, span: Span) -> Lowered<Term> {
        self.reference(self.checker.standard[name], ground, span)
    }

    fn global(&mut self, id: BindingId, shown: &str, ground: Ground, span: Span) -> Lowered<Term> {
        let key = (id, ground.checked(span)?);
        if let Some(known) = self.globals.get(&key) {
            if let Op::Defined(name) = known.op() {
                self.referenced.insert(name.clone());
            }
            return Ok(known.clone());
        }
        if self.globals.len() == MAX_INSTANCES {
            return Err(Diagnostic::error(
                span,
                format!("definitions are used at more than {MAX_INSTANCES} types"),
            ));
        }
        let (binding, sort) = (&self.checker.bindings[id], self.sort(&key.1));
        let simpler =
            if binding.origin == Origin::Prelude { self.for_proofs(&binding.name, &key.1) } else { None };
        let term = match (&binding.value, binding.origin) {
            // Laws know the operator, but it is not lazy in the elements.
            (_, Origin::Prelude) if self.purpose == Purpose::Reasoning && &*binding.name == "reverse" => {
                let list = self.parameters(&key.1.uncurried().0);
                lambdas(&list, &Term::primitive(Primitive::Reverse, list.clone()))
            }
            _ if let Some(simpler) = simpler => self.global(simpler, shown, key.1.clone(), span)?,
            (Some(value), _) => {
                let name = match binding.origin {
                    Origin::Prelude => self.checker.library_name(shown),
                    _ => shown.into(),
                };
                let name = functional::unused_name(&name, &self.definitions);
                let named = Term::with_sort(Op::Defined(name.clone()), [], sort);
                self.globals.insert(key.clone(), named.clone());
                self.definitions.functions.insert(name.clone(), Definition { value: named.clone() });
                let mut context =
                    Context { is_in_library: binding.origin == Origin::Prelude, ..Context::default() };
                self.bind_types(binding.ty, &key.1, &mut context.instance);
                let outer = std::mem::replace(&mut self.context, context);
                let value = self.expression(value)?;
                self.context = outer;
                if binding.origin == Origin::Prelude
                    && !self.referenced.contains(&name)
                    && is_worth_inlining(&value)
                    && (self.purpose == Purpose::Running || reads_well(&value))
                {
                    self.definitions.functions.swap_remove(&name);
                    value
                } else {
                    self.definitions.functions.insert(name.clone(), functional::definition(&value));
                    if binding.origin != Origin::Prelude {
                        self.note_laziness(&name);
                    } else if let Some(laziness) = library::laziness(&binding.name) {
                        self.definitions.lazy.insert(name, laziness);
                    }
                    named
                }
            }
            (None, Origin::Prelude) => self.library(id, &key.1, span)?,
            (None, _) => {
                let is_taken = self.declared.keys().any(|other| other.as_var() == Some(&binding.name));
                let variable =
                    if is_taken { self.supply.variable(shown, sort) } else { Term::var(shown, sort) };
                self.declared.insert(variable.clone(), span);
                variable
            }
        };
        self.globals.insert(key, term.clone());
        Ok(term)
    }

    /// Tells the prover of a definition whose result may be endless if its recursion does not end.
    fn note_laziness(&mut self, name: &Name) {
        let mut result = self.definitions.functions[name].value.sort().clone();
        while let Some((_, rest)) = result.signature() {
            result = rest;
        }
        if self.definitions.may_be_endless(&result) {
            self.definitions.lazy.insert(name.clone(), Laziness::Produces);
        }
    }

    /// Lowers what `inside` gives, and then the local definitions that it turns out to need.
    fn block(&mut self, groups: &Groups, inside: impl FnOnce(&mut Self) -> Lowered<Term>) -> Lowered<Term> {
        if groups.is_empty() {
            return inside(self);
        }
        let depth = self.context.blocks.len();
        self.context.blocks.push(OpenBlock { bindings: groups.concat(), wanted: Map::default() });
        let (body, mut locals) = (inside(self)?, Vec::new());
        while let Some(((id, ground), variable)) = self.context.blocks[depth].wanted.get_index(locals.len()) {
            let (binding, variable) = (&self.checker.bindings[*id], variable.clone());
            let mut instance = self.context.instance.clone();
            self.bind_types(binding.ty, ground, &mut instance);
            let outer = std::mem::replace(&mut self.context.instance, instance);
            let value = self.expression(binding.value.as_ref().expect("a local name has an equation"))?;
            self.context.instance = outer;
            locals.push(Local { variable, value });
        }
        self.context.blocks.pop();
        let known = self.definitions.functions.len();
        let term =
            functional::with_locals(locals, &body, self.sharing(), &mut self.supply, &mut self.definitions);
        if !self.context.is_in_library {
            for name in Vec::from_iter(self.definitions.functions.keys().skip(known).cloned()) {
                self.note_laziness(&name);
            }
        }
        Ok(term)
    }
}

/// Small, and about operators that laws know: a name says more than its cases would.
fn is_worth_inlining(value: &Term) -> bool {
    let is_opaque = |part: &Term| {
        matches!(
            part.op(),
            Op::Primitive(Primitive::Fail | Primitive::Vector | Primitive::At) | Op::Field(..)
        )
    };
    let is_endless = |part: &Term| *part.op() == Op::Primitive(Primitive::From);
    let is_function = matches!(value.op(), Op::Lambda(_));
    value.size() <= MAX_INLINED_SIZE
        && !value.any(&mut |part| is_opaque(part) || (!is_function && is_endless(part)))
}

/// Whether a result may show this in place of its name: it calls no local function, and is no pipeline of loops.
fn reads_well(value: &Term) -> bool {
    let is_loop = |part: &Term| matches!(part.op(), Op::Over(_));
    !functional::names_a_local(value) && !value.any(&mut |part| is_loop(part) && is_loop(part.arg(0)))
}
