//! Sets and bags of fully evaluated elements.

use super::datum::Datum;
use super::structures::{MAX_LENGTH, TOO_LONG};
use super::{Machine, Step};
use crate::trusted::term::limits::{tick, within};
use crate::trusted::term::{Collection, Op};
use roaring::RoaringBitmap;
use std::cell::OnceCell;
use std::cmp::Ordering;
use std::rc::Rc;

/// Smaller collections are always plain ascending arrays.
const LARGE: usize = 256;
/// A set of integers is dense if it has about one in this many of those between its ends.
const SPARSEST: i64 = 256;
/// Sorting more elements takes long enough for the clock to need watching.
const LONG_SORT: usize = 1 << 17;

pub(super) enum Set {
    Sorted(Vec<Datum>),
    /// Integers of 32 bits, with their array once that is asked for.
    Dense(RoaringBitmap, OnceCell<Vec<Datum>>),
    /// A large collection and a few more elements, so that adding one at a time copies little.
    Grown {
        base: Rc<Set>,
        added: Vec<Datum>,
        merged: OnceCell<Vec<Datum>>,
    },
}

fn bit(element: &Datum) -> Option<u32> {
    let Datum::Int(n) = element else { return None };
    u32::try_from(n.checked_sub(i32::MIN.into())?).ok()
}

pub(super) fn element_at(bit: u32) -> Datum {
    Datum::Int(i64::from(bit) + i64::from(i32::MIN))
}

fn bitmap(ascending: &[Datum]) -> Option<RoaringBitmap> {
    let bits: Vec<u32> = ascending.iter().map(bit).collect::<Option<_>>()?;
    RoaringBitmap::from_sorted_iter(bits).ok()
}

fn equal_range(ascending: &[Datum], wanted: &Datum) -> std::ops::Range<usize> {
    let start = ascending.partition_point(|element| element.order(wanted).is_lt());
    start..start + ascending[start..].partition_point(|element| element.order(wanted).is_eq())
}

/// Walks two ascending arrays, pairing equal elements one to one.
fn merge(op: &Op, kind: Collection, left: &[Datum], right: &[Datum]) -> Vec<Datum> {
    let (keeps_left, keeps_right) = (*op != Op::Intersection, *op == Op::Union);
    let mut merged = Vec::with_capacity(if keeps_right { left.len() + right.len() } else { 0 });
    let (mut i, mut j) = (0, 0);
    while let (Some(a), Some(b)) = (left.get(i), right.get(j)) {
        let (kept, is_kept, steps) = match a.order(b) {
            Ordering::Less => (a, keeps_left, (1, 0)),
            Ordering::Greater => (b, keeps_right, (0, 1)),
            Ordering::Equal if keeps_right && kind == Collection::Bag => (a, true, (1, 0)),
            Ordering::Equal => (a, *op != Op::Difference, (1, 1)),
        };
        if is_kept {
            merged.push(kept.clone());
        }
        (i, j) = (i + steps.0, j + steps.1);
    }
    merged.extend_from_slice(if keeps_left { &left[i..] } else { &[] });
    merged.extend_from_slice(if keeps_right { &right[j..] } else { &[] });
    merged
}

fn sort(kind: Collection, elements: &mut Vec<Datum>, order: impl Fn(&Datum, &Datum) -> Ordering) {
    elements.sort_by(&order);
    if kind == Collection::Set {
        elements.dedup_by(|a, b| order(a, b).is_eq());
    }
}

impl Set {
    pub fn of(kind: Collection, mut elements: Vec<Datum>) -> Set {
        sort(kind, &mut elements, Datum::order);
        Set::from_ascending(kind, elements)
    }

    fn from_ascending(kind: Collection, ascending: Vec<Datum>) -> Set {
        if let [Datum::Int(low), .., Datum::Int(high)] = ascending[..]
            && kind == Collection::Set
            && ascending.len() >= LARGE
            && high.saturating_sub(low) / SPARSEST <= ascending.len() as i64
            && let Some(bits) = bitmap(&ascending)
        {
            return Set::Dense(bits, OnceCell::new());
        }
        Set::Sorted(ascending)
    }

    /// The set of the integers from `low` to `high`, if it is large and fits a bitmap.
    pub fn dense_range(low: &Datum, high: &Datum) -> Option<Set> {
        let mut bits = RoaringBitmap::new();
        bits.insert_range(bit(low)?..=bit(high)?);
        if bits.len() < LARGE as u64 {
            return None;
        }
        Some(Set::Dense(bits, OnceCell::new()))
    }

    pub fn len(&self) -> usize {
        match self {
            Set::Sorted(elements) => elements.len(),
            Set::Dense(bits, _) => bits.len() as usize,
            Set::Grown { base, added, .. } => base.len() + added.len(),
        }
    }

    /// Ascending, with a bag's repeats.
    #[inline]
    pub fn elements(&self) -> &[Datum] {
        match self {
            Set::Sorted(elements) => elements,
            Set::Dense(bits, array) => array.get_or_init(|| bits.iter().map(element_at).collect()),
            Set::Grown { base, added, merged } => merged.get_or_init(|| base.merged_with(added)),
        }
    }

    /// The order of two sets, if one is a bitmap, whose array may be too large to build.
    #[inline]
    pub fn order_if_dense(&self, other: &Set) -> Option<Ordering> {
        match (self, other) {
            (Set::Dense(a, _), Set::Dense(b, _)) => {
                Some(match (a ^ b).min() {
                    None => Ordering::Equal,
                    // Where they first differ, one has this element, and the other a greater one or none.
                    Some(first)
                        if a.contains(first)
                            == (if a.contains(first) { b } else { a }.max() > Some(first)) =>
                    {
                        Ordering::Less
                    }
                    Some(_) => Ordering::Greater,
                })
            }
            (Set::Dense(bits, _), _) => {
                let mut orders =
                    bits.iter().zip(other.elements()).map(|(bit, element)| element_at(bit).order(element));
                Some(orders.find(|order| order.is_ne()).unwrap_or(self.len().cmp(&other.len())))
            }
            (_, Set::Dense(..)) => other.order_if_dense(self).map(Ordering::reverse),
            _ => None,
        }
    }

    pub fn contains(&self, wanted: &Datum) -> bool {
        let is_in = |elements: &[Datum]| elements.binary_search_by(|element| element.order(wanted)).is_ok();
        match self {
            Set::Sorted(elements) => is_in(elements),
            Set::Dense(bits, _) => bit(wanted).is_some_and(|bit| bits.contains(bit)),
            Set::Grown { base, added, .. } => is_in(added) || base.contains(wanted),
        }
    }

    pub fn occurrences(&self, wanted: &Datum) -> usize {
        match self {
            Set::Sorted(elements) => equal_range(elements, wanted).len(),
            Set::Dense(..) => self.contains(wanted).into(),
            Set::Grown { base, added, .. } => equal_range(added, wanted).len() + base.occurrences(wanted),
        }
    }

    fn bits(&self) -> Option<std::borrow::Cow<'_, RoaringBitmap>> {
        match self {
            Set::Dense(bits, _) => Some(std::borrow::Cow::Borrowed(bits)),
            _ => bitmap(self.elements()).map(std::borrow::Cow::Owned),
        }
    }

    /// `op` is union, intersection or difference.
    pub fn combine(
        op: &Op,
        kind: Collection,
        left: &Rc<Set>,
        right: &Rc<Set>,
        machine: &mut Machine,
    ) -> Step<Set> {
        let length = left.len() + right.len();
        if (matches!(**left, Set::Dense(..)) || matches!(**right, Set::Dense(..)))
            && let (Some(a), Some(b)) = (left.bits(), right.bits())
        {
            machine.charge(length / 256)?;
            let bits = match op {
                Op::Union => &*a | &*b,
                Op::Intersection => &*a & &*b,
                _ => &*a - &*b,
            };
            let is_large = bits.len() >= LARGE as u64;
            return Ok(if is_large {
                Set::Dense(bits, OnceCell::new())
            } else {
                Set::Sorted(bits.iter().map(element_at).collect())
            });
        }
        if length > MAX_LENGTH {
            return machine.give_up(TOO_LONG);
        }
        let (small, large) = if left.len() <= right.len() { (left, right) } else { (right, left) };
        if large.len() >= LARGE && small.len().saturating_pow(2) <= large.len() {
            machine.charge(small.len())?;
            let those =
                |is_in: bool| small.elements().iter().filter(move |e| large.contains(e) == is_in).cloned();
            match (op, kind) {
                (Op::Union, Collection::Set) => return Ok(large.grown(kind, those(false).collect())),
                (Op::Union, _) => return Ok(large.grown(kind, small.elements().to_vec())),
                (Op::Intersection, Collection::Set) => return Ok(Set::Sorted(those(true).collect())),
                (_, Collection::Set) if Rc::ptr_eq(small, left) => {
                    return Ok(Set::Sorted(those(false).collect()));
                }
                _ => {}
            }
        }
        machine.charge(length / 4)?;
        Ok(Set::from_ascending(kind, merge(op, kind, left.elements(), right.elements())))
    }

    /// Each layer is kept under half the size of the one below it, so there are few layers.
    fn grown(self: &Rc<Set>, kind: Collection, mut added: Vec<Datum>) -> Set {
        let mut base = self;
        while let Set::Grown { base: below, added: earlier, .. } = &**base
            && earlier.len() <= 2 * added.len().max(1)
        {
            (base, added) = (below, merge(&Op::Union, Collection::Bag, earlier, &added));
        }
        if base.len() <= 2 * added.len() {
            return Set::from_ascending(kind, merge(&Op::Union, Collection::Bag, base.elements(), &added));
        }
        Set::Grown { base: base.clone(), added, merged: OnceCell::new() }
    }

    fn merged_with(&self, more: &[Datum]) -> Vec<Datum> {
        match self {
            Set::Grown { base, added, merged } if merged.get().is_none() => {
                base.merged_with(&merge(&Op::Union, Collection::Bag, added, more))
            }
            _ => merge(&Op::Union, Collection::Bag, self.elements(), more),
        }
    }
}

/// Gathers fully evaluated elements in any order.
pub(super) struct Builder {
    kind: Collection,
    elements: Vec<Datum>,
    /// At this length a set sheds its repeats, so that they cannot fill the memory.
    next_sweep: usize,
}

impl Builder {
    pub fn new(kind: Collection) -> Builder {
        Builder {
            kind,
            elements: Vec::new(),
            next_sweep: if kind == Collection::Set { 1 << 16 } else { usize::MAX },
        }
    }

    #[inline]
    pub fn add(&mut self, element: Datum, machine: &mut Machine) -> Step<()> {
        machine.push(&mut self.elements, element)?;
        if self.elements.len() >= self.next_sweep {
            self.sweep(machine)?;
            self.next_sweep = self.next_sweep.max(3 * self.elements.len());
        }
        Ok(())
    }

    fn sweep(&mut self, machine: &mut Machine) -> Step<()> {
        let deadline = match machine.host.deadline {
            Some(deadline) if self.elements.len() > LONG_SORT => deadline,
            _ => {
                sort(self.kind, &mut self.elements, Datum::order);
                return Ok(());
            }
        };
        let watched = |a: &Datum, b: &Datum| {
            tick();
            a.order(b)
        };
        within(deadline, || sort(self.kind, &mut self.elements, watched))
            .or_else(|cap| machine.give_up(cap.text()))
    }

    pub fn finish(mut self, machine: &mut Machine) -> Step<Datum> {
        self.sweep(machine)?;
        Ok(Datum::Set(Rc::new(Set::from_ascending(self.kind, self.elements))))
    }
}
