//! Reading saved proofs. A line or a step that is not understood is an error.

use super::read_terms::{Parsed, TermReader, each, enter, find};
use super::{HEADER, Saved, VERSION};
use crate::laws::Released;
use crate::notation::sexp::{self, Sexp, pairs};
use crate::source::{Diagnostic, Span};
use crate::trusted::kernel::{
    Axiom, Combination, Equation, Inference, Literal, Measure, Premise, Proof, Reason,
};
use crate::trusted::kernel::{Refutation, Step, Termination, Why};
use crate::trusted::law::{Instance, Law, Variable};
use crate::trusted::term::{Map, Name, Op, Term};
use std::sync::Arc;

/// A file holds one proof after another.
pub(crate) fn read(text: &str) -> Parsed<Vec<Saved>> {
    let lines = sexp::read(text)?;
    let is_header = |line: &Sexp| line.form().is_some_and(|(word, _)| word == HEADER);
    if !lines.first().is_some_and(is_header) {
        let error = Diagnostic::error(lines.first().map_or(Span::default(), Sexp::span), "this is no proof");
        return Err(error.with_help("`calcrw prove --proof FILE` saves one"));
    }
    lines.chunk_by(|_, next| !is_header(next)).map(document).collect()
}

fn document(lines: &[Sexp]) -> Parsed<Saved> {
    let [header, body @ .., last] = lines else { return Err(lines[0].error("this proof is empty")) };
    let version = match header.form() {
        Some((_, [version])) => version.number::<u32>()?,
        _ => 0,
    };
    if !(1..=VERSION).contains(&version) {
        let error = header.error(format!("this calcrw reads proofs up to version {VERSION} only"));
        return Err(error.with_help("a later release may have saved it"));
    }
    let mut reader = Reader { version, ..Reader::default() };
    let mut body = body;
    if let [first, rest @ ..] = body
        && let Some(("order", names)) = first.form()
        && version > 1
    {
        for name in names {
            reader.terms.spelling.variable(&name.name()?);
        }
        body = rest;
    }
    let (mut hypotheses, mut claim) = (Vec::new(), None);
    for line in body {
        match line.form() {
            Some(("hypothesis", [formula])) => hypotheses.push(reader.terms.formula(formula)?),
            Some(("claim", [formula])) if claim.is_none() => claim = Some(reader.terms.formula(formula)?),
            _ if reader.terms.declare(line)? => {}
            _ => reader.line(line)?,
        }
    }
    let Some(("qed", [label])) = last.form() else {
        return Err(last.error("the proof breaks off here").with_help("its last line should be `(qed …)`"));
    };
    Ok(Saved {
        claim: claim.ok_or_else(|| header.error("this proof has no claim"))?,
        hypotheses,
        proof: reader.proof(label)?,
        assumed: reader.laws.into_values().filter(|law| !law.is_built_in).collect(),
        spelling: reader.terms.spelling.clone(),
        definitions: reader.terms.finish()?,
        proofs: reader.proofs,
        equations: reader.equations,
    })
}

#[derive(Default)]
struct Reader {
    version: u32,
    terms: TermReader,
    equations: Map<Name, Equation>,
    proofs: Map<Name, Proof>,
    terminations: Map<Name, Arc<Termination>>,
    laws: Map<Name, Arc<Law>>,
}

fn parts(sexp: &Sexp) -> (&str, &[Sexp]) {
    sexp.form().unwrap_or(("", &[]))
}

impl Reader {
    fn equation(&self, label: &Sexp) -> Parsed<Equation> {
        find(&self.equations, label)
    }

    fn proof(&self, label: &Sexp) -> Parsed<Proof> {
        find(&self.proofs, label)
    }

    fn line(&mut self, line: &Sexp) -> Parsed<()> {
        match parts(line) {
            ("equation", [label, from, to, why]) => {
                let equation = Equation::new(&self.terms.term(from)?, &self.terms.term(to)?, self.why(why)?);
                enter(&mut self.equations, label, equation)
            }
            ("proof", [label, claim, by]) => {
                let proof = Proof::new(&self.terms.formula(claim)?, self.inference(by)?);
                enter(&mut self.proofs, label, proof)
            }
            ("law", [label, name, source]) => {
                let law = self.law(name, source)?;
                enter(&mut self.laws, label, law)
            }
            ("termination", [label, domain, function, parameters, measure, proof]) => {
                let measure = match parts(measure) {
                    ("integer", [term]) => Measure::Integer(self.terms.term(term)?),
                    ("parts", places) => {
                        // A function may have several places.
                        let each = places.chunks(1).map(|place| pairs(place, Sexp::number));
                        Measure::Structural(each.collect::<Parsed<Vec<_>>>()?.concat())
                    }
                    _ => return Err(measure.error("there is no such measure")),
                };
                let (domain, parameters) = (self.terms.formula(domain)?, self.terms.terms(parameters)?);
                let (function, proof) = (function.name()?, self.proof(proof)?);
                let termination = Termination { function, parameters, domain, measure, proof };
                enter(&mut self.terminations, label, Arc::new(termination))
            }
            _ => Err(line.error("this line has no place in a proof")),
        }
    }

    fn law(&mut self, name: &Sexp, source: &Sexp) -> Parsed<Arc<Law>> {
        match (self.version, parts(source)) {
            (1, ("built-in", [variant])) => Released::get()
                .first_named(&name.name()?, &variant.name()?)
                .ok_or_else(|| name.error("there is no such built-in law")),
            (1, ("assumed", parts)) => Ok(Arc::new(self.stated_law(name, source, parts)?)),
            (1, _) => Err(source.error("a law is `built-in` or `assumed`")),
            (_, ("states", parts)) => {
                let law = self.stated_law(name, source, parts)?;
                // The checker gets the released law itself, and not the file's text of it.
                Ok(Arc::new(Released::get().counterpart(&law).unwrap_or(law)))
            }
            _ => Err(source.error("expected `(states …)`")),
        }
    }

    fn stated_law(&mut self, name: &Sexp, source: &Sexp, parts: &[Sexp]) -> Parsed<Law> {
        let [variables, ranges, condition, statement] = parts else {
            return Err(source.error("expected the law's variables, ranges, condition and statement"));
        };
        let variables = each(variables.list()?, |variable| match variable.list()? {
            [term, dummies @ ..] => {
                Ok(Variable { term: self.terms.term(term)?, dummies: each(dummies, Sexp::name)? })
            }
            [] => Err(variable.error("expected a variable")),
        })?;
        Ok(Law {
            name: name.name()?,
            variant: String::new(),
            is_built_in: false,
            variables,
            statement: self.terms.formula(statement)?,
            condition: self.terms.formula(condition)?,
            allows_any_range: &*ranges.name()? == "any-range",
            triggers: Vec::new(),
        })
    }

    fn instance(&mut self, sexp: &Sexp) -> Parsed<Instance> {
        let [label, given @ ..] = sexp.list()? else { return Err(sexp.error("expected a law")) };
        let law = find(&self.laws, label)?;
        let mut given = pairs(given, |value| Ok(value.clone()))?;
        for (name, _) in &mut given {
            *name = self.terms.spelling.known_variable(name);
        }
        let mut values = Vec::new();
        for variable in &law.variables {
            let Some((_, value)) = given.iter().find(|(name, _)| Some(name) == variable.term.as_var()) else {
                return Err(sexp
                    .error(format!("{} has no value", self.terms.spelling.speller().term(&variable.term))));
            };
            values.push(self.terms.term(value)?);
        }
        Ok(Instance { law, values })
    }

    fn why(&mut self, sexp: &Sexp) -> Parsed<Why> {
        Ok(match parts(sexp) {
            ("normal", []) => Why::Normal,
            ("chain", links) => Why::Chain(each(links, |link| self.equation(link))?),
            ("symmetry", [inner]) => Why::Symmetry(self.equation(inner)?),
            ("operand", [index, variables, inner]) => Why::Operand {
                index: index.number()?,
                variables: self.terms.terms(variables)?,
                inner: self.equation(inner)?,
            },
            ("replacement", [inner]) => Why::Replacement(self.equation(inner)?),
            ("law", [instance, proof]) => {
                Why::Law { instance: self.instance(instance)?, condition: self.proof(proof)? }
            }
            ("fact", [proof]) => Why::Fact(self.proof(proof)?),
            _ => return Err(sexp.error("there is no such reason for an equation")),
        })
    }

    fn inference(&mut self, sexp: &Sexp) -> Parsed<Inference> {
        Ok(match parts(sexp) {
            ("known", []) => Inference::Known,
            ("calculation", [equation, rest]) => {
                Inference::Calculation(self.equation(equation)?, self.proof(rest)?)
            }
            ("assume", [premise, rest]) => Inference::Assume(self.terms.formula(premise)?, self.proof(rest)?),
            ("conjuncts", all) => Inference::Conjuncts(each(all, |part| self.proof(part))?),
            ("generalise", [variables, rest]) => {
                Inference::Generalise(self.terms.terms(variables)?, self.proof(rest)?)
            }
            ("cases", [condition, then, otherwise]) => {
                Inference::Cases(self.terms.formula(condition)?, self.proof(then)?, self.proof(otherwise)?)
            }
            ("have", [lemma, rest]) => Inference::Have(self.proof(lemma)?, self.proof(rest)?),
            ("detachment", [major, minor]) => Inference::Detachment(self.proof(major)?, self.proof(minor)?),
            ("induction", [variable, start, base, step]) => Inference::Induction {
                variable: self.terms.term(variable)?,
                start: self.terms.term(start)?,
                base: self.proof(base)?,
                step: self.proof(step)?,
            },
            ("descent", [variables, measure, body]) => Inference::Descent {
                variables: self.terms.terms(variables)?,
                measure: self.terms.term(measure)?,
                body: self.proof(body)?,
            },
            ("structural", [variable, cases @ ..]) => Inference::Structural {
                variable: self.terms.term(variable)?,
                cases: each(cases, |case| match case.list()? {
                    [fields, proof] => Ok((self.terms.terms(fields)?, self.proof(proof)?)),
                    _ => Err(case.error("expected fields and a proof")),
                })?,
            },
            ("refutation", [premises, steps @ ..]) => Inference::Refutation(Refutation {
                premises: each(premises.list()?, |premise| self.premise(premise))?,
                steps: each(steps, |step| self.step(step))?,
            }),
            _ => Inference::Axiom(self.axiom(sexp)?),
        })
    }

    fn axiom(&mut self, sexp: &Sexp) -> Parsed<Axiom> {
        Ok(match parts(sexp) {
            ("law", [instance]) => Axiom::Law(self.instance(instance)?),
            ("instance", [quantifier, values]) => {
                Axiom::Instance(self.terms.formula(quantifier)?, self.terms.terms(values)?)
            }
            ("congruence", [a, b]) => Axiom::Congruence(self.terms.term(a)?, self.terms.term(b)?),
            ("injection", [a, b]) => Axiom::Injection(self.terms.term(a)?, self.terms.term(b)?),
            ("unfolding", [call]) => Axiom::Unfolding(self.terms.term(call)?, None),
            ("unfolding", [call, label]) => {
                Axiom::Unfolding(self.terms.term(call)?, Some(find(&self.terminations, label)?))
            }
            ("evaluation", [term]) => Axiom::Evaluation(self.terms.term(term)?),
            _ => return Err(sexp.error("there is no such rule of inference")),
        })
    }

    fn premise(&mut self, sexp: &Sexp) -> Parsed<Premise> {
        Ok(match parts(sexp) {
            ("denial", []) => Premise::Denial,
            ("fact", [fact]) => Premise::Fact(self.terms.formula(fact)?),
            ("lemma", [proof]) => Premise::Lemma(self.proof(proof)?),
            ("witness", [quantifier, names]) => {
                Premise::Witness(self.terms.formula(quantifier)?, self.terms.terms(names)?)
            }
            ("meaning", [term]) => Premise::Meaning(self.terms.term(term)?),
            _ => return Err(sexp.error("there is no such premise")),
        })
    }

    fn step(&mut self, sexp: &Sexp) -> Parsed<Step> {
        let unknown = || sexp.error("there is no such step of a refutation");
        let (word, [clause, grounds @ ..]) = parts(sexp) else { return Err(unknown()) };
        let reason = match (word, grounds) {
            ("premise", [place]) => Reason::Premise(place.number()?),
            ("resolution", places) => Reason::Resolution(each(places, Sexp::number)?),
            ("arithmetic", combinations) => Reason::Arithmetic(each(combinations, combination)?),
            _ => return Err(unknown()),
        };
        Ok(Step { clause: each(clause.list()?, |formula| self.terms.formula(formula).map(literal))?, reason })
    }
}

fn literal(formula: Term) -> Literal {
    match formula.op() {
        Op::Not => Literal { atom: formula.arg(0).clone(), is_positive: false },
        _ => Literal { atom: formula, is_positive: true },
    }
}

fn combination(sexp: &Sexp) -> Parsed<Combination> {
    match sexp.list()? {
        [a, weight, b, other] => Ok([(a.number()?, weight.number()?), (b.number()?, other.number()?)]),
        _ => Err(sexp.error("expected two places, each with its weight")),
    }
}
