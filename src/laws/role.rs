//! The places where the engine's code picks the instance of a law, because no pattern can find it.
//!
//! The code asks for a role and gives values for its variables. A law takes a role on with a `role` clause, or by
//! having the statement of a built-in law that does. What the law is called does not matter.

macro_rules! roles {
    ($($role:ident $words:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Role {
            $($role),*
        }

        impl Role {
            /// In the order of their numbers, each with the words of its clause.
            pub const ALL: &[(Role, &str)] = &[$((Role::$role, $words)),*];
        }
    };
}

roles! {
    // Ranges and dummies
    RangeOfOnePoint "range of one point"
    LastTerm "split off the last term"
    FirstTerm "split off the first term"
    RangeSplit "range split"
    SplitOnPredicate "range split on a predicate"
    SplitByCases "range split by cases"
    Nesting "nesting"
    Interchange "interchange of dummies"
    Translation "translation of the dummy"
    Reflection "reflection of the dummy"
    Progression "arithmetic progression"
    EqualTerms "equal terms"
    TradingForAll "trading for ∀"
    TradingForAny "trading for ∃"
    // Sums and counts
    TradingForSum "trading for Σ"
    ChangedTerm "changed term"
    Linearity "linearity of Σ"
    InterchangeOfSums "interchange of sums"
    SumByRemainders "sum by remainders"
    SumOverMultiples "sum over multiples"
    Telescoping "telescoping sum"
    TelescopingAnyInterval "telescoping sum over any interval"
    SumOfNaturals "sum of naturals"
    SumOfNegatives "sum of negatives"
    TermOfSum "term of a sum of naturals"
    MonotonicSum "monotonicity of Σ"
    ComparisonOfSums "comparison of sums"
    MonotonicCount "monotonicity of #"
    // Extrema over a range
    AttainedMaximum "attained maximum"
    AttainedMinimum "attained minimum"
    BoundOfMaximum "upper bound of a maximum"
    BoundOfMinimum "lower bound of a minimum"
    StrictBoundOfMaximum "strict lower bound of a maximum"
    StrictBoundOfMinimum "strict upper bound of a minimum"
    // The larger and the smaller of two
    OrderedMax "maximum of ordered operands"
    OrderedMin "minimum of ordered operands"
    DefinitionOfMax "definition of ↑"
    DefinitionOfMin "definition of ↓"
    ScalingOfMax "scaling of ↑"
    ScalingOfMin "scaling of ↓"
    ReversalOfMax "reversal of ↑"
    ReversalOfMin "reversal of ↓"
    SumOverMax "distribution of + over ↑"
    SumOverMin "distribution of + over ↓"
    QuotientOverMax "distribution of / over ↑"
    QuotientOverMin "distribution of / over ↓"
    LeastUpperBound "least upper bound"
    GreatestLowerBound "greatest lower bound"
    AboveMinimum "above a minimum"
    BelowMaximum "below a maximum"
    MaxPlusMin "sum of maximum and minimum"
    // Arithmetic
    QuotientOfMultiple "quotient of a multiple"
    RemainderOfMultiple "remainder of a multiple"
    RemainderOfRemainder "remainder of a remainder"
    DivisionOfZero "division of zero"
    EuclidsStep "Euclid's step"
    CommonFactor "common factor of a gcd"
    OneMoreFactor "one more factor"
    ProductOfNaturals "product of naturals"
    ZeroFactor "zero factor"
    Square "square"
    // Collections
    InductionOnLists "induction on lists"
    InductionOnSets "induction on sets"
    InductionOnBags "induction on bags"
}

impl Role {
    pub(super) fn named(words: &str) -> Option<Role> {
        Role::ALL.iter().find(|(_, known)| *known == words).map(|(role, _)| *role)
    }

    pub(super) fn words(self) -> &'static str {
        Role::ALL[self as usize].1
    }
}
