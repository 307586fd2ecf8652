//! Keeping `∞` and `-∞` in view of the prover.
//!
//! While a program runs, an infinite value goes wherever an integer does. Lowering casts it to an integer at
//! once. Here each cast moves outwards through the operators and functions that have a value at `∞`, and
//! goes away at a comparison. A cast that is left is an obligation.

use crate::trusted::term::{Definition, Definitions, Monoid, Name, Op, Set, Sort, Term};

struct Widening<'a> {
    /// As they were lowered.
    definitions: &'a Definitions,
    /// The functions whose result may be infinite.
    wide: Set<Name>,
}

/// `may_widen` says which definitions may get a wider result.
pub(in crate::lang::calc) fn widen(
    terms: &mut [Term],
    definitions: &mut Definitions,
    may_widen: impl Fn(&Name) -> bool,
) {
    let values = definitions.functions.values().map(|definition| &definition.value);
    if !values.chain(&*terms).any(Term::has_cast) {
        return;
    }
    let mut widening = Widening { definitions, wide: Set::default() };
    let functions = loop {
        let (known, mut functions) = (widening.wide.len(), definitions.functions.clone());
        for (name, definition) in &mut functions {
            let body = if definition.arity() == 0 { &definition.value } else { definition.value.arg(0) };
            let body = if may_widen(name) { widening.wide_form(body) } else { widening.same_sort(body) };
            if *body.sort() == Sort::Extended && may_widen(name) {
                widening.wide.insert(name.clone());
            }
            let value = if definition.arity() == 0 { body } else { definition.value.with_args([body]) };
            *definition = Definition { value };
        }
        if widening.wide.len() == known {
            break functions;
        }
    };
    for term in terms {
        *term = widening.wide_form(term);
    }
    definitions.functions = functions;
}

fn with_wide_result(sort: &Sort) -> Sort {
    match sort.signature() {
        Some((from, to)) => Sort::function(from, with_wide_result(&to)),
        None => Sort::Extended,
    }
}

fn has_value_at_infinity(op: &Op) -> bool {
    use Monoid::{Max, Min, Product, Sum};
    op.is_comparison()
        || (op.is_uniform() || *op == Op::Ite)
        || matches!(op, Op::Fold(Sum | Product | Max | Min, _) | Op::Over(Sum | Product | Max | Min))
}

impl Widening<'_> {
    /// An equal term, which is of the wider sort if it is an integer that may be infinite.
    fn wide_form(&self, term: &Term) -> Term {
        if !term.has_cast() && !term.has_call() {
            return term.clone();
        }
        match (term.op(), term.args()) {
            (Op::Finite, [operand]) => self.wide_form(operand),
            (Op::Select | Op::Defined(_), _) => self.application(term),
            (Op::Over(_), [source, function]) if has_value_at_infinity(term.op()) => {
                let function = match function.as_unary_lambda() {
                    Some((_, body)) => function.with_args([self.wide_form(body)]),
                    None => self.same_sort(function),
                };
                term.with_args([self.same_sort(source), function])
            }
            (Op::Neg, [operand]) => {
                let wide = self.wide_form(operand);
                if let Op::Infinity(positive) = *wide.op() {
                    Term::infinity(!positive)
                } else {
                    term.with_args([wide])
                }
            }
            (op, _) if has_value_at_infinity(op) => term.map_args(|operand| self.wide_form(operand)),
            _ => term.map_args(|operand| self.same_sort(operand)),
        }
    }

    fn same_sort(&self, term: &Term) -> Term {
        let wide = self.wide_form(term);
        if wide.sort() == term.sort() { wide } else { wide.cast() }
    }

    fn application(&self, term: &Term) -> Term {
        let (head, arguments) = term.spine();
        let widened = Vec::from_iter(arguments.iter().map(|argument| self.wide_form(argument)));
        if widened.iter().any(|argument| *argument.sort() == Sort::Extended)
            && let Some(body) = self.opened(term, head, &arguments)
        {
            return self.wide_form(&body);
        }
        let head = match head.op() {
            Op::Defined(name) if self.wide.contains(name) => {
                Term::with_sort(head.op().clone(), [], with_wide_result(head.sort()))
            }
            Op::Defined(_) => head.clone(),
            Op::Lambda(dummies) if dummies.len() == arguments.len() => {
                head.with_args([self.wide_form(head.arg(0))])
            }
            _ => self.same_sort(head),
        };
        // Applying casts the arguments. A function that is passed on keeps its sort, by a cast of its results.
        let call = head.applied(widened);
        if call.sort().signature().is_some() && call.sort() != term.sort() { call.cast() } else { call }
    }

    /// The body of a function that does not recur, with the arguments in their places.
    fn opened(&self, call: &Term, head: &Term, arguments: &[Term]) -> Option<Term> {
        match head.op() {
            Op::Lambda(dummies) if dummies.len() <= arguments.len() => {
                let (taken, later) = arguments.split_at(dummies.len());
                Some(head.arg(0).instantiate(taken).applied(later.to_vec()))
            }
            Op::Defined(name) if !self.definitions.is_recursive(name) => self.definitions.unfold(call),
            _ => None,
        }
    }
}
