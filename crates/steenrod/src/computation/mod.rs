//! Ext of one module, computed as far as it is asked for, in memory or in a store.

mod calibration;
mod chart;
mod error;
mod estimate;
mod evaluate;
mod export;
mod maps;
mod ring;

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use steenrod_algebra::{Module, ModuleError, Presentation};
use steenrod_engine::{Cluster, Holding, Range, Region, Resolution, Settings};
use steenrod_ext::{Dimensions, Products, Structure};
use steenrod_store::{Store, Writer};

pub use chart::ChartOptions;
pub use error::Error;
pub use estimate::{Estimate, machine_memory};
pub use evaluate::{Coset, Value};
pub use export::replace;

/// How far a computation has got.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A resolution is about to grow by a degree towards a goal.
    Resolving(&'a Resolution, &'a Region),
    /// Chain maps are being lifted, and about this fraction of the work is done.
    Lifting(f64),
    /// The one or the other is over.
    Finished,
}

/// It is told of every [`Event`], and can stop the computation.
pub type Watcher = Arc<dyn Fn(Event<'_>) -> ControlFlow<()> + Send + Sync>;

/// Choices that change no result.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The engine's.
    pub settings: Settings,
    /// The file to keep the resolution and its products in.
    pub store: Option<PathBuf>,
    /// Another for F_p, which the products of any other module need.
    pub sphere_store: Option<PathBuf>,
    /// A limit on memory, in bytes. A quarter of it is the engine's scratch space, and a range that
    /// is expected to need more than all of it, or more disk than is free, is refused.
    pub memory: Option<u64>,
    /// Who follows the progress.
    pub watcher: Option<Watcher>,
    /// Ranks to share the module's resolution and its products with. With several, the limit on memory
    /// is for each, and there are no Massey products, maps into the resolution or differentials.
    pub cluster: Cluster,
}

/// Ext(M, F_p) for one module M. Each question computes what it needs, and that is kept.
///
/// ```
/// use steenrod::engine::Range;
/// use steenrod::formats::{ModuleOptions, find_module};
/// use steenrod::{Ext, Options};
///
/// let tmf = find_module("tmf", &ModuleOptions::default())?;
/// let mut ext = Ext::new("tmf", tmf.module.change_of_rings(), Options::default());
/// assert_eq!(ext.structure(Range::default().max_t(60))?.indecomposables().len(), 13);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Ext {
    name: String,
    module: Module,
    options: Options,
    /// As much as has been needed.
    presentation: Option<Presentation>,
    backing: Backing,
    /// The last goal that was found to fit.
    fitting: Option<Region>,
    products: Option<Products>,
    /// The last one that was asked for.
    structure: Option<Arc<Structure>>,
    sphere: Option<Box<Self>>,
}

enum Backing {
    Nothing,
    Memory(Box<Resolution>),
    Stored(Box<Store>),
    Writing(Box<Writer>),
}

impl Backing {
    fn resolution(&self) -> Option<&Resolution> {
        match self {
            Self::Memory(resolution) => Some(resolution),
            Self::Writing(writer) => Some(writer.resolution()),
            Self::Nothing | Self::Stored(_) => None,
        }
    }
}

impl Options {
    /// Sets both stores. The sphere's is by default beside the other, with `.sphere` after its name.
    pub fn keep_in(&mut self, store: Option<PathBuf>, sphere_store: Option<PathBuf>) {
        let beside = store.clone().map(|mut store| {
            store.as_mut_os_string().push(".sphere");
            store
        });
        (self.store, self.sphere_store) = (store, sphere_store.or(beside));
    }

    /// The engine's settings, within the limit on memory.
    pub fn settings(&self) -> Settings {
        let mut settings = self.settings;
        let share = self
            .memory
            .map_or(usize::MAX, |limit| (limit as f64 * estimate::SCRATCH_SHARE) as usize);
        settings.scratch = settings.scratch.min(share);
        settings
    }

    fn tell(&self, event: Event<'_>) -> Result<(), Error> {
        if self.watcher.as_ref().is_some_and(|watcher| watcher(event).is_break()) {
            Err(Error::Stopped)
        } else {
            Ok(())
        }
    }
}

impl Ext {
    /// Nothing is computed or opened yet. The name is for display.
    pub fn new(name: &str, module: &Module, options: Options) -> Self {
        Self {
            name: name.to_owned(),
            module: module.clone(),
            options,
            presentation: None,
            backing: Backing::Nothing,
            fitting: None,
            products: None,
            structure: None,
            sphere: None,
        }
    }

    /// The module's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The module.
    pub fn module(&self) -> &Module {
        &self.module
    }

    /// The dimensions in a range. If a store has them, it is only read.
    pub fn dimensions(&mut self, range: Range) -> Result<Dimensions, Error> {
        let goal = self.region(range)?;
        if self.options.store.as_ref().is_none_or(|path| !path.exists()) {
            self.check_fit(&goal)?;
        }
        if let Some(stored) = self.stored()?.and_then(|store| store.dimensions().restrict(&goal)) {
            return Ok(stored);
        }
        Dimensions::of(self.extend(&goal)?).restrict(&goal).ok_or(Error::Incomplete)
    }

    /// The resolution, through a range at least.
    pub fn resolution(&mut self, range: Range) -> Result<&Resolution, Error> {
        let goal = self.region(range)?;
        self.extend(&goal)
    }

    /// What each rank holds of the resolution. It is empty if none has been needed.
    pub fn holdings(&self) -> Vec<Holding> {
        self.backing.resolution().map_or(Vec::new(), Resolution::holdings)
    }

    /// What the resolution of a range will take, from a run of a few seconds. No store is opened.
    pub fn estimate(&mut self, range: Range) -> Result<Estimate, Error> {
        let goal = self.region(range)?;
        self.estimate_with(&goal, estimate::FULL)
    }

    fn estimate_with(&self, goal: &Region, effort: f64) -> Result<Estimate, Error> {
        let presentation = self.presentation.as_ref().ok_or(Error::Incomplete)?;
        estimate::estimate(presentation, goal, &self.options, effort)
    }

    /// Refuses a goal that is not expected to fit. A glance is enough if it shows a wide margin.
    fn check_fit(&mut self, goal: &Region) -> Result<(), Error> {
        let is_done = |known: &Region| known.covers(goal);
        let is_known = self
            .fitting
            .iter()
            .chain(self.backing.resolution().map(Resolution::region))
            .any(is_done);
        let Some(limit) = self.options.memory.filter(|_| !is_known) else { return Ok(()) };
        let disk = self.options.store.as_deref().and_then(estimate::room_for).unwrap_or(u64::MAX);
        let glance = self.estimate_with(goal, estimate::GLANCE)?;
        if !glance.fits_easily(limit, disk) {
            let estimate = self.estimate_with(goal, estimate::FULL)?;
            if estimate.least_memory > limit {
                return Err(Error::Memory { needed: estimate.least_memory, limit });
            }
            if estimate.disk > disk {
                return Err(Error::Disk { needed: estimate.disk, free: disk });
            }
        }
        self.fitting = Some(goal.clone());
        Ok(())
    }

    /// The bidegrees of a range. It builds as much of the module as they need.
    pub fn region(&mut self, range: Range) -> Result<Region, Error> {
        let through = range.reach(&self.module)?;
        Ok(range.region(self.presentation(through)?)?)
    }

    fn presentation(&mut self, through: i32) -> Result<&Presentation, Error> {
        if self
            .presentation
            .as_ref()
            .is_none_or(|own| own.known_through().is_some_and(|known| known < through))
        {
            self.presentation =
                Some(self.module.presentation(through).map_err(|error| self.blame(error))?.0);
        }
        Ok(self.presentation.as_ref().expect("it was just made"))
    }

    fn blame(&self, error: ModuleError) -> Error {
        Error::Module { name: self.name.clone(), error: Box::new(error) }
    }

    /// Opens the store if there is one, and returns it unless it is being written.
    fn stored(&mut self) -> Result<Option<&Store>, Error> {
        if let (Backing::Nothing, Some(path), Some(presentation)) =
            (&self.backing, &self.options.store, &self.presentation)
        {
            self.backing =
                Backing::Stored(Box::new(Store::open_for(path, &self.name, presentation)?));
        }
        Ok(if let Backing::Stored(store) = &self.backing { Some(store) } else { None })
    }

    /// Loads the resolution, and computes the rest of a region that [`Self::region`] has covered.
    fn extend(&mut self, goal: &Region) -> Result<&Resolution, Error> {
        self.check_fit(goal)?;
        self.products()?;
        let (presentation, settings) =
            (self.presentation.as_ref().ok_or(Error::Incomplete)?, self.options.settings());
        let cluster = self.options.cluster.clone();
        self.backing = match std::mem::replace(&mut self.backing, Backing::Nothing) {
            Backing::Nothing => {
                Backing::Memory(Box::new(Resolution::on(cluster, presentation.clone(), settings)?))
            }
            Backing::Stored(store) => {
                Backing::Writing(Box::new(store.into_writer_on(cluster, settings)?))
            }
            loaded => loaded,
        };
        match &mut self.backing {
            Backing::Memory(resolution) => resolution.lengthen(presentation)?,
            Backing::Writing(writer) => writer.lengthen(presentation)?,
            Backing::Nothing | Backing::Stored(_) => {}
        }
        if self.backing.resolution().is_some_and(|known| known.region().covers(goal)) {
            return self.backing.resolution().ok_or(Error::Incomplete);
        }
        let mut advance = || loop {
            self.options.tell(Event::Resolving(
                self.backing.resolution().ok_or(Error::Incomplete)?,
                goal,
            ))?;
            let advanced = match &mut self.backing {
                Backing::Memory(resolution) => resolution.advance(goal)?.is_some(),
                Backing::Writing(writer) => writer.advance(goal)?,
                Backing::Nothing | Backing::Stored(_) => false,
            };
            if !advanced {
                return Ok(());
            }
        };
        let outcome: Result<(), Error> = advance();
        if let (Err(Error::Stopped), Backing::Writing(writer)) = (&outcome, &mut self.backing) {
            writer.flush()?;
        }
        outcome.and(self.options.tell(Event::Finished))?;
        self.backing.resolution().ok_or(Error::Incomplete)
    }

    /// The table of products, which starts as the stored one.
    fn products(&mut self) -> Result<&mut Products, Error> {
        let stored = self
            .products
            .is_none()
            .then(|| Ok::<_, Error>(self.stored()?.map(Store::products).transpose()?));
        let (stored, prime, is_ring) =
            (stored.transpose()?.flatten(), self.module.algebra().prime(), self.is_ring());
        self.stored()?;
        Ok(self
            .products
            .get_or_insert_with(|| stored.unwrap_or_else(|| Products::new(prime, is_ring))))
    }
}
