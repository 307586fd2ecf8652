//! From expressions with meta-variables to terms.

use super::meta::{Bindings, Meta, Tried};
use super::site::Site;
use super::syntax::Argument;
use crate::lang::gcl::TypeSyntax;
use crate::lang::program::{Kind, Type};
use crate::notation::{Expr, ExprKind};
use crate::source::{Diagnostic, Span};
use crate::trusted::term::{Monoid, Name, Op, Sort, Term};

/// The name and the arguments of an application, or of a name alone.
pub(super) fn as_call(mut expr: &Expr) -> Option<(&Name, Vec<&Expr>)> {
    let mut arguments = Vec::new();
    while expr.is(&Op::Select) {
        arguments.insert(0, &expr.operands[1]);
        expr = &expr.operands[0];
    }
    if let ExprKind::Name(name) = &expr.kind { Some((name, arguments)) } else { None }
}

pub(super) fn as_name(expr: &Expr) -> Option<&Name> {
    if let ExprKind::Name(name) = &expr.kind { Some(name) } else { None }
}

/// `term` with each occurrence of an old expression replaced by its new one, all at once.
pub(super) fn replaced(term: &Term, old: &[Term], new: &[Term]) -> Term {
    term.rewrite(0, &mut |part, _| {
        let new = &new[old.iter().position(|one| one == part)?];
        Some(if new.sort() == part.sort() { new.clone() } else { new.cast() })
    })
}

fn literal(term: Term, span: Span) -> Expr {
    Expr::leaf(ExprKind::Literal(term), span)
}

fn has_replacement(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Replacement(_)) || expr.operands.iter().any(has_replacement)
}

impl Site {
    pub fn term(&self, expr: &Expr, bindings: &Bindings, sort: Option<&Sort>) -> Tried<Term> {
        self.context.term(&self.expand(expr, bindings)?, sort).map_err(|error| bindings.blame(error))
    }

    pub fn predicate(&self, expr: &Expr, bindings: &Bindings) -> Tried<Term> {
        self.term(expr, bindings, Some(&Sort::Bool))
    }

    /// The terms of a list of expressions, of which a meta-variable may stand for several.
    pub fn terms<'e>(
        &self,
        exprs: impl IntoIterator<Item = &'e Expr>,
        bindings: &Bindings,
    ) -> Tried<Vec<Term>> {
        let term = |expr: Expr| self.context.term(&expr, None).map_err(|error| bindings.blame(error));
        self.expand_all(exprs, bindings)?.into_iter().map(term).collect()
    }

    pub fn expand_all<'e>(
        &self,
        exprs: impl IntoIterator<Item = &'e Expr>,
        bindings: &Bindings,
    ) -> Tried<Vec<Expr>> {
        let mut expanded = Vec::new();
        for expr in exprs {
            match self.special(expr, bindings)? {
                Some(terms) => expanded.extend(terms.into_iter().map(|term| literal(term, expr.span))),
                None => expanded.push(self.expand_operands(expr, bindings)?),
            }
        }
        Ok(expanded)
    }

    /// The expression with terms in place of all that the elaborator does not know.
    fn expand(&self, expr: &Expr, bindings: &Bindings) -> Tried<Expr> {
        let found = <[Expr; 1]>::try_from(self.expand_all([expr], bindings)?);
        let not_one = |all: Vec<Expr>| {
            bindings.mistake(expr.span, format!("{} expressions stand where one must", all.len()))
        };
        found.map(|[only]| only).map_err(not_one)
    }

    fn expand_operands(&self, expr: &Expr, bindings: &Bindings) -> Tried<Expr> {
        let operands = match &expr.kind {
            ExprKind::Op(Op::And) => self.expand_all(&expr.operands, bindings)?,
            _ => expr.operands.iter().map(|operand| self.expand(operand, bindings)).collect::<Tried<_>>()?,
        };
        Ok(match operands.len() {
            0 if expr.is(&Op::And) => literal(Term::bool(true), expr.span),
            1 if expr.is(&Op::And) => operands[0].clone(),
            _ => Expr { kind: expr.kind.clone(), operands, span: expr.span },
        })
    }

    /// The terms of a meta-variable, an initial value, a substitution, a quantifier or a law's function.
    fn special(&self, expr: &Expr, bindings: &Bindings) -> Tried<Option<Vec<Term>>> {
        match &expr.kind {
            ExprKind::Name(name) => match (bindings.get(name), name.strip_suffix('₀')) {
                (Some(value), _) => self.terms_of(&value, name, expr.span, bindings).map(Some),
                (None, Some(base)) if !self.is_in_use(name) => {
                    let current =
                        self.terms([&Expr::leaf(ExprKind::Name(base.into()), expr.span)], bindings)?;
                    Ok(Some(current.iter().map(|term| self.initially(term)).collect()))
                }
                _ => Ok(None),
            },
            &ExprKind::Replacement(count) => {
                let (old, new) = self.replacements(&expr.operands[1..], count, bindings)?;
                Ok(Some(vec![replaced(&self.term(&expr.operands[0], bindings, None)?, &old, &new)]))
            }
            ExprKind::Fold(spelling, dummies) => {
                let is_meta = dummies.iter().any(|dummy| bindings.get(&dummy.name).is_some());
                if !is_meta && !has_replacement(expr) {
                    return Ok(None);
                }
                let Some(monoid) = self.context.vocabulary.monoid(spelling) else { return Ok(None) };
                let names = Vec::from_iter(dummies.iter().map(|dummy| &dummy.name));
                Ok(Some(vec![self.quantifier(monoid, &names, expr, bindings)?]))
            }
            _ => match as_call(expr) {
                Some((name, arguments)) if bindings.is_in_law => self.function(name, &arguments, bindings),
                _ => Ok(None),
            },
        }
    }

    /// The two sides of `[a, b \ E, F]`, where `count` expressions stand on the left.
    pub fn replacements(
        &self,
        sides: &[Expr],
        count: usize,
        bindings: &Bindings,
    ) -> Tried<(Vec<Term>, Vec<Term>)> {
        let (old, new) = (self.terms(&sides[..count], bindings)?, self.terms(&sides[count..], bindings)?);
        let fits = |(old, new): (&Term, &Term)| {
            old.sort().accepts(new.sort(), &mut Vec::new())
                || old.sort().is_integral() && new.sort().is_integral()
        };
        if old.len() != new.len() || !old.iter().zip(&new).all(fits) {
            return Err(bindings
                .mistake(sides[0].span, "the two sides of this substitution differ in number or in type"));
        }
        Ok((old, new))
    }

    fn quantifier(&self, monoid: Monoid, names: &[&Name], expr: &Expr, bindings: &Bindings) -> Tried<Term> {
        let (mut inner, mut dummies) = (bindings.clone(), Vec::new());
        for &name in names {
            let dummy = match bindings.get(name) {
                // One that a pattern has opened, and which the terms of that match mention.
                Some(Meta::Terms(terms)) if matches!(&terms[..], [one] if one.as_var().is_some() && self.context.declaration(one).is_none()) => {
                    terms[0].clone()
                }
                _ => Term::fresh(name, Sort::Int, |name| {
                    self.is_in_use(name)
                        || dummies.iter().any(|d: &Term| d.as_var().is_some_and(|taken| &**taken == name))
                }),
            };
            inner = inner.with(name, Meta::Terms(vec![dummy.clone()]));
            dummies.push(dummy);
        }
        let sort =
            if matches!(monoid, Monoid::All | Monoid::Any | Monoid::Count) { Sort::Bool } else { Sort::Int };
        let (range, term) =
            (self.predicate(&expr.operands[0], &inner)?, self.term(&expr.operands[1], &inner, Some(&sort))?);
        Ok(Term::fold(monoid, &dummies, &range, &term))
    }

    fn terms_of(&self, value: &Meta, name: &str, span: Span, bindings: &Bindings) -> Tried<Vec<Term>> {
        let wrong = |what: &str| Err(bindings.mistake(span, format!("`{name}` {what}")));
        match value {
            Meta::Terms(terms) => Ok(terms.clone()),
            Meta::Written(Argument::Expression(expr), caller) => self.terms([expr], caller),
            Meta::Several(values) => {
                let lists: Tried<Vec<_>> =
                    values.iter().map(|value| self.terms_of(value, name, span, bindings)).collect();
                Ok(lists?.concat())
            }
            Meta::Side(whole, side) => match (value.as_name(), &**whole) {
                (Some(declared), _) => {
                    self.terms([&Expr::leaf(ExprKind::Name(declared), span)], &bindings.emptied())
                }
                (None, Meta::Written(Argument::Program(_), _) | Meta::Program(_)) => {
                    match self.program_of(whole, span, bindings)?.kind {
                        Kind::Assign(pairs) => Ok(pairs
                            .into_iter()
                            .map(|pair| if *side == 0 { pair.0 } else { pair.1 })
                            .collect()),
                        _ => wrong("needs an assignment for its argument"),
                    }
                }
                _ => wrong("needs an argument of the form of its parameter, `x := E` or `x : T`"),
            },
            Meta::Open(_) => wrong("is bound by no match here"),
            _ => wrong("must stand for an expression"),
        }
    }

    /// `typeOf x` is the type of a variable.
    pub fn type_of(&self, syntax: &TypeSyntax, bindings: &Bindings) -> Tried<Type> {
        if let TypeSyntax::Named((name, span), arguments) = syntax {
            let wrong = || bindings.mistake(*span, format!("`{name}` must stand for a type"));
            if let ("typeOf", [TypeSyntax::Named((variable, _), _)]) = (&**name, &arguments[..]) {
                let variable =
                    self.term(&Expr::leaf(ExprKind::Name(variable.clone()), *span), bindings, None)?;
                return self
                    .context
                    .declaration(&variable)
                    .map(|declared| declared.of_type.clone())
                    .ok_or_else(wrong);
            }
            match bindings.get(name) {
                None => {}
                Some(Meta::Type(of_type)) => return Ok(of_type),
                Some(Meta::Side(whole, 1)) => {
                    let Meta::Written(Argument::Declaration((_, inner)), caller) = &*whole else {
                        return Err(wrong());
                    };
                    return self.type_of(inner, caller);
                }
                Some(value) => {
                    let named = TypeSyntax::Named((value.as_name().ok_or_else(wrong)?, *span), Vec::new());
                    return self.type_of(&named, &bindings.emptied());
                }
            }
        }
        let mut end = |end: &Expr| {
            self.term(end, bindings, Some(&Sort::Int))
                .map_err(|refusal| Diagnostic::error(end.span, refusal.reason))
        };
        self.context.type_of(syntax, &mut None, &mut end).map_err(|error| bindings.blame(error))
    }
}
