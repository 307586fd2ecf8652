//! What proofs are made of. Building one checks nothing.

use super::{Axiom, Refutation};
use crate::trusted::arith::normalise;
use crate::trusted::law::Instance;
use crate::trusted::term::{Constructor, Monoid, Op, Term};
use std::sync::Arc;

/// That `from` equals `to`, under the facts in force.
#[derive(Clone, Debug)]
pub(crate) struct Equation {
    pub from: Term,
    pub to: Term,
    pub why: Arc<Why>,
}

#[derive(Debug)]
pub(crate) enum Why {
    /// The two have one normal form.
    Normal,
    Chain(Vec<Equation>),
    Symmetry(Equation),
    /// They differ in one operand, which may use [`super::local_facts`]. A binder is opened with `variables`.
    Operand {
        index: usize,
        variables: Vec<Term>,
        inner: Equation,
    },
    /// Every occurrence of one side of the equation is replaced by the other.
    Replacement(Equation),
    Law {
        instance: Instance,
        condition: Proof,
    },
    Fact(Proof),
}

/// That `claim` holds, under the facts in force.
#[derive(Clone, Debug)]
pub(crate) struct Proof {
    pub claim: Term,
    pub by: Arc<Inference>,
}

#[derive(Debug)]
pub(crate) enum Inference {
    /// Each conjunct of the claim's normal form is a fact; `True` has none.
    Known,
    Axiom(Axiom),
    /// The claim equals the one that is proved.
    Calculation(Equation, Proof),
    /// The claim is that the assumption implies the one that is proved.
    Assume(Term, Proof),
    Conjuncts(Vec<Proof>),
    /// The claim is a `∀`, proved for these fresh variables.
    Generalise(Vec<Term>, Proof),
    /// The claim is proved where the condition holds, and where it does not.
    Cases(Term, Proof, Proof),
    /// The first claim is a fact in the proof of the second.
    Have(Proof, Proof),
    /// The first claim says that the second implies this one.
    Detachment(Proof, Proof),
    /// `base` may use `variable ≤ start`. `step` proves the claim for `variable + 1`, and may use the claim
    /// and `start ≤ variable`. Neither has the facts that mention the variable.
    Induction {
        variable: Term,
        start: Term,
        base: Proof,
        step: Proof,
    },
    /// `body` may use [`descent_hypothesis`], but no fact that mentions the variables.
    Descent {
        variables: Vec<Term>,
        measure: Term,
        body: Proof,
    },
    /// One [`structural_case`] for each constructor, with fresh variables for its fields.
    Structural {
        variable: Term,
        cases: Vec<(Vec<Term>, Proof)>,
    },
    Refutation(Refutation),
}

impl Equation {
    pub fn new(from: &Term, to: &Term, why: Why) -> Equation {
        Equation { from: from.clone(), to: to.clone(), why: Arc::new(why) }
    }

    pub fn normal(from: &Term, to: &Term) -> Equation {
        Equation::new(from, to, Why::Normal)
    }

    pub fn normalising(from: &Term) -> Equation {
        Equation::normal(from, &normalise(from))
    }

    pub fn reflexive(term: &Term) -> Equation {
        Equation::normal(term, term)
    }

    pub fn is_idle(&self) -> bool {
        self.from == self.to
    }

    pub fn reversed(&self) -> Equation {
        match &*self.why {
            Why::Normal => Equation::normal(&self.to, &self.from),
            Why::Symmetry(inner) => inner.clone(),
            _ => Equation::new(&self.to, &self.from, Why::Symmetry(self.clone())),
        }
    }

    /// The links in turn, starting at `from`. Where one does not start at the end of the last, the two
    /// terms must have one normal form.
    pub fn chain(from: &Term, links: impl IntoIterator<Item = Equation>) -> Equation {
        let (mut joined, mut end) = (Vec::new(), from.clone());
        for link in links {
            if link.from != end {
                joined.push(Equation::normal(&end, &link.from));
            }
            end = link.to.clone();
            if !link.is_idle() {
                joined.push(link);
            }
        }
        match joined.len() {
            0 => Equation::normal(from, &end),
            1 => Equation { to: end, ..joined.remove(0) },
            _ => Equation::new(from, &end, Why::Chain(joined)),
        }
    }

    pub fn then(self, next: Equation) -> Equation {
        Equation::chain(&self.from.clone(), [self, next])
    }

    /// Continued to the normal form of its end.
    pub fn normalised(self) -> Equation {
        let last = Equation::normalising(&self.to);
        self.then(last)
    }

    /// `whole` with one operand rewritten by `inner`.
    pub fn within(whole: &Term, index: usize, variables: Vec<Term>, inner: Equation) -> Equation {
        let operand = if variables.is_empty() { inner.to.clone() } else { inner.to.abstracted(&variables) };
        Equation::new(whole, &whole.with_arg(index, operand), Why::Operand { index, variables, inner })
    }
}

impl Proof {
    pub fn new(claim: &Term, by: Inference) -> Proof {
        Proof { claim: claim.clone(), by: Arc::new(by) }
    }

    pub fn known(claim: &Term) -> Proof {
        Proof::new(claim, Inference::Known)
    }

    /// That the two ends of the equation are equal.
    pub fn of_equation(equation: &Equation) -> Proof {
        let rewritten =
            Equation::within(&equation.from.equals(&equation.to), 0, Vec::new(), equation.clone());
        Proof::after(rewritten, Proof::known(&equation.to.equals(&equation.to)))
    }

    /// Proves the start of the equation from a proof of its end.
    pub fn after(equation: Equation, rest: Proof) -> Proof {
        if equation.is_idle() {
            rest
        } else {
            Proof::new(&equation.from.clone(), Inference::Calculation(equation, rest))
        }
    }
}

/// That the claim holds for all values of the variables whose measure is smaller, yet not negative.
pub(crate) fn descent_hypothesis(claim: &Term, variables: &[Term], measure: &Term) -> Term {
    let op = Term::fold(Monoid::All, variables, claim, claim).op().clone();
    let smaller = measure.abstracted(variables);
    let range = Term::and([Term::int(0).at_most(&smaller), smaller.less_than(measure)]);
    Term::new(op, [range, claim.abstracted(variables)])
}

/// The hypotheses and the claim for values that the constructor builds from these fields.
pub(crate) fn structural_case(
    claim: &Term,
    variable: &Term,
    constructor: &Arc<Constructor>,
    fields: &[Term],
) -> (Term, Term) {
    let at = |value: &Term| claim.substitute(&[(variable.clone(), value.clone())]);
    let built =
        Term::with_sort(Op::Construct(constructor.clone()), fields.iter().cloned(), variable.sort().clone());
    (Term::and(fields.iter().filter(|field| field.sort() == variable.sort()).map(at)), at(&built))
}
