//! Terms of the IR in Calculational's notation.

mod binders;
mod comprehensions;
mod tables;
pub(super) mod values;

use super::lower::OPERATORS;
use super::syntax::{Grouping, LEVELS};
use super::types::{Checker, HIDDEN};
use crate::notation::functional::{collection, stem};
use crate::trusted::term::{Collection, Constructor, Dummy, Name, Op, Primitive, Sort, Term, number};
use values::{brackets, float, quoted};

/// Knows the labels of records, and which of the library's names a file has hidden.
#[derive(Clone, Copy)]
pub(crate) struct Printer<'a> {
    pub(super) checker: &'a Checker,
}

/// Text, and the level of its loosest operator among [`LEVELS`].
struct Printed(String, usize);

const OPEN_ENDED: usize = 0;
const APPLICATION: usize = LEVELS.len();
const ATOM: usize = APPLICATION + 1;

impl Printed {
    fn at(self, level: usize) -> String {
        if self.1 < level { format!("({})", self.0) } else { self.0 }
    }
}

fn level_of(symbol: &str) -> Option<usize> {
    let is_symbolic = !symbol.starts_with(|c: char| c.is_alphanumeric() || c == '_');
    match LEVELS.iter().position(|(_, symbols)| symbols.contains(&symbol)) {
        None if is_symbolic => Some(1),
        listed => listed,
    }
}

fn negative(text: String) -> Printed {
    Printed(format!("-{text}"), level_of("-").unwrap_or(OPEN_ENDED))
}

fn signed(text: String) -> Printed {
    text.strip_prefix('-').map_or(Printed(text.clone(), ATOM), |rest| negative(rest.to_string()))
}

/// The `div` or `mod` that rounds down, which lowering wrote by cases on the divisor's sign.
fn as_floored(term: &Term) -> Option<&Term> {
    let [sign, mirrored, plain] = term.args() else { return None };
    let [a, b] = plain.args() else { return None };
    let opposite = |operand: &Term| {
        operand.as_int().map_or_else(|| Term::new(Op::Neg, [operand.clone()]), |n| Term::int(-n))
    };
    let expected = match plain.op() {
        Op::Div => plain.with_args([opposite(a), opposite(b)]),
        Op::Mod => opposite(&plain.with_args([opposite(a), opposite(b)])),
        _ => return None,
    };
    if *sign == b.less_than(&Term::int(0)) && *mirrored == expected { Some(plain) } else { None }
}

impl Printer<'_> {
    pub fn term(&self, term: &Term) -> String {
        self.printed(term).0
    }

    /// `name parameters = body`.
    pub fn equation(&self, name: &str, value: &Term) -> String {
        let (patterns, body) = self.parameters(value);
        let left: Vec<String> = std::iter::once(self.named(stem(name), &[]).0).chain(patterns).collect();
        format!("{} = {}", left.join(" "), self.term(&body))
    }

    pub(super) fn labels(&self, constructor: &Constructor) -> &[Name] {
        let data = self.checker.data.iter().find(|data| *data.name == *stem(&constructor.datatype));
        data.and_then(|data| data.variants.get(constructor.index as usize))
            .map_or(&[], |variant| &variant.labels)
    }

    fn listed(&self, (open, close): (&str, &str), parts: &[Term]) -> Printed {
        let parts: Vec<String> = parts.iter().map(|part| self.term(part)).collect();
        Printed(format!("{open}{}{close}", parts.join(", ")), ATOM)
    }

    /// A function or operator of the library, with its arguments.
    fn call(&self, name: &str, arguments: &[Term]) -> Printed {
        self.named(&self.checker.library_name(name), arguments)
    }

    fn is_hidden(&self, name: &str) -> bool {
        self.checker.library_name(name.trim_matches('`')).starts_with(HIDDEN)
    }

    fn constructor(&self, constructor: &Constructor) -> Name {
        match &*constructor.datatype {
            "Array" => self.checker.library_name("listArray"),
            datatype => self.checker.constructor_name(&constructor.name, stem(datatype)),
        }
    }

    /// A function or operator by the name that it has here, with its arguments.
    fn named(&self, name: &str, arguments: &[Term]) -> Printed {
        match level_of(name) {
            Some(level) if arguments.len() == 2 => self.infix(name, level, arguments),
            Some(_) => self.applied(format!("({name})"), arguments),
            None => self.applied(name.to_string(), arguments),
        }
    }

    fn applied(&self, function: String, arguments: &[Term]) -> Printed {
        let text = arguments
            .iter()
            .fold(function, |text, argument| format!("{text} {}", self.printed(argument).at(ATOM)));
        Printed(text, if arguments.is_empty() { ATOM } else { APPLICATION })
    }

    fn infix(&self, symbol: &str, level: usize, operands: &[Term]) -> Printed {
        // These levels surprise readers, so their operands are bracketed unless they are applications.
        let is_surprising =
            matches!(symbol, "`mod`" | "^" | "**" | "#" | "↑" | "↓" | "∪" | "∩" | "\\") || level == 1;
        let operand = |(place, operand): (usize, &Term)| {
            let groups = match LEVELS[level].0 {
                Grouping::Left => place == 0,
                Grouping::Right => place == operands.len() - 1,
                Grouping::Unmixed | Grouping::Chained => false,
            };
            self.printed(operand).at(if is_surprising { APPLICATION } else { level + usize::from(!groups) })
        };
        Printed(
            operands.iter().enumerate().map(operand).collect::<Vec<_>>().join(&format!(" {symbol} ")),
            level,
        )
    }

    /// An operator of the library between its operands.
    fn operator(&self, symbol: &str, operands: &[Term]) -> Printed {
        if self.is_hidden(symbol) {
            let qualified = format!("`{}`", self.checker.library_name(symbol.trim_matches('`')));
            let operands =
                Vec::from_iter(operands.iter().map(|operand| self.printed(operand).at(APPLICATION)));
            return Printed(operands.join(&format!(" {qualified} ")), OPEN_ENDED);
        }
        self.infix(
            symbol,
            level_of(if symbol.starts_with('`') { "`" } else { symbol }).unwrap_or(OPEN_ENDED),
            operands,
        )
    }

    /// Relations that share an operand are written as a chain.
    fn conjunction(&self, conjuncts: &[Term]) -> Printed {
        if conjuncts.len() > 1 && ["∧", "<", "<="].iter().any(|symbol| self.is_hidden(symbol)) {
            return self.operator("∧", conjuncts);
        }
        let (level, mut parts) = (level_of("∧").unwrap_or(OPEN_ENDED), Vec::<String>::new());
        let ascends = |part: &Term| matches!(part.op(), Op::Le | Op::Lt);
        for (place, part) in conjuncts.iter().enumerate() {
            match (parts.last_mut(), conjuncts[..place].last()) {
                (Some(chain), Some(previous))
                    if ascends(previous) && ascends(part) && previous.arg(1) == part.arg(0) =>
                {
                    let symbol = if *part.op() == Op::Le { "<=" } else { "<" };
                    chain.push_str(&format!(" {symbol} {}", self.printed(part.arg(1)).at(level + 2)));
                }
                _ if conjuncts.len() == 1 => return self.printed(part),
                _ => parts.push(self.printed(part).at(level + 1)),
            }
        }
        Printed(parts.join(" ∧ "), level + usize::from(parts.len() == 1))
    }

    /// Takes one part of a value by a pattern, whose parts `join` puts together.
    fn selection(&self, value: &Term, count: usize, index: u32, join: impl Fn(&[&str]) -> String) -> Printed {
        let parts: Vec<&str> =
            (0..count as u32).map(|place| if place == index { "part" } else { "_" }).collect();
        self.applied(format!("(\\({}) -> part)", join(&parts)), std::slice::from_ref(value))
    }

    fn printed(&self, term: &Term) -> Printed {
        let prefixed = |symbol: &str, operand: &Term| {
            Printed(format!("{symbol}{}", self.printed(operand).at(ATOM)), APPLICATION)
        };
        match (term.op(), term.args()) {
            (Op::Bool(truth), _) => {
                let name = self.checker.constructor_name(if *truth { "True" } else { "False" }, "Bool");
                Printed(name.to_string(), ATOM)
            }
            (Op::Int(n), _) => signed(number::decimal(n)),
            (Op::Infinity(positive), _) => signed(if *positive { "∞" } else { "-∞" }.to_string()),
            (Op::Rational(q), _) => {
                self.operator("%", &[Term::int(q.numerator().clone()), Term::int(q.denominator().clone())])
            }
            (Op::Char(c), _) => Printed(quoted(&c.to_string(), '\''), ATOM),
            (Op::Var(name) | Op::Defined(name), _) => self.named(stem(name), &[]),
            (Op::Select, [function, value]) if let Some((dummy, body)) = function.as_unary_lambda() => {
                // A `let` is recursive, so its name must not be one that the value uses.
                let name = self.variable_for(dummy, &[body, value]);
                let body = self.term(&body.instantiate(std::slice::from_ref(&name)));
                Printed(
                    format!(
                        "let {} = {} in {body}",
                        self.term(&name),
                        self.printed(value).at(OPEN_ENDED + 1)
                    ),
                    OPEN_ENDED,
                )
            }
            (Op::Select, _) => match term.spine() {
                (head, arguments) if let Op::Var(name) | Op::Defined(name) = head.op() => {
                    self.named(stem(name), &arguments)
                }
                _ => self.applied(self.printed(term.arg(0)).at(APPLICATION), &term.args()[1..]),
            },
            (Op::Store, [array, index, value]) => {
                let at = self.variable_for(&Dummy { name: "k".into(), sort: index.sort().clone() }, &[term]);
                let body = Term::ite(at.equals(index), value.clone(), array.applied([at.clone()]));
                self.printed(&Term::lambda(&[at], &body))
            }
            (Op::Lambda(_), _) => {
                let (patterns, body) = self.parameters(term);
                Printed(format!("\\{} -> {}", patterns.join(" "), self.term(&body)), OPEN_ENDED)
            }
            (Op::Ite, _) if let Some(plain) = as_floored(term) => {
                self.operator(if *plain.op() == Op::Div { "÷" } else { "`mod`" }, plain.args())
            }
            (Op::Ite, [condition, yes, no]) => Printed(
                format!("if {} then {} else {}", self.term(condition), self.term(yes), self.term(no)),
                OPEN_ENDED,
            ),
            (Op::Div | Op::Mod, [_, divisor])
                if divisor.as_int().is_some_and(|n| !number::is_negative(n)) =>
            {
                self.operator(if *term.op() == Op::Div { "÷" } else { "`mod`" }, term.args())
            }
            (Op::Neg | Op::Primitive(Primitive::FloatNeg), [operand]) => {
                negative(self.printed(operand).at(ATOM))
            }
            (Op::Add, [rest @ .., last])
                if let Some(n) = last.as_int().filter(|n| number::is_negative(n)) =>
            {
                self.printed(&Term::joined(Op::Add, rest.to_vec()).minus(&Term::int(-n)))
            }
            (Op::Not, [inner]) if *inner.op() == Op::Even => self.call("odd", inner.args()),
            (Op::Not, [inner]) if *inner.op() == Op::Member => self.operator("∉", inner.args()),
            (Op::Not, [operand]) => prefixed("¬", operand),
            (Op::Indicator | Op::Size, [operand]) => prefixed("#", operand),
            (Op::Finite, [inner]) | (Op::Primitive(Primitive::Vector), [inner]) => self.printed(inner),
            (Op::And, _) => self.conjunction(&term.conjuncts()),
            (Op::Eq | Op::Ne, [p, _]) if *p.sort() == Sort::Bool => {
                self.operator(if *term.op() == Op::Eq { "≡" } else { "≢" }, term.args())
            }
            // Between floats themselves these operators are IEEE's, for which NaN is unordered.
            (op, [a, _]) if op.is_comparison() && a.sort().is_float() => {
                self.printed(&term.map_args(|side| collection(Collection::List, a.sort(), [side.clone()])))
            }
            (Op::Ratio, [a, b]) if let (Some(a), Some(b)) = (integer_of(a), integer_of(b)) => {
                self.operator("%", &[a, b])
            }
            // A bare `fromInteger n` would be read as an integer.
            (Op::ToRational, [integer]) => self.operator("%", &[integer.clone(), Term::int(1)]),
            (Op::Floor, _) => self.call("floor", term.args()),
            (Op::Max, _) => self.operator("↑", term.args()),
            (Op::Min, _) => self.operator("↓", term.args()),
            (Op::Member, _) => self.operator("∈", term.args()),
            (Op::Fold(..) | Op::Over(_), _) => self.comprehension(term),
            (Op::Tuple | Op::Record(_), parts) => self.listed(("(", ")"), parts),
            (Op::Literal(_), characters) if let Some(text) = as_text(term, characters) => {
                Printed(quoted(&text, '"'), ATOM)
            }
            (Op::Literal(kind), elements) => self.listed(brackets(*kind), elements),
            (Op::Concat, [front, back])
                if *front.op() == Op::Literal(Collection::List) && front.args().len() == 1 =>
            {
                self.operator("<|", &[front.arg(0).clone(), back.clone()])
            }
            (Op::Project(_) | Op::Get(_) | Op::Construct(_) | Op::Is(_) | Op::Field(..), _) => {
                self.structure(term)
            }
            (op, operands)
                if let Some((name, _)) =
                    OPERATORS.iter().find(|(name, known)| known == op && !name.contains('\'')) =>
            {
                if level_of(name).is_some() {
                    self.operator(name, operands)
                } else {
                    self.call(name, operands)
                }
            }
            (Op::Primitive(primitive), operands) => self.primitive(*primitive, operands),
            _ => Printed(term.head(), ATOM),
        }
    }

    fn structure(&self, term: &Term) -> Printed {
        let of_tuple = |index: u32| match values::part_sorts(term.arg(0).sort()).len() {
            2 if !self.is_hidden("fst") && !self.is_hidden("snd") => {
                self.call(if index == 0 { "fst" } else { "snd" }, term.args())
            }
            count => self.selection(term.arg(0), count, index, |parts| parts.join(", ")),
        };
        match term.op() {
            Op::Project(index) => of_tuple(*index),
            Op::Get(name) if let Sort::Record(fields) = term.arg(0).sort() => {
                of_tuple(fields.iter().take_while(|(field, _)| field != name).count() as u32)
            }
            Op::Construct(constructor) => {
                self.applied(self.constructor(constructor).to_string(), term.args())
            }
            Op::Is(constructor) => {
                let (subject, fields) = (self.term(term.arg(0)), " _".repeat(constructor.fields.len()));
                Printed(
                    format!(
                        "(case {subject} of {}{fields} -> True; _ -> False)",
                        self.constructor(constructor)
                    ),
                    ATOM,
                )
            }
            Op::Field(constructor, index) => match self.labels(constructor).get(*index as usize) {
                Some(label) => self.named(label, term.args()),
                None if &*constructor.datatype == "Array" => {
                    self.call(if *index == 0 { "bounds" } else { "elems" }, term.args())
                }
                None => self.selection(term.arg(0), constructor.fields.len(), *index, |parts| {
                    format!("{} {}", self.constructor(constructor), parts.join(" "))
                }),
            },
            _ => Printed(term.head(), ATOM),
        }
    }

    fn primitive(&self, primitive: Primitive, operands: &[Term]) -> Printed {
        let name = match (primitive, operands) {
            (Primitive::Range, [low, high]) => {
                return Printed(format!("[{} .. {}]", self.term(low), self.term(high)), ATOM);
            }
            (Primitive::From, [low]) => return Printed(format!("[{} .. ]", self.term(low)), ATOM),
            (Primitive::FloatOf, [exact]) if let Op::Rational(q) = exact.op() => {
                return match q.to_f64().value() {
                    size if size.is_finite() => signed(float(size)),
                    size => Printed(format!("({} / 0)", float(size.signum())), ATOM),
                };
            }
            (Primitive::FloatOf, [exact]) if *exact.op() == Op::ToRational => {
                return Printed(format!("({} :: Double)", self.call("fromInteger", exact.args()).0), ATOM);
            }
            (Primitive::Fix, [step]) if let Some((dummy, body)) = step.as_unary_lambda() => {
                let name = self.variable_for(dummy, &[body]);
                let value = self.term(&body.instantiate(std::slice::from_ref(&name)));
                return Printed(format!("(let {name} = {value} in {name})", name = self.term(&name)), ATOM);
            }
            (Primitive::Fail, _) => "error",
            (Primitive::Occurrences, _) => "#",
            (Primitive::At, _) => "!!",
            (Primitive::CharCode, _) => "ord",
            (Primitive::CodeChar, _) => "chr",
            (Primitive::Index, _) => "indexedBy",
            (Primitive::FloatOf, _) => "fromRational",
            (Primitive::FloatExact, _) => "toRational",
            (Primitive::FloatAdd, _) => "+",
            (Primitive::FloatSub, _) => "-",
            (Primitive::FloatMul, _) => "*",
            (Primitive::FloatDiv, _) => "/",
            (Primitive::FloatPow, _) => "**",
            (Primitive::FloatEq, _) => "==",
            (Primitive::FloatLt, _) => "<",
            (Primitive::FloatLe, _) => "<=",
            _ => primitive.word().rsplit('.').next().unwrap_or_default(),
        };
        self.call(name, operands)
    }
}

fn integer_of(rational: &Term) -> Option<Term> {
    match rational.op() {
        Op::ToRational => Some(rational.arg(0).clone()),
        Op::Rational(q) if q.denominator().is_one() => Some(Term::int(q.numerator().clone())),
        _ => None,
    }
}

fn as_text(literal: &Term, characters: &[Term]) -> Option<String> {
    if *literal.sort() != Sort::list(Sort::Char) {
        return None;
    }
    let character = |term: &Term| if let Op::Char(c) = term.op() { Some(*c) } else { None };
    characters.iter().map(character).collect()
}
