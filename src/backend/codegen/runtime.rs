//! Choosing the parts of a run-time library that a program needs.
//!
//! A library is cut into sections by lines such as `//> name`. A section called `always` is always
//! printed, the program stands in the place of the one called `program`, and any other is printed if
//! something printed has its name as a word.

use crate::trusted::term::Set;

pub(super) struct Runtime {
    pub text: &'static str,
    /// What starts a section, up to its name.
    pub marker: &'static str,
    /// What may be in a name beside letters and digits.
    pub joiner: char,
}

impl Runtime {
    fn sections(&self) -> impl Iterator<Item = (&'static str, &'static str)> + use<> {
        self.text.split(self.marker).skip(1).filter_map(|section| section.split_once('\n'))
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.sections().map(|(name, _)| name)
    }

    pub fn around(&self, program: &str) -> String {
        let (mut words, mut pending) = (Set::default(), vec!["always", program]);
        while let Some(text) = pending.pop() {
            for word in text.split(|c: char| !c.is_alphanumeric() && c != self.joiner) {
                if words.insert(word) {
                    pending.extend(self.sections().filter(|(name, _)| *name == word).map(|(_, text)| text));
                }
            }
        }
        let chosen = self.sections().filter_map(|(name, text)| match name {
            "program" => Some(program),
            _ if words.contains(name) => Some(text),
            _ => None,
        });
        Vec::from_iter(chosen.map(str::trim_end)).join("\n\n")
    }
}
