//! Types with no variables, and their sorts.

use super::{Lowered, Lowering};
use crate::lang::calc::types::{Classes, Shape, Type};
use crate::source::{Diagnostic, Span};
use crate::trusted::term::{Collection, Constructor, Name, Sort};
use std::sync::Arc;

/// A type constructor with its arguments, which may be too few if it is itself an argument.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Ground {
    pub name: Name,
    pub arguments: Vec<Ground>,
}

/// A function that calls itself at ever larger types is stopped here.
const MAX_SIZE: usize = 3_000;

impl Ground {
    pub fn new(name: &str, arguments: impl Into<Vec<Ground>>) -> Ground {
        Ground { name: name.into(), arguments: arguments.into() }
    }

    pub fn function(parameters: &[&Ground], result: &Ground) -> Ground {
        parameters.iter().rfold(result.clone(), |rest, first| Ground::new("->", [(*first).clone(), rest]))
    }

    /// The parameters of a function type, and its result.
    pub fn uncurried(&self) -> (Vec<&Ground>, &Ground) {
        let (mut parameters, mut result) = (Vec::new(), self);
        while let ("->", [first, rest]) = (&*result.name, &result.arguments[..]) {
            parameters.push(first);
            result = rest;
        }
        (parameters, result)
    }

    fn size(&self) -> usize {
        1 + self.arguments.iter().map(Ground::size).sum::<usize>()
    }

    pub fn checked(self, span: Span) -> Lowered<Ground> {
        if self.size() <= MAX_SIZE {
            return Ok(self);
        }
        Err(Diagnostic::error(span, "the type of this expression is too large, or grows without end")
            .with_help("a function may not call itself at an ever larger type"))
    }

    fn text(&self) -> String {
        let parts: String = self.arguments.iter().map(|argument| format!(" ({})", argument.text())).collect();
        format!("{}{parts}", self.name)
    }
}

/// What each type variable stands for.
pub(super) type Instance = Vec<(Type, Ground)>;

impl Lowering<'_> {
    pub(super) fn ground(&self, ty: Type) -> Ground {
        self.ground_in(ty, &self.context.instance)
    }

    pub(super) fn ground_in(&self, ty: Type, instance: &Instance) -> Ground {
        self.ground_within(ty, instance, &mut (10 * MAX_SIZE))
    }

    /// A variable that nothing fixes is an integer, a float, a set or a list, as its classes allow. Past the
    /// `room` the type is cut short, and still too large to be [`Ground::checked`].
    fn ground_within(&self, ty: Type, instance: &Instance, room: &mut usize) -> Ground {
        let store = &self.checker.store;
        let (head, arguments) = store.spine(ty);
        *room = room.saturating_sub(1);
        if *room == 0 {
            return Ground::new("Integer", []);
        }
        let integers = |container| Ground::new(container, [Ground::new("Integer", [])]);
        let mut ground = match (store.shape(head), store.classes(head)) {
            (Shape::Named(name), _) => Ground { name: name.clone(), arguments: Vec::new() },
            _ if let Some((_, known)) = instance.iter().rfind(|(variable, _)| *variable == head) => {
                known.clone()
            }
            (_, classes) if classes.has(Classes::FRACTIONAL) => Ground::new("Double", []),
            (_, classes) if classes.has(Classes::COLLECTION) => Ground::new("Set", []),
            (_, classes) if classes.has(Classes::FOLDABLE) => Ground::new("[]", []),
            (_, classes) if classes.has(Classes::MEET) => integers("Set"),
            (_, classes) if classes.has(Classes::SIZED) => integers("[]"),
            _ => Ground::new("Integer", []),
        };
        if !arguments.is_empty() && &*ground.name == "Integer" {
            ground.name = "Set".into();
        }
        ground
            .arguments
            .extend(arguments.into_iter().map(|argument| self.ground_within(argument, instance, room)));
        ground
    }

    /// Adds what the variables of `ty` must stand for if it is to be `ground`.
    pub(super) fn bind_types(&self, ty: Type, ground: &Ground, instance: &mut Instance) {
        let (head, arguments) = self.checker.store.spine(ty);
        let (of_head, given) =
            ground.arguments.split_at(ground.arguments.len().saturating_sub(arguments.len()));
        if let Shape::Variable { .. } = self.checker.store.shape(head) {
            instance.push((head, Ground { name: ground.name.clone(), arguments: of_head.to_vec() }));
        }
        arguments
            .into_iter()
            .zip(given)
            .for_each(|(argument, ground)| self.bind_types(argument, ground, instance));
    }

    pub(super) fn sort_of(&mut self, ty: Type) -> Sort {
        self.sort(&self.ground(ty))
    }

    pub(super) fn sort(&mut self, ground: &Ground) -> Sort {
        let name = &*ground.name;
        if name != "Bool"
            && let Some(data) = self.checker.data.iter().position(|data| *data.name == *name)
        {
            return self.datatype(data, ground);
        }
        let arguments: Vec<Sort> = ground.arguments.iter().map(|argument| self.sort(argument)).collect();
        let collection = |kind, element: &Sort| Sort::Collection(kind, Arc::new(element.clone()));
        match (name, &arguments[..]) {
            ("Bool", _) => Sort::Bool,
            ("Integer", _) => Sort::Int,
            ("Rational", _) => Sort::Rational,
            ("Char", _) => Sort::Char,
            ("->", [from, to]) => Sort::function(from.clone(), to.clone()),
            ("[]", [element]) => collection(Collection::List, element),
            ("Set", [element]) => collection(Collection::Set, element),
            ("MultiSet", [element]) => collection(Collection::Bag, element),
            _ if name.starts_with('(') => Sort::Tuple(arguments.into()),
            _ if let Some(number) = name.strip_prefix('?').and_then(|digits| digits.parse().ok()) => {
                Sort::Parameter(number)
            }
            _ => Sort::Named(ground.name.clone(), arguments.into()),
        }
    }

    fn is_partial(&self, ground: &Ground) -> bool {
        match self.checker.data.iter().find(|data| data.name == ground.name) {
            Some(data) => ground.arguments.len() < data.parameters.len(),
            None => ground.arguments.is_empty() && matches!(&*ground.name, "[]" | "Set" | "MultiSet"),
        }
    }

    /// Sorts have no parameters that take arguments, so a type such as `Universe Set Char` is a datatype of
    /// its own.
    fn datatype(&mut self, data: usize, ground: &Ground) -> Sort {
        let declaration = &self.checker.data[data];
        let is_specialised =
            ground.arguments.iter().any(|argument| self.is_partial(argument)) && ground.size() < 50;
        let name: Name = if is_specialised { ground.text().into() } else { ground.name.clone() };
        let arguments = if is_specialised { &[][..] } else { &ground.arguments[..] };
        if !self.definitions.datatypes.contains_key(&name) {
            self.definitions.datatypes.insert(name.clone(), Vec::new());
            self.definitions.datatype_parameters.insert(name.clone(), arguments.len());
            let stand_in = |place: usize| {
                if is_specialised {
                    ground.arguments[place].clone()
                } else {
                    Ground::new(&format!("?{place}"), [])
                }
            };
            let instance: Instance =
                declaration.parameters.iter().enumerate().map(|(place, ty)| (*ty, stand_in(place))).collect();
            let mut constructors = Vec::new();
            for (variant, index) in declaration.variants.iter().zip(0..) {
                let fields = variant
                    .fields
                    .iter()
                    .map(|field| self.sort(&self.ground_in(*field, &instance)))
                    .collect();
                constructors.push(Arc::new(Constructor {
                    datatype: name.clone(),
                    index,
                    name: variant.name.clone(),
                    fields,
                }));
            }
            self.definitions.datatypes.insert(name.clone(), constructors);
        }
        Sort::Named(name, arguments.iter().map(|argument| self.sort(argument)).collect())
    }

    pub(super) fn constructors(&self, sort: &Sort) -> &[Arc<Constructor>] {
        self.definitions.constructors(sort).unwrap_or_default()
    }
}
