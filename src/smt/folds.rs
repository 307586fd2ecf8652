//! Binders and definitions in SMT-LIB. A quantifier over an interval is a recursive function.

use super::terms::DUMMY;
use super::{Named, Script, applied};
use crate::arith::{bound_on, normalise};
use crate::engine::projected;
use crate::term::{Monoid, Op, Sort, Term};

fn opened(binder: &Term) -> Vec<Term> {
    let mut variables: Vec<Term> = Vec::new();
    for dummy in binder.op().dummies() {
        let is_taken = |name: &str| {
            let probe = Term::var(name, Sort::Int);
            binder.mentions(&probe) || probe.mentions_any(&variables)
        };
        variables.push(Term::fresh(&format!("{DUMMY}{}", dummy.name), dummy.sort.clone(), is_taken));
    }
    variables
}

/// Bounds on the first dummy, the upper one exclusive, that mention no dummy.
fn interval(dummies: &[Term], range: &Term) -> Option<[Term; 2]> {
    let (first, later) = dummies.split_first()?;
    let halves = |part: Term| match part.args() {
        [a, b] if part.compares_integers() && *part.op() == Op::Eq => vec![a.at_most(b), b.at_most(a)],
        _ => vec![part],
    };
    let conjuncts = normalise(range).conjuncts().into_iter().flat_map(halves).map(|own| normalise(&own));
    let implied = later.iter().rfold(conjuncts.collect(), projected);
    let side =
        |wanted| implied.iter().find_map(|own| bound_on(first, own).filter(|(side, _)| *side == wanted));
    Some([side(false)?.1, side(true)?.1])
}

impl Script<'_> {
    fn parameters(&mut self, variables: &[Term]) -> String {
        let declared = variables.iter().map(|own| format!("({} {})", self.term(own), self.sort(own.sort())));
        format!("({})", Vec::from_iter(declared).join(" "))
    }

    /// `∀`, `∃` or a lambda.
    pub(super) fn binder(&mut self, binder: &Term) -> String {
        let dummies = opened(binder);
        let parts: Vec<Term> = binder.args().iter().map(|part| part.instantiate(&dummies)).collect();
        let (word, body) = match binder.monoid() {
            Some(Monoid::All) => ("forall", parts[0].implies(&parts[1])),
            Some(_) => ("exists", Term::and(parts)),
            None => {
                let body = self.term(&parts[0]);
                return dummies
                    .chunks(1)
                    .rfold(body, |body, own| applied("lambda", [self.parameters(own), body]));
            }
        };
        applied(word, [self.parameters(&dummies), self.term(&body)])
    }

    pub(super) fn fold(&mut self, fold: &Term) -> String {
        let dummies = opened(fold);
        let [range, term] = [0, 1].map(|index| fold.arg(index).instantiate(&dummies));
        let is_dummy = |variable: &Term| variable.as_var().is_some_and(|name| name.starts_with(DUMMY));
        let outer: Vec<Term> = fold.variables().into_iter().filter(is_dummy).collect();
        let bounds = interval(&dummies, &range)
            .filter(|_| crate::laws::is_finite(&normalise(fold.arg(0)), fold.op().dummies()));
        let (named, monoid) = (Named::Term(fold.clone()), fold.monoid().expect("it is a quantifier"));
        if !self.names.contains_key(&named) {
            let name = self.new_name(named.clone(), monoid.word());
            let Some([low, _]) = &bounds else {
                self.declare_unknown(&name, &outer, fold.sort());
                return self.fold(fold);
            };
            // The function folds the values of the first dummy that lie below its last parameter.
            let (first, end) = (&dummies[0], Term::var(format!("{DUMMY}{name}"), Sort::Int));
            let (unit, last) = (monoid.unit(fold.sort()), end.minus(&Term::int(1)));
            let own = match (&dummies[1..], monoid) {
                ([], Monoid::Count) => Term::new(Op::Indicator, [Term::and([range, term])]),
                ([], _) => Term::ite(range, term, unit.clone()),
                (later, _) => Term::fold(monoid.clone(), later, &range, &term),
            };
            let earlier = Term::var(format!("{DUMMY}earlier{name}"), fold.sort().clone());
            let parameters = [outer.clone(), vec![end.clone()]].concat();
            let head = format!("({name} {} {})", self.parameters(&parameters), self.sort(fold.sort()));
            let recursion = applied(&name, outer.iter().chain([&last]).map(|own| self.term(own)));
            let bindings = format!(
                "(({} {}) ({} {recursion}))",
                self.term(first),
                self.term(&last),
                self.term(&earlier)
            );
            let step = applied("let", [bindings, self.term_as(&monoid.combine(earlier, own), fold.sort())]);
            let body = applied("ite", [self.term(&end.at_most(low)), self.term(&unit), step]);
            self.recursive.push((head, body));
        }
        let arguments = outer.iter().chain(bounds.iter().map(|[_, high]| high));
        applied(&self.names[&named].clone(), arguments.map(|own| self.term(own)))
    }

    /// A defined function with its arguments. It equals its body only where it is known to end.
    pub(super) fn call(&mut self, call: &Term) -> Option<String> {
        let ((head, arguments), definitions) = (call.spine(), self.theory.definitions);
        let Op::Defined(function) = head.op() else { return None };
        let definition = definitions.functions.get(function).filter(|own| arguments.len() <= own.arity())?;
        let mut sort = head.sort().clone();
        let mut parameter = |number: usize| {
            let (from, to) = sort.signature()?;
            sort = to;
            Some(Term::var(format!("{DUMMY}{}_{number}", definition.value.op().dummies()[number].name), from))
        };
        let parameters: Vec<Term> = (0..definition.arity()).map(&mut parameter).collect::<Option<_>>()?;
        let (whole, named) = (head.applied(parameters.clone()), Named::Term(head.clone()));
        if arguments.len() < parameters.len() {
            return Some(self.term(&Term::lambda(&parameters, &whole).applied(arguments)));
        }
        if !self.names.contains_key(&named) {
            let name = self.new_name(named.clone(), function);
            let domain = match definitions.is_recursive(function) {
                true => self.theory.termination(function).and_then(|own| own.domain_at(&parameters)),
                false => Some(Term::bool(true)),
            };
            let Some(domain) = domain else {
                self.declare_unknown(&name, &parameters, whole.sort());
                return self.call(call);
            };
            let mut body = self.term_as(&definitions.unfold(&whole)?, whole.sort());
            if domain.as_bool() != Some(true) {
                let elsewhere = format!("{name}!elsewhere");
                self.declare_unknown(&elsewhere, &parameters, whole.sort());
                let unknown = applied(&elsewhere, parameters.iter().map(|own| self.term(own)));
                body = applied("ite", [self.term(&domain), body, unknown]);
            }
            let head = format!("({name} {} {})", self.parameters(&parameters), self.sort(whole.sort()));
            self.recursive.push((head, body));
        }
        Some(applied(&self.names[&named].clone(), arguments.iter().map(|own| self.term(own))))
    }
}
