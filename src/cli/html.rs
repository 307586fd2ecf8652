//! `--html`: one page with each source, its obligations and their verdicts. It has no script.

use crate::frontend::options::OutputOptions;
use crate::frontend::records::{Records, Section};
use crate::trusted::term::Map;
use serde_json::Value;

const STYLE: &str = include_str!("report.css");

/// From best to worst.
const VERDICTS: [&str; 4] = ["proved", "unknown", "refuted", "error"];

pub(super) fn save(output: &OutputOptions, records: &Records) -> Result<(), String> {
    let Some(path) = &output.html else { return Ok(()) };
    let sections = records.sections();
    let mut body = String::new();
    for (number, (name, contents)) in sections.iter().enumerate() {
        body += &section(number, name, contents);
    }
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
    let mut badges = String::new();
    for word in VERDICTS {
        let count = items.iter().filter(|item| item["status"] == word).count();
        if count > 0 {
            badges += &format!(" <span class=\"badge {word}\">{count} {word}</span>");
        }
    }
    badges
}

/// A link to each file, worst first.
fn index(sections: &Map<String, Section>) -> String {
    let mut ordered = Vec::from_iter(sections.iter().enumerate());
    ordered
        .sort_by_key(|(_, (_, section))| std::cmp::Reverse(section.items.iter().filter_map(verdict).max()));
    let mut links = String::new();
    for (number, (name, section)) in ordered {
        links +=
            &format!("<li><a href=\"#f{number}\">{}</a>{}</li>\n", escaped(name), badges(&section.items));
    }
    format!("<nav>\n<h1>{} files</h1>\n<ul>\n{links}</ul>\n</nav>\n", sections.len())
}

fn section(number: usize, name: &str, Section { source, items }: &Section) -> String {
    let mut worst = Map::default();
    for item in items {
        if let (Some(line), Some(rank)) = (item["line"].as_u64(), verdict(item)) {
            let known = worst.entry(line).or_insert(rank);
            *known = rank.max(*known);
        }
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

fn details(is_open: bool, summary: &str, inside: &str) -> String {
    let attribute = if is_open { " open" } else { "" };
    format!("<details{attribute}>\n<summary>{summary}</summary>\n{inside}</details>\n")
}

fn entry(section: usize, item: &Value) -> String {
    let Some(word) = verdict(item).map(|place| VERDICTS[place]) else {
        let [title, text] = ["title", "text"].map(|name| field(item, name).unwrap_or_default());
        return details(item["open"] == true, &format!("<b>{title}</b>"), &format!("<pre>{text}</pre>\n"));
    };
    let kind = field(item, "kind").unwrap_or_default();
    let mut summary = format!("<span class=\"badge {word}\">{word}</span> {kind}");
    if let Some(line) = item["line"].as_u64() {
        summary += &format!(" <a href=\"#f{section}l{line}\">line {line}</a>");
    }
    if let Some(subject) = field(item, "goal").or(field(item, "claim")) {
        summary += &format!(" <code>{subject}</code>");
    }
    details(word != "proved", &summary, &evidence(item))
}

fn evidence(item: &Value) -> String {
    let mut inside = String::new();
    if let Some(message) = field(item, "message") {
        inside += &format!("<pre>{message}</pre>\n");
    }
    let parts = [
        ("claim", "Claim"),
        ("precondition", "From"),
        ("postcondition", "Establish"),
        ("limit", "Stopped at"),
        ("residual", "Left to prove"),
        ("calculation", "Calculation"),
    ];
    for (name, title) in parts {
        if let Some(text) = field(item, name) {
            inside += &format!("<h2>{title}</h2>\n<pre>{text}</pre>\n");
        }
    }
    if let Some(state) = item["counterexample"].as_object() {
        let mut rows = String::new();
        for name in state.keys() {
            let value = field(&item["counterexample"], name).unwrap_or_default();
            rows += &format!("<tr><th>{}</th><td>{value}</td></tr>", escaped(name));
        }
        if state.is_empty() {
            rows += "<tr><td>any state</td></tr>";
        }
        inside += &format!("<h2>Counterexample</h2>\n<table>{rows}</table>\n");
    }
    inside
}
