//! Name maps: what their items mean, and applying them.

use crate::lang::metaslang::check::written_type;
use crate::lang::metaslang::print::Printer;
use crate::lang::metaslang::spec::{Claim, Element, OpInfo, Spec, TypeBody, TypeInfo};
use crate::lang::metaslang::syntax::{MapItem, Space};
use crate::lang::metaslang::tree::{Form, Node, Type, simple};
use crate::source::Diagnostic;
use crate::trusted::term::{Map, Name, Set};
use std::sync::Arc;

type Symbol = (Space, Name);

/// For each old name, the new one and then any aliases for it.
#[derive(Clone, Debug, Default)]
pub(super) struct Renaming {
    pub names: Map<(Space, Name), Vec<Name>>,
    /// The qualifier for claims that have none.
    pub claims: Option<Name>,
}

impl Space {
    pub(super) fn word(self) -> &'static str {
        if self == Space::Type { "type" } else { "op" }
    }
}

impl Spec {
    /// The spec's own names, each with all the names of the same thing.
    pub(super) fn names(&self) -> impl Iterator<Item = (Space, &Name, &[Name])> {
        let types = self.types.by_name.iter().map(|(name, info)| (Space::Type, name, &info.names[..]));
        types.chain(self.ops.by_name.iter().map(|(name, info)| (Space::Op, name, &info.names[..])))
    }

    /// The names of each thing that a name as written may stand for, the library's included.
    pub(super) fn meanings(&self, space: Space, written: &str) -> Vec<&[Name]> {
        match (space, self.op_info(written), self.ops.candidates(written)) {
            (Space::Type, ..) => self.types_named(written).into_iter().map(|info| &info.names[..]).collect(),
            (_, Some(exact), _) => vec![&exact.names],
            (_, None, candidates) => {
                (if candidates.is_empty() { self.ops_named(written) } else { candidates })
                    .into_iter()
                    .map(|info| &info.names[..])
                    .collect()
            }
        }
    }

    pub(super) fn owns(&self, space: Space, name: &Name) -> bool {
        if space == Space::Type {
            self.types.by_name.contains_key(name)
        } else {
            self.ops.by_name.contains_key(name)
        }
    }

    /// Whether the op has the type that an item's annotation gives.
    pub(super) fn conforms(
        &self,
        op: &str,
        annotation: &Option<Type>,
        item: &MapItem,
    ) -> Result<bool, Diagnostic> {
        let (Some(written), Some(info)) = (annotation, self.op_info(op)) else { return Ok(true) };
        let ty = written_type(self, written, &info.parameters, item.span)?;
        Ok(self.identity(&self.erased(&ty)) == self.identity(&self.erased(&info.ty)))
    }

    /// The ops that one side of an item may stand for. Its annotation chooses among ops of one simple name.
    pub(super) fn annotated_ops(
        &self,
        (written, annotation): &(Name, Option<Type>),
        item: &MapItem,
    ) -> Result<Vec<&[Name]>, Diagnostic> {
        let Some(ty) = annotation else { return Ok(self.meanings(Space::Op, written)) };
        let synonyms = self.ops_named(written).into_iter().map(|info| &info.names[..]).collect();
        for candidates in [self.meanings(Space::Op, written), synonyms] {
            let mut ops = Vec::new();
            for names in candidates {
                if self.conforms(&names[0], annotation, item)? {
                    ops.push(names);
                }
            }
            let has_it_exactly = |names: &&[Name]| {
                self.op_info(&names[0]).is_some_and(|info| {
                    written_type(self, ty, &info.parameters, item.span)
                        .is_ok_and(|ty| self.identity(&ty) == self.identity(&info.ty))
                })
            };
            if ops.iter().any(has_it_exactly) {
                ops.retain(has_it_exactly);
            }
            if !ops.is_empty() {
                return Ok(ops);
            }
        }
        Ok(Vec::new())
    }

    /// The one type or op of this spec that an item is about.
    fn source_of(&self, item: &MapItem) -> Result<(Space, &[Name]), Diagnostic> {
        let (written, is_annotated) = (&item.from.0, item.from.1.is_some() || item.to.1.is_some());
        let error = |message: String| Diagnostic::error(item.span, message);
        let only_space = match item.space {
            None if is_annotated => Some(Space::Op),
            given => given,
        };
        let mut found = Vec::new();
        for space in [Space::Type, Space::Op] {
            if only_space.is_some_and(|only| only != space) {
                continue;
            }
            let meanings = match space {
                Space::Type => self.meanings(space, written),
                Space::Op => self.annotated_ops(&item.from, item)?,
            };
            found.extend(meanings.into_iter().map(|names| (space, names)));
        }
        let in_spec: Vec<_> =
            found.iter().copied().filter(|(space, names)| self.owns(*space, &names[0])).collect();
        match in_spec[..] {
            [only] => Ok(only),
            [] if !found.is_empty() => {
                Err(error(format!("`{written}` belongs to the base libraries, so it cannot be mapped")))
            }
            [] => {
                let ty = item
                    .from
                    .1
                    .as_ref()
                    .map_or(String::new(), |ty| format!(" of the type `{}`", Printer::new(self).ty(ty)));
                Err(error(format!(
                    "the spec has no {} `{written}`{ty}",
                    only_space.map_or("type or op", Space::word)
                )))
            }
            [(first, _), .., (last, _)] if first != last => {
                Err(error(format!("`{written}` is both a type and an op"))
                    .with_help("write `type` or `op` before it"))
            }
            _ => Err(error(format!("`{written}` is ambiguous")).with_help("give its qualifier")),
        }
    }

    /// Each name that the items map, with its new name as written and its item. Wildcards are expanded, and
    /// yield to items that name a thing.
    pub(super) fn mapped<'i>(
        &self,
        items: &'i [MapItem],
    ) -> Result<Map<Symbol, (Name, &'i MapItem)>, Diagnostic> {
        let prefix =
            |side: &'i Name| side.strip_suffix('_').filter(|rest| rest.is_empty() || rest.ends_with('.'));
        let (mut named, mut matched) = (Map::default(), Map::default());
        for item in items {
            let (map, pairs): (&mut Map<_, _>, Vec<(Symbol, Name)>) =
                match (prefix(&item.from.0), prefix(&item.to.0)) {
                    (None, None) => {
                        let (space, aliases) = self.source_of(item)?;
                        (
                            &mut named,
                            aliases.iter().map(|alias| ((space, alias.clone()), item.to.0.clone())).collect(),
                        )
                    }
                    (Some(from), Some(to)) => {
                        let matches = self.names().filter(|(space, name, _)| {
                            name.strip_suffix(simple(name)) == Some(from)
                                && item.space.is_none_or(|only| only == *space)
                        });
                        (
                            &mut matched,
                            matches
                                .map(|(space, name, _)| {
                                    ((space, name.clone()), format!("{to}{}", simple(name)).into())
                                })
                                .collect(),
                        )
                    }
                    _ => {
                        return Err(Diagnostic::error(
                            item.span,
                            "a wildcard must stand on both sides of `+->`",
                        ));
                    }
                };
            for (old, new) in pairs {
                if map.insert(old.clone(), (new, item)).is_some() {
                    return Err(Diagnostic::error(
                        item.span,
                        format!("the {} `{}` is mapped twice", old.0.word(), old.1),
                    ));
                }
            }
        }
        matched.extend(named);
        Ok(matched)
    }
}

impl Renaming {
    pub fn name(&self, space: Space, old: &Name) -> Name {
        self.names.get(&(space, old.clone())).map_or(old, |new| &new[0]).clone()
    }

    fn all(&self, space: Space, old: &[Name]) -> Vec<Name> {
        let new = old.iter().flat_map(|name| {
            self.names.get(&(space, name.clone())).map_or(std::slice::from_ref(name), Vec::as_slice)
        });
        new.cloned().collect::<Set<Name>>().into_iter().collect()
    }

    fn ty(&self, ty: &Type) -> Type {
        match ty {
            Type::Named(name, arguments) => {
                Type::Named(self.name(Space::Type, name), arguments.iter().map(|ty| self.ty(ty)).collect())
            }
            Type::Subtype(base, predicate) => {
                Type::Subtype(self.ty(base).into(), self.node(predicate).into())
            }
            _ => ty.map(|part| self.ty(part)),
        }
    }

    fn node(&self, node: &Node) -> Node {
        let form = if let Form::Op(name) = &node.form {
            Form::Op(self.name(Space::Op, name))
        } else {
            node.form.clone()
        };
        Node::new(form, node.parts.iter().map(|part| self.node(part)), self.ty(&node.ty), node.span)
    }

    pub fn type_info(&self, info: &TypeInfo) -> TypeInfo {
        let body = info.body.as_ref().map(|body| match body {
            TypeBody::Abbreviation(ty) => TypeBody::Abbreviation(self.ty(ty)),
            TypeBody::Sum(all) => TypeBody::Sum(
                all.iter().map(|(name, ty)| (name.clone(), ty.as_ref().map(|ty| self.ty(ty)))).collect(),
            ),
            TypeBody::Quotient(base, relation) => TypeBody::Quotient(self.ty(base), self.node(relation)),
        });
        TypeInfo { names: self.all(Space::Type, &info.names), body, ..info.clone() }
    }

    pub fn op_info(&self, info: &OpInfo) -> OpInfo {
        OpInfo {
            names: self.all(Space::Op, &info.names),
            ty: self.ty(&info.ty),
            body: info.body.as_ref().map(|body| self.node(body)),
            ..info.clone()
        }
    }

    pub fn claim(&self, claim: &Claim) -> Claim {
        let name = match &self.claims {
            Some(qualifier) if !claim.name.contains('.') => format!("{qualifier}.{}", claim.name).into(),
            _ => claim.name.clone(),
        };
        Claim {
            name,
            body: self.node(&claim.body),
            sufficient: claim.sufficient.iter().map(|other| self.node(other)).collect(),
            necessary: claim.necessary.as_ref().map(|other| self.node(other)),
            ..claim.clone()
        }
    }

    fn changes(&self, space: Space, name: &Name) -> bool {
        self.names.contains_key(&(space, name.clone()))
    }

    fn changes_type(&self, ty: &Type) -> bool {
        ty.any(&mut |part| match part {
            Type::Named(name, _) => self.changes(Space::Type, name),
            Type::Subtype(_, predicate) => self.changes_node(predicate),
            _ => false,
        })
    }

    fn changes_node(&self, node: &Node) -> bool {
        node.any(&mut |part| {
            matches!(&part.form, Form::Op(name) if self.changes(Space::Op, name))
                || self.changes_type(&part.ty)
        })
    }

    /// Whether an op or a claim stays as it is. One that is shared need not be compared when specs are merged.
    fn spares(&self, element: &Element) -> bool {
        match element {
            Element::Type(_) => false,
            Element::Op(info) => {
                !(info.names.iter().any(|name| self.changes(Space::Op, name))
                    || self.changes_type(&info.ty)
                    || info.body.iter().any(|body| self.changes_node(body)))
            }
            Element::Claim(claim) => {
                (self.claims.is_none() || claim.name.contains('.'))
                    && !claim.sufficient.iter().chain([&claim.body]).any(|body| self.changes_node(body))
            }
        }
    }

    pub fn element(&self, element: &Element) -> Element {
        match element {
            _ if self.spares(element) => element.clone(),
            Element::Type(info) => Element::Type(Arc::new(self.type_info(info))),
            Element::Op(info) => Element::Op(Arc::new(self.op_info(info))),
            Element::Claim(claim) => Element::Claim(Arc::new(self.claim(claim))),
        }
    }

    /// The renamed spec, if no two things get one name.
    pub fn translate(&self, spec: &Spec) -> Result<Spec, String> {
        self.translate_except(spec, |_| false)
    }

    fn translate_except(&self, spec: &Spec, is_spared: impl Fn(&Element) -> bool) -> Result<Spec, String> {
        let mut holders: Map<(Space, Name), &Name> = Map::default();
        for (space, old, aliases) in spec.names() {
            let new = self.name(space, old);
            if spec.library.is_some_and(|library| library.owns(space, &new)) {
                return Err(format!(
                    "the {} `{old}` would become `{new}`, which the base libraries have",
                    space.word()
                ));
            }
            if let Some(other) =
                holders.insert((space, new.clone()), old).filter(|other| !aliases.contains(other))
            {
                return Err(format!(
                    "the {}s `{other}` and `{old}` would both be called `{new}`",
                    space.word()
                ));
            }
        }
        let renamed =
            |element: &Element| if is_spared(element) { element.clone() } else { self.element(element) };
        Spec::merged(spec.library, &Vec::from_iter(spec.elements.iter().map(renamed)))
    }
}

/// `settled` has the elements that have come out of a qualification, which no other can change.
pub(super) fn qualified(
    spec: &Spec,
    qualifier: &Name,
    settled: &mut Map<usize, Element>,
) -> Result<Spec, String> {
    let unqualified = spec.names().filter(|(_, name, _)| !name.contains('.'));
    let names = unqualified
        .map(|(space, name, _)| ((space, name.clone()), vec![format!("{qualifier}.{name}").into()]))
        .collect();
    let renaming = Renaming { names, claims: Some(qualifier.clone()) };
    let result = renaming.translate_except(spec, |element| settled.contains_key(&element.address()))?;
    settled.extend(result.elements.iter().map(|element| (element.address(), element.clone())));
    Ok(result)
}

pub(super) fn translated(
    spec: &Spec,
    items: &[MapItem],
    whole: crate::source::Span,
) -> Result<Spec, Diagnostic> {
    let mapped = spec.mapped(items)?;
    for ((space, old), (new, item)) in &mapped {
        if old != new && spec.library.is_some_and(|library| !library.meanings(*space, new).is_empty()) {
            let error = Diagnostic::error(
                item.span,
                format!("the base libraries already have a {} `{new}`", space.word())
                    .replace("a op", "an op"),
            );
            return Err(error.with_help("choose another name, or a qualified one"));
        }
    }
    let renaming = Renaming {
        names: mapped.iter().map(|(old, (new, _))| (old.clone(), vec![new.clone()])).collect(),
        claims: None,
    };
    let result = renaming.translate(spec).map_err(|message| Diagnostic::error(whole, message))?;
    for (new, item) in mapped.values() {
        if !result.conforms(new, &item.to.1, item)? {
            return Err(Diagnostic::error(
                item.span,
                format!("`{new}` does not have the type that is written for it"),
            ));
        }
    }
    Ok(result)
}
