//! The [`Frontend`] trait that each language implements, and the services that all front ends share.

pub(crate) mod analysis;
pub(crate) mod answer;
pub(crate) mod dialect;
mod interface;
pub(crate) mod judge;
pub(crate) mod laws;
mod mention;
pub(crate) mod options;
pub(crate) mod output;
pub(crate) mod records;
pub(crate) mod requests;
pub(crate) mod running;
pub(crate) mod search;
pub(crate) mod terminal;
pub(crate) mod threads;
pub(crate) mod verdict;

pub(crate) use interface::{Feature, Frontend};
pub(crate) use mention::Mention;
