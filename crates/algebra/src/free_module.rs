//! Free modules, and coordinates on them.

use std::ops::Range;

use crate::{Algebra, Milnor};

/// A free graded module, given by the rising degrees of its generators.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FreeModule {
    degrees: Vec<i32>,
}

impl FreeModule {
    /// Appends `count` generators.
    ///
    /// # Panics
    /// If an earlier generator has a higher degree.
    pub fn push(&mut self, degree: i32, count: usize) {
        assert!(count == 0 || self.degrees.last().is_none_or(|&last| last <= degree));
        self.degrees.extend(std::iter::repeat_n(degree, count));
    }

    /// The degrees of the generators.
    #[inline]
    pub fn degrees(&self) -> &[i32] {
        &self.degrees
    }

    /// The indices of the generators of one degree.
    pub fn generators_in(&self, degree: i32) -> Range<usize> {
        self.degrees.partition_point(|&d| d < degree)
            ..self.degrees.partition_point(|&d| d <= degree)
    }

    /// The coordinates on the part of one degree.
    pub fn coordinates<'a>(&'a self, algebra: &'a Algebra, degree: i32) -> Coordinates<'a> {
        self.coordinates_above(algebra, degree, i32::MIN)
    }

    /// The coordinates on one degree of the quotient by the generators of degree below `floor`.
    pub fn coordinates_above<'a>(
        &'a self,
        algebra: &'a Algebra,
        degree: i32,
        floor: i32,
    ) -> Coordinates<'a> {
        let degrees = &self.degrees[..self.generators_in(degree).end];
        let floor = floor.max(degree - algebra.top_degree().unwrap_or(algebra.max_degree()) as i32);
        let first = degrees.partition_point(|&d| d < floor);
        let mut offsets = vec![0; degrees.len() + 1];
        for (generator, &d) in degrees.iter().enumerate().skip(first) {
            offsets[generator + 1] = offsets[generator] + algebra.dimension((degree - d) as usize);
        }
        Coordinates { algebra, degree, degrees, first, offsets }
    }
}

impl FromIterator<i32> for FreeModule {
    fn from_iter<I: IntoIterator<Item = i32>>(degrees: I) -> Self {
        let mut module = Self::default();
        degrees.into_iter().for_each(|degree| module.push(degree, 1));
        module
    }
}

/// The basis m · g of one degree of a free module, numbered in rising order.
///
/// The order is position over term, with the newest generator greatest. So the coordinates come
/// generator by generator, each *component* in the order of [`Algebra::basis`], and the leading
/// term of a vector is its last nonzero entry. New generators only add coordinates at the end.
#[derive(Clone, Debug)]
pub struct Coordinates<'a> {
    algebra: &'a Algebra,
    degree: i32,
    degrees: &'a [i32],
    first: usize,
    offsets: Vec<usize>,
}

impl Coordinates<'_> {
    /// The degree.
    #[inline]
    pub fn degree(&self) -> i32 {
        self.degree
    }

    /// The degrees of the generators that have a component: those of this degree or less.
    #[inline]
    pub fn generators(&self) -> &[i32] {
        self.degrees
    }

    /// The generators whose components can be nonzero. The older ones have none.
    #[inline]
    pub fn live(&self) -> Range<usize> {
        self.first..self.degrees.len()
    }

    /// The number of coordinates.
    pub fn dimension(&self) -> usize {
        self.offsets[self.degrees.len()]
    }

    /// The first coordinate of a generator's component, or the dimension for the next generator.
    #[inline]
    pub fn offset(&self, generator: usize) -> usize {
        self.offsets[generator]
    }

    /// The coordinates of a generator's component.
    #[inline]
    pub fn component(&self, generator: usize) -> Range<usize> {
        self.offsets[generator]..self.offsets[generator + 1]
    }

    /// The degree of a generator's coefficients.
    #[inline]
    pub fn operation_degree(&self, generator: usize) -> usize {
        (self.degree - self.degrees[generator]) as usize
    }

    /// The coordinate of `operation` · `generator`, which has this degree.
    pub fn index(&self, generator: usize, operation: &Milnor) -> usize {
        self.offsets[generator] + self.algebra.position(operation, self.operation_degree(generator))
    }

    /// The generator and the operation of a coordinate.
    pub fn term(&self, index: usize) -> (usize, Milnor) {
        let generator = self.offsets.partition_point(|&offset| offset <= index) - 1;
        let basis = self.algebra.basis(self.operation_degree(generator));
        (generator, basis.milnor()[index - self.offsets[generator]])
    }
}
