//! Conditions in nested loops: tested as early as they can be, and looked up where they are equalities.

use super::faults::is_total;
use super::{Planner, as_let, is_loop, rebuilt};
use crate::notation::functional::{Sharing, apply, is_path, lambdas};
use crate::trusted::term::{Collection, Definitions, Monoid, Op, Primitive, Set, Sort, Term};

/// The conditions that `term` tests, in order, each of which makes it the monoid's unit by being false.
fn conditions(monoid: &Monoid, term: &Term) -> Vec<Term> {
    let (first, rest) = match (term.op(), term.args(), monoid) {
        (_, _, Monoid::Any) => (term.clone(), None),
        (Op::Implies, [condition, rest], Monoid::All) => (condition.clone(), Some(rest)),
        (Op::Not, [condition], Monoid::All) | (Op::Indicator, [condition], Monoid::Sum) => {
            (condition.clone(), None)
        }
        (Op::Ne, [a, b], Monoid::All) => (a.equals(b), None),
        (Op::Ite, [condition, rest, other], _) if *other == monoid.unit(term.sort()) => {
            (condition.clone(), Some(rest))
        }
        _ => return Vec::new(),
    };
    first.conjuncts().into_iter().chain(rest.into_iter().flat_map(|rest| conditions(monoid, rest))).collect()
}

fn is_early_test(condition: &Term) -> bool {
    *condition.op() == Op::Primitive(Primitive::Attempt) && condition.arg(1).as_bool() == Some(true)
}

fn tested(condition: &Term) -> &Term {
    if is_early_test(condition) { condition.arg(0) } else { condition }
}

fn tuple(mut parts: Vec<Term>) -> Term {
    if parts.len() == 1 { parts.remove(0) } else { Term::new(Op::Tuple, parts) }
}

/// Equal floats can still be told apart, by the sign of zero, so one cannot stand in for another.
fn may_hold_floats(sort: &Sort, definitions: &Definitions) -> bool {
    definitions.holds(sort, Sort::is_float) || definitions.holds_function(sort)
}

impl Planner<'_> {
    pub(super) fn level(&self, term: &Term) -> usize {
        term.variables().iter().filter_map(|variable| self.levels.get(variable)).copied().max().unwrap_or(0)
    }

    /// `depth` is the number of loops around the term.
    pub(super) fn join(&mut self, term: &Term, depth: usize) -> Term {
        if let Some(other) = self
            .membership_as_loop(term, depth)
            .or_else(|| self.interchanged(term, depth))
            .or_else(|| self.without_list(term, depth))
        {
            return self.join(&other, depth);
        }
        if is_loop(term) {
            return self.join_loop(term, depth);
        }
        if let Some((value, function)) = as_let(term) {
            let level = self.level(value);
            return rebuilt(term, [self.join_body(function, level, depth), self.join(value, depth)]);
        }
        self.join_body(term, depth, depth)
    }

    /// A test, in a loop, for being in a fixed list, as the search for an equal element that it is. So `x` in
    /// `ys` becomes "some `y` of `ys` has `y = x`", which an index can answer.
    fn membership_as_loop(&mut self, term: &Term, depth: usize) -> Option<Term> {
        let (Op::Member, [wanted, list]) = (term.op(), term.args()) else { return None };
        let is_quick =
            matches!(list.op(), Op::Literal(_) | Op::Primitive(Primitive::Range | Primitive::From));
        if list.sort().collection() != Some(Collection::List) || is_quick || self.level(list) >= depth {
            return None;
        }
        let [key, element] = ["wanted", "x"].map(|name| self.supply.variable(name, wanted.sort().clone()));
        let is_equal = lambdas(std::slice::from_ref(&element), &key.equals(&element));
        let search = Term::new(Op::Over(Monoid::Any), [list.clone(), is_equal]);
        Some(apply(&lambdas(&[key], &search), std::slice::from_ref(wanted), Sharing::Keep))
    }

    /// The sum or length of a comprehension that each turn of a loop builds anew, with no list in between.
    fn without_list(&mut self, term: &Term, depth: usize) -> Option<Term> {
        fn summed(list: &Term, function: &Term) -> Option<Term> {
            match (list.op(), list.args()) {
                (Op::Literal(_), []) => Some(Term::int(0)),
                (Op::Literal(_), [only]) => Some(apply(function, std::slice::from_ref(only), Sharing::Keep)),
                (Op::Ite, [test, yes, no]) => {
                    Some(Term::ite(test.clone(), summed(yes, function)?, summed(no, function)?))
                }
                (Op::Over(Monoid::Concat), [source, each]) if is_loop(list) => {
                    let inner = Term::new(each.op().clone(), [summed(each.arg(0), &function.shifted(1))?]);
                    Some(Term::new(Op::Over(Monoid::Sum), [source.clone(), inner]))
                }
                _ => None,
            }
        }
        let list = term.args().first().filter(|list| *list.op() == Op::Over(Monoid::Concat))?;
        let function = match term.op() {
            _ if depth == 0 || self.level(list) < depth || *term.sort() != Sort::Int => return None,
            Op::Over(Monoid::Sum) => term.arg(1).clone(),
            Op::Size => lambdas(&[self.supply.variable("x", list.sort().element()?.clone())], &Term::int(1)),
            _ => return None,
        };
        summed(list, &function).inspect(|_| _ = self.changes.insert("fusion"))
    }

    /// The fields of outer elements that a fold over a fixed collection depends on, if it yields no collection.
    /// Many elements may share them.
    fn outer_fields(&self, fold: &Term, depth: usize) -> Option<Vec<Term>> {
        if self.level(fold.arg(0)) >= depth || fold.sort().collection().is_some() {
            return None;
        }
        let mut fields = Set::default();
        fold.walk(&mut |part| {
            let is_field = part.op().is_selector() && is_path(part);
            let is_outer = is_field && part.is_closed() && self.level(part) >= depth;
            if is_outer {
                fields.insert(part.clone());
            }
            !is_outer
        });
        let are_small = fields
            .iter()
            .all(|field| field.sort().collection().is_none() && field.sort().signature().is_none());
        if !are_small || fields.is_empty() {
            return None;
        }
        Some(Vec::from_iter(fields))
    }

    /// Where their order does not matter, a generator that an equality ties to the loops around goes before
    /// those that none does. Inside a loop over `x`, the loops over `y` and then `z` with `z.key = x.key` are swapped.
    fn interchanged(&mut self, nest: &Term, depth: usize) -> Option<Term> {
        let Op::Over(monoid) = nest.op() else { return None };
        let is_unordered =
            matches!(monoid, Monoid::Sum | Monoid::Product | Monoid::Max | Monoid::Min | Monoid::Union);
        if depth == 0 || !is_unordered || nest.sort().collection() == Some(Collection::List) {
            return None;
        }
        let (mut elements, mut sources, mut body) = (Vec::new(), Vec::new(), nest.clone());
        while is_loop(&body) && body.op() == nest.op() {
            let (element, inner) = self.open(body.arg(1));
            sources.push(body.arg(0).clone());
            elements.extend(element);
            body = inner;
        }
        let equalities = Vec::from_iter(
            conditions(monoid, &body).into_iter().filter(|condition| *condition.op() == Op::Eq),
        );
        let is_tied = |element: &Term| {
            let is_key =
                |side: &Term| elements.iter().all(|other| side.mentions(other) == (other == element));
            let is_known = |side: &Term| !side.mentions_any(&elements) && self.level(side) > 0;
            equalities.iter().any(|equality| {
                (0..2).any(|side| is_key(equality.arg(side)) && is_known(equality.arg(1 - side)))
            })
        };
        let tied = elements.iter().position(is_tied).filter(|place| *place > 0)?;
        if sources[..=tied].iter().any(|source| source.mentions_any(&elements)) {
            return None;
        }
        self.changes.insert("generators interchanged");
        let order = [tied].into_iter().chain((0..elements.len()).filter(|place| *place != tied));
        let reordered = order.rfold(body, |inner, place| {
            rebuilt(nest, [sources[place].clone(), lambdas(&elements[place..=place], &inner)])
        });
        // As written, nothing after an empty generator is evaluated.
        let has_elements = |source: &Term| Term::int(0).less_than(&Term::new(Op::Size, [source.clone()]));
        let is_reached = Term::and(sources[..tied].iter().map(has_elements));
        Some(Term::with_sort(Op::Ite, [is_reached, reordered, monoid.unit(nest.sort())], nest.sort().clone()))
    }

    fn join_body(&mut self, term: &Term, level: usize, depth: usize) -> Term {
        self.inside(term, |planner, variables, part| {
            planner.levels.extend(variables.iter().map(|variable| (variable.clone(), level)));
            planner.join(part, depth)
        })
    }

    fn join_loop(&mut self, over: &Term, depth: usize) -> Term {
        let Op::Over(monoid) = over.op() else { return over.clone() };
        let (source, (element, body)) = (self.join(over.arg(0), depth), self.open(over.arg(1)));
        self.levels.insert(element[0].clone(), depth + 1);
        let body = self.join(&body, depth + 1);
        // Nothing may be skipped that comes after a condition which could fault.
        let mut usable = conditions(monoid, &body);
        usable.truncate(
            usable.iter().position(|c| !is_total(c, self.definitions)).map_or(usize::MAX, |place| place + 1),
        );
        let (of_element, outer): (Vec<Term>, Vec<Term>) =
            usable.into_iter().partition(|condition| condition.mentions_any(&element));
        let function = lambdas(&element, &body);
        let planned = match self.keys(&of_element, &element[0], depth) {
            Some((stored, wanted)) if self.level(&source) < depth => {
                self.changes.insert("equality turned into an indexed lookup");
                let index =
                    Term::primitive(Primitive::Index, [source.clone(), lambdas(&element, &tuple(stored))]);
                let looked_up = rebuilt(over, [index.applied([tuple(wanted.clone())]), function]);
                self.remembered(&looked_up, wanted, depth).unwrap_or(looked_up)
            }
            _ => {
                let plain = rebuilt(over, [source.clone(), function]);
                let distributed = self.distributed(&plain, &element[0], &body, depth);
                // A quantifier that stops early may cost less than a look-up.
                let is_thorough = !matches!(monoid, Monoid::All | Monoid::Any);
                let fields = if is_thorough { self.outer_fields(&plain, depth) } else { None };
                distributed.or_else(|| self.remembered(&plain, fields?, depth)).unwrap_or(plain)
            }
        };
        if outer.is_empty() || depth == 0 || !is_total(&source, self.definitions) {
            return planned;
        }
        self.changes.insert("filter moved to its generator");
        let early = Term::and(
            outer.iter().map(|c| Term::primitive(Primitive::Attempt, [tested(c).clone(), Term::bool(true)])),
        );
        match monoid {
            Monoid::All => early.implies(&planned),
            Monoid::Any => Term::and([early, planned]),
            _ => Term::with_sort(Op::Ite, [early, planned, monoid.unit(over.sort())], over.sort().clone()),
        }
    }

    /// The two sides of the equalities between something about the element alone and something else.
    fn keys(&mut self, conditions: &[Term], element: &Term, depth: usize) -> Option<(Vec<Term>, Vec<Term>)> {
        self.levels.insert(element.clone(), 0);
        let equalities = conditions.iter().map(tested).filter(|condition| *condition.op() == Op::Eq);
        let sides = equalities
            .flat_map(|equality| [(equality.arg(0), equality.arg(1)), (equality.arg(1), equality.arg(0))]);
        let is_key =
            |(stored, wanted): &(&Term, &Term)| self.level(stored) < depth && !wanted.mentions(element);
        let (stored, wanted): (Vec<Term>, Vec<Term>) =
            sides.filter(is_key).map(|(a, b)| (a.clone(), b.clone())).unzip();
        if stored.is_empty() { None } else { Some((stored, wanted)) }
    }

    /// A fold that depends on the loop around it only through its keys is computed once for each key. In a loop over
    /// employees `e`, the total pay in `e.department` is summed once for each department.
    fn remembered(&mut self, fold: &Term, keys: Vec<Term>, depth: usize) -> Option<Term> {
        let whole = tuple(keys.clone());
        let key = self.supply.variable("key", whole.sort().clone());
        let part = |place: usize| {
            if keys.len() == 1 { key.clone() } else { Term::new(Op::Project(place as u32), [key.clone()]) }
        };
        let general = fold.rewrite(0, &mut |term, _| keys.iter().position(|known| known == term).map(part));
        if self.level(&general) >= depth || may_hold_floats(whole.sort(), self.definitions) {
            return None;
        }
        self.changes.insert("aggregate computed once for each key");
        Some(Term::primitive(Primitive::Memo, [lambdas(&[key], &general)]).applied([whole]))
    }
}
