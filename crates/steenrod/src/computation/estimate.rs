//! The time, memory and disk that a range will need. The constants are fitted to the sphere at p = 2.

use std::path::Path;
use std::time::Duration;

use steenrod_algebra::Presentation;
use steenrod_engine::{Cluster, Region};

use super::calibration::{Forecast, forecast};
use super::{Error, Options};

/// The bytes of bases at which a calibration stops: a glance takes some milliseconds, and a full
/// one some seconds.
pub(super) const GLANCE: f64 = 1e4;
pub(super) const FULL: f64 = 2e6;

/// A glance is taken to be within this factor.
const GLANCE_ERROR: f64 = 16.0;

/// Memory that does not depend on the range.
const BASE_BYTES: f64 = 50e6;

/// The bytes of tables for each basis element of the algebra. The divisions take as many again.
const TABLE_BYTES: f64 = 400.0;

/// The allocator's half-filled pages, for each thread.
const SLACK_BYTES: f64 = 15e6;

/// The bases in memory, for each byte of their steps.
const BASIS_FACTOR: f64 = 1.6;

/// The part of a limit on memory that the engine has for scratch space.
pub(super) const SCRATCH_SHARE: f64 = 0.25;

/// What resolving a range takes, from nothing. Sizes are in bytes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Estimate {
    /// The time on one thread.
    pub cpu: Duration,
    /// The time on the threads that are in use.
    pub wall: Duration,
    /// The peak memory, with those threads and within the limit if there is one.
    pub memory: u64,
    /// The lowest limit on memory that it runs in.
    pub least_memory: u64,
    /// The size of its store.
    pub disk: u64,
    /// The number of basis classes.
    pub classes: u64,
}

impl Estimate {
    /// Whether it fits even if it is as far out as a glance can be.
    pub(super) fn fits_easily(&self, memory: u64, disk: u64) -> bool {
        let growing = self.least_memory as f64 - BASE_BYTES;
        BASE_BYTES + GLANCE_ERROR * growing <= memory as f64
            && GLANCE_ERROR * self.disk as f64 <= disk as f64
    }
}

/// The bytes of memory that this machine has, or that its control group allows, if that is known.
pub fn machine_memory() -> Option<u64> {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let allowed = system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory);
    Some(system.total_memory().min(allowed)).filter(|&bytes| bytes > 0)
}

/// The size that a store can grow to, if that is known.
pub(super) fn room_for(store: &Path) -> Option<u64> {
    let folder = store.parent().filter(|folder| !folder.as_os_str().is_empty());
    let free = fs4::available_space(folder.unwrap_or(Path::new("."))).ok()?;
    Some(free + store.metadata().map_or(0, |file| file.len()))
}

/// Calibrates until the bases have `effort` bytes. The memory is that of the fullest rank.
pub(super) fn estimate(
    presentation: &Presentation,
    goal: &Region,
    options: &Options,
    effort: f64,
) -> Result<Estimate, Error> {
    let Forecast { classes, bytes, largest, seconds, operations } =
        forecast(presentation, goal, options.settings(), effort)?;
    let (limit, ranks) = (options.memory, options.cluster.ranks());
    let part = (Cluster::FULLEST / ranks as f64).max(largest).min(1.0);

    let (threads, tables) = (rayon::current_num_threads() as f64, TABLE_BYTES * operations);
    let slack = (SLACK_BYTES * threads).min(2.0 * bytes);
    let kept = BASE_BYTES + slack + BASIS_FACTOR * part * bytes + tables;
    let (least_scratch, scratch) =
        (0.5 * bytes, 0.5 * bytes + tables + 0.7 * bytes * threads.min(16.0));
    // The allocator holds a fifth more than the engine asks for.
    let share = 1.2 * SCRATCH_SHARE;
    let allowed =
        limit.map_or(scratch, |limit| scratch.min(share * limit as f64).max(least_scratch));
    let least = (kept + least_scratch).max((kept + scratch).min(kept / (1.0 - share)));
    let prime = f64::from(presentation.algebra().prime().get());
    let packing = if prime == 2.0 { 1.0 } else { prime.log2() / 8.0 + 0.1 };
    let time = |seconds: f64| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
    Ok(Estimate {
        cpu: time(seconds),
        wall: time(seconds / (threads.powf(0.85) * part.powf(-0.7))),
        memory: (kept + allowed) as u64,
        least_memory: least as u64,
        disk: (2e4 + 0.85 * packing * bytes + 40.0 * classes) as u64,
        classes: classes as u64,
    })
}
