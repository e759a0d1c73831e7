//! Sharing out the reductions of all the levels among the threads.
//!
//! A *team* is a set of batches that one thread reduces in lockstep. Larger teams read the tables
//! less often, and smaller ones need less memory. Neighbouring levels have much the same generators,
//! and gain most from lockstep, so a team is a run of levels.

use std::time::Instant;

use steenrod_kernels::{Vector, parallel};

use super::pace::{Lap, Pace};
use super::{Level, Neighbours};
use crate::Boundary;
use crate::groebner::{self, Reduction};
use crate::partition::partition;

/// The most lanes in a batch. More vectors are split into several.
const MAX_LANES: usize = 64;

/// A team's scratch space is about this many bytes at most, unless it is one batch.
const TEAM_BYTES: usize = 1 << 26;

/// A thread of its own is not worth it for fewer bytes than this.
const LEAST_BYTES: usize = 1 << 10;

type Job<'a> = (&'a Level<'a>, &'a [Vector]);

/// For each level, the remainders and preimages of these combinations of its pairs.
pub(super) fn reduce_pairs(
    pace: &Pace,
    neighbours: Neighbours<'_>,
    combinations: &[Vec<Vector>],
) -> Vec<Vec<Boundary>> {
    in_teams(pace, neighbours, combinations, |jobs| {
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
    neighbours: Neighbours<'_>,
    candidates: &[Vec<Vector>],
) -> Vec<Vec<Vector>> {
    in_teams(pace, neighbours, candidates, |jobs| {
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
    neighbours: Neighbours<'_>,
    vectors: &[Vec<Vector>],
    work: impl Fn(&[Job<'_>]) -> Vec<Vec<T>> + Sync,
) -> Vec<Vec<T>> {
    let levels = neighbours.levels;
    let Some(tables) = levels.first().map(|level| level.tables) else { return Vec::new() };
    let (kernels, room) = (tables.kernels, tables.scratch.for_reductions());
    let jobs = levels.iter().zip(vectors).filter(|(_, vectors)| !vectors.is_empty()).flat_map(
        |(level, vectors)| {
            let cell = (room / level.scratch()).clamp(1, kernels.cell_width(MAX_LANES));
            vectors.chunks(cell * kernels.lanes_per_byte()).map(move |chunk| (level, chunk))
        },
    );
    let jobs: Vec<Job<'_>> = jobs.collect();
    let teams = teams(pace, &jobs, room);
    let largest = teams.iter().map(|team| team.0.iter().map(scratch).sum()).max().unwrap_or(1);

    let timed = |(team, cost): (&[Job<'_>], f64)| {
        let (start, results) = (Instant::now(), work(team));
        let levels = team.iter().map(|job| job.0.s).collect();
        (results, Lap { levels, cost, seconds: start.elapsed().as_secs_f64() })
    };
    let outcomes = parallel::queue(teams, room / largest, timed, parallel::chore);
    let (results, laps): (Vec<_>, Vec<_>) = outcomes.into_iter().unzip();
    pace.learn(&laps);
    let mut results = results.into_iter().flatten().flatten();
    vectors.iter().map(|vectors| results.by_ref().take(vectors.len()).collect()).collect()
}

fn cell((level, vectors): &Job<'_>) -> usize {
    level.tables.kernels.cell_width(vectors.len())
}

fn scratch(job: &Job<'_>) -> usize {
    cell(job) * job.0.scratch()
}

/// Runs of about equal cost, with their costs. Each thread's fits in its share of the room if it can.
fn teams<'a, 'b>(pace: &Pace, jobs: &'a [Job<'b>], room: usize) -> Vec<(&'a [Job<'b>], f64)> {
    let bytes = |job: &Job<'_>| job.0.target.dimension() * cell(job);
    let threads = parallel::threads();
    let most = TEAM_BYTES.min(room / threads).max(1);
    let count = jobs.iter().map(scratch).sum::<usize>().div_ceil(most).next_multiple_of(threads);
    let count =
        count.min(jobs.iter().map(bytes).sum::<usize>() / LEAST_BYTES).min(jobs.len()).max(1);
    let cost =
        |job: &Job<'_>| pace.of(job.0.s) * (1 + bytes(job) + job.0.target.dimension()) as f64;
    let mut teams = Vec::new();
    for mut run in partition(jobs, count, cost) {
        while !run.is_empty() {
            let mut total = 0;
            let fits = run.iter().take_while(|job| {
                total += scratch(job);
                total <= (2 * most).min(room / threads)
            });
            let team = run.split_off(..fits.count().max(1)).expect("they are in the run");
            teams.push((team, team.iter().map(cost).sum()));
        }
    }
    teams
}
