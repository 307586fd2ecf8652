//! The classes that constrain type variables. They are fixed: a file declares no class or instance.

/// A set of classes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Classes(u16);

impl Classes {
    pub const NONE: Classes = Classes(0);
    pub const SHOW: Classes = Classes(1);
    pub const EQ: Classes = Classes(1 << 1);
    pub const ORD: Classes = Classes(1 << 2).and(Classes::EQ);
    pub const NUM: Classes = Classes(1 << 3).and(Classes::EQ);
    pub const ENUM: Classes = Classes(1 << 4);
    pub const IX: Classes = Classes(1 << 5).and(Classes::ORD);
    pub const INTEGRAL: Classes = Classes(1 << 6).and(Classes::NUM).and(Classes::ENUM).and(Classes::IX);
    pub const FRACTIONAL: Classes = Classes(1 << 7).and(Classes::NUM);
    pub const FLOATING: Classes = Classes(1 << 8).and(Classes::FRACTIONAL);
    pub const FOLDABLE: Classes = Classes(1 << 9);
    /// Lists, sets and bags.
    pub const COLLECTION: Classes = Classes(1 << 10).and(Classes::FOLDABLE);
    /// What prefix `#` takes: a Boolean or anything foldable.
    pub const SIZED: Classes = Classes(1 << 11);
    /// What `∩` takes: a collection, or one wrapped in `Universe`.
    pub const MEET: Classes = Classes(1 << 12);

    /// The strongest first, each with what it asks of a type in words.
    const NAMED: &[(&str, Classes, &str)] = &[
        ("Integral", Classes::INTEGRAL, "an integer"),
        ("Floating", Classes::FLOATING, "a floating-point number"),
        ("Fractional", Classes::FRACTIONAL, "a fractional number"),
        ("Num", Classes::NUM, "a number"),
        ("Collection", Classes::COLLECTION, "a list, set or bag"),
        ("Foldable", Classes::FOLDABLE, "a collection"),
        ("Sized", Classes::SIZED, "a Boolean or a collection"),
        ("Meet", Classes::MEET, "a list, set, bag or Universe"),
        ("Ix", Classes::IX, "an array index"),
        ("Enum", Classes::ENUM, "a value that can be counted from"),
        ("Ord", Classes::ORD, "an ordered value"),
        ("Eq", Classes::EQ, "a value that can be compared"),
        ("Show", Classes::SHOW, "a value that can be shown"),
    ];

    pub fn named(name: &str) -> Option<Classes> {
        match name {
            "Real" => Some(Classes::NUM.and(Classes::ORD)),
            "RealFrac" => Some(Classes::FRACTIONAL.and(Classes::ORD)),
            "RealFloat" => Some(Classes::FLOATING.and(Classes::ORD)),
            "Bounded" | "Read" => Some(Classes::NONE),
            _ => Classes::NAMED.iter().find(|(known, ..)| *known == name).map(|(_, classes, _)| *classes),
        }
    }

    pub const fn and(self, other: Classes) -> Classes {
        Classes(self.0 | other.0)
    }

    pub fn has(self, other: Classes) -> bool {
        self.0 & other.0 == other.0
    }

    /// Each class of the set, the strongest first.
    pub fn each(self) -> impl Iterator<Item = Classes> {
        Classes::NAMED.iter().map(|(_, class, _)| *class).filter(move |class| self.has(*class))
    }

    /// The name of the strongest class, and what it asks in words.
    pub fn describe(self) -> (&'static str, &'static str) {
        let found = Classes::NAMED.iter().find(|(_, class, _)| self.has(*class));
        found.map_or(("", "a value"), |(name, _, words)| (name, words))
    }

    /// Whether some type is in all of these classes.
    pub fn is_satisfiable(self) -> bool {
        let is_scalar = self.has(Classes::NUM);
        let is_container = self.has(Classes::SIZED) || self.has(Classes::MEET);
        !(is_scalar && is_container || self.has(Classes::INTEGRAL.and(Classes::FRACTIONAL)))
    }
}
