//! Indexes and remembered results. Both evaluate keys that the program as written might leave alone, so
//! they do it as an attempt, and manage without if that fails.

use super::cursor::Cursor;
use super::datum::{Datum, Key};
use super::{Machine, Step};
use crate::trusted::term::FixedState;
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashMap;

/// A table that never helps stops growing here.
const MAX_REMEMBERED: usize = 1 << 20;

pub(super) struct Index {
    collection: Datum,
    key_of: Datum,
    look_ups: Cell<u64>,
    groups: OnceCell<HashMap<Key, Datum, FixedState>>,
}

fn key(datum: &Datum, machine: &mut Machine) -> Option<Key> {
    if !matches!(datum.peek(), Datum::Int(_)) {
        machine.attempt(|m| m.force_fully(datum))?;
    }
    Some(Key(datum.peek().clone()))
}

impl Index {
    pub fn new(collection: Datum, key_of: Datum) -> Index {
        Index { collection, key_of, look_ups: Cell::new(0), groups: OnceCell::new() }
    }

    pub fn look_up(&self, wanted: Datum, machine: &mut Machine) -> Step<Datum> {
        let count = self.look_ups.get() + 1;
        self.look_ups.set(count);
        // One look-up is no dearer as a scan, and that scan pays for the attempt that follows.
        if count > 1
            && count.is_power_of_two()
            && self.groups.get().is_none()
            && let Some(groups) = machine.attempt(|m| self.group(m))
        {
            self.groups.get_or_init(|| groups);
        }
        if let Some(groups) = self.groups.get()
            && let Some(wanted) = key(&wanted, machine)
        {
            return Ok(groups.get(&wanted).cloned().unwrap_or_default());
        }
        match machine.force(self.collection.clone())? {
            set @ Datum::Set(_) => Box::new(Cursor::over(set)).into_list(machine),
            list => Ok(list),
        }
    }

    fn group(&self, machine: &mut Machine) -> Step<HashMap<Key, Datum, FixedState>> {
        let (mut cursor, mut keyed) = (Cursor::over(machine.force(self.collection.clone())?), Vec::new());
        while let Some(element) = cursor.next(machine)? {
            let key = machine.apply(&self.key_of, element.clone())?;
            machine.force_fully(&key)?;
            machine.push(&mut keyed, (Key(key), element))?;
        }
        #[expect(clippy::mutable_key_type, reason = "a key is fully evaluated, so it changes no more")]
        let mut groups = HashMap::default();
        for (key, element) in keyed.into_iter().rev() {
            machine.tick()?;
            let group: &mut Datum = groups.entry(key).or_default();
            *group = Datum::cons(element.peek().clone(), std::mem::take(group));
        }
        Ok(groups)
    }
}

pub(super) struct Memo {
    function: Datum,
    results: RefCell<HashMap<Key, Datum, FixedState>>,
}

impl Memo {
    pub fn new(function: Datum) -> Memo {
        Memo { function, results: RefCell::default() }
    }

    pub fn look_up(&self, argument: Datum, machine: &mut Machine) -> Step<Datum> {
        let Some(key) = key(&argument, machine) else { return machine.apply(&self.function, argument) };
        if let Some(result) = self.results.borrow().get(&key) {
            return Ok(result.clone());
        }
        let result = machine.apply(&self.function, key.0.clone())?;
        let mut results = self.results.borrow_mut();
        if results.len() < MAX_REMEMBERED {
            results.insert(key, result.clone());
        }
        Ok(result)
    }
}
