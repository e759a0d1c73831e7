//! Monomials as 32-bit numbers.

use std::ops::Index;

use hashbrown::HashTable;

use crate::{Error, Monomial, Variables};

/// A monomial's number in a [`Table`].
pub(crate) type Id = u32;

/// The monomials that a computation has met, each stored once.
pub(super) struct Table<'a> {
    pub variables: &'a Variables,
    monomials: Vec<Monomial>,
    /// A linear function of the exponents, so that a product is found without being written out.
    hashes: Vec<u64>,
    /// That function on each variable.
    seeds: Vec<u64>,
    masks: Vec<u64>,
    index: HashTable<Id>,
}

/// The exponents packed into one word, in unary and each cut to its share of the bits. The mask of a
/// divisor is a subset.
pub(super) fn mask(exponents: &[u32]) -> u64 {
    let share = (64 / exponents.len().max(1)).clamp(1, 32) as u32;
    exponents.iter().fold(0, |mask, &e| mask.rotate_left(share) | ((1 << e.min(share)) - 1))
}

impl Index<Id> for Table<'_> {
    type Output = Monomial;

    #[inline]
    fn index(&self, id: Id) -> &Monomial {
        &self.monomials[id as usize]
    }
}

impl<'a> Table<'a> {
    pub(super) fn new(variables: &'a Variables) -> Self {
        let mut rng = fastrand::Rng::with_seed(0);
        Self {
            variables,
            monomials: Vec::new(),
            hashes: Vec::new(),
            seeds: variables.list().iter().map(|_| rng.u64(..)).collect(),
            masks: Vec::new(),
            index: HashTable::new(),
        }
    }

    pub(super) fn id(&mut self, monomial: &Monomial) -> Id {
        let terms = monomial.exponents().iter().zip(&self.seeds);
        let hash =
            terms.fold(0u64, |sum, (&e, seed)| sum.wrapping_add(seed.wrapping_mul(e.into())));
        let found = self.index.find(hash, |&id| self[id] == *monomial).copied();
        found.unwrap_or_else(|| self.insert(hash, monomial.clone()))
    }

    fn insert(&mut self, hash: u64, monomial: Monomial) -> Id {
        let id = Id::try_from(self.monomials.len()).expect("memory ends before the numbers do");
        self.masks.push(mask(monomial.exponents()));
        self.hashes.push(hash);
        self.monomials.push(monomial);
        self.index.insert_unique(hash, id, |&id| self.hashes[id as usize]);
        id
    }

    /// Whether ab is this monomial.
    #[inline]
    fn is_product(&self, a: Id, b: Id, product: Id) -> bool {
        let factors = self[a].exponents().iter().zip(self[b].exponents());
        factors.zip(self[product].exponents()).all(|((a, b), c)| a.checked_add(*b) == Some(*c))
    }

    /// ab.
    #[inline]
    pub(super) fn product(&mut self, a: Id, b: Id) -> Result<Id, Error> {
        let hash = self.hashes[a as usize].wrapping_add(self.hashes[b as usize]);
        if let Some(&id) = self.index.find(hash, |&id| self.is_product(a, b, id)) {
            return Ok(id);
        }
        let product = self.variables.times(&self[a], &self[b]).ok_or(Error::ExponentOverflow)?;
        Ok(self.insert(hash, product))
    }

    /// a / b, where b divides a.
    pub(super) fn quotient(&mut self, a: Id, b: Id) -> Id {
        let hash = self.hashes[a as usize].wrapping_sub(self.hashes[b as usize]);
        let found = self.index.find(hash, |&id| self.is_product(id, b, a)).copied();
        found.unwrap_or_else(|| self.insert(hash, self.variables.cofactor(&self[a], &self[b])))
    }

    /// Whether a divides b.
    #[inline]
    pub(super) fn divides(&self, a: Id, b: Id) -> bool {
        self.masks[a as usize] & !self.masks[b as usize] == 0 && self[a].divides(&self[b])
    }
}
