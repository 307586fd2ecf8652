//! The laws and monoids in force. Built-in laws get their sorts only once a problem may need them.

use super::file::{self, Entry, Kind, Property, Usage};
use super::variant::{self, Choice, SEVERAL};
use crate::notation::{Binder, Elaborator, Expr, ExprKind, Vocabulary};
use crate::source::{Diagnostic, Source};
use crate::trusted::arith::normalise;
use crate::trusted::law::{Instance, Law};
use crate::trusted::term::{Collection, CustomMonoid, Definition, Map, Monoid, Name, Op, Sort, Term, limits};
use std::sync::{Arc, LazyLock, OnceLock};

macro_rules! topics {
    ($($topic:literal)*) => {
        &[$((concat!("rules/", $topic, ".rules"), include_str!(concat!("../../rules/", $topic, ".rules")))),*]
    };
}

const MONOIDS: &[(&str, &str)] = topics!("monoids");
const BUILT_IN: &[(&str, &str)] = topics!(
    "logic" "arithmetic" "lattice" "arrays" "quantifiers" "predicates" "sums" "counts" "products" "extrema"
    "collections" "lists" "sets" "bags"
);

struct Declared {
    monoid: Monoid,
    properties: Vec<Property>,
    distributors: Vec<Monoid>,
}

type Elaborated = Result<Arc<Law>, Diagnostic>;

/// One `law` entry of a file.
pub(crate) struct Written {
    entry: Entry,
    pub source: Arc<Source>,
    pub is_built_in: bool,
    variants: Vec<(Choice, OnceLock<Elaborated>)>,
}

/// A law with a direction.
pub(crate) struct Rule {
    pub law: Arc<Law>,
    pub is_backward: bool,
    /// Normal: the side to look for, or for a lemma the triggers.
    pub patterns: Vec<Term>,
}

struct Slot {
    features: u64,
    place: (usize, usize),
    rule: OnceLock<Option<Rule>>,
}

#[derive(Default)]
pub(crate) struct Laws {
    /// What was given, with the monoids and definitions of the law files.
    pub vocabulary: Vocabulary,
    catalogue: Arc<Catalogue>,
}

#[derive(Default)]
struct Catalogue {
    monoids: Vec<Declared>,
    written: Map<String, Written>,
    /// By usage, and by whether the pattern has a quantifier, and a collection.
    slots: Map<(Usage, bool, bool), Vec<Slot>>,
    /// A user's rules, by the [`head`] of their first pattern, so that many cost no more than few.
    own_rules: Map<(Usage, Option<Op>), Vec<Rule>>,
}

/// Names are found whatever their case, and with hyphens for spaces.
fn key(name: &str) -> String {
    name.to_lowercase().replace(['-', '_'], " ")
}

impl Written {
    pub fn name(&self) -> &Name {
        &self.entry.name
    }

    pub fn text(&self) -> &str {
        &self.source.text[self.entry.span.start..self.entry.span.end]
    }

    pub fn formula(&self) -> String {
        let span = self.entry.clauses.formula.as_ref().map_or(self.entry.heading, |formula| formula.span);
        self.source.text[span.start..span.end].split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// A message about this law, shown at its heading.
    pub fn complaint(&self, message: String, help: String) -> String {
        Diagnostic::error(self.entry.heading, message).with_help(help).render(&self.source)
    }

    pub fn warning(&self, message: String, help: String) -> String {
        Diagnostic::warning(self.entry.heading, message).with_help(help).render(&self.source)
    }

    /// The warnings about how its text was read.
    pub fn remarks(&self) -> impl Iterator<Item = String> {
        self.entry.clauses.warnings.iter().map(|warning| warning.render(&self.source))
    }

    /// Whether a `for` line names this variable.
    pub fn declares(&self, variable: &str) -> bool {
        self.entry.clauses.sorts.iter().any(|(name, _)| &**name == variable)
    }

    /// The quantifiers that `⊕` stands for.
    pub fn monoids(&self) -> Vec<&str> {
        let mut symbols: Vec<_> =
            self.variants.iter().filter_map(|(c, _)| Some(c.monoid.as_ref()?.symbol())).collect();
        symbols.dedup();
        symbols
    }
}

impl Laws {
    /// The error is a whole message about one of the user's `files`.
    pub fn new(vocabulary: Vocabulary, has_built_in: bool, files: Vec<Source>) -> Result<Laws, String> {
        /// Reading these takes longer than most claims do, and a folder or an editor asks for them many times.
        static BUILT_IN_ALONE: LazyLock<Laws> = LazyLock::new(|| {
            limits::uncapped(|| Laws::read(Vocabulary::default(), true, Vec::new()))
                .expect("the built-in laws are well formed")
        });
        if has_built_in && files.is_empty() && vocabulary.monoids.is_empty() {
            let Laws { vocabulary: plain, catalogue } = &*BUILT_IN_ALONE;
            let vocabulary = Vocabulary { monoids: plain.monoids.clone(), ..vocabulary };
            return Ok(Laws { vocabulary, catalogue: catalogue.clone() });
        }
        Laws::read(vocabulary, has_built_in, files)
    }

    fn catalogue_mut(&mut self) -> &mut Catalogue {
        Arc::get_mut(&mut self.catalogue).expect("a catalogue is shared only once it has been read")
    }

    fn read(vocabulary: Vocabulary, has_built_in: bool, files: Vec<Source>) -> Result<Laws, String> {
        let own = MONOIDS.iter().chain(BUILT_IN.iter().filter(|_| has_built_in));
        let own = own.map(|(name, text)| (Source::new(*name, *text), true));
        let (mut laws, mut pending) = (Laws { vocabulary, ..Laws::default() }, Vec::new());
        for (source, is_built_in) in own.chain(files.into_iter().map(|source| (source, false))) {
            let source = Arc::new(source);
            for entry in file::entries(&source.text).map_err(|error| error.render(&source))? {
                match entry.kind {
                    Kind::Law => pending.push((entry, source.clone(), is_built_in)),
                    Kind::Define => laws.define(&entry).map_err(|error| error.render(&source))?,
                    Kind::Monoid => {
                        laws.declare(&entry).map_err(|error| error.render(&source))?;
                        let demands = laws.demands(&entry).into_iter().filter(|_| !is_built_in);
                        pending.extend(demands.map(|demand| (demand, source.clone(), false)));
                    }
                }
            }
        }
        for (name, holds) in laws.vocabulary.given_monoids.clone() {
            let properties = [Property::Commutative, Property::Idempotent].into_iter().zip(holds);
            let properties = properties.filter_map(|(property, holds)| holds.then_some(property)).collect();
            let monoid = laws.vocabulary.monoids[&name].clone();
            laws.catalogue_mut().monoids.push(Declared { monoid, properties, distributors: Vec::new() });
        }
        for (entry, source, is_built_in) in pending {
            laws.add(entry, &source, is_built_in).map_err(|error| error.render(&source))?;
        }
        Ok(laws)
    }

    /// `f x y = body`, where the body may call `f`.
    fn define(&mut self, entry: &Entry) -> Result<(), Diagnostic> {
        let malformed = || Diagnostic::error(entry.span, format!("expected `{} x y = …` here", entry.name));
        let Some([call, body]) = entry.clauses.sides() else { return Err(malformed()) };
        let (mut head, mut binders) = (call, Vec::new());
        while head.is(&Op::Select) {
            binders.insert(0, binder(entry, &head.operands[1]).ok_or_else(malformed)?);
            head = &head.operands[0];
        }
        binder(entry, head).filter(|own| own.name == entry.name).ok_or_else(malformed)?;
        if self.vocabulary.definitions.functions.contains_key(&entry.name) {
            return Err(Diagnostic::error(entry.heading, format!("`{}` is defined already", entry.name)));
        }
        let value = self.function(&binders, body, Some(&entry.name))?;
        self.vocabulary.definitions.functions.insert(entry.name.clone(), Definition { value });
        Ok(())
    }

    fn function(&self, binders: &[Binder], body: &Expr, name: Option<&Name>) -> Result<Term, Diagnostic> {
        let mut elaborator = Elaborator::new(&self.vocabulary);
        elaborator.allows_undeclared = false;
        let sort = elaborator.unknowns.fresh();
        let itself =
            |name: &Name| (name.clone(), Term::with_sort(Op::Defined(name.clone()), [], sort.clone()));
        elaborator.locals.extend(name.map(itself));
        let lambda =
            Expr { kind: ExprKind::Lambda(binders.to_vec()), operands: vec![body.clone()], span: body.span };
        let draft = elaborator.check(if binders.is_empty() { body } else { &lambda }, &sort)?;
        elaborator.settle()?;
        let value = elaborator.finish(&draft);
        match value.variables().first() {
            Some(free) => Err(Diagnostic::error(body.span, format!("`{free}` must be a parameter here"))),
            None => Ok(value),
        }
    }

    fn declare(&mut self, entry: &Entry) -> Result<(), Diagnostic> {
        let clauses = &entry.clauses;
        let is_declared =
            |monoid: &Monoid| self.catalogue.monoids.iter().any(|declared| declared.monoid == *monoid);
        let monoid = match self.vocabulary.monoid(&entry.name) {
            Some(monoid) if !is_declared(&monoid) && clauses.formula.is_none() => monoid,
            Some(_) => {
                return Err(Diagnostic::error(
                    entry.heading,
                    format!("`{}` is a monoid already", entry.name),
                ));
            }
            None => self.custom_monoid(entry)?,
        };
        self.vocabulary.monoids.insert(entry.name.clone(), monoid.clone());
        let distributor = |(name, span): &(Name, _)| {
            self.vocabulary
                .monoid(name)
                .ok_or_else(|| Diagnostic::error(*span, format!("`{name}` is no monoid")))
        };
        let distributors = clauses.distributors.iter().map(distributor).collect::<Result<_, _>>()?;
        self.catalogue_mut().monoids.push(Declared {
            monoid,
            properties: clauses.properties.clone(),
            distributors,
        });
        Ok(())
    }

    fn custom_monoid(&self, entry: &Entry) -> Result<Monoid, Diagnostic> {
        let malformed = || {
            Diagnostic::error(entry.heading, "a monoid needs a one-word name, its operation and its unit")
                .with_help("write `a ⊕ b = …` on one indented line, and `unit …` on the next")
        };
        let (Some([call, body]), Some(unit)) = (entry.clauses.sides(), &entry.clauses.unit) else {
            return Err(malformed());
        };
        let unit = self.function(&[], unit, None)?;
        let sort = Some(unit.sort().clone());
        let typed = |operand| Some(Binder { sort: sort.clone(), ..binder(entry, operand)? });
        let is_shaped = matches!(call.kind, ExprKind::Generic("⊕")) && !entry.name.contains(' ');
        let binders: Option<Vec<_>> = call.operands.iter().map(typed).collect();
        let operation = self.function(&binders.filter(|_| is_shaped).ok_or_else(malformed)?, body, None)?;
        if operation.arg(0).sort() != unit.sort() || *unit.sort() == Sort::Extended {
            return Err(Diagnostic::error(
                body.span,
                "the operation and the unit must have one sort, with no `∞`",
            ));
        }
        Ok(Monoid::Custom(Arc::new(CustomMonoid { name: entry.name.clone(), operation, unit })))
    }

    /// What a monoid's entry claims, as laws to be tested.
    fn demands(&self, entry: &Entry) -> Vec<Entry> {
        let (name, has) = (&entry.name, |property| entry.clauses.properties.contains(&property));
        let mut claims =
            vec![("associativity", "(a ⊕ b) ⊕ c = a ⊕ (b ⊕ c)"), ("the unit", "unit ⊕ a = a = a ⊕ unit")];
        claims.extend(has(Property::Commutative).then_some(("commutativity", "a ⊕ b = b ⊕ a")));
        claims.extend(has(Property::Idempotent).then_some(("idempotence", "a ⊕ a = a")));
        let distribution = "c ⊗ (a ⊕ b) = (c ⊗ a) ⊕ (c ⊗ b) ∧ c ⊗ unit = unit\n when ⊗ distributes over ⊕";
        claims.extend(entry.clauses.distributors.first().map(|_| ("distributivity", distribution)));
        let law = |(property, formula)| {
            let parsed = file::entries(&format!("law {property} of {name}\n {formula}\n use on demand"))
                .ok()?
                .pop()?;
            Some(Entry {
                kind: Kind::Monoid,
                heading: entry.heading,
                span: entry.span,
                ..placed(parsed, entry)
            })
        };
        claims.into_iter().filter_map(law).collect()
    }

    fn choices(&self, entry: &Entry) -> Vec<Choice> {
        fn has(expr: &Expr, test: &impl Fn(&ExprKind) -> bool) -> bool {
            test(&expr.kind) || expr.operands.iter().any(|operand| has(operand, test))
        }
        let (clauses, formula) =
            (&entry.clauses, entry.clauses.formula.as_ref().expect("a law has a formula"));
        let is_generic = |kind: &ExprKind| matches!(kind, ExprKind::Generic(_)) || is_generic_fold(kind);
        let is_spread = |kind: &ExprKind| matches!(kind, ExprKind::Fold(_, all) if all.iter().any(|b| &*b.name == SEVERAL));
        // A law about `Σ` fits `#` if it only moves its terms about.
        let is_counted =
            |name: &Name| clauses.sorts.iter().any(|(own, sort)| own == name && *sort != Sort::Int);
        let fits_count = clauses.sides().is_some_and(|sides| {
            is_generic_fold(&sides[0].kind)
                && matches!(&sides[0].operands[1].kind, ExprKind::Name(term) if is_counted(term))
        });
        let fits = |declared: &&Declared| match entry.kind {
            Kind::Monoid => entry.name.ends_with(&format!(" of {}", declared.monoid.symbol())),
            _ if declared.monoid == Monoid::Count && !fits_count => false,
            _ => clauses.properties.iter().all(|property| declared.properties.contains(property)),
        };
        let is_for_any_monoid = has(formula, &is_generic);
        let mut choices = Vec::from_iter((!is_for_any_monoid).then(Choice::default));
        for declared in self.catalogue.monoids.iter().filter(|_| is_for_any_monoid).filter(fits) {
            let choice = |distributor| Choice {
                monoid: Some(declared.monoid.clone()),
                distributor,
                ..Choice::default()
            };
            match clauses.distributors.is_empty() {
                true => choices.push(choice(None)),
                false => choices.extend(declared.distributors.iter().cloned().map(Some).map(choice)),
            }
        }
        let is_generator = |kind: &ExprKind| matches!(kind, ExprKind::Fold(_, dummies) if dummies.is_empty());
        if has(formula, &is_generator) && !clauses.properties.contains(&Property::Idempotent) {
            let of_sets = choices.iter().find(|choice| choice.monoid == Some(Monoid::Union)).cloned();
            choices.extend(of_sets.map(|choice| Choice { adds_bags: true, ..choice }));
        }
        if clauses.has_any_kind() {
            let kinds =
                |choice: Choice| Collection::ALL.map(|kind| Choice { kind: Some(kind), ..choice.clone() });
            choices = choices.into_iter().flat_map(kinds).collect();
        }
        let spread =
            |choice: Choice| (1..=3).map(move |count| Choice { dummies: Some(count), ..choice.clone() });
        if has(formula, &is_spread) { choices.into_iter().flat_map(spread).collect() } else { choices }
    }

    fn add(&mut self, entry: Entry, source: &Arc<Source>, is_built_in: bool) -> Result<(), Diagnostic> {
        // A user's law keeps its name even if a later release has a law of that name.
        let name = if is_built_in { key(&entry.name) } else { format!("{} (yours)", key(&entry.name)) };
        if self.catalogue.written.contains_key(&name) {
            return Err(Diagnostic::error(entry.heading, format!("there is a law `{}` already", entry.name)));
        }
        let variants = self.choices(&entry).into_iter().map(|choice| (choice, OnceLock::new())).collect();
        let written = Written { entry, source: source.clone(), is_built_in, variants };
        for (place, (choice, _)) in written.variants.iter().enumerate() {
            let (clauses, law) =
                (&written.entry.clauses, (!is_built_in).then(|| self.variant(&written, place)));
            let law = law.transpose().map_err(Diagnostic::clone)?;
            let usages =
                clauses.usages.clone().unwrap_or_else(|| law.map_or(Vec::new(), |law| usual_usages(law)));
            for usage in usages {
                let patterns = match (usage, clauses.sides()) {
                    (Usage::Lemma, _) => &clauses.triggers[..],
                    (Usage::Backwards, Some(sides)) => &sides[1..],
                    (_, Some(sides)) => &sides[..1],
                    (_, None) => {
                        return Err(Diagnostic::error(written.entry.heading, "only an equation can rewrite"));
                    }
                };
                if let Some(law) = law {
                    let rule = Rule::new(law, usage);
                    let key = rule.patterns.first().and_then(head).cloned();
                    self.catalogue_mut().own_rules.entry((usage, key)).or_default().push(rule);
                    continue;
                }
                let features = patterns.first().map_or(0, |pattern| {
                    choice.features(pattern, &self.vocabulary) | choice.collection_features(clauses)
                });
                let slot =
                    Slot { features, place: (self.catalogue.written.len(), place), rule: OnceLock::new() };
                self.catalogue_mut()
                    .slots
                    .entry((usage, features & 1 != 0, Collection::is_among(features)))
                    .or_default()
                    .push(slot);
            }
        }
        self.catalogue_mut().written.insert(name, written);
        Ok(())
    }

    fn variant<'a>(&self, written: &'a Written, place: usize) -> Result<&'a Arc<Law>, &'a Diagnostic> {
        let (choice, law) = &written.variants[place];
        // Built-in laws must not take a user's names for their own variables.
        let plain = Vocabulary::default();
        let vocabulary = if written.is_built_in { &plain } else { &self.vocabulary };
        law.get_or_init(|| {
            variant::law(&written.entry, choice, vocabulary, written.is_built_in).map(Arc::new)
        })
        .as_ref()
    }

    pub fn all(&self) -> impl Iterator<Item = &Written> {
        self.catalogue.written.values()
    }

    pub fn named(&self, name: &str) -> Option<&Written> {
        self.catalogue
            .written
            .get(&format!("{} (yours)", key(name)))
            .or_else(|| self.catalogue.written.get(&key(name)))
    }

    /// Every law that the text stands for, or the message that says why it stands for none.
    pub fn variants(&self, written: &Written) -> Result<Vec<Arc<Law>>, String> {
        let law =
            |place| self.variant(written, place).cloned().map_err(|error| error.render(&written.source));
        (0..written.variants.len()).map(law).collect()
    }

    /// The law with this name and [`Law::variant`].
    pub fn find(&self, name: &str, is_built_in: bool, label: &str) -> Option<Arc<Law>> {
        let written = if is_built_in { self.catalogue.written.get(&key(name)) } else { self.named(name) };
        let written = written.filter(|written| written.is_built_in == is_built_in)?;
        let place = written.variants.iter().position(|(choice, _)| choice.label() == label)?;
        self.variant(written, place).ok().cloned()
    }

    /// An instance of a built-in law, with a value for each of its variables by name.
    pub fn instance(&self, name: &str, label: &str, values: &[(&str, &Term)]) -> Option<Instance> {
        let law = self.find(name, true, label)?;
        let value = |name: &Name| {
            values.iter().find(|(own, _)| *own == &name[1..]).map(|(_, value)| (*value).clone())
        };
        let values =
            law.variables.iter().map(|variable| value(variable.term.as_var()?)).collect::<Option<_>>()?;
        Some(Instance { law, values })
    }

    /// The rules of this usage whose first pattern may match `term`.
    pub fn rules<'a>(&'a self, usage: Usage, term: &'a Term) -> impl Iterator<Item = &'a Rule> {
        let groups = [(true, true), (false, true), (true, false), (false, false)].into_iter();
        let groups = groups.filter(|(fold, collection)| {
            (!fold || term.has_fold()) && (!collection || term.has_collection())
        });
        let slots = groups
            .filter_map(move |(fold, collection)| self.catalogue.slots.get(&(usage, fold, collection)))
            .flatten();
        let keys =
            head(term).map(Some).into_iter().chain([None]).filter(|_| !self.catalogue.own_rules.is_empty());
        let own = keys.filter_map(move |key| self.catalogue.own_rules.get(&(usage, key.cloned()))).flatten();
        let built_in = slots.filter(|slot| term.has_features(slot.features)).filter_map(move |slot| {
            let rule = || {
                Some(Rule::new(
                    self.variant(&self.catalogue.written[slot.place.0], slot.place.1).ok()?,
                    usage,
                ))
            };
            slot.rule.get_or_init(rule).as_ref()
        });
        built_in.chain(own)
    }
}

/// The defined function that a term applies, or else its operator: what a pattern shares with its matches.
fn head(term: &Term) -> Option<&Op> {
    let mut function = term;
    while *function.op() == Op::Select {
        function = function.arg(0);
    }
    match (term.op(), function.op()) {
        (Op::Select, Op::Defined(_)) => Some(function.op()),
        (Op::Select | Op::Indicator | Op::Fold(..) | Op::Lambda(_), _) => None,
        (op, _) => Some(op),
    }
}

/// An entry that no text holds, with every place in it moved to the heading of the one that it comes from.
fn placed(mut entry: Entry, origin: &Entry) -> Entry {
    fn place(expr: &mut Expr, origin: &Entry) {
        expr.span = origin.heading;
        expr.operands.iter_mut().for_each(|operand| place(operand, origin));
    }
    entry.clauses.formula.iter_mut().for_each(|formula| place(formula, origin));
    entry
}

fn is_generic_fold(kind: &ExprKind) -> bool {
    matches!(kind, ExprKind::Fold(spelling, _) if &**spelling == "⊕")
}

fn binder(entry: &Entry, expr: &Expr) -> Option<Binder> {
    let ExprKind::Name(name) = &expr.kind else { return None };
    let sort = entry.clauses.sorts.iter().find(|(own, _)| own == name).map(|(_, sort)| sort.clone());
    Some(Binder { name: name.clone(), sort })
}

/// For a law with no `use` clause.
fn usual_usages(law: &Law) -> Vec<Usage> {
    match (law.statement.op(), law.statement.args()) {
        (Op::Eq, [left, right]) if right.size() < left.size() => vec![Usage::Simplify, Usage::Lemma],
        (Op::Eq, _) => vec![Usage::Explore, Usage::Backwards, Usage::Lemma],
        _ => vec![Usage::Lemma],
    }
}

impl Rule {
    pub fn new(law: &Arc<Law>, usage: Usage) -> Rule {
        let is_backward = usage == Usage::Backwards;
        let patterns = match usage {
            Usage::Lemma if law.triggers.is_empty() => usual_triggers(law),
            Usage::Lemma => law.triggers.iter().map(normalise).collect(),
            _ => vec![normalise(law.statement.arg(usize::from(is_backward)))],
        };
        Rule { law: law.clone(), is_backward, patterns }
    }
}

/// The first of the statement's largest non-arithmetic parts that between them hold all its variables.
fn usual_triggers(law: &Law) -> Vec<Term> {
    let (mut triggers, mut missing) = (Vec::new(), law.statement.variables());
    law.statement.walk(&mut |part| {
        let is_plain = part.op().is_comparison()
            || matches!(
                part.op(),
                Op::Add | Op::Sub | Op::Neg | Op::Mul | Op::And | Op::Or | Op::Not | Op::Implies
            );
        if !is_plain
            && law.application(part).is_none()
            && missing.iter().any(|variable| part.mentions(variable))
        {
            missing.retain(|variable| !part.mentions(variable));
            triggers.push(normalise(part));
        }
        is_plain
    });
    triggers
}
