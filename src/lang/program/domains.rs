//! The domain of a recursive function: a predicate that holds where a call ends and meets no fault.
//!
//! It is defined by the conditions of the function's body, so it recurs as the function does, and like any
//! definition it says nothing where that recursion does not end. It takes the function's arguments and then, for
//! each of those that is an array or a function, predicates that say where that may be applied.

use super::Context;
use super::defined::{Condition, Inspector, can_evaluate};
use super::uses::Use;
use crate::trusted::term::{Definition, Map, Name, Op, Sort, Term, domain_of, function_of_domain};

/// The sorts of all the arguments that a value of this sort can take in turn.
fn argument_sorts(sort: &Sort) -> Vec<Sort> {
    match sort.signature() {
        Some((from, to)) => [vec![from], argument_sorts(&to)].concat(),
        None => Vec::new(),
    }
}

fn predicate_sort(arguments: &[Sort]) -> Sort {
    arguments.iter().rfold(Sort::Bool, |to, from| Sort::function(from.clone(), to))
}

impl Context {
    /// Defines a domain for each of the functions that is recursive. They may call one another.
    pub fn define_domains(&mut self, functions: &[Name]) {
        let definitions = &mut self.vocabulary.definitions;
        let recursive = Vec::from_iter(functions.iter().filter(|name| definitions.is_recursive(name)));
        // The calls in the bodies must find that these have domains.
        for name in &recursive {
            definitions.functions.insert(domain_of(name), Definition { value: Term::bool(false) });
        }
        for name in recursive {
            let domain = self.domain(&self.vocabulary.definitions.functions[name].value);
            self.vocabulary.definitions.functions.insert(domain_of(name), domain);
        }
    }

    fn domain(&self, function: &Term) -> Definition {
        let (parameters, body) = match function.op() {
            Op::Lambda(_) => {
                let parameters = function.fresh_dummies(|name| self.is_taken(name));
                let body = function.arg(0).instantiate(&parameters);
                (parameters, body)
            }
            _ => (Vec::new(), function.clone()),
        };
        let mut domains = Map::default();
        for parameter in &parameters {
            let sorts = argument_sorts(parameter.sort());
            let predicate = |count: usize| {
                let name = format!("{}{}", super::name_of(parameter), "✓".repeat(count));
                Term::var(name, predicate_sort(&sorts[..count]))
            };
            domains.insert(parameter.clone(), Vec::from_iter((1..=sorts.len()).map(predicate)));
        }
        let all_parameters = Vec::from_iter(parameters.iter().chain(domains.values().flatten()).cloned());
        let conditions = Inspector { domains, ..self.inspector() }.conditions(&body);
        Definition::new(&all_parameters, &Term::and(conditions.into_iter().map(|condition| condition.holds)))
    }

    /// A call of a domain as a reader should see it: `can evaluate (f x)`.
    pub(super) fn as_call_of_domain(&self, term: &Term) -> Option<Term> {
        let (head, arguments) = term.spine();
        let Op::Defined(domain) = head.op() else { return None };
        let name = function_of_domain(domain)?;
        let arguments = arguments.get(..self.vocabulary.definitions.functions.get(name)?.arity())?;
        let sorts = Vec::from_iter(arguments.iter().map(|argument| argument.sort().clone()));
        let function = Term::with_sort(Op::Defined(name.into()), [], predicate_sort(&sorts));
        Some(can_evaluate(&function.applied(arguments.to_vec())))
    }
}

impl Inspector<'_> {
    /// `call` gives a recursive function exactly its parameters.
    pub fn of_recursive_call(&self, call: &Term) -> Condition {
        let (definitions, (head, arguments)) = (&self.context.vocabulary.definitions, call.spine());
        let Op::Defined(name) = head.op() else { return self.unknown(call) };
        if !definitions.functions.contains_key(&domain_of(name)) || self.may_compare_functions(call) {
            return self.unknown(call);
        }
        let (mut all_arguments, mut sorts) = (arguments.clone(), argument_sorts(head.sort()));
        sorts.truncate(arguments.len());
        for (place, parameter) in definitions.functions[name].value.op().dummies().iter().enumerate() {
            let taken = argument_sorts(&sorts[place]);
            for count in 1..=argument_sorts(&parameter.sort).len() {
                all_arguments.push(self.where_applicable(&arguments[place], &taken[..count]));
                sorts.push(predicate_sort(&taken[..count]));
            }
        }
        let domain = Term::with_sort(Op::Defined(domain_of(name)), [], predicate_sort(&sorts));
        self.about("the call", call, domain.applied(all_arguments), "endless, or meet a fault")
    }

    /// The predicate on arguments of these sorts that says where the function may be given the last of them.
    fn where_applicable(&self, function: &Term, sorts: &[Sort]) -> Term {
        let mut variables: Vec<Term> = Vec::new();
        for sort in sorts {
            let around = Term::new(Op::Tuple, variables.iter().chain([function]).cloned());
            let name = super::name_of(&self.context.fresh_index(&around)).clone();
            variables.push(Term::var(name, sort.clone()));
        }
        let uses = Vec::from_iter(variables.iter().cloned().map(Use::Argument));
        let conditions = self.of_last_use(function, &uses);
        Term::lambda(&variables, &Term::and(conditions.into_iter().map(|condition| condition.holds)))
    }

    /// A polymorphic function may compare its arguments, which its domain does not see to be functions.
    fn may_compare_functions(&self, call: &Term) -> bool {
        let (definitions, head) = (&self.context.vocabulary.definitions, call.spine().0);
        let Op::Defined(name) = head.op() else { return false };
        let mut parameters = Vec::new();
        definitions.functions[name].value.sort().accepts(head.sort(), &mut parameters);
        if !parameters.iter().any(|(_, sort)| definitions.holds_function(sort)) {
            return false;
        }
        let mut compares_any_sort = |part: &Term| {
            part.op().is_comparison()
                && part.arg(0).sort().any(&mut |sort| matches!(sort, Sort::Parameter(_)))
        };
        let reached = definitions.reachable(head);
        reached
            .iter()
            .filter_map(|name| definitions.functions.get(name))
            .any(|callee| callee.value.any(&mut compares_any_sort))
    }
}
