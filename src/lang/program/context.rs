//! The names in scope at a point of a program, and printing terms and states with them.

use super::name_of;
use crate::notation::{self, Style, Vocabulary};
use crate::trusted::eval::{Assignment, Fuel, Value, evaluate};
use crate::trusted::term::{Int, Map, Monoid, Name, Op, Sort, Term};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Type {
    pub sort: Sort,
    /// One for each dimension of an array, outermost first.
    pub intervals: Vec<Interval>,
    /// Whether it is `Nat`, or an array of those.
    pub is_natural: bool,
    /// For an array, what the innermost cells of a local one start with, if their type has such a value.
    pub blank_cell: Option<Term>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Interval {
    /// The lower end and the upper one, each with whether it is included.
    pub ends: [(Term, bool); 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Constant,
    Variable,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Declaration {
    /// Its name is primed if the written one hides another, so that no two in scope are alike.
    pub variable: Term,
    pub written: Name,
    pub role: Role,
    pub of_type: Type,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Context {
    pub vocabulary: Vocabulary,
    pub declarations: Map<Name, Declaration>,
    /// The declared names that each definition mentions. It takes them as its first arguments.
    pub captured: Map<Name, Vec<Term>>,
    /// What is given of the constants.
    pub assumptions: Vec<Term>,
    /// For each variable that holds functions, all that the program assigns to it. The variable stands for its
    /// own initial value. This is `None` where the program is not known in advance.
    pub holdings: Option<Map<Term, Vec<Term>>>,
}

impl Type {
    /// A type that says no more than its sort.
    pub fn plain(sort: Sort) -> Type {
        Type { sort, intervals: Vec::new(), is_natural: false, blank_cell: None }
    }

    /// The least index and the least beyond, for each dimension in turn.
    pub fn limits(&self) -> Vec<Term> {
        self.intervals.iter().flat_map(Interval::limits).collect()
    }

    /// The type of the elements of an array.
    pub fn element(&self) -> Type {
        let sort = self.sort.signature().map_or(Sort::Int, |(_, element)| element);
        Type {
            sort,
            intervals: self.intervals.iter().skip(1).cloned().collect(),
            is_natural: self.is_natural,
            blank_cell: if self.intervals.len() > 1 { self.blank_cell.clone() } else { None },
        }
    }

    /// What the type says of a value beyond its sort, if anything.
    pub fn holds(&self, value: &Term) -> Option<Term> {
        let Some(interval) = self.intervals.first() else {
            return if self.is_natural { Some(Term::binary(Op::Ge, value, &Term::int(0))) } else { None };
        };
        let ends = interval.ends.iter().map(|(end, _)| end).chain([value]);
        let index = Term::fresh("i", Sort::Int, |name| {
            ends.clone().any(|part| part.mentions(&Term::var(name, Sort::Int)))
        });
        let each = self.element().holds(&value.applied([index.clone()]))?;
        Some(Term::fold(Monoid::All, std::slice::from_ref(&index), &interval.contains(&index), &each))
    }
}

impl Declaration {
    pub fn as_written(&self) -> Term {
        Term::var(self.written.clone(), self.variable.sort().clone())
    }
}

impl Interval {
    pub fn contains(&self, index: &Term) -> Term {
        let [(low, has_low), (high, has_high)] = &self.ends;
        let below = |a: &Term, b: &Term, includes: bool| if includes { a.at_most(b) } else { a.less_than(b) };
        Term::and([below(low, index, *has_low), below(index, high, *has_high)])
    }

    /// The least index, and the least beyond the interval.
    pub fn limits(&self) -> [Term; 2] {
        let [(low, has_low), (high, has_high)] = &self.ends;
        let next = |end: &Term, moves: bool| if moves { end.plus(&Term::int(1)) } else { end.clone() };
        [next(low, !has_low), next(high, *has_high)]
    }
}

impl Context {
    /// A name for a new declaration that is not in scope yet.
    pub fn unused_variable(&self, written: &str, sort: Sort) -> Term {
        Term::fresh(written, sort, |name| self.is_taken(name))
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.declarations.contains_key(name) || self.captured.contains_key(name)
    }

    pub fn declare(&mut self, declaration: Declaration) {
        self.vocabulary.names.insert(declaration.written.clone(), declaration.variable.clone());
        self.declarations.insert(name_of(&declaration.variable).clone(), declaration);
    }

    /// This context as it is inside a block.
    pub fn within(&self, scope: &super::Scope) -> Context {
        let mut inner = self.clone();
        scope.declarations.iter().cloned().for_each(|declaration| inner.declare(declaration));
        inner.vocabulary.names.extend(scope.names.clone());
        inner.assumptions.extend(scope.assumptions.iter().map(|(assumption, _)| assumption.clone()));
        inner
    }

    pub fn declaration(&self, variable: &Term) -> Option<&Declaration> {
        self.declarations.get(variable.as_var()?)
    }

    pub fn is_variable(&self, term: &Term) -> bool {
        self.declaration(term).is_some_and(|declaration| declaration.role == Role::Variable)
    }

    pub fn variables(&self) -> Vec<Term> {
        self.declarations.values().map(|d| d.variable.clone()).filter(|v| self.is_variable(v)).collect()
    }

    /// Whether the term, or a definition that it uses, has a hole.
    pub fn reaches_hole(&self, term: &Term) -> bool {
        self.vocabulary.definitions.reachable(term).iter().any(|name| super::is_hole(name))
    }

    /// The body of a call of a definition that is not recursive.
    pub fn unfolded(&self, call: &Term) -> Option<Term> {
        let definitions = &self.vocabulary.definitions;
        let Op::Defined(name) = call.spine().0.op() else { return None };
        let body = definitions.unfold(call)?;
        if definitions.is_recursive(name) { None } else { Some(body) }
    }

    /// Whether the program has given a meaning of its own to the name of a standard function.
    fn hides(&self, standard: &str) -> bool {
        match self.vocabulary.names.get(standard) {
            Some(meaning) => !matches!(meaning.op(), Op::Lambda(_)),
            None => self.vocabulary.definitions.functions.contains_key(standard),
        }
    }

    /// The term as it would be written here.
    pub fn readable(&self, term: &Term) -> Term {
        self.with_plain_calls(term).without_standard_functions(&|name| self.hides(name))
    }

    /// No captured names stand among the arguments of definitions, and what lowering has spelled out is put back.
    fn with_plain_calls(&self, term: &Term) -> Term {
        term.rewrite(0, &mut |part, _| {
            if let Some(short) = self.as_comparison_of_arrays(part).or_else(|| self.as_call_of_domain(part)) {
                return Some(self.with_plain_calls(&short));
            }
            let (head, arguments) = part.spine();
            let Op::Defined(name) = head.op() else { return None };
            let captured = self.captured.get(name).filter(|captured| captured.len() <= arguments.len())?;
            let (given, written) = arguments.split_at(captured.len());
            let changes = Vec::from_iter(captured.iter().zip(given).filter(|(old, new)| old != new));
            let sort = head.applied(given.iter().cloned()).sort().clone();
            let name = match self.unfolded(part) {
                _ if changes.is_empty() => name.clone(),
                Some(body) => return Some(self.with_plain_calls(&body)),
                None => {
                    let (old, new): (Vec<_>, Vec<_>) =
                        changes.into_iter().map(|(old, new)| (self.print(old), self.print(new))).unzip();
                    format!("{name}[{} \\ {}]", old.join(", "), new.join(", ")).into()
                }
            };
            let head = Term::with_sort(Op::Defined(name), [], sort);
            Some(head.applied(written.iter().map(|argument| self.with_plain_calls(argument))))
        })
    }

    pub fn print(&self, term: &Term) -> String {
        self.print_renamed(term, &[])
    }

    pub fn print_renamed(&self, term: &Term, renaming: &[(Term, Term)]) -> String {
        notation::print(&self.readable(term).substitute(renaming), Style::Text)
    }

    /// The text of the term in this scope, if it reads back there as the same term. A hidden name has no text,
    /// and neither has what `case` becomes in the IR.
    pub fn written(&self, term: &Term) -> Option<String> {
        let as_written = self.readable(term).rewrite(0, &mut |part, _| {
            let (Op::Var(_) | Op::Defined(_)) = part.op() else { return None };
            let mut names = self.vocabulary.names.iter();
            let (written, _) = names.find(|(_, meaning)| meaning.spine().0.op() == part.op())?;
            Some(Term::with_sort(Op::Defined(written.clone()), [], part.sort().clone()))
        });
        let text = notation::print(&as_written, Style::Text);
        let (expr, _) = notation::parse_expression(&text).ok()?;
        let initials = term.variables().into_iter().filter(super::is_initial);
        let read = self.term_among(&expr, Some(term.sort()), initials.collect()).ok()?;
        if read.reads_as(term) { Some(text) } else { None }
    }

    pub fn print_type(&self, of_type: &Type) -> String {
        let mut text = String::new();
        let mut sort = of_type.sort.clone();
        for Interval { ends: [(low, has_low), (high, has_high)] } in &of_type.intervals {
            let (open, close) = (if *has_low { '[' } else { '(' }, if *has_high { ']' } else { ')' });
            text += &format!("array {open}{}..{}{close} of ", self.print(low), self.print(high));
            sort = sort.signature().map_or(Sort::Int, |(_, element)| element);
        }
        text + &if of_type.is_natural { "Nat".into() } else { print_sort(&sort, false) }
    }

    /// The indices of an interval in a state, if its ends have values there.
    pub fn indices(&self, interval: &Interval, state: &Assignment) -> Option<std::ops::Range<Int>> {
        let value =
            |end: Term| match evaluate(&end, &self.vocabulary.definitions, state, Fuel::steps(100_000)) {
                Ok(Value::Int(value)) => Some(value),
                _ => None,
            };
        let [low, high] = interval.limits().map(value);
        Some(low?..high?)
    }
}

fn print_sort(sort: &Sort, is_operand: bool) -> String {
    let text = match sort {
        Sort::Function(from, to) => format!("{} -> {}", print_sort(from, true), print_sort(to, false)),
        Sort::Named(name, arguments) if !arguments.is_empty() => {
            arguments.iter().fold(name.to_string(), |text, argument| text + " " + &print_sort(argument, true))
        }
        _ => return sort.to_string(),
    };
    if is_operand { format!("({text})") } else { text }
}
