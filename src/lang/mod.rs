//! The front ends: one folder a language.

pub(crate) mod arcangel;
pub(crate) mod axiomatic;
pub(crate) mod calc;
pub(crate) mod gcl;
#[path = "../frontend/mention.rs"]
mod mention;
pub(crate) mod metaslang;
pub(crate) mod program;

pub(crate) use mention::Mention;
