//! Unification of sorts. While inference runs, `Sort::Parameter` is an unknown.

use crate::trusted::term::Sort;
use crate::trusted::term::limits::tick;
use std::sync::Arc;

#[derive(Clone, Default)]
pub(crate) struct Unknowns {
    solutions: Vec<Option<Sort>>,
    /// For each unknown, a bound on the chains of unknowns that end in it.
    heights: Vec<u8>,
}

fn map_parts(sort: &Sort, change: &mut impl FnMut(&Sort) -> Sort) -> Sort {
    tick();
    match sort {
        Sort::Array(element) => Sort::array(change(element)),
        Sort::Function(from, to) => Sort::function(change(from), change(to)),
        Sort::Tuple(parts) => Sort::Tuple(parts.iter().map(change).collect()),
        Sort::Record(fields) => {
            Sort::Record(fields.iter().map(|(name, s)| (name.clone(), change(s))).collect())
        }
        Sort::Collection(kind, element) => Sort::Collection(*kind, Arc::new(change(element))),
        Sort::Named(name, arguments) => Sort::Named(name.clone(), arguments.iter().map(change).collect()),
        _ => sort.clone(),
    }
}

impl Unknowns {
    pub fn fresh(&mut self) -> Sort {
        self.solutions.push(None);
        self.heights.push(0);
        Sort::Parameter(self.solutions.len() as u32 - 1)
    }

    /// A polymorphic sort with a fresh unknown for each parameter.
    pub fn instance(&mut self, sort: &Sort, chosen: &mut Vec<(u32, Sort)>) -> Sort {
        let Sort::Parameter(n) = sort else {
            return map_parts(sort, &mut |part| self.instance(part, chosen));
        };
        if !chosen.iter().any(|(m, _)| m == n) {
            chosen.push((*n, self.fresh()));
        }
        sort.specialised(chosen)
    }

    /// The sort as far as it is solved. What is not becomes `default`, if there is one.
    pub fn resolve(&self, sort: &Sort, default: Option<&Sort>) -> Sort {
        match sort {
            Sort::Parameter(n) => match &self.solutions[*n as usize] {
                Some(solution) => self.resolve(solution, default),
                None => default.unwrap_or(sort).clone(),
            },
            _ => map_parts(sort, &mut |part| self.resolve(part, default)),
        }
    }

    /// Extended integers count as integers here; which terms may be infinite follows from their operands.
    pub fn unify(&mut self, left: &Sort, right: &Sort) -> bool {
        fn occurs(unknown: &Sort, sort: &Sort) -> bool {
            sort.any(&mut |part| {
                tick();
                part == unknown
            })
        }
        // The commonest case needs no resolving.
        if left.is_integral() && right.is_integral() {
            return true;
        }
        let (left, right) = (self.resolve(left, None), self.resolve(right, None));
        match (&left, &right) {
            _ if left == right || left.is_integral() && right.is_integral() => true,
            // The shorter chain joins the longer, or a long sum of names would take quadratic time.
            (&Sort::Parameter(m), &Sort::Parameter(n)) => {
                let is_taller = self.heights[m as usize] > self.heights[n as usize];
                let (joining, kept) = if is_taller { (n as usize, m) } else { (m as usize, n) };
                self.solutions[joining] = Some(Sort::Parameter(kept));
                self.heights[kept as usize] = self.heights[kept as usize].max(self.heights[joining] + 1);
                true
            }
            (unknown @ Sort::Parameter(n), other) | (other, unknown @ Sort::Parameter(n)) => {
                let is_finite = !occurs(unknown, other);
                if is_finite {
                    self.solutions[*n as usize] =
                        Some(if other.is_integral() { Sort::Int } else { other.clone() });
                }
                is_finite
            }
            _ => match (left.signature(), right.signature()) {
                (Some((a, b)), Some((c, d))) => self.unify(&a, &c) && self.unify(&b, &d),
                _ => {
                    let shape = |sort: &Sort| map_parts(sort, &mut |_| Sort::Int);
                    shape(&left) == shape(&right)
                        && left.parts().into_iter().zip(right.parts()).all(|(a, b)| self.unify(a, b))
                }
            },
        }
    }
}
