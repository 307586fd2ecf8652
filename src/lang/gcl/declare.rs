//! Bringing the declarations of a block into scope, and typing expressions there.

use super::print::written_lines;
use super::syntax::{Datatype, Heading, Named, TypeSyntax};
use crate::lang::program::{
    Context, Declaration, Interval, Placed, Role, Scope, Type, blank_value, is_hole, name_of,
};
use crate::notation::{Elaborator, Expr, ExprKind};
use crate::source::{Diagnostic, Span};
use crate::trusted::term::{Constructor, Name, Op, Set, Sort, Term};
use std::sync::Arc;

pub(crate) type Checked<T> = Result<T, Diagnostic>;

/// The functions that `--known` gives their standard meaning, with how many integers each takes.
#[rustfmt::skip]
const KNOWN: &[(&str, Op, usize)] = &[
    ("gcd", Op::Gcd, 2), ("even", Op::Even, 1), ("odd", Op::Odd, 1), ("mod", Op::Mod, 2),
    ("max", Op::Max, 2), ("min", Op::Min, 2), ("abs", Op::Abs, 1), ("exp", Op::Pow, 2),
];

pub(crate) fn is_standard(name: &str) -> bool {
    KNOWN.iter().any(|(known, ..)| *known == name)
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Settings {
    pub knows_standard_functions: bool,
    pub allows_nat: bool,
}

pub(crate) struct Checker<'a> {
    pub text: &'a str,
    pub settings: Settings,
    pub context: Context,
    /// The places of the holes in the headings read so far.
    pub holes: Vec<Span>,
    pub errors: Vec<Diagnostic>,
}

impl Heading {
    /// The places of the holes in definitions, types and assumptions.
    pub fn holes(&self) -> Vec<Span> {
        fn in_expr(expr: &Expr, found: &mut Vec<Span>) {
            if matches!(&expr.kind, ExprKind::Name(name) if is_hole(name)) {
                found.push(expr.span);
            }
            expr.operands.iter().for_each(|operand| in_expr(operand, found));
        }
        fn in_type(syntax: &TypeSyntax, found: &mut Vec<Span>) {
            match syntax {
                TypeSyntax::Named(_, arguments) => arguments.iter().for_each(|part| in_type(part, found)),
                TypeSyntax::Function(sides) => sides.iter().for_each(|side| in_type(side, found)),
                TypeSyntax::Array(ends, element) => {
                    ends.iter().for_each(|(end, _)| in_expr(end, found));
                    in_type(element, found);
                }
            }
        }
        let mut found = Vec::new();
        for declared in &self.declarations {
            in_type(&declared.of_type, &mut found);
            declared.assumption.iter().for_each(|assumption| in_expr(assumption, &mut found));
        }
        let constructors = self.datatypes.iter().flat_map(|datatype| &datatype.constructors);
        let signed = self.signatures.iter().map(|(_, syntax)| syntax);
        signed
            .chain(constructors.flat_map(|(_, fields)| fields))
            .for_each(|syntax| in_type(syntax, &mut found));
        self.clauses.iter().for_each(|clause| in_expr(&clause.body, &mut found));
        found
    }
}

impl Context {
    /// An elaborator for these expressions, in which every name must be declared.
    pub fn elaborator<'a>(&self, exprs: impl IntoIterator<Item = &'a Expr>) -> Elaborator<'_> {
        let mut elaborator = Elaborator::new(&self.vocabulary);
        elaborator.allows_undeclared = false;
        for name in exprs.into_iter().flat_map(names_in).filter(|name| is_hole(name)) {
            let hole = Term::with_sort(Op::Defined(name.clone()), [], Sort::Parameter(0));
            elaborator.placeholders.insert(name, hole);
        }
        elaborator
    }

    /// The term of an expression, which must have this sort if one is given.
    pub fn term(&self, expr: &Expr, sort: Option<&Sort>) -> Checked<Term> {
        self.term_among(expr, sort, Vec::new())
    }

    /// Like [`Context::term`], where the expression may also name these variables.
    pub fn term_among(&self, expr: &Expr, sort: Option<&Sort>, variables: Vec<Term>) -> Checked<Term> {
        let mut elaborator = self.elaborator([expr]);
        elaborator
            .locals
            .extend(variables.into_iter().map(|variable| (name_of(&variable).clone(), variable)));
        let draft = match sort {
            Some(sort) => elaborator.check(expr, sort)?,
            None => elaborator.infer(expr)?,
        };
        elaborator.settle()?;
        Ok(self.with_arrays_compared(&reduced(&elaborator.finish(&draft))))
    }

    fn declared_type(&self, syntax: &TypeSyntax) -> Checked<Type> {
        self.type_of(syntax, &mut None, &mut |end| self.term(end, Some(&Sort::Int)))
    }

    /// `parameters` holds the type variables; with `None` there may be none.
    pub fn type_of(
        &self,
        syntax: &TypeSyntax,
        parameters: &mut Option<Vec<Name>>,
        bound: &mut dyn FnMut(&Expr) -> Checked<Term>,
    ) -> Checked<Type> {
        let ((name, span), arguments) = match syntax {
            TypeSyntax::Named(name, arguments) => (name, arguments),
            TypeSyntax::Function(sides) => {
                let from = self.type_of(&sides[0], parameters, bound)?.sort;
                return Ok(Type::plain(Sort::function(
                    from,
                    self.type_of(&sides[1], parameters, bound)?.sort,
                )));
            }
            TypeSyntax::Array(ends, element) => {
                let [(low, has_low), (high, has_high)] = &**ends;
                let ends = [(bound(low)?, *has_low), (bound(high)?, *has_high)];
                let mut element = self.type_of(element, parameters, bound)?;
                if element.intervals.is_empty() {
                    element.blank_cell = blank_value(&element.sort, &self.vocabulary.definitions);
                }
                element.intervals.insert(0, Interval { ends });
                return Ok(Type { sort: Sort::array(element.sort), ..element });
            }
        };
        let definitions = &self.vocabulary.definitions;
        let sort = match (&**name, parameters.as_mut()) {
            ("Int" | "Nat", _) => return Ok(Type { is_natural: &**name == "Nat", ..Type::plain(Sort::Int) }),
            ("Bool", _) => Sort::Bool,
            ("Char", _) => Sort::Char,
            _ if definitions.datatypes.contains_key(name) => {
                let wanted = definitions.parameter_count(name);
                if arguments.len() != wanted {
                    return Err(Diagnostic::error(
                        *span,
                        format!("`{name}` takes {wanted} type argument(s)"),
                    ));
                }
                let sorts =
                    arguments.iter().map(|argument| Ok(self.type_of(argument, parameters, bound)?.sort));
                Sort::Named(name.clone(), sorts.collect::<Checked<_>>()?)
            }
            (_, Some(known)) if name.starts_with(char::is_lowercase) && arguments.is_empty() => {
                if !known.contains(name) {
                    known.push(name.clone());
                }
                Sort::Parameter(known.iter().take_while(|other| *other != name).count() as u32)
            }
            _ => {
                let help =
                    "the types are Int, Bool, Char, `array [a..b) of T`, functions, and those of `data`";
                return Err(Diagnostic::error(*span, format!("`{name}` is no type")).with_help(help));
            }
        };
        Ok(Type::plain(sort))
    }
}

/// Every name in an expression, bound or free.
pub(crate) fn names_in(expr: &Expr) -> Vec<Name> {
    let at_top = if let ExprKind::Name(name) = &expr.kind { Some(name.clone()) } else { None };
    at_top.into_iter().chain(expr.operands.iter().flat_map(names_in)).collect()
}

/// Standard functions are bound to lambdas; this puts their operators in place of their calls.
pub(super) fn reduced(term: &Term) -> Term {
    term.rewrite(0, &mut |part, _| {
        let (head, arguments) = part.spine();
        match head.op() {
            Op::Lambda(dummies) if dummies.len() == arguments.len() => {
                let bare = |argument: &Term| reduced(&argument.operands(&Op::Finite)[0]);
                Some(head.arg(0).instantiate(&Vec::from_iter(arguments.iter().map(bare))))
            }
            _ => None,
        }
    })
}

impl Checker<'_> {
    /// Keeps the error, so that checking can go on.
    pub fn note<T>(&mut self, result: Checked<T>) -> Option<T> {
        result.map_err(|error| self.errors.push(error)).ok()
    }

    pub fn conjuncts(&mut self, predicate: &Expr) -> Vec<Placed> {
        if predicate.is(&Op::And) {
            return predicate.operands.iter().flat_map(|operand| self.conjuncts(operand)).collect();
        }
        let term = self.note(self.context.term(predicate, Some(&Sort::Bool)));
        vec![(term.unwrap_or(Term::bool(true)), predicate.span)]
    }

    /// Declares everything in the heading. Also gives the assumptions that speak of variables.
    pub fn declare(&mut self, heading: &Heading) -> (Scope, Vec<Placed>) {
        self.refuse_repeated_names(heading);
        self.holes.extend(heading.holes());
        let outer = self.context.vocabulary.names.clone();
        self.declare_datatypes(&heading.datatypes);
        let is_defined = |name: &Name| heading.clauses.iter().any(|clause| clause.name.0 == *name);
        let declared = heading.declarations.iter().map(|one| (&one.names, &one.of_type, one.role, None));
        let signed = heading
            .signatures
            .iter()
            .map(|(names, of_type)| (names, of_type, Role::Constant, Some(Vec::new())));
        let mut pending = Vec::new();
        // Intervals may mention any name of the block, so they wait until all are in scope.
        for (names, syntax, role, mut parameters) in declared.chain(signed) {
            let of_type = self.context.type_of(syntax, &mut parameters, &mut |_| Ok(Term::int(0)));
            let of_type = self.note(of_type.and_then(|of_type| self.allowed(of_type, names[0].1)));
            for (written, span) in names.iter().filter(|(name, _)| !is_defined(name)) {
                let declared =
                    self.declare_name(written, role, of_type.clone(), parameters.iter().flatten().count());
                pending.extend(declared.map(|declaration| (declaration, syntax, *span)));
            }
        }
        // Definitions need the intervals to compare arrays, though an interval may also need a definition.
        for (declaration, syntax, _) in &pending {
            if let Ok(of_type) = self.context.declared_type(syntax) {
                self.context.declare(Declaration { of_type, ..declaration.clone() });
            }
        }
        self.define(heading);
        let mut scope = Scope {
            text: heading.places.iter().map(|&place| written_lines(self.text, place).join("\n")).collect(),
            ..Scope::default()
        };
        for (mut declaration, syntax, span) in pending {
            let of_type = self.context.declared_type(syntax);
            declaration.of_type = self.note(of_type).unwrap_or(declaration.of_type);
            self.context.declare(declaration.clone());
            scope.places.insert(declaration.variable.clone(), span);
            scope.declarations.push(declaration);
        }
        scope.names = self.context.vocabulary.names.clone();
        scope.names.retain(|name, meaning| outer.get(name) != Some(meaning));
        let mut of_variables = Vec::new();
        for assumption in heading.declarations.iter().filter_map(|declared| declared.assumption.as_ref()) {
            for conjunct in self.conjuncts(assumption) {
                let may_change = conjunct.0.variables().iter().any(|name| self.context.is_variable(name));
                if may_change { &mut of_variables } else { &mut scope.assumptions }.push(conjunct);
            }
        }
        self.context.assumptions.extend(scope.assumptions.iter().map(|(assumption, _)| assumption.clone()));
        (scope, of_variables)
    }

    fn allowed(&self, of_type: Type, span: Span) -> Checked<Type> {
        if of_type.is_natural && !self.settings.allows_nat {
            return Err(
                Diagnostic::error(span, "GCL has no type `Nat`").with_help("use `Int`, and assume `≥ 0`")
            );
        }
        Ok(of_type)
    }

    /// `None` if the name stands for something other than a constant or a variable.
    fn declare_name(
        &mut self,
        written: &Name,
        role: Role,
        of_type: Option<Type>,
        parameters: usize,
    ) -> Option<Declaration> {
        let standard =
            KNOWN.iter().find(|(name, ..)| self.settings.knows_standard_functions && *name == &**written);
        let standard = standard.map(|(_, op, arity)| {
            let variables =
                Vec::from_iter(["a", "b"][..*arity].iter().map(|name| Term::var(*name, Sort::Int)));
            Term::lambda(&variables, &Term::new(op.clone(), variables.clone()))
        });
        let meaning = match (of_type, standard) {
            // It fits everywhere, so that the error in its type has no echoes.
            (None, _) => self.arbitrary(written, Sort::Parameter(0)),
            (Some(of_type), Some(standard)) if *standard.sort() == of_type.sort => standard,
            (Some(of_type), _) if parameters > 0 => self.arbitrary(written, of_type.sort),
            (Some(of_type), _) => {
                let variable = self.context.unused_variable(written, of_type.sort.clone());
                let declaration = Declaration { variable, written: written.clone(), role, of_type };
                self.context.declare(declaration.clone());
                return Some(declaration);
            }
        };
        self.context.vocabulary.names.insert(written.clone(), meaning);
        None
    }

    /// A function of which nothing is known, under a name that no definition has or will get.
    pub(super) fn arbitrary(&mut self, written: &str, sort: Sort) -> Term {
        let name = name_of(&self.context.unused_variable(written, Sort::Int)).clone();
        self.context.captured.insert(name.clone(), Vec::new());
        Term::with_sort(Op::Defined(name), [], sort)
    }

    fn refuse_repeated_names(&mut self, heading: &Heading) {
        let declared = heading.declarations.iter().flat_map(|declared| &declared.names);
        let signed = heading.signatures.iter().flat_map(|(names, _)| names);
        let constructors =
            heading.datatypes.iter().flat_map(|datatype| &datatype.constructors).map(|(name, _)| name);
        let mut defined = Set::default();
        defined.extend(signed.clone().map(|(name, _)| name));
        let first_clauses =
            heading.clauses.iter().map(|clause| &clause.name).filter(|(name, _)| defined.insert(name));
        let mut all: Vec<&Named> = declared.chain(signed).chain(constructors).chain(first_clauses).collect();
        all.sort_by_key(|(_, span)| *span);
        let mut seen = Set::default();
        for (name, span) in all {
            if matches!(&**name, "True" | "False") || is_hole(name) {
                self.errors.push(Diagnostic::error(*span, format!("`{name}` cannot be declared")));
            } else if !seen.insert(name) {
                self.errors.push(Diagnostic::error(*span, format!("`{name}` is declared twice")));
            }
        }
    }

    fn declare_datatypes(&mut self, datatypes: &[Datatype]) {
        for Datatype { name: (name, span), parameters, .. } in datatypes {
            let definitions = &mut self.context.vocabulary.definitions;
            definitions.datatype_parameters.insert(name.clone(), parameters.len());
            let is_built_in = matches!(&**name, "Int" | "Nat" | "Bool" | "Char" | "Program");
            if definitions.datatypes.insert(name.clone(), Vec::new()).is_some() || is_built_in {
                self.errors.push(Diagnostic::error(*span, format!("there is a type `{name}` already")));
            }
        }
        for Datatype { name: (datatype, _), parameters, constructors } in datatypes {
            for (index, ((name, span), fields)) in (0..).zip(constructors) {
                let mut known = Some(parameters.clone());
                let field =
                    |field| Ok(self.context.type_of(field, &mut known, &mut |_| Ok(Term::int(0)))?.sort);
                let fields = fields.iter().map(field).collect::<Checked<Vec<Sort>>>();
                let fields = self.note(fields).unwrap_or_default();
                if let Some(stray) = known.iter().flatten().nth(parameters.len()) {
                    self.errors
                        .push(Diagnostic::error(*span, format!("`{stray}` is no parameter of `{datatype}`")));
                }
                let constructor =
                    Constructor { datatype: datatype.clone(), index, name: name.clone(), fields };
                self.context.vocabulary.definitions.datatypes[datatype].push(Arc::new(constructor));
            }
        }
    }
}
