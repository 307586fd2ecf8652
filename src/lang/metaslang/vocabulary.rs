//! A spec's names for expressions in the notation of quantifiers, where each of its monoids is a quantifier.

use super::lower::Lowering;
use super::raise::type_of;
use super::spec::{OpInfo, Place, Spec};
use super::tree::simple;
use crate::notation::Vocabulary;
use crate::notation::functional::{Imports, Purpose, as_constant, hide_nothing};
use crate::source::{Source, Span};
use crate::trusted::term::{CustomMonoid, Monoid, Name, Term};
use std::sync::Arc;

/// Whether a fact says that the two sides are equal for all values of the variables, in whatever order.
fn is_stated(facts: &[Term], variables: &[Term], left: &Term, right: &Term) -> bool {
    let orders: &[&[usize]] = &[&[0, 1, 2], &[0, 2, 1], &[1, 0, 2], &[1, 2, 0], &[2, 0, 1], &[2, 1, 0]];
    let says = |fact: &Term, order: &[usize]| {
        let values: Vec<Term> = order.iter().filter_map(|place| variables.get(*place).cloned()).collect();
        let sorts_fit = fact.op().dummies().iter().map(|dummy| &dummy.sort).eq(values.iter().map(Term::sort));
        let is_total =
            fact.monoid() == Some(&Monoid::All) && sorts_fit && fact.arg(0).as_bool() == Some(true);
        is_total
            && fact
                .arg(1)
                .instantiate(&values)
                .conjuncts()
                .iter()
                .any(|part| *part == left.equals(right) || *part == right.equals(left))
    };
    facts.iter().any(|fact| orders.iter().any(|order| says(fact, order)))
}

/// The monoid of an op that the facts make associative with a unit, and whether they make it commutative
/// and idempotent.
fn monoid_of(name: &Name, op: &Term, facts: &[Term]) -> Option<(Monoid, [bool; 2])> {
    let (sort, rest) = op.sort().signature()?;
    if rest.signature()? != (sort.clone(), sort.clone()) {
        return None;
    }
    let all = ["x", "y", "z"].map(|name| Term::var(name, sort.clone()));
    let ([x, y, z], on) = (&all, |a: &Term, b: &Term| op.applied([a.clone(), b.clone()]));
    if !is_stated(facts, &all, &on(&on(x, y), z), &on(x, &on(y, z))) {
        return None;
    }
    let is_commutative = is_stated(facts, &all[..2], &on(x, y), &on(y, x));
    let mut constants = Vec::new();
    for fact in facts {
        fact.walk(&mut |part| {
            if part.is_closed() && *part.sort() == sort {
                constants.push(part.clone());
            }
            true
        });
    }
    let unit = constants.into_iter().find(|unit| {
        let sides = [on(unit, x), on(x, unit)].map(|side| is_stated(facts, &all[..1], &side, x));
        sides == [true; 2] || (is_commutative && sides != [false; 2])
    })?;
    let monoid = CustomMonoid { name: name.clone(), operation: Term::lambda(&all[..2], &on(x, y)), unit };
    Some((Monoid::Custom(Arc::new(monoid)), [is_commutative, is_stated(facts, &all[..1], &on(x, x), x)]))
}

impl Spec {
    /// This spec with a curried op for each import whose name it does not have.
    pub fn importing(&self, mut imports: Imports) -> Spec {
        let mut spec = self.clone();
        let place = Place { source: Source::new("", "").into(), span: Span::default() };
        imports.names.retain(|name, _| self.ops.candidates(name).is_empty());
        for (name, term) in &imports.names {
            let info = Arc::new(OpInfo {
                names: vec![name.clone()],
                fixity: None,
                parameters: Vec::new(),
                ty: type_of(term.sort()),
                is_inferred: false,
                body: None,
                place: place.clone(),
            });
            spec.ops.insert(&info.names, &info);
        }
        Spec { imports: Arc::new(imports), ..spec }
    }

    /// The ops that are not polymorphic, by their names without qualifiers where those are clear; and the
    /// spec's facts.
    pub fn vocabulary(&self) -> (Vocabulary, Vec<Term>) {
        let mut lowering = Lowering::new(self, Purpose::Reasoning);
        let ops = self.ops.by_name.iter().filter(|(_, info)| info.parameters.is_empty());
        let short = |name: &Name| {
            if self.ops.candidates(simple(name)).len() == 1 { simple(name).into() } else { name.clone() }
        };
        let (names, mut terms): (Vec<Name>, Vec<Term>) =
            ops.map(|(name, info)| (short(name), lowering.op(name, &info.ty))).unzip();
        terms.extend(lowering.premises(&self.facts(), true));
        hide_nothing(&mut terms, &mut lowering.definitions);
        // The operation of a quantifier is closed, so the ops become unknown constants if there is one.
        let constants: Vec<(Term, Term)> = terms[..names.len()].iter().filter_map(as_constant).collect();
        let closed: Vec<Term> = terms.iter().map(|term| term.substitute(&constants)).collect();
        let mut vocabulary = Vocabulary { definitions: lowering.definitions, ..Vocabulary::default() };
        for (name, op) in names.iter().zip(&closed) {
            if let Some((monoid, properties)) = monoid_of(name, op, &closed[names.len()..]) {
                vocabulary.monoids.insert(name.clone(), monoid);
                vocabulary.given_monoids.insert(name.clone(), properties);
            }
        }
        let mut terms = if vocabulary.monoids.is_empty() { terms } else { closed };
        let facts = terms.split_off(names.len());
        vocabulary.names = names.into_iter().zip(terms).collect();
        (vocabulary, facts)
    }
}
