//! Commands on many files, and the files that a folder stands for.

use crate::frontend::answer::{Outcome, Status};
use crate::frontend::options::Options;
use crate::frontend::output::{note, say};
use crate::frontend::records::Records;
use crate::frontend::terminal::Progress;
use crate::frontend::{Feature, Frontend};
use crate::lang;
use crate::source::Source;
use serde_json::json;

/// Runs a command on each file, in its language. A bad file fails alone. `--shard` splits the files, or
/// else the work in the only one.
pub(super) fn each_file(
    files: &[String],
    options: &Options,
    records: &Records,
    mut command: impl FnMut(&str, &'static dyn Frontend, &Options) -> Outcome,
) -> Status {
    let mut work = |file: &str, options: &Options| {
        let language = lang::of_file(file, options.input.lang);
        let outcome = language.and_then(|language| command(file, language, options));
        outcome.unwrap_or_else(|message| report_bad_file(file, &message, options, records))
    };
    if let [file] = files {
        return work(file, options);
    }
    let share = options.sharing.share(files);
    let mut whole = options.clone();
    whole.sharing.shard = None;
    let progress = Progress::new("files", || Some(share.len()));
    let mut status = Status::Done;
    for (_, file) in share {
        status = status.max(work(file, &whole));
        progress.advance();
    }
    status
}

fn report_bad_file(file: &str, message: &str, options: &Options, records: &Records) -> Status {
    let item = json!({"status": "error", "message": message, "file": file});
    // Of the shards that share one file, only the first has its error among its items.
    if options.output.json && options.sharing.is_in_shard(0) {
        say(&item.to_string());
    }
    records.add_item(&Source::new(file, ""), || item);
    note(message);
    Status::BadInput
}

/// A folder stands for the files in it, and in its folders, that have obligations.
pub(super) fn with_folders(paths: &[String]) -> Result<Vec<String>, String> {
    let mut files = Vec::new();
    for path in paths {
        let before = files.len();
        match std::fs::read_dir(path) {
            Ok(entries) => add_files_in(entries, &mut files),
            Err(_) => files.push(path.clone()),
        }
        if files.len() == before {
            return Err(format!(
                "error: {path} holds no {} file",
                lang::extensions_with(Feature::Obligations)
            ));
        }
        files[before..].sort();
    }
    Ok(files)
}

fn add_files_in(entries: std::fs::ReadDir, files: &mut Vec<String>) {
    for entry in entries.flatten() {
        let name = entry.path().display().to_string();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            if let Ok(inner) = std::fs::read_dir(&name) {
                add_files_in(inner, files);
            }
        } else if lang::by_extension(&name).is_some_and(|language| language.has(Feature::Obligations)) {
            files.push(name);
        }
    }
}
