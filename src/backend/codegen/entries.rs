//! A program that applies one of several functions to the values on its command line.

use super::Heading;
use super::reading::accept;
use super::translate::{Translated, Translator};
use super::tree::{Stmt, Type, call, label};
use super::writing::write;
use crate::trusted::term::{Op, Sort, Term};

/// A function or a value under the name that calls it.
pub(crate) struct Entry {
    pub name: String,
    pub term: Term,
}

impl Translator<'_> {
    /// The whole file. An entry whose arguments have no text gets its code, but no name to call it by.
    pub fn with_entries(mut self, entries: &[Entry], origin: &str) -> Translated<String> {
        for entry in entries {
            if let Op::Defined(name) = entry.term.op() {
                self.defined(name)?;
            }
        }
        let mut branches = Vec::new();
        for Entry { name, term } in entries {
            let sorts = std::iter::successors(term.sort().signature(), |(_, rest)| rest.signature());
            let sorts = Vec::from_iter(sorts.map(|(first, _)| first));
            if sorts.iter().all(|sort| self.is_readable(sort)) {
                branches.push((name, self.applying(term, &sorts)?));
            }
        }
        let names = Vec::from_iter(branches.iter().map(|(name, _)| name.as_str())).join(", ");
        let unknown = call("scan_fail", [label(format!("one of the names {names}"))]);
        // A name may be the start of another.
        branches.sort_by_key(|(name, _)| std::cmp::Reverse(name.len()));
        let branches = Vec::from_iter(branches.into_iter().map(|(name, body)| (accept(name), body)));
        let choice = if branches.is_empty() { unknown } else { Stmt::If(branches, vec![unknown]) };
        Ok(self.finish(
            vec![call("scan_all_arguments", []), choice],
            &Heading { origin, usage: "NAME VALUE..." },
        ))
    }

    fn applying(&mut self, function: &Term, sorts: &[Sort]) -> Translated<Vec<Stmt>> {
        let mut statements = Vec::new();
        let arguments = sorts.iter().map(|sort| self.read_into(sort, &mut statements));
        let result = function.applied(arguments.collect::<Translated<Vec<_>>>()?);
        let value = self.value(&result, Type::of(result.sort()))?;
        statements.extend([call("scan_end", []), self.written(value, result.sort())?, write("\n")]);
        Ok(statements)
    }
}
