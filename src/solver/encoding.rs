//! From terms to clauses, and from a model back to the values of terms.

use crate::trusted::arith::{Inequality, Polynomial, difference, monomial_term, normalise};
use crate::trusted::kernel::{Combination, Literal, Premise, clauses, code, expansion, meaning};
use crate::trusted::term::{Definitions, Int, Map, Op, Set, Sort, Term};

/// An atom's number, doubled, plus one if it is negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Lit(pub usize);

impl Lit {
    pub fn new(atom: usize, is_positive: bool) -> Lit {
        Lit(atom * 2 + usize::from(!is_positive))
    }

    pub fn atom(self) -> usize {
        self.0 / 2
    }

    pub fn is_positive(self) -> bool {
        self.0.is_multiple_of(2)
    }

    pub fn negated(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

/// How an atom that the search has not assigned gets its value. Its parts have smaller numbers.
pub(super) enum Kind {
    /// The inequality, and its negation.
    Inequality([Inequality; 2]),
    All(Vec<Lit>),
    Any(Vec<Lit>),
    Same(Lit, Lit),
    Opaque,
}

pub(super) struct Atom {
    pub kind: Kind,
    /// The value on the trail, with its decision level and the clause that forced it.
    pub assigned: Option<(bool, usize, Option<usize>)>,
    /// The value in the current model, which agrees with the trail.
    pub value: bool,
    pub activity: u64,
}

pub(super) enum Origin {
    Premise(usize),
    /// The clause's literals in the order that the combinations count them.
    Arithmetic(Vec<Lit>, Vec<Combination>),
    /// Atoms that were fixed before any decision, and the clauses resolved, in the order of the trail.
    Learnt(Vec<usize>, Vec<usize>),
}

pub(super) struct Clause {
    /// The first two are watched.
    pub literals: Vec<Lit>,
    pub origin: Origin,
    /// Whether a model must be justified against it; definitions and consequences need no justifying.
    pub is_demand: bool,
}

pub(super) struct Solver<'a> {
    definitions: &'a Definitions,
    pub premises: Vec<Premise>,
    pub atoms: Map<Term, Atom>,
    /// The monomials that arithmetic treats as unknowns, and their values in the current model.
    pub unknowns: Set<Term>,
    pub model: Vec<Int>,
    /// Every term met outside a binder that is no sum, literal or connective.
    pub terms: Set<Term>,
    pub clauses: Vec<Clause>,
    /// Terms whose meaning is still to be added.
    unexplained: Vec<Term>,
    pub search: super::search::State,
}

impl<'a> Solver<'a> {
    pub fn new(definitions: &'a Definitions) -> Solver<'a> {
        Solver {
            definitions,
            premises: Vec::new(),
            atoms: Map::default(),
            unknowns: Set::default(),
            model: Vec::new(),
            terms: Set::default(),
            clauses: Vec::new(),
            unexplained: Vec::new(),
            search: super::search::State::default(),
        }
    }

    pub fn assert(&mut self, premise: Premise, formula: &Term) {
        self.add_clauses(premise, clauses(formula), 0);
        self.explain();
    }

    fn explain(&mut self) {
        while let Some(term) = self.unexplained.pop() {
            let (clauses, defining) = meaning(&term, self.definitions);
            if !clauses.is_empty() {
                self.add_clauses(Premise::Meaning(term), clauses, defining);
            }
        }
    }

    fn add_clauses(&mut self, premise: Premise, clauses: Vec<Vec<Literal>>, defining: usize) {
        self.premises.push(premise);
        for (place, clause) in clauses.iter().enumerate() {
            let mut literals: Vec<Lit> = clause.iter().map(|literal| self.literal(literal)).collect();
            literals.sort();
            literals.dedup();
            let origin = Origin::Premise(self.premises.len() - 1);
            self.clauses.push(Clause { literals, origin, is_demand: place >= defining });
        }
    }

    pub fn literal(&mut self, literal: &Literal) -> Lit {
        if let Some(known) = self.atoms.get_index_of(&literal.atom) {
            return Lit::new(known, literal.is_positive);
        }
        let atom = &literal.atom;
        let mut parts = |operands: &[Term]| {
            operands.iter().map(|part| self.literal(&Literal::of(part))).collect::<Vec<_>>()
        };
        let kind = match atom.op() {
            Op::And | Op::Bool(true) => Kind::All(parts(atom.args())),
            Op::Or | Op::Bool(false) => Kind::Any(parts(atom.args())),
            Op::Eq if *atom.arg(0).sort() == Sort::Bool => {
                let sides = parts(atom.args());
                Kind::Same(sides[0], sides[1])
            }
            _ if literal.is_inequality() => {
                let inequality = Inequality::of(atom, |monomial| self.unknown(monomial));
                let negated = inequality.negated();
                Kind::Inequality([inequality, negated])
            }
            _ => expansion(atom).map_or(Kind::Opaque, |formula| Kind::All(parts(&[formula]))),
        };
        if !matches!(kind, Kind::Inequality(_)) {
            self.unexplained.push(atom.clone());
        }
        let is_compound = (atom.op().is_junction() || matches!(atom.op(), Op::Bool(_)))
            || matches!(kind, Kind::Inequality(_) | Kind::Same(..));
        let place =
            self.atoms.insert_full(atom.clone(), Atom { kind, assigned: None, value: false, activity: 0 }).0;
        if !is_compound {
            self.terms.insert(atom.clone());
            self.register_operands(atom);
        }
        Lit::new(place, literal.is_positive)
    }

    fn unknown(&mut self, monomial: Term) -> usize {
        let (place, is_new) = self.unknowns.insert_full(monomial.clone());
        if is_new {
            // Values that nothing makes equal start out different, which spares lemmas about their equality.
            self.model.push(if *monomial.op() == Op::Code { place.into() } else { Int::ZERO });
            self.note(&monomial);
        }
        place
    }

    fn note(&mut self, term: &Term) {
        if self.terms.insert(term.clone()) && term.as_var().is_none() {
            self.unexplained.push(term.clone());
            self.register_operands(term);
        }
    }

    fn register_operands(&mut self, term: &Term) {
        if term.op().dummies().is_empty() {
            for operand in term.args() {
                self.register(operand);
            }
        }
    }

    /// Makes sure that the term has a value in every model.
    fn register(&mut self, term: &Term) {
        match term.sort() {
            Sort::Bool => _ = self.literal(&Literal::of(term)),
            Sort::Int => {
                for (monomial, _) in Polynomial::of(term).varying() {
                    self.unknown(monomial_term(monomial));
                }
            }
            _ if self.terms.contains(term) => {}
            sort => {
                self.note(term);
                if *sort != Sort::Extended && sort.signature().is_none() {
                    self.unknown(normalise(&code(term)));
                }
            }
        }
    }

    pub fn holds(&self, literal: Lit) -> bool {
        self.atoms[literal.atom()].value == literal.is_positive()
    }

    fn sum(&self, polynomial: &Polynomial) -> Option<Int> {
        let mut total = Int::ZERO;
        for (monomial, coefficient) in polynomial.summands() {
            if monomial.is_empty() {
                total += coefficient;
            } else {
                let unknown = self.unknowns.get_index_of(&monomial_term(monomial))?;
                total += coefficient * &self.model[unknown];
            }
        }
        Some(total)
    }

    /// The value of a normal integer term in the model, unless it has parts that the solver has not met.
    pub fn value(&self, term: &Term) -> Option<Int> {
        if let Some(literal) = term.as_int() {
            return Some(literal.clone());
        }
        if let Some(place) = self.unknowns.get_index_of(term) {
            return Some(self.model[place].clone());
        }
        let polynomial = Polynomial::of(term);
        Some(self.sum(&polynomial)? / polynomial.denominator())
    }

    /// The same for a normal formula.
    pub fn truth(&self, formula: &Term) -> Option<bool> {
        if let Some(atom) = self.atoms.get(formula) {
            return Some(atom.value);
        }
        match (formula.op(), formula.args()) {
            (Op::Bool(value), _) => Some(*value),
            (Op::Not, [p]) => self.truth(p).map(|value| !value),
            (Op::And | Op::Or, operands) => {
                let decisive = *formula.op() == Op::Or;
                let mut outcome = Some(!decisive);
                for value in operands.iter().map(|operand| self.truth(operand)) {
                    if value == Some(decisive) {
                        return value;
                    }
                    outcome = outcome.and(value);
                }
                outcome
            }
            (Op::Eq, [p, q]) if *p.sort() == Sort::Bool => Some(self.truth(p)? == self.truth(q)?),
            (Op::Le | Op::Eq, [a, b]) if *a.sort() == Sort::Int && *b.sort() == Sort::Int => {
                let gap = self.sum(&difference(formula))?;
                Some(if *formula.op() == Op::Eq { gap.is_zero() } else { gap <= Int::ZERO })
            }
            _ => self.truth(&expansion(formula)?),
        }
    }

    /// A number that two terms of one sort share exactly if the model makes them equal.
    pub fn key(&self, term: &Term) -> Option<Int> {
        match term.sort() {
            Sort::Bool => self.truth(term).map(Int::from),
            Sort::Int => self.value(term),
            Sort::Extended => None,
            _ => self.value(&code(term)),
        }
    }
}
