//! Writing files. No command replaces a source file, or anything that it reads.

use super::arguments::Command;
use crate::frontend::options::Options;
use crate::lang;
use same_file::{Handle, is_same_file};
use std::path::{Path, PathBuf};

/// The endings of source files that are in none of the languages of `--lang`.
const OTHER_SOURCES: [&str; 3] = ["rules", "steps", "smt2"];

/// Refuses, before any work is done, a command that would write where it may not.
pub(super) fn check_outputs(command: &Command, options: &Options) -> Result<(), String> {
    let out = if let Command::Generate(request) = command { &request.out } else { &None };
    let outputs = [
        ("--proof", &options.output.proof),
        ("--html", &options.output.html),
        ("--egraph", &options.output.egraph),
        ("--out", out),
    ];
    let outputs = Vec::from_iter(outputs.into_iter().filter_map(|(flag, path)| Some((flag, path.as_ref()?))));
    for (place, (flag, path)) in outputs.iter().enumerate() {
        let shown = path.display();
        if let Some(kind) = protected(path, &named_inputs(command, options)) {
            return Err(format!("error: {flag} would replace {shown}, which is {kind}; name another file"));
        }
        if let Some((other, _)) = outputs[..place].iter().find(|(_, other)| is_same_target(path, other)) {
            return Err(format!("error: {other} and {flag} would both write {shown}"));
        }
    }
    Ok(())
}

/// Writes a file whole or not at all. The error is a whole message.
pub(super) fn write_whole(path: &Path, text: &str) -> Result<(), String> {
    // Some inputs, such as imported units, become known only as the work goes on.
    if let Some(kind) = protected(path, &crate::source::files_read()) {
        return Err(format!("error: {} is {kind}, so it was not replaced", path.display()));
    }
    let mut draft = path.as_os_str().to_owned();
    draft.push(format!(".{}.part", std::process::id()));
    let written = match path.symlink_metadata() {
        // A device, a pipe or a link must stay what it is.
        Ok(found) if !found.is_file() => std::fs::write(path, text),
        _ => std::fs::write(&draft, text).and_then(|()| std::fs::rename(&draft, path)),
    };
    written.map_err(|error| {
        let _ = std::fs::remove_file(&draft);
        format!("error: cannot write {}: {error}", path.display())
    })
}

/// What the file is, if it exists and may not be replaced.
fn protected(path: &Path, inputs: &[PathBuf]) -> Option<&'static str> {
    if !path.is_file() {
        return None;
    }
    // Comparing opens both files, and opening a pipe would wait for its writer.
    let is_it = |input: &PathBuf| input.is_file() && is_same_file(input, path).unwrap_or(false);
    let is_standard_input = matches!((Handle::stdin(), Handle::from_path(path)), (Ok(a), Ok(b)) if a == b);
    if is_standard_input || inputs.iter().any(is_it) {
        Some("an input of this command")
    } else if is_source(path) || path.canonicalize().is_ok_and(|real| is_source(&real)) {
        Some("a source file")
    } else {
        None
    }
}

fn is_source(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default();
    lang::by_extension(&path.to_string_lossy()).is_some()
        || OTHER_SOURCES.iter().any(|known| ending.eq_ignore_ascii_case(known))
}

/// Whether two paths lead to one file, which need not exist yet. A device takes any number of texts.
fn is_same_target(a: &Path, b: &Path) -> bool {
    let place = |path: &Path| {
        let whole = std::path::absolute(path).ok()?;
        Some(whole.parent()?.canonicalize().ok()?.join(whole.file_name()?))
    };
    if a.exists() {
        a.is_file() && b.is_file() && is_same_file(a, b).unwrap_or(false)
    } else {
        place(a).is_some() && place(a) == place(b)
    }
}

/// The files that the command line gives to be read.
fn named_inputs(command: &Command, options: &Options) -> Vec<PathBuf> {
    let mut paths = options.laws.rules.clone();
    let mut names = Vec::from_iter(options.input.defs.iter().chain(&options.input.batch).map(String::as_str));
    names.extend(options.input.data.iter().filter_map(|binding| Some(binding.split_once('=')?.1)));
    match command {
        Command::Check { files } | Command::Verify { files } => {
            names.extend(files.iter().map(String::as_str))
        }
        Command::Run { file, .. }
        | Command::Obligations { file }
        | Command::Refine { file, .. }
        | Command::Query { file, .. }
        | Command::Show { unit: file } => names.push(file),
        Command::Generate(request) => names.push(&request.file),
        Command::Replay { proof_file } => paths.push(proof_file.clone()),
        // Any other file is known by its ending, or as it is read.
        _ => {}
    }
    for name in names {
        paths.push(name.into());
        if let Some((file, _unit)) = name.rsplit_once('#') {
            paths.push(file.into());
        }
    }
    paths
}
