//! What a saved claim rests on, in words. The file may come from anyone, so nothing in it may hide behind a
//! familiar name or symbol.

use super::Saved;
use crate::notation::{Style, print};
use crate::trusted::term::{Constructor, Definition, Monoid, Name, Op, Set, Sort, Term};
use std::sync::Arc;

/// A name between bars, unless it is one word that means nothing else.
fn plain(name: &str) -> Name {
    let is_word = name.starts_with(|c: char| c.is_alphabetic() || "_?".contains(c))
        && name.chars().all(|c| c.is_alphanumeric() || "_'?.₀".contains(c));
    if is_word && !matches!(name, "True" | "False" | "if" | "then" | "else" | "finite" | "Σ") {
        name.into()
    } else {
        format!("|{}|", name.escape_debug()).into()
    }
}

/// The term with its casts in view, and with no name that could pass for something else.
fn unmasked(term: &Term) -> Term {
    let operands = Vec::from_iter(term.args().iter().map(unmasked));
    let op = match term.op() {
        Op::Finite => {
            let sort = Sort::function(Sort::Extended, Sort::Int);
            let cast = Term::with_sort(Op::Defined("finite".into()), [], sort);
            return Term::with_sort(Op::Select, [cast, operands[0].clone()], Sort::Int);
        }
        Op::Var(name) => Op::Var(plain(name)),
        Op::Defined(name) => Op::Defined(plain(name)),
        other => other.with_dummies_renamed(|name| plain(name)),
    };
    Term::with_sort(op, operands, term.sort().clone())
}

pub(crate) fn text(term: &Term) -> String {
    print(&unmasked(term), Style::Text)
}

fn equation(name: &Name, definition: &Definition) -> String {
    let head = Term::with_sort(Op::Defined(name.clone()), [], definition.value.sort().clone());
    if definition.arity() == 0 {
        return format!("{} = {}", text(&head), text(&definition.value));
    }
    // In the file, the parameters of different definitions are kept apart by primes and numbers.
    let stem = |parameter: &Name| match parameter.rsplit_once('_') {
        Some((stem, number)) if !stem.is_empty() && number.parse::<u32>().is_ok_and(|number| number > 2) => {
            stem.into()
        }
        _ => parameter.trim_end_matches('\'').into(),
    };
    let function =
        Term::new(definition.value.op().with_dummies_renamed(stem), [definition.value.arg(0).clone()]);
    let parameters = function.fresh_dummies(|parameter| parameter == &**name);
    let body = definition.value.arg(0).instantiate(&parameters);
    format!("{} = {}", text(&head.applied(parameters)), text(&body))
}

fn alternatives(constructors: &[Arc<Constructor>]) -> String {
    let alternative = |constructor: &Arc<Constructor>| {
        constructor
            .fields
            .iter()
            .fold(plain(&constructor.name).to_string(), |text, field| format!("{text} {field}"))
    };
    Vec::from_iter(constructors.iter().map(alternative)).join(" | ")
}

impl Saved {
    /// Each law, definition, datatype, monoid and cast that the claim rests on, and each sort that its text hides.
    pub fn grounds(&self) -> Vec<String> {
        let (mut lines, mut stated) = (Set::default(), self.hypotheses());
        stated.insert(0, self.claim());
        for law in &self.assumed {
            let formula = match law.condition.as_bool() {
                Some(true) => law.statement.clone(),
                _ => law.condition.implies(&law.statement),
            };
            let formula = self.spelt(&formula);
            lines.insert(format!(
                "the law `{}`: {}",
                law.name.escape_debug(),
                text(&formula).replace('?', "")
            ));
            stated.push(formula);
        }
        let mut terms = stated.clone();
        for name in self.definitions.reachable(&Term::new(Op::Tuple, stated)) {
            if let Some(definition) = self.definitions.functions.get(&name) {
                let definition = Definition { value: self.spelt(&definition.value) };
                lines.insert(format!("the definition {}", equation(&name, &definition)));
                terms.push(definition.value);
            }
        }
        // A datatype's fields may bring in more datatypes, and a monoid's operation more of everything.
        let mut sorts: Set<Sort> = Set::default();
        let mut next = 0;
        while let Some(term) = terms.get(next).cloned() {
            next += 1;
            term.walk(&mut |part| {
                if let Op::Fold(Monoid::Custom(custom), _) | Op::Over(Monoid::Custom(custom)) = part.op() {
                    let (name, operation, unit) = (
                        custom.name.escape_debug(),
                        text(&self.spelt(&custom.operation)),
                        text(&self.spelt(&custom.unit)),
                    );
                    if lines.insert(format!("the monoid `{name}`: {operation}, with the unit {unit}")) {
                        terms.extend([custom.operation.clone(), custom.unit.clone()]);
                    }
                }
                lines.extend(hidden_in(part));
                sorts.extend(
                    part.op().dummies().iter().map(|dummy| dummy.sort.clone()).chain([part.sort().clone()]),
                );
                true
            });
        }
        let mut next = 0;
        while let Some(sort) = sorts.get_index(next).cloned() {
            next += 1;
            sorts.extend(sort.parts().into_iter().cloned());
            if let (Sort::Named(name, _), Some(constructors)) = (&sort, self.definitions.constructors(&sort))
                && lines.insert(format!("the datatype {} = {}", plain(name), alternatives(constructors)))
            {
                sorts.extend(constructors.iter().flat_map(|constructor| constructor.fields.clone()));
            }
        }
        Vec::from_iter(lines)
    }
}

/// What the text of the term's top does not tell a reader, who takes a number to be an integer.
fn hidden_in(term: &Term) -> Vec<String> {
    let mut found = Vec::new();
    match term.op() {
        Op::Finite => {
            found.push("the cast `finite`, which is some integer even where its operand is infinite".into())
        }
        Op::Ratio | Op::Rational(_) | Op::ToRational => {
            found.push("that `/` is exact on rational numbers".into())
        }
        Op::Var(name) if !is_evident(term.sort()) && !name.starts_with('?') => {
            found.push(format!("that {} is of the sort {}", plain(name), term.sort()));
        }
        _ => {}
    }
    for dummy in
        term.op().dummies().iter().filter(|dummy| term.monoid().is_some() && !is_evident(&dummy.sort))
    {
        found.push(format!("that the dummy {} is of the sort {}", plain(&dummy.name), dummy.sort));
    }
    found
}

fn is_evident(sort: &Sort) -> bool {
    !sort.any(&mut |part| !matches!(part, Sort::Int | Sort::Bool | Sort::Array(_) | Sort::Function(..)))
}
