//! Names and patterns for dummies.

use super::Printer;
use crate::notation::functional::stem;
use crate::trusted::term::{Dummy, Name, Op, Sort, Term};

impl Printer<'_> {
    /// A variable for a dummy, named apart from the library, the fields, and everything that `scope` names.
    pub(super) fn variable_for(&self, dummy: &Dummy, scope: &[&Term]) -> Term {
        let has = |name: &str| {
            let mut is_named =
                |part: &Term| matches!(part.op(), Op::Var(other) | Op::Defined(other) if stem(other) == name);
            self.checker.is_reserved(name) || scope.iter().any(|term| term.any(&mut is_named))
        };
        let hint = stem(&dummy.name);
        let hint = if hint.starts_with(char::is_lowercase) { hint } else { "x" };
        Term::fresh(hint, dummy.sort.clone(), has)
    }

    /// The pattern of a lambda's only dummy, and the body with the pattern's variables.
    pub(super) fn opened(&self, dummy: &Dummy, body: &Term) -> (String, Term) {
        if !body.mentions_index(0) {
            return ("_".to_string(), body.instantiate(&[Term::var("_", dummy.sort.clone())]));
        }
        let whole = self.variable_for(dummy, &[body]);
        let mut body = body.instantiate(std::slice::from_ref(&whole));
        let hints: Vec<&str> = dummy.name.split('_').collect();
        if let Sort::Tuple(sorts) = &dummy.sort
            && sorts.len() == hints.len()
        {
            let mut names = Vec::new();
            for ((hint, sort), index) in hints.into_iter().zip(sorts.iter()).zip(0..) {
                let part = self.variable_for(&Dummy { name: hint.into(), sort: sort.clone() }, &[&body]);
                body = body.replace(&Term::new(Op::Project(index), [whole.clone()]), &part);
                names.push(match part.as_var() {
                    Some(name) if body.mentions(&part) => name.to_string(),
                    _ => "_".to_string(),
                });
            }
            let alias = match whole.as_var() {
                Some(name) if body.mentions(&whole) => format!("{name}@"),
                _ => String::new(),
            };
            return (format!("{alias}({})", names.join(", ")), body);
        }
        (whole.as_var().map(Name::to_string).unwrap_or_default(), body)
    }

    /// The patterns of the lambdas that a term starts with, and what is inside them.
    pub(super) fn parameters(&self, term: &Term) -> (Vec<String>, Term) {
        let (mut patterns, mut body) = (Vec::new(), term.clone());
        while let Op::Lambda(dummies) = body.op() {
            let rest = if dummies.len() == 1 {
                body.arg(0).clone()
            } else {
                Term::new(Op::Lambda(dummies[1..].into()), [body.arg(0).clone()])
            };
            let (pattern, inner) = self.opened(&dummies[0], &rest);
            patterns.push(pattern);
            body = inner;
        }
        (patterns, body)
    }
}
