//! Tables of answers, the work that waits on them, and the queue that gives all work its turn.

use super::heap::Frozen;
use super::procedure::Rule;
use super::store::Cell;
use super::{HashMap, HashSet};
use std::collections::VecDeque;
use std::rc::Rc;

/// The table of the goal that was asked.
pub(super) const ROOT: usize = 0;

/// A branch of the search in stored form. Its rule holds the conditions still to be met.
pub(super) struct Branch {
    pub table: usize,
    /// What goes into the table once they are.
    pub answer: Cell,
    pub rule: Rule,
}

#[derive(Clone, Copy)]
pub(super) struct Answer {
    pub value: Cell,
    pub steps: Cell,
    pub slots: u32,
}

#[derive(Default)]
struct Table {
    answers: Vec<Answer>,
    consumers: Vec<usize>,
    /// A goal with no variables needs only one proof.
    is_ground: bool,
}

struct Consumer {
    /// Its one parameter is matched with each answer.
    branch: Rc<Branch>,
    source: usize,
    seen: usize,
    is_queued: bool,
}

pub(super) enum Job {
    /// Resolve the goal of a new table.
    Open {
        table: usize,
        procedure: usize,
        arguments: Frozen,
    },
    Continue(Box<Branch>),
    /// Give a consumer the answers that it has not seen.
    Feed(usize),
}

pub(super) struct Tables {
    tables: Vec<Table>,
    numbers: HashMap<(usize, Cell), usize>,
    known_answers: HashSet<(u32, Cell)>,
    consumers: Vec<Consumer>,
    pub queue: VecDeque<Job>,
    /// Roughly how many words the tables and consumers hold.
    pub size: usize,
}

impl Tables {
    pub fn new(root_is_ground: bool) -> Tables {
        Tables {
            tables: vec![Table { is_ground: root_is_ground, ..Table::default() }],
            numbers: HashMap::default(),
            known_answers: HashSet::default(),
            consumers: Vec::new(),
            queue: VecDeque::new(),
            size: 0,
        }
    }

    /// The table of a goal and its variants, opened if it is new.
    pub fn of_goal(&mut self, procedure: usize, arguments: Frozen) -> usize {
        *self.numbers.entry((procedure, arguments.cell)).or_insert_with(|| {
            let table = self.tables.len();
            self.tables.push(Table { is_ground: arguments.slots == 0, ..Table::default() });
            self.queue.push_back(Job::Open { table, procedure, arguments });
            self.size += 24;
            table
        })
    }

    pub fn is_settled(&self, table: usize) -> bool {
        self.tables[table].is_ground && !self.tables[table].answers.is_empty()
    }

    pub fn add_consumer(&mut self, source: usize, branch: Branch) {
        let number = self.consumers.len();
        let is_queued = !self.tables[source].answers.is_empty();
        if is_queued {
            self.queue.push_back(Job::Feed(number));
        }
        self.size += 24 + 8 * branch.rule.calls.len();
        self.tables[source].consumers.push(number);
        self.consumers.push(Consumer { branch: Rc::new(branch), source, seen: 0, is_queued });
    }

    /// Whether no variant of this answer is in the table. If so, the caller must add it.
    pub fn is_new(&mut self, table: usize, value: Cell) -> bool {
        self.known_answers.insert((table as u32, value))
    }

    pub fn add_answer(&mut self, table: usize, answer: Answer) {
        let table = &mut self.tables[table];
        table.answers.push(answer);
        self.size += 4;
        for &number in &table.consumers {
            if !std::mem::replace(&mut self.consumers[number].is_queued, true) {
                self.queue.push_back(Job::Feed(number));
            }
        }
    }

    /// A consumer's branch, with the answers that have come since it was last fed.
    pub fn unseen(&mut self, consumer: usize) -> (Rc<Branch>, Vec<Answer>) {
        let consumer = &mut self.consumers[consumer];
        let answers = self.tables[consumer.source].answers[consumer.seen..].to_vec();
        consumer.seen += answers.len();
        consumer.is_queued = false;
        (Rc::clone(&consumer.branch), answers)
    }
}
