//! Seeded random values of any sort, for testing laws and finding counterexamples.

use super::{Float, Table, Value};
use crate::term::{Definitions, Rational, Sort};
use std::sync::Arc;

pub(crate) struct Sampler {
    pub random: fastrand::Rng,
}

impl Sampler {
    pub fn new(seed: u64) -> Sampler {
        Sampler { random: fastrand::Rng::with_seed(seed) }
    }

    /// A value whose integers lie within `size` of 0. `None` for a sort with no known values.
    pub fn value(&mut self, sort: &Sort, size: i64, definitions: &Definitions) -> Option<Value> {
        Some(match sort {
            Sort::Bool => Value::Bool(self.random.bool()),
            // Hypotheses ask for natural numbers far more often than for negative ones.
            Sort::Int | Sort::Parameter(_) if self.random.bool() => Value::int(self.random.i64(0..=size)),
            Sort::Int | Sort::Parameter(_) => Value::int(self.random.i64(-size..=size)),
            Sort::Extended => match self.random.u8(..8) {
                0 => Value::Infinity,
                1 => Value::NegativeInfinity,
                _ => Value::int(self.random.i64(-size..=size)),
            },
            Sort::Rational => {
                let (numerator, denominator) = (self.random.i64(-size..=size), self.random.u8(1..4));
                Value::Rational(Arc::new(Rational::from_parts(numerator.into(), denominator.into())))
            }
            Sort::Char => Value::Char(self.random.char('a'..='c')),
            Sort::Array(_) | Sort::Function(..) => {
                let (from, to) = sort.signature()?;
                let mut table =
                    Table { elsewhere: Some(self.value(&to, size, definitions)?), ..Table::default() };
                for index in -1..=size.min(6) {
                    let key = if from == Sort::Int {
                        Value::int(index)
                    } else {
                        self.value(&from, size, definitions)?
                    };
                    if matches!(key, Value::Table(_)) {
                        // Equal tables can be written differently, so they make no sound keys.
                        break;
                    }
                    table.entries.insert(key, self.value(&to, size, definitions)?);
                }
                Value::Table(Arc::new(table))
            }
            Sort::Tuple(parts) => Value::Tuple(self.values(parts.iter(), size, definitions)?.into()),
            Sort::Record(fields) => {
                Value::Tuple(self.values(fields.iter().map(|(_, s)| s), size, definitions)?.into())
            }
            Sort::Collection(kind, element) => {
                let length = self.random.usize(..=size.clamp(0, 4) as usize);
                Value::collection(
                    *kind,
                    self.values(std::iter::repeat_n(&**element, length), size, definitions)?,
                )
            }
            _ if sort.is_float() => {
                let awkward = [0.0, 1.0, -1.0, 0.1, 0.2, 0.3, 1e16, -1e16, 1e308, 3.0];
                Value::Float(Float(awkward[self.random.usize(..awkward.len())]))
            }
            Sort::Named(..) if size < -3 => return None,
            Sort::Named(..) => {
                let mut constructors = definitions.constructors(sort)?.to_vec();
                self.random.shuffle(&mut constructors);
                let is_nested = |field: &Sort| matches!(field, Sort::Named(..));
                let constructor = match size {
                    ..=0 => constructors
                        .into_iter()
                        .min_by_key(|c| c.fields.iter().filter(|f| is_nested(f)).count())?,
                    _ => constructors.pop()?,
                };
                let field = |field: &Sort| {
                    self.value(
                        field,
                        if is_nested(field) { size.min(5) - 1 } else { size.max(1) },
                        definitions,
                    )
                };
                let fields: Option<Arc<[Value]>> = constructor.field_sorts(sort).iter().map(field).collect();
                Value::Data(constructor, fields?)
            }
        })
    }

    fn values<'s>(
        &mut self,
        sorts: impl Iterator<Item = &'s Sort>,
        size: i64,
        definitions: &Definitions,
    ) -> Option<Vec<Value>> {
        sorts.map(|sort| self.value(sort, size, definitions)).collect()
    }
}
