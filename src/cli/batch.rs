//! Streams of items, worked on by several threads and reported in their order.

use super::output::{Report, has_lost_its_reader};
use super::terminal::Progress;
use crate::frontend::answer::Status;
use crate::frontend::options::Options;
use crate::frontend::threads::in_order;
use crate::source::{MAX_BYTES, Source, decode};
use std::io::{BufRead, BufReader, Cursor, IsTerminal, Read};

/// Runs `work` on each line of a file that is not blank, and prints the reports. A line that cannot be
/// decoded comes as the message that says so.
pub(crate) fn each_line(
    file: &str,
    options: &Options,
    work: impl Fn(Result<Source, String>) -> Report + Sync,
) -> Result<Status, String> {
    let name = if file == "-" { "standard input" } else { file };
    let lines = lines(open(file).map_err(|reason| format!("error: cannot read {name}: {reason}"))?);
    let mut has_failed = false;
    let readable = lines.take_while(move |line| !std::mem::replace(&mut has_failed, line.is_err()));
    let sources = readable.zip(1..).flat_map(|(line, number)| {
        let bad =
            |reason: String| format!("error: {name}:{number}: {}", reason.replace("line 1", "this line"));
        let source = |text: &str| Ok(Source { first_line: number, ..Source::new(name, text) });
        let decoded = |bytes: Vec<u8>| match bytes.len() > MAX_BYTES {
            true => Err(format!("this line is longer than the limit of {} MiB", MAX_BYTES >> 20)),
            false => decode(&bytes),
        };
        match line.map_err(|error| error.to_string()).and_then(decoded) {
            Ok(text) => text.lines().filter(|text| !text.trim().is_empty()).map(source).collect(),
            Err(reason) => vec![Err(bad(reason))],
        }
    });
    let own = sources.enumerate().filter(|(place, _)| options.is_in_shard(*place)).map(|(_, source)| source);
    let (mut status, mut is_cut_short) = (Status::Done, false);
    let wanted = own.take_while(|_| {
        is_cut_short = has_lost_its_reader();
        !is_cut_short
    });
    let is_typed = file == "-" && std::io::stdin().is_terminal();
    let progress = (!is_typed).then(|| Progress::new("lines", || own_lines(file, options)));
    in_order(wanted, options.threads(), work, |report| {
        status = status.max(report.print());
        progress.iter().for_each(Progress::advance);
    });
    Ok(if is_cut_short { status.max(Status::Undecided) } else { status })
}

/// How many lines are this process's to do, if the file can be read twice.
fn own_lines(file: &str, options: &Options) -> Option<usize> {
    std::fs::metadata(file).ok().filter(|found| found.is_file() && file != "-")?;
    let lines = lines(open(file).ok()?).map_while(Result::ok).filter(|line| !line.trim_ascii().is_empty());
    Some((0..lines.count()).filter(|&place| options.is_in_shard(place)).count())
}

/// Of a line that is too long, only enough is kept to show that it is.
fn lines(mut reader: impl BufRead) -> impl Iterator<Item = std::io::Result<Vec<u8>>> {
    std::iter::from_fn(move || {
        let mut line = Vec::new();
        let mut read = || {
            let count = reader.by_ref().take(MAX_BYTES as u64 + 1).read_until(b'\n', &mut line)?;
            if line.pop_if(|last| *last == b'\n').is_none() && count > MAX_BYTES {
                reader.skip_until(b'\n')?;
            }
            Ok(count)
        };
        read().map(|count| (count > 0).then_some(line)).transpose()
    })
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
