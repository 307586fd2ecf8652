//! The values of terms.

use crate::trusted::term::{Collection, Constructor, Int, Name, Op, Primitive, Rational, Sort, Term};
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The order of the variants puts `-∞` below the integers and `∞` above them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Value {
    Bool(bool),
    NegativeInfinity,
    Int(Int),
    Infinity,
    Rational(Arc<Rational>),
    Float(Float),
    Char(char),
    Table(Arc<Table>),
    Closure(Arc<Closure>),
    /// A tuple, or the fields of a record in the order of its sort.
    Tuple(Arc<[Value]>),
    Data(Arc<Constructor>, Arc<[Value]>),
    /// Sets and bags are kept ascending.
    Collection(Collection, Arc<[Value]>),
}

/// Floats are equal if nothing tells them apart: `-0.0` is below `0.0`, and all NaNs are one, which comes last.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Float(pub f64);

impl Float {
    fn to_term(self) -> Term {
        let over_zero =
            |above: f64| Term::primitive(Primitive::FloatDiv, [above, 0.0].map(|x| Float(x).to_term()));
        match Rational::try_from(self.0) {
            _ if self == Float(-0.0) => Term::primitive(Primitive::FloatNeg, [Float(0.0).to_term()]),
            Ok(exact) => Term::primitive(Primitive::FloatOf, [Term::rational(exact)]),
            Err(_) if self.0.is_nan() => over_zero(0.0),
            Err(_) => over_zero(self.0.signum()),
        }
    }
}

impl Ord for Float {
    fn cmp(&self, other: &Float) -> Ordering {
        match (self.0.is_nan(), other.0.is_nan()) {
            (false, false) => self.0.total_cmp(&other.0),
            (left, right) => left.cmp(&right),
        }
    }
}

impl PartialOrd for Float {
    fn partial_cmp(&self, other: &Float) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Float {
    fn eq(&self, other: &Float) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Float {}

/// An array or a function, given point by point.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Table {
    pub entries: BTreeMap<Value, Value>,
    /// The value everywhere else. With none, a look-up there is undefined.
    pub elsewhere: Option<Value>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Closure {
    pub lambda: Term,
    /// The dummies in scope, then the arguments received so far.
    pub stack: Vec<Value>,
    pub missing: usize,
}

impl Value {
    pub fn int(value: impl Into<Int>) -> Value {
        Value::Int(value.into())
    }

    pub fn text(text: &str) -> Value {
        Value::Collection(Collection::List, text.chars().map(Value::Char).collect())
    }

    pub fn as_text(&self) -> Option<String> {
        let Value::Collection(Collection::List, elements) = self else { return None };
        elements.iter().map(|element| if let Value::Char(c) = element { Some(*c) } else { None }).collect()
    }

    pub fn collection(kind: Collection, mut elements: Vec<Value>) -> Value {
        if kind != Collection::List {
            elements.sort();
        }
        if kind == Collection::Set {
            elements.dedup();
        }
        Value::Collection(kind, elements.into())
    }

    /// Compares as the operators `=` and `<` do. Functions have no order, and closures no equality.
    pub fn compare(&self, other: &Value) -> Option<Ordering> {
        match (self, other) {
            (Value::Closure(_), _) | (_, Value::Closure(_)) => None,
            (Value::Table(a), Value::Table(b)) => {
                for key in a.entries.keys().chain(b.entries.keys()) {
                    match a.get(key)?.compare(b.get(key)?)? {
                        Ordering::Equal => {}
                        different => return Some(different),
                    }
                }
                let order = a.elsewhere.as_ref()?.compare(b.elsewhere.as_ref()?)?;
                // Over a finite domain the entries may leave nothing for `elsewhere` to cover.
                let is_infinite =
                    a.entries.keys().chain(b.entries.keys()).all(|key| matches!(key, Value::Int(_)));
                if order.is_eq() || is_infinite { Some(order) } else { None }
            }
            (Value::Data(a, _), Value::Data(b, _)) if a.index != b.index => Some(a.index.cmp(&b.index)),
            (Value::Tuple(a), Value::Tuple(b))
            | (Value::Data(_, a), Value::Data(_, b))
            | (Value::Collection(_, a), Value::Collection(_, b)) => {
                let difference =
                    a.iter().zip(b.iter()).map(|(x, y)| x.compare(y)).find(|o| *o != Some(Ordering::Equal));
                difference.unwrap_or(Some(a.len().cmp(&b.len())))
            }
            _ => Some(self.cmp(other)),
        }
    }

    /// The literal for this value, if it has one.
    pub fn to_term(&self, sort: &Sort) -> Option<Term> {
        let parts = |values: &[Value], sorts: &mut dyn Iterator<Item = Sort>| {
            values.iter().zip(sorts).map(|(value, sort)| value.to_term(&sort)).collect::<Option<Vec<_>>>()
        };
        let (op, args) = match (self, sort) {
            (Value::Bool(value), _) => return Some(Term::bool(*value)),
            (Value::Int(value), _) => return Some(Term::int(value.clone())),
            (Value::Infinity, _) => return Some(Term::infinity(true)),
            (Value::NegativeInfinity, _) => return Some(Term::infinity(false)),
            (Value::Rational(value), _) => (Op::Rational(value.clone()), Vec::new()),
            (Value::Float(number), _) => return Some(number.to_term()),
            (Value::Char(c), _) => (Op::Char(*c), Vec::new()),
            (Value::Tuple(values), Sort::Tuple(sorts)) => {
                (Op::Tuple, parts(values, &mut sorts.iter().cloned())?)
            }
            (Value::Tuple(values), Sort::Record(fields)) => {
                let names: Arc<[Name]> = fields.iter().map(|(name, _)| name.clone()).collect();
                (Op::Record(names), parts(values, &mut fields.iter().map(|(_, sort)| sort.clone()))?)
            }
            (Value::Data(constructor, values), _) => (
                Op::Construct(constructor.clone()),
                parts(values, &mut constructor.field_sorts(sort).into_iter())?,
            ),
            (Value::Collection(kind, values), Sort::Collection(_, element)) => {
                (Op::Literal(*kind), parts(values, &mut std::iter::repeat((**element).clone()))?)
            }
            _ => return None,
        };
        Some(Term::with_sort(op, args, sort.clone()))
    }
}

impl Closure {
    /// The value of `f[i ↦ v]`, from those of its operands, where `f` is no table.
    pub(super) fn overriding(store: &Term, operands: [Value; 3]) -> Value {
        let variable = |name: &str, place: usize| Term::var(name, store.arg(place).sort().clone());
        let [function, index, value, point] =
            [variable("f", 0), variable("i", 1), variable("v", 2), variable("k", 1)];
        let body = Term::ite(point.equals(&index), value.clone(), function.applied([point.clone()]));
        let lambda = Term::lambda(&[function, index, value, point], &body);
        Value::Closure(Arc::new(Closure { lambda, stack: operands.into(), missing: 1 }))
    }
}

impl Table {
    pub fn get(&self, key: &Value) -> Option<&Value> {
        self.entries.get(key).or(self.elsewhere.as_ref())
    }
}
