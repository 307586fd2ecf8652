//! Unfolding and specialising axioms. Every step is resolution, so what is valid stays the same.

use super::clause::{APPEND, Clause, elements_of, relation_name};
use super::heap::Heap;
use super::procedure::Procedures;
use super::program::{Program, Splits, resolve, settle};
use super::search::{Budget, Ending, Search};
use super::store::{Cell, Store, kind};
use super::syntax::{Axiom, Expr};
use super::{HashMap, HashSet};
use std::ops::ControlFlow::{Break, Continue};
use std::time::Instant;

/// A relation that names others is worth listing only if that takes no more than this.
const LISTING_WORK: u64 = 2_000_000;
const MAX_LISTED: usize = 5_000;
const MAX_UNFOLDINGS: usize = 64;
/// Each unfolding can double the size of a clause.
const UNFOLDING_WORK: u64 = 200_000;

/// The clauses that each axiom has become.
pub(super) struct Specialised {
    pub groups: Vec<Vec<Clause>>,
    /// The relations that may vouch for any expression at all, and could not be listed.
    pub solved_in_general: HashSet<Cell>,
}

/// The condition that supplies the variable in an axiom's conclusion or relation name.
struct Supplier {
    axiom: usize,
    name: Cell,
    supplies_whole: bool,
}

fn supplier(store: &mut Store, number: usize, axiom: &Axiom) -> Option<Supplier> {
    let unknown = axiom.conclusion.relation();
    if !matches!(unknown, Expr::Variable(_) | Expr::StringVariable(_)) {
        return None;
    }
    let name =
        axiom.conditions.iter().filter(|condition| condition.contains(unknown)).find_map(|condition| {
            let head = Clause::of_goal(store, condition).head;
            relation_name(store, head)
        })?;
    Some(Supplier { axiom: number, name, supplies_whole: *unknown == axiom.conclusion })
}

/// Replaces each axiom that concludes a variable relation by its instances, where those are few.
/// Past the deadline the rest stay as they are.
pub(super) fn specialise(
    heap: &mut Heap,
    axioms: &[Axiom],
    keeps_steps: bool,
    deadline: Option<Instant>,
) -> Specialised {
    let numbered = || axioms.iter().enumerate();
    let load = |(place, axiom)| {
        let number = if keeps_steps { Some(place) } else { None };
        vec![Clause::from_axiom(&mut heap.store, axiom, number)]
    };
    let groups = numbered().map(load).collect();
    let mut suppliers: Vec<Supplier> =
        numbered().filter_map(|(number, axiom)| supplier(&mut heap.store, number, axiom)).collect();
    suppliers.sort_by_key(|supplier| !supplier.supplies_whole);
    let wholes = suppliers.iter().filter(|supplier| supplier.supplies_whole);
    let mut result =
        Specialised { groups, solved_in_general: wholes.map(|supplier| supplier.name).collect() };
    let mut listings: HashMap<Cell, Option<Vec<Clause>>> = HashMap::default();
    let mut changed = Vec::new();
    for &Supplier { axiom, name, .. } in &suppliers {
        let Some(facts) =
            listings.entry(name).or_insert_with(|| result.list(heap, name, keeps_steps, deadline))
        else {
            continue;
        };
        if is_past(deadline) {
            break;
        }
        let clause = &result.groups[axiom][0];
        let is_supplier = |&condition: &Cell| relation_name(&heap.store, condition) == Some(name);
        let Some(position) = clause.body.iter().position(is_supplier) else { continue };
        let mut instances = Vec::new();
        for fact in facts {
            if let Some(instance) = resolve(heap, clause, position, fact) {
                instances.extend(settle(heap, instance, Splits::Finite));
            }
        }
        result.groups[axiom] = instances;
        changed.push(axiom);
    }
    result.solved_in_general.retain(|name| is_past(deadline) || listings[name].is_none());
    result.unfold(heap, &changed, deadline);
    result
}

fn is_past(deadline: Option<Instant>) -> bool {
    deadline.is_some_and(|deadline| Instant::now() > deadline)
}

impl Specialised {
    pub fn program(&self, store: &Store) -> Program {
        Program::new(store, self.groups.concat())
    }

    /// Every valid `(name $)` as a fact, if the search for them soon ends.
    fn list(
        &self,
        heap: &mut Heap,
        name: Cell,
        keeps_steps: bool,
        deadline: Option<Instant>,
    ) -> Option<Vec<Clause>> {
        let program = self.program(&heap.store);
        let mut procedures = Procedures::new(&mut heap.store, program);
        procedures.solved_in_general.extend(self.solved_in_general.iter().copied().chain([name]));
        let head = heap.store.pair(name, Cell::new(kind::SEQUENCE_SLOT, 0));
        let query = Clause { head, body: vec![head], steps: Cell::NIL, slots: 1 };
        let budget = Budget { work: LISTING_WORK, deadline };
        let mut facts = Vec::new();
        let ending = Search::solve(heap, &mut procedures, &query, keeps_steps, budget, &mut |_, answer| {
            facts.push(Clause {
                head: answer.value,
                body: Vec::new(),
                steps: answer.steps,
                slots: answer.slots,
            });
            if facts.len() > MAX_LISTED { Break(()) } else { Continue(()) }
        });
        if ending == Ending::Exhausted { Some(facts) } else { None }
    }

    /// In these groups, unfolds the conditions that at most one clause can conclude.
    pub fn unfold(&mut self, heap: &mut Heap, groups: &[usize], deadline: Option<Instant>) {
        let mut unfolder = Unfolder { program: self.program(&heap.store), definitions: HashMap::default() };
        for &group in groups {
            if is_past(deadline) {
                break;
            }
            let clauses = std::mem::take(&mut self.groups[group]);
            self.groups[group] =
                clauses.into_iter().filter_map(|clause| unfolder.unfold(heap, clause)).collect();
        }
    }
}

struct Unfolder {
    program: Program,
    definitions: HashMap<(Cell, usize), Definition>,
}

/// The clauses of one relation.
struct Definition {
    clauses: Vec<Clause>,
    /// By the place of an argument and its value, or `None` for one with variables.
    by_argument: HashMap<(usize, Option<Cell>), Vec<usize>>,
}

impl Definition {
    fn new(store: &mut Store, clauses: Vec<Clause>) -> Definition {
        let mut by_argument: HashMap<_, Vec<usize>> = HashMap::default();
        for (number, clause) in clauses.iter().enumerate() {
            for (place, item) in elements_of(store, clause.head).into_iter().enumerate() {
                let ground = if item.is_ground() { Some(item) } else { None };
                by_argument.entry((place, ground)).or_default().push(number);
            }
        }
        Definition { clauses, by_argument }
    }

    /// Those that the most telling of the goal's elements allows. The first, its name, allows all.
    fn candidates(&self, goal: &[Cell]) -> impl Iterator<Item = &Clause> {
        let listed = |key| self.by_argument.get(&key).map_or(&[][..], Vec::as_slice);
        let known = goal.iter().enumerate().filter(|(_, item)| item.is_ground());
        let choices = known.map(|(place, &item)| [listed((place, Some(item))), listed((place, None))]);
        let fewest = choices.min_by_key(|[equal, open]| equal.len() + open.len()).unwrap_or_default();
        fewest.into_iter().flatten().map(|&number| &self.clauses[number])
    }
}

impl Unfolder {
    /// `None` if the clause can never apply.
    fn unfold(&mut self, heap: &mut Heap, original: Clause) -> Option<Clause> {
        let mut clause = settle(heap, original.clone(), Splits::Single).pop()?;
        let give_up = heap.work + UNFOLDING_WORK;
        for _ in 0..MAX_UNFOLDINGS {
            if heap.work > give_up {
                break;
            }
            match (0..clause.body.len()).find_map(|position| self.resolvents(heap, &clause, position)) {
                Some(only) => clause = only?,
                None => return Some(clause),
            }
        }
        // A recursion that has not ended by now is clearer as it was written.
        Some(original)
    }

    /// The resolvent on one condition, or its absence, unless there are several.
    fn resolvents(&mut self, heap: &mut Heap, clause: &Clause, position: usize) -> Option<Option<Clause>> {
        let items = heap.store.elements(clause.body[position])?;
        let &name = items.first().filter(|&&name| name.is_ground() && name != APPEND)?;
        let arity = items.len() - 1;
        let definition = self.definitions.entry((name, arity)).or_insert_with(|| {
            let clauses = self.program.definition(heap, name, arity);
            Definition::new(&mut heap.store, clauses)
        });
        let mut found = definition.candidates(&items).filter_map(|other| {
            let resolvent = resolve(heap, clause, position, other)?;
            settle(heap, resolvent, Splits::Single).pop()
        });
        let first = found.next();
        if found.next().is_none() { Some(first) } else { None }
    }
}

impl Clause {
    /// The clause that concludes a goal from itself.
    pub fn of_goal(store: &mut Store, goal: &Expr) -> Clause {
        let axiom = Axiom { conclusion: goal.clone(), conditions: Vec::new(), span: Default::default() };
        let mut clause = Clause::from_axiom(store, &axiom, None);
        clause.body.push(clause.head);
        clause
    }

    /// The same clause with its slots numbered as they are met.
    pub fn renumbered(&self, heap: &mut Heap) -> Clause {
        let mark = heap.mark();
        let clause = self.thaw(heap).freeze(heap);
        heap.undo(mark);
        clause
    }
}
