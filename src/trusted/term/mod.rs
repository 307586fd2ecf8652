//! The IR: sorted, immutable terms that share their subterms.

mod binding;
mod build;
mod casts;
mod datatypes;
mod definitions;
pub(crate) mod limits;
pub(crate) mod memory;
pub(crate) mod number;
mod op;
mod operators;
mod primitive;
mod sort;
mod sorting;
mod spelling;
mod text;

pub(crate) use casts::Casts;
pub(crate) use datatypes::Paradoxes;
pub(crate) use definitions::{
    CAN_EVALUATE, Definition, Definitions, Laziness, domain_of, function_of_domain,
};
pub(crate) use op::{Constructor, CustomMonoid, Dummies, Dummy, Monoid, Op};
pub(crate) use operators::WORDS;
pub(crate) use primitive::Primitive;
pub(crate) use sort::{Collection, Sort};
pub(crate) use spelling::{Speller, Spelling};
pub(crate) use text::{QUANTIFIERS, symbol};

use smallvec::SmallVec;
use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

pub(crate) type Int = dashu_int::IBig;
pub(crate) type Rational = dashu_ratio::RBig;
pub(crate) type Name = Arc<str>;

/// A hasher with fixed keys, so that no result depends on the run.
#[derive(Clone, Copy, Default)]
pub(crate) struct FixedState;

impl BuildHasher for FixedState {
    type Hasher = ahash::AHasher;

    #[inline]
    fn build_hasher(&self) -> ahash::AHasher {
        const KEYS: ahash::RandomState = ahash::RandomState::with_seeds(1, 2, 3, 4);
        KEYS.build_hasher()
    }
}

/// Maps and sets iterate in order of insertion.
pub(crate) type Map<K, V> = indexmap::IndexMap<K, V, FixedState>;
pub(crate) type Set<K> = indexmap::IndexSet<K, FixedState>;

/// Equality is structural, up to the names of dummies.
pub(crate) struct Term(Arc<Node>);

type Operands = SmallVec<[Term; 2]>;

const CAST: u8 = 1;
const CODE: u8 = 2;
const CODE_OF_DUMMY: u8 = 4;

struct Node {
    op: Op,
    args: Operands,
    sort: Sort,
    hash: u64,
    /// One bit for each free variable, chosen by its hash: a quick test for absence.
    variable_bits: u64,
    /// One more than the largest de Bruijn index that points out of this term.
    reach: u32,
    size: u32,
    /// The union of [`Op::features`] over all subterms.
    features: u64,
    /// The union of [`CAST`], [`CODE`] and [`CODE_OF_DUMMY`] over all subterms.
    marks: u8,
    is_normal: AtomicBool,
    /// Kept once it has been worked out, if it is another node.
    normal_form: OnceLock<Term>,
}

// The quick build has no link-time optimisation, so what is small and called everywhere is marked `inline`.
impl Term {
    /// For operators whose sort does not follow from their operands; otherwise see [`Term::new`].
    pub fn with_sort(op: Op, args: impl IntoIterator<Item = Term>, sort: Sort) -> Term {
        Term::from_parts(op, args.into_iter().collect(), sort)
    }

    fn from_parts(op: Op, args: Operands, sort: Sort) -> Term {
        limits::tick();
        let mut hash = FixedState.hash_one(&op);
        let mut variable_bits = if matches!(op, Op::Var(_)) { 1 << (hash % 64) } else { 0 };
        let mut reach = if let Op::Bound(index) = op { index + 1 } else { 0 };
        let mut features = op.features() | sort.collection().map_or(0, Collection::features);
        let mut size = if op.is_associative_commutative() { args.len().max(2) as u32 - 1 } else { 1 };
        let mut marks = match &op {
            Op::Finite => CAST,
            Op::Code if args[0].is_closed() => CODE,
            Op::Code => CODE | CODE_OF_DUMMY,
            Op::Fold(Monoid::Custom(custom), _) | Op::Over(Monoid::Custom(custom)) => {
                custom.operation.0.marks | custom.unit.0.marks
            }
            _ => 0,
        };
        for arg in &args {
            marks |= arg.0.marks;
            hash = (hash.rotate_left(23) ^ arg.0.hash).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            variable_bits |= arg.0.variable_bits;
            reach = reach.max(arg.0.reach.saturating_sub(op.dummies().len() as u32));
            size = size.saturating_add(arg.0.size);
            features |= arg.0.features;
        }
        Term(Arc::new(Node {
            op,
            args,
            sort,
            hash,
            variable_bits,
            reach,
            size,
            features,
            marks,
            is_normal: AtomicBool::new(false),
            normal_form: Default::default(),
        }))
    }

    #[inline]
    pub fn op(&self) -> &Op {
        &self.0.op
    }

    #[inline]
    pub fn args(&self) -> &[Term] {
        &self.0.args
    }

    #[inline]
    pub fn arg(&self, index: usize) -> &Term {
        &self.0.args[index]
    }

    #[inline]
    pub fn sort(&self) -> &Sort {
        &self.0.sort
    }

    /// Operators and leaves, counted as in a tree of binary operators.
    #[inline]
    pub fn size(&self) -> usize {
        self.0.size as usize
    }

    #[inline]
    pub fn has_fold(&self) -> bool {
        self.0.features & operators::FOLD != 0
    }

    #[inline]
    pub fn has_collection(&self) -> bool {
        Collection::is_among(self.0.features)
    }

    /// Whether a defined name occurs in this term.
    #[inline]
    pub fn has_call(&self) -> bool {
        self.0.features & operators::CALL != 0
    }

    pub fn has_cast(&self) -> bool {
        self.0.marks & CAST != 0
    }

    pub fn has_code(&self) -> bool {
        self.0.marks & CODE != 0
    }

    /// Whether the operand of some [`Op::Code`] in this term depends on a dummy.
    pub fn has_code_of_dummy(&self) -> bool {
        self.0.marks & CODE_OF_DUMMY != 0
    }

    /// Whether operators with all these features may occur in this term.
    #[inline]
    pub fn has_features(&self, features: u64) -> bool {
        self.0.features & features == features
    }

    #[inline]
    pub fn features(&self) -> u64 {
        self.0.features
    }

    /// Whether this very node came out of the normaliser, which then need not look at it again.
    #[inline]
    pub fn is_marked_normal(&self) -> bool {
        self.0.is_normal.load(Relaxed)
    }

    pub fn marked_normal(self) -> Term {
        self.0.is_normal.store(true, Relaxed);
        self
    }

    /// For the normaliser alone: what it made of this very node before, or else what it makes of it now.
    pub fn normal_form_or(&self, work_out: impl FnOnce() -> Term) -> Term {
        self.0.normal_form.get().cloned().unwrap_or_else(|| {
            let normal = work_out();
            // A node that held itself would never be freed.
            if self.is_marked_normal() { normal } else { self.0.normal_form.get_or_init(|| normal).clone() }
        })
    }

    #[inline]
    pub fn as_int(&self) -> Option<&Int> {
        if let Op::Int(value) = self.op() { Some(value) } else { None }
    }

    #[inline]
    pub fn as_bool(&self) -> Option<bool> {
        if let Op::Bool(value) = self.op() { Some(*value) } else { None }
    }

    #[inline]
    pub fn as_var(&self) -> Option<&Name> {
        if let Op::Var(name) = self.op() { Some(name) } else { None }
    }

    /// Whether this is `≤` or `=` between integers that cannot be infinite.
    pub fn compares_integers(&self) -> bool {
        matches!(self.op(), Op::Le | Op::Eq) && self.args().iter().all(|side| *side.sort() == Sort::Int)
    }

    /// Whether this operator may add `∞` to `-∞`, or multiply either by 0. Neither has a known value.
    pub fn may_mix_infinities(&self) -> bool {
        let unbounded = self.args().iter().filter(|operand| *operand.sort() == Sort::Extended).count();
        let may_be_zero = |operand: &&Term| operand.as_int().is_none_or(Int::is_zero);
        match self.op() {
            Op::Add | Op::Sub => unbounded > 1,
            Op::Mul => unbounded > 0 && self.args().iter().filter(may_be_zero).count() > 1,
            Op::Fold(Monoid::Sum | Monoid::Product, _) | Op::Over(Monoid::Sum | Monoid::Product) => {
                *self.sort() == Sort::Extended
            }
            _ => false,
        }
    }

    #[inline]
    pub fn monoid(&self) -> Option<&Monoid> {
        if let Op::Fold(monoid, _) = self.op() { Some(monoid) } else { None }
    }

    /// The operands if the operator is `op`, and otherwise the term alone.
    #[inline]
    pub fn operands(&self, op: &Op) -> &[Term] {
        if self.op() == op { self.args() } else { std::slice::from_ref(self) }
    }

    /// The conjuncts, however they are bracketed; none for `true`.
    pub fn conjuncts(&self) -> Vec<Term> {
        match self.op() {
            Op::And => self.args().iter().flat_map(Term::conjuncts).collect(),
            Op::Bool(true) => Vec::new(),
            _ => vec![self.clone()],
        }
    }

    /// `f a b` as `f` and `[a, b]`.
    pub fn spine(&self) -> (&Term, Vec<Term>) {
        let (mut head, mut arguments) = (self, Vec::new());
        while *head.op() == Op::Select {
            arguments.push(head.arg(1).clone());
            head = head.arg(0);
        }
        arguments.reverse();
        (head, arguments)
    }

    /// Whether any subterm, this one included, passes the test. Binders are entered as they stand.
    pub fn any(&self, test: &mut impl FnMut(&Term) -> bool) -> bool {
        test(self) || self.args().iter().any(|arg| arg.any(test))
    }

    /// Calls `visit` on this term and, where it returns true, on the operands.
    pub fn walk(&self, visit: &mut impl FnMut(&Term) -> bool) {
        if visit(self) {
            self.args().iter().for_each(|arg| arg.walk(visit));
        }
    }
}

impl Clone for Term {
    #[inline]
    fn clone(&self) -> Term {
        limits::touch();
        Term(Arc::clone(&self.0))
    }
}

impl PartialEq for Term {
    #[inline]
    fn eq(&self, other: &Term) -> bool {
        limits::touch();
        let (a, b) = (&self.0, &other.0);
        Arc::ptr_eq(a, b) || a.hash == b.hash && a.op == b.op && a.sort == b.sort && a.args == b.args
    }
}

impl Eq for Term {}

impl Hash for Term {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Ord for Term {
    fn cmp(&self, other: &Term) -> Ordering {
        limits::touch();
        let (a, b) = (&self.0, &other.0);
        if Arc::ptr_eq(a, b) {
            return Ordering::Equal;
        }
        a.op.cmp(&b.op).then_with(|| a.args.cmp(&b.args)).then_with(|| a.sort.cmp(&b.sort))
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Term) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
