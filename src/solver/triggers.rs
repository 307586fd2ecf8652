//! Instances of quantifiers over sorts other than the integers, where nothing but the terms of the problem
//! suggests a value. Patterns are matched up to the equalities of the model, and the instances that bring in
//! least that is new come first.

use super::encoding::Solver;
use crate::arith::normalise;
use crate::term::{Map, Op, Set, Sort, Term};
use smallvec::SmallVec;

const MAX_MATCHES: usize = 300;
/// How many terms are tried for a dummy that no pattern settles.
const MAX_GUESSES: usize = 6;

/// A function with all its arguments, or another operator that the solver takes as it comes.
#[derive(PartialEq, Eq, Hash)]
enum Symbol {
    Function(Term),
    Operator(Op),
}

fn application(term: &Term) -> Option<(Symbol, Vec<Term>)> {
    match term.op() {
        Op::Select => {
            let (head, arguments) = term.spine();
            Some((Symbol::Function(head.clone()), arguments))
        }
        Op::Construct(_)
        | Op::Field(..)
        | Op::Is(_)
        | Op::Tuple
        | Op::Project(_)
        | Op::Record(_)
        | Op::Get(_)
        | Op::Member
        | Op::Size
        | Op::Primitive(_)
        | Op::Concat
        | Op::Union
        | Op::Intersection
        | Op::Difference => Some((Symbol::Operator(term.op().clone()), term.args().to_vec())),
        _ => None,
    }
}

/// The terms that the solver has met, by the classes into which its model sorts them.
pub(super) struct Index<'s> {
    solver: &'s Solver<'s>,
    /// For each term of the solver, how many instances deep it was first met.
    generations: &'s [usize],
    /// Each term with the first of its class.
    classes: Map<Term, Term>,
    applications: Map<Symbol, Vec<(&'s Term, Vec<Term>)>>,
    pub work: std::cell::Cell<usize>,
}

/// A value for each dummy that has one, and the greatest generation among the terms matched.
#[derive(Clone)]
struct Binding {
    values: SmallVec<[Option<Term>; 4]>,
    generation: usize,
}

pub(super) struct Candidate {
    pub values: Vec<Term>,
    pub generation: usize,
    /// Grows with the terms and atoms that the instance would bring in.
    pub novelty: usize,
}

impl<'s> Index<'s> {
    pub fn new(solver: &'s Solver<'s>, generations: &'s [usize]) -> Index<'s> {
        let (mut firsts, mut classes, mut applications) =
            (Map::default(), Map::default(), Map::<_, Vec<_>>::default());
        for term in &solver.terms {
            let first =
                solver.key(term).map_or(term, |key| *firsts.entry((term.sort(), key)).or_insert(term));
            classes.insert(term.clone(), first.clone());
            if let Some((symbol, arguments)) = application(term) {
                applications.entry(symbol).or_default().push((term, arguments));
            }
        }
        Index { solver, generations, classes, applications, work: solver.terms.len().into() }
    }

    fn are_equal(&self, left: &Term, right: &Term) -> bool {
        match left.sort() {
            _ if left == right => true,
            Sort::Int => self.solver.key(left).is_some_and(|key| self.solver.key(right) == Some(key)),
            _ => self.classes.get(left).is_some_and(|class| self.classes.get(right) == Some(class)),
        }
    }

    fn generation(&self, term: &Term) -> usize {
        self.solver
            .terms
            .get_index_of(term)
            .and_then(|place| self.generations.get(place))
            .copied()
            .unwrap_or(0)
    }

    /// The values of the dummies at which the model does not rule out the exception.
    pub fn candidates(&self, exception: &Term, dummies: &[Term]) -> Vec<Candidate> {
        let search = Search { index: self, dummies };
        let mut patterns = Set::default();
        exception.walk(&mut |part| {
            patterns
                .extend((application(part).is_some() && part.mentions_any(dummies)).then(|| part.clone()));
            part.mentions_any(dummies)
        });
        let start = Binding { values: SmallVec::from_elem(None, dummies.len()), generation: 0 };
        let mut bindings = Vec::new();
        for pattern in &patterns {
            let mut own = Vec::new();
            for binding in search.matches(pattern, None, &start).into_iter().rev().take(MAX_MATCHES).rev() {
                search.complete(binding, &patterns, &mut own);
            }
            bindings.append(&mut own);
        }
        if bindings.is_empty() {
            search.guess(start, &mut bindings);
        }
        let mut seen = Set::default();
        let candidate = |Binding { values, generation }| {
            let (values, mut novelty): (Vec<Term>, _) = (values.into_iter().collect::<Option<_>>()?, 0);
            seen.insert(Vec::from_iter(
                values.iter().map(|own| self.classes.get(own).unwrap_or(own).clone()),
            ))
            .then_some(())?;
            (search.truth(exception, &values, &mut novelty) != Some(false)).then_some(Candidate {
                values,
                generation,
                novelty,
            })
        };
        bindings.into_iter().filter_map(candidate).collect()
    }
}

struct Search<'i, 's> {
    index: &'i Index<'s>,
    dummies: &'i [Term],
}

impl Search<'_, '_> {
    /// The ways to make the pattern a known term, or one that is equal to `target`.
    fn matches(&self, pattern: &Term, target: Option<&Term>, binding: &Binding) -> Vec<Binding> {
        let index = self.index;
        let is_equal = |term: &Term| target.is_none_or(|target| index.are_equal(term, target));
        if let Some(place) = self.dummies.iter().position(|dummy| dummy == pattern) {
            let mut binding = binding.clone();
            binding.values[place] = binding.values[place].take().or(target.cloned());
            let fits = binding.values[place]
                .as_ref()
                .is_some_and(|own| own.sort() == pattern.sort() && is_equal(own));
            return Vec::from_iter(fits.then_some(binding));
        }
        let is_ground = pattern.is_closed() && !pattern.mentions_any(self.dummies);
        let Some((symbol, parts)) = application(pattern).filter(|_| !is_ground) else {
            // Arithmetic on dummies, and the dummies of inner quantifiers, may be anything.
            return Vec::from_iter((!is_ground || is_equal(pattern)).then(|| binding.clone()));
        };
        let mut found = Vec::new();
        for (term, arguments) in index.applications.get(&symbol).into_iter().flatten() {
            index.work.set(index.work.get() + 1);
            if arguments.len() == parts.len() && is_equal(term) {
                let start =
                    Binding { generation: binding.generation.max(index.generation(term)), ..binding.clone() };
                found.extend(parts.iter().zip(arguments).fold(vec![start], |bindings, (part, argument)| {
                    bindings.iter().flat_map(|own| self.matches(part, Some(argument), own)).collect()
                }));
            }
        }
        found
    }

    fn open_dummies(&self, binding: &Binding) -> Vec<Term> {
        self.dummies
            .iter()
            .zip(&binding.values)
            .filter(|(_, value)| value.is_none())
            .map(|(own, _)| own.clone())
            .collect()
    }

    /// Settles the open dummies by further patterns, or else by guessing.
    fn complete(&self, binding: Binding, patterns: &Set<Term>, found: &mut Vec<Binding>) {
        let (open, before) = (self.open_dummies(&binding), found.len());
        for pattern in patterns.iter().filter(|pattern| pattern.mentions_any(&open)) {
            let is_further = |own: &Binding| self.open_dummies(own).len() < open.len();
            let further =
                if found.len() < MAX_MATCHES { self.matches(pattern, None, &binding) } else { Vec::new() };
            further.into_iter().filter(is_further).for_each(|own| self.complete(own, patterns, found));
        }
        if found.len() == before && before < MAX_MATCHES {
            self.guess(binding, found);
        }
    }

    fn guess(&self, binding: Binding, found: &mut Vec<Binding>) {
        let Some(place) = binding.values.iter().position(Option::is_none) else { return found.push(binding) };
        let sort = self.dummies[place].sort();
        let firsts = self.index.classes.iter().filter(|(term, first)| term == first && term.sort() == sort);
        let mut guesses: Vec<Term> = firsts.map(|(term, _)| term.clone()).take(MAX_GUESSES).collect();
        guesses.extend(guesses.is_empty().then(|| super::quantifiers::some_value(sort)));
        guesses.truncate(MAX_GUESSES.div_ceil(self.open_dummies(&binding).len()));
        for guess in guesses {
            let mut binding = Binding {
                generation: binding.generation.max(self.index.generation(&guess) + 1),
                ..binding.clone()
            };
            binding.values[place] = Some(guess);
            self.guess(binding, found);
        }
    }

    /// A term that the solver has met and that equals this one at the values, or else the term itself.
    fn known(&self, term: &Term, values: &[Term], novelty: &mut usize) -> Term {
        if let Some(place) = self.dummies.iter().position(|dummy| dummy == term) {
            return values[place].clone();
        }
        let Some((symbol, parts)) = application(term).filter(|_| term.is_closed()) else {
            return term.map_args(|operand| self.known(operand, values, novelty));
        };
        let parts: Vec<Term> = parts.iter().map(|part| self.known(part, values, novelty)).collect();
        let is_same = |(_, arguments): &&(&Term, Vec<Term>)| {
            arguments.len() == parts.len()
                && arguments.iter().zip(&parts).all(|(a, b)| self.index.are_equal(a, b))
        };
        self.index.work.set(self.index.work.get() + 4);
        if let Some((found, _)) = self.index.applications.get(&symbol).into_iter().flatten().find(is_same) {
            return (*found).clone();
        }
        *novelty += if *term.sort() == Sort::Bool { 1 } else { 3 };
        match symbol {
            Symbol::Function(head) => self.known(&head, values, &mut 0).applied(parts),
            Symbol::Operator(_) => term.with_args(parts),
        }
    }

    fn truth(&self, formula: &Term, values: &[Term], novelty: &mut usize) -> Option<bool> {
        match (formula.op(), formula.args()) {
            (Op::And, parts) => {
                let mut outcome = Some(true);
                for part in parts {
                    match self.truth(part, values, novelty) {
                        Some(false) => return Some(false),
                        own => outcome = outcome.and(own),
                    }
                }
                outcome
            }
            _ => self.index.solver.truth(&normalise(&self.known(formula, values, novelty))),
        }
    }
}
