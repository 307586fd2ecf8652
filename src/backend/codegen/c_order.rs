//! C may evaluate the operands of a call in any order. These are the ones that must be evaluated beforehand, so
//! that output and the first fault are those of the source.

use super::tree::{Expr, Module, Stmt};
use crate::trusted::term::Set;

/// What evaluating an expression may do, apart from giving a value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    None,
    /// One overflow looks like another, so their order does not matter.
    Overflow,
    Any,
}

const HARMLESS: &str = "and or not same distinct int_equal int_unequal int_below int_at_most int_above \
    int_at_least int_even int_max int_min int_text character_code character_text text_length text_join array_low \
    array_high array_copy argument_at closure_new data_new data_is data_field no_value has_value any_infinity \
    any_equal any_order any_max any_min";
const OVERFLOWING: &str = "int_add int_subtract int_multiply int_negate int_abs int_gcd";

#[derive(Default)]
pub(super) struct Effects {
    /// The functions that only return a harmless expression, as those for fields do.
    harmless: Set<String>,
}

impl Effects {
    pub fn new(module: &Module) -> Effects {
        let mut effects = Effects::default();
        for function in &module.functions {
            if matches!(&function.body[..], [Stmt::Return(value)] if effects.of(value) == Effect::None) {
                effects.harmless.insert(function.name.clone());
            }
        }
        effects
    }

    fn of(&self, expr: &Expr) -> Effect {
        let lists = |names: &str, name: &str| names.split(' ').any(|known| known == name);
        let (itself, operands) = match expr {
            Expr::Integer(number) if i64::try_from(number).is_err() => return Effect::Overflow,
            Expr::Boxed(_, inner) | Expr::Unboxed(_, inner) => return self.of(inner),
            Expr::Choice(parts) => (Effect::None, &parts[..]),
            Expr::Call(name, operands) if self.harmless.contains(name) => (Effect::None, &operands[..]),
            Expr::Helper(name, operands) if lists(HARMLESS, name) => (Effect::None, &operands[..]),
            Expr::Helper(name, operands) if lists(OVERFLOWING, name) => (Effect::Overflow, &operands[..]),
            Expr::Call(..) | Expr::Helper(..) => return Effect::Any,
            _ => return Effect::None,
        };
        operands.iter().map(|operand| self.of(operand)).fold(itself, Effect::max)
    }

    /// The places of the operands that must be evaluated before the others, in this order.
    pub fn early_operands(&self, operands: &[Expr]) -> Vec<usize> {
        if operands.len() < 2 {
            return Vec::new();
        }
        let effects = Vec::from_iter(operands.iter().map(|operand| self.of(operand)));
        if !effects.contains(&Effect::Any) {
            return Vec::new();
        }
        let mut acting = Vec::from_iter((0..operands.len()).filter(|place| effects[*place] != Effect::None));
        acting.pop();
        acting
    }
}
