//! Sharing out the reductions of all the levels among the threads.
//!
//! A *team* is a set of batches that one thread reduces in lockstep. Larger teams read the tables
//! less often, and smaller ones stay in the cache. Neighbouring levels have much the same generators,
//! and gain most from lockstep, so a team is a run of levels.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use rayon::prelude::*;
use steenrod_kernels::Vector;

use super::Level;
use crate::Boundary;
use crate::groebner::{self, Reduction};

/// The most bytes in a cell. More vectors are split into several batches.
const MAX_CELL: usize = 8;

/// A team's batches take about this many bytes at most.
const TEAM_BYTES: usize = 1 << 22;

/// A thread of its own is not worth it for fewer bytes than this.
const LEAST_BYTES: usize = 1 << 10;

/// The size of one more small team, relative to the others. It has the highest levels, which gain
/// least from lockstep, and goes to the thread that is free first.
const SPARE_SHARE: f64 = 0.05;

/// How many degrees ahead idle threads make tables.
const LOOKAHEAD: usize = 2;

/// How much of each measurement goes into the [`Pace`].
const LEARNING_RATE: f64 = 0.2;

type Job<'a> = (&'a Level<'a>, &'a [Vector]);

/// How long each level has lately taken for its size, relative to the others. It evens out the
/// teams, and has no effect on any result.
#[derive(Debug, Default)]
pub(crate) struct Pace(Mutex<BTreeMap<usize, f64>>);

/// For each level, the remainders and preimages of these combinations of its pairs.
pub(super) fn reduce_pairs(
    pace: &Pace,
    levels: &[Level<'_>],
    combinations: &[Vec<Vector>],
) -> Vec<Vec<Boundary>> {
    in_teams(pace, levels, combinations, |jobs| {
        let tables = jobs[0].0.tables;
        let mut reductions: Vec<Reduction<'_>> =
            jobs.iter().map(|(level, vectors)| level.pairs(vectors)).collect();
        groebner::reduce(tables, &mut reductions);
        let preimages =
            groebner::preimages(tables, &reductions, jobs.iter().map(|job| &job.0.source));
        let boundaries = reductions.into_iter().zip(preimages).map(|(reduction, preimages)| {
            let both = reduction
                .batch
                .vectors(tables.kernels)
                .into_iter()
                .zip(preimages.vectors(tables.kernels));
            both.map(|(value, preimage)| Boundary { value, preimage }).collect()
        });
        boundaries.collect()
    })
}

/// For each level, the normal forms of these elements of F_(s−1).
pub(super) fn reduce_candidates(
    pace: &Pace,
    levels: &[Level<'_>],
    candidates: &[Vec<Vector>],
) -> Vec<Vec<Vector>> {
    in_teams(pace, levels, candidates, |jobs| {
        let tables = jobs[0].0.tables;
        let mut reductions: Vec<Reduction<'_>> =
            jobs.iter().map(|(level, vectors)| level.candidates(vectors)).collect();
        groebner::reduce(tables, &mut reductions);
        reductions.into_iter().map(|reduction| reduction.batch.vectors(tables.kernels)).collect()
    })
}

/// Cuts each level's vectors into batches, runs `work` on teams of them, and puts its results back
/// in the order of the vectors.
fn in_teams<T: Send>(
    pace: &Pace,
    levels: &[Level<'_>],
    vectors: &[Vec<Vector>],
    work: impl Fn(&[Job<'_>]) -> Vec<Vec<T>> + Sync,
) -> Vec<Vec<T>> {
    let kernels = levels[0].tables.kernels;
    let size = MAX_CELL * kernels.lanes_per_byte();
    let jobs: Vec<Job<'_>> = levels
        .iter()
        .zip(vectors)
        .flat_map(|(level, vectors)| vectors.chunks(size).map(move |chunk| (level, chunk)))
        .collect();
    let bytes =
        |(level, chunk): &Job<'_>| level.target.dimension() * kernels.cell_width(chunk.len());
    let (total, threads) = (jobs.iter().map(bytes).sum::<usize>(), rayon::current_num_threads());
    let count =
        total.div_ceil(TEAM_BYTES).next_multiple_of(threads).min(total / LEAST_BYTES).max(1);
    let mut shares = vec![1.0; count];
    shares.extend((count > 1 && threads > 1).then_some(SPARE_SHARE));

    let mut pace = pace.0.lock().unwrap_or_else(PoisonError::into_inner);
    let cost = |job: &Job<'_>| {
        pace.get(&job.0.s).unwrap_or(&1.0) * (1 + bytes(job) + job.0.target.dimension()) as f64
    };
    let teams = partition(&jobs, &shares, cost);
    let timed = |&(team, cost): &(&[Job<'_>], f64)| {
        let start = Instant::now();
        (work(team), (start.elapsed().as_secs_f64() + 1e-6) / cost)
    };
    // A thread that finds no team left makes tables for the coming degrees, until the others finish.
    let (started, finished) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let horizon = jobs
        .iter()
        .filter_map(|(level, _)| {
            level.target.live().next().map(|g| level.target.operation_degree(g))
        })
        .max()
        .unwrap_or(0)
        + LOOKAHEAD;
    let worker = |_| {
        let mut outcomes = Vec::new();
        while let Some((i, team)) = teams.iter().enumerate().nth(started.fetch_add(1, Relaxed)) {
            outcomes.push((i, timed(team)));
            finished.fetch_add(1, Relaxed);
        }
        while !outcomes.is_empty()
            && finished.load(Relaxed) < teams.len()
            && levels[0].tables.prepare(horizon)
        {}
        outcomes
    };
    let mut outcomes: Vec<_> = (0..threads.min(teams.len()))
        .into_par_iter()
        .with_max_len(1)
        .flat_map_iter(worker)
        .collect();
    outcomes.sort_by_key(|&(i, _)| i);
    let (results, paces): (Vec<_>, Vec<f64>) =
        outcomes.into_iter().map(|(_, outcome)| outcome).unzip();
    let mean = teams.iter().zip(&paces).map(|(team, pace)| team.1 * pace).sum::<f64>()
        / teams.iter().map(|team| team.1).sum::<f64>();
    for ((team, _), measured) in teams.iter().zip(paces) {
        for batches in team.chunk_by(|a, b| a.0.s == b.0.s) {
            let pace = pace.entry(batches[0].0.s).or_insert(1.0);
            *pace = (*pace * (measured / mean).powf(LEARNING_RATE)).clamp(0.1, 10.0);
        }
    }
    let mut results = results.into_iter().flatten().flatten();
    vectors.iter().map(|vectors| results.by_ref().take(vectors.len()).collect()).collect()
}

/// Runs of jobs whose costs are in about these proportions, with their costs.
fn partition<'a, T>(
    mut jobs: &'a [T],
    shares: &[f64],
    cost: impl Fn(&T) -> f64,
) -> Vec<(&'a [T], f64)> {
    let (mut rest, mut teams) = (jobs.iter().map(&cost).sum::<f64>(), Vec::new());
    while let Some(first) = jobs.first() {
        let share = match &shares[teams.len()..] {
            [share, later @ ..] if !later.is_empty() => {
                rest * share / (share + later.iter().sum::<f64>())
            }
            _ => f64::INFINITY,
        };
        let (mut len, mut sum) = (1, cost(first));
        while let Some(next) = jobs.get(len).map(&cost).filter(|next| sum + next / 2.0 <= share) {
            (len, sum) = (len + 1, sum + next);
        }
        teams.push((&jobs[..len], sum));
        (jobs, rest) = (&jobs[len..], rest - sum);
    }
    teams
}
