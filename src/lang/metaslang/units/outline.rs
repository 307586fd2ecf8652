//! The units of one file as an editor wants them: every error in its place, and every name with its meaning.

use super::{Failure, File, Loader, Unit};
use crate::lang::Mention;
use crate::source::{Diagnostic, Source, Span};
use crate::trusted::term::Set;
use std::path::Path;
use std::sync::Arc;

#[derive(Default)]
pub(crate) struct Outline {
    /// And warnings.
    pub errors: Vec<Diagnostic>,
    pub mentions: Vec<Mention>,
    /// Those with no error.
    pub units: Vec<(Span, Unit)>,
}

impl Outline {
    fn add_error(&mut self, Failure { message, diagnostic }: Failure) {
        let error = diagnostic.map_or_else(|| Diagnostic::error(Span::default(), message), |placed| *placed);
        if !self.errors.contains(&error) {
            self.errors.push(error);
        }
    }
}

impl Loader {
    pub fn outline(mut self, source: &Arc<Source>) -> Outline {
        let (mut outline, path) = (Outline::default(), Path::new(&source.name));
        let file = match File::new(path.canonicalize().unwrap_or(path.into()), source.clone()) {
            Ok(file) => file,
            Err(failure) => {
                outline.add_error(failure);
                return outline;
            }
        };
        self.files.insert(file.path.clone(), file.clone());
        for (name, term) in &file.units {
            match self.unit(&file, name.clone()) {
                Ok(unit) => outline.units.push((term.span, unit)),
                Err(failure) => outline.add_error(failure),
            }
        }
        let references = self.references.into_iter().filter(|(from, _)| Arc::ptr_eq(from, source));
        outline.mentions.extend(references.map(|(_, mention)| mention));
        let mut seen = Set::default();
        for (span, unit) in &outline.units {
            let specs = match unit {
                Unit::Morphism(morphism) => vec![&morphism.domain, &morphism.codomain],
                other => Vec::from_iter(other.spec()),
            };
            for (from, warning) in specs.iter().flat_map(|spec| spec.warnings(&mut seen)) {
                if Arc::ptr_eq(from, source) && !outline.errors.contains(&warning) {
                    outline.errors.push(warning);
                }
            }
            outline.mentions.extend(specs.iter().flat_map(|spec| spec.mentions(source, *span)));
        }
        outline
    }
}
