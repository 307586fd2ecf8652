//! What is known of each operator apart from its sorts and its meaning, in one table.
//!
//! Code that treats several operators alike asks for their family here, and does not list them.

use super::{Collection, Op};

/// Operators that behave alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Family {
    Constant,
    /// A variable, a dummy or a defined name.
    Name,
    /// Looks up or changes an array or a function.
    Application,
    Conditional,
    /// The operations of polynomials.
    Ring,
    /// Of integers.
    Division,
    /// Any other function of numbers.
    Numeric,
    Extremum,
    Equality,
    Order,
    Parity,
    /// `∧` and `∨`.
    Junction,
    /// `¬` and `⇒`.
    Connective,
    Binder,
    /// Makes a tuple, a record or data from its parts.
    Builder,
    /// Takes one of those parts out.
    Selector,
    /// Tests for a constructor.
    Recogniser,
    /// A list, set or bag that is written out.
    Display,
    /// Makes one collection of two.
    Combination,
    /// Any other function of collections, characters or floats.
    Library,
    /// Has no text: a cast, or a device of the solver's.
    Hidden,
}

/// Normal forms keep it flat, with its operands sorted.
const FLAT: u8 = 1;
/// An operand that may be infinite is cast to an integer.
const FINITE: u8 = 2;
/// Its operands and its result are numbers of one sort, so it is infinite only if an operand is.
const UNIFORM: u8 = 4;

struct Description {
    family: Family,
    traits: u8,
    /// The bit that marks the terms which have it, or 0 if it is too common to be worth one.
    feature: u32,
    /// Between its operands in the mathematical notation, or before its only one.
    symbol: &'static str,
    /// How tightly an infix symbol binds, from 1 up. It is 0 for any other.
    binding: u8,
}

macro_rules! operators {
    (
        words { $($word:literal $simple:ident $(($kind:path))? => $family:ident, $traits:expr, $feature:literal, $symbol:literal, $binding:literal;)* }
        others { $($other:pat => $other_family:ident, $other_traits:expr, $other_feature:literal;)* }
    ) => {
        /// The operators that are a single word in an s-expression, with that word.
        pub(crate) const WORDS: &[(&str, Op)] = &[$(($word, Op::$simple $(($kind))?)),*];

        #[inline]
        fn description(op: &Op) -> Description {
            match op {
                $(Op::$simple $(($kind))? => Description { family: Family::$family, traits: $traits, feature: $feature, symbol: $symbol, binding: $binding },)*
                $($other => Description { family: Family::$other_family, traits: $other_traits, feature: $other_feature, symbol: "", binding: 0 },)*
            }
        }
    };
}

operators! {
    words {
        // word        operator                      family       traits          bit  symbol  binding
        "select"       Select                     => Application, FINITE,          0,  "",     0;
        "store"        Store                      => Application, FINITE,         17,  "",     0;
        "ite"          Ite                        => Conditional, 0,              18,  "",     0;
        "+"            Add                        => Ring,        FLAT | UNIFORM,  0,  "+",    6;
        "-"            Sub                        => Ring,        UNIFORM,         0,  "-",    6;
        "-"            Neg                        => Ring,        UNIFORM,         0,  "-",    0;
        "*"            Mul                        => Ring,        FLAT | UNIFORM,  0,  "*",    7;
        "div"          Div                        => Division,    FINITE,         19,  "/",    7;
        "mod"          Mod                        => Division,    FINITE,         20,  "%",    7;
        "^"            Pow                        => Numeric,     FINITE,         21,  "^",    8;
        "abs"          Abs                        => Numeric,     UNIFORM,        22,  "",     0;
        "gcd"          Gcd                        => Numeric,     FINITE,         23,  "",     0;
        "max"          Max                        => Extremum,    FLAT | UNIFORM, 24,  "↑",    5;
        "min"          Min                        => Extremum,    FLAT | UNIFORM, 25,  "↓",    5;
        "#"            Indicator                  => Numeric,     0,              26,  "#",    0;
        "/"            Ratio                      => Numeric,     0,               0,  "/",    7;
        "to_real"      ToRational                 => Numeric,     FINITE,          0,  "",     0;
        "to_int"       Floor                      => Numeric,     0,               0,  "",     0;
        "="            Eq                         => Equality,    0,               0,  "=",    4;
        "distinct"     Ne                         => Equality,    0,               0,  "≠",    4;
        "<="           Le                         => Order,       0,               0,  "≤",    4;
        "<"            Lt                         => Order,       0,               0,  "<",    4;
        ">="           Ge                         => Order,       0,               0,  "≥",    4;
        ">"            Gt                         => Order,       0,               0,  ">",    4;
        "even"         Even                       => Parity,      FINITE,          0,  "",     0;
        "odd"          Odd                        => Parity,      FINITE,          0,  "",     0;
        "not"          Not                        => Connective,  0,               0,  "¬",    0;
        "and"          And                        => Junction,    FLAT,           27,  "∧",    3;
        "or"           Or                         => Junction,    FLAT,           28,  "∨",    3;
        "=>"           Implies                    => Connective,  0,               0,  "⇒",    2;
        "tuple"        Tuple                      => Builder,     0,               0,  "",     0;
        "list"         Literal(Collection::List)  => Display,     0,              29,  "",     0;
        "set"          Literal(Collection::Set)   => Display,     0,              29,  "",     0;
        "bag"          Literal(Collection::Bag)   => Display,     0,              29,  "",     0;
        "++"           Concat                     => Combination, 0,              30,  "++",   5;
        "union"        Union                      => Combination, 0,              31,  "∪",    5;
        "intersection" Intersection               => Combination, 0,              32,  "∩",    5;
        "difference"   Difference                 => Combination, 0,              33,  "∖",    5;
        "member"       Member                     => Library,     0,              34,  "∈",    4;
        "size"         Size                       => Library,     0,              35,  "",     0;
    }
    others {
        Op::Bool(_) | Op::Int(_) | Op::Rational(_) | Op::Char(_) | Op::Infinity(_) => Constant, 0, 0;
        Op::Var(_) | Op::Bound(_)                 => Name,        0,               0;
        Op::Defined(_)                            => Name,        0,              16;
        Op::Finite | Op::Code                     => Hidden,      0,               0;
        Op::Fold(..) | Op::Lambda(_)              => Binder,      0,               0;
        Op::Record(_)                             => Builder,     0,               0;
        Op::Construct(_)                          => Builder,     0,              37;
        Op::Project(_) | Op::Get(_)               => Selector,    0,               0;
        Op::Field(..)                             => Selector,    0,              37;
        Op::Is(_)                                 => Recogniser,  0,              37;
        Op::Over(_)                               => Library,     0,              36;
        Op::Primitive(_)                          => Library,     0,               0;
    }
}

pub(super) const FOLD: u64 = 1;
pub(super) const CALL: u64 = 1 << 16;
/// The primitives share the bits from this one up.
const FIRST_PRIMITIVE: u32 = 41;

impl Op {
    #[inline]
    fn family(&self) -> Family {
        description(self).family
    }

    /// Empty if the notation writes it as a function, or in a way of its own.
    pub fn symbol(&self) -> &'static str {
        description(self).symbol
    }

    pub fn binding(&self) -> u8 {
        description(self).binding
    }

    /// For `/` it is the division of integers.
    pub fn with_infix_symbol(symbol: &str) -> Option<Op> {
        WORDS.iter().map(|(_, op)| op).find(|op| op.binding() > 0 && op.symbol() == symbol).cloned()
    }

    /// Bits for the rarer operators. A law cannot match a term that lacks a bit of its pattern.
    pub fn features(&self) -> u64 {
        match (self, description(self).feature) {
            (Op::Fold(monoid, dummies), _) => monoid.features(dummies.len()),
            (Op::Primitive(primitive), _) => {
                1 << (FIRST_PRIMITIVE + *primitive as u32 % (64 - FIRST_PRIMITIVE))
            }
            (_, 0) => 0,
            (_, bit) => 1 << bit,
        }
    }

    /// Whether normal forms keep this operator flat and its operands sorted.
    #[inline]
    pub fn is_associative_commutative(&self) -> bool {
        description(self).traits & FLAT != 0
    }

    pub(super) fn takes_no_infinity(&self) -> bool {
        description(self).traits & FINITE != 0
    }

    /// Whether its operands and its result are numbers of one sort.
    pub fn is_uniform(&self) -> bool {
        description(self).traits & UNIFORM != 0
    }

    pub fn is_constant(&self) -> bool {
        self.family() == Family::Constant
    }

    pub fn is_ring(&self) -> bool {
        self.family() == Family::Ring
    }

    pub fn is_division(&self) -> bool {
        self.family() == Family::Division
    }

    pub fn is_extremum(&self) -> bool {
        self.family() == Family::Extremum
    }

    pub fn is_junction(&self) -> bool {
        self.family() == Family::Junction
    }

    pub fn is_lattice(&self) -> bool {
        matches!(self.family(), Family::Extremum | Family::Junction)
    }

    /// Whether it makes a formula of formulas.
    pub fn is_connective(&self) -> bool {
        matches!(self.family(), Family::Junction | Family::Connective)
    }

    pub fn is_order(&self) -> bool {
        self.family() == Family::Order
    }

    pub fn is_comparison(&self) -> bool {
        matches!(self.family(), Family::Equality | Family::Order)
    }

    pub fn is_parity(&self) -> bool {
        self.family() == Family::Parity
    }

    pub fn is_builder(&self) -> bool {
        self.family() == Family::Builder
    }

    pub fn is_selector(&self) -> bool {
        self.family() == Family::Selector
    }

    pub fn is_combination(&self) -> bool {
        self.family() == Family::Combination
    }

    /// Whether the solver knows it only through laws, whatever its operands are.
    pub fn is_library(&self) -> bool {
        self.family() == Family::Library
    }
}
