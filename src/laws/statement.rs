//! What a law says, apart from what it and its variables are called.

use crate::trusted::law::{Law, Variable};
use crate::trusted::term::{Set, Sort, Term};

/// Two laws with equal statements have the same instances.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Statement {
    formula: Term,
    /// How many dummies each variable may mention.
    dummies: Vec<usize>,
    allows_any_range: bool,
}

impl Statement {
    pub fn of(law: &Law) -> Statement {
        let variables = in_order_of_use(law);
        let numbered = |(place, variable): (usize, &&Variable)| {
            (variable.term.clone(), Term::var(format!("?{place}"), variable.term.sort().clone()))
        };
        let formula = formula(law).substitute(&Vec::from_iter(variables.iter().enumerate().map(numbered)));
        Statement {
            formula: with_parameters_in_order(&formula),
            dummies: variables.iter().map(|variable| variable.dummies.len()).collect(),
            allows_any_range: law.allows_any_range,
        }
    }
}

/// `law` with the names that `model`, which has the same statement, gives to the variables.
pub(super) fn with_variables_of(law: &Law, model: &Law) -> Law {
    let (mut variables, mut renaming) = (Vec::new(), Vec::new());
    for (variable, counterpart) in in_order_of_use(law).into_iter().zip(in_order_of_use(model)) {
        let term = Term::with_sort(counterpart.term.op().clone(), [], variable.term.sort().clone());
        renaming.push((variable.term.clone(), term.clone()));
        variables.push(Variable { term, dummies: variable.dummies.clone() });
    }
    Law {
        name: law.name.clone(),
        variant: law.variant.clone(),
        is_built_in: law.is_built_in,
        variables,
        statement: law.statement.substitute(&renaming),
        condition: law.condition.substitute(&renaming),
        allows_any_range: law.allows_any_range,
        triggers: Vec::new(),
    }
}

fn formula(law: &Law) -> Term {
    law.condition.implies(&law.statement)
}

fn in_order_of_use(law: &Law) -> Vec<&Variable> {
    let places = Set::from_iter(formula(law).variables().iter().filter_map(|term| law.place_of(term)));
    places.into_iter().map(|place| &law.variables[place]).collect()
}

fn with_parameters_in_order(formula: &Term) -> Term {
    let mut parameters = Set::default();
    formula.walk(&mut |part| {
        for sort in part.op().dummies().iter().map(|dummy| &dummy.sort).chain([part.sort()]) {
            sort.any(&mut |inner| {
                if let Sort::Parameter(number) = inner {
                    parameters.insert(*number);
                }
                false
            });
        }
        true
    });
    formula.specialised(&Vec::from_iter(parameters.into_iter().zip((0..).map(Sort::Parameter))))
}
