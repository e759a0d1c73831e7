//! Writing an element in the admissible basis, one letter at a time.
//!
//! The Milnor element Q_0^(ε_0) Q_1^(ε_1) ⋯ P(r_1, r_2, …) leads the admissible monomial
//! β^(ε_0) P^(s_1) β^(ε_1) P^(s_2) ⋯ with s_j = r_j + ε_j + p s_(j+1). Its *head* is β^(ε_0) P^(s_1), and
//! its *tail* is the Milnor element that leads the rest. A head times a tail is the element itself, plus
//! ones with greater heads: that is the filtration by excess. So the terms with the least head are that
//! head times an element of lower degree, which is written in the same way.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::{Element, Milnor, Prime};

/// An element, with its terms in order of their heads. A head β^ε P^s is the number p s + ε.
type Terms = BTreeMap<(u32, Milnor), u8>;

pub(crate) struct Conversion {
    pub prime: Prime,
    /// The number of terms of products that it may still meet.
    pub budget: usize,
}

impl Conversion {
    /// The coefficients of the admissible monomials, each named by the Milnor element that leads it, or
    /// `None` if the budget runs out.
    pub(crate) fn coordinates(&mut self, element: &Element) -> Option<Vec<(Milnor, u8)>> {
        let mut rest = element.terms().map(|(m, c)| ((self.head(&m), m), c)).collect();
        self.take(&mut rest, u32::MAX)
    }

    fn head(&self, milnor: &Milnor) -> u32 {
        let p = u32::from(self.prime.get());
        let bockstein = |j: usize| u32::from(milnor.q >> j & 1);
        let s =
            (0..Milnor::SLOTS).rfold(0, |s, j| u32::from(milnor.r[j]) + bockstein(j + 1) + p * s);
        p * s + bockstein(0)
    }

    /// Subtracts the admissible monomials whose heads are at most `bound`, and returns them.
    fn take(&mut self, rest: &mut Terms, bound: u32) -> Option<Vec<(Milnor, u8)>> {
        let (prime, p) = (self.prime, u32::from(self.prime.get()));
        let mut taken = Vec::from_iter(rest.remove(&(0, Milnor::ONE)).map(|c| (Milnor::ONE, c)));
        while let Some(&(head, _)) = rest.keys().next().filter(|key| key.0 <= bound) {
            let (s, bockstein) = (head / p, (head % p) as u16);
            let least = rest.iter().take_while(|(key, _)| key.0 == head);
            let tails = least.map(|((_, milnor), &c)| {
                let tail = Milnor { q: milnor.q >> 1, ..Milnor::p(&milnor.r[1..]) };
                ((self.head(&tail), tail), c)
            });
            let mut value: Terms = tails.collect();

            // A monomial may follow P^s if its own head is at most s.
            let mut inadmissible = value.clone();
            for (tail, c) in self.take(&mut inadmissible, s)? {
                let first = (s - self.head(&tail)) as u16;
                let r = std::array::from_fn(|j| if j == 0 { first } else { tail.r[j - 1] });
                taken.push((Milnor { q: tail.q << 1 | bockstein, r }, c));
            }
            inadmissible.into_iter().for_each(|(key, c)| self.add(&mut value, key, prime.neg(c)));

            let letter = Milnor { q: bockstein, ..Milnor::p(&[s as u16]) };
            // Most terms cancel, so they are added up before they are put in order.
            let mut product = FxHashMap::<Milnor, u8>::default();
            for ((_, tail), c) in value {
                let mut terms = 1;
                letter.multiply(&tail, prime, &mut |term, d| {
                    terms += 1;
                    let sum = product.entry(term).or_insert(0);
                    *sum = prime.add(*sum, prime.mul(c, d));
                });
                self.budget = self.budget.checked_sub(terms)?;
            }
            for (term, c) in product.into_iter().filter(|term| term.1 != 0) {
                self.add(rest, (self.head(&term), term), prime.neg(c));
            }
        }
        Some(taken)
    }

    fn add(&self, terms: &mut Terms, key: (u32, Milnor), c: u8) {
        let sum = terms.entry(key).or_insert(0);
        *sum = self.prime.add(*sum, c);
        if *sum == 0 {
            terms.remove(&key);
        }
    }
}
