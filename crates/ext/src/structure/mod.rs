//! Generators and relations, for the ring Ext(F_p, F_p) or for a module over it.
//!
//! The bidegrees are taken in order. In each, the monomials whose divisors are all in the basis are
//! evaluated, least first. One that depends on the lesser ones leads an element of the reduced Gröbner
//! basis, and the others join the monomial basis. Indecomposables make up the rest of the group.

mod minimal;
mod monomial;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use steenrod_algebra::{Algebra, Prime, Span};
use steenrod_engine::Vector;

use crate::{Bidegree, Class, Dimensions, Products, standard_names};
pub use monomial::{Monomial, Polynomial};

/// A presentation of Ext in a region: as a free graded-commutative algebra modulo relations, or as a
/// free module over that ring modulo relations. It is canonical.
#[derive(Clone, Debug)]
pub struct Structure {
    algebra: Arc<Algebra>,
    dimensions: Dimensions,
    ring: Option<Arc<Self>>,
    indecomposables: Vec<Indecomposable>,
    pieces: BTreeMap<Bidegree, Piece>,
    relations: Vec<Relation>,
}

/// A generator. Each is one of the basis classes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Indecomposable {
    /// Its bidegree.
    pub bidegree: Bidegree,
    /// Its index there.
    pub index: usize,
    /// Its standard name if it has one, and otherwise [`Structure::stable_name`].
    pub name: String,
    /// Whether it has a standard name that the bidegree fixes only modulo decomposables.
    pub modulo_decomposables: bool,
}

/// An element of the reduced Gröbner basis.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Relation {
    /// Its bidegree.
    pub bidegree: Bidegree,
    /// What is zero. The first coefficient is 1.
    pub terms: Polynomial,
    /// Whether it is one of the minimal set: the earlier ones do not generate it.
    pub minimal: bool,
}

/// The monomial basis of a nonzero group, least first.
#[derive(Clone, Debug)]
struct Piece {
    basis: Vec<(Monomial, Class)>,
    /// The whole group, with coordinates in that basis as tags.
    span: Span,
}

impl Structure {
    /// The ring, or `None` if the table lacks some of [`Products::all`].
    pub fn ring(
        algebra: Arc<Algebra>,
        dimensions: Dimensions,
        products: &Products,
    ) -> Option<Self> {
        let (mut ring, mut standard) = (Self::empty(algebra, dimensions, None), HashSet::new());
        let prime = ring.prime();
        for bidegree in ring.bidegrees() {
            let mut candidates = Vec::new();
            if bidegree == Bidegree::default() {
                candidates.push((Monomial::default(), Class::basis(prime, bidegree, 0)));
            }
            for (index, x) in ring.indecomposables.iter().enumerate() {
                // At odd p the square of an odd class is zero without a relation.
                let first = index + usize::from(prime != Prime::TWO && x.bidegree.stem() % 2 != 0);
                for (rest, value) in
                    bidegree.minus(x.bidegree).map_or(&[][..], |rest| ring.basis(rest))
                {
                    if rest.factors.first().is_some_and(|factor| factor.0 >= first) {
                        let monomial = rest.after(index);
                        if monomial
                            .divisors()
                            .skip(1)
                            .all(|(_, divisor)| standard.contains(&divisor))
                        {
                            candidates.push((monomial, products.multiply(&ring.class(x), value)?));
                        }
                    }
                }
            }
            ring.add_bidegree(bidegree, candidates);
            standard.extend(ring.basis(bidegree).iter().map(|(monomial, _)| monomial.clone()));
        }
        minimal::mark_in_ring(&mut ring, products)?;
        ring.name_indecomposables();
        Some(ring)
    }

    /// The module, over a ring that is known far enough. It is `None` if the ring's table lacks
    /// products, or the module's lacks multiples of an indecomposable.
    pub fn module(
        ring: Arc<Self>,
        ring_products: &Products,
        dimensions: Dimensions,
        products: &Products,
    ) -> Option<Self> {
        let mut module =
            Self::empty(Arc::clone(&ring.algebra), dimensions, Some(Arc::clone(&ring)));
        let mut standard = HashSet::new();
        for bidegree in module.bidegrees() {
            let mut candidates = Vec::new();
            for (index, y) in module.indecomposables.iter().enumerate() {
                let Some(rest) = bidegree.minus(y.bidegree).filter(|rest| rest.stem() >= 0) else {
                    continue;
                };
                ring.dimensions.get(rest.s, rest.t)?;
                for (coefficient, value) in ring.basis(rest) {
                    let monomial = Monomial { generator: Some(index), ..coefficient.clone() };
                    if monomial.divisors().all(|(_, divisor)| standard.contains(&divisor)) {
                        candidates.push((monomial, products.multiply(value, &module.class(y))?));
                    }
                }
            }
            module.add_bidegree(bidegree, candidates);
            standard.extend(module.basis(bidegree).iter().map(|(monomial, _)| monomial.clone()));
        }
        minimal::mark_in_module(&mut module, &ring, ring_products)?;
        Some(module)
    }

    fn empty(algebra: Arc<Algebra>, dimensions: Dimensions, ring: Option<Arc<Self>>) -> Self {
        Self {
            algebra,
            dimensions,
            ring,
            indecomposables: Vec::new(),
            pieces: BTreeMap::new(),
            relations: Vec::new(),
        }
    }

    fn bidegrees(&self) -> Vec<Bidegree> {
        let mut all: Vec<_> =
            self.dimensions.region().bidegrees().map(|(s, t)| Bidegree { s, t }).collect();
        all.sort_unstable();
        all
    }

    /// Sorts monomials and their values into basis elements and leads, and adds the indecomposables.
    fn add_bidegree(&mut self, bidegree: Bidegree, mut candidates: Vec<(Monomial, Class)>) {
        let (prime, dimension) =
            (self.prime(), self.dimensions.get(bidegree.s, bidegree.t).unwrap_or(0));
        let mut piece = Piece { basis: Vec::new(), span: Span::new(prime) };
        candidates.sort_by(|a, b| a.0.cmp(&b.0));
        for (monomial, value) in candidates {
            if let Some(terms) = piece.insert(prime, monomial, value) {
                self.relations.push(Relation { bidegree, terms, minimal: true });
            }
        }
        let new: Vec<usize> =
            (0..dimension).rev().filter(|&index| !piece.span.has_pivot(index)).collect();
        for index in new {
            let monomial = match self.ring {
                Some(_) => {
                    Monomial { factors: Vec::new(), generator: Some(self.indecomposables.len()) }
                }
                None => Monomial::default().after(self.indecomposables.len()),
            };
            piece.insert(prime, monomial, Class::basis(prime, bidegree, index));
            let name = self.stable_name(bidegree, index);
            self.indecomposables.push(Indecomposable {
                bidegree,
                index,
                name,
                modulo_decomposables: false,
            });
        }
        if dimension > 0 {
            self.pieces.insert(bidegree, piece);
        }
    }

    fn name_indecomposables(&mut self) {
        let mut names: HashMap<Bidegree, String> = standard_names(&self.algebra)
            .into_iter()
            .rev()
            .map(|(name, bidegree)| (bidegree, name))
            .collect();
        for same in self.indecomposables.chunk_by_mut(|a, b| a.bidegree == b.bidegree) {
            if let [only] = same
                && let Some(name) = names.remove(&only.bidegree)
            {
                only.name = name;
                only.modulo_decomposables = self.pieces[&only.bidegree].basis.len() > 1;
            }
        }
    }

    fn prime(&self) -> Prime {
        self.algebra.prime()
    }

    /// The algebra that Ext is taken over.
    pub fn algebra(&self) -> &Algebra {
        &self.algebra
    }

    /// The dimensions, with the region that it is complete in.
    pub fn dimensions(&self) -> &Dimensions {
        &self.dimensions
    }

    /// The ring that it is a module over, unless it is the ring.
    pub fn base_ring(&self) -> Option<&Self> {
        self.ring.as_deref()
    }

    /// The generators, in order of bidegree and then of falling index. The ring's unit is not one.
    pub fn indecomposables(&self) -> &[Indecomposable] {
        &self.indecomposables
    }

    /// An indecomposable as a class.
    pub fn class(&self, indecomposable: &Indecomposable) -> Class {
        Class::basis(self.prime(), indecomposable.bidegree, indecomposable.index)
    }

    /// The reduced Gröbner basis of the relations, in order of bidegree and lead.
    pub fn relations(&self) -> &[Relation] {
        &self.relations
    }

    /// The monomials of a bidegree that no lead divides, least first, with their values.
    pub fn basis(&self, bidegree: Bidegree) -> &[(Monomial, Class)] {
        self.pieces.get(&bidegree).map_or(&[], |piece| &piece.basis)
    }

    /// The coordinates of a class in [`Self::basis`], or `None` if it is not computed.
    pub fn coordinates(&self, class: &Class) -> Option<Vector> {
        if class.is_zero() {
            return Some(class.coordinates.clone());
        }
        let (remainder, tag) =
            self.pieces.get(&class.bidegree)?.span.split(class.coordinates.clone());
        remainder.is_zero().then_some(tag)
    }

    /// A class as a sum of basis monomials, or `None` if it is not computed.
    pub fn polynomial(&self, class: &Class) -> Option<Polynomial> {
        Some(polynomial(self.basis(class.bidegree), &self.coordinates(class)?))
    }

    /// The name of a basis class: `x(stem,s,index)` in the ring, and `m(stem,s,index)` in a module.
    pub fn stable_name(&self, bidegree: Bidegree, index: usize) -> String {
        format!(
            "{}({},{},{index})",
            if self.ring.is_some() { 'm' } else { 'x' },
            bidegree.stem(),
            bidegree.s
        )
    }

    /// A monomial in the names of the indecomposables, such as `h0^2*h2`.
    pub fn display_monomial(&self, monomial: &Monomial) -> String {
        let ring = self.base_ring().unwrap_or(self);
        let factors = monomial.factors.iter().map(|&(index, exponent)| {
            match &ring.indecomposables[index].name {
                name if exponent == 1 => name.clone(),
                name => format!("{name}^{exponent}"),
            }
        });
        let factors: Vec<_> = factors
            .chain(monomial.generator.map(|i| self.indecomposables[i].name.clone()))
            .collect();
        if factors.is_empty() { "1".to_owned() } else { factors.join("*") }
    }

    /// A polynomial in the names of the indecomposables.
    pub fn display(&self, polynomial: &[(u8, Monomial)]) -> String {
        let terms = polynomial.iter().map(|(c, monomial)| match c {
            1 => self.display_monomial(monomial),
            _ if *monomial == Monomial::default() => c.to_string(),
            _ => format!("{c}*{}", self.display_monomial(monomial)),
        });
        if polynomial.is_empty() { "0".to_owned() } else { terms.collect::<Vec<_>>().join(" + ") }
    }
}

fn polynomial(basis: &[(Monomial, Class)], coordinates: &Vector) -> Polynomial {
    let mut terms: Polynomial =
        coordinates.entries_from(0).map(|(i, c)| (c, basis[i].0.clone())).collect();
    terms.reverse();
    terms
}

impl Piece {
    /// Adds a monomial that is greater than the others, or returns the relation that it leads.
    fn insert(&mut self, prime: Prime, monomial: Monomial, value: Class) -> Option<Polynomial> {
        let tag = Vector::from_entries(prime.get(), [(self.basis.len(), 1)]);
        let relation = self.span.insert(value.coordinates.clone(), tag);
        self.basis.push((monomial, value));
        let terms = polynomial(&self.basis, &relation?);
        self.basis.pop();
        Some(terms)
    }
}
