//! Reading an ArcAngel script, with the laws and tactics that it may use.

use super::{Library, Session, Unit};
use crate::frontend::answer::render_all;
use crate::frontend::options::{Options, OutputOptions};
use crate::source::Source;
use std::path::Path;

fn read(path: &Path, output: &OutputOptions) -> Result<Unit, String> {
    let unit = Unit::read(Source::read(path)?).map_err(|(source, errors)| render_all(&errors, &source))?;
    for warning in &unit.warnings {
        output.warn(&warning.render(&unit.source));
    }
    Ok(unit)
}

/// Runs `command` with the built-in laws, those of the scripts among `--rules`, and those of `file`.
pub(super) fn with_library<T>(
    file: Option<&str>,
    options: &Options,
    command: impl FnOnce(Library) -> Result<T, String>,
) -> Result<T, String> {
    let mut units = Vec::new();
    for path in &options.laws.scripts {
        units.push(read(path, &options.output)?);
    }
    if let Some(file) = file {
        units.push(read(file.as_ref(), &options.output)?);
    }
    let mut library = Library { units: Vec::new() };
    if !options.laws.no_builtin_rules {
        library.units.push(Unit::built_in());
    }
    for unit in &units {
        library.units.push(unit);
        let errors = library.errors();
        if !errors.is_empty() {
            return Err(render_all(&errors, &unit.source));
        }
    }
    command(library)
}

pub(super) fn with_session<T>(
    file: &str,
    options: &Options,
    command: impl FnOnce(&Session) -> Result<T, String>,
) -> Result<T, String> {
    with_library(Some(file), options, |library| {
        let source = &library.script_unit().source;
        command(&Session::new(library, options.input.known).map_err(|errors| render_all(&errors, source))?)
    })
}

impl Session<'_> {
    pub(super) fn source(&self) -> &Source {
        &self.library.script_unit().source
    }

    /// Whether the script has laws or tactics, and nothing to refine.
    pub(super) fn is_library(&self) -> bool {
        let script = self.library.script_unit();
        self.programs.is_empty() && script.laws().chain(script.tactics()).next().is_some()
    }
}
