//! Diagrams and their colimits.

use super::morphisms::Morphism;
use super::renaming::Renaming;
use crate::lang::metaslang::print::Printer;
use crate::lang::metaslang::spec::{Element, Spec};
use crate::lang::metaslang::syntax::Space;
use crate::trusted::term::{Map, Name, Set};
use petgraph::unionfind::UnionFind;
use std::sync::Arc;

#[derive(Debug, Default)]
pub(crate) struct Diagram {
    pub(super) nodes: Map<Name, Arc<Spec>>,
    pub(super) edges: Vec<(Name, [Name; 2], Arc<Morphism>)>,
}

/// A name in the spec of a node, or with no node a name of the base libraries.
type Member = (Option<usize>, Space, Name);

fn are_equal(a: &Arc<Spec>, b: &Arc<Spec>) -> bool {
    Arc::ptr_eq(a, b)
        || (a.elements.iter().all(|element| b.has(element))
            && b.elements.iter().all(|element| a.has(element)))
}

impl Diagram {
    /// A node that no item labels takes its spec from the first edge that meets it.
    pub(super) fn add_edge(
        &mut self,
        name: &Name,
        ends: &[Name; 2],
        morphism: Arc<Morphism>,
    ) -> Result<(), String> {
        for (node, (spec, role)) in
            ends.iter().zip([(&morphism.domain, "domain"), (&morphism.codomain, "codomain")])
        {
            if !are_equal(self.nodes.entry(node.clone()).or_insert_with(|| spec.clone()), spec) {
                return Err(format!(
                    "the {role} of this edge's morphism is not the spec of the node `{node}`"
                ));
            }
        }
        self.edges.push((name.clone(), ends.clone(), morphism));
        Ok(())
    }

    pub fn morphisms(&self) -> impl Iterator<Item = &Morphism> {
        self.edges.iter().map(|(.., morphism)| &**morphism)
    }

    /// The names in groups that the edges identify.
    fn classes(&self) -> Vec<Vec<Member>> {
        let mut members: Set<Member> = Set::default();
        let mut links: Vec<(Member, Member)> = Vec::new();
        for (node, spec) in self.nodes.values().enumerate() {
            for (space, name, aliases) in spec.names() {
                members.insert((Some(node), space, name.clone()));
                links.push(((Some(node), space, name.clone()), (Some(node), space, aliases[0].clone())));
            }
        }
        for (_, [from, to], morphism) in &self.edges {
            for ((space, old), new) in &morphism.renaming.names {
                let node =
                    if morphism.codomain.owns(*space, &new[0]) { self.nodes.get_index_of(to) } else { None };
                links.push((
                    (self.nodes.get_index_of(from), *space, old.clone()),
                    (node, *space, new[0].clone()),
                ));
            }
        }
        let links: Vec<(usize, usize)> =
            links.into_iter().map(|(a, b)| (members.insert_full(a).0, members.insert_full(b).0)).collect();
        let mut sets = UnionFind::new(members.len());
        for (a, b) in links {
            sets.union(a, b);
        }
        let mut classes: Map<usize, Vec<Member>> = Map::default();
        members
            .into_iter()
            .enumerate()
            .for_each(|(place, member)| classes.entry(sets.find(place)).or_default().push(member));
        classes.into_values().collect()
    }

    pub(super) fn colimit(&self, library: Option<&'static Spec>) -> Result<Spec, String> {
        let (classes, mut renamings) = (self.classes(), vec![Renaming::default(); self.nodes.len()]);
        let mut holders: Map<(Space, &Name), Set<usize>> = Map::default();
        for (class, (_, space, name)) in classes
            .iter()
            .enumerate()
            .flat_map(|(class, members)| members.iter().map(move |member| (class, member)))
        {
            holders.entry((*space, name)).or_default().insert(class);
        }
        for class in &classes {
            let distinct =
                |(node, space, name): &Member| match node.and_then(|node| self.nodes.get_index(node)) {
                    Some((node, _)) if holders[&(*space, name)].len() > 1 => {
                        format!("{node}{}{name}", if name.contains('.') { '_' } else { '.' }).into()
                    }
                    _ => name.clone(),
                };
            let names: Vec<Name> =
                match &class.iter().filter(|(node, ..)| node.is_none()).collect::<Vec<_>>()[..] {
                    [] => class.iter().map(distinct).collect::<Set<Name>>().into_iter().collect(),
                    [(_, _, only)] => vec![only.clone()],
                    [(_, _, a), (_, _, b), ..] => {
                        return Err(format!("the colimit would identify `{a}` with `{b}`"));
                    }
                };
            for (node, space, name) in class {
                node.inspect(|node| {
                    drop(renamings[*node].names.insert((*space, name.clone()), names.clone()))
                });
            }
        }
        let renamed = self
            .nodes
            .values()
            .zip(&renamings)
            .flat_map(|(spec, renaming)| spec.elements.iter().map(|element| renaming.element(element)));
        let (outside_library, shared): (Vec<Element>, Vec<Element>) =
            renamed.partition(|element| !element.is_named_in(library));
        let colimit = Spec::merged(library, &outside_library)?;
        match shared.iter().find(|element| !colimit.has(element)) {
            Some(element) => Err(format!("the colimit would change the library's {}", element.description())),
            None => Ok(colimit),
        }
    }

    pub fn text(&self) -> String {
        let nodes = self.nodes.iter().map(|(name, spec)| format!("{name} +-> {}", Printer::new(spec).spec()));
        let edges = self
            .edges
            .iter()
            .map(|(name, [from, to], morphism)| format!("{name} : {from} -> {to} +-> {}", morphism.text()));
        format!("diagram {{\n{}\n}}", nodes.chain(edges).collect::<Vec<_>>().join(",\n"))
    }
}
