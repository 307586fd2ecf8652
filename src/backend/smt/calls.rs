//! Definitions in SMT-LIB. A function equals its body only where its recursion is known to end.

use super::sorts::{fits, is_too_large};
use super::{Named, Script, applied};
use crate::trusted::term::{Name, Op, Sort, Term};

impl Script<'_> {
    /// A defined function with at most as many arguments as it has parameters.
    pub(super) fn call(&mut self, call: &Term) -> Option<String> {
        let (head, arguments) = call.spine();
        let Op::Defined(function) = head.op() else { return None };
        let definition = self.theory.definitions.functions.get(function)?;
        if arguments.len() > definition.arity() {
            return None;
        }
        let (mut parameters, mut sort) = (Vec::new(), head.sort().clone());
        for dummy in &definition.value.op().dummies()[..definition.arity()] {
            let (from, to) = sort.signature()?;
            parameters.push(self.dummy(&dummy.name, &from, &parameters));
            sort = to;
        }
        let whole = head.applied(parameters.clone());
        if arguments.len() < parameters.len() {
            return Some(self.term(&Term::lambda(&parameters, &whole).applied(arguments)));
        }
        let arguments = self.terms_as(&arguments, parameters.iter().map(Term::sort))?;
        let named = Named::Term(head.clone());
        if !self.names.contains_key(&named) {
            let name = self.new_name(named.clone(), function);
            match self.meaning(function, &parameters, &whole) {
                Some((domain, body)) => self.define_on(&domain, &name, &parameters, &body, &sort),
                None => self.declare_unknown(&name, &parameters, &sort),
            }
        }
        Some(applied(&self.names[&named], arguments))
    }

    /// Where the call of a function on its parameters is known to end, and what it equals there.
    fn meaning(&self, function: &Name, parameters: &[Term], call: &Term) -> Option<(Term, Term)> {
        let definitions = self.theory.definitions;
        let body = definitions.unfold(call)?;
        // A function that calls itself at ever larger sorts has no finite set of instances.
        if !fits(&body, call.sort()) || is_too_large(call.spine().0.sort()) {
            return None;
        }
        if !definitions.is_recursive(function) {
            return Some((Term::bool(true), body));
        }
        Some((self.theory.termination(function)?.domain_at(parameters)?, body))
    }

    fn define_on(&mut self, domain: &Term, name: &str, parameters: &[Term], body: &Term, sort: &Sort) {
        let mut text = self.term_as(body, sort);
        if domain.as_bool() != Some(true) {
            let elsewhere = format!("{name}!elsewhere");
            self.declare_unknown(&elsewhere, parameters, sort);
            let unknown = applied(&elsewhere, self.terms(parameters));
            text = applied("ite", [self.term(domain), text, unknown]);
        }
        self.define(name, parameters, sort, text);
    }
}
