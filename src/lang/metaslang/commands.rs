//! The commands on Metaslang units and expressions.

use super::output::{Outcome, fail, note, say, say_in_colour, say_result};
use crate::frontend::answer::Status;
use crate::frontend::dialect::metaslang::spec_of;
use crate::frontend::discharge::{Finding, indented, summary};
use crate::frontend::options::{Options, Target};
use crate::frontend::specs::{complaint, discharge};
use crate::lang::metaslang::{Claim, Loader, Spec, Unit, Verifier};
use crate::notation::Vocabulary;
use crate::trusted::term::{Set, symbol};
use serde_json::json;
use std::collections::BTreeSet;

/// Runs a command on each unit that the argument names. A bad unit fails alone, and its error is told once.
fn each_unit(loader: &mut Loader, argument: &str, mut command: impl FnMut(&str, &Unit) -> Status) -> Outcome {
    let (mut told, mut seen) = (Set::default(), Set::default());
    let statuses = loader.units(argument, true)?.into_iter().map(|(name, unit)| match unit {
        Ok(unit) => {
            let warnings = unit.spec().map(|spec| spec.warnings(&mut seen)).unwrap_or_default();
            let texts = warnings.into_iter().map(|(source, warning)| warning.render(source));
            texts.filter(|text| told.insert(text.clone())).for_each(|text| note(&text));
            command(&name, &unit)
        }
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
    declared.iter().for_each(|op| say_result(&format!("(declare {op} {})", op.sort())));
    super::calc::say_definitions(&definitions);
    claims.iter().for_each(|(claim, term)| {
        say_result(&format!("({} {} {term})", claim.kind.keyword(), symbol(&claim.name)))
    });
    Ok(Status::Done)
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
    let laws = is_smt.then(|| crate::frontend::laws::in_force(options, Vocabulary::default())).transpose()?;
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

pub(crate) fn verify(loader: &mut Loader, argument: &str, options: &Options) -> Outcome {
    let (laws, mut count) = (crate::frontend::laws::in_force(options, Vocabulary::default())?, 0);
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
                crate::frontend::records::record(options, &claim.place.source, item);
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
