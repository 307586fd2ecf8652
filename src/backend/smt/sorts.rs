//! Sorts in SMT-LIB. Each instance of a datatype, tuple or record is a datatype of its own, if it can be one.

use super::extended::EXTENDED;
use super::{Script, applied};
use crate::trusted::term::{Map, Name, Set, Sort, Term};
use petgraph::graph::{DiGraph, NodeIndex};

/// A sort of its own keeps characters in bounds wherever they stand. A model may lack those that no term
/// names, for Z3 could not build one with them all.
const CHARACTERS: &str = "(declare-sort Character 0)
(declare-fun code-of (Character) Int)
(declare-fun character (Int) Character)
(assert (forall ((c Character))
  (and (= (character (code-of c)) c) (or (<= 0 (code-of c) 55295) (<= 57344 (code-of c) 1114111)))))";

/// A datatype that nests its parameters more deeply at each level has no finite set of instances.
const MAX_SORTS: usize = 200;
const MAX_SORT_LENGTH: usize = 2_000;

/// The constructors of a datatype, each with its fields.
type Variants = Vec<(Name, Vec<Sort>)>;

pub(super) struct DeclaredSort {
    name: String,
    /// Empty if nothing is known of the sort.
    constructors: Vec<String>,
}

pub(super) fn is_too_large(sort: &Sort) -> bool {
    sort.to_string().len() > MAX_SORT_LENGTH
}

/// The sort with functions for arrays, which SMT-LIB does not tell apart.
fn canonical(sort: &Sort) -> Sort {
    let all = |sorts: &[Sort]| sorts.iter().map(canonical).collect();
    match sort {
        _ if let Some((from, to)) = sort.signature() => Sort::function(canonical(&from), canonical(&to)),
        Sort::Tuple(parts) => Sort::Tuple(all(parts)),
        Sort::Record(fields) => {
            Sort::Record(fields.iter().map(|(name, field)| (name.clone(), canonical(field))).collect())
        }
        Sort::Collection(kind, element) => Sort::Collection(*kind, canonical(element).into()),
        Sort::Named(name, arguments) => Sort::Named(name.clone(), all(arguments)),
        _ => sort.clone(),
    }
}

/// Whether [`Script::term_as`] keeps the meaning of the term at this sort.
pub(super) fn fits(term: &Term, sort: &Sort) -> bool {
    term.sort().is_integral() && sort.is_integral() || canonical(term.sort()) == canonical(sort)
}

/// The sorts that must be declared before this one can be written.
fn needed(sort: &Sort) -> Vec<Sort> {
    match sort {
        Sort::Bool | Sort::Int | Sort::Extended | Sort::Rational | Sort::Char => Vec::new(),
        _ if let Some((from, to)) = sort.signature() => [needed(&from), needed(&to)].concat(),
        _ => vec![canonical(sort)],
    }
}

/// Whether sorts that refer to one another can be datatypes: each has a finite value, and none recurs
/// through a function.
fn are_datatypes(group: &Map<&Sort, &Variants>) -> bool {
    let mut fields = group.values().flat_map(|variants| variants.iter()).flat_map(|(_, fields)| fields);
    let recurs = |field: &Sort| needed(field).iter().any(|sort| group.contains_key(sort));
    if fields.any(|field| field.signature().is_some() && recurs(field)) {
        return false;
    }
    let mut valueless: Set<&Sort> = group.keys().copied().collect();
    loop {
        let is_finite = |fields: &[Sort]| fields.iter().all(|field| !valueless.contains(&canonical(field)));
        let has_value = |sort: &&Sort| group[sort].iter().any(|(_, fields)| is_finite(fields));
        let Some(place) = valueless.iter().position(has_value) else { return valueless.is_empty() };
        valueless.swap_remove_index(place);
    }
}

impl Script<'_> {
    pub(super) fn sort(&mut self, sort: &Sort) -> String {
        match sort {
            Sort::Bool | Sort::Int => sort.to_string(),
            Sort::Rational => "Real".into(),
            Sort::Char => {
                self.preamble.insert(CHARACTERS.into());
                "Character".into()
            }
            Sort::Extended => {
                self.preamble.insert(EXTENDED.into());
                "Extended".into()
            }
            _ if let Some((from, to)) = sort.signature() => {
                // Functions that agree on the characters of a model may differ on others.
                self.is_weakened |= self.theory.definitions.holds(&from, |part| *part == Sort::Char);
                applied("Array", [self.sort(&from), self.sort(&to)])
            }
            _ => self.declared(sort).name.clone(),
        }
    }

    /// The name of a constructor; its fields are that name and a number. `None` for an opaque sort.
    pub(super) fn constructor(&mut self, sort: &Sort, index: usize) -> Option<String> {
        self.declared(sort).constructors.get(index).cloned()
    }

    fn declared(&mut self, sort: &Sort) -> &DeclaredSort {
        let sort = canonical(sort);
        if !self.sorts.contains_key(&sort) {
            self.declare_from(&sort);
        }
        &self.sorts[&sort]
    }

    fn variants(&self, sort: &Sort) -> Variants {
        match sort {
            Sort::Tuple(parts) => vec![("tuple".into(), parts.to_vec())],
            Sort::Record(fields) => {
                vec![("record".into(), fields.iter().map(|(_, field)| field.clone()).collect())]
            }
            _ => (self.theory.definitions.constructors(sort).unwrap_or_default().iter())
                .map(|constructor| (constructor.name.clone(), constructor.field_sorts(sort)))
                .collect(),
        }
    }

    /// Declares a sort and the new ones that its fields lead to, in groups that refer to one another.
    fn declare_from(&mut self, root: &Sort) {
        let (mut found, mut variants) = (Set::from_iter([root.clone()]), Vec::new());
        let mut graph = DiGraph::<(), ()>::new();
        graph.add_node(());
        while let Some(sort) = found.get_index(variants.len()) {
            let is_within_limits = variants.len() < MAX_SORTS && !is_too_large(sort);
            let next = if is_within_limits { self.variants(sort) } else { Vec::new() };
            for part in next.iter().flat_map(|(_, fields)| fields).flat_map(needed) {
                if !self.sorts.contains_key(&part) {
                    graph.extend_with_edges([(variants.len() as u32, found.insert_full(part).0 as u32)]);
                }
            }
            variants.push(next);
        }
        for group in petgraph::algo::tarjan_scc(&graph) {
            let places = group.into_iter().map(NodeIndex::index);
            self.declare_group(&places.map(|place| (&found[place], &variants[place])).collect());
        }
    }

    fn declare_group(&mut self, group: &Map<&Sort, &Variants>) {
        let are_datatypes = are_datatypes(group);
        for (sort, variants) in group {
            let number = self.sorts.len();
            let (name, mut constructors) = (format!("Sort!{number}"), Vec::new());
            if are_datatypes {
                for (index, (constructor, _)) in variants.iter().enumerate() {
                    let plain: String = constructor.chars().filter(char::is_ascii_alphabetic).collect();
                    constructors.push(format!("{plain}!{number}!{index}"));
                }
            } else {
                self.preamble.insert(format!("(declare-sort {name} 0)"));
                self.is_weakened = true;
            }
            self.sorts.insert((*sort).clone(), DeclaredSort { name, constructors });
        }
        if are_datatypes {
            let (mut heads, mut bodies) = (Vec::new(), Vec::new());
            for (sort, variants) in group {
                heads.push(format!("({} 0)", self.sorts[*sort].name));
                bodies.push(self.alternatives(sort, variants));
            }
            self.preamble.insert(format!("(declare-datatypes ({}) ({}))", heads.join(" "), bodies.join(" ")));
        }
    }

    fn alternatives(&mut self, sort: &Sort, variants: &Variants) -> String {
        let mut alternatives = Vec::new();
        for (constructor, (_, fields)) in self.sorts[sort].constructors.clone().iter().zip(variants) {
            let field = |(place, field)| format!(" ({constructor}!{place} {})", self.sort(field));
            alternatives
                .push(format!("({constructor}{})", String::from_iter(fields.iter().enumerate().map(field))));
        }
        format!("({})", alternatives.join(" "))
    }
}
