//! The rules of inference.

use super::rejection::{Checked, FaultyStep, Rejection, blame, reject, require};
use super::{Axiom, Equation, Inference, Premise, Proof, Refutation, Termination, Why};
use super::{axiom, clauses, descent_hypothesis, meaning, refutation, structural_case};
use crate::trusted::arith::{negate, normalise};
use crate::trusted::law::Law;
use crate::trusted::term::{Definitions, Monoid, Name, Op, Paradoxes, Set, Sort, Term};
use std::sync::Arc;

/// A proof that has passed. Only [`check`] makes one.
pub(crate) struct Theorem {
    proof: Proof,
    users_laws: Set<Name>,
}

impl Theorem {
    pub fn proof(&self) -> &Proof {
        &self.proof
    }

    /// The laws from a user's files on which it rests.
    pub fn users_laws(&self) -> &Set<Name> {
        &self.users_laws
    }
}

/// Checks that `proof` proves `claim` from the hypotheses.
pub(crate) fn check(
    proof: &Proof,
    claim: &Term,
    hypotheses: &[Term],
    definitions: &Definitions,
) -> Result<Theorem, Box<Rejection>> {
    hypotheses.iter().chain([claim]).try_for_each(has_no_code)?;
    let mut checker = Checker::new(definitions);
    checker.assuming(hypotheses, |checker| checker.proves(proof, claim))?;
    Ok(Theorem { proof: Proof { claim: claim.clone(), ..proof.clone() }, users_laws: checker.users_laws })
}

pub(crate) fn check_equation(equation: &Equation, hypotheses: &[Term], definitions: &Definitions) -> Checked {
    Checker::new(definitions).assuming(hypotheses, |checker| checker.equation(equation))
}

/// What may be assumed while one operand is rewritten, because otherwise that operand does not matter.
pub(crate) fn local_facts(whole: &Term, index: usize, variables: &[Term]) -> Vec<Term> {
    let others = whole.args().iter().enumerate().filter(|(place, _)| *place != index).map(|(_, other)| other);
    match (whole.op(), index) {
        (Op::And, _) => others.cloned().collect(),
        (Op::Or, _) => others.map(|other| negate(&normalise(other))).collect(),
        (Op::Implies | Op::Ite, 1) => vec![whole.arg(0).clone()],
        (Op::Ite, 2) => vec![whole.arg(0).negated()],
        (Op::Fold(..), 1) => vec![whole.arg(0).instantiate(variables)],
        _ => Vec::new(),
    }
}

/// Whether these are distinct variables, none of which may be infinite or occurs in the terms.
pub(super) fn are_fresh<'a>(variables: &[Term], terms: impl IntoIterator<Item = &'a Term>) -> bool {
    let is_new = |(place, variable): (usize, &Term)| {
        variable.as_var().is_some()
            && *variable.sort() != Sort::Extended
            && !variable.mentions_any(&variables[..place])
    };
    variables.iter().enumerate().all(is_new) && terms.into_iter().all(|term| !term.mentions_any(variables))
}

/// Substitution goes by name, so the term must not use the name of one of the variables with another sort.
pub(super) fn agree_with(variables: &[Term], term: &Term) -> bool {
    let mut agree = true;
    term.walk(&mut |part| {
        agree &= part.as_var().is_none() || !part.mentions_any(variables) || variables.contains(part);
        variables.iter().any(|variable| part.may_mention(variable))
    });
    agree
}

fn same(left: &Term, right: &Term) -> bool {
    left == right || {
        let normal = normalise(left);
        normal == *right || normal == normalise(right)
    }
}

fn require_same(found: &Term, wanted: &Term, reason: &'static str) -> Checked {
    if same(found, wanted) { Ok(()) } else { reject(reason, &[("found", found), ("wanted", wanted)]) }
}

fn require_identical(found: &Term, wanted: &Term, reason: &'static str) -> Checked {
    if found == wanted { Ok(()) } else { reject(reason, &[("found", found), ("wanted", wanted)]) }
}

/// Codes are a device inside a proof, and mean nothing in what it states or rests on.
fn has_no_code(statement: &Term) -> Checked {
    if statement.has_code() {
        return reject("`code` belongs inside a proof and not in a statement", &[("it is in", statement)]);
    }
    Ok(())
}

struct Checker<'a> {
    definitions: &'a Definitions,
    paradoxes: Paradoxes,
    /// Normal, and no conjunctions.
    facts: Vec<Term>,
    /// The variables that stand for any value here, whatever laws and definitions say of their names.
    arbitrary: Vec<Term>,
    terminations: Vec<Arc<Termination>>,
    users_laws: Set<Name>,
}

impl<'a> Checker<'a> {
    fn new(definitions: &'a Definitions) -> Checker<'a> {
        Checker {
            definitions,
            paradoxes: definitions.paradoxes(),
            facts: Vec::new(),
            arbitrary: Vec::new(),
            terminations: Vec::new(),
            users_laws: Set::default(),
        }
    }

    fn assuming(&mut self, more: &[Term], inside: impl FnOnce(&mut Self) -> Checked) -> Checked {
        let outer = self.facts.len();
        self.facts.extend(more.iter().flat_map(|fact| normalise(fact).conjuncts()));
        let checked = inside(self);
        self.facts.truncate(outer);
        checked
    }

    /// Runs `inside` with only the facts that pass the test.
    fn keeping(
        &mut self,
        test: impl Fn(&Term) -> bool,
        inside: impl FnOnce(&mut Self) -> Checked,
    ) -> Checked {
        let kept = self.facts.iter().filter(|fact| test(fact)).cloned().collect();
        let outer = std::mem::replace(&mut self.facts, kept);
        let checked = inside(self);
        self.facts = outer;
        checked
    }

    /// Runs `inside` without the facts that mention the variables, which are then arbitrary.
    fn forgetting(&mut self, variables: &[Term], inside: impl FnOnce(&mut Self) -> Checked) -> Checked {
        let outer = self.arbitrary.len();
        self.arbitrary.extend_from_slice(variables);
        let checked = if self.facts.iter().any(|fact| fact.mentions_any(variables)) {
            self.keeping(|fact| !fact.mentions_any(variables), inside)
        } else {
            inside(self)
        };
        self.arbitrary.truncate(outer);
        checked
    }

    /// Whether the logic is consistent with this term in it.
    fn admits(&self, term: &Term) -> Checked {
        if term.has_code_of_dummy() {
            return reject("`code` is applied to a dummy", &[("it is in", term)]);
        }
        if self.paradoxes.occur_in(term) {
            return reject("a datatype is not strictly positive", &[("it is in", term)]);
        }
        Ok(())
    }

    fn may_rest_on(&self, given: &Term) -> Checked {
        has_no_code(given)?;
        require(!given.mentions_any(&self.arbitrary), "a law or definition speaks of an arbitrary variable")
    }

    fn law(&mut self, law: &Law) -> Checked {
        let Some(name) = law.assumption() else { return Ok(()) };
        self.users_laws.insert(name);
        self.may_rest_on(&law.condition).and(self.may_rest_on(&law.statement))
    }

    fn proves_from(&mut self, fact: &Term, proof: &Proof, claim: &Term) -> Checked {
        self.assuming(std::slice::from_ref(fact), |checker| checker.proves(proof, claim))
    }

    fn proves(&mut self, proof: &Proof, wanted: &Term) -> Checked {
        blame(self.inference(proof, wanted), || FaultyStep::Proof(proof.clone()))
    }

    fn knows(&self, fact: &Term) -> Checked {
        if self.facts.contains(fact) { Ok(()) } else { reject("a fact is not known", &[("it is", fact)]) }
    }

    fn inference(&mut self, proof: &Proof, wanted: &Term) -> Checked {
        let claim = &proof.claim;
        self.admits(claim)?;
        require(*claim.sort() == Sort::Bool && claim.is_closed(), "a claim is no formula")?;
        require_same(claim, wanted, "a step proves something other than what is needed")?;
        match &*proof.by {
            Inference::Known => normalise(claim).conjuncts().iter().try_for_each(|part| self.knows(part)),
            Inference::Axiom(axiom) => self.axiom(axiom, claim),
            Inference::Calculation(equation, rest) => {
                require_same(&equation.from, claim, "a calculation starts elsewhere than at its claim")?;
                self.equation(equation)?;
                self.proves(rest, &equation.to)
            }
            Inference::Assume(assumption, rest) => {
                require_same(&assumption.implies(&rest.claim), claim, "the claim is not this implication")?;
                self.proves_from(assumption, rest, &rest.claim)
            }
            Inference::Conjuncts(parts) => {
                let proved = Term::and(parts.iter().map(|part| part.claim.clone()));
                require_same(&proved, claim, "a conjunct is missing")?;
                parts.iter().try_for_each(|part| self.proves(part, &part.claim))
            }
            Inference::Generalise(variables, rest) => {
                require(are_fresh(variables, [claim]), "a variable is not fresh")?;
                let is_universal = claim.monoid() == Some(&Monoid::All);
                let instance = if is_universal { axiom::instance(claim, variables) } else { None };
                let instance = instance.ok_or("the claim is not a ∀ over these variables")?;
                self.forgetting(variables, |checker| checker.proves(rest, &instance))
            }
            Inference::Cases(condition, then, otherwise) => {
                require(*condition.sort() == Sort::Bool, "a case is no formula")?;
                self.proves_from(condition, then, claim)?;
                self.proves_from(&condition.negated(), otherwise, claim)
            }
            Inference::Have(lemma, rest) => {
                self.proves(lemma, &lemma.claim)?;
                self.proves_from(&lemma.claim, rest, claim)
            }
            Inference::Detachment(implication, antecedent) => {
                self.proves(antecedent, &antecedent.claim)?;
                self.proves(implication, &antecedent.claim.implies(claim))
            }
            Inference::Induction { variable, start, base, step } => {
                let counter = std::slice::from_ref(variable);
                let are_integers = *variable.sort() == Sort::Int && *start.sort() == Sort::Int;
                require(
                    are_integers && are_fresh(counter, [start]) && agree_with(counter, claim),
                    "an induction has a bad start",
                )?;
                let next = claim.substitute(&[(variable.clone(), variable.plus(&Term::int(1)))]);
                self.forgetting(counter, |checker| {
                    checker.proves_from(&variable.at_most(start), base, claim)?;
                    checker.proves_from(&Term::and([start.at_most(variable), claim.clone()]), step, &next)
                })
            }
            Inference::Descent { variables, measure, body } => {
                require(
                    *measure.sort() == Sort::Int
                        && !variables.is_empty()
                        && are_fresh(variables, [])
                        && agree_with(variables, claim)
                        && agree_with(variables, measure),
                    "an induction has a bad measure",
                )?;
                let hypothesis = descent_hypothesis(claim, variables, measure);
                self.forgetting(variables, |checker| checker.proves_from(&hypothesis, body, claim))
            }
            Inference::Structural { variable, cases } => self.structural(claim, variable, cases),
            Inference::Refutation(refutation) => {
                let witnesses = refutation.premises.iter().filter_map(Premise::witnesses).flatten();
                self.forgetting(&Vec::from_iter(witnesses.cloned()), |checker| {
                    checker.refutation(claim, refutation)
                })
            }
        }
    }

    fn structural(&mut self, claim: &Term, variable: &Term, cases: &[(Vec<Term>, Proof)]) -> Checked {
        let constructors =
            self.definitions.constructors(variable.sort()).ok_or("an induction is over no datatype")?;
        require(self.definitions.has_finite_value(variable.sort()), "an induction is over endless values")?;
        self.admits(variable)?;
        require(
            variable.as_var().is_some()
                && agree_with(std::slice::from_ref(variable), claim)
                && constructors.len() == cases.len(),
            "a constructor has no case",
        )?;
        self.forgetting(std::slice::from_ref(variable), |checker| {
            constructors.iter().zip(cases).try_for_each(|(constructor, (fields, proof))| {
                let fits = constructor.field_sorts(variable.sort()).iter().eq(fields.iter().map(Term::sort));
                require(fits && are_fresh(fields, [claim]), "a field is not fresh")?;
                let (hypotheses, case) = structural_case(claim, variable, constructor, fields);
                checker.forgetting(fields, |checker| checker.proves_from(&hypotheses, proof, &case))
            })
        })
    }

    fn axiom(&mut self, axiom: &Axiom, claim: &Term) -> Checked {
        if let Axiom::Unfolding(call, _) = axiom
            && let Op::Defined(name) = call.spine().0.op()
            && let Some(definition) = self.definitions.functions.get(name)
        {
            self.may_rest_on(&definition.value)?;
        }
        match axiom {
            Axiom::Law(instance) => self.law(&instance.law)?,
            Axiom::Unfolding(_, Some(termination))
                if !self.terminations.iter().any(|t| Arc::ptr_eq(t, termination)) =>
            {
                let obligation =
                    termination.obligation(self.definitions).ok_or("a measure does not fit its function")?;
                self.keeping(|_| false, |checker| checker.proves(&termination.proof, &obligation))?;
                self.terminations.push(termination.clone());
            }
            _ => {}
        }
        let formula = axiom.formula(self.definitions).ok_or("an axiom says something else")?;
        self.admits(&formula)?;
        require_same(&formula, claim, "an axiom says something else")
    }

    fn refutation(&mut self, claim: &Term, refutation: &Refutation) -> Checked {
        let (mut given, mut witnessed) = (Vec::new(), vec![claim.clone()]);
        for premise in &refutation.premises {
            given.push(match premise {
                Premise::Denial => clauses(&claim.negated()),
                Premise::Fact(fact) => self.knows(fact).map(|()| clauses(fact))?,
                Premise::Lemma(lemma) => self.proves(lemma, &lemma.claim).map(|()| clauses(&lemma.claim))?,
                Premise::Meaning(term) => {
                    require(term.is_closed() && normalise(term) == *term, "a term is not normal")?;
                    self.admits(term)?;
                    meaning(term, self.definitions).0
                }
                // Lemmas and meanings hold for all values, so they may mention a witness before it is named.
                Premise::Witness(quantifier, variables) => {
                    self.admits(quantifier)?;
                    witnessed.push(quantifier.clone());
                    require(are_fresh(variables, &witnessed), "a witness is not fresh")?;
                    witnessed.extend_from_slice(variables);
                    clauses(&Premise::witness_formula(quantifier, variables).ok_or("a witness does not fit")?)
                }
            });
        }
        refutation::check_steps(&refutation.steps, &given)
    }

    fn equation(&mut self, equation: &Equation) -> Checked {
        blame(self.reason(equation), || FaultyStep::Equation(equation.clone()))
    }

    fn reason(&mut self, equation: &Equation) -> Checked {
        let Equation { from, to, why } = equation;
        self.admits(from)?;
        self.admits(to)?;
        let is_alike = from.sort().accepts(to.sort(), &mut Vec::new())
            || to.sort().accepts(from.sort(), &mut Vec::new());
        require(
            is_alike && from.is_closed() && to.is_closed(),
            "an equation joins terms of different sorts",
        )?;
        match &**why {
            Why::Normal if same(from, to) || same(to, from) => Ok(()),
            Why::Normal => reject(
                "two terms have different normal forms",
                &[("one is", &normalise(from)), ("the other is", &normalise(to))],
            ),
            Why::Chain(links) => {
                let end = links.iter().try_fold(from, |end, link| {
                    require_identical(&link.from, end, "a step starts elsewhere than the last one ended")?;
                    self.equation(link).map(|()| &link.to)
                })?;
                require_identical(end, to, "a calculation ends elsewhere than it claims")
            }
            Why::Symmetry(inner) => {
                require(inner.from == *to && inner.to == *from, "an equation is not this one reversed")?;
                self.equation(inner)
            }
            Why::Operand { index, variables, inner } => self.operand(equation, *index, variables, inner),
            Why::Replacement(inner) => {
                require_identical(
                    &from.replace(&inner.from, &inner.to),
                    to,
                    "a replacement gives something else",
                )?;
                self.equation(inner)
            }
            Why::Law { instance, condition } => {
                let (needed, statement) = instance.claims().ok_or("values do not fit their law")?;
                let is_equation = *statement.op() == Op::Eq;
                if !(is_equation && same(statement.arg(0), from) && same(statement.arg(1), to)) {
                    return reject("a law says something else", &[("it says", &statement)]);
                }
                self.law(&instance.law)?;
                self.proves(condition, &needed)
            }
            Why::Fact(proof) => self.proves(proof, &from.equals(to)),
        }
    }

    fn operand(
        &mut self,
        Equation { from, to, .. }: &Equation,
        index: usize,
        variables: &[Term],
        inner: &Equation,
    ) -> Checked {
        let fits = from.op().dummies().iter().map(|dummy| &dummy.sort).eq(variables.iter().map(Term::sort));
        require(
            fits && are_fresh(variables, [from]) && agree_with(variables, &inner.to),
            "a dummy is not fresh",
        )?;
        let operand = from.args().get(index).ok_or("there is no such operand")?;
        let (before, after) = match variables {
            [] => (operand.clone(), inner.to.clone()),
            _ => (operand.instantiate(variables), inner.to.abstracted(variables)),
        };
        require_identical(&inner.from, &before, "an inner equation starts elsewhere than at its operand")?;
        require_identical(&from.with_arg(index, after), to, "more than one operand changes")?;
        let facts = local_facts(from, index, variables);
        self.forgetting(variables, |checker| checker.assuming(&facts, |checker| checker.equation(inner)))
    }
}
