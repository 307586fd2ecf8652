//! Terms in SMT-LIB. Arrays stand for all functions.

use super::sorts::fits;
use super::{Named, Script, applied};
use crate::trusted::term::{Int, Monoid, Op, Primitive, Sort, Term, number};

const MAXIMUM: &str = "(define-fun max! ((a Int) (b Int)) Int (ite (<= a b) b a))";
const MINIMUM: &str = "(define-fun min! ((a Int) (b Int)) Int (ite (<= a b) a b))";
const GCD: &str = "(define-fun-rec gcd! ((a Int) (b Int)) Int (ite (= b 0) (abs a) (gcd! b (mod a b))))";
const POWER: &str = "(declare-fun negative-power (Int Int) Int)
(define-fun-rec power! ((a Int) (n Int)) Int
  (ite (< n 0) (negative-power a n) (ite (= n 0) 1 (* a (power! a (- n 1))))))";

fn integer(value: &Int) -> String {
    let digits = number::decimal(&number::magnitude(value));
    if number::is_negative(value) { format!("(- {digits})") } else { digits }
}

impl Script<'_> {
    pub(super) fn term(&mut self, term: &Term) -> String {
        // A term may state a wider sort than its operands give it.
        if term.stated_sort().is_some()
            && let Some(plain) = Term::checked(term.op().clone(), term.args().to_vec(), None)
            && fits(&plain, term.sort())
        {
            return self.term_as(&plain, term.sort());
        }
        let known = self.extended(term).or_else(|| self.arithmetic(term)).or_else(|| self.structured(term));
        known.unwrap_or_else(|| self.uninterpreted(term))
    }

    /// The term as one of a sort that it [`fits`]. Nothing is known of `∞` as an integer.
    pub(super) fn term_as(&mut self, term: &Term, sort: &Sort) -> String {
        let text = self.term(term);
        match (term.sort(), sort) {
            (Sort::Int, Sort::Extended) => {
                self.sort(sort);
                applied("finite", [text])
            }
            (Sort::Extended, Sort::Int) => applied("value", [text]),
            _ => text,
        }
    }

    pub(super) fn terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Vec<String> {
        terms.into_iter().map(|term| self.term(term)).collect()
    }

    /// `None` unless each term fits its sort.
    pub(super) fn terms_as<'s>(
        &mut self,
        terms: &[Term],
        sorts: impl IntoIterator<Item = &'s Sort>,
    ) -> Option<Vec<String>> {
        let pairs = Vec::from_iter(terms.iter().zip(sorts));
        if !pairs.iter().all(|(term, sort)| fits(term, sort)) {
            return None;
        }
        Some(pairs.into_iter().map(|(term, sort)| self.term_as(term, sort)).collect())
    }

    /// A function of two operands of this sort, applied to all of the term's from the left.
    pub(super) fn nested(&mut self, function: &str, term: &Term, sort: &Sort) -> Option<String> {
        let operands = self.terms_as(term.args(), std::iter::repeat(sort))?;
        operands.into_iter().reduce(|left, right| applied(function, [left, right]))
    }

    fn arithmetic(&mut self, term: &Term) -> Option<String> {
        let is_integer = *term.sort() == Sort::Int;
        let mut helper = |definition: &str, name| {
            self.preamble.insert(definition.into());
            self.nested(name, term, &Sort::Int)
        };
        Some(match (term.op(), term.args()) {
            (Op::Int(value), _) => integer(value),
            (Op::Rational(value), _) => {
                format!("(/ (to_real {}) {}.0)", integer(value.numerator()), value.denominator())
            }
            (Op::Char(c), _) => {
                self.sort(&Sort::Char);
                let code = u32::from(*c);
                self.preamble.insert(format!("(assert (= (code-of (character {code})) {code}))"));
                format!("(character {code})")
            }
            (Op::Primitive(Primitive::CharCode), [c]) if *c.sort() == Sort::Char => {
                applied("code-of", [self.term(c)])
            }
            (Op::Max, _) if is_integer => helper(MAXIMUM, "max!")?,
            (Op::Min, _) if is_integer => helper(MINIMUM, "min!")?,
            (Op::Gcd, _) => helper(GCD, "gcd!")?,
            (Op::Pow, [base, n]) if let Some(Ok(count @ 2..=16)) = n.as_int().map(usize::try_from) => {
                applied("*", vec![self.term(base); count])
            }
            (Op::Pow, _) if is_integer => helper(POWER, "power!")?,
            (Op::Indicator, [p]) => format!("(ite {} 1 0)", self.term(p)),
            (Op::Even | Op::Odd, [a]) => {
                format!("(= (mod {} 2) {})", self.term(a), u8::from(*term.op() == Op::Odd))
            }
            (Op::Finite, [a]) => self.term(a),
            (op, [a, _]) if op.is_order() => match a.sort() {
                Sort::Int | Sort::Rational => applied(&term.head(), self.terms(term.args())),
                Sort::Char => {
                    let codes = self.terms(term.args()).into_iter().map(|c| applied("code-of", [c]));
                    applied(&term.head(), codes)
                }
                _ => return None,
            },
            (Op::Bool(_) | Op::Not | Op::And | Op::Or | Op::Implies, operands)
            | (Op::Add | Op::Sub | Op::Neg | Op::Mul | Op::Div | Op::Mod | Op::Abs, operands)
            | (Op::Ratio | Op::ToRational | Op::Floor, operands) => {
                applied(&term.head(), self.terms(operands))
            }
            _ => return None,
        })
    }

    fn structured(&mut self, term: &Term) -> Option<String> {
        let subject = || term.arg(0).sort();
        let given = || Vec::from_iter(term.args().iter().map(|operand| operand.sort().clone()));
        let (function, sorts) = match term.op() {
            Op::Var(name) => return Some(self.variable(term, name)),
            Op::Select | Op::Defined(_) if let Some(call) = self.call(term) => return Some(call),
            Op::Fold(Monoid::All | Monoid::Any, _) | Op::Lambda(_) => return Some(self.binder(term)),
            Op::Fold(monoid, _) => return Some(self.fold(term, monoid)),
            Op::Eq | Op::Ne => {
                let wider = if *subject() == Sort::Int { term.arg(1).sort() } else { subject() };
                (term.head(), vec![wider.clone(); 2])
            }
            Op::Ite => (term.head(), vec![Sort::Bool, term.sort().clone(), term.sort().clone()]),
            Op::Select | Op::Store => {
                let (from, to) = subject().signature()?;
                (term.head(), vec![subject().clone(), from, to])
            }
            Op::Tuple | Op::Record(_) => (self.constructor(term.sort(), 0)?, given()),
            Op::Construct(built) => {
                (self.constructor(term.sort(), built.index as usize)?, built.field_sorts(term.sort()))
            }
            Op::Is(wanted) => {
                (format!("(_ is {})", self.constructor(subject(), wanted.index as usize)?), given())
            }
            Op::Field(wanted, field) => {
                (format!("{}!{field}", self.constructor(subject(), wanted.index as usize)?), given())
            }
            Op::Project(field) => (format!("{}!{field}", self.constructor(subject(), 0)?), given()),
            Op::Get(name) if let Sort::Record(fields) = subject() => {
                let field = fields.iter().position(|(field, _)| field == name)?;
                (format!("{}!{field}", self.constructor(subject(), 0)?), given())
            }
            _ => return None,
        };
        if term.stated_sort().is_some() && !matches!(term.op(), Op::Construct(_) | Op::Ite) {
            return None;
        }
        Some(applied(&function, self.terms_as(term.args(), &sorts)?))
    }

    fn variable(&mut self, variable: &Term, name: &str) -> String {
        let named = Named::Term(variable.clone());
        if !self.names.contains_key(&named) {
            let (symbol, sort) = (self.new_name(named.clone(), name), self.sort(variable.sort()));
            if self.free.contains(variable) {
                self.declarations.push(format!("(declare-const {symbol} {sort})"));
            }
        }
        self.names[&named].clone()
    }

    fn uninterpreted(&mut self, term: &Term) -> String {
        // A fault is a constant, for the characters of its message would only burden the solver.
        let is_fault = *term.op() == Op::Primitive(Primitive::Fail) && term.variables().is_empty();
        let (named, operands) = if is_fault {
            (Named::Term(term.clone()), &[][..])
        } else {
            let sorts = term.args().iter().chain([term]).map(|part| part.sort().clone());
            (Named::Operator(term.op().clone(), sorts.collect()), term.args())
        };
        if !self.names.contains_key(&named) {
            let name = self.new_name(named.clone(), &term.head());
            self.declare_unknown(&name, operands, term.sort());
        }
        applied(&self.names[&named].clone(), self.terms(operands))
    }
}
