//! Building a term from parts that nobody vouches for. The replay of a saved proof trusts this file.

use super::build::sort_of;
use super::{Collection, Monoid, Op, Sort, Term};

impl Sort {
    /// Like [`Sort::accepts`], but a parameter stands only for itself.
    pub fn includes(&self, given: &Sort) -> bool {
        let mut parameters = Vec::new();
        self.accepts(given, &mut parameters)
            && parameters.iter().all(|(number, sort)| *sort == Sort::Parameter(*number))
    }
}

impl Term {
    /// `None` unless the operands fit the operator. `sort` is needed where they do not settle it.
    pub fn checked(op: Op, args: Vec<Term>, sort: Option<Sort>) -> Option<Term> {
        let sorts: Vec<&Sort> = args.iter().map(Term::sort).collect();
        if !are_operands(&op, &sorts) {
            return None;
        }
        let sort = match (sort_of(&op, &args), sort) {
            (Some(inferred), Some(given)) if given.includes(&inferred) => given,
            (None, Some(given)) if is_result(&op, &sorts, &given) => given,
            (Some(inferred), None) => inferred,
            _ => return None,
        };
        if matches!(op, Op::Literal(_)) && !is_result(&op, &sorts, &sort) {
            return None;
        }
        Some(Term::with_sort(op, args, sort))
    }

    /// The sort, unless it follows from the operands.
    pub fn stated_sort(&self) -> Option<&Sort> {
        let is_implied = sort_of(self.op(), self.args()).as_ref() == Some(self.sort());
        if is_implied { None } else { Some(self.sort()) }
    }
}

fn are_alike(sorts: &[&Sort]) -> bool {
    sorts.iter().all(|sort| sorts[0].includes(sort) || sort.includes(sorts[0]))
}

fn is_number(sort: &Sort) -> bool {
    sort.is_integral() || *sort == Sort::Rational
}

fn is_carrier(monoid: &Monoid, sort: &Sort) -> bool {
    match monoid {
        Monoid::Sum | Monoid::Product | Monoid::Max | Monoid::Min => is_number(sort),
        Monoid::Count | Monoid::All | Monoid::Any => *sort == Sort::Bool,
        Monoid::Concat => sort.collection() == Some(Collection::List),
        Monoid::Union => sort.collection().is_some(),
        Monoid::Custom(custom) => custom.unit.sort().includes(sort),
    }
}

fn are_operands(op: &Op, sorts: &[&Sort]) -> bool {
    let takes = |function: &Sort, argument: &Sort| {
        function.signature().filter(|(from, _)| from.includes(argument)).map(|(_, to)| to)
    };
    match (op, sorts) {
        (_, []) if op.is_constant() => true,
        (Op::Var(_) | Op::Bound(_) | Op::Defined(_), []) => true,
        (Op::Select, [function, argument]) => takes(function, argument).is_some(),
        (Op::Store, [array, index, element]) => takes(array, index).is_some_and(|to| to.includes(element)),
        (Op::Ite, [Sort::Bool, branches @ ..]) => branches.len() == 2 && are_alike(branches),
        (Op::Add | Op::Mul, [first, _, ..]) | (Op::Sub, [first, _]) | (Op::Neg | Op::Abs, [first]) => {
            is_number(first) && are_alike(sorts)
        }
        (Op::Max | Op::Min, [_, _, ..]) => are_alike(sorts),
        (Op::Div | Op::Mod | Op::Gcd, [Sort::Int, Sort::Int]) => true,
        (Op::Pow, [Sort::Int | Sort::Rational, Sort::Int]) => true,
        (Op::Ratio, [Sort::Rational, Sort::Rational]) | (Op::Floor, [Sort::Rational]) => true,
        (Op::Even | Op::Odd | Op::ToRational, [Sort::Int]) => true,
        (Op::Finite, [Sort::Int | Sort::Extended]) => true,
        (Op::Indicator | Op::Not, [Sort::Bool]) | (Op::Implies, [Sort::Bool, Sort::Bool]) => true,
        (Op::And | Op::Or, [_, _, ..]) => sorts.iter().all(|sort| **sort == Sort::Bool),
        (_, [_, _]) if op.is_comparison() => are_alike(sorts),
        (Op::Fold(monoid, dummies), [Sort::Bool, term]) => !dummies.is_empty() && is_carrier(monoid, term),
        (Op::Over(monoid), [Sort::Collection(_, element), function]) => {
            takes(function, element).is_some_and(|term| is_carrier(monoid, &term))
        }
        (Op::Lambda(dummies), [_]) => !dummies.is_empty(),
        (Op::Code, [_]) | (Op::Tuple | Op::Construct(_) | Op::Literal(_), _) => true,
        (Op::Project(index), [Sort::Tuple(parts)]) => (*index as usize) < parts.len(),
        (Op::Get(name), [Sort::Record(fields)]) => fields.iter().any(|(field, _)| field == name),
        (Op::Record(names), _) => names.len() == sorts.len(),
        (Op::Is(constructor), [Sort::Named(name, _)]) => constructor.datatype == *name,
        (Op::Field(constructor, index), [Sort::Named(name, _)]) => {
            constructor.datatype == *name && (*index as usize) < constructor.fields.len()
        }
        (_, [Sort::Collection(..), second]) if op.is_combination() => sorts[0].includes(second),
        (Op::Member, [element, Sort::Collection(_, held)]) => are_alike(&[element, held]),
        (Op::Size, [Sort::Collection(..)]) => true,
        (Op::Primitive(primitive), _) => primitive.arity() == sorts.len(),
        _ => false,
    }
}

/// For the operators whose operands leave the sort open.
fn is_result(op: &Op, operands: &[&Sort], sort: &Sort) -> bool {
    match (op, sort) {
        (Op::Construct(constructor), Sort::Named(name, _)) => {
            let fields = constructor.field_sorts(sort);
            constructor.datatype == *name
                && fields.len() == operands.len()
                && fields.iter().zip(operands).all(|(field, operand)| field.includes(operand))
        }
        (Op::Literal(kind), Sort::Collection(wanted_kind, element)) => {
            kind == wanted_kind && operands.iter().all(|operand| element.includes(operand))
        }
        (Op::Primitive(primitive), _) => *primitive == super::Primitive::Fail,
        _ => matches!(op, Op::Var(_) | Op::Bound(_) | Op::Defined(_)),
    }
}
