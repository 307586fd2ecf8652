//! Reading the IR's own text. Terms print as this text through `Display`.

use super::{Binder, Expr, ExprKind};
use crate::source::{Diagnostic, MAX_NESTING, Span};
use crate::trusted::term::{Collection, Name, Op, QUANTIFIERS, Rational, Sort, Term, WORDS, limits, number};
use std::sync::Arc;

type Parsed<T> = Result<T, Diagnostic>;

#[derive(Clone, Debug)]
pub(crate) enum Sexp {
    Word(Name, Span),
    /// A name between bars, which is never an operator or a literal.
    Quoted(Name, Span),
    List(Vec<Sexp>, Span),
}

impl Sexp {
    pub fn span(&self) -> Span {
        let (Sexp::Word(_, span) | Sexp::Quoted(_, span) | Sexp::List(_, span)) = self;
        *span
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.span(), message)
    }

    pub fn name(&self) -> Parsed<Name> {
        match self {
            Sexp::Word(name, _) | Sexp::Quoted(name, _) => Ok(name.clone()),
            Sexp::List(..) => Err(self.error("expected a name")),
        }
    }

    pub fn list(&self) -> Parsed<&[Sexp]> {
        if let Sexp::List(items, _) = self {
            Ok(items)
        } else {
            Err(self.error("expected a list in brackets"))
        }
    }

    pub fn number<T: std::str::FromStr>(&self) -> Parsed<T> {
        self.name().ok().and_then(|word| word.parse().ok()).ok_or_else(|| self.error("expected a number"))
    }

    /// The first word of a list, and the rest.
    pub fn form(&self) -> Option<(&str, &[Sexp])> {
        match self.list().ok()? {
            [Sexp::Word(head, _), rest @ ..] => Some((head, rest)),
            _ => None,
        }
    }
}

/// All the s-expressions of a text. `;` starts a comment.
pub(crate) fn read(text: &str) -> Parsed<Vec<Sexp>> {
    let (mut open, mut items): (Vec<(usize, Vec<Sexp>)>, _) = (Vec::new(), Vec::new());
    let mut chars = text.char_indices().peekable();
    while let Some((start, c)) = chars.next() {
        limits::tick();
        let error = |message: &str| Diagnostic::error(Span::new(start, start + 1), message);
        match c {
            _ if c.is_whitespace() => {}
            ';' => while chars.next_if(|(_, c)| *c != '\n').is_some() {},
            '(' if open.len() == MAX_NESTING => {
                return Err(error(&format!("this is nested more than {MAX_NESTING} levels deep")));
            }
            '(' => open.push((start, std::mem::take(&mut items))),
            ')' => {
                let (opening, outer) = open.pop().ok_or_else(|| error("this bracket closes nothing"))?;
                let list = Sexp::List(std::mem::replace(&mut items, outer), Span::new(opening, start + 1));
                items.push(list);
            }
            '|' => {
                let mut name = String::new();
                let end = loop {
                    match chars.next().ok_or_else(|| error("this bar is never closed"))? {
                        (at, '|') => break at + 1,
                        (_, '\\') => name.extend(chars.next().map(|(_, c)| c)),
                        (_, c) => name.push(c),
                    }
                };
                items.push(Sexp::Quoted(name.into(), Span::new(start, end)));
            }
            _ => {
                while chars
                    .next_if(|(_, c)| !c.is_whitespace() && !matches!(c, '(' | ')' | ';' | '|'))
                    .is_some()
                {}
                let end = chars.peek().map_or(text.len(), |(at, _)| *at);
                items.push(Sexp::Word(text[start..end].into(), Span::new(start, end)));
            }
        }
    }
    match open.pop() {
        Some((at, _)) => {
            Err(Diagnostic::error(Span::new(at, at + 1), "this bracket is never closed").with_help("add `)`"))
        }
        None => Ok(items),
    }
}

/// Reads a text that is one expression.
pub(crate) fn parse_expression(text: &str) -> Parsed<Expr> {
    match &read(text)?[..] {
        [] => Err(Diagnostic::error(Span::default(), "expected an expression, found the end of the text")),
        [only] => expression(only),
        [_, second, ..] => Err(second
            .error("more text follows the expression")
            .with_help("an operator comes first: `(+ a b)`")),
    }
}

pub(crate) fn literal(word: &str) -> Option<Term> {
    let integer = |text: &str| {
        let digits = text.strip_prefix('-').unwrap_or(text);
        if digits.bytes().all(|byte| byte.is_ascii_digit()) { number::from_decimal(text) } else { None }
    };
    match word {
        "true" | "false" => Some(Term::bool(word == "true")),
        "inf" | "-inf" => Some(Term::infinity(word == "inf")),
        _ if word.starts_with(|c: char| c.is_ascii_alphabetic()) => None,
        _ if word.starts_with('\'') => match word.chars().collect::<Vec<_>>()[..] {
            [_, c, '\''] => Some(Term::new(Op::Char(c), [])),
            _ => None,
        },
        _ => match word.split_once('/') {
            Some((above, below)) => {
                let below = integer(below).filter(|n| !n.is_zero())?;
                Some(Term::rational(Rational::from(integer(above)?) / Rational::from(below)))
            }
            None => integer(word).map(Term::int),
        },
    }
}

pub(crate) fn expression(sexp: &Sexp) -> Parsed<Expr> {
    limits::tick();
    let span = sexp.span();
    let items = match sexp {
        Sexp::Quoted(name, _) => return Ok(Expr::leaf(ExprKind::Name(name.clone()), span)),
        Sexp::Word(word, _) => {
            return match literal(word) {
                Some(term) => Ok(Expr::leaf(ExprKind::Literal(term), span)),
                None if word.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
                    Ok(Expr::leaf(ExprKind::Name(word.clone()), span))
                }
                None => Err(sexp.error(format!("`{word}` is neither a name nor a literal"))),
            };
        }
        Sexp::List(items, _) => items,
    };
    let build = |kind: ExprKind, operands: &[Sexp]| {
        Ok(Expr { kind, operands: operands.iter().map(expression).collect::<Parsed<_>>()?, span })
    };
    let one = std::slice::from_ref;
    let is_quantifier = |word: &str| QUANTIFIERS.iter().any(|(known, _)| *known == word);
    match sexp.form().unwrap_or(("", &[])) {
        (word, [dummies @ Sexp::List(..), parts @ ..])
            if is_quantifier(word) && matches!(parts.len(), 1 | 2) =>
        {
            let mut fold = build(ExprKind::Fold(word.into(), binders(dummies)?), parts)?;
            if parts.len() == 1 {
                fold.operands.insert(0, Expr::leaf(ExprKind::Literal(Term::bool(true)), span));
            }
            Ok(fold)
        }
        (word, _) if is_quantifier(word) => {
            Err(sexp.error(format!("a quantifier is written `({word} (i) range term)`")))
        }
        ("fold", [monoid, dummies, parts @ ..]) if parts.len() == 2 => {
            build(ExprKind::Fold(monoid.name()?, binders(dummies)?), parts)
        }
        ("lambda", [dummies, body]) => build(ExprKind::Lambda(binders(dummies)?), one(body)),
        ("as", [inner, annotation]) => build(ExprKind::Annotated(sort(annotation)?), one(inner)),
        ("project", [index, tuple]) => build(ExprKind::Op(Op::Project(index.number()?)), one(tuple)),
        ("get", [field, record]) => build(ExprKind::Op(Op::Get(field.name()?)), one(record)),
        ("is", [constructor, value]) => build(ExprKind::Inspect(constructor.name()?, None), one(value)),
        ("field", [constructor, index, value]) => {
            build(ExprKind::Inspect(constructor.name()?, Some(index.number()?)), one(value))
        }
        ("char", [code]) => {
            let c = char::from_u32(code.number()?).ok_or_else(|| code.error("no character has this code"))?;
            Ok(Expr::leaf(ExprKind::Literal(Term::new(Op::Char(c), [])), span))
        }
        ("record", fields) => {
            let (names, operands): (Vec<Name>, _) = pairs(fields, expression)?.into_iter().unzip();
            Ok(Expr { kind: ExprKind::Op(Op::Record(names.into())), operands, span })
        }
        (word, operands) => match WORDS.iter().find(|(known, _)| *known == word) {
            Some((_, op)) => {
                operation(word, op, operands.iter().map(expression).collect::<Parsed<_>>()?, span)
            }
            None if items.len() < 2 => Err(sexp.error("expected an operator and its operands")),
            None => left_nested(Op::Select, items.iter().map(expression).collect::<Parsed<_>>()?, span),
        },
    }
}

fn left_nested(op: Op, operands: Vec<Expr>, span: Span) -> Parsed<Expr> {
    if operands.len() > MAX_NESTING {
        return Err(Diagnostic::error(span, format!("this operator has more than {MAX_NESTING} operands")));
    }
    let nested = operands.into_iter().reduce(|left, right| Expr {
        kind: ExprKind::Op(op.clone()),
        operands: vec![left, right],
        span,
    });
    nested.ok_or_else(|| Diagnostic::error(span, "expected operands"))
}

/// Longer lists of operands are read as SMT-LIB reads them.
fn operation(word: &str, op: &Op, mut operands: Vec<Expr>, span: Span) -> Parsed<Expr> {
    let node = |op: &Op, operands: Vec<Expr>| Expr { kind: ExprKind::Op(op.clone()), operands, span };
    let count = operands.len();
    let arity = match op {
        Op::Tuple | Op::Literal(_) => count,
        Op::Sub if count == 1 => return Ok(node(&Op::Neg, operands)),
        Op::And | Op::Or if count == 0 => {
            return Ok(Expr::leaf(ExprKind::Literal(Term::bool(*op == Op::And)), span));
        }
        _ if op.is_associative_commutative() && count == 1 => return Ok(operands.remove(0)),
        _ if op.is_associative_commutative() => count.max(2),
        Op::Sub | Op::Div | Op::Concat | Op::Union if count > 2 => {
            return left_nested(op.clone(), operands, span);
        }
        Op::Implies if count > 2 => {
            let consequent = operands.remove(count - 1);
            return Ok(node(op, vec![node(&Op::And, operands), consequent]));
        }
        _ if op.is_comparison() && (3..=64).contains(&count) => {
            let pairs = (0..count).flat_map(|i| (i + 1..count).map(move |j| (i, j)));
            let links = pairs.filter(|(i, j)| *op == Op::Ne || i + 1 == *j);
            return Ok(node(
                &Op::And,
                links.map(|(i, j)| node(op, vec![operands[i].clone(), operands[j].clone()])).collect(),
            ));
        }
        Op::Not | Op::Abs | Op::Indicator | Op::Even | Op::Odd | Op::Size | Op::ToRational | Op::Floor => 1,
        Op::Ite | Op::Store => 3,
        _ => 2,
    };
    if count != arity {
        return Err(Diagnostic::error(span, format!("`{word}` takes {arity} operand(s) but has {count}")));
    }
    Ok(if *op == Op::Select { Expr { kind: ExprKind::Index, operands, span } } else { node(op, operands) })
}

/// `(name value)` pairs, no two with one name.
pub(crate) fn pairs<T>(items: &[Sexp], value: impl Fn(&Sexp) -> Parsed<T>) -> Parsed<Vec<(Name, T)>> {
    let mut found: Vec<(Name, T)> = Vec::new();
    for item in items {
        let [name, rest] = item.list()? else { return Err(item.error("expected a name and one thing more")) };
        let name = name.name()?;
        if found.iter().any(|(earlier, _)| *earlier == name) {
            return Err(item.error(format!("`{name}` is given twice")));
        }
        found.push((name, value(rest)?));
    }
    Ok(found)
}

fn binders(list: &Sexp) -> Parsed<Vec<Binder>> {
    let binder = |item: &Sexp| match item.list() {
        Ok([name, annotation]) => Ok(Binder { name: name.name()?, sort: Some(sort(annotation)?) }),
        _ => Ok(Binder { name: item.name()?, sort: None }),
    };
    if list.list()?.is_empty() {
        Err(list.error("expected a dummy"))
    } else {
        list.list()?.iter().map(binder).collect()
    }
}

pub(crate) fn sort(sexp: &Sexp) -> Parsed<Sort> {
    let (name, arguments) = match sexp.form() {
        Some(("Record", fields)) => return Ok(Sort::Record(pairs(fields, sort)?.into())),
        Some((head, arguments)) => (head.into(), arguments.iter().map(sort).collect::<Parsed<_>>()?),
        None => (sexp.name()?, Vec::new()),
    };
    named_sort(&name, arguments).map_err(|message| sexp.error(message))
}

pub(super) fn named_sort(name: &Name, arguments: Vec<Sort>) -> Result<Sort, String> {
    if let Some(number) = name.strip_prefix('?').and_then(|digits| digits.parse().ok()) {
        return Ok(Sort::Parameter(number));
    }
    let collection = |kind, element: &Sort| Sort::Collection(kind, Arc::new(element.clone()));
    Ok(match (&**name, &arguments[..]) {
        ("Bool", []) => Sort::Bool,
        ("Int", []) => Sort::Int,
        ("Extended", []) => Sort::Extended,
        ("Rational" | "Real", []) => Sort::Rational,
        ("Char", []) => Sort::Char,
        ("Array", [element] | [Sort::Int, element]) => Sort::array(element.clone()),
        ("->", [from, to]) => Sort::function(from.clone(), to.clone()),
        ("Tuple", parts) => Sort::Tuple(parts.into()),
        ("List", [element]) => collection(Collection::List, element),
        ("Set", [element]) => collection(Collection::Set, element),
        ("Bag", [element]) => collection(Collection::Bag, element),
        ("Bool" | "Int" | "Extended" | "Rational" | "Char" | "Array" | "->", _) => {
            return Err(format!("the sort `{name}` has the wrong arguments"));
        }
        _ => Sort::Named(name.clone(), arguments.into()),
    })
}
