//! Proof obligations, as conjectures in Metaslang.

mod applications;
mod formulas;
mod matches;
mod mutual;
mod predicates;
mod subtypes;
mod termination;

use super::spec::{Claim, ClaimKind, Element, OpInfo, Place, Spec, TypeBody, TypeInfo};
use super::tree::{Binder, Form, Node, Type};
use crate::source::Span;
use crate::trusted::term::{Map, Name, Set};
use formulas::{
    boolean, call, case, conjunction, is_irrefutable, negation, quantified, relation, truth, variable,
    wildcard,
};
use mutual::{Member, cycles};
use predicates::{ANYWHERE, heading};
use std::sync::Arc;
use termination::Recursion;

/// One step of the path to an expression.
#[derive(Clone)]
enum Frame {
    ForAll(Vec<Node>),
    Assume(Node),
    /// The subject, and the branches up to the one that is taken.
    Taken(Node, Vec<Node>),
    /// The variables and functions of a `let def`.
    Defined(Vec<Node>),
}

struct Raised {
    kind: &'static str,
    claim: Node,
    sufficient: Vec<Node>,
    necessary: Option<Node>,
    span: Span,
}

struct Walker<'a> {
    spec: &'a Spec,
    path: Vec<Frame>,
    /// What the variables are known to be, which may be more than inference said.
    types: Map<Name, Type>,
    recursions: Vec<Recursion>,
    raised: Vec<Raised>,
    /// Where the predicates whose obligations have been raised start and end.
    visited: Set<(usize, usize)>,
}

/// The claim as it reads at the start of the path.
fn along(path: &[Frame], claim: Node) -> Node {
    path.iter().rfold(claim, |claim, frame| match frame {
        Frame::ForAll(variables) => quantified(Binder::ForAll, variables, claim),
        Frame::Assume(condition) => relation("=>", condition, &claim),
        Frame::Defined(definitions) => {
            Node::new(Form::LetDef, definitions.iter().cloned().chain([claim.clone()]), boolean(), claim.span)
        }
        Frame::Taken(subject, branches) => {
            let with = |branch: &Node, result: Node| {
                Node::branch(branch.parts[0].clone(), branch.as_branch().1.cloned(), result)
            };
            let (taken, earlier) = (&branches[branches.len() - 1], &branches[..branches.len() - 1]);
            let may_fail = taken.parts.len() == 3 || !is_irrefutable(&taken.parts[0]);
            let mut branches = Vec::from_iter(earlier.iter().map(|branch| with(branch, truth(true))));
            branches.push(with(taken, claim));
            if may_fail {
                branches.push(Node::branch(wildcard(&subject.ty), None, truth(true)));
            }
            case(subject, branches)
        }
    })
}

/// The ops that call one another, each with its type variables, under the name of the first to be defined.
fn recursive_groups(spec: &Spec) -> Map<Name, Vec<(Member, Vec<Name>)>> {
    let defined = Vec::from_iter(spec.elements.iter().filter_map(|element| match element {
        Element::Op(info) => Some((info, info.body.clone()?)),
        _ => None,
    }));
    let members = Vec::from_iter(defined.iter().map(|(info, body)| (declared(spec, info), body.clone())));
    let group = |places: Vec<usize>| {
        let grouped =
            places.iter().map(|place| (members[*place].clone(), defined[*place].0.parameters.clone()));
        (defined[places[0]].0.names[0].clone(), grouped.collect())
    };
    cycles(spec, &members).into_iter().map(group).collect()
}

/// A reference to the op, at the type that its declaration gives if that stands apart from its definition.
fn declared(spec: &Spec, info: &OpInfo) -> Node {
    let joint = spec.op_info(&info.names[0]).filter(|joint| joint.parameters == info.parameters);
    reference(info).with_type(joint.map_or(&info.ty, |joint| &joint.ty).clone())
}

/// The spec with each obligation before the element that raises it.
pub(super) fn with_obligations(spec: &Spec) -> Spec {
    let (mut elements, mut counts) = (Vec::new(), Map::<String, usize>::default());
    let mut groups = recursive_groups(spec);
    for element in &spec.elements {
        let mut walker = Walker::new(spec);
        let (name, parameters, place) = match element {
            Element::Type(info) => (&info.names[0], &info.parameters, &info.place),
            Element::Op(info) => (&info.names[0], &info.parameters, &info.place),
            Element::Claim(claim) => (&claim.name, &claim.parameters, &claim.place),
        };
        let mut parameters = parameters.clone();
        match element {
            Element::Type(info) => walker.type_definition(info),
            Element::Op(info) => {
                walker.op(info, !counts.contains_key(&format!("op {name}")));
                if let Some(group) = info.body.as_ref().and_then(|_| groups.swap_remove(name)) {
                    walker.mutual_recursion(&Vec::from_iter(group.iter().map(|(member, _)| member)));
                    let all = group.into_iter().flat_map(|(_, type_variables)| type_variables);
                    parameters = Vec::from_iter(Set::from_iter(parameters.into_iter().chain(all)));
                }
            }
            Element::Claim(claim) if matches!(claim.kind, ClaimKind::Obligation(_)) => {}
            Element::Claim(claim) => walker.check(&claim.body, &boolean()),
        }
        if matches!(element, Element::Op(_)) {
            counts.insert(format!("op {name}"), 0);
        }
        // A unit `obligations S` has put those of the elements of `S` in their places already.
        let present = Set::from_iter(elements.iter().rev().map_while(|earlier| match earlier {
            Element::Claim(claim) if matches!(claim.kind, ClaimKind::Obligation(_)) => {
                Some(spec.expression_identity(&claim.body))
            }
            _ => None,
        }));
        if !present.is_empty() {
            walker.raised.retain(|raised| !present.contains(&spec.expression_identity(&raised.claim)));
        }
        for Raised { kind, claim, sufficient, necessary, span } in walker.raised {
            let stem = match element {
                Element::Type(info)
                    if let (
                        Some(TypeBody::Quotient(_, relation)),
                        "reflexive" | "symmetric" | "transitive",
                    ) = (&info.body, kind) =>
                {
                    format!("{}_{kind}", if let Form::Op(op) = &relation.form { op } else { name })
                }
                _ => format!("{name}_Obligation_{kind}"),
            };
            let count = counts.entry(stem.clone()).and_modify(|count| *count += 1).or_default();
            let name = count.checked_sub(1).map_or(stem.clone(), |repeat| format!("{stem}{repeat}")).into();
            let place = Place {
                source: place.source.clone(),
                span: if span.start < place.span.start { place.span } else { span },
            };
            elements.push(Element::Claim(Arc::new(Claim {
                kind: ClaimKind::Obligation(kind),
                name,
                parameters: parameters.clone(),
                body: claim,
                sufficient,
                necessary,
                place,
            })));
        }
        elements.push(element.clone());
    }
    Spec { elements, ..spec.clone() }
}

fn about(info: &OpInfo, suffix: &str, kind: &'static str, body: Node) -> Claim {
    let name = format!("{}_{suffix}", info.names[0]).into();
    Claim {
        kind: ClaimKind::Obligation(kind),
        name,
        parameters: info.parameters.clone(),
        body,
        sufficient: Vec::new(),
        necessary: None,
        place: info.place.clone(),
    }
}

fn reference(info: &OpInfo) -> Node {
    Node::new(Form::Op(info.names[0].clone()), [], info.ty.clone(), info.place.span)
}

/// That an op equals its definition.
pub(super) fn definition_as_claim(spec: &Spec, info: &OpInfo) -> Option<Claim> {
    let (mut left, mut right, mut variables) = (reference(info), info.body.clone()?, Vec::new());
    while right.form == Form::Lambda {
        let (from, to) = spec.sides(&left.ty);
        let (bound, argument, conditions) = matches::parameters(spec, &right.parts[0].parts[0], &from);
        variables.push((bound, conditions));
        (left, right) = (left.applied(argument.clone(), to.clone()), call(&right, &argument, to));
    }
    let wrap = |claim: Node, (bound, conditions): &(Vec<Node>, Vec<Node>)| {
        quantified(
            Binder::ForAll,
            bound,
            conditions.iter().rfold(claim, |claim, condition| relation("=>", condition, &claim)),
        )
    };
    Some(about(info, "def", "morphism", variables.iter().rfold(relation("=", &left, &right), wrap)))
}

/// That the image of an op has the op's type, where one of the two types was only inferred.
pub(super) fn of_image(spec: &Spec, renamed: &OpInfo, image: &OpInfo) -> Option<Claim> {
    let mut values = Vec::new();
    spec.bind_variables(&image.ty, &renamed.ty, &mut values);
    let conditions = spec.conditions(&reference(renamed), &image.ty.substituted(&values), &renamed.ty);
    if conditions.is_empty() {
        return None;
    }
    Some(about(renamed, "Obligation_subsort", "morphism", conjunction(conditions)))
}

/// That the image of a type with no definition has a value, as that type is taken to have.
pub(super) fn of_image_type(spec: &Spec, image: &TypeInfo, place: &Place) -> Option<Claim> {
    let arguments = image.parameters.iter().cloned().map(Type::Variable).collect();
    let ty = Type::Named(image.names[0].clone(), arguments);
    if !spec.may_be_empty(&ty) && spec.can_be_built(&ty, &mut Vec::new()) {
        return None;
    }
    Some(Claim {
        kind: ClaimKind::Obligation("morphism"),
        name: format!("{}_Obligation_inhabited", image.names[0]).into(),
        parameters: image.parameters.clone(),
        body: quantified(Binder::Exists, &[variable("x", &ty)], truth(true)),
        sufficient: Vec::new(),
        necessary: None,
        place: place.clone(),
    })
}

impl<'a> Walker<'a> {
    fn new(spec: &'a Spec) -> Walker<'a> {
        Walker {
            spec,
            path: Vec::new(),
            types: Map::default(),
            recursions: Vec::new(),
            raised: Vec::new(),
            visited: Set::default(),
        }
    }

    fn raise(&mut self, kind: &'static str, conditions: Vec<Node>, span: Span) {
        if !conditions.is_empty() {
            self.raised.push(Raised {
                kind,
                claim: along(&self.path, conjunction(conditions)),
                sufficient: Vec::new(),
                necessary: None,
                span,
            });
        }
    }

    /// Does something further along the path, and comes back.
    fn under<T>(&mut self, frames: impl IntoIterator<Item = Frame>, visit: impl FnOnce(&mut Self) -> T) -> T {
        let length = self.path.len();
        self.path.extend(frames);
        let result = visit(self);
        self.path.truncate(length);
        result
    }

    fn type_definition(&mut self, info: &TypeInfo) {
        match &info.body {
            None => {}
            Some(TypeBody::Abbreviation(ty)) => self.predicates(ty, ANYWHERE),
            Some(TypeBody::Sum(all)) => {
                all.iter().filter_map(|(_, ty)| ty.as_ref()).for_each(|ty| self.predicates(ty, ANYWHERE))
            }
            Some(TypeBody::Quotient(base, equivalence)) => {
                self.predicates(base, ANYWHERE);
                self.under([], |walker| {
                    walker
                        .check(equivalence, &Type::predicate(Type::product(vec![base.clone(), base.clone()])))
                });
                let all = ["x", "y", "z"].map(|name| variable(name, base));
                let related = |a: usize, b: usize| {
                    call(
                        equivalence,
                        &Node::tuple(vec![all[a].clone(), all[b].clone()], equivalence.span),
                        boolean(),
                    )
                };
                let laws = [
                    ("reflexive", related(0, 0)),
                    ("symmetric", relation("=>", &related(0, 1), &related(1, 0))),
                    (
                        "transitive",
                        relation("=>", &relation("&&", &related(0, 1), &related(1, 2)), &related(0, 2)),
                    ),
                ];
                for (count, (kind, law)) in (1..).zip(laws) {
                    self.raise(kind, vec![quantified(Binder::ForAll, &all[..count], law)], equivalence.span);
                }
            }
        }
    }

    fn op(&mut self, info: &OpInfo, is_first: bool) {
        let op = declared(self.spec, info);
        if is_first {
            let written = match &info.body {
                Some(body) if info.is_inferred => heading(info.place.span, body),
                _ => ANYWHERE,
            };
            self.predicates(&op.ty, written);
        }
        if let Some(body) = &info.body {
            self.definition(&op, body);
        }
    }

    /// Raises what it takes for the expression to have the wanted type.
    fn check(&mut self, node: &Node, wanted: &Type) {
        let inner = self.spec.exposed(wanted);
        match (&node.form, &node.parts[..]) {
            (Form::If | Form::Case | Form::LetDef, _) => {
                return self.alternatives(node, &mut |walker, result| walker.check(result, wanted));
            }
            (Form::Record(_) | Form::List, parts) => parts
                .iter()
                .zip(inner.parts().into_iter().cycle())
                .for_each(|(part, ty)| self.check(part, ty)),
            (Form::Lambda, _) => self.function(node, &self.spec.sides(wanted).0, &mut |walker, result| {
                walker.check(result, &walker.spec.sides(wanted).1)
            }),
            (Form::Constructor(_), _) if !matches!(inner, Type::Arrow(_)) => {}
            (Form::Apply, [Node { form: Form::Constructor(name), .. }, argument]) => {
                self.check(argument, &self.spec.argument_of(name, wanted).unwrap_or_default());
            }
            (
                Form::Op(_)
                | Form::Constructor(_)
                | Form::Project(_)
                | Form::Inbuilt(_)
                | Form::IsEmbedded(_),
                _,
            ) => {
                let actual = self.function_value(node, wanted);
                return self.coerce(node, &actual, wanted);
            }
            _ => {
                let (actual, earlier) = (self.infer(node), self.raised.len());
                self.coerce(node, &actual, wanted);
                // An invariant tells what a value is, and not what the functions in it accept.
                if self.raised.len() > earlier && self.spec.is_within(&actual, &self.spec.weakened(wanted)) {
                    self.raised[earlier].sufficient = Vec::from_iter(self.invariance(node, wanted));
                }
                return;
            }
        }
        self.raise("subsort", self.spec.top_conditions(node, &inner, wanted), node.span);
    }

    /// For a fold over a list: that its start has the wanted type, and that each step keeps to it.
    fn invariance(&self, fold: &Node, wanted: &Type) -> Option<Node> {
        let (head, arguments) = fold.spine();
        let (Form::Op(name), &[step, start, list]) = (&head.form, &arguments[..]) else { return None };
        if !matches!(&**name, "List.foldl" | "List.foldr") {
            return None;
        }
        let list_type = Walker { types: self.types.clone(), ..Walker::new(self.spec) }.infer(list);
        let both = [variable("x", self.spec.exposed(&list_type).parts().first()?), variable("total", wanted)];
        let loose = self.spec.weakened(wanted);
        let fits = |value: &Node| conjunction(self.spec.conditions(value, &loose, wanted));
        let next = call(step, &Node::tuple(both.to_vec(), fold.span), loose.clone());
        Some(along(&self.path, relation("&&", &fits(start), &quantified(Binder::ForAll, &both, fits(&next)))))
    }

    fn coerce(&mut self, node: &Node, actual: &Type, wanted: &Type) {
        self.raise("subsort", self.spec.conditions(node, actual, wanted), node.span);
    }

    /// Visits the results of an `if`, a `case` or a `let`, each on its own path.
    fn alternatives(&mut self, node: &Node, visit: &mut dyn FnMut(&mut Self, &Node)) {
        match (&node.form, &node.parts[..]) {
            (Form::If, [condition, yes, no]) => {
                self.check(condition, &boolean());
                self.under([Frame::Assume(condition.clone())], |walker| visit(walker, yes));
                self.under([Frame::Assume(negation(condition))], |walker| visit(walker, no));
            }
            (Form::Case, [subject, branches @ ..]) => {
                let ty = self.infer(subject);
                self.branches(subject, &ty, branches, visit);
            }
            _ => {
                let (definitions, body) = node.as_binder();
                self.under([Frame::Defined(definitions.to_vec())], |walker| {
                    definitions.iter().step_by(2).for_each(|function| walker.know(function, &function.ty));
                    let members =
                        Vec::from_iter(definitions.chunks(2).map(|pair| (pair[0].clone(), pair[1].clone())));
                    for (name, body) in &members {
                        walker.annotation(&name.ty, heading(name.span, body));
                        walker.definition(name, body);
                    }
                    for group in cycles(walker.spec, &members) {
                        walker.mutual_recursion(&Vec::from_iter(group.iter().map(|place| &members[*place])));
                    }
                    visit(walker, body);
                });
            }
        }
    }

    fn know(&mut self, variable: &Node, ty: &Type) {
        if let Form::Variable(name) = &variable.form {
            self.types.insert(name.clone(), ty.clone());
        }
    }

    /// Raises the expression's obligations, and tells what its type is once they are met.
    fn infer(&mut self, node: &Node) -> Type {
        let mut results = Vec::new();
        let mut visit = |walker: &mut Self, result: &Node| results.push((walker.infer(result), result.span));
        match (&node.form, &node.parts[..]) {
            (Form::Literal(super::tree::Literal::Number(_)), _) => Type::named(super::tree::NAT),
            (Form::Literal(_), _) => node.ty.clone(),
            (Form::Record(names), parts) => {
                Type::Record(names.iter().cloned().zip(parts.iter().map(|part| self.infer(part))).collect())
            }
            (Form::List, []) => self.spec.weakened(&node.ty),
            (Form::List, parts) => {
                parts.iter().for_each(|part| visit(self, part));
                Type::list(self.joined(node, results))
            }
            (Form::If | Form::Case | Form::LetDef, _) => {
                self.alternatives(node, &mut visit);
                self.joined(node, results)
            }
            (Form::Lambda, _) => {
                let from = self.spec.sides(&node.ty).0;
                self.function(node, &from, &mut visit);
                Type::arrow(from, self.joined(node, results))
            }
            (Form::Bind(binder), _) => self.binder(*binder, node),
            (Form::Annotated, [inner]) => {
                self.annotation(&node.ty, node.span);
                self.check(inner, &node.ty);
                self.noted(inner, node.ty.clone())
            }
            _ => self.application(node),
        }
    }

    /// One type for all the results of a node, which have these types and places.
    fn joined(&mut self, node: &Node, mut results: Vec<(Type, Span)>) -> Type {
        for (ty, _) in &mut results {
            *ty = self.spec.seen_outside(ty, node);
        }
        let types = results.iter().map(|(ty, _)| ty.clone());
        let joint = types.reduce(|earlier, ty| self.spec.join(&earlier, &ty)).unwrap_or_default();
        if results.len() > 1 {
            for (ty, span) in results {
                self.raise("subsort", self.spec.inclusion(&ty, &joint), span);
            }
        }
        joint
    }

    fn binder(&mut self, binder: Binder, node: &Node) -> Type {
        let (variables, body) = node.as_binder();
        let written = heading(node.span, body);
        self.note_calls_through_types(node, written);
        self.under([], |walker| {
            for variable in variables {
                walker.predicates(&variable.ty, written);
                walker.know(variable, &variable.ty);
                walker.path.push(Frame::ForAll(vec![variable.clone()]));
            }
            walker.check(body, &boolean());
        });
        if binder != Binder::The {
            return boolean();
        }
        self.raise("the", vec![quantified(Binder::ExistsOne, variables, body.clone())], node.span);
        let solution = Type::product(variables.iter().map(|variable| variable.ty.clone()).collect());
        self.noted(node, self.spec.seen_outside(&solution, node))
    }

    /// From here on the path, the value is known to be of its type.
    fn noted(&mut self, value: &Node, ty: Type) -> Type {
        if !matches!(self.spec.exposed(&ty), Type::Arrow(_)) {
            self.path.extend(
                self.spec.conditions(value, &self.spec.weakened(&ty), &ty).into_iter().map(Frame::Assume),
            );
        }
        ty
    }
}
