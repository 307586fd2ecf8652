//! The library's signatures that have no equation: overloaded names, and the IR's operators.

use super::ground::Ground;
use super::{Lowered, Lowering, Purpose, number};
use crate::lang::calc::types::typed::BindingId;
use crate::notation::functional::{choice, collection, lambdas, prepended};
use crate::source::Span;
use crate::trusted::term::{Collection, Laziness, Op, Primitive, Sort, Term};

/// The stem of the names of an operator's instances.
const WORDS: &[(&str, &str)] =
    &[("^", "power"), ("∪", "union"), ("∩", "intersection"), ("\\", "difference"), ("⊆", "subset")];

fn word(name: &str) -> &str {
    WORDS.iter().find(|(symbol, _)| *symbol == name).map_or(name.trim_end_matches('\''), |(_, word)| word)
}

/// For an instance such as `toList'Maybe`, the overloaded name by which a user calls it.
pub(super) fn public_name(name: &str) -> &str {
    match name.split_once('\'') {
        Some((stem, instance)) if !instance.is_empty() => {
            WORDS.iter().find(|(_, word)| *word == stem).map_or(stem, |(symbol, _)| symbol)
        }
        _ => name,
    }
}

/// The other recursive functions of the library use all of their arguments, and give finite results.
pub(super) fn laziness(name: &str) -> Option<Laziness> {
    match name {
        "repeat" | "iterate" | "cycle" | "unfoldr" => Some(Laziness::Produces),
        "take" => Some(Laziness::TakesPrefix(1)),
        "!!" => Some(Laziness::TakesPrefix(0)),
        "zipForProofs'Any" => Some(Laziness::Zips),
        _ => None,
    }
}

fn instance_names(ty: &Ground) -> [&str; 3] {
    let exact = match &*ty.name {
        "[]" => "List",
        "(,)" => "Pair",
        "(,,)" => "Triple",
        other => other,
    };
    [exact, if matches!(exact, "Double" | "Rational") { "Fractional" } else { exact }, "Any"]
}

fn float_operator(name: &str) -> Option<Primitive> {
    Some(match name {
        "+" => Primitive::FloatAdd,
        "-" => Primitive::FloatSub,
        "*" => Primitive::FloatMul,
        "/" => Primitive::FloatDiv,
        "**" => Primitive::FloatPow,
        "==" => Primitive::FloatEq,
        "<" => Primitive::FloatLt,
        "<=" => Primitive::FloatLe,
        "negate" => Primitive::FloatNeg,
        "toRational" => Primitive::FloatExact,
        _ => return Primitive::named(&format!("float.{name}")),
    })
}

/// The names that are one operator on their arguments, in order.
pub(in crate::lang::calc) const OPERATORS: &[(&str, Op)] = &[
    ("+", Op::Add),
    ("-", Op::Sub),
    ("*", Op::Mul),
    ("/", Op::Ratio),
    ("^", Op::Pow),
    ("negate", Op::Neg),
    ("abs", Op::Abs),
    ("gcd", Op::Gcd),
    ("even", Op::Even),
    ("odd", Op::Odd),
    ("euclideanDiv", Op::Div),
    ("euclideanMod", Op::Mod),
    ("max'Integer", Op::Max),
    ("min'Integer", Op::Min),
    ("floor'", Op::Floor),
    ("==", Op::Eq),
    ("/=", Op::Ne),
    ("≡", Op::Eq),
    ("≢", Op::Ne),
    ("<", Op::Lt),
    ("<=", Op::Le),
    (">", Op::Gt),
    (">=", Op::Ge),
    ("not", Op::Not),
    ("∧", Op::And),
    ("∨", Op::Or),
    ("⇒", Op::Implies),
    ("++", Op::Concat),
    ("∪", Op::Union),
    ("∩", Op::Intersection),
    ("\\", Op::Difference),
    ("⊆", Op::Primitive(Primitive::Subset)),
    ("head", Op::Primitive(Primitive::Head)),
    ("tail", Op::Primitive(Primitive::Tail)),
    ("zip", Op::Primitive(Primitive::Zip)),
    ("seq", Op::Primitive(Primitive::Seq)),
    ("show", Op::Primitive(Primitive::Show)),
    ("numerator", Op::Primitive(Primitive::Numerator)),
    ("denominator", Op::Primitive(Primitive::Denominator)),
    ("enumFrom'Integer", Op::Primitive(Primitive::From)),
    ("enumFromTo'Integer", Op::Primitive(Primitive::Range)),
    ("vector'", Op::Primitive(Primitive::Vector)),
    ("at'", Op::Primitive(Primitive::At)),
];

/// An exact number as one of another sort.
fn converted(exact: Term, sort: &Sort) -> Term {
    match exact.sort() {
        given if given == sort => exact,
        Sort::Int => converted(Term::new(Op::ToRational, [exact]), sort),
        _ => Term::primitive(Primitive::FloatOf, [exact]),
    }
}

impl Lowering<'_> {
    pub(super) fn library(&mut self, id: BindingId, ty: &Ground, span: Span) -> Lowered<Term> {
        let (binding, mut instance) = (&self.checker.bindings[id], Vec::new());
        self.bind_types(binding.ty, ty, &mut instance);
        if let Some(chooser) = binding.generic.first().map(|variable| self.ground_in(*variable, &instance)) {
            let named =
                |suffix: &&str| self.checker.standard.get(&*format!("{}'{suffix}", word(&binding.name)));
            if let Some(instance) = instance_names(&chooser).iter().find_map(named) {
                return self.global(*instance, &binding.name, ty.clone(), span);
            }
        }
        // The result may be a function itself, so the signature says how many arguments there are.
        let arity = self.ground_in(binding.ty, &Vec::new()).uncurried().0.len();
        let types = &ty.uncurried().0[..arity];
        let result = self.sort((0..arity).fold(ty, |rest, _| &rest.arguments[1]));
        let operands = self.parameters(types);
        Ok(lambdas(&operands, &self.operator(&binding.name, &operands, types, result, span)?))
    }

    /// A definition that is slower to run, but that laws or induction can follow.
    pub(super) fn for_proofs(&mut self, name: &str, ty: &Ground) -> Option<BindingId> {
        if self.purpose != Purpose::Reasoning {
            return None;
        }
        let (result, standard) = (ty.uncurried().1, &self.checker.standard);
        let named = |suffix: &str| standard.get(&*format!("{name}ForProofs'{suffix}")).copied();
        if let Some(for_floats) = named("Floats") {
            let sort = self.sort(result);
            if self.holds_floats(&sort) {
                return Some(for_floats);
            }
        }
        instance_names(result).into_iter().find_map(named)
    }

    fn operator(
        &mut self,
        name: &str,
        operands: &[Term],
        types: &[&Ground],
        result: Sort,
        span: Span,
    ) -> Lowered<Term> {
        let is_float = operands.first().is_some_and(|first| first.sort().is_float());
        let compares = matches!(name, "==" | "/=" | "<" | "<=" | ">" | ">=") && !is_float;
        // The machine compares the parts of values without the signs of zeros by itself.
        let operands = &match self.purpose {
            Purpose::Reasoning if compares || name == "#" => {
                operands.iter().map(|operand| self.with_plain_zeros(operand)).collect()
            }
            _ => operands.to_vec(),
        }[..];
        let on = |op: Op| Term::new(op, operands.to_vec());
        Ok(match (name, operands) {
            (">" | ">=", [a, b]) if is_float || *a.sort() == Sort::Bool => {
                return self.operator(&name.replace('>', "<"), &[b.clone(), a.clone()], types, result, span);
            }
            ("/=", _) if is_float => on(Op::Primitive(Primitive::FloatEq)).negated(),
            _ if is_float && let Some(primitive) = float_operator(name) => on(Op::Primitive(primitive)),
            ("<=", [p, q]) if *p.sort() == Sort::Bool => p.implies(q),
            ("<", [p, q]) if *p.sort() == Sort::Bool => Term::and([p.negated(), q.clone()]),
            _ if let Some((_, op)) = OPERATORS.iter().find(|(known, _)| *known == name) => on(op.clone()),
            ("div" | "mod", [a, b]) => {
                let op = if name == "div" { Op::Div } else { Op::Mod };
                let mirrored =
                    Term::new(op.clone(), [a, b].map(|operand| Term::new(Op::Neg, [operand.clone()])));
                let mirrored = if op == Op::Mod { Term::new(Op::Neg, [mirrored]) } else { mirrored };
                Term::ite(b.less_than(&Term::int(0)), mirrored, on(op))
            }
            ("infinity'", _) if self.purpose == Purpose::Running => {
                Term::with_sort(Op::Infinity(true), [], Sort::Int)
            }
            ("infinity'", _) => Term::new(Op::Finite, [Term::infinity(true)]),
            ("%", _) => Term::new(Op::Ratio, operands.iter().map(|n| converted(n.clone(), &Sort::Rational))),
            ("<|", [head, tail]) => prepended(head.clone(), tail.clone()),
            ("error", _) => Term::with_sort(Op::Primitive(Primitive::Fail), operands.to_vec(), result),
            ("empty" | "noneSeen'", _) => {
                Term::with_sort(Op::Literal(result.collection().unwrap_or(Collection::Set)), [], result)
            }
            ("singleton'", [only]) => self.display(Collection::Set, only.sort(), vec![only.clone()]),
            ("signedBag'", [only]) => collection(Collection::Bag, only.sort(), [only.clone()]),
            ("∈", [element, all]) => {
                let mut operands = [element.clone(), self.elements(all.clone(), types[1], span)?];
                if self.purpose == Purpose::Reasoning {
                    operands = operands.map(|operand| self.with_plain_zeros(&operand));
                }
                Term::new(Op::Member, operands)
            }
            ("#", _) => converted(on(Op::Primitive(Primitive::Occurrences)), &result),
            ("size", [p]) if *p.sort() == Sort::Bool => converted(on(Op::Indicator), &result),
            ("size", [all]) => {
                converted(Term::new(Op::Size, [self.elements(all.clone(), types[0], span)?]), &result)
            }
            ("fromEnum", [value]) => self.code_of(value),
            ("toEnum", [code]) => self.with_code(code, result),
            ("lastCode'", [value]) => Term::int(match value.sort() {
                Sort::Char => char::MAX as usize,
                sort => self.enumerated(sort).len().saturating_sub(1),
            }),
            (_, [exact]) => converted(exact.clone(), &result),
            _ => unreachable!("the library declares `{name}` with no meaning"),
        })
    }

    /// The values of a type whose constructors have no fields.
    fn enumerated(&self, sort: &Sort) -> Vec<Term> {
        if *sort == Sort::Bool {
            return vec![Term::bool(false), Term::bool(true)];
        }
        self.constructors(sort)
            .iter()
            .map(|c| Term::with_sort(Op::Construct(c.clone()), [], sort.clone()))
            .collect()
    }

    pub(super) fn code_of(&self, value: &Term) -> Term {
        match value.sort() {
            Sort::Int => value.clone(),
            Sort::Char => Term::primitive(Primitive::CharCode, [value.clone()]),
            Sort::Rational => {
                let floor = |number: Term| Term::new(Op::Floor, [number]);
                let upward = Term::new(Op::Neg, [floor(Term::new(Op::Neg, [value.clone()]))]);
                Term::ite(value.less_than(&number(0.into(), &Sort::Rational)), upward, floor(value.clone()))
            }
            sort if sort.is_float() => self.code_of(&Term::primitive(Primitive::FloatExact, [value.clone()])),
            sort => {
                let coded = self.enumerated(sort).into_iter().enumerate().skip(1);
                coded.fold(Term::int(0), |rest, (code, constant)| {
                    choice(value.equals(&constant), Term::int(code), rest)
                })
            }
        }
    }

    fn with_code(&self, code: &Term, sort: Sort) -> Term {
        let constants = self.enumerated(&sort);
        match sort {
            Sort::Char => Term::primitive(Primitive::CodeChar, [code.clone()]),
            _ if constants.is_empty() => converted(code.clone(), &sort),
            _ => constants
                .into_iter()
                .enumerate()
                .rfold(Term::fail("no constructor has this number", sort), |rest, (n, constant)| {
                    choice(code.equals(&Term::int(n)), constant, rest)
                }),
        }
    }
}
