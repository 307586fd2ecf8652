//! Resolving names and inferring types. Subtypes are carried along but never compared here: they become
//! obligations.

mod declarations;
mod expressions;
mod hints;
mod infix;
mod instances;
mod overloading;
mod patterns;
mod quotients;

pub(super) use declarations::elaborate;
pub(super) use infix::inbuilt_fixity;

use super::print::Printer;
use super::spec::{Place, Spec};
use super::syntax::{LEADING_BAR, is_non_word_mark};
use super::tree::{BOOLEAN, Form, INTEGER, Node, Type};
use crate::source::{Diagnostic, Span};
use crate::trusted::term::{Map, Name};
use overloading::Constraint;
use std::borrow::Cow;

const MAX_TYPE_PARTS: usize = 20_000;

type Checked<T> = Result<T, Diagnostic>;

/// Predicates nest in the types of predicates only so deep, which ends one that is in its own type.
const MAX_PREDICATE_DEPTH: usize = 4;
/// Types can double in size with each definition, so a walk over one is cut off here.
const MAX_TYPE_SIZE: usize = 20_000;

/// What a trial may have to take back of a meta.
enum Undo {
    Binding(usize),
    Pin(usize),
}

pub(super) struct Checker<'a> {
    spec: Cow<'a, Spec>,
    metas: Vec<Option<Type>>,
    /// The types that some metas must be in their subtypes too.
    pins: Map<usize, Type>,
    /// The bindings and pins in their order, so that a trial can be undone.
    trail: Vec<Undo>,
    constraints: Vec<Constraint>,
    /// What each overloaded name turned out to be, and at which type.
    choices: Vec<Option<(Form, Type)>>,
    /// Each local variable as written, and its node.
    locals: Vec<(Name, Node)>,
    type_variables: Vec<(Name, Type)>,
    /// The names that nothing declares, where those are allowed.
    free: Option<Map<Name, Type>>,
    /// Whether a type that nothing fixes is taken to be the integers.
    has_default: bool,
    /// The name and place of each declaration that is being checked.
    declarations: Vec<(Name, Place)>,
    /// The quotient types that are used but not defined, each with the number of the declaration that does so.
    implied_types: Vec<(usize, Name)>,
}

/// Checks expressions in the scope of a spec. All are Boolean, except the first if it is no claim. The
/// error comes with the place of its expression.
pub(super) fn expressions(
    spec: &Spec,
    written: &[Node],
    is_claim: bool,
    allows_free: bool,
) -> Result<Vec<Node>, (usize, Diagnostic)> {
    let mut checker = Checker {
        free: if allows_free { Some(Map::default()) } else { None },
        has_default: true,
        ..Checker::new(Cow::Borrowed(spec))
    };
    let mut checked = Vec::new();
    for (place, expression) in written.iter().enumerate() {
        let ty = if is_claim || place > 0 { Type::named(BOOLEAN) } else { checker.fresh() };
        let node = checker.check(expression, &ty).and_then(|node| checker.settle_all().map(|()| node));
        checked.push(node.map_err(|error| (place, error))?);
    }
    checked
        .iter()
        .enumerate()
        .map(|(place, node)| checker.finished(node).map_err(|error| (place, error)))
        .collect()
}

/// A type as written, in the scope of a spec and of these type variables.
pub(super) fn written_type(spec: &Spec, written: &Type, variables: &[Name], span: Span) -> Checked<Type> {
    let mut checker = Checker::new(Cow::Borrowed(spec));
    checker.enter(variables);
    let ty = checker.convert(written, true)?;
    checker.settle_all()?;
    checker.finished_type(&ty, span, 0)
}

/// What other languages write, with Metaslang's word for it.
#[rustfmt::skip]
const FOREIGN: &[(&str, &str)] = &[
    ("Int", "Integer"), ("Bool", "Boolean"), ("Maybe", "Option"), ("Just", "Some"), ("Nothing", "None"),
    ("True", "true"), ("False", "false"), ("not", "~"), ("reverse", "rev"), ("head", "hd"), ("tail", "tl"),
];
const FOREIGN_INFIX: &[(&str, &str)] =
    &[("==", "="), ("!=", "~="), ("/=", "~="), ("<>", "~="), ("mod", "rem")];

fn unknown<'a>(kind: &str, name: &str, known: impl Iterator<Item = &'a str>, span: Span) -> Diagnostic {
    let error = Diagnostic::error(span, format!("unknown {kind} `{name}`"));
    match crate::notation::functional::nearest(name, known) {
        _ if let Some((_, spelling)) =
            FOREIGN.iter().chain(FOREIGN_INFIX).find(|(other, _)| *other == name) =>
        {
            error.with_help(format!("Metaslang writes `{spelling}`"))
        }
        Some(nearest) => error.with_help(format!("did you mean `{nearest}`?")),
        None if name.len() > 1 && name.chars().all(is_non_word_mark) => {
            error.with_help("marks that touch make one symbol; put spaces between operators")
        }
        None => error,
    }
}

impl<'a> Checker<'a> {
    fn new(spec: Cow<'a, Spec>) -> Checker<'a> {
        Checker {
            spec,
            metas: Vec::new(),
            pins: Map::default(),
            trail: Vec::new(),
            constraints: Vec::new(),
            choices: Vec::new(),
            locals: Vec::new(),
            type_variables: Vec::new(),
            free: None,
            has_default: false,
            declarations: Vec::new(),
            implied_types: Vec::new(),
        }
    }

    /// Starts on a declaration that binds these type variables.
    fn enter(&mut self, variables: &[Name]) {
        self.type_variables =
            variables.iter().map(|name| (name.clone(), Type::Variable(name.clone()))).collect();
    }

    fn fresh(&mut self) -> Type {
        self.metas.push(None);
        Type::Meta(self.metas.len() - 1)
    }

    fn instance(&mut self, parameters: &[Name], ty: &Type) -> Type {
        let values: Vec<_> = parameters.iter().map(|name| (name.clone(), self.fresh())).collect();
        ty.substituted(&values)
    }

    fn resolved<'t>(&'t self, mut ty: &'t Type) -> &'t Type {
        while let Type::Meta(meta) = ty
            && let Some(value) = &self.metas[*meta]
        {
            ty = value;
        }
        ty
    }

    /// Like [`Spec::exposed`], looking through metas too.
    fn exposed(&self, ty: &Type) -> Type {
        match self.spec.exposed(self.resolved(ty)) {
            Type::Meta(meta) if let Some(value) = &self.metas[meta] => self.exposed(value),
            other => other,
        }
    }

    /// The type with what is known of its metas, as far as `room` allows.
    fn known(&self, ty: &Type, room: &mut usize) -> Type {
        *room = room.saturating_sub(1);
        if *room == 0 { Type::Unknown } else { self.chosen_type(ty).map(|part| self.known(part, room)) }
    }

    /// The metas of the type that have no value. `None` if the type is too large to tell.
    fn open_metas(&self, ty: &Type) -> Option<Vec<usize>> {
        let (mut found, mut pending) = (Vec::new(), vec![ty]);
        for _ in 0..MAX_TYPE_SIZE {
            match pending.pop().map(|next| self.resolved(next)) {
                None => return Some(found),
                Some(Type::Meta(meta)) if !found.contains(meta) => found.push(*meta),
                Some(other) => pending.extend(other.parts().into_iter().rev()),
            }
        }
        None
    }

    fn unify(&mut self, a: &Type, b: &Type) -> bool {
        let (open_a, open_b) = (self.exposed(a), self.exposed(b));
        let mut bind = |meta: usize, value: &Type| {
            let fits = self.open_metas(value).is_some_and(|inside| !inside.contains(&meta));
            if fits {
                self.metas[meta] = Some(value.clone());
                self.trail.push(Undo::Binding(meta));
            }
            fits
        };
        let is_alike = match (&open_a, &open_b) {
            (Type::Meta(x), Type::Meta(y)) if x == y => return true,
            (Type::Meta(meta), _) => return bind(*meta, b),
            (_, Type::Meta(meta)) => return bind(*meta, a),
            (Type::Variable(x), Type::Variable(y)) | (Type::Named(x, _), Type::Named(y, _)) => x == y,
            (Type::Arrow(_), Type::Arrow(_)) => true,
            (Type::Record(x), Type::Record(y)) => {
                x.iter().map(|(name, _)| name).eq(y.iter().map(|(name, _)| name))
            }
            _ => false,
        };
        let pairs = || open_a.parts().into_iter().zip(open_b.parts());
        if !is_alike || !pairs().all(|(x, y)| self.unify(x, y)) {
            return false;
        }
        if matches!(open_a, Type::Named(..)) {
            for ((x, y), variance) in pairs().zip(self.spec.variances(&open_a)) {
                if variance.is_rigid() {
                    self.pin(x, y);
                }
            }
        }
        true
    }

    fn undo_to(&mut self, mark: usize) {
        for undo in self.trail.drain(mark..) {
            match undo {
                Undo::Binding(meta) => self.metas[meta] = None,
                Undo::Pin(meta) => drop(self.pins.swap_remove(&meta)),
            }
        }
    }

    /// Unifies if it can, and otherwise changes nothing.
    fn try_unify(&mut self, a: &Type, b: &Type) -> bool {
        let mark = self.trail.len();
        let fits = self.unify(a, b);
        if !fits {
            self.undo_to(mark);
        }
        fits
    }

    fn show(&self, ty: &Type) -> String {
        format!("`{}`", Printer::new(&self.spec).ty(&self.known(ty, &mut 200)))
    }

    fn expect(&mut self, wanted: &Type, found: &Type, span: Span) -> Checked<()> {
        if self.try_unify(wanted, found) {
            Ok(())
        } else {
            Err(Diagnostic::error(
                span,
                format!("expected {}, found {}", self.show(wanted), self.show(found)),
            ))
        }
    }

    /// Looks up the names of a type as written. Its predicates are checked, or else left out.
    fn convert(&mut self, written: &Type, with_predicates: bool) -> Checked<Type> {
        Ok(match written {
            Type::Unknown => self.fresh(),
            Type::Subtype(base, predicate)
                if let Some((name, span)) = self.first_summand(base, predicate) =>
            {
                return Err(Diagnostic::error(span, format!("unknown type `{name}`")).with_help(LEADING_BAR));
            }
            Type::Written(name, arguments, span) => {
                let arguments = arguments
                    .iter()
                    .map(|argument| self.convert(argument, with_predicates))
                    .collect::<Checked<Vec<_>>>()?;
                let ty = self.named_type(name, Some(arguments), *span)?;
                // Abbreviations can double in size one after another.
                if with_predicates && !self.spec.fits_in(&ty, &mut { MAX_TYPE_PARTS }) {
                    let message = format!("written out, this type has more than {MAX_TYPE_PARTS} parts");
                    return Err(Diagnostic::error(*span, message));
                }
                ty
            }
            Type::Arrow(sides) => Type::arrow(
                self.convert(&sides[0], with_predicates)?,
                self.convert(&sides[1], with_predicates)?,
            ),
            Type::Record(fields) => Type::Record(
                fields
                    .iter()
                    .map(|(name, ty)| Ok((name.clone(), self.convert(ty, with_predicates)?)))
                    .collect::<Checked<_>>()?,
            ),
            Type::Subtype(base, predicate) if with_predicates => {
                let base = self.convert(base, true)?;
                let needs = |error: Diagnostic| Diagnostic {
                    help: error.help.clone().or(Some("a subtype needs a predicate on its supertype".into())),
                    ..error
                };
                let predicate = self.check(predicate, &Type::predicate(base.clone())).map_err(needs)?;
                Type::Subtype(base.into(), predicate.into())
            }
            Type::Subtype(base, _) => self.convert(base, false)?,
            _ => written.clone(),
        })
    }

    /// The first constructor of a sum that lacks its first bar, and so was read as a subtype.
    fn first_summand<'t>(&self, base: &'t Type, predicate: &Node) -> Option<(&'t Name, Span)> {
        let Type::Written(name, _, span) = base else { return None };
        let next = if predicate.form == Form::Juxtaposed { predicate.parts.first()? } else { predicate };
        let is_capital = |name: &Name| name.starts_with(char::is_uppercase) && !name.contains('.');
        let is_sum = is_capital(name) && matches!(&next.form, Form::Name(other) if is_capital(other));
        let is_known = !self.spec.types_named(name).is_empty()
            || self.type_variables.iter().any(|(variable, _)| variable == name);
        if is_sum && !is_known { Some((name, *span)) } else { None }
    }

    /// With no `arguments`, they are left to inference.
    fn named_type(&mut self, name: &Name, arguments: Option<Vec<Type>>, span: Span) -> Checked<Type> {
        let error = |message: String| Diagnostic::error(span, message);
        if let Some((_, variable)) = self.type_variables.iter().rfind(|(known, _)| known == name) {
            if arguments.is_some_and(|given| !given.is_empty()) {
                return Err(error(format!("the type variable `{name}` takes no parameters")));
            }
            return Ok(variable.clone());
        }
        let info = match &self.spec.types_named(name)[..] {
            [only] => (*only).clone(),
            [] if name.len() == 1 && name.starts_with(char::is_lowercase) => {
                return Err(error(format!("unknown type `{name}`"))
                    .with_help(format!("a type variable needs a binder, such as `[{name}]`")));
            }
            [] => {
                let all = self
                    .spec
                    .types
                    .by_name
                    .keys()
                    .chain(self.spec.library.iter().flat_map(|library| library.types.by_name.keys()));
                return Err(unknown("type", name, all.map(|known| super::tree::simple(known)), span));
            }
            several => {
                let names: Vec<String> =
                    several.iter().map(|info| format!("`{}`", info.names.join("` = `"))).collect();
                return Err(error(format!("the type `{name}` is ambiguous"))
                    .with_help(format!("it may be {}", names.join(" or "))));
            }
        };
        let (wanted, arguments) = (
            info.parameters.len(),
            arguments.unwrap_or_else(|| info.parameters.iter().map(|_| self.fresh()).collect()),
        );
        if arguments.len() != wanted {
            return Err(error(format!(
                "the type `{name}` takes {wanted} parameter{}, not {}",
                if wanted == 1 { "" } else { "s" },
                arguments.len()
            )));
        }
        Ok(Type::Named(info.names[0].clone(), arguments.into()))
    }

    fn finished_type(&self, ty: &Type, span: Span, depth: usize) -> Checked<Type> {
        let open =
            self.open_metas(ty).ok_or_else(|| Diagnostic::error(span, "the type of this is too large"))?;
        if !open.is_empty() && !self.has_default {
            let error = Diagnostic::error(
                span,
                format!("the type of this cannot be inferred uniquely: it is {}", self.show(ty)),
            );
            return Err(error.with_help("add an annotation, as in `[] : List Nat`"));
        }
        let mut failure = None;
        let filled = self.filled(ty, depth, &mut failure);
        failure.map_or(Ok(filled), Err)
    }

    fn filled(&self, ty: &Type, depth: usize, failure: &mut Option<Diagnostic>) -> Type {
        match self.chosen_type(ty) {
            Type::Meta(_) => Type::named(INTEGER),
            Type::Subtype(base, _) if depth == MAX_PREDICATE_DEPTH => self.filled(base, depth, failure),
            Type::Subtype(base, predicate) => match self.finished_at(predicate, depth + 1) {
                Ok(predicate) => Type::Subtype(self.filled(base, depth, failure).into(), predicate.into()),
                Err(error) => {
                    *failure = Some(error);
                    Type::Unknown
                }
            },
            other => other.map(|part| self.filled(part, depth, failure)),
        }
    }

    /// The node with no meta and no overloaded name left.
    fn finished(&self, node: &Node) -> Checked<Node> {
        self.finished_at(node, 0)
    }

    fn finished_at(&self, node: &Node, depth: usize) -> Checked<Node> {
        let node = &self.settled(node);
        let parts =
            node.parts.iter().map(|part| self.finished_at(part, depth)).collect::<Checked<Vec<_>>>()?;
        Ok(Node::new(node.form.clone(), parts, self.finished_type(&node.ty, node.span, depth)?, node.span))
    }

    /// An overloaded name as what it turned out to be, if that is known.
    fn settled(&self, node: &Node) -> Node {
        match node.form {
            Form::Overloaded(choice) if let Some((form, ty)) = &self.choices[choice] => {
                Node::new(form.clone(), [], ty.clone(), node.span)
            }
            _ => node.clone(),
        }
    }
}
