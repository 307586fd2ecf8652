//! Types, expressions and patterns. One tree serves from parsing on: checking resolves its names and fills
//! in its types.

use crate::source::Span;
use crate::trusted::term::{Int, Name, Set};
use std::sync::Arc;

pub(crate) const BOOLEAN: &str = "Boolean";
pub(crate) const INTEGER: &str = "Integer.Integer";
pub(crate) const NAT: &str = "Nat.Nat";
pub(crate) const CHAR: &str = "Char.Char";
pub(crate) const STRING: &str = "String.String";
pub(crate) const LIST: &str = "List.List";

#[derive(Clone, Debug, Default)]
pub(crate) enum Type {
    /// Not given, and not yet inferred.
    #[default]
    Unknown,
    Meta(usize),
    Variable(Name),
    /// A name as written, before it is looked up.
    Written(Name, Arc<[Type]>, Span),
    Named(Name, Arc<[Type]>),
    Arrow(Arc<[Type; 2]>),
    /// Fields in order of their names. Those of a product are named `1`, `2`, ….
    Record(Arc<[(Name, Type)]>),
    Subtype(Arc<Type>, Arc<Node>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Literal {
    Boolean(bool),
    Number(Int),
    Char(char),
    String(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binder {
    ForAll,
    Exists,
    ExistsOne,
    The,
}

impl Binder {
    pub fn keyword(self) -> &'static str {
        ["fa", "ex", "ex1", "the"][self as usize]
    }
}

/// What a node is. The comments list its parts.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Form {
    Literal(Literal),
    /// A local variable, which checking gives a name that no other has.
    Variable(Name),
    Op(Name),
    Constructor(Name),
    Inbuilt(&'static str),
    Project(Name),
    IsEmbedded(Name),
    /// The function into a quotient type; in a pattern, applied to the pattern for a representative.
    Quotient,
    Choose,
    /// Function, argument.
    Apply,
    /// The fields, in the order of [`Type::Record`].
    Record(Arc<[Name]>),
    List,
    /// Condition, then, else.
    If,
    /// Branches.
    Lambda,
    /// Subject, branches. A `let` is a case with one branch.
    Case,
    /// Pattern, perhaps a guard, result.
    Branch,
    /// A variable and its function, as often as there are definitions; then the body.
    LetDef,
    /// Variables, body.
    Bind(Binder),
    /// What is annotated. The annotation is the node's type.
    Annotated,
    Wildcard,
    /// Variable, pattern.
    Alias,
    /// Pattern, condition.
    Restricted,

    // Checking removes the rest.
    Name(Name),
    /// Operands and operators side by side, until fixities are known.
    Juxtaposed,
    Bracketed,
    /// Head, tail.
    Cons,
    /// `quotient` or `choose`, with the type in square brackets or else the relation as a part.
    Structor {
        is_choose: bool,
        of: Option<Name>,
    },
    Overloaded(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub form: Form,
    pub parts: Arc<[Node]>,
    pub ty: Type,
    pub span: Span,
}

/// The part of a name after its qualifier.
pub(crate) fn simple(name: &str) -> &str {
    name.split_once('.').map_or(name, |(_, rest)| rest)
}

pub(crate) fn positions(count: usize) -> impl Iterator<Item = Name> {
    (1..=count).map(|position| position.to_string().into())
}

/// Whether fields are those of a product.
pub(crate) fn is_position(field: &str) -> bool {
    field.starts_with(|c: char| c.is_ascii_digit())
}

impl Type {
    pub fn named(name: &str) -> Type {
        Type::Named(name.into(), [].into())
    }

    pub fn list(element: Type) -> Type {
        Type::Named(LIST.into(), [element].into())
    }

    pub fn arrow(from: Type, to: Type) -> Type {
        Type::Arrow([from, to].into())
    }

    pub fn predicate(on: Type) -> Type {
        Type::arrow(on, Type::named(BOOLEAN))
    }

    /// A product, or the only type.
    pub fn product(mut parts: Vec<Type>) -> Type {
        if parts.len() == 1 {
            parts.remove(0)
        } else {
            Type::Record(positions(parts.len()).zip(parts).collect())
        }
    }

    /// The types directly inside this one, those in a predicate apart.
    pub fn parts(&self) -> Vec<&Type> {
        match self {
            Type::Written(_, arguments, _) | Type::Named(_, arguments) => arguments.iter().collect(),
            Type::Arrow(sides) => sides.iter().collect(),
            Type::Record(fields) => fields.iter().map(|(_, ty)| ty).collect(),
            Type::Subtype(base, _) => vec![base],
            _ => Vec::new(),
        }
    }

    pub fn any(&self, test: &mut impl FnMut(&Type) -> bool) -> bool {
        test(self) || self.parts().into_iter().any(|part| part.any(test))
    }

    pub fn variables(&self) -> Set<Name> {
        match self {
            Type::Variable(name) => Set::from_iter([name.clone()]),
            _ => self.parts().into_iter().flat_map(Type::variables).collect(),
        }
    }

    /// The local variables that the type's predicates take from their surroundings.
    pub fn free_locals(&self) -> Set<Name> {
        let mut found: Set<Name> = self.parts().into_iter().flat_map(Type::free_locals).collect();
        if let Type::Subtype(_, predicate) = self {
            found.extend(predicate.free_locals());
        }
        found
    }

    /// Like [`Node::with_variables`], in the type's predicates.
    fn with_variables(&self, values: &[(Name, Node)]) -> Type {
        match self {
            Type::Subtype(base, predicate) => {
                Type::Subtype(base.with_variables(values).into(), predicate.with_variables(values).into())
            }
            _ => self.map(|part| part.with_variables(values)),
        }
    }

    /// The same type with other types directly inside it. A predicate stays as it is.
    pub fn map(&self, mut change: impl FnMut(&Type) -> Type) -> Type {
        match self {
            Type::Named(name, arguments) if !arguments.is_empty() => {
                Type::Named(name.clone(), arguments.iter().map(change).collect())
            }
            Type::Arrow(sides) => Type::arrow(change(&sides[0]), change(&sides[1])),
            Type::Record(fields) => {
                Type::Record(fields.iter().map(|(name, ty)| (name.clone(), change(ty))).collect())
            }
            Type::Subtype(base, predicate) => Type::Subtype(change(base).into(), predicate.clone()),
            _ => self.clone(),
        }
    }

    pub fn substituted(&self, values: &[(Name, Type)]) -> Type {
        match self {
            _ if values.is_empty() => self.clone(),
            Type::Variable(name) => {
                values.iter().find(|(known, _)| known == name).map_or(self, |(_, value)| value).clone()
            }
            Type::Subtype(base, predicate) => {
                Type::Subtype(base.substituted(values).into(), predicate.with_types(values).into())
            }
            _ => self.map(|part| part.substituted(values)),
        }
    }
}

impl Node {
    pub fn new(form: Form, parts: impl IntoIterator<Item = Node>, ty: Type, span: Span) -> Node {
        Node { form, parts: parts.into_iter().collect(), ty, span }
    }

    pub fn untyped(form: Form, parts: impl IntoIterator<Item = Node>, span: Span) -> Node {
        Node::new(form, parts, Type::Unknown, span)
    }

    /// A tuple, or the only part.
    pub fn tuple(mut parts: Vec<Node>, span: Span) -> Node {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let ty = Type::product(parts.iter().map(|part| part.ty.clone()).collect());
        Node::new(Form::Record(positions(parts.len()).collect()), parts, ty, span)
    }

    pub fn applied(&self, argument: Node, ty: Type) -> Node {
        let span = self.span.to(argument.span);
        Node::new(Form::Apply, [self.clone(), argument], ty, span)
    }

    pub fn lambda(pattern: Node, body: Node) -> Node {
        let (ty, span) = (Type::arrow(pattern.ty.clone(), body.ty.clone()), pattern.span.to(body.span));
        Node::new(Form::Lambda, [Node::branch(pattern, None, body)], ty, span)
    }

    pub fn branch(pattern: Node, guard: Option<Node>, result: Node) -> Node {
        let (ty, span) = (result.ty.clone(), pattern.span);
        Node::new(Form::Branch, [pattern].into_iter().chain(guard).chain([result]), ty, span)
    }

    /// The pattern, guard and result of a branch.
    pub fn as_branch(&self) -> (&Node, Option<&Node>, &Node) {
        let guard = if let [_, guard, _] = &self.parts[..] { Some(guard) } else { None };
        (&self.parts[0], guard, &self.parts[self.parts.len() - 1])
    }

    /// The parts before the body of a binder or a `let def`, and that body.
    pub fn as_binder(&self) -> (&[Node], &Node) {
        (&self.parts[..self.parts.len() - 1], &self.parts[self.parts.len() - 1])
    }

    /// `f a b` as `f` and `[a, b]`.
    pub fn spine(&self) -> (&Node, Vec<&Node>) {
        let (mut head, mut arguments) = (self, Vec::new());
        while head.form == Form::Apply {
            arguments.push(&head.parts[1]);
            head = &head.parts[0];
        }
        arguments.reverse();
        (head, arguments)
    }

    /// The operands, if this applies an op or an inbuilt to a pair written out.
    pub fn as_binary(&self) -> Option<(&Form, &Node, &Node)> {
        let (Form::Apply, [operator, pair]) = (&self.form, &self.parts[..]) else { return None };
        let (Form::Record(fields), [left, right]) = (&pair.form, &pair.parts[..]) else { return None };
        if is_position(&fields[0]) { Some((&operator.form, left, right)) } else { None }
    }

    pub fn any(&self, test: &mut impl FnMut(&Node) -> bool) -> bool {
        test(self) || self.parts.iter().any(|part| part.any(test))
    }

    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Node)) {
        visit(self);
        self.parts.iter().for_each(|part| part.walk(visit));
    }

    pub fn with_parts(&self, parts: impl IntoIterator<Item = Node>) -> Node {
        Node::new(self.form.clone(), parts, self.ty.clone(), self.span)
    }

    pub fn with_type(&self, ty: Type) -> Node {
        Node { ty, ..self.clone() }
    }

    pub fn with_types(&self, values: &[(Name, Type)]) -> Node {
        if values.is_empty() {
            return self.clone();
        }
        Node::new(
            self.form.clone(),
            self.parts.iter().map(|part| part.with_types(values)),
            self.ty.substituted(values),
            self.span,
        )
    }

    /// Replaces variables. Nothing is captured, for no two binders share a name.
    pub fn with_variables(&self, values: &[(Name, Node)]) -> Node {
        if let Form::Variable(name) = &self.form
            && let Some((_, value)) = values.iter().find(|(known, _)| known == name)
        {
            return value.clone();
        }
        let parts = self.parts.iter().map(|part| part.with_variables(values));
        Node::new(self.form.clone(), parts, self.ty.with_variables(values), self.span)
    }

    /// The local variables that the expression, or a type in it, takes from its surroundings.
    pub fn free_locals(&self) -> Set<Name> {
        let mut found = self.ty.free_locals();
        found.extend(self.parts.iter().flat_map(Node::free_locals));
        if let Form::Variable(name) = &self.form {
            found.insert(name.clone());
        }
        for variable in self.declared() {
            found.retain(|name| !variable.is_variable(name));
        }
        found
    }

    fn is_variable(&self, name: &Name) -> bool {
        matches!(&self.form, Form::Variable(known) if known == name)
    }

    /// Whether the variable is bound somewhere in the expression.
    pub fn binds(&self, name: &Name) -> bool {
        self.any(&mut |part| part.declared().iter().any(|variable| variable.is_variable(name)))
    }

    /// The variables that this node itself binds in its parts.
    pub fn declared(&self) -> Vec<&Node> {
        match self.form {
            Form::Branch => self.parts[0].bound(),
            Form::Bind(_) => self.as_binder().0.iter().collect(),
            Form::LetDef => self.as_binder().0.iter().step_by(2).collect(),
            _ => Vec::new(),
        }
    }

    /// The variables that a pattern binds.
    pub fn bound(&self) -> Vec<&Node> {
        match self.form {
            Form::Variable(_) => vec![self],
            Form::Restricted => self.parts[0].bound(),
            _ => self.parts.iter().flat_map(Node::bound).collect(),
        }
    }
}

/// A name for a local variable that no other has.
pub(crate) fn unique(hint: &str) -> Name {
    static COUNT: std::sync::atomic::AtomicUsize = std::sync::atomic::AtomicUsize::new(0);
    format!(
        "{}#{}",
        crate::notation::functional::stem(hint),
        COUNT.fetch_add(1, std::sync::atomic::Ordering::Relaxed)
    )
    .into()
}
