//! Profiles, which describe the sub-Hopf algebras of the Steenrod algebra.

use crate::Prime;

/// The sub-Hopf algebra spanned by the Milnor elements with every r_j < p^(e_j), and with Q's from
/// a given set.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Profile {
    /// e_1, e_2, …, with `None` for ∞. The last entry stands for all later ones too.
    exponents: Vec<Option<u32>>,
    /// Bit k is set if Q_k belongs. The top bit stands for all later ones too.
    bocksteins: u32,
}

/// Why a profile describes no sub-Hopf algebra.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProfileError {
    /// Neither e_i ≤ j + e_(i+j) nor e_j ≤ e_(i+j).
    #[error("the profile is not that of a sub-Hopf algebra: it needs e_{i} <= {j} + e_{n} or e_{j} <= e_{n}", n = i + j)]
    #[allow(missing_docs)]
    Exponents { i: usize, j: usize },
    /// Q_k is left out, although it is a commutator of Q_j and a member.
    #[error("the profile is not that of a sub-Hopf algebra: with Q{j} and e_{n} > {j}, it must have Q{k}", n = k - j)]
    #[allow(missing_docs)]
    Bocksteins { j: usize, k: usize },
    /// There are too many exponents.
    #[error("a profile may list at most {} exponents", Profile::MAX_LEN)]
    TooLong,
}

impl Profile {
    const MAX_LEN: usize = 30;

    /// The whole Steenrod algebra.
    pub fn full() -> Self {
        Self { exponents: vec![None], bocksteins: u32::MAX }
    }

    /// The profile e_1, e_2, … = `exponents`, `rest`, `rest`, …, where `None` is ∞. At odd p, bit k
    /// of `bocksteins` says whether Q_k belongs, and the top bit speaks for all later ones too.
    ///
    /// # Errors
    /// If it fails the conditions of Adams and Margolis.
    pub fn new(prime: Prime, exponents: &[Option<u32>], rest: Option<u32>, bocksteins: u32) -> Result<Self, ProfileError> {
        let listed = exponents.iter().rposition(|&e| e != rest).map_or(0, |last| last + 1);
        if listed > Self::MAX_LEN {
            return Err(ProfileError::TooLong);
        }
        let profile = Self {
            exponents: [&exponents[..listed], &[rest]].concat(),
            bocksteins: if prime == Prime::TWO { u32::MAX } else { bocksteins },
        };
        let e = |j: usize| profile.exponent(j).map_or(u64::MAX / 2, u64::from);
        for i in 1..64 {
            for j in 0..64 {
                if j > 0 && e(i) > j as u64 + e(i + j) && e(j) > e(i + j) {
                    return Err(ProfileError::Exponents { i, j });
                }
                if e(i) > j as u64 && profile.has_bockstein(j) && !profile.has_bockstein(i + j) {
                    return Err(ProfileError::Bocksteins { j, k: i + j });
                }
            }
        }
        Ok(profile)
    }

    /// e_j for j ≥ 1, with `None` for ∞.
    pub fn exponent(&self, j: usize) -> Option<u32> {
        self.exponents[j.clamp(1, self.exponents.len()) - 1]
    }

    /// e_1, e_2, … up to the one that repeats for ever.
    pub fn exponents(&self) -> &[Option<u32>] {
        &self.exponents
    }

    /// Whether Q_k belongs. This means nothing at p = 2.
    pub fn has_bockstein(&self, k: usize) -> bool {
        self.bocksteins >> k.min(31) & 1 == 1
    }

    /// The Q's, as the mask that [`Self::new`] takes.
    pub fn bocksteins(&self) -> u32 {
        self.bocksteins
    }

    /// The highest degree of the subalgebra, if it is finite and that fits in a `usize`.
    pub(crate) fn top_degree(&self, prime: Prime) -> Option<usize> {
        let p = usize::from(prime.get());
        let (&rest, listed) = self.exponents.split_last()?;
        let (mut top, mut unit) = (0_usize, 0_usize);
        for &exponent in listed {
            unit = unit.checked_mul(p)?.checked_add(prime.q())?;
            top = top.checked_add(unit.checked_mul(p.checked_pow(exponent?)? - 1)?)?;
        }
        for k in (0..32).filter(|&k| p != 2 && self.has_bockstein(k)) {
            top = top.checked_add(p.checked_pow(k as u32)?.checked_mul(2)? - 1)?;
        }
        (rest == Some(0) && (p == 2 || !self.has_bockstein(31))).then_some(top)
    }
}
