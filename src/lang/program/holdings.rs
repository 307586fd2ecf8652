//! What the variables that store functions may hold.

use super::{Context, Flow, Kind, Program};
use crate::trusted::term::{Map, Term};

/// See [`Context::holdings`].
pub(crate) fn holdings(statements: &[Program], context: &Context) -> Map<Term, Vec<Term>> {
    let mut found: Map<Term, Vec<Term>> = Map::default();
    for variable in context.variables() {
        if context.stores_functions(&context.declarations[super::name_of(&variable)].of_type) {
            found.insert(variable, Vec::new());
        }
    }
    for statement in statements {
        add_assigned(statement, context, &mut found);
    }
    for variable in Flow::of(statements).unsure() {
        if let Some(values) = found.get_mut(&variable)
            && !values.contains(&variable)
        {
            values.push(variable);
        }
    }
    found
}

fn add_assigned(program: &Program, context: &Context, found: &mut Map<Term, Vec<Term>>) {
    for declared in
        program.declared().into_iter().filter(|declared| context.stores_functions(&declared.of_type))
    {
        found.entry(declared.variable.clone()).or_default();
    }
    if let Kind::Assign(pairs) = &program.kind {
        for (variable, value) in pairs {
            // A local name means nothing, or something else, where the variable is used.
            let locals = value.variables().into_iter().filter(|name| context.declaration(name).is_none());
            let renaming =
                locals.map(|name| (name.clone(), Term::var(format!("local {name}"), name.sort().clone())));
            if let Some(values) = found.get_mut(variable) {
                values.push(value.substitute(&Vec::from_iter(renaming)));
            }
        }
    }
    program.parts().into_iter().for_each(|part| add_assigned(part, context, found));
}
