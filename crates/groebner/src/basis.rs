//! Reduced Gröbner bases, and what they say about the quotient.

use std::collections::BTreeMap;

use crate::module::Key;
use crate::{Error, FilteredAlgebra, FreeModule, Monomial, Vector};

/// The most basis elements of a quotient that are listed.
const MAX_MONOMIALS: usize = 500_000;

/// The reduced Gröbner basis of a submodule M of a free module. It depends only on M and the order.
#[derive(Debug)]
pub struct GroebnerBasis<'a, A: FilteredAlgebra> {
    module: FreeModule<'a, A>,
    elements: Vec<Vector<A::Field>>,
}

fn divides(a: &Key, b: &Key) -> bool {
    a.0 == b.0 && a.1.divides(&b.1)
}

impl<'a, A: FilteredAlgebra> GroebnerBasis<'a, A> {
    /// From any Gröbner basis.
    pub(crate) fn reduced(module: FreeModule<'a, A>, elements: Vec<Vector<A::Field>>) -> Self {
        let field = module.algebra.field();
        let leads: BTreeMap<&Key, &Vector<A::Field>> =
            elements.iter().filter_map(|h| Some((module.lead(h)?, h))).collect();
        let minimal = leads
            .iter()
            .filter(|(lead, _)| !leads.keys().any(|other| other != *lead && divides(other, lead)));
        let mut reduced: Vec<(&Key, Vector<A::Field>)> = Vec::new();
        for (&lead, &h) in minimal {
            let mut tail = module.monic(h);
            let one = tail.remove(lead).expect("it is a term of h");
            let mut h = module.reduce(tail, &elements).remainder;
            h.add_term(field, lead.clone(), one);
            reduced.push((lead, h));
        }
        reduced.sort_by(|a, b| {
            module.term_degree(a.0).cmp(&module.term_degree(b.0)).then(module.compare(a.0, b.0))
        });
        Self { elements: reduced.into_iter().map(|(_, h)| h).collect(), module }
    }

    /// The elements, by the degree of their leading terms and then by those terms.
    pub fn elements(&self) -> &[Vector<A::Field>] {
        &self.elements
    }

    /// The one element congruent to x modulo M that has only standard terms.
    pub fn normal_form(&self, x: &Vector<A::Field>) -> Result<Vector<A::Field>, Error> {
        self.module.admit_query(x)?;
        Ok(self.module.reduce(x.clone(), &self.elements).remainder)
    }

    /// Whether x is in M.
    pub fn contains(&self, x: &Vector<A::Field>) -> Result<bool, Error> {
        Ok(self.normal_form(x)?.is_zero())
    }

    /// The terms that no lead divides, by degree: a basis of the quotient over k. The list stops at
    /// `max_degree` and at the module's bound, and without either it must be finite.
    pub fn quotient_basis(&self, max_degree: Option<i64>) -> Result<Vec<(usize, Monomial)>, Error> {
        let (module, algebra) = (&self.module, self.module.algebra);
        let leads: Vec<&Key> = self.elements.iter().filter_map(|h| module.lead(h)).collect();
        let mut basis = Vec::new();
        for position in 0..module.degrees.len() {
            let standard = |monomial: &Monomial| {
                let term = (position, monomial.clone());
                let degree = module.term_degree(&term);
                module.within_bound(degree)
                    && max_degree.is_none_or(|max| degree <= max)
                    && algebra.is_standard(monomial)
                    && !leads.iter().any(|lead| divides(lead, &term))
            };
            let monomials = algebra.variables().order_ideal(MAX_MONOMIALS - basis.len(), standard);
            basis.extend(
                monomials
                    .ok_or(Error::TooManyMonomials(MAX_MONOMIALS))?
                    .into_iter()
                    .map(|monomial| (position, monomial)),
            );
        }
        basis.sort_by(|a, b| {
            module.term_degree(a).cmp(&module.term_degree(b)).then(module.compare(a, b))
        });
        Ok(basis)
    }

    /// The number of elements of [`Self::quotient_basis`] in each degree that has any. If everything
    /// is homogeneous, this is the Hilbert function of the quotient.
    pub fn hilbert_function(&self, max_degree: Option<i64>) -> Result<BTreeMap<i64, usize>, Error> {
        let mut dimensions = BTreeMap::new();
        for term in self.quotient_basis(max_degree)? {
            *dimensions.entry(self.module.term_degree(&term)).or_insert(0) += 1;
        }
        Ok(dimensions)
    }
}
