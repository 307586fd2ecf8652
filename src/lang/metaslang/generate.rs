//! The ops of a spec as generated code.

use super::lower::{Lowering, NOT_CONSTRUCTIVE};
use super::spec::{OpInfo, Spec};
use super::tree::{INTEGER, Type};
use crate::backend::codegen::{self, Entry, Notation, Simplify, Target, Translator};
use crate::notation::functional::Purpose;
use crate::source::Diagnostic;
use crate::trusted::term::{Op, Primitive, Term};

/// What a `generate` unit asks for.
#[derive(Clone, Debug)]
pub(crate) struct Order {
    pub target: Target,
    pub path: Option<String>,
}

fn refused(info: &OpInfo, reason: &str) -> String {
    let message = format!("`{}` cannot become code: {reason}", info.names[0]);
    let error = Diagnostic::error(info.place.first_line(), message);
    error.with_help("--op NAME generates only that op and what it needs").render(&info.place.source)
}

/// Why a term cannot be computed, if it cannot.
fn obstacle(term: &Term) -> Option<String> {
    if *term.op() != Op::Primitive(Primitive::Fail) {
        return term.args().iter().find_map(obstacle);
    }
    let character = |part: &Term| if let Op::Char(c) = part.op() { Some(*c) } else { None };
    let message: String = term.arg(0).args().iter().map(character).collect::<Option<_>>()?;
    if message.starts_with(NOT_CONSTRUCTIVE) { Some(format!("it is {message}")) } else { None }
}

impl Spec {
    /// Code for the ops called `wanted`, or with none for all. The error is a whole message.
    ///
    /// A polymorphic op is generated for each type at which it is used, and for `Integer`.
    pub fn code(
        &self,
        wanted: &[String],
        target: Target,
        origin: &str,
        simplify: Simplify,
    ) -> Result<String, String> {
        let all_ops =
            self.ops.by_name.iter().filter(|(name, info)| **name == info.names[0]).map(|(_, info)| &**info);
        let named = |name: &String| {
            let found = all_ops.clone().find(|info| info.names.iter().any(|alias| **alias == **name));
            found.ok_or_else(|| format!("error: {origin} has no op `{name}`"))
        };
        let ops = if wanted.is_empty() {
            all_ops.clone().collect()
        } else {
            wanted.iter().map(named).collect::<Result<Vec<_>, _>>()?
        };
        let (mut lowering, mut entries) = (Lowering::new(self, Purpose::Running), Vec::new());
        lowering.is_for_code = true;
        for info in &ops {
            let integers =
                Vec::from_iter(info.parameters.iter().map(|name| (name.clone(), Type::named(INTEGER))));
            let term = lowering.op(&info.names[0], &info.ty.substituted(&integers));
            if let Some(reason) = obstacle(&term) {
                return Err(refused(info, &reason));
            }
            entries.push(Entry { name: info.names[0].to_string(), term });
        }
        // The op of the spec that a definition is for. Local functions and the library's have none.
        let owner = |name: &str| {
            let is_it = |term: &Term| matches!(term.op(), Op::Defined(called) if **called == *name);
            let found = lowering.instances.values().find(|instance| is_it(&instance.term));
            found.map(|instance| &*instance.info).filter(|info| !self.is_library_op(&info.names[0]))
        };
        for (name, definition) in &lowering.definitions.functions {
            if let Some(reason) = obstacle(&definition.value) {
                let user = || {
                    ops.iter()
                        .zip(&entries)
                        .find(|(_, entry)| lowering.definitions.reachable(&entry.term).contains(name))
                };
                return Err(refused(
                    owner(name).or_else(|| user().map(|(info, _)| *info)).unwrap_or(ops[0]),
                    &reason,
                ));
            }
        }
        let definitions = codegen::simplified_definitions(&lowering.definitions, simplify);
        Translator::new(target, Notation::Metaslang, &definitions).with_entries(&entries, origin).map_err(
            |refusal| match refusal.within.iter().find_map(|name| owner(name)) {
                Some(info) => refused(info, &refusal.reason),
                None => format!("error: {origin} cannot become code: {}", refusal.reason),
            },
        )
    }
}
