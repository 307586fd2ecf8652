//! Claims as SMT-LIB scripts, for Z3 to give a second opinion.
//!
//! What SMT-LIB cannot say becomes a sort or a function about which nothing is known. So `unsat` always means
//! that the claim holds, and the script warns where `sat` may not mean that it fails.

mod binders;
mod calls;
mod extended;
mod sorts;
mod terms;

use crate::engine::Admission;
use crate::solver::Theory;
use crate::trusted::term::{Map, Op, Set, Sort, Term};
use sorts::DeclaredSort;

const WEAKENED: &str = "; Some terms are left uninterpreted, so `sat` proves nothing.";

/// A script that asserts the hypotheses and denies the claim. For a term that is no claim, it defines `result`.
pub(crate) fn script(theory: &Theory, hypotheses: &[Term], claim: &Term) -> String {
    let bodies = theory.definitions.functions.values().map(|definition| &definition.value);
    let free = hypotheses.iter().chain([claim]).chain(bodies).flat_map(Term::variables).collect();
    let mut script = Script::new(theory, free);
    // As for `prove`, a formula counts only where its casts and its lazy values are finite.
    let admission = Admission::new(theory, &|_, _| false);
    let demands = |formula: &Term| Term::and(admission.demands(formula)).conjuncts();
    let mut commands = Vec::new();
    for hypothesis in hypotheses {
        let demands = demands(hypothesis);
        script.is_weakened |= !demands.is_empty();
        let usable = demands.iter().rfold(hypothesis.clone(), |rest, demand| demand.implies(&rest));
        commands.push(format!("(assert {})", script.term(&usable)));
    }
    let demands = if *claim.sort() == Sort::Bool { demands(claim) } else { Vec::new() };
    script.is_weakened |= !demands.is_empty();
    let text = script.term(&Term::and(demands.into_iter().chain([claim.clone()])));
    commands.push(match claim.sort() {
        Sort::Bool => format!("(assert (not {text}))\n(check-sat)"),
        sort => format!("(define-fun result () {} {text})", script.sort(sort)),
    });
    let mut lines = vec!["; `unsat` means that the claim holds.".to_string()];
    if script.is_weakened {
        lines.push(WEAKENED.into());
    }
    lines.extend(script.preamble);
    lines.extend(script.declarations);
    if !script.recursive.is_empty() {
        let (heads, bodies): (Vec<_>, Vec<_>) = script.recursive.into_iter().unzip();
        lines.push(format!("(define-funs-rec\n  ({})\n  ({}))", heads.join("\n   "), bodies.join("\n   ")));
    }
    lines.extend(commands);
    lines.join("\n")
}

/// What has a name in the script.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Named {
    /// A variable, a defined function, or a quantifier as a function of the dummies around it.
    Term(Term),
    /// An operator left uninterpreted, with the sorts of its operands and of its result.
    Operator(Op, Vec<Sort>),
}

struct Script<'a> {
    theory: &'a Theory<'a>,
    /// The variables of the problem. Any other variable stands for a dummy.
    free: Set<Term>,
    sorts: Map<Sort, DeclaredSort>,
    names: Map<Named, String>,
    /// The names that are spelled as their hints are.
    plain_names: Set<String>,
    /// Sorts and fixed helper functions, each after those that it uses.
    preamble: Set<String>,
    declarations: Vec<String>,
    /// The head and the body of each defined function.
    recursive: Vec<(String, String)>,
    is_weakened: bool,
}

impl<'a> Script<'a> {
    fn new(theory: &'a Theory<'a>, free: Set<Term>) -> Script<'a> {
        Script {
            theory,
            free,
            sorts: Map::default(),
            names: Map::default(),
            plain_names: Set::default(),
            preamble: Set::default(),
            declarations: Vec::new(),
            recursive: Vec::new(),
            is_weakened: false,
        }
    }

    /// A symbol that is like the hint, and is neither reserved nor in use.
    fn new_name(&mut self, named: Named, hint: &str) -> String {
        let plain: String = hint.chars().filter(|c| c.is_ascii_alphanumeric() || *c == '_').collect();
        let stem = if plain.starts_with(|c: char| c.is_ascii_alphabetic()) { &plain } else { "v" };
        // No word of SMT-LIB has one letter and digits only; numbering the others spares a list of them.
        let is_safe =
            stem[1..].bytes().all(|byte| byte.is_ascii_digit()) && self.plain_names.insert(stem.to_string());
        let name = if is_safe { stem.to_string() } else { format!("{stem}!{}", self.names.len()) };
        self.names.insert(named, name.clone());
        name
    }

    /// A variable to stand for a dummy, named apart from the free variables and from `others`.
    fn dummy(&self, hint: &str, sort: &Sort, others: &[Term]) -> Term {
        Term::fresh(hint, sort.clone(), |name| {
            self.free.iter().chain(others).any(|taken| taken.as_var().is_some_and(|taken| **taken == *name))
        })
    }

    /// The list that declares these variables as a binder's or a function's.
    fn parameters(&mut self, variables: &[Term]) -> String {
        let mut declared = Vec::new();
        for variable in variables {
            declared.push(format!("({} {})", self.term(variable), self.sort(variable.sort())));
        }
        format!("({})", declared.join(" "))
    }

    fn declare_unknown(&mut self, name: &str, parameters: &[Term], sort: &Sort) {
        let sorts: Vec<String> = parameters.iter().map(|parameter| self.sort(parameter.sort())).collect();
        let line = format!("(declare-fun {name} ({}) {})", sorts.join(" "), self.sort(sort));
        self.declarations.push(line);
        self.is_weakened = true;
    }

    fn define(&mut self, name: &str, parameters: &[Term], sort: &Sort, body: String) {
        let head = format!("({name} {} {})", self.parameters(parameters), self.sort(sort));
        self.recursive.push((head, body));
    }
}

fn applied(function: &str, arguments: impl IntoIterator<Item = String>) -> String {
    let arguments = Vec::from_iter(arguments);
    if arguments.is_empty() { function.into() } else { format!("({function} {})", arguments.join(" ")) }
}
