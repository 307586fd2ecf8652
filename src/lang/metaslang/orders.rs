//! The command `generate`: which units it is for, and where their code may be written.

use super::{Loader, Spec, Unit};
use crate::backend::codegen;
use crate::frontend::answer::{Outcome, Status};
use crate::frontend::judge::Judge;
use crate::frontend::options::Options;
use crate::frontend::output::note;
use crate::frontend::requests::{CodeRequest, Deliver};
use crate::notation::Vocabulary;
use crate::trusted::term::{Set, Term};
use std::path::{Path, PathBuf};
use std::sync::Arc;

struct Job {
    unit: String,
    spec: Arc<Spec>,
    /// Where the unit itself asks for its code.
    path: Option<PathBuf>,
}

pub(super) fn generate(request: &CodeRequest, options: &Options, deliver: &Deliver) -> Outcome {
    let jobs = jobs(request)?;
    let judge = Judge::new(&Vocabulary::default(), options)?;
    let simplify = |known: &[Term], term: &Term| judge.simplest(known, term);
    // Nothing is written unless all can be generated.
    let mut codes = Vec::new();
    for job in &jobs {
        codes.push(job.spec.code(&request.op, request.language, &job.unit, &simplify)?);
    }
    for (code, job) in codes.iter().zip(&jobs) {
        deliver(code, job.path.as_deref().or(request.out.as_deref()))?;
        if let Some(path) = &job.path {
            note(&format!("wrote {}", path.display()));
        }
    }
    Ok(Status::Done)
}

/// The `generate` units for this language that the argument names, or else the one spec that it names.
fn jobs(request: &CodeRequest) -> Result<Vec<Job>, String> {
    let (mut loader, mut jobs) = (Loader::new(), Vec::new());
    for (name, unit) in loader.units(&request.file, true)? {
        if let Unit::Code(spec, order) = unit?
            && order.target == request.language
        {
            let path = match &order.path {
                Some(path) if request.out.is_none() => Some(permitted(path, request.allow_outside)?),
                _ => None,
            };
            jobs.push(Job { unit: name, spec, path });
        }
    }
    if jobs.is_empty() {
        let spec = loader.one(&request.file)?.spec()?.clone();
        jobs.push(Job { unit: request.file.clone(), spec, path: None });
    }
    let places: Set<_> = jobs.iter().map(|job| &job.path).collect();
    if places.len() < jobs.len() {
        let names = Vec::from_iter(jobs.iter().map(|job| job.unit.as_str())).join(", ");
        return Err(format!("error: several units would write to the same place; name one of {names}"));
    }
    Ok(jobs)
}

/// Where a path from a source file leads, links followed. That file's author may not be the user, so it
/// replaces nothing but generated code.
fn permitted(written: &str, allows_outside: bool) -> Result<PathBuf, String> {
    let refusal = |reason: &str| format!("error: a unit asks to write {written:?}, {reason}");
    let (path, here) = (Path::new(".").join(written), Path::new(".").canonicalize());
    let exists = path.symlink_metadata().is_ok();
    let real = match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) if !exists => folder.canonicalize().map(|folder| folder.join(name)),
        _ => path.canonicalize(),
    };
    let real = real.map_err(|error| refusal(&format!("which cannot be reached: {error}")))?;
    if !allows_outside && !here.is_ok_and(|here| real.starts_with(here)) {
        return Err(refusal("which is outside the working folder; --allow-outside lets it"));
    }
    if exists
        && !(real.is_file() && std::fs::read_to_string(&real).is_ok_and(|old| codegen::is_generated(&old)))
    {
        return Err(refusal("which exists and is not generated code; remove it, or give --out"));
    }
    Ok(real)
}
