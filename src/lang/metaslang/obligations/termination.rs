//! That direct recursion ends: some well-founded relation makes the arguments of each call smaller. The
//! relations that are tried compare measures of the arguments.

use super::formulas::{boolean, conjunction, negation, operation, quantified, relation, variable};
use super::{Frame, Raised, Walker, along};
use crate::lang::metaslang::lower::Lowering;
use crate::lang::metaslang::tree::{Binder, Form, INTEGER, LIST, Literal, Node, Type};
use crate::notation::functional::Purpose;
use crate::trusted::term::{Map, Name};

/// Pairs are made of the first few measures only.
const MAX_PAIRED: usize = 4;
const MAX_MEASURES: usize = 12;

pub(super) struct Recursion {
    function: Form,
    /// The place, among the walker's recursions, of the function whose body is being visited.
    pub caller: usize,
    /// How long the path is at the definition.
    start: usize,
    /// The variables for each curried argument, on the present path.
    parameters: Vec<Vec<Node>>,
    /// The same, on the first path that has them all.
    pub formals: Vec<Vec<Node>>,
    pub calls: Vec<Call>,
}

#[derive(Default)]
pub(super) struct Call {
    pub path: Vec<Frame>,
    /// Those of the caller.
    pub parameters: Vec<Node>,
    pub arguments: Vec<Node>,
}

pub(super) fn integer(op: &str, left: &Node, right: &Node) -> Node {
    let result = if matches!(op, "+" | "-") { Type::named(INTEGER) } else { boolean() };
    operation(Form::Op(format!("Integer.{op}").into()), &[left, right], result)
}

pub(super) fn zero(beside: &Node) -> Node {
    Node::new(Form::Literal(Literal::Number(0.into())), [], Type::named(INTEGER), beside.span)
}

/// A measure with these values for its parameters.
pub(super) fn at(measure: &Node, parameters: &[Node], values: &[Node]) -> Node {
    let names = parameters.iter().filter_map(|parameter| {
        if let Form::Variable(name) = &parameter.form { Some(name.clone()) } else { None }
    });
    measure.with_variables(&names.zip(values.iter().cloned()).collect::<Vec<(Name, Node)>>())
}

pub(super) fn is_lower(after: &Node, before: &Node) -> Node {
    relation("&&", &integer("<=", &zero(before), before), &integer("<", after, before))
}

/// That the measures, taken in order, fall at this call.
fn falls(measures: &[&Node], first: &Call, call: &Call) -> Node {
    let [before, after] =
        [&call.parameters, &call.arguments].map(|values| at(measures[0], &first.parameters, values));
    let first_falls = is_lower(&after, &before);
    match &measures[1..] {
        [] => first_falls,
        rest => relation(
            "||",
            &first_falls,
            &relation("&&", &integer("<=", &after, &before), &falls(rest, first, call)),
        ),
    }
}

/// That the call changes some argument. Nothing is said of a call inside a function of its own, as one for
/// `map` is, for the path does not tell which values that gets.
fn moves(call: &Call) -> Option<Node> {
    let is_parameter =
        |variable: &Node| call.parameters.iter().any(|parameter| parameter.form == variable.form);
    let is_direct = call.path.iter().all(|frame| match frame {
        Frame::ForAll(variables) => variables.iter().all(is_parameter),
        _ => true,
    });
    let changed = call.arguments.iter().zip(&call.parameters).filter(|(new, old)| new.form != old.form);
    let stays = conjunction(changed.map(|(new, old)| relation("=", old, new)).collect());
    if !is_direct || call.arguments.len() != call.parameters.len() {
        return None;
    }
    Some(along(&call.path, negation(&stays)))
}

impl Walker<'_> {
    /// From now on, calls of the op or local function are recorded.
    pub(super) fn watch(&mut self, name: &Node) {
        self.recursions.push(Recursion {
            function: name.form.clone(),
            caller: self.recursions.len(),
            start: self.path.len(),
            parameters: Vec::new(),
            formals: Vec::new(),
            calls: Vec::new(),
        });
    }

    /// Raises the obligations of a definition of the op or local function `name`.
    pub(super) fn definition(&mut self, name: &Node, body: &Node) {
        self.watch(name);
        self.under([], |walker| walker.curried(body, &name.ty, walker.recursions.len() - 1));
        let calls = self.recursions.pop().map(|recursion| recursion.calls).unwrap_or_default();
        let Some(first) = calls.first() else { return };
        let every_call = |claim: &dyn Fn(&Call) -> Node| {
            conjunction(calls.iter().map(|call| along(&call.path, claim(call))).collect())
        };
        let whole = |parts: &[Node]| Node::tuple(parts.to_vec(), body.span);
        let ty = self.spec.weakened(&whole(&first.parameters).ty);
        let smaller = variable("smaller", &Type::predicate(Type::product(vec![ty.clone(), ty])));
        let descends = every_call(&|call| {
            smaller.applied(whole(&[whole(&call.arguments), whole(&call.parameters)]), boolean())
        });
        let is_well_founded = operation(Form::Op("WFO.wfo".into()), &[&smaller], boolean());
        let claim = along(
            &self.path,
            quantified(
                Binder::Exists,
                std::slice::from_ref(&smaller),
                relation("&&", &is_well_founded, &descends),
            ),
        );
        let measures = self.measures(&calls, body);
        let paired = &measures[..measures.len().min(MAX_PAIRED)];
        let pairs = paired.iter().enumerate().flat_map(|(i, a)| {
            paired.iter().enumerate().filter(move |(j, _)| i != *j).map(move |(_, b)| vec![a, b])
        });
        let orders = measures.iter().map(|measure| vec![measure]).chain(pairs);
        let mut sufficient: Vec<Node> =
            orders.map(|order| along(&self.path, every_call(&|call| falls(&order, first, call)))).collect();
        // With no measure, it is enough that no call is ever reached.
        sufficient.push(along(&self.path, every_call(&|_| super::truth(false))));
        let progress = Vec::from_iter(calls.iter().filter_map(moves));
        let necessary =
            if progress.is_empty() { None } else { Some(along(&self.path, conjunction(progress))) };
        self.raised.push(Raised { kind: "termination", claim, sufficient, necessary, span: name.span });
    }

    pub(super) fn curried(&mut self, body: &Node, ty: &Type, recursion: usize) {
        if body.form != Form::Lambda {
            return self.check(body, ty);
        }
        let (from, to) = self.spec.sides(ty);
        self.function_of(body, &from, &mut |walker, variables, result| {
            let watched = &mut walker.recursions[recursion];
            watched.parameters.push(variables.to_vec());
            if watched.parameters.len() > watched.formals.len() {
                watched.formals = watched.parameters.clone();
            }
            // Only a lone branch is sure to be followed by the same parameters at every call.
            if body.parts.len() == 1 {
                walker.curried(result, &to, recursion)
            } else {
                walker.check(result, &to)
            }
            walker.recursions[recursion].parameters.pop();
        });
        self.raise("subsort", self.spec.top_conditions(body, &self.spec.exposed(ty), ty), body.span);
    }

    /// Records a call, if it is recursive. An argument that is not given may be anything.
    pub(super) fn note_call(&mut self, head: &Node, given: &[&Node]) {
        let Some(callee) = self.recursions.iter().position(|recursion| recursion.function == head.form)
        else {
            return;
        };
        let recursion = &self.recursions[callee];
        let groups = if recursion.caller == callee { &recursion.parameters } else { &recursion.formals };
        let (mut path, mut arguments) = (self.path[recursion.start..].to_vec(), Vec::new());
        for (place, group) in groups.iter().enumerate() {
            let parts: Vec<Node> = match given.get(place) {
                Some(argument) if group.len() == 1 => vec![(*argument).clone()],
                Some(argument) => {
                    (0..group.len()).map(|index| self.spec.component(argument, index)).collect()
                }
                None => Vec::new(),
            };
            for (index, parameter) in group.iter().enumerate() {
                let same_type = |part: &&Node| {
                    self.spec.identity(&self.spec.erased(&part.ty))
                        == self.spec.identity(&self.spec.erased(&parameter.ty))
                };
                arguments.push(parts.get(index).filter(same_type).cloned().unwrap_or_else(|| {
                    let any = variable("any", &parameter.ty);
                    path.push(Frame::ForAll(vec![any.clone()]));
                    any
                }));
            }
        }
        let parameters = self.recursions[recursion.caller].parameters.concat();
        self.recursions[callee].calls.push(Call { path, parameters, arguments });
    }

    /// A function out of a type that is not strictly positive can loop with no recursion, as `w (D w)` does for
    /// `w (D f) = f (D f)`. No measure sees that, so a definition is known to end only if it never takes one out.
    pub(super) fn note_unpacking(&mut self, sum: &Type, argument: &Node) {
        let is_declared_here = matches!(self.spec.exposed(sum), Type::Named(name, _) if self.spec.types.by_name.contains_key(&name));
        if !self.recursions.is_empty()
            && is_declared_here
            && argument.bound().iter().any(|variable| self.spec.has_function(&variable.ty))
            && Lowering::new(self.spec, Purpose::Reasoning).is_paradoxical(sum)
        {
            let claim = along(&self.path, super::truth(false));
            let (sufficient, span) = (vec![claim.clone()], argument.span);
            self.raised.push(Raised { kind: "termination", claim, sufficient, necessary: None, span });
        }
    }

    /// Integers that may fall: parameters that change, their sizes, and the gaps that the body compares.
    /// For `if i < n then f (i + 1, n) else 0`, `i` is one and the gap from `i` to `n` is another.
    pub(super) fn measures(&self, calls: &[Call], body: &Node) -> Vec<Node> {
        let parameters = &calls[0].parameters;
        let changes = |(place, _): &(usize, &Node)| {
            calls.iter().any(|call| {
                call.arguments.get(*place).map(|a| &a.form) != call.parameters.get(*place).map(|p| &p.form)
            })
        };
        let (mut simple, mut further) = (Vec::new(), Vec::new());
        let mut pending: Vec<Node> = parameters
            .iter()
            .enumerate()
            .filter(changes)
            .map(|(_, parameter)| parameter.clone())
            .rev()
            .collect();
        while let Some(value) = pending.pop() {
            let measured = |form: Form| operation(form, &[&value], Type::named(INTEGER));
            match self.spec.exposed(&value.ty) {
                Type::Named(name, _) if *name == *INTEGER => {
                    simple.push(value.clone());
                    further.push(measured(Form::Op("Integer.abs".into())));
                }
                Type::Named(name, _) if *name == *crate::lang::metaslang::tree::STRING => {
                    simple.push(measured(Form::Op("String.length".into())))
                }
                Type::Named(name, _) if !self.spec.constructors(&value.ty).is_empty() => {
                    simple.push(measured(Form::Inbuilt("size")));
                    if *name == *LIST {
                        further.push(measured(Form::Op("List.length".into())));
                    }
                }
                Type::Record(fields) => {
                    pending.extend((0..fields.len()).map(|index| self.spec.component(&value, index)))
                }
                _ => {}
            }
        }
        let total =
            if simple.len() > 1 { simple.iter().cloned().reduce(|a, b| integer("+", &a, &b)) } else { None };
        let all = simple.into_iter().chain(self.gaps(body, parameters)).chain(total).chain(further);
        all.map(|measure| (self.spec.expression_identity(&measure), measure))
            .collect::<Map<String, Node>>()
            .into_values()
            .take(MAX_MEASURES)
            .collect()
    }

    /// The differences between the integers that the body compares, where they depend on the parameters alone.
    fn gaps(&self, body: &Node, parameters: &[Node]) -> Vec<Node> {
        let (mut inner, mut gaps) = (Vec::new(), Vec::new());
        body.walk(&mut |part| inner.extend(part.declared()));
        let is_parameter = |part: &Node| parameters.iter().any(|parameter| parameter.form == part.form);
        let mut is_inner = |part: &Node| {
            matches!(part.form, Form::Variable(_))
                && !is_parameter(part)
                && inner.iter().any(|variable| variable.form == part.form)
        };
        body.walk(&mut |part| {
            let Some((form, left, right)) = part.as_binary() else { return };
            let compares = matches!(form, Form::Inbuilt("=" | "~=")) || matches!(form, Form::Op(name) if name.starts_with("Integer.<") || name.starts_with("Integer.>"));
            let is_numeric = matches!(self.spec.exposed(&left.ty), Type::Named(name, _) if *name == *INTEGER);
            if compares && is_numeric && part.any(&mut |inside| is_parameter(inside)) && !part.any(&mut is_inner) {
                gaps.extend([integer("-", left, right), integer("-", right, left)]);
            }
        });
        gaps
    }
}
