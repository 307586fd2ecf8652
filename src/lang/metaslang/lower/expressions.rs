//! Expressions.

use super::Lowering;
use super::patterns::hints;
use super::types::{all, component, quantifier, tuple};
use crate::lang::metaslang::tree::{Binder, Form, Literal, Node, Type, is_position};
use crate::notation::functional::{Local, Purpose, apply, choice, lambdas, with_locals};
use crate::trusted::term::{Monoid, Name, Op, Sort, Term};
use std::sync::Arc;

pub(super) fn literal(literal: &Literal) -> Term {
    match literal {
        Literal::Boolean(truth) => Term::bool(*truth),
        Literal::Number(n) => Term::int(n.clone()),
        Literal::Char(c) => Term::new(Op::Char(*c), []),
        Literal::String(text) => Term::text(text),
    }
}

/// A tuple or a record with these fields.
pub(super) fn product(names: &Arc<[Name]>, parts: Vec<Term>) -> Term {
    let is_tuple = names.first().is_none_or(|name| is_position(name));
    Term::new(if is_tuple { Op::Tuple } else { Op::Record(names.clone()) }, parts)
}

/// Selects from records that are written out, at the top of the term and in the fields that it builds a value
/// of. Otherwise the prover would not see which part of its argument a recursive call gets.
fn with_fields_picked(term: Term) -> Term {
    let picked = |term: &Term| match (term.op(), term.args()) {
        (Op::Get(name), [record])
            if let Op::Record(names) = record.op()
                && let Some(place) = names.iter().position(|field| field == name) =>
        {
            record.arg(place).clone()
        }
        _ => term.clone(),
    };
    if matches!(term.op(), Op::Record(_) | Op::Construct(_)) { term.map_args(picked) } else { picked(&term) }
}

impl Lowering<'_> {
    pub(super) fn type_of(&self, node: &Node) -> Type {
        node.ty.substituted(&self.types)
    }

    /// An expression from a type whose variables have been replaced already.
    pub(super) fn ground_expression(&mut self, node: &Node) -> Term {
        let outer = (std::mem::take(&mut self.types), self.variables.clone());
        let term = self.expression(node);
        (self.types, self.variables) = outer;
        term
    }

    /// Applies a function on the type `from`.
    pub(super) fn call(&mut self, function: &Term, from: &Type, argument: &Term) -> Term {
        let count = self.spec.spread(from).len();
        if count == 1 {
            return apply(function, std::slice::from_ref(argument), self.sharing());
        }
        let whole = if *argument.op() == Op::Tuple {
            argument.clone()
        } else {
            self.supply.variable("parts", argument.sort().clone())
        };
        let applied = apply(
            function,
            &(0..count).map(|index| component(&whole, index)).collect::<Vec<_>>(),
            self.sharing(),
        );
        if whole == *argument {
            applied
        } else {
            apply(&lambdas(&[whole], &applied), std::slice::from_ref(argument), self.sharing())
        }
    }

    pub fn expression(&mut self, node: &Node) -> Term {
        let ty = self.type_of(node);
        match (&node.form, &node.parts[..]) {
            (Form::Literal(value), _) => literal(value),
            (Form::Variable(name), _) => {
                self.variables.get(name).cloned().unwrap_or_else(|| Term::var(name.clone(), self.sort(&ty)))
            }
            (Form::Op(name), _) => self.op(name, &ty),
            (Form::Constructor(name), _) => self.constructor(name, &ty),
            (Form::Apply, _) if self.is_strict => self.ordered_application(node),
            (Form::Apply, [function, argument]) => {
                let (from, function, argument) =
                    (self.type_of(argument), self.expression(function), self.expression(argument));
                with_fields_picked(self.call(&function, &from, &argument))
            }
            (Form::Record(names), parts) => self.structure(parts, |_, values| product(names, values)),
            (Form::List, elements) => {
                let element =
                    self.spec.exposed(&ty).parts().first().map(|ty| (*ty).clone()).unwrap_or_default();
                let (cons, empty) = (
                    self.constructor(
                        "Cons",
                        &Type::arrow(Type::product(vec![element, ty.clone()]), ty.clone()),
                    ),
                    self.constructor("Nil", &ty),
                );
                self.structure(elements, |lowering, values| {
                    values
                        .into_iter()
                        .rfold(empty, |rest, first| apply(&cons, &[first, rest], lowering.sharing()))
                })
            }
            (Form::If, [condition, yes, no]) => {
                choice(self.expression(condition), self.expression(yes), self.expression(no))
            }
            (Form::Lambda, branches) => {
                let (from, to) = self.spec.sides(&ty);
                let ((variables, subject), sort) =
                    (self.arguments(&from, &hints(&branches[0].parts[0])), self.sort(&to));
                lambdas(&variables, &self.branches(branches, &subject, sort))
            }
            (Form::Case, [subject, branches @ ..]) => {
                let sort = self.sort(&ty);
                self.case(subject, branches, sort)
            }
            (Form::LetDef, _) => {
                let (definitions, body) = node.as_binder();
                let variables = self.bind(definitions.iter().step_by(2));
                let locals = variables
                    .into_iter()
                    .zip(definitions.chunks(2))
                    .map(|(variable, pair)| Local { variable, value: self.expression(&pair[1]) })
                    .collect();
                with_locals(
                    locals,
                    &self.expression(body),
                    self.sharing(),
                    &mut self.supply,
                    &mut self.definitions,
                )
            }
            (Form::Bind(binder), _) if self.purpose == Purpose::Running => {
                let sort = self.sort(&ty);
                self.not_constructive(&format!("`{}` is met", binder.keyword()), sort)
            }
            (Form::Bind(binder), _) => self.binder(*binder, node),
            (Form::Annotated, [inner]) => self.expression(inner),
            (form, _) => self.structor(form, &ty),
        }
    }

    fn bind<'n>(&mut self, variables: impl IntoIterator<Item = &'n Node>) -> Vec<Term> {
        let mut bound = Vec::new();
        for (name, variable) in variables
            .into_iter()
            .filter_map(|node| if let Form::Variable(name) = &node.form { Some((name, node)) } else { None })
        {
            let sort = self.sort(&self.type_of(variable));
            bound.push(self.supply.variable(name, sort));
            self.variables.insert(name.clone(), bound[bound.len() - 1].clone());
        }
        bound
    }

    fn binder(&mut self, binder: Binder, node: &Node) -> Term {
        let (declared, body) = node.as_binder();
        let ty = Type::product(declared.iter().map(|variable| self.type_of(variable)).collect());
        // `ex(y : T) y = e` is how an obligation says that `e` is in `T`.
        if let (Binder::Exists, [only], Some((Form::Inbuilt("="), left, right))) =
            (binder, declared, body.as_binary())
            && left.form == only.form
            && !right.any(&mut |part| part.form == only.form)
            && !self.spec.has_quotient(&ty)
        {
            let value = self.expression(right);
            return self.membership(&ty, &value);
        }
        let variables = self.bind(declared);
        let (range, body) = (self.membership(&ty, &tuple(variables.clone())), self.expression(body));
        match binder {
            Binder::ForAll => return quantifier(Monoid::All, &variables, &range, &body),
            Binder::Exists => return quantifier(Monoid::Any, &variables, &range, &body),
            Binder::ExistsOne | Binder::The => {}
        }
        let property = all([range, body]);
        let others: Vec<Term> = variables
            .iter()
            .map(|variable| {
                self.supply.variable(variable.as_var().map_or("y", |name| name), variable.sort().clone())
            })
            .collect();
        let same = self.equality(&ty, &tuple(others.clone()), &tuple(variables.clone()));
        let is_only =
            quantifier(Monoid::All, &others, &property.abstracted(&variables).instantiate(&others), &same);
        let exists_one = quantifier(Monoid::Any, &variables, &property, &is_only);
        if binder == Binder::ExistsOne {
            exists_one
        } else {
            self.solution(&variables, &property, &exists_one)
        }
    }

    /// An unknown function of the surrounding variables, whose value has the property if just one value has.
    fn solution(&mut self, variables: &[Term], property: &Term, exists_one: &Term) -> Term {
        let outer: Vec<Term> = exists_one
            .variables()
            .into_iter()
            .filter(|variable| variable.as_var().is_some_and(|name| name.contains('#')))
            .collect();
        let key = lambdas(&outer, exists_one);
        if !self.solutions.contains_key(&key) {
            let sort = outer.iter().rfold(tuple(variables.to_vec()).sort().clone(), |rest, first| {
                Sort::function(first.sort().clone(), rest)
            });
            let function = Term::var(format!("the@{}", self.solutions.len()), sort);
            let value = function.applied(outer.clone());
            let parts: Vec<Term> = if variables.len() == 1 {
                vec![value]
            } else {
                (0..variables.len()).map(|index| component(&value, index)).collect()
            };
            let has_it = property.abstracted(variables).instantiate(&parts);
            self.facts.push(if outer.is_empty() {
                exists_one.implies(&has_it)
            } else {
                quantifier(Monoid::All, &outer, exists_one, &has_it)
            });
            self.solutions.insert(key.clone(), function);
        }
        self.solutions[&key].applied(outer)
    }
}
