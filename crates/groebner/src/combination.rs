//! Linear combinations.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use crate::{Field, Monomial};

/// A finite linear combination of keys `K`, with nonzero coefficients `C`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Combination<K, C>(BTreeMap<K, C>);

/// An element of an algebra, in the basis of the lifts of the standard monomials. A polynomial of
/// gr A has the same form.
pub type Element<F> = Combination<Monomial, <F as Field>::Element>;

/// An element of a free module. A key is the position of a generator, and a monomial.
pub type Vector<F> = Combination<(usize, Monomial), <F as Field>::Element>;

/// An element of the free associative algebra. A key lists variables from left to right.
pub type Words<F> = Combination<Vec<usize>, <F as Field>::Element>;

impl<K, C> Default for Combination<K, C> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<K: Ord + Clone, C: Clone> Combination<K, C> {
    /// The sum of these terms.
    pub fn sum(field: &impl Field<Element = C>, terms: impl IntoIterator<Item = (K, C)>) -> Self {
        let mut sum = Self::default();
        terms.into_iter().for_each(|(key, coefficient)| sum.add_term(field, key, coefficient));
        sum
    }

    /// One key, with coefficient 1.
    pub fn single(field: &impl Field<Element = C>, key: K) -> Self {
        Self(BTreeMap::from([(key, field.one())]))
    }

    /// Whether it is zero.
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The terms, by rising key.
    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (&K, &C)> + ExactSizeIterator {
        self.0.iter()
    }

    /// The term with the greatest key.
    pub fn last(&self) -> Option<(&K, &C)> {
        self.0.last_key_value()
    }

    /// The coefficient of a key, unless it is zero.
    pub fn coefficient(&self, key: &K) -> Option<&C> {
        self.0.get(key)
    }

    /// Adds a term.
    pub fn add_term(&mut self, field: &impl Field<Element = C>, key: K, coefficient: C) {
        match self.0.entry(key) {
            _ if field.is_zero(&coefficient) => {}
            Entry::Vacant(entry) => _ = entry.insert(coefficient),
            Entry::Occupied(mut entry) => {
                *entry.get_mut() = field.add(entry.get(), &coefficient);
                if field.is_zero(entry.get()) {
                    entry.remove();
                }
            }
        }
    }

    /// Adds `scalar` times `other`.
    pub fn add_scaled(&mut self, field: &impl Field<Element = C>, other: &Self, scalar: &C) {
        other.terms().for_each(|(key, c)| self.add_term(field, key.clone(), field.mul(c, scalar)));
    }

    /// `scalar` times this.
    #[must_use]
    pub fn scaled(&self, field: &impl Field<Element = C>, scalar: &C) -> Self {
        Self::sum(field, self.terms().map(|(key, c)| (key.clone(), field.mul(c, scalar))))
    }

    pub(crate) fn remove(&mut self, key: &K) -> Option<C> {
        self.0.remove(key)
    }

    pub(crate) fn pop_last(&mut self) -> Option<(K, C)> {
        self.0.pop_last()
    }
}

impl<C: Clone> Combination<Monomial, C> {
    /// This element times one generator of a free module.
    pub fn at(&self, position: usize) -> Combination<(usize, Monomial), C> {
        Combination(
            self.terms().map(|(monomial, c)| ((position, monomial.clone()), c.clone())).collect(),
        )
    }
}

impl<C: Clone> Combination<(usize, Monomial), C> {
    /// The coefficient of one generator.
    pub fn component(&self, position: usize) -> Combination<Monomial, C> {
        let terms = self.terms().filter(|(key, _)| key.0 == position);
        Combination(terms.map(|(key, c)| (key.1.clone(), c.clone())).collect())
    }
}
