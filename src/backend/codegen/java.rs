//! Java, with exact integers.

use super::braces::{Language, Level, Operator, plain_character, quoted};
use super::runtime::Runtime;
use super::tree::{Expr, Module, Type};

const RUNTIME: Runtime =
    Runtime { text: include_str!("runtime/Runtime.java"), marker: "    //> ", joiner: '_' };

/// Keywords, the methods of `Object`, and the classes whose names a variable could obscure.
const RESERVED: &str = "abstract assert boolean break byte case catch char class const continue default do \
    double else enum extends final finally float for goto if implements import instanceof int interface long \
    native new package private protected public return short static strictfp super switch synchronized this \
    throw throws transient try void volatile while true false null var yield record sealed permits main clone \
    equals finalize getClass hashCode notify notifyAll toString wait Main Object String BigInteger Integer \
    Boolean Character Double System Thread Arrays StandardCharsets OUTPUT commandLine";

pub(super) fn reserved() -> Box<dyn Iterator<Item = &'static str>> {
    Box::new(RESERVED.split_whitespace().chain(RUNTIME.names()))
}

struct Java;

pub(super) fn print(module: &Module) -> String {
    let globals: String = module.globals.iter().map(|name| format!("    static Object {name};\n")).collect();
    let functions =
        module.functions.iter().map(|function| Java.function(&Java.signature(function), function, 1));
    let parts = [globals].into_iter().filter(|text| !text.is_empty()).chain(functions);
    RUNTIME.around(&Vec::from_iter(parts).join("\n"))
}

/// `\u000d` would end the line, so control characters are written in octal.
fn string(text: &str) -> String {
    quoted(text, |c| {
        if c.is_ascii() {
            format!("\\{:03o}", u32::from(c))
        } else {
            c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")).collect()
        }
    })
}

impl Language for Java {
    const OPERATORS: &[Operator] = &[
        ("int_add", "$.add($)", Level::Atom),
        ("int_subtract", "$.subtract($)", Level::Atom),
        ("int_multiply", "$.multiply($)", Level::Atom),
        ("int_negate", "$.negate()", Level::Atom),
        ("int_abs", "$.abs()", Level::Atom),
        ("int_gcd", "$.gcd($)", Level::Atom),
        ("int_max", "$.max($)", Level::Atom),
        ("int_min", "$.min($)", Level::Atom),
        ("int_even", "!$.testBit(0)", Level::Prefix),
        ("int_text", "$.toString()", Level::Atom),
        ("int_equal", "$.equals($)", Level::Atom),
        ("int_unequal", "!$.equals($)", Level::Prefix),
        ("int_below", "$.compareTo($) < 0", Level::Comparison),
        ("int_at_most", "$.compareTo($) <= 0", Level::Comparison),
        ("int_above", "$.compareTo($) > 0", Level::Comparison),
        ("int_at_least", "$.compareTo($) >= 0", Level::Comparison),
        ("character_code", "BigInteger.valueOf($)", Level::Atom),
        ("character_text", "Character.toString($)", Level::Atom),
        ("text_join", "$.concat($)", Level::Atom),
        ("array_low", "$.low()", Level::Atom),
        ("array_high", "$.high()", Level::Atom),
        ("data_is", "$.name().equals($)", Level::Atom),
        ("data_field", "$.fields()[$]", Level::Atom),
        ("argument_at", "$[$]", Level::Atom),
        ("no_value", "null", Level::Atom),
        ("has_value", "$ != null", Level::Comparison),
    ];

    fn type_name(&self, of_type: Type) -> &'static str {
        match of_type {
            Type::Integer => "BigInteger",
            Type::Boolean => "boolean",
            Type::Character => "int",
            Type::Text => "String",
            Type::Array => "Array",
            Type::Data => "Data",
            Type::Any => "Object",
            Type::Arguments => "Object[]",
        }
    }

    fn helper_name(&self, name: &str) -> String {
        let mut words = name.split('_');
        let first = words.next().unwrap_or_default().to_string();
        words.fold(first, |text, word| text + &word[..1].to_uppercase() + &word[1..])
    }

    fn special_form(&self, expr: &Expr) -> Option<(String, Level)> {
        let atom = match expr {
            Expr::Integer(number) => match i32::try_from(number) {
                Ok(small @ 0..=2) => format!("BigInteger.{}", ["ZERO", "ONE", "TWO"][small as usize]),
                Ok(small) => format!("BigInteger.valueOf({small})"),
                Err(_) => format!("new BigInteger(\"{number}\")"),
            },
            Expr::Character(c) => match plain_character(*c) {
                Some(literal) => return Some((format!("(int) {literal}"), Level::Prefix)),
                None => u32::from(*c).to_string(),
            },
            Expr::Text(text) | Expr::Label(text) => string(text),
            Expr::Entry(name) => format!("Main::{name}"),
            Expr::Boxed(_, inner) => return Some(self.levelled(inner)),
            Expr::Unboxed(to, inner) => {
                let operand = self.operand(inner, Level::Prefix);
                return Some((format!("({}) {operand}", self.type_name(*to)), Level::Prefix));
            }
            Expr::Helper("data_new", operands) => format!("new Data({})", self.listed(operands)),
            _ => return None,
        };
        Some((atom, Level::Atom))
    }
}
