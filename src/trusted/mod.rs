//! All that must be right for a `proved` or a `refuted` about a term of the IR to be true.
//!
//! Nothing here searches, parses or prints, and nothing here uses the rest of the crate.

pub(crate) mod arith;
pub(crate) mod eval;
pub(crate) mod kernel;
pub(crate) mod law;
pub(crate) mod term;
