//! The values that break a claim, in Metaslang's own words.

use super::spec::{Claim, Spec};
use super::tree::{Form, Node, Type};
use crate::notation::functional::stem;
use crate::proofs::explain::value_text;
use crate::prove::Counterexample;
use crate::trusted::term::{Map, Name};

impl Spec {
    /// Each value under its name.
    pub fn counterexample_text(&self, values: &Counterexample, claim: &Claim) -> Vec<(Name, String)> {
        let form = claim.refutable_form().unwrap_or(&claim.body);
        let mut state = Vec::new();
        for (variable, value) in values {
            let name = variable.as_var().map_or("", |name| name);
            if name.is_empty() || name.starts_with("the@") {
                continue;
            }
            let text = match (self.type_of_name(name, form), value.to_term(variable.sort())) {
                (Some(ty), Some(literal)) => self.fitted_text(&literal, &ty, Map::default()),
                _ => value_text(value, variable.sort(), &|term| self.term_text(term)),
            };
            state.push((self.term_text(variable).trim_matches(['(', ')', ' ']).into(), text));
        }
        state
    }

    /// The type of the op, or of the variables of the claim, from which a name in a counterexample was made.
    fn type_of_name(&self, name: &str, claim: &Node) -> Option<Type> {
        if let Some(info) = self.op_info(name).filter(|info| info.body.is_none()) {
            return Some(info.ty.clone());
        }
        let mut types = Map::default();
        claim.walk(&mut |part| {
            if !matches!(part.form, Form::Bind(_)) {
                return;
            }
            for variable in part.declared() {
                if let Form::Variable(bound) = &variable.form
                    && stem(bound).trim_end_matches('\'') == name.trim_end_matches('\'')
                {
                    types.insert(self.identity(&self.erased(&variable.ty)), variable.ty.clone());
                }
            }
        });
        if types.len() == 1 { types.into_values().next() } else { None }
    }
}
