//! Sharing out batches among the threads, within the bound on scratch space.
//!
//! A *team* is a run of batches that one thread reduces in lockstep. Larger teams read the tables less
//! often, and smaller ones need less memory. Neighbouring levels have much the same generators, and gain
//! most from lockstep. Teams have no effect on any result.

mod partition;
mod scratch;

use steenrod_kernels::parallel;

use crate::tables::Tables;
pub(crate) use partition::partition;
pub(crate) use scratch::{Load, Scratch};

/// A thread of its own is not worth it for less work than this, which takes about 0.1 ms.
const LEAST_WORK: f64 = 1e4;

/// A larger team is no faster: its rows are wide enough. So it would only take memory.
const MOST_BYTES: usize = 2_000_000_000;

/// Runs `work` on teams of these jobs, which have these loads.
pub(crate) fn in_teams<T: Send>(
    tables: &Tables,
    loads: &[Load],
    mut jobs: &mut [T],
    work: impl Fn(&mut [T]) + Sync + Send,
) {
    let (threads, room) = (parallel::threads(), tables.scratch.for_reductions());
    let count =
        threads.min(1 + (loads.iter().map(|load| load.work).sum::<f64>() / LEAST_WORK) as usize);
    let (most, mut teams, mut largest) = (MOST_BYTES.min(room / threads), Vec::new(), 1);
    for mut run in partition(loads, count, |load| load.work) {
        while let Some(first) = run.first() {
            let (mut len, mut bytes) = (1, first.bytes);
            while let Some(next) = run.get(len).filter(|next| bytes + next.bytes <= most) {
                (len, bytes) = (len + 1, bytes + next.bytes);
            }
            (run, largest) = (&run[len..], largest.max(bytes));
            teams.extend(jobs.split_off_mut(..len));
        }
    }
    parallel::queue(teams, room / largest, work, || false);
}
