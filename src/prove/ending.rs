//! That a call of a recursive function ends, and meets no fault.
//!
//! A front end states this as a call of the function's *domain*, a predicate that recurs as the function does.
//! Here that call gives way to a claim with no recursion, as a loop gives way to its invariant and its bound: some
//! facts hold of the arguments of every call, they rule out each fault, and the arguments get smaller.
//!
//! How the claim is put together is trusted. The facts and the measures are guesses, which its proof confirms.

use super::measures::{self, Ranking};
use crate::engine::{Scope, Strategy};
use crate::solver::Theory;
use crate::trusted::term::{Map, Monoid, Name, Op, Set, Sort, Term, function_of_domain};

/// A domain in a group of those that call one another.
pub(super) struct Member {
    head: Term,
    /// A variable for each argument that changes from call to call, and its value for each other.
    arguments: Vec<Term>,
    pub variables: Vec<Term>,
    /// What is guessed to hold of the variables at every call.
    pub invariant: Vec<Term>,
    pub body: Term,
}

/// A recursive call in the body of a member.
pub(super) struct Site {
    pub caller: usize,
    pub callee: usize,
    /// What holds when the call is made.
    guards: Vec<Term>,
    /// The dummies around it, as variables.
    dummies: Vec<Term>,
    arguments: Vec<Term>,
}

pub(super) struct Group<'a> {
    pub theory: &'a Theory<'a>,
    facts: &'a [Term],
    /// The domains that lead back to the one that the goal calls.
    recurring: Set<Name>,
    /// The first is the one that the goal calls.
    pub members: Vec<Member>,
    pub sites: Vec<Site>,
    /// Whether no call that ends is guessed to give a negative result.
    has_natural_results: bool,
}

fn called_domain(term: &Term) -> Option<&Name> {
    let mut head = term;
    while *head.op() == Op::Select {
        head = head.arg(0);
    }
    match head.op() {
        Op::Defined(name) if *term.sort() == Sort::Bool && function_of_domain(name).is_some() => Some(name),
        _ => None,
    }
}

/// A claim that implies the goal, with an argument in place of each call of a domain for which one is found.
pub(super) fn with_arguments(theory: &Theory, facts: &[Term], goal: &Term) -> Term {
    argued(theory, facts, goal, &[])
}

/// `open` holds the domains whose arguments the goal is a part of.
fn argued(theory: &Theory, facts: &[Term], goal: &Term, open: &[&Name]) -> Term {
    if !goal.has_call() {
        return goal.clone();
    }
    let under = |premise: &Term| [facts, &premise.conjuncts()].concat();
    match goal.op() {
        Op::And => goal.map_args(|part| argued(theory, facts, part, open)),
        Op::Implies => goal.with_arg(1, argued(theory, &under(goal.arg(0)), goal.arg(1), open)),
        Op::Fold(Monoid::All, _) => {
            let dummies = goal.fresh_dummies(|name| is_among(name, facts));
            let [range, term] = [0, 1].map(|index| goal.arg(index).instantiate(&dummies));
            goal.with_arg(1, argued(theory, &under(&range), &term, open).abstracted(&dummies))
        }
        _ if let Some(domain) = called_domain(goal).filter(|domain| !open.contains(domain))
            && let Some(argument) =
                Group::called_by(theory, facts, goal).and_then(|group| group.argument(goal)) =>
        {
            argued(theory, facts, &argument, &[open, &[domain]].concat())
        }
        _ => goal.clone(),
    }
}

fn is_among(name: &str, terms: &[Term]) -> bool {
    let probe = Term::var(name, Sort::Int);
    terms.iter().any(|term| term.mentions(&probe))
}

/// The term with each function that is written out applied to its arguments.
fn applied_out(term: &Term) -> Term {
    let term = term.map_args(applied_out);
    let (head, arguments) = term.spine();
    match head.op() {
        Op::Lambda(dummies) if dummies.len() == arguments.len() => head.arg(0).instantiate(&arguments),
        _ => term,
    }
}

impl<'a> Group<'a> {
    fn called_by(theory: &'a Theory<'a>, facts: &'a [Term], call: &Term) -> Option<Group<'a>> {
        let (definitions, entry) = (theory.definitions, called_domain(call)?);
        let calls_back = |name: &Name| {
            let definition = definitions.functions.get(name);
            definition.is_some_and(|definition| definitions.reachable(&definition.value).contains(entry))
        };
        let recurring: Set<Name> =
            definitions.reachable(call.spine().0).into_iter().filter(calls_back).collect();
        // An argument counts as fixed until some call passes another value for it.
        let mut changing: Set<(Name, usize)> = Set::default();
        loop {
            let mut group = Group {
                theory,
                facts,
                recurring: recurring.clone(),
                members: Vec::new(),
                sites: Vec::new(),
                has_natural_results: false,
            };
            let known = changing.len();
            group.explore(call, &mut changing)?;
            if changing.len() == known {
                return Some(group);
            }
        }
    }

    /// A recursion may also pass through a function such as `map`, which is handed the domain that recurs.
    fn is_site(&self, term: &Term) -> bool {
        called_domain(term).is_some()
            && term.any(&mut |part| matches!(part.op(), Op::Defined(name) if self.recurring.contains(name)))
    }

    /// Finds the members and the sites, and notes in `changing` each argument that was wrongly taken as fixed.
    fn explore(&mut self, call: &Term, changing: &mut Set<(Name, usize)>) -> Option<()> {
        let mut taken = [self.facts, std::slice::from_ref(call)].concat();
        let mut places: Map<Name, usize> = Map::default();
        places.insert(called_domain(call)?.clone(), 0);
        self.members.push(self.member(call, changing, &mut taken)?);
        let mut caller = 0;
        while caller < self.members.len() {
            let mut pending = vec![(self.members[caller].body.clone(), Vec::new(), Vec::new())];
            while let Some((part, guards, dummies)) = pending.pop() {
                let under = |premise: &Term| [guards.clone(), premise.conjuncts()].concat();
                match part.op() {
                    Op::And => pending.extend(
                        part.args().iter().rev().map(|part| (part.clone(), guards.clone(), dummies.clone())),
                    ),
                    Op::Implies => pending.push((part.arg(1).clone(), under(part.arg(0)), dummies)),
                    Op::Fold(Monoid::All, _) => {
                        let opened = part.fresh_dummies(|name| is_among(name, &taken));
                        taken.extend_from_slice(&opened);
                        let [range, term] = [0, 1].map(|index| part.arg(index).instantiate(&opened));
                        pending.push((term, under(&range), [dummies, opened].concat()));
                    }
                    _ if self.is_site(&part)
                        && let Some(name) = called_domain(&part) =>
                    {
                        if !places.contains_key(name) {
                            places.insert(name.clone(), self.members.len());
                            self.members.push(self.member(&part, changing, &mut taken)?);
                        }
                        let (callee, (head, arguments)) = (places[name], part.spine());
                        if *head != self.members[callee].head {
                            return None;
                        }
                        let varying = [&self.members[caller].variables[..], &dummies].concat();
                        for (place, (passed, held)) in
                            arguments.iter().zip(&self.members[callee].arguments).enumerate()
                        {
                            if passed != held || passed.mentions_any(&varying) {
                                changing.insert((name.clone(), place));
                            }
                        }
                        self.sites.push(Site { caller, callee, guards, dummies, arguments });
                    }
                    _ => {}
                }
            }
            caller += 1;
        }
        Some(())
    }

    fn member(&self, call: &Term, changing: &Set<(Name, usize)>, taken: &mut Vec<Term>) -> Option<Member> {
        let (definitions, name) = (self.theory.definitions, called_domain(call)?);
        let (head, mut arguments) = call.spine();
        let (parameters, mut variables) = (definitions.functions.get(name)?.value.op().dummies(), Vec::new());
        let mut sort = head.sort().clone();
        for (place, (argument, parameter)) in arguments.iter_mut().zip(parameters).enumerate() {
            let (from, to) = sort.signature()?;
            sort = to;
            if changing.contains(&(name.clone(), place)) {
                *argument = Term::fresh(&parameter.name, from, |name| is_among(name, taken));
                taken.push(argument.clone());
                variables.push(argument.clone());
            }
        }
        let body = applied_out(&definitions.unfold(&head.applied(arguments.clone()))?);
        Some(Member { head: head.clone(), arguments, variables, invariant: Vec::new(), body })
    }

    /// A term about the variables of a member, at these arguments.
    fn at(&self, member: usize, term: &Term, arguments: &[Term]) -> Term {
        let Member { arguments: held, variables, .. } = &self.members[member];
        let pairs = held.iter().cloned().zip(arguments.iter().cloned());
        term.substitute(&Vec::from_iter(pairs.filter(|(held, _)| variables.contains(held))))
    }

    /// A term about the variables of the callee, as it is after the call.
    pub fn after(&self, site: &Site, term: &Term) -> Term {
        self.at(site.callee, term, &site.arguments)
    }

    fn follows(&self, more: Vec<Term>, claim: &Term) -> bool {
        let scope = Scope::new(self.theory, &[self.facts.to_vec(), more].concat(), Strategy::default());
        !self.theory.budget.is_late() && scope.prove_condition(claim).is_some()
    }

    /// Whether a brief search finds that the claim holds whenever this call is made.
    pub fn holds_at(&self, site: &Site, claim: &Term) -> bool {
        let results = self.sites.iter().filter(|other| other.caller == site.caller);
        let results = results.filter_map(|other| self.natural_result(other.callee, &other.arguments));
        let known = [&self.members[site.caller].invariant, &site.guards].into_iter().flatten().cloned();
        self.follows(known.chain(results).collect(), claim)
    }

    /// The call of a member's function at the arguments of its domain.
    fn function_call(&self, member: usize, arguments: &[Term]) -> Option<Term> {
        let Op::Defined(domain) = self.members[member].head.op() else { return None };
        let name = function_of_domain(domain)?;
        let definition = self.theory.definitions.functions.get(name)?;
        let (arguments, mut parameters) = (arguments.get(..definition.arity())?, Vec::new());
        for (dummy, argument) in definition.value.op().dummies().iter().zip(arguments) {
            dummy.sort.accepts(argument.sort(), &mut parameters);
        }
        let sort = definition.value.sort().specialised(&parameters);
        Some(Term::with_sort(Op::Defined(name.into()), [], sort).applied(arguments.to_vec()))
    }

    fn natural_result(&self, member: usize, arguments: &[Term]) -> Option<Term> {
        let call = self.function_call(member, arguments)?;
        if self.has_natural_results && *call.sort() == Sort::Int {
            Some(Term::int(0).at_most(&call))
        } else {
            None
        }
    }

    fn argument(mut self, call: &Term) -> Option<Term> {
        let first = call.spine().1;
        // In Ackermann's function one call's result is an argument of the next, so something must be known of it.
        let is_nested = self.sites.iter().any(|site| site.arguments.iter().any(Term::has_call));
        for has_natural_results in [false, true].into_iter().take(1 + usize::from(is_nested)) {
            self.has_natural_results = has_natural_results;
            self.guess_invariants(&first);
            if let Some(ranking) = measures::find(&self) {
                return self.claim(&first, &ranking);
            }
        }
        None
    }

    fn holds_at_first(&self, candidate: &Term, first: &[Term]) -> bool {
        let claim = self.at(0, candidate, first);
        // That `fact n` is not negative takes an induction, which is too dear for any but the likeliest guess.
        let is_worth_a_search =
            *claim.op() == Op::Le && *candidate.arg(0) == Term::int(0) && claim.has_call();
        self.follows(Vec::new(), &claim)
            || is_worth_a_search && super::prove(self.theory, self.facts, &claim).is_proved()
    }

    /// Starts from all the candidates that hold of the first call, and drops those that some call breaks.
    fn guess_invariants(&mut self, first: &[Term]) {
        let landmarks = measures::landmarks(self);
        let starts = self.members[0].variables.iter().map(|variable| self.at(0, variable, first));
        let bounds: Set<Term> =
            landmarks.into_iter().chain(starts.filter(|start| *start.sort() == Sort::Int)).collect();
        for place in 0..self.members.len() {
            let mut candidates = self.candidates(&self.members[place].variables, &bounds);
            if place == 0 {
                candidates.retain(|candidate| self.holds_at_first(candidate, first));
            }
            self.members[place].invariant = candidates;
        }
        let mut has_dropped = true;
        while has_dropped {
            has_dropped = false;
            for place in 0..self.sites.len() {
                let site = &self.sites[place];
                let (callee, before) = (site.callee, &self.members[site.callee].invariant);
                let kept = Vec::from_iter(
                    before.iter().filter(|fact| self.holds_at(site, &self.after(site, fact))).cloned(),
                );
                has_dropped |= kept.len() < before.len();
                self.members[callee].invariant = kept;
            }
        }
        // Many of those that are left say the same, and would only lengthen the proof.
        for place in 0..self.members.len() {
            let mut facts = std::mem::take(&mut self.members[place].invariant);
            for index in (0..facts.len()).rev() {
                let fact = facts.remove(index);
                if !self.follows(facts.clone(), &fact) {
                    facts.insert(index, fact);
                }
            }
            self.members[place].invariant = facts;
        }
    }

    fn candidates(&self, variables: &[Term], bounds: &Set<Term>) -> Vec<Term> {
        let integers = || variables.iter().filter(|variable| *variable.sort() == Sort::Int);
        let mut found = Vec::new();
        for variable in integers() {
            for bound in bounds {
                found.extend([bound.at_most(variable), variable.at_most(bound)]);
                found.extend([bound.less_than(variable), variable.less_than(bound)]);
            }
            for other in integers().filter(|other| *other != variable) {
                found.extend([variable.at_most(other), variable.less_than(other)]);
            }
            found.extend([Op::Even, Op::Odd].map(|parity| Term::new(parity, [variable.clone()])));
        }
        for variable in variables {
            for constructor in self.theory.definitions.constructors(variable.sort()).unwrap_or_default() {
                found.push(Term::new(Op::Is(constructor.clone()), [variable.clone()]).negated());
            }
        }
        found
    }

    fn invariant(&self, member: usize) -> Term {
        Term::and(self.members[member].invariant.iter().cloned())
    }

    /// The invariant holds at first, and in each member it gives all that the body asks for.
    fn claim(&self, first: &[Term], ranking: &Ranking) -> Option<Term> {
        let mut parts = vec![self.at(0, &self.invariant(0), first)];
        for (place, member) in self.members.iter().enumerate() {
            let (mut assumed, mut demands) = (Vec::new(), vec![self.without_recursion(&member.body)]);
            for (number, site) in self.sites.iter().enumerate().filter(|(_, site)| site.caller == place) {
                let is_lower = Term::and([
                    self.after(site, &self.invariant(site.callee)),
                    ranking.demand(self, number)?,
                ]);
                let for_all = |term: &Term| for_all(&site.dummies, &Term::and(site.guards.clone()), term);
                demands.push(for_all(&is_lower));
                // The hypothesis of the induction: a lower call ends, and so has the result that was guessed.
                if let Some(result) = self.natural_result(site.callee, &site.arguments) {
                    assumed.push(for_all(&is_lower.implies(&result)));
                }
            }
            if let Some(result) = self.natural_result(place, &member.arguments) {
                demands.push(result.with_arg(1, self.theory.definitions.unfold(result.arg(1))?));
            }
            assumed.insert(0, self.invariant(place));
            let assumed = Term::and(assumed.iter().flat_map(Term::conjuncts));
            parts.push(for_all(
                &member.variables,
                &assumed,
                &Term::and(demands.iter().flat_map(Term::conjuncts)),
            ));
        }
        Some(Term::and(parts.iter().flat_map(Term::conjuncts)))
    }

    /// What a body asks for beside its sites.
    fn without_recursion(&self, part: &Term) -> Term {
        match part.op() {
            Op::And => {
                Term::and(part.args().iter().flat_map(|part| self.without_recursion(part).conjuncts()))
            }
            Op::Implies | Op::Fold(Monoid::All, _) => match self.without_recursion(part.arg(1)) {
                rest if rest.as_bool() == Some(true) => rest,
                rest => part.with_arg(1, rest),
            },
            _ if self.is_site(part) => Term::bool(true),
            _ => part.clone(),
        }
    }
}

fn for_all(variables: &[Term], range: &Term, term: &Term) -> Term {
    match variables {
        [] if range.as_bool() == Some(true) => term.clone(),
        [] => range.implies(term),
        _ => Term::fold(Monoid::All, variables, range, term),
    }
}
