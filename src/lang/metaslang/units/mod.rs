//! Units: finding them in files, and elaborating unit terms.

mod diagrams;
mod merge;
mod morphisms;
mod outline;
mod renaming;

use super::check::elaborate;
use super::obligations;
use super::print::Printer;
use super::spec::{Element, Place, Spec};
use super::syntax::{Declaration, DeclarationForm, DiagramItem, UnitForm, UnitTerm, distinct, parse_file};
use super::tree::simple;
use crate::lang::Mention;
use crate::source::{Diagnostic, Source, Span};
use crate::trusted::term::{Map, Name, limits};
use diagrams::Diagram;
pub(super) use morphisms::Morphism;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

type Elaborated<T> = Result<T, Failure>;

#[derive(Clone, Debug)]
pub(crate) struct Failure {
    /// Whole, for it may come from any file.
    pub message: String,
    /// Where the fault shows in the unit that was asked for: at an import, if it lies in another file.
    diagnostic: Option<Box<Diagnostic>>,
}

impl Failure {
    fn at(source: &Source, diagnostic: Diagnostic) -> Failure {
        Failure { message: diagnostic.render(source), diagnostic: Some(diagnostic.into()) }
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Failure {
        Failure { message, diagnostic: None }
    }
}

impl From<Failure> for String {
    fn from(failure: Failure) -> String {
        failure.message
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Unit {
    Spec(Arc<Spec>),
    Morphism(Arc<Morphism>),
    Diagram(Arc<Diagram>),
    /// The spec for which code is asked.
    Code(Arc<Spec>, super::generate::Order),
    /// Places among the spec's elements: of the claim, and of those that it may use if it names any.
    Proof {
        spec: Arc<Spec>,
        claim: usize,
        using: Option<Vec<usize>>,
    },
}

struct File {
    path: PathBuf,
    source: Arc<Source>,
    units: Map<Option<Name>, UnitTerm>,
}

/// Elaborates each unit once.
pub(crate) struct Loader {
    search_path: Vec<PathBuf>,
    files: Map<PathBuf, Arc<File>>,
    done: Map<(PathBuf, Option<Name>), Elaborated<Unit>>,
    under_way: Vec<(PathBuf, Option<Name>, String)>,
    /// The elements whose names all have qualifiers, by their addresses.
    qualified: Map<usize, Element>,
    /// Each unit identifier that has been followed, with the text that it is in.
    references: Vec<(Arc<Source>, Mention)>,
}

const MONAD: &str = "/Library/Structures/Data/Monad";
/// Units may depend on one another in chains this long.
const MAX_DEPTH: usize = 5_000;

pub(crate) fn library() -> &'static Spec {
    static LIBRARY: OnceLock<Spec> = OnceLock::new();
    let read = || {
        let file = File::new(
            PathBuf::new(),
            Source::new("the base libraries", include_str!("../library.sw")).into(),
        );
        let spec = file.and_then(|file| match &file.units[0].form {
            UnitForm::Spec(declarations) => {
                Loader::new().spec_form(declarations, None, file.units[0].span, &file)
            }
            _ => Err("the base libraries are no spec".to_string().into()),
        });
        spec.unwrap_or_else(|failure| panic!("{}", failure.message))
    };
    LIBRARY.get_or_init(|| limits::uncapped(read))
}

impl File {
    fn new(path: PathBuf, source: Arc<Source>) -> Elaborated<Arc<File>> {
        let units = parse_file(&source.text).map_err(|error| Failure::at(&source, error))?;
        Ok(Arc::new(File { path, source, units: units.into_iter().collect() }))
    }

    fn error(&self, span: Span, message: impl Into<String>) -> Failure {
        Failure::at(&self.source, Diagnostic::error(span, message))
    }

    /// With no fragment, a file of several units stands for the one named like it.
    fn unit_named(&self, fragment: Option<&str>) -> Result<Option<Name>, String> {
        let stem = self.path.file_stem().map(|stem| stem.to_string_lossy());
        let name = match fragment {
            None if !self.units.contains_key(&None) => stem.as_deref(),
            _ => fragment,
        };
        let name = name.map(Name::from);
        let names = || self.units.keys().flatten().cloned().collect::<Vec<_>>().join(", ");
        match fragment {
            _ if self.units.contains_key(&name) => Ok(name),
            Some(fragment) if self.units.contains_key(&None) => {
                Err(format!("{} is a single unit, so it has no `#{fragment}`", self.source.name))
            }
            Some(fragment) => {
                Err(format!("{} has no unit `{fragment}`; it has {}", self.source.name, names()))
            }
            None => {
                Err(format!("{} holds several units; name one of {} after `#`", self.source.name, names()))
            }
        }
    }
}

impl Unit {
    fn kind(&self) -> &'static str {
        match self {
            Unit::Spec(_) => "a spec",
            Unit::Morphism(_) => "a morphism",
            Unit::Diagram(_) => "a diagram",
            Unit::Code(..) => "generated code",
            Unit::Proof { .. } => "a proof",
        }
    }

    pub fn is_spec(&self) -> bool {
        matches!(self, Unit::Spec(_))
    }

    /// The spec that the unit is, or is about.
    pub fn spec(&self) -> Result<&Arc<Spec>, String> {
        match self {
            Unit::Spec(spec) | Unit::Code(spec, _) | Unit::Proof { spec, .. } => Ok(spec),
            _ => Err(format!("error: the unit is {}, not a spec", self.kind())),
        }
    }

    pub fn text(&self) -> String {
        match self {
            Unit::Spec(spec) | Unit::Code(spec, _) => Printer::new(spec).spec(),
            Unit::Morphism(morphism) => morphism.text(),
            Unit::Diagram(diagram) => diagram.text(),
            Unit::Proof { spec, claim, .. } => {
                let name = if let Element::Claim(claim) = &spec.elements[*claim] { &*claim.name } else { "" };
                format!("prove {name} in {}", Printer::new(spec).spec())
            }
        }
    }
}

impl Loader {
    pub fn new() -> Loader {
        let variable = std::env::var("SWPATH").unwrap_or_default();
        let folders =
            variable.split(|c| c == ';' || (cfg!(unix) && c == ':')).filter(|folder| !folder.is_empty());
        let mut search_path: Vec<PathBuf> = folders.map(PathBuf::from).collect();
        if search_path.is_empty() {
            search_path.push(PathBuf::from("."));
        }
        Loader {
            search_path,
            files: Map::default(),
            done: Map::default(),
            under_way: Vec::new(),
            qualified: Map::default(),
            references: Vec::new(),
        }
    }

    /// The units that a command's argument names, with their names: all of a file that has no `#` after it.
    pub fn units(&mut self, argument: &str, wants_all: bool) -> Elaborated<Vec<(String, Elaborated<Unit>)>> {
        let (path, fragment) =
            argument.rsplit_once('#').map_or((argument, None), |(path, fragment)| (path, Some(fragment)));
        let file = if path.to_lowercase().ends_with(".sw") || Path::new(path).is_file() {
            self.file(Path::new(path))?
        } else {
            self.file(
                &self
                    .find(path)
                    .ok_or_else(|| format!("error: cannot find the unit {argument}, here or on SWPATH"))?,
            )?
        };
        let names = match fragment {
            None if wants_all || file.units.len() == 1 => file.units.keys().cloned().collect(),
            _ => vec![file.unit_named(fragment).map_err(|reason| format!("error: {reason}"))?],
        };
        Ok(names.into_iter().map(|name| (label(&file, &name), self.unit(&file, name))).collect())
    }

    /// The file of a unit identifier, here or on `SWPATH`.
    pub fn find(&self, identifier: &str) -> Option<PathBuf> {
        let path = identifier.split('#').next().unwrap_or(identifier);
        [PathBuf::from(format!("{path}.sw"))]
            .into_iter()
            .chain(self.on_search_path(path))
            .find_map(|path| existing(&path))
    }

    pub fn one(&mut self, argument: &str) -> Elaborated<Unit> {
        self.units(argument, false)?.remove(0).1
    }

    fn on_search_path(&self, path: &str) -> Vec<PathBuf> {
        self.search_path
            .iter()
            .map(|folder| folder.join(format!("{}.sw", path.trim_start_matches('/'))))
            .collect()
    }

    fn file(&mut self, path: &Path) -> Elaborated<Arc<File>> {
        let canonical = path.canonicalize().unwrap_or(path.to_path_buf());
        if let Some(known) = self.files.get(&canonical) {
            return Ok(known.clone());
        }
        let file = File::new(canonical.clone(), Source::read(path)?.into())?;
        Ok(self.files.entry(canonical).or_insert(file).clone())
    }

    fn unit(&mut self, file: &Arc<File>, name: Option<Name>) -> Elaborated<Unit> {
        let key = (file.path.clone(), name.clone());
        if let Some(done) = self.done.get(&key) {
            return done.clone();
        }
        self.under_way.push((file.path.clone(), name.clone(), label(file, &name)));
        let unit = self.term(&file.units[&name], file);
        self.under_way.pop();
        self.done.insert(key, unit.clone());
        unit
    }

    fn identified(&mut self, identifier: &str, span: Span, from: &Arc<File>) -> Elaborated<Unit> {
        let (path, fragment) =
            identifier.split_once('#').map_or((identifier, None), |(path, fragment)| (path, Some(fragment)));
        let path = path.strip_suffix(".sw").unwrap_or(path);
        let places = if path.starts_with('/') {
            self.on_search_path(path)
        } else {
            vec![Path::new(&from.source.name).with_file_name(format!("{path}.sw"))]
        };
        let at_import = |failure: Failure| {
            let cause = failure.diagnostic.map_or(failure.message.clone(), |inner| inner.message);
            Failure {
                diagnostic: Some(Diagnostic::error(span, format!("in `{identifier}`: {cause}")).into()),
                ..failure
            }
        };
        let (file, fragment) = match places.iter().find_map(|place| existing(place)) {
            _ if from.units.contains_key(&Some(identifier.into())) => (from.clone(), Some(identifier)),
            Some(place) => (self.file(&place).map_err(at_import)?, fragment),
            None if path == MONAD => {
                (File::new(MONAD.into(), Source::new(MONAD, include_str!("../monad.sw")).into())?, fragment)
            }
            None if path == "/Library/Base" || path.starts_with("/Library/Base/") => {
                return Ok(Unit::Spec(Arc::new(Spec { library: Some(library()), ..Spec::default() })));
            }
            None => {
                let tried: Vec<String> = places.iter().map(|place| place.display().to_string()).collect();
                let error = Diagnostic::error(span, format!("cannot find the unit `{identifier}`"));
                let help = format!("there is no file {}", tried.join(" or "));
                return Err(Failure::at(&from.source, error.with_help(help)));
            }
        };
        let name = file.unit_named(fragment).map_err(|reason| from.error(span, reason))?;
        let start = file.units[&name].span.start;
        let definition =
            if path == MONAD { None } else { Some((file.source.clone(), Span::new(start, start))) };
        self.references.push((from.source.clone(), Mention::new(span, label(&file, &name), definition)));
        if let Some(start) =
            self.under_way.iter().position(|(path, unit, _)| *path == file.path && *unit == name)
        {
            let cycle: Vec<&str> = self.under_way[start..]
                .iter()
                .chain([&self.under_way[start]])
                .map(|(_, _, label)| &**label)
                .collect();
            return Err(
                from.error(span, format!("units depend on each other in a cycle: {}", cycle.join(" -> ")))
            );
        }
        if self.under_way.len() > MAX_DEPTH {
            return Err(from.error(span, format!("units depend on each other more than {MAX_DEPTH} deep")));
        }
        self.unit(&file, name)
            .map_err(|failure| if Arc::ptr_eq(&file, from) { failure } else { at_import(failure) })
    }

    fn spec(&mut self, term: &UnitTerm, file: &Arc<File>) -> Elaborated<Arc<Spec>> {
        match self.term(term, file)? {
            Unit::Spec(spec) => Ok(spec),
            other => Err(file.error(term.span, format!("expected a spec, but this is {}", other.kind()))),
        }
    }

    fn morphism(&mut self, term: &UnitTerm, file: &Arc<File>) -> Elaborated<Arc<Morphism>> {
        match self.term(term, file)? {
            Unit::Morphism(morphism) => Ok(morphism),
            other => Err(file.error(term.span, format!("expected a morphism, but this is {}", other.kind()))),
        }
    }

    fn term(&mut self, term: &UnitTerm, file: &Arc<File>) -> Elaborated<Unit> {
        let whole = Place { source: file.source.clone(), span: term.span }.first_line();
        let (placed, rendered) = (
            |message: String| file.error(whole, message),
            |error: Diagnostic| Failure::at(&file.source, error),
        );
        let spec = match &term.form {
            UnitForm::Identifier(identifier) => return self.identified(identifier, term.span, file),
            UnitForm::Spec(declarations) => self.spec_form(declarations, Some(library()), whole, file)?,
            UnitForm::Qualifying(qualifier, inner) => {
                renaming::qualified(&*self.spec(inner, file)?, qualifier, &mut self.qualified)
                    .map_err(placed)?
            }
            UnitForm::Translate(inner, items) => {
                renaming::translated(&*self.spec(inner, file)?, items, whole).map_err(rendered)?
            }
            UnitForm::Substitution(both) => {
                let spec = self.spec(&both[0], file)?;
                self.morphism(&both[1], file)?.substitute(&spec).map_err(placed)?
            }
            UnitForm::Colimit(inner) => match self.term(inner, file)? {
                Unit::Diagram(diagram) => diagram.colimit(Some(library())).map_err(placed)?,
                other => {
                    return Err(
                        file.error(inner.span, format!("expected a diagram, but this is {}", other.kind()))
                    );
                }
            },
            UnitForm::Obligations(inner) => match self.term(inner, file)? {
                Unit::Spec(spec) => obligations::with_obligations(&spec),
                Unit::Morphism(morphism) => morphism.with_obligations(),
                other => {
                    return Err(file.error(
                        inner.span,
                        format!("only a spec or a morphism has obligations, but this is {}", other.kind()),
                    ));
                }
            },
            UnitForm::Morphism(ends, items) => {
                let morphism =
                    Morphism::new(self.spec(&ends[0], file)?, self.spec(&ends[1], file)?, items, whole);
                return Ok(Unit::Morphism(Arc::new(morphism.map_err(rendered)?)));
            }
            UnitForm::Diagram(items) => return self.diagram(items, file),
            UnitForm::Generate(inner, order) => {
                return Ok(Unit::Code(self.spec(inner, file)?, order.clone()));
            }
            UnitForm::Prove { claim, spec, using } => {
                return proof(self.spec(spec, file)?, claim, using.as_deref()).map_err(rendered);
            }
        };
        Ok(Unit::Spec(Arc::new(spec)))
    }

    fn diagram(&mut self, items: &[DiagramItem], file: &Arc<File>) -> Elaborated<Unit> {
        distinct("node or edge", items.iter().map(|item| (&item.name, item.span)))
            .map_err(|error| Failure::at(&file.source, error))?;
        let mut diagram = Diagram::default();
        for item in items.iter().filter(|item| item.ends.is_none()) {
            diagram.nodes.insert(item.name.clone(), self.spec(&item.label, file)?);
        }
        for (item, ends) in items.iter().filter_map(|item| Some((item, item.ends.as_ref()?))) {
            diagram
                .add_edge(&item.name, ends, self.morphism(&item.label, file)?)
                .map_err(|message| file.error(item.span, message))?;
        }
        Ok(Unit::Diagram(Arc::new(diagram)))
    }

    fn spec_form(
        &mut self,
        declarations: &[Declaration],
        library: Option<&'static Spec>,
        whole: Span,
        file: &Arc<File>,
    ) -> Elaborated<Spec> {
        let (mut imports, mut written, mut last_import) = (Vec::new(), Vec::new(), whole);
        for declaration in declarations {
            match &declaration.form {
                DeclarationForm::Import(term) => {
                    imports.push((written.len(), self.spec(term, file)?));
                    last_import = declaration.span;
                }
                _ => written.push(declaration),
            }
        }
        let imported = Spec::merged(library, imports.iter().flat_map(|(_, spec)| &spec.elements))
            .and_then(|all| imports.iter().try_for_each(|(_, spec)| all.check_fixities(spec)).map(|()| all))
            .map_err(|message| file.error(last_import, message))?;
        let elements =
            elaborate(imported, &written, &file.source).map_err(|error| Failure::at(&file.source, error))?;
        let imported_at = |place: usize| {
            imports.iter().filter(move |(before, _)| *before == place).flat_map(|(_, spec)| &spec.elements)
        };
        let declared_at = |place: usize| elements.get(place).into_iter().flatten();
        let in_order = (0..=elements.len()).flat_map(|place| imported_at(place).chain(declared_at(place)));
        Spec::merged(library, in_order).map_err(|message| file.error(whole, message))
    }
}

/// The file, whose extension may be in capitals.
fn existing(path: &Path) -> Option<PathBuf> {
    [path.into(), path.with_extension("SW")].into_iter().find(|path: &PathBuf| path.is_file())
}

fn label(file: &File, name: &Option<Name>) -> String {
    name.as_ref().map_or(file.source.name.clone(), |name| format!("{}#{name}", file.source.name))
}

fn proof(spec: Arc<Spec>, claim: &(Name, Span), using: Option<&[(Name, Span)]>) -> Result<Unit, Diagnostic> {
    let places = |written: &Name| {
        let named = |same: &dyn Fn(&str) -> bool| {
            (0..spec.elements.len())
                .filter(|place| matches!(&spec.elements[*place], Element::Claim(claim) if same(&claim.name)))
                .collect::<Vec<_>>()
        };
        Some(named(&|name| name == &**written))
            .filter(|exact| !exact.is_empty())
            .unwrap_or_else(|| named(&|name| simple(name) == &**written))
    };
    let missing =
        |(name, span): &(Name, Span)| Diagnostic::error(*span, format!("the spec has no claim `{name}`"));
    let place = *places(&claim.0).last().ok_or_else(|| missing(claim))?;
    let mut hypotheses = Vec::new();
    for cited in using.unwrap_or_default() {
        // Definitions are always in force, so citing one adds nothing.
        let is_definition = cited
            .0
            .strip_suffix("_def")
            .is_some_and(|name| !spec.ops_named(name).is_empty() || !spec.types_named(name).is_empty());
        match places(&cited.0) {
            found if found.is_empty() && !is_definition => return Err(missing(cited)),
            found if found == [place] => {
                return Err(Diagnostic::error(cited.1, "a claim cannot be used to prove itself"));
            }
            found => hypotheses.extend(found.into_iter().filter(|other| *other != place)),
        }
    }
    Ok(Unit::Proof { claim: place, using: using.map(|_| hypotheses), spec })
}
