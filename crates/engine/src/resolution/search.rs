//! What a level has found so far in one degree, and what the count says is still missing.

use fastrand::Rng;
use serde::{Deserialize, Serialize};
use steenrod_kernels::{Vector, parallel};

use super::level::{Combination, Level};
use super::neighbours::Neighbours;
use crate::basis::{Echelon, Found};
use crate::batch::offset_from;
use crate::{Decomposable, Error, ShortStep};

/// Enough random combinations are taken to fall short only one time in this many. At the start spare ones
/// cost little. Later they go all the way down, but so would a second attempt.
const ODDS_AT_THE_START: u32 = 243;
const ODDS_LATER: u32 = 27;

/// After this many attempts a level reduces all its pairs, so that wrong input ends with an error.
const RANDOM_ATTEMPTS: u32 = 3;

/// The tops have this many degrees at p = 2. Fewer than one differential in 200 leads further down.
const TOP_DEGREES: i32 = 16;

pub(super) struct Search<'a> {
    pub level: &'a Level<'a>,
    /// The α_s.
    pub found: Found,
    /// The γ_s, in echelon form. They are in normal form modulo this many of the α_s.
    differentials: Vec<Vector>,
    reduced_by: Option<usize>,
    /// α_s + α_(s+1) + γ_(s+1), if there is an equation for it, and how much of that is not found.
    expected: Option<isize>,
    pub missing: usize,
    /// The combinations under way. Their blocks from degree `front` on are done.
    pub combinations: Vec<Combination>,
    pub front: i32,
    attempts: u32,
    /// Whether this attempt or an earlier one takes every pair to the bottom.
    is_exhaustive: bool,
    rng: Rng,
}

/// The *tops* of a level's combinations: the components of their preimages on the newest generators,
/// as far as the rest of the reduction cannot change them.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Tops {
    /// The vectors are modulo the generators of degree below this.
    pub lowest: i32,
    pub vectors: Vec<Vector>,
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
                found: Found::new(),
                differentials: level.presented_generators(),
                reduced_by: None,
                expected,
                missing: expected.map_or(level.pair_count(), |n| n.max(0) as usize),
                combinations: Vec::new(),
                front: i32::MAX,
                attempts: 0,
                is_exhaustive: false,
                rng: Rng::with_seed(
                    seed ^ (level.s as u64) << 32 ^ u64::from(level.t().cast_unsigned()),
                ),
            }
        };
        levels.iter().enumerate().map(search).collect()
    }

    fn alpha(&self) -> usize {
        self.found.values().map(Echelon::rank).sum()
    }

    /// α_s + γ_s, as far as they are found.
    pub(super) fn found(&self) -> usize {
        self.alpha() + self.differentials.len()
    }

    /// What this level's equation lacks, if it has one.
    fn shortfall(&self, found_next: usize) -> Option<isize> {
        self.expected.map(|n| n - (self.alpha() + found_next) as isize)
    }

    /// How many random vectors to take, to span this many dimensions at these odds. The margin doubles
    /// with each attempt.
    fn with_margin(&self, dimension: usize, odds: u32) -> usize {
        let prime = u32::from(self.level.tables.algebra.prime().get());
        let margin = (1..).find(|&n| prime.pow(n) >= odds).unwrap_or(1) as usize;
        if dimension == 0 { 0 } else { dimension + (margin << (self.attempts - 1)) }
    }

    /// Starts an attempt at what is missing: random combinations, or the pairs if those are no more.
    pub(super) fn choose_combinations(&mut self) {
        if self.missing == 0 || self.is_exhaustive {
            return;
        }
        let (level, prime) = (self.level, self.level.tables.algebra.prime().get());
        (self.attempts, self.front) = (self.attempts + 1, i32::MAX);
        self.is_exhaustive = self.expected.is_none() || self.attempts > RANDOM_ATTEMPTS;
        let (count, pairs) =
            (self.with_margin(self.missing, ODDS_AT_THE_START), level.pair_count());
        let scalars: Vec<Vector> = if self.is_exhaustive || count >= pairs {
            (0..pairs).map(|pair| level.unit(pair)).collect()
        } else {
            let mut random =
                || Vector::from_entries(prime, (0..pairs).map(|pair| (pair, self.rng.u8(..prime))));
            (0..count).map(|_| random()).collect()
        };
        let start = |scalars| Combination { scalars, y: Vector::zero(prime) };
        self.combinations = scalars.into_iter().map(start).collect();
    }

    /// Takes in what the next level has found. If there are more combinations than things to find, it
    /// returns their tops.
    pub(super) fn tops(&mut self, found_next: usize) -> Tops {
        let Some(shortfall) = self.shortfall(found_next).filter(|_| !self.is_exhaustive) else {
            return Tops::default();
        };
        self.missing = shortfall.max(0) as usize;
        if !(1..self.combinations.len()).contains(&self.missing) || self.attempts > 1 {
            return Tops::default();
        }
        let (level, spacing) = (self.level, i32::from(self.level.tables.algebra.prime().get()) - 1);
        let unsettled = level.basis.highest_below(self.front).unwrap_or(i32::MIN);
        let lowest =
            (level.t() - TOP_DEGREES * spacing).max(unsettled.saturating_add(1)).max(self.front);
        let start = offset_from(&level.source, lowest) - offset_from(&level.source, self.front);
        Tops { lowest, vectors: self.combinations.iter().map(|lane| lane.y.tail(start)).collect() }
    }

    /// Keeps the combinations in these places, and random sums of the others for the rest of what is missing.
    pub(super) fn keep(&mut self, sure: &[usize]) {
        if self.is_exhaustive || self.combinations.is_empty() {
            return;
        }
        let others = self.with_margin(self.missing.saturating_sub(sure.len()), ODDS_LATER);
        if sure.len() + others >= self.combinations.len() {
            return;
        }
        let (all, prime) =
            (std::mem::take(&mut self.combinations), self.level.tables.algebra.prime().get());
        self.combinations.extend(sure.iter().map(|&place| all[place].clone()));
        for _ in 0..others {
            let mut sum = Combination { scalars: Vector::zero(prime), y: Vector::zero(prime) };
            for (term, scalar) in all.iter().map(|term| (term, self.rng.u8(..prime))) {
                sum.scalars.add_scaled(&term.scalars, scalar);
                sum.y.add_scaled(&term.y, scalar);
            }
            self.combinations.push(sum);
        }
    }

    /// The candidates for the next level, once the combinations have reached the bottom.
    pub(super) fn take_cycles(&mut self) -> Vec<Vector> {
        let cycles = self.combinations.drain(..).map(|combination| combination.y);
        Echelon::of(self.level.tables.algebra.prime(), cycles.filter(|_| self.level.supplies))
    }

    /// The differentials so far, if there are new decomposables to reduce them by.
    pub(super) fn take_unreduced(&mut self) -> Vec<Vector> {
        let alpha = Some(self.alpha());
        let is_stale = std::mem::replace(&mut self.reduced_by, alpha) != alpha;
        if is_stale { std::mem::take(&mut self.differentials) } else { Vec::new() }
    }

    /// Takes in candidates in normal form.
    pub(super) fn add_cycles(&mut self, cycles: Vec<Vector>) {
        if !cycles.is_empty() {
            let all = self.differentials.drain(..).chain(cycles);
            self.differentials = Echelon::of(self.level.tables.algebra.prime(), all);
        }
    }

    pub(super) fn into_step(self) -> Option<ShortStep> {
        let Self { level: &Level { s, ref source, ref target, wanted, .. }, differentials, .. } =
            self;
        let (mut decomposables, mut relations) = (Vec::new(), Vec::new());
        for (block, found) in self.found {
            if s == 0 {
                relations = found.into_rows();
                continue;
            }
            let [first, start] = [source, target].map(|module| offset_from(module, block.lowest));
            let rows = found.rows().iter();
            decomposables.extend(rows.filter_map(|(pivot, h)| {
                Decomposable::cut(start + pivot, &h.preimage, first, [source, target])
            }));
        }
        wanted.then_some(ShortStep {
            s,
            t: target.degree(),
            differentials,
            decomposables,
            relations,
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
        search.missing = shortfall.max(0) as usize;
        let has_more = !search.is_exhaustive;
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
