//! The Guarded Command Language of Guabao: reading programs, and their proof obligations.

mod check;
mod commands;
mod declare;
mod define;
mod dialect;
mod frontend;
mod heading;
mod inputs;
mod mentions;
mod obligations;
mod parser;
mod paths;
mod print;
mod reports;
mod syntax;

pub(crate) use check::{File, assignment, read};
pub(crate) use declare::{Checker, Settings, is_standard};
pub(crate) use dialect::{Plain, Syntax};
pub(crate) use frontend::Gcl;
pub(crate) use heading::Parsed;
pub(crate) use inputs::initial_state;
pub(crate) use mentions::{Scopes, mentions};
pub(crate) use obligations::{Duty, Gap, Obligation, obligations};
pub(crate) use print::{assignment_text, hanging, print};
pub(crate) use reports::unfinished;
pub(crate) use syntax::{Heading, Named, TypeSyntax};
