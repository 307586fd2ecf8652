//! Tested the instances of a pattern in a normal term, modulo order, grouping and linear arithmetic.
//!
//! Nothing here is trusted: an instance counts only if its normal form is the term that it should be.

use super::Rule;
use crate::trusted::arith::{Polynomial, difference, negate, normalise};
use crate::trusted::law::{Instance, Law};
use crate::trusted::term::{Dummy, Op, Sort, Term, number};

/// No pattern is matched in more ways than this.
pub(super) const MAX_MATCHES: usize = 32;

/// An instance whose pattern is some of the operands of a term, or all of it.
pub(crate) struct Match {
    pub instance: Instance,
    /// What the term has beside the pattern, to be joined to it by the term's operator.
    pub rest: Option<Term>,
}

#[derive(Clone)]
pub(super) struct State {
    pub values: Vec<Option<Term>>,
    /// Applications of a variable that had no value yet, with what they must equal.
    deferred: Vec<(Term, Term)>,
    pub rest: Option<Term>,
}

pub(super) struct Matcher<'a> {
    pub law: &'a Law,
    /// The variables that stand for the dummies of the binders that were entered, with their names.
    opened: Vec<(Term, Dummy)>,
    steps: usize,
}

impl Rule {
    pub fn matches(&self, term: &Term) -> Vec<Match> {
        let pattern = &self.patterns[0];
        let is_compatible = match (pattern.op(), term.op()) {
            (Op::Fold(a, wanted), Op::Fold(b, given)) => a == b && wanted.len() == given.len(),
            (Op::Indicator, _) => *term.sort() == Sort::Int,
            (wanted, given) => wanted == given,
        };
        if !is_compatible || !term.has_features(self.features()) {
            return Vec::new();
        }
        let mut matcher = Matcher::new(&self.law);
        let states = matcher.at(pattern, term, matcher.start(), true);
        let complete = states.into_iter().flat_map(|state| matcher.finished(state));
        complete
            .filter_map(|state| Some(Match { instance: self.instance(state.values)?, rest: state.rest }))
            .collect()
    }

    /// The instances whose first trigger is `first`, and whose others are among `terms`.
    pub fn triggered(&self, first: &Term, terms: &[Term]) -> Vec<Instance> {
        let mut matcher = Matcher::new(&self.law);
        let mut states = if self.patterns.is_empty() { Vec::new() } else { vec![matcher.start()] };
        for (place, pattern) in self.patterns.iter().enumerate() {
            let targets = if place == 0 { std::slice::from_ref(first) } else { terms };
            let is_alike =
                |target: &&Term| std::mem::discriminant(target.op()) == std::mem::discriminant(pattern.op());
            let pairs =
                states.iter().flat_map(|state| targets.iter().filter(is_alike).map(move |t| (state, t)));
            states = pairs.flat_map(|(state, target)| matcher.all(pattern, target, state.clone())).collect();
        }
        let complete = states.into_iter().flat_map(|state| matcher.finished(state));
        complete.filter_map(|state| self.instance(state.values)).collect()
    }

    fn instance(&self, values: Vec<Option<Term>>) -> Option<Instance> {
        Some(Instance { law: self.law.clone(), values: values.into_iter().collect::<Option<_>>()? })
    }
}

impl<'a> Matcher<'a> {
    fn new(law: &'a Law) -> Matcher<'a> {
        Matcher { law, opened: Vec::new(), steps: 0 }
    }

    fn start(&self) -> State {
        State { values: vec![None; self.law.variables.len()], deferred: Vec::new(), rest: None }
    }

    fn finished(&mut self, mut state: State) -> Vec<State> {
        let Some((pattern, target)) = state.deferred.pop() else { return vec![state] };
        let pattern = self.resolved(&pattern, &state);
        let is_stuck = self.law.application(&pattern).is_some_and(|(_, arguments)| !arguments.is_empty());
        let states = if is_stuck { Vec::new() } else { self.all(&pattern, &target, state) };
        states.into_iter().flat_map(|state| self.finished(state)).collect()
    }

    pub fn is_ground(&self, pattern: &Term) -> bool {
        !self.law.variables.iter().any(|variable| pattern.mentions(&variable.term))
    }

    /// The pattern with the values found so far, in normal form.
    pub fn resolved(&self, pattern: &Term, state: &State) -> Term {
        let mut known = self.law.variables.iter().zip(&state.values).filter(|(_, value)| value.is_some());
        if known.any(|(variable, _)| pattern.mentions(&variable.term)) {
            normalise(&self.law.filled(pattern, &|place| state.values[place].as_ref()))
        } else {
            normalise(pattern)
        }
    }

    /// The dummies that the pattern may take in, if it is a variable that can stand for anything with those.
    pub fn flexible(&self, pattern: &Term) -> Option<Vec<Term>> {
        let (_, arguments) = self.law.application(pattern)?;
        let is_dummy = |(place, argument): (usize, &Term)| {
            self.opened.iter().any(|(dummy, _)| dummy == argument) && !arguments[..place].contains(argument)
        };
        if arguments.iter().enumerate().all(is_dummy) { Some(arguments) } else { None }
    }

    pub fn may_hold(&self, dummies: &[Term], target: &Term) -> bool {
        self.opened.iter().all(|(dummy, _)| dummies.contains(dummy) || !target.mentions(dummy))
    }

    pub fn all(&mut self, pattern: &Term, target: &Term, state: State) -> Vec<State> {
        self.at(pattern, target, state, false)
    }

    /// Matches each pair in turn.
    pub fn each(&mut self, pairs: &[(Term, Term)], state: State) -> Vec<State> {
        pairs.iter().fold(vec![state], |states, (pattern, target)| {
            states.into_iter().flat_map(|state| self.all(pattern, target, state)).take(MAX_MATCHES).collect()
        })
    }

    fn at(&mut self, pattern: &Term, target: &Term, mut state: State, is_top: bool) -> Vec<State> {
        self.steps += 1;
        if self.steps > 2_000 {
            return Vec::new();
        }
        let pattern = &self.resolved(pattern, &state);
        if self.is_ground(pattern) && !(is_top && pattern.op().is_associative_commutative()) {
            return if super::displays::is_same(pattern, target) { vec![state] } else { Vec::new() };
        }
        if let Some((place, _)) = self.law.application(pattern) {
            match self.flexible(pattern) {
                Some(dummies) => return Vec::from_iter(self.bound(place, pattern, &dummies, target, state)),
                None => state.deferred.push((pattern.clone(), target.clone())),
            }
            return vec![state];
        }
        let is_integer = |term: &Term| term.args().iter().all(|side| *side.sort() == Sort::Int);
        match (pattern.op(), target.op()) {
            _ if let Some(halves) = super::displays::halves(pattern, target) => {
                self.each(&Vec::from_iter(pattern.args().iter().cloned().zip(halves)), state)
            }
            (Op::Add | Op::Mul, _) if target.sort().is_integral() => {
                self.arithmetic(pattern, target, state, is_top)
            }
            (op, _) if op.is_associative_commutative() => {
                self.operands(op, pattern.args().to_vec(), target.operands(op).to_vec(), state, is_top)
            }
            (Op::Not, Op::Not) => self.all(pattern.arg(0), target.arg(0), state),
            (Op::Not, _) if *target.sort() == Sort::Bool && self.flexible(pattern.arg(0)).is_some() => {
                self.all(pattern.arg(0), &negate(target), state)
            }
            (Op::Indicator, _) => match condition_of(target) {
                Some(condition) => self.all(pattern.arg(0), &condition, state),
                None => Vec::new(),
            },
            (Op::Le | Op::Eq, op) if op == pattern.op() && is_integer(pattern) && is_integer(target) => {
                let (wanted, given) = (difference(pattern).to_int_term(), difference(target));
                let flipped = if *op == Op::Eq { Some(given.clone().negated()) } else { None };
                let targets = std::iter::once(given).chain(flipped);
                targets.flat_map(|given| self.sum(&wanted, Vec::new(), given, state.clone(), false)).collect()
            }
            (Op::Fold(a, wanted), Op::Fold(b, given)) if a == b && wanted.len() == given.len() => {
                self.under(pattern, target, state)
            }
            (Op::Lambda(wanted), Op::Lambda(given)) if wanted.len() == given.len() => {
                self.under(pattern, target, state)
            }
            (wanted, given) if wanted == given && pattern.args().len() == target.args().len() => {
                let mut pairs: Vec<_> = pattern.args().iter().cloned().zip(sides(target)).collect();
                // Bare variables go first: their values make arithmetic in the other operands definite.
                pairs.sort_by_key(|(part, _)| self.flexible(part).is_none());
                let mut states = self.each(&pairs, state.clone());
                if matches!(wanted, Op::Eq | Op::Gcd) {
                    let swapped =
                        [(pairs[0].0.clone(), pairs[1].1.clone()), (pairs[1].0.clone(), pairs[0].1.clone())];
                    states.extend(self.each(&swapped, state));
                }
                states
            }
            _ => Vec::new(),
        }
    }

    fn bound(
        &self,
        place: usize,
        pattern: &Term,
        dummies: &[Term],
        target: &Term,
        mut state: State,
    ) -> Option<State> {
        if !pattern.sort().accepts(target.sort(), &mut Vec::new()) || !self.may_hold(dummies, target) {
            return None;
        }
        let named = |dummy: &Term| {
            self.opened.iter().find(|(opened, _)| opened == dummy).map(|(_, named)| named.clone())
        };
        state.values[place] = Some(if dummies.is_empty() {
            target.clone()
        } else {
            Term::new(Op::Lambda(dummies.iter().filter_map(named).collect()), [target.abstracted(dummies)])
        });
        Some(state)
    }

    fn under(&mut self, pattern: &Term, target: &Term, state: State) -> Vec<State> {
        let (mut parameters, mut variables) = (Vec::new(), Vec::new());
        for (wanted, given) in pattern.op().dummies().iter().zip(target.op().dummies()) {
            if !wanted.sort.accepts(&given.sort, &mut parameters) {
                return Vec::new();
            }
            variables.push(Term::var(format!("~{:03}", self.opened.len()), given.sort.clone()));
            self.opened.push((variables[variables.len() - 1].clone(), given.clone()));
        }
        let open = |(wanted, given): (&Term, &Term)| {
            (
                wanted.specialised(&parameters).instantiate(&variables),
                normalise(&given.instantiate(&variables)),
            )
        };
        let mut pairs: Vec<_> = pattern.args().iter().zip(target.args()).map(open).collect();
        // The more demanding operand goes first, so that a mismatch is found early.
        pairs.sort_by_key(|(part, _)| self.flexible(part).is_some());
        self.each(&pairs, state)
    }

    /// Shares the operands of an associative and commutative operator among the patterns.
    pub fn operands(
        &mut self,
        op: &Op,
        mut patterns: Vec<Term>,
        targets: Vec<Term>,
        state: State,
        is_top: bool,
    ) -> Vec<State> {
        let has_rigid = patterns.iter().any(|pattern| self.flexible(pattern).is_none());
        patterns.sort_by_key(|pattern| self.flexible(pattern).map_or(0, |dummies| 1 + dummies.len()));
        self.share(op, &patterns, targets, state, Sharing { is_top, allows_unit: has_rigid && !is_top })
    }

    fn share(
        &mut self,
        op: &Op,
        patterns: &[Term],
        mut targets: Vec<Term>,
        mut state: State,
        how: Sharing,
    ) -> Vec<State> {
        let join = |operands: Vec<Term>| normalise(&Term::joined(op.clone(), operands));
        let Some((first, later)) = patterns.split_first() else {
            let is_complete = targets.is_empty() || how.is_top;
            if how.is_top {
                state.rest = if targets.is_empty() { None } else { Some(join(targets)) };
            }
            return if is_complete { vec![state] } else { Vec::new() };
        };
        let first = self.resolved(first, &state);
        if self.is_ground(&first) {
            let unit = Term::joined(op.clone(), []);
            let mut remove = |operand: &Term| {
                targets.iter().position(|t| t == operand).map(|at| targets.remove(at)).is_some()
            };
            let is_present = first == unit || first.operands(op).iter().all(&mut remove);
            return if is_present { self.share(op, later, targets, state, how) } else { Vec::new() };
        }
        let dummies = self.flexible(&first);
        let is_rival = |other: &Term| {
            self.flexible(other).map(|its_dummies| its_dummies.len()) == dummies.as_ref().map(Vec::len)
        };
        let takes_all =
            !how.is_top && !later.iter().any(|other| is_rival(other) && self.is_open(other, &state));
        if takes_all && let Some(dummies) = &dummies {
            let (taken, others): (Vec<_>, Vec<_>) =
                targets.into_iter().partition(|target| self.may_hold(dummies, target));
            if taken.is_empty() && !how.allows_unit {
                return Vec::new();
            }
            let states = self.all(&first, &join(taken), state);
            let rest = |state| self.share(op, later, others.clone(), state, how);
            return states.into_iter().flat_map(rest).collect();
        }
        let is_alike =
            |target: &Term| dummies.is_some() || target.has_features(first.features() & Op::Ite.features());
        let mut states = Vec::new();
        for (at, taken) in targets.iter().enumerate().filter(|(_, target)| is_alike(target)) {
            for state in self.all(&first, taken, state.clone()) {
                let others = [&targets[..at], &targets[at + 1..]].concat();
                states.extend(self.share(op, later, others, state, how));
            }
            if states.len() >= MAX_MATCHES {
                break;
            }
        }
        states
    }

    fn is_open(&self, pattern: &Term, state: &State) -> bool {
        self.law.application(pattern).is_some_and(|(place, _)| state.values[place].is_none())
    }
}

#[derive(Clone, Copy)]
struct Sharing {
    /// Then a variable takes one operand, and operands may be left over.
    is_top: bool,
    /// Whether a variable may take no operand at all.
    allows_unit: bool,
}

/// The operands, with what is subtracted in an equation of integers put back on the other side.
fn sides(target: &Term) -> Vec<Term> {
    if *target.op() != Op::Eq || !target.compares_integers() {
        return target.args().to_vec();
    }
    let (right, left) = difference(target).partition(|_, coefficient| number::is_negative(coefficient));
    vec![left.to_int_term(), right.negated().to_int_term()]
}

/// The `p` of a normal term that is `#p`, where `p` is a conjunction or a disjunction of literals.
fn condition_of(target: &Term) -> Option<Term> {
    if *target.sort() != Sort::Int || !target.has_features(Op::Indicator.features()) {
        return None;
    }
    let sum = Polynomial::of(target);
    let (longest, _) = sum.summands().iter().max_by_key(|(monomial, _)| monomial.len())?;
    let mut atoms = Vec::new();
    for (factor, _) in longest.iter() {
        if *factor.op() != Op::Indicator {
            return None;
        }
        atoms.push(factor.arg(0).clone());
    }
    if atoms.len() > 4 {
        return None;
    }
    let conjunction = |signs: usize| {
        let signed =
            |(place, atom): (usize, &Term)| if signs >> place & 1 == 0 { atom.clone() } else { negate(atom) };
        normalise(&Term::and(atoms.iter().enumerate().map(signed)))
    };
    let mut conditions =
        (0..1 << atoms.len()).map(conjunction).flat_map(|condition| [condition.clone(), negate(&condition)]);
    conditions.find(|condition| normalise(&Term::new(Op::Indicator, [condition.clone()])) == *target)
}
