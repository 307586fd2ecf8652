//! Types in one table, with unification.

use super::classes::Classes;
use crate::trusted::term::{Name, Set};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Type(u32);

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// A variable of a signature is `rigid`: it stands for any type, so it unifies with no other.
    Variable {
        level: u32,
        classes: Classes,
        rigid: Option<Name>,
    },
    Link(Type),
    Named(Name),
    Apply(Type, Type),
}

pub(crate) enum Mismatch {
    Different,
    Infinite,
    /// This type is not in that class.
    Class(Type, Classes),
    TooLarge,
}

/// Types can double in size with each definition, so every walk over one is cut off here.
const MAX_TYPE_SIZE: usize = 20_000;

#[derive(Clone, Default)]
pub(crate) struct Store {
    shapes: Vec<Shape>,
    /// How many definitions enclose the expression being checked.
    pub level: u32,
    /// The data types none of whose constructors has a field.
    pub enumerations: Set<Name>,
    visited: usize,
}

pub(crate) fn tuple_name(size: usize) -> Name {
    format!("({})", ",".repeat(size.saturating_sub(1))).into()
}

impl Store {
    fn add(&mut self, shape: Shape) -> Type {
        self.shapes.push(shape);
        Type(self.shapes.len() as u32 - 1)
    }

    pub fn fresh(&mut self, classes: Classes) -> Type {
        self.add(Shape::Variable { level: self.level, classes, rigid: None })
    }

    /// A variable that no definition may generalise.
    pub fn fresh_global(&mut self) -> Type {
        self.add(Shape::Variable { level: 0, classes: Classes::NONE, rigid: None })
    }

    pub fn rigid(&mut self, name: Name, classes: Classes) -> Type {
        self.add(Shape::Variable {
            level: self.level + 1,
            classes: classes.and(Classes::SHOW),
            rigid: Some(name),
        })
    }

    pub fn named(&mut self, name: impl Into<Name>, arguments: &[Type]) -> Type {
        let head = self.add(Shape::Named(name.into()));
        self.apply(head, arguments)
    }

    pub fn apply(&mut self, head: Type, arguments: &[Type]) -> Type {
        arguments.iter().fold(head, |head, argument| self.add(Shape::Apply(head, *argument)))
    }

    pub fn function(&mut self, parameters: &[Type], result: Type) -> Type {
        parameters.iter().rfold(result, |result, parameter| self.named("->", &[*parameter, result]))
    }

    pub fn resolve(&self, mut ty: Type) -> Type {
        while let Shape::Link(next) = self.shapes[ty.0 as usize] {
            ty = next;
        }
        ty
    }

    pub fn shape(&self, ty: Type) -> &Shape {
        &self.shapes[self.resolve(ty).0 as usize]
    }

    /// `f a b` as `f` and `[a, b]`.
    pub fn spine(&self, mut ty: Type) -> (Type, Vec<Type>) {
        let mut arguments = Vec::new();
        while let Shape::Apply(head, argument) = self.shape(ty) {
            arguments.push(*argument);
            ty = *head;
        }
        arguments.reverse();
        (self.resolve(ty), arguments)
    }

    pub fn head_name(&self, ty: Type) -> Option<&Name> {
        if let Shape::Named(name) = self.shape(self.spine(ty).0) { Some(name) } else { None }
    }

    pub fn as_function(&self, ty: Type) -> Option<(Type, Type)> {
        match (self.head_name(ty), &self.spine(ty).1[..]) {
            (Some(name), &[from, to]) if &**name == "->" => Some((from, to)),
            _ => None,
        }
    }

    fn visit(&mut self) -> Result<(), Mismatch> {
        self.visited += 1;
        if self.visited > MAX_TYPE_SIZE { Err(Mismatch::TooLarge) } else { Ok(()) }
    }

    pub fn unify(&mut self, a: Type, b: Type) -> Result<(), Mismatch> {
        self.visited = 0;
        self.unify_parts(a, b)
    }

    fn unify_parts(&mut self, a: Type, b: Type) -> Result<(), Mismatch> {
        self.visit()?;
        // The younger variable points to the older, which keeps chains of links short.
        let (a, b) = (self.resolve(a), self.resolve(b));
        let (a, b) = if a.0 > b.0 { (a, b) } else { (b, a) };
        match (self.shape(a), self.shape(b)) {
            _ if a == b => Ok(()),
            (&Shape::Variable { level, classes, rigid: None }, _) => self.bind(a, level, classes, b),
            (_, &Shape::Variable { level, classes, rigid: None }) => self.bind(b, level, classes, a),
            (Shape::Named(x), Shape::Named(y)) if x == y => Ok(()),
            (&Shape::Apply(f, x), &Shape::Apply(g, y)) => {
                self.unify_parts(f, g)?;
                self.unify_parts(x, y)
            }
            _ => Err(Mismatch::Different),
        }
    }

    fn bind(&mut self, variable: Type, level: u32, classes: Classes, ty: Type) -> Result<(), Mismatch> {
        self.lower_levels(variable, level, ty)?;
        for class in classes.each() {
            self.require(ty, class)?;
        }
        self.shapes[variable.0 as usize] = Shape::Link(ty);
        Ok(())
    }

    fn lower_levels(&mut self, variable: Type, limit: u32, ty: Type) -> Result<(), Mismatch> {
        self.visit()?;
        let ty = self.resolve(ty);
        match &mut self.shapes[ty.0 as usize] {
            _ if ty == variable => return Err(Mismatch::Infinite),
            Shape::Variable { level, rigid: Some(_), .. } if *level > limit => {
                return Err(Mismatch::Different);
            }
            Shape::Variable { level, .. } => *level = limit.min(*level),
            &mut Shape::Apply(head, argument) => {
                self.lower_levels(variable, limit, head)?;
                self.lower_levels(variable, limit, argument)?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Puts the type in one class, or says why it cannot be.
    fn require(&mut self, ty: Type, class: Classes) -> Result<(), Mismatch> {
        self.visit()?;
        let refused = Err(Mismatch::Class(ty, class));
        let (head, arguments) = self.spine(ty);
        let is_structural = [Classes::SHOW, Classes::EQ, Classes::ORD].contains(&class);
        let name = match &mut self.shapes[head.0 as usize] {
            Shape::Variable { classes, rigid, .. } if arguments.is_empty() => {
                let allowed =
                    if rigid.is_some() { classes.has(class) } else { classes.and(class).is_satisfiable() };
                if !allowed {
                    return refused;
                }
                *classes = classes.and(class);
                return Ok(());
            }
            Shape::Named(name) => name.clone(),
            _ => Name::from(""),
        };
        let name = name.trim_end_matches('\'');
        let is_enumeration =
            matches!(self.shape(head), Shape::Named(full) if self.enumerations.contains(full));
        let holds = match class {
            _ if is_structural || (class == Classes::IX && name.starts_with('(')) => {
                if name == "->" || (class == Classes::IX && !(2..=3).contains(&arguments.len())) {
                    return refused;
                }
                return arguments.into_iter().try_for_each(|argument| self.require(argument, class));
            }
            Classes::SIZED if name == "Bool" => true,
            Classes::MEET if name == "Universe" => true,
            Classes::SIZED | Classes::MEET => {
                let Shape::Apply(container, _) = *self.shape(ty) else { return refused };
                let needed = if class == Classes::MEET { Classes::COLLECTION } else { Classes::FOLDABLE };
                self.require(container, needed).is_ok()
            }
            Classes::INTEGRAL => name == "Integer",
            Classes::FLOATING => name == "Double",
            Classes::FRACTIONAL => matches!(name, "Double" | "Rational"),
            Classes::NUM => matches!(name, "Integer" | "Double" | "Rational"),
            Classes::ENUM => matches!(name, "Integer" | "Double" | "Rational" | "Char") || is_enumeration,
            Classes::IX => matches!(name, "Integer" | "Char") || is_enumeration,
            Classes::COLLECTION => matches!(name, "[]" | "Set" | "MultiSet"),
            _ => {
                matches!(self.shape(head), Shape::Named(full) if ["[]", "Set", "MultiSet", "Array", "Maybe"].contains(&&**full))
            }
        };
        if holds { Ok(()) } else { refused }
    }

    /// The variables of the type that belong to no enclosing definition.
    pub fn generalisable(&mut self, ty: Type) -> Result<Vec<Type>, Mismatch> {
        self.visited = 0;
        let (mut found, mut pending) = (Vec::new(), vec![ty]);
        while let Some(next) = pending.pop() {
            self.visit()?;
            match self.shape(next) {
                Shape::Variable { level, .. }
                    if *level > self.level && !found.contains(&self.resolve(next)) =>
                {
                    found.push(self.resolve(next));
                }
                Shape::Apply(head, argument) => pending.extend([*argument, *head]),
                _ => {}
            }
        }
        Ok(found)
    }

    pub fn classes(&self, variable: Type) -> Classes {
        if let Shape::Variable { classes, .. } = self.shape(variable) { *classes } else { Classes::NONE }
    }

    /// A copy of the type with fresh variables for the `generic` ones.
    pub fn instantiate(&mut self, generic: &[Type], ty: Type) -> Type {
        let fresh = |store: &mut Store, old: Type| {
            // A signature's variables count as showable, which asks nothing of their instances.
            let is_rigid = matches!(store.shape(old), Shape::Variable { rigid: Some(_), .. });
            let asked = store.classes(old).each().filter(|class| !is_rigid || *class != Classes::SHOW);
            (old, store.fresh(asked.fold(Classes::NONE, Classes::and)))
        };
        let replacements: Vec<_> = generic.iter().map(|old| fresh(self, *old)).collect();
        self.substitute(&replacements, ty)
    }

    pub fn substitute(&mut self, replacements: &[(Type, Type)], ty: Type) -> Type {
        let ty = self.resolve(ty);
        match *self.shape(ty) {
            _ if replacements.is_empty() => ty,
            Shape::Apply(head, argument) => {
                let parts = (self.substitute(replacements, head), self.substitute(replacements, argument));
                if parts == (head, argument) { ty } else { self.add(Shape::Apply(parts.0, parts.1)) }
            }
            _ => replacements.iter().find(|(old, _)| *old == ty).map_or(ty, |(_, new)| *new),
        }
    }

    /// The type as a signature would have it. `names` keeps the letters of variables across calls.
    pub fn show(&self, ty: Type, names: &mut Vec<Type>) -> String {
        self.show_at(ty, 0, names, &mut 60)
    }

    fn show_at(&self, ty: Type, tightness: u8, names: &mut Vec<Type>, room: &mut usize) -> String {
        if *room == 0 {
            return "…".to_string();
        }
        *room -= 1;
        let (head, arguments) = self.spine(ty);
        let name = match self.shape(head) {
            Shape::Named(name) | Shape::Variable { rigid: Some(name), .. } => name.to_string(),
            Shape::Variable { classes, .. } if classes.has(Classes::FRACTIONAL) => "Double".to_string(),
            Shape::Variable { classes, .. } if classes.has(Classes::NUM) => "Integer".to_string(),
            _ => {
                if !names.contains(&head) {
                    names.push(head);
                }
                format!("t{}", 1 + names.iter().take_while(|known| **known != head).count())
            }
        };
        let mut part = |index: usize, tightness| self.show_at(arguments[index], tightness, names, room);
        let (text, binds) = match (name.as_str(), arguments.len()) {
            (_, 0) => return name,
            ("[]", 1) => return format!("[{}]", part(0, 0)),
            ("->", 2) => (format!("{} -> {}", part(0, 1), part(1, 0)), 0),
            (tuple, count) if tuple.starts_with('(') && tuple.len() == count + 1 => {
                return format!("({})", (0..count).map(|i| part(i, 0)).collect::<Vec<_>>().join(", "));
            }
            (_, count) => ((0..count).fold(name, |text, i| format!("{text} {}", part(i, 2))), 1),
        };
        if binds < tightness { format!("({text})") } else { text }
    }
}
