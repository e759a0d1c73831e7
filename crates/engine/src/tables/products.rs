//! Products that land in one degree, as positions in its basis.

use steenrod_algebra::{Algebra, Milnor};

use super::binary::{self, Positions};
use super::multiplier::Multiplier;

pub(crate) struct Products<'a> {
    pub(super) algebra: &'a Algebra,
    pub(super) degree: usize,
    pub(super) method: Method<'a>,
    pub(super) terms: binary::Terms,
}

#[derive(Clone, Copy)]
pub(super) enum Method<'a> {
    Binary(&'a Positions),
    Odd(&'a Multiplier),
}

impl Products<'_> {
    /// The position of a basis element.
    #[inline]
    pub(crate) fn position(&self, milnor: &Milnor) -> u32 {
        match self.method {
            Method::Binary(positions) => positions.of(binary::pack(milnor)),
            Method::Odd(_) => self.algebra.position(milnor, self.degree) as u32,
        }
    }

    /// Calls `emit` with the position and coefficient of each term of `left` times a sum. A position
    /// may come more than once.
    #[inline]
    pub(crate) fn multiply_sum(
        &mut self,
        left: &Milnor,
        right: &[(Milnor, u8)],
        emit: impl FnMut(u32, u8),
    ) {
        self.multiply_over(left, right, &Milnor::ONE, emit);
    }

    /// The same, with the monomial of each term multiplied by that of `tail`.
    #[inline]
    pub(crate) fn multiply_over(
        &mut self,
        left: &Milnor,
        right: &[(Milnor, u8)],
        tail: &Milnor,
        mut emit: impl FnMut(u32, u8),
    ) {
        match self.method {
            Method::Binary(positions) => {
                let (left, tail) = (binary::pack(left), binary::pack(tail));
                let terms = self.terms.of(left, right.iter().map(|term| binary::pack(&term.0)));
                terms.iter().for_each(|term| emit(positions.of(term + tail), 1));
            }
            Method::Odd(multiplier) => {
                for (right, scalar) in right {
                    multiplier.multiply(left, right, |term, c| {
                        emit(
                            self.position(&term.times(tail)),
                            self.algebra.prime().mul(c, *scalar),
                        );
                    });
                }
            }
        }
    }
}
