//! Constructors, fields, patterns and equations. A pattern's variable is a path into the value matched.

use super::ground::Ground;
use super::{Lowered, Lowering, literal};
use crate::lang::calc::types::typed::{Clause, Pattern, Typed, VariantId};
use crate::notation::functional::{Case, by_cases, choice, empty_like, lambdas};
use crate::trusted::term::{Op, Primitive, Sort, Term};

impl Lowering<'_> {
    pub(super) fn parameters(&mut self, types: &[&Ground]) -> Vec<Term> {
        let sorts: Vec<Sort> = types.iter().map(|ty| self.sort(ty)).collect();
        sorts.into_iter().map(|sort| self.supply.variable("x", sort)).collect()
    }

    pub(super) fn constructor(&mut self, variant: VariantId, ty: &Ground) -> Term {
        let (fields, whole) = ty.uncurried();
        let (fields, sort) = (self.parameters(&fields), self.sort(whole));
        if sort == Sort::Bool {
            return Term::bool(variant.index == 1);
        }
        let constructor = self.constructors(&sort)[variant.index].clone();
        lambdas(&fields, &Term::with_sort(Op::Construct(constructor), fields.clone(), sort))
    }

    pub(super) fn selector(&mut self, field: &str, typed: &Typed) -> Term {
        let ty = self.ground(typed.ty);
        let (record, result) = (self.parameters(&[&ty.arguments[0]]), self.sort(&ty.arguments[1]));
        let data = self.checker.data.iter().find(|data| data.name == ty.arguments[0].name);
        let mut cases = Vec::new();
        for (variant, constructor) in
            data.iter().flat_map(|data| &data.variants).zip(self.constructors(record[0].sort()))
        {
            if let Some(place) = variant.labels.iter().position(|label| **label == *field) {
                let tests = vec![Term::new(Op::Is(constructor.clone()), record.clone())];
                cases.push(Case {
                    tests,
                    result: Term::new(Op::Field(constructor.clone(), place as u32), record.clone()),
                });
            }
        }
        let missing = self.fault(&format!("the value has no field `{field}`"), typed.span, result.clone());
        lambdas(
            &record,
            &by_cases(cases, &self.supply.variable("otherwise", result), missing, &self.definitions),
        )
    }

    /// What to call the value that a pattern takes apart.
    pub(super) fn name_for(&self, pattern: &Pattern) -> String {
        match pattern {
            Pattern::As(id, _) if !self.checker.bindings[*id].name.contains(' ') => {
                self.checker.bindings[*id].name.to_string()
            }
            Pattern::As(_, inner) => self.name_for(inner),
            Pattern::Tuple(parts) if !parts.is_empty() => {
                parts.iter().map(|part| self.name_for(part)).collect::<Vec<_>>().join("_")
            }
            Pattern::List(..) => "xs".to_string(),
            _ => "x".to_string(),
        }
    }

    /// Binds the pattern's variables, and adds what must hold for it to match.
    pub(super) fn pattern(&mut self, pattern: &Pattern, subject: &Term, tests: &mut Vec<Term>) {
        let part = |op: Op, of: &Term| Term::new(op, [of.clone()]);
        match pattern {
            Pattern::Wildcard => {}
            Pattern::As(id, inner) => {
                self.context.variables.insert(*id, subject.clone());
                self.pattern(inner, subject, tests);
            }
            Pattern::Literal(value) => {
                let op = if subject.sort().is_float() { Op::Primitive(Primitive::FloatEq) } else { Op::Eq };
                tests.push(Term::binary(op, subject, &literal(value, subject.sort())));
            }
            Pattern::Constructor(variant, _) if *subject.sort() == Sort::Bool => {
                tests.push(if variant.index == 1 { subject.clone() } else { subject.negated() });
            }
            Pattern::Constructor(variant, fields) => {
                let all = self.constructors(subject.sort());
                let constructor = all[variant.index].clone();
                if all.len() > 1 {
                    tests.push(part(Op::Is(constructor.clone()), subject));
                }
                for (field, index) in fields.iter().zip(0..) {
                    self.pattern(field, &part(Op::Field(constructor.clone(), index), subject), tests);
                }
            }
            Pattern::Tuple(parts) => {
                parts.iter().zip(0..).for_each(|(inner, index)| {
                    self.pattern(inner, &part(Op::Project(index), subject), tests)
                });
            }
            Pattern::List(first, rest) => {
                let mut list = subject.clone();
                for element in first {
                    tests.push(Term::binary(Op::Ne, &list, &empty_like(subject)));
                    self.pattern(element, &part(Op::Primitive(Primitive::Head), &list), tests);
                    list = part(Op::Primitive(Primitive::Tail), &list);
                }
                match rest {
                    Some(rest) => self.pattern(rest, &list, tests),
                    None => tests.push(list.equals(&empty_like(subject))),
                }
            }
        }
    }

    pub(super) fn equations(&mut self, clauses: &[Clause], no_match: &str, typed: &Typed) -> Lowered<Term> {
        let (mut sort, mut parameters) = (self.sort_of(typed.ty), Vec::new());
        for place in 0..clauses[0].patterns.len() {
            let (parameter, rest) = sort.signature().expect("an equation with patterns defines a function");
            let patterns = || clauses.iter().map(|clause| &clause.patterns[place]);
            let named = patterns().find(|pattern| matches!(pattern, Pattern::As(..))).or(patterns().next());
            parameters.push(
                self.supply
                    .variable(&named.map(|pattern| self.name_for(pattern)).unwrap_or_default(), parameter),
            );
            sort = rest;
        }
        let (otherwise, mut cases) = (self.supply.variable("otherwise", sort.clone()), Vec::new());
        for clause in clauses {
            let mut tests = Vec::new();
            clause
                .patterns
                .iter()
                .zip(&parameters)
                .for_each(|(pattern, subject)| self.pattern(pattern, subject, &mut tests));
            let result = self.block(&clause.locals, |lowering| {
                clause.results.iter().try_rfold(otherwise.clone(), |later, (guard, result)| {
                    let guard =
                        guard.as_ref().map_or(Ok(Term::bool(true)), |guard| lowering.expression(guard))?;
                    Ok(choice(guard, lowering.expression(result)?, later))
                })
            })?;
            cases.push(Case { tests, result });
        }
        let no_match = self.fault(no_match, typed.span, sort);
        Ok(lambdas(&parameters, &by_cases(cases, &otherwise, no_match, &self.definitions)))
    }
}
