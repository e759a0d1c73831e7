//! Building a module in stages, to see what all of it will take.

use std::sync::Arc;
use std::time::Instant;

use steenrod_algebra::{Algebra, Module, ModuleError, Presentation};
use steenrod_engine::{Range, RangeError, Region};

/// The peak while a presentation is made, for each of its bytes: with the cells, the engine's copy
/// and its first level.
const PEAK_FACTOR: f64 = 6.0;

/// The products that are remembered while a presented module is expanded take this many bytes for each
/// unit of [`Module::work`], up to a bound.
const BYTES_PER_WORK: f64 = 1500.0;
const MOST_REMEMBERED: f64 = 100e6;

/// The time grows as this power of the work.
const TIME_POWER: f64 = 1.3;

pub(super) fn reaches(presentation: &Presentation, through: i32) -> bool {
    presentation.known_through().is_none_or(|known| known >= through)
}

/// The degree through which the region with these tops needs the module: that of its F_0 and F_1.
pub(super) fn reach(tops: &[i32], bottom: i32) -> i32 {
    tops.iter().take(2).copied().max().unwrap_or(bottom)
}

/// The bidegrees of a range for any module over an algebra that starts in a degree.
pub(super) fn outline(
    range: Range,
    algebra: &Arc<Algebra>,
    bottom: i32,
) -> Result<Region, RangeError> {
    let free = Presentation::new(Arc::clone(algebra), &[bottom], []);
    range.region(&free.expect("a module starts within the limit"))
}

/// What building takes.
#[derive(Clone, Copy, Default)]
pub(super) struct Cost {
    pub seconds: f64,
    pub bytes: f64,
}

/// A module on its way to being presented through some degree.
pub(super) struct Building<'a> {
    module: &'a Module,
    goal: i32,
    pub presentation: Presentation,
    /// The degree of each stage, and what it took by itself.
    stages: Vec<(i32, Cost)>,
}

impl<'a> Building<'a> {
    /// Builds it as far as its first cell.
    pub(super) fn start(module: &'a Module, goal: i32) -> Result<Self, ModuleError> {
        let mut through = module.bottom();
        loop {
            match stage(module, through) {
                Err(ModuleError::ZeroThrough(_)) if through < goal => {
                    through = goal.min(2 * through - module.bottom() + 1);
                }
                made => {
                    let (presentation, cost) = made?;
                    return Ok(Self { module, goal, presentation, stages: vec![(through, cost)] });
                }
            }
        }
    }

    pub(super) fn is_done(&self) -> bool {
        reaches(&self.presentation, self.goal)
    }

    /// Builds it through a degree, and somewhat further so that the stages are few.
    pub(super) fn reach(&mut self, through: i32) -> Result<(), ModuleError> {
        if !reaches(&self.presentation, through.min(self.goal)) {
            let through = self.goal.min(through + (through - self.presentation.bottom()) / 4);
            let cost;
            (self.presentation, cost) = stage(self.module, through)?;
            self.stages.push((through, cost));
        }
        Ok(())
    }

    /// Builds more stages, until all of them have taken this long.
    pub(super) fn go_on_for(&mut self, seconds: f64) -> Result<(), ModuleError> {
        while !self.is_done() && self.seconds() < seconds {
            self.reach(self.stages[self.stages.len() - 1].0 + 1)?;
        }
        Ok(())
    }

    pub(super) fn seconds(&self) -> f64 {
        self.stages.iter().map(|stage| stage.1.seconds).sum()
    }

    /// What it will take to build it all at once.
    pub(super) fn forecast(&self) -> Cost {
        let (bottom, (through, last)) =
            (self.presentation.bottom(), self.stages[self.stages.len() - 1]);
        let work = |through: i32| self.module.work(through).max(1.0);
        let span = |through: i32| f64::from((through - bottom).max(0) + 1);
        let half = self.stages.iter().rfind(|stage| 2.0 * span(stage.0) <= span(through));
        let power = half.map_or(1.0, |(degree, cost)| {
            (last.bytes.max(1.0) / cost.bytes.max(1.0)).log(span(through) / span(*degree))
        });
        let goal = if self.is_done() { through } else { self.goal };
        let end = self.module.top().map_or(goal, |top| top.min(goal).max(through));
        let growth = (span(end) / span(through)).powf(power);
        Cost {
            seconds: last.seconds * growth.max((work(goal) / work(through)).powf(TIME_POWER)),
            bytes: PEAK_FACTOR * last.bytes * growth
                + MOST_REMEMBERED.min(BYTES_PER_WORK * work(goal)),
        }
    }
}

fn stage(module: &Module, through: i32) -> Result<(Presentation, Cost), ModuleError> {
    let start = Instant::now();
    let presentation = module.presentation(through)?.0;
    let cost = Cost { seconds: start.elapsed().as_secs_f64(), bytes: presentation.bytes() as f64 };
    Ok((presentation, cost))
}
