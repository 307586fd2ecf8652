//! What must hold for a term to use no endless value as a whole.
//!
//! The laws of lists and induction on data hold of finite values only. An endless list may still stand where
//! only a finite part of it is used, for there a long finite list would do as well.

use crate::solver::Theory;
use crate::trusted::arith::normalise;
use crate::trusted::law::is_finite;
use crate::trusted::term::{Collection, Laziness, Monoid, Name, Op, Primitive, Set, Term};

/// How much of a list is used.
#[derive(Clone, Copy, PartialEq)]
enum Extent {
    Whole,
    Prefix,
}

pub(crate) struct Endless<'a> {
    theory: &'a Theory<'a>,
    /// The definitions that may make an endless value, or call one that may.
    producers: Set<Name>,
}

fn all(demands: impl IntoIterator<Item = Term>) -> Term {
    Term::and(Set::from_iter(demands.into_iter().flat_map(|demand| demand.conjuncts())))
}

fn is_empty_list(term: &Term) -> bool {
    *term.op() == Op::Literal(Collection::List) && term.args().is_empty()
}

impl<'a> Endless<'a> {
    pub fn new(theory: &'a Theory<'a>) -> Endless<'a> {
        let definitions = theory.definitions;
        let mut endless = Endless { theory, producers: Set::default() };
        loop {
            let known = endless.producers.len();
            for (name, definition) in &definitions.functions {
                let produces = definitions.lazy.get(name) == Some(&Laziness::Produces);
                if produces && theory.is_recursive(name) || endless.occurs_in(&definition.value) {
                    endless.producers.insert(name.clone());
                }
            }
            if endless.producers.len() == known {
                return endless;
            }
        }
    }

    fn is_source(&self, term: &Term) -> bool {
        match term.op() {
            Op::Primitive(Primitive::From) => true,
            Op::Primitive(Primitive::Fix) => self.theory.definitions.may_be_endless(term.sort()),
            _ => false,
        }
    }

    pub fn occurs_in(&self, term: &Term) -> bool {
        let may_have = |primitive| term.has_features(Op::Primitive(primitive).features());
        let is_producer =
            |part: &Term| matches!(part.op(), Op::Defined(name) if self.producers.contains(name));
        (may_have(Primitive::From)
            || may_have(Primitive::Fix)
            || term.has_call() && !self.producers.is_empty())
            && term.any(&mut |part| self.is_source(part) || is_producer(part))
    }

    /// That every value which the term uses as a whole is finite.
    pub fn is_avoided(&self, term: &Term) -> Term {
        self.demands(term, Extent::Whole, &[])
    }

    /// `open` holds the recursive definitions whose bodies are being examined for all arguments.
    fn demands(&self, term: &Term, extent: Extent, open: &[&Name]) -> Term {
        if !self.occurs_in(term) {
            return Term::bool(true);
        }
        let has_plain_elements =
            term.sort().element().is_some_and(|element| !self.theory.definitions.may_be_endless(element));
        let extent = if has_plain_elements { extent } else { Extent::Whole };
        if matches!(term.op(), Op::Select | Op::Defined(_)) {
            return self.of_application(term, extent, open);
        }
        let mut demands = vec![Term::bool(extent == Extent::Prefix || !self.is_source(term))];
        for (index, operand) in term.args().iter().enumerate() {
            let used = match term.op() {
                Op::Primitive(Primitive::Head) => Extent::Prefix,
                Op::Eq | Op::Ne if is_empty_list(term.arg(1 - index)) => Extent::Prefix,
                Op::Primitive(Primitive::Tail) | Op::Concat | Op::Ite => extent,
                // A comprehension with no filter yields an element for each that it draws.
                Op::Over(Monoid::Concat) if yields_always(term.arg(1)) => extent,
                Op::Over(Monoid::Union) if index == 0 && is_set_over_finite_range(term) => Extent::Prefix,
                _ => Extent::Whole,
            };
            let guard = term.guard_of(index);
            let demand = self.demands(operand, used, open);
            let is_plain = guard.as_bool() == Some(true) || demand.as_bool() == Some(true);
            demands.push(if is_plain { demand } else { guard.implies(&demand) });
        }
        match (term.op(), all(demands)) {
            (Op::Fold(_, dummies) | Op::Lambda(dummies), demand) if demand.as_bool().is_none() => {
                Term::new(Op::Fold(Monoid::All, dummies.clone()), [Term::bool(true), demand])
            }
            (_, demand) => demand,
        }
    }

    fn of_application(&self, call: &Term, extent: Extent, open: &[&Name]) -> Term {
        let (head, arguments) = call.spine();
        let definitions = self.theory.definitions;
        let of_arguments = |used_in_part: &[usize]| {
            let used = |place| if used_in_part.contains(&place) { Extent::Prefix } else { Extent::Whole };
            all(arguments
                .iter()
                .enumerate()
                .map(|(place, argument)| self.demands(argument, used(place), open)))
        };
        let name = match head.op() {
            Op::Lambda(dummies) if dummies.len() == arguments.len() => {
                return self.demands(&head.arg(0).instantiate(&arguments), extent, open);
            }
            Op::Defined(name) if definitions.functions.contains_key(name) => name,
            _ => return all([self.demands(head, Extent::Whole, open), of_arguments(&[])]),
        };
        if !self.theory.is_recursive(name)
            && let Some(body) = definitions.unfold(call)
        {
            return self.demands(&body, extent, open);
        }
        if open.contains(&name) {
            return of_arguments(&[]);
        }
        let demand = match definitions.lazy.get(name) {
            Some(Laziness::Produces) if extent == Extent::Whole => {
                all([self.ends(name, &arguments), of_arguments(&[])])
            }
            Some(Laziness::TakesPrefix(place)) => of_arguments(&[*place]),
            Some(Laziness::Zips) if extent == Extent::Prefix => of_arguments(&[0, 1]),
            Some(Laziness::Zips) if arguments.len() == 2 => {
                Term::or([of_arguments(&[0]), of_arguments(&[1])])
            }
            _ => of_arguments(&[]),
        };
        all([
            demand,
            self.demands(&definitions.functions[name].value, Extent::Whole, &[open, &[name]].concat()),
        ])
    }

    /// Where the recursion of a function is known to end.
    fn ends(&self, function: &Name, arguments: &[Term]) -> Term {
        match self.theory.termination(function) {
            Some(termination) if termination.domain.as_bool() == Some(true) => Term::bool(true),
            Some(termination) => termination.domain_at(arguments).unwrap_or(Term::bool(false)),
            None => Term::bool(false),
        }
    }
}

fn yields_always(function: &Term) -> bool {
    function
        .as_unary_lambda()
        .is_some_and(|(_, body)| matches!(body.op(), Op::Literal(_)) && !is_empty_list(body))
}

/// Whether a union of sets passes over all but finitely many values, as `{ i <- integers | 0 <= i < n }` does.
fn is_set_over_finite_range(union: &Term) -> bool {
    let Some((_, body)) = union.arg(1).as_unary_lambda() else { return false };
    union.sort().collection() == Some(Collection::Set)
        && *body.op() == Op::Ite
        && *body.arg(2) == Monoid::Union.unit(union.sort())
        && is_finite(&normalise(body.arg(0)), union.arg(1).op().dummies())
}
