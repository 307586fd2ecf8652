//! Free variables and substitution.
//!
//! Bound variables are de Bruijn indices and free ones are names, so no substitution can capture.

use super::{Name, Op, Set, Sort, Term, limits};

impl Term {
    /// Whether no index points out of this term, as is so for every term outside a binder.
    #[inline]
    pub fn is_closed(&self) -> bool {
        self.0.reach == 0
    }

    /// Whether the `Var` occurs in this term.
    pub fn mentions(&self, variable: &Term) -> bool {
        limits::touch();
        self.0.variable_bits & variable.0.variable_bits != 0
            && (self.op() == variable.op() || self.args().iter().any(|arg| arg.mentions(variable)))
    }

    /// A quick test that is false only if the `Var` does not occur.
    pub fn may_mention(&self, variable: &Term) -> bool {
        self.0.variable_bits & variable.0.variable_bits != 0
    }

    pub fn mentions_any(&self, variables: &[Term]) -> bool {
        variables.iter().any(|variable| self.mentions(variable))
    }

    /// Whether the dummy with this index, counted from outside this term, occurs in it.
    pub fn mentions_index(&self, index: u32) -> bool {
        let inner = index + self.op().dummies().len() as u32;
        self.0.reach > index
            && (*self.op() == Op::Bound(index) || self.args().iter().any(|arg| arg.mentions_index(inner)))
    }

    /// The free variables, in order of first occurrence.
    pub fn variables(&self) -> Set<Term> {
        let mut found = Set::default();
        self.walk(&mut |term| {
            if term.as_var().is_some() {
                found.insert(term.clone());
            }
            term.0.variable_bits != 0
        });
        found
    }

    /// Replaces each variable by its term, all at once. The terms must be closed.
    pub fn substitute(&self, replacements: &[(Term, Term)]) -> Term {
        let bits = replacements.iter().fold(0, |bits, (variable, _)| bits | variable.0.variable_bits);
        self.rewrite(0, &mut |term, _| match term.op() {
            _ if term.0.variable_bits & bits == 0 => Some(term.clone()),
            Op::Var(_) => {
                replacements.iter().find(|(old, _)| old.op() == term.op()).map(|(_, new)| new.clone())
            }
            _ => None,
        })
    }

    /// Replaces every occurrence of a closed term by another.
    pub fn replace(&self, old: &Term, new: &Term) -> Term {
        self.rewrite(0, &mut |term, _| match term {
            _ if term == old => Some(new.clone()),
            _ if term.size() <= old.size() => Some(term.clone()),
            _ => None,
        })
    }

    /// An operand of a binder with `values` for the dummies, first dummy first.
    pub fn instantiate(&self, values: &[Term]) -> Term {
        let count = values.len() as u32;
        self.rewrite(0, &mut |term, depth| match *term.op() {
            _ if term.0.reach <= depth => Some(term.clone()),
            Op::Bound(index) if index - depth < count => {
                Some(values[(count - 1 - (index - depth)) as usize].shifted(depth))
            }
            Op::Bound(index) => Some(Term::with_sort(Op::Bound(index - count), [], term.sort().clone())),
            _ => None,
        })
    }

    /// The inverse of [`Term::instantiate`]: the operand of a binder whose dummies are these variables.
    pub fn abstracted(&self, variables: &[Term]) -> Term {
        let bits = variables.iter().fold(0, |bits, variable| bits | variable.0.variable_bits);
        self.shifted(variables.len() as u32).rewrite(0, &mut |term, depth| match term.op() {
            _ if term.0.variable_bits & bits == 0 => Some(term.clone()),
            Op::Var(_) => {
                let from_last = variables.iter().rev().position(|variable| variable.op() == term.op())?;
                Some(Term::with_sort(Op::Bound(depth + from_last as u32), [], term.sort().clone()))
            }
            _ => None,
        })
    }

    /// This term as it reads under `by` more dummies.
    pub fn shifted(&self, by: u32) -> Term {
        self.rewrite(0, &mut |term, depth| match *term.op() {
            _ if by == 0 || term.0.reach <= depth => Some(term.clone()),
            Op::Bound(index) => Some(Term::with_sort(Op::Bound(index + by), [], term.sort().clone())),
            _ => None,
        })
    }

    /// Variables to open this binder with: the dummies' own names, primed until `is_taken` lets them pass.
    pub fn fresh_dummies(&self, is_taken: impl Fn(&str) -> bool) -> Vec<Term> {
        let mut chosen: Vec<Term> = Vec::new();
        for dummy in self.op().dummies() {
            let variable = Term::fresh(&dummy.name, dummy.sort.clone(), |name| {
                let probe = Term::var(name, Sort::Int);
                is_taken(name) || self.mentions(&probe) || chosen.iter().any(|other| other.op() == probe.op())
            });
            chosen.push(variable);
        }
        chosen
    }

    pub fn fresh(hint: &str, sort: Sort, is_taken: impl Fn(&str) -> bool) -> Term {
        Term::var(Term::fresh_name(hint, is_taken), sort)
    }

    pub(super) fn fresh_name(hint: &str, is_taken: impl Fn(&str) -> bool) -> Name {
        let stem = hint.trim_end_matches('\'');
        let primed = [hint.to_string(), format!("{stem}'"), format!("{stem}''")];
        let mut names = primed.into_iter().chain((3..).map(|n| format!("{stem}_{n}")));
        names.find(|name| !is_taken(name)).expect("names do not run out").into()
    }

    /// Rebuilds the term from the top. Where `change` gives a term, that is taken and not entered. It is
    /// told how many dummies are in scope.
    pub fn rewrite(&self, depth: u32, change: &mut impl FnMut(&Term, u32) -> Option<Term>) -> Term {
        change(self, depth).unwrap_or_else(|| {
            let inner = depth + self.op().dummies().len() as u32;
            self.map_args(|arg| arg.rewrite(inner, change))
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::trusted::term::{Monoid, Sort, Term};

    fn sum(dummy: &Term, bound: &Term, term: &Term) -> Term {
        Term::fold(Monoid::Sum, std::slice::from_ref(dummy), &dummy.less_than(bound), term)
    }

    #[test]
    fn renamed_terms_are_equal() {
        let [i, j, n] = ["i", "j", "n"].map(|name| Term::var(name, Sort::Int));
        assert_eq!(sum(&i, &n, &i), sum(&j, &n, &j));
        assert_ne!(sum(&i, &n, &i), sum(&j, &n, &i));
    }

    #[test]
    fn substitution_does_not_capture() {
        let [i, j, n] = ["i", "j", "n"].map(|name| Term::var(name, Sort::Int));
        let substituted = sum(&i, &n, &i.plus(&n)).substitute(&[(n, i.clone())]);
        assert_eq!(substituted, sum(&j, &i, &j.plus(&i)));
        assert_eq!(substituted.to_string(), "(sum (i') (< i' i) (+ i' i))");
    }
}
