//! What a level has found so far in one degree, and what the count says is still missing.

use fastrand::Rng;
use serde::{Deserialize, Serialize};
use steenrod_kernels::{Vector, parallel};

use super::{Level, Neighbours};
use crate::echelon::Echelon;
use crate::{Boundary, Error, Step};

pub(super) struct Search<'a> {
    pub level: &'a Level<'a>,
    /// The α_s.
    decomposables: Echelon,
    /// The γ_s: the echelon form of the reduced candidates, modulo the α_s.
    differentials: Vec<Vector>,
    /// Independent syzygies that the next level has not had, and whether it has had a sample of them.
    syzygies: Vec<Vector>,
    sampled: bool,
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
    pub(super) fn all(neighbours: Neighbours<'a>, seed: u64) -> Vec<Self> {
        let levels = neighbours.levels;
        let divisible = parallel::map(levels.iter().collect(), |level| match level.s {
            0 => 0,
            _ => level.basis.divisible(level.tables, &level.target),
        });
        let next = neighbours.pass_down(divisible.clone());
        let search = |(i, level): (usize, &'a Level<'a>)| {
            let expected = (level.s > 0 && level.supplies)
                .then(|| level.old_dimension() as isize - (divisible[i] + next[i]) as isize);
            Self {
                level,
                decomposables: Echelon::new(level.tables.algebra.prime()),
                differentials: level.presented_generators(),
                syzygies: Vec::new(),
                sampled: false,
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
            // About half of what is missing is the next level's to find.
            let is_shared = prime == 2 && self.expected.is_some();
            let own = self.missing - if is_shared { self.missing * 11 / 20 } else { 0 };
            lanes = self.with_margin(lanes + own, self.rounds);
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

    /// How many random vectors to take, to span this many dimensions. They fall short at most about
    /// one time in eight. The margin doubles each round, so that wrong input ends with an error.
    fn with_margin(&self, dimension: usize, rounds: u32) -> usize {
        let (tables, prime) = (self.level.tables, self.level.tables.algebra.prime().get());
        let margin = (1..).find(|&n| u32::from(prime).pow(n) >= 8).unwrap_or(1) as usize;
        (dimension + (margin << rounds)).next_multiple_of(tables.kernels.lanes_per_byte())
    }

    /// Takes in reduced pairs, and returns α_s + γ_s as far as they are found.
    pub(super) fn add_boundaries(&mut self, boundaries: Vec<Boundary>) -> usize {
        let syzygies =
            boundaries.into_iter().filter_map(|boundary| self.decomposables.insert(boundary));
        self.syzygies.extend(syzygies.filter(|syzygy| self.level.supplies && !syzygy.is_zero()));
        self.found()
    }

    /// Candidates for the next level, which has found this many elements: enough for what it lacks.
    pub(super) fn candidates(&mut self, found_next: usize) -> Vec<Vector> {
        let prime = self.level.tables.algebra.prime();
        let shortfall = self.shortfall(found_next);
        if shortfall.is_some_and(|n| n <= 0) {
            return Vec::new();
        }
        let per_byte = self.level.tables.kernels.lanes_per_byte();
        if self.syzygies.len() > per_byte {
            self.syzygies = Echelon::new(prime).complement(&self.syzygies);
        }
        let lanes = shortfall.map_or(usize::MAX, |n| self.with_margin(n as usize, 0));
        if self.syzygies.len() <= lanes || std::mem::replace(&mut self.sampled, true) {
            return std::mem::take(&mut self.syzygies);
        }
        let sample = |_| {
            let mut sum = Vector::zero(prime.get());
            self.syzygies
                .iter()
                .for_each(|syzygy| sum.add_scaled(syzygy, self.rng.u8(..prime.get())));
            sum
        };
        (0..lanes).map(sample).collect()
    }

    /// What this level's equation lacks, if it has one.
    fn shortfall(&self, found_next: usize) -> Option<isize> {
        self.expected.map(|n| n - (self.decomposables.rank() + found_next) as isize)
    }

    /// Takes in reduced candidates, and returns α_s + γ_s as far as they are found.
    pub(super) fn add_cycles(&mut self, cycles: Vec<Vector>) -> usize {
        self.differentials.extend(cycles);
        self.found()
    }

    fn found(&mut self) -> usize {
        self.differentials = self.decomposables.complement(&self.differentials);
        self.decomposables.rank() + self.differentials.len()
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

/// An equation that does not hold.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Miss {
    s: usize,
    /// Whether it has too many on its right side, and whether its level has anything left to try.
    is_over: bool,
    has_more: bool,
}

/// Tests each level's equation, given what the next level has found. Those that fall short are set
/// to look for more.
pub(super) fn count(searches: &mut [Search<'_>], found: Vec<usize>) -> Vec<Miss> {
    let count = |(search, found_next): (&mut Search<'_>, usize)| {
        let shortfall = search.shortfall(found_next).unwrap_or(0);
        search.missing = if search.exhausted { 0 } else { shortfall.max(0) as usize };
        let has_more = !(search.exhausted && search.syzygies.is_empty());
        (shortfall != 0).then_some(Miss { s: search.level.s, is_over: shortfall < 0, has_more })
    };
    searches.iter_mut().zip(found).filter_map(count).collect()
}

/// Whether every equation holds, on all the ranks. It is an error if no more work can make them.
pub(super) fn all_hold(misses: &[Vec<Miss>], t: i32) -> Result<bool, Error> {
    let is_hopeless = !misses.iter().flatten().any(|miss| miss.has_more);
    let wrong = misses.iter().flatten().filter(|miss| miss.is_over || is_hopeless);
    match wrong.map(|miss| miss.s).min() {
        Some(s) => Err(Error::Inconsistent { s, t }),
        None => Ok(misses.iter().all(Vec::is_empty)),
    }
}
