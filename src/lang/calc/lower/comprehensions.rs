//! Comprehensions and quantifiers: one fold for each generator, the leftmost outermost.

use super::ground::Ground;
use super::{Lowered, Lowering, Purpose, kind_of};
use crate::lang::calc::syntax::ast::Quantifier;
use crate::lang::calc::types::typed::{Qualifier, Typed};
use crate::notation::functional::{choice, collection, definition, lambdas};
use crate::source::Span;
use crate::trusted::term::{Collection, CustomMonoid, Monoid, Op, Sort, Term};
use std::sync::Arc;

/// How a quantifier's terms are put together.
enum Combination {
    Fold(Monoid),
    /// The operator has no unit or is not associative, so this library function is given a list of them.
    Listed(&'static str),
}

impl Lowering<'_> {
    fn custom(&mut self, operator: &str, ty: &Ground, unit: Term, span: Span) -> Lowered<Combination> {
        let (function, operands) =
            (self.standard(operator, Ground::function(&[ty, ty], ty), span)?, self.parameters(&[ty, ty]));
        let operation = definition(&lambdas(&operands, &self.apply(&function, &operands))).value;
        Ok(Combination::Fold(Monoid::Custom(Arc::new(CustomMonoid {
            name: operator.into(),
            operation,
            unit,
        }))))
    }

    fn combination(&mut self, quantifier: Quantifier, ty: &Ground, span: Span) -> Lowered<Combination> {
        let sort = self.sort(ty);
        let constant = |lowering: &Self, index: usize| {
            Term::with_sort(Op::Construct(lowering.constructors(&sort)[index].clone()), [], sort.clone())
        };
        Ok(Combination::Fold(match (quantifier, &*ty.name) {
            (Quantifier::Sum, "Double") => return Ok(Combination::Listed("sum")),
            (Quantifier::Product, "Double") => return Ok(Combination::Listed("product")),
            (Quantifier::Sum | Quantifier::Count, _) => Monoid::Sum,
            (Quantifier::Product, _) => Monoid::Product,
            (Quantifier::ForAll, _) | (Quantifier::Min, "Bool") => Monoid::All,
            (Quantifier::Exists, _) | (Quantifier::Max, "Bool") => Monoid::Any,
            (Quantifier::Equivalence, _) => return self.custom("≡", ty, Term::bool(true), span),
            (Quantifier::Inequivalence, _) => return self.custom("≢", ty, Term::bool(false), span),
            (Quantifier::Concat | Quantifier::Collect(_) | Quantifier::Union, "[]") => Monoid::Concat,
            (Quantifier::Concat | Quantifier::Collect(_) | Quantifier::Union, _) => Monoid::Union,
            (Quantifier::Intersection, "Universe") => return self.custom("∩", ty, constant(self, 1), span),
            (Quantifier::Intersection, _) => return Ok(Combination::Listed("intersections")),
            (Quantifier::Max, "Integer") => Monoid::Max,
            (Quantifier::Min, "Integer") => Monoid::Min,
            (Quantifier::Max, "Infty") => return self.custom("↑", ty, constant(self, 0), span),
            (Quantifier::Min, "Infty") => return self.custom("↓", ty, constant(self, 2), span),
            (Quantifier::Max, _) => return Ok(Combination::Listed("maximum")),
            (Quantifier::Min, _) => return Ok(Combination::Listed("minimum")),
        }))
    }

    pub(super) fn comprehension(
        &mut self,
        quantifier: Quantifier,
        qualifiers: &[Qualifier],
        body: &Typed,
        whole: &Typed,
    ) -> Lowered<Term> {
        let (ty, span, integer) = (self.ground(whole.ty), whole.span, Ground::new("Integer", []));
        let combination = self.combination(quantifier, &ty, span)?;
        let monoid =
            if let Combination::Fold(monoid) = &combination { monoid.clone() } else { Monoid::Concat };
        let folded = self.generators(&monoid, qualifiers, &mut |lowering| {
            let (term, body_type) = (lowering.expression(body)?, lowering.ground(body.ty));
            Ok(match (quantifier, &combination) {
                (Quantifier::Collect(kind), _) => {
                    lowering.display(kind_of(kind), term.sort(), vec![term.clone()])
                }
                (_, Combination::Listed(_)) => collection(Collection::List, term.sort(), [term.clone()]),
                (Quantifier::Count, _) => lowering.call("size", &[(term, &body_type)], &integer, span)?,
                _ => term,
            })
        })?;
        match (quantifier, combination) {
            (_, Combination::Listed(name)) => {
                self.call(name, &[(folded, &Ground::new("[]", [ty.clone()]))], &ty, span)
            }
            // On lists `∪` has no unit, for `[] ∪ ys` drops the repeats of `ys`.
            (Quantifier::Union, _) if &*ty.name == "[]" => self.call("nub", &[(folded, &ty)], &ty, span),
            (Quantifier::Count, _) => self.call("fromInteger", &[(folded, &integer)], &ty, span),
            _ if *folded.sort() == Sort::Extended => Ok(Term::new(Op::Finite, [folded])),
            _ => Ok(folded),
        }
    }

    /// A library function applied to arguments of these types.
    pub(super) fn call(
        &mut self,
        name: &str,
        arguments: &[(Term, &Ground)],
        result: &Ground,
        span: Span,
    ) -> Lowered<Term> {
        let (terms, types): (Vec<Term>, Vec<&Ground>) = arguments.iter().cloned().unzip();
        let function = self.standard(name, Ground::function(&types, result), span)?;
        Ok(self.apply(&function, &terms))
    }

    /// Something foldable as a list, set or bag of the IR.
    pub(super) fn elements(&mut self, term: Term, ty: &Ground, span: Span) -> Lowered<Term> {
        match ty.arguments.last() {
            Some(element) if term.sort().collection().is_none() => {
                self.call("toList", &[(term, ty)], &Ground::new("[]", [element.clone()]), span)
            }
            _ => Ok(term),
        }
    }

    fn generators(
        &mut self,
        monoid: &Monoid,
        qualifiers: &[Qualifier],
        body: &mut dyn FnMut(&mut Self) -> Lowered<Term>,
    ) -> Lowered<Term> {
        let only_if = |condition: Term, term: Term| match monoid {
            _ if condition.as_bool() == Some(true) => term,
            Monoid::All => condition.implies(&term),
            Monoid::Any => Term::and([condition, term]),
            _ => Term::ite(condition, term.clone(), monoid.unit(term.sort())),
        };
        match qualifiers {
            [] => body(self),
            [Qualifier::Guard(condition), rest @ ..] => {
                Ok(only_if(self.expression(condition)?, self.generators(monoid, rest, body)?))
            }
            [Qualifier::Generator { pattern, source, skips }, rest @ ..] => {
                let elements = self.expression(source)?;
                let elements = self.elements(elements, &self.ground(source.ty), source.span)?;
                let sort = elements.sort().element().expect("a generator draws from a collection").clone();
                let (element, mut tests) = (self.supply.variable(&self.name_for(pattern), sort), Vec::new());
                self.pattern(pattern, &element, &mut tests);
                let (matches, term) = (Term::and(tests), self.generators(monoid, rest, body)?);
                let mismatch = self.fault(
                    "an element does not match the generator's pattern",
                    source.span,
                    term.sort().clone(),
                );
                let term = if *skips { only_if(matches, term) } else { choice(matches, term, mismatch) };
                let over = Term::new(Op::Over(monoid.clone()), [elements, lambdas(&[element], &term)]);
                Ok(match self.purpose {
                    Purpose::Reasoning => {
                        crate::backend::plan::as_quantifier(&over, self.is_every_integer(over.arg(0)))
                            .unwrap_or(over)
                    }
                    // While a program runs, an infinite extreme may go wherever an integer may.
                    Purpose::Running if *over.sort() == Sort::Extended => {
                        Term::with_sort(over.op().clone(), over.args().to_vec(), Sort::Int)
                    }
                    Purpose::Running => over,
                })
            }
        }
    }

    fn is_every_integer(&self, source: &Term) -> bool {
        let integers = Ground::new("[]", [Ground::new("Integer", [])]);
        self.globals.get(&(self.checker.standard["integers"], integers)) == Some(source)
    }
}
