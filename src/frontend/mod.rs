//! What the command line, the language server and the library share: options, the choice of a notation, and
//! putting the obligations of a file to the prover. It prints no results.

pub(crate) mod analysis;
pub(crate) mod answer;
pub(crate) mod dialect;
#[path = "judge.rs"]
pub(crate) mod discharge;
pub(crate) mod laws;
pub(crate) mod options;
#[path = "../lang/gcl/reports.rs"]
pub(crate) mod programs;
pub(crate) mod records;
pub(crate) mod running;
#[path = "../lang/arcangel/scripts.rs"]
pub(crate) mod scripts;
#[path = "../lang/metaslang/discharge.rs"]
pub(crate) mod specs;
pub(crate) mod threads;
