//! A table of products, and the commutative and associative laws.

use std::collections::{BTreeMap, HashMap};
use std::ops::RangeInclusive;

use rayon::prelude::*;

use crate::error::{Cause, Error, first};
use crate::field::Field;

/// A basis class of Ext: the dual of the generator with this index among those of its bidegree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs)]
pub struct Class {
    pub s: u16,
    pub t: i32,
    pub index: u32,
}

/// What a store claims for the x · y, where y is one class of Ext(M) and x is in the ring Ext(F_p).
#[derive(Clone, Debug)]
pub struct Multiples {
    /// The class y.
    pub class: Class,
    /// For s = 0, 1, …, the highest t of x.
    pub tops: Vec<i32>,
    /// For each nonzero term, sorted: x, the index of a class in the product's bidegree, and its coefficient.
    pub terms: Vec<(Class, u32, u8)>,
}

/// All the products of a store.
pub struct Products {
    field: Field,
    /// Whether M is F_p.
    is_ring: bool,
    table: HashMap<Class, Multiples>,
}

/// How many times each law was checked. Cases where all sides are plainly zero are not counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Laws {
    pub commutative: u64,
    pub associative: u64,
}

/// An element of one group of Ext, by its nonzero coefficients.
type Sum = BTreeMap<Class, u8>;

impl Class {
    /// The class with this index in the bidegree of a product.
    fn times(self, other: Self, index: u32) -> Self {
        Self { s: self.s + other.s, t: self.t + other.t, index }
    }

    pub(crate) fn stem(self) -> i64 {
        i64::from(self.t) - i64::from(self.s)
    }
}

impl Multiples {
    /// The terms of x · y, if it is stored.
    fn by(&self, x: Class) -> Option<&[(Class, u32, u8)]> {
        self.tops.get(usize::from(x.s)).filter(|&&top| x.t <= top)?;
        let terms = &self.terms[self.terms.partition_point(|term| term.0 < x)..];
        Some(&terms[..terms.iter().take_while(|term| term.0 == x).count()])
    }

    /// The x other than 1 whose products are not zero, with their terms.
    fn nonzero(&self) -> impl Iterator<Item = (Class, &[(Class, u32, u8)])> {
        let all = self.terms.chunk_by(|a, b| a.0 == b.0).map(|terms| (terms[0].0, terms));
        all.filter(|(x, _)| x.s > 0)
    }
}

impl Products {
    /// The table with these multiples. `is_ring` says that M is F_p.
    pub fn new(prime: u8, is_ring: bool, all: impl IntoIterator<Item = Multiples>) -> Self {
        let table = all.into_iter().map(|multiples| (multiples.class, multiples)).collect();
        Self { field: Field::new(prime), is_ring, table }
    }

    /// Adds c · x · y to a sum, if that is stored. In the ring it may be stored as y · x.
    fn add(&self, sum: &mut Sum, c: u8, x: Class, y: Class) -> Option<()> {
        let find = |x: Class, y: Class| self.table.get(&y)?.by(x);
        let swapped = || {
            Some((find(y, x).filter(|_| self.is_ring)?, self.field.signed(x.stem() * y.stem(), c)))
        };
        let (terms, c) = find(x, y).map(|terms| (terms, c)).or_else(swapped)?;
        for &(_, index, d) in terms {
            let coefficient =
                self.field.add_product(sum.remove(&x.times(y, index)).unwrap_or(0), c, d);
            sum.extend((coefficient != 0).then_some((x.times(y, index), coefficient)));
        }
        Some(())
    }

    /// c · x · y, with each of its classes then multiplied by one more, if all of that is stored in `outer`.
    fn nested(
        &self,
        c: u8,
        [x, y]: [Class; 2],
        outer: &Self,
        pair: impl Fn(Class) -> [Class; 2],
    ) -> Option<Sum> {
        let (mut inner, mut sum) = (Sum::new(), Sum::new());
        self.add(&mut inner, c, x, y)?;
        inner.into_iter().try_for_each(|(z, c)| outer.add(&mut sum, c, pair(z)[0], pair(z)[1]))?;
        Some(sum)
    }

    /// Checks both laws wherever their sides are stored and land in these degrees. The signs are those of the
    /// stems. `ring` has the products of Ext(F_p), as far as they are known.
    ///
    /// # Errors
    /// The fault of lowest degree, if there is any.
    pub fn check_laws(&self, ring: &Self, degrees: RangeInclusive<i32>) -> Result<Laws, Error> {
        // For each class w of the ring, the [a, b] whose product has it as a term.
        let mut factors = HashMap::<Class, Vec<[Class; 2]>>::new();
        for (&b, multiples) in ring.table.iter().filter(|(b, _)| b.s > 0) {
            for &(a, index, _) in multiples.nonzero().flat_map(|(_, terms)| terms) {
                factors.entry(a.times(b, index)).or_default().push([a, b]);
            }
        }
        let check = |(&y, multiples): (&Class, &Multiples)| {
            let (mut laws, mut faults) = (Laws::default(), Vec::new());
            let mut fail = |z: Class, cause: Cause| faults.push((z.t, usize::from(z.s), cause));
            for (x, terms) in multiples.nonzero() {
                let other =
                    self.table.get(&x).filter(|_| self.is_ring && degrees.contains(&(x.t + y.t)));
                if let Some(swapped) = other.and_then(|other| other.by(y)) {
                    let signed = swapped
                        .iter()
                        .map(|&(_, to, c)| (x, to, self.field.signed(x.stem() * y.stem(), c)));
                    laws.commutative += 1;
                    if !signed.eq(terms.iter().copied()) {
                        fail(x.times(y, 0), Cause::NotCommutative);
                    }
                }
                // A case that fails has a side that is not zero. So it has a · (x · y) with a nonzero term, or
                // (a · b) · y where x is a term of a · b.
                let outer = terms.iter().filter_map(|term| self.table.get(&x.times(y, term.1)));
                let mut pairs: Vec<_> =
                    outer.flat_map(Multiples::nonzero).map(|(a, _)| [a, x]).collect();
                pairs.extend(factors.get(&x).into_iter().flatten());
                pairs.sort_unstable();
                pairs.dedup();
                for [a, b] in
                    pairs.into_iter().filter(|[a, b]| degrees.contains(&(a.t + b.t + y.t)))
                {
                    let sides = [
                        self.nested(1, [b, y], self, |z| [a, z]),
                        self.nested(self.field.signed(a.stem() * b.stem(), 1), [a, y], self, |z| {
                            [b, z]
                        }),
                        ring.nested(1, [a, b], self, |w| [w, y]),
                    ];
                    let sides: Vec<Sum> = sides.into_iter().flatten().collect();
                    laws.associative += u64::from(sides.len() > 1);
                    if sides.iter().any(|side| *side != sides[0]) {
                        fail(a.times(b, 0).times(y, 0), Cause::NotAssociative);
                    }
                }
            }
            (laws, faults.into_iter().min())
        };
        let (all, faults): (Vec<Laws>, Vec<_>) = self.table.par_iter().map(check).unzip();
        first(faults.into_iter().flatten())?;
        let total = |count: fn(&Laws) -> u64| all.iter().map(count).sum();
        Ok(Laws {
            commutative: total(|laws| laws.commutative),
            associative: total(|laws| laws.associative),
        })
    }
}
