//! The front ends: one folder a language.
