//! Many elements of one degree of a free module, as lanes, and their quotients.

use steenrod_algebra::Coordinates;
use steenrod_kernels::{Kernels, Rows, Vector};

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
