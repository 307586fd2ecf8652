//! Unit terms and declarations.

use super::lexer::Kind;
use super::patterns::{function, signature};
use super::{
    Declaration, DeclarationForm, DiagramItem, LEADING_LIST, MapItem, Parsed, Parser, Space, UNNAMED_CLAIM,
    UnitForm, UnitTerm, distinct,
};
use crate::lang::metaslang::spec::{ClaimKind, Fixity};
use crate::lang::metaslang::tree::{Literal, Type};
use crate::source::{Diagnostic, Span};
use crate::trusted::term::Name;

fn is_path_mark(c: char) -> bool {
    c.is_ascii_alphanumeric() || "!$&'+-=@^`~._/#?".contains(c)
}

impl Parser<'_> {
    pub(super) fn file(&mut self) -> Parsed<Vec<(Option<Name>, UnitTerm)>> {
        if !matches!((self.peek(), self.word_at(1)), (Kind::Name(_), "=" | "is")) {
            let only = self.unit()?;
            return match self.expect_end() {
                Err(error) if self.sees("=") || self.word_at(1) == "=" => Err(error.with_help(
                    "a file is a single unit with no name, or else units that all have simple names",
                )),
                ended => ended.map(|()| vec![(None, only)]),
            };
        }
        let mut units = Vec::new();
        while *self.peek() != Kind::End {
            let (span, name) = (self.span(), self.simple_name()?);
            units.push((name, span, self.expect_equals().and_then(|()| self.unit())?));
        }
        distinct("unit name", units.iter().map(|(name, span, _)| (name, *span)))?;
        Ok(units.into_iter().map(|(name, _, unit)| (Some(name), unit)).collect())
    }

    fn unit(&mut self) -> Parsed<UnitTerm> {
        self.nested(|parser| {
            let start = parser.span();
            let mut unit = UnitTerm { form: parser.unit_form()?, span: parser.since(start) };
            while parser.eat("[") {
                parser.deepen()?;
                let morphism = parser.unit()?;
                parser.expect("]")?;
                unit = UnitTerm {
                    form: UnitForm::Substitution(Box::new([unit, morphism])),
                    span: parser.since(start),
                };
            }
            Ok(unit)
        })
    }

    fn inner_unit(&mut self) -> Parsed<Box<UnitTerm>> {
        self.unit().map(Box::new)
    }

    fn unit_form(&mut self) -> Parsed<UnitForm> {
        let rest = &self.text[self.span().start..];
        let path = &rest[..rest.find(|c| !is_path_mark(c)).unwrap_or(rest.len())];
        let path = path.split("+->").next().unwrap_or(path);
        // In `A->B` the `-` belongs to the arrow.
        let path = match path.strip_suffix('-') {
            Some(shorter) if rest[path.len()..].starts_with('>') => shorter,
            _ => path,
        };
        if self.word_at(1) == "qualifying" {
            let qualifier = self.simple_name()?;
            self.advance();
            return Ok(UnitForm::Qualifying(qualifier, self.inner_unit()?));
        }
        let is_keyword = [
            "spec",
            "translate",
            "colimit",
            "obligations",
            "morphism",
            "diagram",
            "generate",
            "prove",
            "print",
        ]
        .contains(&path);
        if !is_keyword && !self.sees("(") {
            if path.is_empty() || matches!(self.peek(), Kind::Fixed(word) if *word == path) {
                return Err(self.expected("a unit, such as `spec … endspec`"));
            }
            let end = self.span().start + path.len();
            while self.span().start < end && *self.peek() != Kind::End {
                self.advance();
            }
            return Ok(UnitForm::Identifier(path.to_string()));
        }
        self.advance();
        Ok(match path {
            "spec" => UnitForm::Spec(self.declarations()?),
            "translate" => {
                UnitForm::Translate(self.inner_unit()?, self.expect("by").and_then(|()| self.name_map())?)
            }
            "colimit" => UnitForm::Colimit(self.inner_unit()?),
            "obligations" => UnitForm::Obligations(self.inner_unit()?),
            "morphism" => {
                let ends = [self.unit()?, self.expect("->").and_then(|()| self.unit())?];
                UnitForm::Morphism(Box::new(ends), self.name_map()?)
            }
            "diagram" if self.sees("{") => UnitForm::Diagram(self.listed("}", Parser::diagram_item)?),
            "diagram" => return Err(self.expected("`{`")),
            "generate" => self.generate()?,
            "prove" => self.proof()?,
            "print" => self.unit()?.form,
            _ => self.unit().and_then(|inner| self.expect(")").map(|()| inner.form))?,
        })
    }

    fn string(&mut self) -> bool {
        let is_there = matches!(self.peek(), Kind::Literal(Literal::String(_)));
        if is_there {
            self.advance();
        }
        is_there
    }

    fn generate(&mut self) -> Parsed<UnitForm> {
        let Ok(target) = clap::ValueEnum::from_str(self.word_at(0), true) else {
            return Err(self.expected("`c`, `java` or `lisp`"));
        };
        self.advance();
        let (spec, mut path) = (self.inner_unit()?, None);
        if self.eat("in") {
            let Kind::Literal(Literal::String(text)) = self.peek() else {
                return Err(self.expected("a file's name in quotes"));
            };
            path = Some(text.to_string());
            self.advance();
        }
        if self.eat("with") {
            self.unit()?;
        }
        Ok(UnitForm::Generate(spec, crate::lang::metaslang::generate::Order { target, path }))
    }

    fn placed_name(&mut self) -> Parsed<(Name, Span)> {
        let start = self.span();
        Ok((self.name()?, self.since(start)))
    }

    fn proof(&mut self) -> Parsed<UnitForm> {
        let claim = self.placed_name()?;
        let spec = self.expect("in").and_then(|()| self.inner_unit())?;
        if self.eat("with") {
            self.simple_name()?;
        }
        let using = if self.eat("using") { Some(self.separated(",", Parser::placed_name)?) } else { None };
        if self.eat("options") && !self.string() {
            self.name()?;
        }
        Ok(UnitForm::Prove { claim, spec, using })
    }

    fn diagram_item(&mut self) -> Parsed<DiagramItem> {
        let (span, name) = (self.span(), self.simple_name()?);
        let ends = if self.eat(":") {
            Some([self.simple_name()?, self.expect("->").and_then(|()| self.simple_name())?])
        } else {
            None
        };
        Ok(DiagramItem { name, ends, label: self.expect("+->").and_then(|()| self.unit())?, span })
    }

    fn map_side(&mut self) -> Parsed<(Name, Option<Type>)> {
        let name = if self.eat("_") { "_".into() } else { self.name()? };
        let name = if self.eat(".") { self.expect("_").map(|()| format!("{name}._").into())? } else { name };
        let annotation = if self.eat(":") { Some(self.type_descriptor()?) } else { None };
        Ok((name, annotation))
    }

    fn name_map(&mut self) -> Parsed<Vec<MapItem>> {
        if !self.sees("{") {
            return Err(self.expected("a name map in braces"));
        }
        self.listed("}", |parser| {
            let start = parser.span();
            let is_type =
                parser.eat("type") || (matches!(parser.peek_at(1), Kind::Name(_)) && parser.eat("sort"));
            let space = if is_type {
                Some(Space::Type)
            } else if parser.eat("op") {
                Some(Space::Op)
            } else {
                None
            };
            let (from, to) = (parser.map_side()?, parser.expect("+->").and_then(|()| parser.map_side())?);
            let span = parser.since(start);
            if is_type && (from.1.is_some() || to.1.is_some()) {
                return Err(Diagnostic::error(
                    span,
                    "this item is marked `type`, but only an op has an annotation",
                ));
            }
            Ok(MapItem { space, from, to, span })
        })
    }

    fn declarations(&mut self) -> Parsed<Vec<Declaration>> {
        let mut declarations = Vec::new();
        while !self.eat("endspec") && !self.eat("end") {
            let keyword = self.word_at(0).to_string();
            let error = self.expected("a declaration or `endspec`");
            self.advance();
            match &*keyword {
                "import" => declarations.extend(self.separated(",", Parser::unit)?.into_iter().map(|unit| {
                    Declaration {
                        span: unit.span,
                        form: DeclarationForm::Import(unit),
                        names: Vec::new(),
                        parameters: Vec::new(),
                    }
                })),
                "type" | "sort" => declarations.push(self.type_declaration()?),
                "op" | "def" => declarations.push(self.op_declaration(keyword == "def")?),
                "axiom" => declarations.push(self.claim(ClaimKind::Axiom)?),
                "theorem" => declarations.push(self.claim(ClaimKind::Theorem)?),
                "conjecture" => declarations.push(self.claim(ClaimKind::Conjecture)?),
                _ => return Err(error),
            }
        }
        Ok(declarations)
    }

    /// A name, or several aliases in braces.
    fn aliases(&mut self) -> Parsed<(Vec<Name>, Span)> {
        let start = self.span();
        let names = if self.sees("{") && self.word_at(1) != "}" {
            self.listed("}", Parser::name)?
        } else {
            vec![self.name()?]
        };
        Ok((names, self.since(start)))
    }

    fn type_declaration(&mut self) -> Parsed<Declaration> {
        let (names, span) = self.aliases()?;
        let parameters = match self.peek() {
            Kind::Name(name) if !matches!(&**name, "sort" | "end") => vec![self.simple_name()?],
            Kind::Fixed("(") => self.type_variables(")")?,
            _ => Vec::new(),
        };
        let body = if self.eat_equals() { Some(self.type_body()?) } else { None };
        Ok(Declaration { form: DeclarationForm::Type(body), names, parameters, span })
    }

    fn fixity(&mut self) -> Parsed<Option<Fixity>> {
        let is_left = self.sees("infixl");
        if !self.eat("infixl") && !self.eat("infixr") {
            return Ok(None);
        }
        let priority =
            if let Kind::Literal(Literal::Number(n)) = self.peek() { u32::try_from(n).ok() } else { None };
        let priority = priority.ok_or_else(|| self.expected("a priority"))?;
        self.advance();
        Ok(Some(Fixity { priority, is_left }))
    }

    fn op_declaration(&mut self, is_def: bool) -> Parsed<Declaration> {
        let mut variables = self.binder()?;
        let ((names, span), parameters) = (self.aliases()?, self.parameters()?);
        let fixity = if is_def { None } else { self.fixity()? };
        let result = if is_def && !self.sees(":") {
            Type::Unknown
        } else {
            self.expect(":")?;
            variables = if variables.is_empty() { self.binder()? } else { variables };
            self.type_descriptor()?
        };
        self.refuse_quotient()?;
        if self.sees("|") {
            return Err(self
                .expected("the end of the type")
                .with_help("a subtype needs its brackets: `(T | p)`"));
        }
        let ty = signature(&parameters, result);
        let body = if self.eat_equals() { Some(self.expression()?) } else { None };
        let form = match body.map(|body| function(&parameters, body)) {
            Some(body) if is_def => DeclarationForm::Def(ty, body),
            None if is_def => return Err(self.expected("`=`")),
            body => DeclarationForm::Op(fixity, ty, body),
        };
        Ok(Declaration { form, names, parameters: variables, span })
    }

    fn claim(&mut self, kind: ClaimKind) -> Parsed<Declaration> {
        let unnamed = |error: Diagnostic| error.with_help(UNNAMED_CLAIM);
        let (name, span) = self.placed_name().map_err(unnamed)?;
        self.expect_equals().map_err(|_| unnamed(self.expected("`is`")))?;
        let bracketed = |error: Diagnostic| error.with_help(LEADING_LIST);
        let parameters =
            if self.sees("[") { self.type_variables("]").map_err(bracketed)? } else { Vec::new() };
        Ok(Declaration {
            form: DeclarationForm::Claim(kind, self.expression()?),
            names: vec![name],
            parameters,
            span,
        })
    }
}
