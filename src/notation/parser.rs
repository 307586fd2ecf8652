//! The expression grammar, by precedence climbing.

use super::{Binder, Expr, ExprKind, Pattern, Token, TokenKind, tokens};
use crate::source::{Diagnostic, MAX_NESTING, Span};
use crate::trusted::term::{Name, Op, Primitive, Sort, Term, limits};

type Parsed<T> = Result<T, Diagnostic>;

const COMPARISON: u8 = 4;

/// The level of an infix symbol, loosest 1, and its operator.
fn infix(symbol: &'static str) -> Option<(u8, ExprKind)> {
    let op = match symbol {
        "≡" => return Some((1, ExprKind::Equivalence)),
        "≢" => return Some((1, ExprKind::Op(Op::Ne))),
        "⊕" => return Some((5, ExprKind::Generic(symbol))),
        "⊗" => return Some((7, ExprKind::Generic(symbol))),
        "⊆" => return Some((COMPARISON, ExprKind::Op(Op::Primitive(Primitive::Subset)))),
        "⇐" => Op::Implies,
        _ => Op::with_infix_symbol(symbol)?,
    };
    Some((op.binding(), ExprKind::Op(op)))
}

/// Reads a text that is one expression. Warnings come with it.
pub(crate) fn parse_expression(text: &str) -> Parsed<(Expr, Vec<Diagnostic>)> {
    let mut parser = Parser::new(tokens(text, &[])?, &[]);
    let expr = parser.expression()?;
    match parser.peek() {
        TokenKind::End => Ok((expr, parser.warnings)),
        TokenKind::Symbol(")" | "]" | "⟩") => Err(parser.error("this bracket closes nothing")),
        _ => Err(parser.expected("an operator or the end of the expression")),
    }
}

/// A cursor over tokens. Languages that embed expressions drive it too.
pub(crate) struct Parser {
    pub tokens: Vec<Token>,
    pub position: usize,
    /// Layout: a token in this column or left of it looks like `End`, unless it is at `item_start`.
    pub fence: usize,
    pub item_start: usize,
    pub warnings: Vec<Diagnostic>,
    /// Whether displays such as `{a, b}` are expressions, as they are in laws.
    pub reads_collections: bool,
    keywords: &'static [&'static str],
    depth: usize,
}

impl Parser {
    /// `keywords` are the words, beside `if then else case of`, that are no names.
    pub fn new(tokens: Vec<Token>, keywords: &'static [&'static str]) -> Parser {
        Parser {
            tokens,
            position: 0,
            fence: 0,
            item_start: 0,
            warnings: Vec::new(),
            reads_collections: false,
            keywords,
            depth: 0,
        }
    }

    /// The next token, whatever the fence.
    pub fn token(&self) -> &Token {
        &self.tokens[self.position]
    }

    pub fn peek(&self) -> &TokenKind {
        let is_fenced = self.token().column <= self.fence && self.position != self.item_start;
        if is_fenced { &TokenKind::End } else { &self.token().kind }
    }

    pub fn advance(&mut self) -> Span {
        limits::tick();
        let span = self.token().span;
        self.position = (self.position + 1).min(self.tokens.len() - 1);
        span
    }

    /// Whether the next token is this symbol or word.
    pub fn at(&self, text: &str) -> bool {
        match self.peek() {
            TokenKind::Symbol(symbol) => *symbol == text,
            TokenKind::Name(name) => &**name == text,
            _ => false,
        }
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let is_there = self.at(text);
        if is_there {
            self.advance();
        }
        is_there
    }

    pub fn expect(&mut self, text: &str) -> Parsed<Span> {
        if self.at(text) { Ok(self.advance()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.token().span, message)
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let found = match &self.token().kind {
            TokenKind::Name(name) => format!("`{name}`"),
            TokenKind::Number(_) => "a number".to_string(),
            TokenKind::Char(_) => "a character".to_string(),
            TokenKind::Symbol(symbol) => format!("`{symbol}`"),
            TokenKind::End => "the end of the text".to_string(),
        };
        let error = self.error(format!("expected {what}, found {found}"));
        let previous = &self.tokens[self.position.saturating_sub(1)].kind;
        match (previous, &self.token().kind) {
            (_, kind) if kind != self.peek() => {
                error.with_help("a line that continues an item is indented past its start")
            }
            (TokenKind::Symbol("="), TokenKind::Symbol("=")) => error.with_help("equality is a single `=`"),
            (TokenKind::Symbol("*"), TokenKind::Symbol("*")) => error.with_help("a power is written `a ^ b`"),
            (TokenKind::Symbol("<"), TokenKind::Symbol(">")) => {
                error.with_help("`≠` is written `/=` in ASCII")
            }
            (_, TokenKind::Symbol("→")) => error.with_help("implication is `⇒`, or `=>` in ASCII"),
            (_, TokenKind::Symbol(",")) => {
                error.with_help("arguments follow a function with spaces: `f x y`")
            }
            (_, TokenKind::Symbol(q @ ("Σ" | "∏" | "∀" | "∃"))) => error.with_help(format!(
                "a quantifier is written `⟨ {q} i : range : term ⟩`, or with `<|` and `|>`"
            )),
            _ => error,
        }
    }

    pub fn peek_name(&self) -> Option<&Name> {
        let TokenKind::Name(name) = self.peek() else { return None };
        let is_keyword =
            matches!(&**name, "if" | "then" | "else" | "case" | "of") || self.keywords.contains(&&**name);
        if is_keyword { None } else { Some(name) }
    }

    pub fn name(&mut self) -> Parsed<(Name, Span)> {
        let name = self.peek_name().cloned().ok_or_else(|| self.expected("a name"))?;
        Ok((name, self.advance()))
    }

    /// Runs `parse` one level deeper, within the limit on nesting.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Parser) -> Parsed<T>) -> Parsed<T> {
        let outer = self.depth;
        let parsed = self.deepen().and_then(|()| parse(self));
        self.depth = outer;
        parsed
    }

    fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(self.error(format!("this is nested more than {MAX_NESTING} levels deep")));
        }
        Ok(())
    }

    /// Runs `parse` on an item that starts at the next token and holds what lies right of it.
    pub fn item<T>(&mut self, parse: impl FnOnce(&mut Parser) -> Parsed<T>) -> Parsed<T> {
        let outer = (self.fence, self.item_start);
        (self.fence, self.item_start) = (self.token().column, self.position);
        let parsed = self.nested(parse);
        (self.fence, self.item_start) = outer;
        parsed
    }

    pub fn expression(&mut self) -> Parsed<Expr> {
        self.nested(|parser| parser.above(0))
    }

    /// An expression whose infix operators are all tighter than `level`.
    fn above(&mut self, level: u8) -> Parsed<Expr> {
        let outer = self.depth;
        let is_negated = self.at("-");
        let mut left = self.prefixed()?;
        let mut previous: Option<(u8, &str)> = None;
        while let &TokenKind::Symbol(symbol) = self.peek()
            && let Some((binding, kind)) = infix(symbol).filter(|(binding, _)| *binding > level)
        {
            let span = self.advance();
            let right =
                if symbol == "⇒" { self.nested(|p| p.above(binding - 1))? } else { self.above(binding)? };
            if binding == 3 && previous.is_some_and(|(level, other)| level == 3 && other != symbol) {
                let warning = Diagnostic::warning(span, "`∧` and `∨` are mixed without brackets");
                self.warnings.push(warning.with_help("they have one level and are read left to right"));
            }
            if symbol == "^" {
                self.warn_of_misread_power(span, is_negated, previous.map(|(_, symbol)| symbol));
            }
            left = if binding == COMPARISON && previous.is_some_and(|(level, _)| level == COMPARISON) {
                let last = if left.is(&Op::And) { &left.operands[left.operands.len() - 1] } else { &left };
                let link = Expr::over(kind, vec![last.operands[1].clone(), right]);
                self.joined(ExprKind::Op(Op::And), left, link)?
            } else if symbol == "⇐" {
                self.joined(kind, right, left)?
            } else {
                self.joined(kind, left, right)?
            };
            previous = Some((binding, symbol));
        }
        self.depth = outer;
        Ok(left)
    }

    /// Mathematics reads `-x ^ 2` and `a ^ b ^ c` otherwise than this grammar does.
    fn warn_of_misread_power(&mut self, span: Span, is_negated: bool, previous: Option<&str>) {
        let (message, help) = match previous {
            None if is_negated => {
                ("`-x ^ n` is read as `(-x) ^ n`", "write `-(x ^ n)`, or `(-x) ^ n` if that is meant")
            }
            Some("^") => (
                "`a ^ b ^ c` is read as `(a ^ b) ^ c`",
                "write `a ^ (b ^ c)`, or `(a ^ b) ^ c` if that is meant",
            ),
            _ => return,
        };
        self.warnings.push(Diagnostic::warning(span, message).with_help(help));
    }

    /// A run of one associative operator stays flat, so that its length does not count as nesting.
    fn joined(&mut self, kind: ExprKind, mut left: Expr, right: Expr) -> Parsed<Expr> {
        if matches!(&kind, ExprKind::Op(op) if op.is_associative_commutative() && left.is(op)) {
            left.span = left.span.to(right.span);
            left.operands.push(right);
            return Ok(left);
        }
        self.deepen()?;
        Ok(Expr::over(kind, vec![left, right]))
    }

    fn prefixed(&mut self) -> Parsed<Expr> {
        let op = match self.peek() {
            TokenKind::Symbol("-") => Op::Neg,
            TokenKind::Symbol("¬") => Op::Not,
            TokenKind::Symbol("#") => Op::Indicator,
            _ if self.at("if") => return self.conditional(),
            _ if self.at("case") => return self.case(),
            _ => return self.application(),
        };
        let start = self.advance();
        let operand = self.nested(Parser::prefixed)?;
        Ok(Expr { span: start.to(operand.span), kind: ExprKind::Op(op), operands: vec![operand] })
    }

    fn conditional(&mut self) -> Parsed<Expr> {
        let start = self.advance();
        let condition = self.expression()?;
        self.expect("then")?;
        let then = self.expression()?;
        self.expect("else")?;
        let otherwise = self.expression()?;
        Ok(Expr {
            span: start.to(otherwise.span),
            kind: ExprKind::Op(Op::Ite),
            operands: vec![condition, then, otherwise],
        })
    }

    fn case(&mut self) -> Parsed<Expr> {
        let start = self.advance();
        let (mut patterns, mut operands) = (Vec::new(), vec![self.expression()?]);
        self.expect("of")?;
        let column = self.token().column;
        while patterns.is_empty() || self.eat(";") || self.token().column == column && self.starts_atom() {
            self.item(|parser| {
                patterns.push(parser.pattern()?);
                parser.expect("→")?;
                operands.push(parser.expression()?);
                Ok(())
            })?;
        }
        Ok(Expr {
            span: start.to(operands[operands.len() - 1].span),
            kind: ExprKind::Case(patterns),
            operands,
        })
    }

    pub fn pattern(&mut self) -> Parsed<Pattern> {
        let mut pattern = self.atomic_pattern()?;
        while let Pattern::Named(_, arguments, _) = &mut pattern
            && self.starts_atom()
        {
            arguments.push(self.atomic_pattern()?);
        }
        Ok(pattern)
    }

    pub fn atomic_pattern(&mut self) -> Parsed<Pattern> {
        if self.eat("(") {
            let inner = self.nested(Parser::pattern)?;
            return self.expect(")").map(|_| inner);
        }
        let is_negative = self.eat("-");
        let literal = match self.peek().clone() {
            TokenKind::Number(value) => Term::int(if is_negative { -value } else { value }),
            _ if is_negative => return Err(self.expected("a number")),
            TokenKind::Char(c) => Term::new(Op::Char(c), []),
            _ if self.at("True") || self.at("False") => Term::bool(self.at("True")),
            _ => return self.name().map(|(name, span)| Pattern::Named(name, Vec::new(), span)),
        };
        Ok(Pattern::Literal(literal, self.advance()))
    }

    pub fn starts_atom(&self) -> bool {
        matches!(self.peek(), TokenKind::Number(_) | TokenKind::Char(_) | TokenKind::Symbol("(" | "⟨" | "∞"))
            || self.peek_name().is_some()
    }

    fn application(&mut self) -> Parsed<Expr> {
        let mut function = self.indexed()?;
        while self.starts_atom() {
            if matches!(function.kind, ExprKind::Literal(_)) {
                return Err(self.expected("an operator").with_help("a product is written with `*`"));
            }
            let argument = self.indexed()?;
            function = self.joined(ExprKind::Op(Op::Select), function, argument)?;
        }
        Ok(function)
    }

    fn indexed(&mut self) -> Parsed<Expr> {
        let mut target = self.atom()?;
        while self.at("[") {
            self.deepen()?;
            let (start, opening) = (target.span, self.advance());
            let (mut operands, mut kind) = (vec![target], ExprKind::Index);
            let mut indices = self.list()?;
            if self.eat(":=") {
                let name = |index: &Expr| match &index.kind {
                    ExprKind::Name(name) => Ok(name.clone()),
                    _ => Err(Diagnostic::error(index.span, "only a name can be substituted for")),
                };
                kind = ExprKind::Substitution(indices.iter().map(name).collect::<Parsed<_>>()?);
                indices = self.list()?;
            } else if self.eat("\\") {
                kind = ExprKind::Replacement(indices.len());
                indices.extend(self.list()?);
            } else if let Some(second) = indices.get(1) {
                return Err(
                    Diagnostic::error(second.span, "an array takes one index").with_help("write `m[i][j]`")
                );
            } else if self.eat("↦") {
                kind = ExprKind::Op(Op::Store);
                indices.push(self.expression()?);
            }
            operands.extend(indices);
            target = Expr { kind, operands, span: start.to(self.close("]", opening)?) };
        }
        Ok(target)
    }

    /// Expressions between commas.
    pub fn list(&mut self) -> Parsed<Vec<Expr>> {
        let mut items = vec![self.expression()?];
        while self.eat(",") {
            items.push(self.expression()?);
        }
        Ok(items)
    }

    fn close(&mut self, bracket: &str, opening: Span) -> Parsed<Span> {
        if self.token().kind == TokenKind::End {
            return Err(Diagnostic::error(opening, "this bracket is never closed")
                .with_help(format!("add `{bracket}`")));
        }
        self.expect(bracket)
    }

    fn atom(&mut self) -> Parsed<Expr> {
        if let Some(display) = self.display() {
            return display;
        }
        let literal = match self.peek().clone() {
            TokenKind::Number(value) => Term::int(value),
            TokenKind::Char(c) => Term::new(Op::Char(c), []),
            TokenKind::Symbol("∞") => Term::infinity(true),
            TokenKind::Symbol("⟨") => return self.quantifier(),
            TokenKind::Symbol("(") => {
                let opening = self.advance();
                let inner = self.expression()?;
                return Ok(Expr { span: opening.to(self.close(")", opening)?), ..inner });
            }
            _ if self.at("True") || self.at("False") => Term::bool(self.at("True")),
            _ => {
                let name = self.peek_name().cloned().ok_or_else(|| self.expected("an expression"))?;
                return Ok(Expr::leaf(ExprKind::Name(name), self.advance()));
            }
        };
        Ok(Expr::leaf(ExprKind::Literal(literal), self.advance()))
    }

    fn quantifier(&mut self) -> Parsed<Expr> {
        let form = |error: Diagnostic| error.with_help("a quantifier is written `⟨ Σ i : range : term ⟩`");
        let opening = self.advance();
        let operator: Name = match self.peek() {
            TokenKind::Name(name) => name.clone(),
            TokenKind::Symbol(symbol) => (*symbol).into(),
            _ => return Err(form(self.expected("the operator of a quantifier"))),
        };
        self.advance();
        let mut dummies: Vec<Binder> = Vec::new();
        while dummies.is_empty() || self.eat(",") || self.peek_name().is_some() {
            let (name, span) = self.name().map_err(form)?;
            if dummies.iter().any(|dummy| dummy.name == name) {
                return Err(Diagnostic::error(
                    span,
                    format!("`{name}` is a dummy of this quantifier already"),
                ));
            }
            dummies.push(Binder { name, sort: None });
        }
        if self.at("←") {
            return self.generator(operator, dummies, opening);
        }
        let colon = self.expect(":").map_err(form)?;
        let range = if self.at(":") {
            Expr::leaf(ExprKind::Literal(Term::bool(true)), colon)
        } else {
            self.expression()?
        };
        self.expect(":").map_err(form)?;
        let term = self.expression()?;
        let span = opening.to(self.close("⟩", opening)?);
        Ok(Expr { kind: ExprKind::Fold(operator, dummies), operands: vec![range, term], span })
    }

    /// A sort such as `Int → Bool`, `Array Int` or `List t`. Names in lower case are parameters, numbered by
    /// their place in `parameters`.
    pub fn sort(&mut self, parameters: &mut Vec<Name>) -> Parsed<Sort> {
        let from = self.applied_sort(parameters, true)?;
        if self.eat("→") {
            Ok(Sort::function(from, self.nested(|p| p.sort(parameters))?))
        } else {
            Ok(from)
        }
    }

    fn applied_sort(&mut self, parameters: &mut Vec<Name>, takes_arguments: bool) -> Parsed<Sort> {
        if self.eat("(") {
            let inner = self.nested(|parser| parser.sort(parameters))?;
            return self.expect(")").map(|_| inner);
        }
        let (name, span) = self.name().map_err(|_| self.expected("a sort"))?;
        if name.starts_with(char::is_lowercase) {
            if !parameters.contains(&name) {
                parameters.push(name.clone());
            }
            return Ok(Sort::Parameter(parameters.iter().take_while(|known| **known != name).count() as u32));
        }
        let mut arguments = Vec::new();
        while takes_arguments && self.starts_atom() {
            arguments.push(self.applied_sort(parameters, false)?);
        }
        super::sexp::named_sort(&name, arguments).map_err(|message| Diagnostic::error(span, message))
    }
}
