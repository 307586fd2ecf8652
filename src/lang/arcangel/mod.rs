//! ArcAngel: tactics that refine Morgan's specification statements to code.

mod analysis;
mod builtins;
mod catalogue;
mod commands;
mod dialect;
mod export;
mod expressions;
mod frontend;
mod instantiate;
mod interpreter;
mod law;
mod library;
mod lowering;
mod matching;
mod mentions;
mod meta;
mod normal;
mod outcomes;
mod parser;
mod print;
mod programs;
mod refinement;
mod scripts;
mod semantics;
mod session;
mod site;
mod start;
mod syntax;
#[cfg(test)]
mod tests;

pub(crate) use export::export;
pub(crate) use frontend::ArcAngel;
pub(crate) use interpreter::{End, Outcome};
pub(crate) use law::Obligation;
pub(crate) use library::{Library, Unit};
pub(crate) use normal::equalities;
pub(crate) use print::print;
pub(crate) use refinement::read_refinement;
pub(crate) use semantics::test_law;
pub(crate) use session::{Session, is_program_or_tactic, simplify_text};
