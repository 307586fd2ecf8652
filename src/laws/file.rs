//! The text of a law file, as entries whose formulas are parsed but not yet given sorts.

use super::Role;
use crate::notation::{COLLECTION_SYMBOLS, Expr, ExprKind, Parser, TokenKind, tokens};
use crate::source::{Diagnostic, Span};
use crate::trusted::term::{Name, Op, Sort};

type Parsed<T> = Result<T, Diagnostic>;

/// When the engine applies a law of its own accord.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Usage {
    /// Left to right, always: the right side is better.
    Simplify,
    /// Left to right, on the way to the normal form of quantifiers; the right side may be larger.
    Normalise,
    /// Left to right, keeping both sides.
    Explore,
    /// Right to left, keeping both sides.
    Backwards,
    /// As a fact about the terms of a claim.
    Lemma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Property {
    Commutative,
    Idempotent,
}

/// The clauses that `law`, `monoid` and `define` entries are made of.
#[derive(Clone, Debug, Default)]
pub(crate) struct Clauses {
    pub formula: Option<Expr>,
    pub sorts: Vec<(Name, Sort)>,
    pub conditions: Vec<Expr>,
    /// A dummy, and a name in which it does not occur.
    pub absences: Vec<(Name, Name)>,
    pub properties: Vec<Property>,
    /// In a law, `⊗` if it must distribute over `⊕`; in a monoid, the monoids that distribute over it.
    pub distributors: Vec<(Name, Span)>,
    pub unit: Option<Expr>,
    pub allows_any_range: bool,
    pub warnings: Vec<Diagnostic>,
    pub usages: Option<Vec<Usage>>,
    pub triggers: Vec<Expr>,
    pub role: Option<(Role, Span)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Law,
    Monoid,
    Define,
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub kind: Kind,
    pub name: Name,
    pub heading: Span,
    pub span: Span,
    pub clauses: Clauses,
}

const KEYWORDS: &[&str] = &["for", "if", "where", "when", "is", "unit", "any", "use"];

pub(super) fn entries(text: &str) -> Parsed<Vec<Entry>> {
    let mut blocks: Vec<(Span, Vec<Span>)> = Vec::new();
    let mut at = 0;
    for line in text.split_inclusive('\n') {
        let content = line.split("--").next().unwrap_or(line).trim_end();
        let span = Span::new(at + content.len() - content.trim_start().len(), at + content.len());
        at += line.len();
        let starts_clause = content.split_whitespace().next().is_some_and(|word| KEYWORDS.contains(&word));
        let indent = |span: Span| span.start - text[..span.start].rfind('\n').map_or(0, |end| end + 1);
        match blocks.last_mut() {
            _ if content.is_empty() => {}
            _ if !content.starts_with(char::is_whitespace) => blocks.push((span, Vec::new())),
            None => return Err(not_an_entry(span)),
            Some((_, clauses)) => match clauses.last_mut() {
                Some(last) if indent(span) > indent(*last) && !starts_clause => *last = last.to(span),
                _ => clauses.push(span),
            },
        }
    }
    blocks.iter().map(|(heading, clauses)| entry(text, *heading, clauses)).collect()
}

fn not_an_entry(span: Span) -> Diagnostic {
    Diagnostic::error(span, "expected `law NAME`, `monoid NAME` or `define NAME`")
        .with_help("an entry starts in the first column, and its other lines are indented")
}

fn entry(text: &str, heading: Span, lines: &[Span]) -> Parsed<Entry> {
    let mut words = text[heading.start..heading.end].split_whitespace();
    let kind = match words.next() {
        Some("law") => Kind::Law,
        Some("monoid") => Kind::Monoid,
        Some("define") => Kind::Define,
        _ => return Err(not_an_entry(heading)),
    };
    let name: Name = words.collect::<Vec<_>>().join(" ").into();
    if name.is_empty() {
        return Err(Diagnostic::error(heading, "this entry has no name"));
    }
    let (mut clauses, mut parameters) = (Clauses::default(), Vec::new());
    for line in lines {
        // Before the formula, `role` may be the name of a function.
        if let Some(words) = text[line.start..line.end].strip_prefix("role ")
            && kind == Kind::Law
            && clauses.formula.is_some()
        {
            clauses.role = Some((role(words, *line)?, *line));
            continue;
        }
        let moved = |span: Span| Span::new(span.start + line.start, span.end + line.start);
        let mut found = tokens(&text[line.start..line.end], COLLECTION_SYMBOLS)
            .map_err(|error| Diagnostic { span: moved(error.span), ..error })?;
        found.iter_mut().for_each(|token| token.span = moved(token.span));
        let mut parser = Parser::new(found, &[]);
        parser.reads_collections = true;
        clauses.read(&mut parser, kind, &mut parameters)?;
        clauses.warnings.append(&mut parser.warnings);
        if *parser.peek() != TokenKind::End {
            return Err(parser.expected("the end of the line"));
        }
    }
    if clauses.formula.is_none() && kind != Kind::Monoid {
        return Err(
            Diagnostic::error(heading, "this entry has no formula").with_help("indent it on the next line")
        );
    }
    Ok(Entry { kind, name, heading, span: lines.last().map_or(heading, |last| heading.to(*last)), clauses })
}

fn role(words: &str, line: Span) -> Parsed<Role> {
    let words = Vec::from_iter(words.split_whitespace()).join(" ");
    Role::named(&words).ok_or_else(|| {
        let known = Role::ALL.iter().map(|(_, known)| *known);
        let nearest =
            known.min_by_key(|known| strsim::damerau_levenshtein(&words, known)).unwrap_or_default();
        Diagnostic::error(line, format!("there is no role `{words}`"))
            .with_help(format!("the nearest is `{nearest}`"))
    })
}

fn separated(parser: &mut Parser, mut item: impl FnMut(&mut Parser) -> Parsed<()>) -> Parsed<()> {
    item(parser)?;
    while parser.eat(",") {
        item(parser)?;
    }
    Ok(())
}

fn names(parser: &mut Parser) -> Parsed<Vec<Name>> {
    let mut found = Vec::new();
    separated(parser, |parser| parser.name().map(|(name, _)| found.push(name)))?;
    Ok(found)
}

impl Clauses {
    fn read(&mut self, parser: &mut Parser, kind: Kind, parameters: &mut Vec<Name>) -> Parsed<()> {
        if parser.eat("for") {
            while *parser.peek() != TokenKind::End {
                let declared = names(parser)?;
                parser.expect(":")?;
                let sort = parser.sort(parameters)?;
                self.sorts.extend(declared.into_iter().map(|name| (name, sort.clone())));
                parser.eat(";");
            }
        } else if self.formula.is_some() && kind == Kind::Law && parser.eat("if") {
            self.conditions.push(parser.expression()?);
        } else if parser.eat("where") {
            let dummies = names(parser)?;
            parser.expect("not")?;
            parser.expect("in")?;
            for name in names(parser)? {
                self.absences.extend(dummies.iter().map(|dummy| (dummy.clone(), name.clone())));
            }
        } else if parser.eat("when") || parser.eat("is") {
            separated(parser, |parser| self.property(parser))?;
        } else if kind == Kind::Monoid && parser.eat("unit") {
            self.unit = Some(parser.expression()?);
        } else if parser.eat("any") {
            self.allows_any_range = parser.expect("range").map(|_| true)?;
        } else if parser.eat("use") {
            separated(parser, |parser| self.usage(parser))?;
        } else if self.formula.is_none() {
            self.formula = Some(parser.expression()?);
        } else {
            let help =
                "a formula's further lines are indented past its first; a side condition starts with `if`";
            return Err(parser
                .expected("`for`, `if`, `where`, `when`, `any range`, `use` or `role`")
                .with_help(help));
        }
        Ok(())
    }

    fn property(&mut self, parser: &mut Parser) -> Parsed<()> {
        if parser.eat("⊕") {
            parser.expect("is")?;
        }
        if parser.eat("commutative") {
            self.properties.push(Property::Commutative);
        } else if parser.eat("idempotent") {
            self.properties.push(Property::Idempotent);
        } else {
            let error = parser.expected("`commutative`, `idempotent` or `⊗ distributes over ⊕`");
            let name: Name = match parser.peek() {
                TokenKind::Name(name) => name.clone(),
                TokenKind::Symbol(symbol) => (*symbol).into(),
                _ => return Err(error),
            };
            self.distributors.push((name, parser.advance()));
            if !["distributes", "over", "⊕"].iter().all(|word| parser.eat(word)) {
                return Err(error);
            }
        }
        Ok(())
    }

    fn usage(&mut self, parser: &mut Parser) -> Parsed<()> {
        const WORDS: &[(&str, Usage)] = &[
            ("simplify", Usage::Simplify),
            ("normalise", Usage::Normalise),
            ("explore", Usage::Explore),
            ("backwards", Usage::Backwards),
            ("lemma", Usage::Lemma),
        ];
        let usages = self.usages.get_or_insert_default();
        match WORDS.iter().find(|(word, _)| parser.eat(word)) {
            Some((_, usage)) => usages.push(*usage),
            None if parser.eat("on") => return parser.expect("demand").map(drop),
            None => {
                return Err(parser
                    .expected("`simplify`, `normalise`, `explore`, `backwards`, `lemma` or `on demand`"));
            }
        }
        if usages.last() == Some(&Usage::Lemma) && parser.eat("on") {
            self.triggers = parser.list()?;
        }
        Ok(())
    }

    /// Whether a name is declared as a `Collection`, which stands for a list, a set and a bag in turn.
    pub fn has_any_kind(&self) -> bool {
        self.sorts.iter().any(|(_, sort)| matches!(sort, Sort::Named(name, _) if &**name == "Collection"))
    }

    /// The two sides, if the formula is an equation.
    pub fn sides(&self) -> Option<&[Expr]> {
        let formula = self.formula.as_ref()?;
        match formula.kind {
            ExprKind::Equivalence | ExprKind::Op(Op::Eq) => Some(&formula.operands),
            _ => None,
        }
    }
}
