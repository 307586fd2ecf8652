//! `generate`: source code for a program, a derivation or a spec, and where it is written.

use super::arcangel;
use super::files::write_whole;
use super::output::{Outcome, note};
use crate::backend::codegen;
use crate::backend::codegen::Target;
use crate::frontend::answer::Status;
use crate::frontend::discharge::Judge;
use crate::frontend::options::{Language, Options};
use crate::lang::metaslang::{Loader, Unit};
use crate::lang::program;
use crate::lang::program::{Context, Reasoner, Task};
use clap::Args;
use std::path::{Path, PathBuf};

#[derive(Args)]
pub(crate) struct Request {
    language: Target,
    pub file: String,
    /// Write the code to FILE [default: print it, or write it where a `generate` unit says]
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// For Metaslang: only this op and what it needs; repeatable
    #[arg(long, value_name = "NAME")]
    op: Vec<String>,
    /// Let a `generate … in "path"` unit write outside the working folder
    #[arg(long)]
    allow_outside: bool,
}

pub(super) fn generate(request: &Request, options: &Options) -> Outcome {
    let (file, target) = (&request.file, request.language);
    let code = match options.required_language(file)? {
        Language::Metaslang => return units(request, options),
        _ if !request.op.is_empty() => return Err("error: --op applies only to Metaslang".into()),
        Language::Gcl => {
            let (source, read) = crate::frontend::programs::load(file, options)?;
            of_program(
                &Task {
                    program: &read.body(),
                    given: &read.initially(),
                    context: &read.context,
                    source: &source,
                },
                target,
                options,
            )?
        }
        Language::Arcangel => {
            match arcangel::with_finished(file, options, |task| of_program(task, target, options))? {
                Ok(code) => code,
                Err(status) => return Ok(status),
            }
        }
        language => return super::unsupported("generate", language),
    };
    deliver(&code, request.out.as_deref())
}

fn of_program(task: &Task, target: Target, options: &Options) -> Result<String, String> {
    program::generate(task, target, &Judge::new(options, task.context)?)
        .map_err(|error| error.render(task.source))
}

fn deliver(code: &str, path: Option<&Path>) -> Outcome {
    match path {
        Some(path) => write_whole(path, &format!("{code}\n"))?,
        None => super::output::say_result(code),
    }
    Ok(Status::Done)
}

/// The `generate` units for this language that the argument names, or else the one spec that it names.
fn units(request: &Request, options: &Options) -> Outcome {
    let (mut loader, mut jobs) = (Loader::new(), Vec::new());
    for (name, unit) in loader.units(&request.file, true)? {
        if let Unit::Code(spec, order) = unit?
            && order.target == request.language
        {
            let path = order.path.as_ref().filter(|_| request.out.is_none());
            jobs.push((name, spec, path.map(|path| permitted(path, request.allow_outside)).transpose()?));
        }
    }
    if jobs.is_empty() {
        jobs.push((request.file.clone(), loader.one(&request.file)?.spec()?.clone(), None));
    }
    let places = crate::trusted::term::Set::from_iter(jobs.iter().map(|(.., path)| path));
    if places.len() < jobs.len() {
        let names = Vec::from_iter(jobs.iter().map(|(name, ..)| name.as_str())).join(", ");
        return Err(format!("error: several units would write to the same place; name one of {names}"));
    }
    let judge = Judge::new(options, &Context::default())?;
    let simplify = |known: &[_], term: &_| judge.simplify(known, term);
    // Nothing is written unless all can be generated.
    let codes = jobs.iter().map(|(name, spec, _)| spec.code(&request.op, request.language, name, &simplify));
    for (code, (.., path)) in codes.collect::<Result<Vec<_>, _>>()?.iter().zip(&jobs) {
        deliver(code, path.as_deref().or(request.out.as_deref()))?;
        path.iter().for_each(|path| note(&format!("wrote {}", path.display())));
    }
    Ok(Status::Done)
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
