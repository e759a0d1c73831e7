//! A level of the resolution, seen in one degree.

use std::sync::OnceLock;

use steenrod_algebra::{Coordinates, Relation};
use steenrod_kernels::Vector;

use crate::Resolution;
use crate::groebner::{Batch, GroebnerBasis, Reduction};
use crate::scratch::Scratch;
use crate::tables::Tables;

pub(super) struct Level<'a> {
    pub s: usize,
    /// Whether its step is to be found. If not, it only supplies candidates.
    pub wanted: bool,
    /// Whether the step of level s + 1 is to be found.
    pub supplies: bool,
    pub tables: &'a Tables,
    pub basis: &'a GroebnerBasis,
    /// F_s and F_(s−1).
    pub source: Coordinates<'a>,
    pub target: Coordinates<'a>,
    /// At level 0 the relations of this degree take the place of pairs.
    relations: &'a [Relation],
    scratch: OnceLock<usize>,
}

impl<'a> Level<'a> {
    /// This rank's wanted levels and those just before them, modulo the generators of degree below `floor`.
    pub(super) fn involved(
        resolution: &'a Resolution,
        t: i32,
        wanted: &[usize],
        floor: i32,
    ) -> Vec<Self> {
        let mut involved: Vec<usize> =
            wanted.iter().flat_map(|&s| [s.saturating_sub(1), s]).collect();
        involved.dedup();
        involved.retain(|&s| resolution.cluster.holds(s));
        let tables = &resolution.tables;
        let level = |s: usize| Self {
            s,
            wanted: wanted.binary_search(&s).is_ok(),
            supplies: wanted.binary_search(&(s + 1)).is_ok(),
            tables,
            basis: &resolution.levels[s],
            source: resolution.modules[s + 1].coordinates_above(&tables.algebra, t, floor),
            target: resolution.modules[s].coordinates_above(&tables.algebra, t, floor),
            relations: if s == 0 { resolution.presentation.relations_in(t) } else { &[] },
            scratch: OnceLock::new(),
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

    /// See [`Scratch::per_byte`].
    pub(super) fn scratch(&self) -> usize {
        *self.scratch.get_or_init(|| Scratch::per_byte(self.tables, [&self.source, &self.target]))
    }

    pub(super) fn pair_count(&self) -> usize {
        self.basis.pairs(self.t()).len() + self.relations.len()
    }

    /// The dimension of F_s on its generators of lower degree.
    pub(super) fn old_dimension(&self) -> usize {
        self.source.offset(self.source.generators().partition_point(|&degree| degree < self.t()))
    }

    /// The vector with a single 1.
    pub(super) fn unit(&self, index: usize) -> Vector {
        let mut vector = Vector::zero(self.tables.algebra.prime().get());
        vector.add_entry(index, 1);
        vector
    }

    /// The candidates of level 0: the presentation's generators of this degree.
    pub(super) fn presented_generators(&self) -> Vec<Vector> {
        let new =
            self.target.live().filter(|&g| self.s == 0 && self.target.operation_degree(g) == 0);
        new.map(|generator| self.unit(self.target.offset(generator))).collect()
    }

    /// Sets up the reduction of combinations of the pairs, given by their coefficients.
    pub(super) fn pairs(&self, combinations: &[Vector]) -> Reduction<'_> {
        let kernels = self.tables.kernels;
        let scalars = kernels.slice(&combinations.iter().collect::<Vec<_>>(), self.pair_count());
        let mut reduction =
            Reduction::new(self.basis, Batch::zero(kernels, &self.target, combinations.len()));
        let pairs = self.basis.pairs(self.t());
        for (i, pair) in pairs.iter().enumerate().filter(|&(i, _)| !scalars.is_zero(i..i + 1)) {
            reduction.add_multiple(self.tables, pair, scalars.row(i));
        }
        for (relation, i) in self.relations.iter().zip(pairs.len()..) {
            for term in &relation.terms {
                let row = reduction
                    .batch
                    .rows
                    .row_mut(self.target.index(term.generator, &term.operation));
                kernels.add_scaled(row, scalars.row(i), term.coefficient);
            }
        }
        reduction
    }

    /// Sets up the reduction of elements of F_(s−1).
    pub(super) fn candidates(&self, candidates: &[Vector]) -> Reduction<'_> {
        Reduction::new(self.basis, Batch::of(self.tables.kernels, &self.target, candidates))
    }
}
