//! The commands on Calculational files and expressions.

use super::output::{Outcome, say_result};
use crate::frontend::answer::Status;
use crate::frontend::dialect::calc::program;
use crate::frontend::options::Options;
use crate::trusted::term::{Definitions, symbol};

pub(crate) fn check(file: &str, options: &Options) -> Outcome {
    program(Some(file), options)?.file().map(|_| Status::Done)
}

pub(crate) fn lower(file: &str, options: &Options) -> Outcome {
    say_definitions(&program(Some(file), options)?.file()?.1.definitions);
    Ok(Status::Done)
}

/// Prints datatypes and definitions as the IR's text.
pub(crate) fn say_definitions(definitions: &Definitions) {
    for (name, constructors) in &definitions.datatypes {
        let variant = |name: &str, fields: &[_]| {
            format!(" ({}{})", symbol(name), fields.iter().map(|sort| format!(" {sort}")).collect::<String>())
        };
        let variants: String =
            constructors.iter().map(|constructor| variant(&constructor.name, &constructor.fields)).collect();
        say_result(&format!("(datatype {}{variants})", symbol(name)));
    }
    for (name, definition) in &definitions.functions {
        say_result(&format!("(define {} {})", symbol(name), definition.value));
    }
}
