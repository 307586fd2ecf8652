//! The order in which a running expression prints and faults. Metaslang evaluates each operand once, from left to
//! right, before it is used. The IR does not: its machine is lazy, and lowering writes arguments into lambdas. So
//! an operand that may act is evaluated first and given a name.

use super::Lowering;
use crate::lang::metaslang::tree::{Form, Node};
use crate::notation::functional::{Purpose, lambdas};
use crate::trusted::term::{Collection, Op, Primitive, Term};

/// Operands in the order of evaluation, each with the variable that names its value, if it gets one.
#[derive(Default)]
pub(super) struct Steps(Vec<(Option<Term>, Term)>);

impl Steps {
    pub fn before(self, result: Term) -> Term {
        self.0.into_iter().rfold(result, |rest, (variable, value)| {
            let Some(variable) = variable else { return Term::primitive(Primitive::Seq, [value, rest]) };
            let forced = Term::primitive(Primitive::Seq, [variable.clone(), rest]);
            lambdas(&[variable], &forced).applied([value])
        })
    }
}

/// The value of a term whose steps have been taken. Those in a function are still to come.
fn after_steps(term: &Term) -> Term {
    match term.op() {
        Op::Lambda(_) => term.clone(),
        Op::Primitive(Primitive::Seq) => after_steps(term.arg(1)),
        _ => term.map_args(after_steps),
    }
}

/// Whether the machine too takes the operands from left to right, and the operator itself cannot act.
fn is_calculation(term: &Term) -> bool {
    use Op::*;
    match term.op() {
        Add | Sub | Neg | Mul | Abs | Min | Max | Not | And | Or | Implies => true,
        op => op.is_comparison() && term.arg(0).sort().is_integral(),
    }
}

fn is_product(term: &Term) -> bool {
    matches!(term.op(), Op::Tuple | Op::Record(_))
}

impl Lowering<'_> {
    /// Whether evaluating the term surely ends, with no output and no fault.
    fn is_inert(&self, term: &Term) -> bool {
        use Op::*;
        let is_harmless = match term.op() {
            Lambda(_) => return true,
            // A definition that is still being lowered stands for itself.
            Defined(name) => self.definitions.functions.get(name).is_some_and(|definition| {
                definition.arity() > 0 || (definition.value == *term && term.sort().signature().is_some())
            }),
            Var(_) | Bool(_) | Int(_) | Char(_) | Literal(Collection::List) => true,
            Tuple | Record(_) | Construct(_) | Project(_) | Get(_) | Field(..) | Is(_) | Ite => true,
            _ => is_calculation(term),
        };
        is_harmless && term.args().iter().all(|part| self.is_inert(part))
    }

    /// A term for the same value that may be copied, moved or dropped once the steps have been taken.
    pub(super) fn evaluated(&mut self, term: Term, hint: &str, steps: &mut Steps) -> Term {
        if !self.is_strict || self.is_inert(&term) {
            return term;
        }
        if is_product(&term) {
            return term.map_args(|part| self.evaluated(part.clone(), hint, steps));
        }
        // A name would hide the value from the prover.
        if self.purpose == Purpose::Reasoning {
            let value = after_steps(&term);
            steps.0.push((None, term));
            return value;
        }
        let variable = self.supply.variable(hint, term.sort().clone());
        steps.0.push((Some(variable.clone()), term));
        variable
    }

    /// A tuple, record or list of these parts.
    pub(super) fn structure(&mut self, parts: &[Node], build: impl FnOnce(&Self, Vec<Term>) -> Term) -> Term {
        let (mut steps, mut values) = (Steps::default(), Vec::new());
        for part in parts {
            let value = self.expression(part);
            values.push(if self.is_for_code { value } else { self.evaluated(value, "part", &mut steps) });
        }
        steps.before(build(self, values))
    }

    /// An argument or the subject of a match, with a tuple left for its user to put in order.
    pub(super) fn operand(&mut self, node: &Node) -> Term {
        match &node.form {
            Form::Record(names) => {
                let parts = node.parts.iter().map(|part| self.expression(part)).collect();
                super::expressions::product(names, parts)
            }
            _ => self.expression(node),
        }
    }

    pub(super) fn ordered_application(&mut self, node: &Node) -> Term {
        let (head, arguments) = node.spine();
        let (mut function, mut steps) = (self.expression(head), Steps::default());
        for (given, argument) in arguments.into_iter().enumerate() {
            let (from, mut value) = (self.type_of(argument), self.operand(argument));
            let applied = self.call(&function, &from, &value);
            if self.is_inert(&value) || self.keeps_order(&function, &value, &applied) {
                function = applied;
                continue;
            }
            if given >= self.parameter_count(head) {
                function = self.evaluated(function, "function", &mut steps);
            }
            value = self.evaluated(value, "argument", &mut steps);
            function = self.call(&function, &from, &value);
        }
        steps.before(function)
    }

    /// Whether the application evaluates its argument as Metaslang does without being made to.
    fn keeps_order(&self, function: &Term, argument: &Term, applied: &Term) -> bool {
        let operands = if is_product(argument) { argument.args() } else { std::slice::from_ref(argument) };
        let is_direct = applied.args() == operands;
        if self.is_for_code {
            is_direct || !matches!(function.spine().0.op(), Op::Lambda(_))
        } else {
            is_direct && is_calculation(applied)
        }
    }

    /// How many arguments the head is known to take before it does anything.
    fn parameter_count(&self, head: &Node) -> usize {
        let Form::Op(name) = &head.form else { return 0 };
        let (mut body, mut count) = (self.spec.op_info(name).and_then(|info| info.body.as_ref()), 0);
        while let Some(Node { form: Form::Lambda, parts, .. }) = body {
            body = if let [only] = &parts[..] { Some(only.as_branch().2) } else { None };
            count += 1;
        }
        count
    }
}
