//! Matching programs and predicates against patterns, as they were written.

use super::expressions::{as_call, as_name, replaced};
use super::meta::{Bindings, Meta, Tried, refuse};
use super::site::Site;
use super::syntax::{Declared, Form, Shape};
use crate::lang::gcl::{Named, TypeSyntax};
use crate::lang::program::{Declaration, Guarded, Kind, Program, as_element_update};
use crate::notation::{Expr, ExprKind};
use crate::trusted::term::{Name, Op, Set, Sort, Term};
use std::cell::RefCell;
use std::rc::Rc;

pub(super) struct Matcher<'a> {
    pub bindings: Bindings<'a>,
    /// The names of `con` that this match has filled in. They are open again once it is dropped.
    filled: Vec<Rc<RefCell<Option<Meta<'a>>>>>,
}

impl Drop for Matcher<'_> {
    fn drop(&mut self) {
        self.filled.iter().for_each(|cell| drop(cell.take()));
    }
}

fn require(holds: bool) -> Tried<()> {
    if holds { Ok(()) } else { refuse("") }
}

/// The refusal has an empty reason if the shapes simply differ.
pub(super) fn matching<'a>(
    pattern: &Shape,
    program: &Program,
    site: &Site,
    bindings: &Bindings<'a>,
) -> Tried<Matcher<'a>> {
    let mut matcher = Matcher { bindings: bindings.clone(), filled: Vec::new() };
    matcher.program(pattern, program, site).map(|()| matcher)
}

impl<'a> Matcher<'a> {
    fn is_free(&self, name: &str) -> bool {
        let is_initial = name.strip_suffix('₀').is_some_and(|base| !self.is_free(base));
        matches!(self.bindings.get(name), None | Some(Meta::Open(_)))
            && !is_initial
            && !matches!(name, "true" | "false")
    }

    fn free_name<'e>(&self, expr: &'e Expr) -> Option<&'e Name> {
        as_name(expr).filter(|name| self.is_free(name))
    }

    fn bind(&mut self, name: &Name, value: Meta<'a>) {
        match self.bindings.get(name) {
            Some(Meta::Open(cell)) => {
                cell.replace(Some(value));
                self.filled.push(cell);
            }
            _ => self.bindings = self.bindings.with(name, value),
        }
    }

    fn program(&mut self, pattern: &Shape, program: &Program, site: &Site) -> Tried<()> {
        match (&pattern.form, &program.kind) {
            (Form::Call((name, _), arguments), _) if arguments.is_empty() && self.is_free(name) => {
                self.bind(name, Meta::Program(program.clone()));
                Ok(())
            }
            (Form::Call(_, arguments), _) if arguments.is_empty() => {
                require(site.program(pattern, &self.bindings)?.to_term() == program.to_term())
            }
            (Form::Skip, Kind::Skip) | (Form::Abort, Kind::Abort) => Ok(()),
            (Form::Specification(frame, pre, post), Kind::Specification(specification)) => {
                let site = site.with_frame(&specification.frame);
                self.frame(frame, &site)?;
                self.term(pre, &specification.pre, &site)?;
                self.term(post, &specification.post, &site)
            }
            (Form::Assign(targets, values), Kind::Assign(pairs)) => {
                let (mut variables, mut terms): (Vec<Term>, Vec<Term>) = pairs.iter().cloned().unzip();
                if let ([Expr { kind: ExprKind::Index, .. }], [(array, value)]) = (&targets[..], &pairs[..])
                    && let Some((index, element)) = as_element_update(array, value)
                {
                    (variables, terms) = (vec![array.applied([index.clone()])], vec![element.clone()]);
                }
                self.list(targets, &variables, site)?;
                self.list(values, &terms, site)
            }
            (Form::Sequence(patterns), Kind::Sequence(parts)) => {
                patterns.iter().zip(parts).try_for_each(|(pattern, part)| self.program(pattern, part, site))
            }
            (Form::If(patterns), Kind::If(branches)) | (Form::Do(patterns, _), Kind::Do(branches, _)) => {
                self.guarded(patterns, branches, site)
            }
            (Form::Block(role, declared, inner), Kind::Block(scope, body)) => {
                require(declared.len() == scope.declarations.len() && scope.declarations[0].role == *role)?;
                declared
                    .iter()
                    .zip(&scope.declarations)
                    .try_for_each(|(one, other)| self.declaration(one, other, site))?;
                self.program(inner, body, &site.inside(program, 0))
            }
            (Form::Procedure { name, body, variant, main }, Kind::Procedure(procedure, parts)) => {
                require(variant.is_some() == procedure.variant.is_some())?;
                self.name(name, &procedure.name, &Term::var(procedure.name.clone(), Sort::Int))?;
                if let Some(((name, pattern), (constant, measure))) =
                    variant.as_ref().zip(procedure.variant.as_ref())
                {
                    self.name(name, &constant.written, &constant.variable)?;
                    self.term(pattern, measure, &site.inside(&parts[0], 0))?;
                }
                self.program(body, &parts[0], &site.inside(program, 0))?;
                self.program(main, &parts[1], &site.inside(program, 1))
            }
            (Form::Call(name, patterns), Kind::Call(called, arguments)) => {
                self.name(name, called, &Term::var(called.clone(), Sort::Int))?;
                self.list(patterns, arguments, site)
            }
            (
                Form::Parameterised(declared, inner, patterns),
                Kind::Parameterised(parameters, body, arguments),
            ) => {
                let modes = declared.iter().map(|(mode, _)| mode);
                require(
                    modes.eq(parameters.iter().map(|(mode, _)| mode))
                        && patterns.is_some() == arguments.is_some(),
                )?;
                declared
                    .iter()
                    .zip(parameters)
                    .try_for_each(|((_, one), (_, other))| self.declaration(one, other, site))?;
                self.program(inner, body, &site.inside(program, 0))?;
                patterns
                    .iter()
                    .zip(arguments)
                    .try_for_each(|(patterns, arguments)| self.list(patterns, arguments, site))
            }
            _ => refuse(""),
        }
    }

    fn guarded(&mut self, patterns: &[(Expr, Shape)], branches: &[Guarded], site: &Site) -> Tried<()> {
        require(patterns.len() == branches.len())?;
        patterns.iter().zip(branches).try_for_each(|((guard, body), branch)| {
            self.term(guard, &branch.guard, site)?;
            self.program(body, &branch.body, site)
        })
    }

    fn name(&mut self, pattern: &Named, written: &Name, meaning: &Term) -> Tried<()> {
        let value = Meta::Terms(vec![meaning.clone()]);
        if self.is_free(&pattern.0) {
            self.bind(&pattern.0, value);
            return Ok(());
        }
        require([Some(written), meaning.as_var()].contains(&Some(&self.bindings.name(pattern)?)))?;
        self.bindings = self.bindings.with(&pattern.0, value);
        Ok(())
    }

    fn declaration(
        &mut self,
        (name, of_type): &Declared,
        declaration: &Declaration,
        site: &Site,
    ) -> Tried<()> {
        self.name(name, &declaration.written, &declaration.variable)?;
        match (of_type, site.type_of(of_type, &self.bindings)) {
            (TypeSyntax::Named((name, _), _), Err(_)) if self.is_free(name) => {
                self.bind(name, Meta::Type(declaration.of_type.clone()));
                Ok(())
            }
            (_, wanted) => require(wanted? == declaration.of_type),
        }
    }

    /// Bound names must be in the frame, and the last free one takes the rest.
    fn frame(&mut self, patterns: &[Expr], site: &Site) -> Tried<()> {
        let (free, bound): (Vec<&Expr>, Vec<&Expr>) =
            patterns.iter().partition(|name| self.free_name(name).is_some());
        let mut rest = Set::from_iter(site.frame.clone());
        for wanted in site.terms(bound, &self.bindings)? {
            if !rest.shift_remove(&wanted) {
                return refuse(format!("`{}` is not in the frame", site.context.print(&wanted)));
            }
        }
        let mut rest = Vec::from_iter(rest);
        // Free names after the first take one variable each, from the end.
        for name in free.iter().skip(1).rev().filter_map(|name| as_name(name)) {
            let last = rest.pop().map_or_else(|| refuse("the frame has too few variables"), Ok)?;
            self.bind(name, Meta::Terms(vec![last]));
        }
        match (free.first().and_then(|name| as_name(name)), rest.first()) {
            (Some(name), _) => self.bind(name, Meta::Terms(rest)),
            (None, Some(extra)) => {
                return refuse(format!("the frame holds `{}` as well", site.context.print(extra)));
            }
            (None, None) => {}
        }
        Ok(())
    }

    /// One name may stand for a whole list.
    fn list(&mut self, patterns: &[Expr], terms: &[Term], site: &Site) -> Tried<()> {
        match patterns {
            [only] if let Some(name) = self.free_name(only) => self.bind(name, Meta::Terms(terms.to_vec())),
            [only] if as_name(only).is_some() => require(site.terms([only], &self.bindings)? == terms)?,
            _ => self.each(patterns, terms, site)?,
        }
        Ok(())
    }

    fn each<'e>(
        &mut self,
        patterns: impl IntoIterator<Item = &'e Expr>,
        terms: &[Term],
        site: &Site,
    ) -> Tried<()> {
        let patterns = Vec::from_iter(patterns);
        require(patterns.len() == terms.len())?;
        patterns.into_iter().zip(terms).try_for_each(|(pattern, term)| self.term(pattern, term, site))
    }

    fn term(&mut self, pattern: &Expr, term: &Term, site: &Site) -> Tried<()> {
        let (operands, term) = (&pattern.operands[..], &term.operands(&Op::Finite)[0]);
        match (&pattern.kind, term.op()) {
            (ExprKind::Name(_), _) => {
                self.list(std::slice::from_ref(pattern), std::slice::from_ref(term), site)
            }
            (ExprKind::Literal(literal), _) => require(literal == term),
            (ExprKind::Op(Op::Neg), Op::Int(value)) => {
                require(*value < 0.into()).and_then(|()| self.term(&operands[0], &Term::int(-value), site))
            }
            (&ExprKind::Replacement(count), _) => {
                let (old, new) = site.replacements(&operands[1..], count, &self.bindings)?;
                let general = replaced(term, &new, &old);
                require(replaced(&general, &old, &new) == *term)?;
                self.term(&operands[0], &general, site)
            }
            (ExprKind::Op(op), term_op) if op == term_op && op.is_associative_commutative() => {
                self.chain(op, operands, term, site)
            }
            (ExprKind::Op(op), term_op) if op == term_op => self.each(operands, term.args(), site),
            (ExprKind::Index, Op::Select) | (ExprKind::Equivalence, Op::Eq) => {
                self.each(operands, term.args(), site)
            }
            (ExprKind::Fold(spelling, names), Op::Fold(monoid, bound)) => {
                require(
                    site.context.vocabulary.monoid(spelling).as_ref() == Some(monoid)
                        && names.len() == bound.len(),
                )?;
                let dummies = term.fresh_dummies(|name| site.is_in_use(name));
                for (binder, dummy) in names.iter().zip(&dummies) {
                    self.bindings = self.bindings.with(&binder.name, Meta::Terms(vec![dummy.clone()]));
                }
                self.each(operands, &[0, 1].map(|at| term.arg(at).instantiate(&dummies)), site)
            }
            // A standard function such as `abs` is an operator of the IR.
            _ => match as_call(pattern) {
                Some((name, arguments)) if **name == *term.head() => self.each(arguments, term.args(), site),
                _ => refuse(""),
            },
        }
    }

    /// A run of one operator groups to the left, in the pattern and in the term.
    fn chain(&mut self, op: &Op, patterns: &[Expr], term: &Term, site: &Site) -> Tried<()> {
        let (last_pattern, earlier) = match patterns {
            [earlier @ .., last] if !earlier.is_empty() => (last, earlier),
            _ => return self.term(&patterns[0], term, site),
        };
        let (last, rest) = match term.args() {
            [rest @ .., last] if term.op() == op => (last, rest),
            _ => return refuse(""),
        };
        self.chain(op, earlier, &Term::joined(op.clone(), rest.to_vec()), site)?;
        self.term(last_pattern, last, site)
    }
}
