//! The commands on Metaslang units and expressions.

use super::arguments::{Language, Options, Target};
use super::dialect::{Dialect, Reading};
use super::discharge::{Finding, Verdict, indented, summary};
use super::expression::Answer;
use super::output::{Outcome, Status, fail, note, say, say_in_colour};
use super::running::Run;
use crate::eval::{Assignment, Value};
use crate::explain::Explanation;
use crate::lang::functional::Purpose;
use crate::lang::metaslang::{self, Agenda, Claim, Loader, Lowered, Spec, Unit, Verifier};
use crate::lang::program::Context;
use crate::laws::Laws;
use crate::notation::{self, Style, Vocabulary};
use crate::source::{Diagnostic, Source};
use crate::term::{Name, Set, Term, symbol};
use serde_json::json;
use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

/// With no spec of its own it has the base libraries alone, which are loaded when first used.
#[derive(Default)]
pub(crate) struct Metaslang(OnceLock<Arc<Spec>>);

fn spec_of(unit: &str) -> Result<Arc<Spec>, String> {
    Loader::new().one(unit)?.spec().cloned()
}

impl Metaslang {
    /// Whether `--defs` names a unit.
    pub fn is_implied_by(options: &Options) -> bool {
        options.defs.as_deref().is_some_and(|unit| {
            options.required_language(unit) == Ok(Language::Metaslang)
                || Language::by_extension(unit) == Some(Language::Metaslang)
        })
    }

    pub fn new(options: &Options) -> Result<Metaslang, String> {
        let spec = options.defs.as_deref().map(spec_of).transpose()?;
        Ok(Metaslang(spec.map_or_else(OnceLock::new, OnceLock::from)))
    }

    fn spec(&self) -> &Spec {
        self.0.get_or_init(|| Arc::new(Spec::empty()))
    }
}

impl Dialect for Metaslang {
    fn recognises(&self, text: &str) -> bool {
        metaslang::is_expression(text)
    }

    fn read(&self, expression: &Source, assumptions: &[Source], is_claim: bool) -> Result<Reading, String> {
        let texts: Vec<&Source> = std::iter::once(expression).chain(assumptions).collect();
        let Lowered { mut terms, definitions, .. } =
            self.spec().expressions(&texts, is_claim, Purpose::Reasoning)?;
        Ok(Reading {
            term: terms.remove(0),
            assumptions: terms,
            definitions: Arc::new(definitions),
            warnings: Vec::new(),
        })
    }

    fn print(&self, term: &Term) -> String {
        self.spec().term_text(term)
    }

    fn run(&self, source: &Source, laws: &Laws, options: &Options) -> Option<Result<Answer, String>> {
        let spec = self.spec();
        let show = |value: &Value, sort: &_| {
            value.to_term(sort).map_or_else(String::new, |term| spec.term_text(&term))
        };
        let print = |_: Option<&Name>, term: &Term| spec.term_text(term);
        let run =
            Run { source, laws, options, assignment: &Assignment::default(), show: &show, print: &print };
        let answer = |Lowered { terms, ty, definitions }| {
            run.answer(&terms[0], definitions, |value| spec.value_text(value, &ty))
        };
        Some(spec.expressions(&[source], false, Purpose::Running).map(answer))
    }
}

/// A spec's names and facts, for expressions in another notation.
pub(super) fn context(unit: &str) -> Result<Context, String> {
    let (vocabulary, assumptions) = spec_of(unit)?.vocabulary();
    Ok(Context { vocabulary, assumptions, ..Context::default() })
}

/// Runs a command on each unit that the argument names. A bad unit fails alone, and its error is told once.
fn each_unit(loader: &mut Loader, argument: &str, mut command: impl FnMut(&str, &Unit) -> Status) -> Outcome {
    let mut told = Set::default();
    let statuses = loader.units(argument, true)?.into_iter().map(|(name, unit)| match unit {
        Ok(unit) => command(&name, &unit),
        Err(failure) if told.insert(failure.message.clone()) => fail(&failure.message),
        Err(_) => Status::BadInput,
    });
    Ok(statuses.fold(Status::Done, Status::max))
}

pub(crate) fn check(loader: &mut Loader, argument: &str) -> Outcome {
    each_unit(loader, argument, |_, _| Status::Done)
}

pub(crate) fn show(argument: &str, options: &Options) -> Outcome {
    let units = Loader::new().units(argument, true)?;
    let is_alone = units.len() == 1;
    for (name, unit) in units {
        let text = unit?.text();
        say(&match name.rsplit_once('#') {
            _ if options.json => json!({"status": "ok", "unit": name, "result": text}).to_string(),
            Some((_, fragment)) if !is_alone => format!("{fragment} = {text}\n"),
            _ => text,
        });
    }
    Ok(Status::Done)
}

pub(crate) fn lower(argument: &str) -> Outcome {
    let spec = spec_of(argument)?;
    let (declared, claims, definitions) = spec.lowered();
    declared.iter().for_each(|op| say(&format!("(declare {op} {})", op.sort())));
    super::calc::say_definitions(&definitions);
    claims
        .iter()
        .for_each(|(claim, term)| say(&format!("({} {} {term})", claim.kind.keyword(), symbol(&claim.name))));
    Ok(Status::Done)
}

fn print(spec: &Spec, term: &Term, options: &Options) -> String {
    match options.to {
        Some(Target::Sexp) => term.to_string(),
        Some(Target::Latex) => notation::print(term, Style::Latex),
        Some(Target::Gcl) => notation::print(term, Style::Text),
        _ => spec.term_text(term),
    }
}

fn describe(unit: &str, spec: &Spec, claim: &Claim) -> serde_json::Value {
    json!({
        "claim": spec.claim_text(claim),
        "name": &*claim.name,
        "unit": unit,
        "file": claim.place.source.name,
        "line": claim.place.source.line_of(claim.place.span.start),
        "kind": claim.kind.word(),
    })
}

pub(crate) fn obligations(argument: &str, options: &Options) -> Outcome {
    let (deadline, mut count) = (|| options.deadline(), 0);
    let is_smt = options.to == Some(Target::Smt2);
    let laws = is_smt.then(|| super::laws::in_force(options, Vocabulary::default())).transpose()?;
    each_unit(&mut Loader::new(), argument, |name, unit| {
        for agenda in unit.agendas() {
            let verifier = laws.as_ref().map(|laws| Verifier::new(&agenda, laws, &deadline));
            for (place, claim) in agenda.goals() {
                count += 1;
                match options.json {
                    _ if !options.is_in_shard(count - 1) => {}
                    _ if let Some(verifier) = &verifier => match verifier.script(place, claim) {
                        Some(script) if options.json => {
                            let mut item = describe(name, &agenda.spec, claim);
                            item["claim"] = script.into();
                            say(&item.to_string());
                        }
                        Some(script) => say(&format!("; {name}: {}\n{script}\n(reset)", claim.name)),
                        None => note(&format!(
                            "warning: {}: `{}` has no exact form in SMT-LIB",
                            claim.place, claim.name
                        )),
                    },
                    true => say(&describe(name, &agenda.spec, claim).to_string()),
                    false => {
                        say(&format!("% {name}: {}\n{}\n", claim.place, agenda.spec.claim_declaration(claim)))
                    }
                }
            }
        }
        Status::Done
    })
}

/// Decides the goals that `is_wanted` lets through, and hands each verdict on. Gives the user's laws that
/// the proofs rest on.
pub(super) fn discharge(
    agenda: &Agenda,
    laws: &Laws,
    options: &Options,
    mut is_wanted: impl FnMut(&Claim) -> bool,
    mut deliver: impl FnMut(&Claim, Verdict),
) -> BTreeSet<Name> {
    let (deadline, print) = (|| options.deadline(), |term: &Term| print(&agenda.spec, term, options));
    let (mut verifier, mut has_proof) = (Verifier::new(agenda, laws, &deadline), false);
    let mut used = BTreeSet::new();
    for (place, claim) in agenda.goals().filter(|(_, claim)| is_wanted(claim)) {
        let start = Instant::now();
        let finding = match verifier.decide(place) {
            metaslang::Finding::Proved(theorem, hypotheses, definitions) => {
                used.extend(theorem.users_laws().iter().cloned());
                super::proofs::keep(options, theorem.proof(), &hypotheses, &definitions);
                Finding::Proved(options.wants_calculations().then(|| {
                    Explanation::of_proof(theorem.proof(), &hypotheses)
                        .render(super::reasoning::style(options), &print)
                }))
            }
            metaslang::Finding::Refuted(state) => Finding::Refuted(state),
            metaslang::Finding::Unknown(limit, residual) => Finding::Unknown(
                residual.map_or_else(|| agenda.spec.claim_text(claim), |term| print(&term)),
                limit,
            ),
        };
        has_proof |= matches!(finding, Finding::Proved(_));
        deliver(claim, Verdict::since(start, finding));
    }
    if has_proof && verifier.is_inconsistent() {
        note("warning: the axioms contradict one another, so everything follows from them");
    }
    used
}

/// What to say, at its place, of a claim that was not proved.
pub(super) fn complaint(spec: &Spec, claim: &Claim, verdict: &Verdict) -> Diagnostic {
    let (what, detail) =
        (format!("{} `{}`", claim.kind.description(), claim.name), verdict.detail().unwrap_or_default());
    let span = claim.place.first_line();
    match verdict.status() {
        Status::No => Diagnostic::error(span, format!("{what} is false")).with_help(format!(
            "{}\nfails {}{detail}",
            spec.claim_text(claim),
            if detail.contains('=') { "for " } else { "" }
        )),
        _ => Diagnostic::warning(span, format!("{what} is undecided")).with_help(detail),
    }
}

pub(crate) fn verify(loader: &mut Loader, argument: &str, options: &Options) -> Outcome {
    let (laws, mut count) = (super::laws::in_force(options, Vocabulary::default())?, 0);
    each_unit(loader, argument, |name, unit| {
        let (mut statuses, mut used) = (Vec::new(), BTreeSet::new());
        for agenda in unit.agendas() {
            let is_wanted = |_: &Claim| {
                count += 1;
                options.is_in_shard(count - 1)
            };
            used.extend(discharge(&agenda, &laws, options, is_wanted, |claim, verdict| {
                statuses.push(verdict.status());
                let item = || verdict.to_json(describe(name, &agenda.spec, claim));
                super::html::record(options, &claim.place.source, item);
                match &verdict.finding {
                    _ if options.json => say(&item().to_string()),
                    Finding::Proved(_) if !options.explain => {}
                    Finding::Proved(Some(steps)) => {
                        say(&format!("{}\n{}\n", agenda.spec.claim_declaration(claim), indented(steps, 3)))
                    }
                    _ => say_in_colour(
                        &(complaint(&agenda.spec, claim, &verdict).render(&claim.place.source) + "\n"),
                    ),
                }
            }));
        }
        if !options.json {
            say(&format!("{name}: {}", summary(&statuses, used)));
        }
        statuses.into_iter().fold(Status::Done, Status::max)
    })
}
