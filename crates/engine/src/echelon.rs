//! Reduced echelon form, for the few vectors that are new in one bidegree.

use steenrod_algebra::Prime;
use steenrod_kernels::Vector;

use crate::Boundary;

/// Boundaries whose values are in reduced echelon form, by rising leading term.
#[derive(Clone, Debug)]
pub(crate) struct Echelon {
    prime: Prime,
    /// Each with its pivot: the position of the leading term, whose coefficient is 1.
    rows: Vec<(usize, Boundary)>,
}

impl Echelon {
    pub(crate) fn new(prime: Prime) -> Self {
        Self { prime, rows: Vec::new() }
    }

    pub(crate) fn rank(&self) -> usize {
        self.rows.len()
    }

    /// Adds `new` to the span. If its value was in the span already, this returns what is left of
    /// its preimage: a cycle.
    pub(crate) fn insert(&mut self, mut new: Boundary) -> Option<Vector> {
        for (pivot, row) in &self.rows {
            clear(self.prime, &mut new, *pivot, row);
        }
        let Some(pivot) = new.value.last() else { return Some(new.preimage) };
        let scalar = self.prime.inverse(new.value.entry(pivot));
        new.value.scale(scalar);
        new.preimage.scale(scalar);
        for (_, row) in &mut self.rows {
            clear(self.prime, row, pivot, &new);
        }
        self.rows.insert(self.rows.partition_point(|row| row.0 < pivot), (pivot, new));
        None
    }

    /// The echelon form of `values` modulo these rows.
    pub(crate) fn complement(&self, values: &[Vector]) -> Vec<Vector> {
        let mut complement = Self::new(self.prime);
        for value in values {
            complement.insert_value(self.remainder(value.clone()));
        }
        complement.into_rows().into_iter().map(|row| row.value).collect()
    }

    /// `value` modulo the rows' values.
    pub(crate) fn remainder(&self, mut value: Vector) -> Vector {
        for (pivot, row) in &self.rows {
            let scalar = self.prime.neg(value.entry(*pivot));
            if scalar != 0 {
                value.add_scaled(&row.value, scalar);
            }
        }
        value
    }

    /// Adds a value whose preimage is of no interest.
    pub(crate) fn insert_value(&mut self, value: Vector) {
        self.insert(Boundary { value, preimage: Vector::zero(self.prime.get()) });
    }

    pub(crate) fn into_rows(self) -> Vec<Boundary> {
        self.rows.into_iter().map(|(_, row)| row).collect()
    }
}

/// Subtracts the multiple of `row` that makes the entry of `target` at `pivot` zero.
fn clear(prime: Prime, target: &mut Boundary, pivot: usize, row: &Boundary) {
    let scalar = prime.neg(target.value.entry(pivot));
    if scalar != 0 {
        target.value.add_scaled(&row.value, scalar);
        target.preimage.add_scaled(&row.preimage, scalar);
    }
}
