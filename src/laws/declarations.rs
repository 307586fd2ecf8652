//! The `define` entries of a law file, and the functions that `monoid` entries hold.

use super::file::Entry;
use crate::notation::{Binder, Elaborator, Expr, ExprKind, Vocabulary};
use crate::source::Diagnostic;
use crate::trusted::term::{Definition, Name, Op, Term};

/// `f x y = body`, where the body may call `f`.
pub(super) fn define(vocabulary: &mut Vocabulary, entry: &Entry) -> Result<(), Diagnostic> {
    let malformed = || Diagnostic::error(entry.span, format!("expected `{} x y = …` here", entry.name));
    let Some([call, body]) = entry.clauses.sides() else { return Err(malformed()) };
    let (mut head, mut binders) = (call, Vec::new());
    while head.is(&Op::Select) {
        binders.insert(0, binder(entry, &head.operands[1]).ok_or_else(malformed)?);
        head = &head.operands[0];
    }
    if !matches!(&head.kind, ExprKind::Name(name) if *name == entry.name) {
        return Err(malformed());
    }
    if vocabulary.definitions.functions.contains_key(&entry.name) {
        return Err(Diagnostic::error(entry.heading, format!("`{}` is defined already", entry.name)));
    }
    let value = function(vocabulary, &binders, body, Some(&entry.name))?;
    vocabulary.definitions.functions.insert(entry.name.clone(), Definition { value });
    Ok(())
}

/// The body as a function of the binders. It may call itself by `name`.
pub(super) fn function(
    vocabulary: &Vocabulary,
    binders: &[Binder],
    body: &Expr,
    name: Option<&Name>,
) -> Result<Term, Diagnostic> {
    let mut elaborator = Elaborator::new(vocabulary);
    elaborator.allows_undeclared = false;
    let sort = elaborator.unknowns.fresh();
    if let Some(name) = name {
        elaborator.locals.push((name.clone(), Term::with_sort(Op::Defined(name.clone()), [], sort.clone())));
    }
    let lambda =
        Expr { kind: ExprKind::Lambda(binders.to_vec()), operands: vec![body.clone()], span: body.span };
    let draft = elaborator.check(if binders.is_empty() { body } else { &lambda }, &sort)?;
    elaborator.settle()?;
    let value = elaborator.finish(&draft);
    match value.variables().first() {
        Some(free) => Err(Diagnostic::error(body.span, format!("`{free}` must be a parameter here"))),
        None => Ok(value),
    }
}

/// A parameter, with the sort that a `for` line gives it.
pub(super) fn binder(entry: &Entry, expr: &Expr) -> Option<Binder> {
    let ExprKind::Name(name) = &expr.kind else { return None };
    let declaration = entry.clauses.sorts.iter().find(|(declared, _)| declared == name);
    Some(Binder { name: name.clone(), sort: declaration.map(|(_, sort)| sort.clone()) })
}
