//! Variables that change: declaring them, assigning them, and saving them round a recursive call.

use super::reading::limit_names;
use super::translate::{Place, Storage, Translated, Translator, written};
use super::tree::{Expr, Stmt, Type, call, helper};
use crate::trusted::term::{Op, Sort, Term};

impl Translator<'_> {
    /// Brings a variable into scope, with a value of the type of its sort or with none.
    pub fn declare(&mut self, variable: &Term, storage: Storage, value: Option<Expr>) -> Stmt {
        let (declared, no_value) = (Type::of(variable.sort()), helper("no_value", []));
        if storage == Storage::Global {
            let name = self.global(variable).name;
            return Stmt::Assign(name, value.map_or(no_value, |value| value.converted(declared, Type::Any)));
        }
        let Place { name, of_type, .. } = self.place(variable, storage);
        let value = match (value, of_type) {
            (Some(value), _) => value.converted(declared, of_type),
            // These are never read, but Java cannot always see that.
            (None, Type::Integer) => Expr::Integer(0.into()),
            (None, Type::Boolean) => Expr::Boolean(false),
            (None, Type::Character) => Expr::Character(' '),
            (None, Type::Data) => helper("data_new", [Expr::Label(String::new())]),
            (None, _) => no_value,
        };
        Stmt::Declare(name, of_type, value)
    }

    /// A new array whose innermost cells hold `cell`, which must be the same for all arrays of the sort. `limits`
    /// are the least index and the least beyond, and then the same for the arrays in it.
    pub fn filled_array(&mut self, sort: &Sort, limits: Vec<Expr>, cell: &Term) -> Translated<Expr> {
        let Sort::Array(element) = sort else { return self.value(cell, Type::of(sort)) };
        let hints = limit_names(limits.len());
        let parameters = Vec::from_iter(hints.iter().map(|hint| (&**hint, Sort::Int)));
        let name = self.for_sort(("blank", sort), &parameters, Some(Type::Array), |translator, limits| {
            let [name, counter] = ["cells", "index"].map(|hint| translator.local(hint));
            let [array, index] = [&name, &counter].map(|name| Expr::Variable(name.clone()));
            let (low, high) = (limits[0].clone(), limits[1].clone());
            let value = translator.filled_array(element, limits[2..].to_vec(), cell)?;
            let set =
                call("array_set", [array.clone(), index, value.converted(Type::of(element), Type::Any)]);
            Ok(vec![
                Stmt::Declare(name, Type::Array, helper("array_new", [low.clone(), high.clone()])),
                Stmt::For { counter, from: low, until: high, body: vec![set] },
                Stmt::Return(array),
            ])
        })?;
        Ok(Expr::Call(name, limits))
    }

    fn global(&mut self, variable: &Term) -> Place {
        if !self.globals.contains_key(variable) {
            let name = self.names.global(written(variable));
            self.module.globals.push(name.clone());
            self.globals
                .insert(variable.clone(), Place { name, of_type: Type::Any, storage: Storage::Global });
        }
        self.globals[variable].clone()
    }

    /// Statements that put a global variable's value aside, and bring it back.
    pub fn saved(&mut self, variable: &Term) -> [Stmt; 2] {
        let global = self.global(variable).name;
        let copy = self.local(&format!("outer_{global}"));
        [
            Stmt::Declare(copy.clone(), Type::Any, Expr::Variable(global.clone())),
            Stmt::Assign(global, Expr::Variable(copy)),
        ]
    }

    /// A new variable that holds the present value of a term.
    pub fn held(&mut self, hint: &str, value: &Term) -> Translated<(Term, Stmt)> {
        let variable = self.fresh(hint, value.sort().clone());
        let value = self.stored(value, Type::of(value.sort()))?;
        Ok((variable.clone(), self.declare(&variable, Storage::Plain, Some(value))))
    }

    /// Gives a variable a value of the type of its sort.
    pub fn set(&self, variable: &Term, value: Expr) -> Translated<Stmt> {
        let place = self.place_of(variable)?;
        Ok(Stmt::Assign(place.name.clone(), value.converted(Type::of(variable.sort()), place.of_type)))
    }

    /// Whether the variable has a value, unless it surely has.
    pub fn has_value(&self, variable: &Term) -> Translated<Option<Expr>> {
        let place = self.place_of(variable)?;
        if place.storage == Storage::Plain {
            return Ok(None);
        }
        Ok(Some(helper("has_value", [Expr::Variable(place.name.clone())])))
    }

    /// Arrays change in place, so a value that is stored shares no array that a variable holds, and the
    /// array of a variable is part of no other value.
    fn stored(&mut self, value: &Term, wanted: Type) -> Translated<Expr> {
        let natural = Type::of(value.sort());
        self.frame.is_kept = !matches!(natural, Type::Integer | Type::Boolean | Type::Character);
        let expr = self.value(value, natural);
        self.frame.is_kept = false;
        let is_shared = natural == Type::Array && !matches!(value.op(), Op::Var(_) | Op::Store);
        Ok(if is_shared { helper("array_copy", [expr?]) } else { expr? }.converted(natural, wanted))
    }

    /// The assignment statement of a program.
    pub fn assign(&mut self, pairs: &[(Term, Term)]) -> Translated<Vec<Stmt>> {
        match pairs {
            [(array, value)]
                if *value.op() == Op::Store
                    && value.arg(0) == array
                    && matches!(array.sort(), Sort::Array(_)) =>
            {
                let (array, index) =
                    (self.value(array, Type::Array)?, self.value(value.arg(1), Type::Integer)?);
                Ok(vec![call("array_set", [array, index, self.stored(value.arg(2), Type::Any)?])])
            }
            _ => self.at_once(pairs, Self::stored),
        }
    }

    /// New values for the parameters of a function, which never changes an array.
    pub(super) fn simultaneously(&mut self, pairs: &[(Term, Term)]) -> Translated<Vec<Stmt>> {
        self.at_once(pairs, Self::value)
    }

    fn at_once(
        &mut self,
        pairs: &[(Term, Term)],
        translate: fn(&mut Self, &Term, Type) -> Translated<Expr>,
    ) -> Translated<Vec<Stmt>> {
        let mut changes = Vec::new();
        for (variable, value) in pairs.iter().filter(|(variable, value)| variable != value) {
            let place = self.place_of(variable)?.clone();
            changes.push((translate(self, value, place.of_type)?, place));
        }
        let (mut now, mut later) = (Vec::new(), Vec::new());
        for (at, (value, Place { name, of_type, .. })) in changes.iter().enumerate() {
            if changes[at + 1..].iter().any(|(other, _)| other.mentions(name)) {
                let next = self.local(&format!("next_{name}"));
                now.push(Stmt::Declare(next.clone(), *of_type, value.clone()));
                later.push(Stmt::Assign(name.clone(), Expr::Variable(next)));
            } else {
                now.push(Stmt::Assign(name.clone(), value.clone()));
            }
        }
        Ok([now, later].concat())
    }
}
