//! Folds as generators, a range and a body.

use super::values::brackets;
use super::{ATOM, Printed, Printer};
use crate::backend::plan::take_source;
use crate::trusted::term::{Dummy, Monoid, Op, Sort, Term};

#[derive(Default)]
struct Parts {
    generators: Vec<String>,
    range: Vec<Term>,
    /// The variables of the patterns so far, which later ones must not hide.
    names: Vec<String>,
}

fn symbol(monoid: &Monoid) -> &str {
    match monoid {
        Monoid::Sum => "Σ",
        Monoid::Product => "Π",
        Monoid::Count => "#",
        Monoid::Max => "↑",
        Monoid::Min => "↓",
        Monoid::All => "∀",
        Monoid::Any => "∃",
        Monoid::Concat => "++",
        Monoid::Union => "∪",
        Monoid::Custom(custom) => &custom.name,
    }
}

impl Printer<'_> {
    /// Adds the generators of one fold, and gives its term.
    fn generators(&self, fold: &Term, monoid: &Monoid, parts: &mut Parts) -> Term {
        let apart = |dummy: &Dummy, parts: &Parts| {
            let is_taken = |name: &str| parts.names.iter().any(|earlier| earlier == name);
            let name = Term::fresh(&dummy.name, Sort::Int, is_taken).as_var().cloned();
            Dummy { name: name.unwrap_or_default(), sort: dummy.sort.clone() }
        };
        let add = |pattern: String, source: &Term, parts: &mut Parts| {
            parts.generators.push(format!("{pattern} <- {}", self.printed(source).at(2)));
            parts.names.push(pattern);
        };
        if let Op::Over(_) = fold.op() {
            let sort = fold.arg(0).sort().element().cloned().unwrap_or(Sort::Int);
            let (dummy, body) = match fold.arg(1).as_unary_lambda() {
                Some((dummy, body)) => (dummy.clone(), body.clone()),
                None => (
                    Dummy { name: "x".into(), sort: sort.clone() },
                    fold.arg(1).applied([Term::with_sort(Op::Bound(0), [], sort)]),
                ),
            };
            let (pattern, term) = self.opened(&apart(&dummy, parts), &body);
            add(pattern, fold.arg(0), parts);
            return term;
        }
        let mut variables: Vec<Term> = Vec::new();
        for dummy in fold.op().dummies() {
            variables.push(
                self.variable_for(&apart(dummy, parts), &variables.iter().chain([fold]).collect::<Vec<_>>()),
            );
        }
        parts.range = fold.arg(0).instantiate(&variables).conjuncts();
        for place in 0..variables.len() {
            let source = take_source(&mut parts.range, &variables[place..], monoid).unwrap_or_else(|| {
                let sort = variables[place].sort();
                let name = if *sort == Sort::Int { "integers" } else { "everything" };
                Term::var(self.checker.library_name(name), Sort::list(sort.clone()))
            });
            add(self.term(&variables[place]), &source, parts);
        }
        fold.arg(1).instantiate(&variables)
    }

    pub(super) fn comprehension(&self, fold: &Term) -> Printed {
        let (Op::Over(monoid) | Op::Fold(monoid, _)) = fold.op() else { return self.printed(fold) };
        let (mut parts, mut term) = (Parts::default(), fold.clone());
        while parts.range.is_empty()
            && matches!(term.op(), Op::Over(inner) | Op::Fold(inner, _) if inner == monoid)
        {
            term = self.generators(&term, monoid, &mut parts);
        }
        let is_unit = |other: &Term| other.without_casts() == monoid.unit(term.sort());
        let term = match (term.op(), term.args(), monoid) {
            (Op::Ite, [condition, rest, other], _) if is_unit(other) => Some((condition.clone(), rest)),
            (Op::Ite, [condition, other, rest], _) if is_unit(other) => Some((condition.negated(), rest)),
            (Op::Implies, [condition, rest], Monoid::All) => Some((condition.clone(), rest)),
            _ => None,
        }
        .map_or(&term, |(condition, rest)| {
            parts.range.extend(condition.conjuncts());
            rest
        });
        let (open, close, body) = match (monoid, term.op(), term.args()) {
            (Monoid::Concat | Monoid::Union, Op::Literal(kind), [element]) => {
                let (open, close) = brackets(*kind);
                (format!("{open} "), format!(" {close}"), element)
            }
            (Monoid::Sum, Op::Indicator, [condition]) => ("(# ".to_string(), ")".to_string(), condition),
            _ => (format!("({} ", symbol(monoid)), ")".to_string(), term),
        };
        let range = if parts.range.is_empty() {
            String::new()
        } else {
            format!(" {}", self.conjunction(&parts.range).at(2))
        };
        let body = self.term(body);
        let is_implied = !range.is_empty() && !open.starts_with('(') && parts.names == [body.clone()];
        let body = if is_implied { String::new() } else { format!(" : {body}") };
        Printed(format!("{open}{} |{range}{body}{close}", parts.generators.join(", ")), ATOM)
    }
}
