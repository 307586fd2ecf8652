//! Reading the terms and declarations of a saved proof. Every sort is checked, for the kernel takes its
//! terms to be well sorted.

use crate::notation::sexp::{Sexp, literal, pairs};
use crate::source::Diagnostic;
use crate::trusted::term::{
    Collection, Constructor, CustomMonoid, Definition, Definitions, Dummy, Map, Monoid, Name,
};
use crate::trusted::term::{Op, Primitive, QUANTIFIERS, Sort, Spelling, Term, WORDS};
use std::sync::Arc;

pub(super) type Parsed<T> = Result<T, Diagnostic>;

#[derive(Default)]
pub(super) struct TermReader {
    pub definitions: Definitions,
    /// Ranks the variables that the `order` line names.
    pub spelling: Spelling,
    names: Map<Name, Term>,
    monoids: Map<Name, Monoid>,
    numbered: Map<Name, Term>,
    dummies: Vec<Dummy>,
    /// Each use of a defined name, for its definition may come later.
    uses: Map<Term, Sexp>,
}

pub(super) fn each<T>(items: &[Sexp], read: impl FnMut(&Sexp) -> Parsed<T>) -> Parsed<Vec<T>> {
    items.iter().map(read).collect()
}

pub(super) fn enter<T>(table: &mut Map<Name, T>, label: &Sexp, value: T) -> Parsed<()> {
    table.insert(label.name()?, value).map_or(Ok(()), |_| Err(label.error("this is declared twice")))
}

pub(super) fn find<T: Clone>(table: &Map<Name, T>, label: &Sexp) -> Parsed<T> {
    table.get(&label.name()?).cloned().ok_or_else(|| label.error("no earlier line declares this"))
}

fn sort(sexp: &Sexp) -> Parsed<Sort> {
    let collection = |kind, element| Ok(Sort::Collection(kind, Arc::new(sort(element)?)));
    match sexp.form() {
        Some(("Array", [element])) => Ok(Sort::array(sort(element)?)),
        Some(("->", [from, to])) => Ok(Sort::function(sort(from)?, sort(to)?)),
        Some(("Tuple", parts)) => Ok(Sort::Tuple(each(parts, sort)?.into())),
        Some(("Record", fields)) => Ok(Sort::Record(pairs(fields, sort)?.into())),
        Some(("List", [element])) => collection(Collection::List, element),
        Some(("Set", [element])) => collection(Collection::Set, element),
        Some(("Bag", [element])) => collection(Collection::Bag, element),
        Some(("Named", [name, arguments @ ..])) => {
            Ok(Sort::Named(name.name()?, each(arguments, sort)?.into()))
        }
        _ => {
            let name = sexp.name().map_err(|_| sexp.error("expected a sort"))?;
            let parameter =
                name.strip_prefix('?').and_then(|digits| digits.parse().ok()).map(Sort::Parameter);
            let mut plain = [Sort::Bool, Sort::Int, Sort::Extended, Sort::Rational, Sort::Char].into_iter();
            plain
                .find(|candidate| candidate.to_string() == *name)
                .or(parameter)
                .ok_or_else(|| sexp.error("expected a sort"))
        }
    }
}

impl TermReader {
    /// Whether the line was a declaration.
    pub fn declare(&mut self, line: &Sexp) -> Parsed<bool> {
        match line.form() {
            Some(("variable" | "defined", [name, _])) => {
                let term = self.term(line)?;
                enter(&mut self.names, name, term)
            }
            Some(("term", [label, text])) => {
                let term = self.term(text)?;
                enter(&mut self.numbered, label, term)
            }
            Some(("define", [name, text])) => {
                let value = self.term(text)?;
                enter(&mut self.definitions.functions, name, Definition { value })
            }
            Some(("monoid", [label, name, operation, unit])) => {
                let (operation, unit) = (self.term(operation)?, self.term(unit)?);
                let carrier = || unit.sort().clone();
                let sort = Sort::function(carrier(), Sort::function(carrier(), carrier()));
                let is_closed = operation.variables().is_empty() && unit.variables().is_empty();
                if !is_closed || operation.op().dummies().len() != 2 || *operation.sort() != sort {
                    return Err(line.error("this is no operation with its unit"));
                }
                let monoid = Monoid::Custom(Arc::new(CustomMonoid { name: name.name()?, operation, unit }));
                enter(&mut self.monoids, label, monoid)
            }
            Some(("datatype", [name, constructors @ ..])) => {
                let constructor = |(index, declared): (u32, &Sexp)| {
                    let [word, fields @ ..] = declared.list()? else {
                        return Err(declared.error("expected a name"));
                    };
                    let (datatype, fields) = (name.name()?, each(fields, sort)?);
                    Ok(Arc::new(Constructor { datatype, index, name: word.name()?, fields }))
                };
                let constructors = (0..).zip(constructors).map(constructor).collect::<Parsed<_>>()?;
                enter(&mut self.definitions.datatypes, name, constructors)
            }
            _ => return Ok(false),
        }
        .map(|()| true)
    }

    /// Checks what could not be checked before all declarations were read.
    pub fn finish(self) -> Parsed<Definitions> {
        for (term, place) in &self.uses {
            let Op::Defined(name) = term.op() else { continue };
            let Some(Definition { value }) = self.definitions.functions.get(name) else { continue };
            let mut parameters = Vec::new();
            value.sort().accepts(term.sort(), &mut parameters);
            if !term.sort().includes(&value.sort().specialised(&parameters)) {
                return Err(place.error("this name is defined with another sort"));
            }
        }
        Ok(self.definitions)
    }

    pub fn terms(&mut self, list: &Sexp) -> Parsed<Vec<Term>> {
        each(list.list()?, |item| self.term(item))
    }

    pub fn formula(&mut self, sexp: &Sexp) -> Parsed<Term> {
        let term = self.term(sexp)?;
        if *term.sort() != Sort::Bool {
            return Err(sexp.error("expected a formula"));
        }
        Ok(term)
    }

    pub fn term(&mut self, sexp: &Sexp) -> Parsed<Term> {
        match (sexp, sexp.form()) {
            (Sexp::Word(word, _), _) if let Some(term) = literal(word) => Ok(term),
            (Sexp::Word(word, _), _) if word.starts_with('$') => find(&self.numbered, sexp),
            (Sexp::Word(word, _), _) if let Some(digits) = word.strip_prefix('@') => digits
                .parse()
                .ok()
                .and_then(|index| self.dummy(index))
                .ok_or(sexp.error("there is no such dummy")),
            (Sexp::Word(name, _) | Sexp::Quoted(name, _), _) => {
                let index = self.dummies.iter().rev().position(|dummy| dummy.name == *name);
                index.and_then(|index| self.dummy(index)).map_or_else(|| find(&self.names, sexp), Ok)
            }
            (_, Some(("variable", [name, annotation]))) => {
                Ok(Term::var(self.spelling.known_variable(&name.name()?), sort(annotation)?))
            }
            (_, Some(("defined", [name, annotation]))) => {
                let term = Term::with_sort(Op::Defined(name.name()?), [], sort(annotation)?);
                self.uses.insert(term.clone(), name.clone());
                Ok(term)
            }
            (_, Some(("as", [inner, annotation]))) => self.compound(inner, Some(sort(annotation)?)),
            _ => self.compound(sexp, None),
        }
    }

    fn dummy(&self, index: usize) -> Option<Term> {
        let dummy = self.dummies.iter().rev().nth(index)?;
        Some(Term::with_sort(Op::Bound(index as u32), [], dummy.sort.clone()))
    }

    fn compound(&mut self, sexp: &Sexp, sort: Option<Sort>) -> Parsed<Term> {
        let (op, operands) = self.operator(sexp)?;
        let outer = self.dummies.len();
        self.dummies.extend_from_slice(op.dummies());
        let operands = each(operands, |operand| self.term(operand));
        self.dummies.truncate(outer);
        let op = op.with_dummies_renamed(|name| self.spelling.known_variable(name));
        Term::checked(op, operands?, sort).ok_or_else(|| sexp.error("the operands do not fit their operator"))
    }

    fn monoid(&self, word: &Sexp) -> Parsed<Monoid> {
        let name = word.name()?;
        let built_in = QUANTIFIERS.iter().find(|(word, _)| **word == *name);
        built_in.map_or_else(|| find(&self.monoids, word), |(_, monoid)| Ok(monoid.clone()))
    }

    fn constructor(&self, sexp: &Sexp) -> Parsed<Arc<Constructor>> {
        let [datatype, name] = sexp.list()? else { return Err(sexp.error("expected a constructor")) };
        let (constructors, name) = (find(&self.definitions.datatypes, datatype)?, name.name()?);
        constructors
            .into_iter()
            .find(|constructor| constructor.name == name)
            .ok_or(sexp.error("there is no such constructor"))
    }

    fn operator<'s>(&self, sexp: &'s Sexp) -> Parsed<(Op, &'s [Sexp])> {
        let binder = |pair: &Sexp| match pair.list()? {
            [name, annotation] => Ok(Dummy { name: name.name()?, sort: sort(annotation)? }),
            _ => Err(pair.error("expected a dummy and its sort")),
        };
        let dummies = |list: &Sexp| each(list.list()?, binder).map(Arc::from);
        let unknown = || sexp.error("expected an operator and its operands");
        Ok(match sexp.form().ok_or_else(unknown)? {
            ("char", [code]) => (Op::Char(char::from_u32(code.number()?).ok_or_else(unknown)?), &[]),
            ("fold", [monoid, list, rest @ ..]) => (Op::Fold(self.monoid(monoid)?, dummies(list)?), rest),
            ("lambda", [list, rest @ ..]) => (Op::Lambda(dummies(list)?), rest),
            ("over", [monoid, rest @ ..]) => (Op::Over(self.monoid(monoid)?), rest),
            ("record", [names, rest @ ..]) => (Op::Record(each(names.list()?, Sexp::name)?.into()), rest),
            ("project", [index, rest @ ..]) => (Op::Project(index.number()?), rest),
            ("get", [name, rest @ ..]) => (Op::Get(name.name()?), rest),
            ("construct", [constructor, rest @ ..]) => (Op::Construct(self.constructor(constructor)?), rest),
            ("is", [constructor, rest @ ..]) => (Op::Is(self.constructor(constructor)?), rest),
            ("field", [constructor, index, rest @ ..]) => {
                (Op::Field(self.constructor(constructor)?, index.number()?), rest)
            }
            ("finite", rest) => (Op::Finite, rest),
            ("code", rest) => (Op::Code, rest),
            ("-", rest @ [_]) => (Op::Neg, rest),
            (word, [list, rest @ ..])
                if let Some((_, monoid)) = QUANTIFIERS.iter().find(|(w, _)| *w == word) =>
            {
                (Op::Fold(monoid.clone(), dummies(list)?), rest)
            }
            (word, rest) => {
                let plain = WORDS.iter().find(|(spelling, _)| *spelling == word).map(|(_, op)| op.clone());
                (plain.or(Primitive::named(word).map(Op::Primitive)).ok_or_else(unknown)?, rest)
            }
        })
    }
}
