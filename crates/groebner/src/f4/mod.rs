//! Buchberger's algorithm (Algorithms 4.5 and 5.3), with all the pairs of one degree reduced together
//! as the rows of a matrix. That is Faugère's F4, here over any filtered-commutative algebra.

mod echelon;
pub(crate) mod fglm;
pub(crate) mod hilbert;
mod matrix;
mod pairs;
mod ring;
mod table;

use std::collections::BTreeMap;

use foldhash::HashMap;

use crate::domain::Domain;
use crate::{Error, Field, FilteredAlgebra, FreeModule, Vector};
use matrix::Matrix;
use pairs::{Multiple, Pair};
pub(crate) use ring::Ring;
use ring::{Over, Polynomial, Term};
use table::{Id, Table};

/// It is told the work done since the last call, roughly in nanoseconds, and may end the computation.
pub(crate) type Watch<'a> = &'a dyn Fn(u64) -> Result<(), Error>;

/// A tuple H on its way to being a Gröbner basis.
pub(crate) struct Basis<D: Domain> {
    elements: Vec<Polynomial<D>>,
    /// The degree in which each was found.
    degrees: Vec<i64>,
    /// On each generator of the module, the leads that no later lead divides, and their elements.
    minimal: HashMap<u32, Vec<(Id, usize)>>,
    pairs: Vec<Pair>,
    /// Generators of the submodule that have not been reduced yet, by degree.
    waiting: BTreeMap<i64, Vec<Polynomial<D>>>,
    /// Whether everything is homogeneous. Otherwise degree means the number of factors.
    is_graded: bool,
    bound: Option<i64>,
    /// Whether it is an ideal of a polynomial ring, whose syzygies are not wanted.
    is_polynomial_ideal: bool,
}

impl<D: Domain> Basis<D> {
    /// The empty tuple, to which homogeneous elements will be added.
    pub(crate) fn graded(bound: Option<i64>) -> Self {
        Self {
            elements: Vec::new(),
            degrees: Vec::new(),
            minimal: HashMap::default(),
            pairs: Vec::new(),
            waiting: BTreeMap::new(),
            is_graded: true,
            bound,
            is_polynomial_ideal: false,
        }
    }

    /// The start of a basis of the submodule that these elements generate.
    fn generated_by<A: FilteredAlgebra>(
        ring: &mut Ring<'_, A, D>,
        module: &FreeModule<'_, A>,
        generators: &[Vector<A::Field>],
    ) -> Self
    where
        D: Over<A>,
    {
        let mut basis = Self {
            is_graded: module.is_graded(generators),
            is_polynomial_ideal: ring.is_polynomial && module.degrees.len() == 1,
            ..Self::graded(module.bound)
        };
        for x in generators {
            let degree = if basis.is_graded {
                module.degree(x)
            } else {
                x.terms().map(|(key, _)| key.1.factors()).max()
            };
            if let Some(degree) = degree.filter(|&degree| module.within_bound(degree)) {
                basis.waiting.entry(degree).or_default().push(ring.import(x).0);
            }
        }
        basis
    }

    /// Reduces all the pairs through this degree, appending the remainders that are not zero. The
    /// others give the syzygies σQ of Theorem 6.5, if the elements have origins.
    pub(crate) fn complete<A: FilteredAlgebra>(
        &mut self,
        ring: &mut Ring<'_, A, D>,
        through: i64,
    ) -> Result<Vec<Polynomial<D>>, Error>
    where
        D: Over<A>,
    {
        let mut syzygies = Vec::new();
        while let Some(degree) = self.next_degree().filter(|&degree| degree <= through) {
            for remainder in self.matrix(ring, degree)?.echelon_form(usize::MAX)? {
                if remainder.keys[0].is_of_origin() {
                    syzygies.push(Ring::<A, D>::syzygy(&remainder));
                } else {
                    self.append(ring, remainder, degree)?;
                }
            }
        }
        Ok(syzygies)
    }

    /// Takes the pairs and the generators of one degree, as the rows of a matrix.
    fn matrix<'a, A: FilteredAlgebra>(
        &mut self,
        ring: &mut Ring<'a, A, D>,
        degree: i64,
    ) -> Result<Matrix<'a, D>, Error>
    where
        D: Over<A>,
    {
        let [pivots, multiples] = self.take_pairs(degree);
        let mut rows = self.waiting.remove(&degree).unwrap_or_default();
        for multiple in multiples {
            rows.push(self.multiple(ring, multiple, true)?);
        }
        Matrix::new(ring, self, &rows, &pivots, true)
    }

    /// Appends a primitive element of this degree, and lists its pairs.
    pub(crate) fn append<A: FilteredAlgebra>(
        &mut self,
        ring: &mut Ring<'_, A, D>,
        h: Polynomial<D>,
        degree: i64,
    ) -> Result<(), Error>
    where
        D: Over<A>,
    {
        let (lead, element) = (h.keys[0], self.elements.len());
        self.elements.push(h);
        self.degrees.push(degree);
        self.update_pairs(ring)?;
        let minimal = self.minimal.entry(lead.position).or_default();
        minimal.retain(|&(other, _)| !ring.table.divides(lead.monomial, other));
        minimal.push((lead.monomial, element));
        Ok(())
    }

    /// The lowest degree in which there is something to do.
    pub(crate) fn next_degree(&self) -> Option<i64> {
        self.pairs.iter().map(|pair| pair.degree).chain(self.waiting.keys().next().copied()).min()
    }

    /// The span of the normal forms of some elements, in reduced echelon form by falling lead.
    pub(crate) fn independent<A: FilteredAlgebra>(
        &self,
        ring: &mut Ring<'_, A, D>,
        elements: Vec<Polynomial<D>>,
    ) -> Result<Vec<Polynomial<D>>, Error>
    where
        D: Over<A>,
    {
        Matrix::new(ring, self, &elements, &[], false)?.echelon_form(usize::MAX)
    }

    /// A Gröbner basis that is known to be one, in any order. It has no pairs.
    fn known<A: FilteredAlgebra>(ring: &mut Ring<'_, A, D>, elements: &[Vector<A::Field>]) -> Self
    where
        D: Over<A>,
    {
        let elements = elements.iter().map(|h| ring.import(h).0.primitive(&ring.domain));
        let mut basis = Self { elements: elements.collect(), ..Self::graded(None) };
        basis.elements.sort_by(|a, b| ring.compare(a.keys[0], b.keys[0]));
        // The order is a well-order or the basis is reduced, so a lead comes after those that divide it.
        for element in 0..basis.elements.len() {
            let lead = basis.lead(element);
            if basis.reducer(&ring.table, lead).is_none() {
                basis.minimal.entry(lead.position).or_default().push((lead.monomial, element));
            }
        }
        basis
    }

    /// The reduced Gröbner basis, once this one is complete.
    fn reduced<A: FilteredAlgebra>(
        &self,
        ring: &mut Ring<'_, A, D>,
    ) -> Result<Vec<Vector<A::Field>>, Error>
    where
        D: Over<A>,
    {
        let mut pivots = Vec::new();
        for leads in self.minimal.values() {
            let is_minimal = |&&(lead, _): &&(Id, usize)| {
                !leads.iter().any(|&(other, _)| other != lead && ring.table.divides(other, lead))
            };
            let minimal = leads.iter().filter(is_minimal);
            pivots.extend(
                minimal.map(|&(_, element)| Multiple { element, lead: self.lead(element) }),
            );
        }
        let elements = Matrix::new(ring, self, &[], &pivots, false)?.reduced_pivots()?;
        Ok(elements.iter().map(|h| ring.monic(h)).collect())
    }

    fn lead(&self, element: usize) -> Term {
        self.elements[element].keys[0]
    }

    fn degree(&self, table: &Table<'_>, monomial: Id) -> i64 {
        if self.is_graded {
            table.variables.degree(&table[monomial])
        } else {
            table[monomial].factors()
        }
    }

    /// A multiple of an element that has this lead, if there is one.
    fn reducer(&self, table: &Table<'_>, lead: Term) -> Option<Multiple> {
        let divisors = self.minimal.get(&lead.position)?.iter();
        let mut divisors = divisors.filter(|&&(other, _)| table.divides(other, lead.monomial));
        divisors.next().map(|&(_, element)| Multiple { element, lead })
    }

    /// The value of a multiple, up to a scalar, with or without its origin.
    fn multiple<A: FilteredAlgebra>(
        &self,
        ring: &mut Ring<'_, A, D>,
        Multiple { element, lead }: Multiple,
        origin: bool,
    ) -> Result<Polynomial<D>, Error>
    where
        D: Over<A>,
    {
        let h = &self.elements[element];
        let q = ring.table.quotient(lead.monomial, h.keys[0].monomial);
        ring.multiple(q, h, h.keys.partition_point(|term| origin || !term.is_of_origin()))
    }
}

/// The elements of the reduced Gröbner basis, in no order.
pub(crate) fn groebner_basis<A: FilteredAlgebra>(
    module: &FreeModule<'_, A>,
    generators: &[Vector<A::Field>],
    watch: Watch<'_>,
) -> Result<Vec<Vector<A::Field>>, Error> {
    let ring = &mut Ring::new(module, module.algebra.field().domain(), watch);
    let mut basis = Basis::generated_by(ring, module, generators);
    basis.complete(ring, i64::MAX)?;
    basis.reduced(ring)
}

/// The same from any Gröbner basis in a polynomial ring.
pub(crate) fn interreduce<A: FilteredAlgebra>(
    module: &FreeModule<'_, A>,
    basis: &[Vector<A::Field>],
    watch: Watch<'_>,
) -> Result<Vec<Vector<A::Field>>, Error> {
    let ring = &mut Ring::new(module, module.algebra.field().domain(), watch);
    Basis::known(ring, basis).reduced(ring)
}

/// The normal forms of some elements modulo a reduced Gröbner basis.
pub(crate) fn normal_forms<A: FilteredAlgebra>(
    module: &FreeModule<'_, A>,
    basis: &[Vector<A::Field>],
    elements: &[Vector<A::Field>],
) -> Result<Vec<Vector<A::Field>>, Error> {
    let watch = |_| module.proceed();
    let ring = &mut Ring::new(module, module.algebra.field().domain(), &watch);
    let basis = Basis::known(ring, basis);
    let (rows, denominators): (Vec<_>, Vec<_>) = elements.iter().map(|x| ring.import(x)).unzip();
    let remainders = Matrix::new(ring, &basis, &rows, &[], false)?.remainders()?;
    let forms = remainders.iter().zip(&denominators);
    Ok(forms.map(|((x, a), b)| ring.export(x, &ring.domain.mul(a, b))).collect())
}
