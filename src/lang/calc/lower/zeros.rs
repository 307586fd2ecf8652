//! Floats inside other values, where `0.0` equals `-0.0` although a division tells them apart.
//!
//! To the IR, equal values are the same in every respect. So values that hold floats are compared, and enter
//! sets and bags, with the signs of their zeros taken off.

use super::{Lowering, number};
use crate::notation::functional::{Purpose, collection, definition, lambdas, local_name};
use crate::trusted::term::{Collection, Definition, Monoid, Op, Primitive, Sort, Term};

/// A datatype that nests its parameters more deeply at each level has no finite set of instances.
const MAX_SORT_LENGTH: usize = 500;

impl Lowering<'_> {
    pub(super) fn holds_floats(&self, sort: &Sort) -> bool {
        self.definitions.holds(sort, Sort::is_float)
    }

    /// The value with `0.0` for each `-0.0` in it.
    pub(super) fn with_plain_zeros(&mut self, term: &Term) -> Term {
        let sort = term.sort();
        let is_plain_already = matches!(sort.collection(), Some(Collection::Set | Collection::Bag));
        if is_plain_already || sort.signature().is_some() || !self.holds_floats(sort) {
            return term.clone();
        }
        match term.op() {
            Op::Tuple | Op::Literal(_) | Op::Construct(_) => {
                term.map_args(|part| self.with_plain_zeros(part))
            }
            Op::Primitive(Primitive::FloatOf) if matches!(term.arg(0).op(), Op::ToRational) => term.clone(),
            _ if sort.is_float() => {
                Term::primitive(Primitive::FloatAdd, [term.clone(), number(0.into(), sort)])
            }
            _ => self.plain_zeros_function(sort).applied([term.clone()]),
        }
    }

    fn plain_zeros_function(&mut self, sort: &Sort) -> Term {
        if let Some(known) = self.plain_zeros.get(sort) {
            return known.clone();
        }
        let name = local_name("withPlainZeros", &self.definitions);
        let function =
            Term::with_sort(Op::Defined(name.clone()), [], Sort::function(sort.clone(), sort.clone()));
        self.plain_zeros.insert(sort.clone(), function.clone());
        self.definitions.functions.insert(name.clone(), Definition { value: function.clone() });
        let whole = self.supply.variable("x", sort.clone());
        let body = self.rebuilt_with_plain_zeros(&whole);
        self.definitions.functions.insert(name, definition(&lambdas(&[whole], &body)));
        function
    }

    fn rebuilt_with_plain_zeros(&mut self, whole: &Term) -> Term {
        let (sort, part) = (whole.sort(), |op: Op| Term::new(op, [whole.clone()]));
        match sort {
            Sort::Tuple(parts) => self
                .with_plain_zeros(&Term::new(Op::Tuple, (0..parts.len() as u32).map(Op::Project).map(part))),
            Sort::Collection(_, element) => {
                let variable = self.supply.variable("x", (**element).clone());
                let single = collection(Collection::List, element, [self.with_plain_zeros(&variable)]);
                Term::new(Op::Over(Monoid::Concat), [whole.clone(), lambdas(&[variable], &single)])
            }
            Sort::Named(name, _) if &**name == "Array" => self.array_with_plain_zeros(whole),
            _ if self.constructors(sort).is_empty() || sort.to_string().len() > MAX_SORT_LENGTH => {
                self.beyond_reach(whole)
            }
            _ => {
                let mut cases: Option<Term> = None;
                for constructor in self.constructors(sort).to_vec().into_iter().rev() {
                    let fields =
                        (0..constructor.fields.len() as u32).map(|n| Op::Field(constructor.clone(), n));
                    let built =
                        Term::with_sort(Op::Construct(constructor.clone()), fields.map(part), sort.clone());
                    let built = self.with_plain_zeros(&built);
                    cases = Some(match cases {
                        Some(later) => Term::ite(part(Op::Is(constructor)), built, later),
                        None => built,
                    });
                }
                cases.expect("there is a constructor")
            }
        }
    }

    /// An array is its bounds and a vector, whose length only the bounds tell.
    fn array_with_plain_zeros(&mut self, array: &Term) -> Term {
        let constructor = self.constructors(array.sort())[0].clone();
        let [bounds, vector] = [0, 1].map(|n| Term::new(Op::Field(constructor.clone(), n), [array.clone()]));
        let [low, high] = [0, 1].map(|n| Term::new(Op::Project(n), [bounds.clone()]));
        let last = self.range_size(&low, &high).minus(&Term::int(1));
        let offset = self.supply.variable("k", Sort::Int);
        let element = self.with_plain_zeros(&Term::primitive(Primitive::At, [vector, offset.clone()]));
        let single = collection(Collection::List, element.sort(), [element.clone()]);
        let offsets = Term::primitive(Primitive::Range, [Term::int(0), last]);
        let elements = Term::new(Op::Over(Monoid::Concat), [offsets, lambdas(&[offset], &single)]);
        let vector = Term::primitive(Primitive::Vector, [elements]);
        Term::with_sort(Op::Construct(constructor), [bounds, vector], array.sort().clone())
    }

    /// How many indices lie between the two, both included.
    fn range_size(&self, low: &Term, high: &Term) -> Term {
        let Sort::Tuple(parts) = low.sort() else {
            let size = self.code_of(high).minus(&self.code_of(low)).plus(&Term::int(1));
            return Term::binary(Op::Max, &size, &Term::int(0));
        };
        let mut sizes = Vec::new();
        for place in 0..parts.len() as u32 {
            let [low, high] = [low, high].map(|end| Term::new(Op::Project(place), [end.clone()]));
            sizes.push(self.range_size(&low, &high));
        }
        Term::joined(Op::Mul, sizes)
    }

    /// A value that cannot be taken apart. It runs as it is, and to the prover it is some function of itself.
    fn beyond_reach(&mut self, whole: &Term) -> Term {
        if self.purpose == Purpose::Running {
            return whole.clone();
        }
        let sort = Sort::function(whole.sort().clone(), whole.sort().clone());
        Term::with_sort(Op::Defined("withPlainZeros#unknown".into()), [], sort).applied([whole.clone()])
    }
}
