//! A minimal resolution, known in a region that grows.

mod degree;
mod level;
mod neighbours;
mod passes;
mod range;
mod restore;
mod search;
mod step;
mod whole;

use std::sync::{Arc, Mutex};

use steenrod_algebra::{Coordinates, FreeModule, Presentation, Term};
use steenrod_kernels::{InstructionSet, InstructionSetError, Kernels, parallel};

use crate::basis::{GroebnerBasis, Growth, Ideals, find_values, shelve};
use crate::cluster::{Command, Module};
use crate::schedule::Scratch;
use crate::tables::Tables;
use crate::{Cluster, Holding};
pub use range::{Range, RangeError, Region};
pub use step::{Boundary, Decomposable, ShortStep, Step};

/// Choices that change the time, and never the differentials.
///
/// Threads are those of the rayon pool that the resolution is used in.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The kernels to use.
    pub instruction_set: InstructionSet,
    /// The seed of the random combinations of critical pairs.
    pub seed: u64,
    /// The most bytes of scratch space. With less, fewer levels are reduced at once and fewer
    /// divisions are kept. One level's batch is the least that it goes down to.
    pub scratch: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self { instruction_set: InstructionSet::best(), seed: 0, scratch: usize::MAX }
    }
}

/// Why a resolution cannot be made, extended or mapped.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The settings ask for what the processor lacks.
    #[error(transparent)]
    InstructionSet(#[from] InstructionSetError),
    /// A region was made for another module.
    #[error("the region belongs to another module")]
    ForeignRegion,
    /// The steps given to [`Resolution::from_steps`] were wrong, or the engine or the machine is at
    /// fault. Nothing was added to the resolution.
    #[error("the resolution is inconsistent at s = {s}, t = {t}")]
    #[allow(missing_docs)]
    Inconsistent { s: usize, t: i32 },
    /// A chain map needs more of a resolution.
    #[error("the resolution is not computed at s = {s}, t = {t}")]
    #[allow(missing_docs)]
    NotComputed { s: usize, t: i32 },
    /// A chain map was asked for from a resolution that is not over a subalgebra.
    #[error("there are no chain maps between resolutions over these algebras")]
    ForeignAlgebra,
    /// What was to be lifted does not fit the resolutions, or is not zero on boundaries.
    #[error("the map to be lifted is not a cocycle")]
    NotACocycle,
    /// [`Resolution::lengthen`] was given a presentation that does not continue its own.
    #[error("the presentation belongs to another module")]
    ForeignModule,
    /// Of the maps, only those from a shared resolution can be made.
    #[error("this cannot be done with a resolution that is shared among ranks")]
    Shared,
    /// Another rank met this error.
    #[error("{0}")]
    Remote(String),
    /// [`Resolution::solve`] was given an element that is not in the image of d.
    #[error("the element is not a boundary")]
    NotABoundary,
    /// Some vectors are too long for their module, of another prime, or not the ones that are due.
    #[error("the vectors do not fit their module")]
    ForeignVector,
    /// A map of free modules was used in a degree that needs more of the algebra than there is.
    #[error("degree {t} is past the limit of the algebra")]
    #[allow(missing_docs)]
    PastTheAlgebra { t: i32 },
    /// A [`crate::Shelf`] has lost something. The resolution has to be made or loaded again.
    #[error("{0}")]
    Shelf(String),
}

/// A minimal free resolution of a finitely presented module.
#[derive(Debug)]
pub struct Resolution {
    pub(crate) presentation: Presentation,
    pub(crate) tables: Tables,
    pub(crate) settings: Settings,
    pub(crate) cluster: Cluster,
    pub(crate) ideals: Ideals,
    /// F_(−1), F_0, F_1, ….
    pub(crate) modules: Vec<FreeModule>,
    /// Level s is a Gröbner basis of the image of F_s. At level 0 that includes the relations, and
    /// reduction there is Algorithm 7.1 of the paper: it makes the presentation minimal. Those of other
    /// ranks are empty.
    pub(crate) levels: Vec<GroebnerBasis>,
    pub(crate) region: Region,
    /// If it is shared: this rank's own resolution of the module that chain maps last went to.
    pub(crate) target: Mutex<Option<Box<Self>>>,
}

impl Resolution {
    /// A resolution with nothing computed yet.
    pub fn new(presentation: Presentation, settings: Settings) -> Result<Self, Error> {
        Self::on(Cluster::default(), presentation, settings)
    }

    /// The same, with its levels shared among the ranks of a cluster. The ranks can work on only one
    /// call at a time.
    pub fn on(
        mut cluster: Cluster,
        presentation: Presentation,
        settings: Settings,
    ) -> Result<Self, Error> {
        let algebra = Arc::clone(presentation.algebra());
        let kernels = Kernels::new(algebra.prime().get(), settings.instruction_set)?;
        cluster.open(&presentation);
        let mut tables = Tables::new(algebra, kernels, Scratch(settings.scratch));
        tables.shelving = cluster.shelving();
        Ok(Self {
            tables,
            settings,
            cluster,
            ideals: Ideals::default(),
            modules: vec![presentation.generators().iter().copied().collect()],
            levels: Vec::new(),
            region: Region::empty(&presentation),
            target: Mutex::default(),
            presentation,
        })
    }

    /// The module that is resolved.
    pub fn presentation(&self) -> &Presentation {
        &self.presentation
    }

    /// Takes more of an infinite module's presentation, if this one goes further.
    pub fn lengthen(&mut self, presentation: &Presentation) -> Result<(), Error> {
        if !presentation.agrees_with(&self.presentation) {
            return Err(Error::ForeignModule);
        }
        if presentation.is_longer_than(&self.presentation) {
            self.cluster.order(|_| Command::Lengthen(Module::new(presentation)));
            self.modules[0] = presentation.generators().iter().copied().collect();
            self.presentation = presentation.clone();
        }
        Ok(())
    }

    /// The bidegrees that are computed.
    pub fn region(&self) -> &Region {
        &self.region
    }

    /// Computes all of `goal`.
    pub fn extend(&mut self, goal: &Region) -> Result<(), Error> {
        while self.next_degree(goal)?.is_some() {}
        Ok(())
    }

    /// Computes the lowest degree of `goal` that is not done, and returns the steps that add
    /// anything, by rising s. If all of `goal` is done it returns `None`.
    pub fn next_degree(&mut self, goal: &Region) -> Result<Option<Vec<ShortStep>>, Error> {
        self.check(goal)?;
        let Some((t, levels)) = self.region.next_degree(goal) else { return Ok(None) };
        self.cluster.order(|_| Command::Advance(goal.tops().to_vec()));
        self.reserve(goal.tops().len());
        let last = goal.tops().iter().copied().max().unwrap_or(t);
        let clock = self.cluster.clock();
        let steps = self.add_degree(t, &levels)?;
        let mut steps: Vec<ShortStep> = self.cluster.gather(steps).into_iter().flatten().collect();
        steps.sort_unstable_by_key(|step| step.s);
        if self.cluster.is_shared() && t < last {
            self.cluster.balance(&clock, &mut self.levels, &self.ideals);
        }
        Ok(Some(steps))
    }

    fn add_degree(&mut self, t: i32, levels: &[usize]) -> Result<Vec<ShortStep>, Error> {
        let steps = degree::resolve(self, t, levels);
        let mut steps = self.check_shelf().and(steps)?;
        steps.retain(|step| !step.is_empty());
        self.add_steps(&steps)?;
        self.region.grow(t, levels);
        self.ideals.trim(&self.tables, t + 1);
        Ok(steps)
    }

    /// What each rank holds and has sent.
    pub fn holdings(&self) -> Vec<Holding> {
        self.cluster.order(|_| Command::Report);
        self.cluster.gather(self.cluster.holding(&self.levels))
    }

    /// The dimension of Ext^(s,t), or `None` if it is not computed.
    pub fn dimension(&self, s: usize, t: i32) -> Option<usize> {
        self.region.contains(s, t).then(|| self.modules[s + 1].generators_in(t).len())
    }

    /// F_s, as far as it is computed.
    pub fn module(&self, s: usize) -> Option<&FreeModule> {
        self.modules[1..].get(s).filter(|_| s < self.region.tops().len())
    }

    /// The differential of a generator of F_s, in rising order of its terms, or `None` if there is
    /// no such generator or another rank has it. For s = 0 it is in terms of the presentation's generators.
    pub fn differential(&self, s: usize, generator: usize) -> Option<Vec<Term>> {
        let t = *self.module(s)?.degrees().get(generator)?;
        let (target, own) = (self.target(s, t), (generator..generator + 1, t));
        let differential = self.levels[s]
            .differentials
            .get(&self.tables, &self.modules[s], own, i32::MIN)
            .pop()?;
        let terms = differential.entries_from(0).map(|(index, coefficient)| {
            let (generator, operation) = target.term(index);
            Term { generator, operation, coefficient }
        });
        Some(terms.collect())
    }

    /// Fails if its [shelf](crate::Shelf) has lost anything. The methods that can fail call this themselves. The others
    /// then give no differentials.
    pub fn check_shelf(&self) -> Result<(), Error> {
        self.tables.shelving.check()
    }

    /// F_s in degree t.
    pub(crate) fn source(&self, s: usize, t: i32) -> Coordinates<'_> {
        self.target(s + 1, t)
    }

    /// F_(s−1) in degree t.
    pub(crate) fn target(&self, s: usize, t: i32) -> Coordinates<'_> {
        self.modules[s].coordinates(&self.tables.algebra, t)
    }

    fn check(&self, region: &Region) -> Result<(), Error> {
        let own = Region::from_tops(&self.presentation, region.tops().to_vec());
        if own.as_ref() == Some(region) { Ok(()) } else { Err(Error::ForeignRegion) }
    }

    fn reserve(&mut self, levels: usize) {
        self.levels.resize_with(self.levels.len().max(levels), GroebnerBasis::default);
        self.modules.resize_with(self.levels.len() + 1, FreeModule::default);
    }

    /// Adds this rank's steps of one degree, which are in order of s, and every rank's generators. If any
    /// rank's steps are wrong in a way that can be seen at once, it adds nothing.
    pub(crate) fn add_steps(&mut self, steps: &[ShortStep]) -> Result<(), Error> {
        let Self { tables, ideals, modules, levels, cluster, region, .. } = self;
        let (mut growths, mut wrong) = (Vec::new(), Vec::new());
        for step @ &ShortStep { s, t, .. } in steps {
            let growth = Growth::new(tables, &levels[s], [&modules[s + 1], &modules[s]], step);
            match growth.filter(|_| t >= region.bottom() + s as i32) {
                Some(growth) => growths.push(growth),
                None => wrong.push((s, t)),
            }
        }
        find_values(tables, levels, &mut growths);
        tables.shelving.check()?;
        wrong.extend(growths.iter().filter_map(Growth::wrong_lead));
        let counts: Vec<_> =
            steps.iter().map(|step| (step.s, step.t, step.differentials.len())).collect();
        let (wrong, counts): (Vec<_>, Vec<_>) = cluster.pool((wrong, counts)).into_iter().unzip();
        if let Some((s, t)) = wrong.into_iter().flatten().min() {
            return Err(Error::Inconsistent { s, t });
        }
        let levels = levels.iter_mut().enumerate().filter_map(|(s, level)| {
            Some((level, &growths[steps.binary_search_by_key(&s, |step| step.s).ok()?]))
        });
        parallel::map(levels.collect(), |(level, growth)| level.grow(tables, ideals, growth));
        drop(growths);
        shelve(tables, &mut self.levels);
        counts.into_iter().flatten().for_each(|(s, t, count)| modules[s + 1].push(t, count));
        Ok(())
    }
}
