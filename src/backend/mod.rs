//! Running the IR, and writing it in the languages of other programs.

pub(crate) mod codegen;
pub(crate) mod machine;
pub(crate) mod plan;
pub(crate) mod smt;
pub(crate) mod table;
