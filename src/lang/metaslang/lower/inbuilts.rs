//! The functions that have no definition in Metaslang: inbuilts, structors and the library's primitives.

use super::Lowering;
use super::types::{component, is};
use crate::lang::metaslang::tree::{Form, Type};
use crate::notation::functional::{Purpose, lambdas, prepended};
use crate::trusted::term::{Name, Op, Primitive, Sort, Term};

/// The ops and inbuilts that are one operator on their arguments, in order.
pub(in crate::lang::metaslang) const OPERATORS: &[(&str, Op)] = &[
    ("~", Op::Not),
    ("&&", Op::And),
    ("||", Op::Or),
    ("=>", Op::Implies),
    ("<=>", Op::Eq),
    ("IntegerAux.-", Op::Neg),
    ("Integer.+", Op::Add),
    ("Integer.-", Op::Sub),
    ("Integer.*", Op::Mul),
    ("Integer.<", Op::Lt),
    ("Integer.<=", Op::Le),
    ("Integer.>", Op::Gt),
    ("Integer.>=", Op::Ge),
    ("Integer.abs", Op::Abs),
    ("Integer.min", Op::Min),
    ("Integer.max", Op::Max),
    ("Integer.gcd", Op::Gcd),
    ("Integer.toString", Op::Primitive(Primitive::Show)),
    ("Inbuilt.div", Op::Div),
    ("Inbuilt.mod", Op::Mod),
    ("Inbuilt.power", Op::Pow),
    ("Inbuilt.chr", Op::Primitive(Primitive::CodeChar)),
    ("Inbuilt.first", Op::Primitive(Primitive::Head)),
    ("Inbuilt.rest", Op::Primitive(Primitive::Tail)),
    ("Char.ord", Op::Primitive(Primitive::CharCode)),
    ("String.length", Op::Size),
    ("String.++", Op::Concat),
    ("String.<", Op::Lt),
    ("String.<=", Op::Le),
];

fn operator(name: &str) -> Option<Op> {
    OPERATORS.iter().find(|(known, _)| *known == name).map(|(_, op)| op.clone())
}

impl Lowering<'_> {
    /// The function of this type whose result `body` makes from the components of its argument.
    fn function(&mut self, ty: &Type, body: impl FnOnce(&mut Self, &[Term], &Term) -> Term) -> Term {
        let (variables, argument) = self.arguments(&self.spec.sides(ty).0, &[]);
        lambdas(&variables, &body(self, &variables, &argument))
    }

    pub(super) fn primitive(&mut self, name: &str, ty: &Type) -> Option<Term> {
        let is_running = self.purpose == Purpose::Running;
        Some(match name {
            _ if let Some(op) = operator(name) => {
                self.function(ty, |_, operands, _| Term::new(op, operands.to_vec()))
            }
            "Inbuilt.prepend" => {
                self.function(ty, |_, operands, _| prepended(operands[0].clone(), operands[1].clone()))
            }
            "String.toScreen" if is_running => {
                self.function(ty, |_, _, text| Term::primitive(Primitive::Write, [text.clone()]))
            }
            "String.toScreen" => self.function(ty, |_, _, _| Term::new(Op::Tuple, [])),
            "System.fail" => {
                let sort = self.sort(&self.spec.sides(ty).1);
                self.function(ty, |_, _, message| {
                    Term::with_sort(Op::Primitive(Primitive::Fail), [message.clone()], sort)
                })
            }
            // The definition that is plain to reason about takes quadratic time.
            "List.rev" if is_running => {
                let list = self.spec.sides(ty).0;
                let onto = self.op(
                    "List.rev2",
                    &Type::arrow(Type::product(vec![list.clone(), list.clone()]), list.clone()),
                );
                let empty = self.constructor("Nil", &list);
                self.function(ty, |_, _, elements| onto.applied([elements.clone(), empty]))
            }
            _ => return None,
        })
    }

    pub(super) fn constructor(&mut self, name: &str, ty: &Type) -> Term {
        let is_function = matches!(self.spec.exposed(ty), Type::Arrow(_));
        let sum = if is_function { self.spec.sides(ty).1 } else { ty.clone() };
        let (sort, found) = (
            self.sort(&sum),
            self.summands(&sum).into_iter().find(|(constructor, _)| *constructor.name == *name),
        );
        let build = |fields: &[Term]| match &found {
            Some((constructor, _)) => {
                let fields = match (fields, constructor.fields.len()) {
                    ([record], count @ 2..) => (0..count).map(|index| component(record, index)).collect(),
                    _ => fields.to_vec(),
                };
                Term::with_sort(Op::Construct(constructor.clone()), fields, sort.clone())
            }
            None => Term::fail("a type is nested too deeply", sort.clone()),
        };
        if is_function { self.function(ty, |_, fields, _| build(fields)) } else { build(&[]) }
    }

    pub(super) fn structor(&mut self, form: &Form, ty: &Type) -> Term {
        let (from, to) = self.spec.sides(ty);
        self.function(ty, |lowering, operands, argument| match form {
            Form::Inbuilt(symbol @ ("=" | "~=")) => {
                match lowering.equality(&lowering.spec.spread(&from)[0], &operands[0], &operands[1]) {
                    equal if *symbol == "=" => equal,
                    equal if *equal.op() == Op::Eq => Term::new(Op::Ne, equal.args().to_vec()),
                    equal => equal.negated(),
                }
            }
            Form::Inbuilt("<<") => {
                let sides = lowering.spec.spread(&from);
                let find = |side: usize, name: &Name| {
                    lowering
                        .spec
                        .fields(&sides[side])
                        .iter()
                        .position(|(field, _)| field == name)
                        .map(|index| component(&operands[side], index))
                };
                let names: Vec<Name> =
                    lowering.spec.fields(&to).iter().map(|(name, _)| name.clone()).collect();
                let parts: Vec<Term> =
                    names.iter().filter_map(|name| find(1, name).or_else(|| find(0, name))).collect();
                Term::new(if names.is_empty() { Op::Tuple } else { Op::Record(names.into()) }, parts)
            }
            Form::Inbuilt("size") => lowering.size(&from, argument),
            Form::Inbuilt(symbol) if let Some(op) = operator(symbol) => Term::new(op, operands.to_vec()),
            Form::Project(field) => component(
                argument,
                lowering.spec.fields(&from).iter().take_while(|(name, _)| name != field).count(),
            ),
            Form::IsEmbedded(name) => {
                match lowering.summands(&from).iter().find(|(constructor, _)| constructor.name == *name) {
                    Some((constructor, _)) => is(constructor, argument),
                    None => Term::fail("a type is nested too deeply", Sort::Bool),
                }
            }
            // A class is known by any one of its members.
            Form::Choose => lowering.function(&to, |lowering, _, member| {
                lowering.call(argument, &lowering.spec.sides(&from).0, member)
            }),
            _ => argument.clone(),
        })
    }
}
