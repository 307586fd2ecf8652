//! What an editor is told of the names in a text.

use crate::source::{Source, Span};
use std::sync::Arc;

/// A name where it is written.
#[derive(Clone)]
pub(crate) struct Mention {
    pub span: Span,
    /// Its type or its declaration, in the text's own language.
    pub description: String,
    /// None for a name of a library.
    pub definition: Option<(Arc<Source>, Span)>,
    /// For a local name, a claim that does no more than give it its type.
    pub typing: Option<String>,
}

impl Mention {
    pub fn new(span: Span, description: String, definition: Option<(Arc<Source>, Span)>) -> Mention {
        Mention { span, description, definition, typing: None }
    }
}
