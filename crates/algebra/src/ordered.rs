//! The basis of ordered products: the lifts of §3 and §8 of the paper.

use crate::{Algebra, Element, Milnor};

impl Algebra {
    /// The product of the generators of the monomial under `milnor`, lowest degree leftmost, in
    /// the Milnor basis. It is a nonzero multiple of `milnor`, plus terms of greater weight.
    pub fn ordered_product(&self, milnor: &Milnor) -> Element {
        let mut product = Element::milnor(self.prime(), Milnor::ONE);
        for generator in self.generators() {
            for _ in 0..generator.exponent_in(milnor) {
                product = product.multiply(&Element::milnor(self.prime(), generator.milnor));
            }
        }
        product
    }

    /// The coordinates of an element of this algebra in the basis of ordered products, by rising
    /// weight. Each product is named by the Milnor element over the same monomial.
    ///
    /// # Panics
    /// If the algebra does not contain the element.
    pub fn to_ordered_products(&self, element: &Element) -> Vec<(Milnor, u8)> {
        let prime = self.prime();
        let (mut rest, mut coordinates) = (element.clone(), Vec::new());
        while let Some((lead, coefficient)) =
            rest.terms().min_by_key(|(milnor, _)| self.weight(milnor))
        {
            let product = self.ordered_product(&lead);
            let unit = product
                .terms()
                .find(|&(milnor, _)| milnor == lead)
                .expect("the algebra contains it")
                .1;
            let coordinate = prime.mul(coefficient, prime.inverse(unit));
            rest.add_scaled(&product, prime.neg(coordinate));
            coordinates.push((lead, coordinate));
        }
        coordinates
    }
}
