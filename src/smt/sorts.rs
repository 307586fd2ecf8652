//! Sorts in SMT-LIB. Each instance of a datatype, tuple or record is a datatype of its own.

use super::{Script, applied};
use crate::term::{Name, Sort};

const EXTENDED: &str = "(declare-datatypes ((Extended 0)) (((-inf) (finite (value Int)) (+inf))))";
/// A datatype that nests its parameters more deeply at each level has no finite set of instances.
const MAX_SORTS: usize = 200;

impl Script<'_> {
    pub(super) fn sort(&mut self, sort: &Sort) -> String {
        match sort {
            Sort::Bool | Sort::Int => sort.to_string(),
            Sort::Char => "Int".into(),
            Sort::Rational => "Real".into(),
            Sort::Extended => {
                self.sorts.entry(Sort::Extended).or_default();
                "Extended".into()
            }
            _ if let Some((from, to)) = sort.signature() => {
                applied("Array", [self.sort(&from), self.sort(&to)])
            }
            _ => {
                if !self.sorts.contains_key(sort) {
                    let constructors = self.constructors(sort);
                    self.is_weakened |= constructors.is_empty();
                    self.sorts.insert(sort.clone(), constructors.clone());
                    constructors.iter().flat_map(|(_, fields)| fields).for_each(|own| drop(self.sort(own)));
                }
                format!("Sort!{}", self.sorts.get_index_of(sort).unwrap_or(0))
            }
        }
    }

    fn constructors(&self, sort: &Sort) -> Vec<(Name, Vec<Sort>)> {
        let constructors = match sort {
            Sort::Tuple(parts) => vec![("tuple".into(), parts.to_vec())],
            Sort::Record(fields) => {
                vec![("record".into(), fields.iter().map(|(_, own)| own.clone()).collect())]
            }
            _ => (self.theory.definitions.constructors(sort).unwrap_or_default().iter())
                .map(|own| (own.name.clone(), own.field_sorts(sort)))
                .collect(),
        };
        if self.sorts.len() < MAX_SORTS { constructors } else { Vec::new() }
    }

    /// The name of a constructor; its fields are that name and a number. `None` for an opaque sort.
    pub(super) fn constructor(&mut self, sort: &Sort, index: usize) -> Option<String> {
        self.sort(sort);
        let (place, _, constructors) = self.sorts.get_full(sort)?;
        let plain: String = constructors.get(index)?.0.chars().filter(char::is_ascii_alphabetic).collect();
        Some(format!("{plain}!{place}!{index}"))
    }

    pub(super) fn sort_declarations(&mut self) -> Vec<String> {
        let (mut lines, mut heads, mut bodies) = (Vec::new(), Vec::new(), Vec::new());
        for (sort, constructors) in self.sorts.clone() {
            let name = self.sort(&sort);
            if constructors.is_empty() {
                lines.push(if sort == Sort::Extended {
                    EXTENDED.into()
                } else {
                    format!("(declare-sort {name} 0)")
                });
                continue;
            }
            let alternative = |(index, (_, fields)): (usize, &(Name, Vec<Sort>))| {
                let own = self.constructor(&sort, index).unwrap_or_default();
                let fields =
                    fields.iter().enumerate().map(|(n, field)| format!(" ({own}!{n} {})", self.sort(field)));
                format!("({own}{})", String::from_iter(fields))
            };
            bodies.push(format!(
                "({})",
                Vec::from_iter(constructors.iter().enumerate().map(alternative)).join(" ")
            ));
            heads.push(format!("({name} 0)"));
        }
        lines.extend(
            (!heads.is_empty())
                .then(|| format!("(declare-datatypes ({}) ({}))", heads.join(" "), bodies.join(" "))),
        );
        lines
    }
}
