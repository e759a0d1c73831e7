//! What a level has found so far in one degree, and what the count says is still missing.

use fastrand::Rng;
use steenrod_kernels::{Vector, parallel};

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
    /// α_s + γ_s, as far as they are found.
    pub found: usize,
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
    pub(super) fn all(levels: &'a [Level<'a>], seed: u64) -> Vec<Self> {
        let divisible = parallel::map(levels.iter().collect(), |level| match level.s {
            0 => 0,
            _ => level.basis.divisible(level.tables, &level.target),
        });
        let search = |(i, level): (usize, &'a Level<'a>)| {
            let expected = (level.s > 0 && level.supplies).then(|| {
                level.old_dimension() as isize - (divisible[i] + divisible[i + 1]) as isize
            });
            Self {
                level,
                decomposables: Echelon::new(level.tables.algebra.prime()),
                cycles: level.presented_generators(),
                differentials: Vec::new(),
                found: 0,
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

    /// Takes in reduced pairs.
    pub(super) fn add_boundaries(&mut self, boundaries: Vec<Boundary>) {
        let syzygies =
            boundaries.into_iter().filter_map(|boundary| self.decomposables.insert(boundary));
        self.syzygies.extend(syzygies.filter(|syzygy| self.level.supplies && !syzygy.is_zero()));
        self.add_cycles(Vec::new());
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

    /// Takes in reduced candidates.
    pub(super) fn add_cycles(&mut self, cycles: Vec<Vector>) {
        self.cycles.extend(cycles);
        self.differentials = self.decomposables.complement(&self.cycles);
        self.found = self.decomposables.rank() + self.differentials.len();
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
    let (mut short, mut hopeful) = (None, false);
    for i in 0..searches.len() {
        let found_next = searches.get(i + 1).map_or(0, |next| next.found);
        let search = &mut searches[i];
        let error = Error::Inconsistent { s: search.level.s, t: search.level.t() };
        let shortfall = search.shortfall(found_next).unwrap_or(0);
        let Ok(shortfall) = usize::try_from(shortfall) else { return Err(error) };
        search.missing = if search.exhausted { 0 } else { shortfall };
        hopeful |= shortfall > 0 && !(search.exhausted && search.syzygies.is_empty());
        short = short.or((shortfall > 0).then_some(error));
    }
    match short {
        Some(error) if !hopeful => Err(error),
        short => Ok(short.is_none()),
    }
}
