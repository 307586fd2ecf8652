//! Texts that types or expressions share only when they mean the same. Obligations are left out on their
//! word, so unlike printed text they tell a variable from an op, and say at which types an op is used.

use super::spec::Spec;
use super::tree::{Form, Literal, Node, Type};
use crate::trusted::term::Name;

/// A predicate may mention the type that it restricts, so this deep in predicates names stay folded.
const MAX_PREDICATE_DEPTH: usize = 4;

struct Writer<'a> {
    spec: &'a Spec,
    /// Whether inference is over, so that the types of ops can be told.
    is_typed: bool,
    /// The bound variables, which go by their places here.
    scope: Vec<Name>,
    predicate_depth: usize,
}

impl Spec {
    /// A text that two types share when they are equal once abbreviations are unfolded.
    pub fn identity(&self, ty: &Type) -> String {
        Writer::new(self, true).ty(ty)
    }

    /// A text that two expressions share when they differ only in bound names and in idle annotations.
    pub fn expression_identity(&self, node: &Node) -> String {
        Writer::new(self, true).node(node)
    }

    /// Like [`Spec::identity`], while the types in predicates are still being inferred.
    pub fn likeness(&self, ty: &Type) -> String {
        Writer::new(self, false).ty(ty)
    }

    /// Like [`Spec::expression_identity`], while the types of ops are still being inferred.
    pub fn expression_likeness(&self, node: &Node) -> String {
        Writer::new(self, false).node(node)
    }
}

fn unannotated(node: &Node) -> &Node {
    if node.form == Form::Annotated { unannotated(&node.parts[0]) } else { node }
}

/// Whether the expression puts together again just what the pattern takes apart.
fn rebuilds(pattern: &Node, value: &Node) -> bool {
    let (pattern, value) = (unannotated(pattern), unannotated(value));
    matches!(pattern.form, Form::Variable(_) | Form::Record(_))
        && pattern.form == value.form
        && pattern.parts.iter().zip(value.parts.iter()).all(|(part, component)| rebuilds(part, component))
}

/// `p` for `fn x -> p x`, and nothing for a predicate that is plainly always true.
fn essence(predicate: &Node) -> Option<&Node> {
    let predicate = unannotated(predicate);
    let (Form::Lambda, [only]) = (&predicate.form, &predicate.parts[..]) else { return Some(predicate) };
    let (pattern, None, body) = only.as_branch() else { return Some(predicate) };
    let is_named = matches!(unannotated(pattern).form, Form::Variable(_) | Form::Wildcard);
    match (&body.form, &body.parts[..]) {
        (Form::Literal(Literal::Boolean(true)), _) if is_named => None,
        (Form::Apply, [function, argument])
            if matches!(function.form, Form::Op(_)) && rebuilds(pattern, argument) =>
        {
            Some(function)
        }
        _ => Some(predicate),
    }
}

impl<'a> Writer<'a> {
    fn new(spec: &'a Spec, is_typed: bool) -> Writer<'a> {
        Writer { spec, is_typed, scope: Vec::new(), predicate_depth: 0 }
    }

    fn ty(&mut self, ty: &Type) -> String {
        let (base, predicates) = match ty {
            Type::Named(..) if self.predicate_depth >= MAX_PREDICATE_DEPTH => (ty.clone(), Vec::new()),
            _ => self.spec.layers(ty),
        };
        let parts: Vec<String> = base.parts().into_iter().map(|part| self.ty(part)).collect();
        let head = match &base {
            Type::Named(name, _) | Type::Variable(name) => name.to_string(),
            Type::Record(fields) => {
                fields.iter().map(|(name, _)| format!("{name}:")).collect::<String>() + "record"
            }
            _ => "->".to_string(),
        };
        self.predicate_depth += 1;
        let essences = predicates.iter().filter_map(|predicate| essence(predicate));
        let predicates: String = essences.map(|predicate| format!("|{}", self.node(predicate))).collect();
        self.predicate_depth -= 1;
        if parts.is_empty() { head + &predicates } else { format!("{head}({}){predicates}", parts.join(",")) }
    }

    fn node(&mut self, node: &Node) -> String {
        let (node, outer) = (unannotated(node), self.scope.len());
        for variable in node.declared() {
            if let Form::Variable(name) = &variable.form {
                self.scope.push(name.clone());
            }
        }
        let mut words = vec![self.head(&node.form)];
        words.extend(self.deciding_types(node).iter().map(|ty| format!("[{}]", self.ty(ty))));
        words.extend(node.parts.iter().map(|part| self.node(part)));
        self.scope.truncate(outer);
        format!("({})", words.join(" "))
    }

    fn head(&self, form: &Form) -> String {
        match form {
            Form::Variable(name) if let Some(place) = self.scope.iter().rposition(|bound| bound == name) => {
                place.to_string()
            }
            Form::Op(name) if let Some(info) = self.spec.op_info(name) => format!("op {}", info.names[0]),
            Form::Overloaded(_) => "_".to_string(),
            other => format!("{other:?}"),
        }
    }

    /// The types on which the node's meaning depends, over and above its parts.
    fn deciding_types(&self, node: &Node) -> Vec<Type> {
        let (spec, sides) = (self.spec, || self.spec.sides(&node.ty));
        match &node.form {
            Form::Bind(_) => node.as_binder().0.iter().map(|variable| variable.ty.clone()).collect(),
            _ if !self.is_typed => Vec::new(),
            Form::Op(name)
                if let Some(info) = spec.op_info(name).filter(|info| !info.parameters.is_empty()) =>
            {
                spec.type_arguments(info, &node.ty).into_iter().map(|(_, ty)| ty).collect()
            }
            // Functions are equal when they agree on their domain.
            Form::Inbuilt("=" | "~=") if spec.has_function(&sides().0) => vec![sides().0],
            Form::Inbuilt("=" | "~=") | Form::Quotient | Form::Choose => vec![spec.erased(&node.ty)],
            _ => Vec::new(),
        }
    }
}
