//! Where a value that may be infinite stands for an integer, and what must hold for that to lose nothing.
//!
//! To the kernel a cast is some integer whatever its operand is, so that `next ∞ < ∞` would be a theorem. A
//! verdict or a result therefore counts only once its casts are shown to be finite. This file is trusted.

use super::{Collection, Definitions, Dummy, Monoid, Name, Op, Set, Sort, Term};

impl Term {
    /// That the value is neither `∞` nor `-∞`.
    pub fn is_finite(&self) -> Term {
        Term::and([Term::infinity(false).less_than(self), self.less_than(&Term::infinity(true))])
    }

    /// This term with a cast wherever it, a part of its value or a result of it may be infinite.
    pub fn cast(&self) -> Term {
        if !self.sort().any(&mut |part| *part == Sort::Extended) {
            return self.clone();
        }
        let function = |sort: &Sort, body: &dyn Fn(Term) -> Term| {
            let dummy = Dummy { name: "x".into(), sort: sort.clone() };
            Term::new(Op::Lambda([dummy].into()), [body(Term::with_sort(Op::Bound(0), [], sort.clone()))])
        };
        let part = |op: Op| Term::new(op, [self.clone()]).cast();
        match self.sort() {
            Sort::Extended => Term::new(Op::Finite, [self.clone()]),
            _ if matches!(self.op(), Op::Tuple | Op::Record(_) | Op::Literal(_) | Op::Lambda(_)) => {
                self.map_args(Term::cast)
            }
            Sort::Tuple(parts) => Term::new(Op::Tuple, (0..parts.len() as u32).map(Op::Project).map(part)),
            Sort::Record(fields) => {
                let names = Vec::from_iter(fields.iter().map(|(name, _)| name.clone()));
                Term::new(Op::Record(names.clone().into()), names.into_iter().map(Op::Get).map(part))
            }
            Sort::Collection(kind, element) => {
                let monoid = if *kind == Collection::List { Monoid::Concat } else { Monoid::Union };
                let single = function(element, &|element| Term::new(Op::Literal(*kind), [element.cast()]));
                Term::new(Op::Over(monoid), [self.clone(), single])
            }
            Sort::Function(from, _) => function(from, &|argument| self.shifted(1).applied([argument]).cast()),
            _ => self.clone(),
        }
    }

    /// This term with a cast on each operand whose infinities its own sort would not show.
    pub fn with_operands_cast(self) -> Term {
        let first = match self.op() {
            Op::Construct(_) | Op::Concat | Op::Union | Op::Intersection | Op::Difference => 0,
            Op::Select | Op::Store | Op::Fold(Monoid::Custom(_), _) | Op::Over(Monoid::Custom(_)) => 1,
            Op::Ite if !self.sort().is_integral() => 1,
            Op::Literal(_) if !self.sort().element().is_some_and(Sort::is_integral) => 0,
            _ => return self,
        };
        let (kept, others) = self.args().split_at(first);
        self.with_args(kept.iter().cloned().chain(others.iter().map(Term::cast)))
    }

    /// This term with only the casts that its operators cannot do without, which is how its text reads.
    pub fn without_casts(&self) -> Term {
        match self.op() {
            _ if !self.has_cast() => self.clone(),
            Op::Finite => self.arg(0).without_casts(),
            _ => self.map_args(Term::without_casts),
        }
    }

    /// What holds whenever this operand is evaluated, from left to right. Under a binder it has the dummies.
    pub fn guard_of(&self, index: usize) -> Term {
        let earlier = self.args()[..index].iter();
        match (self.op(), index) {
            (Op::And | Op::Implies | Op::Fold(..), _) | (Op::Ite, 1) => Term::and(earlier.cloned()),
            (Op::Or, _) => Term::and(earlier.map(Term::negated)),
            (Op::Ite, 2) => self.arg(0).negated(),
            _ => Term::bool(true),
        }
    }
}

/// The casts that terms rest on, under some definitions.
pub(crate) struct Casts<'a> {
    definitions: &'a Definitions,
    /// The definitions that have a cast, or call one that has.
    casting: Set<Name>,
}

impl<'a> Casts<'a> {
    pub fn new(definitions: &'a Definitions) -> Casts<'a> {
        let mut casts = Casts { definitions, casting: Set::default() };
        loop {
            let known = casts.casting.len();
            for (name, definition) in &definitions.functions {
                if casts.occur_in(&definition.value) {
                    casts.casting.insert(name.clone());
                }
            }
            if casts.casting.len() == known {
                return casts;
            }
        }
    }

    pub fn occur_in(&self, term: &Term) -> bool {
        term.has_cast()
            || !self.casting.is_empty()
                && term.has_call()
                && term.any(&mut |part| matches!(part.op(), Op::Defined(name) if self.casting.contains(name)))
    }

    /// That every cast on which the value of the term depends has a finite operand.
    pub fn are_finite(&self, term: &Term) -> Term {
        self.demands(term, &[])
    }

    /// `open` holds the definitions whose casts are being demanded for all arguments.
    fn demands(&self, term: &Term, open: &[&Name]) -> Term {
        if !self.occur_in(term) {
            return Term::bool(true);
        }
        let (head, arguments) = term.spine();
        let demands = match (term.op(), head.op()) {
            (_, Op::Lambda(dummies)) if dummies.len() == arguments.len() => {
                vec![self.demands(&head.arg(0).instantiate(&arguments), open)]
            }
            (_, Op::Defined(name))
                if !self.definitions.is_recursive(name)
                    && let Some(body) = self.definitions.unfold(term) =>
            {
                vec![self.demands(&body, open)]
            }
            (Op::Defined(name), _) if open.contains(&name) => Vec::new(),
            (Op::Defined(name), _) => {
                vec![self.demands(&self.definitions.functions[name].value, &[open, &[name]].concat())]
            }
            (Op::Finite, _) => vec![self.demands(term.arg(0), open), term.arg(0).is_finite()],
            (Op::Over(_), _) if let Some((dummy, body)) = term.arg(1).as_unary_lambda() => {
                let element = Term::with_sort(Op::Bound(0), [], dummy.sort.clone());
                let is_member = Term::binary(Op::Member, &element, &term.arg(0).shifted(1));
                let each = Op::Fold(Monoid::All, [dummy.clone()].into());
                vec![self.demands(term.arg(0), open), Term::new(each, [is_member, self.demands(body, open)])]
            }
            _ => self.of_operands(term, open),
        };
        let demand = Term::and(Set::from_iter(demands.iter().flat_map(Term::conjuncts)));
        match term.op() {
            Op::Fold(_, dummies) | Op::Lambda(dummies) if demand.as_bool().is_none() => {
                Term::new(Op::Fold(Monoid::All, dummies.clone()), [Term::bool(true), demand])
            }
            _ => demand,
        }
    }

    fn of_operands(&self, term: &Term, open: &[&Name]) -> Vec<Term> {
        // An operand with no cast guards the others wherever it stands, as in `a[m] > 0 ∨ n = 0`.
        let term = match term.op() {
            Op::And | Op::Or => {
                let mut operands = flattened(term, term.op());
                operands.sort_by_key(|operand| self.occur_in(operand));
                term.with_args(operands)
            }
            _ => term.clone(),
        };
        let mut demands = Vec::new();
        for (index, operand) in term.args().iter().enumerate() {
            if self.occur_in(operand) {
                let (guard, demand) = (term.guard_of(index), self.demands(operand, open));
                demands.push(if guard.as_bool() == Some(true) { demand } else { guard.implies(&demand) });
            }
        }
        if let Some(Monoid::Custom(custom)) = term.monoid() {
            demands.extend([&custom.operation, &custom.unit].map(|part| self.demands(part, open)));
        }
        demands
    }
}

fn flattened(term: &Term, op: &Op) -> Vec<Term> {
    if term.op() == op {
        term.args().iter().flat_map(|operand| flattened(operand, op)).collect()
    } else {
        vec![term.clone()]
    }
}
