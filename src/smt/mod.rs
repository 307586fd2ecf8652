//! Claims as SMT-LIB scripts, for Z3 to give a second opinion.
//!
//! What SMT-LIB cannot say becomes a function about which nothing is known. So `unsat` always means that
//! the claim holds, while `sat` may not mean that it fails.

mod folds;
mod sorts;
mod terms;

use crate::solver::Theory;
use crate::term::{Map, Name, Set, Sort, Term};

/// A script that asserts the hypotheses and denies the claim. For a term that is no claim, it defines `result`.
pub(crate) fn script(theory: &Theory, hypotheses: &[Term], claim: &Term) -> String {
    let (sorts, names, plain_names, declarations, recursive, helpers) = Default::default();
    let mut script =
        Script { theory, sorts, names, plain_names, declarations, recursive, helpers, is_weakened: false };
    let mut commands: Vec<String> =
        hypotheses.iter().map(|own| format!("(assert {})", script.term(own))).collect();
    let text = script.term(claim);
    commands.push(match claim.sort() {
        Sort::Bool => format!("(assert (not {text}))\n(check-sat)"),
        sort => format!("(define-fun result () {} {text})", script.sort(sort)),
    });
    let mut lines = vec!["; `unsat` means that the claim holds.".to_string()];
    lines.extend(
        script.is_weakened.then(|| "; Some terms are left uninterpreted, so `sat` proves nothing.".into()),
    );
    lines.extend(script.sort_declarations());
    lines.extend(script.helpers.iter().map(|own| own.to_string()).chain(script.declarations));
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
    /// An operator left uninterpreted, with its sorts.
    Operator(String, Vec<Sort>),
}

struct Script<'a> {
    theory: &'a Theory<'a>,
    /// The sorts that need declaring, each with its constructors and their fields.
    sorts: Map<Sort, Vec<(Name, Vec<Sort>)>>,
    names: Map<Named, String>,
    /// Those that are spelled as their hints are.
    plain_names: Set<String>,
    declarations: Vec<String>,
    /// The head and the body of each defined function.
    recursive: Vec<(String, String)>,
    helpers: Set<&'static str>,
    is_weakened: bool,
}

impl Script<'_> {
    /// A symbol that is like the hint, and is neither reserved nor in use.
    fn new_name(&mut self, named: Named, hint: &str) -> String {
        let plain: String = hint.chars().filter(|c| c.is_ascii_alphanumeric() || *c == '_').collect();
        // No word of SMT-LIB has one letter and digits only; numbering the others spares a list of them.
        let is_safe = plain.starts_with(|c: char| c.is_ascii_alphabetic())
            && plain[1..].bytes().all(|byte| byte.is_ascii_digit())
            && self.plain_names.insert(plain.clone());
        let stem = if plain.starts_with(|c: char| c.is_ascii_alphabetic()) { &plain } else { "v" };
        let name = if is_safe { plain.clone() } else { format!("{stem}!{}", self.names.len()) };
        self.names.insert(named, name.clone());
        name
    }
}

fn applied(function: &str, arguments: impl IntoIterator<Item = String>) -> String {
    let arguments = Vec::from_iter(arguments);
    if arguments.is_empty() { function.into() } else { format!("({function} {})", arguments.join(" ")) }
}
