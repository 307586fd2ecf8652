//! What becomes of a proof once it is checked: a calculation for a reader, or a file for `replay`.

pub(crate) mod explain;
pub(crate) mod saved;
