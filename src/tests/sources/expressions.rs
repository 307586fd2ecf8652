//! A writer of random GCL expressions and definitions, which GCL and ArcAngel share.

use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Type {
    Int,
    Bool,
    /// `Int -> Int`
    Function,
    /// An array of integers.
    Array,
    /// `L Int`
    List,
    /// `Box (Int -> Int)`
    Boxed,
    /// That of a name which hides others, and is not to be used itself.
    Unusable,
}

/// Functions that are recursive, partial, polymorphic or of higher order.
const LIBRARY: &str = "open (Box v) = v
   same v = v
   apply u v = u v
   first (Cons v vs) = v
   total Nil = 0
   total (Cons v vs) = v + total vs
   each u Nil = Nil
   each u (Cons v vs) = Cons (u v) (each u vs)
   upto u v = if v ≤ 0 then 0 else u (v - 1) + upto u (v - 1)
   inc v = v + 1
   inv v = 6 / v";

/// The declarations, and then a block with the data and with the functions that the definition and the text name.
pub(super) fn heading(declarations: &str, definition: &str, text: &str) -> String {
    let is_named = |clause: &&str| {
        let name = clause.split(' ').next().unwrap();
        definition.contains(name) || text.contains(name)
    };
    let clauses = String::from_iter(
        LIBRARY.lines().map(str::trim).filter(is_named).map(|clause| format!("\n   {clause}")),
    );
    format!(
        "{declarations}{{: data L t = Nil | Cons t (L t)\n   data Box t = Box t{clauses} :}}\n{definition}"
    )
}

/// Some of these are names of standard functions, or of variables, which they then hide.
const FUNCTION_NAMES: [&str; 5] = ["f", "g", "f", "abs", "gcd"];
const DUMMY_NAMES: [&str; 6] = ["i", "j", "i", "k", "x", "abs"];

pub(super) struct Writer<'r> {
    pub random: &'r mut Rng,
    /// The names in scope, innermost last.
    pub names: Vec<(&'static str, Type)>,
    /// One in so many operations may fault.
    pub safety: u8,
}

impl Writer<'_> {
    pub fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    fn is_risky(&mut self) -> bool {
        self.random.u8(..self.safety) == 0
    }

    /// The names of this type that no later one hides.
    pub fn visible(&self, wanted: Type) -> Vec<&'static str> {
        let is_visible =
            |place: usize| self.names[place + 1..].iter().all(|(name, _)| *name != self.names[place].0);
        let places =
            (0..self.names.len()).filter(|&place| self.names[place].1 == wanted && is_visible(place));
        places.map(|place| self.names[place].0).collect()
    }

    fn name(&mut self, wanted: Type, otherwise: &[&'static str]) -> String {
        self.pick(&[&self.visible(wanted), &self.visible(wanted), otherwise].concat()).into()
    }

    pub fn expression(&mut self, wanted: Type, depth: u32) -> String {
        match wanted {
            Type::Int => self.integer(depth),
            Type::Bool => self.formula(depth),
            Type::Function => self.function(depth),
            Type::Array => self.array(depth),
            Type::List => self.list(depth),
            Type::Unusable => unreachable!(),
            Type::Boxed if self.random.bool() => self.name(Type::Boxed, &["(Box inc)"]),
            Type::Boxed => format!("(Box {})", self.function(depth.saturating_sub(1))),
        }
    }

    pub fn integer(&mut self, depth: u32) -> String {
        let Some(less) = depth.checked_sub(1) else { return self.name(Type::Int, &["0", "1", "2", "(-1)"]) };
        let (one, other) = (self.integer(less), self.integer(0));
        let is_risky = self.is_risky();
        match self.random.u8(..30) {
            0..2 if is_risky => format!("({one} {} {other})", self.pick(&["/", "%"])),
            2 if is_risky => format!("({one} ^ ({other} ↓ 2))"),
            0..3 => format!("({one} {})", self.pick(&["/ 2", "% 2", "* 2", "* 0", "^ 2", "/ (-2)"])),
            3 => format!("({one} - {one})"),
            4 => format!("({one} ↑ -{one})"),
            5..7 => format!("(if {} then {one} else {other})", self.formula(less)),
            7 => format!("(#{})", self.formula(less)),
            8..10 if is_risky => format!("{}[{one}]", self.array(less)),
            8..10 => format!("b[{one} % 3]"),
            10..16 => format!("({} {one})", self.function(less)),
            24 => format!("(upto {} ({one} ↓ 3))", self.function(less)),
            25 => {
                self.names.extend([("i", Type::Int), ("j", Type::Int)]);
                let (term, operator) = (self.integer(less), self.pick(&["Σ", "Σ", "↓"]));
                self.names.truncate(self.names.len() - 2);
                let range =
                    self.pick(&["0 ≤ i < j ≤ N", "0 ≤ i ≤ N ∧ j = i - 1", "0 ≤ i ∧ 0 ≤ j ∧ i + j ≤ 2"]);
                format!("(⟨ {operator} i j : {range} : {term} ⟩ ↓ 9)")
            }
            16 => format!("(apply {} {one})", self.function(less)),
            17 if is_risky => format!("(first {})", self.list(less)),
            17 => format!("(total {})", self.list(less)),
            18 => format!("(case {} of Nil -> {other}; Cons v vs -> v + {one})", self.list(less)),
            19 if is_risky => {
                format!("({one} {} {})", self.pick(&["+", "-", "*"]), self.pick(&["∞", "(-∞)"]))
            }
            19 => format!("({one} {})", self.pick(&["↓ ∞", "↑ -∞"])),
            20 => self.quantifier(&["Σ", "Σ", "∏"], Type::Int, less),
            21 => self.quantifier(&["#"], Type::Bool, less),
            22..24 if is_risky => self.quantifier(&["↑", "↓"], Type::Int, less),
            22 => format!("({} ↑ {other})", self.quantifier(&["↑"], Type::Int, less)),
            _ => format!("({one} {} {other})", self.pick(&["+", "+", "-", "-", "*", "↑", "↓"])),
        }
    }

    pub fn formula(&mut self, depth: u32) -> String {
        let less = depth.saturating_sub(1);
        match self.random.u8(..if depth == 0 { 8 } else { 18 }) {
            0 => self.name(Type::Bool, &["True", "False"]),
            8..12 => format!(
                "({} {} {})",
                self.formula(less),
                self.pick(&["∧", "∨", "⇒", "≡"]),
                self.formula(less)
            ),
            12 => format!("(¬{})", self.formula(less)),
            13 => self.quantifier(&["∀", "∃"], Type::Bool, less),
            14 => format!("({} % 2 = 0)", self.integer(less)),
            15 => format!("({} {} {})", self.array(less), self.pick(&["=", "≠"]), self.array(less)),
            16 => format!("({} = {})", self.list(less), self.list(less)),
            17 => format!("({} {})", self.integer(depth), self.pick(&["< ∞", "> -∞"])),
            _ => format!(
                "({} {} {})",
                self.integer(depth),
                self.pick(&["<", "≤", "=", "≠", ">"]),
                self.integer(0)
            ),
        }
    }

    fn function(&mut self, depth: u32) -> String {
        let (less, is_risky) = (depth.saturating_sub(1), self.is_risky());
        match self.random.u8(..if depth == 0 { 6 } else { 10 }) {
            0 if is_risky => "inv".into(),
            1 if is_risky => self.array(0),
            6 => format!("(open {})", self.expression(Type::Boxed, less)),
            7 => format!("(apply {})", self.function(less)),
            8 => {
                format!("(if {} then {} else {})", self.formula(0), self.function(less), self.function(less))
            }
            _ => self.name(Type::Function, &["inc", "same"]),
        }
    }

    fn array(&mut self, depth: u32) -> String {
        let name = self.name(Type::Array, &["b"]);
        match self.random.u8(..if depth == 0 { 1 } else { 7 }) {
            3 => format!("{name}[{} % 3 ↦ {}]", self.integer(0), self.integer(depth - 1)),
            4 => format!("(same {name})"),
            5 => format!("(open (Box {name}))"),
            6 => format!("(if {} then {name} else b)", self.formula(0)),
            _ => name,
        }
    }

    fn list(&mut self, depth: u32) -> String {
        match self.random.u8(..if depth == 0 { 2 } else { 5 }) {
            1 => format!("(Cons {} {})", self.integer(0), self.name(Type::List, &["Nil"])),
            2 => format!("(Cons {} {})", self.integer(depth - 1), self.list(depth - 1)),
            3 => format!("(each {} {})", self.function(depth - 1), self.list(depth - 1)),
            _ => self.name(Type::List, &["(Cons 1 Nil)"]),
        }
    }

    fn quantifier(&mut self, operators: &[&'static str], of_term: Type, depth: u32) -> String {
        let (operator, dummy) = (self.pick(operators), self.pick(&DUMMY_NAMES));
        // The limits are written where the dummy hides its namesake, but they do not mention it.
        self.names.push((dummy, Type::Unusable));
        let (low, high) = (self.pick(&["0", "0", "1", "(-1)"]), self.integer(0));
        self.names.pop();
        self.names.push((dummy, Type::Int));
        let is_risky = self.is_risky();
        let range = match self.random.u8(..12) {
            0 if is_risky && of_term == Type::Int => format!("{low} ≤ {dummy}"),
            1 => format!("{dummy} = {high} ↓ 3"),
            2 => format!("{low} ≤ {dummy} ≤ {high} ↓ 3 ∧ {}", self.formula(0)),
            _ => format!("{low} ≤ {dummy} < {high} ↓ 4"),
        };
        let term = self.expression(of_term, depth);
        self.names.pop();
        format!("⟨ {operator} {dummy} : {range} : {term} ⟩")
    }

    /// A block that defines one function from integers to integers, which is in scope from then on.
    pub fn definition(&mut self) -> String {
        let (name, parameter) = (self.pick(&FUNCTION_NAMES), self.pick(&["n", "n", "x"]));
        let outer = self.names.len();
        self.names.extend([(name, Type::Unusable), (parameter, Type::Int)]);
        let [base, step] = [1, 2].map(|depth| self.integer(depth));
        let is_risky = self.is_risky();
        let (stop, next) = match self.random.u8(..8) {
            0 if is_risky => ("= 0", "- 1"),
            1 if is_risky => ("≤ 0", self.pick(&["+ 0", "- 2"])),
            2 => ("≥ 3", "+ 1"),
            3 => ("≤ 0", "/ 2"),
            _ => ("≤ 0", "- 1"),
        };
        let body = match self.random.u8(..5) {
            0..2 => {
                format!(
                    "if {parameter} {stop} ∨ {parameter} > 9 then {base} else {step} + {name} ({parameter} {next})"
                )
            }
            _ => format!("{step} + 0 * {parameter}"),
        };
        self.names.truncate(outer);
        self.names.push((name, Type::Function));
        format!("{{: {name} {parameter} = {body} :}}")
    }
}
