//! Terms in the notation of the textbooks, as text or as LaTeX.

use crate::trusted::term::{Monoid, Op, Sort, Term, number};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    Text,
    Latex,
}

/// How tightly a printed expression holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Conditional,
    Equivalence,
    Implication,
    Junction,
    Comparison,
    Extremum,
    Sum,
    Product,
    Prefix,
    Power,
    Application,
    Atom,
}

pub(crate) fn print(term: &Term, style: Style) -> String {
    style.at(term, Level::Conditional)
}

#[rustfmt::skip]
const LATEX: &[(&str, &str)] = &[
    ("≡", r"\equiv"), ("≢", r"\not\equiv"), ("⇒", r"\Rightarrow"), ("⇐", r"\Leftarrow"), ("∧", r"\wedge"),
    ("∨", r"\vee"), ("≠", r"\neq"), ("≤", r"\leq"), ("≥", r"\geq"), ("↑", r"\uparrow"), ("↓", r"\downarrow"),
    ("*", r"\cdot"), ("%", r"\bmod"), ("¬", r"\neg "), ("#", r"\#"), ("∞", r"\infty"), ("Σ", r"\Sigma"),
    ("∏", r"\Pi"), ("∀", r"\forall"), ("∃", r"\exists"), ("⟨", r"\langle"), ("⟩", r"\rangle"), ("↦", r"\mapsto"),
    ("∈", r"\in"), ("∪", r"\cup"), ("∩", r"\cap"), ("++", r"\mathbin{+\!\!+}"), ("λ", r"\lambda"), (" ", r"\;"),
    ("∖", r"\setminus"), ("⊆", r"\subseteq"), ("←", r"\leftarrow"),
    ("if", r"\mathbf{if}\;"), ("then", r"\;\mathbf{then}\;"), ("else", r"\;\mathbf{else}\;"),
];

impl Style {
    pub fn symbol(self, symbol: &str) -> &str {
        let command = LATEX.iter().find(|(text, _)| self == Style::Latex && *text == symbol);
        command.map_or(symbol, |(_, command)| command)
    }

    /// Plain words, safe inside LaTeX's `\text`.
    pub fn words(self, text: &str) -> String {
        let escape = |c: char| match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
            '\\' | '^' | '~' => format!("\\symbol{{{}}}", u32::from(c)),
            _ if c.is_ascii() => c.to_string(),
            _ => format!("\\ensuremath{{{}}}", self.symbol(c.encode_utf8(&mut [0; 4]))),
        };
        if self == Style::Latex { text.chars().map(escape).collect() } else { text.to_string() }
    }

    fn name(self, name: &str) -> String {
        let is_letter = name.trim_end_matches('\'').len() == 1 && name.starts_with(char::is_alphabetic);
        if self == Style::Text || is_letter {
            name.to_string()
        } else {
            format!("\\textit{{{}}}", self.words(name))
        }
    }

    fn at(self, term: &Term, least: Level) -> String {
        let (text, level) = self.written(term);
        if level < least { format!("({text})") } else { text }
    }

    fn infix(self, term: &Term, symbol: &str, level: Level, [first, rest]: [Level; 2]) -> (String, Level) {
        let parts =
            term.args().iter().enumerate().map(|(i, arg)| self.at(arg, if i == 0 { first } else { rest }));
        (parts.collect::<Vec<_>>().join(&format!(" {} ", self.symbol(symbol))), level)
    }

    fn call(self, function: String, arguments: &[Term]) -> (String, Level) {
        let level = if arguments.is_empty() { Level::Atom } else { Level::Application };
        (
            arguments.iter().fold(function, |text, arg| text + self.symbol(" ") + &self.at(arg, Level::Atom)),
            level,
        )
    }

    fn written(self, term: &Term) -> (String, Level) {
        use Level::*;
        let signed = |text: String| {
            let level = if text.starts_with('-') { Prefix } else { Atom };
            (text, level)
        };
        let prefix =
            |symbol| (format!("{}{}", self.symbol(symbol), self.at(term.arg(0), Application)), Prefix);
        let infix = |level, operands| self.infix(term, term.op().symbol(), level, operands);
        let whole = |index| self.at(term.arg(index), Conditional);
        let listed = || (0..term.args().len()).map(whole).collect::<Vec<_>>().join(", ");
        let is_logical = term.args().first().is_some_and(|arg| *arg.sort() == Sort::Bool);
        match term.op() {
            Op::Bool(value) => (self.name(if *value { "True" } else { "False" }), Atom),
            Op::Int(value) => signed(number::decimal(value)),
            Op::Rational(value) => (format!("{} / {}", value.numerator(), value.denominator()), Product),
            Op::Char(c) => {
                (self.name(&if "\n\t\r\\'".contains(*c) { format!("{c:?}") } else { format!("'{c}'") }), Atom)
            }
            Op::Infinity(positive) => {
                signed(format!("{}{}", if *positive { "" } else { "-" }, self.symbol("∞")))
            }
            Op::Var(name) | Op::Defined(name) => (self.name(name), Atom),
            Op::Finite | Op::ToRational => self.written(term.arg(0)),
            Op::Select if matches!(term.arg(0).sort(), Sort::Array(_)) => {
                (format!("{}[{}]", self.at(term.arg(0), Atom), whole(1)), Atom)
            }
            Op::Select => self.call(self.at(term.arg(0), Application), &term.args()[1..]),
            Op::Store => (
                format!("{}[{} {} {}]", self.at(term.arg(0), Atom), whole(1), self.symbol("↦"), whole(2)),
                Atom,
            ),
            Op::Ite => {
                let [condition, then] = [0, 1].map(|index| self.at(term.arg(index), Equivalence));
                let [if_, then_, else_] = ["if", "then", "else"].map(|word| self.symbol(word));
                (format!("{if_} {condition} {then_} {then} {else_} {}", whole(2)), Conditional)
            }
            Op::Neg | Op::Not => prefix(term.op().symbol()),
            Op::Indicator => (format!("{}{}", self.symbol("#"), self.at(term.arg(0), Atom)), Prefix),
            Op::Add | Op::Sub => infix(Sum, [Sum, Product]),
            Op::Mul | Op::Div | Op::Ratio | Op::Mod => infix(Product, [Product, Prefix]),
            Op::Pow if self == Style::Latex => {
                (format!("{}^{{{}}}", self.at(term.arg(0), Atom), whole(1)), Power)
            }
            Op::Pow => infix(Power, [Application; 2]),
            op if op.is_extremum() || op.is_combination() => infix(Extremum, [Prefix; 2]),
            Op::Member => infix(Comparison, [Extremum; 2]),
            Op::Eq if is_logical => self.infix(term, "≡", Equivalence, [Junction; 2]),
            op if op.is_comparison() => infix(Comparison, [Extremum; 2]),
            Op::And => self.conjunction(term),
            Op::Or => infix(Junction, [Comparison; 2]),
            Op::Implies => infix(Implication, [Junction; 2]),
            Op::Fold(..) | Op::Lambda(_) => self.binder(term),
            Op::Tuple => (format!("({})", listed()), Atom),
            Op::Literal(kind) => {
                let brackets = [["[", "]"], ["{", "}"], ["{|", "|}"]][*kind as usize];
                let [open, close] = brackets.map(|bracket| self.words(bracket));
                (format!("{open}{}{close}", listed()), Atom)
            }
            Op::Primitive(crate::trusted::term::Primitive::Subset) => {
                self.infix(term, "⊆", Comparison, [Extremum; 2])
            }
            Op::Over(monoid) if let [dummy] = &term.arg(1).printable_dummies()[..] => {
                let [open, space, arrow, close, operator] =
                    ["⟨", " ", "←", "⟩", monoid.symbol()].map(|spelling| self.symbol(spelling));
                let body = print(&term.arg(1).arg(0).instantiate(std::slice::from_ref(dummy)), self);
                (
                    format!(
                        "{open} {operator}{space}{} {arrow} {} : {body} {close}",
                        print(dummy, self),
                        whole(0)
                    ),
                    Atom,
                )
            }
            _ => self.call(self.name(&term.head()), term.args()),
        }
    }

    /// Comparisons that share an operand and run one way are chained: `0 ≤ i < n`.
    fn conjunction(self, term: &Term) -> (String, Level) {
        let direction = |part: &Term| match part.op() {
            Op::Le | Op::Lt => Some(true),
            Op::Ge | Op::Gt => Some(false),
            _ => None,
        };
        let parts = term.conjuncts_as_written();
        let (mut text, mut level) = (self.at(&parts[0], Level::Comparison), Level::Comparison);
        for (previous, next) in parts.iter().zip(&parts[1..]) {
            if direction(next).is_some()
                && direction(previous) == direction(next)
                && previous.arg(1) == next.arg(0)
            {
                text += &format!(
                    " {} {}",
                    self.symbol(next.op().symbol()),
                    self.at(next.arg(1), Level::Extremum)
                );
            } else {
                text += &format!(" {} {}", self.symbol("∧"), self.at(next, Level::Comparison));
                level = Level::Junction;
            }
        }
        (text, level)
    }

    fn binder(self, term: &Term) -> (String, Level) {
        let dummies = term.printable_dummies();
        let names = dummies.iter().map(|dummy| print(dummy, self)).collect::<Vec<_>>().join(self.symbol(" "));
        let part = |index: usize| print(&term.arg(index).instantiate(&dummies), self);
        let Some(monoid) = term.monoid() else {
            return (format!("{} {names} . {}", self.symbol("λ"), part(0)), Level::Conditional);
        };
        let operator = match monoid {
            Monoid::Custom(custom) => self.name(&custom.name),
            _ => self.symbol(monoid.symbol()).to_string(),
        };
        let range = if term.arg(0).as_bool() == Some(true) { String::new() } else { part(0) + " " };
        let [open, space, close] = ["⟨", " ", "⟩"].map(|symbol| self.symbol(symbol));
        (format!("{open} {operator}{space}{names} : {range}: {} {close}", part(1)), Level::Atom)
    }
}

impl Term {
    fn conjuncts_as_written(&self) -> Vec<Term> {
        match self.op() {
            Op::And => self.args().iter().flat_map(Term::conjuncts_as_written).collect(),
            _ => vec![self.clone()],
        }
    }
}

impl Monoid {
    pub fn symbol(&self) -> &str {
        match self {
            Monoid::Sum => "Σ",
            Monoid::Product => "∏",
            Monoid::Count => "#",
            Monoid::Max => "↑",
            Monoid::Min => "↓",
            Monoid::All => "∀",
            Monoid::Any => "∃",
            Monoid::Concat => "++",
            Monoid::Union => "∪",
            Monoid::Custom(custom) => &custom.name,
        }
    }
}
