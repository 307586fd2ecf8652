//! The grammar of Morgan's programs.

use super::syntax::{Declared, Form, Shape};
use crate::lang::gcl::Parsed;
use crate::lang::program::{Mode, Role};
use crate::notation::{Expr, ExprKind, Parser, TokenKind};
use crate::source::Span;
use crate::trusted::term::Term;

pub(super) fn program(parser: &mut Parser) -> Parsed<Shape> {
    let first = parser.nested(statement)?;
    if !parser.eat(";") {
        return Ok(first);
    }
    let rest = parser.nested(program)?;
    Ok(Shape { span: first.span.to(rest.span), form: Form::Sequence([first, rest].into()) })
}

pub(super) fn bullet(parser: &mut Parser) -> Parsed<()> {
    if parser.eat("•") || parser.eat("@") { Ok(()) } else { Err(parser.expected("`•`, or `@` in ASCII")) }
}

/// How many names stand before `: [`, if that is what comes next.
pub(super) fn frame_ahead(parser: &Parser) -> Option<usize> {
    let is_name = |ahead: usize| matches!(parser.tokens.get(parser.position + ahead), Some(t) if matches!(t.kind, TokenKind::Name(_)));
    let commas = (0..).take_while(|&count| is_name(2 * count) && parser.sees(2 * count + 1, ",")).count();
    let (names, colon) = if is_name(2 * commas) { (commas + 1, 2 * commas + 1) } else { (0, 0) };
    if parser.sees(colon, ":") && parser.sees(colon + 1, "[") { Some(names) } else { None }
}

fn statement(parser: &mut Parser) -> Parsed<Shape> {
    let start = parser.token().span;
    let form = if let Some(names) = frame_ahead(parser) {
        specification(parser, names, start)?
    } else if parser.eat("skip") {
        Form::Skip
    } else if parser.eat("abort") {
        Form::Abort
    } else if parser.eat("if") {
        Form::If(guarded_commands(parser, "fi")?)
    } else if parser.at("do") || parser.at("{") {
        let annotation = if parser.eat("{") { Some(annotation(parser)?) } else { None };
        parser.expect("do")?;
        Form::Do(guarded_commands(parser, "od")?, annotation)
    } else if parser.sees_pair("|", "[") {
        block(parser)?
    } else if parser.eat("(") {
        if mode_ahead(parser).is_none() {
            let inner = program(parser)?;
            return Ok(Shape { span: start.to(parser.expect(")")?), ..inner });
        }
        parameterised(parser)?
    } else if [",", ":=", "["].iter().any(|next| parser.sees(1, next)) && is_assignment(parser) {
        let targets = parser.list()?;
        parser.expect(":=")?;
        Form::Assign(targets, parser.list()?)
    } else {
        let name = parser.name().map_err(|_| parser.expected("a program"))?;
        Form::Call(name, arguments(parser)?.unwrap_or_default())
    };
    Ok(Shape { form, span: parser.since(start) })
}

/// A call may be followed by a comma too, as in a list of arguments.
fn is_assignment(parser: &mut Parser) -> bool {
    let start = parser.position;
    let found = parser.list().is_ok() && parser.at(":=");
    parser.position = start;
    found
}

fn specification(parser: &mut Parser, names: usize, start: Span) -> Parsed<Form> {
    let frame = if names == 0 { Vec::new() } else { parser.names()? };
    let frame = frame.into_iter().map(|(name, span)| Expr::leaf(ExprKind::Name(name), span)).collect();
    parser.expect(":")?;
    parser.expect("[")?;
    let first = parser.expression()?;
    let (pre, post) = if parser.eat(",") {
        (first, parser.expression()?)
    } else {
        (Expr::leaf(ExprKind::Literal(Term::bool(true)), start), first)
    };
    parser.expect("]")?;
    Ok(Form::Specification(frame, pre, post))
}

fn annotation(parser: &mut Parser) -> Parsed<Box<[Expr; 2]>> {
    let invariant = parser.expression()?;
    [",", "bnd", ":"].iter().try_for_each(|text| parser.expect(text).map(drop))?;
    let bound = parser.expression()?;
    parser.expect("}").map(|_| [invariant, bound].into())
}

pub(super) fn eat_box(parser: &mut Parser) -> bool {
    parser.eat("[]")
}

fn guarded_commands(parser: &mut Parser, closer: &str) -> Parsed<Vec<(Expr, Shape)>> {
    let mut commands = Vec::new();
    while eat_box(parser) || commands.is_empty() && !parser.at(closer) {
        let guard = parser.expression()?;
        parser.expect("→")?;
        commands.push((guard, program(parser)?));
    }
    parser.expect(closer).map_err(|_| parser.expected(&format!("`[]` or `{closer}`")))?;
    Ok(commands)
}

fn declared(parser: &mut Parser) -> Parsed<Vec<Declared>> {
    let names = parser.names()?;
    parser.expect(":")?;
    let of_type = parser.type_syntax()?;
    Ok(names.into_iter().map(|name| (name, of_type.clone())).collect())
}

fn block(parser: &mut Parser) -> Parsed<Form> {
    parser.advance();
    parser.advance();
    let form = if parser.eat("proc") {
        let name = parser.name()?;
        if !parser.eat("≙") {
            parser.expect("=")?;
        }
        let body = program(parser)?.into();
        let mut variant = None;
        if parser.eat("variant") {
            let name = parser.name()?;
            parser.expect("is")?;
            variant = Some((name, parser.expression()?));
        }
        bullet(parser)?;
        Form::Procedure { name, body, variant, main: program(parser)?.into() }
    } else {
        let role = if parser.at("con") { Role::Constant } else { Role::Variable };
        if !parser.eat("con") && !parser.eat("var") {
            return Err(parser.expected("`var`, `con` or `proc`"));
        }
        let mut declarations = declared(parser)?;
        while parser.eat(";") {
            declarations.extend(declared(parser)?);
        }
        bullet(parser)?;
        Form::Block(role, declarations, program(parser)?.into())
    };
    if !parser.sees_pair("]", "|") {
        return Err(parser.expected("`]|`"));
    }
    parser.advance();
    parser.advance();
    Ok(form)
}

/// The kind of parameter that is declared next, and how many tokens spell it.
fn mode_ahead(parser: &Parser) -> Option<(Mode, usize)> {
    let found = match () {
        () if parser.sees(0, "val") && parser.sees(1, "-") && parser.sees(2, "res") => (Mode::ValueResult, 3),
        () if parser.sees(0, "val") => (Mode::Value, 1),
        () if parser.sees(0, "res") => (Mode::Result, 1),
        () => return None,
    };
    match parser.tokens[parser.position + found.1].kind {
        TokenKind::Name(_) => Some(found),
        _ => None,
    }
}

fn parameterised(parser: &mut Parser) -> Parsed<Form> {
    let (mut parameters, mut mode) = (Vec::new(), Mode::Value);
    while parameters.is_empty() || parser.eat(";") {
        if let Some((next, length)) = mode_ahead(parser) {
            (mode, parser.position) = (next, parser.position + length);
        }
        parameters.extend(declared(parser)?.into_iter().map(|declaration| (mode, declaration)));
    }
    bullet(parser)?;
    let body = program(parser)?.into();
    parser.expect(")")?;
    Ok(Form::Parameterised(parameters, body, arguments(parser)?))
}

fn arguments(parser: &mut Parser) -> Parsed<Option<Vec<Expr>>> {
    if !parser.eat("(") {
        return Ok(None);
    }
    let arguments = if parser.at(")") { Vec::new() } else { parser.list()? };
    parser.expect(")").map(|_| Some(arguments))
}
