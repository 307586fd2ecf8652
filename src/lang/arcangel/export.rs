//! Finished code as an annotated GCL program.
//!
//! To GCL an invariant is all that is known at a loop, so the invariants also get what the derivation
//! knew in other ways: that a `Nat` is not negative, and the precondition on the initial values.

use super::print::one_line;
use crate::lang::gcl;
use crate::lang::program::{
    Assertion, Context, Declaration, Guarded, Kind, Mode, Program, Role, Scope, Specification, Type, initial,
    is_initial, name_of,
};
use crate::source::Span;
use crate::trusted::term::{Set, Term};

/// `code` was derived from `start`. The error says what stands in the way.
pub(crate) fn export(
    start: &Program,
    code: &Program,
    scope: &Scope,
    context: &Context,
) -> Result<String, String> {
    let mut exporter = Exporter { context: context.clone(), renaming: Vec::new(), copies: Vec::new() };
    let pre = outermost(start, true).map_or(Vec::new(), |first| first.pre.conjuncts());
    let is_whole = |last: &&Specification| {
        matches!(start.kind, Kind::Specification(_)) || !last.post.variables().iter().any(is_initial)
    };
    let post = outermost(start, false).filter(is_whole).map(|last| &last.post);
    let (mut statements, mut to_copies) = (Vec::new(), Vec::new());
    for declared in context
        .declarations
        .values()
        .filter(|one| post.is_some_and(|post| post.mentions(&initial(&one.variable))))
    {
        let copy = exporter.declare(&format!("{}_0", declared.written), declared);
        statements.push(statement(Kind::Assign(vec![(copy.clone(), declared.variable.clone())])));
        exporter.renaming.push((initial(&declared.variable), copy.clone()));
        to_copies.push((declared.variable.clone(), copy));
    }
    exporter.copies = to_copies.clone();
    exporter.translate(code, &mut statements)?;
    statements.extend(post.map(|post| assertion(vec![post.substitute(&exporter.renaming)])));
    let changed = Vec::from_iter(code.assigned());
    let of_copies =
        pre.iter().filter(|fact| fact.mentions_any(&changed)).map(|fact| fact.substitute(&to_copies));
    let lasting = Vec::from_iter(of_copies.filter(|fact| !fact.mentions_any(&changed)));
    let mut whole = statement(Kind::Sequence(statements));
    let read = exporter.annotate(&mut whole, Set::default(), &lasting);
    if let Some(stray) = read.iter().find(|name| exporter.context.declaration(name).is_none()) {
        return Err(format!(
            "the logical constant `{}` is in use, and nothing tells its value",
            name_of(stray)
        ));
    }
    let pre =
        [pre, exporter.naturals(|one| one.role == Role::Variable && read.contains(&one.variable))].concat();
    let statements = if pre.is_empty() { vec![whole] } else { vec![assertion(pre), whole] };
    let heading = Scope { text: exporter.heading(scope, context), ..Scope::default() };
    let text = gcl::print(&heading, &statements, &exporter.context, None)
        .ok_or("one of its expressions has no text in GCL")?;
    match gcl::read(&text, gcl::Settings::default()) {
        Ok(_) => Ok(text),
        Err(errors) => Err(format!("part of it has no text in GCL: {}", errors[0].message)),
    }
}

/// The specification that a program starts or ends with.
fn outermost(program: &Program, is_first: bool) -> Option<&Specification> {
    match &program.kind {
        Kind::Specification(specification) => Some(specification),
        Kind::Sequence(parts) => outermost(&parts[usize::from(!is_first)], is_first),
        _ => None,
    }
}

fn statement(kind: Kind) -> Program {
    Program::new(kind, Span::default())
}

fn assertion(conjuncts: Vec<Term>) -> Program {
    let conjuncts = conjuncts.into_iter().map(|conjunct| (conjunct, Span::default())).collect();
    statement(Kind::Assert(Assertion { conjuncts, bound: None, span: Span::default() }))
}

fn without_nat(text: &str) -> String {
    let is_word = |c: char| c.is_alphanumeric() || "_'".contains(c);
    let piece = |piece: &str| match piece.strip_prefix("Nat") {
        Some(rest) if !rest.starts_with(is_word) => format!("Int{rest}"),
        _ => piece.to_string(),
    };
    text.split_inclusive(|c| !is_word(c)).map(piece).collect()
}

fn is_in_an_invariant(name: &Term, program: &Program) -> bool {
    if let Kind::Do(_, Some(annotation)) = &program.kind
        && annotation.conjuncts.iter().chain(&annotation.bound).any(|(term, _)| term.mentions(name))
    {
        return true;
    }
    program.parts().into_iter().any(|part| is_in_an_invariant(name, part))
}

struct Exporter {
    /// With every local variable declared at the top.
    context: Context,
    /// From the local names in scope to their variables.
    renaming: Vec<(Term, Term)>,
    /// Variables with others that are known to hold their present values.
    copies: Vec<(Term, Term)>,
}

impl Exporter {
    fn declare(&mut self, hint: &str, like: &Declaration) -> Term {
        let variable = self.context.unused_variable(hint, like.variable.sort().clone());
        let written = name_of(&variable).clone();
        self.context.declare(Declaration {
            variable: variable.clone(),
            written,
            role: Role::Variable,
            ..like.clone()
        });
        variable
    }

    fn hoist(&mut self, local: &Declaration) -> Term {
        let variable = self.declare(&local.written, local);
        self.renaming.insert(0, (local.variable.clone(), variable.clone()));
        variable
    }

    /// Only a local array starts with values in its cells, so one that was hoisted is copied from a local one.
    fn blank_cells(&mut self, hoisted: &Term, statements: &mut Vec<Program>) {
        let declared = self.context.declarations[name_of(hoisted)].clone();
        if declared.of_type.blank_cell.is_none() {
            return;
        }
        let variable = self.context.unused_variable("blank", hoisted.sort().clone());
        let written = name_of(&variable).clone();
        let mut body = Vec::new();
        self.assign(vec![(hoisted.clone(), variable.clone())], &mut body);
        let scope = Scope {
            text: vec![format!("var {written} : {}", self.context.print_type(&declared.of_type))],
            declarations: vec![Declaration { variable, written, ..declared }],
            ..Scope::default()
        };
        statements.push(statement(Kind::Block(scope, Box::new(statement(Kind::Sequence(body))))));
    }

    fn term(&self, term: &Term) -> Term {
        term.substitute(&self.renaming)
    }

    fn assign(&mut self, pairs: Vec<(Term, Term)>, statements: &mut Vec<Program>) {
        self.copies.retain(|(variable, _)| pairs.iter().all(|(assigned, _)| assigned != variable));
        if !pairs.is_empty() {
            statements.push(statement(Kind::Assign(pairs)));
        }
    }

    fn translate(&mut self, program: &Program, statements: &mut Vec<Program>) -> Result<(), String> {
        let outer = self.renaming.clone();
        for (constant, value) in
            program.snapshots.iter().filter(|(constant, _)| is_in_an_invariant(constant, program))
        {
            let value = self.term(value);
            if let Some((_, copy)) = self.copies.iter().find(|(variable, _)| *variable == value) {
                self.renaming.insert(0, (constant.clone(), copy.clone()));
                continue;
            }
            let plain = Type::plain(constant.sort().clone());
            let of_type = self.context.declaration(&value).map_or(plain, |declared| declared.of_type.clone());
            let written = name_of(constant).clone();
            let copy = self.hoist(&Declaration {
                variable: constant.clone(),
                written,
                role: Role::Variable,
                of_type,
            });
            self.assign(vec![(copy.clone(), value.clone())], statements);
            self.copies.push((value, copy));
        }
        match &program.kind {
            Kind::Procedure(..) | Kind::Call(..) => return Err("GCL has no procedures".into()),
            Kind::Specification(_) => {
                statements.push(statement(Kind::Hole(format!("[! {} !]", one_line(program, &self.context)))));
            }
            Kind::Assign(pairs) => {
                self.assign(pairs.iter().map(|(x, e)| (self.term(x), self.term(e))).collect(), statements)
            }
            Kind::Sequence(parts) => parts.iter().try_for_each(|part| self.translate(part, statements))?,
            Kind::If(branches) => statements.push(statement(Kind::If(self.guarded(branches, program)?))),
            Kind::Do(branches, annotation) => {
                let mut annotation = annotation.clone();
                for (term, _) in annotation
                    .iter_mut()
                    .flat_map(|invariant| invariant.conjuncts.iter_mut().chain(&mut invariant.bound))
                {
                    *term = self.term(term);
                }
                self.forget(program);
                statements.push(statement(Kind::Do(self.guarded(branches, program)?, annotation)));
            }
            Kind::Block(scope, body) => {
                for declaration in scope.declarations.iter().filter(|one| one.role == Role::Variable) {
                    let variable = self.hoist(declaration);
                    self.blank_cells(&variable, statements);
                }
                self.translate(body, statements)?;
            }
            Kind::Parameterised(parameters, body, arguments) => {
                let arguments =
                    Vec::from_iter(arguments.iter().flatten().map(|argument| self.term(argument)));
                let locals =
                    Vec::from_iter(parameters.iter().map(|(mode, declared)| (*mode, self.hoist(declared))));
                let unless =
                    |excluded| locals.iter().zip(&arguments).filter(move |((mode, _), _)| *mode != excluded);
                self.assign(
                    unless(Mode::Result).map(|((_, local), given)| (local.clone(), given.clone())).collect(),
                    statements,
                );
                for (_, local) in locals.iter().filter(|(mode, _)| *mode == Mode::Result) {
                    self.blank_cells(local, statements);
                }
                self.translate(body, statements)?;
                self.assign(
                    unless(Mode::Value).map(|((_, local), given)| (given.clone(), local.clone())).collect(),
                    statements,
                );
            }
            other => statements.push(statement(other.clone())),
        }
        self.renaming = outer;
        Ok(())
    }

    fn forget(&mut self, program: &Program) {
        let changed = Vec::from_iter(program.assigned().iter().map(|variable| self.term(variable)));
        self.copies.retain(|(value, _)| !value.mentions_any(&changed));
    }

    fn guarded(&mut self, branches: &[Guarded], whole: &Program) -> Result<Vec<Guarded>, String> {
        let (before, mut translated) = (self.copies.clone(), Vec::new());
        for branch in branches {
            let mut body = Vec::new();
            self.translate(&branch.body, &mut body)?;
            self.copies = before.clone();
            translated.push(Guarded {
                guard: self.term(&branch.guard),
                span: branch.span,
                body: statement(Kind::Sequence(body)),
            });
        }
        self.forget(whole);
        Ok(translated)
    }

    fn naturals(&self, is_wanted: impl Fn(&Declaration) -> bool) -> Vec<Term> {
        let wanted = self.context.declarations.values().filter(|one| is_wanted(one));
        wanted.filter_map(|one| one.of_type.holds(&one.variable)).collect()
    }

    /// Completes the invariants. Takes the names read after the program, and gives those read from its start.
    fn annotate(&self, program: &mut Program, mut read: Set<Term>, lasting: &[Term]) -> Set<Term> {
        match &mut program.kind {
            Kind::Assign(pairs) => {
                read.retain(|name| pairs.iter().all(|(assigned, _)| assigned != name));
                read.extend(pairs.iter().flat_map(|(_, value)| value.variables()));
            }
            Kind::Assert(assertion) => read.extend(assertion.term().variables()),
            Kind::Sequence(parts) => {
                return parts.iter_mut().rfold(read, |read, part| self.annotate(part, read, lasting));
            }
            Kind::If(branches) => return self.annotate_each(branches, &read, lasting),
            Kind::Do(branches, annotation) => {
                let annotated = annotation
                    .iter()
                    .flat_map(|invariant| invariant.conjuncts.iter().chain(&invariant.bound));
                read.extend(annotated.map(|(term, _)| term).chain(lasting).flat_map(Term::variables));
                read.extend(self.annotate_each(&mut branches.clone(), &read, lasting));
                self.annotate_each(branches, &read, lasting);
                if let Some(invariant) = annotation {
                    let naturals =
                        self.naturals(|one| one.role == Role::Variable && read.contains(&one.variable));
                    let known = invariant.term().conjuncts();
                    let new = lasting.iter().cloned().chain(naturals).filter(|fact| !known.contains(fact));
                    invariant.conjuncts.extend(new.map(|fact| (fact, Span::default())));
                }
            }
            _ => {}
        }
        read
    }

    fn annotate_each(&self, branches: &mut [Guarded], read: &Set<Term>, lasting: &[Term]) -> Set<Term> {
        let each = |branch: &mut Guarded| {
            self.annotate(&mut branch.body, read.clone(), lasting).into_iter().chain(branch.guard.variables())
        };
        branches.iter_mut().flat_map(each).collect()
    }

    /// The declarations as they were written, then those of the hoisted variables.
    fn heading(&self, scope: &Scope, written: &Context) -> Vec<String> {
        let mut heading = scope.text.clone();
        let naturals = self.naturals(|one| one.role == Role::Constant);
        if !naturals.is_empty()
            && let Some(last) = heading.iter_mut().rfind(|text| text.starts_with("con"))
        {
            let facts = written.print(&Term::and(naturals));
            *last = match last.strip_suffix('}').and_then(|text| text.split_once('{')) {
                Some((declared, given)) => format!("{declared}{{ {facts} ∧ ({}) }}", given.trim()),
                None => format!("{last} {{ {facts} }}"),
            };
        }
        let hoisted = self.context.declarations.values().skip(written.declarations.len());
        heading
            .extend(hoisted.map(|one| format!("var {} : {}", one.written, written.print_type(&one.of_type))));
        heading.iter().map(|text| without_nat(text)).collect()
    }
}
