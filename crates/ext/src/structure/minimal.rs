//! Which elements of a Gröbner basis are minimal relations.

use std::collections::HashMap;

use rayon::prelude::*;
use steenrod_algebra::{Prime, Span};
use steenrod_engine::Vector;

use super::{Monomial, Relation, Structure};
use crate::class::sign;
use crate::{Bidegree, Class, Products};

/// One bidegree of V ⊗ R, where V is spanned by some indecomposables and R is the ring.
struct Tensors {
    prime: Prime,
    /// For each indecomposable, its first coordinate.
    offsets: Vec<usize>,
    span: Span,
}

impl Tensors {
    fn new(ring: &Structure, generators: &Structure, bidegree: Bidegree) -> Self {
        let mut end = 0;
        let offsets =
            generators.indecomposables.iter().take_while(|x| x.bidegree.t <= bidegree.t).map(|x| {
                let start = end;
                end += bidegree.minus(x.bidegree).map_or(0, |rest| ring.basis(rest).len());
                start
            });
        Self { prime: ring.prime(), offsets: offsets.collect(), span: Span::new(ring.prime()) }
    }

    /// Adds Σ c · x ⊗ r, given as (x, the index of r, c), and says whether the span grew.
    fn add(&mut self, terms: impl Iterator<Item = (usize, usize, u8)>) -> bool {
        let vector =
            Vector::from_entries(self.prime.get(), terms.map(|(x, r, c)| (self.offsets[x] + r, c)));
        self.span.add(vector)
    }
}

/// The values of the monomials of the ring's basis.
fn values(ring: &Structure) -> HashMap<&[(usize, u32)], &Class> {
    let basis = ring.pieces.values().flat_map(|piece| &piece.basis);
    basis.map(|(monomial, value)| (&monomial.factors[..], value)).collect()
}

fn tensor(prime: Prime, x: usize, r: &Class, c: u8) -> impl Iterator<Item = (usize, usize, u8)> {
    r.coordinates.entries_from(0).map(move |(index, d)| (x, index, prime.mul(c, d)))
}

/// The minimal relations are the Koszul homology of Λ²V ⊗ R → V ⊗ R → R. So a relation is redundant if
/// it is a sum of earlier ones and of the x ⊗ yz ∓ y ⊗ xz.
pub(super) fn mark_in_ring(ring: &mut Structure, products: &Products) -> Option<()> {
    let (prime, values, generators) = (ring.prime(), values(ring), &ring.indecomposables);
    let mark = |relations: &[Relation]| {
        let bidegree = relations[0].bidegree;
        let mut tensors = Tensors::new(ring, ring, bidegree);
        for (i, x) in
            generators.iter().enumerate().take_while(|(_, x)| 2 * x.bidegree.t <= bidegree.t)
        {
            for (j, y) in generators
                .iter()
                .enumerate()
                .skip(i)
                .take_while(|(_, y)| x.bidegree.t + y.bidegree.t <= bidegree.t)
            {
                let Some(rest) =
                    bidegree.minus(x.bidegree + y.bidegree).filter(|rest| rest.stem() >= 0)
                else {
                    continue;
                };
                let scalar = sign(prime, 1 + i64::from(x.bidegree.stem() & y.bidegree.stem()));
                for z in 0..ring.basis(rest).len() {
                    let yz =
                        products.terms((y.bidegree, y.index), (rest, z))?.map(|(r, c)| (i, r, c));
                    let xz = products.terms((x.bidegree, x.index), (rest, z))?;
                    tensors.add(yz.chain(xz.map(|(r, c)| (j, r, prime.mul(c, scalar)))));
                }
            }
        }
        let term = |(c, monomial): &(u8, Monomial)| {
            let (x, rest) = monomial.divisors().next().expect("a relation has no constant term");
            tensor(prime, x, values[&rest.factors[..]], *c)
        };
        Some(
            relations
                .iter()
                .map(|relation| tensors.add(relation.terms.iter().flat_map(term)))
                .collect(),
        )
    };
    let marks: Vec<Vec<bool>> = ring
        .relations
        .par_chunk_by(|a, b| a.bidegree == b.bidegree)
        .map(mark)
        .collect::<Option<_>>()?;
    ring.relations
        .iter_mut()
        .zip(marks.concat())
        .for_each(|(relation, minimal)| relation.minimal = minimal);
    Some(())
}

/// A relation is redundant if it is a sum of multiples of earlier ones, in the free module.
pub(super) fn mark_in_module(
    module: &mut Structure,
    ring: &Structure,
    products: &Products,
) -> Option<()> {
    let (prime, values, mut relations) =
        (ring.prime(), values(ring), std::mem::take(&mut module.relations));
    let mut minimal: Vec<(Bidegree, Vec<_>)> = Vec::new();
    for same in relations.chunk_by_mut(|a, b| a.bidegree == b.bidegree) {
        let bidegree = same[0].bidegree;
        let mut tensors = Tensors::new(ring, module, bidegree);
        for (lower, terms) in &minimal {
            for (_, x) in bidegree.minus(*lower).map_or(&[][..], |rest| ring.basis(rest)) {
                let multiples = terms
                    .iter()
                    .map(|&(c, y, r): &(u8, usize, &Class)| Some((c, y, products.multiply(x, r)?)));
                let multiples = multiples.collect::<Option<Vec<_>>>()?;
                tensors.add(multiples.iter().flat_map(|(c, y, r)| tensor(prime, *y, r, *c)));
            }
        }
        for relation in same {
            let terms = relation.terms.iter().map(|(c, monomial)| {
                Some((*c, monomial.generator?, values[&monomial.factors[..]]))
            });
            let terms = terms.collect::<Option<Vec<_>>>()?;
            relation.minimal =
                tensors.add(terms.iter().flat_map(|&(c, y, r)| tensor(prime, y, r, c)));
            minimal.extend(relation.minimal.then_some((bidegree, terms)));
        }
    }
    module.relations = relations;
    Some(())
}
