//! `P ⊑ Q` between programs with no loop, as a formula.

use super::lowering::{exact_command, has_constant};
use super::parser::parser;
use super::programs::program;
use super::session::typed;
use super::site::Site;
use super::syntax::{Form, Shape};
use crate::lang::gcl::Parsed;
use crate::lang::program::wp::{self, list};
use crate::lang::program::{Context, Declaration, Kind, Program, Role, Type, name_of};
use crate::notation::{Elaborator, Expr, ExprKind, Parser, TokenKind};
use crate::trusted::term::{Op, Set, Sort, Term};
use std::sync::Arc;

pub(super) fn whole<T>(text: &str, parse: impl FnOnce(&mut Parser) -> Parsed<T>) -> Parsed<T> {
    let mut parser = parser(text)?;
    let parsed = parse(&mut parser)?;
    if *parser.peek() == TokenKind::End { Ok(parsed) } else { Err(parser.expected("the end of the text")) }
}

/// The claim, and the context with a variable for each name that was not declared.
pub(crate) fn read_refinement(text: &str, context: &Context) -> Parsed<(Term, Context)> {
    let shapes = whole(text, |parser| {
        let abstract_side = program(parser)?;
        parser.expect("⊑")?;
        Ok([abstract_side, program(parser)?])
    })?;
    let context = Arc::new(with_free_names(&shapes, Vec::new(), context));
    let [from, to] = [typed(&shapes[0], &context)?, typed(&shapes[1], &context)?];
    Ok((refinement(&from, &to, &Site::new(&context))?, Arc::unwrap_or_clone(context)))
}

/// Declares the undeclared names as variables, with the sorts that their uses give them.
pub(super) fn with_free_names(shapes: &[Shape], mut claims: Vec<Expr>, context: &Context) -> Context {
    let mut elaborator = Elaborator::new(&context.vocabulary);
    shapes.iter().for_each(|shape| predicates(shape, &mut claims));
    // Type errors are reported later, when the programs are typed.
    claims.iter().for_each(|claim| drop(elaborator.check(&without_initial(claim), &Sort::Bool)));
    let _ = elaborator.settle();
    let mut wider = context.clone();
    for (name, variable) in &elaborator.free {
        let of_type = Type::plain(elaborator.final_sort(variable.sort()));
        let variable = Term::var(name.clone(), of_type.sort.clone());
        wider.declare(Declaration { variable, written: name.clone(), role: Role::Variable, of_type });
    }
    wider
}

fn without_initial(expr: &Expr) -> Expr {
    let operands = Vec::from_iter(expr.operands.iter().map(without_initial));
    let kind = match &expr.kind {
        ExprKind::Name(name) => ExprKind::Name(name.trim_end_matches('₀').into()),
        ExprKind::Replacement(_) => return operands[0].clone(),
        other => other.clone(),
    };
    Expr { kind, operands, span: expr.span }
}

/// Predicates that are well typed if the program is.
fn predicates(shape: &Shape, found: &mut Vec<Expr>) {
    let equal = |(a, b): (&Expr, &Expr)| Expr::over(ExprKind::Op(Op::Eq), vec![a.clone(), b.clone()]);
    let any = |exprs: &[Expr]| Vec::from_iter(exprs.iter().zip(exprs).map(equal));
    let (expressions, inner): (Vec<Expr>, Vec<&Shape>) = match &shape.form {
        Form::Skip | Form::Abort => return,
        Form::Specification(frame, pre, post) => {
            ([vec![pre.clone(), post.clone()], any(frame)].concat(), Vec::new())
        }
        Form::Assign(targets, values) => (targets.iter().zip(values).map(equal).collect(), Vec::new()),
        Form::Sequence(parts) => (Vec::new(), parts.iter().collect()),
        Form::If(commands) | Form::Do(commands, _) => {
            commands.iter().map(|(guard, body)| (guard.clone(), body)).unzip()
        }
        Form::Block(_, _, body) => (Vec::new(), vec![body]),
        Form::Procedure { body, main, .. } => (Vec::new(), vec![body, main]),
        Form::Call(_, arguments) => (any(arguments), Vec::new()),
        Form::Parameterised(_, body, arguments) => {
            (any(arguments.as_deref().unwrap_or_default()), vec![body])
        }
    };
    found.extend(expressions);
    inner.into_iter().for_each(|part| predicates(part, found));
}

/// Wherever `from` is sure to end, `to` must end in a state that `from` may end in.
fn refinement(from: &Program, to: &Program, site: &Site) -> Parsed<Term> {
    let (mut inner, mut from) = (site.clone(), from);
    // Logical constants round the abstract side may have any values.
    while let Kind::Block(scope, body) = &from.kind
        && scope.declarations[0].role == Role::Constant
        && !to.to_term().mentions_any(&scope.variables())
    {
        (inner, from) = (inner.inside(from, 0), body);
    }
    let [abstract_side, concrete] = [exact_command(from, &inner)?, exact_command(to, site)?];
    let mut changed = Set::default();
    list([abstract_side.clone(), concrete.clone()]).walk(&mut |part| {
        if matches!(wp::node_name(part), Some("assign" | "havoc")) {
            changed.extend(part.arg(0).args().iter().filter(|name| site.context.is_variable(name)).cloned());
        }
        true
    });
    let claim = if has_constant(&abstract_side) {
        let sort = changed.iter().rfold(Sort::Bool, |to, from| Sort::function(from.sort().clone(), to));
        let any_postcondition = inner.context.unused_variable("post", sort).applied(changed);
        wp::wp(&abstract_side, &any_postcondition).implies(&wp::wp(&concrete, &any_postcondition))
    } else {
        // These names cannot be written, and none is left in the claim.
        let copies = |mark: &str| {
            Vec::from_iter(
                changed
                    .iter()
                    .map(|x| (x.clone(), Term::var(format!("{}{mark}", name_of(x)), x.sort().clone()))),
            )
        };
        let back = |pairs: Vec<(Term, Term)>| pairs.into_iter().map(|(x, copy)| (copy, x));
        let reached =
            wp::may(&abstract_side, &Term::and(copies(" after").iter().map(|(x, copy)| copy.equals(x))));
        let allowed =
            reached.substitute(&Vec::from_iter(copies(" before").into_iter().chain(back(copies(" after")))));
        let kept = wp::wp(&concrete, &allowed).substitute(&Vec::from_iter(back(copies(" before"))));
        wp::connect(&Op::Implies, vec![wp::wp(&abstract_side, &Term::bool(true)), kept])
    };
    let known = inner.background(&claim);
    Ok(wp::connect(&Op::Implies, vec![Term::and(known), claim]))
}
