//! Names that say where a variable first occurs, and nothing else.
//!
//! The normal form sorts by name, and a search goes through what is sorted, so its outcome could depend on whether
//! a user wrote `w` or `cols`. The prover therefore works on ranked names, and they are spelt out again for the reader.

use super::{Map, Name, Node, Op, Set, Term};
use std::sync::Arc;

/// No name that a search makes up starts with this, unless it is made from a ranked one.
const MARK: char = '#';
const DIGITS: usize = 6;
/// A part of a term that is at least this large is renamed once, however often it is shared.
const LARGE: usize = 64;

/// The names as they were written. The default ranks none.
#[derive(Clone, Default)]
pub(crate) struct Spelling {
    /// Each has its place for its rank.
    written: Vec<Name>,
    /// The ranked form of each name in the text that is being ranked.
    ranks: Map<Name, Name>,
    /// Those that free variables have, ranked or not, with what they are called now.
    free: Map<Name, Name>,
}

impl Spelling {
    /// The variables with these names keep them.
    pub fn keeping(names: impl IntoIterator<Item = Name>) -> Spelling {
        Spelling { free: names.into_iter().map(|name| (name.clone(), name)).collect(), ..Spelling::default() }
    }

    /// The name that a free variable goes by. Names sort in the order in which they were first asked for.
    pub fn variable(&mut self, written: &Name) -> Name {
        if let Some(known) = self.free.get(written) {
            return known.clone();
        }
        let ranked = self.rank(written);
        self.free.insert(written.clone(), ranked.clone());
        ranked
    }

    /// What [`Spelling::variable`] has given for this name. Any other keeps its place in the order of names, unless
    /// it could be taken for a ranked one.
    pub fn known_variable(&mut self, written: &Name) -> Name {
        if written.starts_with(MARK) && !self.written.is_empty() {
            return self.variable(written);
        }
        self.free.get(written).unwrap_or(written).clone()
    }

    fn rank(&mut self, written: &Name) -> Name {
        let ranked = self.ranks.entry(written.clone()).or_insert_with(|| {
            self.written.push(written.clone());
            name_of_rank(self.written.len() - 1)
        });
        ranked.clone()
    }

    /// Starts on another text, such as a definition. Its dummies have nothing to do with earlier names like theirs.
    pub fn start_text(&mut self) {
        self.ranks.clear();
    }

    /// The term with ranked names for its variables and dummies.
    pub fn ranked(&mut self, term: &Term) -> Term {
        let mut rename =
            |name: &Name, is_free: bool| if is_free { self.variable(name) } else { self.rank(name) };
        renamed(term, &mut rename, &mut Map::default())
    }

    pub fn speller(&self) -> Speller<'_> {
        let shown = self.free.iter().map(|(written, ranked)| (ranked.clone(), written.clone())).collect();
        Speller { spelling: self, shown, taken: self.free.keys().cloned().collect() }
    }

    /// A search makes new names by adding primes or a number to a ranked one, and those are added here too.
    fn spelt_out(&self, name: &Name) -> Name {
        if let Some(rest) = name.strip_prefix(MARK)
            && let Some((digits, ending)) = rest.split_at_checked(DIGITS)
            && let Ok(rank) = digits.parse()
            && let Some(written) = self.written.get::<usize>(rank)
        {
            return format!("{written}{ending}").into();
        }
        name.clone()
    }
}

fn name_of_rank(rank: usize) -> Name {
    fn formatted(rank: usize) -> Name {
        format!("{MARK}{rank:0DIGITS$}").into()
    }
    thread_local! {
        /// Every claim needs the first few.
        static FIRST: [Name; 32] = std::array::from_fn(formatted);
    }
    FIRST.with(|first| first.get(rank).cloned()).unwrap_or_else(|| formatted(rank))
}

/// Gives names back their spelling. It never gives two variables one name.
pub(crate) struct Speller<'a> {
    spelling: &'a Spelling,
    shown: Map<Name, Name>,
    taken: Set<Name>,
}

impl Speller<'_> {
    pub fn variable(&mut self, name: &Name) -> Name {
        if let Some(known) = self.shown.get(name) {
            return known.clone();
        }
        let shown = Term::fresh_name(&self.spelling.spelt_out(name), |name| self.taken.contains(name));
        self.taken.insert(shown.clone());
        self.shown.insert(name.clone(), shown.clone());
        shown
    }

    /// It is called as the variable is that it was opened with, if any. Otherwise its name is only a hint for the
    /// printer, and may be that of another variable too.
    pub fn dummy(&self, name: &Name) -> Name {
        self.shown.get(name).cloned().unwrap_or_else(|| self.spelling.spelt_out(name))
    }

    pub fn term(&mut self, term: &Term) -> Term {
        let mut rename =
            |name: &Name, is_free: bool| if is_free { self.variable(name) } else { self.dummy(name) };
        renamed(term, &mut rename, &mut Map::default())
    }
}

/// `rename` is told whether the name is that of a free variable.
fn renamed(
    term: &Term,
    rename: &mut impl FnMut(&Name, bool) -> Name,
    done: &mut Map<*const Node, Term>,
) -> Term {
    let is_large = term.size() >= LARGE;
    if is_large && let Some(known) = done.get(&Arc::as_ptr(&term.0)) {
        return known.clone();
    }
    let op = match term.op() {
        Op::Var(name) => Op::Var(rename(name, true)),
        _ if term.args().is_empty() => return term.clone(),
        other => other.with_dummies_renamed(|name| rename(name, false)),
    };
    let result = Term::with_sort(
        op,
        term.args().iter().map(|operand| renamed(operand, rename, done)),
        term.sort().clone(),
    );
    if is_large {
        done.insert(Arc::as_ptr(&term.0), result.clone());
    }
    result
}

#[cfg(test)]
mod tests {
    use super::Spelling;
    use crate::trusted::term::{Sort, Term};

    fn difference(left: &str, right: &str) -> Term {
        Term::var(left, Sort::Int).minus(&Term::var(right, Sort::Int))
    }

    #[test]
    fn terms_that_differ_in_spelling_have_one_ranked_form() {
        let mut spelling = Spelling::default();
        let ranked = spelling.ranked(&difference("w", "h"));
        assert_eq!(ranked, Spelling::default().ranked(&difference("cols", "rows")));
        assert_eq!(spelling.speller().term(&ranked), difference("w", "h"));
    }

    #[test]
    fn a_name_that_a_search_made_never_takes_that_of_another_variable() {
        let mut spelling = Spelling::default();
        spelling.ranked(&difference("a", "a'"));
        let made = difference("a", "#000000'");
        assert_eq!(spelling.speller().term(&made), difference("a''", "a_3"));
    }
}
