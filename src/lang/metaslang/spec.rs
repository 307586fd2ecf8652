//! Elaborated specs: their elements in order, with imports expanded and every name in full.

use super::tree::{Node, Type, is_position, simple};
use crate::notation::functional::Imports;
use crate::source::{Source, Span};
use crate::trusted::term::{Constructor, Map, Name, Set};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub source: Arc<Source>,
    pub span: Span,
}

impl Place {
    /// A message about a long declaration points at its first line only.
    pub fn first_line(&self) -> Span {
        let text = self.source.text.get(self.span.start..self.span.end).unwrap_or_default();
        Span::new(self.span.start, self.span.start + text.lines().next().map_or(0, str::len))
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}", self.source.name, self.source.line_of(self.span.start))
    }
}

#[derive(Clone, Debug)]
pub(crate) enum TypeBody {
    Abbreviation(Type),
    Sum(Vec<(Name, Option<Type>)>),
    Quotient(Type, Node),
}

#[derive(Clone, Debug)]
pub(crate) struct TypeInfo {
    /// The full name, then any aliases.
    pub names: Vec<Name>,
    pub parameters: Vec<Name>,
    pub body: Option<TypeBody>,
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fixity {
    pub priority: u32,
    pub is_left: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct OpInfo {
    pub names: Vec<Name>,
    pub fixity: Option<Fixity>,
    pub parameters: Vec<Name>,
    pub ty: Type,
    /// Whether the type was worked out from a definition, so that its subtypes say little.
    pub is_inferred: bool,
    pub body: Option<Node>,
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ClaimKind {
    Axiom,
    Theorem,
    Conjecture,
    /// A conjecture that was generated, with the word for its kind.
    Obligation(&'static str),
}

impl ClaimKind {
    pub fn keyword(self) -> &'static str {
        match self {
            ClaimKind::Axiom => "axiom",
            ClaimKind::Theorem => "theorem",
            ClaimKind::Conjecture | ClaimKind::Obligation(_) => "conjecture",
        }
    }

    pub fn word(self) -> &'static str {
        if let ClaimKind::Obligation(word) = self { word } else { self.keyword() }
    }

    pub fn description(self) -> &'static str {
        if let ClaimKind::Obligation(_) = self { "obligation" } else { self.keyword() }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub kind: ClaimKind,
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Node,
    /// Claims any one of which implies this one. They are tried first, and cannot refute it.
    pub sufficient: Vec<Node>,
    /// A claim that this one implies, so that a counterexample to it refutes this one.
    pub necessary: Option<Node>,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub(crate) enum Element {
    Type(Arc<TypeInfo>),
    Op(Arc<OpInfo>),
    Claim(Arc<Claim>),
}

impl Element {
    /// Copies of one element share it.
    pub fn address(&self) -> usize {
        match self {
            Element::Type(info) => Arc::as_ptr(info).addr(),
            Element::Op(info) => Arc::as_ptr(info).addr(),
            Element::Claim(claim) => Arc::as_ptr(claim).addr(),
        }
    }
}

/// Types or ops by full name, and full names by their last part.
#[derive(Clone, Debug)]
pub(crate) struct Table<T> {
    pub by_name: Map<Name, Arc<T>>,
    by_simple: Map<Name, Vec<Name>>,
}

impl<T> Default for Table<T> {
    fn default() -> Table<T> {
        Table { by_name: Map::default(), by_simple: Map::default() }
    }
}

impl<T> Table<T> {
    pub fn insert(&mut self, names: &[Name], info: &Arc<T>) {
        for name in names {
            if self.by_name.insert(name.clone(), info.clone()).is_none() {
                self.by_simple.entry(simple(name).into()).or_default().push(name.clone());
            }
        }
    }

    /// What a name as written may stand for, the one with exactly that name first.
    pub fn candidates(&self, written: &str) -> Vec<&Arc<T>> {
        let mut found: Vec<&Arc<T>> = self.by_name.get(written).into_iter().collect();
        // The library's own primitives answer only to their full names.
        for name in
            self.by_simple.get(written).into_iter().flatten().filter(|name| !name.starts_with("Inbuilt."))
        {
            let info = &self.by_name[name];
            if !found.iter().any(|known| Arc::ptr_eq(known, info)) {
                found.push(info);
            }
        }
        found
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Spec {
    pub elements: Vec<Element>,
    pub types: Table<TypeInfo>,
    pub ops: Table<OpInfo>,
    /// The base libraries, whose elements are in scope but not among this spec's own.
    pub library: Option<&'static Spec>,
    /// What gives some ops with no definition their meaning.
    pub imports: Arc<Imports>,
}

pub(crate) fn bindings(parameters: &[Name], arguments: &[Type]) -> Vec<(Name, Type)> {
    parameters.iter().cloned().zip(arguments.iter().cloned()).collect()
}

impl Spec {
    pub fn type_info(&self, name: &str) -> Option<&Arc<TypeInfo>> {
        self.types.by_name.get(name).or_else(|| self.library?.type_info(name))
    }

    pub fn op_info(&self, name: &str) -> Option<&Arc<OpInfo>> {
        self.ops.by_name.get(name).or_else(|| self.library?.op_info(name))
    }

    pub fn is_library_op(&self, name: &str) -> bool {
        !self.ops.by_name.contains_key(name) || self.library.is_none()
    }

    /// The types that a name may stand for: one, unless it is unknown or ambiguous.
    pub fn types_named(&self, written: &str) -> Vec<&Arc<TypeInfo>> {
        match (self.types.by_name.get(written), self.types.candidates(written), self.library) {
            (Some(exact), ..) => vec![exact],
            (None, candidates, Some(library)) if candidates.is_empty() => library.types_named(written),
            (None, candidates, _) => candidates,
        }
    }

    pub fn ops_named(&self, written: &str) -> Vec<&Arc<OpInfo>> {
        let mut found = self.ops.candidates(written);
        found.extend(self.library.iter().flat_map(|library| library.ops.candidates(written)));
        found
    }

    /// The sum types that have this constructor.
    pub fn sums_with(&self, constructor: &str) -> Vec<&Arc<TypeInfo>> {
        let all =
            self.types.by_name.iter().chain(self.library.iter().flat_map(|library| &library.types.by_name));
        let has = |info: &TypeInfo| matches!(&info.body, Some(TypeBody::Sum(all)) if all.iter().any(|(name, _)| **name == *constructor));
        all.filter(|(name, info)| has(info) && **name == info.names[0]).map(|(_, info)| info).collect()
    }

    /// The definition of a named type, with its arguments filled in.
    pub fn body_of(&self, ty: &Type) -> Option<TypeBody> {
        let Type::Named(name, arguments) = ty else { return None };
        let info = self.type_info(name)?;
        let values = bindings(&info.parameters, arguments);
        Some(match info.body.as_ref()? {
            TypeBody::Abbreviation(ty) => TypeBody::Abbreviation(ty.substituted(&values)),
            TypeBody::Sum(all) => TypeBody::Sum(
                all.iter()
                    .map(|(name, ty)| (name.clone(), ty.as_ref().map(|ty| ty.substituted(&values))))
                    .collect(),
            ),
            TypeBody::Quotient(ty, relation) => {
                TypeBody::Quotient(ty.substituted(&values), relation.with_types(&values))
            }
        })
    }

    /// What an abbreviation stands for.
    pub fn unfolded(&self, ty: &Type) -> Option<Type> {
        let Type::Named(name, arguments) = ty else { return None };
        let info = self.type_info(name)?;
        let Some(TypeBody::Abbreviation(body)) = &info.body else { return None };
        Some(body.substituted(&bindings(&info.parameters, arguments)))
    }

    /// The type without abbreviations and subtypes at its top, and the predicates of those, innermost first.
    pub fn layers(&self, ty: &Type) -> (Type, Vec<Arc<Node>>) {
        match ty {
            Type::Subtype(base, predicate) => {
                let (base, mut predicates) = self.layers(base);
                predicates.push(predicate.clone());
                (base, predicates)
            }
            Type::Named(name, arguments) => match (self.unfolded(ty), self.type_info(name)) {
                (Some(body), _) => self.layers(&body),
                (None, Some(info)) => (Type::Named(info.names[0].clone(), arguments.clone()), Vec::new()),
                (None, None) => (ty.clone(), Vec::new()),
            },
            _ => (ty.clone(), Vec::new()),
        }
    }

    pub fn exposed(&self, ty: &Type) -> Type {
        self.layers(ty).0
    }

    /// The type with no abbreviation or subtype anywhere.
    pub fn erased(&self, ty: &Type) -> Type {
        self.exposed(ty).map(|part| self.erased(part))
    }

    /// Whether the type, with its abbreviations written out, has no more parts than there is room for.
    pub fn fits_in(&self, ty: &Type, room: &mut usize) -> bool {
        *room = room.saturating_sub(1);
        match (self.unfolded(ty), *room) {
            (_, 0) => false,
            (Some(body), _) => self.fits_in(&body, room),
            (None, _) => ty.parts().into_iter().all(|part| self.fits_in(part, room)),
        }
    }

    /// The domain and range of a function type.
    pub fn sides(&self, ty: &Type) -> (Type, Type) {
        match self.exposed(ty) {
            Type::Arrow(sides) => (sides[0].clone(), sides[1].clone()),
            _ => (Type::Unknown, Type::Unknown),
        }
    }

    pub fn fields(&self, ty: &Type) -> Arc<[(Name, Type)]> {
        if let Type::Record(fields) = self.exposed(ty) { fields } else { [].into() }
    }

    /// The components of a product, or else the type alone.
    pub fn spread(&self, ty: &Type) -> Vec<Type> {
        let fields = self.fields(ty);
        if fields.first().is_some_and(|(name, _)| is_position(name)) {
            fields.iter().map(|(_, ty)| ty.clone()).collect()
        } else {
            vec![ty.clone()]
        }
    }

    pub fn constructors(&self, ty: &Type) -> Vec<(Name, Option<Type>)> {
        if let Some(TypeBody::Sum(all)) = self.body_of(&self.exposed(ty)) { all } else { Vec::new() }
    }

    /// The type that a constructor of this sum takes, if it takes any.
    pub fn argument_of(&self, constructor: &Name, sum: &Type) -> Option<Type> {
        self.constructors(sum).into_iter().find(|(name, _)| name == constructor)?.1
    }

    /// The fields of the record that a constructor of this sum takes, if that has several.
    fn record_of(&self, sum: &str, constructor: &str) -> Option<Arc<[(Name, Type)]>> {
        let Some(TypeBody::Sum(all)) = &self.type_info(sum)?.body else { return None };
        let fields = self.fields(all.iter().find(|(name, _)| **name == *constructor)?.1.as_ref()?);
        if fields.len() > 1 && !is_position(&fields[0].0) { Some(fields) } else { None }
    }

    /// Whether a constructor takes a record that has the sum itself as one of its fields.
    pub fn recurs_in_record(&self, sum: &str, constructor: &str) -> bool {
        let is_sum =
            |(_, ty): &(Name, Type)| matches!(self.exposed(ty), Type::Named(name, _) if *name == *sum);
        self.record_of(sum, constructor).is_some_and(|fields| fields.iter().any(is_sum))
    }

    /// The names of a lowered constructor's fields, if they are those of a record that was taken apart.
    pub fn labels(&self, constructor: &Constructor) -> Option<Arc<[Name]>> {
        let fields = self
            .record_of(constructor.datatype.trim_start_matches('(').split(' ').next()?, &constructor.name)?;
        if fields.len() != constructor.fields.len() {
            return None;
        }
        Some(fields.iter().map(|(name, _)| name.clone()).collect())
    }

    /// The base type and the relation of a quotient type.
    pub fn quotient(&self, ty: &Type) -> Option<(Type, Node)> {
        if let TypeBody::Quotient(base, relation) = self.body_of(&self.exposed(ty))? {
            Some((base, relation))
        } else {
            None
        }
    }

    /// Whether the type, or any that its values are made of, passes the test.
    pub fn contains(&self, ty: &Type, test: &impl Fn(&Type) -> bool) -> bool {
        fn search(spec: &Spec, ty: &Type, test: &impl Fn(&Type) -> bool, seen: &mut Set<Name>) -> bool {
            ty.any(&mut |part| match part {
                _ if test(part) => true,
                Type::Named(name, _) if seen.insert(name.clone()) => {
                    match spec.type_info(name).and_then(|info| info.body.as_ref()) {
                        Some(TypeBody::Abbreviation(inner) | TypeBody::Quotient(inner, _)) => {
                            search(spec, inner, test, seen)
                        }
                        Some(TypeBody::Sum(all)) => all
                            .iter()
                            .filter_map(|(_, ty)| ty.as_ref())
                            .any(|ty| search(spec, ty, test, seen)),
                        None => false,
                    }
                }
                _ => false,
            })
        }
        search(self, ty, test, &mut Set::default())
    }

    /// Whether a value of the type can be built in finitely many steps, subtypes apart.
    pub fn can_be_built(&self, ty: &Type, under_way: &mut Vec<String>) -> bool {
        let (ty, summands) = (self.erased(ty), self.constructors(ty));
        let identity = self.identity(&ty);
        match &ty {
            Type::Record(fields) => fields.iter().all(|(_, field)| self.can_be_built(field, under_way)),
            Type::Arrow(sides) => self.can_be_built(&sides[1], under_way),
            _ if let Some((base, _)) = self.quotient(&ty) => self.can_be_built(&base, under_way),
            _ if summands.is_empty() || summands.iter().any(|(_, argument)| argument.is_none()) => true,
            _ if under_way.len() > 32 || under_way.contains(&identity) => false,
            _ => {
                under_way.push(identity);
                let found = summands
                    .iter()
                    .flat_map(|(_, argument)| argument)
                    .any(|argument| self.can_be_built(argument, under_way));
                under_way.pop();
                found
            }
        }
    }

    /// Adds what the variables of `general` stand for in `special`, the first occurrence of each deciding.
    pub fn bind_variables(&self, general: &Type, special: &Type, values: &mut Vec<(Name, Type)>) {
        match self.exposed(general) {
            Type::Variable(name) if values.iter().all(|(known, _)| *known != name) => {
                values.push((name, special.clone()))
            }
            general => {
                let special = self.exposed(special);
                general
                    .parts()
                    .into_iter()
                    .zip(special.parts())
                    .for_each(|(g, s)| self.bind_variables(g, s, values));
            }
        }
    }

    /// A type whose abbreviation leads back to it, which would unfold for ever.
    pub fn circular_abbreviation(&self) -> Option<&Arc<TypeInfo>> {
        let mut graph = petgraph::Graph::<(), ()>::new();
        let nodes: Vec<_> = self.types.by_name.iter().map(|_| graph.add_node(())).collect();
        for (user, info) in self.types.by_name.values().enumerate() {
            let Some(TypeBody::Abbreviation(body) | TypeBody::Quotient(body, _)) = &info.body else {
                continue;
            };
            body.any(&mut |part| {
                if let Type::Named(name, _) = part {
                    graph.extend_with_edges(
                        self.types.by_name.get_index_of(name).map(|used| (nodes[user], nodes[used])),
                    );
                }
                false
            });
        }
        let cycle = petgraph::algo::tarjan_scc(&graph)
            .into_iter()
            .find(|group| group.len() > 1 || graph.contains_edge(group[0], group[0]))?;
        Some(&self.types.by_name[cycle[0].index()])
    }

    pub fn claim_at(&self, place: usize) -> Option<&Arc<Claim>> {
        if let Element::Claim(claim) = &self.elements[place] { Some(claim) } else { None }
    }

    pub fn claims(&self) -> impl Iterator<Item = &Arc<Claim>> {
        self.elements
            .iter()
            .filter_map(|element| if let Element::Claim(claim) = element { Some(claim) } else { None })
    }
}
