//! Seeded random values of any sort, for testing laws and finding counterexamples.

use crate::trusted::eval::{Float, Table, Value};
use crate::trusted::term::{Collection, Constructor, Definitions, Rational, Sort, Term};
use std::sync::Arc;

/// From this size on, collections and datatypes get long too.
const LARGE: i64 = 12;

pub(crate) struct Sampler {
    pub random: fastrand::Rng,
    /// Integers near these are drawn too.
    landmarks: Vec<i64>,
    /// A set or a bag never holds `-0.0`.
    is_inside_set: bool,
}

impl Sampler {
    pub fn new(seed: u64) -> Sampler {
        Sampler { random: fastrand::Rng::with_seed(seed), landmarks: Vec::new(), is_inside_set: false }
    }

    /// From now on some integers lie next to the larger literals of the formula, where it may turn false.
    pub fn aim_at(&mut self, formula: &Term) {
        self.landmarks.clear();
        formula.walk(&mut |part| {
            self.landmarks.extend(
                part.as_int().and_then(|n| i32::try_from(n).ok()).map(i64::from).filter(|n| n.abs() > 7),
            );
            true
        });
    }

    /// A value whose integers lie within `size` of 0. `None` for a sort with no known values.
    pub fn value(&mut self, sort: &Sort, size: i64, definitions: &Definitions) -> Option<Value> {
        // Only a datatype needs to know how far below 0 the size has fallen.
        let size = if sort.any(&mut |part| matches!(part, Sort::Named(..))) { size } else { size.max(0) };
        Some(match sort {
            Sort::Bool => Value::Bool(self.random.bool()),
            Sort::Int if !self.landmarks.is_empty() && self.random.u8(..3) == 0 => {
                let landmark = self.random.choice(&self.landmarks)?;
                Value::int(landmark * self.random.choice([1, 1, -1, 2])? + self.random.i64(-1..=1))
            }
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
                let length =
                    self.random.usize(..=size.clamp(0, if size < LARGE { 4 } else { LARGE }) as usize);
                let outside = self.is_inside_set;
                self.is_inside_set |= *kind != Collection::List;
                let elements = self.values(std::iter::repeat_n(&**element, length), size, definitions);
                self.is_inside_set = outside;
                Value::collection(*kind, elements?)
            }
            _ if sort.is_float() => {
                let zero = if self.is_inside_set { 0.0 } else { -0.0 };
                let awkward =
                    [0.0, zero, 1.0, -1.0, 0.1, 0.2, 0.3, 1e16, -1e16, 1e308, 3.0, f64::INFINITY, f64::NAN];
                Value::Float(Float(awkward[self.random.usize(..awkward.len())]))
            }
            Sort::Named(..) if size < -3 => return None,
            Sort::Named(..) => {
                let mut constructors = definitions.constructors(sort)?.to_vec();
                self.random.shuffle(&mut constructors);
                let is_nested = |field: &Sort| field.any(&mut |part| matches!(part, Sort::Named(..)));
                let branches = |constructor: &Arc<Constructor>| {
                    constructor.fields.iter().filter(|field| is_nested(field)).count()
                };
                let constructor = match size {
                    ..=0 => constructors.into_iter().min_by_key(branches)?,
                    6.. if self.random.u8(..4) > 0 => {
                        constructors.into_iter().max_by_key(|constructor| branches(constructor).min(1))?
                    }
                    _ => constructors.pop()?,
                };
                let inner =
                    if branches(&constructor) > 1 { (size * 2 / 3).min(8) } else { size.min(LARGE) - 1 };
                let field = |field: &Sort| {
                    let size = match field {
                        Sort::Named(..) => inner.min(size - 1),
                        // A function or a collection holds many values, so each must be much smaller.
                        _ if is_nested(field) => (size / 2).min(3).min(size - 1),
                        _ => size.max(1),
                    };
                    self.value(field, size, definitions)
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
