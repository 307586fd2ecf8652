//! What must wait until more is known of a type: overloaded names, fields, and record updates.

use super::{Checked, Checker};
use crate::lang::metaslang::tree::{Form, Node, Type, is_position};
use crate::source::{Diagnostic, Span};
use crate::trusted::term::{Map, Name};

/// One thing that a name may stand for.
#[derive(Clone)]
pub(super) struct Candidate {
    pub form: Form,
    /// How an error names it.
    pub label: Name,
    pub parameters: Vec<Name>,
    pub ty: Type,
    /// Among candidates that all fit, the highest is meant.
    pub rank: u8,
}

pub(super) enum Question {
    Which { choice: usize, written: Name, candidates: Vec<Candidate>, ty: Type },
    Field { record: Type, field: Name, ty: Type },
    Update { old: Type, new: Type, ty: Type },
}

pub(super) struct Constraint {
    question: Question,
    span: Span,
}

impl Checker<'_> {
    pub(super) fn ask(&mut self, question: Question, span: Span) {
        self.constraints.push(Constraint { question, span });
    }

    pub(super) fn one_of(&mut self, written: &Name, mut candidates: Vec<Candidate>, span: Span) -> Node {
        if candidates.len() == 1 {
            let only = candidates.remove(0);
            return Node::new(only.form, [], self.instance(&only.parameters, &only.ty), span);
        }
        let (choice, ty) = (self.choices.len(), self.fresh());
        self.choices.push(None);
        self.ask(Question::Which { choice, written: written.clone(), candidates, ty: ty.clone() }, span);
        Node::new(Form::Overloaded(choice), [], ty, span)
    }

    /// Answers what can be answered of the constraints from this place on.
    pub(super) fn settle(&mut self, from: usize) -> Checked<()> {
        loop {
            let waiting = self.constraints.split_off(from.min(self.constraints.len()));
            let mut has_progressed = false;
            for mut constraint in waiting {
                if self.answer(&mut constraint)? {
                    has_progressed = true
                } else {
                    self.constraints.push(constraint)
                }
            }
            if !has_progressed {
                return Ok(());
            }
        }
    }

    /// Also makes the choices for which there is a preference.
    pub(super) fn settle_by_preference(&mut self) -> Checked<()> {
        self.settle_by(Checker::preferred)
    }

    fn settle_by(&mut self, choose: fn(&Self, usize) -> Option<Candidate>) -> Checked<()> {
        loop {
            self.settle(0)?;
            let Some((place, preferred)) =
                (0..self.constraints.len()).find_map(|place| Some((place, choose(self, place)?)))
            else {
                return Ok(());
            };
            if let Question::Which { candidates, .. } = &mut self.constraints[place].question {
                *candidates = vec![preferred];
            }
        }
    }

    pub(super) fn settle_all(&mut self) -> Checked<()> {
        self.settle_by_preference()?;
        self.settle_by(|checker, place| checker.preferred(place).or_else(|| checker.on_integers(place)))?;
        let Some(Constraint { question, span }) = self.constraints.first() else { return Ok(()) };
        Err(match question {
            Question::Which { written, candidates, .. } => {
                let error = Diagnostic::error(*span, format!("`{written}` is ambiguous here"));
                error.with_help(format!(
                    "qualify it or add a type annotation; it may be {}",
                    self.listed(candidates)
                ))
            }
            Question::Field { field, .. } => Diagnostic::error(
                *span,
                format!("the type from which `{field}` is selected cannot be inferred"),
            )
            .with_help("add a type annotation"),
            Question::Update { .. } => {
                Diagnostic::error(*span, "the record types of `<<` cannot be inferred")
                    .with_help("add a type annotation")
            }
        })
    }

    fn listed(&self, candidates: &[Candidate]) -> String {
        candidates
            .iter()
            .map(|candidate| format!("`{}` of type {}", candidate.label, self.show(&candidate.ty)))
            .collect::<Vec<_>>()
            .join(", or ")
    }

    /// The candidate of the highest rank; else the one that asks for exactly the argument's type; else,
    /// among the library's, the one that asks least.
    fn preferred(&self, place: usize) -> Option<Candidate> {
        let Question::Which { candidates, ty, .. } = &self.constraints[place].question else { return None };
        let top = candidates.iter().map(|candidate| candidate.rank).max()?;
        let best: Vec<&Candidate> = candidates.iter().filter(|candidate| candidate.rank == top).collect();
        let argument =
            |ty: &Type| if let Type::Arrow(sides) = self.exposed(ty) { sides[0].clone() } else { ty.clone() };
        let identity = |ty: &Type| self.spec.likeness(&self.known(&argument(ty), &mut 200));
        let only = |test: &dyn Fn(&Candidate) -> bool| match best
            .iter()
            .filter(|candidate| test(candidate))
            .collect::<Vec<_>>()[..]
        {
            [only] => Some((*only).clone()),
            _ => None,
        };
        let is_known = self.open_metas(&argument(ty))?.is_empty();
        let is_plain_library_op = |c: &Candidate| {
            matches!(&c.form, Form::Op(name) if self.spec.is_library_op(name))
                && !identity(&c.ty).contains('|')
        };
        only(&|_| true)
            .or_else(|| only(&|c| is_known && identity(&c.ty) == identity(ty)))
            .or_else(|| only(&|c| is_known && is_plain_library_op(c)))
    }

    /// The language has `<` and its kin on integers alone. Those on strings are additions, which must not
    /// make a spec ambiguous.
    fn on_integers(&self, place: usize) -> Option<Candidate> {
        let Question::Which { written, candidates, .. } = &self.constraints[place].question else {
            return None;
        };
        let is_library_order = matches!(&**written, "<" | "<=" | ">" | ">=")
            && candidates.iter().all(|candidate| self.spec.is_library_op(&candidate.label));
        candidates
            .iter()
            .find(|candidate| is_library_order && candidate.label.starts_with("Integer."))
            .cloned()
    }

    fn fits(&mut self, candidate: &Candidate, ty: &Type) -> bool {
        let (mark, metas) = (self.trail.len(), self.metas.len());
        let instance = self.instance(&candidate.parameters, &candidate.ty);
        let fits = self.unify(&instance, ty);
        self.undo_to(mark);
        self.metas.truncate(metas);
        fits
    }

    /// Whether the constraint is now settled.
    fn answer(&mut self, constraint: &mut Constraint) -> Checked<bool> {
        let span = constraint.span;
        let (wanted, found) = match &mut constraint.question {
            Question::Which { choice, written, candidates, ty } => {
                let fitting: Vec<Candidate> =
                    candidates.iter().filter(|candidate| self.fits(candidate, ty)).cloned().collect();
                match &fitting[..] {
                    [] => {
                        let error =
                            Diagnostic::error(span, format!("no `{written}` has the type {}", self.show(ty)));
                        return Err(error.with_help(format!("there is {}", self.listed(candidates))));
                    }
                    [only] => {
                        let instance = self.instance(&only.parameters, &only.ty);
                        self.choices[*choice] = Some((only.form.clone(), instance.clone()));
                        (ty.clone(), instance)
                    }
                    _ => {
                        *candidates = fitting;
                        return Ok(false);
                    }
                }
            }
            Question::Field { record, field, ty } => match &self.exposed(record) {
                Type::Meta(_) => return Ok(false),
                Type::Record(fields)
                    if let Some((_, found)) = fields.iter().find(|(name, _)| name == field) =>
                {
                    (ty.clone(), found.clone())
                }
                _ => {
                    return Err(Diagnostic::error(
                        span,
                        format!("the type {} has no component `{field}`", self.show(record)),
                    ));
                }
            },
            Question::Update { old, new, ty } => match (self.exposed(old), self.exposed(new)) {
                (Type::Meta(_), _) | (_, Type::Meta(_)) => return Ok(false),
                (Type::Record(old), Type::Record(new))
                    if !old.iter().chain(new.iter()).any(|(name, _)| is_position(name)) =>
                {
                    let mut fields: Map<Name, Type> = old.iter().cloned().collect();
                    for (name, ty) in new.iter() {
                        if let Some(earlier) = fields.insert(name.clone(), ty.clone()) {
                            self.expect(&earlier, ty, span).map_err(|error| {
                                error.with_help(format!("`<<` cannot change the type of `{name}`"))
                            })?;
                        }
                    }
                    fields.sort_keys();
                    (ty.clone(), Type::Record(fields.into_iter().collect()))
                }
                _ => {
                    return Err(Diagnostic::error(
                        span,
                        format!("`<<` needs two records, not {} and {}", self.show(old), self.show(new)),
                    ));
                }
            },
        };
        self.expect(&wanted, &found, span).map(|()| true)
    }
}
