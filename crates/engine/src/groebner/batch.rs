//! Many elements of one degree of a free module, as lanes, and their quotients.

use steenrod_algebra::{Coordinates, Prime};
use steenrod_kernels::{Elimination, Kernels, Rows, Vector};

use crate::tables::Tables;

#[derive(Debug)]
pub(crate) struct Batch<'a> {
    pub coordinates: &'a Coordinates<'a>,
    pub lanes: usize,
    /// One cell for each coordinate.
    pub rows: Rows,
}

impl<'a> Batch<'a> {
    pub(crate) fn zero(kernels: Kernels, coordinates: &'a Coordinates<'a>, lanes: usize) -> Self {
        Self {
            coordinates,
            lanes,
            rows: Rows::zero(coordinates.dimension(), kernels.cell_width(lanes)),
        }
    }

    pub(crate) fn of<'v>(
        kernels: Kernels,
        coordinates: &'a Coordinates<'a>,
        vectors: impl IntoIterator<Item = &'v Vector>,
    ) -> Self {
        let vectors: Vec<&Vector> = vectors.into_iter().collect();
        Self {
            coordinates,
            lanes: vectors.len(),
            rows: kernels.slice(&vectors, coordinates.dimension()),
        }
    }

    pub(crate) fn vectors(&self, kernels: Kernels) -> Vec<Vector> {
        kernels.unslice(&self.rows, self.lanes)
    }

    pub(crate) fn negate(&mut self, kernels: Kernels, prime: Prime) {
        if prime != Prime::TWO {
            let mut negation = Elimination::default();
            (0..self.rows.len() as u32).for_each(|row| negation.push(row, row, prime.get() - 2));
            kernels.eliminate(&mut self.rows, 0, &negation);
        }
    }

    /// The rows, with each component in the basis of chain products.
    pub(crate) fn into_chain_products(self, tables: &Tables) -> Rows {
        let Self { coordinates, mut rows, .. } = self;
        for generator in coordinates.live() {
            if !rows.is_zero(coordinates.component(generator)) {
                let conversion = tables.conversion(coordinates.operation_degree(generator));
                tables.kernels.eliminate(
                    &mut rows,
                    coordinates.offset(generator),
                    &conversion.elimination,
                );
            }
        }
        rows
    }
}

/// For each basis element h, the a_h such that Σ_h a_h · h has been added to a batch. Each is a
/// batch of elements of the algebra, with the same lanes.
#[derive(Debug, Default)]
pub(crate) struct Quotients(Vec<Option<Rows>>);

impl Quotients {
    /// `None` stands for zero.
    pub(crate) fn get(&self, element: usize) -> Option<&Rows> {
        self.0.get(element)?.as_ref()
    }

    pub(crate) fn get_mut(&mut self, element: usize, dimension: usize, cell: usize) -> &mut Rows {
        if self.0.len() <= element {
            self.0.resize_with(element + 1, || None);
        }
        self.0[element].get_or_insert_with(|| Rows::zero(dimension, cell))
    }
}
