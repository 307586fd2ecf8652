//! Relations compiled for the search, each on its first use, and the choice of how to run them.

use super::arithmetic::Operation;
use super::clause::{APPEND, Clause, elements_of};
use super::code::Code;
use super::heap::Heap;
use super::program::Program;
use super::shapes::{Demands, Shapes, mask};
use super::store::{Cell, Store, kind};
use super::{HashMap, HashSet};
use std::rc::Rc;

/// Takes one argument: a whole goal, whose name or length is not known in advance.
pub(super) const ANY_GOAL: usize = 0;
/// `APPEND`, which waits until one side has a known length.
pub(super) const JOIN: usize = 1;
/// `APPEND` once its whole has a known length.
pub(super) const SPLIT: usize = 2;

/// A relation with more rules than this is indexed.
const FEW_RULES: usize = 8;
/// Bounds on following calls ahead of need: names built from names have no end.
const LOOKAHEAD_DEPTH: usize = 64;
const LOOKAHEAD_RELATIONS: usize = 2_000;

pub(super) struct Call {
    pub procedure: usize,
    pub arguments: Vec<Cell>,
}

pub(super) struct Rule {
    pub parameters: Vec<Cell>,
    pub calls: Vec<Call>,
    pub steps: Cell,
    pub slots: usize,
}

pub(super) enum Strategy {
    /// Not recursive, so it can be resolved in place.
    Direct,
    /// Each rule calls it at most once, on a proper part of these arguments. It is resolved in
    /// place when one of them is known, and tabled when none is.
    Descending(Vec<usize>),
    /// With the arguments, if any, that each call of itself makes smaller.
    Tabled(Vec<usize>),
}

pub(super) struct Procedure {
    pub rules: Vec<(Demands, Code)>,
    pub arity: usize,
    /// The most that any of its rules needs.
    pub registers: usize,
    /// The bits of the arguments of which any one, when known, lets it be resolved in place.
    inputs: u64,
    pub strategy: Strategy,
    pub operation: Option<Operation>,
    /// The name, if goals are to be matched against the answers to `(name $)`.
    pub solved_in_general: Option<Cell>,
    /// Lists of rule numbers; the first has them all.
    pub selections: Vec<Vec<u32>>,
    pub indexes: Vec<Index>,
    /// Whether it builds no expressions, so that it has finitely many answers.
    pub is_flat: bool,
    reaches_tables: bool,
}

/// Which selection of rules can match each variable-free value of one argument.
pub(super) struct Index {
    pub position: usize,
    pub by_value: HashMap<Cell, usize>,
    pub otherwise: usize,
}

struct Entry {
    name: Cell,
    arity: usize,
    compiled: Option<Rc<Procedure>>,
    in_progress: bool,
    closes_a_cycle: bool,
}

pub(super) struct Procedures {
    program: Program,
    entries: Vec<Entry>,
    numbers: HashMap<(Cell, usize), usize>,
    pub operations: HashMap<(Cell, usize), Operation>,
    pub solved_in_general: HashSet<Cell>,
    lookahead: usize,
}

impl Procedures {
    pub fn new(store: &mut Store, program: Program) -> Procedures {
        let mut procedures = Procedures {
            program,
            entries: Vec::new(),
            numbers: HashMap::default(),
            operations: HashMap::default(),
            solved_in_general: HashSet::default(),
            lookahead: 0,
        };
        for (number, arity) in [(ANY_GOAL, 1), (JOIN, 3), (SPLIT, 3)] {
            let name = if number == JOIN { APPEND } else { Cell::label(number + 1) };
            procedures.number(name, arity);
        }
        for (number, strategy) in
            [(JOIN, Strategy::Tabled(Vec::new())), (SPLIT, Strategy::Descending(vec![2]))]
        {
            let rules = append_rules(store, number);
            let procedure = Procedure::new(store, &rules, 3, strategy);
            procedures.entries[number].compiled = Some(Rc::new(procedure));
        }
        procedures
    }

    pub fn number(&mut self, name: Cell, arity: usize) -> usize {
        *self.numbers.entry((name, arity)).or_insert_with(|| {
            self.entries.push(Entry {
                name,
                arity,
                compiled: None,
                in_progress: false,
                closes_a_cycle: false,
            });
            self.entries.len() - 1
        })
    }

    pub fn name(&self, number: usize) -> Cell {
        self.entries[number].name
    }

    #[inline]
    pub fn arity(&self, number: usize) -> usize {
        self.entries[number].arity
    }

    #[inline]
    pub fn compiled(&self, number: usize) -> Option<&Rc<Procedure>> {
        self.entries[number].compiled.as_ref()
    }

    #[inline]
    pub fn get(&mut self, heap: &mut Heap, number: usize) -> Rc<Procedure> {
        if let Some(compiled) = self.compiled(number) {
            return Rc::clone(compiled);
        }
        // Axioms that make up ever new relations would open a whole lookahead of tables with each table.
        let is_endless = self.entries.len() > LOOKAHEAD_RELATIONS + 16 * self.program.clauses.len();
        self.lookahead = if is_endless { 0 } else { LOOKAHEAD_RELATIONS };
        self.compile(heap, number, 0)
    }

    fn call(&mut self, store: &Store, goal: Cell) -> Call {
        match store.elements(goal).as_deref() {
            Some([name, arguments @ ..]) if name.is_ground() => {
                Call { procedure: self.number(*name, arguments.len()), arguments: arguments.to_vec() }
            }
            _ => Call { procedure: ANY_GOAL, arguments: vec![goal] },
        }
    }

    pub fn rule(&mut self, store: &Store, clause: &Clause, parameters: Vec<Cell>) -> Rule {
        let calls = clause.body.iter().map(|&condition| self.call(store, condition)).collect();
        Rule { parameters, calls, steps: clause.steps, slots: clause.slots as usize }
    }

    fn rules(&mut self, heap: &mut Heap, number: usize) -> Vec<Rule> {
        if number == ANY_GOAL {
            let clauses = self.program.clauses.clone();
            return clauses.iter().map(|clause| self.rule(&heap.store, clause, vec![clause.head])).collect();
        }
        let Entry { name, arity, .. } = self.entries[number];
        let mut rules = Vec::new();
        for clause in self.program.definition(heap, name, arity) {
            let parameters = elements_of(&mut heap.store, clause.head).into_iter().skip(1).collect();
            rules.push(self.rule(&heap.store, &clause, parameters));
        }
        rules
    }

    /// Compiles a relation and those it calls, so that every cycle of calls meets a table or descends.
    fn compile(&mut self, heap: &mut Heap, number: usize, depth: usize) -> Rc<Procedure> {
        self.lookahead = self.lookahead.saturating_sub(1);
        self.entries[number].in_progress = true;
        let rules = self.rules(heap, number);
        let mut must_table = number == ANY_GOAL;
        let mut reaches_tables = false;
        let mut is_flat = rules.iter().all(Rule::builds_nothing);
        for callee in rules.iter().flat_map(|rule| &rule.calls).map(|call| call.procedure) {
            let entry = &mut self.entries[callee];
            if callee == number || callee == JOIN || number == ANY_GOAL {
                continue;
            } else if callee == ANY_GOAL {
                must_table = true;
            } else if let Some(compiled) = &entry.compiled {
                reaches_tables |= compiled.reaches_tables;
                is_flat &= compiled.is_flat;
            } else if entry.in_progress {
                entry.closes_a_cycle = true;
                reaches_tables = true;
            } else if depth < LOOKAHEAD_DEPTH && self.lookahead > 0 {
                let compiled = self.compile(heap, callee, depth + 1);
                reaches_tables |= compiled.reaches_tables;
                is_flat &= compiled.is_flat;
            } else {
                must_table = true;
            }
        }
        let entry = &mut self.entries[number];
        let solved_in_general = self.solved_in_general.get(&entry.name).copied();
        must_table |= entry.closes_a_cycle || solved_in_general.is_some();
        let strategy = match recursion(&heap.store, &rules, number, entry.arity) {
            // Unrolling it would pile up tabled calls, all to be copied at each suspension.
            Strategy::Descending(positions) if reaches_tables && !must_table => Strategy::Tabled(positions),
            _ if must_table => Strategy::Tabled(Vec::new()),
            strategy => strategy,
        };
        let procedure = Rc::new(Procedure {
            reaches_tables: reaches_tables || matches!(strategy, Strategy::Tabled(_)),
            operation: self.operations.get(&(entry.name, entry.arity)).copied(),
            solved_in_general,
            is_flat,
            ..Procedure::new(&heap.store, &rules, entry.arity, strategy)
        });
        entry.in_progress = false;
        entry.compiled = Some(Rc::clone(&procedure));
        procedure
    }
}

impl Rule {
    fn builds_nothing(&self) -> bool {
        let mut cells = self.parameters.iter().chain(self.calls.iter().flat_map(|call| &call.arguments));
        cells.all(|cell| cell.kind() != kind::OPEN_PAIR)
            && self.calls.iter().all(|call| call.procedure > SPLIT)
    }
}

impl Procedure {
    fn new(store: &Store, rules: &[Rule], arity: usize, strategy: Strategy) -> Procedure {
        let mut selections = vec![(0..rules.len() as u32).collect()];
        let indexed = if rules.len() > FEW_RULES { 0..arity } else { 0..0 };
        let indexes = indexed.filter_map(|position| index(rules, position, &mut selections)).collect();
        let rules =
            Vec::from_iter(rules.iter().map(|rule| (Demands::of(&rule.parameters), Code::new(store, rule))));
        let inputs = match &strategy {
            Strategy::Direct => mask(0..arity),
            Strategy::Descending(positions) => mask(positions.iter().copied()),
            Strategy::Tabled(_) => 0,
        };
        Procedure {
            registers: rules.iter().map(|(_, code)| code.registers).fold(arity, usize::max),
            rules,
            arity,
            inputs,
            strategy,
            operation: None,
            solved_in_general: None,
            selections,
            indexes,
            is_flat: false,
            reaches_tables: false,
        }
    }

    /// A short cut for the commonest goals that planning would find ready to be resolved in place.
    #[inline]
    pub fn is_ready_for(&self, arguments: Shapes) -> bool {
        self.inputs & arguments.known() != 0 && self.operation.is_none()
    }
}

fn index(rules: &[Rule], position: usize, selections: &mut Vec<Vec<u32>>) -> Option<Index> {
    let value = |rule: &u32| rules[*rule as usize].parameters[position];
    let (ground, open): (Vec<u32>, Vec<u32>) =
        (0..rules.len() as u32).partition(|rule| value(rule).is_ground());
    if open.len() > FEW_RULES {
        return None;
    }
    let otherwise = selections.len();
    selections.push(open.clone());
    let mut by_value = HashMap::default();
    for rule in ground {
        let selection = *by_value.entry(value(&rule)).or_insert_with(|| {
            selections.push(open.clone());
            selections.len() - 1
        });
        selections[selection].push(rule);
    }
    selections[otherwise..].iter_mut().for_each(|selection| selection.sort_unstable());
    Some(Index { position, by_value, otherwise })
}

/// The strategy that a relation's calls to itself allow.
fn recursion(store: &Store, rules: &[Rule], number: usize, arity: usize) -> Strategy {
    let (mut positions, mut most_calls) = (Vec::from_iter(0..arity), 0);
    for rule in rules {
        let recursive = rule.calls.iter().filter(|call| call.procedure == number);
        most_calls = most_calls.max(recursive.clone().count());
        for call in recursive {
            positions.retain(|&at| is_proper_part(store, call.arguments[at], rule.parameters[at]));
        }
    }
    match most_calls {
        0 => Strategy::Direct,
        1 if !positions.is_empty() => Strategy::Descending(positions),
        _ => Strategy::Tabled(positions),
    }
}

fn is_proper_part(store: &Store, part: Cell, whole: Cell) -> bool {
    let mut pending = vec![whole];
    while let Some(cell) = pending.pop() {
        if cell.kind() == kind::OPEN_PAIR {
            let (first, rest) = store.halves(cell);
            if first == part || rest == part {
                return true;
            }
            pending.extend([first, rest]);
        }
    }
    false
}

fn append_rules(store: &mut Store, procedure: usize) -> Vec<Rule> {
    let [front, back, whole] = [0, 1, 2].map(|slot| Cell::new(kind::SEQUENCE_SLOT, slot));
    let first = Cell::new(kind::SLOT, 3);
    let longer = vec![store.pair(first, front), back, store.pair(first, whole)];
    let shorter = Call { procedure, arguments: vec![front, back, whole] };
    let rule = |parameters, calls| Rule { parameters, calls, steps: Cell::NIL, slots: 4 };
    vec![rule(vec![Cell::NIL, back, back], Vec::new()), rule(longer, vec![shorter])]
}
