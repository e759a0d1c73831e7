//! The sparse part of a reduction: dividing one component by the leading coefficients.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, PoisonError};

use steenrod_algebra::{Algebra, Milnor, Monomial};
use steenrod_kernels::SparseMatrix;

use crate::tables::Tables;

/// The component of a basis element on its leading generator. It has few terms, of low degree.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Coefficient {
    pub degree: usize,
    pub lead: Milnor,
    pub monomial: Monomial,
    pub terms: Vec<(Milnor, u8)>,
}

impl Coefficient {
    /// Calls `emit` with the positions and coefficients of the terms of `left` times this.
    #[inline]
    pub(super) fn multiply(&self, tables: &Tables, left: &Milnor, degree: usize, mut emit: impl FnMut(u32, u8)) {
        let prime = tables.algebra.prime();
        for (right, scalar) in &self.terms {
            tables.multiply(left, right, degree, |position, c| emit(position, prime.mul(c, *scalar)));
        }
    }
}

/// The leading coefficients on one generator, oldest first: a Gröbner basis of a left ideal.
#[derive(Debug)]
pub(super) struct Ideal {
    coefficients: Vec<Arc<Coefficient>>,
    counts: Mutex<BTreeMap<usize, usize>>,
    divisions: Mutex<BTreeMap<usize, Arc<Division>>>,
}

/// Division by an ideal in one degree, as a straight-line program. Each monomial is divided by the
/// oldest lead that divides it.
#[derive(Debug, Default)]
pub(super) struct Division {
    /// Goes down the monomials, and subtracts the lower terms of each multiple.
    pub elimination: SparseMatrix,
    /// For each coefficient, reads its quotient from the rows that are divisible.
    pub quotients: Vec<SparseMatrix>,
    /// Sets those rows to zero.
    pub clearing: SparseMatrix,
}

/// All the ideals of a resolution. Many generators have the same one, and share its programs.
#[derive(Debug, Default)]
pub(crate) struct Ideals(Mutex<HashMap<Vec<Arc<Coefficient>>, Arc<Ideal>>>);

impl Ideals {
    /// The ideal with one more coefficient.
    pub(super) fn extend(&self, ideal: Option<&Ideal>, coefficient: Arc<Coefficient>) -> Arc<Ideal> {
        let mut coefficients = ideal.map_or_else(Vec::new, |ideal| ideal.coefficients.clone());
        coefficients.push(coefficient);
        let mut ideals = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let ideal = ideals.entry(coefficients).or_insert_with_key(|coefficients| {
            Arc::new(Ideal { coefficients: coefficients.clone(), counts: Mutex::default(), divisions: Mutex::default() })
        });
        Arc::clone(ideal)
    }
}

/// Looks a value up, or makes it without holding the lock.
fn cached<T: Clone>(cache: &Mutex<BTreeMap<usize, T>>, key: usize, make: impl FnOnce() -> T) -> T {
    let lock = || cache.lock().unwrap_or_else(PoisonError::into_inner);
    let known = lock().get(&key).cloned();
    known.unwrap_or_else(|| {
        let value = make();
        lock().insert(key, value.clone());
        value
    })
}

impl Ideal {
    #[inline]
    fn divisor(&self, algebra: &Algebra, monomial: Monomial) -> Option<usize> {
        self.coefficients.iter().position(|coefficient| algebra.divides(coefficient.monomial, monomial))
    }

    /// The number of monomials of this degree that a lead divides.
    pub(super) fn count(&self, algebra: &Algebra, degree: usize) -> usize {
        cached(&self.counts, degree, || {
            algebra.basis(degree).monomials().iter().filter(|&&m| self.divisor(algebra, m).is_some()).count()
        })
    }

    pub(super) fn division(&self, tables: &Tables, degree: usize) -> Arc<Division> {
        cached(&self.divisions, degree, || Arc::new(self.make_division(tables, degree)))
    }

    fn make_division(&self, tables: &Tables, degree: usize) -> Division {
        let (algebra, prime) = (&tables.algebra, tables.algebra.prime());
        let basis = algebra.basis(degree);
        let mut division = Division { quotients: vec![SparseMatrix::default(); self.coefficients.len()], ..Division::default() };
        let mut terms = Vec::new();
        for row in (0..basis.milnor().len() as u32).rev() {
            let Some(divisor) = self.divisor(algebra, basis.monomials()[row as usize]) else { continue };
            let coefficient = &self.coefficients[divisor];
            let quotient = basis.milnor()[row as usize].over(&coefficient.lead);
            let mut leading = 0;
            coefficient.multiply(tables, &quotient, degree, |position, c| {
                if position == row { leading = prime.add(leading, c) } else { terms.push((position, c)) }
            });
            let scalar = prime.neg(prime.inverse(leading));
            for (position, c) in terms.drain(..) {
                division.elimination.push(row, position, prime.mul(c, scalar));
            }
            let position = algebra.position(&quotient, degree - coefficient.degree);
            division.quotients[divisor].push(row, position as u32, scalar);
            division.clearing.push(row, row, prime.neg(1));
        }
        Division {
            elimination: division.elimination.shrunk(),
            quotients: division.quotients.into_iter().map(SparseMatrix::shrunk).collect(),
            clearing: division.clearing.shrunk(),
        }
    }
}
