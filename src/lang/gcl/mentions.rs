//! The names of a program with their declarations, for an editor.

use super::parser::{SYMBOLS, parse};
use super::syntax::{Form, Heading, Named, Statement};
use crate::lang::Mention;
use crate::lang::program::Context;
use crate::notation::{Token, TokenKind, tokens};
use crate::source::{Source, Span};
use crate::trusted::term::{Map, Name, Sort};
use std::sync::Arc;

/// For each name: where it is declared, what to say of it, and where that declaration is in force.
#[derive(Default)]
pub(crate) struct Scopes(Map<Name, Vec<(Span, String, Span)>>);

fn sort_text(sort: &Sort) -> String {
    match sort {
        Sort::Function(from, to) if from.signature().is_some() => {
            format!("({}) -> {}", sort_text(from), sort_text(to))
        }
        Sort::Function(from, to) => format!("{} -> {}", sort_text(from), sort_text(to)),
        Sort::Array(element) => format!("array of {}", sort_text(element)),
        other => other.to_string(),
    }
}

impl Scopes {
    pub fn declare(&mut self, (name, span): &Named, description: &str, scope: Span) {
        self.0.entry(name.clone()).or_default().push((*span, description.trim().into(), scope));
    }

    pub fn add_heading(&mut self, heading: &Heading, scope: Span, text: &str, context: &Context) {
        let line = |span: Span| {
            text[text[..span.start].rfind('\n').map_or(0, |end| end + 1)..].lines().next().unwrap_or_default()
        };
        let written = heading
            .declarations
            .iter()
            .flat_map(|declared| &declared.names)
            .chain(heading.signatures.iter().flat_map(|(names, _)| names));
        let types = heading
            .datatypes
            .iter()
            .flat_map(|datatype| datatype.constructors.iter().map(|(name, _)| name).chain([&datatype.name]));
        written.chain(types).for_each(|named| self.declare(named, line(named.1), scope));
        for clause in &heading.clauses {
            let (name, span) = &clause.name;
            let captured = context.captured.get(name).map_or(0, Vec::len);
            let as_written =
                |sort: &Sort| (0..captured).try_fold(sort.clone(), |sort, _| Some(sort.signature()?.1));
            let sort = context
                .vocabulary
                .definitions
                .functions
                .get(name)
                .and_then(|found| as_written(found.value.sort()));
            self.declare(
                &clause.name,
                &sort.map_or(line(*span).into(), |sort| format!("{name} : {}", sort_text(&sort))),
                scope,
            );
        }
    }

    fn add_blocks(&mut self, statements: &[Statement], text: &str, context: &Context) {
        for statement in statements {
            match &statement.form {
                Form::If(commands) | Form::Do(commands) => {
                    commands.iter().for_each(|(_, body)| self.add_blocks(body, text, context))
                }
                Form::Block(block) => {
                    self.add_heading(&block.heading, statement.span, text, context);
                    self.add_blocks(&block.statements, text, context);
                }
                _ => {}
            }
        }
    }

    fn add_dummies(&mut self, tokens: &[Token]) {
        let mut open = Vec::new();
        for (place, token) in tokens.iter().enumerate() {
            match token.kind {
                TokenKind::Symbol("⟨") => open.push(place),
                TokenKind::Symbol("⟩") if let Some(start) = open.pop() => {
                    let dummies = tokens[start..place]
                        .iter()
                        .skip(2)
                        .take_while(|token| token.kind != TokenKind::Symbol(":"));
                    for dummy in dummies {
                        let TokenKind::Name(name) = &dummy.kind else { continue };
                        self.declare(
                            &(name.clone(), dummy.span),
                            &format!("{name} -- a dummy"),
                            tokens[start].span.to(token.span),
                        );
                    }
                }
                _ => {}
            }
        }
    }

    /// Each name of the text that has a declaration, with the innermost one. `symbols` are the language's own.
    pub fn mentions(mut self, source: &Arc<Source>, symbols: &[&'static str]) -> Vec<Mention> {
        let tokens = tokens(&source.text, symbols).unwrap_or_default();
        self.add_dummies(&tokens);
        let mention = |token: &Token| {
            let TokenKind::Name(name) = &token.kind else { return None };
            let in_force = self.0.get(name)?.iter().filter(|(.., scope)| scope.to(token.span) == *scope);
            let (span, description, _) = in_force.min_by_key(|(.., scope)| scope.end - scope.start)?;
            Some(Mention::new(token.span, description.clone(), Some((source.clone(), *span))))
        };
        tokens.iter().filter_map(mention).collect()
    }
}

/// The context adds the sorts of definitions, where the text has no error.
pub(crate) fn mentions(source: &Arc<Source>, context: &Context) -> Vec<Mention> {
    let (mut scopes, text) = (Scopes::default(), &source.text);
    let Ok(parsed) = parse(text, 1) else { return Vec::new() };
    scopes.add_heading(&parsed.block.heading, Span::new(0, text.len()), text, context);
    scopes.add_blocks(&parsed.block.statements, text, context);
    scopes.mentions(source, SYMBOLS)
}
