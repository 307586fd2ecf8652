//! From the text of a law to the formula that it stands for, given its monoids and number of dummies.

use super::file::{Clauses, Entry};
use crate::notation::{Binder, Elaborator, Expr, ExprKind, Vocabulary};
use crate::source::Diagnostic;
use crate::trusted::law::{Law, Variable};
use crate::trusted::term::{Collection, Map, Monoid, Name, Op, Primitive, Set, Sort, Term};
use std::sync::Arc;

/// The dummy that stands for one, two or three.
pub(super) const SEVERAL: &str = "xs";
/// A number that no sort of a `for` clause reaches.
const ELEMENT: Sort = Sort::Parameter(1 << 16);

/// What `⊕`, `⊗` and `xs` stand for.
#[derive(Clone, Debug, Default)]
pub(super) struct Choice {
    pub monoid: Option<Monoid>,
    pub distributor: Option<Monoid>,
    pub dummies: Option<usize>,
    /// What `Collection` stands for.
    pub kind: Option<Collection>,
    /// Whether `∪` as `⊕` is that of bags.
    pub adds_bags: bool,
}

impl Choice {
    pub fn label(&self) -> String {
        let monoids = self.monoid.iter().chain(&self.distributor).map(|monoid| monoid.word().to_string());
        let bags = if self.adds_bags { Some("of bags") } else { None };
        let kinds = bags.into_iter().chain(self.kind.map(Collection::word));
        monoids
            .chain(self.dummies.map(|count| count.to_string()))
            .chain(kinds.map(String::from))
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn carrier(&self, monoid: &Monoid) -> Sort {
        if self.adds_bags { Sort::Collection(Collection::Bag, Arc::new(ELEMENT)) } else { carrier(monoid) }
    }

    /// Features that the terms have which a law about collections is about.
    pub fn collection_features(&self, clauses: &Clauses) -> u64 {
        let declared = clauses.sorts.iter().filter_map(|(_, sort)| sort.collection());
        self.kind.into_iter().chain(declared.take(1)).fold(0, |features, kind| features | kind.features())
    }

    /// Features that every term which `expr` matches must have.
    pub fn features(&self, expr: &Expr, vocabulary: &Vocabulary) -> u64 {
        let at_top = match &expr.kind {
            ExprKind::Fold(spelling, binders) => {
                let monoid =
                    if &**spelling == "⊕" { self.monoid.clone() } else { vocabulary.monoid(spelling) };
                monoid.map_or(0, |monoid| {
                    if binders.is_empty() {
                        Op::Over(monoid).features()
                    } else {
                        monoid.features(self.spread(binders).len())
                    }
                })
            }
            ExprKind::Op(Op::Pow) if matches!(expr.operands[1].kind, ExprKind::Literal(_)) => 0,
            // Negation turns one into the other, and `#` may be spread over its operand.
            ExprKind::Op(Op::And | Op::Or) => 0,
            // A display is matched as its parts joined.
            ExprKind::Op(Op::Concat) => Collection::List.features(),
            ExprKind::Op(Op::Union) => 0,
            ExprKind::Name(name) if &**name == "size" => Op::Size.features(),
            ExprKind::Name(name)
                if ["head", "tail", "reverse"].contains(&&**name)
                    && let Some(primitive) = Primitive::named(&format!("list.{name}")) =>
            {
                Op::Primitive(primitive).features()
            }
            ExprKind::Op(op) => op.features(),
            ExprKind::Name(name) if &**name == "abs" => Op::Abs.features(),
            ExprKind::Name(name) if &**name == "gcd" => Op::Gcd.features(),
            _ => 0,
        };
        expr.operands.iter().fold(at_top, |features, operand| features | self.features(operand, vocabulary))
    }

    fn spread(&self, binders: &[Binder]) -> Vec<Binder> {
        let spread = |binder: &Binder| match self.dummies {
            Some(count) if &*binder.name == SEVERAL => {
                (1..=count).map(|n| Binder { name: format!("x{n}").into(), sort: None }).collect()
            }
            _ => vec![binder.clone()],
        };
        binders.iter().flat_map(spread).collect()
    }
}

pub(super) fn carrier(monoid: &Monoid) -> Sort {
    match monoid {
        Monoid::Sum | Monoid::Product | Monoid::Count => Sort::Int,
        Monoid::Max | Monoid::Min => Sort::Extended,
        Monoid::All | Monoid::Any => Sort::Bool,
        Monoid::Concat => Sort::list(ELEMENT),
        Monoid::Union => Sort::Collection(Collection::Set, Arc::new(ELEMENT)),
        Monoid::Custom(custom) => custom.unit.sort().clone(),
    }
}

/// Makes each capital name an application to the dummies that it may mention.
struct Dependencies<'a> {
    clauses: &'a Clauses,
    choice: &'a Choice,
    vocabulary: &'a Vocabulary,
    scope: Vec<Name>,
    dummies_of: Map<Name, Vec<Name>>,
}

impl Dependencies<'_> {
    fn explicit(&mut self, expr: &Expr) -> Result<Expr, Diagnostic> {
        let (outer, mut kind) = (self.scope.len(), expr.kind.clone());
        match &mut kind {
            ExprKind::Name(_) => return self.applied(expr, &[], &[]),
            ExprKind::Substitution(names) if names.len() + 1 == expr.operands.len() => {
                return self.applied(&expr.operands[0], names, &expr.operands[1..]);
            }
            ExprKind::Substitution(_) => {
                return Err(Diagnostic::error(expr.span, "each name needs one expression"));
            }
            ExprKind::Fold(_, binders) | ExprKind::Lambda(binders) => {
                *binders = self.choice.spread(binders);
                self.scope.extend(binders.iter().map(|binder| binder.name.clone()));
            }
            _ => {}
        }
        let operands =
            expr.operands.iter().map(|operand| self.explicit(operand)).collect::<Result<_, _>>()?;
        self.scope.truncate(outer);
        Ok(Expr { kind, operands, span: expr.span })
    }

    fn applied(&mut self, head: &Expr, names: &[Name], values: &[Expr]) -> Result<Expr, Diagnostic> {
        let name = match &head.kind {
            ExprKind::Name(name) if self.is_schematic(name) => name,
            _ if names.is_empty() => return Ok(head.clone()),
            _ => {
                return Err(Diagnostic::error(
                    head.span,
                    "only a capital name, such as `T`, takes a substitution",
                ));
            }
        };
        let is_absent = |dummy: &Name| {
            let is_spread = |several: &str| several == SEVERAL && matches!(&**dummy, "x1" | "x2" | "x3");
            self.clauses
                .absences
                .iter()
                .any(|(absent, place)| place == name && (absent == dummy || is_spread(absent)))
        };
        let unbound = names.iter().filter(|dummy| !self.scope.contains(dummy));
        // A quantifier inside another may bind the same name again.
        let possible =
            Set::<&Name>::from_iter(self.scope.iter().chain(unbound).filter(|dummy| !is_absent(dummy)));
        let possible = possible.into_iter().cloned().collect();
        let dummies = self.dummies_of.entry(name.clone()).or_insert(possible).clone();
        dummies.iter().try_fold(head.clone(), |function, dummy| {
            let argument = match names.iter().position(|name| name == dummy) {
                Some(place) => self.explicit(&values[place])?,
                None if self.scope.contains(dummy) => Expr::leaf(ExprKind::Name(dummy.clone()), head.span),
                None => {
                    let message =
                        format!("`{name}` may mention the dummy `{dummy}`, which is not bound here");
                    let help = format!("add `where {dummy} not in {name}`, or write `{name}[{dummy} := …]`");
                    return Err(Diagnostic::error(head.span, message).with_help(help));
                }
            };
            Ok(Expr { kind: ExprKind::Op(Op::Select), operands: vec![function, argument], span: head.span })
        })
    }

    fn is_schematic(&self, name: &Name) -> bool {
        name.starts_with(char::is_uppercase) && !self.vocabulary.knows(name) && !self.scope.contains(name)
    }
}

/// The law as it is if it is built in.
pub(super) fn law(entry: &Entry, choice: &Choice, vocabulary: &Vocabulary) -> Result<Law, Diagnostic> {
    let (clauses, mut vocabulary) = (&entry.clauses, vocabulary.clone());
    let is_count = choice.monoid == Some(Monoid::Count);
    let monoid = choice.monoid.clone().map(|monoid| if is_count { Monoid::Sum } else { monoid });
    vocabulary.monoids.extend(monoid.clone().map(|monoid| ("⊕".into(), monoid)));
    vocabulary.monoids.extend(choice.distributor.clone().map(|monoid| ("⊗".into(), monoid)));
    vocabulary
        .names
        .extend(monoid.as_ref().map(|monoid| ("unit".into(), monoid.unit(&choice.carrier(monoid)))));
    let empty = |kind| Term::with_sort(Op::Literal(kind), [], Sort::Collection(kind, Arc::new(ELEMENT)));
    vocabulary.names.extend(choice.kind.map(|kind| ("empty".into(), empty(kind))));

    let (scope, dummies_of) = (Vec::new(), Map::default());
    let mut dependencies = Dependencies { clauses, choice, vocabulary: &vocabulary, scope, dummies_of };
    let parts = clauses.formula.iter().chain(&clauses.conditions).chain(&clauses.triggers);
    let parts = parts.map(|part| dependencies.explicit(part)).collect::<Result<Vec<_>, _>>()?;
    let dummies_of = |name: &Name| dependencies.dummies_of.get(name).cloned().unwrap_or_default();

    let mut elaborator = Elaborator::new(&vocabulary);
    elaborator.is_polymorphic = true;
    let mut parameters = Vec::new();
    for (name, sort) in &clauses.sorts {
        let is_carrier = matches!(sort, Sort::Named(name, _) if &**name == "Carrier");
        let declared = match (sort, choice.kind) {
            (Sort::Named(name, element), Some(kind)) if &**name == "Collection" && element.len() == 1 => {
                Sort::Collection(kind, Arc::new(element[0].clone()))
            }
            _ if is_carrier && let Some(monoid) = &monoid => choice.carrier(monoid),
            _ => sort.clone(),
        };
        let result = elaborator.unknowns.instance(&declared, &mut parameters);
        let sort =
            dummies_of(name).iter().fold(result, |to, _| Sort::function(elaborator.unknowns.fresh(), to));
        elaborator.free.insert(name.clone(), Term::var(name.clone(), sort));
    }
    let (formulas, triggers) = parts.split_at(1 + clauses.conditions.len());
    let mut drafts =
        formulas.iter().map(|part| elaborator.check(part, &Sort::Bool)).collect::<Result<Vec<_>, _>>()?;
    drafts.extend(triggers.iter().map(|part| elaborator.infer(part)).collect::<Result<Vec<_>, _>>()?);
    elaborator.settle()?;

    let (mut variables, mut renaming) = (Vec::new(), Vec::new());
    for (name, draft) in &elaborator.free {
        let elaborated = elaborator.finish(draft);
        let is_counted =
            is_count && clauses.sorts.iter().any(|(declared, sort)| declared == name && *sort != Sort::Int);
        let sort = if is_counted { predicate_sort(elaborated.sort()) } else { elaborated.sort().clone() };
        variables.push(Variable { term: Term::var(format!("?{name}"), sort), dummies: dummies_of(name) });
        renaming.push((elaborated, variables[variables.len() - 1].term.clone()));
    }
    let finish = |draft: &Term| {
        let term = elaborator.finish(draft);
        if is_count { counted(&term, &renaming) } else { term.substitute(&renaming) }
    };
    let terms: Vec<Term> = drafts.iter().map(finish).collect();
    variables.retain(|variable| terms.iter().any(|term| term.mentions(&variable.term)));
    Ok(Law {
        name: entry.name.clone(),
        variant: choice.label(),
        is_built_in: true,
        statement: terms[0].clone(),
        condition: Term::and(terms[1..formulas.len()].to_vec()),
        triggers: terms[formulas.len()..].to_vec(),
        allows_any_range: clauses.allows_any_range,
        variables,
    })
}

fn predicate_sort(sort: &Sort) -> Sort {
    sort.signature().map_or(Sort::Bool, |(from, to)| Sort::function(from, predicate_sort(&to)))
}

/// A law about `Σ` read as one about `#`: its term `T` is now Boolean, and counts as `#T`.
fn counted(term: &Term, renaming: &[(Term, Term)]) -> Term {
    let (head, arguments) = term.spine();
    if let Some((_, variable)) = renaming.iter().find(|(elaborated, _)| elaborated == head) {
        let applied = variable.applied(arguments.iter().map(|argument| counted(argument, renaming)));
        let is_term = *applied.sort() == Sort::Bool && *term.sort() != Sort::Bool;
        return if is_term { Term::new(Op::Indicator, [applied]) } else { applied };
    }
    let args: Vec<Term> = term.args().iter().map(|arg| counted(arg, renaming)).collect();
    match term.op() {
        Op::Fold(Monoid::Sum, dummies) if *args[1].op() == Op::Indicator => {
            Term::new(Op::Fold(Monoid::Count, dummies.clone()), [args[0].clone(), args[1].arg(0).clone()])
        }
        _ => term.with_args(args),
    }
}
