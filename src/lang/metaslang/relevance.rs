//! Which ops and types a claim is about, and so which other claims can bear on it.

use super::spec::{Spec, TypeBody};
use super::syntax::Space;
use super::tree::{Form, Node, Type};
use crate::term::{Name, Set};

pub(super) type Symbols = Set<(Space, Name)>;

/// Every spec has numbers and truth values, so sharing them links nothing.
fn is_common(name: &str) -> bool {
    name == "Boolean"
        || ["Integer.", "IntegerAux.", "Nat.", "Inbuilt."].iter().any(|own| name.starts_with(own))
}

impl Spec {
    /// The ops and types that an expression names, directly or through definitions.
    pub(super) fn symbols(&self, node: &Node) -> Symbols {
        let mut found = Symbols::default();
        self.add_node(node, &mut found);
        let mut place = 0;
        while let Some((space, name)) = found.get_index(place).cloned() {
            self.add_declaration(space, &name, &mut found);
            place += 1;
        }
        found
    }

    pub(super) fn add_declaration(&self, space: Space, name: &Name, found: &mut Symbols) {
        if let Some(info) = self.op_info(name).filter(|_| space == Space::Op) {
            self.add_type(&info.ty, found);
            info.body.iter().for_each(|body| self.add_node(body, found));
        }
        match self.type_info(name).filter(|_| space == Space::Type).and_then(|info| info.body.as_ref()) {
            Some(TypeBody::Abbreviation(ty)) => self.add_type(ty, found),
            Some(TypeBody::Sum(all)) => {
                all.iter().flat_map(|(_, ty)| ty).for_each(|ty| self.add_type(ty, found))
            }
            Some(TypeBody::Quotient(base, relation)) => {
                self.add_type(base, found);
                self.add_node(relation, found);
            }
            None => {}
        }
    }

    fn add_node(&self, node: &Node, found: &mut Symbols) {
        node.walk(&mut |part| match &part.form {
            Form::Op(name) if !is_common(name) || !self.is_library_op(name) => {
                found.extend(self.op_info(name).map(|info| (Space::Op, info.names[0].clone())));
            }
            Form::Bind(_) => {
                part.as_binder().0.iter().for_each(|variable| self.add_type(&variable.ty, found))
            }
            Form::Variable(name) if !name.contains('#') => self.add_type(&part.ty, found),
            Form::Constructor(_) | Form::Quotient => self.add_type(&part.ty, found),
            _ => {}
        });
    }

    fn add_type(&self, ty: &Type, found: &mut Symbols) {
        ty.any(&mut |part| {
            match part {
                Type::Named(name, _) => {
                    found.extend(
                        self.types.by_name.get(name).map(|info| (Space::Type, info.names[0].clone())),
                    );
                }
                Type::Subtype(_, predicate) => self.add_node(predicate, found),
                _ => {}
            }
            false
        });
    }

    /// Whether models of the spec may differ in what the symbol stands for.
    pub(super) fn is_open(&self, (space, name): &(Space, Name)) -> bool {
        match space {
            Space::Type => self.types.by_name.get(name).is_some_and(|info| info.body.is_none()),
            Space::Op => self.ops.by_name.get(name).is_some_and(|info| info.body.is_none()),
        }
    }
}

/// The places of the candidates that share a symbol with the goal, directly or through one another. Only the
/// symbols that pass `links` count.
pub(super) fn linked(
    goal: &Symbols,
    candidates: &[&Symbols],
    links: impl Fn(&(Space, Name)) -> bool,
) -> Vec<usize> {
    let mut reached: Set<&(Space, Name)> = goal.iter().filter(|symbol| links(symbol)).collect();
    let (mut chosen, mut others) = (Vec::new(), Vec::from_iter(0..candidates.len()));
    loop {
        let is_linked = |place: &mut usize| candidates[*place].iter().any(|symbol| reached.contains(&symbol));
        let more: Vec<usize> = others.extract_if(.., is_linked).collect();
        if more.is_empty() {
            chosen.sort();
            return chosen;
        }
        reached.extend(more.iter().flat_map(|place| candidates[*place]).filter(|symbol| links(symbol)));
        chosen.extend(more);
    }
}
