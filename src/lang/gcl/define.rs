//! Typing the definitions of a block, in the manner of Hindley and Milner.
//!
//! The constants and variables that a definition mentions become its first parameters. So a definition
//! is closed, and an assignment's substitution reaches them like any other operand.

use super::declare::{Checked, Checker, names_in, reduced};
use super::syntax::{Clause, Heading};
use crate::lang::program::has_hole;
use crate::notation::{Binder, Elaborator, Pattern};
use crate::source::Diagnostic;
use crate::trusted::term::limits::within;
use crate::trusted::term::{Definition, Dummy, Map, Name, Op, Set, Sort, Term};
use std::time::{Duration, Instant};

/// Each definition can square the size of a type. The memory budget is met long before this.
const PATIENCE: Duration = Duration::from_secs(60);

type Functions<'a> = Map<&'a Name, Vec<&'a Clause>>;

impl Checker<'_> {
    pub(super) fn define(&mut self, heading: &Heading) {
        let mut functions = Functions::default();
        for clause in &heading.clauses {
            functions.entry(&clause.name.0).or_default().push(clause);
        }
        let reached: Map<&Name, Set<&Name>> =
            functions.keys().map(|&name| (name, reach(&functions, name))).collect();
        let mut order = Vec::from_iter(functions.keys().copied());
        // A definition reaches all that those it uses reach, so they come before it.
        order.sort_by_key(|name| reached[name].len());
        let mut done = Set::default();
        for name in order {
            let is_mutual = |other: &&Name| reached[other].contains(name) && done.insert((*other).clone());
            let group = Vec::from_iter(
                reached[name].iter().copied().filter(is_mutual).map(|member| &functions[member][..]),
            );
            let too_large =
                |_| Err(Diagnostic::error(group[0][0].name.1, "the type of this definition is too large"));
            let values = match group[..] {
                [] => continue,
                _ => within(Instant::now() + PATIENCE, || self.infer_group(&group, heading))
                    .unwrap_or_else(too_large),
            };
            match self.note(values) {
                Some(values) => self.install(&group, values),
                None => group.iter().for_each(|clauses| {
                    let name = &clauses[0].name.0;
                    let anything = self.arbitrary(name, Sort::Parameter(0));
                    self.context.vocabulary.names.insert(name.clone(), anything);
                }),
            }
        }
    }

    /// The values of definitions that use one another. In them, each of the group is a [`stand_in`].
    fn infer_group(&self, group: &[&[&Clause]], heading: &Heading) -> Checked<Vec<Term>> {
        let mut elaborator =
            self.context.elaborator(group.iter().copied().flatten().map(|clause| &clause.body));
        elaborator.is_polymorphic = true;
        for (name, _) in group.iter().map(|clauses| &clauses[0].name) {
            let signature =
                heading.signatures.iter().find(|(names, _)| names.iter().any(|(signed, _)| signed == name));
            let sort = signature.and_then(|(_, syntax)| {
                self.context.type_of(syntax, &mut Some(Vec::new()), &mut |_| Ok(Term::int(0))).ok()
            });
            let sort =
                elaborator.unknowns.instance(&sort.map_or(Sort::Parameter(0), |t| t.sort), &mut Vec::new());
            elaborator.locals.push((name.clone(), stand_in(name, sort)));
        }
        let mut drafts = Vec::new();
        for (at, clauses) in group.iter().enumerate() {
            let sort = elaborator.locals[at].1.sort().clone();
            drafts.push(infer_function(&mut elaborator, clauses, &sort)?);
        }
        elaborator.settle()?;
        let finish = |draft| self.context.with_arrays_compared(&reduced(&elaborator.finish(draft)));
        Ok(drafts.iter().map(|draft| with_integers_inside(&finish(draft))).collect())
    }

    fn install(&mut self, group: &[&[&Clause]], mut values: Vec<Term>) {
        let written = Vec::from_iter(group.iter().map(|clauses| &clauses[0].name.0));
        let mentioned: Set<Term> = values.iter().flat_map(Term::variables).collect();
        let declared = self.context.declarations.values().map(|declaration| declaration.variable.clone());
        let captured = Vec::from_iter(declared.filter(|variable| mentioned.contains(variable)));
        let mut names = Vec::new();
        for name in &written {
            let unused = self.context.unused_variable(name, Sort::Int);
            names.push(crate::lang::program::name_of(&unused).clone());
            self.context.captured.insert(names[names.len() - 1].clone(), captured.clone());
        }
        let call = |name: &Name, value: &Term| {
            let sort = captured
                .iter()
                .rfold(value.sort().clone(), |to, from| Sort::function(from.sort().clone(), to));
            Term::with_sort(Op::Defined(name.clone()), [], sort).applied(captured.clone())
        };
        // A result that may be infinite can make its callers' so, one round later.
        let drafts = values.clone();
        for _ in 0..=group.len() {
            let calls =
                (0..group.len()).map(|at| (stand_in(written[at], Sort::Int), call(&names[at], &values[at])));
            let calls = Vec::from_iter(calls);
            values = drafts.iter().map(|draft| with_casts(&draft.substitute(&calls))).collect();
        }
        for ((written, name), value) in written.into_iter().zip(names.clone()).zip(values) {
            self.context.vocabulary.names.insert(written.clone(), call(&name, &value));
            let parameters = value.fresh_dummies(|name| self.context.is_taken(name));
            let definition = match value.op() {
                Op::Lambda(_) => Definition::new(
                    &[&captured[..], &parameters].concat(),
                    &value.arg(0).instantiate(&parameters),
                ),
                _ => Definition::new(&captured, &value),
            };
            let value = with_open_holes(&definition.value, &name, &[], &mut 0);
            self.context.vocabulary.definitions.functions.insert(name, Definition { value });
        }
        let mut domains = || self.context.define_domains(&names);
        if within(Instant::now() + PATIENCE, &mut domains).is_err() {
            self.errors.push(Diagnostic::error(group[0][0].name.1, "this definition is too large"));
        }
    }
}

fn with_casts(term: &Term) -> Term {
    term.map_args(with_casts).with_operands_cast()
}

/// Each hole becomes a function of its own, of all that is in scope, for it may be filled with any of that.
fn with_open_holes(term: &Term, owner: &str, dummies: &[Dummy], count: &mut usize) -> Term {
    if !has_hole(term) {
        return term.clone();
    }
    if term.args().is_empty() {
        *count += 1;
        let sort =
            dummies.iter().rfold(term.sort().clone(), |to, from| Sort::function(from.sort.clone(), to));
        let indices = (0..dummies.len() as u32).rev();
        let arguments = indices
            .zip(dummies)
            .map(|(index, dummy)| Term::with_sort(Op::Bound(index), [], dummy.sort.clone()));
        return Term::with_sort(Op::Defined(format!("?{owner}_{count}").into()), [], sort).applied(arguments);
    }
    let dummies = [dummies, term.op().dummies()].concat();
    term.map_args(|operand| with_open_holes(operand, owner, &dummies, count))
}

fn stand_in(name: &Name, sort: Sort) -> Term {
    Term::var(format!("{name}\0"), sort)
}

/// The function itself, and those of the block that it uses, directly or not.
fn reach<'a>(functions: &Functions<'a>, name: &'a Name) -> Set<&'a Name> {
    let mut found = Set::from_iter([name]);
    let mut next = 0;
    while let Some(&name) = found.get_index(next) {
        for clause in &functions[name] {
            let is_parameter = |name: &Name| clause.patterns.iter().any(|pattern| binds(pattern, name));
            let used = names_in(&clause.body).into_iter().filter(|name| !is_parameter(name));
            found.extend(used.filter_map(|name| functions.get_key_value(&name).map(|(key, _)| *key)));
        }
        next += 1;
    }
    found
}

fn binds(pattern: &Pattern, name: &Name) -> bool {
    matches!(pattern, Pattern::Named(head, inner, _) if head == name || inner.iter().any(|part| binds(part, name)))
}

fn infer_function(elaborator: &mut Elaborator, clauses: &[&Clause], sort: &Sort) -> Checked<Term> {
    let ((name, span), arity) = (&clauses[0].name, clauses[0].patterns.len());
    if let Some(odd) = clauses[1..].iter().find(|clause| arity == 0 || clause.patterns.len() != arity) {
        let problem =
            if arity == 0 { "is defined twice" } else { "has clauses with different numbers of parameters" };
        return Err(Diagnostic::error(odd.name.1, format!("`{name}` {problem}")));
    }
    let binder = |at: usize| {
        let named = clauses.iter().rev().find_map(|clause| match &clause.patterns[at] {
            Pattern::Named(name, ..) if name.starts_with(char::is_lowercase) => Some(name.clone()),
            _ => None,
        });
        Binder { name: named.unwrap_or_else(|| "a".into()), sort: None }
    };
    // The clauses bind the parameters under names of their own, so these must not stay in scope.
    let (parameters, ()) = elaborator.under(&Vec::from_iter((0..arity).map(binder)), |_| Ok(()))?;
    let result = elaborator.unknowns.fresh();
    let of_clauses =
        parameters.iter().rfold(result.clone(), |to, from| Sort::function(from.sort().clone(), to));
    elaborator.agree(&of_clauses, sort, *span)?;
    let arms = Vec::from_iter(clauses.iter().map(|clause| (&clause.patterns[..], &clause.body)));
    let body = elaborator.clauses(&parameters, &arms)?;
    elaborator.agree(body.sort(), &result, clauses[0].body.span)?;
    Ok(if arity == 0 { body } else { Term::lambda(&parameters, &body) })
}

/// A sort that nothing constrains, and that no caller can choose, is `Int`.
fn with_integers_inside(value: &Term) -> Term {
    let parameters_of = |sort: &Sort| {
        let mut found = Vec::new();
        sort.accepts(sort, &mut found);
        found.into_iter().map(|(number, _)| number)
    };
    let in_signature = Set::from_iter(parameters_of(value.sort()));
    let mut stray = Vec::new();
    value.walk(&mut |part| {
        let sorts = part.op().dummies().iter().map(|dummy| &dummy.sort).chain([part.sort()]);
        stray.extend(
            sorts
                .flat_map(parameters_of)
                .filter(|number| !in_signature.contains(number))
                .map(|n| (n, Sort::Int)),
        );
        true
    });
    value.specialised(&stray)
}
