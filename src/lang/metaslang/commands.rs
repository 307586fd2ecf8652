//! The commands on Metaslang units.

use super::discharge::{complaint, discharge};
use super::{Claim, Loader, Spec, Unit, Verifier};
use crate::frontend::answer::{Outcome, Status, indented};
use crate::frontend::laws::in_force;
use crate::frontend::options::{Options, OutputOptions};
use crate::frontend::output::{fail, note, say, say_definitions, say_in_colour, say_result};
use crate::frontend::records::Records;
use crate::frontend::verdict::Tally;
use crate::notation::Vocabulary;
use crate::trusted::term::{Set, symbol};
use serde_json::{Value, json};
use std::sync::Arc;

pub(super) fn spec_of(unit: &str) -> Result<Arc<Spec>, String> {
    Loader::new().one(unit)?.spec().cloned()
}

/// Runs a command on each unit that the argument names. A bad unit fails alone, and its error is told once.
pub(super) fn each_unit(
    loader: &mut Loader,
    argument: &str,
    mut command: impl FnMut(&str, &Unit) -> Status,
) -> Outcome {
    let (mut told, mut seen) = (Set::default(), Set::default());
    let mut status = Status::Done;
    for (name, unit) in loader.units(argument, true)? {
        let unit = match unit {
            Ok(unit) => unit,
            Err(failure) => {
                if told.insert(failure.message.clone()) {
                    fail(&failure.message);
                }
                status = Status::BadInput;
                continue;
            }
        };
        for (source, warning) in unit.spec().map(|spec| spec.warnings(&mut seen)).unwrap_or_default() {
            let text = warning.render(source);
            if told.insert(text.clone()) {
                note(&text);
            }
        }
        status = status.max(command(&name, &unit));
    }
    Ok(status)
}

pub(super) fn show(argument: &str, output: &OutputOptions) -> Outcome {
    let units = Loader::new().units(argument, true)?;
    let is_alone = units.len() == 1;
    for (name, unit) in units {
        let text = unit?.text();
        if output.json {
            say(&json!({"status": "ok", "unit": name, "result": text}).to_string());
        } else if !is_alone && let Some((_, fragment)) = name.rsplit_once('#') {
            say(&format!("{fragment} = {text}\n"));
        } else {
            say(&text);
        }
    }
    Ok(Status::Done)
}

pub(super) fn lower(argument: &str) -> Outcome {
    let spec = spec_of(argument)?;
    let (declared, claims, definitions) = spec.lowered();
    for op in &declared {
        say_result(&format!("(declare {op} {})", op.sort()));
    }
    say_definitions(&definitions);
    for (claim, term) in &claims {
        say_result(&format!("({} {} {term})", claim.kind.keyword(), symbol(&claim.name)));
    }
    Ok(Status::Done)
}

fn describe(unit: &str, spec: &Spec, claim: &Claim) -> Value {
    json!({
        "claim": spec.claim_text(claim),
        "name": &*claim.name,
        "unit": unit,
        "file": claim.place.source.name,
        "line": claim.place.source.line_of(claim.place.span.start),
        "kind": claim.kind.word(),
    })
}

pub(super) fn obligations(argument: &str, options: &Options) -> Outcome {
    let Options { limits, output, .. } = options;
    let smt_laws = if output.is_smt() { Some(in_force(Vocabulary::default(), options)?) } else { None };
    let mut count = 0;
    each_unit(&mut Loader::new(), argument, |name, unit| {
        for agenda in unit.agendas() {
            let theory = smt_laws
                .as_ref()
                .map(|laws| move || limits.theory(laws, &laws.vocabulary.definitions, limits.deadline()));
            let smt_writer = theory.as_ref().map(|theory| Verifier::new(&agenda, theory));
            for (place, claim) in agenda.goals() {
                count += 1;
                if !options.sharing.is_in_shard(count - 1) {
                    continue;
                }
                if let Some(writer) = &smt_writer {
                    say_script(writer.script(place, claim), name, &agenda.spec, claim, output);
                } else if output.json {
                    say(&describe(name, &agenda.spec, claim).to_string());
                } else {
                    say(&format!("% {name}: {}\n{}\n", claim.place, agenda.spec.claim_declaration(claim)));
                }
            }
        }
        Status::Done
    })
}

fn say_script(script: Option<String>, unit: &str, spec: &Spec, claim: &Claim, output: &OutputOptions) {
    let Some(script) = script else {
        return note(&format!("warning: {}: `{}` has no exact form in SMT-LIB", claim.place, claim.name));
    };
    if output.json {
        let mut item = describe(unit, spec, claim);
        item["claim"] = script.into();
        say(&item.to_string());
    } else {
        say(&format!("; {unit}: {}\n{script}\n(reset)", claim.name));
    }
}

pub(super) fn verify(loader: &mut Loader, argument: &str, options: &Options, records: &Records) -> Outcome {
    let (laws, output) = (in_force(Vocabulary::default(), options)?, &options.output);
    let mut count = 0;
    each_unit(loader, argument, |name, unit| {
        let mut tally = Tally::default();
        for agenda in unit.agendas() {
            let is_wanted = |_: &Claim| {
                count += 1;
                options.sharing.is_in_shard(count - 1)
            };
            discharge(&agenda, &laws, options, records, is_wanted, |claim, verdict| {
                let item = || verdict.to_json(describe(name, &agenda.spec, claim));
                tally.add(&verdict);
                records.add_item(&claim.place.source, item);
                if output.json {
                    say(&item().to_string());
                } else if let Some(complaint) = complaint(&agenda.spec, claim, &verdict) {
                    say_in_colour(&(complaint.render(&claim.place.source) + "\n"));
                } else if output.explain
                    && let Some(calculation) = &verdict.calculation
                {
                    say(&format!("{}\n{}\n", agenda.spec.claim_declaration(claim), indented(calculation, 3)));
                }
            });
        }
        if !output.json {
            say(&format!("{name}: {}", tally.summary()));
        }
        tally.status()
    })
}
