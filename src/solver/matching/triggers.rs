//! Values for the dummies of a quantifier over sorts other than the integers, where nothing but the terms of
//! the problem suggests one. Patterns are matched up to the equalities of the model: where `a = g b` holds, the
//! trigger `f (g x)` fits the term `f a`, and gives `b` for `x`.

use super::classes::{Application, Class, Classes, Member, Symbol, application};
use crate::solver::quantifiers::{exception, some_value};
use crate::trusted::arith::normalise;
use crate::trusted::term::{Int, Map, Op, Sort, Term};
use smallvec::SmallVec;
use std::cell::Cell;

const MAX_MATCHES: usize = 300;
/// How many terms are tried for a dummy that no pattern settles.
const MAX_GUESSES: usize = 6;

// How little a match says for an instance, in generations. A whole atom of the formula costs nothing.
const DENIED_EQUATION: usize = 1;
const PART_OF_AN_ATOM: usize = 2;
const UNDER_A_QUANTIFIER: usize = 3;
const SUBTYPE: usize = 3;
const GUESS: usize = 3;
const TERMS_SCANNED_IN_A_STEP: usize = 4;
const STEPS_OF_A_LOOKUP: usize = 4;

enum Pattern {
    Dummy(usize),
    Ground(Term),
    Applied(Symbol, Vec<Pattern>),
    /// Arithmetic on dummies, and the dummies of inner quantifiers.
    Anything,
}

impl Pattern {
    fn of(term: &Term, dummies: &[Term]) -> Pattern {
        match (dummies.iter().position(|dummy| dummy == term), application(term)) {
            (Some(place), _) => Pattern::Dummy(place),
            _ if term.is_closed() && !term.mentions_any(dummies) => Pattern::Ground(term.clone()),
            (_, Some((symbol, parts))) => {
                Pattern::Applied(symbol, parts.iter().map(|part| Pattern::of(part, dummies)).collect())
            }
            _ => Pattern::Anything,
        }
    }

    fn settles_more(&self, binding: &Binding) -> bool {
        match self {
            Pattern::Dummy(place) => binding.values[*place].is_none(),
            Pattern::Applied(_, parts) => parts.iter().any(|part| part.settles_more(binding)),
            _ => false,
        }
    }
}

/// A quantifier, ready for matching.
pub(super) struct Triggers {
    dummies: Vec<Term>,
    /// What values must meet to break the quantifier.
    exception: Term,
    triggers: Vec<Trigger>,
}

struct Trigger {
    pattern: Pattern,
    /// The truth value that the exception asks of it, if it asks for one.
    asked: Option<Class>,
    /// A match counts as this many generations older than its terms.
    penalty: usize,
}

/// The applications in a formula, each with how little a match of it says for the instance.
fn gather(part: &Term, penalty: usize, found: &mut Map<Term, usize>) {
    let is_application = application(part).is_some() && *part.op() != Op::Eq;
    if is_application {
        let penalty = if part.is_closed() { penalty } else { penalty.max(UNDER_A_QUANTIFIER) };
        found.entry(part.clone()).and_modify(|known| *known = penalty.min(*known)).or_insert(penalty);
    }
    let inner = if is_application { penalty.max(PART_OF_AN_ATOM) } else { penalty };
    let operands = if *part.op() == Op::Select { part.spine().1 } else { part.args().to_vec() };
    for operand in &operands {
        gather(operand, inner, found);
    }
}

/// The truth value that the conjuncts ask of a part, if they ask for one.
fn asked_value(part: &Term, conjuncts: &[Term]) -> Option<bool> {
    if *part.sort() != Sort::Bool {
        None
    } else if conjuncts.contains(&part.negated()) {
        Some(false)
    } else if conjuncts.contains(part) {
        Some(true)
    } else {
        None
    }
}

/// A value for each dummy that has one, and the greatest generation among the terms matched.
#[derive(Clone)]
struct Binding {
    values: SmallVec<[Option<Member>; 4]>,
    generation: usize,
    /// How many triggers it took.
    matches: usize,
}

/// What an instance would bring in.
#[derive(Default)]
struct Novelty {
    atoms: usize,
    values: usize,
}

pub(super) struct Candidate {
    pub values: Vec<Term>,
    pub generation: usize,
    /// How many terms the instance would bring in.
    pub novelty: usize,
}

impl Triggers {
    pub fn of(quantifier: &Term) -> Triggers {
        let (dummies, exception) = exception(quantifier);
        let mut parts = Map::default();
        gather(&exception, 0, &mut parts);
        // A range such as `natural? x` holds of too many terms to point at one.
        for guard in normalise(&quantifier.arg(0).instantiate(&dummies)).conjuncts() {
            if application(&guard)
                .is_some_and(|(_, arguments)| arguments.len() == 1 && dummies.contains(&arguments[0]))
            {
                parts.insert(guard, SUBTYPE);
            }
        }
        let conjuncts = exception.conjuncts();
        let denied =
            conjuncts.iter().filter(|conjunct| *conjunct.op() == Op::Not).map(|conjunct| conjunct.arg(0));
        for equation in denied.filter(|atom| *atom.op() == Op::Eq && application(atom).is_some()) {
            parts.insert(equation.clone(), DENIED_EQUATION);
        }
        let trigger = |(part, penalty): (&Term, &usize)| {
            let asked = asked_value(part, &conjuncts).map(|value| Class::Valued(Int::from(u8::from(value))));
            Trigger { pattern: Pattern::of(part, &dummies), asked, penalty: *penalty }
        };
        let mut triggers =
            Vec::from_iter(parts.iter().filter(|(part, _)| part.mentions_any(&dummies)).map(trigger));
        triggers.sort_by_key(|trigger| trigger.penalty);
        Triggers { triggers, dummies, exception }
    }

    /// The values of the dummies at which the model does not rule out the exception.
    pub fn candidates(&self, classes: &Classes, is_wide: bool, work: &Cell<usize>) -> Vec<Candidate> {
        let search = Search { triggers: self, classes, is_wide, work };
        let start =
            Binding { values: SmallVec::from_elem(None, self.dummies.len()), generation: 0, matches: 0 };
        let mut bindings = Vec::new();
        for trigger in &self.triggers {
            let mut matches = search.matches(trigger, &start);
            matches.sort_by_key(|binding| binding.generation);
            matches.truncate(MAX_MATCHES);
            let mut completed = Vec::new();
            for binding in matches {
                search.complete(binding, &mut completed);
            }
            bindings.append(&mut completed);
        }
        if bindings.is_empty() {
            search.guess(start, &mut bindings);
        }
        let mut oldest: Map<SmallVec<[Class; 4]>, Binding> = Map::default();
        for binding in bindings {
            let known =
                oldest.entry(binding.values.iter().flatten().map(|member| member.class.clone()).collect());
            let known = known.or_insert_with(|| binding.clone());
            if (binding.matches, binding.generation) < (known.matches, known.generation) {
                *known = binding;
            }
        }
        let candidate = |Binding { values, generation, matches }| {
            let values = Vec::from_iter(values.into_iter().flatten().map(|member| member.term));
            let mut novelty = Novelty::default();
            let truth = search.truth(&self.exception, &values, &mut novelty);
            // Any two terms could be combined into a third, without end.
            let is_wanted = truth != Some(false) && (is_wide || matches == 1 || novelty.values == 0);
            if !is_wanted {
                return None;
            }
            Some(Candidate { values, generation, novelty: novelty.atoms + novelty.values })
        };
        oldest.into_values().filter_map(candidate).collect()
    }
}

struct Search<'i, 's> {
    triggers: &'i Triggers,
    classes: &'i Classes<'s>,
    /// Whether poor triggers and guesses are used too.
    is_wide: bool,
    work: &'i Cell<usize>,
}

impl Search<'_, '_> {
    /// The ways to make a trigger one of the terms that matter to the model.
    fn matches(&self, trigger: &Trigger, binding: &Binding) -> Vec<Binding> {
        if trigger.penalty > DENIED_EQUATION && !self.is_wide {
            return Vec::new();
        }
        let mut found = self.applied(&trigger.pattern, trigger.asked.as_ref(), binding, true);
        for extended in &mut found {
            extended.generation += trigger.penalty;
            extended.matches += 1;
        }
        found
    }

    /// The ways to make an applied pattern a known term, in the class if one is given.
    fn applied(
        &self,
        pattern: &Pattern,
        class: Option<&Class>,
        binding: &Binding,
        must_be_relevant: bool,
    ) -> Vec<Binding> {
        let Pattern::Applied(symbol, parts) = pattern else { return Vec::new() };
        let known = self.classes.applications(symbol);
        self.work.set(self.work.get() + 1 + known.len() / TERMS_SCANNED_IN_A_STEP);
        let is_clash = |(part, argument): (&Pattern, &Member)| {
            let Pattern::Dummy(at) = part else { return false };
            binding.values[*at].as_ref().is_some_and(|value| value.class != argument.class)
        };
        let mut found = Vec::new();
        for Application { whole, arguments, is_relevant } in known {
            let may_fit = arguments.len() == parts.len()
                && (*is_relevant || !must_be_relevant)
                && class.is_none_or(|class| whole.class == *class);
            if !may_fit || parts.iter().zip(arguments).any(is_clash) {
                continue;
            }
            self.work.set(self.work.get() + 1);
            let mut bindings =
                vec![Binding { generation: binding.generation.max(whole.generation), ..binding.clone() }];
            for (part, argument) in parts.iter().zip(arguments) {
                bindings =
                    bindings.into_iter().flat_map(|so_far| self.equated(part, argument, so_far)).collect();
            }
            found.extend(bindings);
        }
        found
    }

    /// The ways to make the pattern equal to the term.
    fn equated(&self, pattern: &Pattern, target: &Member, mut binding: Binding) -> Vec<Binding> {
        let fits = match pattern {
            Pattern::Dummy(place) => {
                binding.values[*place].get_or_insert_with(|| target.clone()).class == target.class
                    && self.triggers.dummies[*place].sort() == target.term.sort()
            }
            Pattern::Ground(term) => self.classes.member(term).class == target.class,
            Pattern::Applied(..) => return self.applied(pattern, Some(&target.class), &binding, false),
            Pattern::Anything => true,
        };
        if fits { vec![binding] } else { Vec::new() }
    }

    /// Settles the open dummies by further patterns, or else by guessing.
    fn complete(&self, binding: Binding, found: &mut Vec<Binding>) {
        let before = found.len();
        for trigger in &self.triggers.triggers {
            if found.len() < MAX_MATCHES && trigger.pattern.settles_more(&binding) {
                for extended in self.matches(trigger, &binding) {
                    self.complete(extended, found);
                }
            }
        }
        if found.len() == before && before < MAX_MATCHES {
            self.guess(binding, found);
        }
    }

    fn guess(&self, binding: Binding, found: &mut Vec<Binding>) {
        let Some(place) = binding.values.iter().position(Option::is_none) else { return found.push(binding) };
        if !self.is_wide {
            return;
        }
        let sort = self.triggers.dummies[place].sort();
        let open = binding.values.iter().filter(|value| value.is_none()).count();
        let known = self.classes.firsts.iter().filter(|member| member.term.sort() == sort);
        let mut guesses = Vec::from_iter(known.take(MAX_GUESSES.div_ceil(open)).cloned());
        if guesses.is_empty() {
            guesses.push(self.classes.member(&some_value(sort)));
        }
        for guess in guesses {
            let mut binding =
                Binding { generation: binding.generation.max(guess.generation) + GUESS, ..binding.clone() };
            binding.values[place] = Some(guess);
            self.guess(binding, found);
        }
    }

    /// A term that the solver has met and that equals this one at the values, or else the term itself.
    fn known(&self, term: &Term, values: &[Term], novelty: &mut Novelty) -> Term {
        if let Some(place) = self.triggers.dummies.iter().position(|dummy| dummy == term) {
            return values[place].clone();
        }
        let applied = if term.is_closed() && *term.op() != Op::Eq { application(term) } else { None };
        let Some((symbol, parts)) = applied else {
            return term.map_args(|operand| self.known(operand, values, novelty));
        };
        let parts: Vec<Term> = parts.iter().map(|part| self.known(part, values, novelty)).collect();
        self.work.set(self.work.get() + STEPS_OF_A_LOOKUP);
        if let Some(found) =
            self.classes.congruent(&symbol, &parts).filter(|found| found.sort() == term.sort())
        {
            return found.clone();
        }
        novelty.atoms += usize::from(*term.sort() == Sort::Bool);
        novelty.values += usize::from(*term.sort() != Sort::Bool);
        match symbol {
            Symbol::Function(head) => self.known(&head, values, &mut Novelty::default()).applied(parts),
            Symbol::Operator(_) => term.with_args(parts),
        }
    }

    fn truth(&self, formula: &Term, values: &[Term], novelty: &mut Novelty) -> Option<bool> {
        match (formula.op(), formula.args()) {
            (Op::And | Op::Or, parts) => {
                let decisive = *formula.op() == Op::Or;
                let mut outcome = Some(!decisive);
                for part in parts {
                    match self.truth(part, values, novelty) {
                        Some(value) if value == decisive => return Some(value),
                        value => outcome = outcome.and(value),
                    }
                }
                outcome
            }
            (Op::Not, [inner]) => self.truth(inner, values, novelty).map(|value| !value),
            (Op::Eq, [p, q]) if *p.sort() == Sort::Bool => {
                let [p, q] = [p, q].map(|side| self.truth(side, values, novelty));
                Some(p? == q?)
            }
            _ => self.classes.solver.truth(&normalise(&self.known(formula, values, novelty))),
        }
    }
}
