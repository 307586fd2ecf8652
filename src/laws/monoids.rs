//! The `monoid` entries of a law file, and which monoids a law about `⊕` holds for.

use super::declarations::{binder, function};
use super::file::{self, Entry, Kind, Property};
use super::variant::{Choice, SEVERAL};
use crate::notation::{Binder, Expr, ExprKind, Vocabulary};
use crate::source::{Diagnostic, Span};
use crate::trusted::term::{Collection, CustomMonoid, Monoid, Name, Sort};
use std::sync::Arc;

/// `xs` stands for up to this many dummies.
const MAX_DUMMIES: usize = 3;

pub(super) struct Declared {
    monoid: Monoid,
    properties: Vec<Property>,
    distributors: Vec<Monoid>,
}

/// The monoids that come with the definitions of a source file.
pub(super) fn given(vocabulary: &Vocabulary) -> Vec<Declared> {
    let mut declared = Vec::new();
    for (name, [is_commutative, is_idempotent]) in vocabulary.given_monoids.clone() {
        let mut properties = Vec::new();
        if is_commutative {
            properties.push(Property::Commutative);
        }
        if is_idempotent {
            properties.push(Property::Idempotent);
        }
        declared.push(Declared {
            monoid: vocabulary.monoids[&name].clone(),
            properties,
            distributors: Vec::new(),
        });
    }
    declared
}

pub(super) fn declare(
    vocabulary: &mut Vocabulary,
    earlier: &[Declared],
    entry: &Entry,
) -> Result<Declared, Diagnostic> {
    let clauses = &entry.clauses;
    let is_declared = |monoid: &Monoid| earlier.iter().any(|declared| declared.monoid == *monoid);
    let monoid = match vocabulary.monoid(&entry.name) {
        Some(monoid) if !is_declared(&monoid) && clauses.formula.is_none() => monoid,
        Some(_) => {
            return Err(Diagnostic::error(entry.heading, format!("`{}` is a monoid already", entry.name)));
        }
        None => custom(vocabulary, entry)?,
    };
    vocabulary.monoids.insert(entry.name.clone(), monoid.clone());
    let mut distributors = Vec::new();
    for (name, span) in &clauses.distributors {
        let unknown = || Diagnostic::error(*span, format!("`{name}` is no monoid"));
        distributors.push(vocabulary.monoid(name).ok_or_else(unknown)?);
    }
    Ok(Declared { monoid, properties: clauses.properties.clone(), distributors })
}

fn custom(vocabulary: &Vocabulary, entry: &Entry) -> Result<Monoid, Diagnostic> {
    let malformed = || {
        Diagnostic::error(entry.heading, "a monoid needs a one-word name, its operation and its unit")
            .with_help("write `a ⊕ b = …` on one indented line, and `unit …` on the next")
    };
    let (Some([call, body]), Some(unit)) = (entry.clauses.sides(), &entry.clauses.unit) else {
        return Err(malformed());
    };
    let unit = function(vocabulary, &[], unit, None)?;
    if !matches!(call.kind, ExprKind::Generic("⊕")) || entry.name.contains(' ') {
        return Err(malformed());
    }
    let mut binders = Vec::new();
    for operand in &call.operands {
        binders.push(Binder {
            sort: Some(unit.sort().clone()),
            ..binder(entry, operand).ok_or_else(malformed)?
        });
    }
    let operation = function(vocabulary, &binders, body, None)?;
    if operation.arg(0).sort() != unit.sort() || *unit.sort() == Sort::Extended {
        return Err(Diagnostic::error(
            body.span,
            "the operation and the unit must have one sort, with no `∞`",
        ));
    }
    Ok(Monoid::Custom(Arc::new(CustomMonoid { name: entry.name.clone(), operation, unit })))
}

/// What a monoid's entry claims, as laws to be tested. A fault in one is shown at the monoid's heading.
pub(super) fn claims(monoid: &Entry) -> Vec<Entry> {
    let mut claims =
        vec![("associativity", "(a ⊕ b) ⊕ c = a ⊕ (b ⊕ c)"), ("the unit", "unit ⊕ a = a = a ⊕ unit")];
    if monoid.clauses.properties.contains(&Property::Commutative) {
        claims.push(("commutativity", "a ⊕ b = b ⊕ a"));
    }
    if monoid.clauses.properties.contains(&Property::Idempotent) {
        claims.push(("idempotence", "a ⊕ a = a"));
    }
    if !monoid.clauses.distributors.is_empty() {
        claims.push((
            "distributivity",
            "c ⊗ (a ⊕ b) = (c ⊗ a) ⊕ (c ⊗ b) ∧ c ⊗ unit = unit\n when ⊗ distributes over ⊕",
        ));
    }
    let mut laws = Vec::new();
    for (property, formula) in claims {
        let text = format!("law {property} of {}\n {formula}\n use on demand", monoid.name);
        for mut law in file::entries(&text).unwrap_or_default() {
            if let Some(formula) = &mut law.clauses.formula {
                move_to(formula, monoid.heading);
            }
            laws.push(Entry { kind: Kind::Monoid, heading: monoid.heading, span: monoid.span, ..law });
        }
    }
    laws
}

fn move_to(expr: &mut Expr, span: Span) {
    expr.span = span;
    for operand in &mut expr.operands {
        move_to(operand, span);
    }
}

/// Each way to read the `⊕`, `⊗`, `Collection` and `xs` of a law.
pub(super) fn choices(monoids: &[Declared], entry: &Entry) -> Vec<Choice> {
    let clauses = &entry.clauses;
    let formula = clauses.formula.as_ref().expect("a law has a formula");
    let is_generic = |kind: &ExprKind| matches!(kind, ExprKind::Generic(_)) || is_generic_fold(kind);
    let mut choices =
        if has(formula, &is_generic) { of_monoids(monoids, entry) } else { vec![Choice::default()] };
    // `∪` is not idempotent on bags.
    let is_generator = |kind: &ExprKind| matches!(kind, ExprKind::Fold(_, dummies) if dummies.is_empty());
    if has(formula, &is_generator)
        && !clauses.properties.contains(&Property::Idempotent)
        && let Some(of_sets) = choices.iter().find(|choice| choice.monoid == Some(Monoid::Union))
    {
        choices.push(Choice { adds_bags: true, ..of_sets.clone() });
    }
    if clauses.has_any_kind() {
        let kinds =
            |choice: Choice| Collection::ALL.map(|kind| Choice { kind: Some(kind), ..choice.clone() });
        choices = choices.into_iter().flat_map(kinds).collect();
    }
    let is_spread = |kind: &ExprKind| matches!(kind, ExprKind::Fold(_, dummies) if dummies.iter().any(|dummy| &*dummy.name == SEVERAL));
    if has(formula, &is_spread) {
        let counts = |choice: Choice| {
            (1..=MAX_DUMMIES).map(move |count| Choice { dummies: Some(count), ..choice.clone() })
        };
        choices = choices.into_iter().flat_map(counts).collect();
    }
    choices
}

fn of_monoids(monoids: &[Declared], entry: &Entry) -> Vec<Choice> {
    let mut choices = Vec::new();
    for declared in monoids {
        let fits = match entry.kind {
            Kind::Monoid => entry.name.ends_with(&format!(" of {}", declared.monoid.symbol())),
            _ if declared.monoid == Monoid::Count && !fits_count(entry) => false,
            _ => entry.clauses.properties.iter().all(|property| declared.properties.contains(property)),
        };
        if !fits {
            continue;
        }
        let plain = Choice { monoid: Some(declared.monoid.clone()), ..Choice::default() };
        if entry.clauses.distributors.is_empty() {
            choices.push(plain);
        } else {
            let with =
                |distributor: &Monoid| Choice { distributor: Some(distributor.clone()), ..plain.clone() };
            choices.extend(declared.distributors.iter().map(with));
        }
    }
    choices
}

/// A law about `Σ` fits `#` if it only moves its terms about.
fn fits_count(entry: &Entry) -> bool {
    let Some([left, _]) = entry.clauses.sides() else { return false };
    let is_counted =
        |term: &Name| entry.clauses.sorts.iter().any(|(name, sort)| name == term && *sort != Sort::Int);
    is_generic_fold(&left.kind) && matches!(&left.operands[1].kind, ExprKind::Name(term) if is_counted(term))
}

fn has(expr: &Expr, test: &impl Fn(&ExprKind) -> bool) -> bool {
    test(&expr.kind) || expr.operands.iter().any(|operand| has(operand, test))
}

fn is_generic_fold(kind: &ExprKind) -> bool {
    matches!(kind, ExprKind::Fold(spelling, _) if &**spelling == "⊕")
}
