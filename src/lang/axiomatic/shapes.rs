//! What shows of a goal's arguments at a glance, and so which rules are worth a try.

use super::procedure::Procedure;
use super::store::{Cell, kind};

/// A bit for each of the first arguments. Of the later ones nothing is said.
#[derive(Clone, Copy, Default)]
pub(super) struct Shapes {
    /// Those that are sequences with an element.
    pairs: u64,
    /// Atoms and empty sequences.
    leaves: u64,
}

const DESCRIBED: usize = u64::BITS as usize;

/// The bits for these arguments.
pub(super) fn mask(positions: impl Iterator<Item = usize>) -> u64 {
    positions.filter(|&at| at < DESCRIBED).fold(0, |mask, at| mask | 1 << at)
}

impl Shapes {
    /// Of resolved arguments, or of the parameters of a rule.
    #[inline]
    pub fn of(cells: &[Cell]) -> Shapes {
        let mut shapes = Shapes::default();
        for cell in cells.iter().take(DESCRIBED).rev() {
            let is_leaf = cell.kind() <= kind::NIL;
            let is_pair = !(is_leaf || cell.is_slot() || cell.is_variable());
            shapes.pairs = shapes.pairs << 1 | u64::from(is_pair);
            shapes.leaves = shapes.leaves << 1 | u64::from(is_leaf);
        }
        shapes
    }

    /// The bits of the arguments that are no variables.
    pub fn known(self) -> u64 {
        self.pairs | self.leaves
    }

    fn clashes_with(self, other: Shapes) -> bool {
        (self.pairs & other.leaves) | (self.leaves & other.pairs) != 0
    }
}

/// What a goal must look like for a rule to fit it.
pub(super) struct Demands {
    shapes: Shapes,
    /// The parameters with no variable in them, by position.
    constants: Vec<(usize, Cell)>,
}

impl Demands {
    pub fn of(parameters: &[Cell]) -> Demands {
        let constants = parameters.iter().copied().enumerate().filter(|(_, cell)| cell.is_ground());
        Demands { shapes: Shapes::of(parameters), constants: constants.collect() }
    }

    #[inline]
    pub fn may_be_met(&self, arguments: &[Cell], shapes: Shapes) -> bool {
        !self.shapes.clashes_with(shapes)
            && self.constants.iter().all(|&(at, cell)| arguments[at] == cell || !arguments[at].is_ground())
    }
}

impl Procedure {
    /// The shortest list of rules that the indexes offer for these resolved arguments.
    #[inline]
    pub fn selection(&self, arguments: &[Cell]) -> usize {
        let offers = self.indexes.iter().filter_map(|index| {
            let value = arguments[index.position];
            if !value.is_ground() {
                return None;
            }
            Some(index.by_value.get(&value).copied().unwrap_or(index.otherwise))
        });
        offers.min_by_key(|&selection| self.selections[selection].len()).unwrap_or(0)
    }
}
