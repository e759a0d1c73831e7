//! One degree of the resolution: the main loop.
//!
//! In degree t, at every level s:
//!
//! 1. **Pairs.** Reduce the critical pairs, and echelonize. A nonzero remainder is a new basis
//!    element; there are α_s of them. Where the remainder is zero, the preimage is a syzygy, and so
//!    a *candidate* for level s + 1 (§6 of the paper).
//! 2. **Candidates.** Reduce them. The γ_s that survive are the differentials of the new generators
//!    of F_s (Algorithm 7.2).
//!
//! Counting says how many pairs to reduce, and proves the result. Let r_s be the number of monomials
//! of F_(s−1) that an old lead divides. Exactness at F_s says that
//!
//! ```text
//! dim (old F_s) − r_s − r_(s+1) = α_s + α_(s+1) + γ_(s+1),
//! ```
//!
//! and the left side is known beforehand. So level s needs only that many random combinations of its
//! pairs. What is found is a lower bound for α_s and for α_(s+1) + γ_(s+1), so when every equation
//! holds nothing is missing. Where there is no equation, every pair is reduced.

use std::cmp::Reverse;

use fastrand::Rng;
use rayon::prelude::*;
use steenrod_algebra::{Coordinates, Relation};
use steenrod_kernels::Vector;

use crate::echelon::Echelon;
use crate::groebner::{Batch, GroebnerBasis, Quotients};
use crate::tables::Tables;
use crate::{Boundary, Error, Resolution, Step};

/// The most bytes in a cell. Larger sets of vectors are split into batches.
const MAX_CELL: usize = 8;

/// Finds the steps of degree `t` at these levels, which are known through degree t − 1.
pub(crate) fn resolve(resolution: &Resolution, t: i32, wanted: &[usize]) -> Result<Vec<Step>, Error> {
    // A level's new generators come from the pairs of the level before it.
    let mut involved: Vec<usize> = wanted.iter().flat_map(|&s| [s.saturating_sub(1), s]).collect();
    involved.dedup();
    let levels: Vec<Level<'_>> = involved.par_iter().map(|&s| Level::new(resolution, s, t, wanted.binary_search(&s).is_ok())).collect();
    let mut searches: Vec<Search<'_>> = (0..levels.len()).map(|i| Search::new(&levels[i], levels.get(i + 1))).collect();

    loop {
        let mut unfinished: Vec<&mut Search<'_>> = searches.iter_mut().filter(|search| search.missing > 0).collect();
        unfinished.sort_by_key(|search| Reverse(search.cost()));
        unfinished.into_iter().par_bridge().for_each(Search::reduce_more_pairs);

        let differentials: Vec<Vec<Vector>> = (0..levels.len()).into_par_iter().map(|i| match i.checked_sub(1) {
            _ if !levels[i].wanted => Vec::new(),
            Some(previous) => searches[i].decomposables.complement(&searches[previous].cycles),
            None => searches[i].decomposables.complement(&levels[i].presented_generators()),
        }).collect();

        for i in 0..searches.len() {
            let found_next = searches.get(i + 1).map_or(0, |next| next.decomposables.rank() + differentials[i + 1].len());
            searches[i].count(found_next)?;
        }
        if searches.iter().all(|search| search.missing == 0) {
            if let Some(search) = searches.iter().find(|search| !search.balanced) {
                return Err(search.level.inconsistent());
            }
            let steps = searches.into_iter().zip(differentials).filter(|(search, _)| search.level.wanted);
            let steps = steps.map(|(search, differentials)| Step { s: search.level.s, t, differentials, decomposables: search.decomposables.into_rows() });
            return Ok(steps.collect());
        }
    }
}

/// A level of the resolution, seen in one degree.
struct Level<'a> {
    s: usize,
    /// Whether its step is to be found. If not, it only supplies candidates.
    wanted: bool,
    tables: &'a Tables,
    basis: &'a GroebnerBasis,
    /// F_s and F_(s−1).
    source: Coordinates<'a>,
    target: Coordinates<'a>,
    /// r_s.
    divisible: usize,
    /// At level 0 the relations of this degree take the place of pairs.
    relations: &'a [Relation],
    seed: u64,
}

impl<'a> Level<'a> {
    fn new(resolution: &'a Resolution, s: usize, t: i32, wanted: bool) -> Self {
        let (tables, basis, target) = (&resolution.tables, &resolution.levels[s], resolution.target(s, t));
        Self {
            s,
            wanted,
            tables,
            basis,
            source: resolution.source(s, t),
            divisible: if s == 0 { 0 } else { basis.divisible(tables, &target) },
            target,
            relations: if s == 0 { resolution.presentation.relations_in(t) } else { &[] },
            seed: resolution.seed ^ (s as u64) << 32 ^ u64::from(t.cast_unsigned()),
        }
    }

    fn inconsistent(&self) -> Error {
        Error::Inconsistent { s: self.s, t: self.target.degree() }
    }

    fn pair_count(&self) -> usize {
        self.basis.pairs(self.target.degree()).len() + self.relations.len()
    }

    /// The dimension of F_s on its generators of lower degree.
    fn old_dimension(&self) -> usize {
        self.source.offset(self.source.generators().partition_point(|&d| d < self.source.degree()))
    }

    /// The candidates of level 0: the presentation's generators of this degree.
    fn presented_generators(&self) -> Vec<Vector> {
        let new = (0..self.target.generators().len()).filter(|&g| self.target.operation_degree(g) == 0);
        let unit = |generator: usize| {
            let mut vector = Vector::zero(self.tables.algebra.prime().get());
            vector.add_entry(self.target.offset(generator), 1);
            vector
        };
        new.map(unit).collect()
    }

    fn batch_size(&self) -> usize {
        MAX_CELL * self.tables.kernels.lanes_per_byte()
    }

    /// Reduces combinations of the pairs, each given by its vector of coefficients.
    fn reduce_pairs(&self, combinations: &[Vector]) -> Vec<Boundary> {
        let (tables, kernels, lanes) = (self.tables, self.tables.kernels, combinations.len());
        let scalars = kernels.slice(&combinations.iter().collect::<Vec<_>>(), self.pair_count());
        let (mut batch, mut quotients) = (Batch::zero(kernels, &self.target, lanes), Quotients::default());
        let pairs = self.basis.pairs(self.target.degree());
        for (i, pair) in pairs.iter().enumerate().filter(|&(i, _)| !scalars.is_zero(i..i + 1)) {
            self.basis.add_multiple(tables, &mut batch, &mut quotients, pair, scalars.row(i));
        }
        for (relation, i) in self.relations.iter().zip(pairs.len()..) {
            for term in &relation.terms {
                let row = batch.rows.row_mut(self.target.index(term.generator, &term.operation));
                kernels.add_scaled(row, scalars.row(i), term.coefficient);
            }
        }
        self.basis.reduce(tables, &mut batch, &mut quotients);
        let preimages = self.basis.preimage(tables, &self.source, &quotients, lanes).vectors(kernels);
        batch.vectors(kernels).into_iter().zip(preimages).map(|(value, preimage)| Boundary { value, preimage }).collect()
    }

    /// The normal forms of elements of F_(s−1).
    fn reduce_candidates(&self, candidates: &[Vector]) -> Vec<Vector> {
        let mut batch = Batch::of(self.tables.kernels, &self.target, candidates);
        self.basis.reduce(self.tables, &mut batch, &mut Quotients::default());
        batch.vectors(self.tables.kernels)
    }
}

/// What the pairs of one level have given so far.
struct Search<'a> {
    level: &'a Level<'a>,
    /// The next level, if its step is wanted.
    next: Option<&'a Level<'a>>,
    decomposables: Echelon,
    /// The candidates, in normal form at the next level.
    cycles: Vec<Vector>,
    /// α_s + α_(s+1) + γ_(s+1), if there is an equation for it.
    expected: Option<isize>,
    /// How many more independent combinations to look for.
    missing: usize,
    /// Whether every pair has been reduced.
    exhausted: bool,
    /// Whether the equation holds, or there is none.
    balanced: bool,
    rounds: u32,
    rng: Rng,
}

impl<'a> Search<'a> {
    fn new(level: &'a Level<'a>, next: Option<&'a Level<'a>>) -> Self {
        let next = next.filter(|next| next.s == level.s + 1 && next.wanted);
        let expected = next.filter(|_| level.s > 0).map(|next| level.old_dimension() as isize - (level.divisible + next.divisible) as isize);
        Self {
            level,
            next,
            decomposables: Echelon::new(level.tables.algebra.prime()),
            cycles: Vec::new(),
            expected,
            missing: expected.map_or(usize::MAX, |n| n.max(0) as usize).min(level.pair_count()),
            exhausted: level.pair_count() == 0,
            balanced: false,
            rounds: 0,
            rng: Rng::with_seed(level.seed),
        }
    }

    /// A rough measure of the next round's time, so that the longest can start first.
    fn cost(&self) -> usize {
        self.missing * self.level.target.dimension()
    }

    fn reduce_more_pairs(&mut self) {
        let (level, combinations) = (self.level, self.combinations());
        let boundaries: Vec<Boundary> = combinations.par_chunks(level.batch_size()).flat_map_iter(|chunk| level.reduce_pairs(chunk)).collect();
        let mut candidates: Vec<Vector> = boundaries.into_iter().filter_map(|boundary| self.decomposables.insert(boundary)).collect();
        if let Some(next) = self.next {
            candidates = Echelon::new(level.tables.algebra.prime()).complement(&candidates);
            self.cycles.par_extend(candidates.par_chunks(next.batch_size()).flat_map_iter(|chunk| next.reduce_candidates(chunk)));
        }
    }

    /// Random combinations of the pairs, or the pairs themselves if they are no more.
    fn combinations(&mut self) -> Vec<Vector> {
        let (pairs, prime) = (self.level.pair_count(), self.level.tables.algebra.prime().get());
        // With this margin, random combinations fall short at most about one time in sixteen.
        let margin = 4_u32.div_ceil(prime.ilog2() + u32::from(prime == 3)) as usize;
        // It doubles each round, so that wrong input ends with all pairs and an error.
        let margin = margin << self.rounds;
        self.rounds += 1;
        let lanes = (self.missing + margin).next_multiple_of(self.level.tables.kernels.lanes_per_byte());
        self.exhausted = pairs <= lanes;
        if std::env::var("STATS").is_ok() && self.level.target.degree() % 20 == 0 { eprintln!("t {} s {} pairs {} missing {}", self.level.target.degree(), self.level.s, pairs, self.missing); }
        let combination = |lane: usize| {
            let mut vector = Vector::zero(prime);
            if self.exhausted {
                vector.add_entry(lane, 1);
            } else {
                (0..pairs).for_each(|pair| vector.add_entry(pair, self.rng.u8(..prime)));
            }
            vector
        };
        (0..lanes.min(pairs)).map(combination).collect()
    }

    /// Compares what was found with the equation. `found_next` is α_(s+1) + γ_(s+1) so far.
    fn count(&mut self, found_next: usize) -> Result<(), Error> {
        let shortfall = self.expected.map_or(0, |n| n - (self.decomposables.rank() + found_next) as isize);
        let shortfall = usize::try_from(shortfall).map_err(|_| self.level.inconsistent())?;
        self.balanced = shortfall == 0;
        self.missing = if self.balanced || self.exhausted { 0 } else { shortfall };
        Ok(())
    }
}
