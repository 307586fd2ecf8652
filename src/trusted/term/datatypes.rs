//! Which datatypes may be reasoned about, and how. The kernel trusts this file.

use super::{Collection, Definitions, Name, Set, Sort, Term};

impl Sort {
    /// The sorts that this one is made of.
    pub fn parts(&self) -> Vec<&Sort> {
        match self {
            Sort::Array(element) | Sort::Collection(_, element) => vec![element],
            Sort::Function(from, to) => vec![from, to],
            Sort::Tuple(parts) | Sort::Named(_, parts) => parts.iter().collect(),
            Sort::Record(fields) => fields.iter().map(|(_, sort)| sort).collect(),
            _ => Vec::new(),
        }
    }

    /// Whether this sort or a part of it, at any depth, passes the test.
    pub fn any(&self, test: &mut impl FnMut(&Sort) -> bool) -> bool {
        test(self) || self.parts().into_iter().any(|part| part.any(test))
    }

    fn names_one_of(&self, datatypes: &Set<Name>) -> bool {
        self.any(&mut |part| matches!(part, Sort::Named(name, _) if datatypes.contains(name)))
    }
}

/// The datatypes that are not strictly positive, and those that hold one. A value of `D = D (D -> Bool)` can
/// be applied to itself, and from that `False` follows with no recursion. Such a type can only be run.
pub(crate) struct Paradoxes(Set<Name>);

impl Paradoxes {
    /// Whether one of these datatypes is in the sort of a part of the term, or of a dummy.
    pub fn occur_in(&self, term: &Term) -> bool {
        if self.0.is_empty() {
            return false;
        }
        let mut is_paradoxical = |sort: &Sort| matches!(sort, Sort::Named(name, _) if self.0.contains(name));
        term.any(&mut |part| {
            let dummies = part.op().dummies().iter().map(|dummy| &dummy.sort);
            dummies.chain([part.sort()]).any(|sort| sort.any(&mut is_paradoxical))
        })
    }

    /// Whether the term, or a definition that it reaches, has a value of one of these datatypes.
    pub fn are_reached_by(&self, term: &Term, definitions: &Definitions) -> bool {
        if self.0.is_empty() {
            return false;
        }
        let reached = definitions.reachable(term);
        let bodies = reached.iter().filter_map(|name| definitions.functions.get(name));
        bodies.map(|definition| &definition.value).chain([term]).any(|part| self.occur_in(part))
    }
}

impl Definitions {
    fn fields_of(&self, datatype: &Name) -> impl Iterator<Item = &Sort> {
        self.datatypes.get(datatype).into_iter().flatten().flat_map(|constructor| &constructor.fields)
    }

    pub fn paradoxes(&self) -> Paradoxes {
        let mut fields = self.datatypes.keys().flat_map(|name| self.fields_of(name));
        if !fields.any(|field| field.any(&mut |part| matches!(part, Sort::Function(..)))) {
            return Paradoxes(Set::default());
        }
        let consumed_parameters = self.consumed_parameters();
        let mut found = Set::default();
        for name in self.datatypes.keys() {
            let holders = self.holders_of(Set::from_iter([name.clone()]));
            let mut consumed = self.fields_of(name).flat_map(|field| consumed(field, &consumed_parameters));
            if consumed.any(|sort| sort.names_one_of(&holders)) {
                found.insert(name.clone());
            }
        }
        Paradoxes(self.holders_of(found))
    }

    /// These datatypes, and those that have one of them in a field, directly or not.
    fn holders_of(&self, mut found: Set<Name>) -> Set<Name> {
        loop {
            let known = found.len();
            for name in self.datatypes.keys() {
                if self.fields_of(name).any(|field| field.names_one_of(&found)) {
                    found.insert(name.clone());
                }
            }
            if found.len() == known {
                return found;
            }
        }
    }

    /// The parameters that their datatype puts left of an arrow, as `Pred a = P (a -> Bool)` does.
    fn consumed_parameters(&self) -> Set<(Name, u32)> {
        let mut found = Set::default();
        loop {
            let known = found.clone();
            for name in self.datatypes.keys() {
                for sort in self.fields_of(name).flat_map(|field| consumed(field, &known)) {
                    sort.any(&mut |part| {
                        if let Sort::Parameter(number) = part {
                            found.insert((name.clone(), *number));
                        }
                        false
                    });
                }
            }
            if found.len() == known.len() {
                return found;
            }
        }
    }

    /// Whether a value of the sort can be built in finitely many steps. A stream, `S = Cons Int S`, cannot: its
    /// values are endless, so neither induction nor a recursion that takes it apart comes to an end.
    pub fn has_finite_value(&self, sort: &Sort) -> bool {
        self.can_build(sort, &[], &mut Vec::new())
    }

    /// `parameters` says which parameters have a value. `open` holds the datatypes being built already.
    fn can_build(&self, sort: &Sort, parameters: &[bool], open: &mut Vec<(Name, Vec<bool>)>) -> bool {
        super::limits::tick();
        match sort {
            Sort::Parameter(number) => parameters.get(*number as usize).copied().unwrap_or(true),
            Sort::Collection(..) => true,
            Sort::Function(_, result) => self.can_build(result, parameters, open),
            Sort::Named(name, arguments) if let Some(constructors) = self.datatypes.get(name) => {
                let arguments =
                    Vec::from_iter(arguments.iter().map(|sort| self.can_build(sort, parameters, open)));
                let instance = (name.clone(), arguments.clone());
                if open.contains(&instance) {
                    return false;
                }
                open.push(instance);
                let is_built = constructors.iter().any(|constructor| {
                    constructor.fields.iter().all(|field| self.can_build(field, &arguments, open))
                });
                open.pop();
                is_built
            }
            Sort::Named(..) => true,
            _ => sort.parts().into_iter().all(|part| self.can_build(part, parameters, open)),
        }
    }

    /// Whether the sort passes the test, or that of some part of its values, arguments and results included.
    pub fn holds(&self, sort: &Sort, test: impl Fn(&Sort) -> bool) -> bool {
        let (mut pending, mut seen) = (vec![sort], Set::default());
        while let Some(sort) = pending.pop() {
            match sort {
                _ if test(sort) => return true,
                Sort::Named(name, _) if seen.insert(name) => pending.extend(self.fields_of(name)),
                _ => {}
            }
            pending.extend(sort.parts());
        }
        false
    }

    /// Whether a value of the sort may be, or may hold, a function or an array.
    pub fn holds_function(&self, sort: &Sort) -> bool {
        self.holds(sort, |part| matches!(part, Sort::Function(..) | Sort::Array(_)))
    }

    /// Whether a lazy value of the sort may have no end, although the laws take it for a finite one.
    pub fn may_be_endless(&self, sort: &Sort) -> bool {
        self.holds(sort, |part| match part {
            Sort::Collection(kind, _) => *kind == Collection::List,
            Sort::Named(name, _) => {
                let is_same = |inner: &Sort| matches!(inner, Sort::Named(other, _) if other == name);
                self.fields_of(name).any(|field| self.holds(field, is_same)) && self.has_finite_value(part)
            }
            _ => false,
        })
    }
}

/// The parts of a sort that stand left of an arrow, in it or in the datatypes that it gives arguments to.
fn consumed<'s>(sort: &'s Sort, parameters: &Set<(Name, u32)>) -> Vec<&'s Sort> {
    let mut found = Vec::new();
    for (place, part) in (0..).zip(sort.parts()) {
        match sort {
            Sort::Function(..) if place == 0 => found.push(part),
            Sort::Named(name, _) if parameters.contains(&(name.clone(), place)) => found.push(part),
            _ => found.extend(consumed(part, parameters)),
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use crate::lang::gcl::{Settings, read};
    use crate::trusted::term::{Definitions, Sort, Term};

    fn definitions(declarations: &[&str]) -> Definitions {
        let text = format!("{{: data {} :}}\nskip", declarations.join("\n   data "));
        read(&text, Settings::default()).ok().unwrap().context.vocabulary.definitions
    }

    fn is_paradox(declarations: &[&str]) -> bool {
        let variable = Term::var("d", Sort::Named("D".into(), [].into()));
        definitions(declarations).paradoxes().occur_in(&variable)
    }

    #[test]
    fn a_datatype_may_not_stand_left_of_an_arrow_in_itself() {
        assert!(is_paradox(&["D = D (D -> Bool)"]));
        assert!(is_paradox(&["D = D ((D -> Bool) -> Bool)"]));
        assert!(is_paradox(&["D = D E", "E = E (D -> Bool)"]));
        assert!(is_paradox(&["D = D (Q D)", "Q a = Q (P a)", "P a = P (a -> Bool)"]));
        assert!(is_paradox(&["D = D (B D -> Int)", "B a = B a"]));
        assert!(is_paradox(&["D = D E", "E = E (E -> Int)"]));
        assert!(!is_paradox(&["D = L | N (Int -> D)"]));
        assert!(!is_paradox(&["D = D (P E)", "E = A | B E", "P a = P (a -> Bool)"]));
        assert!(!is_paradox(&["D = L | D (F Int D)", "F a b = F (a -> b)"]));
    }

    #[test]
    fn a_stream_has_no_finite_value() {
        let has_value = |all: &[&str]| definitions(all).has_finite_value(&Sort::Named("D".into(), [].into()));
        assert!(!has_value(&["D = D Int D"]));
        assert!(!has_value(&["D = D (B D)", "B a = B a"]));
        assert!(!has_value(&["D = D (Int -> D)"]));
        assert!(has_value(&["D = D (L D)", "L a = Nil | Cons a (L a)"]));
        assert!(has_value(&["D = D E", "E = E D | End"]));
    }
}
