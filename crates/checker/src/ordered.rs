//! A second basis of the algebra. A monomial stands also for the *ordered product* of its letters, the first
//! leftmost. To multiply by that needs only right multiplication by letters.

use crate::algebra::Algebra;
use crate::field::{Cell, Field};
use crate::panels::vectorised;

impl Algebra {
    /// Rewrites some elements b from the Milnor basis as sums of ordered products, in place. They are the columns of a
    /// matrix, which has a row of `width` cells for each position. They lie in the subalgebra on the first k letters.
    ///
    /// Let P be the last of those. For a Milnor element x, the term of x · P with the highest position is
    /// the one over the monomial xP. So going down the positions divides: b = b′ + q · P, where b′ has no P.
    /// The coefficients of q are left in place of those that they cleared.
    pub(crate) fn order(&self, b: &mut [Cell], width: usize, degree: usize, k: usize) {
        let Some(last) = (0..k).rfind(|&last| self.counts[last][degree] * width < b.len()) else {
            return;
        };
        let (start, lower) = (self.counts[last][degree], degree - self.letters[last].degree);
        let table = self.table(lower, last);
        vectorised(
            self.field,
            #[inline(always)]
            |field: Field| {
                let rows: Vec<_> = table.rows().take(b.len() / width - start).collect();
                for (x, row) in rows.into_iter().enumerate().rev() {
                    let (lesser, q) = b.split_at_mut((start + x) * width);
                    let mut product = row.iter().rev().map(|entry| entry.get());
                    let (highest, c, _) = product.next().expect("a row has an end");
                    assert!(highest == start + x && c != 0);
                    let (q, inverse) = (&mut q[..width], field.inverse(c));
                    q.iter_mut().for_each(|q| [*q] = field.scale_all(inverse, [*q]));
                    for (position, c, _) in product {
                        for (cell, &q) in lesser[position * width..].iter_mut().zip(&*q) {
                            *cell = field.add(*cell, field.scale_all(field.p as u8 - c, [q])[0]);
                        }
                    }
                }
            },
        );
        let (without, quotient) = b.split_at_mut(start * width);
        self.order(without, width, degree, last);
        self.order(quotient, width, lower, last + 1);
    }
}
