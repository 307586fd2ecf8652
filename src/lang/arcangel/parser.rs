//! The grammar of files, laws and tactics.

use super::programs::{bullet, eat_box, frame_ahead, program};
use super::syntax::{
    Argument, COMBINATORS, Combinator, Form, Law, Parameter, Script, Shape, Step, Tactic, TacticDeclaration,
};
use crate::lang::gcl::Parsed;
use crate::notation::{Parser, TokenKind, tokens};
use crate::source::Diagnostic;
use crate::trusted::term::Name;

pub(super) const SYMBOLS: &[&str] =
    &["{:", ":}", "[]", "□", "▯", "⫿", "∙", "•", "@", "!", "\\", "⊑", "[=", "≙", "...", "..", "."];
#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "con", "var", "proc", "variant", "do", "od", "fi", "skip", "abort", "refine", "by", "Law", "Tactic", "end",
    "provided", "obligations", "proof", "program",
];

pub(super) fn parser(text: &str) -> Parsed<Parser> {
    let mut tokens = tokens(text, SYMBOLS)?;
    for token in &mut tokens {
        match &token.kind {
            TokenKind::Symbol("[=") => token.kind = TokenKind::Symbol("⊑"),
            TokenKind::Symbol("□" | "▯" | "⫿") => token.kind = TokenKind::Symbol("[]"),
            TokenKind::Symbol("∙") => token.kind = TokenKind::Symbol("•"),
            TokenKind::Name(name) if name.len() > 2 && name.ends_with("_0") => {
                token.kind = TokenKind::Name(format!("{}₀", &name[..name.len() - 2]).into());
            }
            _ => {}
        }
    }
    Ok(Parser::new(tokens, KEYWORDS))
}

/// Also gives the warnings, and the errors; after one, reading goes on at the next declaration.
pub(super) fn script(text: &str) -> Parsed<(Script, Vec<Diagnostic>)> {
    let (mut parser, mut script, mut errors) = (parser(text)?, Script::default(), Vec::new());
    while parser.token().kind != TokenKind::End {
        let start = parser.position;
        let parsed = if parser.starts_heading() {
            parser.heading_item(&mut script.heading, &mut errors)
        } else if parser.at("Law") {
            law(&mut parser).map(|law| script.laws.push(law))
        } else if parser.at("Tactic") {
            declaration(&mut parser).map(|tactic| script.tactics.push(tactic))
        } else {
            refinement(&mut parser).map(|refinement| script.refinements.push(refinement))
        };
        if let Err(error) = parsed {
            errors.push(error);
            parser.position = parser.position.max(start + 1);
            let starts_item = |parser: &Parser| {
                ["Law", "Tactic", "refine"].iter().any(|word| parser.at(word))
                    || parser.starts_heading() && parser.token().column == 1
            };
            while parser.token().kind != TokenKind::End && !starts_item(&parser) {
                parser.advance();
            }
        }
    }
    errors.append(&mut parser.warnings);
    Ok((script, errors))
}

fn refinement(parser: &mut Parser) -> Parsed<(Shape, Tactic)> {
    parser.expect("refine").map_err(|_| parser.expected("a declaration, `Tactic`, `Law` or `refine`"))?;
    let shape = program(parser)?;
    parser.expect("by")?;
    Ok((shape, tactic(parser, &mut Vec::new())?))
}

fn law(parser: &mut Parser) -> Parsed<Law> {
    let start = parser.advance();
    let (name, parameters, pattern) = (parser.name()?, parameters(parser)?, program(parser)?);
    parser.expect("⊑")?;
    let result = program(parser)?;
    let mut clause = |word| if parser.eat(word) { parser.list() } else { Ok(Vec::new()) };
    let (provisos, obligations) = (clause("provided")?, clause("obligations")?);
    Ok(Law {
        name,
        parameters,
        pattern,
        result,
        provisos,
        obligations,
        span: start.to(parser.expect("end")?),
    })
}

fn declaration(parser: &mut Parser) -> Parsed<TacticDeclaration> {
    let start = parser.advance();
    let (name, parameters) = (parser.name()?, parameters(parser)?);
    let (heading_end, body) = (parser.since(start).end, tactic(parser, &mut Vec::new())?);
    if parser.at("proof") || parser.at("program") {
        // The rest is documentation.
        while !["end", "Tactic", "refine"].iter().any(|word| parser.at(word))
            && *parser.peek() != TokenKind::End
        {
            parser.advance();
        }
    }
    Ok(TacticDeclaration { name, parameters, heading_end, body, span: start.to(parser.expect("end")?) })
}

fn parameters(parser: &mut Parser) -> Parsed<Vec<Parameter>> {
    let mut parameters = Vec::new();
    parser.expect("(")?;
    while !parser.at(")") && (parameters.is_empty() || parser.eat(",")) {
        let is_bracketed = parser.eat("(");
        let (name, span) = parser.name()?;
        parameters.push(match () {
            () if parser.eat(":=") => Parameter::Assignment(name, parser.name()?.0),
            () if parser.eat(":") => Parameter::Declaration(name, parser.name()?.0),
            () if !parser.eat("...") => Parameter::Plain(name),
            () if parameters.iter().all(|other| !matches!(other, Parameter::Several(_))) => {
                Parameter::Several(name)
            }
            () => return Err(Diagnostic::error(span, "only one parameter can take several arguments")),
        });
        if is_bracketed {
            parser.expect(")")?;
        }
    }
    parser.expect(")").map(|_| parameters)
}

fn arguments(parser: &mut Parser) -> Parsed<Vec<Argument>> {
    parser.expect("(")?;
    let mut arguments = Vec::new();
    while !parser.at(")") && (arguments.is_empty() || parser.eat(",")) {
        arguments.push(argument(parser, arguments.is_empty())?);
    }
    parser.expect(")").map_err(|_| parser.expected("`,` or `)`")).map(|_| arguments)
}

fn argument(parser: &mut Parser, is_first: bool) -> Parsed<Argument> {
    // In `procIntro(P, x : […])` the frame is `x` alone.
    if frame_ahead(parser).is_some_and(|names| names <= 1 || !is_first) {
        return program(parser).map(Argument::Program);
    }
    let colon = 1 + usize::from(parser.at("("));
    if parser.sees(colon, ":") && !parser.sees(colon + 1, "[") {
        let (is_bracketed, name) = (parser.eat("("), parser.name()?);
        parser.advance();
        let declaration = Argument::Declaration((name, parser.type_syntax()?));
        return if is_bracketed { parser.expect(")").map(|_| declaration) } else { Ok(declaration) };
    }
    let start = parser.position;
    let as_program = program(parser);
    let after_program = std::mem::replace(&mut parser.position, start);
    let is_assignment = is_first && matches!(as_program, Ok(Shape { form: Form::Assign(..), .. }));
    let is_broken_assignment = as_program.is_err() && is_first && parser.list().is_ok() && parser.at(":=");
    parser.position = start;
    let as_expression = parser.expression();
    let is_whole = as_expression.is_ok() && (parser.at(",") || parser.at(")"));
    if is_assignment || is_broken_assignment || !is_whole && after_program > parser.position {
        parser.position = after_program;
        return as_program.map(Argument::Program);
    }
    as_expression.map(Argument::Expression)
}

/// `recursive` holds the names that enclosing `mu`s have bound.
pub(super) fn tactic(parser: &mut Parser, recursive: &mut Vec<Name>) -> Parsed<Tactic> {
    infix(parser, recursive, 0)
}

/// Level 0 is `|`, 1 is `;` and 2 is `[;]`. All group to the right.
fn infix(parser: &mut Parser, recursive: &mut Vec<Name>, level: usize) -> Parsed<Tactic> {
    let left = if level == 2 {
        parser.nested(|p| prefixed(p, recursive))?
    } else {
        infix(parser, recursive, level + 1)?
    };
    let step = match level {
        0 if parser.eat("|") => Step::Alternation,
        1 if parser.eat(";") => Step::Sequence,
        2 if eat_boxed(parser, ";") => Step::Boxed(Combinator::Sequence),
        _ => return Ok(left),
    };
    let right = parser.nested(|parser| infix(parser, recursive, level))?;
    Ok(Tactic { step, span: left.span.to(right.span), parts: vec![left, right] })
}

fn eat_boxed(parser: &mut Parser, word: &str) -> bool {
    let inner: &[&str] = if word == "val-res" { &["val", "-", "res"] } else { &[word] };
    let spelling = [&["["], inner, &["]"]].concat();
    let is_there = spelling.iter().enumerate().all(|(ahead, text)| parser.sees(ahead, text));
    parser.position += if is_there { spelling.len() } else { 0 };
    is_there
}

fn prefixed(parser: &mut Parser, recursive: &mut Vec<Name>) -> Parsed<Tactic> {
    let start = parser.token().span;
    if parser.eat("(") {
        let inner = tactic(parser, recursive)?;
        return parser.expect(")").map(|_| inner);
    }
    let (step, parts) =
        if let Some(&(_, combinator)) = COMBINATORS[1..].iter().find(|(word, _)| eat_boxed(parser, word)) {
            (Step::Boxed(combinator), components(parser, recursive, combinator)?)
        } else if let Some((_, step)) = [("!", Step::Cut), ("succs", Step::Succeeds), ("fails", Step::Fails)]
            .into_iter()
            .find(|(word, _)| parser.eat(word))
        {
            (step, vec![parser.nested(|parser| prefixed(parser, recursive))?])
        } else if let Some(step) = binder(parser)? {
            let outer = recursive.len();
            recursive.extend(if let Step::Recursion(name) = &step { Some(name.clone()) } else { None });
            let body = tactic(parser, recursive);
            recursive.truncate(outer);
            (step, vec![body?])
        } else {
            (basic(parser, recursive)?, Vec::new())
        };
    Ok(Tactic { step, parts, span: parser.since(start) })
}

fn binder(parser: &mut Parser) -> Parsed<Option<Step>> {
    let joined = parser.peek_name().and_then(|name| name.strip_prefix('μ')).map(Name::from);
    let step = if parser.eat("mu") || parser.eat("μ") {
        Step::Recursion(parser.name()?.0)
    } else if let Some(name) = joined {
        parser.advance();
        Step::Recursion(name)
    } else if parser.eat("con") {
        Step::Constants(parser.names()?.into_iter().map(|(name, _)| name).collect())
    } else if parser.eat("applies") {
        parser.expect("to")?;
        let pattern = program(parser)?;
        return parser.expect("do").map(|_| Some(Step::AppliesTo(pattern.into())));
    } else {
        return Ok(None);
    };
    bullet(parser).map(|()| Some(step))
}

fn basic(parser: &mut Parser, recursive: &[Name]) -> Parsed<Step> {
    Ok(match () {
        () if parser.eat("skip") => Step::Skip,
        () if parser.eat("fail") => Step::Fail,
        () if parser.eat("abort") => Step::Abort,
        () if parser.eat("law") => Step::Law(parser.name()?, arguments(parser)?),
        () if parser.eat("tactic") => Step::Call(parser.name()?, arguments(parser)?),
        () if parser.peek_name().is_some_and(|name| recursive.contains(name)) => {
            Step::Recur(parser.name()?.0)
        }
        () if parser.sees(1, "(") => {
            return Err(parser.expected("a tactic").with_help("write `law` or `tactic` before the name"));
        }
        () => return Err(parser.expected("a tactic")),
    })
}

fn components(parser: &mut Parser, recursive: &mut Vec<Name>, combinator: Combinator) -> Parsed<Vec<Tactic>> {
    if matches!(combinator, Combinator::Parameter(_)) {
        return Ok(vec![parser.nested(|parser| prefixed(parser, recursive))?]);
    }
    let mut parts = vec![tactic(parser, recursive)?];
    let closer = match combinator {
        Combinator::If => "fi",
        Combinator::Do => "od",
        _ => "end",
    };
    while closer != "end" && eat_box(parser) {
        parts.push(tactic(parser, recursive)?);
    }
    if matches!(combinator, Combinator::Procedure(_, [_, _])) {
        parser.expect(",")?;
        parts.push(tactic(parser, recursive)?);
    }
    if eat_boxed(parser, closer) { Ok(parts) } else { Err(parser.expected(&format!("`[{closer}]`"))) }
}
