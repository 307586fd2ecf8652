//! What stands in brackets: tuples, sections, quantifiers and collections.

use super::Parsed;
use super::ast::{Collection, Comprehension, Expr, ExprKind, Pattern, PatternKind, Qualifier, Quantifier};
use super::cursor::Parser;
use super::lexer::Kind;
use crate::source::{Diagnostic, Span};

fn quantifier_spelled(token: &Kind) -> Option<Quantifier> {
    let spelling = match token {
        Kind::Fixed(symbol) => *symbol,
        Kind::Variable(name) => name,
        _ => return None,
    };
    Some(match spelling {
        "+" | "Σ" | "sum" => Quantifier::Sum,
        "*" | "Π" | "product" => Quantifier::Product,
        "#" => Quantifier::Count,
        "∧" | "∀" | "forall" => Quantifier::ForAll,
        "∨" | "∃" | "exists" => Quantifier::Exists,
        "≡" => Quantifier::Equivalence,
        "≢" => Quantifier::Inequivalence,
        "++" | "concat" => Quantifier::Concat,
        "∪" | "union" => Quantifier::Union,
        "∩" | "intersection" => Quantifier::Intersection,
        "↑" | "max" => Quantifier::Max,
        "↓" | "min" => Quantifier::Min,
        _ => return None,
    })
}

impl Parser {
    fn starts_comprehension(&self, distance: usize) -> bool {
        match self.peek_at(distance) {
            Kind::Fixed("|" | ":" | "::") => true,
            _ => self.patterns_lead_to(distance, "<-"),
        }
    }

    pub fn parenthesised(&mut self) -> Parsed<ExprKind> {
        if self.sees(")") {
            return Ok(ExprKind::Tuple(Vec::new()));
        }
        if self.sees(",") && *self.peek_at(1) == Kind::Fixed(")") {
            self.advance();
            return Ok(ExprKind::Standard("pair'"));
        }
        if let Some(quantifier) = quantifier_spelled(self.peek())
            && (matches!(self.fixed(), Some("Σ" | "Π" | "∀" | "∃")) || self.starts_comprehension(1))
        {
            self.advance();
            return self.comprehension(quantifier);
        }
        let is_prefix = match self.fixed() {
            Some("-" | "#" | "\\") => *self.peek_at(1) != Kind::Fixed(")"),
            _ => false,
        };
        if self.operator_level().is_some() && !is_prefix {
            let operator = self.operator()?;
            if self.sees(")") {
                return Ok(operator.kind);
            }
            return Ok(Expr::standard("flip", operator.span, vec![operator, self.expression()?]).kind);
        }
        let mut parts = self.commas(Parser::annotated)?;
        if parts.len() > 1 {
            return Ok(ExprKind::Tuple(parts));
        }
        if self.operator_level().is_some() {
            return Ok(self.operator()?.apply(parts).kind);
        }
        Ok(parts.remove(0).kind)
    }

    pub fn collection(&mut self, open: &str) -> Parsed<ExprKind> {
        let (collection, close) = match open {
            "[" => (Collection::List, "]"),
            "{" => (Collection::Set, "}"),
            _ => (Collection::Bag, "|}"),
        };
        let start = self.span();
        self.bracketed(close, |parser| {
            if parser.sees(close) {
                return Ok(ExprKind::Extension(collection, Vec::new()));
            }
            if parser.starts_comprehension(0) {
                return parser.comprehension(Quantifier::Collect(collection));
            }
            let mut elements = parser.commas(Parser::expression)?;
            if elements.len() <= 2 && parser.eat("..") {
                parser.range(collection, elements, close, start)
            } else if elements.len() == 1 && parser.eat("|") {
                parser.haskell_comprehension(collection, elements.remove(0))
            } else {
                Ok(ExprKind::Extension(collection, elements))
            }
        })
    }

    fn range(&mut self, of: Collection, mut bounds: Vec<Expr>, close: &str, start: Span) -> Parsed<ExprKind> {
        let has_step = bounds.len() == 2;
        let name = if self.sees(close) {
            if has_step { "enumFromThen" } else { "enumFrom" }
        } else {
            bounds.push(self.expression()?);
            if has_step { "enumFromThenTo" } else { "enumFromTo" }
        };
        let list = Expr::standard(name, start, bounds);
        Ok(match of {
            Collection::List => list.kind,
            Collection::Set => Expr::standard("Set.fromList", start, vec![list]).kind,
            Collection::Bag => Expr::standard("MultiSet.fromList", start, vec![list]).kind,
        })
    }

    fn generator(&mut self, skips: bool) -> Parsed<Qualifier> {
        self.deepen()?;
        let pattern = self.pattern()?;
        self.expect("<-")?;
        Ok(Qualifier::Generator { pattern, source: self.expression()?, skips })
    }

    /// `let y = e` draws `y` from a list of one element. With `in` it is a condition.
    fn local_qualifier(&mut self) -> Parsed<Qualifier> {
        self.deepen()?;
        let (start, block) = (self.advance(), self.local_block()?);
        if self.eat("in") {
            let kind = ExprKind::Let(block, Box::new(self.expression()?));
            return Ok(Qualifier::Guard(Expr::new(kind, self.since(start))));
        }
        let span = self.since(start);
        let names = block.bindings.iter().map(|binding| &binding.name).filter(|name| !name.contains(' '));
        let both = |name: &super::ast::Name| {
            (
                Pattern { kind: PatternKind::Variable(name.clone()), span },
                Expr::new(ExprKind::Name(name.clone()), span),
            )
        };
        let (mut patterns, mut values): (Vec<_>, Vec<_>) = names.map(both).unzip();
        let (pattern, value) = match patterns.len() {
            1 => (patterns.remove(0), values.remove(0)),
            _ => (
                Pattern { kind: PatternKind::Tuple(patterns), span },
                Expr::new(ExprKind::Tuple(values), span),
            ),
        };
        let element = Expr::new(ExprKind::Let(block, Box::new(value)), span);
        let source = Expr::new(ExprKind::Extension(Collection::List, vec![element]), span);
        Ok(Qualifier::Generator { pattern, source, skips: false })
    }

    /// `generators | range : body`, where each part may be missing.
    fn comprehension(&mut self, quantifier: Quantifier) -> Parsed<ExprKind> {
        self.colon_separates = true;
        let start = self.span();
        let mut qualifiers = if matches!(self.fixed(), Some("|" | ":" | "::")) {
            let nothing = Expr::new(ExprKind::Extension(Collection::List, Vec::new()), start);
            let pattern = Pattern { kind: PatternKind::Wildcard, span: start };
            vec![Qualifier::Generator { pattern, source: nothing, skips: false }]
        } else {
            self.commas(
                |parser| if parser.sees("let") { parser.local_qualifier() } else { parser.generator(false) },
            )?
        };
        let (mut range, mut has_body) = (None, self.eat("::"));
        if !has_body {
            if !self.eat("|") && !self.eat(":") {
                return Err(self.expected("`|` or `:` after the generators"));
            }
            if !matches!(self.fixed(), Some(":" | ")" | "]" | "}" | "|}")) {
                range = Some(self.expression()?);
            }
            has_body = self.eat(":");
        }
        let body = if has_body { self.expression()? } else { implicit_body(&mut qualifiers, self.span())? };
        qualifiers.extend(range.map(Qualifier::Guard));
        Ok(ExprKind::Comprehension(Box::new(Comprehension { quantifier, qualifiers, body })))
    }

    fn haskell_comprehension(&mut self, collection: Collection, body: Expr) -> Parsed<ExprKind> {
        let qualifiers = self.commas(|parser| {
            if parser.sees("let") {
                return parser.local_qualifier();
            }
            if parser.patterns_lead_to(0, "<-") {
                return parser.generator(true);
            }
            parser.deepen()?;
            parser.expression().map(Qualifier::Guard)
        })?;
        let quantifier = Quantifier::Collect(collection);
        Ok(ExprKind::Comprehension(Box::new(Comprehension { quantifier, qualifiers, body })))
    }
}

/// With no body, a comprehension yields the element that its one generator is at.
fn implicit_body(generators: &mut [Qualifier], span: Span) -> Parsed<Expr> {
    let [Qualifier::Generator { pattern, .. }] = generators else {
        return Err(Diagnostic::error(span, "a comprehension with several generators needs a body")
            .with_help("add `: body` after the range"));
    };
    let name = match &pattern.kind {
        PatternKind::Variable(name) | PatternKind::As(name, _) => name.clone(),
        _ => {
            let name = hidden_name("element", pattern.span);
            pattern.kind = PatternKind::As(name.clone(), Box::new(pattern.clone()));
            name
        }
    };
    Ok(Expr::new(ExprKind::Name(name), pattern.span))
}

/// A name that no source text can spell.
pub(super) fn hidden_name(stem: &str, place: Span) -> super::ast::Name {
    format!("{stem} {}", place.start).into()
}
