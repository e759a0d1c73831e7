//! Estimates for a range, and the refusal of one that will not fit. The resolution over A/τ is calibrated as any other is, and its lift is taken as a
//! multiple of that. The factors are fitted to the sphere.

use std::sync::Arc;

use steenrod_algebra::{Module, Presentation};
use steenrod_engine::{Range, Region};

use super::Motivic;
use crate::computation::calibration::Effort;
use crate::computation::estimate::{FULL, Parts};
use crate::computation::fit::check_estimate;
use crate::computation::{Error, Estimate, Ext, Need};

/// The time with the lift, for each second of the resolution. Past this span of degrees it grows as this power of the span.
const TIME_PER_RESOLUTION: f64 = 5.0;
const LEVEL_SPAN: f64 = 132.0;
const TIME_POWER: i32 = 3;

/// The lift in memory and on disk, for each byte of the resolution's store.
const HELD_PER_STORED: f64 = 9.5;
const STORED_PER_STORED: f64 = 2.0;

impl Motivic {
    /// What [`Self::groups`] will take, from a run of a few seconds. No store is opened.
    pub fn estimate(&mut self, range: Range) -> Result<Estimate, Error> {
        let corner = super::groups::corner(&self.region(range)?);
        let goal = self.below(corner)?;
        self.forecast(&goal, FULL)
    }

    /// Refuses a goal that is not expected to fit.
    pub(super) fn check_fit(&self, goal: &Region) -> Result<(), Error> {
        check_estimate(&self.options, false, |effort| self.forecast(goal, effort))
    }

    fn forecast(&self, goal: &Region, effort: Effort) -> Result<Estimate, Error> {
        let own = &self.built.presentation;
        let relations = own.relations().iter().map(|relation| relation.terms.clone());
        let module = Presentation::new(Arc::clone(own.algebra()), own.generators(), relations)
            .map_err(Into::into)
            .and_then(|whole| Module::from_presentation(whole, None))
            .map_err(|error| self.blame(error))?;
        let ext = Ext::new(&self.name, &module, self.options.clone());
        let estimate = Parts::of(&ext, goal, Need::Resolution, effort)?.within(self.options.memory);
        if self.is_modulo_tau() {
            return Ok(estimate);
        }
        let span = f64::from(super::groups::corner(goal).t - goal.bottom());
        let factor = TIME_PER_RESOLUTION * (span / LEVEL_SPAN).max(1.0).powi(TIME_POWER);
        let stored = estimate.disk as f64;
        Ok(estimate.with_more(factor, HELD_PER_STORED * stored, STORED_PER_STORED * stored))
    }
}
