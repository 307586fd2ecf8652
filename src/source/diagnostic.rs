//! Errors and warnings, shown with their line and a caret.

use super::{Source, Span};
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

const LONGEST_LINE: usize = 2_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Diagnostic {
    pub message: String,
    pub span: Span,
    /// The likely cause, or what to write in its place.
    pub help: Option<String>,
    pub is_warning: bool,
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { message: message.into(), span, help: None, is_warning: false }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { is_warning: true, ..Diagnostic::error(span, message) }
    }

    pub fn with_help(mut self, help: impl Into<String>) -> Diagnostic {
        self.help = Some(help.into());
        self
    }

    pub fn render(&self, source: &Source) -> String {
        let text = &source.text;
        let start = text.floor_char_boundary(self.span.start);
        let end = text.ceil_char_boundary(self.span.end).max(start);
        let line_start = text[..start].rfind('\n').map_or(0, |place| place + 1);
        let line_end = text[end..].find('\n').map_or(text.len(), |place| end + place);
        if text[line_start..line_end].lines().any(|line| line.len() > LONGEST_LINE) {
            return self.render_excerpt(source, line_start, start);
        }
        let level = if self.is_warning { Level::WARNING } else { Level::ERROR };
        let snippet = Snippet::source(text)
            .line_start(source.first_line)
            .path(&source.name)
            .annotation(AnnotationKind::Primary.span(start..end));
        let mut group = level.primary_title(&self.message).element(snippet);
        let is_coloured = !self.is_warning && text[line_start..line_end].contains("\u{1b}[");
        let help = if is_coloured {
            Some("this line holds a terminal's colour codes; save the text without them")
        } else {
            self.help.as_deref()
        };
        if let Some(help) = help {
            group = group.element(Level::HELP.message(help));
        }
        Renderer::plain().render(&[group])
    }

    /// For a line too long to show: its place, and what stands there.
    fn render_excerpt(&self, source: &Source, line_start: usize, start: usize) -> String {
        let (line, column) = (source.line_of(start), source.text[line_start..start].chars().count() + 1);
        let excerpt: String = source.text[start..].chars().take_while(|c| *c != '\n').take(60).collect();
        let level = if self.is_warning { "warning" } else { "error" };
        let help = self.help.as_ref().map_or(String::new(), |help| format!("\n  = help: {help}"));
        format!("{level}: {}\n --> {}:{line}:{column}\n  | … {excerpt} …{help}", self.message, source.name)
    }
}
