//! Binders in SMT-LIB. A quantifier over an interval is a recursive function.

use super::sorts::fits;
use super::{Named, Script, applied};
use crate::engine::implied_bounds;
use crate::trusted::arith::normalise;
use crate::trusted::term::{Monoid, Op, Sort, Term};

impl Script<'_> {
    /// Variables for the dummies, and the operands with them.
    fn opened(&self, binder: &Term) -> (Vec<Term>, Vec<Term>) {
        let mut taken = Vec::from_iter(binder.variables());
        let outer = taken.len();
        for dummy in binder.op().dummies() {
            taken.push(self.dummy(&dummy.name, &dummy.sort, &taken));
        }
        let dummies = taken.split_off(outer);
        let operands = binder.args().iter().map(|operand| operand.instantiate(&dummies)).collect();
        (dummies, operands)
    }

    /// `∀`, `∃` or a lambda.
    pub(super) fn binder(&mut self, binder: &Term) -> String {
        let (dummies, parts) = self.opened(binder);
        let (word, body) = match binder.monoid() {
            Some(Monoid::All) => ("forall", parts[0].implies(&parts[1])),
            Some(_) => ("exists", Term::and(parts)),
            None => {
                let body = self.term(&parts[0]);
                let nested = |body, dummy| applied("lambda", [self.parameters(dummy), body]);
                return dummies.chunks(1).rfold(body, nested);
            }
        };
        // A model may hold only some of the characters, and only some of the functions.
        let is_sparse = |sort: &Sort| *sort == Sort::Char || sort.signature().is_some();
        self.is_weakened |=
            dummies.iter().any(|dummy| self.theory.definitions.holds(dummy.sort(), is_sparse));
        applied(word, [self.parameters(&dummies), self.term(&body)])
    }

    pub(super) fn fold(&mut self, fold: &Term, monoid: &Monoid) -> String {
        let (dummies, parts) = self.opened(fold);
        let mut arguments = Vec::from_iter(fold.variables().difference(&self.free).cloned());
        let unit = monoid.unit(fold.sort());
        let is_recursion = fits(&unit, fold.sort())
            && (*monoid == Monoid::Count || fits(&parts[1], fold.sort()))
            && crate::trusted::law::is_finite(&normalise(fold.arg(0)), fold.op().dummies());
        let bounds = match implied_bounds(&dummies, &parts[0]) {
            [Some(low), Some(high)] if is_recursion => Some([low, normalise(&high.plus(&Term::int(1)))]),
            _ => None,
        };
        let named = Named::Term(fold.clone());
        if !self.names.contains_key(&named) {
            let name = self.new_name(named.clone(), monoid.word());
            match &bounds {
                Some([low, _]) => self.define_fold(&name, fold, monoid, &arguments, low),
                None => self.declare_unknown(&name, &arguments, fold.sort()),
            }
        }
        arguments.extend(bounds.map(|[_, high]| high));
        applied(&self.names[&named].clone(), self.terms(&arguments))
    }

    /// The function takes the dummies around the fold, and then an end. It folds the values of the first
    /// dummy that lie below that end.
    fn define_fold(&mut self, name: &str, fold: &Term, monoid: &Monoid, outer: &[Term], low: &Term) {
        let ((dummies, parts), sort) = (self.opened(fold), fold.sort());
        let taken = [outer, &dummies].concat();
        let (end, earlier) = (self.dummy("end", &Sort::Int, &taken), self.dummy("earlier", sort, &taken));
        let (unit, last) = (monoid.unit(sort), end.minus(&Term::int(1)));
        let latest = match (&dummies[1..], monoid) {
            ([], Monoid::Count) => Term::new(Op::Indicator, [Term::and(parts)]),
            ([], _) => Term::ite(parts[0].clone(), parts[1].clone(), unit.clone()),
            (later, _) => Term::fold(monoid.clone(), later, &parts[0], &parts[1]),
        };
        let recursion = applied(name, self.terms(outer.iter().chain([&last])));
        let (first, last) = (self.term(&dummies[0]), self.term(&last));
        let bindings = format!("(({first} {last}) ({} {recursion}))", self.term(&earlier));
        let step = applied("let", [bindings, self.term_as(&monoid.combine(earlier, latest), sort)]);
        let body = applied("ite", [self.term(&end.at_most(low)), self.term_as(&unit, sort), step]);
        self.define(name, &[outer, &[end]].concat(), sort, body);
    }
}
