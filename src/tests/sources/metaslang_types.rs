//! Random Metaslang types, with values of them and tests of membership, all as text that can be run.

use fastrand::Rng;

/// A subtype of the integers: its name, its predicate on `@`, and some of its values.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Integers(&'static str, &'static str, &'static [i32]);

pub(super) const INTEGER: Integers = Integers("Integer", "true", &[-7, -2, -1, 0, 0, 1, 2, 3, 12]);
pub(super) const NAT: Integers = Integers("Nat", "@ >= 0", &[0, 0, 1, 2, 5, 11]);
pub(super) const NOT_ZERO: Integers = Integers("NonZeroInteger", "@ ~= 0", &[-3, -1, 1, 2]);
const SUBTYPES: [Integers; 9] = [
    INTEGER,
    INTEGER,
    NAT,
    NAT,
    NOT_ZERO,
    Integers("PosNat", "@ > 0", &[1, 1, 2, 10]),
    Integers("{i : Integer | i <= 0}", "@ <= 0", &[-4, -1, 0]),
    Integers("Digit", "@ >= 0 && @ < 10", &[0, 1, 9]),
    Integers("(Integer | even?)", "@ rem 2 = 0", &[-2, 0, 4]),
];

impl Integers {
    pub fn test(self, value: &str) -> String {
        self.1.replace('@', value)
    }

    pub fn numeral(self, random: &mut Rng) -> String {
        let value = self.2[random.usize(..self.2.len())];
        if value < 0 { format!("({value})") } else { value.to_string() }
    }
}

#[derive(Clone, PartialEq)]
pub(super) enum Type {
    Boolean,
    Number(Integers),
    /// A quotient of the natural numbers.
    Parity,
    /// A type with one parameter.
    Applied(Former, Box<Type>),
    Pair(Box<Type>, Box<Type>),
    Function(Box<Type>, Box<Type>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Former {
    List,
    Option,
    Tree,
    /// Holds a function on its parameter.
    Sink,
    /// Has no definition while the spec is verified.
    Box,
}

impl std::fmt::Display for Type {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Type::Boolean => write!(f, "Boolean"),
            Type::Number(integers) => write!(f, "{}", integers.0),
            Type::Parity => write!(f, "Parity"),
            Type::Applied(former, argument) => write!(f, "({former:?} {argument})"),
            Type::Pair(first, second) => write!(f, "({first} * {second})"),
            Type::Function(from, to) => write!(f, "({from} -> {to})"),
        }
    }
}

impl Type {
    pub const INTEGER: Type = Type::Number(INTEGER);

    pub fn random(random: &mut Rng, depth: usize) -> Type {
        let choice = if depth == 0 { random.usize(..16) } else { random.usize(..40) };
        let mut part = || Box::new(Type::random(random, depth.saturating_sub(1)));
        match choice {
            0 | 1 => Type::Boolean,
            2..18 => Type::Number(SUBTYPES[random.usize(..SUBTYPES.len())]),
            18 => Type::Parity,
            19..22 => Type::Applied(Former::List, part()),
            22..25 => Type::Applied(Former::Option, part()),
            25 => Type::Applied(Former::Tree, part()),
            26..28 => Type::Applied(Former::Sink, part()),
            28 => Type::Applied(Former::Box, part()),
            29..32 => Type::Pair(part(), part()),
            _ => Type::Function(part(), part()),
        }
    }

    pub fn function(from: &Type, to: &Type) -> Type {
        Type::Function(from.clone().into(), to.clone().into())
    }

    fn with_numbers(&self, change: &mut impl FnMut(Integers) -> Integers) -> Type {
        let mut part = |ty: &Type| Box::new(ty.with_numbers(change));
        match self {
            Type::Boolean | Type::Parity => self.clone(),
            Type::Applied(former, argument) => Type::Applied(*former, part(argument)),
            Type::Pair(first, second) => Type::Pair(part(first), part(second)),
            Type::Function(from, to) => Type::Function(part(from), part(to)),
            Type::Number(integers) => Type::Number(change(*integers)),
        }
    }

    /// The type that type checking sees.
    pub fn erased(&self) -> Type {
        self.with_numbers(&mut |_| INTEGER)
    }

    /// The same type but for some of its subtypes. It may be within this one, or not.
    pub fn varied(&self, random: &mut Rng) -> Type {
        self.with_numbers(&mut |old| {
            if random.bool() { old } else { SUBTYPES[random.usize(..SUBTYPES.len())] }
        })
    }

    /// Whether values of the type can be printed, read and compared.
    pub fn is_data(&self) -> bool {
        match self {
            Type::Function(..) | Type::Applied(Former::Sink | Former::Box, _) => false,
            Type::Applied(_, argument) => argument.is_data(),
            Type::Pair(first, second) => first.is_data() && second.is_data(),
            _ => true,
        }
    }

    /// A value of the type. A function fails outside its domain.
    pub fn value(&self, random: &mut Rng) -> String {
        match self {
            Type::Boolean => random.bool().to_string(),
            Type::Number(integers) => integers.numeral(random),
            Type::Parity => format!("(quotient[Parity] {})", NAT.numeral(random)),
            Type::Pair(first, second) => format!("({}, {})", first.value(random), second.value(random)),
            Type::Function(from, to) => format!(
                "(fn (v : {from}) -> if {} then {} else fail \"outside the domain\")",
                from.test("v", random),
                to.value(random)
            ),
            Type::Applied(Former::List, element) => {
                let elements = Vec::from_iter((0..random.usize(..3)).map(|_| element.value(random)));
                format!("[{}]", elements.join(", "))
            }
            Type::Applied(Former::Option, _) if random.usize(..4) == 0 => "None".into(),
            Type::Applied(Former::Option, inner) => format!("(Some {})", inner.value(random)),
            Type::Applied(Former::Tree, _) if random.bool() => "Leaf".into(),
            Type::Applied(Former::Tree, inner) => {
                format!("(Fork (Leaf, {}, {}))", inner.value(random), self.value(random))
            }
            Type::Applied(Former::Sink, from) => {
                format!("(Sink {})", Type::function(from, &Type::INTEGER).value(random))
            }
            Type::Applied(Former::Box, inner) => format!("(box {})", inner.value(random)),
        }
    }

    /// That the named value is of this type, as far as one call of each function can tell.
    pub fn test(&self, name: &str, random: &mut Rng) -> String {
        let on = |ty: &Type, value: String, random: &mut Rng| {
            format!("(let v = {value} in {})", ty.test("v", random))
        };
        match self {
            Type::Boolean => "true".into(),
            Type::Number(integers) => format!("({})", integers.test(name)),
            Type::Parity => format!("(choose[Parity] (fn v -> v >= 0) {name})"),
            Type::Pair(first, second) => {
                format!(
                    "({} && {})",
                    on(first, format!("{name}.1"), random),
                    on(second, format!("{name}.2"), random)
                )
            }
            Type::Function(from, to) => on(to, format!("{name} {}", from.value(random)), random),
            Type::Applied(Former::List, element) => {
                format!("(List.all (fn v -> {}) {name})", element.test("v", random))
            }
            Type::Applied(Former::Option, inner) => {
                format!("(case {name} of None -> true | Some v -> {})", inner.test("v", random))
            }
            Type::Applied(Former::Tree, inner) => {
                format!("(case {name} of Leaf -> true | Fork (_, v, _) -> {})", inner.test("v", random))
            }
            Type::Applied(Former::Sink, from) => {
                format!("(case {name} of Sink v -> (v {}; true))", from.value(random))
            }
            Type::Applied(Former::Box, inner) => on(inner, format!("unbox {name}"), random),
        }
    }
}
