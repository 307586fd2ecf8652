//! Random Metaslang expressions. They pass type checking, and most keep to their subtypes; the rest slip in the
//! ways that obligations are there to catch.

use super::metaslang_types::{Former, INTEGER, Integers, NAT, NOT_ZERO, Type};
use fastrand::Rng;

/// Few names make for shadowing, and some are those of the library's ops.
const NAMES: [&str; 6] = ["x", "y", "n", "i", "abs", "max"];

pub(super) struct Generator<'a> {
    pub random: &'a mut Rng,
    /// The ops and variables that are in scope, or any other expression under its text. A later name hides an
    /// earlier one.
    pub scope: Vec<(String, Type)>,
    /// How many more times an expression may have other subtypes than are wanted of it.
    pub slips: usize,
}

impl Generator<'_> {
    fn chance(&mut self, one_in: usize) -> bool {
        self.random.usize(..one_in) == 0
    }

    fn pick(&mut self, words: &[&'static str]) -> &'static str {
        words[self.random.usize(..words.len())]
    }

    /// A type to give an expression that stands where this one is wanted.
    fn perhaps_varied(&mut self, ty: &Type) -> Type {
        if self.slips == 0 || self.chance(3) {
            return ty.clone();
        }
        self.slips -= 1;
        ty.varied(self.random)
    }

    /// A new variable, and an expression in its scope.
    fn under(&mut self, ty: &Type, body: impl FnOnce(&mut Self, &str) -> String) -> (&'static str, String) {
        let name = self.pick(&NAMES);
        self.scope.push((name.into(), ty.clone()));
        let text = body(self, name);
        self.scope.pop();
        (name, text)
    }

    fn visible(&self) -> Vec<(String, Type)> {
        let is_hidden =
            |place: usize| self.scope[place + 1..].iter().any(|(name, _)| *name == self.scope[place].0);
        (0..self.scope.len())
            .filter(|place| !is_hidden(*place))
            .map(|place| self.scope[place].clone())
            .collect()
    }

    pub fn expression(&mut self, ty: &Type, depth: usize) -> String {
        let mut fitting = self.visible();
        fitting.retain(|(_, known)| known == ty || (*ty == Type::INTEGER && known.erased() == *ty));
        if !fitting.is_empty() && (self.chance(5) || (depth == 0 && !self.chance(5))) {
            return fitting.swap_remove(self.random.usize(..fitting.len())).0;
        }
        if depth == 0 {
            return self.built(ty, 0);
        }
        match self.random.usize(..12) {
            0..5 => self.built(ty, depth),
            5 | 6 => self.annotated(ty, depth),
            7 | 8 => self.passed_on(ty, depth - 1),
            _ => {
                let mut sources = self.visible();
                sources.retain(|(_, known)| !matches!(known, Type::Number(_) | Type::Boolean));
                if sources.is_empty() || self.chance(3) {
                    let source = Type::random(self.random, 2);
                    let value = self.joined(&source, depth - 1);
                    let (name, body) =
                        self.under(&source, |inner, name| inner.used(name, &source, ty, depth - 1));
                    return format!("(let {name} = {value} in {body})");
                }
                let (name, source) = sources.swap_remove(self.random.usize(..sources.len()));
                self.used(&name, &source, ty, depth - 1)
            }
        }
    }

    fn annotated(&mut self, wanted: &Type, depth: usize) -> String {
        let ty = self.perhaps_varied(wanted);
        format!("({} : {ty})", self.built(&ty, depth))
    }

    /// An expression whose type must be inferred, often from two that differ.
    fn joined(&mut self, ty: &Type, depth: usize) -> String {
        let first = self.annotated(ty, depth);
        match self.random.usize(..6) {
            0 => format!("(if {} then {first} else {})", self.condition(0), self.annotated(ty, 0)),
            1 => {
                format!("(case {} of 0 -> {} | _ -> {first})", self.number(INTEGER, 0), self.annotated(ty, 0))
            }
            2 => format!("(let l = [{}, {first}] in last l)", self.annotated(ty, 0)),
            3 => format!("(either ({}, {first}, {}))", self.condition(0), self.annotated(ty, 0)),
            _ => first,
        }
    }

    /// A value that goes through a branch, a local function or a polymorphic op.
    fn passed_on(&mut self, ty: &Type, depth: usize) -> String {
        match self.random.usize(..7) {
            0 => format!("(id {})", self.annotated(ty, depth)),
            1 => format!(
                "(twice {} {})",
                self.annotated(&Type::function(ty, ty), depth),
                self.annotated(ty, 0)
            ),
            2 => {
                let from = Type::random(self.random, 1);
                let (name, body) = self.under(&from, |inner, _| inner.expression(ty, depth));
                format!(
                    "(let def local ({name} : {from}) : {ty} = {body} in local {})",
                    self.annotated(&from, 0)
                )
            }
            3 => {
                let (subject, divisor) = (self.number(INTEGER, 0), self.number(NOT_ZERO, 0));
                let (yes, no) = (self.expression(ty, depth), self.expression(ty, 0));
                format!("(case {subject} of (m | m div {divisor} > 0) -> {yes} | _ -> {no})")
            }
            _ => format!(
                "(if {} then {} else {})",
                self.condition(depth),
                self.expression(ty, depth),
                self.expression(ty, 0)
            ),
        }
    }

    /// An expression of the wanted type that takes the named value apart, or applies it.
    fn used(&mut self, name: &str, source: &Type, wanted: &Type, depth: usize) -> String {
        let with_part = |generator: &mut Self, part: &Type| {
            generator.under(part, |inner, name| inner.used(name, part, wanted, depth))
        };
        let (value, part) = match source {
            Type::Boolean | Type::Number(_) => return self.expression(wanted, depth),
            Type::Parity => {
                let modulus = if self.slips > 0 && self.chance(3) { 3 } else { 2 };
                (format!("choose[Parity] (fn r -> r rem {modulus}) {name}"), Type::INTEGER)
            }
            Type::Function(from, to) => (format!("{name} {}", self.expression(from, depth)), (**to).clone()),
            Type::Pair(first, _) if self.random.bool() => (format!("{name}.1"), (**first).clone()),
            Type::Pair(_, second) => (format!("{name}.2"), (**second).clone()),
            Type::Applied(Former::Box, inner) => (format!("unbox {name}"), (**inner).clone()),
            Type::Applied(Former::Sink, from) => {
                let (part, body) = with_part(self, &Type::function(from, &Type::INTEGER));
                return format!("(case {name} of Sink {part} -> {body})");
            }
            Type::Applied(Former::List, element) if self.chance(3) => {
                let ((part, body), start) = (with_part(self, element), self.expression(wanted, 0));
                return format!("(foldl (fn ({part}, _) -> {body}) {start} {name})");
            }
            Type::Applied(former, inner) => {
                let (part, body) = with_part(self, inner);
                let pattern = match former {
                    Former::List => format!("{part} :: _"),
                    Former::Option => format!("Some {part}"),
                    _ => format!("Fork (_, {part}, _)"),
                };
                if self.slips > 0 && self.chance(10) {
                    return format!("(case {name} of {pattern} -> {body})");
                }
                return format!("(case {name} of {pattern} -> {body} | _ -> {})", self.expression(wanted, 0));
            }
        };
        let (part, body) = with_part(self, &part);
        format!("(let {part} = {value} in {body})")
    }

    /// An expression whose form is that of its type.
    fn built(&mut self, ty: &Type, depth: usize) -> String {
        let less = depth.saturating_sub(1);
        match ty {
            Type::Boolean => self.condition(depth),
            Type::Number(integers) => self.number(*integers, depth),
            Type::Parity => format!("(quotient[Parity] {})", self.number(NAT, less)),
            Type::Pair(first, second) => {
                format!("({}, {})", self.expression(first, less), self.expression(second, less))
            }
            Type::Function(from, to) => {
                let (name, body) = self.under(from, |inner, name| match **from {
                    // It faults outside its domain, so a call that should have been ruled out is seen.
                    Type::Number(integers) if integers != INTEGER => {
                        format!(
                            "(1 div (if {} then 1 else 0); {})",
                            integers.test(name),
                            inner.expression(to, less)
                        )
                    }
                    _ => inner.used(name, from, to, less),
                });
                format!("(fn ({name} : {from}) -> {body})")
            }
            Type::Applied(Former::List, element) => match self.random.usize(..5) {
                0 => format!("([] : {ty})"),
                1 if depth > 0 => {
                    format!("(Cons ({}, {}))", self.expression(element, less), self.expression(ty, less))
                }
                2 if depth > 0 => {
                    let from = Type::random(self.random, 0);
                    let function = self.annotated(&Type::function(&from, element), less);
                    format!(
                        "(List.map {function} {})",
                        self.expression(&Type::Applied(Former::List, from.into()), 0)
                    )
                }
                _ => format!("[{}]", self.expression(element, less)),
            },
            Type::Applied(Former::Option, _) if self.chance(6) => format!("(None : {ty})"),
            Type::Applied(Former::Option, inner) => format!("(Some {})", self.expression(inner, less)),
            Type::Applied(Former::Tree, inner) => {
                format!("(Fork (Leaf, {}, Leaf))", self.expression(inner, less))
            }
            Type::Applied(Former::Sink, from) => {
                format!("(Sink {})", self.built(&Type::function(from, &Type::INTEGER), less))
            }
            Type::Applied(Former::Box, inner) => format!("(box {})", self.expression(inner, less)),
        }
    }

    fn number(&mut self, integers: Integers, depth: usize) -> String {
        let mut names = self.visible();
        names.retain(|(_, ty)| ty.erased() == Type::INTEGER);
        let name = self.random.choice(names);
        if depth == 0 {
            return match name {
                Some((name, ty))
                    if !self.chance(4) && (integers == INTEGER || ty == Type::Number(integers)) =>
                {
                    name
                }
                Some((name, _)) if self.slips > 0 && self.chance(8) => name,
                _ => integers.numeral(self.random),
            };
        }
        let first = self.expression(&Type::INTEGER, depth - 1);
        if integers == NAT && self.random.bool() {
            return format!("(Integer.abs {first})");
        }
        if integers != INTEGER {
            let otherwise = integers.numeral(self.random);
            return format!("(let k = {first} in if {} then k else {otherwise})", integers.test("k"));
        }
        match self.random.usize(..9) {
            0 => format!("({first} {} {})", self.pick(&["div", "rem"]), self.number(NOT_ZERO, depth - 1)),
            1 => format!("({} * {first})", self.number(INTEGER, 0)),
            2 => format!("(Integer.{} ({first}, {}))", self.pick(&["max", "min"]), self.number(INTEGER, 0)),
            3 => format!("(if {first} < 0 then -{first} else {first})"),
            4 => format!(
                "(length {})",
                self.expression(&Type::Applied(Former::List, Type::INTEGER.into()), depth - 1)
            ),
            5 => {
                // A type that depends on a variable, and is used outside that variable's scope.
                let other = self.number(INTEGER, 0);
                format!(
                    "(let same = fn (k : Integer) -> (k : {{j : Integer | j = k}}) in same {first} - same {other})"
                )
            }
            _ => {
                format!("({first} {} {})", self.pick(&["+", "-"]), self.expression(&Type::INTEGER, depth - 1))
            }
        }
    }

    pub fn condition(&mut self, depth: usize) -> String {
        let less = depth.saturating_sub(1);
        match self.random.usize(..8) {
            0..3 if depth > 0 => {
                let operator = self.pick(&["&&", "||", "||", "=>", "=>", "<=>"]);
                format!("({} {operator} {})", self.expression(&Type::Boolean, less), self.condition(less))
            }
            3 if depth > 0 => {
                let (divisor, rest) = (self.number(INTEGER, 0), self.number(INTEGER, less));
                format!("({divisor} ~= 0 && {rest} div {divisor} < {})", self.number(INTEGER, 0))
            }
            4 if let ty = Type::random(self.random, 1)
                && ty.is_data() =>
            {
                format!("({} = {})", self.expression(&ty, less), self.expression(&ty, less))
            }
            _ => {
                let (left, right) = (self.expression(&Type::INTEGER, depth), self.number(INTEGER, 0));
                format!("({left} {} ({right} : Integer))", self.pick(&["<", "<=", ">=", "=", "~="]))
            }
        }
    }
}
