//! Quantifiers as loops.

use super::bounds::{Level, levels};
use super::translate::{Storage, Translated, Translator, refuse, written};
use super::tree::{Expr, Stmt, Type};
use crate::trusted::term::{Monoid, Op, Sort, Term};

/// What to call the function that holds the loop.
pub(super) fn word(monoid: &Monoid) -> &'static str {
    match monoid {
        Monoid::Sum => "sum_of",
        Monoid::Product => "product_of",
        Monoid::Count => "count_of",
        Monoid::Max => "greatest_of",
        Monoid::Min => "least_of",
        Monoid::All => "holds_for_all",
        Monoid::Any => "holds_for_some",
        _ => "fold_of",
    }
}

impl Translator<'_> {
    /// Statements that return the value of a quantifier.
    pub(super) fn fold(&mut self, monoid: &Monoid, fold: &Term) -> Translated<Vec<Stmt>> {
        let (mut counters, mut values, mut conjuncts) = (Vec::new(), Vec::new(), Vec::new());
        for dummy in fold.op().dummies() {
            let counter = self.fresh(&dummy.name, Sort::Int);
            values.push(match dummy.sort {
                Sort::Int => counter.clone(),
                Sort::Bool => {
                    conjuncts.extend([Term::int(0).at_most(&counter), counter.at_most(&Term::int(1))]);
                    counter.equals(&Term::int(1))
                }
                _ => return refuse(format!("no loop can go through all values of `{}`", dummy.name)),
            });
            self.place(&counter, Storage::Plain);
            counters.push(counter);
        }
        let [range, mut term] = [0, 1].map(|at| fold.arg(at).instantiate(&values));
        conjuncts.extend(range.conjuncts());
        let (result, unit) = (Type::of(fold.sort()), monoid.unit(fold.sort()));
        let (mut start, mut end) = (Vec::new(), self.value(&unit, result)?);
        let step = if matches!(monoid, Monoid::All | Monoid::Any)
            && let Some(otherwise) = unit.as_bool()
        {
            // Both search for a point that settles them, and the term may help to say where.
            while otherwise && *term.op() == Op::Implies {
                conjuncts.extend(term.arg(0).conjuncts());
                term = term.arg(1).clone();
            }
            conjuncts.extend(if otherwise { vec![term.negated()] } else { term.conjuncts() });
            Stmt::Return(Expr::Boolean(!otherwise))
        } else {
            let total = self.fresh("total", fold.sort().clone());
            let name = self.place(&total, Storage::Plain).name;
            start.push(Stmt::Declare(
                name.clone(),
                result,
                std::mem::replace(&mut end, Expr::Variable(name.clone())),
            ));
            if *monoid == Monoid::Count {
                conjuncts.push(std::mem::replace(&mut term, Term::int(1)));
            }
            Stmt::Assign(name, self.value(&monoid.combine(total, term.clone()), result)?)
        };
        let (fixed, levels) = levels(&counters, conjuncts);
        let body = match (monoid, &counters[..], &levels[..]) {
            (Monoid::Min, [only], [Level { from: Some(from), until: None, tests }]) if term == *only => {
                self.search(only, from, 1, tests)?
            }
            (Monoid::Max, [only], [Level { from: None, until: Some(until), tests }]) if term == *only => {
                self.search(only, &until.minus(&Term::int(1)), -1, tests)?
            }
            _ => counters
                .iter()
                .zip(&levels)
                .try_rfold(vec![step], |body, (counter, level)| self.repeated(counter, level, body))?,
        };
        let is_endless = fixed.is_empty() && matches!(body.last(), Some(Stmt::While(None, _)));
        Ok(if is_endless {
            body
        } else {
            [start, self.tested(&fixed, body)?, vec![Stmt::Return(end)]].concat()
        })
    }

    fn tested(&mut self, tests: &[Term], body: Vec<Stmt>) -> Translated<Vec<Stmt>> {
        if tests.is_empty() {
            return Ok(body);
        }
        Ok(vec![Stmt::when(self.value(&Term::and(tests.to_vec()), Type::Boolean)?, body)])
    }

    fn repeated(&mut self, counter: &Term, level: &Level, body: Vec<Stmt>) -> Translated<Vec<Stmt>> {
        let (Some(from), Some(limit)) = (&level.from, &level.until) else {
            let side = if level.from.is_none() { "below" } else { "above" };
            return refuse(format!(
                "no inequality in the range of a quantifier bounds `{}` from {side}",
                written(counter)
            ));
        };
        let (from, mut until) = (self.value(from, Type::Integer)?, self.value(limit, Type::Integer)?);
        let (name, mut statements) = (self.place_of(counter)?.name.clone(), Vec::new());
        if !limit.args().is_empty() || limit.has_call() {
            let end = self.local(&format!("{name}_end"));
            statements.push(Stmt::Declare(
                end.clone(),
                Type::Integer,
                std::mem::replace(&mut until, Expr::Variable(end)),
            ));
        }
        statements.push(Stmt::For { counter: name, from, until, body: self.tested(&level.tests, body)? });
        Ok(statements)
    }

    /// Returns the first value from `start` on that passes the tests.
    fn search(&mut self, counter: &Term, start: &Term, step: i32, tests: &[Term]) -> Translated<Vec<Stmt>> {
        let name = self.place_of(counter)?.name.clone();
        let found = vec![Stmt::Return(self.value(counter, Type::Any)?)];
        let found = Stmt::when(self.value(&Term::and(tests.to_vec()), Type::Boolean)?, found);
        let next = Stmt::Assign(name.clone(), self.value(&counter.plus(&Term::int(step)), Type::Integer)?);
        Ok(vec![
            Stmt::Declare(name, Type::Integer, self.value(start, Type::Integer)?),
            Stmt::While(None, vec![found, next]),
        ])
    }
}
