//! The Adams d₂ at p = 2.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use steenrod_algebra::{Algebra, Prime};
use steenrod_engine::{Attachments, Entry, Homotopies, Range, Region, Resolution};
use steenrod_ext::adams::SecondDifferential;
use steenrod_store::SecondaryFile;

use super::estimate::FULL;
use super::{Error, Estimate, Event, Ext, Need};

/// The attaching maps are restricted by the cells through this many degrees past the range.
const MARGIN: i32 = 16;

/// The cells of a space grow quickly, so there the margin ends where they are this much [work](steenrod_algebra::Module::work).
const MODEST_WORK: f64 = 300.0;

/// A finite module that spans no more degrees is taken whole, whatever the range.
const WHOLE_SPAN: i32 = 80;

/// The least time between two commits of homotopies.
const COMMIT_PERIOD: Duration = Duration::from_secs(1);

/// With d₂, the work takes about this many times as long as the resolution alone. It holds about this many more bytes for each of
/// the store's, until the levels go in several runs. From there it holds a fixed amount, and fewer for each of the store's.
const TIME_PER_RESOLUTION: f64 = 6.0;
const HELD_PER_STORED: f64 = 140.0;
const HELD_IN_RUNS: f64 = 4e9;
const HELD_IN_RUNS_PER_STORED: f64 = 14.0;

const ODD: Error =
    Error::Unsupported("d2 is not computed at an odd prime: give differentials as facts");

impl Ext {
    /// The Adams d₂ into the groups of a range, at p = 2. A module over a subalgebra stands for the one that it induces.
    ///
    /// With a store, the work is kept in a file beside it, and resumes.
    ///
    /// ```
    /// use steenrod::{Ext, Range};
    ///
    /// let mut sphere = Ext::find("S0")?;
    /// let (d2, h4) = (sphere.d2(Range::default().max_t(20))?, sphere.get("h4")?);
    /// assert_eq!(sphere.display(&d2.apply(&h4).unwrap().0)?, "h0*h3^2");
    /// # Ok::<(), steenrod::Error>(())
    /// ```
    ///
    /// # Errors
    /// At an odd prime, and if no spectrum has this cohomology.
    pub fn d2(&mut self, range: Range) -> Result<SecondDifferential, Error> {
        let goal = self.region(range)?;
        self.d2_into(&goal)
    }

    /// The least region that has the sources of the differentials into another. It has their homotopies too.
    pub(super) fn with_sources(&mut self, goal: &Region) -> Result<Region, Error> {
        self.hull(Resolution::tops_for_homotopies(goal))
    }

    fn check_has_d2(&self) -> Result<(), Error> {
        self.check_is_module()?;
        if self.module.algebra().prime() == Prime::TWO { Ok(()) } else { Err(ODD) }
    }

    pub(super) fn d2_into(&mut self, goal: &Region) -> Result<SecondDifferential, Error> {
        self.check_has_d2()?;
        if let Some(last) = self.secondary.last.as_ref().filter(|last| last.region() == goal) {
            return Ok(last.clone());
        }
        let d2 = if self.module.algebra().is_whole() {
            self.solve_for_d2(goal)
        } else {
            self.induced_d2(goal)
        };
        let d2 = d2.map_err(|error| match error {
            Error::Engine(error @ steenrod_engine::Error::Unrealizable { .. }) => {
                Error::Unrealizable { name: self.name.clone(), error }
            }
            error => error,
        })?;
        Ok(self.secondary.last.insert(d2).clone())
    }

    /// The normal forms over a subalgebra are normal forms over the whole algebra, so the canonical bases are the same.
    fn induced_d2(&mut self, goal: &Region) -> Result<SecondDifferential, Error> {
        let mut induced =
            self.secondary.induced.take().map_or_else(|| self.new_induced().map(Box::new), Ok)?;
        let d2 = induced.check_building(goal.range()).and_then(|()| induced.d2_into(goal));
        self.secondary.induced = Some(induced);
        d2
    }

    fn new_induced(&self) -> Result<Self, Error> {
        let module = self
            .module
            .induce(&Arc::new(Algebra::new(Prime::TWO)))
            .map_err(|error| self.blame(error))?;
        let store = self.options.store.as_deref().map(steenrod_store::induced_store);
        Ok(Self::new(&self.name, &module, self.options.with_store(store)))
    }

    /// What [`Self::d2`] will take, from a run of a few seconds. No store is opened.
    pub fn estimate_d2(&mut self, range: Range) -> Result<Estimate, Error> {
        self.check_has_d2()?;
        if !self.module.algebra().is_whole() {
            return self.new_induced()?.estimate_d2(range);
        }
        let parts = self.parts(&self.outline(range)?, Need::Resolution, FULL)?;
        let estimate = parts.within(self.options.memory);
        let stored = estimate.disk as f64;
        let held = (HELD_PER_STORED * stored).min(HELD_IN_RUNS + HELD_IN_RUNS_PER_STORED * stored);
        Ok(estimate.with_more(TIME_PER_RESOLUTION, held, stored))
    }

    fn solve_for_d2(&mut self, goal: &Region) -> Result<SecondDifferential, Error> {
        let needed = self.with_sources(goal)?;
        let mut file = self.secondary_file(&needed)?;
        let start = match &file {
            Some(file) => file.homotopies(2)?,
            None => self.secondary.known.0.through(2),
        };
        let attachments = self.attachments(goal, &start)?;
        let tops = file.as_ref().map_or(&self.secondary.known.0.tops, SecondaryFile::tops);
        let is_known = |(s, top): (usize, &i32)| tops.get(&s).is_some_and(|known| known >= top);
        let is_done =
            attachments.continues() && goal.tops().iter().enumerate().skip(2).all(is_known);
        let entries = match &mut file {
            _ if !is_done => self.extend_homotopies(goal, &needed, &attachments, file.as_mut())?,
            Some(file) => file.d2()?,
            None => self.secondary.known.1.clone(),
        };
        let choices = attachments.choices(goal);
        let others = if choices.is_empty() {
            Vec::new()
        } else {
            let resolution = self.extend(&needed)?;
            resolution.lift(resolution, &choices)?
        };
        Ok(SecondDifferential::new(&self.dimensions_in(&needed)?, goal, &entries, &others))
    }

    /// The file of homotopies, if there is a store. That is opened first, since it may be refused.
    fn secondary_file(&mut self, needed: &Region) -> Result<Option<SecondaryFile>, Error> {
        let Some(store) = self.options.store.clone() else { return Ok(None) };
        if !self.options.store_exists() {
            self.check_fit(needed, Need::Resolution)?;
        }
        self.store(needed)?;
        let presentation = self.presentation_for(needed)?;
        Ok(Some(SecondaryFile::open(&store, Some((&self.name, &presentation)))?))
    }

    /// The ways to start the homotopies. They come from a resolution of their own with s ≤ 3, which may go past the range.
    fn attachments(&mut self, goal: &Region, known: &Homotopies) -> Result<Attachments, Error> {
        let bottom = self.module.bottom();
        let needed = goal.tops().iter().copied().max().unwrap_or(bottom).min(goal.tops()[0] + 3);
        let is_modest = |&through: &i32| {
            !self.module.is_geometric()
                || self.module.change_of_rings().work(through) <= MODEST_WORK
        };
        let last = (needed..=needed + MARGIN).take_while(is_modest).last().unwrap_or(needed);
        let last = last.min(bottom + self.module.algebra().max_degree() as i32);
        let horizon = match self.module.top() {
            Some(top) if top < last.max(bottom + WHOLE_SPAN) => top + 1,
            _ => last,
        };
        let mut low = Self::new(&self.name, &self.module, self.options.in_memory());
        let range = Range::default().max_t(horizon.max(goal.bottom() + 3).into()).max_s(3);
        Ok(low.resolution(range)?.attachments(horizon, known)?)
    }

    /// Finds the homotopies that are missing, and returns all the entries of d₂.
    fn extend_homotopies(
        &mut self,
        goal: &Region,
        needed: &Region,
        attachments: &Attachments,
        mut file: Option<&mut SecondaryFile>,
    ) -> Result<Vec<Entry>, Error> {
        self.extend(needed)?;
        let (mut known, mut entries) = match &mut file {
            _ if !attachments.continues() => Default::default(),
            Some(file) => (file.homotopies(usize::MAX)?, file.d2()?),
            None => std::mem::take(&mut self.secondary.known),
        };
        if let Some(file) = file.as_mut().filter(|_| !attachments.continues()) {
            file.forget();
        }
        let (presentation, options) = (self.presentation_for(needed)?, &self.options);
        let resolution =
            self.backing.resolution().ok_or(Error::Internal("a resolution was lost"))?;
        // The bidegrees whose entries are not yet taken, and stored.
        let mut pending =
            goal.tops().get(2).map_or(Vec::new(), |&top| attachments.start(&mut known, top));
        let mut keep = |known: &Homotopies, pending: &mut Vec<(usize, i32)>| {
            let steps: Vec<_> = pending
                .drain(..)
                .map(|at| (&known.steps[&at], known.steps[&at].d2(resolution)))
                .collect();
            entries.extend(steps.iter().flat_map(|step| &step.1));
            file.as_mut().map_or(Ok(()), |file| {
                file.commit((&self.name, &presentation), &known.tops, &steps)
            })
        };
        let (mut committed, mut outcome) = (Instant::now(), Ok(()));
        let solved = resolution.extend_homotopies(&mut known, goal, &mut |known, new, done| {
            pending.extend(new);
            outcome = options.tell(Event::Solving(done));
            if outcome.is_ok() && !pending.is_empty() && committed.elapsed() >= COMMIT_PERIOD {
                outcome = keep(known, &mut pending).map_err(Error::from);
                committed = Instant::now();
            }
            if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        let kept = if matches!(outcome, Err(Error::Store(_))) {
            Ok(())
        } else {
            keep(&known, &mut pending)
        };
        let finished = options.tell(Event::Finished);
        if options.store.is_none() {
            self.secondary.known = (known, entries.clone());
        }
        let _ = solved?;
        outcome.and(kept.map_err(Error::from)).and(finished).map(|()| entries)
    }
}
