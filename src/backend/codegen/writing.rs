//! Code that prints values as the source language writes them. There is one function for each sort.

use super::translate::{Storage, Translated, Translator, refuse};
use super::tree::{Expr, Stmt, Type, call, helper, label};
use crate::trusted::term::{Constructor, Sort, Term};
use std::sync::Arc;

/// How values are written and read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Notation {
    Gcl,
    Metaslang,
}

/// A datatype may contain itself at ever larger sorts. None with a longer text is followed.
const MAX_SORT_LENGTH: usize = 2_000;

impl Notation {
    /// The words for false and true.
    pub(super) fn truths(self) -> [&'static str; 2] {
        if self == Notation::Gcl { ["False", "True"] } else { ["false", "true"] }
    }

    /// What stands before a character and after it.
    pub(super) fn quotes(self) -> [&'static str; 2] {
        if self == Notation::Gcl { ["'", "'"] } else { ["#", ""] }
    }

    /// The characters that are written with a backslash, each with the letter after it.
    #[rustfmt::skip]
    pub(super) fn escapes(self) -> &'static [(char, char)] {
        match self {
            Notation::Gcl => &[('\\', '\\'), ('\'', '\''), ('\n', 'n'), ('\t', 't'), ('\r', 'r')],
            Notation::Metaslang => &[
                ('\\', '\\'), ('"', '"'), ('\n', 'n'), ('\t', 't'), ('\r', 'r'), ('\x07', 'a'), ('\x08', 'b'),
                ('\x0b', 'v'), ('\x0c', 'f'), (' ', 's'),
            ],
        }
    }
}

pub(super) fn write(text: impl Into<String>) -> Stmt {
    call("write_plain", [label(text)])
}

pub(super) fn number(n: u32) -> Expr {
    Expr::Integer(n.into())
}

pub(super) fn field(whole: &Expr, index: usize, sort: &Sort) -> Expr {
    helper("data_field", [whole.clone(), Expr::Count(index)]).converted(Type::Any, Type::of(sort))
}

/// What a value of a sort is made of.
pub(super) enum Shape<'a> {
    /// The text before each part, with its sort, and the text at the end.
    Product(Vec<(String, Sort)>, &'static str),
    /// Metaslang's list, with the sort of its elements.
    List(Sort),
    Sum(&'a [Arc<Constructor>]),
    Opaque,
}

pub(super) fn tuple(parts: &[Sort]) -> Shape<'static> {
    let part = |(place, sort): (usize, &Sort)| (if place == 0 { "(" } else { ", " }.into(), sort.clone());
    Shape::Product(parts.iter().enumerate().map(part).collect(), if parts.is_empty() { "()" } else { ")" })
}

impl<'a> Translator<'a> {
    pub(super) fn shape(&self, sort: &Sort) -> Shape<'a> {
        match (sort, self.definitions.constructors(sort)) {
            (Sort::Tuple(parts), _) => tuple(parts),
            (Sort::Record(fields), _) => {
                let opener = |place| if place == 0 { "{" } else { ", " };
                let parts = fields
                    .iter()
                    .enumerate()
                    .map(|(at, (name, sort))| (format!("{}{name} = ", opener(at)), sort.clone()));
                Shape::Product(parts.collect(), "}")
            }
            (Sort::Named(name, _), Some([_, _]))
                if self.notation == Notation::Metaslang
                    && (name.starts_with("List ") || name.starts_with("List.List ")) =>
            {
                let all = self.definitions.constructors(sort).unwrap_or_default();
                all.iter()
                    .find_map(|one| one.fields.first())
                    .map_or(Shape::Opaque, |element| Shape::List(element.clone()))
            }
            (_, Some(constructors)) => Shape::Sum(constructors),
            _ => Shape::Opaque,
        }
    }

    /// The function that does one job for one sort. `body` is given its parameters, and may ask for it again.
    pub(super) fn for_sort(
        &mut self,
        (job, sort): (&'static str, &Sort),
        parameters: &[(&str, Sort)],
        result: Option<Type>,
        body: impl FnOnce(&mut Self, &[Expr]) -> Translated<Vec<Stmt>>,
    ) -> Translated<String> {
        let key = (job, sort.to_string());
        if key.1.len() > MAX_SORT_LENGTH {
            return refuse("a datatype holds itself at ever larger types");
        }
        if !self.made.contains_key(&key) {
            let words = key.1.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
            let name = self.names.global(&Vec::from_iter([job].into_iter().chain(words.take(4))).join("_"));
            self.made.insert(key.clone(), name.clone());
            let variables = Vec::from_iter(
                parameters.iter().map(|(hint, sort)| (Term::var(*hint, sort.clone()), Storage::Plain)),
            );
            self.function(&name, &variables, result, |translator| {
                let given = variables
                    .iter()
                    .map(|(variable, _)| translator.value(variable, Type::of(variable.sort())));
                let given = given.collect::<Translated<Vec<_>>>()?;
                body(translator, &given)
            })?;
        }
        Ok(self.made[&key].clone())
    }

    /// Prints a value, which is held in the type of its sort.
    pub fn written(&mut self, value: Expr, sort: &Sort) -> Translated<Stmt> {
        self.written_as(value, sort, false)
    }

    /// An operand of a constructor is bracketed if it needs to be.
    fn written_as(&mut self, value: Expr, sort: &Sort, is_operand: bool) -> Translated<Stmt> {
        let [no, yes] = self.notation.truths().map(label);
        let job = match sort {
            Sort::Int if !is_operand => return Ok(call("write_text", [helper("int_text", [value])])),
            Sort::Bool => return Ok(call("write_plain", [Expr::choice(value, yes, no)])),
            Sort::Function(..) => return Ok(write("a function")),
            Sort::Int | Sort::Char | Sort::Named(..) if is_operand => "write_operand",
            _ => "write",
        };
        let name =
            self.for_sort((job, sort), &[("value", sort.clone())], None, |translator, given| match job {
                "write" => translator.writing(&given[0], sort),
                _ => translator.bracketing(&given[0], sort),
            })?;
        Ok(Stmt::Do(Expr::Call(name, vec![value])))
    }

    fn bracketing(&mut self, value: &Expr, sort: &Sort) -> Translated<Vec<Stmt>> {
        let is = |c: char| helper("same", [value.clone(), Expr::Character(c)]);
        let cases = match (sort, self.shape(sort)) {
            (Sort::Int, _) => vec![helper("int_below", [value.clone(), number(0)])],
            (Sort::Char, _) if self.notation == Notation::Gcl => vec![is(' '), is('-')],
            (_, Shape::Sum(all)) => {
                let with_fields = all.iter().filter(|one| !one.fields.is_empty());
                with_fields.map(|one| helper("data_is", [value.clone(), label(&*one.name)])).collect()
            }
            _ => Vec::new(),
        };
        let plain = self.written(value.clone(), sort)?;
        if cases.is_empty() {
            return Ok(vec![plain]);
        }
        Ok(vec![Stmt::If(
            vec![(helper("or", cases), vec![write("("), plain.clone(), write(")")])],
            vec![plain],
        )])
    }

    fn writing(&mut self, value: &Expr, sort: &Sort) -> Translated<Vec<Stmt>> {
        Ok(match (sort, self.shape(sort)) {
            (Sort::Char, _) => {
                let [before, after] = self.notation.quotes().map(write);
                vec![before, self.glyph(value.clone())?, after]
            }
            (Sort::Array(element), _) => {
                let [low, high] = ["array_low", "array_high"].map(|end| helper(end, [value.clone()]));
                let counter = self.local("index");
                let index = Expr::Variable(counter.clone());
                let cell = helper("array_cell", [value.clone(), index.clone()]);
                let shown = self.written(cell.clone().converted(Type::Any, Type::of(element)), element)?;
                let body = vec![
                    Stmt::when(helper("int_above", [index, low.clone()]), vec![write(", ")]),
                    Stmt::If(vec![(helper("has_value", [cell]), vec![shown])], vec![write("?")]),
                ];
                vec![write("["), Stmt::For { counter, from: low, until: high, body }, write("]")]
            }
            _ if Type::of(sort) == Type::Text => {
                let first = helper("text_first", [value.clone()]);
                let is_space = helper("same", [first.clone(), Expr::Character(' ')]);
                let shown = Stmt::If(vec![(is_space, vec![write(" ")])], vec![self.glyph(first)?]);
                let has_more = helper("int_above", [helper("text_length", [value.clone()]), number(0)]);
                let step = advanced(value, helper("text_rest", [value.clone()]));
                vec![write("\""), Stmt::While(Some(has_more), vec![shown, step]), write("\"")]
            }
            (_, Shape::List(element)) => {
                let has_more = helper("data_is", [value.clone(), label("Cons")]);
                let body = vec![
                    self.written(field(value, 0, &element), &element)?,
                    advanced(value, field(value, 1, sort)),
                    Stmt::when(has_more.clone(), vec![write(", ")]),
                ];
                vec![write("["), Stmt::While(Some(has_more), body), write("]")]
            }
            (_, Shape::Sum(constructors)) => {
                let branches = constructors.iter().map(|constructor| {
                    let shown = self.constructed(value, &constructor.name, &constructor.field_sorts(sort))?;
                    Ok((helper("data_is", [value.clone(), label(&*constructor.name)]), shown))
                });
                vec![Stmt::If(branches.collect::<Translated<_>>()?, Vec::new())]
            }
            (_, shape) => self.parts(value, shape)?,
        })
    }

    fn parts(&mut self, value: &Expr, shape: Shape) -> Translated<Vec<Stmt>> {
        let Shape::Product(parts, closer) = shape else { return Ok(vec![write("?")]) };
        let mut statements = Vec::new();
        for (index, (before, sort)) in parts.into_iter().enumerate() {
            statements.extend([write(before), self.written(field(value, index, &sort), &sort)?]);
        }
        Ok([statements, vec![write(closer)]].concat())
    }

    fn constructed(&mut self, value: &Expr, name: &str, fields: &[Sort]) -> Translated<Vec<Stmt>> {
        let mut statements = vec![write(name)];
        if self.notation == Notation::Metaslang && fields.len() > 1 {
            return Ok([vec![write(format!("{name} "))], self.parts(value, tuple(fields))?].concat());
        }
        for (index, sort) in fields.iter().enumerate() {
            statements.extend([write(" "), self.written_as(field(value, index, sort), sort, true)?]);
        }
        Ok(statements)
    }

    /// Prints a character as it stands inside quotes.
    fn glyph(&mut self, value: Expr) -> Translated<Stmt> {
        let name = self.for_sort(
            ("write_bare", &Sort::Char),
            &[("value", Sort::Char)],
            None,
            |translator, given| {
                let escaped = |&(c, letter): &(char, char)| {
                    (
                        helper("same", [given[0].clone(), Expr::Character(c)]),
                        vec![write(format!("\\{letter}"))],
                    )
                };
                let mut branches = Vec::from_iter(translator.notation.escapes().iter().map(escaped));
                if translator.notation == Notation::Metaslang {
                    let code = helper("character_code", [given[0].clone()]);
                    let ends = [("int_below", 32), ("int_above", 126)]
                        .map(|(test, end)| helper(test, [code.clone(), number(end)]));
                    branches
                        .push((helper("or", ends), vec![write("\\x"), call("write_hexadecimal", [code])]));
                }
                Ok(vec![Stmt::If(
                    branches,
                    vec![call("write_text", [helper("character_text", [given[0].clone()])])],
                )])
            },
        )?;
        Ok(Stmt::Do(Expr::Call(name, vec![value])))
    }
}

/// Gives a parameter its next value.
fn advanced(parameter: &Expr, next: Expr) -> Stmt {
    let Expr::Variable(name) = parameter else { unreachable!("a parameter is a variable") };
    Stmt::Assign(name.clone(), next)
}
