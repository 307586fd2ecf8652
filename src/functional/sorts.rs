//! What the values of a sort can hold.

use crate::term::{Definitions, Set, Sort};

/// Whether the sort passes the test, or that of some part of its values, arguments and results included.
pub(crate) fn has_part(sort: &Sort, definitions: &Definitions, test: &dyn Fn(&Sort) -> bool) -> bool {
    let (mut pending, mut opened) = (vec![sort.clone()], Set::default());
    while let Some(sort) = pending.pop() {
        if test(&sort) {
            return true;
        }
        match &sort {
            Sort::Tuple(parts) => pending.extend(parts.iter().cloned()),
            Sort::Record(fields) => pending.extend(fields.iter().map(|(_, field)| field.clone())),
            Sort::Collection(_, element) => pending.push((**element).clone()),
            Sort::Named(name, arguments) => {
                pending.extend(arguments.iter().cloned());
                // Other instances of a datatype add nothing but their arguments, and may be endlessly many.
                if opened.insert(name.clone()) {
                    let constructors = definitions.constructors(&sort).unwrap_or_default();
                    pending
                        .extend(constructors.iter().flat_map(|constructor| constructor.field_sorts(&sort)));
                }
            }
            _ => pending.extend(sort.signature().into_iter().flat_map(|(from, to)| [from, to])),
        }
    }
    false
}
