//! Printing a term in another notation than it came in.

use crate::frontend::dialect::Dialect;
use crate::frontend::options::Target;
use crate::lang::metaslang::Spec;
use crate::lang::{calc, metaslang};
use crate::notation::functional::{is_local, stem};
use crate::notation::{self, Style};
use crate::trusted::term::{Collection, Constructor, Definitions, Dummy, Monoid, Op, Primitive, Sort, Term};
use std::sync::Arc;

/// The ops of Metaslang's library that are operators of the IR under another name.
const LIST_OPS: &[(&str, Op)] = &[
    ("List.++", Op::Concat),
    ("List.length", Op::Size),
    ("List.member", Op::Member),
    ("List.rev", Op::Primitive(Primitive::Reverse)),
    ("List.hd", Op::Primitive(Primitive::Head)),
    ("List.tl", Op::Primitive(Primitive::Tail)),
];

/// The ops of Metaslang's library that take their arguments as these functions of Calculational do.
const CALC_NAMES: &[(&str, &str)] = &[
    ("Integer.div", "quot"),
    ("Integer.rem", "rem"),
    ("Integer.lcm", "lcm"),
    ("List.map", "map"),
    ("List.filter", "filter"),
    ("List.all", "all"),
    ("List.exists", "any"),
    ("List.flatten", "concat"),
    ("List.last", "last"),
    ("List.butLast", "init"),
    ("List.nth", "!!"),
];

/// The constructors of optional values, in Calculational and in Metaslang.
const OPTIONS: [[&str; 2]; 2] = [["Nothing", "None"], ["Just", "Some"]];

struct Translation<'a> {
    input: &'a dyn Dialect,
    definitions: &'a Definitions,
    target: Target,
}

/// The error says what the target lacks.
pub(super) fn translated(
    term: &Term,
    input: &dyn Dialect,
    definitions: &Definitions,
    target: Target,
) -> Result<String, String> {
    let name = match target {
        Target::Latex => {
            let is_defined = |name: &str| definitions.functions.keys().any(|defined| stem(defined) == name);
            return Ok(notation::print(&term.without_standard_functions(&is_defined), Style::Latex));
        }
        Target::Sexp | Target::Smt2 => return Ok(term.to_string()),
        _ if input.notation() == Some(target) => return Ok(input.print(term)),
        Target::Gcl => "GCL",
        Target::Calc => "Calculational",
        Target::Metaslang => "Metaslang",
    };
    let text = Translation { input, definitions, target }.text(term);
    text.map_err(|lack| format!("{name} has no way to write {lack}; --to sexp can print any result"))
}

impl Translation<'_> {
    fn text(&self, original: &Term) -> Result<String, String> {
        let term = self.converted(original)?;
        self.readable_text(&term).ok_or_else(|| format!("`{}`", self.input.print(original)))
    }

    /// The text of a converted term, if the target's parser accepts it.
    fn readable_text(&self, term: &Term) -> Option<String> {
        match self.target {
            Target::Gcl => {
                let text = notation::print(term, Style::Text);
                if notation::parse_expression(&text).is_ok() { Some(text) } else { None }
            }
            Target::Calc => {
                let text = calc::Program::library().printer().term(term);
                if calc::is_expression(&text) { Some(text) } else { None }
            }
            _ => {
                let spec = Spec::empty();
                if !spec.can_express(term) {
                    return None;
                }
                let text = spec.term_text(term);
                if metaslang::is_expression(&text) { Some(text) } else { None }
            }
        }
    }

    /// The term with the target's counterparts for the input's library. It serves only to be printed, for
    /// Metaslang's lists keep their sorts.
    fn converted(&self, term: &Term) -> Result<Term, String> {
        if let Some(lack) = self.lack(term) {
            return Err(lack);
        }
        let all =
            |terms: &[Term]| terms.iter().map(|part| self.converted(part)).collect::<Result<Vec<_>, _>>();
        let built = |op: Op, parts: Vec<Term>| Term::with_sort(op, parts, term.sort().clone());
        let (head, arguments) = term.spine();
        Ok(match (head.op(), self.target) {
            (Op::Defined(name), Target::Calc)
                if self.input.is_library_name(name)
                    && let Some((_, counterpart)) =
                        CALC_NAMES.iter().find(|(known, _)| *known == stem(name)) =>
            {
                Term::var(*counterpart, head.sort().clone()).applied(all(&arguments)?)
            }
            (Op::Defined(name), _) if self.input.is_library_name(name) => {
                let operator = LIST_OPS.iter().find(|(known, _)| *known == stem(name));
                match (operator, self.definitions.unfold(term)) {
                    (Some((_, op)), Some(_)) => built(op.clone(), all(&arguments)?),
                    (_, Some(body)) if !self.definitions.is_recursive(name) => {
                        all(&arguments)?;
                        self.converted(&body).map_err(|_| format!("`{}`", stem(name)))?
                    }
                    _ => return Err(format!("`{}`", stem(name))),
                }
            }
            (Op::Construct(constructor), Target::Calc) if metaslang::names_a_list(&constructor.datatype) => {
                let list = |elements: Vec<Term>| built(Op::Literal(Collection::List), elements);
                match &all(term.args())?[..] {
                    [first, rest] if let Op::Literal(_) = rest.op() => {
                        list([std::slice::from_ref(first), rest.args()].concat())
                    }
                    [first, rest] => built(Op::Concat, vec![list(vec![first.clone()]), rest.clone()]),
                    _ => list(Vec::new()),
                }
            }
            (Op::Is(constructor), Target::Calc) if metaslang::names_a_list(&constructor.datatype) => {
                let test = Term::var("null", Sort::function(term.arg(0).sort().clone(), Sort::Bool));
                let is_empty = test.applied(all(term.args())?);
                if constructor.fields.is_empty() { is_empty } else { is_empty.negated() }
            }
            (Op::Field(constructor, index), Target::Calc)
                if metaslang::names_a_list(&constructor.datatype) =>
            {
                built(
                    Op::Primitive(if *index == 0 { Primitive::Head } else { Primitive::Tail }),
                    all(term.args())?,
                )
            }
            (Op::Construct(constructor), _) => {
                built(Op::Construct(self.constructor(constructor)), all(term.args())?)
            }
            (Op::Is(constructor), _) => built(Op::Is(self.constructor(constructor)), all(term.args())?),
            (Op::Field(constructor, index), _) => {
                built(Op::Field(self.constructor(constructor), *index), all(term.args())?)
            }
            _ => built(term.op().clone(), all(term.args())?),
        })
    }

    fn constructor(&self, constructor: &Arc<Constructor>) -> Arc<Constructor> {
        let pair = OPTIONS.iter().find(|names| names.contains(&&*constructor.name));
        let name = match (pair, stem(&constructor.datatype), self.target) {
            (Some([name, _]), "Option" | "Option.Option", Target::Calc)
            | (Some([_, name]), "Maybe", Target::Metaslang) => name,
            _ => return constructor.clone(),
        };
        let Constructor { datatype, index, fields, .. } = &**constructor;
        Arc::new(Constructor {
            datatype: datatype.clone(),
            index: *index,
            name: (*name).into(),
            fields: fields.clone(),
        })
    }

    /// What the target lacks to write the top of the term.
    fn lack(&self, term: &Term) -> Option<String> {
        let is_listable = |dummy: &Dummy| matches!(dummy.sort, Sort::Int | Sort::Bool);
        let lack = match (self.target, term.op(), term.sort()) {
            (_, Op::Defined(name), _) if is_local(term) => {
                return Some(format!("the local function `{}`", stem(name)));
            }
            (Target::Calc, Op::Fold(_, dummies), _) if !dummies.iter().all(is_listable) => {
                "a quantifier over this type"
            }
            (Target::Calc, Op::Var(name), _) if calc::Program::library().is_library_name(name) => {
                return Some(format!("a variable `{name}`, for its library has that name"));
            }
            (Target::Calc, ..) => return None,
            (_, _, Sort::Collection(Collection::Set, _)) => "a set",
            (_, _, Sort::Collection(Collection::Bag, _)) => "a bag",
            (_, _, sort) if *sort == Sort::Rational || sort.is_float() => "a fraction",
            (Target::Metaslang, Op::Infinity(_), _) => "infinity",
            (Target::Metaslang, Op::Fold(Monoid::Max | Monoid::Min, _), _) => "an extreme over a range",
            (Target::Metaslang, ..) => return None,
            (_, _, Sort::Collection(..)) => "a list",
            (_, _, Sort::Named(name, _)) if metaslang::names_a_list(name) => "a list",
            (_, _, Sort::Tuple(_) | Sort::Record(_)) => "a tuple or a record",
            (_, Op::Is(_) | Op::Field(..), _) => "a match on a constructor",
            (_, Op::Primitive(primitive), _) => return Some(format!("`{}`", primitive.word())),
            _ => return None,
        };
        Some(lack.into())
    }
}
