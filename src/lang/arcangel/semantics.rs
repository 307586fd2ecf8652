//! Testing refinement laws: random instances, judged by weakest preconditions over a small state space.

use super::library::{Library, Unit};
use super::print::one_line;
use super::session::Session;
use super::syntax::Parameter;
use crate::lang::program::{Context, Kind, Mode, Program, Role, initial, name_of};
use crate::source::Source;
use crate::trusted::eval::{Assignment, Fuel, Value, evaluate};
use crate::trusted::term::{Name, Op, Sort, Term};
use fastrand::Rng;
use std::ops::ControlFlow::Break;
use std::time::{Duration, Instant};

/// Every variable, constant and dummy is one of 0, 1, 2.
const VALUES: i32 = 3;
/// There are no more states, so a loop that takes longer never ends.
const MAX_ITERATIONS: usize = 9;
/// How many tries may go into finding the kinds of argument that a law takes.
const SEARCH_TRIALS: usize = 30_000;

/// How many instances with true obligations were refinements, or else one that is none.
pub(crate) fn test_law(library: &Library, name: &str, wanted: usize) -> Result<usize, String> {
    let Some((law, _)) = library.law(name, library.end()) else { return Ok(0) };
    let (random, mut fitting, mut passed) = (&mut Rng::with_seed(1), Vec::<Vec<usize>>::new(), 0);
    for _ in 0..SEARCH_TRIALS {
        let fresh = Vec::from_iter((0..=law.parameters.len()).map(|_| random.usize(..KINDS)));
        let kinds = match random.choice(&fitting) {
            Some(known) if random.u8(..8) > 0 => known.clone(),
            _ => fresh,
        };
        let arguments = law
            .parameters
            .iter()
            .zip(&kinds[1..])
            .map(|(parameter, &kind)| argument(parameter, kind, random));
        let call = format!("law {name}({})", Vec::from_iter(arguments).join(", "));
        let text = format!("var x, y : Int\nrefine {}", task(kinds[0], &call, random));
        let Ok(unit) = Unit::read(Source::new("test", text)) else { continue };
        let Ok(session) = Session::new(Library { units: [&library.units[..], &[&unit]].concat() }, false)
        else {
            continue;
        };
        let mut failure = None;
        session.refine(0, Instant::now() + Duration::from_secs(60), &mut |outcome| {
if !fitting.contains(&kinds) { fitting.push(kinds.clone()); }
            let (judge, from) = (Judge { context: &session.context, procedures: Vec::new() }, &session.programs[0]);
            if outcome.derivation().iter().flat_map(|step| step.obligations).all(|one| judge.is_valid(&one.claim)) {
                passed += 1;
                failure = judge.counterexample(from, &outcome.program).map(|state| {
                    let [from, to] = [from, &outcome.program].map(|program| one_line(program, &session.context));
                    format!("{call} takes\n  {from}\nto\n  {to}\nwhich does not refine it from {state}, with every value one of 0, 1, 2")
                });
            }
            Break(())
        });
        if failure.is_some() || passed == wanted {
            return failure.map_or(Ok(passed), Err);
        }
    }
    Ok(passed)
}

const KINDS: usize = 7;

fn pick(options: &[&str], random: &mut Rng) -> String {
    options[random.usize(..options.len())].into()
}

fn expression(names: &[&str], random: &mut Rng) -> String {
    let form = pick(
        &["0", "1", "2", "A", "A", "A", "A", "(A + 1) % 3", "2 - A", "A ↑ B", "A ↓ B", "(A - 1) ↑ 0"],
        random,
    );
    form.replace('A', &pick(names, random)).replace('B', &pick(names, random))
}

fn predicate(names: &[&str], random: &mut Rng) -> String {
    let mut comparison = || {
        format!(
            "{} {} {}",
            pick(names, random),
            pick(&["=", "=", "≠", "≤", "<"], random),
            expression(names, random)
        )
    };
    let (first, second) = (comparison(), comparison());
    pick(&["A", "A", "A", "A ∧ B", "A ∨ B", "true"], random).replace('A', &first).replace('B', &second)
}

/// Half of the postconditions have no initial values, for some laws allow none.
fn specification(frames: &[&str], names: &[&str], random: &mut Rng) -> String {
    let mut initials = Vec::new();
    for name in names {
        if random.u8(..3) == 0 {
            initials.push(format!("{name}₀"));
        }
    }
    let all = Vec::from_iter(names.iter().copied().chain(initials.iter().map(String::as_str)));
    format!("{} : [{}, {}]", pick(frames, random), predicate(names, random), predicate(&all, random))
}

fn state_specification(random: &mut Rng) -> String {
    specification(&["x", "y", "x, y", "x, y"], &["x", "y"], random)
}

fn parameterised(random: &mut Rng) -> String {
    let mode = pick(&["val", "res", "val-res"], random);
    let frames: &[&str] = if mode == "val" { &["x", "x, y"] } else { &["a", "a, x"] };
    format!("({mode} a : Int • {})", specification(frames, &["a", "a", "x"], random))
}

fn assignment(random: &mut Rng) -> String {
    let [first, second] = [(); 2].map(|()| expression(&["x", "y"], random));
    pick(&["(x := A)", "(y := A)", "(x, y := A, B)"], random).replace('A', &first).replace('B', &second)
}

/// A program of one of the kinds, with the tactic that applies the law to it.
fn task(kind: usize, call: &str, random: &mut Rng) -> String {
    let main = state_specification(random);
    match kind {
        0 => format!(
            "|[ con t : Int • {} ]| by {call}",
            specification(&["x", "x, y"], &["x", "y", "x", "y", "t"], random)
        ),
        1 => format!("|[ proc P = {} • {main} ]| by [pmain] {call} [end]", parameterised(random)),
        2 => format!("|[ proc P = {} • {main} ]| by [pmain] {call} [end]", state_specification(random)),
        3 => {
            let form = pick(
                &["A", "A; B", "A; S", "S; A", "if G -> A [] H -> S fi", "do G -> A od", "skip"],
                random,
            );
            let parts = [
                assignment(random),
                assignment(random),
                predicate(&["x", "y"], random),
                predicate(&["x", "y"], random),
                main,
            ];
            "ABGHS".chars().zip(parts).fold(form, |text, (mark, part)| text.replace(mark, &part))
                + " by "
                + call
        }
        _ => format!("{main} by {call}"),
    }
}

fn argument(parameter: &Parameter, kind: usize, random: &mut Rng) -> String {
    match (parameter, kind) {
        (Parameter::Declaration(..), _) => "t : Int".into(),
        (Parameter::Assignment(..), _) => assignment(random),
        (Parameter::Several(name), _) => {
            let one = Parameter::Plain(name.clone());
            Vec::from_iter((0..random.usize(1..3)).map(|_| argument(&one, kind, random))).join(", ")
        }
        (_, 0) => predicate(&["x", "y"], random),
        (_, 1) => predicate(&["x", "y", "x", "y", "x₀", "y₀", "t"], random),
        (_, 2) => expression(&["x", "y"], random),
        (_, 3) => pick(&["t", "u"], random),
        (_, 4) => format!("({})", state_specification(random)),
        (_, 5) => parameterised(random) + &pick(&["(x)", "(y)", "(y)", "(2 - y)"], random),
        _ => pick(&["P", "P(x)", "P(y)", "P(2 - y)"], random),
    }
}

type Post<'p> = &'p dyn Fn(&Assignment) -> bool;

#[derive(Clone)]
struct Judge<'a> {
    context: &'a Context,
    procedures: Vec<(&'a Name, &'a Program)>,
}

/// The state with these variables given all their values in turn.
fn states(start: &Assignment, variables: &[Term]) -> Vec<Assignment> {
    variables.iter().fold(vec![start.clone()], |states, variable| {
        let extended = |state: &Assignment| {
            Vec::from_iter((0..VALUES).map(|value| with(state, [(variable, Value::int(value))])))
        };
        states.iter().flat_map(extended).collect()
    })
}

fn with<'t>(state: &Assignment, changes: impl IntoIterator<Item = (&'t Term, Value)>) -> Assignment {
    let mut changed = state.clone();
    changed.extend(changes.into_iter().map(|(variable, value)| (name_of(variable).clone(), value)));
    changed
}

/// The term with each quantifier over the small values only.
fn bounded(term: &Term) -> Term {
    let inner = term.map_args(bounded);
    let Op::Fold(_, dummies) = term.op() else { return inner };
    let limits = (0..dummies.len() as u32).flat_map(|index| {
        let dummy = Term::with_sort(Op::Bound(index), [], Sort::Int);
        [Term::int(0).at_most(&dummy), dummy.less_than(&Term::int(VALUES))]
    });
    inner.with_arg(0, Term::and(limits.chain([inner.arg(0).clone()])))
}

impl<'a> Judge<'a> {
    fn value(&self, term: &Term, state: &Assignment) -> Option<Value> {
        evaluate(&bounded(term), &self.context.vocabulary.definitions, state, Fuel::steps(100_000)).ok()
    }

    fn holds(&self, predicate: &Term, state: &Assignment) -> bool {
        self.value(predicate, state) == Some(Value::Bool(true))
    }

    fn is_valid(&self, claim: &Term) -> bool {
        states(&Assignment::default(), &Vec::from_iter(claim.variables()))
            .iter()
            .all(|state| self.holds(claim, state))
    }

    /// A state from which `from` is sure to establish something that `to` is not.
    fn counterexample(&self, from: &'a Program, to: &'a Program) -> Option<String> {
        let variables = self.context.variables();
        let all = states(&Assignment::default(), &variables);
        let agree =
            |a: &Assignment, b: &Assignment| variables.iter().all(|x| a.get(name_of(x)) == b.get(name_of(x)));
        let differs = |start: &&Assignment| {
            let ends =
                Vec::from_iter(all.iter().filter(|end| !self.wp(from, start, &|state| !agree(state, end))));
            let allowed = |state: &Assignment| ends.iter().any(|end| agree(state, end));
            [&allowed as Post, &|_| true]
                .iter()
                .any(|post| self.wp(from, start, post) && !self.wp(to, start, post))
        };
        let state = self.context.print_state(all.iter().find(differs)?, crate::lang::program::IN_A_MESSAGE);
        Some(Vec::from_iter(state.iter().map(|(name, value)| format!("{name} = {value}"))).join(", "))
    }

    fn wp(&self, program: &'a Program, state: &Assignment, post: Post) -> bool {
        match &program.kind {
            Kind::Abort => false,
            Kind::Assign(pairs) => {
                self.assign(pairs.iter().map(|(variable, value)| (variable, value)), state, post)
            }
            Kind::Sequence(parts) => self.wp(&parts[0], state, &|middle| self.wp(&parts[1], middle, post)),
            Kind::If(branches) => {
                let mut open = branches.iter().filter(|branch| self.holds(&branch.guard, state)).peekable();
                open.peek().is_some() && open.all(|branch| self.wp(&branch.body, state, post))
            }
            Kind::Do(branches, _) => {
                let all = states(state, &Vec::from_iter(program.assigned()));
                // The least fixed point: the states from which the loop is known to end well.
                let mut good: Vec<&Assignment> = Vec::new();
                for _ in 0..=MAX_ITERATIONS {
                    let is_good = |state: &Assignment| {
                        good.iter()
                            .any(|known| known.iter().all(|(name, value)| state.get(name) == Some(value)))
                    };
                    let next = all.iter().filter(|&state| {
                        let mut open =
                            branches.iter().filter(|branch| self.holds(&branch.guard, state)).peekable();
                        if open.peek().is_none() {
                            post(state)
                        } else {
                            open.all(|branch| self.wp(&branch.body, state, &is_good))
                        }
                    });
                    let next = Vec::from_iter(next);
                    if std::mem::replace(&mut good, next).len() == good.len() {
                        break;
                    }
                }
                good.contains(&state)
            }
            Kind::Specification(specification) => {
                let initials =
                    Vec::from_iter(specification.frame.iter().map(|variable| (initial(variable), variable)));
                let ends_well = |end: &Assignment| {
                    let both = with(
                        end,
                        initials.iter().filter_map(|(before, x)| Some((before, self.value(x, state)?))),
                    );
                    !self.holds(&specification.post, &both) || post(end)
                };
                self.holds(&specification.pre, state)
                    && states(state, &specification.frame).iter().all(ends_well)
            }
            Kind::Block(scope, body) => {
                let mut results =
                    states(state, &scope.variables()).into_iter().map(|inner| self.wp(body, &inner, post));
                if scope.declarations[0].role == Role::Constant {
                    results.any(|holds| holds)
                } else {
                    results.all(|holds| holds)
                }
            }
            Kind::Procedure(procedure, parts) => {
                let procedures = [&self.procedures[..], &[(&procedure.name, &parts[0])]].concat();
                Judge { procedures, ..*self }.wp(&parts[1], state, post)
            }
            Kind::Call(name, arguments) => {
                self.procedures.iter().rposition(|(known, _)| *known == name).is_some_and(|place| {
                    let callee = Judge { procedures: self.procedures[..place].to_vec(), ..*self };
                    callee.pass(self.procedures[place].1, arguments, state, post)
                })
            }
            Kind::Parameterised(_, _, arguments) => {
                self.pass(program, arguments.as_deref().unwrap_or_default(), state, post)
            }
            Kind::Skip | Kind::Hole(_) | Kind::Assert(_) => post(state),
        }
    }

    fn assign<'t>(
        &self,
        pairs: impl Iterator<Item = (&'t Term, &'t Term)>,
        state: &Assignment,
        post: Post,
    ) -> bool {
        let changes: Option<Vec<_>> =
            pairs.map(|(variable, value)| Some((variable, self.value(value, state)?))).collect();
        changes.is_some_and(|changes| post(&with(state, changes)))
    }

    fn pass(&self, command: &'a Program, arguments: &[Term], state: &Assignment, post: Post) -> bool {
        let Kind::Parameterised(parameters, body, _) = &command.kind else {
            return self.wp(command, state, post);
        };
        let unless = |excluded| {
            let pairs = parameters.iter().zip(arguments).filter(move |((mode, _), _)| *mode != excluded);
            pairs.map(|((_, declared), argument)| (&declared.variable, argument))
        };
        let copy_out = |end: &Assignment| {
            self.assign(unless(Mode::Value).map(|(local, given)| (given, local)), end, post)
        };
        let locals = Vec::from_iter(parameters.iter().map(|(_, declared)| declared.variable.clone()));
        states(state, &locals)
            .iter()
            .all(|start| self.assign(unless(Mode::Result), start, &|inner| self.wp(body, inner, &copy_out)))
    }
}
