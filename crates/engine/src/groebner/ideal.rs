//! The sparse part of a reduction: dividing one component by the leading coefficients.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use steenrod_algebra::{Algebra, Milnor, Monomial};
use steenrod_kernels::{Elimination, SparseMatrix};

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
    pub(super) fn multiply(
        &self,
        tables: &Tables,
        left: &Milnor,
        degree: usize,
        mut emit: impl FnMut(u32, u8),
    ) {
        let prime = tables.algebra.prime();
        for (right, scalar) in &self.terms {
            tables
                .multiply(left, right, degree, |position, c| emit(position, prime.mul(c, *scalar)));
        }
    }
}

/// The leading coefficients on one generator: a Gröbner basis of a left ideal.
///
/// It is the newest coefficient and the ideal of the older ones. Many generators start with the
/// same few coefficients, and so share most of the work of making a [`Division`].
#[derive(Debug)]
pub(super) struct Ideal {
    older: Option<Arc<Ideal>>,
    coefficient: Arc<Coefficient>,
    cache: Mutex<Cache>,
}

/// By degree.
#[derive(Debug, Default)]
struct Cache {
    /// The number of generators that have these coefficients, and perhaps more.
    users: usize,
    /// The positions of the monomials that no lead divides, falling.
    normal: BTreeMap<usize, Arc<[u32]>>,
    divisions: BTreeMap<usize, Arc<Division>>,
}

/// Division by an ideal in one degree, as a straight-line program. Each monomial is divided by the
/// oldest lead that divides it.
#[derive(Debug, Default)]
pub(super) struct Division {
    /// Goes down the monomials, and subtracts the lower terms of each multiple.
    pub elimination: Elimination,
    /// For each coefficient, oldest first.
    pub shares: Vec<Arc<Share>>,
}

/// The monomials that one coefficient divides.
#[derive(Debug)]
pub(super) struct Share {
    /// Reads the quotient from their rows.
    pub quotient: SparseMatrix,
    /// Sets those rows to zero.
    pub clearing: Elimination,
}

/// The address of the older ideal, and the newest coefficient.
type Key = (usize, Arc<Coefficient>);

/// All the ideals of a resolution.
#[derive(Debug, Default)]
pub(crate) struct Ideals(Mutex<HashMap<Key, Arc<Ideal>>>);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Ideals {
    /// The ideal with one more coefficient.
    pub(super) fn extend(
        &self,
        older: Option<&Arc<Ideal>>,
        coefficient: &Arc<Coefficient>,
    ) -> Arc<Ideal> {
        let key = (older.map_or(0, |ideal| Arc::as_ptr(ideal).addr()), Arc::clone(coefficient));
        let new = || {
            Arc::new(Ideal {
                older: older.cloned(),
                coefficient: Arc::clone(coefficient),
                cache: Mutex::default(),
            })
        };
        let ideal = Arc::clone(lock(&self.0).entry(key).or_insert_with(new));
        lock(&ideal.cache).users += 1;
        ideal
    }
}

/// An ideal with fewer users than this keeps only what it made last.
const POPULAR: usize = 8;

impl Ideal {
    /// Looks a value up, or makes it without holding the lock.
    fn cached<T: Clone>(
        &self,
        degree: usize,
        map: fn(&mut Cache) -> &mut BTreeMap<usize, T>,
        keep: bool,
        make: impl FnOnce() -> T,
    ) -> T {
        if let Some(value) = map(&mut lock(&self.cache)).get(&degree) {
            return value.clone();
        }
        let (value, mut cache) = (make(), lock(&self.cache));
        let (users, map) = (cache.users, map(&mut cache));
        if users >= POPULAR {
            map.insert(degree, value.clone());
        } else if keep {
            // Each user comes back for the same degree a few times, and then moves on to the next.
            map.remove(&degree.wrapping_sub(1));
            while map.len() >= users {
                map.pop_first();
            }
            map.insert(degree, value.clone());
        }
        value
    }

    fn normal(&self, algebra: &Algebra, degree: usize) -> Arc<[u32]> {
        self.cached(
            degree,
            |cache| &mut cache.normal,
            true,
            || {
                let monomials = algebra.basis(degree).monomials();
                let normal = |&row: &u32| {
                    !algebra.divides(self.coefficient.monomial, monomials[row as usize])
                };
                self.older_normal(algebra, degree).iter().copied().filter(normal).collect()
            },
        )
    }

    fn older_normal(&self, algebra: &Algebra, degree: usize) -> Arc<[u32]> {
        match &self.older {
            Some(older) => older.normal(algebra, degree),
            None => (0..algebra.dimension(degree) as u32).rev().collect(),
        }
    }

    /// The number of monomials of this degree that a lead divides.
    pub(super) fn count(&self, algebra: &Algebra, degree: usize) -> usize {
        algebra.dimension(degree) - self.normal(algebra, degree).len()
    }

    pub(super) fn division(&self, tables: &Tables, degree: usize) -> Arc<Division> {
        self.make_division(tables, degree, true)
    }

    fn make_division(&self, tables: &Tables, degree: usize, keep: bool) -> Arc<Division> {
        self.cached(
            degree,
            |cache| &mut cache.divisions,
            keep,
            || {
                let older = self
                    .older
                    .as_ref()
                    .map_or_else(Arc::default, |older| older.make_division(tables, degree, false));
                Arc::new(self.extend_division(tables, degree, &older))
            },
        )
    }

    fn extend_division(&self, tables: &Tables, degree: usize, older: &Division) -> Division {
        let (algebra, prime, coefficient) =
            (&tables.algebra, tables.algebra.prime(), &self.coefficient);
        let basis = algebra.basis(degree);
        let (mut elimination, mut clearing) = (Elimination::default(), Elimination::default());
        let (mut terms, mut quotients) = (Vec::new(), Vec::new());
        let mut others = older.elimination.operations().peekable();
        for &row in &*self.older_normal(algebra, degree) {
            if !algebra.divides(coefficient.monomial, basis.monomials()[row as usize]) {
                continue;
            }
            while let Some((source, target, c)) = others.next_if(|operation| operation.0 > row) {
                elimination.push(source, target, c);
            }
            let monomial = basis.milnor()[row as usize];
            let (quotient, mut leading) = (monomial.over(&coefficient.lead), 0);
            coefficient.multiply(tables, &quotient, degree, |position, c| {
                if position == row {
                    leading = prime.add(leading, c)
                } else {
                    terms.push((position, c))
                }
            });
            let scalar = prime.neg(prime.inverse(leading));
            for (position, c) in terms.drain(..) {
                elimination.push(row, position, prime.mul(c, scalar));
            }
            quotients.push((
                row,
                algebra.position(&quotient, degree - coefficient.degree) as u32,
                scalar,
            ));
            clearing.push(row, row, prime.neg(1));
        }
        others.for_each(|(source, target, c)| elimination.push(source, target, c));
        let share = Share { quotient: SparseMatrix::new(&quotients), clearing: clearing.shrunk() };
        Division {
            elimination: elimination.shrunk(),
            shares: older.shares.iter().cloned().chain([Arc::new(share)]).collect(),
        }
    }
}
