//! Weakest preconditions, by rewriting with the laws of `rules/programs/wp.laws`.

use crate::notation::{Expr, ExprKind, Parser, TokenKind, tokens};
use crate::source::Diagnostic;
use crate::trusted::term::{Constructor, Monoid, Name, Op, Sort, Term, limits};
use std::sync::{Arc, LazyLock};

const TEXT: &str = include_str!("../../../rules/programs/wp.laws");

/// How many nodes one step may add to a formula by copying. A large command may add twice its own size.
const MAX_COPYING: usize = 1_000;

pub(crate) struct Law {
    pub name: Name,
    pub text: &'static str,
    transformer: Name,
    command: Name,
    /// The names of the command's operands, and last that of the postcondition.
    parameters: Vec<Name>,
    result: Expr,
    condition: Option<Expr>,
}

pub(crate) static LAWS: LazyLock<Vec<Law>> =
    LazyLock::new(|| limits::uncapped(read_laws).expect("the wp laws are well formed"));

fn read_laws() -> Result<Vec<Law>, Diagnostic> {
    let mut parser = Parser::new(tokens(TEXT, &[])?, &["when"]);
    let mut laws = Vec::new();
    while parser.token().kind != TokenKind::End {
        laws.push(parser.item(|parser| {
            let (name, _) = parser.name()?;
            parser.expect(":")?;
            let equation = parser.expression()?;
            let condition = if parser.eat("when") { Some(parser.expression()?) } else { None };
            let end = condition.as_ref().unwrap_or(&equation).span.end;
            let (transformer, operands) = call(&equation.operands[0]);
            let (command, parameters) = call(operands[0]);
            Ok(Law {
                name,
                text: &TEXT[equation.span.start..end],
                transformer: transformer.clone(),
                command: command.clone(),
                parameters: parameters.into_iter().chain([operands[1]]).map(|p| call(p).0.clone()).collect(),
                result: equation.operands[1].clone(),
                condition,
            })
        })?);
    }
    Ok(laws)
}

/// The name and the arguments of an application.
fn call(mut expr: &Expr) -> (&Name, Vec<&Expr>) {
    let mut arguments = Vec::new();
    while expr.is(&Op::Select) {
        arguments.insert(0, &expr.operands[1]);
        expr = &expr.operands[0];
    }
    let ExprKind::Name(name) = &expr.kind else { unreachable!("the wp laws apply only names") };
    (name, arguments)
}

/// A term whose operator is known by its name alone.
pub(crate) fn node(name: &str, operands: impl IntoIterator<Item = Term>, sort: Sort) -> Term {
    let operands = Vec::from_iter(operands);
    let fields = operands.iter().map(|operand| operand.sort().clone()).collect();
    let constructor = Constructor { datatype: "Program".into(), index: 0, name: name.into(), fields };
    Term::with_sort(Op::Construct(Arc::new(constructor)), operands, sort)
}

pub(crate) fn command(name: &str, operands: impl IntoIterator<Item = Term>) -> Term {
    node(name, operands, Sort::Named("Program".into(), [].into()))
}

/// The name of a [`node`].
pub(crate) fn node_name(term: &Term) -> Option<&str> {
    match term.op() {
        Op::Construct(constructor) if &*constructor.datatype == "Program" => Some(&constructor.name),
        _ => None,
    }
}

pub(crate) fn list(items: impl IntoIterator<Item = Term>) -> Term {
    Term::new(Op::Tuple, items)
}

fn chain(name: &str, unit: &str, parts: impl IntoIterator<Item = Term>) -> Term {
    let joined = Vec::from_iter(parts).into_iter().rev().reduce(|rest, part| command(name, [part, rest]));
    joined.unwrap_or_else(|| command(unit, []))
}

pub(crate) fn sequence(parts: impl IntoIterator<Item = Term>) -> Term {
    chain("sequence", "skip", parts)
}

/// How many statements may follow one another with no fence between them.
pub(crate) const FENCE_DISTANCE: usize = 16;

/// A sequence whose weakest precondition costs time in proportion to its length.
pub(crate) fn fenced_sequence(parts: Vec<Term>) -> Term {
    let mut fenced = Vec::new();
    for (place, part) in parts.into_iter().enumerate() {
        if place > 0 && place.is_multiple_of(FENCE_DISTANCE) {
            fenced.push(command("fence", []));
        }
        fenced.push(part);
    }
    sequence(fenced)
}

/// One of the guarded commands, which change no variable but `changed`.
pub(crate) fn branching(changed: impl IntoIterator<Item = Term>, branches: Vec<(Term, Term)>) -> Term {
    let guarded = branches.into_iter().map(|(guard, body)| sequence([command("assume", [guard]), body]));
    command("branching", [list(changed), chain("choice", "stop", guarded)])
}

/// A [`branching`] command as one whose paths join again at its end.
pub(crate) fn joining(branching: &Term) -> Term {
    command("joining", branching.args().iter().cloned())
}

pub(crate) fn assign(pairs: &[(Term, Term)]) -> Term {
    let (variables, values): (Vec<Term>, Vec<Term>) = pairs.iter().cloned().unzip();
    command("assign", [list(variables), list(values)])
}

pub(crate) fn wp(command: &Term, postcondition: &Term) -> Term {
    transform("wp", command, postcondition)
}

/// That some run of the command ends in the postcondition. It must have no logical constant.
pub(crate) fn may(command: &Term, postcondition: &Term) -> Term {
    transform("may", command, postcondition)
}

fn transform(transformer: &str, command: &Term, postcondition: &Term) -> Term {
    let fits = |law: &&Law| *law.transformer == *transformer && Some(&*law.command) == node_name(command);
    let result = LAWS.iter().filter(fits).find_map(|law| {
        let values = command.args().iter().chain([postcondition]).cloned();
        let mut bindings = Bindings(law.parameters.iter().cloned().zip(values).collect());
        let applies = law.condition.as_ref().is_none_or(|test| bindings.build(test).as_bool() == Some(true));
        if applies { Some(bindings.build(&law.result)) } else { None }
    });
    result.expect("some wp law fits each command")
}

struct Bindings(Vec<(Name, Term)>);

impl Bindings {
    fn get(&mut self, name: &Name) -> Term {
        if let Some((_, value)) = self.0.iter().find(|(known, _)| known == name) {
            return value.clone();
        }
        let mut copies: Vec<Term> = Vec::new();
        for variable in self.get(&name.trim_end_matches('\'').into()).args() {
            let is_taken = |name: &str| {
                let probe = Term::var(name, Sort::Int);
                self.0.iter().map(|(_, value)| value).chain(&copies).any(|value| value.mentions(&probe))
            };
            copies.push(Term::fresh(super::name_of(variable), variable.sort().clone(), is_taken));
        }
        self.0.push((name.clone(), list(copies)));
        self.get(name)
    }

    fn build(&mut self, expr: &Expr) -> Term {
        let mut operands = || Vec::from_iter(expr.operands.iter().map(|operand| self.build(operand)));
        match &expr.kind {
            ExprKind::Literal(term) => term.clone(),
            ExprKind::Name(name) => self.get(name),
            ExprKind::Op(Op::Select) => {
                let (name, arguments) = call(expr);
                match (&**name, &Vec::from_iter(arguments.into_iter().map(|a| self.build(a)))[..]) {
                    ("wp" | "may", [command, predicate]) => transform(name, command, predicate),
                    ("cheap", [command, predicate]) => {
                        Term::bool(copying(command, predicate) <= MAX_COPYING.max(2 * command.size()))
                    }
                    ("small", [predicate]) => Term::bool(predicate.size() <= MAX_COPYING),
                    ("free", [predicate]) => list(predicate.variables()),
                    (_, arguments) => command(name, arguments.to_vec()),
                }
            }
            ExprKind::Op(Op::Eq) => {
                let sides = operands();
                Term::and(sides[0].args().iter().zip(sides[1].args()).map(|(a, b)| a.equals(b)))
            }
            ExprKind::Op(op) => connect(op, operands()),
            ExprKind::Substitution(names) => {
                let operands = operands();
                let variables = self.get(&names[0]);
                let pairs = variables.args().iter().cloned().zip(operands[1].args().iter().cloned());
                operands[0].substitute(&Vec::from_iter(pairs))
            }
            ExprKind::Fold(spelling, binders) => {
                let operands = operands();
                let monoid = if &**spelling == "∀" { Monoid::All } else { Monoid::Any };
                quantify(monoid, self.get(&binders[0].name).args(), &operands[0], &operands[1])
            }
            _ => unreachable!("the wp laws use no other notation"),
        }
    }
}

/// `∧`, `∨` or `⇒`, without the operands that make no difference.
pub(crate) fn connect(op: &Op, mut operands: Vec<Term>) -> Term {
    if *op == Op::Implies {
        let is_idle = operands.iter().any(|operand| operand.as_bool() == Some(true));
        return if is_idle { operands.remove(1) } else { Term::new(Op::Implies, operands) };
    }
    operands.retain(|operand| operand.as_bool() != Some(*op == Op::And));
    Term::joined(op.clone(), operands)
}

/// `∀` or `∃` over those of the variables that occur.
pub(crate) fn quantify(monoid: Monoid, variables: &[Term], range: &Term, term: &Term) -> Term {
    let occurs = |variable: &&Term| range.mentions(variable) || term.mentions(variable);
    let dummies = Vec::from_iter(variables.iter().filter(occurs).cloned());
    let is_universal = monoid == Monoid::All;
    if dummies.is_empty() || is_universal && term.as_bool() == Some(true) {
        return connect(&if is_universal { Op::Implies } else { Op::And }, vec![range.clone(), term.clone()]);
    }
    Term::fold(monoid, &dummies, range, term)
}

/// How many nodes the plain law for a command would add by copying.
fn copying(command: &Term, predicate: &Term) -> usize {
    if node_name(command) != Some("assign") {
        return paths(command).saturating_sub(1).saturating_mul(predicate.size() - 1);
    }
    let copies = |(variable, value): (&Term, &Term)| {
        let mut count = 0_usize;
        predicate.walk(&mut |part| {
            count += usize::from(part == variable);
            part.may_mention(variable)
        });
        count.saturating_sub(1) * (value.size() - 1)
    };
    command.arg(0).args().iter().zip(command.arg(1).args()).map(copies).sum()
}

fn paths(command: &Term) -> usize {
    match (node_name(command), command.args()) {
        (Some("sequence"), [first, second]) => paths(first).saturating_mul(paths(second)),
        (Some("choice"), [first, second]) => paths(first).saturating_add(paths(second)),
        (Some("branching" | "joining" | "constant"), [_, inner]) => paths(inner),
        (Some("stop"), _) => 0,
        _ => 1,
    }
}
