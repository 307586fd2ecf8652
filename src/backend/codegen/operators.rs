//! The operators of the IR, as helpers of the targets.

use super::translate::{Storage, Translated, Translator, refuse};
use super::tree::Type::{self, Any, Array, Boolean, Character, Data, Integer, Text};
use super::tree::{Expr, Stmt, helper, label};
use super::writing::field;
use crate::trusted::term::{Collection, Op, Primitive, Sort, Term};

/// The helper for an operator whose result is of this type, and the types of its operands.
fn helper_for(op: &Op, result: Type) -> Option<(&'static str, &'static [Type])> {
    const INTEGERS: &[Type] = &[Integer, Integer];
    Some(match (op, result) {
        (Op::Add, Integer) => ("int_add", INTEGERS),
        (Op::Sub, Integer) => ("int_subtract", INTEGERS),
        (Op::Mul, Integer) => ("int_multiply", INTEGERS),
        (Op::Div, Integer) => ("int_quotient", INTEGERS),
        (Op::Mod, Integer) => ("int_remainder", INTEGERS),
        (Op::Pow, Integer) => ("int_power", INTEGERS),
        (Op::Gcd, Integer) => ("int_gcd", INTEGERS),
        (Op::Max, Integer) => ("int_max", INTEGERS),
        (Op::Min, Integer) => ("int_min", INTEGERS),
        (Op::Neg, Integer) => ("int_negate", &[Integer]),
        (Op::Abs, Integer) => ("int_abs", &[Integer]),
        (Op::Even, _) => ("int_even", &[Integer]),
        (Op::Finite, _) => ("any_finite", &[Any]),
        (Op::Add, Any) => ("any_add", &[Any, Any]),
        (Op::Mul, Any) => ("any_multiply", &[Any, Any]),
        (Op::Max, Any) => ("any_max", &[Any, Any]),
        (Op::Min, Any) => ("any_min", &[Any, Any]),
        (Op::Store, Array) => ("array_with", &[Array, Integer, Any]),
        (Op::Concat, Text) => ("text_join", &[Text, Text]),
        (Op::Primitive(Primitive::Tail), Text) => ("text_rest", &[Text]),
        (Op::Primitive(Primitive::Head), Character) => ("text_first", &[Text]),
        (Op::Primitive(Primitive::CharCode), _) => ("character_code", &[Character]),
        (Op::Primitive(Primitive::CodeChar), _) => ("character_of", &[Integer]),
        _ => return None,
    })
}

fn comparison(op: &Op) -> &'static str {
    match op {
        Op::Eq => "int_equal",
        Op::Ne => "int_unequal",
        Op::Lt => "int_below",
        Op::Le => "int_at_most",
        Op::Gt => "int_above",
        _ => "int_at_least",
    }
}

fn as_character(term: &Term) -> Option<char> {
    if let Op::Char(c) = term.op() { Some(*c) } else { None }
}

impl Translator<'_> {
    fn all(&mut self, terms: &[Term], wanted: Type) -> Translated<Vec<Expr>> {
        terms.iter().map(|term| self.value(term, wanted)).collect()
    }

    pub(super) fn operator(&mut self, term: &Term) -> Translated<(Expr, Type)> {
        let (result, operands) = (Type::of(term.sort()), term.args());
        let first = operands.first().map(|operand| Type::of(operand.sort()));
        let number = |n: i32| Expr::Integer(n.into());
        let expr = match (term.op(), operands) {
            _ if *term.sort() == Sort::Rational => return refuse("no code is generated for fractions"),
            (Op::Bool(truth), _) => Expr::Boolean(*truth),
            (Op::Int(n), _) => Expr::Integer(n.clone()),
            (Op::Char(c), _) => Expr::Character(*c),
            (Op::Infinity(is_positive), _) => helper("any_infinity", [Expr::Boolean(*is_positive)]),
            (Op::Neg, [only]) if let Some(n) = only.as_int() => Expr::Integer(-n),
            (op, _) if let Some((name, types)) = helper_for(op, result) => {
                self.helper_call(name, types, operands)?
            }
            (Op::Neg, [only]) => return self.operator(&Term::int(-1).times(only)),
            (Op::Sub, [left, right]) => return self.operator(&left.plus(&Term::int(-1).times(right))),
            (Op::Abs, [only]) => {
                return self.operator(&Term::binary(Op::Max, only, &Term::int(-1).times(only)));
            }
            (Op::Odd, [only]) => helper("int_even", [self.value(only, Integer)?]).negated(),
            (Op::Not, [only]) => self.value(only, Boolean)?.negated(),
            (Op::And, _) => helper("and", self.all(operands, Boolean)?),
            (Op::Or, _) => helper("or", self.all(operands, Boolean)?),
            (Op::Implies, [premise, rest]) => {
                helper("or", self.all(&[premise.negated(), rest.clone()], Boolean)?)
            }
            (Op::Indicator, [only]) => Expr::choice(self.value(only, Boolean)?, number(1), number(0)),
            (Op::Ite, [condition, then, otherwise]) => Expr::choice(
                self.value(condition, Boolean)?,
                self.value(then, result)?,
                self.value(otherwise, result)?,
            ),
            (op, [left, right]) if op.is_comparison() => self.compared(op, left, right)?,
            (Op::Tuple | Op::Record(_), _) => self.data("", operands)?,
            (Op::Construct(constructor), _) => self.data(&constructor.name, operands)?,
            (Op::Is(constructor), [only]) => {
                helper("data_is", [self.value(only, Data)?, label(&*constructor.name)])
            }
            (Op::Project(index), [only]) => {
                self.field(term, only, &format!("part_{}", index + 1), *index as usize)?
            }
            (Op::Field(constructor, index), [only]) => {
                self.field(term, only, &format!("{}_{}", constructor.name, index + 1), *index as usize)?
            }
            (Op::Get(name), [only]) if let Sort::Record(fields) = only.sort() => {
                let index = fields.iter().take_while(|(label, _)| label != name).count();
                self.field(term, only, &format!("get_{name}"), index)?
            }
            (Op::Literal(Collection::List), _) if result == Text => self.text(operands)?,
            (Op::Size, [only]) if first == Some(Text) => helper("text_length", [self.value(only, Text)?]),
            (Op::Primitive(Primitive::Show), [only]) if first == Some(Integer) => {
                helper("int_text", [self.value(only, Integer)?])
            }
            (Op::Primitive(Primitive::Fail), [message]) => {
                return Ok((helper("stop_with_text", [self.value(message, Text)?]), Any));
            }
            (Op::Primitive(Primitive::Write), [text]) => helper("write_for_unit", [self.value(text, Text)?]),
            _ => return refuse(format!("no code is generated for `{}`", term.head())),
        };
        Ok((expr, result))
    }

    /// An associative operator with more operands than its helper takes them from the left.
    fn helper_call(&mut self, name: &'static str, types: &[Type], operands: &[Term]) -> Translated<Expr> {
        let values = operands.iter().zip(types).map(|(operand, wanted)| self.value(operand, *wanted));
        let first = helper(name, values.collect::<Translated<Vec<_>>>()?);
        let more = self.all(&operands[types.len()..], types[0])?;
        Ok(more.into_iter().fold(first, |so_far, next| helper(name, [so_far, next])))
    }

    fn compared(&mut self, op: &Op, left: &Term, right: &Term) -> Translated<Expr> {
        let [of_left, other] = [left, right].map(|side| Type::of(side.sort()));
        let (both, shared) = ([left.clone(), right.clone()], if of_left == other { of_left } else { Any });
        Ok(match (op, shared) {
            _ if matches!(left.sort(), Sort::Function(..)) => return refuse("functions cannot be compared"),
            (_, Integer) => helper(comparison(op), self.all(&both, Integer)?),
            (Op::Eq, Boolean | Character) => helper("same", self.all(&both, shared)?),
            (Op::Ne, Boolean | Character) => helper("distinct", self.all(&both, shared)?),
            (Op::Eq, _) => helper("any_equal", self.all(&both, Any)?),
            (Op::Ne, _) => helper("any_equal", self.all(&both, Any)?).negated(),
            (_, Data | Array) => return refuse("no code is generated for the order of structures"),
            _ => {
                helper(comparison(op), [helper("any_order", self.all(&both, Any)?), Expr::Integer(0.into())])
            }
        })
    }

    fn data(&mut self, name: &str, fields: &[Term]) -> Translated<Expr> {
        Ok(helper("data_new", [label(name)].into_iter().chain(self.all(fields, Any)?)))
    }

    /// A call of a function that is named after the field.
    fn field(&mut self, part: &Term, whole: &Term, hint: &str, index: usize) -> Translated<Expr> {
        let result = Type::of(part.sort());
        let key = ("field", format!("{hint} {index} {result:?}"));
        if !self.made.contains_key(&key) {
            let (name, given) = (self.names.global(hint), Term::var("whole", whole.sort().clone()));
            self.function(&name, &[(given.clone(), Storage::Plain)], Some(result), |translator| {
                Ok(vec![Stmt::Return(field(&translator.value(&given, Data)?, index, part.sort()))])
            })?;
            self.made.insert(key.clone(), name);
        }
        Ok(Expr::Call(self.made[&key].clone(), vec![self.value(whole, Data)?]))
    }

    fn text(&mut self, characters: &[Term]) -> Translated<Expr> {
        if let Some(text) = characters.iter().map(as_character).collect() {
            return Ok(Expr::Text(text));
        }
        let pieces = self.all(characters, Character)?.into_iter().map(|one| helper("character_text", [one]));
        Ok(pieces.reduce(|text, next| helper("text_join", [text, next])).unwrap_or(Expr::Text(String::new())))
    }
}
