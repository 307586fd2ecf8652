//! Streams of items, worked on by several threads and reported in their order.

use crate::frontend::answer::{Outcome, Status};
use crate::frontend::options::Sharing;
use crate::frontend::output::{Report, has_lost_its_reader};
use crate::frontend::terminal::Progress;
use crate::frontend::threads::in_order;
use crate::source::{MAX_BYTES, Source, decode};
use std::io::{BufRead, BufReader, Cursor, IsTerminal, Read};

/// Runs `work` on each line of a file that is not blank, and prints the reports. A line that cannot be
/// decoded comes as the message that says so.
pub(super) fn each_line(
    file: &str,
    sharing: &Sharing,
    work: impl Fn(Result<Source, String>) -> Report + Sync,
) -> Outcome {
    let name = if file == "-" { "standard input" } else { file };
    let reader = open(file).map_err(|reason| format!("error: cannot read {name}: {reason}"))?;
    let mut sources =
        lines(reader).zip(1..).flat_map(|(line, number)| sources_of(line, name, number)).enumerate();
    let mut is_cut_short = false;
    let wanted = std::iter::from_fn(|| {
        let (_, source) = sources.find(|(place, _)| sharing.is_in_shard(*place))?;
        if has_lost_its_reader() {
            is_cut_short = true;
            return None;
        }
        Some(source)
    });
    let is_typed = file == "-" && std::io::stdin().is_terminal();
    let progress = if is_typed { None } else { Some(Progress::new("lines", || count_share(file, sharing))) };
    let mut status = Status::Done;
    in_order(wanted.fuse(), sharing.threads(), work, |report| {
        status = status.max(report.print());
        if let Some(progress) = &progress {
            progress.advance();
        }
    });
    Ok(if is_cut_short { status.max(Status::Undecided) } else { status })
}

/// The expressions of a line. It has several if carriage returns divide it.
fn sources_of(line: std::io::Result<Vec<u8>>, name: &str, number: usize) -> Vec<Result<Source, String>> {
    let decoded = match line {
        Ok(bytes) if bytes.len() > MAX_BYTES => {
            Err(format!("this line is longer than the limit of {} MiB", MAX_BYTES >> 20))
        }
        Ok(bytes) => decode(&bytes),
        Err(error) => Err(error.to_string()),
    };
    match decoded {
        Ok(text) => {
            let parts = text.lines().filter(|part| !part.trim().is_empty());
            parts.map(|part| Ok(Source { first_line: number, ..Source::new(name, part) })).collect()
        }
        Err(reason) => {
            vec![Err(format!("error: {name}:{number}: {}", reason.replace("line 1", "this line")))]
        }
    }
}

/// How many lines are this process's to do, if the file can be read twice.
fn count_share(file: &str, sharing: &Sharing) -> Option<usize> {
    if file == "-" || !std::fs::metadata(file).ok()?.is_file() {
        return None;
    }
    let lines = lines(open(file).ok()?).map_while(Result::ok).filter(|line| !line.trim_ascii().is_empty());
    Some((0..lines.count()).filter(|&place| sharing.is_in_shard(place)).count())
}

/// They end with the first that cannot be read.
fn lines(mut reader: impl BufRead) -> impl Iterator<Item = std::io::Result<Vec<u8>>> {
    let mut has_failed = false;
    std::iter::from_fn(move || {
        if has_failed {
            return None;
        }
        let line = read_line(&mut reader);
        has_failed = line.is_err();
        line.transpose()
    })
}

/// Of a line that is too long, only enough is kept to show that it is.
fn read_line(reader: &mut impl BufRead) -> std::io::Result<Option<Vec<u8>>> {
    let mut line = Vec::new();
    let count = reader.by_ref().take(MAX_BYTES as u64 + 1).read_until(b'\n', &mut line)?;
    if count == 0 {
        return Ok(None);
    }
    if line.last() == Some(&b'\n') {
        line.pop();
    } else if count > MAX_BYTES {
        reader.skip_until(b'\n')?;
    }
    Ok(Some(line))
}

fn open(file: &str) -> Result<Box<dyn BufRead + Send>, String> {
    let input: Box<dyn Read + Send> = match file {
        "-" => Box::new(std::io::stdin()),
        _ => Box::new(std::fs::File::open(file).map_err(|error| error.to_string())?),
    };
    let mut reader = BufReader::new(input);
    if !matches!(reader.fill_buf().map_err(|error| error.to_string())?, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
        return Ok(Box::new(reader));
    }
    // UTF-16 cannot be cut into lines before it is decoded.
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    Ok(Box::new(Cursor::new(decode(&bytes)?)))
}
