//! Reading an ArcAngel script, with the laws and tactics that it may use.

use super::options::{Language, Options};
use super::programs::render_all;
use crate::lang::arcangel::{Library, Session, Unit};
use crate::lang::program::Context;
use crate::source::Source;
use std::path::Path;

fn read(path: &Path, options: &Options) -> Result<Unit, String> {
    let unit = Unit::read(Source::read(path)?).map_err(|(source, errors)| render_all(&errors, &source))?;
    unit.warnings.iter().for_each(|warning| options.warn(&warning.render(&unit.source)));
    Ok(unit)
}

pub(crate) fn is_script(path: &Path) -> bool {
    Language::by_extension(&path.to_string_lossy()) == Some(Language::Arcangel)
}

/// Runs `command` with the built-in laws, those of the scripts among `--rules`, and those of `file`.
pub(crate) fn with_library<T>(
    file: Option<&str>,
    options: &Options,
    command: impl FnOnce(Library) -> Result<T, String>,
) -> Result<T, String> {
    let paths =
        options.rules.iter().map(|path| &**path).filter(|path| is_script(path)).chain(file.map(Path::new));
    let own = paths.map(|path| read(path, options)).collect::<Result<Vec<Unit>, _>>()?;
    let mut library = Library { units: Vec::from_iter((!options.no_builtin_rules).then(Unit::built_in)) };
    for unit in &own {
        library.units.push(unit);
        let errors = library.errors();
        if !errors.is_empty() {
            return Err(render_all(&errors, &unit.source));
        }
    }
    command(library)
}

pub(crate) fn with_session<T>(
    file: &str,
    options: &Options,
    command: impl FnOnce(&Session) -> Result<T, String>,
) -> Result<T, String> {
    with_library(Some(file), options, |library| {
        let source = &library.own().source;
        command(&Session::new(library, options.known).map_err(|errors| render_all(&errors, source))?)
    })
}

pub(crate) fn context(file: &str, options: &Options) -> Result<Context, String> {
    with_session(file, options, |session| Ok((*session.context).clone()))
}
