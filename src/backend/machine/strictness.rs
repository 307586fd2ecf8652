//! Which variables a term is sure to evaluate. Those need no suspension.

use crate::trusted::term::{Collection, Definitions, Map, Name, Op, Primitive, Term};

/// One bit for each de Bruijn index; those beyond the last bit count as not demanded.
pub(super) type Demand = u64;

pub(super) struct Strictness {
    /// The number of parameters of each function, and which of them it demands.
    functions: Map<Name, (usize, Demand)>,
}

/// The number of dummies of the lambdas that a term starts with, and what is inside them.
pub(super) fn uncurried(mut term: &Term) -> (usize, &Term) {
    let mut count = 0;
    while let Op::Lambda(dummies) = term.op() {
        count += dummies.len();
        term = term.arg(0);
    }
    (count, term)
}

pub(super) fn has(demand: Demand, index: usize) -> bool {
    index < 64 && demand >> index & 1 == 1
}

impl Strictness {
    /// Starts from every parameter being demanded, and withdraws until nothing changes.
    pub fn of(names: &[Name], definitions: &Definitions) -> Strictness {
        let bodies: Vec<_> = names
            .iter()
            .filter_map(|name| Some((name, uncurried(&definitions.functions.get(name)?.value))))
            .collect();
        let functions =
            bodies.iter().map(|(name, (count, _))| ((*name).clone(), (*count, Demand::MAX))).collect();
        let mut strictness = Strictness { functions };
        loop {
            let mut has_changed = false;
            for (place, (_, (_, body))) in bodies.iter().enumerate().rev() {
                let demand = strictness.demand(body) & strictness.functions[place].1;
                has_changed |= std::mem::replace(&mut strictness.functions[place].1, demand) != demand;
            }
            if !has_changed {
                return strictness;
            }
        }
    }

    pub fn parameters(&self, name: &Name) -> Option<(usize, Demand)> {
        self.functions.get(name).copied()
    }

    pub fn demand(&self, term: &Term) -> Demand {
        let all = || term.args().iter().fold(0, |demand, arg| demand | self.demand(arg));
        let is_list = |term: &Term| term.sort().collection() == Some(Collection::List);
        match term.op() {
            Op::Bound(index) => 1u64.checked_shl(*index).unwrap_or(0),
            Op::Ite => {
                // A branch that only faults gains nothing from being lazy.
                let branch = |term: &Term| match term.op() {
                    Op::Primitive(Primitive::Fail) => None,
                    _ => Some(self.demand(term)),
                };
                let branches = [branch(term.arg(1)), branch(term.arg(2))].into_iter().flatten();
                self.demand(term.arg(0)) | branches.reduce(|a, b| a & b).unwrap_or(0)
            }
            Op::Select => {
                let (head, arguments) = term.spine();
                let (count, demand, outer) = match head.op() {
                    Op::Defined(name) if let Some((count, demand)) = self.parameters(name) => {
                        (count, demand, 0)
                    }
                    Op::Lambda(_) => {
                        let (count, body) = uncurried(head);
                        let demand = self.demand(body);
                        (count, demand, demand.checked_shr(count as u32).unwrap_or(0))
                    }
                    _ => return self.demand(head),
                };
                let Some(given) = arguments.get(..count) else { return 0 };
                let demanded = given.iter().rev().enumerate().filter(|(index, _)| has(demand, *index));
                demanded.fold(outer, |demand, (_, argument)| demand | self.demand(argument))
            }
            Op::Lambda(_) | Op::Fold(..) | Op::Tuple | Op::Record(_) | Op::Construct(_) => 0,
            Op::Literal(Collection::List) => 0,
            Op::Member if is_list(term.arg(1)) => self.demand(term.arg(1)),
            Op::And | Op::Or | Op::Implies | Op::Concat | Op::Over(_) | Op::Primitive(Primitive::Zip) => {
                self.demand(term.arg(0))
            }
            Op::Primitive(Primitive::Attempt | Primitive::Index | Primitive::Memo | Primitive::Fix) => 0,
            _ => all(),
        }
    }
}
