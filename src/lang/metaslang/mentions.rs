//! The names of a spec with their types and declarations, for an editor.

use super::print::Printer;
use super::spec::{Element, OpInfo, Place, Spec};
use super::syntax::names;
use super::tree::{Form, Node};
use crate::lang::Mention;
use crate::notation::functional::stem;
use crate::source::{Source, Span};
use crate::trusted::term::{Map, Name};
use std::sync::Arc;

impl Spec {
    /// The mentions in one stretch of a text. Those that inference has resolved come first.
    pub(super) fn mentions(&self, source: &Arc<Source>, within: Span) -> Vec<Mention> {
        let is_here = |place: &Place| Arc::ptr_eq(&place.source, source) && within.to(place.span) == within;
        let mut found = Vec::new();
        for element in &self.elements {
            match element {
                Element::Op(info) if is_here(&info.place) => {
                    info.body.iter().for_each(|body| self.add_mentions(body, source, &mut found))
                }
                Element::Claim(claim) if is_here(&claim.place) => {
                    self.add_mentions(&claim.body, source, &mut found)
                }
                _ => {}
            }
        }
        for (name, span) in names(&source.text[within.start..within.end]) {
            let span = Span::new(within.start + span.start, within.start + span.end);
            if let [info] = self.types_named(&name)[..] {
                let is_in_spec = self.types.by_name.contains_key(&info.names[0]);
                let definition = if is_in_spec { Some(target(&info.place)) } else { None };
                found.push(Mention::new(span, Printer::new(self).type_declaration(info), definition));
            } else if let Some(info) =
                self.op_info(&name).or_else(|| self.ops.candidates(&name).first().copied())
            {
                found.push(self.op_mention(info, span));
            } else if let Some(claim) = self.claims().find(|claim| claim.name == name) {
                found.push(Mention::new(span, self.claim_declaration(claim), Some(target(&claim.place))));
            }
        }
        found
    }

    fn op_mention(&self, info: &OpInfo, span: Span) -> Mention {
        let definition = if self.is_library_op(&info.names[0]) { None } else { Some(target(&info.place)) };
        Mention::new(span, Printer::new(self).op_declaration(info), definition)
    }

    fn add_mentions(&self, body: &Node, source: &Arc<Source>, found: &mut Vec<Mention>) {
        let mut binders: Map<&Name, Span> = Map::default();
        body.walk(&mut |node| {
            let typed = |name: &str| format!("{name} : {}", Printer::new(self).ty(&node.ty));
            match &node.form {
                Form::Op(name) => found.extend(self.op_info(name).map(|info| self.op_mention(info, node.span))),
                Form::Variable(name) => {
                    let (definition, description) = (*binders.entry(name).or_insert(node.span), typed(stem(name)));
                    let typing = Some(format!("let _ = ({description}) in true"));
                    found.push(Mention { span: node.span, description, definition: Some((source.clone(), definition)), typing });
                }
                Form::Constructor(name) => {
                    let sums = self.sums_with(name).into_iter().filter(|info| self.types.by_name.contains_key(&info.names[0]));
                    let is_its_type = |ty: &super::Type, sum: &Name| matches!(self.exposed(ty), super::Type::Named(named, _) if named == *sum);
                    let mut its_sums = sums.filter(|info| is_its_type(&node.ty, &info.names[0]) || is_its_type(&self.sides(&node.ty).1, &info.names[0]));
                    found.push(Mention::new(node.span, typed(name), its_sums.next().map(|info| target(&info.place))));
                }
                _ => {}
            }
        });
        // Sugar stands for names that are not written.
        found.retain(|mention| {
            source
                .text
                .get(mention.span.start..mention.span.end)
                .is_some_and(|text| !text.contains(char::is_whitespace) && !text.is_empty())
        });
    }
}

fn target(place: &Place) -> (Arc<Source>, Span) {
    (place.source.clone(), place.first_line())
}
