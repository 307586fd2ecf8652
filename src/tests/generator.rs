//! Random terms, with the partial operators and the empty ranges on which laws go wrong.

use crate::trusted::term::{Monoid, Op, Sort, Term};

pub(super) struct Generator {
    random: fastrand::Rng,
    integers: Vec<Term>,
    /// How many more quantifiers may be made.
    quantifiers: usize,
    has_powers: bool,
}

impl Generator {
    pub fn new(seed: u64, quantifiers: usize) -> Generator {
        let integers = ["n", "x", "y"].map(|name| Term::var(name, Sort::Int)).into();
        Generator {
            random: fastrand::Rng::with_seed(seed),
            integers,
            quantifiers,
            has_powers: quantifiers > 0,
        }
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    fn leaf(&mut self) -> Term {
        match self.random.u8(..6) {
            0 | 1 => Term::int(self.random.i32(-2..=4)),
            2 | 3 => self.integers[self.integers.len() - 1].clone(),
            _ => self.pick(&self.integers.clone()),
        }
    }

    pub fn integer(&mut self, depth: usize) -> Term {
        let Some(inner) = depth.checked_sub(1) else { return self.leaf() };
        match self.random.u8(..20) {
            0..=1 => self.leaf(),
            2..=8 => {
                let op = self.pick(&[Op::Add, Op::Add, Op::Sub, Op::Sub, Op::Mul, Op::Max, Op::Min]);
                Term::new(op, [self.integer(inner), self.integer(inner)])
            }
            9..=10 => {
                let divisor = if self.random.u8(..5) == 0 {
                    self.leaf()
                } else {
                    Term::int(self.pick(&[2, 2, 3, 4, -2]))
                };
                Term::new(self.pick(&[Op::Div, Op::Mod]), [self.integer(inner), divisor])
            }
            11 => Term::new(self.pick(&[Op::Abs, Op::Neg]), [self.integer(inner)]),
            12 => Term::ite(self.formula(inner), self.integer(inner), self.integer(inner)),
            13 => Term::new(Op::Indicator, [self.formula(inner)]),
            14 if self.has_powers => {
                Term::new(self.pick(&[Op::Pow, Op::Pow, Op::Gcd]), [self.leaf(), self.leaf()])
            }
            15..=17 if self.quantifiers > 0 => self.arithmetic_quantifier(inner),
            _ => self.array().applied([self.integer(inner.min(1))]),
        }
    }

    fn array(&mut self) -> Term {
        let array = Term::var(self.pick(&["f", "f", "g"]), Sort::array(Sort::Int));
        if self.random.u8(..8) == 0 { Term::new(Op::Store, [array, self.leaf(), self.leaf()]) } else { array }
    }

    pub fn formula(&mut self, depth: usize) -> Term {
        let inner = depth.saturating_sub(1);
        match self.random.u8(..12) {
            0..=3 if depth > 0 => {
                let op = self.pick(&[Op::And, Op::Or, Op::Implies, Op::Eq]);
                Term::new(op, [self.formula(inner), self.formula(inner)])
            }
            4 if depth > 0 => self.formula(inner).negated(),
            5..=6 if self.quantifiers > 0 => {
                let monoid = self.pick(&[Monoid::All, Monoid::Any]);
                self.quantifier(monoid, inner)
            }
            7 if depth == 0 => Term::new(self.pick(&[Op::Even, Op::Odd]), [self.leaf()]),
            _ => {
                let op = self.pick(&[Op::Le, Op::Lt, Op::Eq, Op::Ne, Op::Ge]);
                Term::new(op, [self.integer(depth), self.integer(inner)])
            }
        }
    }

    /// A term with a quantifier at or near its top.
    pub fn quantified(&mut self) -> Term {
        let monoid = self.pick(&[Monoid::All, Monoid::Any]);
        match self.random.u8(..8) {
            0 | 1 => self.quantifier(monoid, 1),
            2 => Term::new(
                self.pick(&[Op::Add, Op::Sub, Op::Max, Op::Le]),
                [self.arithmetic_quantifier(1), self.integer(2)],
            ),
            _ => self.arithmetic_quantifier(2),
        }
    }

    fn arithmetic_quantifier(&mut self, depth: usize) -> Term {
        let monoid =
            self.pick(&[Monoid::Sum, Monoid::Sum, Monoid::Count, Monoid::Max, Monoid::Min, Monoid::Product]);
        self.quantifier(monoid, depth)
    }

    fn quantifier(&mut self, monoid: Monoid, depth: usize) -> Term {
        self.quantifiers = self.quantifiers.saturating_sub(1);
        let (outer, mut range) = (self.integers.len(), Vec::new());
        for _ in 0..1 + usize::from(self.random.u8(..6) == 0) {
            let dummy = Term::var(format!("i{}", self.integers.len()), Sort::Int);
            let (low, high) = (self.leaf(), self.leaf());
            let high = if self.random.bool() {
                high
            } else {
                self.integers[0].plus(&Term::int(self.random.i32(0..2)))
            };
            range.extend(match self.random.u8(..10) {
                0 => vec![dummy.equals(&high)],
                1..=3 => vec![low.at_most(&dummy), dummy.at_most(&high)],
                _ => vec![low.at_most(&dummy), dummy.less_than(&high)],
            });
            self.integers.push(dummy);
        }
        if self.random.u8(..4) == 0 {
            range.push(self.formula(0));
        }
        let is_logical = matches!(monoid, Monoid::All | Monoid::Any | Monoid::Count);
        let term = if is_logical { self.formula(depth.min(1)) } else { self.integer(depth) };
        Term::fold(monoid, &self.integers.split_off(outer), &Term::and(range), &term)
    }

    /// The term with one small change, which may or may not keep its value.
    pub fn mutated(&mut self, term: &Term) -> Term {
        match term.args().len() {
            0 if *term.sort() == Sort::Int => term.plus(&Term::int(self.pick(&[-1, 1]))),
            0 => term.clone(),
            count => {
                let place = self.random.usize(..count);
                term.with_arg(place, self.mutated(term.arg(place)))
            }
        }
    }
}
