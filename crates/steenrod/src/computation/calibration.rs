//! A short run on a smaller range of the same shape, and what it says about the whole.
//!
//! With N classes, ρ of them to a bidegree, and C basis elements of the algebra in play, the Gröbner
//! bases take a multiple of N·ρ·C^0.9 bytes. The short run gives that multiple, the time for a byte,
//! and the power of the range by which N grows. The other constants are fitted to the sphere at p = 2.

use std::time::Instant;

use steenrod_algebra::Presentation;
use steenrod_engine::{Range, Region, Resolution, Settings};

use super::Error;

/// An empty bidegree counts as this many bytes towards the end of a run.
const BIDEGREE_BYTES: f64 = 4.0;

/// The bases spread over more levels, as this power of the number of stems.
const WIDENING: f64 = 0.6;

/// What the resolution of a goal is expected to be like.
pub(super) struct Forecast {
    pub classes: f64,
    /// The size of the Gröbner bases, and the largest level's fraction of that.
    pub bytes: f64,
    pub largest: f64,
    /// The time on one thread.
    pub seconds: f64,
    /// C.
    pub operations: f64,
}

/// Resolves on one thread until the bases have `effort` bytes, and extrapolates.
pub(super) fn forecast(
    presentation: &Presentation,
    goal: &Region,
    settings: Settings,
    effort: f64,
) -> Result<Forecast, Error> {
    let (tops, bottom) = (goal.tops(), goal.bottom());
    let span = tops.iter().max().map_or(0, |top| top - bottom);
    let shape =
        Shape { presentation, goal, span, stems: tops.first().map_or(0, |top| top - bottom) };
    let alone = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    let alone = alone.map_err(|_| Error::Unsupported("cannot start a thread"))?;
    let (samples, levels) = alone.install(|| shape.calibrate(settings, effort))?;
    let Sample { classes, bytes, seconds, .. } = shape.extrapolate(&samples);
    let largest = shape.largest(&levels, samples[samples.len() - 1].span);
    Ok(Forecast { classes, bytes, largest, seconds, operations: shape.operations(span) })
}

/// What a run has found when it reaches some span of degrees.
#[derive(Clone, Copy, Default)]
struct Sample {
    span: i32,
    classes: f64,
    bytes: f64,
    seconds: f64,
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
    /// It also returns the bytes of each level.
    fn calibrate(&self, settings: Settings, bytes: f64) -> Result<(Vec<Sample>, Vec<f64>), Error> {
        let mut levels = vec![BIDEGREE_BYTES; self.goal.tops().len()];
        let mut resolution = Resolution::new(self.presentation.clone(), settings)?;
        let (mut samples, mut sample, start) = (Vec::new(), Sample::default(), Instant::now());
        loop {
            let region = self.region(sample.span)?;
            while let Some(steps) = resolution.advance(&region)? {
                for step in steps {
                    levels[step.s] += step.bytes() as f64;
                    sample.bytes += step.bytes() as f64;
                    sample.classes += step.differentials.len() as f64;
                }
            }
            sample.seconds = start.elapsed().as_secs_f64();
            samples.push(sample);
            let bidegrees = region.bidegrees().count() as f64;
            let is_enough = sample.span >= 8 && sample.bytes + BIDEGREE_BYTES * bidegrees >= bytes;
            if is_enough || sample.span == self.span {
                return Ok((samples, levels));
            }
            sample.span = self.span.min(sample.span + 1 + sample.span / 16);
        }
    }

    /// The largest level's fraction of the goal, from the levels' bytes at a smaller span.
    fn largest(&self, levels: &[f64], span: i32) -> f64 {
        let stems = f64::from(self.stems_at(span) + 1) / f64::from(self.stems + 1);
        let narrowing = stems.powf(WIDENING);
        let kept = &levels[..(narrowing * levels.len() as f64).ceil() as usize];
        narrowing * kept.iter().copied().fold(0.0, f64::max) / kept.iter().sum::<f64>()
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
