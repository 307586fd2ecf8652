//! The derivation of an answer, put together from the axiom instances that its search used.

use super::clause::{BY_ARITHMETIC, STEP};
use super::print::Printer;
use super::store::{Cell, Store};
use super::table::Answer;
use super::{HashMap, HashSet};

/// One line: an expression that is valid because those on earlier lines are.
#[derive(Debug)]
pub(crate) struct Step {
    pub conclusion: String,
    /// The place of the axiom in its file, from 0. `None` for a fact of machine arithmetic.
    pub axiom: Option<usize>,
    /// The places of the earlier steps, from 0.
    pub conditions: Vec<usize>,
}

struct Instance {
    axiom: Cell,
    conclusion: Cell,
    conditions: Vec<Cell>,
}

/// `None` if an expression is too long to print.
pub(super) fn derivation(store: &mut Store, answer: Answer) -> Option<Vec<Step>> {
    let instances = instances(store, answer.steps);
    let reasons = reasons(&instances);
    let mut printer = Printer::new(store);
    // Numbers the variables as the answer has them.
    printer.expression(answer.value)?;
    let mut places: HashMap<Cell, usize> = HashMap::default();
    let mut steps = Vec::new();
    let mut pending = vec![answer.value];
    while let Some(&wanted) = pending.last() {
        let instance = reasons.get(&wanted)?;
        if let Some(&missing) = instance.conditions.iter().find(|cell| !places.contains_key(cell)) {
            pending.push(missing);
            continue;
        }
        pending.pop();
        places.insert(wanted, steps.len());
        steps.push(Step {
            conclusion: printer.expression(wanted)?,
            axiom: if instance.axiom == BY_ARITHMETIC { None } else { Some(instance.axiom.index()) },
            conditions: instance.conditions.iter().map(|cell| places[cell]).collect(),
        });
    }
    Some(steps)
}

fn instances(store: &Store, tree: Cell) -> Vec<Instance> {
    let (mut found, mut seen, mut pending) = (Vec::new(), HashSet::default(), vec![tree]);
    while let Some(cell) = pending.pop() {
        let Some((first, rest)) = store.as_pair(cell) else { continue };
        if !seen.insert(cell) {
            continue;
        }
        if first == STEP {
            let (fields, _) = store.unchain(rest);
            found.push(Instance {
                axiom: fields[0],
                conclusion: fields[1],
                conditions: fields[2..].to_vec(),
            });
        } else {
            pending.extend([first, rest]);
        }
    }
    found
}

/// For each conclusion, an instance whose conditions were derived before it, so that none is circular.
fn reasons(instances: &[Instance]) -> HashMap<Cell, &Instance> {
    let mut reasons: HashMap<Cell, &Instance> = HashMap::default();
    let mut waiting: HashMap<Cell, Vec<&Instance>> = HashMap::default();
    let mut pending: Vec<&Instance> = instances.iter().collect();
    while let Some(instance) = pending.pop() {
        if let Some(&missing) = instance.conditions.iter().find(|cell| !reasons.contains_key(cell)) {
            waiting.entry(missing).or_default().push(instance);
        } else {
            reasons.entry(instance.conclusion).or_insert(instance);
            pending.extend(waiting.remove(&instance.conclusion).into_iter().flatten());
        }
    }
    reasons
}
