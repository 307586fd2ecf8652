//! Terms in SMT-LIB. Arrays stand for all functions, and a datatype for integers that may be infinite.

use super::{Named, Script, applied};
use crate::term::{Int, Monoid, Op, Sort, Term, number};

const MAXIMUM: &str = "(define-fun max! ((a Int) (b Int)) Int (ite (<= a b) b a))";
const MINIMUM: &str = "(define-fun min! ((a Int) (b Int)) Int (ite (<= a b) a b))";
const GCD: &str = "(define-fun-rec gcd! ((a Int) (b Int)) Int (ite (= b 0) (abs a) (gcd! b (mod a b))))";
const POWER: &str = "(declare-fun negative-power (Int Int) Int)
(define-fun-rec power! ((a Int) (n Int)) Int
  (ite (< n 0) (negative-power a n) (ite (= n 0) 1 (* a (power! a (- n 1))))))";
const EXTENDED: &str = "(declare-fun unknown-sum (Extended Extended) Extended)
(declare-fun unknown-product (Extended Extended) Extended)
(define-fun extended<= ((a Extended) (b Extended)) Bool
  (or (= a -inf) (= b +inf) (and ((_ is finite) a) ((_ is finite) b) (<= (value a) (value b)))))
(define-fun extended-max ((a Extended) (b Extended)) Extended (ite (extended<= a b) b a))
(define-fun extended-min ((a Extended) (b Extended)) Extended (ite (extended<= a b) a b))
(define-fun extended- ((a Extended)) Extended (ite (= a -inf) +inf (ite (= a +inf) -inf (finite (- (value a))))))
(define-fun extended+ ((a Extended) (b Extended)) Extended
  (ite ((_ is finite) a) (ite ((_ is finite) b) (finite (+ (value a) (value b))) b)
    (ite (or ((_ is finite) b) (= a b)) a (unknown-sum -inf +inf))))
(define-fun extended* ((a Extended) (b Extended)) Extended
  (ite (and ((_ is finite) a) ((_ is finite) b)) (finite (* (value a) (value b)))
    (ite (or (= a (finite 0)) (= b (finite 0))) (unknown-product (extended-min a b) (extended-max a b))
      (ite (= (extended<= a (finite 0)) (extended<= b (finite 0))) +inf -inf))))";

fn integer(value: &Int) -> String {
    let digits = number::decimal(&number::magnitude(value));
    if number::is_negative(value) { format!("(- {digits})") } else { digits }
}

/// Dummies are opened with variables whose names start so, as no name of a user's does.
pub(super) const DUMMY: &str = "~";

impl Script<'_> {
    /// The term as one of this sort, which may be wider than its own.
    pub(super) fn term_as(&mut self, term: &Term, sort: &Sort) -> String {
        let text = self.term(term);
        if *sort == Sort::Extended && *term.sort() == Sort::Int { applied("finite", [text]) } else { text }
    }

    pub(super) fn term(&mut self, term: &Term) -> String {
        let is_extended = |part: &Term| *part.sort() == Sort::Extended;
        if is_extended(term) || term.args().iter().any(is_extended) {
            self.sort(&Sort::Extended);
            self.helpers.insert(EXTENDED);
            if let Some(text) = self.extended(term) {
                return text;
            }
        }
        self.plain(term).or_else(|| self.structured(term)).unwrap_or_else(|| self.uninterpreted(term))
    }

    fn operands(&mut self, term: &Term) -> Vec<String> {
        term.args().iter().map(|operand| self.term(operand)).collect()
    }

    fn nested(&mut self, function: &str, term: &Term, sort: &Sort) -> Option<String> {
        let operands = term.args().iter().map(|operand| self.term_as(operand, sort));
        operands.reduce(|left, right| applied(function, [left, right]))
    }

    fn extended(&mut self, term: &Term) -> Option<String> {
        let (sort, zero) = (&Sort::Extended, Term::int(0));
        Some(match (term.op(), term.args()) {
            (Op::Infinity(positive), _) => if *positive { "+inf" } else { "-inf" }.into(),
            (Op::Add, _) => self.nested("extended+", term, sort)?,
            (Op::Mul, _) => self.nested("extended*", term, sort)?,
            (Op::Max, _) => self.nested("extended-max", term, sort)?,
            (Op::Min, _) => self.nested("extended-min", term, sort)?,
            (Op::Le, _) => self.nested("extended<=", term, sort)?,
            (Op::Eq, _) => self.nested("=", term, sort)?,
            (Op::Ne, _) => self.nested("distinct", term, sort)?,
            (Op::Neg, _) => applied("extended-", self.operands(term)),
            (Op::Finite, _) => applied("value", self.operands(term)),
            (Op::Sub, [a, b]) => self.term(&a.plus(&Term::new(Op::Neg, [b.clone()]))),
            (Op::Abs, [a]) => self.term(&Term::binary(Op::Max, a, &zero.minus(a))),
            (Op::Ge, [b, a]) => self.term(&a.at_most(b)),
            (Op::Lt, [a, b]) | (Op::Gt, [b, a]) => self.term(&b.at_most(a).negated()),
            (Op::Ite, [p, a, b]) => {
                applied("ite", [self.term(p), self.term_as(a, sort), self.term_as(b, sort)])
            }
            _ => return None,
        })
    }

    fn plain(&mut self, term: &Term) -> Option<String> {
        let is_ordered = |own: &Term| matches!(own.sort(), Sort::Int | Sort::Rational | Sort::Char);
        let mut helper = |definition, name| {
            self.helpers.insert(definition);
            self.nested(name, term, &Sort::Int)
        };
        Some(match (term.op(), term.args()) {
            (Op::Int(value), _) => integer(value),
            (Op::Char(c), _) => u32::from(*c).to_string(),
            (Op::Rational(own), _) => {
                format!("(/ (to_real {}) {}.0)", integer(own.numerator()), own.denominator())
            }
            (Op::Max, _) if *term.sort() == Sort::Int => helper(MAXIMUM, "max!")?,
            (Op::Min, _) if *term.sort() == Sort::Int => helper(MINIMUM, "min!")?,
            (Op::Gcd, _) => helper(GCD, "gcd!")?,
            (Op::Pow, [base, n]) if let Some(Ok(count @ 2..=16)) = n.as_int().map(usize::try_from) => {
                applied("*", vec![self.term(base); count])
            }
            (Op::Pow, _) if *term.sort() == Sort::Int => helper(POWER, "power!")?,
            (Op::Indicator, [p]) => format!("(ite {} 1 0)", self.term(p)),
            (Op::Even | Op::Odd, [a]) => {
                format!("(= (mod {} 2) {})", self.term(a), u8::from(*term.op() == Op::Odd))
            }
            (Op::Finite, [a]) => self.term(a),
            (Op::Le | Op::Lt | Op::Ge | Op::Gt, [a, _]) if !is_ordered(a) => return None,
            (Op::Bool(_) | Op::Not | Op::And | Op::Or | Op::Implies | Op::Ite | Op::Store | Op::Abs, _)
            | (Op::Add | Op::Sub | Op::Neg | Op::Mul | Op::Div | Op::Mod, _)
            | (Op::Ratio | Op::ToRational | Op::Floor, _)
            | (Op::Eq | Op::Ne | Op::Le | Op::Lt | Op::Ge | Op::Gt, _) => {
                applied(&term.head(), self.operands(term))
            }
            _ => return None,
        })
    }

    fn structured(&mut self, term: &Term) -> Option<String> {
        let subject = || term.arg(0).sort();
        let function = match term.op() {
            Op::Var(name) => return Some(self.variable(term, name)),
            Op::Select | Op::Defined(_) if let Some(call) = self.call(term) => return Some(call),
            Op::Fold(Monoid::All | Monoid::Any, _) | Op::Lambda(_) => return Some(self.binder(term)),
            Op::Fold(..) => return Some(self.fold(term)),
            Op::Select => "select".into(),
            Op::Tuple | Op::Record(_) => self.constructor(term.sort(), 0)?,
            Op::Construct(own) => self.constructor(term.sort(), own.index as usize)?,
            Op::Is(own) => format!("(_ is {})", self.constructor(subject(), own.index as usize)?),
            Op::Field(own, field) => format!("{}!{field}", self.constructor(subject(), own.index as usize)?),
            Op::Project(field) => format!("{}!{field}", self.constructor(subject(), 0)?),
            Op::Get(name) if let Sort::Record(fields) = subject() => {
                format!(
                    "{}!{}",
                    self.constructor(subject(), 0)?,
                    fields.iter().position(|(own, _)| own == name)?
                )
            }
            _ => return None,
        };
        Some(applied(&function, self.operands(term)))
    }

    fn variable(&mut self, variable: &Term, name: &str) -> String {
        let named = Named::Term(variable.clone());
        if !self.names.contains_key(&named) {
            let (own, sort) = (self.new_name(named.clone(), name), self.sort(variable.sort()));
            self.declarations
                .extend((!name.starts_with(DUMMY)).then(|| format!("(declare-const {own} {sort})")));
        }
        self.names[&named].clone()
    }

    fn uninterpreted(&mut self, term: &Term) -> String {
        let sorts: Vec<Sort> = term.args().iter().chain([term]).map(|part| part.sort().clone()).collect();
        let named = Named::Operator(term.head(), sorts);
        if !self.names.contains_key(&named) {
            let name = self.new_name(named.clone(), &term.head());
            self.declare_unknown(&name, term.args(), term.sort());
        }
        applied(&self.names[&named].clone(), self.operands(term))
    }

    pub(super) fn declare_unknown(&mut self, name: &str, parameters: &[Term], sort: &Sort) {
        let sorts: Vec<String> = parameters.iter().map(|parameter| self.sort(parameter.sort())).collect();
        let line = format!("(declare-fun {name} ({}) {})", sorts.join(" "), self.sort(sort));
        self.declarations.push(line);
        self.is_weakened = true;
    }
}
