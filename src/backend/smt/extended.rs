//! Integers that may be infinite, as a datatype.

use super::{Script, applied};
use crate::trusted::term::{Op, Sort, Term};

pub(super) const EXTENDED: &str = "(declare-datatypes ((Extended 0)) (((-inf) (finite (value Int)) (+inf))))
(declare-fun unknown-sum (Extended Extended) Extended)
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

impl Script<'_> {
    /// An operator of arithmetic whose operands or result may be infinite.
    pub(super) fn extended(&mut self, term: &Term) -> Option<String> {
        let sort = &Sort::Extended;
        let is_extended = |part: &Term| part.sort() == sort;
        if !is_extended(term) && !term.args().iter().any(is_extended) {
            return None;
        }
        self.sort(sort);
        self.is_weakened |= term.may_mix_infinities();
        let function = match (term.op(), term.args()) {
            (Op::Infinity(positive), _) => return Some(if *positive { "+inf" } else { "-inf" }.into()),
            (Op::Finite, [a]) => return Some(self.term_as(a, &Sort::Int)),
            (Op::Neg, [a]) => return Some(applied("extended-", [self.term(a)])),
            (Op::Sub, [a, b]) => return Some(self.term(&a.plus(&Term::new(Op::Neg, [b.clone()])))),
            (Op::Abs, [a]) => return Some(self.term(&Term::binary(Op::Max, a, &Term::int(0).minus(a)))),
            (Op::Ge, [b, a]) => return Some(self.term(&a.at_most(b))),
            (Op::Lt, [a, b]) | (Op::Gt, [b, a]) => return Some(self.term(&b.at_most(a).negated())),
            (Op::Add, _) => "extended+",
            (Op::Mul, _) => "extended*",
            (Op::Max, _) => "extended-max",
            (Op::Min, _) => "extended-min",
            (Op::Le, _) => "extended<=",
            _ => return None,
        };
        self.nested(function, term, sort)
    }
}
