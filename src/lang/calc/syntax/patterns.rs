//! Patterns.

use super::Parsed;
use super::ast::{Literal, Pattern, PatternKind};
use super::cursor::Parser;
use super::lexer::Kind;

impl Parser {
    /// Whether the tokens from `distance` on could be patterns, up to `goal`.
    pub fn patterns_lead_to(&self, distance: usize, goal: &str) -> bool {
        let mut open = 0usize;
        let mut previous = &Kind::End;
        for token in self.ahead().skip(distance) {
            let follows_constructor = matches!(std::mem::replace(&mut previous, token), Kind::Constructor(_));
            match token {
                Kind::Fixed("{") if follows_constructor => open += 1,
                Kind::Fixed(text) if *text == goal => return open == 0,
                Kind::Fixed("(" | "[") => open += 1,
                Kind::Fixed(")" | "]" | "}") if open > 0 => open -= 1,
                Kind::Fixed("," | "-" | "=") if open > 0 => {}
                Kind::Fixed("_" | "@" | ":" | "<|") => {}
                Kind::Literal(_) | Kind::Variable(_) | Kind::Constructor(_) => {}
                _ => return false,
            }
        }
        false
    }

    pub fn pattern(&mut self) -> Parsed<Pattern> {
        let first = self.applied_pattern()?;
        if !self.eat(":") && !self.eat("<|") {
            return Ok(first);
        }
        let rest = self.nested(Parser::pattern)?;
        let span = first.span.to(rest.span);
        Ok(Pattern { kind: PatternKind::List(vec![first], Some(Box::new(rest))), span })
    }

    fn applied_pattern(&mut self) -> Parsed<Pattern> {
        let start = self.span();
        let kind = match (self.peek(), self.peek_at(1)) {
            (Kind::Constructor(_), next) if *next != Kind::Fixed("{") => {
                PatternKind::Constructor(self.constructor()?, self.atomic_patterns()?)
            }
            (Kind::Fixed("-"), Kind::Literal(Literal::Integer(n))) => self.negative(Literal::Integer(-n)),
            (Kind::Fixed("-"), Kind::Literal(Literal::Decimal(x))) => self.negative(Literal::Decimal(-x)),
            _ => return self.atomic_pattern(),
        };
        Ok(Pattern { kind, span: self.since(start) })
    }

    fn negative(&mut self, literal: Literal) -> PatternKind {
        self.advance();
        self.advance();
        PatternKind::Literal(literal)
    }

    pub fn atomic_patterns(&mut self) -> Parsed<Vec<Pattern>> {
        let (depth, mut patterns) = (self.depth, Vec::new());
        while let Kind::Literal(_) | Kind::Variable(_) | Kind::Constructor(_) | Kind::Fixed("_" | "(" | "[") =
            self.peek()
        {
            self.deepen()?;
            patterns.push(self.atomic_pattern()?);
        }
        self.depth = depth;
        Ok(patterns)
    }

    pub fn atomic_pattern(&mut self) -> Parsed<Pattern> {
        let start = self.span();
        let kind = match self.peek().clone() {
            Kind::Fixed("_") => {
                self.advance();
                PatternKind::Wildcard
            }
            Kind::Literal(literal) => {
                self.advance();
                PatternKind::Literal(literal)
            }
            Kind::Constructor(_) => match (self.constructor()?, self.sees_fields()) {
                (name, true) => PatternKind::Record(name, self.fields(Parser::pattern)?),
                (name, false) => PatternKind::Constructor(name, Vec::new()),
            },
            Kind::Variable(name) => {
                self.advance();
                if self.eat("@") {
                    PatternKind::As(name, Box::new(self.nested(Parser::atomic_pattern)?))
                } else {
                    PatternKind::Variable(name)
                }
            }
            Kind::Fixed("[") => PatternKind::List(self.patterns_until("]")?, None),
            Kind::Fixed("(") => match self.patterns_until(")")? {
                mut only if only.len() == 1 => only.remove(0).kind,
                parts => PatternKind::Tuple(parts),
            },
            _ => return Err(self.expected("a pattern")),
        };
        Ok(Pattern { kind, span: self.since(start) })
    }

    fn patterns_until(&mut self, close: &str) -> Parsed<Vec<Pattern>> {
        let part = |parser: &mut Parser| parser.deepen().and_then(|()| parser.pattern());
        self.bracketed(close, |parser| if parser.sees(close) { Ok(Vec::new()) } else { parser.commas(part) })
    }
}
