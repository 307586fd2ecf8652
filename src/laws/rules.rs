//! Laws with a direction, and the index that finds those which may match a term.

use super::file::{Clauses, Usage};
use super::written::{Variant, Written};
use crate::notation::Vocabulary;
use crate::source::Diagnostic;
use crate::trusted::arith::normalise;
use crate::trusted::law::Law;
use crate::trusted::term::{Collection, Map, Name, Op, Term};
use std::sync::{Arc, OnceLock};

pub(crate) struct Rule {
    pub law: Arc<Law>,
    pub is_backward: bool,
    /// Normal: the side to look for, or for a lemma the triggers.
    pub patterns: Vec<Term>,
}

impl Rule {
    pub fn new(law: &Arc<Law>, usage: Usage) -> Rule {
        let is_backward = usage == Usage::Backwards;
        let patterns = match usage {
            Usage::Lemma if law.triggers.is_empty() => usual_triggers(law),
            Usage::Lemma => law.triggers.iter().map(normalise).collect(),
            _ => vec![normalise(law.statement.arg(usize::from(is_backward)))],
        };
        Rule { law: law.clone(), is_backward, patterns }
    }

    /// The features that a term must have if the first pattern is to match it.
    pub(super) fn features(&self) -> u64 {
        // Negation turns `∧` into `∨`, and a display is matched as its parts joined.
        let optional = [Op::And, Op::Or, Op::Concat, Op::Union].iter().fold(0, |all, op| all | op.features());
        self.patterns.first().map_or(0, |pattern| pattern.features() & !optional)
    }
}

/// A rule that is made when a term first has its features.
struct Slot {
    features: u64,
    /// The places of the entry and of its variant.
    place: (usize, usize),
    rule: OnceLock<Option<Rule>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Group {
    usage: Usage,
    has_fold: bool,
    has_collection: bool,
}

#[derive(Default)]
pub(super) struct RuleIndex {
    slots: Map<Group, Vec<Slot>>,
    /// The rules for calls, so that laws about many functions cost no more than laws about few.
    by_function: Map<(Usage, Name), Vec<Rule>>,
}

impl RuleIndex {
    /// `place` is where the entry will stand among those given to [`RuleIndex::candidates`].
    pub fn add(
        &mut self,
        written: &Written,
        place: usize,
        vocabulary: &Vocabulary,
    ) -> Result<(), Diagnostic> {
        let clauses = &written.entry.clauses;
        for (number, Variant { choice, law }) in written.variants.iter().enumerate() {
            let law = law.get().and_then(|law| law.as_ref().ok());
            for usage in usages(clauses, law) {
                let pattern = match (usage, clauses.sides()) {
                    (Usage::Lemma, _) => clauses.triggers.first(),
                    (Usage::Backwards, Some(sides)) => sides.get(1),
                    (_, Some(sides)) => sides.first(),
                    (_, None) => {
                        return Err(Diagnostic::error(written.entry.heading, "only an equation can rewrite"));
                    }
                };
                let place = (place, number);
                let Some(law) = law else {
                    let in_text =
                        |pattern| choice.features(pattern, vocabulary) | choice.collection_features(clauses);
                    self.push(
                        usage,
                        Slot { features: pattern.map_or(0, in_text), place, rule: OnceLock::new() },
                    );
                    continue;
                };
                let rule = Rule::new(law, usage);
                match rule.patterns.first().and_then(called_function).cloned() {
                    Some(function) => self.by_function.entry((usage, function)).or_default().push(rule),
                    None => {
                        self.push(usage, Slot { features: rule.features(), place, rule: Some(rule).into() })
                    }
                }
            }
        }
        Ok(())
    }

    fn push(&mut self, usage: Usage, slot: Slot) {
        let has_fold = slot.features & 1 != 0;
        let group = Group { usage, has_fold, has_collection: Collection::is_among(slot.features) };
        self.slots.entry(group).or_default().push(slot);
    }

    /// The rules of this usage whose first pattern may match the term, the more special groups first.
    pub fn candidates<'a>(
        &'a self,
        entries: &'a [Written],
        usage: Usage,
        term: &'a Term,
    ) -> impl Iterator<Item = &'a Rule> {
        let groups = [(true, true), (false, true), (true, false), (false, false)]
            .into_iter()
            .map(move |(has_fold, has_collection)| Group { usage, has_fold, has_collection })
            .filter(|group| {
                (term.has_fold() || !group.has_fold) && (term.has_collection() || !group.has_collection)
            });
        let slots = groups.filter_map(|group| self.slots.get(&group)).flatten();
        let general = slots.filter(|slot| term.has_features(slot.features)).filter_map(move |slot| {
            let written = &entries[slot.place.0];
            let rule = || Some(Rule::new(written.law(&written.variants[slot.place.1]).ok()?, usage));
            slot.rule.get_or_init(rule).as_ref()
        });
        let for_call = match called_function(term) {
            Some(function) if !self.by_function.is_empty() => {
                self.by_function.get(&(usage, function.clone()))
            }
            _ => None,
        };
        general.chain(for_call.into_iter().flatten())
    }
}

fn called_function(term: &Term) -> Option<&Name> {
    let mut head = term;
    while *head.op() == Op::Select {
        head = head.arg(0);
    }
    if let Op::Defined(name) = head.op() { Some(name) } else { None }
}

/// Those of the `use` clause. Every built-in law has one; for a user's law they may be guessed.
fn usages(clauses: &Clauses, law: Option<&Arc<Law>>) -> Vec<Usage> {
    if let Some(usages) = &clauses.usages {
        return usages.clone();
    }
    let Some(law) = law else { return Vec::new() };
    match (law.statement.op(), law.statement.args()) {
        (Op::Eq, [left, right]) if right.size() < left.size() => vec![Usage::Simplify, Usage::Lemma],
        (Op::Eq, _) => vec![Usage::Explore, Usage::Backwards, Usage::Lemma],
        _ => vec![Usage::Lemma],
    }
}

/// The first of the statement's largest non-arithmetic parts that between them hold all its variables. For
/// `f x + g y ≥ 0` they are `f x` and `g y`.
fn usual_triggers(law: &Law) -> Vec<Term> {
    let (mut triggers, mut missing) = (Vec::new(), law.statement.variables());
    law.statement.walk(&mut |part| {
        let is_plain = part.op().is_comparison() || (part.op().is_ring() || part.op().is_connective());
        if !is_plain
            && law.application(part).is_none()
            && missing.iter().any(|variable| part.mentions(variable))
        {
            missing.retain(|variable| !part.mentions(variable));
            triggers.push(normalise(part));
        }
        is_plain
    });
    triggers
}
