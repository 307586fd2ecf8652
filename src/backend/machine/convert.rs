//! Between running data and [`Value`]s, and the operators that are left to the defining evaluator.

use super::arithmetic::weight;
use super::compile::{Compiler, Operand, Scope, code};
use super::cursor::Cursor;
use super::datum::{Datum, Fields, Function};
use super::sets::Set;
use super::{Code, Machine, Step};
use crate::trusted::eval::{Float, Fuel, Outcome, Value, evaluate, operators};
use crate::trusted::term::{Collection, Map, Op, Primitive, Sort, Term};
use std::rc::Rc;

/// The sorts of the parts of a value of this sort, in order.
fn part_sorts(sort: &Sort) -> Vec<Sort> {
    match sort {
        Sort::Tuple(parts) => parts.to_vec(),
        Sort::Record(fields) => fields.iter().map(|(_, sort)| sort.clone()).collect(),
        _ => Vec::new(),
    }
}

impl Datum {
    /// The value of a term made of literals, tuples, constructors and lists.
    pub fn of_literal(term: &Term) -> Option<Datum> {
        let parts = || term.args().iter().map(Datum::of_literal).collect::<Option<Fields>>();
        Some(match term.op() {
            _ if !term.is_closed() => return None,
            op if op.is_constant() => Datum::import(&operators::apply(term, &[]).ok()?, term.sort()),
            Op::Primitive(Primitive::FloatOf) if let Op::Rational(exact) = term.arg(0).op() => {
                Datum::float(exact.to_f64().value())
            }
            Op::Tuple | Op::Record(_) => Datum::node(0, parts()?),
            Op::Construct(constructor) => Datum::node(constructor.index.into(), parts()?),
            Op::Literal(Collection::List) => Datum::list(parts()?.into_iter()),
            _ => return None,
        })
    }

    pub fn import(value: &Value, sort: &Sort) -> Datum {
        let parts = |values: &[Value], sorts: Vec<Sort>| {
            values.iter().zip(&sorts).map(|(v, s)| Datum::import(v, s)).collect()
        };
        match value {
            Value::Bool(truth) => Datum::bool(*truth),
            Value::Char(c) => Datum::Int(u32::from(*c).into()),
            Value::Float(number) => Datum::float(number.0),
            Value::Int(n) => Datum::integer(n),
            Value::Table(table) => Datum::Function(Rc::new(Function::Table(table.clone(), sort.clone()))),
            Value::Tuple(values) => Datum::node(0, parts(values, part_sorts(sort))),
            Value::Data(constructor, values) => {
                Datum::node(constructor.index.into(), parts(values, constructor.field_sorts(sort)))
            }
            Value::Collection(kind, values) => {
                let elements =
                    values.iter().map(|value| Datum::import(value, sort.element().unwrap_or(sort)));
                if *kind == Collection::List {
                    return Datum::list(elements);
                }
                Datum::Set(Rc::new(Set::of(*kind, elements.collect())))
            }
            _ => Datum::Number(Rc::new(value.clone())),
        }
    }
}

/// Deeper values are refused, for printing and freeing a [`Value`] both recurse.
const MAX_DEPTH: usize = 100_000;

impl Machine<'_> {
    /// Evaluates every part of a datum.
    pub(super) fn export(&mut self, datum: Datum, sort: &Sort) -> Step<Value> {
        self.export_at(datum, sort, 0)
    }

    fn export_at(&mut self, datum: Datum, sort: &Sort, depth: usize) -> Step<Value> {
        if depth > MAX_DEPTH {
            return self.stop(crate::trusted::eval::Failure::Limit("the limit on the depth of a value"));
        }
        if self.is_stack_low() {
            return self.on_new_segment(|machine| machine.export_at(datum, sort, depth));
        }
        self.tick()?;
        let datum = self.force(datum)?;
        let (tag, fields) = match &datum {
            Datum::Node(node) => (node.tag, &node.fields[..]),
            Datum::Int(tag) => (*tag, &[][..]),
            _ => (0, &[][..]),
        };
        let parts = |machine: &mut Self, data: &[Datum], sorts: &[Sort]| {
            let sorted = data.iter().zip(sorts.iter().cycle());
            sorted.map(|(part, sort)| machine.export_at(part.clone(), sort, depth + 1)).collect::<Step<_>>()
        };
        Ok(match (sort, &datum) {
            (_, Datum::Number(number)) => (**number).clone(),
            (_, Datum::Float(bits)) => Value::Float(Float(f64::from_bits(*bits))),
            (_, Datum::Function(function)) => match &**function {
                Function::Table(table, _) => Value::Table(table.clone()),
                _ => return self.fault("a function stands where data is needed"),
            },
            (Sort::Bool, _) => Value::Bool(tag == 1),
            (Sort::Char, _) => Value::Char(char::from_u32(tag as u32).unwrap_or_default()),
            (Sort::Int | Sort::Extended, _) => Value::int(tag),
            (Sort::Tuple(_) | Sort::Record(_), _) => Value::Tuple(parts(self, fields, &part_sorts(sort))?),
            (Sort::Collection(kind, element), _) => {
                let elements = self.elements(Cursor::over(datum))?;
                Value::Collection(*kind, parts(self, &elements, std::slice::from_ref(element))?)
            }
            _ if let Some(constructor) =
                self.host.definitions.constructors(sort).and_then(|all| all.get(tag as usize)) =>
            {
                Value::Data(constructor.clone(), parts(self, fields, &constructor.field_sorts(sort))?)
            }
            (Sort::Named(name, element), _) if &**name == "Vector" => {
                Value::Collection(Collection::List, parts(self, fields, element)?)
            }
            _ => return self.fault(&format!("nothing is known of the values of {sort}")),
        })
    }
}

impl Compiler<'_> {
    fn handed_over(
        &mut self,
        inputs: &[Term],
        sort: &Sort,
        scope: &Scope,
        compute: impl Fn(&Machine, Vec<Value>) -> Outcome + 'static,
    ) -> Code {
        let operands: Vec<(Operand, Sort)> =
            inputs.iter().map(|arg| (self.operand(arg, scope), arg.sort().clone())).collect();
        let sort = sort.clone();
        code(move |m| {
            let values = operands
                .iter()
                .map(|(operand, sort)| operand.value(m).and_then(|value| m.export(value, sort)));
            let values: Vec<Value> = values.collect::<Step<_>>()?;
            m.charge(values.iter().map(weight).sum())?;
            compute(m, values).map(|value| Datum::import(&value, &sort)).or_else(|failure| m.stop(failure))
        })
    }

    /// An operator with no fast path: its operands are evaluated in full.
    pub fn by_operands(&mut self, term: &Term, scope: &Scope) -> Code {
        if let Op::Var(name) = term.op() {
            let message = format!("{name} has no value");
            return code(move |m| m.fault(&message));
        }
        let owned = term.clone();
        self.handed_over(term.args(), term.sort(), scope, move |_, values| operators::apply(&owned, &values))
    }

    /// A quantifier over a range that is a formula, whose bounds the defining evaluator finds.
    pub fn by_definition(&mut self, fold: &Term, scope: &Scope) -> Code {
        let mut inputs: Map<Term, Term> = Map::default();
        let closed = fold.rewrite(0, &mut |part, depth| match *part.op() {
            Op::Bound(index) if index >= depth => {
                let outside = Term::with_sort(Op::Bound(index - depth), [], part.sort().clone());
                let name = Term::var(format!("@{}", index - depth), part.sort().clone());
                Some(inputs.entry(outside).or_insert(name).clone())
            }
            _ => None,
        });
        let (outside, names): (Vec<Term>, Vec<Term>) = inputs.into_iter().unzip();
        self.handed_over(&outside, fold.sort(), scope, move |machine, values| {
            let mut assignment = machine.host.assignment.clone();
            assignment.extend(names.iter().filter_map(|name| name.as_var().cloned()).zip(values));
            evaluate(
                &closed,
                machine.host.definitions,
                &assignment,
                Fuel { steps: u64::MAX, deadline: machine.host.deadline },
            )
        })
    }
}
