//! A level of the resolution, seen in one degree.

use std::ops::Range;

use steenrod_algebra::{Coordinates, FreeModule, Relation};
use steenrod_kernels::Vector;

use crate::Resolution;
use crate::basis::{Block, Found, GroebnerBasis, New, Reduction};
use crate::batch::{Batch, offset_from};
use crate::tables::Tables;

pub(super) struct Level<'a> {
    pub s: usize,
    /// Whether its step is to be found. If not, it only supplies candidates.
    pub wanted: bool,
    /// Whether the step of level s + 1 is to be found.
    pub supplies: bool,
    pub tables: &'a Tables,
    pub basis: &'a GroebnerBasis,
    /// F_s and F_(s−1), whole and in this degree.
    modules: [&'a FreeModule; 2],
    pub source: Coordinates<'a>,
    pub target: Coordinates<'a>,
    /// At level 0 the relations of this degree take the place of pairs.
    relations: &'a [Relation],
}

/// A combination of the critical pairs of a level, reduced down to some block.
#[derive(Clone)]
pub(super) struct Combination {
    /// The scalar of each pair.
    pub scalars: Vector,
    /// The preimage so far, modulo the generators below that block. In the end it is a cycle.
    pub y: Vector,
}

impl<'a> Level<'a> {
    /// This rank's wanted levels and those just before them.
    pub(super) fn involved(resolution: &'a Resolution, t: i32, wanted: &[usize]) -> Vec<Self> {
        let mut involved: Vec<usize> =
            wanted.iter().flat_map(|&s| [s.saturating_sub(1), s]).collect();
        involved.dedup();
        involved.retain(|&s| resolution.cluster.holds(s));
        let level = |s: usize| Self {
            s,
            wanted: wanted.binary_search(&s).is_ok(),
            supplies: wanted.binary_search(&(s + 1)).is_ok(),
            tables: &resolution.tables,
            basis: &resolution.levels[s],
            modules: [&resolution.modules[s + 1], &resolution.modules[s]],
            source: resolution.source(s, t),
            target: resolution.target(s, t),
            relations: if s == 0 { resolution.presentation.relations_in(t) } else { &[] },
        };
        involved.into_iter().map(level).collect()
    }

    pub(super) fn t(&self) -> i32 {
        self.target.degree()
    }

    /// The highest degree of an operation on F_(s−1).
    pub(super) fn depth(&self) -> usize {
        self.target.live().next().map_or(0, |oldest| self.target.operation_degree(oldest))
    }

    pub(super) fn pair_count(&self) -> usize {
        self.basis.pairs(self.t()).len() + self.relations.len()
    }

    /// The dimension of F_s on its generators of lower degree.
    pub(super) fn old_dimension(&self) -> usize {
        offset_from(&self.source, self.t())
    }

    /// The lowest degree of the block that has this one.
    pub(super) fn floor(&self, degree: i32) -> i32 {
        Block::of(self.tables.algebra.prime(), self.s, degree).lowest
    }

    /// F_s and F_(s−1), modulo the generators of degree below `floor`.
    pub(super) fn above(&self, floor: i32) -> [Coordinates<'a>; 2] {
        self.modules.map(|module| module.coordinates_above(&self.tables.algebra, self.t(), floor))
    }

    /// The vector with a single 1.
    pub(super) fn unit(&self, index: usize) -> Vector {
        Vector::from_entries(self.tables.algebra.prime().get(), [(index, 1)])
    }

    /// The candidates of level 0: the presentation's generators of this degree.
    pub(super) fn presented_generators(&self) -> Vec<Vector> {
        let new =
            self.target.live().filter(|&g| self.s == 0 && self.target.operation_degree(g) == 0);
        new.map(|generator| self.unit(self.target.offset(generator))).collect()
    }

    /// Sets up the reduction of combinations of the pairs, through the blocks in some degrees.
    /// The coordinates end where those do.
    pub(super) fn pairs<'b>(
        &'b self,
        [source, target]: &'b [Coordinates<'b>; 2],
        combinations: &[Combination],
        degrees: Range<i32>,
        found: &'b mut Found,
    ) -> Reduction<'b> {
        let (kernels, start) = (self.tables.kernels, offset_from(source, degrees.end));
        let scalars: Vec<_> = combinations.iter().map(|combination| &combination.scalars).collect();
        let scalars = kernels.slice(&scalars, self.pair_count());
        let y: Vec<_> =
            combinations.iter().map(|combination| combination.y.raised(start)).collect();
        let mut x = Batch::zero(kernels, target, combinations.len());
        for (relation, i) in self.relations.iter().zip(self.basis.pairs(self.t()).len()..) {
            for term in &relation.terms {
                let row = x.rows.row_mut(target.index(term.generator, &term.operation));
                kernels.add_scaled(row, scalars.row(i), term.coefficient);
            }
        }
        let y = Batch::of(kernels, source, &y);
        Reduction::new(self.basis, self.s, New::Joining(found), x, y).with_pairs(scalars, degrees)
    }

    /// Sets up the reduction of elements of F_(s−1).
    pub(super) fn candidates<'b>(
        &'b self,
        [source, target]: &'b [Coordinates<'b>; 2],
        candidates: &[Vector],
        found: &'b Found,
    ) -> Reduction<'b> {
        let x = Batch::of(self.tables.kernels, target, candidates);
        let y = Batch::zero(self.tables.kernels, source, x.lanes);
        Reduction::new(self.basis, self.s, New::Only(found), x, y)
    }
}
