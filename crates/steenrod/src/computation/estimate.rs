//! The time, memory and disk that a range will need. The constants are fitted to the sphere at p = 2.

use std::time::Duration;

use steenrod_engine::{Cluster, Region};

use super::building::{Building, Cost, reach};
use super::calibration::{Effort, Forecast, forecast, forecast_products};
use super::options::{SCRATCH_SHARE, UNSHELVED_SHARE};
use super::{Error, Ext, Need};

/// A glance takes some milliseconds, and a full calibration some seconds.
pub(super) const GLANCE: Effort = Effort { bytes: 3e3, operations: 5e3, seconds: 0.05 };
pub(super) const FULL: Effort = Effort { bytes: 2e6, operations: 1e5, seconds: 6.0 };

/// A glance is taken to be within this factor.
const GLANCE_ERROR: f64 = 16.0;

/// Memory that does not depend on the range.
pub(super) const BASE_BYTES: f64 = 50e6;

/// The bytes of tables for each basis element of the algebra. The divisions take as many again.
const TABLE_BYTES: f64 = 400.0;

/// The allocator's half-filled pages, for each thread.
const SLACK_BYTES: f64 = 15e6;

/// The bases in memory, for each byte of their steps. About so many bytes of each class are held once more.
const BASIS_FACTOR: f64 = 1.8;
const DOUBLED_BYTES: f64 = 2048.0;

/// Their matrices, for each byte of their steps. About so many bytes are in slabs too small for a shelf.
const MATRIX_FACTOR: f64 = 1.4;
const SMALL_SLAB_BYTES: f64 = 400e6;

/// The lists that each class adds to the engine. Over a small algebra they outweigh the bases.
/// [`BASE_BYTES`] has room for the first so many classes.
const CLASS_BYTES: f64 = 1500.0;
const BASE_CLASSES: f64 = 20_000.0;

/// The peak while products are found, for each byte that they and the relations keep.
const PRODUCT_FACTOR: f64 = 1.6;

/// The products in a store, for each byte that they and the relations take in memory.
const STORED_PRODUCTS: f64 = 0.02;

/// What a range takes, from nothing: building the module, resolving it, and perhaps the products. Sizes are in bytes.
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
    /// The disk that it takes besides while it runs, for what does not fit in the limit on memory.
    pub temporary_disk: u64,
    /// The number of basis classes.
    pub classes: u64,
}

/// So many seconds, or the longest time that there is.
fn duration(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)
}

impl Estimate {
    /// With further work, which multiplies the time by a factor, and holds and stores so many more bytes.
    pub(super) fn with_more(self, factor: f64, held: f64, stored: f64) -> Self {
        Self {
            cpu: duration(factor * self.cpu.as_secs_f64()),
            wall: duration(factor * self.wall.as_secs_f64()),
            memory: self.memory.saturating_add(held as u64),
            least_memory: self.least_memory.saturating_add(held as u64),
            disk: self.disk.saturating_add(stored as u64),
            ..self
        }
    }

    /// Whether it fits even if it is as far out as a glance can be.
    pub(super) fn fits_easily(&self, memory: u64, disk: u64) -> bool {
        let growing = self.least_memory as f64 - BASE_BYTES;
        BASE_BYTES + GLANCE_ERROR * growing <= memory as f64
            && GLANCE_ERROR * self.disk as f64 <= disk as f64
    }
}

/// The parts of an estimate, which add up over the resolutions that are held at once.
#[derive(Default)]
pub(super) struct Parts {
    pub cpu: f64,
    wall: f64,
    /// The bytes that stay, and the least and the most scratch space that is of use.
    kept: f64,
    least_scratch: f64,
    scratch: f64,
    /// Those of the bytes that stay which can go on a shelf.
    shelvable: f64,
    pub disk: f64,
    pub classes: f64,
}

impl Parts {
    /// Calibrates on one module. The memory is that of the fullest rank.
    pub(super) fn of(ext: &Ext, goal: &Region, need: Need, effort: Effort) -> Result<Self, Error> {
        let reach = reach(goal.tops(), goal.bottom());
        let mut building = Building::start(&ext.module, reach).map_err(|error| ext.blame(error))?;
        let resolution = forecast(ext, &mut building, goal, effort)?;
        building.go_on_for(effort.seconds / 8.0).map_err(|error| ext.blame(error))?;
        let module = building.forecast();
        let products = match need {
            Need::Resolution => Cost::default(),
            Need::Products => forecast_products(ext, goal, &resolution, effort)?,
        };

        let Forecast { classes, bytes, largest, seconds, operations } = resolution;
        let part = (Cluster::FULLEST / ext.options.cluster.ranks() as f64).max(largest).min(1.0);
        let (threads, tables) = (rayon::current_num_threads() as f64, TABLE_BYTES * operations);
        let slack = (SLACK_BYTES * threads).min(2.0 * bytes);
        let prime = f64::from(ext.module.algebra().prime().get());
        let packing = if prime == 2.0 { 1.0 } else { prime.log2() / 8.0 + 0.1 };
        let vectors = BASIS_FACTOR * bytes + bytes.min(DOUBLED_BYTES * classes);
        let bases = part * (vectors + CLASS_BYTES * (classes - BASE_CLASSES).max(0.0));
        let shared = seconds + products.seconds;
        Ok(Self {
            cpu: module.seconds + shared,
            wall: module.seconds + shared / (threads.powf(0.85) * part.powf(-0.7)),
            kept: slack + bases + tables + module.bytes + PRODUCT_FACTOR * products.bytes,
            least_scratch: 0.5 * bytes,
            scratch: 0.5 * bytes + tables,
            shelvable: if ext.options.has_shelf() {
                (MATRIX_FACTOR * bytes - SMALL_SLAB_BYTES).max(0.0)
            } else {
                0.0
            },
            disk: 2e4 + 0.77 * packing * bytes + 40.0 * classes + STORED_PRODUCTS * products.bytes,
            classes,
        })
    }

    /// For a module that is only built.
    pub(super) fn of_building(ext: &Ext, mut building: Building<'_>) -> Result<Self, Error> {
        building.go_on_for(FULL.seconds / 8.0).map_err(|error| ext.blame(error))?;
        let Cost { seconds, bytes } = building.forecast();
        let classes = building.presentation.generators().len() as f64;
        Ok(Self { cpu: seconds, wall: seconds, kept: bytes, classes, ..Self::default() })
    }

    /// With another resolution, which is made before or after this one.
    pub(super) fn and(self, other: Self) -> Self {
        Self {
            cpu: self.cpu + other.cpu,
            wall: self.wall + other.wall,
            kept: self.kept + other.kept,
            least_scratch: self.least_scratch.max(other.least_scratch),
            scratch: self.scratch.max(other.scratch),
            shelvable: self.shelvable.max(other.shelvable),
            disk: self.disk + other.disk,
            classes: self.classes + other.classes,
        }
    }

    pub(super) fn within(self, limit: Option<u64>) -> Estimate {
        let (kept, Self { least_scratch, scratch, .. }) = (BASE_BYTES + self.kept, &self);
        // The allocator holds a fifth more than the engine asks for.
        let share = 1.2 * SCRATCH_SHARE;
        let allowed =
            limit.map_or(*scratch, |limit| scratch.min(share * limit as f64).max(*least_scratch));
        // The least limit for these bytes, and for this share of the limit besides.
        let least = |kept: f64, more: f64| {
            let with = |scratch: f64| (kept + scratch) / (1.0 - more);
            with(*least_scratch).max(with(*scratch).min(kept / (1.0 - more - share)))
        };
        let least = least(kept, 0.0).min(least(kept - self.shelvable, UNSHELVED_SHARE));
        let shelved =
            limit.map_or(0.0, |limit| (self.shelvable - UNSHELVED_SHARE * limit as f64).max(0.0));
        Estimate {
            cpu: duration(self.cpu),
            wall: duration(self.wall),
            memory: (kept - shelved + allowed) as u64,
            least_memory: least as u64,
            disk: self.disk as u64,
            temporary_disk: shelved as u64,
            classes: self.classes as u64,
        }
    }
}
