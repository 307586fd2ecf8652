//! `--html`: one page with each source, its obligations and their verdicts. It has no script.

use crate::frontend::options::Options;
use crate::frontend::records::Section;
use crate::trusted::term::Map;
use serde_json::Value;
use std::sync::PoisonError;

const STYLE: &str = include_str!("report.css");

/// From best to worst.
const VERDICTS: [&str; 4] = ["proved", "unknown", "refuted", "error"];

pub(super) fn save(options: &Options) -> Result<(), String> {
    let Some(path) = &options.html else { return Ok(()) };
    let sections = options.page.0.lock().unwrap_or_else(PoisonError::into_inner);
    let body: String =
        sections.iter().enumerate().map(|(number, (name, own))| section(number, name, own)).collect();
    let (title, index) = match sections.first() {
        Some((name, _)) if sections.len() == 1 => (escaped(name), String::new()),
        _ => (format!("{} files", sections.len()), index(&sections)),
    };
    let page = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>calcrw: {title}</title>\n<style>\n{STYLE}</style>\n{index}{body}</html>\n"
    );
    super::files::write_whole(path, &page)
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// A field of an item, ready for the page.
fn field(item: &Value, name: &str) -> Option<String> {
    item[name].as_str().map(escaped)
}

fn verdict(item: &Value) -> Option<usize> {
    VERDICTS.iter().position(|word| item["status"] == *word)
}

fn badges(items: &[Value]) -> String {
    let count = |place| items.iter().filter(|item| verdict(item) == Some(place)).count();
    let present = VERDICTS.iter().enumerate().filter(|(place, _)| count(*place) > 0);
    present
        .map(|(place, word)| format!(" <span class=\"badge {word}\">{} {word}</span>", count(place)))
        .collect()
}

/// A link to each file, worst first.
fn index(sections: &Map<String, Section>) -> String {
    let mut ordered = Vec::from_iter(sections.iter().enumerate());
    ordered.sort_by_key(|(_, (_, own))| std::cmp::Reverse(own.items.iter().filter_map(verdict).max()));
    let link = |(number, (name, own)): (usize, (&String, &Section))| {
        format!("<li><a href=\"#f{number}\">{}</a>{}</li>\n", escaped(name), badges(&own.items))
    };
    format!(
        "<nav>\n<h1>{} files</h1>\n<ul>\n{}</ul>\n</nav>\n",
        sections.len(),
        String::from_iter(ordered.into_iter().map(link))
    )
}

fn section(number: usize, name: &str, Section { source, items }: &Section) -> String {
    let mut worst = Map::default();
    for (line, own) in items.iter().filter_map(|item| Some((item["line"].as_u64()?, verdict(item)?))) {
        worst.entry(line).and_modify(|known| *known = own.max(*known)).or_insert(own);
    }
    let line = |(line, text): (u64, &str)| {
        let class = worst.get(&line).map_or("", |&place| VERDICTS[place]);
        format!("<li id=\"f{number}l{line}\" class=\"{class}\"><code>{}</code></li>\n", escaped(text))
    };
    let lines: String = (1..).zip(source.lines()).map(line).collect();
    let mut ordered = Vec::from_iter(items);
    // What needs attention comes first among the obligations of each program.
    for run in ordered.split_mut(|item| verdict(item).is_none()) {
        run.sort_by_key(|item| std::cmp::Reverse(verdict(item)));
    }
    let entries: String = ordered.into_iter().map(|item| entry(number, item)).collect();
    format!(
        "<section id=\"f{number}\">\n<h1>{}{}</h1>\n<ol class=\"source\">\n{lines}</ol>\n<div>\n{entries}</div>\n</section>\n",
        escaped(name),
        badges(items)
    )
}

fn entry(section: usize, item: &Value) -> String {
    let details = |is_open: bool, summary: &str, inside: &str| {
        format!(
            "<details{}>\n<summary>{summary}</summary>\n{inside}</details>\n",
            if is_open { " open" } else { "" }
        )
    };
    let Some(word) = verdict(item).map(|place| VERDICTS[place]) else {
        let [title, text] = ["title", "text"].map(|name| field(item, name).unwrap_or_default());
        return details(item["open"] == true, &format!("<b>{title}</b>"), &format!("<pre>{text}</pre>\n"));
    };
    let line = item["line"]
        .as_u64()
        .map_or(String::new(), |line| format!(" <a href=\"#f{section}l{line}\">line {line}</a>"));
    let kind = field(item, "kind").unwrap_or_default();
    let subject = field(item, "goal")
        .or(field(item, "claim"))
        .map_or(String::new(), |text| format!(" <code>{text}</code>"));
    let mut inside = String::new();
    let parts = [
        ("message", ""),
        ("claim", "Claim"),
        ("precondition", "From"),
        ("postcondition", "Establish"),
        ("limit", "Stopped at"),
        ("residual", "Left to prove"),
        ("calculation", "Calculation"),
    ];
    for (text, title) in parts.into_iter().filter_map(|(name, title)| Some((field(item, name)?, title))) {
        inside += &if title.is_empty() {
            format!("<pre>{text}</pre>\n")
        } else {
            format!("<h2>{title}</h2>\n<pre>{text}</pre>\n")
        };
    }
    if let Some(state) = item["counterexample"].as_object() {
        let row = |name: &String| {
            let value = field(&item["counterexample"], name).unwrap_or_default();
            format!("<tr><th>{}</th><td>{value}</td></tr>", escaped(name))
        };
        let rows: String = state.keys().map(row).collect();
        inside += &format!(
            "<h2>Counterexample</h2>\n<table>{}</table>\n",
            if rows.is_empty() { "<tr><td>any state</td></tr>" } else { &rows }
        );
    }
    details(
        word != "proved",
        &format!("<span class=\"badge {word}\">{word}</span> {kind}{line}{subject}"),
        &inside,
    )
}
