//! The generators of gr A, and monomials in them.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Milnor, Prime, Profile};

/// A variable of gr A: Q_k, of weight 2k + 1, or P^i_j, of weight 2j − 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Generator {
    /// Its lift: Q_k, or the Milnor element with p^i in slot j.
    pub milnor: Milnor,
    /// Its degree.
    pub degree: usize,
    /// Its weight, which is its filtration.
    pub weight: usize,
    /// The least power that is zero in gr A: 2 for Q_k, and p for P^i_j.
    pub height: u8,
    /// (k, 0) for Q_k, and (i, j) for P^i_j.
    pub indices: (u32, u32),
}

impl Generator {
    /// The generators of a subalgebra up to a degree, by degree. No two have the same.
    pub(crate) fn list(prime: Prime, profile: &Profile, max_degree: usize) -> Vec<Self> {
        let mut generators = Vec::new();
        let mut push = |milnor: Milnor, weight: u32, height: u8, indices: (u32, u32)| {
            let degree = milnor.degree(prime);
            if degree <= max_degree {
                generators.push(Self { milnor, degree, weight: weight as usize, height, indices });
            }
        };
        for k in
            (0..u16::BITS).filter(|&k| prime != Prime::TWO && profile.has_bockstein(k as usize))
        {
            push(Milnor { q: 1 << k, ..Milnor::ONE }, 2 * k + 1, 2, (k, 0));
        }
        for j in 1..=Milnor::SLOTS {
            for i in 0..profile.exponent(j).unwrap_or(u32::MAX) {
                let Some(power) = u16::from(prime.get()).checked_pow(i) else { break };
                let mut milnor = Milnor::ONE;
                milnor.r[j - 1] = power;
                push(milnor, 2 * j as u32 - 1, prime.get(), (i, j as u32));
            }
        }
        generators.sort_by_key(|generator| generator.degree);
        generators
    }

    /// Its exponent in the monomial under a Milnor element.
    #[inline]
    pub fn exponent_in(&self, milnor: &Milnor) -> u8 {
        match self.indices {
            (k, 0) => (milnor.q >> k & 1) as u8,
            (i, j) if self.height == 2 => (milnor.r[j as usize - 1] >> i & 1) as u8,
            (_, j) => {
                let slot = j as usize - 1;
                (milnor.r[slot] / self.milnor.r[slot] % u16::from(self.height)) as u8
            }
        }
    }

    /// The Milnor element over a power below the height.
    pub fn power(&self, exponent: u8) -> Milnor {
        let exponent = u16::from(exponent);
        Milnor { q: self.milnor.q * exponent, r: self.milnor.r.map(|r| r * exponent) }
    }
}

impl fmt::Display for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.indices {
            (k, 0) => write!(f, "Q{k}"),
            (i, j) => write!(f, "P^{i}_{j}"),
        }
    }
}

/// A monomial of gr A, packed for [`crate::Algebra::divides`].
///
/// The exponents are bit fields, the generator of lowest degree in the highest. Each field has a
/// spare top bit, which a subtraction borrows from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Monomial(pub(crate) u128);
