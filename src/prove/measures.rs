//! Why a recursion ends: measures, of which each call lowers one and raises none before it.

use super::ending::{Group, Site};
use crate::trusted::kernel::part_of;
use crate::trusted::term::{Op, Set, Sort, Term};

/// A term for each member of the group: an integer, or a variable that holds data.
type Measure = Vec<Term>;

pub(super) struct Ranking {
    measures: Vec<Measure>,
    /// For each site, the place of the measure that it lowers. The sites that lower none form no cycle.
    lowered: Vec<Option<usize>>,
}

impl Ranking {
    /// What must hold at the site with this number.
    pub fn demand(&self, group: &Group, number: usize) -> Option<Term> {
        let (site, mut demands) = (&group.sites[number], Vec::new());
        for (place, measure) in self.measures.iter().enumerate() {
            if self.lowered[number] == Some(place) {
                demands.push(falls(group, site, measure)?);
                break;
            }
            demands.push(does_not_rise(group, site, measure)?);
        }
        Some(Term::and(demands))
    }
}

fn falls(group: &Group, site: &Site, measure: &Measure) -> Option<Term> {
    let (before, after) = (&measure[site.caller], group.after(site, &measure[site.callee]));
    match (before.sort(), after.sort()) {
        (Sort::Int, Sort::Int) => Some(Term::and([Term::int(0).at_most(before), after.less_than(before)])),
        (Sort::Int, _) | (_, Sort::Int) => None,
        _ => part_of(&after, before, group.theory.definitions),
    }
}

fn does_not_rise(group: &Group, site: &Site, measure: &Measure) -> Option<Term> {
    let (before, after) = (&measure[site.caller], group.after(site, &measure[site.callee]));
    match (before.sort(), after.sort()) {
        (Sort::Int, Sort::Int) => Some(after.at_most(before)),
        _ if let Some(is_part) = falls(group, site, measure) => Some(is_part),
        (one, other) if one == other => Some(after.equals(before)),
        _ => None,
    }
}

pub(super) fn find(group: &Group) -> Option<Ranking> {
    let holds = |site: &Site, claim: Option<Term>| claim.is_some_and(|claim| group.holds_at(site, &claim));
    let mut ranking = Ranking { measures: Vec::new(), lowered: vec![None; group.sites.len()] };
    let mut open = Vec::from_iter(0..group.sites.len());
    let candidates = candidates(group);
    while has_cycle(group, &open) {
        let lowering = |measure: &Measure| {
            let mut lowering = Vec::new();
            for &number in &open {
                let site = &group.sites[number];
                if holds(site, falls(group, site, measure)) {
                    lowering.push(number);
                } else if !holds(site, does_not_rise(group, site, measure)) {
                    return None;
                }
            }
            if lowering.is_empty() { None } else { Some((measure.clone(), lowering)) }
        };
        let (measure, lowering) = candidates.iter().find_map(lowering)?;
        for &number in &lowering {
            ranking.lowered[number] = Some(ranking.measures.len());
        }
        ranking.measures.push(measure);
        open.retain(|number| !lowering.contains(number));
    }
    Some(ranking)
}

/// Whether the sites with these numbers can follow one another for ever.
fn has_cycle(group: &Group, numbers: &[usize]) -> bool {
    let mut sites = Vec::from_iter(numbers.iter().map(|&number| &group.sites[number]));
    loop {
        let callers = Vec::from_iter(sites.iter().map(|site| site.caller));
        sites.retain(|site| callers.contains(&site.callee));
        if sites.len() == callers.len() {
            return !sites.is_empty();
        }
    }
}

/// 0, and the fixed integers that the bodies compare something with, such as `N` in `if i = N then …`.
pub(super) fn landmarks(group: &Group) -> Set<Term> {
    let mut found = Set::from_iter([Term::int(0)]);
    for member in &group.members {
        member.body.walk(&mut |part| {
            if part.op().is_comparison() {
                let is_fixed = |side: &&Term| {
                    *side.sort() == Sort::Int && side.is_closed() && !side.mentions_any(&member.variables)
                };
                found.extend(part.args().iter().filter(is_fixed).cloned());
            }
            true
        });
    }
    found
}

/// Functions that call one another mostly have the same shape, so the n-th candidates of all go together.
fn candidates(group: &Group) -> Vec<Measure> {
    let landmarks = landmarks(group);
    let of_members = group.members.iter().map(|member| {
        let mut tested = Set::default();
        member.body.walk(&mut |part| {
            if *part.op() == Op::Implies {
                tested.extend(part.arg(0).variables());
            }
            true
        });
        let mut variables = member.variables.clone();
        variables.retain(|variable| matches!(variable.sort(), Sort::Int | Sort::Named(..)));
        variables.sort_by_key(|variable| !tested.contains(variable));
        let integers = Vec::from_iter(variables.iter().filter(|variable| *variable.sort() == Sort::Int));
        let mut terms = variables.clone();
        for variable in &integers {
            for other in landmarks.iter().chain(integers.iter().copied().filter(|other| other != variable)) {
                terms.extend([other.minus(variable), variable.minus(other)]);
            }
        }
        for (place, variable) in integers.iter().enumerate() {
            terms.push(Term::new(Op::Abs, [(*variable).clone()]));
            terms.extend(integers[..place].iter().map(|other| other.plus(variable)));
        }
        // What a guard compares may draw together, as in `if (k + 1) * (k + 1) > N then k else root (k + 1)`.
        let mut gaps = Set::default();
        member.body.walk(&mut |part| {
            if let (true, [left, right]) = (part.op().is_comparison(), part.args())
                && *left.sort() == Sort::Int
                && *right.sort() == Sort::Int
                && part.is_closed()
                && part.mentions_any(&member.variables)
            {
                gaps.extend([left.minus(right), right.minus(left)]);
            }
            true
        });
        terms.extend(gaps);
        terms
    });
    let of_members = Vec::from_iter(of_members);
    let longest = of_members.iter().map(Vec::len).max().unwrap_or(0);
    // The last candidate is 0 for all, which serves for calls that are never made.
    let nth =
        |n: usize| of_members.iter().map(|terms| terms.get(n).cloned().unwrap_or(Term::int(0))).collect();
    (0..=longest).map(nth).collect()
}
