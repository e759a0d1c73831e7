//! Milnor's product formula, for a right factor P^i_j or Q_k. No other product is ever expanded.
//!
//! See Milnor, *The Steenrod algebra and its dual*, Theorems 4a and 4b.

use crate::field::Field;

/// More than the index of any exponent that can occur.
pub(crate) const SLOTS: usize = 20;

/// The basis element Q_k Q_l ⋯ P(r_1, r_2, …), with k < l < ⋯. At p = 2 it is Sq(r_1, r_2, …).
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Milnor {
    /// Bit k is set if Q_k is a factor.
    pub q: u32,
    /// `r[j]` is r_j, and `r[0]` is not used.
    pub r: [u32; SLOTS],
}

/// A *letter* is one of the Milnor elements that lie over the variables of the associated graded algebra.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Letter {
    /// Q_k.
    Q(u32),
    /// P^i_j, which has r_j = `power` = p^i.
    P { power: u32, j: usize },
}

impl Milnor {
    /// The exponent of a letter in the monomial under it: a bit of q, or a digit of r_j in base p.
    pub(crate) fn exponent(&self, field: Field, letter: Letter) -> u32 {
        match letter {
            Letter::Q(k) => self.q >> k & 1,
            Letter::P { power, j } if field.p == 2 => (self.r[j] & power != 0).into(),
            Letter::P { power, j } => self.r[j] / power % u32::from(field.p),
        }
    }

    /// Raises the exponent of a letter.
    pub(crate) fn raise(&mut self, letter: Letter, exponent: u32) {
        match letter {
            Letter::Q(k) => self.q |= exponent << k,
            Letter::P { power, j } => self.r[j] += exponent * power,
        }
    }

    /// Lists the terms of its product with a letter. No basis element comes twice.
    pub(crate) fn times(mut self, field: Field, letter: Letter, term: &mut impl FnMut(&Self, u8)) {
        let last = self.r.iter().rposition(|&r| r > 0).unwrap_or(0);
        match letter {
            // P(R) Q_k = Q_k P(R) + Σ_j Q_(k+j) P(R − p^k e_j), and the Q's are exterior.
            Letter::Q(k) => {
                let power = u32::from(field.p).pow(k);
                for j in (0..=last).filter(|&j| j == 0 || self.r[j] >= power) {
                    let (mut product, index) = (self, k + j as u32);
                    if self.q >> index & 1 == 0 {
                        product.q |= 1 << index;
                        product.r[j] -= if j == 0 { 0 } else { power };
                        term(&product, field.signed((self.q >> index).count_ones().into(), 1));
                    }
                }
            }
            Letter::P { power, j } => self.choose(field, j, (last, power), 1, term),
        }
    }

    /// For a factor P^i_j, a Milnor matrix has entries only in column 0 and in column j, where they are
    /// x_0 + x_1 + ⋯ = p^i. Then x_l takes p^j x_l from r_l, and adds x_l to r_(l+j) with a binomial coefficient.
    /// This chooses x_l, …, x_0, which have to add up to `rest`.
    fn choose(
        &mut self,
        field: Field,
        j: usize,
        (l, rest): (usize, u32),
        coefficient: u8,
        term: &mut impl FnMut(&Self, u8),
    ) {
        let (cost, before) = (u32::from(field.p).pow(j as u32), [self.r[l], self.r[l + j]]);
        let (least, most) = if l == 0 { (rest, rest) } else { (0, rest.min(self.r[l] / cost)) };
        for x in least..most + 1 {
            let binomial = field.binomial(before[1], x);
            if binomial == 0 {
                continue;
            }
            self.r[l + j] = before[1] + x;
            if l == 0 {
                term(self, field.mul(coefficient, binomial));
            } else {
                self.r[l] = before[0] - cost * x;
                self.choose(field, j, (l - 1, rest - x), field.mul(coefficient, binomial), term);
            }
        }
        [self.r[l], self.r[l + j]] = before;
    }
}
