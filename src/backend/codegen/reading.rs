//! Code that reads values from the command line, as the source language writes them.

use super::translate::{Translated, Translator, refuse};
use super::tree::{Expr, Stmt, Type, call, helper, label};
use super::writing::{Notation, Shape, number, tuple};
use crate::trusted::term::{Name, Set, Sort, Term};

pub(super) fn accept(word: impl Into<String>) -> Expr {
    helper("scan_accept", [label(word)])
}

/// Blanks round the words do not matter.
fn expect(words: &str) -> impl Iterator<Item = Stmt> {
    let (opener, rest) = words.split_at(usize::from(words.starts_with(['{', '('])));
    let words = [opener].into_iter().chain(rest.split_whitespace()).filter(|word| !word.is_empty());
    words.map(|word| call("scan_expect", [label(word)]))
}

fn rejected(what: &str, result: Type) -> Vec<Stmt> {
    vec![Stmt::Return(helper("scan_reject", [label(what)]).converted(Type::Any, result))]
}

fn data(name: &str, fields: impl IntoIterator<Item = Expr>) -> Expr {
    helper("data_new", [label(name)].into_iter().chain(fields))
}

/// Names for the parameters that give the limits of an array, and of the arrays in it.
pub(super) fn limit_names(count: usize) -> Vec<String> {
    (0..count).map(|at| format!("{}{}", ["low", "high"][at % 2], "_".repeat(at / 2))).collect()
}

impl Translator<'_> {
    /// Whether values of the sort have a text, leaving aside the arrays at its top.
    pub fn is_readable(&self, sort: &Sort) -> bool {
        let mut element = sort;
        while let Sort::Array(inner) = element {
            element = inner;
        }
        let mut found = Set::from_iter([element.clone()]);
        // The limit ends the search in a datatype that holds itself at ever larger sorts.
        for next in 0..200 {
            let Some(sort) = found.get_index(next).cloned() else { return true };
            match self.shape(&sort) {
                Shape::Product(parts, _) => found.extend(parts.into_iter().map(|(_, part)| part)),
                Shape::List(element) => drop(found.insert(element)),
                Shape::Sum(all) => found.extend(all.iter().flat_map(|one| one.field_sorts(&sort))),
                Shape::Opaque if matches!(Type::of(&sort), Type::Any | Type::Array | Type::Data) => {
                    return false;
                }
                Shape::Opaque => {}
            }
        }
        false
    }

    /// The next value of the input. `limits` are the least index of an array and the least beyond, and
    /// then the same for the arrays in it.
    pub fn read_value(&mut self, sort: &Sort, limits: Vec<Expr>) -> Translated<Expr> {
        if *sort == Sort::Int {
            return Ok(helper("scan_integer", []));
        }
        let hints = limit_names(limits.len());
        let parameters = Vec::from_iter(hints.iter().map(|hint| (&**hint, Sort::Int)));
        let name =
            self.for_sort(("read", sort), &parameters, Some(Type::of(sort)), |translator, limits| {
                translator.reading(sort, limits)
            })?;
        Ok(Expr::Call(name, limits))
    }

    /// Reads a value into a new variable, for operands are evaluated in no fixed order.
    pub(super) fn read_into(&mut self, sort: &Sort, statements: &mut Vec<Stmt>) -> Translated<Term> {
        let (variable, value) = (self.fresh("given", sort.clone()), self.read_value(sort, Vec::new())?);
        statements.push(self.declare(&variable, super::Storage::Plain, Some(value)));
        Ok(variable)
    }

    fn reading(&mut self, sort: &Sort, limits: &[Expr]) -> Translated<Vec<Stmt>> {
        let result = Type::of(sort);
        Ok(match (sort, limits, self.shape(sort)) {
            (Sort::Bool, ..) => {
                let [no, yes] = self.notation.truths();
                let case = |word, truth| (accept(word), vec![Stmt::Return(Expr::Boolean(truth))]);
                vec![Stmt::If(
                    vec![case(no, false), case(yes, true)],
                    rejected(&format!("{no} or {yes}"), result),
                )]
            }
            (Sort::Char, ..) => {
                let ([before, after], name) = (self.notation.quotes(), self.local("value"));
                let value = Stmt::Declare(name.clone(), result, self.read_glyph()?);
                expect(before)
                    .chain([value])
                    .chain(expect(after))
                    .chain([Stmt::Return(Expr::Variable(name))])
                    .collect()
            }
            (Sort::Array(element), [low, high, inner @ ..], _) => {
                let [name, counter] = ["cells", "index"].map(|hint| self.local(hint));
                let [array, index] = [&name, &counter].map(|name| Expr::Variable(name.clone()));
                let cell = self.read_value(element, inner.to_vec())?.converted(Type::of(element), Type::Any);
                let separator =
                    Stmt::when(helper("int_above", [index.clone(), low.clone()]), expect(",").collect());
                let miscounted =
                    |mark, wanted| Stmt::when(accept(mark), vec![call("scan_fail", [label(wanted)])]);
                let body = vec![
                    miscounted("]", "more elements (the array is too short)"),
                    separator,
                    call("array_set", [array.clone(), index, cell]),
                ];
                let start = Stmt::Declare(name, result, helper("array_new", [low.clone(), high.clone()]));
                let cells = Stmt::For { counter, from: low.clone(), until: high.clone(), body };
                let end = miscounted(",", "no more elements (the array is too long)");
                expect("[")
                    .chain([start, cells, end])
                    .chain(expect("]"))
                    .chain([Stmt::Return(array)])
                    .collect()
            }
            _ if result == Type::Text => {
                let name = self.local("value");
                let text = Expr::Variable(name.clone());
                let longer =
                    helper("text_join", [text.clone(), helper("character_text", [self.read_glyph()?])]);
                let is_open = helper("scan_exactly", [label("\"")]).negated();
                let start = Stmt::Declare(name.clone(), result, Expr::Text(String::new()));
                expect("\"")
                    .chain([
                        start,
                        Stmt::While(Some(is_open), vec![Stmt::Assign(name, longer)]),
                        Stmt::Return(text),
                    ])
                    .collect()
            }
            (Sort::Record(fields), ..) => self.read_fields(fields)?,
            (.., Shape::List(element)) => {
                let rest = self.for_sort(("read_rest", sort), &[], Some(result), |translator, _| {
                    let mut statements = vec![Stmt::when(accept("]"), vec![Stmt::Return(data("Nil", []))])];
                    let first = translator.read_into(&element, &mut statements)?;
                    let rest =
                        Expr::Call(translator.made[&("read_rest", sort.to_string())].clone(), Vec::new());
                    let longer = data(
                        "Cons",
                        [translator.value(&first, Type::Any)?, rest.converted(result, Type::Any)],
                    );
                    statements.push(Stmt::when(accept(","), vec![Stmt::Return(longer)]));
                    let last = data(
                        "Cons",
                        [translator.value(&first, Type::Any)?, data("Nil", []).converted(result, Type::Any)],
                    );
                    Ok(statements.into_iter().chain(expect("]")).chain([Stmt::Return(last)]).collect())
                })?;
                expect("[").chain([Stmt::Return(Expr::Call(rest, Vec::new()))]).collect()
            }
            (.., Shape::Sum(constructors)) => {
                let mut bracketed = Vec::new();
                let inner = self.read_into(sort, &mut bracketed)?;
                bracketed.extend(expect(")").chain([Stmt::Return(self.value(&inner, result)?)]));
                let mut branches = vec![(accept("("), bracketed)];
                for constructor in constructors {
                    let fields = constructor.field_sorts(sort);
                    let shape = if self.notation == Notation::Metaslang && fields.len() > 1 {
                        tuple(&fields)
                    } else {
                        Shape::Product(fields.into_iter().map(|field| (String::new(), field)).collect(), "")
                    };
                    branches.push((accept(&*constructor.name), self.read_parts(&constructor.name, shape)?));
                }
                vec![Stmt::If(branches, rejected("a constructor", result))]
            }
            (.., shape) => self.read_parts("", shape)?,
        })
    }

    /// A record, whose fields may come in any order.
    fn read_fields(&mut self, fields: &[(Name, Sort)]) -> Translated<Vec<Stmt>> {
        let (mut statements, mut values, mut branches) =
            (Vec::from_iter(expect("{")), Vec::new(), Vec::new());
        for (field, sort) in fields {
            let (name, given) = (self.local("field"), self.read_value(sort, Vec::new())?);
            let value = Expr::Variable(name.clone());
            let twice = Stmt::when(
                helper("has_value", [value.clone()]),
                vec![call("scan_fail", [label("each field once")])],
            );
            let assignment = Stmt::Assign(name.clone(), given.converted(Type::of(sort), Type::Any));
            branches
                .push((field, Vec::from_iter([twice].into_iter().chain(expect("=")).chain([assignment]))));
            statements.push(Stmt::Declare(name, Type::Any, helper("no_value", [])));
            values.push(value);
        }
        let names = Vec::from_iter(fields.iter().map(|(name, _)| &**name)).join(", ");
        let unknown = call("scan_fail", [label(format!("one of the fields {names}"))]);
        // A name may be the start of another.
        branches.sort_by_key(|(name, _)| std::cmp::Reverse(name.len()));
        let choice = Stmt::If(
            branches.into_iter().map(|(name, body)| (accept(&**name), body)).collect(),
            vec![unknown],
        );
        let counter = self.local("count");
        let separator = Stmt::when(
            helper("int_above", [Expr::Variable(counter.clone()), number(0)]),
            expect(",").collect(),
        );
        statements.push(Stmt::For {
            counter,
            from: number(0),
            until: Expr::Integer(fields.len().into()),
            body: vec![separator, choice],
        });
        Ok(statements.into_iter().chain(expect("}")).chain([Stmt::Return(data("", values))]).collect())
    }

    fn read_parts(&mut self, name: &str, shape: Shape) -> Translated<Vec<Stmt>> {
        let Shape::Product(parts, closer) = shape else {
            return refuse("a value of this type cannot be read");
        };
        let (mut statements, mut fields) = (Vec::new(), Vec::new());
        for (before, sort) in &parts {
            statements.extend(expect(before));
            let variable = self.read_into(sort, &mut statements)?;
            fields.push(self.value(&variable, Type::Any)?);
        }
        Ok(statements.into_iter().chain(expect(closer)).chain([Stmt::Return(data(name, fields))]).collect())
    }

    /// A character as it stands inside quotes.
    fn read_glyph(&mut self) -> Translated<Expr> {
        let name =
            self.for_sort(("read_bare", &Sort::Char), &[], Some(Type::Character), |translator, _| {
                let escape = |letter: char, value| {
                    (helper("scan_exactly", [label(format!("\\{letter}"))]), vec![Stmt::Return(value)])
                };
                let mut branches = Vec::from_iter(
                    translator
                        .notation
                        .escapes()
                        .iter()
                        .map(|&(c, letter)| escape(letter, Expr::Character(c))),
                );
                if translator.notation == Notation::Metaslang {
                    branches.push(escape('x', helper("character_of", [helper("scan_hexadecimal", [])])));
                }
                Ok(vec![Stmt::If(branches, vec![Stmt::Return(helper("scan_character", []))])])
            })?;
        Ok(Expr::Call(name, Vec::new()))
    }
}
