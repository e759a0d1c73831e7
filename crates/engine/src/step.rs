//! What one bidegree adds to a resolution.

use serde::{Deserialize, Serialize};
use steenrod_kernels::Vector;

/// An element of the image of d: F_s → F_(s−1), together with a preimage.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Boundary {
    /// The element of F_(s−1).
    pub value: Vector,
    /// An element of F_s that d takes to it.
    pub preimage: Vector,
}

/// The Gröbner basis elements of level s and degree t. A resolution can be rebuilt from its steps.
///
/// Vectors are in the coordinates of [`steenrod_algebra::Coordinates`]. F_(−1) stands for the free
/// module on the presentation's generators, where equations hold modulo its relations.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Step {
    /// The homological degree.
    pub s: usize,
    /// The internal degree.
    pub t: i32,
    /// The differentials of the new generators of F_s. They are canonical.
    pub differentials: Vec<Vector>,
    /// The basis elements that the older generators give. Their values are canonical; their
    /// preimages depend on the seed.
    pub decomposables: Vec<Boundary>,
}

impl Step {
    /// The bytes of its vectors.
    pub fn bytes(&self) -> usize {
        let others = self.decomposables.iter().flat_map(|other| [&other.value, &other.preimage]);
        self.differentials.iter().chain(others).map(|vector| 8 + vector.as_bytes().len()).sum()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.differentials.is_empty() && self.decomposables.is_empty()
    }
}
