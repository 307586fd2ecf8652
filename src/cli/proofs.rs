//! `--proof` and `replay`.

use crate::frontend::answer::{Outcome, Status};
use crate::frontend::options::Options;
use crate::frontend::output::{note, say};
use crate::frontend::records::Records;
use crate::notation::Style;
use crate::proofs::saved;
use crate::proofs::saved::{Fault, Saved, text};
use crate::source::Source;
use crate::trusted::term::limits::within;
use serde_json::json;
use std::path::Path;

/// Writes the file of `--proof`, whole or not at all. With nothing proved, an earlier file stays as it is.
pub(super) fn save(path: &Path, records: &Records) -> Result<(), String> {
    let texts = records.take_proofs();
    if texts.is_empty() {
        note(&format!("warning: nothing was proved, so {} was not written", path.display()));
        return Ok(());
    }
    super::files::write_whole(path, &texts.join("\n"))
}

pub(super) fn replay(file: &Path, options: &Options) -> Outcome {
    let source = Source::read(file)?;
    let proofs = saved::read(&source.text).map_err(|error| error.render(&source))?;
    Ok(Status::worst(proofs.iter().map(|saved| report(saved, options))))
}

fn report(saved: &Saved, options: &Options) -> Status {
    let (claim, hypotheses) = (text(&saved.claim()), Vec::from_iter(saved.hypotheses().iter().map(text)));
    let (mut lines, mut details) = (Vec::new(), Vec::new());
    let (status, word, reason) = match within(options.limits.deadline(), || saved.replay()) {
        Ok(Ok(theorem)) => {
            if options.output.explain {
                lines.push(saved.explanation(&theorem).render(Style::Text, &text));
            }
            lines.push(format!("proved: {claim}"));
            (Status::Done, "proved", None)
        }
        Ok(Err(Fault { reason, details: found })) => {
            lines.push(format!("rejected, for {reason}: {claim}"));
            details = found;
            (Status::No, "rejected", Some(reason))
        }
        Err(limit) => {
            lines.push(format!("unknown: not checked within {limit}: {claim}"));
            (Status::Undecided, "unknown", Some(limit.to_string()))
        }
    };
    lines.extend(hypotheses.iter().map(|hypothesis| format!("  assuming {hypothesis}")));
    let grounds = saved.grounds();
    lines.extend(grounds.iter().map(|ground| format!("  given {ground}")));
    lines.extend(details.iter().map(|detail| format!("  {detail}")));
    let laws: Vec<&str> = saved.assumed.iter().map(|law| &*law.name).collect();
    let mut fields =
        json!({"status": word, "claim": claim, "hypotheses": hypotheses, "laws": laws, "given": grounds});
    if !details.is_empty() {
        fields["details"] = json!(details);
    }
    if let Some(reason) = reason {
        fields["message"] = reason.into();
    }
    say(&if options.output.json { fields.to_string() } else { lines.join("\n") });
    status
}
