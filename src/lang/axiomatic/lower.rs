//! Axioms as formulas of the IR. The valid expressions are the least `valid` that satisfies them all.
//!
//! An expression is `(atom name)` or `(sequence list)`. A string variable is a list, and `character`
//! and `symbol` are functions that expand their sugar.

use super::syntax::{Axiom, Expr};
use crate::trusted::term::{Collection, Constructor, Monoid, Op, Set, Sort, Term};
use std::sync::Arc;

/// With `eliminates`, no string variable is left but at the end of a sequence: each other one becomes a
/// condition on `APPEND`, whose two axioms then come last.
pub(crate) fn lower(axioms: &[Axiom], eliminates: bool) -> Vec<Term> {
    let mut formulas: Vec<Term> = axioms.iter().map(|axiom| lower_axiom(axiom, eliminates)).collect();
    if formulas.iter().any(|formula| formula.mentions(&append())) {
        let [front, back, whole] = ["$1", "$2", "$3"].map(|name| Term::var(name, string_sort()));
        let first = list(vec![Term::var("%", expression_sort())]);
        let longer = |rest: &Term| Term::binary(Op::Concat, &first, rest);
        formulas.push(closed(Vec::new(), append().applied([list(Vec::new()), back.clone(), back.clone()])));
        let conclusion = append().applied([longer(&front), back.clone(), longer(&whole)]);
        formulas.push(closed(vec![append().applied([front, back, whole])], conclusion));
    }
    formulas
}

fn lower_axiom(axiom: &Axiom, eliminates: bool) -> Term {
    let valid = Term::var("valid", Sort::function(expression_sort(), Sort::Bool));
    let mut lowering = Lowering { eliminates, splits: Vec::new() };
    let conclusion = valid.applied([lowering.expression(&axiom.conclusion)]);
    let mut conditions: Vec<Term> =
        axiom.conditions.iter().map(|condition| valid.applied([lowering.expression(condition)])).collect();
    conditions.extend(lowering.splits);
    closed(conditions, conclusion)
}

fn closed(conditions: Vec<Term>, conclusion: Term) -> Term {
    let is_dummy = |variable: &Term| variable.sort().signature().is_none();
    let all = conclusion.variables().into_iter().chain(conditions.iter().flat_map(Term::variables));
    let dummies = Vec::from_iter(all.filter(is_dummy).collect::<Set<Term>>());
    match (dummies.is_empty(), conditions.is_empty()) {
        (true, true) => conclusion,
        (true, false) => Term::and(conditions).implies(&conclusion),
        (false, _) => Term::fold(Monoid::All, &dummies, &Term::and(conditions), &conclusion),
    }
}

fn expression_sort() -> Sort {
    Sort::Named("Expression".into(), [].into())
}

fn string_sort() -> Sort {
    Sort::list(expression_sort())
}

fn append() -> Term {
    Term::var("APPEND", (0..3).fold(Sort::Bool, |result, _| Sort::function(string_sort(), result)))
}

fn list(items: Vec<Term>) -> Term {
    Term::with_sort(Op::Literal(Collection::List), items, string_sort())
}

fn construct(index: u32, name: &str, field: Term) -> Term {
    let fields = vec![field.sort().clone()];
    let constructor = Constructor { datatype: "Expression".into(), index, name: name.into(), fields };
    Term::with_sort(Op::Construct(Arc::new(constructor)), [field], expression_sort())
}

fn sugar(name: &str, argument: Term) -> Term {
    Term::var(name, Sort::function(argument.sort().clone(), expression_sort())).applied([argument])
}

struct Lowering {
    eliminates: bool,
    splits: Vec<Term>,
}

impl Lowering {
    fn expression(&mut self, expr: &Expr) -> Term {
        match expr {
            Expr::Atom(name) => construct(0, "atom", Term::text(name)),
            Expr::Variable(name) => Term::var(format!("%{name}"), expression_sort()),
            Expr::StringVariable(name) => Term::var(format!("${name}"), string_sort()),
            Expr::Character(c) => sugar("character", Term::new(Op::Char(*c), [])),
            Expr::Symbol(name) => sugar("symbol", Term::text(name)),
            Expr::Sequence(items) => construct(1, "sequence", self.string(items)),
        }
    }

    fn string(&mut self, items: &[Expr]) -> Term {
        let is_string = |item: &Expr| matches!(item, Expr::StringVariable(_));
        let mut result = None;
        for run in items.chunk_by(|a, b| !is_string(a) && !is_string(b)).rev() {
            let mut terms: Vec<Term> = run.iter().map(|item| self.expression(item)).collect();
            let front = if is_string(&run[0]) { terms.remove(0) } else { list(terms) };
            result = Some(match result {
                None => front,
                Some(back) if self.eliminates && is_string(&run[0]) => {
                    // No variable that a user writes starts like this.
                    let whole = Term::var(format!("joined{}", self.splits.len() + 1), string_sort());
                    self.splits.push(append().applied([front, back, whole.clone()]));
                    whole
                }
                Some(back) => Term::binary(Op::Concat, &front, &back),
            });
        }
        result.unwrap_or_else(|| list(Vec::new()))
    }
}
