//! What operators mean, as clauses over linear inequalities and opaque atoms.

use crate::trusted::arith::{Polynomial, difference, negate, normalise};
use crate::trusted::term::{Definitions, Dummy, Int, Monoid, Op, Sort, Term, number};

/// A normal Boolean term, or its negation. An inequality and its negation share one atom.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Literal {
    pub atom: Term,
    pub is_positive: bool,
}

type Clause = Vec<Literal>;

impl Literal {
    pub fn of(normal: &Term) -> Literal {
        let leads_negative = |sum: &Term| {
            sum.operands(&Op::Add)[0].operands(&Op::Mul)[0].as_int().is_some_and(number::is_negative)
        };
        match normal.op() {
            Op::Not => Literal { atom: normal.arg(0).clone(), is_positive: false },
            Op::Le if is_between_integers(normal) && leads_negative(normal.arg(0)) => {
                Literal { atom: negate(normal), is_positive: false }
            }
            _ => Literal { atom: normal.clone(), is_positive: true },
        }
    }

    pub fn negated(&self) -> Literal {
        Literal { atom: self.atom.clone(), is_positive: !self.is_positive }
    }

    pub fn is_inequality(&self) -> bool {
        *self.atom.op() == Op::Le && is_between_integers(&self.atom)
    }
}

fn is_between_integers(comparison: &Term) -> bool {
    comparison.args().iter().all(|side| *side.sort() == Sort::Int)
}

/// A formula as a conjunction of disjunctions, as far as its normal form is one.
pub(crate) fn clauses(formula: &Term) -> Vec<Clause> {
    let clause = |conjunct: &Term| {
        conjunct
            .operands(&Op::Or)
            .iter()
            .filter(|disjunct| disjunct.as_bool() != Some(false))
            .map(Literal::of)
            .collect()
    };
    normalise(formula).conjuncts().iter().map(clause).collect()
}

pub(crate) fn code(term: &Term) -> Term {
    Term::new(Op::Code, [term.clone()])
}

fn is_infinite(term: &Term, positive: bool) -> Term {
    term.equals(&Term::infinity(positive))
}

fn is_finite(term: &Term) -> Term {
    Term::and([true, false].map(|positive| is_infinite(term, positive).negated()))
}

fn value(term: &Term) -> Term {
    Term::new(Op::Finite, [term.clone()])
}

/// Two inequalities for integers, which spares an atom.
fn equal(left: &Term, right: &Term) -> Term {
    match (left.sort(), right.sort()) {
        (Sort::Int, Sort::Int) => Term::and([left.at_most(right), right.at_most(left)]),
        _ => left.equals(right),
    }
}

/// The conjunction of `guard ⇒ conjunct`, so that it is made of clauses.
fn guarded(guard: &Term, fact: &Term) -> Term {
    Term::and(fact.conjuncts().iter().map(|conjunct| guard.implies(conjunct)))
}

/// A normal formula in simpler atoms that is equivalent to this comparison.
pub(crate) fn expansion(atom: &Term) -> Option<Term> {
    let (Op::Eq | Op::Le, [left, right]) = (atom.op(), atom.args()) else { return None };
    let is_equation = *atom.op() == Op::Eq;
    let formula = match (left.sort(), right.sort()) {
        (Sort::Bool, _) => return None,
        (Sort::Int, Sort::Int) if is_equation => {
            let gap = difference(atom).to_int_term();
            equal(&gap, &Term::int(0))
        }
        (Sort::Int, Sort::Int) => return None,
        (Sort::Int | Sort::Extended, _) if matches!(right.op(), Op::Infinity(_)) => return None,
        (Sort::Int | Sort::Extended, _) if is_equation => {
            Term::and([left.at_most(right), right.at_most(left)])
        }
        (Sort::Int | Sort::Extended, _) => {
            let by_value = Term::and([is_finite(left), is_finite(right), value(left).at_most(&value(right))]);
            Term::or([is_infinite(left, false), is_infinite(right, true), by_value])
        }
        _ if is_equation => code(left).equals(&code(right)),
        // The codes of characters are their code points.
        (Sort::Char, _) => code(left).at_most(&code(right)),
        _ => return None,
    };
    Some(normalise(&formula))
}

/// Clauses that hold of a normal term, whatever its variables are. Those that define a connective or an
/// [`expansion`] come first; the number says how many they are.
pub(crate) fn meaning(term: &Term, definitions: &Definitions) -> (Vec<Clause>, usize) {
    let whole = || Literal { atom: term.clone(), is_positive: true };
    let mut found: Vec<Clause> = match (term.op(), term.args()) {
        (Op::Bool(value), _) => vec![vec![Literal { is_positive: *value, ..whole() }]],
        (Op::And | Op::Or, operands) => {
            let oriented = |literal: Literal| if *term.op() == Op::And { literal } else { literal.negated() };
            let (whole, parts) = (oriented(whole()), operands.iter().map(Literal::of).map(oriented));
            let converse = parts.clone().map(|part| part.negated()).chain([whole.clone()]).collect();
            parts.map(|part| vec![whole.negated(), part]).chain([converse]).collect()
        }
        (Op::Eq, [p, q]) if *p.sort() == Sort::Bool => {
            let signed = |literal: Literal, keeps: bool| if keeps { literal } else { literal.negated() };
            let row =
                |(a, b)| vec![signed(Literal::of(p), a), signed(Literal::of(q), b), signed(whole(), a == b)];
            [(true, true), (true, false), (false, true), (false, false)].map(row).into()
        }
        _ => expansion(term).map_or(Vec::new(), |formula| {
            let part = Literal::of(&formula);
            vec![vec![whole().negated(), part.clone()], vec![whole(), part.negated()]]
        }),
    };
    let defining = found.len();
    found.extend(constraint(term, definitions).iter().flat_map(clauses));
    if *term.sort() == Sort::Extended {
        found.extend(clauses(&unbounded(term)));
    }
    (found, defining)
}

fn constraint(term: &Term, definitions: &Definitions) -> Option<Term> {
    let (zero, one) = (Term::int(0), Term::int(1));
    let bounding = |op: &Op, operands: &[Term]| {
        let below = |a: &Term, b: &Term| if *op == Op::Max { a.at_most(b) } else { b.at_most(a) };
        let attained = Term::or(operands.iter().map(|operand| below(term, operand)));
        Term::and(operands.iter().map(|operand| below(operand, term)).chain([attained]))
    };
    Some(match (term.op(), term.args()) {
        (Op::Max | Op::Min, operands) if term.sort().is_integral() => bounding(term.op(), operands),
        (Op::Abs, [a]) if term.sort().is_integral() => bounding(&Op::Max, &[a.clone(), zero.minus(a)]),
        (Op::Ite, [condition, then, otherwise]) => Term::and([
            guarded(condition, &equal(term, then)),
            guarded(&condition.negated(), &equal(term, otherwise)),
        ]),
        (Op::Indicator, [p]) => {
            let cases = [p.implies(&one.at_most(term)), Term::or([p.clone(), term.at_most(&zero)])];
            Term::and([zero.at_most(term), term.at_most(&one)].into_iter().chain(cases))
        }
        (Op::Div, [a, b]) if b.as_int().is_some_and(|divisor| *divisor > Int::ZERO) => {
            let rest = Polynomial::of(a).minus(&Polynomial::of(term).scaled(b.as_int()?)).to_int_term();
            Term::and([zero.at_most(&rest), rest.less_than(b)])
        }
        (Op::Div | Op::Mod, [a, b]) => {
            let [quotient, rest] = [Op::Div, Op::Mod].map(|op| Term::binary(op, a, b));
            let within = [zero.at_most(&rest), rest.less_than(&Term::new(Op::Abs, [b.clone()]))];
            let theorem = Term::and([equal(a, &b.times(&quotient).plus(&rest))].into_iter().chain(within));
            guarded(&b.equals(&zero).negated(), &theorem)
        }
        (Op::Size, _) => zero.at_most(term),
        (Op::Code, [literal]) if let Op::Char(c) = literal.op() => equal(term, &Term::int(u32::from(*c))),
        (Op::Is(tested), [subject]) => {
            let others =
                definitions.constructors(subject.sort())?.iter().filter(|other| other.index != tested.index);
            let tests: Vec<_> =
                others.map(|other| Term::new(Op::Is(other.clone()), [subject.clone()])).collect();
            let fields = (0..tested.fields.len() as u32)
                .map(|n| Term::new(Op::Field(tested.clone(), n), [subject.clone()]));
            let rebuilt = Term::with_sort(Op::Construct(tested.clone()), fields, subject.sort().clone());
            let exclusive = guarded(term, &Term::and(tests.iter().map(Term::negated)));
            Term::and([
                exclusive,
                term.equals(&code(subject).equals(&code(&rebuilt))),
                Term::or(tests.into_iter().chain([term.clone()])),
            ])
        }
        (Op::Eq, [left, right]) => term.equals(&by_parts(left, right).or_else(|| by_parts(right, left))?),
        _ => return None,
    })
}

/// Equality of values that are built from parts, or applied to arguments.
fn by_parts(left: &Term, right: &Term) -> Option<Term> {
    let part = |op: Op, whole: &Term| Term::new(op, [whole.clone()]);
    let both = |op: Op| part(op.clone(), left).equals(&part(op, right));
    Some(match (left.sort(), right.op()) {
        (_, Op::Construct(constructor)) => {
            let fields = (0..)
                .zip(right.args())
                .map(|(n, field)| part(Op::Field(constructor.clone(), n), left).equals(field));
            Term::and(fields.chain([part(Op::Is(constructor.clone()), left)]))
        }
        (Sort::Tuple(parts), _) => Term::and((0..parts.len() as u32).map(Op::Project).map(both)),
        (Sort::Record(fields), _) => Term::and(fields.iter().map(|(name, _)| both(Op::Get(name.clone())))),
        (sort, _) => {
            let sort = sort.signature()?.0;
            let at = |function: &Term| function.applied([Term::with_sort(Op::Bound(0), [], sort.clone())]);
            let op = Op::Fold(Monoid::All, [Dummy { name: "k".into(), sort: sort.clone() }].into());
            Term::new(op, [Term::bool(true), at(left).equals(&at(right))])
        }
    })
}

/// A term that may be infinite, in terms of its operands. Nothing is said of `∞ - ∞` or `0 * ∞`.
fn unbounded(term: &Term) -> Term {
    let mut facts = vec![Term::or([true, false].map(|positive| is_infinite(term, positive).negated()))];
    let (operands, zero) = (term.args(), Term::int(0));
    if matches!(term.op(), Op::Add | Op::Mul) {
        let by_value = equal(&value(term), &Term::new(term.op().clone(), operands.iter().map(value)));
        facts.push(guarded(
            &Term::and(operands.iter().map(is_finite)),
            &Term::and([is_finite(term), by_value]),
        ));
    }
    for positive in [true, false] {
        let infinite = |operand: &Term| is_infinite(operand, positive);
        match (term.op(), operands) {
            (Op::Add, _) => {
                let unopposed = operands.iter().map(|operand| is_infinite(operand, !positive).negated());
                facts.push(
                    Term::and(unopposed.chain([Term::or(operands.iter().map(infinite))]))
                        .implies(&infinite(term)),
                );
            }
            (Op::Mul, [a, b]) => {
                for (factor, other) in [(a, b), (b, a)] {
                    facts.push(Term::and([infinite(factor), zero.less_than(other)]).implies(&infinite(term)));
                    facts.push(
                        Term::and([infinite(factor), other.less_than(&zero)])
                            .implies(&is_infinite(term, !positive)),
                    );
                }
            }
            _ => {}
        }
    }
    Term::and(facts)
}
