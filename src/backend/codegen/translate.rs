//! From terms to the tree: variables, functions, calls and closures.

use super::names::{Names, without_number};
use super::tree::{Expr, Function, Module, Stmt, Type, helper, label};
use super::{Heading, Notation, Target};
use crate::trusted::term::{Definitions, Map, Name, Op, Primitive, Set, Sort, Term};

/// Why there is no code for a term.
#[derive(Debug)]
pub(crate) struct Refusal {
    pub reason: String,
    /// The definitions that lead to the term, innermost first.
    pub within: Vec<Name>,
}

pub(crate) type Translated<T> = Result<T, Refusal>;

type Parameters = Vec<(Term, Storage)>;

pub(super) fn refuse<T>(reason: impl Into<String>) -> Translated<T> {
    Err(Refusal { reason: reason.into(), within: Vec::new() })
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Storage {
    /// It has a value whenever it is read.
    Plain,
    /// Each reading tests that it has a value.
    Checked,
    /// The same, and all functions see it.
    Global,
}

#[derive(Clone)]
pub(super) struct Place {
    pub name: String,
    pub of_type: Type,
    pub storage: Storage,
}

/// The function that is being written.
#[derive(Default)]
pub(super) struct Frame {
    taken: Map<String, usize>,
    pub places: Map<Term, Place>,
    /// The definition that this is, with its parameters.
    definition: Option<(Name, Vec<Term>)>,
    restarts: bool,
    /// Variables that stand for going on to the statements after the present ones.
    joins: Set<Term>,
    /// Whether the value being made outlives the statement, so that it may share no array variable.
    pub is_kept: bool,
}

pub(crate) struct Translator<'a> {
    pub(super) definitions: &'a Definitions,
    pub(super) notation: Notation,
    target: Target,
    pub(super) names: Names,
    pub(super) module: Module,
    pub(super) frame: Frame,
    pub(super) globals: Map<Term, Place>,
    /// The function for each definition, and whether it has been begun.
    functions: Map<Name, (String, bool)>,
    /// Generated functions, by what they do and to what.
    pub(super) made: Map<(&'static str, String), String>,
    opened: usize,
}

impl<'a> Translator<'a> {
    pub fn new(target: Target, notation: Notation, definitions: &'a Definitions) -> Translator<'a> {
        let mut names = Names::new(target);
        let functions =
            definitions.functions.keys().map(|name| (name.clone(), (names.global(name), false))).collect();
        Translator {
            definitions,
            notation,
            target,
            names,
            module: Module::default(),
            frame: Frame::default(),
            globals: Map::default(),
            functions,
            made: Map::default(),
            opened: 0,
        }
    }

    /// The whole file, for a program that runs these statements.
    pub fn finish(mut self, body: Vec<Stmt>, heading: &Heading) -> String {
        let name = "program".into();
        self.module.functions.push(Function {
            name,
            parameters: Vec::new(),
            result: None,
            body,
            restarts: false,
        });
        self.module.names = self.names.all();
        self.target.print(&self.module, heading)
    }

    pub(super) fn local(&mut self, hint: &str) -> String {
        self.names.local(hint, &mut self.frame.taken)
    }

    /// Gives a variable its place in the present function.
    pub(super) fn place(&mut self, variable: &Term, storage: Storage) -> Place {
        let of_type = if storage == Storage::Plain { Type::of(variable.sort()) } else { Type::Any };
        let place = Place { name: self.local(written(variable)), of_type, storage };
        self.frame.places.insert(variable.clone(), place.clone());
        place
    }

    pub(super) fn place_of(&self, variable: &Term) -> Translated<&Place> {
        let place = self.frame.places.get(variable).or(self.globals.get(variable));
        place.map_or_else(|| refuse(format!("nothing gives `{}` a value", written(variable))), Ok)
    }

    pub(super) fn fresh(&mut self, hint: &str, sort: Sort) -> Term {
        self.opened += 1;
        Term::var(format!("{hint}#{}", self.opened), sort)
    }

    pub(super) fn open(&mut self, binder: &Term) -> Vec<Term> {
        binder.op().dummies().iter().map(|dummy| self.fresh(&dummy.name, dummy.sort.clone())).collect()
    }

    /// Adds a function, whose statements `body` writes once the parameters have their places.
    pub(super) fn function(
        &mut self,
        name: &str,
        parameters: &[(Term, Storage)],
        result: Option<Type>,
        body: impl FnOnce(&mut Self) -> Translated<Vec<Stmt>>,
    ) -> Translated<()> {
        let outer = std::mem::take(&mut self.frame);
        let places = parameters.iter().map(|(variable, storage)| self.place(variable, *storage));
        let parameters = places.map(|place| (place.name, place.of_type)).collect();
        let body = body(self)?;
        let restarts = std::mem::replace(&mut self.frame, outer).restarts;
        self.module.functions.push(Function { name: name.into(), parameters, result, body, restarts });
        Ok(())
    }

    /// A name for a function of no parameters and no result, which [`Translator::procedure`] then writes.
    pub fn procedure_name(&mut self, hint: &str) -> String {
        self.names.global(hint)
    }

    pub fn procedure(&mut self, name: &str, body: Vec<Stmt>) {
        let function =
            Function { name: name.into(), parameters: Vec::new(), result: None, body, restarts: false };
        self.module.functions.push(function);
    }

    pub fn value(&mut self, term: &Term, wanted: Type) -> Translated<Expr> {
        let (expr, natural) = self.natural(term)?;
        Ok(expr.converted(natural, wanted))
    }

    /// The value in the type in which it is made.
    fn natural(&mut self, term: &Term) -> Translated<(Expr, Type)> {
        match term.op() {
            Op::Var(_) if self.frame.is_kept && matches!(term.sort(), Sort::Array(_)) => {
                Ok((helper("array_copy", [self.shared(term, Type::Array)?]), Type::Array))
            }
            Op::Var(_) => self.read(term),
            Op::Select | Op::Defined(_) if as_let(term).is_none() => self.application(term),
            Op::Select | Op::Primitive(Primitive::Seq) => {
                self.lifted("part", term, |translator| translator.returning(term, Type::of(term.sort())))
            }
            Op::Fold(monoid, _) => {
                self.lifted(super::folds::word(monoid), term, |translator| translator.fold(monoid, term))
            }
            Op::Lambda(_) => Ok((self.lambda(term)?, Type::Any)),
            _ => self.operator(term),
        }
    }

    fn read(&self, variable: &Term) -> Translated<(Expr, Type)> {
        let place = self.place_of(variable)?;
        let held = Expr::Variable(place.name.clone());
        Ok(match place.storage {
            Storage::Plain => (held, place.of_type),
            _ => (helper("require_value", [held, label(written(variable))]), Type::Any),
        })
    }

    /// A value that is looked into and not kept.
    pub(super) fn shared(&mut self, term: &Term, wanted: Type) -> Translated<Expr> {
        let was_kept = std::mem::take(&mut self.frame.is_kept);
        let value = self.value(term, wanted);
        self.frame.is_kept = was_kept;
        value
    }

    /// The local variables in a term, as parameters of another function, and the arguments for them.
    fn captured(&mut self, term: &Term) -> Translated<(Parameters, Vec<Expr>)> {
        let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
        for variable in term.variables() {
            let Place { name, of_type, storage } = self.place_of(&variable)?.clone();
            let is_copied = self.frame.is_kept && matches!(variable.sort(), Sort::Array(_));
            let is_plain = storage == Storage::Plain || is_copied;
            arguments.push(if is_plain {
                self.value(&variable, Type::of(variable.sort()))?
            } else {
                Expr::Variable(name).converted(of_type, Type::Any)
            });
            parameters.push((variable, if is_plain { Storage::Plain } else { Storage::Checked }));
        }
        Ok((parameters, arguments))
    }

    /// A call of a new function, for a term that needs statements.
    fn lifted(
        &mut self,
        hint: &str,
        term: &Term,
        body: impl FnOnce(&mut Self) -> Translated<Vec<Stmt>>,
    ) -> Translated<(Expr, Type)> {
        let ((parameters, arguments), result) = (self.captured(term)?, Type::of(term.sort()));
        let name = self.names.global(hint);
        self.function(&name, &parameters, Some(result), body)?;
        Ok((Expr::Call(name, arguments), result))
    }

    fn lambda(&mut self, lambda: &Term) -> Translated<Expr> {
        let ((mut parameters, captured), mut body) = (self.captured(lambda)?, lambda.clone());
        while matches!(body.op(), Op::Lambda(_)) {
            let dummies = self.open(&body);
            body = body.arg(0).instantiate(&dummies);
            parameters.extend(dummies.into_iter().map(|variable| (variable, Storage::Plain)));
        }
        let (name, result) = (self.names.global("lambda"), Type::of(body.sort()));
        self.function(&name, &parameters, Some(result), |translator| translator.returning(&body, result))?;
        let held = |(variable, storage): &(Term, Storage)| match storage {
            Storage::Plain => Type::of(variable.sort()),
            _ => Type::Any,
        };
        let types = Vec::from_iter(parameters.iter().map(held));
        let closure = self.closure(&name, &types, result);
        let given =
            captured.into_iter().zip(types).map(|(value, of_type)| value.converted(of_type, Type::Any));
        Ok(given.fold(closure, |closure, value| helper("apply_to", [closure, value])))
    }

    /// A function as a value, which collects its arguments one by one.
    fn closure(&mut self, function: &str, parameters: &[Type], result: Type) -> Expr {
        let key = ("entry", function.to_string());
        if !self.made.contains_key(&key) {
            let name = self.names.global(&format!("{function}_entry"));
            let all = self.names.local("arguments", &mut Map::default());
            let argument = |(place, of_type): (usize, &Type)| {
                helper("argument_at", [Expr::Variable(all.clone()), Expr::Count(place)])
                    .converted(Type::Any, *of_type)
            };
            let call = Expr::Call(function.into(), parameters.iter().enumerate().map(argument).collect());
            self.module.functions.push(Function {
                name: name.clone(),
                parameters: vec![(all, Type::Arguments)],
                result: Some(Type::Any),
                body: vec![Stmt::Return(call.converted(result, Type::Any))],
                restarts: false,
            });
            self.made.insert(key.clone(), name);
        }
        helper("closure_new", [Expr::Entry(self.made[&key].clone()), Expr::Count(parameters.len())])
    }

    fn application(&mut self, term: &Term) -> Translated<(Expr, Type)> {
        let (head, arguments) = term.spine();
        if let Op::Defined(name) = head.op() {
            let (function, parameters, result) = self.defined(name)?;
            if arguments.len() == parameters.len() {
                let values =
                    arguments.iter().zip(parameters).map(|(given, wanted)| self.value(given, wanted));
                return Ok((Expr::Call(function, values.collect::<Translated<_>>()?), result));
            } else if arguments.is_empty() {
                return Ok((self.closure(&function, &parameters, result), Type::Any));
            }
        }
        let (function, argument) = (term.arg(0), term.arg(1));
        let applied = match function.sort() {
            Sort::Array(_) => helper(
                "array_get",
                [self.shared(function, Type::Array)?, self.value(argument, Type::Integer)?],
            ),
            _ => helper("apply_to", [self.value(function, Type::Any)?, self.value(argument, Type::Any)?]),
        };
        Ok((applied, Type::Any))
    }

    /// The function for a definition, with the types of its parameters and of its result.
    pub(super) fn defined(&mut self, name: &Name) -> Translated<(String, Vec<Type>, Type)> {
        let Some(definition) = self.definitions.functions.get(name) else {
            return refuse(format!("`{name}` has no definition"));
        };
        let (value, is_function) = (&definition.value, definition.arity() > 0);
        let dummies = if is_function { value.op().dummies() } else { &[] };
        let types = dummies.iter().map(|dummy| Type::of(&dummy.sort));
        let result = Type::of(if is_function { value.arg(0) } else { value }.sort());
        let function = self.functions[name].0.clone();
        if !std::mem::replace(&mut self.functions[name].1, true) {
            let variables = if is_function { self.open(value) } else { Vec::new() };
            let parameters =
                Vec::from_iter(variables.iter().map(|variable| (variable.clone(), Storage::Plain)));
            let written = self.function(&function, &parameters, Some(result), |translator| {
                if !is_function {
                    return translator.remembered(&function, value, result);
                }
                translator.frame.definition = Some((name.clone(), variables.clone()));
                translator.returning(&value.arg(0).instantiate(&variables), result)
            });
            written.map_err(|Refusal { reason, within }| Refusal {
                reason,
                within: [within, vec![name.clone()]].concat(),
            })?;
        }
        Ok((function, types.collect(), result))
    }

    /// A constant is worked out once, when it is first needed.
    fn remembered(&mut self, function: &str, value: &Term, result: Type) -> Translated<Vec<Stmt>> {
        let prints = value.any(&mut |part| *part.op() == Op::Primitive(Primitive::Write));
        if !value.has_call() && !value.has_fold() && !prints {
            return self.returning(value, result);
        }
        let name = self.names.global(&format!("{function}_value"));
        self.module.globals.push(name.clone());
        let (held, first) = (Expr::Variable(name.clone()), Stmt::Assign(name, self.value(value, Type::Any)?));
        let is_new = helper("has_value", [held.clone()]).negated();
        Ok(vec![Stmt::when(is_new, vec![first]), Stmt::Return(held.converted(Type::Any, result))])
    }

    /// Statements that return the value of a term.
    pub(super) fn returning(&mut self, term: &Term, result: Type) -> Translated<Vec<Stmt>> {
        let ((head, arguments), parts) = (term.spine(), term.args());
        let definition = self.frame.definition.clone();
        let calls_itself = |part: &Term| {
            definition
                .as_ref()
                .is_some_and(|(name, _)| part.any(&mut |p| *p.op() == Op::Defined(name.clone())))
        };
        let but_last = || Term::joined(term.op().clone(), parts[..parts.len() - 1].to_vec());
        let last = || parts[parts.len() - 1].clone();
        let as_choice = match term.op() {
            _ if self.frame.joins.contains(term) => return Ok(Vec::new()),
            _ if let Some((lambda, value)) = as_let(term) => return self.binding(&lambda, &value, result),
            Op::Ite => term.clone(),
            Op::And if calls_itself(&last()) => Term::ite(but_last(), last(), Term::bool(false)),
            Op::Or if calls_itself(&last()) => Term::ite(but_last(), Term::bool(true), last()),
            Op::Implies if calls_itself(&last()) => Term::ite(parts[0].clone(), last(), Term::bool(true)),
            Op::Primitive(Primitive::Seq) if parts[0].as_var().is_some() => {
                return self.returning(&parts[1], result);
            }
            Op::Primitive(Primitive::Seq) => {
                let (effect, of_type) = self.natural(&parts[0])?;
                let first = Stmt::Declare(self.local("ignored"), of_type, effect);
                return Ok([vec![first], self.returning(&parts[1], result)?].concat());
            }
            _ => match &definition {
                Some((name, parameters))
                    if *head.op() == Op::Defined(name.clone()) && arguments.len() == parameters.len() =>
                {
                    self.frame.restarts = true;
                    let pairs = Vec::from_iter(parameters.iter().cloned().zip(arguments));
                    return Ok([self.simultaneously(&pairs)?, vec![Stmt::Restart]].concat());
                }
                _ => return Ok(vec![Stmt::Return(self.value(term, result)?)]),
            },
        };
        let first = (self.value(as_choice.arg(0), Type::Boolean)?, self.returning(as_choice.arg(1), result)?);
        let mut rest = self.returning(as_choice.arg(2), result)?;
        Ok(vec![match &mut rest[..] {
            [Stmt::If(later, otherwise)] => Stmt::If(
                [first].into_iter().chain(std::mem::take(later)).collect(),
                std::mem::take(otherwise),
            ),
            _ => Stmt::If(vec![first], rest),
        }])
    }

    fn binding(&mut self, lambda: &Term, value: &Term, result: Type) -> Translated<Vec<Stmt>> {
        let variable = self.open(lambda).remove(0);
        let body = lambda.arg(0).instantiate(std::slice::from_ref(&variable));
        if !body.mentions(&variable) {
            return self.returning(&body, result);
        }
        // The later branches of a match are shared this way, and may be run only if the first ones fail.
        if is_only_a_result(&variable, &body) {
            self.frame.joins.insert(variable);
            return Ok([self.returning(&body, result)?, self.returning(value, result)?].concat());
        }
        let value = self.value(value, Type::of(variable.sort()))?;
        let Place { name, of_type, .. } = self.place(&variable, Storage::Plain);
        Ok([vec![Stmt::Declare(name, of_type, value)], self.returning(&body, result)?].concat())
    }
}

pub(super) fn written(variable: &Term) -> &str {
    variable.as_var().map_or("x", |name| without_number(name))
}

/// The lambda of one dummy and the value for it, if the term gives a lambda an argument.
fn as_let(term: &Term) -> Option<(Term, Term)> {
    let (head, arguments) = term.spine();
    let (Op::Lambda(dummies), [value, rest @ ..]) = (head.op(), &arguments[..]) else { return None };
    let inner = match dummies.len() {
        1 => head.arg(0).clone(),
        _ => Term::new(Op::Lambda(dummies[1..].into()), [head.arg(0).clone()]),
    };
    Some((Term::new(Op::Lambda(dummies[..1].into()), [inner.applied(rest.to_vec())]), value.clone()))
}

fn is_only_a_result(variable: &Term, term: &Term) -> bool {
    match (term.op(), term.args()) {
        (Op::Ite, [condition, branches @ ..]) => {
            !condition.mentions(variable) && branches.iter().all(|branch| is_only_a_result(variable, branch))
        }
        _ => term == variable || !term.mentions(variable),
    }
}
