//! What a level has found so far in one degree, and what the count says is still missing.

use fastrand::Rng;
use rayon::prelude::*;
use steenrod_kernels::Vector;

use super::Level;
use crate::echelon::Echelon;
use crate::{Boundary, Error, Step};

pub(super) struct Search<'a> {
    pub level: &'a Level<'a>,
    /// The α_s.
    decomposables: Echelon,
    /// The candidates in normal form, and the γ_s: their echelon form modulo the α_s.
    cycles: Vec<Vector>,
    differentials: Vec<Vector>,
    /// α_s + α_(s+1) + γ_(s+1), if there is an equation for it.
    pub expected: Option<isize>,
    /// The pairs to reduce next, and how many independent combinations to look for beside them.
    pub suggested: Vec<usize>,
    pub missing: usize,
    /// Whether every pair has been reduced.
    exhausted: bool,
    rounds: u32,
    rng: Rng,
}

impl<'a> Search<'a> {
    pub(super) fn all(levels: &'a [Level<'a>], seed: u64) -> Vec<Self> {
        let divisible: Vec<usize> =
            levels
                .par_iter()
                .with_max_len(4)
                .map(|level| {
                    if level.s == 0 {
                        0
                    } else {
                        level.basis.divisible(level.tables, &level.target)
                    }
                })
                .collect();
        let search = |(i, level): (usize, &'a Level<'a>)| {
            let expected = (level.s > 0 && level.supplies).then(|| {
                level.old_dimension() as isize - (divisible[i] + divisible[i + 1]) as isize
            });
            Self {
                level,
                decomposables: Echelon::new(level.tables.algebra.prime()),
                cycles: level.presented_generators(),
                differentials: Vec::new(),
                expected,
                suggested: Vec::new(),
                missing: expected.map_or(level.pair_count(), |n| n.max(0) as usize),
                exhausted: false,
                rounds: 0,
                rng: Rng::with_seed(
                    seed ^ (level.s as u64) << 32 ^ u64::from(level.t().cast_unsigned()),
                ),
            }
        };
        levels.iter().enumerate().map(search).collect()
    }

    /// The suggested pairs and random combinations, or all the pairs if they take no more room.
    pub(super) fn combinations(&mut self) -> Vec<Vector> {
        let (level, prime) = (self.level, self.level.tables.algebra.prime().get());
        let mut lanes = self.suggested.len();
        if self.missing > 0 {
            // With this margin, random combinations fall short at most about one time in sixteen.
            // It doubles each round, so that wrong input ends with all the pairs and an error.
            let margin = (1..).find(|&n| u32::from(prime).pow(n) >= 16).unwrap_or(1) as usize;
            lanes = (lanes + self.missing + (margin << self.rounds))
                .next_multiple_of(level.tables.kernels.lanes_per_byte());
            self.rounds += 1;
        }
        let suggested = std::mem::take(&mut self.suggested);
        if lanes >= level.pair_count() {
            let again = std::mem::replace(&mut self.exhausted, true);
            return (0..level.pair_count())
                .filter(|_| !again)
                .map(|pair| level.unit(pair))
                .collect();
        }
        let mut combinations: Vec<Vector> =
            suggested.into_iter().map(|pair| level.unit(pair)).collect();
        combinations.resize_with(lanes, || {
            let mut vector = Vector::zero(prime);
            (0..level.pair_count()).for_each(|pair| vector.add_entry(pair, self.rng.u8(..prime)));
            vector
        });
        combinations
    }

    /// Takes in reduced pairs, and returns the independent candidates for the next level.
    pub(super) fn add_boundaries(&mut self, boundaries: Vec<Boundary>) -> Vec<Vector> {
        let syzygies: Vec<Vector> = boundaries
            .into_iter()
            .filter_map(|boundary| self.decomposables.insert(boundary))
            .collect();
        if self.level.supplies {
            Echelon::new(self.level.tables.algebra.prime()).complement(&syzygies)
        } else {
            Vec::new()
        }
    }

    /// Takes in reduced candidates.
    pub(super) fn add_cycles(&mut self, cycles: Vec<Vector>) {
        self.cycles.extend(cycles);
        self.differentials = self.decomposables.complement(&self.cycles);
    }

    pub(super) fn into_step(self) -> Option<Step> {
        let (level, differentials) = (self.level, self.differentials);
        level.wanted.then(|| Step {
            s: level.s,
            t: level.t(),
            differentials,
            decomposables: self.decomposables.into_rows(),
        })
    }
}

/// Whether every equation holds. If not, the levels that fall short are set to look for more.
pub(super) fn count(searches: &mut [Search<'_>]) -> Result<bool, Error> {
    let mut short = None;
    for i in 0..searches.len() {
        let found_next = searches
            .get(i + 1)
            .map_or(0, |next| next.decomposables.rank() + next.differentials.len());
        let search = &mut searches[i];
        let error = Error::Inconsistent { s: search.level.s, t: search.level.t() };
        let shortfall =
            search.expected.map_or(0, |n| n - (search.decomposables.rank() + found_next) as isize);
        let Ok(shortfall) = usize::try_from(shortfall) else { return Err(error) };
        search.missing = if search.exhausted { 0 } else { shortfall };
        short = short.or((shortfall > 0).then_some(error));
    }
    match short {
        Some(error) if searches.iter().all(|search| search.missing == 0) => Err(error),
        short => Ok(short.is_none()),
    }
}
