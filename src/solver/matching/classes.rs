//! The terms that the solver has met, by the classes into which its model sorts them.

use crate::solver::encoding::Solver;
use crate::trusted::term::{Int, Map, Op, Set, Sort, Term};
use smallvec::SmallVec;

/// A function with all its arguments, or another operator that the solver takes as it comes.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    Function(Term),
    Operator(Op),
}

pub(super) fn application(term: &Term) -> Option<(Symbol, Vec<Term>)> {
    match term.op() {
        Op::Select => {
            let (head, arguments) = term.spine();
            Some((Symbol::Function(head.clone()), arguments))
        }
        Op::Eq if !term.arg(0).sort().is_integral() && *term.arg(0).sort() != Sort::Bool => {
            Some((Symbol::Operator(Op::Eq), term.args().to_vec()))
        }
        Op::Construct(_)
        | Op::Field(..)
        | Op::Is(_)
        | Op::Tuple
        | Op::Project(_)
        | Op::Record(_)
        | Op::Get(_)
        | Op::Member
        | Op::Size
        | Op::Primitive(_)
        | Op::Concat
        | Op::Union
        | Op::Intersection
        | Op::Difference => Some((Symbol::Operator(term.op().clone()), term.args().to_vec())),
        _ => None,
    }
}

/// Two terms of one sort share a class exactly if the model makes them equal.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Class {
    Valued(Int),
    /// The model says nothing of this term.
    Alone(Term),
}

#[derive(Clone)]
pub(super) struct Member {
    pub term: Term,
    pub class: Class,
    /// How many instances deep the term was first met.
    pub generation: usize,
}

pub(super) struct Application {
    pub whole: Member,
    pub arguments: Vec<Member>,
    /// Whether the model's justification has it. Other terms stand only in parts of lemmas that do not matter.
    pub is_relevant: bool,
}

pub(super) struct Classes<'s> {
    pub solver: &'s Solver<'s>,
    members: Map<&'s Term, Member>,
    /// The oldest term of each class.
    pub firsts: Vec<Member>,
    applications: Map<Symbol, Vec<Application>>,
    signatures: Map<(Symbol, SmallVec<[Class; 3]>), &'s Term>,
}

impl<'s> Classes<'s> {
    /// `generations` go with the solver's terms.
    pub fn new(solver: &'s Solver<'s>, generations: &[usize], relevant: &Set<Term>) -> Classes<'s> {
        let mut all = Classes {
            solver,
            members: Map::default(),
            firsts: Vec::new(),
            applications: Map::default(),
            signatures: Map::default(),
        };
        let mut seen = Set::default();
        for (term, &generation) in solver.terms.iter().zip(generations) {
            let member = Member { generation, ..all.member(term) };
            if seen.insert((term.sort(), member.class.clone())) {
                all.firsts.push(member.clone());
            }
            all.members.insert(term, member);
        }
        for term in &solver.terms {
            let Some((symbol, arguments)) = application(term) else { continue };
            let whole = all.member(term);
            let arguments = Vec::from_iter(arguments.iter().map(|argument| all.member(argument)));
            let classes = arguments.iter().map(|argument| argument.class.clone()).collect();
            all.signatures.entry((symbol.clone(), classes)).or_insert(term);
            let is_relevant = relevant.contains(term);
            let known = all.applications.entry(symbol).or_default();
            if *term.op() == Op::Eq {
                known.push(Application {
                    whole: whole.clone(),
                    arguments: arguments.iter().rev().cloned().collect(),
                    is_relevant,
                });
            }
            known.push(Application { whole, arguments, is_relevant });
        }
        all
    }

    pub fn member(&self, term: &Term) -> Member {
        self.members.get(term).cloned().unwrap_or_else(|| {
            let class = self.solver.key(term).map_or_else(|| Class::Alone(term.clone()), Class::Valued);
            Member { term: term.clone(), class, generation: 0 }
        })
    }

    pub fn applications(&self, symbol: &Symbol) -> &[Application] {
        self.applications.get(symbol).map_or(&[], Vec::as_slice)
    }

    /// A known application of the symbol to terms equal to these.
    pub fn congruent(&self, symbol: &Symbol, arguments: &[Term]) -> Option<&'s Term> {
        let classes = arguments.iter().map(|argument| self.member(argument).class).collect();
        let is_alike = |found: &&Term| {
            application(found).is_some_and(|(_, operands)| {
                operands.iter().zip(arguments).all(|(a, b)| a.sort() == b.sort())
            })
        };
        self.signatures.get(&(symbol.clone(), classes)).copied().filter(is_alike)
    }
}
