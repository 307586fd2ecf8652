//! Each reader, with what a command does next short of proving: lowering, printing, a brief run.

use super::PATIENCE;
use crate::backend::table::Table;
use crate::lang::arcangel::{self, End, Library, Session, Unit};
use crate::lang::metaslang::{Loader, Spec};
use crate::lang::program::{self, Context, Kind, Program, Reasoner, Runner, Task};
use crate::lang::{axiomatic, calc, gcl};
use crate::laws::Laws;
use crate::notation::functional::Purpose;
use crate::notation::{self, Elaborator, Expr, Style, Vocabulary, sexp};
use crate::source::{Diagnostic, Source, decode};
use crate::trusted::term::Term;
use std::ops::ControlFlow::Break;
use std::sync::{Arc, LazyLock};
use std::time::Instant;

/// The error is the message that the user would see.
type Read<T = ()> = Result<T, String>;

pub(super) static LAWS: LazyLock<Laws> =
    LazyLock::new(|| Laws::new(Vocabulary::default(), true, Vec::new()).unwrap());

/// So that no deadline cuts their loading short.
pub(super) fn load_libraries() {
    let _ = (&*LAWS, calc::Program::library(), Spec::empty(), Unit::built_in(), &*program::wp::LAWS);
}

pub(super) fn read(reader: &str, bytes: &[u8]) -> Read {
    if let "csv" | "json" = reader {
        let table = Table::read(&format!("table.{reader}"), bytes, None)?;
        return calc::Program::new(Default::default(), None, &[("rows".into(), table)]).map(drop);
    }
    let source = Arc::new(Source::new("input", decode(bytes)?));
    let (text, shown) = (&*source.text, |error: Diagnostic| error.render(&source));
    match reader {
        "gcl" => program(&source),
        "arc" => script(&source),
        "axl" => axioms(&source),
        "sw" => units(&source),
        "calc" => {
            let _ = calc::mentions(&source);
            let program = calc::Program::new(Default::default(), Some(&source), &[])?;
            let functions = program.file()?.1.definitions.functions;
            functions
                .iter()
                .for_each(|(name, definition)| drop(program.printer().equation(name, &definition.value)));
            Ok(())
        }
        "rules" => {
            let laws = Laws::new(Vocabulary::default(), false, vec![(*source).clone()])?;
            laws.all().try_for_each(|law| law.laws().map(drop))
        }
        "proof" => crate::proofs::saved::read(text)
            .map_err(shown)?
            .iter()
            .try_for_each(|one| one.replay().map(drop).map_err(|fault| fault.reason)),
        "gcl expression" => expression(&notation::parse_expression(text).map_err(shown)?.0).map_err(shown),
        "sexp" => expression(&sexp::parse_expression(text).map_err(shown)?).map_err(shown),
        "calc expression" => {
            let library = calc::Program::library();
            library.printer().term(&library.expressions(&[&source], false, Purpose::Reasoning)?.terms[0]);
            library.expressions(&[&source], false, Purpose::Running).map(drop)
        }
        "sw expression" => {
            let spec = Spec::empty();
            spec.term_text(&spec.expressions(&[&source], false, Purpose::Reasoning)?.terms[0]);
            spec.expressions(&[&source], false, Purpose::Running).map(drop)
        }
        "refinement" => {
            let _ = arcangel::simplify_text(&source, &[], &Context::default(), &Idle);
            arcangel::read_refinement(text, &Context::default()).map(drop).map_err(shown)
        }
        _ => Err("there is no such reader".into()),
    }
}

/// Leaves the engine and the prover to their own random tests.
struct Idle;

impl Reasoner for Idle {
    fn simplify(&self, _: &[Term], term: &Term) -> Term {
        term.clone()
    }

    fn deadline(&self) -> Instant {
        Instant::now() + PATIENCE / 10
    }

    fn proves(&self, _: &[Term], _: &Term) -> bool {
        false
    }
}

fn all_shown(errors: &[Diagnostic], source: &Source) -> String {
    errors.iter().take(3).map(|error| error.render(source)).collect()
}

fn expression(expr: &Expr) -> Result<(), Diagnostic> {
    let mut elaborator = Elaborator::new(&LAWS.vocabulary);
    let draft = elaborator.infer(expr)?;
    elaborator.settle()?;
    let term = elaborator.finish(&draft);
    let _ = [Style::Text, Style::Latex].map(|style| notation::print(&term, style));
    assert!(sexp::read(&term.to_string()).is_ok(), "{term} cannot be read back");
    Ok(())
}

fn run_and_generate(task: &Task) {
    let state = gcl::initial_state(&["N=2".into()], task.context).unwrap_or_default();
    let mut runner = Runner::new(task.context.clone(), state, Some(1), Instant::now() + PATIENCE / 20);
    runner.statements = 200;
    let _ = runner.start(task.given, task.program);
    for target in [crate::backend::codegen::Target::C, crate::backend::codegen::Target::Lisp] {
        let _ = program::generate(task, target, &Idle).map_err(|error| error.render(task.source));
    }
}

fn program(source: &Arc<Source>) -> Read {
    let read = gcl::read(&source.text, gcl::Settings { knows_standard_functions: true, allows_nat: false });
    gcl::mentions(source, read.as_ref().map_or(&Context::default(), |file| &file.context));
    let file = read.map_err(|errors| all_shown(&errors, source))?;
    gcl::obligations(&file, Instant::now() + PATIENCE)
        .0
        .iter()
        .take(3)
        .for_each(|one| drop(one.context.print(&one.claim())));
    let (given, context) = (&file.initially(), &file.context);
    run_and_generate(&Task { program: &file.body(), given, context, source });
    let whole = Program::new(Kind::Sequence(file.statements.clone()), Default::default());
    gcl::print(&file.scope, &[whole], context, Some(&source.text));
    Ok(())
}

fn script(source: &Arc<Source>) -> Read {
    let unit = Unit::read((**source).clone()).map_err(|(source, errors)| all_shown(&errors, &source))?;
    let library = Library { units: vec![Unit::built_in(), &unit] };
    let session = Session::new(library, true).map_err(|errors| all_shown(&errors, source))?;
    let context = &session.context;
    unit.mentions(source, context);
    for (number, start) in session.programs.iter().enumerate() {
        let end = session.refine(number, Instant::now() + PATIENCE / 10, &mut |outcome| {
            arcangel::print(&outcome.program, context);
            let _ = arcangel::export(start, &outcome.program, &session.scope, context);
            run_and_generate(&Task { program: &outcome.program, given: &[], context, source });
            Break(())
        });
        if let End::Aborted(why) | End::Exhausted(Some((why, _))) = end {
            return Err(why.render(source));
        }
    }
    Ok(())
}

fn axioms(source: &Arc<Source>) -> Read {
    let axioms = axiomatic::read_axioms(&source.text).map_err(|error| error.render(source))?;
    axiomatic::mentions(source, &axioms);
    axiomatic::lower(&axioms, true);
    let simpler = axiomatic::simplify(&axioms, Instant::now() + PATIENCE);
    assert!(axiomatic::read_axioms(&simpler).is_ok(), "this cannot be read back:\n{simpler}");
    if let Some(last) = axioms.last() {
        axiomatic::Solver::new(&axioms, true, Some(PATIENCE / 20)).query(&last.conclusion, |_| Break(()));
    }
    Ok(())
}

fn units(source: &Arc<Source>) -> Read {
    let outline = Loader::new().outline(source);
    for (_, unit) in &outline.units {
        unit.text();
        for agenda in unit.agendas() {
            agenda.goals().for_each(|(_, claim)| drop(agenda.spec.claim_text(claim)));
        }
        if let Ok(spec) = unit.spec() {
            spec.lowered();
            let _ = spec.code(&[], crate::backend::codegen::Target::Java, "input", &|_, term| term.clone());
        }
    }
    if outline.errors.is_empty() { Ok(()) } else { Err(all_shown(&outline.errors, source)) }
}
