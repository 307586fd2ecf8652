//! Library operators that share one [`super::Op`], because only the evaluator and laws tell them apart.

use super::{Collection, Dummy, Op, Sort, Term};
use std::sync::Arc;

macro_rules! primitives {
    ($($(#[$doc:meta])* $variant:ident $word:literal $arity:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) enum Primitive {
            $($(#[$doc])* $variant,)*
        }

        /// Each primitive with its word and its number of operands.
        pub(crate) const PRIMITIVES: &[(Primitive, &str, usize)] = &[$((Primitive::$variant, $word, $arity),)*];
    };
}

primitives! {
    Head "list.head" 1,
    Tail "list.tail" 1,
    Reverse "list.reverse" 1,
    /// The integers from the first operand to the second, both included.
    Range "list.range" 2,
    /// The endless list of the integers from the operand up.
    From "list.from" 1,
    Zip "list.zip" 2,
    /// How often an element occurs in a bag.
    Occurrences "bag.count" 2,
    /// Inclusion of sets or of bags.
    Subset "subset" 2,
    /// A finite list as a table whose elements are reached in constant time.
    Vector "vector.of" 1,
    At "vector.at" 2,
    CharCode "char.code" 1,
    CodeChar "char.of" 1,
    Numerator "rational.numerator" 1,
    Denominator "rational.denominator" 1,
    /// The text of a value, in the notation of the language that is running.
    Show "text.of" 1,

    /// A fault, with this message.
    Fail "eval.fail" 1,
    /// The empty tuple, once this text has been added to the output.
    Write "eval.write" 1,
    /// The second operand, once the first has been evaluated.
    Seq "eval.seq" 2,
    /// The value `x` with `x = f x`, computed on demand.
    Fix "eval.fix" 1,
    /// The first operand if it soon has a value, else the second. Either must do in its place.
    Attempt "eval.attempt" 2,
    /// The same function, remembering its results.
    Memo "eval.memo" 1,
    /// `index xs key` is a function from `k` to a sublist of `xs` that has every `x` with `key x = k`.
    Index "eval.index" 2,

    /// The float nearest to a rational. Floats have operators of their own, so no ring law fits them.
    FloatOf "float.of" 1,
    FloatExact "float.exact" 1,
    FloatAdd "float.add" 2,
    FloatSub "float.sub" 2,
    FloatMul "float.mul" 2,
    FloatDiv "float.div" 2,
    FloatPow "float.pow" 2,
    FloatEq "float.eq" 2,
    FloatLt "float.lt" 2,
    FloatLe "float.le" 2,
    FloatNeg "float.neg" 1,
    FloatAbs "float.abs" 1,
    Sqrt "float.sqrt" 1,
    Exp "float.exp" 1,
    Log "float.log" 1,
    Sin "float.sin" 1,
    Cos "float.cos" 1,
    Tan "float.tan" 1,
    Asin "float.asin" 1,
    Acos "float.acos" 1,
    Atan "float.atan" 1,
}

impl Primitive {
    pub fn word(self) -> &'static str {
        PRIMITIVES[self as usize].1
    }

    pub fn arity(self) -> usize {
        PRIMITIVES[self as usize].2
    }

    pub fn named(word: &str) -> Option<Primitive> {
        PRIMITIVES.iter().find(|(_, known, _)| *known == word).map(|(primitive, ..)| *primitive)
    }

    /// The sort of the result, where it follows from the operands.
    pub fn sort(self, args: &[Term]) -> Option<Sort> {
        use Primitive::*;
        let operand = |index: usize| args.get(index).map(Term::sort);
        let element = |index: usize| operand(index)?.element().cloned();
        Some(match self {
            Fail => return None,
            Head => element(0)?,
            Tail | Reverse | Memo | Attempt => operand(0)?.clone(),
            Seq => operand(1)?.clone(),
            Range | From => Sort::list(Sort::Int),
            Zip => Sort::list(Sort::Tuple([element(0)?, element(1)?].into())),
            Occurrences | CharCode | Numerator | Denominator => Sort::Int,
            Subset | FloatEq | FloatLt | FloatLe => Sort::Bool,
            Vector => Sort::Named("Vector".into(), [element(0)?].into()),
            At => match operand(0)? {
                Sort::Named(_, arguments) => arguments.first()?.clone(),
                _ => return None,
            },
            CodeChar => Sort::Char,
            Write => Sort::Tuple([].into()),
            Show => Sort::list(Sort::Char),
            Fix => operand(0)?.signature()?.1,
            Index => Sort::function(operand(1)?.signature()?.1, Sort::list(element(0)?)),
            FloatExact => Sort::Rational,
            FloatOf | FloatAdd | FloatSub | FloatMul | FloatDiv | FloatPow | FloatNeg | FloatAbs | Sqrt
            | Exp | Log | Sin | Cos | Tan | Asin | Acos | Atan => Sort::float(),
        })
    }
}

impl Sort {
    pub fn list(element: Sort) -> Sort {
        Sort::Collection(Collection::List, Arc::new(element))
    }

    /// IEEE 754 double precision.
    pub fn float() -> Sort {
        Sort::Named("Double".into(), [].into())
    }

    pub fn is_float(&self) -> bool {
        matches!(self, Sort::Named(name, _) if &**name == "Double")
    }

    pub fn element(&self) -> Option<&Sort> {
        if let Sort::Collection(_, element) = self { Some(element) } else { None }
    }

    pub fn collection(&self) -> Option<Collection> {
        if let Sort::Collection(kind, _) = self { Some(*kind) } else { None }
    }
}

impl Term {
    pub fn primitive(primitive: Primitive, args: impl IntoIterator<Item = Term>) -> Term {
        Term::new(Op::Primitive(primitive), args)
    }

    /// A list of characters.
    pub fn text(text: &str) -> Term {
        let characters = text.chars().map(|c| Term::new(Op::Char(c), []));
        Term::with_sort(Op::Literal(Collection::List), characters, Sort::list(Sort::Char))
    }

    /// A fault where a value of this sort is wanted.
    pub fn fail(message: &str, sort: Sort) -> Term {
        Term::with_sort(Op::Primitive(Primitive::Fail), [Term::text(message)], sort)
    }

    /// The dummy and the body of a lambda that has one dummy.
    pub fn as_unary_lambda(&self) -> Option<(&Dummy, &Term)> {
        match self.op() {
            Op::Lambda(dummies) if dummies.len() == 1 => Some((&dummies[0], self.arg(0))),
            _ => None,
        }
    }
}
