//! The names of a script with their declarations, for an editor.

use super::library::Unit;
use super::parser::SYMBOLS;
use crate::lang::Mention;
use crate::lang::gcl::Scopes;
use crate::lang::program::Context;
use crate::source::{Source, Span};
use std::sync::Arc;

impl Unit {
    pub fn mentions(&self, source: &Arc<Source>, context: &Context) -> Vec<Mention> {
        let (mut scopes, everywhere) = (Scopes::default(), Span::new(0, source.text.len()));
        scopes.add_heading(&self.script.heading, everywhere, &source.text, context);
        // A built-in name is declared at no place in this text.
        let nowhere = Span::default();
        for (unit, is_in_script) in [(self, true), (Unit::built_in(), false)] {
            let laws = unit.script.laws.iter().map(|law| (&law.name, law.span));
            for ((name, span), whole) in
                laws.chain(unit.script.tactics.iter().map(|tactic| (&tactic.name, tactic.span)))
            {
                let named = (name.clone(), if is_in_script { *span } else { nowhere });
                scopes.declare(&named, &unit.source.text[whole.start..whole.end], everywhere);
            }
        }
        let mut mentions = scopes.mentions(source, SYMBOLS);
        mentions
            .iter_mut()
            .for_each(|mention| drop(mention.definition.take_if(|(_, span)| *span == nowhere)));
        mentions
    }
}
