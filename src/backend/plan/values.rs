//! The exact condition under which lazy evaluation gives a term a value, with all its parts.
//!
//! Where that depends on how much of a faulty or endless operand is used, the condition is an unknown
//! predicate. Terms that differ only in their harmless parts share that predicate.

use super::generators::take_source;
use crate::notation::functional::{Supply, empty_like, lambdas};
use crate::solver::{Decision, Effort, Theory, decide};
use crate::trusted::arith::normalise;
use crate::trusted::term::{
    Collection, Definition, Definitions, Map, Monoid, Name, Op, Primitive, Sort, Term,
};

pub(super) struct Conditions<'a> {
    theory: &'a Theory<'a>,
    /// The theory's, and for each recursive function the predicate that says where it has a value.
    pub definitions: Definitions,
    /// Whether a quantifier over an endless range counts as the value that it has in a claim.
    pub admits_endless_ranges: bool,
    pub has_met_endless_range: bool,
    known: Map<Term, Term>,
    /// For a recursive function: a lambda that says where it has a value.
    functions: Map<Term, Term>,
    /// The unknown predicate of each term with its harmless parts taken out.
    shapes: Map<Term, Term>,
    supply: Supply,
}

fn is_true(condition: &Term) -> bool {
    condition.as_bool() == Some(true)
}

fn all(conditions: impl IntoIterator<Item = Term>) -> Term {
    Term::and(conditions.into_iter().filter(|condition| !is_true(condition)))
}

fn provided(premise: &Term, condition: Term) -> Term {
    if is_true(&condition) { condition } else { premise.implies(&condition) }
}

fn either(test: &Term, yes: Term, no: Term) -> Term {
    if yes == no { yes } else { Term::ite(test.clone(), yes, no) }
}

fn for_all(variables: &[Term], range: &Term, condition: Term) -> Term {
    if is_true(&condition) { condition } else { Term::fold(Monoid::All, variables, range, &condition) }
}

/// The term with `b` for each `seq a b`. Where it has a value it has the same one, and the prover can see which.
pub(super) fn without_forcing(term: &Term) -> Term {
    match term.op() {
        Op::Primitive(Primitive::Seq) => without_forcing(term.arg(1)),
        _ => term.map_args(without_forcing),
    }
}

/// Whether a value of the sort is evaluated in full if it is evaluated at all.
fn is_flat(sort: &Sort) -> bool {
    matches!(sort, Sort::Bool | Sort::Int | Sort::Extended | Sort::Rational | Sort::Char)
        || sort.is_float()
        || matches!(sort.collection(), Some(Collection::Set | Collection::Bag))
}

/// Whether the whole value of the term needs the whole value of this operand.
fn needs(term: &Term, operand: &Term) -> bool {
    match term.op() {
        Op::Tuple | Op::Record(_) | Op::Construct(_) | Op::Literal(_) | Op::Concat => true,
        Op::Primitive(Primitive::Reverse | Primitive::Vector) => true,
        Op::Member if term.arg(1).sort().collection() == Some(Collection::List) => false,
        _ => is_flat(operand.sort()),
    }
}

/// Whether the fold looks at the term of every element.
fn is_thorough(monoid: &Monoid) -> bool {
    !matches!(monoid, Monoid::All | Monoid::Any | Monoid::Custom(_))
}

impl<'a> Conditions<'a> {
    pub fn new(theory: &'a Theory<'a>) -> Conditions<'a> {
        Conditions {
            theory,
            definitions: theory.definitions.clone(),
            admits_endless_ranges: false,
            has_met_endless_range: false,
            known: Map::default(),
            functions: Map::default(),
            shapes: Map::default(),
            supply: Supply::after_lowering(),
        }
    }

    /// Variables are taken to have values, and so are the results of functions that have no definition.
    pub fn has_value(&mut self, term: &Term) -> Term {
        if let Some(known) = self.known.get(term) {
            return known.clone();
        }
        let condition = self.afresh(term);
        self.known.insert(term.clone(), condition.clone());
        condition
    }

    fn afresh(&mut self, term: &Term) -> Term {
        match (term.op(), term.args()) {
            (Op::Var(_), _) => Term::bool(true),
            _ if let Some((from, _)) = term.sort().signature() => {
                let argument = [self.supply.variable("x", from)];
                let condition = self.has_value(&term.applied(argument.clone()));
                for_all(&argument, &Term::bool(true), condition)
            }
            (Op::Primitive(Primitive::Fail), _) => Term::bool(false),
            (Op::Ite, [test, yes, no]) => {
                let branches = either(test, self.has_value(yes), self.has_value(no));
                all([self.has_value(test), branches])
            }
            (Op::And | Op::Implies | Op::Or, operands) => {
                operands.iter().rfold(Term::bool(true), |later, operand| {
                    let goes_on = if *term.op() == Op::Or { operand.negated() } else { operand.clone() };
                    all([self.has_value(operand), provided(&goes_on, later)])
                })
            }
            (Op::Select | Op::Defined(_), _) => self.of_application(term),
            (Op::Fold(monoid, _), _) => self.of_quantifier(term, monoid),
            (Op::Over(_), [source, function]) if let Some(fused) = self.fused(term, source, function) => {
                self.has_value(&fused)
            }
            (Op::Over(monoid), [source, function]) => {
                let element =
                    self.supply.variable("x", source.sort().element().cloned().unwrap_or(Sort::Int));
                let each = self.has_value(&function.applied([element.clone()]));
                let every = for_all(
                    std::slice::from_ref(&element),
                    &Term::binary(Op::Member, &element, source),
                    each,
                );
                let inside = self.of_fold(term, monoid, every);
                self.after(term, std::slice::from_ref(source), inside)
            }
            (_, operands) => {
                let operator = self.of_operator(term);
                self.after(term, operands, operator)
            }
        }
    }

    /// A fold over a comprehension as it runs: element by element, each evaluated only if the fold needs it.
    fn fused(&mut self, fold: &Term, source: &Term, function: &Term) -> Option<Term> {
        let Op::Over(monoid) = fold.op() else { return None };
        if matches!(monoid, Monoid::Custom(_) | Monoid::Count) {
            return None;
        }
        let over = |list: &Term| fold.with_arg(0, list.clone());
        match (source.op(), source.args()) {
            (Op::Literal(Collection::List), []) => Some(monoid.unit(fold.sort())),
            (Op::Literal(Collection::List), [only]) => Some(function.applied([only.clone()])),
            (Op::Ite, [test, yes, no]) => Some(Term::ite(test.clone(), over(yes), over(no))),
            (Op::Over(Monoid::Concat), [outer, each]) => {
                let element = self.supply.variable("x", outer.sort().element()?.clone());
                let inner = over(&each.applied([element.clone()]));
                Some(Term::new(fold.op().clone(), [outer.clone(), lambdas(&[element], &inner)]))
            }
            (Op::Select, [lambda, value]) if lambda.as_unary_lambda().is_some() => {
                Some(over(&lambda.arg(0).instantiate(std::slice::from_ref(value))))
            }
            _ => None,
        }
    }

    /// The condition of a term, given what it is once these operands have values.
    fn after(&mut self, term: &Term, operands: &[Term], condition: Term) -> Term {
        let (mut needed, mut others) = (Vec::new(), Vec::new());
        for operand in operands {
            let is_needed = *term.op() != Op::Select && needs(term, operand);
            if is_needed { &mut needed } else { &mut others }.push(self.has_value(operand));
        }
        let others = all(others);
        needed.push(if is_true(&others) {
            condition
        } else {
            either(&others, condition, self.unknown(term))
        });
        all(needed)
    }

    fn of_operator(&mut self, term: &Term) -> Term {
        match (term.op(), term.args()) {
            (Op::Div | Op::Mod | Op::Ratio, [_, divisor]) => {
                normalise(&divisor.equals(&Monoid::Sum.unit(divisor.sort())).negated())
            }
            (Op::Pow, [_, exponent]) => normalise(&Term::int(0).at_most(exponent)),
            (Op::Primitive(Primitive::Head | Primitive::Tail), [list]) => {
                list.equals(&empty_like(list)).negated()
            }
            (Op::Field(constructor, _), [whole]) => Term::new(Op::Is(constructor.clone()), [whole.clone()]),
            (Op::Primitive(Primitive::From | Primitive::Fix | Primitive::At), _)
            | (Op::Primitive(Primitive::CodeChar | Primitive::FloatExact), _) => self.unknown(term),
            _ if term.may_mix_infinities() => self.unless_finite(term),
            _ => Term::bool(true),
        }
    }

    fn unless_finite(&mut self, term: &Term) -> Term {
        let unbounded = term.args().iter().filter(|operand| *operand.sort() == Sort::Extended);
        Term::or([Term::and(unbounded.map(Term::is_finite)), self.unknown(term)])
    }

    /// `every` says that the term of each element has a value.
    fn of_fold(&mut self, fold: &Term, monoid: &Monoid, every: Term) -> Term {
        let combined = match monoid {
            Monoid::Custom(custom) => self.has_value(&custom.operation),
            _ => Term::bool(!fold.may_mix_infinities()),
        };
        if is_true(&combined) && (is_thorough(monoid) || is_true(&every)) {
            return every;
        }
        Term::or([all([every, combined]), self.unknown(fold)])
    }

    fn of_quantifier(&mut self, fold: &Term, monoid: &Monoid) -> Term {
        let dummies = self.variables_for(fold);
        let mut range = fold.arg(0).instantiate(&dummies).conjuncts();
        let sources =
            Vec::from_iter((0..dummies.len()).map(|at| take_source(&mut range, &dummies[at..], monoid)));
        let range = Term::and(range);
        let body = provided(&range, self.has_value(&fold.arg(1).instantiate(&dummies)));
        let (mut every, mut is_endless) = (all([self.has_value(&range), body]), false);
        for (dummy, source) in dummies.iter().zip(sources).rev() {
            let (ends, is_drawn) = match &source {
                Some(source) => match (source.op(), source.args()) {
                    (Op::Primitive(Primitive::Range), ends @ [low, high]) => {
                        (ends, Term::and([low.at_most(dummy), dummy.at_most(high)]))
                    }
                    (Op::Primitive(Primitive::From), ends @ [low]) => (ends, low.at_most(dummy)),
                    _ => (std::slice::from_ref(source), Term::binary(Op::Member, dummy, source)),
                },
                None => (&[][..], Term::bool(true)),
            };
            is_endless |= source.as_ref().is_none_or(|list| *list.op() == Op::Primitive(Primitive::From));
            let mut inside = for_all(std::slice::from_ref(dummy), &is_drawn, every);
            if let Some(range) = &source
                && ends.iter().any(|end| *end.sort() == Sort::Extended)
            {
                inside = all([self.of_infinite_ends(range), inside]);
            }
            every =
                all(Vec::from_iter(ends.iter().map(|end| self.has_value(end))).into_iter().chain([inside]));
        }
        let condition = self.of_fold(fold, monoid, every);
        self.has_met_endless_range |= is_endless;
        match monoid {
            _ if !is_endless || self.admits_endless_ranges => condition,
            // A search ends if it finds what it looks for.
            Monoid::Any if dummies.len() == 1 => all([condition, fold.clone()]),
            Monoid::All if dummies.len() == 1 => all([condition, fold.negated()]),
            _ => self.unknown(fold),
        }
    }

    /// A range that starts at `-∞` is a fault, and one that goes up to `∞` has no end.
    fn of_infinite_ends(&mut self, range: &Term) -> Term {
        let limits = [Term::infinity(false), Term::infinity(true)];
        let is_proper =
            Term::and(range.args().iter().zip(&limits).map(|(end, limit)| end.equals(limit).negated()));
        Term::or([is_proper, self.unknown(range)])
    }

    fn variables_for(&mut self, binder: &Term) -> Vec<Term> {
        let dummies = binder.op().dummies().iter();
        dummies.map(|dummy| self.supply.variable(&dummy.name, dummy.sort.clone())).collect()
    }

    fn of_application(&mut self, call: &Term) -> Term {
        let (head, arguments) = call.spine();
        let opened = |lambda: &Term| {
            let (taken, later) = arguments.split_at(lambda.op().dummies().len());
            lambda.arg(0).instantiate(taken).applied(later.to_vec())
        };
        let function = match head.op() {
            Op::Lambda(_) => return self.has_value(&opened(head)),
            Op::Ite => {
                let [yes, no] = [1, 2].map(|branch| head.arg(branch).applied(arguments.clone()));
                return self.has_value(&Term::ite(head.arg(0).clone(), yes, no));
            }
            Op::Defined(name) if self.theory.definitions.functions.contains_key(name) => name,
            Op::Var(_) | Op::Defined(_) => return self.after(call, &arguments, Term::bool(true)),
            // A function that is a part of some value.
            Op::Project(_) | Op::Get(_) | Op::Field(..) | Op::Primitive(Primitive::Head) | Op::Store => {
                let selection = self.of_operator(head);
                return self.after(call, &[head.args(), &arguments].concat(), selection);
            }
            _ => return self.unknown(call),
        };
        let (taken, later) = arguments.split_at(self.theory.definitions.functions[function].arity());
        if !self.theory.is_recursive(function)
            && let Some(body) = self.theory.definitions.unfold(&head.applied(taken.to_vec()))
        {
            return self.has_value(&body.applied(later.to_vec()));
        }
        let condition = self.of_recursion(head, function, &arguments);
        self.after(call, &arguments, condition)
    }

    /// Where a recursive function has a value, for arguments that have one.
    fn of_recursion(&mut self, head: &Term, function: &Name, arguments: &[Term]) -> Term {
        let arity = self.theory.definitions.functions[function].arity();
        if arity == 0 || arguments.len() > arity {
            return self.unknown(&head.applied(arguments.to_vec()));
        }
        if !self.functions.contains_key(head) {
            let parameters =
                Vec::from_iter(arguments.iter().map(|a| self.supply.variable("x", a.sort().clone())));
            let predicate = self.new_predicate(&parameters);
            let holds = predicate.applied(parameters.clone());
            self.functions.insert(head.clone(), Term::lambda(&parameters, &holds));
            let body = self.theory.definitions.unfold(&head.applied(parameters.clone()));
            if let (Some(body), Op::Defined(name)) = (body, predicate.op()) {
                let step = self.has_value(&body);
                self.definitions.functions.insert(name.clone(), Definition::new(&parameters, &step));
                // This spares the prover an induction for each call of a function that never faults.
                if let Some(domain) = self.safe_domain(function, &parameters, &step, &predicate) {
                    let condition = if is_true(&domain) { domain } else { Term::or([domain, holds]) };
                    self.functions.insert(head.clone(), Term::lambda(&parameters, &condition));
                }
            }
        }
        self.functions[head].arg(0).instantiate(arguments)
    }

    /// Where the recursion ends, if there a call has a value as soon as those that it makes have one.
    fn safe_domain(
        &self,
        function: &Name,
        parameters: &[Term],
        step: &Term,
        predicate: &Term,
    ) -> Option<Term> {
        let domain = self.theory.termination(function)?.domain_at(parameters)?;
        let step = step.rewrite(0, &mut |part, _| {
            let is_recursion = *part.sort() == Sort::Bool && part.spine().0 == predicate;
            if is_recursion { Some(Term::bool(true)) } else { None }
        });
        match decide(self.theory, &[], &without_forcing(&domain.implies(&step)), Effort::CONDITION) {
            Decision::Proved(_) => Some(domain),
            _ => None,
        }
    }

    fn new_predicate(&mut self, arguments: &[Term]) -> Term {
        let sort =
            arguments.iter().rfold(Sort::Bool, |rest, first| Sort::function(first.sort().clone(), rest));
        let variable = self.supply.variable("defined", sort.clone());
        Term::with_sort(Op::Defined(variable.as_var().cloned().unwrap_or_default()), [], sort)
    }

    /// A predicate about which nothing is known, on the parts of the term that always have a value.
    fn unknown(&mut self, term: &Term) -> Term {
        let (mut parts, mut holes) = (Vec::new(), Vec::new());
        let mut take_out = |part: &Term, _| {
            let is_harmless = part != term
                && part.is_closed()
                && (part.as_var().is_some() || is_flat(part.sort()) || part.sort().collection().is_some())
                && *part.sort() != Sort::Extended
                && is_true(&self.has_value(part));
            if !is_harmless {
                return None;
            }
            parts.push(part.clone());
            holes.push(self.supply.variable("part", part.sort().clone()));
            holes.last().cloned()
        };
        let shape = term.rewrite(0, &mut take_out);
        let shape = lambdas(&holes, &shape);
        if !self.shapes.contains_key(&shape) {
            let predicate = self.new_predicate(&parts);
            self.shapes.insert(shape.clone(), predicate);
        }
        self.shapes[&shape].applied(parts)
    }
}
