//! Bidegrees, and the classes in them.

use std::cmp::{Ordering, Reverse};
use std::ops::Add;

use steenrod_algebra::Prime;
use steenrod_engine::{Range, Vector};

/// The place of Ext^(s,t). Bidegrees sort by rising t and then falling s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bidegree {
    /// The homological degree, or Adams filtration.
    pub s: usize,
    /// The internal degree.
    pub t: i32,
}

impl Bidegree {
    /// The bidegree at (stem, s) on a chart.
    pub fn at(stem: i32, s: usize) -> Self {
        Self { s, t: stem + s as i32 }
    }

    /// t − s.
    pub fn stem(self) -> i32 {
        self.t - self.s as i32
    }

    /// The difference, unless its s would be negative.
    pub fn minus(self, other: Self) -> Option<Self> {
        Some(Self { s: self.s.checked_sub(other.s)?, t: self.t - other.t })
    }

    /// The least range that has this bidegree.
    pub fn range(self) -> Range {
        Range::default().max_stem(self.stem().into()).max_s(self.s as i64)
    }
}

impl Add for Bidegree {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { s: self.s + other.s, t: self.t + other.t }
    }
}

impl Ord for Bidegree {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.t, Reverse(self.s)).cmp(&(other.t, Reverse(other.s)))
    }
}

impl PartialOrd for Bidegree {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// An element of Ext^(s,t), in the basis that is dual to the generators of the canonical resolution.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub struct Class {
    pub bidegree: Bidegree,
    pub coordinates: Vector,
}

impl Class {
    /// The zero class.
    pub fn zero(prime: Prime, bidegree: Bidegree) -> Self {
        Self { bidegree, coordinates: Vector::zero(prime.get()) }
    }

    /// An element of the basis.
    pub fn basis(prime: Prime, bidegree: Bidegree, index: usize) -> Self {
        Self { bidegree, coordinates: Vector::from_entries(prime.get(), [(index, 1)]) }
    }

    /// Whether it is zero.
    pub fn is_zero(&self) -> bool {
        self.coordinates.is_zero()
    }
}

/// (−1)^n.
pub(crate) fn sign(prime: Prime, n: i64) -> u8 {
    if n % 2 == 0 { 1 } else { prime.neg(1) }
}
