//! The operators of the IR. `operators` describes each, and `eval` gives it its meaning.

use super::operators::FOLD;
use super::{Collection, Int, Name, Primitive, Rational, Sort, Term};
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// The order of the variants is the order of operands in normal forms.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Op {
    Bool(bool),
    Int(Int),
    Rational(Arc<Rational>),
    Char(char),
    /// `∞` when true, `-∞` when false.
    Infinity(bool),
    Var(Name),
    /// A de Bruijn index: 0 is the last dummy of the nearest binder.
    Bound(u32),
    /// A name that [`super::Definitions`] gives a meaning.
    Defined(Name),

    /// An array element, or a function applied to one argument.
    Select,
    Store,
    Ite,

    /// `Add`, `Mul`, `Max`, `Min`, `And` and `Or` take two operands or more.
    Add,
    Sub,
    Neg,
    Mul,
    /// Euclidean, as is `Mod`.
    Div,
    Mod,
    Pow,
    Abs,
    Gcd,
    Max,
    Min,
    /// 1 for true, 0 for false.
    Indicator,
    /// A cast: an extended integer where only an integer makes sense. See [`super::Casts`].
    Finite,
    /// An integer that differs for different values. With it the solver decides equality on any sort. There
    /// are more functions than integers, so the kernel lets it number only the values that a proof names.
    Code,
    /// Division of rationals.
    Ratio,
    ToRational,
    Floor,

    /// On Booleans this is `≡`.
    Eq,
    Ne,
    Le,
    Lt,
    Ge,
    Gt,
    Even,
    Odd,
    Not,
    And,
    Or,
    Implies,

    /// A quantifier. Its operands are the range and the term.
    Fold(Monoid, Dummies),
    Lambda(Dummies),

    Tuple,
    Project(u32),
    Record(Arc<[Name]>),
    Get(Name),
    Construct(Arc<Constructor>),
    Is(Arc<Constructor>),
    /// A field of a value built by this constructor. Nothing is known of it for other values.
    Field(Arc<Constructor>, u32),

    /// A list, set or bag of the operands.
    Literal(Collection),
    Concat,
    /// On bags `Union` adds counts, `Intersection` takes the smaller, `Difference` subtracts down to 0.
    Union,
    Intersection,
    Difference,
    Member,
    Size,
    /// A fold over the elements of a collection, repeats included: a list in its order, a set or bag
    /// ascending. Its operands are the collection and the function that gives each element's term.
    Over(Monoid),
    Primitive(Primitive),
}

impl Op {
    /// The dummies that this operator binds in all its operands.
    #[inline]
    pub fn dummies(&self) -> &[Dummy] {
        match self {
            Op::Fold(_, dummies) | Op::Lambda(dummies) => dummies,
            _ => &[],
        }
    }

    pub fn with_dummies_renamed(&self, mut rename: impl FnMut(&Name) -> Name) -> Op {
        let renamed = |dummy: &Dummy| Dummy { name: rename(&dummy.name), sort: dummy.sort.clone() };
        match self {
            Op::Fold(monoid, dummies) => Op::Fold(monoid.clone(), dummies.iter().map(renamed).collect()),
            Op::Lambda(dummies) => Op::Lambda(dummies.iter().map(renamed).collect()),
            other => other.clone(),
        }
    }
}

/// What a quantifier folds with.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Monoid {
    Sum,
    Product,
    /// The sum of a Boolean term, read as 0 or 1.
    Count,
    Max,
    Min,
    All,
    Any,
    Concat,
    Union,
    Custom(Arc<CustomMonoid>),
}

#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct CustomMonoid {
    pub name: Name,
    /// A closed `Lambda` with two dummies.
    pub operation: Term,
    pub unit: Term,
}

impl Monoid {
    /// The features of a quantifier with so many dummies.
    pub fn features(&self, dummies: usize) -> u64 {
        let place = super::QUANTIFIERS.iter().position(|(_, monoid)| monoid == self);
        FOLD | 1 << dummies.min(4) | 1 << place.map_or(15, |place| 5 + place)
    }

    /// The value of an empty fold of this sort.
    pub fn unit(&self, sort: &Sort) -> Term {
        let number = |n: i64| match sort {
            Sort::Rational => Term::rational(n.into()),
            _ => Term::int(n),
        };
        match (self, sort) {
            (Monoid::Sum | Monoid::Count, _) => number(0),
            (Monoid::Product, _) => number(1),
            (Monoid::Max, _) => Term::infinity(false),
            (Monoid::Min, _) => Term::infinity(true),
            (Monoid::All, _) => Term::bool(true),
            (Monoid::Any, _) => Term::bool(false),
            (Monoid::Custom(custom), _) => custom.unit.clone(),
            (_, Sort::Collection(kind, _)) => Term::with_sort(Op::Literal(*kind), [], sort.clone()),
            (_, _) => Term::with_sort(Op::Literal(Collection::List), [], sort.clone()),
        }
    }

    pub fn combine(&self, left: Term, right: Term) -> Term {
        let op = match self {
            Monoid::Sum | Monoid::Count => Op::Add,
            Monoid::Product => Op::Mul,
            Monoid::Max => Op::Max,
            Monoid::Min => Op::Min,
            Monoid::All => Op::And,
            Monoid::Any => Op::Or,
            Monoid::Concat => Op::Concat,
            Monoid::Union => Op::Union,
            Monoid::Custom(custom) => return custom.operation.arg(0).instantiate(&[left, right]),
        };
        Term::new(op, [left, right])
    }
}

pub(crate) type Dummies = Arc<[Dummy]>;

/// A bound variable. Its name is only for printing, so terms that differ by renaming are equal.
#[derive(Clone, Debug)]
pub(crate) struct Dummy {
    pub name: Name,
    pub sort: Sort,
}

impl PartialEq for Dummy {
    fn eq(&self, other: &Dummy) -> bool {
        self.sort == other.sort
    }
}

impl Eq for Dummy {}

impl Hash for Dummy {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.sort.hash(state);
    }
}

impl Ord for Dummy {
    fn cmp(&self, other: &Dummy) -> Ordering {
        self.sort.cmp(&other.sort)
    }
}

impl PartialOrd for Dummy {
    fn partial_cmp(&self, other: &Dummy) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// One alternative of a datatype. Values are ordered by `index`, then by their fields.
#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Constructor {
    pub datatype: Name,
    pub index: u32,
    pub name: Name,
    /// `Sort::Parameter(n)` stands for the datatype's n-th parameter.
    pub fields: Vec<Sort>,
}

impl Constructor {
    /// The sorts of the fields of a value of this sort.
    pub fn field_sorts(&self, sort: &Sort) -> Vec<Sort> {
        let arguments = match sort {
            Sort::Named(_, arguments) => &arguments[..],
            _ => &[],
        };
        let parameters: Vec<_> = (0..).zip(arguments.iter().cloned()).collect();
        self.fields.iter().map(|field| field.specialised(&parameters)).collect()
    }
}
