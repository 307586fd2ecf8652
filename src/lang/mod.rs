//! The front ends: one folder a language.

pub(crate) mod axiomatic;
