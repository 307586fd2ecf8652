//! What is in scope at a subprogram.

use crate::lang::program::{Context, Declaration, Kind, Procedure, Program, Role, Type, initial, name_of};
use crate::source::Span;
use crate::trusted::term::{Name, Sort, Term};
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Site {
    pub context: Arc<Context>,
    /// Innermost last, each with whether this site is in its body.
    pub procedures: Vec<(Arc<Procedure>, bool)>,
    /// The variables that have an initial value of their own here.
    pub frame: Vec<Term>,
    /// The text that is answerable for the programs built here.
    pub span: Span,
}

impl Site {
    pub fn new(context: &Arc<Context>) -> Site {
        Site { context: context.clone(), procedures: Vec::new(), frame: Vec::new(), span: Span::default() }
    }

    pub fn with_frame(&self, frame: &[Term]) -> Site {
        Site { frame: frame.to_vec(), ..self.clone() }
    }

    pub fn with<'d>(&self, declarations: impl IntoIterator<Item = &'d Declaration>) -> Site {
        let mut inner = self.clone();
        declarations
            .into_iter()
            .for_each(|declaration| Arc::make_mut(&mut inner.context).declare(declaration.clone()));
        inner
    }

    pub fn declaration(&self, written: Name, role: Role, of_type: Type) -> Declaration {
        Declaration {
            variable: self.context.unused_variable(&written, of_type.sort.clone()),
            written,
            role,
            of_type,
        }
    }

    pub fn variant_name(&self, written: Name) -> Declaration {
        self.declaration(written, Role::Constant, Type::plain(Sort::Int))
    }

    /// In the body of the procedure, or else in its main program.
    pub fn in_procedure(&self, procedure: &Arc<Procedure>, is_body: bool) -> Site {
        let variant = match &procedure.variant {
            Some((constant, _)) if is_body => Some(constant),
            _ => None,
        };
        let mut inner = self.with(variant);
        inner.procedures.push((procedure.clone(), is_body));
        inner
    }

    /// The site of one of [`Program::parts`].
    pub fn inside(&self, program: &Program, part: usize) -> Site {
        match &program.kind {
            Kind::Block(scope, _) => self.with(&scope.declarations),
            Kind::Procedure(procedure, _) => self.in_procedure(procedure, part == 0),
            Kind::Parameterised(parameters, ..) => {
                self.with(parameters.iter().map(|(_, declaration)| declaration))
            }
            _ => self.clone(),
        }
    }

    /// The subprogram at the end of a path, and its site.
    pub fn descend<'p>(&self, program: &'p Program, path: &[usize]) -> (Site, &'p Program) {
        let step = |(site, program): (Site, &'p Program), &part: &usize| {
            (site.inside(program, part), program.parts()[part])
        };
        let (site, target) = path.iter().fold((self.clone(), program), step);
        match &target.kind {
            Kind::Specification(specification) => (site.with_frame(&specification.frame), target),
            _ => (site, target),
        }
    }

    pub fn procedure(&self, name: &str) -> Option<&(Arc<Procedure>, bool)> {
        self.procedures.iter().rev().find(|(procedure, _)| &*procedure.name == name)
    }

    /// `E₀`: the term with each variable of the frame made initial.
    pub fn initially(&self, term: &Term) -> Term {
        term.substitute(&Vec::from_iter(
            self.frame.iter().map(|variable| (variable.clone(), initial(variable))),
        ))
    }

    /// What a claim may assume here: the assumptions on constants, and what the types of names say.
    pub fn background(&self, claim: &Term) -> Vec<Term> {
        [self.context.assumptions.clone(), self.natural_facts(std::slice::from_ref(claim))].concat()
    }

    /// That the names of type `Nat` in these terms, and their initial values, are not negative.
    pub fn natural_facts(&self, terms: &[Term]) -> Vec<Term> {
        let mentioned =
            Vec::from_iter(terms.iter().chain(&self.context.assumptions).flat_map(Term::variables));
        let facts = self.context.declarations.values().flat_map(|declaration| {
            let copies = [declaration.variable.clone(), initial(&declaration.variable)].into_iter();
            copies.filter(|copy| mentioned.contains(copy)).filter_map(|copy| declaration.of_type.holds(&copy))
        });
        facts.collect()
    }

    pub fn is_in_use(&self, name: &str) -> bool {
        self.context.is_taken(name)
            || self.context.vocabulary.names.contains_key(name)
            || self.procedure(name).is_some()
    }

    pub fn is_variant_name(&self, variable: &Term) -> bool {
        let mut names = self
            .procedures
            .iter()
            .filter(|(_, is_body)| *is_body)
            .flat_map(|(procedure, _)| &procedure.variant);
        names.any(|(name, _)| name_of(&name.variable) == name_of(variable))
    }
}
