//! The sources of lemmas. Each looks at the solver's model, and offers what the model breaks or has not heard of.

mod congruences;
mod folds;
mod products;
mod quantifiers;
mod remainders;
mod skolem;
mod triggered;

pub(super) use congruences::congruences;
pub(super) use folds::fold_lemmas;
pub(super) use products::{cross_multiples, product_lemmas, tangents};
pub(super) use quantifiers::arithmetical_instances;
pub(super) use remainders::remainder_lemmas;
pub(super) use skolem::Skolemiser;
pub(super) use triggered::Triggered;
