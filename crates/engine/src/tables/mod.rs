//! What the engine tabulates about the algebra. Each table is made on first use, and is about as
//! long as the basis of one degree.

mod chain;
mod conversion;
mod multiplier;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use steenrod_algebra::{Algebra, Milnor};
use steenrod_kernels::{Kernels, SparseMatrix};

pub(crate) use chain::Chain;
use conversion::Conversion;
use multiplier::Multiplier;

#[derive(Debug)]
pub(crate) struct Tables {
    pub algebra: Arc<Algebra>,
    pub kernels: Kernels,
    pub chain: Chain,
    multiplier: Multiplier,
    degrees: Vec<OnceLock<Box<Degree>>>,
    /// How many tables [`Self::prepare`] has gone through.
    prepared: AtomicUsize,
}

#[derive(Debug)]
struct Degree {
    /// Right multiplication by each generator of the chain, starting from this degree.
    right: Vec<OnceLock<SparseMatrix>>,
    conversion: OnceLock<Conversion>,
}

impl Tables {
    pub(crate) fn new(algebra: Arc<Algebra>, kernels: Kernels) -> Self {
        Self {
            kernels,
            chain: Chain::new(&algebra),
            multiplier: Multiplier::new(algebra.prime()),
            degrees: (0..=algebra.max_degree()).map(|_| OnceLock::new()).collect(),
            prepared: AtomicUsize::new(0),
            algebra,
        }
    }

    fn degree(&self, degree: usize) -> &Degree {
        self.degrees[degree].get_or_init(|| {
            let right = self.chain.generators.iter().map(|_| OnceLock::new()).collect();
            Box::new(Degree { right, conversion: OnceLock::new() })
        })
    }

    /// Calls `emit` with the position and coefficient of each term of `left · right`, which has
    /// this degree. A position may come more than once.
    #[inline]
    pub(crate) fn multiply(
        &self,
        left: &Milnor,
        right: &Milnor,
        degree: usize,
        mut emit: impl FnMut(u32, u8),
    ) {
        self.multiplier.multiply(left, right, |term, coefficient| {
            emit(self.algebra.position(term, degree) as u32, coefficient);
        });
    }

    /// Right multiplication by generator `k` of the chain, on the Milnor basis of `degree`.
    pub(crate) fn right_multiplication(&self, degree: usize, k: usize) -> &SparseMatrix {
        self.degree(degree).right[k].get_or_init(|| {
            let generator = &self.chain.generators[k];
            let mut entries = Vec::new();
            for (left, source) in self.algebra.basis(degree).milnor().iter().zip(0..) {
                self.multiply(
                    left,
                    &generator.milnor,
                    degree + generator.degree,
                    |target, coefficient| {
                        entries.push((source, target, coefficient));
                    },
                );
            }
            SparseMatrix::new(&entries)
        })
    }

    /// Makes one table before it is needed, for a thread that has nothing else to do. It returns
    /// false if all those that end in degrees up to `horizon` are made.
    pub(crate) fn prepare(&self, horizon: usize) -> bool {
        let each = self.chain.generators.len() + 1;
        let end = (horizon.min(self.algebra.max_degree()) + 1) * each;
        let Ok(next) =
            self.prepared.fetch_update(Relaxed, Relaxed, |next| (next < end).then_some(next + 1))
        else {
            return false;
        };
        let (degree, k) = (next / each, next % each);
        match self.chain.generators.get(k) {
            _ if self.algebra.dimension(degree) == 0 => {}
            Some(generator) if generator.degree > degree => {}
            Some(generator) => _ = self.right_multiplication(degree - generator.degree, k),
            None => _ = self.conversion(degree),
        }
        true
    }

    /// The change from the Milnor basis to chain products.
    pub(crate) fn conversion(&self, degree: usize) -> &Conversion {
        self.degree(degree).conversion.get_or_init(|| Conversion::new(self, degree))
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use steenrod_algebra::{Element, Prime};
    use steenrod_kernels::{InstructionSet, Rows};

    use super::*;

    fn tables(p: u8) -> Tables {
        let algebra = Algebra::new(Prime::new(p.into()).unwrap());
        Tables::new(Arc::new(algebra), Kernels::new(p, InstructionSet::best()).unwrap())
    }

    #[test]
    fn the_fast_product_is_the_plain_one() {
        let rng = &mut Rng::with_seed(3);
        for (p, max_degree) in [(2, 40), (2, 130), (3, 400), (5, 1500), (13, 6000)] {
            let tables = tables(p);
            let prime = tables.algebra.prime();
            let mut random = || loop {
                let degree = rng.usize(..max_degree);
                if let Some(&milnor) = rng.choice(tables.algebra.basis(degree).milnor()) {
                    break milnor;
                }
            };
            for _ in 0..1000 {
                let (a, b) = (random(), random());
                let mut product = Element::zero(prime);
                tables.multiplier.multiply(&a, &b, |term, c| product.add_term(*term, c));
                assert_eq!(product, Element::milnor(prime, a).multiply(&Element::milnor(prime, b)));
            }
        }
    }

    #[test]
    fn conversion_finds_the_coefficients_of_chain_products() {
        let rng = &mut Rng::with_seed(4);
        for (p, degrees) in [(2, 0..48), (3, 100..150), (5, 290..340)] {
            let tables = tables(p);
            let prime = tables.algebra.prime();
            for degree in degrees {
                let basis = tables.algebra.basis(degree).milnor();
                let coefficients: Vec<u8> = basis.iter().map(|_| rng.u8(..p)).collect();
                let mut rows = Rows::zero(basis.len(), 1);
                for (monomial, &c) in basis.iter().zip(&coefficients) {
                    let factors = tables
                        .chain
                        .generators
                        .iter()
                        .flat_map(|g| (0..g.exponent_in(monomial)).map(|_| g.milnor));
                    let product = factors.fold(Element::milnor(prime, Milnor::ONE), |x, g| {
                        x.multiply(&Element::milnor(prime, g))
                    });
                    for (term, d) in product.terms() {
                        tables.kernels.add_to_lane(
                            rows.row_mut(tables.algebra.position(&term, degree)),
                            0,
                            prime.mul(c, d),
                        );
                    }
                }
                tables.kernels.eliminate(&mut rows, 0, &tables.conversion(degree).elimination);
                assert_eq!(
                    (0..basis.len()).map(|i| rows.row(i)[0]).collect::<Vec<_>>(),
                    coefficients
                );
            }
        }
    }
}
