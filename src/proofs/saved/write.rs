//! Writing a proof. Each step stands on a line of its own, after those that it uses.

use super::write_terms::{TermWriter, form, list};
use super::{HEADER, VERSION};
use crate::prove::Proved;
use crate::trusted::kernel::{
    Axiom, Equation, Inference, Literal, Measure, Premise, Proof, Reason, Refutation,
};
use crate::trusted::kernel::{Step, Termination, Why};
use crate::trusted::law::{Instance, Law};
use crate::trusted::term::{Definitions, Map, Spelling, Term, symbol};
use std::sync::Arc;

pub(crate) fn write_proved(proved: &Proved) -> String {
    write(proved.theorem.proof(), &proved.hypotheses, &proved.definitions, &proved.spelling)
}

/// The file has the variables as `spelling` says that they were written.
pub(crate) fn write(
    proof: &Proof,
    hypotheses: &[Term],
    definitions: &Definitions,
    spelling: &Spelling,
) -> String {
    let mut writer = Writer { terms: TermWriter::new(definitions, spelling), labels: Map::default() };
    let stated = hypotheses.iter().map(|hypothesis| ("hypothesis", hypothesis));
    for (word, formula) in stated.chain([("claim", &proof.claim)]) {
        let line = form(word, [writer.terms.in_full(formula)]);
        writer.terms.lines.push(line);
    }
    let last = form("qed", [writer.proof(proof)]);
    let mut lines = vec![format!("({HEADER} {VERSION})")];
    lines.extend(writer.terms.order());
    lines.append(&mut writer.terms.lines);
    lines.push(last);
    lines.join("\n") + "\n"
}

struct Writer<'a> {
    terms: TermWriter<'a>,
    /// The label of each line, by the address of what it spells and the terms that it is about.
    labels: Map<(*const (), Vec<Term>), String>,
}

impl Writer<'_> {
    /// The label of a line `(kind label parts…)`, which is written on first use.
    fn labelled<T>(
        &mut self,
        kind: &str,
        shared: &Arc<T>,
        about: &[&Term],
        parts: impl FnOnce(&mut Self) -> Vec<String>,
    ) -> String {
        let key = (Arc::as_ptr(shared).cast(), about.iter().copied().cloned().collect());
        if let Some(label) = self.labels.get(&key) {
            return label.clone();
        }
        let mut all: Vec<String> = about.iter().map(|term| self.terms.term(term)).collect();
        all.extend(parts(self));
        let label = format!("{}{}", &kind[..1], self.labels.len());
        self.terms.lines.push(form(&format!("{kind} {label}"), all));
        self.labels.insert(key, label.clone());
        label
    }

    fn equation(&mut self, Equation { from, to, why }: &Equation) -> String {
        self.labelled("equation", why, &[from, to], |writer| vec![writer.why(why)])
    }

    fn proof(&mut self, Proof { claim, by }: &Proof) -> String {
        self.labelled("proof", by, &[claim], |writer| vec![writer.inference(by)])
    }

    fn why(&mut self, why: &Why) -> String {
        match why {
            Why::Normal => form("normal", []),
            Why::Chain(links) => form("chain", links.iter().map(|link| self.equation(link))),
            Why::Symmetry(inner) => form("symmetry", [self.equation(inner)]),
            Why::Operand { index, variables, inner } => {
                form("operand", [index.to_string(), self.terms.terms(variables), self.equation(inner)])
            }
            Why::Replacement(inner) => form("replacement", [self.equation(inner)]),
            Why::Law { instance, condition } => form("law", [self.instance(instance), self.proof(condition)]),
            Why::Fact(proof) => form("fact", [self.proof(proof)]),
        }
    }

    fn inference(&mut self, inference: &Inference) -> String {
        match inference {
            Inference::Known => form("known", []),
            Inference::Axiom(axiom) => self.axiom(axiom),
            Inference::Calculation(equation, rest) => {
                form("calculation", [self.equation(equation), self.proof(rest)])
            }
            Inference::Assume(premise, rest) => form("assume", [self.terms.term(premise), self.proof(rest)]),
            Inference::Conjuncts(parts) => form("conjuncts", parts.iter().map(|part| self.proof(part))),
            Inference::Generalise(variables, rest) => {
                form("generalise", [self.terms.terms(variables), self.proof(rest)])
            }
            Inference::Cases(condition, then, otherwise) => {
                form("cases", [self.terms.term(condition), self.proof(then), self.proof(otherwise)])
            }
            Inference::Have(lemma, rest) => form("have", [self.proof(lemma), self.proof(rest)]),
            Inference::Detachment(major, minor) => form("detachment", [self.proof(major), self.proof(minor)]),
            Inference::Induction { variable, start, base, step } => {
                let [variable, start] = [variable, start].map(|term| self.terms.term(term));
                form("induction", [variable, start, self.proof(base), self.proof(step)])
            }
            Inference::Descent { variables, measure, body } => {
                form("descent", [self.terms.terms(variables), self.terms.term(measure), self.proof(body)])
            }
            Inference::Structural { variable, cases } => {
                let head = format!("structural {}", self.terms.term(variable));
                form(
                    &head,
                    cases.iter().map(|(fields, proof)| list([self.terms.terms(fields), self.proof(proof)])),
                )
            }
            Inference::Refutation(Refutation { premises, steps }) => {
                let premises = list(premises.iter().map(|premise| self.premise(premise)));
                form(&format!("refutation {premises}"), steps.iter().map(|step| self.step(step)))
            }
        }
    }

    fn axiom(&mut self, axiom: &Axiom) -> String {
        match axiom {
            Axiom::Law(instance) => form("law", [self.instance(instance)]),
            Axiom::Instance(quantifier, values) => {
                form("instance", [self.terms.term(quantifier), self.terms.terms(values)])
            }
            Axiom::Congruence(a, b) => form("congruence", [self.terms.term(a), self.terms.term(b)]),
            Axiom::Injection(a, b) => form("injection", [self.terms.term(a), self.terms.term(b)]),
            Axiom::Unfolding(call, termination) => {
                let head = format!("unfolding {}", self.terms.term(call));
                form(&head, termination.iter().map(|argument| self.termination(argument)))
            }
            Axiom::Evaluation(term) => form("evaluation", [self.terms.term(term)]),
        }
    }

    fn termination(&mut self, termination: &Arc<Termination>) -> String {
        let Termination { function, parameters, domain, measure, proof } = &**termination;
        self.labelled("termination", termination, &[domain], |writer| {
            let measure = match measure {
                Measure::Integer(term) => form("integer", [writer.terms.term(term)]),
                Measure::Structural(places) => {
                    form("parts", places.iter().map(|(name, place)| list([symbol(name), place.to_string()])))
                }
            };
            vec![symbol(function), writer.terms.terms(parameters), measure, writer.proof(proof)]
        })
    }

    fn instance(&mut self, Instance { law, values }: &Instance) -> String {
        let label = self.labelled("law", law, &[], |writer| writer.law(law));
        let mut pairs = Vec::new();
        for (name, value) in law.variables.iter().filter_map(|variable| variable.term.as_var()).zip(values) {
            pairs.push(list([symbol(&self.terms.variable(name)), self.terms.term(value)]));
        }
        form(&label, pairs)
    }

    fn law(&mut self, law: &Law) -> Vec<String> {
        let name = law.assumption().unwrap_or(law.name.clone());
        let variables = law.variables.iter().map(|variable| {
            form(&self.terms.term(&variable.term), variable.dummies.iter().map(|name| symbol(name)))
        });
        let variables = list(variables);
        let ranges = if law.allows_any_range { "any-range" } else { "finite-ranges" };
        let [condition, statement] = [&law.condition, &law.statement].map(|part| self.terms.in_full(part));
        vec![symbol(&name), form("states", [variables, ranges.into(), condition, statement])]
    }

    fn premise(&mut self, premise: &Premise) -> String {
        match premise {
            Premise::Denial => form("denial", []),
            Premise::Fact(fact) => form("fact", [self.terms.term(fact)]),
            Premise::Lemma(lemma) => form("lemma", [self.proof(lemma)]),
            Premise::Witness(quantifier, names) => {
                form("witness", [self.terms.term(quantifier), self.terms.terms(names)])
            }
            Premise::Meaning(term) => form("meaning", [self.terms.term(term)]),
        }
    }

    fn step(&mut self, Step { clause, reason }: &Step) -> String {
        let literal = |Literal { atom, is_positive }: &Literal| match self.terms.term(atom) {
            text if *is_positive => text,
            text => form("not", [text]),
        };
        let clause = list(clause.iter().map(literal));
        match reason {
            Reason::Premise(place) => form("premise", [clause, place.to_string()]),
            Reason::Resolution(places) => {
                form(&format!("resolution {clause}"), places.iter().map(usize::to_string))
            }
            Reason::Arithmetic(combinations) => form(
                &format!("arithmetic {clause}"),
                combinations.iter().map(|[(a, weight), (b, other)]| format!("({a} {weight} {b} {other})")),
            ),
        }
    }
}
