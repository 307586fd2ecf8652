//! The sorts of the IR.

use super::Name;
use std::fmt;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Collection {
    List,
    Set,
    Bag,
}

impl Collection {
    pub const ALL: [Collection; 3] = [Collection::List, Collection::Set, Collection::Bag];

    pub fn word(self) -> &'static str {
        ["list", "set", "bag"][self as usize]
    }

    /// The feature of a term that has a part of this kind. See [`super::Op::features`].
    pub fn features(self) -> u64 {
        1 << (38 + self as u32)
    }

    pub fn is_among(features: u64) -> bool {
        Collection::ALL.iter().any(|kind| features & kind.features() != 0)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Sort {
    Bool,
    Int,
    /// An integer, `∞` or `-∞`: the value of `↑` and `↓` over a range. No variable has this sort.
    Extended,
    Rational,
    Char,
    /// A total function on the integers that is written with brackets.
    Array(Arc<Sort>),
    Function(Arc<Sort>, Arc<Sort>),
    Tuple(Arc<[Sort]>),
    Record(Arc<[(Name, Sort)]>),
    Collection(Collection, Arc<Sort>),
    /// A datatype, or a sort about which nothing is known but that it has a value.
    Named(Name, Arc<[Sort]>),
    /// A parameter of a datatype, a polymorphic definition or a law.
    Parameter(u32),
}

impl Sort {
    pub fn function(from: Sort, to: Sort) -> Sort {
        Sort::Function(Arc::new(from), Arc::new(to))
    }

    pub fn array(element: Sort) -> Sort {
        Sort::Array(Arc::new(element))
    }

    pub fn is_integral(&self) -> bool {
        matches!(self, Sort::Int | Sort::Extended)
    }

    /// The argument and result sorts of a function or an array.
    pub fn signature(&self) -> Option<(Sort, Sort)> {
        match self {
            Sort::Array(element) => Some((Sort::Int, (**element).clone())),
            Sort::Function(from, to) => Some(((**from).clone(), (**to).clone())),
            _ => None,
        }
    }

    /// Whether a value of sort `given` may stand where this sort is wanted. `parameters` holds what each
    /// parameter of this sort has stood for so far.
    pub fn accepts(&self, given: &Sort, parameters: &mut Vec<(u32, Sort)>) -> bool {
        let mut all = |wanted: &[Sort], given: &[Sort]| {
            wanted.len() == given.len() && wanted.iter().zip(given).all(|(w, g)| w.accepts(g, parameters))
        };
        match (self, given) {
            (Sort::Extended, Sort::Int) => true,
            (Sort::Tuple(wanted), Sort::Tuple(given)) => all(wanted, given),
            (Sort::Named(a, wanted), Sort::Named(b, given)) => a == b && all(wanted, given),
            (Sort::Collection(a, wanted), Sort::Collection(b, given)) => {
                a == b && wanted.accepts(given, parameters)
            }
            (Sort::Parameter(n), _) => match parameters.iter().find(|(m, _)| m == n) {
                Some((_, earlier)) => earlier == given || earlier.is_integral() && given.is_integral(),
                None => {
                    parameters.push((*n, given.clone()));
                    true
                }
            },
            _ => match (self.signature(), given.signature()) {
                (Some((a, b)), Some((c, d))) => all(&[a, b], &[c, d]),
                _ => self == given,
            },
        }
    }

    /// This sort with each parameter replaced by what `parameters` gives for it.
    pub fn specialised(&self, parameters: &[(u32, Sort)]) -> Sort {
        let inner = |sort: &Sort| sort.specialised(parameters);
        match self {
            Sort::Parameter(n) => parameters.iter().find(|(m, _)| m == n).map_or(self, |(_, s)| s).clone(),
            Sort::Array(element) => Sort::array(inner(element)),
            Sort::Function(from, to) => Sort::function(inner(from), inner(to)),
            Sort::Tuple(parts) => Sort::Tuple(parts.iter().map(inner).collect()),
            Sort::Record(fields) => Sort::Record(fields.iter().map(|(n, s)| (n.clone(), inner(s))).collect()),
            Sort::Collection(kind, element) => Sort::Collection(*kind, Arc::new(inner(element))),
            Sort::Named(name, arguments) => Sort::Named(name.clone(), arguments.iter().map(inner).collect()),
            _ => self.clone(),
        }
    }
}

/// Sorts print as the s-expressions that `sexp` input uses.
impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spaced = |sorts: &[Sort]| sorts.iter().map(|sort| format!(" {sort}")).collect::<String>();
        match self {
            Sort::Bool | Sort::Int | Sort::Extended | Sort::Rational | Sort::Char => write!(f, "{self:?}"),
            Sort::Array(element) => write!(f, "(Array Int {element})"),
            Sort::Function(from, to) => write!(f, "(-> {from} {to})"),
            Sort::Tuple(parts) => write!(f, "(Tuple{})", spaced(parts)),
            Sort::Record(fields) => {
                let fields: String = fields.iter().map(|(name, sort)| format!(" ({name} {sort})")).collect();
                write!(f, "(Record{fields})")
            }
            Sort::Collection(kind, element) => write!(f, "({kind:?} {element})"),
            Sort::Named(name, arguments) if arguments.is_empty() => write!(f, "{name}"),
            Sort::Named(name, arguments) => write!(f, "({name}{})", spaced(arguments)),
            Sort::Parameter(n) => write!(f, "?{n}"),
        }
    }
}
