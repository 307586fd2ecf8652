//! Lists, sets and bags in law files: displays, generators, and the functions that take them apart.

use super::{Binder, Elaborator, Expr, ExprKind, Parser, TokenKind};
use crate::source::{Diagnostic, Span};
use crate::trusted::term::{Collection, Monoid, Name, Op, Primitive, Sort, Term};

type Parsed<T> = Result<T, Diagnostic>;

pub(crate) const COLLECTION_SYMBOLS: &[&str] = &["←", "⊆", "∖", "{|", "|}"];

const DISPLAYS: [(&str, &str, Collection); 3] =
    [("[", "]", Collection::List), ("{", "}", Collection::Set), ("{|", "|}", Collection::Bag)];

/// The names that stand for an operator in a law, each with its number of operands.
pub(super) const FUNCTIONS: &[(&str, Op, usize)] = &[
    ("size", Op::Size, 1),
    ("occurrences", Op::Primitive(Primitive::Occurrences), 2),
    ("head", Op::Primitive(Primitive::Head), 1),
    ("tail", Op::Primitive(Primitive::Tail), 1),
    ("reverse", Op::Primitive(Primitive::Reverse), 1),
];

impl Parser {
    /// `[a, b]`, `{a, b}`, `{|a, b|}` or `[a .. b]`, if one starts here.
    pub(super) fn display(&mut self) -> Option<Parsed<Expr>> {
        let (_, close, kind) =
            DISPLAYS.into_iter().find(|(open, ..)| self.reads_collections && self.at(open))?;
        let opening = self.advance();
        let mut rest = || {
            let (mut op, mut operands) =
                (Op::Literal(kind), if self.at(close) { Vec::new() } else { self.list()? });
            if kind == Collection::List && operands.len() == 1 && self.eat("..") {
                op = Op::Primitive(Primitive::Range);
                operands.push(self.expression()?);
            }
            Ok(Expr { kind: ExprKind::Op(op), operands, span: opening.to(self.expect(close)?) })
        };
        Some(rest())
    }

    /// The rest of `⟨ ⊕ x ← a : T ⟩`, from the arrow on. It is a quantifier with no dummies, whose operands
    /// are the collection and a function.
    pub(super) fn generator(&mut self, operator: Name, dummies: Vec<Binder>, opening: Span) -> Parsed<Expr> {
        if dummies.len() > 1 {
            return Err(self.error("a generator has one dummy"));
        }
        self.advance();
        let source = self.expression()?;
        self.expect(":")?;
        let function = Expr::over(ExprKind::Lambda(dummies), vec![self.expression()?]);
        if *self.peek() == TokenKind::Symbol(":") {
            return Err(self
                .error("a generator has no range")
                .with_help("write `if R then T else unit` as its term"));
        }
        let span = opening.to(self.expect("⟩")?);
        Ok(Expr { kind: ExprKind::Fold(operator, Vec::new()), operands: vec![source, function], span })
    }
}

impl Elaborator<'_> {
    /// The draft of a collection whose kind is known by now, and the sort of its elements.
    fn collection(&mut self, expr: &Expr, otherwise: Collection) -> Parsed<(Term, Sort)> {
        let (term, element) = (self.infer(expr)?, self.unknowns.fresh());
        let kind = self.unknowns.resolve(term.sort(), None).collection().unwrap_or(otherwise);
        self.agree(term.sort(), &Sort::Collection(kind, element.clone().into()), expr.span)?;
        Ok((term, element))
    }

    pub(super) fn generated(&mut self, monoid: Monoid, carrier: Sort, operands: &[Expr]) -> Parsed<Term> {
        let (source, element) = self.collection(&operands[0], Collection::List)?;
        let function = self.check(&operands[1], &Sort::function(element, carrier.clone()))?;
        let sort = if monoid == Monoid::Count { Sort::Int } else { carrier };
        Ok(Term::with_sort(Op::Over(monoid), [source, function], sort))
    }

    pub(super) fn primitive(&mut self, primitive: Primitive, operands: &[Expr]) -> Parsed<Term> {
        let (args, sort) = match (primitive, operands) {
            (Primitive::Range, [low, high]) => {
                (vec![self.check(low, &Sort::Int)?, self.check(high, &Sort::Int)?], Sort::list(Sort::Int))
            }
            (Primitive::Subset, [part, whole]) => {
                let (part, _) = self.collection(part, Collection::Set)?;
                (vec![part.clone(), self.check(whole, part.sort())?], Sort::Bool)
            }
            (Primitive::Occurrences, [wanted, bag]) => {
                let (bag, element) = self.collection(bag, Collection::Bag)?;
                (vec![self.check(wanted, &element)?, bag], Sort::Int)
            }
            _ => {
                let element = self.unknowns.fresh();
                let list = Sort::list(element.clone());
                (
                    vec![self.check(&operands[0], &list)?],
                    if primitive == Primitive::Head { element } else { list },
                )
            }
        };
        Ok(Term::with_sort(Op::Primitive(primitive), args, sort))
    }
}
