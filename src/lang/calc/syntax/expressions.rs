//! Operators by precedence, application, and the forms that start with a keyword.

use super::Parsed;
use super::ast::{Clause, Expr, ExprKind, Name};
use super::cursor::Parser;
use super::lexer::Kind;
use crate::source::{Diagnostic, Span};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Grouping {
    Left,
    Right,
    /// To the left, but the level's operators need brackets between them.
    Unmixed,
    Chained,
}

/// Loosest first. Operators that a file defines share the level of `!`.
pub(crate) const LEVELS: &[(Grouping, &[&str])] = &[
    (Grouping::Right, &["$"]),
    (Grouping::Right, &["!", "!!", "&&", "||", ":"]),
    (Grouping::Unmixed, &["≡", "≢"]),
    (Grouping::Right, &["⇒"]),
    (Grouping::Left, &["⇐"]),
    (Grouping::Unmixed, &["∧", "∨"]),
    (
        Grouping::Chained,
        &["==", "/=", "<", "<=", ">", ">=", "⊂", "⊆", "⊃", "⊇", "⊄", "⊈", "⊅", "⊉", "∈", "∉"],
    ),
    (Grouping::Left, &["++"]),
    (Grouping::Left, &["|>"]),
    (Grouping::Right, &["<|"]),
    (Grouping::Left, &["#"]),
    (Grouping::Unmixed, &["↑", "↓"]),
    (Grouping::Left, &["`"]),
    (Grouping::Unmixed, &["∪", "∩"]),
    (Grouping::Left, &["\\"]),
    (Grouping::Left, &["+", "-"]),
    (Grouping::Left, &["*", "/", "÷", "%"]),
    (Grouping::Left, &["^", "**"]),
    (Grouping::Right, &["."]),
];
const EXTERNAL_LEVEL: usize = 1;

impl Parser {
    pub fn expression(&mut self) -> Parsed<Expr> {
        self.binary(0)
    }

    /// An expression that stands alone, which may have a type and a `where`.
    pub fn expression_with_where(&mut self) -> Parsed<Expr> {
        let expression = self.annotated()?;
        if !self.eat("where") {
            return Ok(expression);
        }
        let span = expression.span;
        Ok(Expr::new(ExprKind::Let(self.local_block()?, Box::new(expression)), span))
    }

    pub fn annotated(&mut self) -> Parsed<Expr> {
        let expression = self.expression()?;
        if self.colon_separates || !self.eat("::") {
            return Ok(expression);
        }
        let (start, ty) = (expression.span, self.type_expression()?);
        Ok(Expr::new(ExprKind::Annotated(Box::new(expression), ty), self.since(start)))
    }

    /// The level of the next token, if it is a binary operator.
    pub fn operator_level(&self) -> Option<usize> {
        match self.peek() {
            Kind::External(_) => Some(EXTERNAL_LEVEL),
            Kind::Fixed(":") if self.colon_separates => None,
            Kind::Fixed(symbol) => LEVELS.iter().position(|(_, symbols)| symbols.contains(symbol)),
            _ => None,
        }
    }

    /// Takes the binary operator that comes next, as the function it stands for.
    pub fn operator(&mut self) -> Parsed<Expr> {
        let kind = self.peek().clone();
        let span = self.advance();
        let kind = match kind {
            Kind::Fixed("`") => {
                let name = match self.peek() {
                    Kind::Constructor(_) => ExprKind::Constructor(self.constructor()?),
                    _ => ExprKind::Name(self.variable()?),
                };
                self.expect("`")?;
                name
            }
            Kind::Fixed(":") => ExprKind::Standard("<|"),
            Kind::Fixed("$") => ExprKind::Standard("$"),
            Kind::Fixed(symbol) => ExprKind::Name(symbol.into()),
            Kind::External(name) => ExprKind::Name(name),
            _ => return Err(Diagnostic::error(span, "expected an operator")),
        };
        Ok(Expr::new(kind, self.since(span)))
    }

    /// The level of the next operator, unless it ends a section such as `(2 *)`.
    fn continuing_level(&self) -> Option<usize> {
        let length = if self.sees("`") { 3 } else { 1 };
        let level = self.operator_level()?;
        if *self.peek_at(length) == Kind::Fixed(")") { None } else { Some(level) }
    }

    fn binary(&mut self, loosest: usize) -> Parsed<Expr> {
        let depth = self.depth;
        let (start, is_negated) = (self.span(), self.sees("-"));
        let mut left = self.application()?;
        if is_negated && (self.sees("^") || self.sees("**")) && self.continuing_level() >= Some(loosest) {
            let warning = Diagnostic::warning(self.since(start), "the minus sign is taken before the power");
            self.warnings.push(warning.with_help("write `(-x) ^ n` or `-(x ^ n)` to say which is meant"));
        }
        let mut previous = None;
        while let Some(level) = self.continuing_level().filter(|&level| level >= loosest) {
            self.deepen()?;
            let grouping = LEVELS[level].0;
            if grouping == Grouping::Chained {
                left = self.chain(left, level)?;
                continue;
            }
            if let (Grouping::Unmixed, Some((earlier_level, Some(earlier))), Some(symbol)) =
                (grouping, previous, self.fixed())
                && earlier_level == level
                && earlier != symbol
            {
                let message = format!("`{earlier}` and `{symbol}` do not mix without brackets");
                return Err(Diagnostic::error(self.span(), message));
            }
            previous = Some((level, self.fixed()));
            let operator = self.operator()?;
            let right = self.binary(if grouping == Grouping::Right { level } else { level + 1 })?;
            left = match operator.kind {
                ExprKind::Standard("$") => left.apply(vec![right]),
                _ => operator.apply(vec![left, right]),
            };
        }
        self.depth = depth;
        Ok(left)
    }

    fn chain(&mut self, first: Expr, level: usize) -> Parsed<Expr> {
        let start = first.span;
        let (mut operands, mut relations) = (vec![first], Vec::new());
        while self.continuing_level() == Some(level) {
            self.deepen()?;
            relations.push(self.operator()?);
            operands.push(self.binary(level + 1)?);
        }
        if relations.len() == 1 {
            return Ok(relations.remove(0).apply(operands));
        }
        Ok(Expr::new(ExprKind::Chain(operands, relations), self.since(start)))
    }

    fn prefix_operator(&self) -> Option<&'static str> {
        match self.fixed()? {
            "-" => Some("negate"),
            "¬" => Some("not"),
            "#" => Some("size"),
            _ => None,
        }
    }

    /// No prefix operator takes a function, so `¬f x` can only mean `¬(f x)`.
    fn application(&mut self) -> Parsed<Expr> {
        if let Some(name) = self.prefix_operator() {
            let span = self.advance();
            return Ok(Expr::standard(name, span, vec![self.nested(Parser::application)?]));
        }
        let (depth, function) = (self.depth, self.factor()?);
        let mut arguments = Vec::new();
        while self.starts_argument() {
            self.deepen()?;
            arguments.push(self.factor()?);
        }
        self.depth = depth;
        Ok(if arguments.is_empty() { function } else { function.apply(arguments) })
    }

    fn starts_argument(&self) -> bool {
        match self.peek() {
            Kind::Literal(_) | Kind::Variable(_) | Kind::Constructor(_) => true,
            Kind::Fixed("\\") => self.patterns_lead_to(1, "->"),
            Kind::Fixed(text) => ["(", "[", "{", "{|", "[calc|", "∅", "∞", "¬", "if"].contains(text),
            Kind::External(_) | Kind::End => false,
        }
    }

    fn factor(&mut self) -> Parsed<Expr> {
        let (depth, mut factor) = (self.depth, self.plain_factor()?);
        while self.sees_fields() {
            self.deepen()?;
            let (start, fields) = (factor.span, self.fields(Parser::expression)?);
            factor = Expr::new(ExprKind::Update(Box::new(factor), fields), self.since(start));
        }
        self.depth = depth;
        Ok(factor)
    }

    pub fn sees_fields(&self) -> bool {
        self.sees("{") && *self.peek_at(2) == Kind::Fixed("=")
    }

    pub fn fields<T>(&mut self, value: fn(&mut Parser) -> Parsed<T>) -> Parsed<Vec<(Name, T)>> {
        let field = |parser: &mut Parser| {
            let field = parser.variable()?;
            parser.expect("=")?;
            Ok((field, value(parser)?))
        };
        self.bracketed("}", |parser| parser.commas(field))
    }

    fn plain_factor(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let kind = match self.peek().clone() {
            Kind::Literal(literal) => self.after(ExprKind::Literal(literal)),
            Kind::Variable(name) => self.after(ExprKind::Name(name)),
            Kind::Constructor(name) => self.constructor_or_record(name)?,
            Kind::Fixed("∞") => self.after(ExprKind::Standard("infinity'")),
            Kind::Fixed("∅") => self.after(ExprKind::Standard("empty")),
            Kind::Fixed("¬") => {
                self.advance();
                Expr::standard("not", start, vec![self.nested(Parser::factor)?]).kind
            }
            Kind::Fixed("if") => self.nested(Parser::conditional)?,
            Kind::Fixed("\\") => self.nested(Parser::lambda)?,
            Kind::Fixed("let") => self.nested(Parser::let_in)?,
            Kind::Fixed("case") => self.nested(Parser::case_of)?,
            Kind::Fixed("[calc|") => return self.bracketed("|]", Parser::expression),
            Kind::Fixed("(") => self.bracketed(")", Parser::parenthesised)?,
            Kind::Fixed(open @ ("[" | "{" | "{|")) => self.collection(open)?,
            _ => return Err(self.expected("an expression")),
        };
        Ok(Expr::new(kind, self.since(start)))
    }

    fn after(&mut self, kind: ExprKind) -> ExprKind {
        self.advance();
        kind
    }

    fn constructor_or_record(&mut self, name: Name) -> Parsed<ExprKind> {
        self.advance();
        if !self.sees_fields() {
            return Ok(ExprKind::Constructor(name));
        }
        Ok(ExprKind::Record(name, self.fields(Parser::expression)?))
    }

    fn conditional(&mut self) -> Parsed<ExprKind> {
        self.advance();
        let condition = self.expression()?;
        self.expect("then")?;
        let yes = self.expression()?;
        self.expect("else")?;
        Ok(ExprKind::If(Box::new([condition, yes, self.expression()?])))
    }

    fn lambda(&mut self) -> Parsed<ExprKind> {
        self.advance();
        let mut patterns = vec![self.atomic_pattern()?];
        while !self.eat("->") {
            self.deepen()?;
            patterns.push(self.atomic_pattern()?);
        }
        Ok(ExprKind::Lambda(Box::new(Clause::plain(patterns, self.expression()?))))
    }

    fn let_in(&mut self) -> Parsed<ExprKind> {
        self.advance();
        let block = self.local_block()?;
        self.expect("in")?;
        Ok(ExprKind::Let(block, Box::new(self.expression()?)))
    }

    fn case_of(&mut self) -> Parsed<ExprKind> {
        self.advance();
        let subject = self.expression()?;
        self.expect("of")?;
        let mut alternatives = Vec::new();
        self.block(|parser| {
            let start: Span = parser.span();
            let pattern = parser.pattern()?;
            alternatives.push(parser.clause(vec![pattern], "->", start)?);
            Ok(())
        })?;
        if alternatives.is_empty() {
            return Err(self.expected("an alternative"));
        }
        Ok(ExprKind::Case(Box::new(subject), alternatives))
    }
}
