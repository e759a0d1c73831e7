//! What a range will need, from a short run on a smaller range of the same shape.
//!
//! With N classes, ρ of them to a bidegree, and C basis elements of the algebra in play, the Gröbner
//! bases take a multiple of N·ρ·C^0.9 bytes. The short run gives that multiple, the time for a byte,
//! and the power of the range by which N grows. The other constants are fitted to the sphere at p = 2.

use std::path::Path;
use std::time::{Duration, Instant};

use steenrod_algebra::Presentation;
use steenrod_engine::{Range, Region, Resolution, Settings, Step};

use super::Error;

/// The bytes of bases at which a calibration stops: a glance takes some milliseconds, and a full
/// one some seconds.
pub(super) const GLANCE: f64 = 1e4;
pub(super) const FULL: f64 = 2e6;

/// A glance is taken to be within this factor.
const GLANCE_ERROR: f64 = 16.0;

/// An empty bidegree counts as this many bytes towards that.
const BIDEGREE_BYTES: f64 = 4.0;

/// Memory that does not depend on the range.
const BASE_BYTES: f64 = 40e6;

/// The bytes of tables for each basis element of the algebra. The divisions take as many again.
const TABLE_BYTES: f64 = 350.0;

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

/// What a run has found when it reaches some span of degrees.
#[derive(Clone, Copy, Default)]
struct Sample {
    span: i32,
    classes: f64,
    bytes: f64,
    seconds: f64,
}

impl Sample {
    fn count(&mut self, step: &Step) {
        let others =
            step.decomposables.iter().flat_map(|boundary| [&boundary.value, &boundary.preimage]);
        let vectors = step.differentials.iter().chain(others);
        self.bytes += vectors.map(|vector| 8.0 + vector.as_bytes().len() as f64).sum::<f64>();
        self.classes += step.differentials.len() as f64;
    }
}

/// A goal, and the smaller regions of its shape. They have the same bound on s.
struct Shape<'a> {
    presentation: &'a Presentation,
    goal: &'a Region,
    /// The bounds on t and on the stem, counted from the lowest degree.
    span: i32,
    stems: i32,
}

impl Shape<'_> {
    fn stems_at(&self, span: i32) -> i32 {
        (i64::from(self.stems) * i64::from(span) / i64::from(self.span.max(1))) as i32
    }

    fn region(&self, span: i32) -> Result<Region, Error> {
        let (bottom, max_s) = (i64::from(self.goal.bottom()), self.goal.tops().len() as i64 - 1);
        let range = Range::default().max_stem(bottom + i64::from(self.stems_at(span))).max_s(max_s);
        // Where only the stem and s bound the goal, only they bound this.
        let is_corner = i64::from(self.span) == i64::from(self.stems) + max_s && max_s > 0;
        let range = if is_corner { range } else { range.max_t(bottom + i64::from(span)) };
        Ok(range.region(self.presentation)?)
    }

    /// C: the number of basis elements of the algebra in play.
    fn operations(&self, span: i32) -> f64 {
        let algebra = self.presentation.algebra();
        let depth = (self.stems_at(span) as usize).min(algebra.max_degree());
        (0..=depth).map(|degree| algebra.dimension(degree) as f64).sum()
    }

    /// The bytes of the bases, up to a factor.
    fn size(&self, span: i32, classes: f64) -> f64 {
        let stems = f64::from(self.stems_at(span) + 1);
        let levels = stems.min(self.goal.tops().len() as f64);
        classes * classes / (stems * levels) * self.operations(span).powf(0.9)
    }

    /// Resolves ever larger regions, until their bases have this many bytes or the goal is reached.
    fn calibrate(&self, settings: Settings, bytes: f64) -> Result<Vec<Sample>, Error> {
        let mut resolution = Resolution::new(self.presentation.clone(), settings)?;
        let (mut samples, mut sample, start) = (Vec::new(), Sample::default(), Instant::now());
        loop {
            let region = self.region(sample.span)?;
            while let Some(steps) = resolution.advance(&region)? {
                steps.iter().for_each(|step| sample.count(step));
            }
            sample.seconds = start.elapsed().as_secs_f64();
            samples.push(sample);
            let bidegrees = region.bidegrees().count() as f64;
            let is_enough = sample.span >= 8 && sample.bytes + BIDEGREE_BYTES * bidegrees >= bytes;
            if is_enough || sample.span == self.span {
                return Ok(samples);
            }
            sample.span = self.span.min(sample.span + 1 + sample.span / 16);
        }
    }

    /// Extends the last sample to the goal.
    fn extrapolate(&self, samples: &[Sample]) -> Sample {
        let last = samples[samples.len() - 1];
        let half = samples[samples.partition_point(|sample| 2 * sample.span <= last.span) - 1];
        let growth = |from: &Sample, span: i32| f64::from(span + 1) / f64::from(from.span + 1);
        let power =
            (last.classes.max(1.0) / half.classes.max(1.0)).log(growth(&half, last.span).max(1.1));
        let [known, wanted] = [last.span, self.span].map(|span| self.operations(span));
        let classes = last.classes.max(1.0)
            * growth(&last, self.span).powf(power)
            * (wanted / known).powf(0.16);
        let size = self.size(self.span, classes) / self.size(last.span, last.classes.max(1.0));
        // Bookkeeping makes a byte slow at first, and long rows do later.
        let slowness = |operations: f64| 2.0 * (0.55 * (operations / 2e5).ln()).cosh();
        let seconds = last.seconds * size * slowness(wanted) / slowness(known);
        Sample { span: self.span, classes, bytes: last.bytes * size, seconds }
    }
}

/// Calibrates on one thread, until the bases have `effort` bytes.
pub(super) fn estimate(
    presentation: &Presentation,
    goal: &Region,
    settings: Settings,
    limit: Option<u64>,
    effort: f64,
) -> Result<Estimate, Error> {
    let (tops, bottom) = (goal.tops(), goal.bottom());
    let span = tops.iter().max().map_or(0, |top| top - bottom);
    let shape =
        Shape { presentation, goal, span, stems: tops.first().map_or(0, |top| top - bottom) };
    let alone = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    let alone = alone.map_err(|_| Error::Unsupported("cannot start a thread"))?;
    let Sample { classes, bytes, seconds, .. } =
        shape.extrapolate(&alone.install(|| shape.calibrate(settings, effort))?);

    let (threads, tables) =
        (rayon::current_num_threads() as f64, TABLE_BYTES * shape.operations(span));
    let kept = BASE_BYTES + 1.25 * bytes + tables;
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
        wall: time(seconds / threads.powf(0.85)),
        memory: (kept + allowed) as u64,
        least_memory: least as u64,
        disk: (2e4 + 0.85 * packing * bytes + 40.0 * classes) as u64,
        classes: classes as u64,
    })
}
