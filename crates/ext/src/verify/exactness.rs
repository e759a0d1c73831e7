//! Exactness, by the ranks of the differentials as matrices over F_p.

use std::collections::BTreeMap;

use rayon::prelude::*;
use steenrod_algebra::{Algebra, Coordinates, FreeModule, Presentation, Prime};
use steenrod_engine::{Region, Vector};

use super::Fault;
use super::map::Map;

/// The degree through which the budget reaches. `modules` starts with F_(−1).
pub(super) fn limit(
    algebra: &Algebra,
    modules: &[FreeModule],
    region: &Region,
    budget: f64,
) -> i32 {
    super::affordable(region, budget, |s, t| {
        let [target, source] =
            [s, s + 1].map(|i| modules[i].coordinates(algebra, t).dimension() as f64);
        source * target
    })
}

/// A subspace, by a basis with distinct leading terms.
pub(super) struct Span {
    prime: Prime,
    rows: BTreeMap<usize, Vector>,
}

impl Span {
    fn new(prime: Prime) -> Self {
        Self { prime, rows: BTreeMap::new() }
    }

    /// The multiples of the relations, in one degree of the free module on the generators.
    pub(super) fn of_relations(presentation: &Presentation, target: &Coordinates<'_>) -> Self {
        let (algebra, prime) = (presentation.algebra(), presentation.algebra().prime());
        let mut span = Self::new(prime);
        for relation in presentation
            .relations()
            .iter()
            .take_while(|relation| relation.degree <= target.degree())
        {
            for operation in algebra.basis((target.degree() - relation.degree) as usize).milnor() {
                if span.rows.len() == target.dimension() {
                    return span;
                }
                let mut row = vec![0; target.dimension()];
                for term in &relation.terms {
                    operation.multiply(&term.operation, prime, &mut |product, c| {
                        let entry = &mut row[target.index(term.generator, &product)];
                        *entry = prime.add(*entry, prime.mul(c, term.coefficient));
                    });
                }
                span.insert(&row);
            }
        }
        span
    }

    /// Adds a vector, and says whether the span grew.
    pub(super) fn insert(&mut self, entries: &[u8]) -> bool {
        let mut vector = Vector::zero(self.prime.get());
        entries
            .iter()
            .enumerate()
            .filter(|&(_, &c)| c != 0)
            .for_each(|(index, &c)| vector.add_entry(index, c));
        while let Some(lead) = vector.last() {
            let Some(row) = self.rows.get(&lead) else {
                vector.scale(self.prime.inverse(vector.entry(lead)));
                self.rows.insert(lead, vector);
                return true;
            };
            vector.add_scaled(row, self.prime.neg(vector.entry(lead)));
        }
        false
    }
}

/// The dimension of the kernel of one differential, in each degree from the lowest on.
#[derive(Default)]
pub(super) struct Ranks {
    kernels: Vec<usize>,
}

impl Ranks {
    /// Checks through degree `top` that the image of `map` has the dimension of this kernel, and
    /// needs all of its generators. Returns its own kernel through degree `reach`.
    pub(super) fn next(
        &self,
        presentation: &Presentation,
        map: &Map<'_>,
        top: i32,
        reach: i32,
    ) -> Result<Self, Fault> {
        let (algebra, s) = (map.algebra, map.s);
        let kernels = (presentation.bottom()..reach + 1).into_par_iter().map(|t| {
            let (source, target) =
                (map.source.coordinates(algebra, t), map.target.coordinates(algebra, t));
            let mut span = if s == 0 {
                Span::of_relations(presentation, &target)
            } else {
                Span::new(algebra.prime())
            };
            let (relations, new) = (span.rows.len(), map.source.generators_in(t));
            for row in map.multiples(source.live().start..new.start, &target) {
                span.insert(&row);
            }
            if !map.multiples(new, &target).iter().all(|row| span.insert(row)) {
                return Err(Fault::NotMinimal { s, t });
            }
            let expected = if s == 0 {
                target.dimension()
            } else {
                self.kernels.get((t - presentation.bottom()) as usize).copied().unwrap_or(0)
            };
            match span.rows.len().cmp(&expected) {
                std::cmp::Ordering::Less if t <= top => Err(Fault::NotExact { s, t }),
                std::cmp::Ordering::Greater if t <= top => Err(Fault::NotAComplex { s, t }),
                _ => Ok(source.dimension() + relations - span.rows.len()),
            }
        });
        Ok(Self { kernels: kernels.collect::<Vec<_>>().into_iter().collect::<Result<_, _>>()? })
    }
}
