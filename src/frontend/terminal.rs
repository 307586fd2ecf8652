//! What only a terminal gets: colour, and a progress bar under the output.

use anstream::ColorChoice;
use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::IsTerminal;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Work that ends sooner shows no progress.
const QUIET_TIME: Duration = Duration::from_secs(1);

/// The bar on the screen. There is at most one.
static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

fn shown() -> std::sync::MutexGuard<'static, Option<ProgressBar>> {
    SHOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs something that prints, with the bar out of its way.
pub(super) fn above_the_bar<T>(print: impl FnOnce() -> T) -> T {
    let bar = shown().clone();
    match bar {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

/// A count of finished items, which is shown once they have taken a while.
pub(crate) struct Progress {
    /// None if nobody is watching.
    bar: Option<ProgressBar>,
    start: Instant,
}

/// How many counts are under way. Only the outermost is shown.
static NESTING: AtomicU64 = AtomicU64::new(0);

impl Progress {
    /// `total` is asked for only on a terminal.
    pub fn new(items: &str, total: impl FnOnce() -> Option<usize>) -> Progress {
        let is_watched = NESTING.fetch_add(1, Relaxed) == 0 && std::io::stderr().is_terminal();
        if !is_watched {
            return Progress { bar: None, start: Instant::now() };
        }
        let total = total().map(|total| total as u64);
        let template = match total {
            Some(_) => format!("{{wide_bar}} {{human_pos}} of {{human_len}} {items}, {{eta}} left"),
            None => format!("{{human_pos}} {items} in {{elapsed}}"),
        };
        let style = ProgressStyle::with_template(&template).expect("the template is well formed");
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden()).with_style(style);
        Progress { bar: Some(bar), start: Instant::now() }
    }

    pub fn advance(&self) {
        let Some(bar) = &self.bar else { return };
        if bar.is_hidden() && self.start.elapsed() > QUIET_TIME {
            bar.set_draw_target(ProgressDrawTarget::stderr());
            *shown() = Some(bar.clone());
        }
        bar.inc(1);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        NESTING.fetch_sub(1, Relaxed);
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
            *shown() = None;
        }
    }
}

/// Messages and verdicts in colour, if that is the choice for their stream.
pub(super) fn painted(text: &str, choice: ColorChoice) -> String {
    if choice == ColorChoice::Never {
        return text.into();
    }
    let paint = |style: Style, part: &str| format!("{style}{part}{style:#}");
    let mut current = Style::new();
    let line = |line: &str| {
        let (word, rest) = line.split_at(line.find([':', ' ']).unwrap_or(line.len()));
        let colour = match word {
            "error" | "refuted" => AnsiColor::Red,
            "warning" | "unknown" => AnsiColor::Yellow,
            "proved" => AnsiColor::Green,
            _ if line.ends_with('^') && line.chars().all(|c| " |_^".contains(c)) => {
                let (gutter, carets) = line.split_at(line.find('|').map_or(0, |at| at + 1));
                return gutter.to_string() + &paint(current, carets);
            }
            _ => return line.to_string(),
        };
        current = colour.on_default().bold();
        paint(current, word) + rest
    };
    Vec::from_iter(text.split('\n').map(line)).join("\n")
}
