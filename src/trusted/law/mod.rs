//! A law as a formula of the IR, and its instances.

mod finite;

pub(crate) use finite::is_finite;

use crate::trusted::arith::normalise;
use crate::trusted::term::{Dummy, Monoid, Name, Op, Sort, Term};
use std::sync::Arc;

/// A name that stands for any term. One that may mention dummies is a function, applied to them.
#[derive(Clone, Debug)]
pub(crate) struct Variable {
    /// Its name starts with `?`, which no name of a user's does.
    pub term: Term,
    pub dummies: Vec<Name>,
}

impl Variable {
    /// As the law's text has it.
    pub fn name(&self) -> &str {
        self.term.as_var().map_or("", |name| name.strip_prefix('?').unwrap_or(name))
    }
}

#[derive(Debug)]
pub(crate) struct Law {
    pub name: Name,
    /// Tells apart the laws that one text stands for: the monoids and the number of dummies.
    pub variant: String,
    /// Whether it has the statement of a law that comes with calcrw, wherever it was written.
    pub is_built_in: bool,
    pub variables: Vec<Variable>,
    pub statement: Term,
    pub condition: Term,
    /// Otherwise every quantifier but `∀` and `∃` must have a finite range.
    pub allows_any_range: bool,
    /// Terms whose presence in a problem makes an instance worth trying as a lemma.
    pub triggers: Vec<Term>,
}

/// A law with a term for each variable: a `Lambda` for one that has dummies.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub law: Arc<Law>,
    pub values: Vec<Term>,
}

impl Law {
    /// What a proof must say that it rests on if it uses this law: a user's law, or a user's monoid.
    pub fn assumption(&self) -> Option<Name> {
        let mut name = if self.is_built_in { None } else { Some(self.name.clone()) };
        self.statement.walk(&mut |part| {
            if let Op::Fold(Monoid::Custom(custom), _) | Op::Over(Monoid::Custom(custom)) = part.op() {
                name.get_or_insert_with(|| format!("monoid {}", custom.name).into());
            }
            name.is_none() && part.features() != 0
        });
        name
    }

    pub fn place_of(&self, term: &Term) -> Option<usize> {
        term.as_var().filter(|name| name.starts_with('?'))?;
        self.variables.iter().position(|variable| variable.term.op() == term.op())
    }

    /// The variable that `term` applies to all its dummies, with the arguments.
    pub fn application(&self, term: &Term) -> Option<(usize, Vec<Term>)> {
        let (head, arguments) = term.spine();
        self.place_of(head)
            .filter(|place| self.variables[*place].dummies.len() == arguments.len())
            .zip(Some(arguments))
    }

    /// `part` of this law with the values that are known. Its dummies take their names from the values.
    pub fn filled<'v>(&self, part: &Term, value: &impl Fn(usize) -> Option<&'v Term>) -> Term {
        if part.args().is_empty() && part.as_var().is_none() {
            return part.clone();
        }
        if let Some((place, arguments)) = self.application(part)
            && let Some(found) = value(place)
        {
            let arguments: Vec<_> = arguments.iter().map(|argument| self.filled(argument, value)).collect();
            return if arguments.is_empty() { found.clone() } else { found.arg(0).instantiate(&arguments) };
        }
        let (Op::Fold(_, dummies) | Op::Lambda(dummies)) = part.op() else {
            return part.map_args(|arg| self.filled(arg, value));
        };
        let renamed = |dummy: &Dummy| {
            let given = self.variables.iter().enumerate().find_map(|(place, variable)| {
                value(place)?
                    .op()
                    .dummies()
                    .get(variable.dummies.iter().position(|name| *name == dummy.name)?)
            });
            Dummy { name: given.unwrap_or(dummy).name.clone(), sort: dummy.sort.clone() }
        };
        let dummies: crate::trusted::term::Dummies = dummies.iter().map(renamed).collect();
        let op =
            part.monoid().map_or(Op::Lambda(dummies.clone()), |monoid| Op::Fold(monoid.clone(), dummies));
        Term::new(op, part.args().iter().map(|arg| self.filled(arg, value)))
    }
}

impl Instance {
    /// What the law's sort parameters stand for, or `None` if the values do not fit it.
    pub fn sorts(&self) -> Option<Vec<(u32, Sort)>> {
        let (law, mut parameters) = (&self.law, Vec::new());
        let pairs = || law.variables.iter().zip(&self.values);
        let fits = |(variable, value): (&Variable, &Term)| {
            let is_function =
                matches!(value.op(), Op::Lambda(dummies) if dummies.len() == variable.dummies.len());
            let is_shaped = is_function || variable.dummies.is_empty();
            value.is_closed() && is_shaped && variable.term.sort().accepts(value.sort(), &mut parameters)
        };
        if law.variables.len() != self.values.len() || !pairs().all(fits) {
            return None;
        }
        // A parameter that stands for the integers must not let an infinity in.
        parameters.iter_mut().filter(|(_, sort)| sort.is_integral()).for_each(|(_, sort)| *sort = Sort::Int);
        let is_exact = |(variable, value): (&Variable, &Term)| {
            variable.term.sort().specialised(&parameters).accepts(value.sort(), &mut Vec::new())
        };
        if pairs().all(is_exact) { Some(parameters) } else { None }
    }

    /// The condition and the statement, or `None` if the values do not fit the law.
    pub fn claims(&self) -> Option<(Term, Term)> {
        let (law, parameters) = (&self.law, self.sorts()?);
        let fill = |part: &Term| law.filled(part, &|place| self.values.get(place));
        let [condition, statement] =
            [&law.condition, &law.statement].map(|part| part.specialised(&parameters));
        let mut is_unbounded = |part: &Term| match part.op() {
            Op::Fold(Monoid::All | Monoid::Any, _) => false,
            Op::Fold(_, dummies) => !is_finite(&normalise(&fill(part.arg(0))), dummies),
            _ => false,
        };
        let is_sound = law.allows_any_range || !statement.any(&mut is_unbounded);
        if is_sound { Some((fill(&condition), fill(&statement))) } else { None }
    }
}
