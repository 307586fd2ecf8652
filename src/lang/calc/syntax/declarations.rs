//! Data types, signatures and equations.

use super::Parsed;
use super::ast::{
    Binding, Block, Clause, Expr, ExprKind, Module, Name, Pattern, Signature, TypeBody, TypeDeclaration,
    TypeExpr, Variant,
};
use super::brackets::hidden_name;
use super::cursor::Parser;
use super::lexer::Kind;
use crate::source::{Diagnostic, Span};

impl Parser {
    pub fn module(&mut self) -> Parsed<Module> {
        let mut module = Module::default();
        self.block(|parser| match (parser.peek(), parser.peek_at(1)) {
            (Kind::Fixed("data" | "newtype" | "type"), _) => {
                module.types.push(parser.type_declaration()?);
                Ok(())
            }
            (Kind::Variable(word), Kind::Constructor(_))
                if ["import", "module", "class", "instance"].contains(&&**word) =>
            {
                Err(Diagnostic::error(parser.span(), format!("a .calc file has no `{word}` declarations"))
                    .with_help("the library and its classes are always in scope"))
            }
            _ => parser.declaration(&mut module.block),
        })?;
        self.expect_end()?;
        Ok(module)
    }

    pub fn local_block(&mut self) -> Parsed<Block> {
        let mut block = Block::default();
        self.block(|parser| parser.declaration(&mut block))?;
        Ok(block)
    }

    fn declaration(&mut self, block: &mut Block) -> Parsed<()> {
        let (start, restart) = (self.span(), self.at);
        if let Some(name) = self.defined_name() {
            if self.sees("::") || self.sees(",") {
                self.at = restart;
                return self.signatures(block);
            }
            let patterns = self.atomic_patterns();
            if self.sees("=") || self.sees("|") {
                let clause = self.clause(patterns?, "=", start)?;
                return add_equation(block, name, clause);
            }
            if patterns.is_ok_and(|patterns| !patterns.is_empty()) {
                return Err(self.expected("`=` or a guard"));
            }
            self.at = restart;
        }
        let left = self.pattern()?;
        if self.operator_level().is_none() {
            let clause = self.clause(Vec::new(), "=", start)?;
            add_pattern_binding(block, left, clause);
            return Ok(());
        }
        let operator = self.operator()?;
        let name = match operator.kind {
            ExprKind::Name(name) => name,
            _ => return Err(Diagnostic::error(operator.span, "this operator cannot be defined again")),
        };
        let patterns = vec![left, self.pattern()?];
        add_equation(block, name, self.clause(patterns, "=", start)?)
    }

    /// A name, or an operator in brackets.
    fn defined_name(&mut self) -> Option<Name> {
        let (name, length) = match (self.peek(), self.peek_at(1), self.peek_at(2)) {
            (Kind::Variable(name), _, _) => (name.clone(), 1),
            (Kind::Fixed("("), Kind::External(name), Kind::Fixed(")")) => (name.clone(), 3),
            (Kind::Fixed("("), Kind::Fixed(symbol), Kind::Fixed(")")) if *symbol != "_" => {
                ((*symbol).into(), 3)
            }
            _ => return None,
        };
        self.at += length;
        Some(name)
    }

    /// What follows the patterns: results, each after `separator`, then any `where`.
    pub fn clause(&mut self, patterns: Vec<Pattern>, separator: &str, start: Span) -> Parsed<Clause> {
        let span = self.since(start);
        let (depth, mut results) = (self.depth, Vec::new());
        while self.eat("|") {
            self.deepen()?;
            let conditions = self.commas(|parser| parser.deepen().and_then(|()| parser.expression()))?;
            let guard = conditions.into_iter().reduce(|a, b| Expr::standard("∧", a.span, vec![a, b]));
            self.expect(separator)?;
            results.push((guard, self.annotated()?));
        }
        self.depth = depth;
        if results.is_empty() {
            self.expect(separator)?;
            results.push((None, self.annotated()?));
        }
        let locals = if self.eat("where") { self.local_block()? } else { Block::default() };
        Ok(Clause { patterns, results, locals, span })
    }

    fn signatures(&mut self, block: &mut Block) -> Parsed<()> {
        let names = self.commas(|parser| {
            let span = parser.span();
            parser.defined_name().map(|name| (name, span)).ok_or_else(|| parser.expected("a name"))
        })?;
        self.expect("::")?;
        let mut ty = self.type_expression()?;
        let mut context = Vec::new();
        if self.eat("=>") {
            for mut constraint in if &*ty.head == "()" { ty.arguments } else { vec![ty] } {
                if constraint.arguments.len() != 1 {
                    return Err(Diagnostic::error(constraint.span, "expected a class and one type variable"));
                }
                context.push((constraint.head, constraint.arguments.remove(0)));
            }
            ty = self.type_expression()?;
        }
        let signature = |(name, span)| Signature { name, context: context.clone(), ty: ty.clone(), span };
        block.signatures.extend(names.into_iter().map(signature));
        Ok(())
    }

    pub fn type_expression(&mut self) -> Parsed<TypeExpr> {
        let start = self.span();
        let mut ty = self.atomic_type()?;
        ty.arguments.extend(self.atomic_types()?);
        ty.span = self.since(start);
        if !self.eat("->") {
            return Ok(ty);
        }
        let arguments = vec![ty, self.nested(Parser::type_expression)?];
        Ok(TypeExpr { head: "->".into(), arguments, span: self.since(start) })
    }

    fn atomic_types(&mut self) -> Parsed<Vec<TypeExpr>> {
        let mut types = Vec::new();
        while let Kind::Variable(_) | Kind::Constructor(_) | Kind::Fixed("(" | "[") = self.peek() {
            types.push(self.atomic_type()?);
        }
        Ok(types)
    }

    fn atomic_type(&mut self) -> Parsed<TypeExpr> {
        let start = self.span();
        let (head, arguments) = match self.peek().clone() {
            Kind::Variable(name) | Kind::Constructor(name) => {
                self.advance();
                (name, Vec::new())
            }
            Kind::Fixed("[") => ("[]".into(), self.types_until("]")?),
            Kind::Fixed("(") => match self.types_until(")")? {
                mut only if only.len() == 1 => return Ok(only.remove(0)),
                parts => ("()".into(), parts),
            },
            _ => return Err(self.expected("a type")),
        };
        Ok(TypeExpr { head, arguments, span: self.since(start) })
    }

    fn types_until(&mut self, close: &str) -> Parsed<Vec<TypeExpr>> {
        self.bracketed(close, |parser| {
            if parser.sees(close) { Ok(Vec::new()) } else { parser.commas(Parser::type_expression) }
        })
    }

    fn type_declaration(&mut self) -> Parsed<TypeDeclaration> {
        let is_synonym = self.sees("type");
        self.advance();
        let (span, name) = (self.span(), self.constructor()?);
        let mut parameters = Vec::new();
        while !self.eat("=") {
            parameters.push(self.variable().map_err(|_| self.expected("`=`"))?);
        }
        if is_synonym {
            return Ok(TypeDeclaration {
                name,
                parameters,
                body: TypeBody::Synonym(self.type_expression()?),
                span,
            });
        }
        let mut variants = vec![self.variant()?];
        while self.eat("|") {
            variants.push(self.variant()?);
        }
        // Every data type is compared and shown as if it derived `Eq`, `Ord` and `Show`.
        if self.eat("deriving") {
            self.atomic_type()?;
        }
        Ok(TypeDeclaration { name, parameters, body: TypeBody::Data(variants), span })
    }

    fn variant(&mut self) -> Parsed<Variant> {
        let (span, name) = (self.span(), self.constructor()?);
        if !self.sees("{") {
            let fields = self.atomic_types()?.into_iter().map(|ty| (None, ty)).collect();
            return Ok(Variant { name, fields, span });
        }
        let group = |parser: &mut Parser| {
            let names = parser.commas(Parser::variable)?;
            parser.expect("::")?;
            let ty = parser.type_expression()?;
            Ok(names.into_iter().map(|name| (Some(name), ty.clone())).collect::<Vec<_>>())
        };
        let fields = self.bracketed("}", |parser| parser.commas(group))?.concat();
        Ok(Variant { name, fields, span })
    }
}

fn add_equation(block: &mut Block, name: Name, clause: Clause) -> Parsed<()> {
    let arity = clause.patterns.len();
    match block.bindings.last_mut() {
        Some(last) if last.name == name && arity > 0 => {
            if last.clauses[0].patterns.len() != arity {
                let message = format!("the equations of `{name}` have different numbers of arguments");
                return Err(Diagnostic::error(clause.span, message));
            }
            last.clauses.push(clause);
        }
        _ => block.bindings.push(Binding { name, span: clause.span, clauses: vec![clause] }),
    }
    Ok(())
}

/// `(a, b) = e` defines a hidden name for `e`, and each variable as a part of it.
fn add_pattern_binding(block: &mut Block, pattern: Pattern, clause: Clause) {
    let whole = hidden_name("whole", pattern.span);
    block.bindings.push(Binding { name: whole.clone(), clauses: vec![clause], span: pattern.span });
    let mut variables = Vec::new();
    pattern.variables(&mut variables);
    for (name, span) in variables {
        let named = |name: &Name| Expr::new(ExprKind::Name(name.clone()), span);
        let selection = Clause::plain(vec![pattern.clone()], named(&name));
        let part = Expr::new(ExprKind::Case(Box::new(named(&whole)), vec![selection]), span);
        block.bindings.push(Binding { name, clauses: vec![Clause::plain(Vec::new(), part)], span });
    }
}
