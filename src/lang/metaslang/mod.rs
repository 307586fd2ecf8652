//! Metaslang, the specification language of Specware: specs, their calculus, and their obligations.

mod agenda;
mod check;
mod commands;
mod counterexample;
mod dialect;
mod discharge;
mod fitting;
mod frontend;
mod generate;
mod goal;
mod identity;
mod lemmas;
mod lower;
mod mentions;
mod obligations;
mod orders;
mod polymorphism;
mod print;
mod problem;
mod raise;
mod relevance;
mod spec;
mod syntax;
mod tree;
mod units;
mod variance;
mod verify;
mod vocabulary;
mod warnings;

pub(crate) use agenda::Agenda;
pub(crate) use frontend::Metaslang;
pub(crate) use lower::NOT_CONSTRUCTIVE;
pub(crate) use raise::names_a_list;
pub(crate) use spec::{Claim, Spec};
pub(crate) use tree::Type;
pub(crate) use units::{Loader, Unit};
pub(crate) use verify::Verifier;

use crate::notation::functional::{Purpose, hide_nothing};
use crate::source::Source;
use crate::trusted::eval::Value;
use crate::trusted::term::{Definitions, Map, Name, Op, Set, Sort, Term};
use fitting::Fitter;
use lower::Lowering;
use print::Printer;
use problem::Premises;
use relevance::{Symbols, linked};
use spec::ClaimKind;
use syntax::Space;
use tree::{Form, Node};

/// What messages call the text of a result.
const RESULT: &str = "result";

/// Terms, with the definitions that they name.
pub(crate) struct Lowered {
    pub terms: Vec<Term>,
    /// The type of the first.
    pub ty: Type,
    pub definitions: Definitions,
}

pub(crate) fn is_expression(text: &str) -> bool {
    syntax::parse_expression(text).is_ok()
}

impl Spec {
    /// The spec that has the base libraries and nothing more.
    pub fn empty() -> Spec {
        Spec { library: Some(units::library()), ..Spec::default() }
    }

    /// What holds in every model: the axioms, and the theorems, which say that they have been proved.
    fn facts(&self) -> Premises<'_> {
        let claims =
            self.claims().filter(|claim| matches!(claim.kind, ClaimKind::Axiom | ClaimKind::Theorem));
        Premises {
            claims: claims.map(|claim| &**claim).collect(),
            ops: self.restricted_ops().into_keys().collect(),
            ..Premises::default()
        }
    }

    /// The facts that bear on these expressions. The library's would stand in the way of a counterexample.
    fn facts_about(&self, nodes: &[Node], is_claim: bool) -> Premises<'_> {
        let (symbols, mut facts) =
            (Symbols::from_iter(nodes.iter().flat_map(|node| self.symbols(node))), self.facts());
        let (own, declared) = (
            Vec::from_iter(facts.claims.iter().map(|claim| self.symbols(&claim.body))),
            self.restricted_ops(),
        );
        let near =
            Set::from_iter(linked(&symbols, &Vec::from_iter(own.iter().chain(declared.values())), |_| true));
        let is_near = |place: &usize| near.contains(place) || own.get(*place).is_some_and(Symbols::is_empty);
        facts.claims = (0..own.len()).filter(is_near).map(|place| facts.claims[place]).collect();
        facts.ops = declared
            .into_keys()
            .zip(own.len()..)
            .filter(|(_, place)| is_near(place))
            .map(|(op, _)| op)
            .collect();
        if !is_claim {
            facts.claims = [facts.claims, lemmas::library_theorems(&symbols).collect()].concat();
        }
        facts
    }

    fn checked(&self, texts: &[&Source], is_claim: bool, purpose: Purpose) -> Result<Vec<Node>, String> {
        let mut parsed = Vec::new();
        for source in texts {
            parsed.push(syntax::parse_expression(&source.text).map_err(|error| error.render(source))?);
        }
        check::expressions(self, &parsed, is_claim, purpose == Purpose::Reasoning)
            .map_err(|(place, error)| error.render(texts[place]))
    }

    /// Lowers texts that share their free names. All are Boolean, except the first if it is no claim. For
    /// reasoning, the spec's facts follow them.
    pub fn expressions(
        &self,
        texts: &[&Source],
        is_claim: bool,
        purpose: Purpose,
    ) -> Result<Lowered, String> {
        let checked = self.checked(texts, is_claim, purpose)?;
        self.lowered_expressions(&checked, Lowering::new(self, purpose), is_claim, &texts[0].name)
    }

    /// Two texts for one value, and then the hypotheses.
    fn checked_pair(&self, [one, other]: [&str; 2], hypotheses: &[Source]) -> Result<Vec<Node>, String> {
        let both = Source::new(RESULT, format!("if true then (\n{one}\n) else (\n{other}\n)"));
        let texts = Vec::from_iter(std::iter::once(&both).chain(hypotheses));
        let mut checked = self.checked(&texts, false, Purpose::Reasoning)?;
        let branches = checked[0].parts[1..].to_vec();
        checked.splice(..1, branches);
        Ok(checked)
    }

    /// Whether either of two texts for one value names `toScreen`, itself or through definitions.
    pub fn may_print(&self, texts: [&str; 2], hypotheses: &[Source]) -> bool {
        let Ok(checked) = self.checked_pair(texts, hypotheses) else { return true };
        let to_screen = (Space::Op, Name::from("String.toScreen"));
        checked[..2].iter().any(|node| self.symbols(node).contains(&to_screen))
    }

    /// Two texts for one value, with each operand evaluated where a run evaluates it, and then what is known.
    pub fn as_they_run(&self, texts: [&str; 2], hypotheses: &[Source]) -> Result<Lowered, String> {
        let checked = self.checked_pair(texts, hypotheses)?;
        let mut lowering = Lowering::new(self, Purpose::Reasoning);
        lowering.is_strict = true;
        self.lowered_expressions(&checked, lowering, false, RESULT)
    }

    fn lowered_expressions(
        &self,
        checked: &[Node],
        mut lowering: Lowering,
        is_claim: bool,
        origin: &str,
    ) -> Result<Lowered, String> {
        let purpose = lowering.purpose;
        let mut terms: Vec<Term> = checked.iter().map(|node| lowering.at_types(node, Vec::new())).collect();
        if purpose == Purpose::Reasoning {
            let facts = self.facts_about(checked, is_claim);
            for name in self.typed_free_names(checked, is_claim) {
                let variable = lowering.at_types(name, Vec::new());
                let member = lowering.membership(&name.ty, &variable);
                if member.as_bool() != Some(true) {
                    terms.push(member);
                }
            }
            terms.extend(lowering.premises(&facts, !is_claim));
            terms.extend(self.imports.assumptions.iter().cloned());
            if is_claim && !lowering.is_complete(&facts, &terms) {
                // It has no value, so no counterexample that could break them is believed.
                terms.push(Term::with_sort(Op::Defined("theOtherAxioms".into()), [], Sort::Bool));
            }
            hide_nothing(&mut terms, &mut lowering.definitions);
        }
        if lowering.is_inexact && purpose == Purpose::Reasoning {
            return Err(format!(
                "error: {origin}: the types here have no values, grow without end, or depend on local variables in a way that calcrw cannot follow"
            ));
        }
        Ok(Lowered { terms, ty: checked[0].ty.clone(), definitions: lowering.definitions })
    }

    /// The free names that are assumed to be in the subtypes of their types. Outside a claim that takes an
    /// annotation, for `1 div x` can be run with `x = 0`, although the type inferred for `x` has no 0.
    fn typed_free_names<'n>(&self, nodes: &'n [Node], is_claim: bool) -> Vec<&'n Node> {
        let mut found: Map<&Name, &Node> = Map::default();
        for node in nodes {
            node.walk(&mut |part| {
                let typed = match (&part.form, &part.parts[..]) {
                    _ if is_claim => part,
                    (Form::Annotated, [inner]) if self.identity(&inner.ty) == self.identity(&part.ty) => {
                        inner
                    }
                    _ => return,
                };
                if let Form::Variable(name) = &typed.form
                    && !name.contains('#')
                {
                    found.insert(name, typed);
                }
            });
        }
        found.into_values().collect()
    }

    /// The ops that have no definition, the claims with their names, and the definitions.
    pub fn lowered(&self) -> (Vec<Term>, Vec<(&Claim, Term)>, Definitions) {
        let mut lowering = Lowering::new(self, Purpose::Reasoning);
        let ops = self.ops.by_name.iter().filter(|(name, info)| **name == info.names[0]);
        let declared = ops
            .map(|(name, info)| lowering.op(name, &info.ty))
            .filter(|term| term.as_var().is_some())
            .collect();
        let claims =
            self.claims().map(|claim| (&**claim, lowering.at_types(&claim.body, Vec::new()))).collect();
        (declared, claims, lowering.definitions)
    }

    pub fn term_text(&self, term: &Term) -> String {
        self.fitted_text(term, &Type::Unknown, Map::default())
    }

    /// The text of a term that is to stand for the first of these texts, with the same type and free names.
    pub fn result_text(&self, term: &Term, texts: &[&Source]) -> String {
        let Ok(checked) = self.checked(texts, false, Purpose::Reasoning) else { return self.term_text(term) };
        let mut variables = Map::default();
        checked[0].walk(&mut |part| {
            if let Form::Variable(name) = &part.form {
                variables.insert(name.clone(), part.ty.clone());
            }
        });
        self.fitted_text(term, &checked[0].ty, variables)
    }

    fn fitted_text(&self, term: &Term, ty: &Type, variables: Map<Name, Type>) -> String {
        Printer::new(self).expression(&Fitter { spec: self, variables }.fitted(&self.term_node(term), ty))
    }

    /// Whether [`Spec::term_text`] finds words for all of the term.
    pub fn can_express(&self, term: &Term) -> bool {
        !self.term_node(term).any(&mut |node| matches!(&node.form, Form::Name(name) if name.starts_with('(')))
    }

    pub fn value_text(&self, value: &Value, ty: &Type) -> String {
        Printer::new(self).expression(&self.value_node(value, ty))
    }

    pub fn claim_declaration(&self, claim: &Claim) -> String {
        Printer::new(self).claim(claim)
    }

    pub fn claim_text(&self, claim: &Claim) -> String {
        Printer::new(self).expression(&claim.body)
    }
}
