//! The subtypes at which a polymorphic op is used. Unification ignores subtypes, so in `push (1, s)` the numeral
//! would make `push` an op on integers. But if `s` is a `Stack Nat` it is no `Stack Integer`, so a meta that
//! meets a type in such an argument is pinned to it, subtypes and all.

use super::{Checker, Undo};
use crate::lang::metaslang::tree::Type;

impl Checker<'_> {
    /// Records that two types that have been unified are to be the same in their subtypes too. The first pin of
    /// a meta stays, and a later one that differs comes out as an obligation.
    pub(super) fn pin(&mut self, a: &Type, b: &Type) {
        let (meta, value) = match (self.pinned(a).clone(), self.pinned(b).clone()) {
            (Type::Meta(x), Type::Meta(y)) if x == y => return,
            // Of two guesses, the one with no subtype has room for both.
            (Type::Meta(x), Type::Meta(y)) if self.is_guessed_a_subtype(y) => (y, Type::Meta(x)),
            (Type::Meta(meta), value) | (value, Type::Meta(meta)) => (meta, value),
            (a, b) => {
                let (a, b) = (self.spec.exposed(&a), self.spec.exposed(&b));
                for (x, y) in a.parts().into_iter().zip(b.parts()) {
                    self.pin(x, y);
                }
                return;
            }
        };
        // An abbreviation may ignore its argument, so unification does not rule out a meta inside its own pin.
        if matches!(value, Type::Meta(_)) || !self.holds_meta(&value, meta) {
            self.pins.insert(meta, value);
            self.trail.push(Undo::Pin(meta));
        }
    }

    /// Like [`Checker::resolved`], with a pin before what unification first guessed.
    pub(super) fn chosen_type<'t>(&'t self, ty: &'t Type) -> &'t Type {
        self.resolved(self.pinned(ty))
    }

    fn pinned<'t>(&'t self, mut ty: &'t Type) -> &'t Type {
        while let Type::Meta(meta) = ty
            && let Some(value) = self.pins.get(meta)
        {
            ty = value;
        }
        ty
    }

    fn holds_meta(&self, ty: &Type, meta: usize) -> bool {
        matches!(self.pinned(ty), Type::Meta(found) if *found == meta)
            || self.chosen_type(ty).parts().into_iter().any(|part| self.holds_meta(part, meta))
    }

    fn is_guessed_a_subtype(&self, meta: usize) -> bool {
        self.spec.has_subtype(&self.known(&Type::Meta(meta), &mut 200))
    }
}
