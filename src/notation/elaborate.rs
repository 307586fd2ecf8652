//! From expressions to terms: resolving names and inferring sorts.
//!
//! Inference builds a draft term whose sorts hold unknowns; [`Elaborator::finish`] fills them in.

use super::unify::Unknowns;
use super::{Binder, Expr, ExprKind, Pattern};
use crate::source::{Diagnostic, Span};
use crate::trusted::term::{
    Collection, Constructor, Definitions, Dummy, Map, Monoid, Name, Op, QUANTIFIERS, Set, Sort, Term,
};
use std::sync::Arc;

type Checked<T> = Result<T, Diagnostic>;

/// What names mean, beyond the standard ones.
#[derive(Clone, Debug, Default)]
pub(crate) struct Vocabulary {
    /// Functions and constructors are known by their names here.
    pub definitions: Definitions,
    /// Names that stand for a term, such as declared variables. They hide definitions.
    pub names: Map<Name, Term>,
    pub monoids: Map<Name, Monoid>,
    /// The monoids that rest on hypotheses, with whether each is commutative and idempotent.
    pub given_monoids: Map<Name, [bool; 2]>,
    /// Definitions that are out of scope.
    pub hidden: Vec<Name>,
}

impl Vocabulary {
    /// Whether the name is that of a constant, a function or a constructor.
    pub fn knows(&self, name: &Name) -> bool {
        self.names.contains_key(name)
            || self.definitions.functions.contains_key(name)
            || self.definitions.datatypes.values().flatten().any(|constructor| constructor.name == *name)
    }

    fn constructor(&self, name: &str) -> Option<&Arc<Constructor>> {
        self.definitions.datatypes.values().flatten().find(|constructor| &*constructor.name == name)
    }

    pub fn monoid(&self, spelling: &str) -> Option<Monoid> {
        self.monoids.get(spelling).cloned().or_else(|| {
            Some(match spelling {
                "Σ" | "+" => Monoid::Sum,
                "∏" | "*" => Monoid::Product,
                "∀" | "∧" => Monoid::All,
                "∃" | "∨" => Monoid::Any,
                "↑" | "max" => Monoid::Max,
                "↓" | "min" => Monoid::Min,
                "#" => Monoid::Count,
                "++" => Monoid::Concat,
                "∪" => Monoid::Union,
                _ => QUANTIFIERS.iter().find(|(word, _)| *word == spelling)?.1.clone(),
            })
        })
    }
}

const STANDARD: &[(&str, Op, usize)] = &[
    ("abs", Op::Abs, 1),
    ("even", Op::Even, 1),
    ("odd", Op::Odd, 1),
    ("max", Op::Max, 2),
    ("min", Op::Min, 2),
    ("gcd", Op::Gcd, 2),
];

/// The functions that a law may name with no definition.
pub(crate) fn standard_names<'a>() -> impl Iterator<Item = &'a str> {
    STANDARD.iter().chain(super::collections::FUNCTIONS).map(|(name, ..)| *name)
}

/// A demand on a sort that unification cannot express.
#[derive(Clone, Copy)]
enum Class {
    Number,
    Ordered,
    Collection,
}

pub(crate) struct Elaborator<'a> {
    vocabulary: &'a Vocabulary,
    pub unknowns: Unknowns,
    /// Names in scope with the drafts they stand for, innermost last. They hide the vocabulary.
    pub locals: Vec<(Name, Term)>,
    /// Names whose sorts are inferred anew at each use, such as holes.
    pub placeholders: Map<Name, Term>,
    /// The undeclared names met so far.
    pub free: Map<Name, Term>,
    pub allows_undeclared: bool,
    /// Whether sorts that nothing constrains stay parameters. Otherwise they are integers.
    pub is_polymorphic: bool,
    demands: Vec<(Class, Sort, Span)>,
    dummy_count: usize,
}

fn draft(op: Op, args: impl IntoIterator<Item = Term>, sort: Sort) -> Term {
    Term::with_sort(op, args, sort)
}

fn describe(sort: &Sort) -> String {
    match sort {
        Sort::Bool => "a Boolean".into(),
        Sort::Int | Sort::Extended => "an integer".into(),
        Sort::Rational => "a rational".into(),
        Sort::Char => "a character".into(),
        Sort::Array(element) if matches!(**element, Sort::Parameter(_)) => "an array".into(),
        Sort::Function(_, to) if matches!(**to, Sort::Parameter(_)) => "a function".into(),
        Sort::Array(element) => format!("an array that holds {}", describe(element)),
        Sort::Function(from, to) => format!("a function from {} to {}", describe(from), describe(to)),
        Sort::Parameter(_) => "a value of another sort".into(),
        _ => format!("a value of sort {sort}"),
    }
}

impl<'a> Elaborator<'a> {
    pub fn new(vocabulary: &'a Vocabulary) -> Elaborator<'a> {
        Elaborator {
            vocabulary,
            unknowns: Unknowns::default(),
            locals: Vec::new(),
            placeholders: Map::default(),
            free: Map::default(),
            allows_undeclared: true,
            is_polymorphic: false,
            demands: Vec::new(),
            dummy_count: 0,
        }
    }

    /// The draft of an expression that must have this sort.
    pub fn check(&mut self, expr: &Expr, wanted: &Sort) -> Checked<Term> {
        let term = self.infer(expr)?;
        self.agree(term.sort(), wanted, expr.span).map_err(|error| match &expr.kind {
            ExprKind::Name(name) if self.free.contains_key(name) => {
                error.with_help(format!("the sort of `{name}` follows from its earlier uses"))
            }
            _ if *term.sort() == Sort::Bool && wanted.is_integral() => {
                error.with_help("`#(p)` is 1 where p holds, else 0")
            }
            _ => error,
        })?;
        Ok(term)
    }

    pub fn agree(&mut self, found: &Sort, wanted: &Sort, span: Span) -> Checked<()> {
        if self.unknowns.unify(found, wanted) {
            return Ok(());
        }
        let [found, wanted] = [found, wanted].map(|sort| describe(&self.unknowns.resolve(sort, None)));
        Err(Diagnostic::error(span, format!("expected {wanted}, found {found}")))
    }

    /// Checks what is left to check. Call it once every expression that shares names has been inferred.
    pub fn settle(&mut self) -> Checked<()> {
        for (class, sort, span) in std::mem::take(&mut self.demands) {
            let sort = self.unknowns.resolve(&sort, None);
            let wanted = match (class, &sort) {
                (Class::Collection, Sort::Collection(..)) => continue,
                (Class::Collection, _) => "a list, a set or a bag",
                (_, Sort::Parameter(_)) => {
                    self.unknowns.unify(&sort, &Sort::Int);
                    continue;
                }
                (_, Sort::Int | Sort::Extended | Sort::Rational) | (Class::Ordered, Sort::Char) => continue,
                _ => "a number",
            };
            return Err(Diagnostic::error(span, format!("expected {wanted}, found {}", describe(&sort))));
        }
        Ok(())
    }

    pub fn final_sort(&self, sort: &Sort) -> Sort {
        let default = if self.is_polymorphic { None } else { Some(&Sort::Int) };
        self.unknowns.resolve(sort, default)
    }

    /// The term of a draft, after [`Elaborator::settle`].
    pub fn finish(&self, draft: &Term) -> Term {
        self.finish_sharing(
            draft,
            &mut Set::with_capacity_and_hasher(draft.size().min(256), Default::default()),
        )
    }

    /// A part that is written twice becomes one node, whose normal form is then worked out once.
    fn finish_sharing(&self, draft: &Term, parts: &mut Set<Term>) -> Term {
        let args = draft.args().iter().map(|arg| self.finish_sharing(arg, parts));
        let dummies = || {
            let finish =
                |dummy: &Dummy| Dummy { name: written_name(&dummy.name), sort: self.final_sort(&dummy.sort) };
            draft.op().dummies().iter().map(finish).collect()
        };
        let term = match draft.op() {
            Op::Int(_) => draft.clone(),
            // Equal binders may name their dummies differently, so they are not shared.
            Op::Fold(monoid, _) => {
                return Term::new(Op::Fold(monoid.clone(), dummies()), args).with_operands_cast();
            }
            Op::Lambda(_) => return Term::new(Op::Lambda(dummies()), args),
            op if draft.args().is_empty() || matches!(op, Op::Construct(_)) => {
                Term::with_sort(op.clone(), args, self.final_sort(draft.sort()))
            }
            op => Term::new(op.clone(), args),
        };
        let term = term.with_operands_cast();
        let (place, _) = parts.insert_full(term.clone());
        if parts[place].has_operands(term.args()) { parts[place].clone() } else { term }
    }

    pub fn infer(&mut self, expr: &Expr) -> Checked<Term> {
        let operands = &expr.operands[..];
        match &expr.kind {
            ExprKind::Literal(term) => Ok(term.clone()),
            ExprKind::Name(_) | ExprKind::Op(Op::Select) => self.application(expr),
            ExprKind::Op(op) => self.operation(op, operands, expr.span),
            ExprKind::Index => {
                let element = self.unknowns.fresh();
                let array = self.check(&operands[0], &Sort::array(element.clone()))?;
                Ok(draft(Op::Select, [array, self.check(&operands[1], &Sort::Int)?], element))
            }
            ExprKind::Equivalence => Ok(draft(Op::Eq, self.check_all(operands, &Sort::Bool)?, Sort::Bool)),
            ExprKind::Fold(spelling, binders) => self.quantifier(spelling, binders, expr),
            ExprKind::Lambda(binders) => {
                let (variables, body) = self.under(binders, |this| this.infer(&operands[0]))?;
                Ok(Term::lambda(&variables, &body))
            }
            ExprKind::Case(patterns) => {
                let subject = self.infer(&operands[0])?;
                let clauses: Vec<_> = patterns.iter().map(std::slice::from_ref).zip(&operands[1..]).collect();
                self.clauses(&[subject], &clauses)
            }
            ExprKind::Annotated(sort) => {
                let sort = self.unknowns.instance(sort, &mut Vec::new());
                self.check(&operands[0], &sort)
            }
            ExprKind::Inspect(name, field) => {
                let unknown = || Diagnostic::error(expr.span, format!("`{name}` is no constructor"));
                let (constructor, sort) = self.constructor(name).ok_or_else(unknown)?;
                let subject = self.check(&operands[0], &sort)?;
                let Some(index) = *field else {
                    return Ok(draft(Op::Is(constructor), [subject], Sort::Bool));
                };
                let missing = || Diagnostic::error(expr.span, format!("`{name}` has no field {index}"));
                let sort = constructor.field_sorts(&sort).get(index as usize).cloned().ok_or_else(missing)?;
                Ok(draft(Op::Field(constructor, index), [subject], sort))
            }
            ExprKind::Substitution(_) | ExprKind::Replacement(_) => {
                Err(Diagnostic::error(expr.span, "a substitution belongs in a law")
                    .with_help("an array with one element changed is `a[i ↦ e]`"))
            }
            ExprKind::Generic(symbol) => match self.vocabulary.monoid(symbol) {
                Some(monoid) => self.combination(&monoid, operands, expr.span),
                None => Err(Diagnostic::error(expr.span, format!("`{symbol}` stands for no monoid here"))),
            },
        }
    }

    fn check_all(&mut self, exprs: &[Expr], sort: &Sort) -> Checked<Vec<Term>> {
        exprs.iter().map(|expr| self.check(expr, sort)).collect()
    }

    fn sort_in(&mut self, class: Class, span: Span) -> Sort {
        let sort = self.unknowns.fresh();
        self.demands.push((class, sort.clone(), span));
        sort
    }

    fn operation(&mut self, op: &Op, operands: &[Expr], span: Span) -> Checked<Term> {
        let first = operands.first().map_or(span, |operand| operand.span);
        let same = |sort: Sort| (vec![sort.clone()], sort);
        // The last of the operand sorts goes for all remaining operands.
        let (wanted, result) = match op {
            _ if op.is_connective() => same(Sort::Bool),
            _ if op.is_uniform() => same(self.sort_in(Class::Number, first)),
            Op::Div | Op::Mod | Op::Gcd => same(Sort::Int),
            Op::Ratio => same(Sort::Rational),
            Op::Concat => same(Sort::Collection(Collection::List, Arc::new(self.unknowns.fresh()))),
            Op::Union | Op::Intersection | Op::Difference => same(self.sort_in(Class::Collection, first)),
            Op::Even | Op::Odd => (vec![Sort::Int], Sort::Bool),
            Op::Indicator => (vec![Sort::Bool], Sort::Int),
            Op::ToRational => (vec![Sort::Int], Sort::Rational),
            Op::Floor => (vec![Sort::Rational], Sort::Int),
            Op::Size => (vec![self.sort_in(Class::Collection, first)], Sort::Int),
            Op::Eq | Op::Ne => (vec![self.unknowns.fresh()], Sort::Bool),
            _ if op.is_order() => (vec![self.sort_in(Class::Ordered, first)], Sort::Bool),
            Op::Pow => {
                let base = self.sort_in(Class::Number, first);
                (vec![base.clone(), Sort::Int], base)
            }
            Op::Ite => {
                let branch = self.unknowns.fresh();
                (vec![Sort::Bool, branch.clone()], branch)
            }
            Op::Store => {
                let element = self.unknowns.fresh();
                (vec![Sort::array(element.clone()), Sort::Int, element.clone()], Sort::array(element))
            }
            Op::Literal(kind) => {
                let element = self.unknowns.fresh();
                (vec![element.clone()], Sort::Collection(*kind, Arc::new(element)))
            }
            Op::Primitive(primitive) => return self.primitive(*primitive, operands),
            _ => return self.structure(op, operands, span),
        };
        let checked = operands
            .iter()
            .enumerate()
            .map(|(i, operand)| self.check(operand, &wanted[i.min(wanted.len() - 1)]));
        let args = checked.collect::<Checked<Vec<Term>>>()?;
        Ok(match (op, args.first().map(Term::op)) {
            (Op::Neg, Some(Op::Int(value))) => Term::int(-value),
            (Op::Neg, Some(Op::Infinity(positive))) => Term::infinity(!positive),
            _ => draft(op.clone(), args, result),
        })
    }

    /// Operators whose sorts are read off their operands, which must be known by now.
    fn structure(&mut self, op: &Op, operands: &[Expr], span: Span) -> Checked<Term> {
        let args = operands.iter().map(|operand| self.infer(operand)).collect::<Checked<Vec<Term>>>()?;
        let last = args.last().map(|arg| self.unknowns.resolve(arg.sort(), None));
        let sort = match (op, &last) {
            (Op::Tuple | Op::Record(_), _) => return Ok(Term::new(op.clone(), args)),
            (Op::Project(index), Some(Sort::Tuple(parts))) => parts.get(*index as usize).cloned(),
            (Op::Get(name), Some(Sort::Record(fields))) => {
                fields.iter().find(|(f, _)| f == name).map(|(_, s)| s.clone())
            }
            (Op::Member, Some(collection)) => {
                let kind = if let Sort::Collection(kind, _) = collection { *kind } else { Collection::Set };
                self.agree(
                    collection,
                    &Sort::Collection(kind, Arc::new(args[0].sort().clone())),
                    operands[1].span,
                )?;
                Some(Sort::Bool)
            }
            _ => None,
        };
        let unknown = || {
            Diagnostic::error(span, "the operand has no such part")
                .with_help("give its sort with `(as x SORT)`")
        };
        Ok(draft(op.clone(), args, sort.ok_or_else(unknown)?))
    }

    fn constructor(&mut self, name: &str) -> Option<(Arc<Constructor>, Sort)> {
        let constructor = self.vocabulary.constructor(name)?.clone();
        let arity = self.vocabulary.definitions.parameter_count(&constructor.datatype);
        let sort =
            Sort::Named(constructor.datatype.clone(), (0..arity).map(|_| self.unknowns.fresh()).collect());
        Some((constructor, sort))
    }

    fn declared(&mut self, name: &Name) -> Option<Term> {
        if let Some((_, term)) = self.locals.iter().rev().find(|(local, _)| local == name) {
            return Some(term.clone());
        }
        let term =
            self.placeholders.get(name).or(self.vocabulary.names.get(name)).cloned().or_else(|| {
                let definition = self.vocabulary.definitions.functions.get(name)?;
                if self.vocabulary.hidden.contains(name) {
                    return None;
                }
                Some(draft(Op::Defined(name.clone()), [], definition.value.sort().clone()))
            })?;
        let mut chosen = Vec::new();
        term.walk(&mut |part| {
            self.unknowns.instance(part.sort(), &mut chosen);
            true
        });
        Some(term.specialised(&chosen))
    }

    fn application(&mut self, expr: &Expr) -> Checked<Term> {
        let (mut head, mut arguments) = (expr, Vec::new());
        while head.is(&Op::Select) {
            arguments.insert(0, &head.operands[1]);
            head = &head.operands[0];
        }
        let mut function = match &head.kind {
            ExprKind::Name(name) => match self.declared(name) {
                Some(term) => term,
                None => return self.undeclared(name, &arguments, head.span),
            },
            _ => self.infer(head)?,
        };
        for argument in arguments {
            function = self.apply(function, argument, head.span)?;
        }
        Ok(function)
    }

    fn apply(&mut self, function: Term, argument: &Expr, span: Span) -> Checked<Term> {
        let (from, to) = (self.unknowns.fresh(), self.unknowns.fresh());
        self.agree(function.sort(), &Sort::function(from.clone(), to.clone()), span).map_err(|error| {
            error.with_help("two operands side by side are an application; is an operator missing?")
        })?;
        Ok(draft(Op::Select, [function, self.check(argument, &from)?], to))
    }

    fn undeclared(&mut self, name: &Name, arguments: &[&Expr], span: Span) -> Checked<Term> {
        let wrong_count = |count: usize| {
            Diagnostic::error(span, format!("`{name}` takes {count} argument(s) but has {}", arguments.len()))
        };
        if let Some((constructor, sort)) = self.constructor(name) {
            let fields = constructor.field_sorts(&sort);
            if fields.len() != arguments.len() {
                return Err(wrong_count(fields.len()));
            }
            let checked = arguments.iter().zip(&fields).map(|(argument, sort)| self.check(argument, sort));
            return Ok(draft(Op::Construct(constructor), checked.collect::<Checked<Vec<_>>>()?, sort));
        }
        let in_laws = if self.is_polymorphic { super::collections::FUNCTIONS } else { &[] };
        match (STANDARD.iter().chain(in_laws).find(|(word, ..)| *word == &**name), &**name) {
            (Some((_, op, arity)), _) if *arity == arguments.len() => {
                return self.operation(op, &arguments.iter().copied().cloned().collect::<Vec<_>>(), span);
            }
            (Some((.., arity)), _) if !arguments.is_empty() => return Err(wrong_count(*arity)),
            (_, "inf") if arguments.is_empty() => return Ok(Term::infinity(true)),
            (_, "true" | "false") if arguments.is_empty() => return Ok(Term::bool(&**name == "true")),
            _ if !self.allows_undeclared => {
                return Err(Diagnostic::error(span, format!("`{name}` is not declared")));
            }
            _ => {}
        }
        let unknowns = &mut self.unknowns;
        let variable = self
            .free
            .entry(name.clone())
            .or_insert_with(|| Term::var(name.clone(), unknowns.fresh()))
            .clone();
        arguments.iter().try_fold(variable, |function, argument| self.apply(function, argument, span))
    }

    /// Runs `inside` with the binders in scope, as variables whose names no text can hold.
    pub fn under<T>(
        &mut self,
        binders: &[Binder],
        inside: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<(Vec<Term>, T)> {
        let (outer, mut variables) = (self.locals.len(), Vec::new());
        for binder in binders {
            let sort =
                self.unknowns.instance(binder.sort.as_ref().unwrap_or(&Sort::Parameter(0)), &mut Vec::new());
            self.dummy_count += 1;
            variables.push(Term::var(format!("{}\0{}", binder.name, self.dummy_count), sort));
            self.locals.push((binder.name.clone(), variables[variables.len() - 1].clone()));
        }
        let result = inside(self);
        self.locals.truncate(outer);
        Ok((variables, result?))
    }

    fn carrier(&mut self, monoid: &Monoid, span: Span) -> Sort {
        match monoid {
            Monoid::Sum | Monoid::Product => self.sort_in(Class::Number, span),
            Monoid::Max | Monoid::Min => Sort::Int,
            Monoid::All | Monoid::Any | Monoid::Count => Sort::Bool,
            Monoid::Concat => Sort::Collection(Collection::List, Arc::new(self.unknowns.fresh())),
            Monoid::Union => self.sort_in(Class::Collection, span),
            Monoid::Custom(custom) => custom.unit.sort().clone(),
        }
    }

    fn combination(&mut self, monoid: &Monoid, operands: &[Expr], span: Span) -> Checked<Term> {
        let carrier = self.carrier(monoid, span);
        Ok(monoid.combine(self.check(&operands[0], &carrier)?, self.check(&operands[1], &carrier)?))
    }

    fn quantifier(&mut self, spelling: &str, binders: &[Binder], expr: &Expr) -> Checked<Term> {
        let monoid = self.vocabulary.monoid(spelling).ok_or_else(|| {
            Diagnostic::error(expr.span, format!("`{spelling}` is no quantifier"))
                .with_help("use one of Σ ∏ ∀ ∃ ↑ ↓ #, or sum product forall exists max min count")
        })?;
        let carrier = self.carrier(&monoid, expr.operands[1].span);
        if binders.is_empty() {
            return self.generated(monoid, carrier, &expr.operands);
        }
        let (variables, (range, term)) = self.under(binders, |this| {
            Ok((this.check(&expr.operands[0], &Sort::Bool)?, this.check(&expr.operands[1], &carrier)?))
        })?;
        Ok(Term::fold(monoid, &variables, &range, &term))
    }

    /// The result of the first clause whose patterns match the subjects. Nothing is known if none does.
    pub fn clauses(&mut self, subjects: &[Term], clauses: &[(&[Pattern], &Expr)]) -> Checked<Term> {
        let (result, mut arms) = (self.unknowns.fresh(), Vec::new());
        for (patterns, body) in clauses {
            let (outer, mut tests) = (self.locals.len(), Vec::new());
            let matched = patterns
                .iter()
                .zip(subjects)
                .try_for_each(|(p, subject)| self.match_pattern(p, subject, &mut tests));
            let body = matched.and_then(|()| self.check(body, &result));
            self.locals.truncate(outer);
            arms.push((Term::and(tests), body?));
        }
        // A name with no definition: one arbitrary function of the subjects for each place in the text.
        let place = clauses.first().map_or(0, |(_, body)| body.span.start);
        let sorts = |from: usize| {
            subjects[from..].iter().rfold(result.clone(), |to, s| Sort::function(s.sort().clone(), to))
        };
        let head = draft(Op::Defined(format!("unmatched_{place}").into()), [], sorts(0));
        let unmatched =
            (0..subjects.len()).fold(head, |f, i| draft(Op::Select, [f, subjects[i].clone()], sorts(i + 1)));
        Ok(arms.into_iter().rfold(unmatched, |otherwise, (test, body)| match test.as_bool() {
            Some(true) => body,
            _ => draft(Op::Ite, [test, body, otherwise], result.clone()),
        }))
    }

    fn match_pattern(&mut self, pattern: &Pattern, subject: &Term, tests: &mut Vec<Term>) -> Checked<()> {
        let (name, arguments, span) = match pattern {
            Pattern::Literal(literal, span) => {
                tests.push(subject.equals(literal));
                return self.agree(literal.sort(), subject.sort(), *span);
            }
            Pattern::Named(name, arguments, span) => (name, arguments, *span),
        };
        let Some((constructor, sort)) = self.constructor(name) else {
            if !arguments.is_empty() {
                return Err(Diagnostic::error(span, format!("`{name}` is no constructor")));
            }
            self.locals.push((name.clone(), subject.clone()));
            return Ok(());
        };
        self.agree(&sort, subject.sort(), span)?;
        let fields = constructor.field_sorts(&sort);
        if fields.len() != arguments.len() {
            return Err(Diagnostic::error(span, format!("`{name}` has {} field(s)", fields.len())));
        }
        tests.push(draft(Op::Is(constructor.clone()), [subject.clone()], Sort::Bool));
        (0..).zip(arguments.iter().zip(fields)).try_for_each(|(index, (argument, sort))| {
            self.match_pattern(
                argument,
                &draft(Op::Field(constructor.clone(), index), [subject.clone()], sort),
                tests,
            )
        })
    }
}

fn written_name(unique: &str) -> Name {
    unique.split('\0').next().unwrap_or(unique).into()
}

#[cfg(test)]
mod tests {
    use crate::notation::term_of;

    #[test]
    fn a_part_that_is_written_twice_is_one_node() {
        let sum = term_of("f (a * b + 100) + g (a * b + 100)");
        assert!(std::ptr::eq(sum.arg(0).arg(1).op(), sum.arg(1).arg(1).op()));
    }

    #[test]
    fn equal_parts_keep_their_own_dummies() {
        let sum = term_of("f (⟨ Σ i : i < n : a[i] ⟩ + 1) + f (⟨ Σ j : j < n : a[j] ⟩ + 1)");
        let dummy = |place| sum.arg(place).arg(1).arg(0).op().dummies()[0].name.to_string();
        assert_eq!(sum.arg(0), sum.arg(1));
        assert_eq!([dummy(0), dummy(1)], ["i", "j"]);
    }
}
