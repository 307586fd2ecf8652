//! Terms as text from which they can be rebuilt exactly, each after the declarations that it needs.

use crate::trusted::term::{
    Constructor, Definitions, Map, Monoid, Name, Op, Set, Sort, Speller, Spelling, Term, symbol,
};

/// A closed term that is larger than this is written once, and referred to by number.
const MAX_REPEATED_SIZE: usize = 8;
/// What is claimed is written out for people to read, unless it is larger than this.
const MAX_SIZE_IN_FULL: usize = 50_000;

pub(super) struct TermWriter<'a> {
    definitions: &'a Definitions,
    speller: Speller<'a>,
    /// For each variable, what the file calls it.
    variables: Map<Name, Name>,
    pub lines: Vec<String>,
    /// What each bare name stands for.
    names: Map<Name, Term>,
    datatypes: Set<Name>,
    functions: Set<Name>,
    monoids: Set<Monoid>,
    numbered: Set<Term>,
}

pub(super) fn list(parts: impl IntoIterator<Item = String>) -> String {
    format!("({})", Vec::from_iter(parts).join(" "))
}

pub(super) fn form(head: &str, parts: impl IntoIterator<Item = String>) -> String {
    list(std::iter::once(head.to_string()).chain(parts))
}

impl<'a> TermWriter<'a> {
    pub fn new(definitions: &'a Definitions, spelling: &'a Spelling) -> TermWriter<'a> {
        TermWriter {
            definitions,
            speller: spelling.speller(),
            variables: Map::default(),
            lines: Vec::new(),
            names: Map::default(),
            datatypes: Set::default(),
            functions: Set::default(),
            monoids: Set::default(),
            numbered: Set::default(),
        }
    }

    /// The line that says how the normal form sorts the variables written so far, unless it does so by their spelling.
    pub fn order(&mut self) -> Option<String> {
        // The variables of a law give way to values before anything is sorted.
        self.variables.retain(|name, _| !name.starts_with('?'));
        self.variables.sort_keys();
        if self.variables.values().is_sorted() {
            return None;
        }
        Some(form("order", self.variables.values().map(|name| symbol(name))))
    }

    /// The term with its large parts abbreviated.
    pub fn term(&mut self, term: &Term) -> String {
        self.text(term, &mut Vec::new(), true)
    }

    pub fn terms(&mut self, terms: &[Term]) -> String {
        list(terms.iter().map(|term| self.term(term)))
    }

    pub fn in_full(&mut self, term: &Term) -> String {
        self.text(term, &mut Vec::new(), term.size() > MAX_SIZE_IN_FULL)
    }

    fn sort(&mut self, sort: &Sort) -> String {
        match sort {
            Sort::Array(element) => form("Array", [self.sort(element)]),
            Sort::Function(from, to) => form("->", [self.sort(from), self.sort(to)]),
            Sort::Tuple(parts) => form("Tuple", parts.iter().map(|part| self.sort(part))),
            Sort::Record(fields) => {
                form("Record", fields.iter().map(|(name, sort)| list([symbol(name), self.sort(sort)])))
            }
            Sort::Collection(kind, element) => form(&format!("{kind:?}"), [self.sort(element)]),
            Sort::Named(name, arguments) => {
                self.declare_datatype(name);
                form(&format!("Named {}", symbol(name)), arguments.iter().map(|argument| self.sort(argument)))
            }
            _ => sort.to_string(),
        }
    }

    fn declare_datatype(&mut self, name: &Name) {
        let Some(constructors) = self.definitions.datatypes.get(name) else { return };
        if self.datatypes.insert(name.clone()) {
            let mut constructor = |declared: &Constructor| {
                form(
                    &symbol(&declared.name),
                    Vec::from_iter(declared.fields.iter().map(|field| self.sort(field))),
                )
            };
            let line =
                form(&format!("datatype {}", symbol(name)), constructors.iter().map(|c| constructor(c)));
            self.lines.push(line);
        }
    }

    /// The kernel opens a definition with the names of its parameters, so those must be read as the variables are,
    /// and must be such that it need not make up others.
    fn with_parameters_as_variables(&mut self, value: &Term) -> Term {
        let Op::Lambda(_) = value.op() else { return value.clone() };
        let parameters = value.fresh_dummies(|_| false);
        for name in parameters.iter().filter_map(Term::as_var) {
            self.variable(name);
        }
        Term::lambda(&parameters, &value.arg(0).instantiate(&parameters))
    }

    pub fn declare_function(&mut self, name: &Name) {
        let Some(definition) = self.definitions.functions.get(name) else { return };
        if self.functions.insert(name.clone()) {
            let value = self.with_parameters_as_variables(&definition.value);
            let line = form("define", [symbol(name), self.in_full(&value)]);
            self.lines.push(line);
        }
    }

    fn monoid(&mut self, monoid: &Monoid) -> String {
        let Monoid::Custom(custom) = monoid else { return monoid.word().into() };
        if !self.monoids.contains(monoid) {
            let parts = [symbol(&custom.name), self.in_full(&custom.operation), self.in_full(&custom.unit)];
            if self.monoids.insert(monoid.clone()) {
                self.lines.push(form(&format!("monoid m{}", self.monoids.len() - 1), parts));
            }
        }
        format!("m{}", self.monoids.get_index_of(monoid).unwrap_or(0))
    }

    fn constructor(&mut self, constructor: &Constructor) -> String {
        self.declare_datatype(&constructor.datatype);
        list([symbol(&constructor.datatype), symbol(&constructor.name)])
    }

    pub fn variable(&mut self, name: &Name) -> Name {
        let shown = self.speller.variable(name);
        self.variables.insert(name.clone(), shown.clone());
        shown
    }

    fn free_name(&mut self, term: &Term, name: &Name, dummies: &[Name]) -> String {
        let word = if term.as_var().is_some() { "variable" } else { "defined" };
        let explicit = form(word, [symbol(name), self.sort(term.sort())]);
        if !self.names.contains_key(name) {
            self.names.insert(name.clone(), term.clone());
            self.lines.push(explicit.clone());
        }
        if term.as_var().is_none() {
            self.declare_function(name);
        }
        if self.names[name] == *term && !dummies.contains(name) { symbol(name) } else { explicit }
    }

    fn text(&mut self, term: &Term, dummies: &mut Vec<Name>, abbreviates: bool) -> String {
        if !abbreviates || term.size() <= MAX_REPEATED_SIZE || !term.is_closed() {
            return self.unabbreviated(term, dummies, abbreviates);
        }
        if !self.numbered.contains(term) {
            let text = self.unabbreviated(term, &mut Vec::new(), true);
            if self.numbered.insert(term.clone()) {
                self.lines.push(format!("(term ${} {text})", self.numbered.len() - 1));
            }
        }
        format!("${}", self.numbered.get_index_of(term).unwrap_or(0))
    }

    fn unabbreviated(&mut self, term: &Term, dummies: &mut Vec<Name>, abbreviates: bool) -> String {
        let names = Vec::from_iter(term.op().dummies().iter().map(|dummy| self.speller.dummy(&dummy.name)));
        let binders = names.iter().zip(term.op().dummies());
        let binders = list(binders.map(|(name, dummy)| list([symbol(name), self.sort(&dummy.sort)])));
        let head = match term.op() {
            Op::Var(name) => {
                let shown = self.variable(name);
                return self.free_name(term, &shown, dummies);
            }
            Op::Defined(name) => return self.free_name(term, name, dummies),
            Op::Bound(index) => {
                let (outer, inner) = dummies.split_at(dummies.len().saturating_sub(*index as usize));
                return outer
                    .last()
                    .filter(|name| !inner.contains(name))
                    .map_or(term.head(), |name| symbol(name));
            }
            Op::Char(c) => return format!("(char {})", u32::from(*c)),
            Op::Bool(_) | Op::Int(_) | Op::Rational(_) | Op::Infinity(_) => return term.head(),
            Op::Fold(monoid @ Monoid::Custom(_), _) => format!("fold {} {binders}", self.monoid(monoid)),
            Op::Fold(..) | Op::Lambda(_) => format!("{} {binders}", term.head()),
            Op::Over(monoid) => format!("over {}", self.monoid(monoid)),
            Op::Record(names) => format!("record {}", list(names.iter().map(|name| symbol(name)))),
            Op::Construct(constructor) => format!("construct {}", self.constructor(constructor)),
            Op::Is(constructor) => format!("is {}", self.constructor(constructor)),
            Op::Field(constructor, index) => format!("field {} {index}", self.constructor(constructor)),
            Op::Finite => "finite".into(),
            Op::Code => "code".into(),
            _ => term.head(),
        };
        let outer = dummies.len();
        dummies.extend(names);
        let text = form(&head, term.args().iter().map(|operand| self.text(operand, dummies, abbreviates)));
        dummies.truncate(outer);
        term.stated_sort().map_or(text.clone(), |sort| form("as", [text, self.sort(sort)]))
    }
}
