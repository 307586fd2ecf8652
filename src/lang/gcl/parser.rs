//! The grammar of statements. After an error it goes on at the next statement.

use super::heading::Parsed;
use super::syntax::{Block, Form, Heading, Statement};
use crate::lang::program::is_hole;
use crate::notation::{Expr, Parser, TokenKind, tokens};
use crate::source::{Diagnostic, Span, is_invisible};

pub(super) const SYMBOLS: &[&str] = &["{:", ":}", "[!", "{!", "{{", "٭", "[]", "□", "▯", "⫿"];
const KEYWORDS: &[&str] = &["con", "var", "do", "od", "fi", "skip", "abort"];

/// How deeply statements may nest. Obligations take time that grows with the cube of that depth.
const MAX_DEPTH: usize = 200;

/// What was read, and what was wrong with it.
pub(super) struct Parse {
    pub block: Block,
    pub remarks: Vec<Diagnostic>,
    /// If so, type errors would be echoes of a syntax error.
    pub lacks_names: bool,
}

/// A tab moves on to the next multiple of `tab_width`.
pub(super) fn parse(text: &str, tab_width: usize) -> Parsed<Parse> {
    let mut tokens = tokens(text, SYMBOLS)?;
    tokens.retain(|token| token.kind != TokenKind::Symbol("{{"));
    let (mut seen, mut column) = (0, 0);
    for token in tokens.iter_mut().filter(|token| token.kind != TokenKind::End) {
        column =
            text[std::mem::replace(&mut seen, token.span.start)..seen].chars().fold(column, |column, c| {
                match c {
                    '\n' => 0,
                    '\t' => (column / tab_width + 1) * tab_width,
                    _ => column + usize::from(!is_invisible(c)),
                }
            });
        token.column = column + 1;
        match token.kind {
            TokenKind::Symbol("?" | "{!") => token.kind = TokenKind::Name(text[seen..token.span.end].into()),
            // Dijkstra's box, as books print it.
            TokenKind::Symbol("[]" | "□" | "▯" | "⫿") => token.kind = TokenKind::Symbol("|"),
            _ => {}
        }
    }
    let mut parser = Parser::new(tokens, KEYWORDS);
    let mut reader = Reader { errors: Vec::new(), lacks_names: false, depth: 0, too_deep: None };
    let mut block = Block::default();
    loop {
        block.statements.extend(reader.statements(&mut parser, Some(&mut block.heading)));
        if parser.token().kind == TokenKind::End {
            break;
        }
        if reader.errors.is_empty() {
            reader.errors.push(parser.expected("a statement"));
        }
        parser.advance();
    }
    if let Some(span) = reader.too_deep {
        return Err(Diagnostic::error(span, format!("statements nest more than {MAX_DEPTH} deep")));
    }
    reader.errors.extend(parser.warnings);
    Ok(Parse { block, remarks: reader.errors, lacks_names: reader.lacks_names })
}

struct Reader {
    errors: Vec<Diagnostic>,
    lacks_names: bool,
    depth: usize,
    /// The place past [`MAX_DEPTH`], after which nothing is read.
    too_deep: Option<Span>,
}

fn ends_statements(parser: &Parser) -> bool {
    let is_bar = parser.sees(0, "|") && !parser.sees_pair("|", "[");
    is_bar
        || parser.sees(0, "fi")
        || parser.sees(0, "od")
        || parser.sees_pair("]", "|")
        || parser.token().kind == TokenKind::End
}

impl Reader {
    /// Declarations are allowed if there is a heading to put them in.
    fn statements(&mut self, parser: &mut Parser, mut heading: Option<&mut Heading>) -> Vec<Statement> {
        let mut statements = Vec::new();
        let mut column = parser.token().column;
        if self.depth > MAX_DEPTH {
            self.too_deep.get_or_insert(parser.token().span);
            parser.position = parser.tokens.len() - 1;
        }
        self.depth += 1;
        while !ends_statements(parser) {
            if parser.sees(0, ";") {
                parser.advance();
                column = column.min(parser.token().column);
                continue;
            }
            let follows_semicolon =
                parser.position > 0 && parser.tokens[parser.position - 1].kind == TokenKind::Symbol(";");
            if !follows_semicolon {
                column = parser.token().column;
            }
            let (start, errors, is_heading) = (parser.position, self.errors.len(), parser.starts_heading());
            let parsed = match heading.as_deref_mut() {
                Some(heading) if is_heading => parser.heading_item(heading, &mut self.errors),
                None if is_heading => Err(parser
                    .error("a guarded command cannot declare names")
                    .with_help("put the declaration and the statements that use it in `|[ … ]|`")),
                _ => {
                    parser.fenced(column, |parser| self.statement(parser)).map(|found| statements.push(found))
                }
            };
            if let Err(error) = parsed {
                self.errors.push(about_pointers(parser, start).unwrap_or(error));
                if self.too_deep.is_none() {
                    skip_item(parser, start, column);
                }
            }
            self.lacks_names |= is_heading && self.errors.len() > errors;
        }
        self.depth -= 1;
        statements
    }

    fn statement(&mut self, parser: &mut Parser) -> Parsed<Statement> {
        let start = parser.token().span;
        let is_target = parser.sees(1, ",") || parser.sees(1, ":=");
        let form = if parser.eat("skip") {
            Form::Skip
        } else if parser.eat("abort") {
            Form::Abort
        } else if parser.at("[!") || parser.peek_name().is_some_and(|name| is_hole(name)) && !is_target {
            parser.advance();
            Form::Hole
        } else if parser.eat("{") {
            parser.fenced(0, assertion)?
        } else if parser.eat("if") {
            Form::If(self.guarded_commands(parser, start, "fi")?)
        } else if parser.eat("do") {
            Form::Do(self.guarded_commands(parser, start, "od")?)
        } else if parser.sees_pair("|", "[") {
            self.block(parser)?
        } else {
            assignment(parser)?
        };
        Ok(Statement { form, span: parser.since(start) })
    }

    fn block(&mut self, parser: &mut Parser) -> Parsed<Form> {
        let opening = parser.advance().to(parser.advance());
        let mut heading = Heading::default();
        let statements = self.statements(parser, Some(&mut heading));
        if !parser.sees_pair("]", "|") {
            return Err(
                Diagnostic::error(opening, "this block is never closed").with_help("end it with `]|`")
            );
        }
        parser.advance();
        parser.advance();
        Ok(Form::Block(Box::new(Block { heading, statements })))
    }

    fn guarded_commands(
        &mut self,
        parser: &mut Parser,
        opening: Span,
        closer: &str,
    ) -> Parsed<Vec<(Expr, Vec<Statement>)>> {
        let (mut commands, mut is_first) = (Vec::new(), true);
        while parser.sees(0, "|") || is_first && !parser.sees(0, closer) {
            is_first = false;
            if parser.sees(0, "|") {
                parser.advance();
            }
            let guard = parser.fenced(0, |parser| {
                // Here an arrow is no mistaken `⇒`, as the usual advice would have it.
                let plain = |error, parser: &Parser| {
                    if parser.at("→") { Diagnostic { help: None, ..error } } else { error }
                };
                let guard = parser.expression().map_err(|error| plain(error, parser))?;
                parser.expect("→").map(|_| guard)
            })?;
            if ends_statements(parser) {
                self.errors.push(parser.expected("a statement").with_help("`skip` does nothing"));
            }
            commands.push((guard, self.statements(parser, None)));
        }
        if !parser.sees(0, closer) {
            return Err(Diagnostic::error(opening, format!("this is never closed by `{closer}`")));
        }
        parser.advance();
        Ok(commands)
    }
}

fn assertion(parser: &mut Parser) -> Parsed<Form> {
    let predicate = parser.expression()?;
    let mut bound = None;
    if parser.eat(",") {
        parser
            .expect("bnd")
            .map_err(|error| error.with_help("conjuncts are joined by `∧`, or `&&` in ASCII"))?;
        parser.expect(":")?;
        bound = Some(parser.expression()?);
    }
    parser.expect("}")?;
    Ok(Form::Assert(predicate, bound))
}

fn assignment(parser: &mut Parser) -> Parsed<Form> {
    if parser.peek_name().is_none() {
        return Err(parser.expected("a statement"));
    }
    let targets = parser.list()?;
    if let [equation] = &targets[..]
        && equation.is(&crate::trusted::term::Op::Eq)
    {
        return Err(
            Diagnostic::error(equation.span, "this is no statement").with_help("an assignment is `x := e`")
        );
    }
    parser.expect(":=")?;
    if parser.at("new") && parser.sees(1, "(") {
        return Err(parser.error(NO_POINTERS));
    }
    let values = parser.list().map_err(|error| {
        if parser.sees(1, ":=") && *parser.peek() != TokenKind::End {
            error.with_help(ONE_COLUMN)
        } else {
            error
        }
    })?;
    let is_over =
        *parser.peek() == TokenKind::End || parser.at(";") || parser.at("{") || ends_statements(parser);
    if !is_over {
        let error = parser.expected("the end of the statement");
        return Err(if parser.at(":=") { error.with_help(ONE_COLUMN) } else { error });
    }
    Ok(Form::Assign(targets, values))
}

const ONE_COLUMN: &str = "statements start in one column, or follow a `;`";
const NO_POINTERS: &str = "pointers and separation logic are not supported";

/// A better message for an error that one of their tokens has caused.
fn about_pointers(parser: &Parser, start: usize) -> Option<Diagnostic> {
    let previous = &parser.tokens[parser.position.saturating_sub(1)].kind;
    let is_prefix = parser.position == start || matches!(previous, TokenKind::Symbol(":=" | "-"));
    let is_dispose = matches!(&parser.tokens[start].kind, TokenKind::Name(name) if &**name == "dispose");
    let is_their_token = parser.sees(0, "↦") || parser.sees(0, "٭") || parser.sees(0, "*") && is_prefix;
    let place = if is_dispose { parser.tokens[start].span } else { parser.token().span };
    if is_dispose || is_their_token { Some(Diagnostic::error(place, NO_POINTERS)) } else { None }
}

/// Moves past the item at `start`: to the next in its column, or to what closes the construct round it.
fn skip_item(parser: &mut Parser, start: usize, column: usize) {
    let failed_at = std::mem::replace(&mut parser.position, start);
    let mut depth = 0_i32;
    loop {
        let opens = parser.sees(0, "if") || parser.sees(0, "do") || parser.sees_pair("|", "[");
        let closes = parser.sees(0, "fi")
            || parser.sees(0, "od")
            || parser.sees(0, "then")
            || parser.sees_pair("]", "|");
        depth += i32::from(opens) - i32::from(closes);
        parser.advance();
        let is_outside =
            depth <= 0 && (ends_statements(parser) || parser.token().column <= column || parser.sees(0, ";"));
        if parser.token().kind == TokenKind::End || is_outside && parser.position >= failed_at {
            return;
        }
    }
}
