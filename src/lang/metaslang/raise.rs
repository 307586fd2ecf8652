//! Terms and values of the IR as Metaslang expressions, for printing.

use super::lower::{MEMBERSHIP, OPERATORS};
use super::print::is_list;
use super::spec::Spec;
use super::tree::{BOOLEAN, Binder, CHAR, Form, INTEGER, Literal, Node, STRING, Type, unique};
use crate::notation::functional::{stem, take_bound};
use crate::source::Span;
use crate::trusted::arith::normalise;
use crate::trusted::eval::Value;
use crate::trusted::term::{Collection, Constructor, Monoid, Name, Op, Primitive, Sort, Term};

fn node(form: Form, parts: impl IntoIterator<Item = Node>) -> Node {
    Node::untyped(form, parts, Span::default())
}

fn call(function: Form, arguments: Vec<Node>) -> Node {
    node(function, []).applied(Node::tuple(arguments, Span::default()), Type::Unknown)
}

fn op(name: &str) -> Form {
    Form::Op(name.into())
}

fn literal(literal: Literal) -> Node {
    node(Form::Literal(literal), [])
}

pub(super) fn type_of(sort: &Sort) -> Type {
    match sort {
        Sort::Bool => Type::named(BOOLEAN),
        Sort::Int | Sort::Extended => Type::named(INTEGER),
        Sort::Char => Type::named(CHAR),
        _ if *sort == Sort::list(Sort::Char) => Type::named(STRING),
        _ if let Some((from, to)) = sort.signature() => Type::arrow(type_of(&from), type_of(&to)),
        Sort::Tuple(parts) => Type::product(parts.iter().map(type_of).collect()),
        Sort::Record(fields) => {
            Type::Record(fields.iter().map(|(name, sort)| (name.clone(), type_of(sort))).collect())
        }
        Sort::Collection(_, element) => Type::list(type_of(element)),
        Sort::Named(name, _) => Type::Variable(name.trim_start_matches('\'').into()),
        _ => Type::Variable(sort.to_string().into()),
    }
}

/// Whether a datatype of the IR is the library's `List`.
pub(crate) fn names_a_list(datatype: &str) -> bool {
    datatype.starts_with("List ") || datatype.starts_with("List.List ")
}

fn is_library_list(constructor: &Constructor) -> bool {
    names_a_list(&constructor.datatype)
}

/// The Euclidean `div` or `mod` that a conditional turns into the one that truncates.
fn as_truncated(term: &Term) -> Option<&Term> {
    let [test, yes, no] = term.args() else { return None };
    [(test.clone(), yes, no), (test.negated(), no, yes)].into_iter().find_map(|(test, plain, mirrored)| {
        let (Op::Div | Op::Mod, [a, b]) = (plain.op(), plain.args()) else { return None };
        let opposite = |operand: &Term| Term::new(Op::Neg, [operand.clone()]);
        let expected = opposite(&plain.with_args([opposite(a), b.clone()]));
        let is_truncating = normalise(&test) == normalise(&Term::int(0).at_most(a))
            && normalise(mirrored) == normalise(&expected);
        if is_truncating { Some(plain) } else { None }
    })
}

fn truncating(euclidean: &Term, operands: Vec<Node>) -> Node {
    call(op(if *euclidean.op() == Op::Div { "Integer.div" } else { "Integer.rem" }), operands)
}

impl Spec {
    /// Euclidean `div` or `mod`, by those that truncate.
    fn euclidean(&self, term: &Term) -> Node {
        // Operands are repeated, so one that has repeats of its own gets a name.
        let (mut bindings, mut operands) = (Vec::new(), self.term_nodes(term.args()));
        for (operand, raised) in term.args().iter().zip(&mut operands) {
            if operand.any(&mut |part| part.op().is_division()) {
                let name = node(Form::Variable(unique("n")), []);
                bindings.push((name.clone(), std::mem::replace(raised, name)));
            }
        }
        let (a, b) = (&operands[0], &operands[1]);
        let on = |name: &str, left: &Node, right: &Node| call(op(name), vec![left.clone(), right.clone()]);
        let is_positive = term.arg(1).as_int().is_some_and(|n| !crate::trusted::term::number::is_negative(n));
        let size = if is_positive { b.clone() } else { call(op("Integer.abs"), vec![b.clone()]) };
        let rest = on("Integer.rem", &on("Integer.+", &on("Integer.rem", a, b), &size), b);
        let body =
            if *term.op() == Op::Mod { rest } else { on("Integer.div", &on("Integer.-", a, &rest), b) };
        bindings
            .into_iter()
            .rfold(body, |body, (name, value)| node(Form::Case, [value, Node::branch(name, None, body)]))
    }

    /// An operator on the IR's lists, by the library's ops. A list of characters is a string.
    fn on_list(&self, term: &Term) -> Option<Node> {
        let list = term.args().get(usize::from(*term.op() == Op::Member))?;
        if list.sort().collection() != Some(Collection::List) {
            return None;
        }
        let is_text = |sort: &Sort| sort.element() == Some(&Sort::Char);
        let name = match term.op() {
            Op::Concat if !is_text(list.sort()) => "List.++",
            Op::Size if !is_text(list.sort()) => "List.length",
            Op::Member => "List.member",
            Op::Primitive(Primitive::Head) => "List.hd",
            Op::Primitive(Primitive::Tail) => "List.tl",
            Op::Primitive(Primitive::Reverse) => "List.rev",
            Op::Over(Monoid::All) => "List.all",
            Op::Over(Monoid::Any) => "List.exists",
            Op::Over(Monoid::Concat | Monoid::Sum | Monoid::Product) => "List.map",
            _ => return None,
        };
        let operand = |part: &Term| match self.term_node(part) {
            text if is_text(part.sort()) => call(op("String.explode"), vec![text]),
            other => other,
        };
        let Op::Over(monoid) = term.op() else {
            let result = call(op(name), term.args().iter().map(operand).collect());
            return Some(if is_text(term.sort()) {
                call(op("String.implode"), vec![result])
            } else {
                result
            });
        };
        let each = call(op(name), vec![self.term_node(term.arg(1))]).applied(operand(list), Type::Unknown);
        Some(match monoid {
            Monoid::Concat => {
                call(op(if is_text(term.sort()) { "String.concatList" } else { "List.flatten" }), vec![each])
            }
            Monoid::Sum | Monoid::Product => self.folded(monoid, each),
            _ => each,
        })
    }

    /// The product of a list, or else its sum.
    fn folded(&self, monoid: &Monoid, list: Node) -> Node {
        let operator = if *monoid == Monoid::Product { "Integer.*" } else { "Integer.+" };
        call(op("List.foldl"), vec![node(op(operator), [])])
            .applied(self.term_node(&monoid.unit(&Sort::Int)), Type::Unknown)
            .applied(list, Type::Unknown)
    }

    /// The integers from `low` to `high`, each put for the variable in `term`.
    fn table(&self, variable: &Term, [low, high]: [&Term; 2], term: &Term) -> Node {
        let shifted = if *low == Term::int(0) {
            term.clone()
        } else {
            term.substitute(&[(variable.clone(), variable.plus(low))])
        };
        let count = Term::binary(Op::Max, &Term::int(0), &normalise(&high.minus(low).plus(&Term::int(1))));
        let element =
            Node::lambda(self.term_node(variable).with_type(Type::named(INTEGER)), self.term_node(&shifted));
        call(op("List.tabulate"), vec![self.term_node(&count), element])
    }

    pub(super) fn value_node(&self, value: &Value, ty: &Type) -> Node {
        let inner = self.exposed(ty);
        let all = |values: &[Value], types: &[Type]| {
            values.iter().zip(types).map(|(value, ty)| self.value_node(value, ty)).collect::<Vec<_>>()
        };
        match value {
            _ if let Some((base, _)) = self.quotient(ty) => self.class_of(self.value_node(value, &base), ty),
            Value::Bool(truth) => literal(Literal::Boolean(*truth)),
            Value::Int(n) => literal(Literal::Number(n.clone())),
            Value::Char(c) => literal(Literal::Char(*c)),
            Value::Tuple(parts) => {
                let (names, types): (Vec<Name>, Vec<Type>) = self.fields(ty).iter().cloned().unzip();
                node(Form::Record(names.into()), all(parts, &types))
            }
            Value::Data(..) if is_list(&inner) => {
                let cells = std::iter::successors(Some(value), |cell| {
                    if let Value::Data(_, fields) = cell { fields.get(1) } else { None }
                });
                let heads = cells
                    .filter_map(|cell| if let Value::Data(_, fields) = cell { fields.first() } else { None });
                node(Form::List, heads.map(|head| self.value_node(head, inner.parts()[0])))
            }
            Value::Data(constructor, fields) => match self.constructors(ty).get(constructor.index as usize) {
                Some((name, Some(argument))) => {
                    call(Form::Constructor(name.clone()), all(fields, &self.spread(argument)))
                }
                _ => node(Form::Constructor(constructor.name.clone()), []),
            },
            _ => literal(Literal::String(value.as_text().unwrap_or_default())),
        }
    }

    /// A constructor with its fields, as an expression or a pattern.
    fn embedded(&self, constructor: &Constructor, fields: Vec<Node>) -> Node {
        let arguments = match self.labels(constructor) {
            Some(labels) => vec![node(Form::Record(labels), fields)],
            None => fields,
        };
        call(Form::Constructor(constructor.name.clone()), arguments)
    }

    fn term_nodes(&self, terms: &[Term]) -> Vec<Node> {
        terms.iter().map(|term| self.term_node(term)).collect()
    }

    /// The dummies of a binder as variables, as terms and as nodes.
    fn dummies(&self, binder: &Term) -> (Vec<Term>, Vec<Node>) {
        let variables: Vec<Term> = binder
            .op()
            .dummies()
            .iter()
            .map(|dummy| Term::var(unique(&dummy.name), dummy.sort.clone()))
            .collect();
        let nodes = variables
            .iter()
            .map(|variable| self.term_node(variable).with_type(type_of(variable.sort())))
            .collect();
        (variables, nodes)
    }

    /// An op takes its arguments in the groups that its type shows.
    fn application(&self, head: &Term, arguments: &[Term]) -> Node {
        let info = match head.op() {
            Op::Var(name) | Op::Defined(name) if !name.contains('#') => {
                self.op_info(name).or_else(|| self.op_info(name.rsplit_once('@')?.0))
            }
            _ => None,
        };
        let mut function = match (info, head.op()) {
            (Some(info), _) => node(Form::Op(info.names[0].clone()), []),
            (None, Op::Var(name)) => node(Form::Variable(name.clone()), []),
            (None, Op::Defined(name)) => node(Form::Name(stem(name).into()), []),
            _ => self.term_node(head),
        };
        let (mut ty, mut rest) = (info.map(|info| info.ty.clone()).unwrap_or_default(), arguments);
        while !rest.is_empty() {
            let (from, to) = self.sides(&ty);
            let (group, later) = rest.split_at(self.spread(&from).len().min(rest.len()));
            (function, ty, rest) = (
                function.applied(Node::tuple(self.term_nodes(group), Span::default()), Type::Unknown),
                to,
                later,
            );
        }
        function
    }

    pub(super) fn term_node(&self, term: &Term) -> Node {
        let (operands, parts) = (term.args(), || self.term_nodes(term.args()));
        let text = |term: &Term| {
            term.args()
                .iter()
                .map(|part| if let Op::Char(c) = part.op() { Some(*c) } else { None })
                .collect::<Option<String>>()
        };
        match term.op() {
            Op::Bool(truth) => literal(Literal::Boolean(*truth)),
            Op::Int(n) => literal(Literal::Number(n.clone())),
            Op::Char(c) => literal(Literal::Char(*c)),
            Op::Literal(_) if term.sort().element() == Some(&Sort::Char) => match text(term) {
                Some(text) => literal(Literal::String(text)),
                None => call(op("String.implode"), vec![node(Form::List, parts())]),
            },
            Op::Literal(_) => node(Form::List, parts()),
            Op::Select
                if let Op::Defined(name) = term.arg(0).op()
                    && let Some((ty, _)) =
                        name.strip_prefix(MEMBERSHIP).and_then(|rest| rest.rsplit_once('#')) =>
            {
                let member = node(Form::Variable(unique("member")), []).with_type(Type::Variable(ty.into()));
                let same = call(Form::Inbuilt("="), vec![member.clone(), self.term_node(term.arg(1))]);
                node(Form::Bind(Binder::Exists), [member, same])
            }
            Op::Var(_) | Op::Defined(_) | Op::Select => self.application(term.spine().0, &term.spine().1),
            Op::Ite if let Some(plain) = as_truncated(term) => {
                truncating(plain, self.term_nodes(plain.args()))
            }
            Op::Ite => node(Form::If, parts()),
            Op::Div | Op::Mod => self.euclidean(term),
            // All remainders agree on what divides.
            Op::Eq | Op::Ne if *operands[0].op() == Op::Mod && operands[1] == Term::int(0) => {
                let rest = truncating(&operands[0], self.term_nodes(operands[0].args()));
                call(
                    Form::Inbuilt(if *term.op() == Op::Eq { "=" } else { "~=" }),
                    vec![rest, self.term_node(&operands[1])],
                )
            }
            Op::Primitive(Primitive::CodeChar) => call(op("Char.chr"), parts()),
            Op::Primitive(Primitive::Range) => {
                let index = Term::var(unique("i"), Sort::Int);
                self.table(&index, [&operands[0], &operands[1]], &index)
            }
            Op::Finite => self.term_node(term.arg(0)),
            Op::Indicator => self.term_node(&Term::ite(term.arg(0).clone(), Term::int(1), Term::int(0))),
            Op::Even | Op::Odd => {
                let rest = call(op("Integer.rem"), self.term_nodes(&[term.arg(0).clone(), Term::int(2)]));
                call(
                    Form::Inbuilt(if *term.op() == Op::Even { "=" } else { "~=" }),
                    vec![rest, literal(Literal::Number(0.into()))],
                )
            }
            Op::Eq if *term.arg(0).sort() != Sort::Bool => call(Form::Inbuilt("="), parts()),
            Op::Ne => call(Form::Inbuilt("~="), parts()),
            Op::Tuple => Node::tuple(parts(), Span::default()),
            Op::Record(names) => node(Form::Record(names.clone()), parts()),
            Op::Project(index) => call(Form::Project((index + 1).to_string().into()), parts()),
            Op::Get(name) => call(Form::Project(name.clone()), parts()),
            Op::Is(constructor) => call(Form::IsEmbedded(constructor.name.clone()), parts()),
            Op::Construct(constructor) => match &parts()[..] {
                [] if is_library_list(constructor) => node(Form::List, []),
                [] => node(Form::Constructor(constructor.name.clone()), []),
                [head, tail] if is_library_list(constructor) && tail.form == Form::List => {
                    node(Form::List, [head].into_iter().chain(tail.parts.iter()).cloned())
                }
                fields => self.embedded(constructor, fields.to_vec()),
            },
            Op::Field(constructor, index) if is_library_list(constructor) => {
                call(op(if *index == 0 { "List.hd" } else { "List.tl" }), parts())
            }
            Op::Field(constructor, index) => {
                let part = node(Form::Variable(unique("part")), []);
                let fields = (0..constructor.fields.len() as u32)
                    .map(|place| if place == *index { part.clone() } else { node(Form::Wildcard, []) });
                let pattern = self.embedded(constructor, fields.collect());
                node(Form::Case, [self.term_node(term.arg(0)), Node::branch(pattern, None, part)])
            }
            Op::Lambda(_) => {
                let (variables, nodes) = self.dummies(term);
                nodes
                    .into_iter()
                    .rfold(self.term_node(&term.arg(0).instantiate(&variables)), |body, variable| {
                        Node::lambda(variable, body)
                    })
            }
            _ if let Some(listed) = self.on_list(term) => listed,
            Op::Fold(monoid, _) if let Some(quantified) = self.quantifier(monoid, term) => quantified,
            Op::Primitive(Primitive::Fail) => call(op("System.fail"), parts()),
            Op::Primitive(Primitive::Write) => call(op("String.toScreen"), parts()),
            Op::Primitive(Primitive::Seq) => node(
                Form::Case,
                [
                    self.term_node(term.arg(0)),
                    Node::branch(node(Form::Wildcard, []), None, self.term_node(term.arg(1))),
                ],
            ),
            // Metaslang has no powers of its own.
            Op::Pow if let Some(Ok(count @ 2..=4)) = operands[1].as_int().map(usize::try_from) => {
                let base = parts().remove(0);
                (1..count).fold(base.clone(), |power, _| call(op("Integer.*"), vec![power, base.clone()]))
            }
            operator if let Some((name, _)) = OPERATORS.iter().find(|(_, known)| known == operator) => {
                let form = if name.contains('.') { op(name) } else { Form::Inbuilt(name) };
                let combine = |left: Node, right: Node| call(form.clone(), vec![left, right]);
                let combined = match operator {
                    _ if operands.len() == 1 => None,
                    Op::And | Op::Or => parts().into_iter().rev().reduce(|right, left| combine(left, right)),
                    _ => parts().into_iter().reduce(combine),
                };
                combined.unwrap_or_else(|| call(form, parts()))
            }
            // Metaslang has no way to say it.
            _ => node(Form::Name(term.to_string().into()), []),
        }
    }

    /// `fa` or `ex`; or a sum, product or count over an interval, as a fold over a table of its terms.
    fn quantifier(&self, monoid: &Monoid, fold: &Term) -> Option<Node> {
        let (variables, nodes) = self.dummies(fold);
        let [range, term] = [0, 1].map(|index| fold.arg(index).instantiate(&variables));
        let term = match monoid {
            Monoid::All | Monoid::Any => {
                let (binder, joint) = if *monoid == Monoid::All {
                    (Binder::ForAll, Op::Implies)
                } else {
                    (Binder::Exists, Op::And)
                };
                let body = if range.as_bool() == Some(true) { term } else { Term::new(joint, [range, term]) };
                return Some(node(Form::Bind(binder), nodes.into_iter().chain([self.term_node(&body)])));
            }
            Monoid::Sum | Monoid::Product => term,
            Monoid::Count => Term::new(Op::Indicator, [term]),
            _ => return None,
        };
        let (mut range, unit) = (range.conjuncts(), monoid.unit(&Sort::Int));
        let (low, high) =
            (take_bound(&mut range, &variables, false)?, take_bound(&mut range, &variables, true)?);
        let inner = match &variables[1..] {
            [] => crate::notation::functional::choice(Term::and(range), term, unit),
            rest => Term::fold(
                if *monoid == Monoid::Count { Monoid::Sum } else { monoid.clone() },
                rest,
                &Term::and(range),
                &term,
            ),
        };
        Some(self.folded(monoid, self.table(&variables[0], [&low, &high], &inner)))
    }
}
