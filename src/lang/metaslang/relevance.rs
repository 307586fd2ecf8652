//! Which ops and types a claim is about, and so which other claims can bear on it.

use super::spec::{Spec, TypeBody};
use super::syntax::Space;
use super::tree::{Form, Node, Type};
use crate::trusted::term::{Map, Name, Set};

pub(super) type Symbols = Set<(Space, Name)>;

/// Every spec has numbers and truth values, so sharing them links nothing.
fn is_common(name: &str) -> bool {
    name == "Boolean"
        || ["Integer.", "IntegerAux.", "Nat.", "Inbuilt."].iter().any(|prefix| name.starts_with(prefix))
}

impl Spec {
    /// The ops and types that an expression names, directly or through definitions.
    pub(super) fn symbols(&self, node: &Node) -> Symbols {
        self.symbols_short_of(node, |_| false)
    }

    /// The same, but not through the ops that are `opaque`.
    pub(super) fn symbols_short_of(&self, node: &Node, is_opaque: impl Fn(&Name) -> bool) -> Symbols {
        let mut found = Symbols::default();
        self.add_node(node, &mut found);
        let mut place = 0;
        while let Some((space, name)) = found.get_index(place).cloned() {
            if space == Space::Type || !is_opaque(&name) {
                self.add_declaration(space, &name, &mut found);
            }
            place += 1;
        }
        found
    }

    pub(super) fn add_declaration(&self, space: Space, name: &Name, found: &mut Symbols) {
        if space == Space::Op
            && let Some(info) = self.op_info(name)
        {
            self.add_type(&info.ty, found);
            info.body.iter().for_each(|body| self.add_node(body, found));
        }
        if space != Space::Type {
            return;
        }
        match self.type_info(name).and_then(|info| info.body.as_ref()) {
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

/// Claims by their places, and by the symbols in them.
pub(super) struct Index {
    pub symbols: Map<usize, Symbols>,
    /// For each symbol, the claims that have it, each with how many claims have its rarest symbol.
    users: Map<(Space, Name), Vec<(usize, usize)>>,
}

/// How far from a goal claims are gathered.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    pub steps: usize,
    /// A symbol leads to a claim if it is at most this many times as common as the claim's rarest one.
    pub tolerance: usize,
}

impl Index {
    pub fn new(symbols: Map<usize, Symbols>) -> Index {
        let mut counts: Map<&(Space, Name), usize> = Map::default();
        symbols.values().flatten().for_each(|symbol| *counts.entry(symbol).or_default() += 1);
        let mut users: Map<_, Vec<_>> = Map::default();
        for (place, of_claim) in &symbols {
            let rarest = of_claim.iter().map(|symbol| counts[symbol]).min().unwrap_or(0);
            of_claim
                .iter()
                .for_each(|symbol| users.entry(symbol.clone()).or_default().push((*place, rarest)));
        }
        Index { symbols, users }
    }

    /// The usable claims that most likely bear on the goal: a claim says most about its rarest symbols.
    pub fn nearest(&self, goal: &Symbols, reach: Reach, is_usable: impl Fn(usize) -> bool) -> Vec<usize> {
        let (mut reached, mut chosen, mut done) = (goal.clone(), Set::default(), 0);
        for _ in 0..reach.steps {
            let (fresh, known) = (std::mem::replace(&mut done, reached.len())..reached.len(), chosen.len());
            for users in fresh.filter_map(|place| self.users.get(&reached[place])) {
                let near = users.iter().filter(|(_, rarest)| users.len() <= reach.tolerance * rarest);
                chosen.extend(near.map(|(place, _)| *place).filter(|place| is_usable(*place)));
            }
            reached.extend(chosen.iter().skip(known).flat_map(|place| &self.symbols[place]).cloned());
        }
        chosen.sort();
        Vec::from_iter(chosen)
    }
}
