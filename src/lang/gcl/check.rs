//! Typing statements.

use super::declare::{Checked, Checker, Settings, names_in};
use super::parser::{Parse, parse};
use super::syntax::{Block, Form, Statement};
use crate::lang::program::{
    Assertion, Context, Guarded, Kind, Placed, Program, Role, Scope, holdings, is_hole,
};
use crate::notation::{Expr, ExprKind};
use crate::source::{Diagnostic, Span};
use crate::trusted::term::{Op, Sort, Term};

/// A whole program with its declarations.
pub(crate) struct File {
    pub context: Context,
    pub scope: Scope,
    /// What declarations say of the initial values of variables.
    pub given: Vec<Placed>,
    /// The plain assertion that comes first, unless it is all there is. It is in `statements` as well.
    pub precondition: Vec<Placed>,
    pub statements: Vec<Program>,
    /// The places of the holes that stand outside statements.
    pub holes: Vec<Span>,
    pub warnings: Vec<Diagnostic>,
}

/// The errors come in the order of their places.
pub(crate) fn read(text: &str, settings: Settings) -> Result<File, Vec<Diagnostic>> {
    let first_reading = read_with_tabs(text, 1, settings);
    if first_reading.is_err() && text.contains('\t') {
        // Nothing says how wide a tab is. A wrong guess joins two items or splits one, which is an error.
        for width in [8, 4, 2] {
            if let Ok(file) = read_with_tabs(text, width, settings) {
                return Ok(file);
            }
        }
    }
    first_reading
}

fn read_with_tabs(text: &str, width: usize, settings: Settings) -> Result<File, Vec<Diagnostic>> {
    let Parse { block, remarks, lacks_names } = parse(text, width).map_err(|error| vec![error])?;
    let mut checker =
        Checker { text, settings, context: Context::default(), holes: Vec::new(), errors: remarks };
    if lacks_names {
        return Err(checker.errors);
    }
    let (scope, given, statements) = checker.block(&block);
    let precondition = match statements.first().map(|first| &first.kind) {
        Some(Kind::Assert(_)) if statements.len() == 1 => Vec::new(),
        Some(Kind::Assert(first) | Kind::Do(_, Some(first))) if first.bound.is_none() => {
            first.conjuncts.clone()
        }
        _ => Vec::new(),
    };
    let holes = std::mem::take(&mut checker.holes);
    let (mut context, warnings) = checker.finish()?;
    context.holdings = Some(holdings(&statements, &context));
    Ok(File { context, scope, given, precondition, statements, holes, warnings })
}

impl File {
    /// All that is known of the initial state.
    pub fn initially(&self) -> Vec<Placed> {
        [&self.scope.assumptions[..], &self.given, &self.precondition].concat()
    }

    /// The statements after the precondition.
    pub fn body(&self) -> Program {
        let is_assertion = matches!(self.statements.first(), Some(Program { kind: Kind::Assert(_), .. }));
        let skipped = usize::from(is_assertion && !self.precondition.is_empty());
        Program::new(Kind::Sequence(self.statements[skipped..].to_vec()), Span::default())
    }
}

impl Checker<'_> {
    /// The context and the warnings, if there was no error.
    pub fn finish(mut self) -> Result<(Context, Vec<Diagnostic>), Vec<Diagnostic>> {
        self.errors.sort_by_key(|error| error.span.start);
        self.errors.dedup();
        if self.errors.iter().all(|error| error.is_warning) {
            Ok((self.context, self.errors))
        } else {
            Err(self.errors)
        }
    }

    fn block(&mut self, block: &Block) -> (Scope, Vec<Placed>, Vec<Program>) {
        let (scope, given) = self.declare(&block.heading);
        let statements = self.statements(&block.statements);
        let assigned = Vec::from_iter(statements.iter().flat_map(Program::assigned));
        for declaration in &scope.declarations {
            let mut ends = declaration.of_type.intervals.iter().flat_map(|interval| &interval.ends);
            let mut names = block.heading.declarations.iter().flat_map(|declared| &declared.names);
            if ends.any(|(end, _)| end.mentions_any(&assigned))
                && let Some((name, span)) = names.find(|(name, _)| *name == declaration.written)
            {
                let message =
                    format!("the interval of `{name}` mentions a variable that is assigned in its scope");
                self.errors.push(Diagnostic::error(*span, message));
            }
        }
        (scope, given, statements)
    }

    fn statements(&mut self, statements: &[Statement]) -> Vec<Program> {
        let mut programs: Vec<Program> = Vec::new();
        for statement in statements {
            let mut kind = self.statement(statement);
            if let Kind::Do(_, annotation) = &mut kind
                && let Some(Program { kind: Kind::Assert(invariant), .. }) =
                    programs.pop_if(|previous| matches!(previous.kind, Kind::Assert(_)))
            {
                *annotation = Some(invariant);
            }
            programs.push(Program::new(kind, statement.span));
        }
        programs
    }

    fn statement(&mut self, &Statement { ref form, span }: &Statement) -> Kind {
        let hole = Kind::Hole(self.text[span.start..span.end].into());
        match form {
            Form::Skip => Kind::Skip,
            Form::Abort => Kind::Abort,
            Form::Hole => hole,
            Form::Assign(targets, values) => {
                let pairs = self.note(assignment(&self.context, targets, values, span)).unwrap_or_default();
                let has_hole = targets.iter().chain(values).flat_map(names_in).any(|name| is_hole(&name));
                if has_hole { hole } else { Kind::Assign(pairs) }
            }
            Form::Assert(predicate, bound) => {
                let conjuncts = self.conjuncts(predicate);
                let bound = bound.as_ref().and_then(|bound| {
                    self.note(self.context.term(bound, Some(&Sort::Int))).map(|term| (term, bound.span))
                });
                Kind::Assert(Assertion { conjuncts, bound, span })
            }
            Form::If(commands) => Kind::If(self.guarded(commands)),
            Form::Do(commands) => Kind::Do(self.guarded(commands), None),
            Form::Block(block) => self.local_block(block, span),
        }
    }

    fn local_block(&mut self, block: &Block, span: Span) -> Kind {
        let outer = self.context.clone();
        let (scope, given, statements) = self.block(block);
        if let Some((_, span)) = given.first() {
            let error = Diagnostic::error(*span, "a local declaration can assume nothing of variables");
            self.errors.push(error.with_help("assign the variable, then assert this"));
        }
        let inner = std::mem::replace(&mut self.context, outer);
        // Obligations of the block still need its definitions, but no later text may name them.
        for name in inner.captured.keys().filter(|name| !self.context.captured.contains_key(*name)) {
            self.context.vocabulary.hidden.push(name.clone());
        }
        (self.context.vocabulary.definitions, self.context.captured) =
            (inner.vocabulary.definitions, inner.captured);
        Kind::Block(scope, Box::new(Program::new(Kind::Sequence(statements), span)))
    }

    fn guarded(&mut self, commands: &[(Expr, Vec<Statement>)]) -> Vec<Guarded> {
        let command = |(guard, body): &(Expr, Vec<Statement>)| {
            let term = self.note(self.context.term(guard, Some(&Sort::Bool))).unwrap_or(Term::bool(true));
            let body = Program::new(Kind::Sequence(self.statements(body)), guard.span);
            Guarded { guard: term, span: guard.span, body }
        };
        commands.iter().map(command).collect()
    }
}

/// The variables and their new values. A target that is a hole is left out.
pub(crate) fn assignment(
    context: &Context,
    targets: &[Expr],
    values: &[Expr],
    span: Span,
) -> Checked<Vec<(Term, Term)>> {
    if targets.len() != values.len() {
        return Err(Diagnostic::error(
            span,
            format!("{} target(s) are assigned {} value(s)", targets.len(), values.len()),
        ));
    }
    let mut pairs: Vec<(Term, Term)> = Vec::new();
    for (target, value) in targets.iter().zip(values) {
        if matches!(&target.kind, ExprKind::Name(name) if is_hole(name)) {
            context.term(value, None)?;
            continue;
        }
        let pair = pair(context, target, value, targets.len())?;
        if pairs.iter().any(|(earlier, _)| *earlier == pair.0) {
            return Err(Diagnostic::error(target.span, "this variable is assigned twice at once"));
        }
        pairs.push(pair);
    }
    Ok(pairs)
}

fn pair(context: &Context, target: &Expr, value: &Expr, count: usize) -> Checked<(Term, Term)> {
    let error = |message: &str| Diagnostic::error(target.span, message);
    let place = context.term(target, None)?;
    let is_element = *place.op() == Op::Select && matches!(place.arg(0).sort(), Sort::Array(_));
    let variable = if is_element { place.arg(0) } else { &place };
    match context.declaration(variable) {
        None => return Err(error("only a variable, or an element `a[i]` of an array, can be assigned")),
        Some(declared) if declared.role == Role::Constant => {
            return Err(
                error(&format!("`{}` is a constant", declared.written)).with_help("declare it with `var`")
            );
        }
        Some(_) if is_element && count > 1 => {
            return Err(error("an element of an array cannot be part of a simultaneous assignment")
                .with_help("assign the elements one by one, through a local variable"));
        }
        Some(_) => {}
    }
    // Variables hold integers only, so a value that may be infinite must be shown not to be.
    let value = context.term(value, Some(place.sort()))?.cast();
    let whole = if is_element {
        Term::new(Op::Store, [variable.clone(), place.arg(1).clone(), value])
    } else {
        value
    };
    Ok((variable.clone(), whole))
}
