//! The definitions in force at the prompt: those of a loaded file, and those that were typed.

use crate::frontend::Frontend;
use crate::frontend::requests::Typed;
use crate::source::set_draft;

#[derive(Clone, Default)]
pub(super) struct Scope {
    pub loaded: Option<String>,
    pub typed: Vec<String>,
}

fn left_side(definition: &str) -> Option<Vec<&str>> {
    definition.split_once(" = ").map(|(left, _)| left.split_whitespace().collect())
}

impl Scope {
    pub fn is_empty(&self) -> bool {
        self.loaded.is_none() && self.typed.is_empty()
    }

    /// An equation takes the place of one with the same left side.
    pub fn define(&mut self, definition: &str) {
        let left = left_side(definition);
        if left.is_some()
            && let Some(earlier) = self.typed.iter_mut().find(|earlier| left_side(earlier) == left)
        {
            *earlier = definition.into();
        } else {
            self.typed.push(definition.into());
        }
    }

    /// The name of a file that holds it all, followed by `ending`.
    pub fn file(&self, language: &dyn Frontend, ending: &str) -> Result<Option<String>, String> {
        if self.typed.is_empty() && ending.is_empty() {
            return Ok(self.loaded.clone());
        }
        let typed = Typed { loaded: self.loaded.as_deref(), definitions: &self.typed, ending };
        let source = language.prompt_file(&typed)?;
        set_draft(source.name.as_ref(), Some(source.text));
        Ok(Some(source.name))
    }
}
