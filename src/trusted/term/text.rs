//! Terms as s-expression text. `notation::sexp` reads it back.

use super::{Monoid, Op, Sort, Term, WORDS, number};
use std::fmt;

/// The built-in quantifiers, with their words.
pub(crate) const QUANTIFIERS: &[(&str, Monoid)] = &[
    ("sum", Monoid::Sum),
    ("product", Monoid::Product),
    ("count", Monoid::Count),
    ("maximum", Monoid::Max),
    ("minimum", Monoid::Min),
    ("forall", Monoid::All),
    ("exists", Monoid::Any),
    ("concat", Monoid::Concat),
    ("unions", Monoid::Union),
];

impl Monoid {
    pub fn word(&self) -> &str {
        match self {
            Monoid::Custom(custom) => &custom.name,
            _ => QUANTIFIERS.iter().find(|(_, monoid)| monoid == self).map_or("?", |(word, _)| word),
        }
    }
}

/// A name, between bars unless the reader would take it for a name anyway.
pub(crate) fn symbol(name: &str) -> String {
    let plain = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_alphanumeric() || "_'.?".contains(c))
        && !matches!(name, "true" | "false" | "inf");
    if plain { name.to_string() } else { format!("|{}|", name.replace('\\', "\\\\").replace('|', "\\|")) }
}

impl Term {
    /// Variables for the dummies of this binder, whose names hide nothing that its text names.
    pub fn printable_dummies(&self) -> Vec<Term> {
        self.fresh_dummies(|name| {
            self.any(&mut |part| match part.op() {
                Op::Defined(defined) => &**defined == name,
                Op::Construct(constructor) => &*constructor.name == name,
                Op::Abs | Op::Gcd | Op::Even | Op::Odd => part.head() == name,
                _ => false,
            })
        })
    }

    /// The same value with no `abs`, `even` or `odd` whose name passes the test, for where a user has taken it.
    pub fn without_standard_functions(&self, is_taken: &impl Fn(&str) -> bool) -> Term {
        let term = self.map_args(|operand| operand.without_standard_functions(is_taken));
        let has_remainder =
            |remainder: i32| Term::binary(Op::Mod, term.arg(0), &Term::int(2)).equals(&Term::int(remainder));
        match term.op() {
            Op::Abs if is_taken("abs") => {
                Term::binary(Op::Max, term.arg(0), &Term::new(Op::Neg, [term.arg(0).clone()]))
            }
            Op::Even if is_taken("even") => has_remainder(0),
            Op::Odd if is_taken("odd") => has_remainder(1),
            _ => term,
        }
    }

    /// The operator as it is written before the operands.
    pub fn head(&self) -> String {
        match self.op() {
            Op::Bool(value) => value.to_string(),
            Op::Int(value) => number::decimal(value),
            Op::Rational(value) => format!("{}/{}", value.numerator(), value.denominator()),
            Op::Char(c) if c.is_alphanumeric() => format!("'{c}'"),
            Op::Char(c) => format!("(char {})", u32::from(*c)),
            Op::Infinity(positive) => if *positive { "inf" } else { "-inf" }.to_string(),
            Op::Var(name) | Op::Defined(name) => symbol(name),
            Op::Bound(index) => format!("@{index}"),
            Op::Fold(Monoid::Custom(custom), _) => format!("fold {}", symbol(&custom.name)),
            Op::Fold(monoid, _) => monoid.word().to_string(),
            Op::Over(monoid) => format!("over {}", symbol(monoid.word())),
            Op::Primitive(primitive) => primitive.word().to_string(),
            Op::Lambda(_) => "lambda".to_string(),
            Op::Project(index) => format!("project {index}"),
            Op::Record(_) => "record".to_string(),
            Op::Get(name) => format!("get {}", symbol(name)),
            Op::Construct(constructor) => symbol(&constructor.name),
            Op::Is(constructor) => format!("is {}", symbol(&constructor.name)),
            Op::Field(constructor, index) => format!("field {} {index}", symbol(&constructor.name)),
            op => WORDS
                .iter()
                .find(|(_, o)| o == op)
                .map_or_else(|| format!("{op:?}"), |(word, _)| word.to_string()),
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.op() {
            Op::Finite => return self.arg(0).fmt(f),
            Op::Select if !matches!(self.arg(0).sort(), Sort::Array(_)) => {
                let is_word = |name: &str| {
                    WORDS.iter().any(|(word, _)| *word == name)
                        || QUANTIFIERS.iter().any(|(word, _)| *word == name)
                };
                return match self.arg(0).op() {
                    Op::Var(name) | Op::Defined(name) if is_word(name) => {
                        write!(f, "(|{name}| {})", self.arg(1))
                    }
                    Op::Select if !matches!(self.arg(0).arg(0).sort(), Sort::Array(_)) => {
                        let function = self.arg(0).to_string();
                        write!(f, "{} {})", &function[..function.len() - 1], self.arg(1))
                    }
                    _ => write!(f, "({} {})", self.arg(0), self.arg(1)),
                };
            }
            Op::Tuple | Op::Record(_) | Op::Literal(_) => {}
            _ if self.args().is_empty() => return f.write_str(&self.head()),
            _ => {}
        }
        write!(f, "({}", self.head())?;
        let dummies = self.printable_dummies();
        if !dummies.is_empty() {
            let declare =
                |d: &Term| if *d.sort() == Sort::Int { d.to_string() } else { format!("({d} {})", d.sort()) };
            write!(f, " ({})", dummies.iter().map(declare).collect::<Vec<_>>().join(" "))?;
        }
        for (index, arg) in self.args().iter().enumerate() {
            match self.op() {
                Op::Record(names) => write!(f, " ({} {arg})", symbol(&names[index]))?,
                _ if dummies.is_empty() => write!(f, " {arg}")?,
                _ => write!(f, " {}", arg.instantiate(&dummies))?,
            }
        }
        f.write_str(")")
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
