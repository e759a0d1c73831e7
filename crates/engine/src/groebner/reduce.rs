//! Reduction of a batch by a Gröbner basis.

use steenrod_algebra::Coordinates;
use steenrod_kernels::At;

use super::{Batch, GroebnerBasis, Pair, Quotients, block_sizes};
use crate::tables::Tables;

impl GroebnerBasis {
    /// Starts adding q · h to a batch, with the scalar for each lane in `cell`. The leading
    /// coefficient's share is added now, and the tail's by [`Self::reduce`] or [`Self::complete`].
    pub(crate) fn add_multiple(&self, tables: &Tables, batch: &mut Batch<'_>, quotients: &mut Quotients, pair: &Pair, cell: &[u8]) {
        let (element, kernels) = (&self.elements[pair.element], tables.kernels);
        let degree = (batch.coordinates.degree() - element.degree) as usize;
        let quotient = quotients.get_mut(pair.element, tables.algebra.dimension(degree), cell.len());
        kernels.add_scaled(quotient.row_mut(tables.algebra.position(&pair.multiplier, degree)), cell, 1);
        let offset = batch.coordinates.offset(element.generator);
        element.coefficient.multiply(tables, &pair.multiplier, degree + element.coefficient.degree, |position, c| {
            kernels.add_scaled(batch.rows.row_mut(offset + position as usize), cell, c);
        });
    }

    /// Brings a batch to normal form by adding Σ_h a_h · h, over the h of lower degree than its
    /// own. The a_h are added to `quotients`.
    pub(crate) fn reduce(&self, tables: &Tables, batch: &mut Batch<'_>, quotients: &mut Quotients) {
        for generator in (0..batch.coordinates.generators().len()).rev() {
            for size in block_sizes().take_while(|size| (generator + 1).is_multiple_of(*size)) {
                if let Some(tail) = self.tails.get(&(generator + 1 - size, size)) {
                    tail.apply(tables, quotients, batch);
                }
            }
            self.divide(tables, batch, quotients, generator);
        }
    }

    /// Adds the tails that [`Self::add_multiple`] left out, and reduces nothing.
    pub(crate) fn complete(&self, tables: &Tables, batch: &mut Batch<'_>, quotients: &Quotients) {
        self.tails.values().for_each(|tail| tail.apply(tables, quotients, batch));
    }

    /// Divides one component by the leading coefficients on its generator.
    fn divide(&self, tables: &Tables, batch: &mut Batch<'_>, quotients: &mut Quotients, generator: usize) {
        let (coordinates, rows) = (batch.coordinates, &mut batch.rows);
        let leads = self.leads_below(generator, coordinates.degree());
        let Some((_, ideal)) = leads.last() else { return };
        if rows.is_zero(coordinates.component(generator)) {
            return;
        }
        let (kernels, offset, cell) = (tables.kernels, coordinates.offset(generator), rows.width());
        let division = ideal.division(tables, coordinates.operation_degree(generator));
        kernels.eliminate(rows, offset, &division.elimination);
        for (&(element, _), matrix) in leads.iter().zip(&division.quotients).filter(|(_, matrix)| !matrix.is_empty()) {
            let dimension = tables.algebra.dimension((coordinates.degree() - self.elements[element].degree) as usize);
            kernels.add_mapped(quotients.get_mut(element, dimension, cell), At::default(), rows, At::row(offset), cell, matrix);
        }
        kernels.eliminate(rows, offset, &division.clearing);
    }

    /// Σ_h a_h · (the preimage of h), in F_s.
    pub(crate) fn preimage<'a>(&self, tables: &Tables, source: &'a Coordinates<'a>, quotients: &Quotients, lanes: usize) -> Batch<'a> {
        let mut batch = Batch::zero(tables.kernels, source, lanes);
        self.preimages.apply(tables, quotients, &mut batch);
        for (generator, &element) in self.differentials.iter().enumerate() {
            if let Some(quotient) = quotients.get(element) {
                let to = At::row(source.offset(generator));
                tables.kernels.add_rows(&mut batch.rows, to, quotient, At::default(), quotient.width(), quotient.len());
            }
        }
        batch
    }
}
