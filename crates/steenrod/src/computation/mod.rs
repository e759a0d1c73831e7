//! Ext of one module, computed as far as it is asked for, in memory or in a store.

mod backing;
mod building;
mod calibration;
mod chart;
mod error;
mod estimate;
mod evaluate;
mod export;
mod fit;
mod maps;
mod memory;
mod output;
mod ring;
mod shortcuts;

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use steenrod_algebra::{Module, ModuleError, Presentation};
use steenrod_engine::{Cluster, Holding, Range, Region, Resolution, Settings};
use steenrod_ext::{Dimensions, Products, Structure};
use steenrod_store::ShelfFile;

use backing::Backing;
pub use chart::ChartOptions;
pub use error::Error;
pub use estimate::Estimate;
pub use evaluate::{Coset, Value};
use fit::Need;
pub use memory::machine_memory;
pub use output::{check_output, replace};

/// A finite module that is no more [work](Module::work) than this, about a second, is stored whole
/// whatever the range. Then its store knows it from every other.
const STORED_WHOLE: f64 = 60_000.0;

/// How far a computation has got.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A resolution is about to grow by a degree towards a goal.
    Resolving(&'a Resolution, &'a Region),
    /// Chain maps are being lifted, and about this fraction of the work is done.
    Lifting(f64),
    /// A store is being proved, and about this fraction of the work is done.
    Proving(f64),
    /// One of those is over.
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
    /// A limit on memory, in bytes. A quarter of it is the engine's scratch space. With a store, the differentials
    /// past an eighth of it wait in a temporary file beside that. A range that is expected to need more than all of
    /// it, or more disk than is free, is refused.
    pub memory: Option<u64>,
    /// Who follows the progress.
    pub watcher: Option<Watcher>,
    /// Ranks to share the module's resolution and its products with. With several, the limit on memory
    /// is for each, and there are no Massey products, maps into the resolution or differentials.
    pub cluster: Cluster,
    /// The files that the module was read from. No export replaces them.
    pub inputs: Vec<PathBuf>,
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
    /// Whether its store is there for other modules too, so that it makes do without the lock.
    is_shared: bool,
    /// The last goals that were found to fit: for the resolution, and with its products.
    fitting: [Option<Region>; 2],
    products: Option<Products>,
    /// The last one that was asked for.
    structure: Option<Arc<Structure>>,
    sphere: Option<Box<Self>>,
    /// Ext of the module's summands, once dimensions have been asked for.
    summands: Option<Vec<Self>>,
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

    /// The files that no output may replace: the inputs, and the stores with what they keep beside them.
    pub fn protected(&self) -> Vec<PathBuf> {
        let stores = self.store.iter().chain(&self.sphere_store);
        let companions = stores.clone().flat_map(|store| steenrod_store::companions(store));
        self.inputs.iter().chain(stores).cloned().chain(companions).collect()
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

    /// Whether what is past the limit on memory can go on a shelf beside the store.
    fn has_shelf(&self) -> bool {
        self.store.is_some() && self.cluster.ranks() == 1
    }

    /// The ranks for a resolution that is made or loaded, or else a new shelf.
    fn holders(&self) -> Cluster {
        let cluster = self.cluster.clone();
        let Some((store, limit)) = self.store.as_ref().zip(self.memory) else { return cluster };
        let bytes = limit as f64 * estimate::UNSHELVED_SHARE;
        cluster.with_shelf(Arc::new(ShelfFile::beside(store)), bytes as usize)
    }

    /// The same choices for work that is kept in no file and shared with no rank.
    fn in_memory(&self) -> Self {
        Self { store: None, sphere_store: None, cluster: Cluster::default(), ..self.clone() }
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
            is_shared: false,
            fitting: [None, None],
            products: None,
            structure: None,
            sphere: None,
            summands: None,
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

    /// The choices that it was made with.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The dimensions in a range. If a store has them, it is only read.
    ///
    /// With no store to fill, they are found without the resolution where that is quicker: for s ≤ 1,
    /// and for a module whose [summands](Module::summands) are induced from smaller algebras. So are those
    /// for s ≤ 1 whose resolution would not fit.
    pub fn dimensions(&mut self, range: Range) -> Result<Dimensions, Error> {
        let direct = self.options.store.is_none().then(|| self.direct_dimensions(range));
        match direct.transpose()?.flatten().map_or_else(|| self.resolved_dimensions(range), Ok) {
            Err(error @ (Error::Memory { .. } | Error::Disk { .. }))
                if self.options.store.is_some() && shortcuts::is_low(range) =>
            {
                self.direct_dimensions(range)?.ok_or(error)
            }
            dimensions => dimensions,
        }
    }

    /// The dimensions in a range, from the resolution, which then has them.
    fn resolved_dimensions(&mut self, range: Range) -> Result<Dimensions, Error> {
        let goal = self.region(range)?;
        if !self.has_store() {
            self.check_fit(&goal, Need::Resolution)?;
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

    /// The bidegrees of a range. It builds as much of the module as they need.
    pub fn region(&mut self, range: Range) -> Result<Region, Error> {
        let through = range.reach(&self.module)?;
        if !self.is_built(through) {
            self.check_building(range)?;
        }
        Ok(range.region(self.presentation(through)?)?)
    }

    fn is_built(&self, through: i32) -> bool {
        self.presentation.as_ref().is_some_and(|own| building::reaches(own, through))
    }

    fn presentation(&mut self, through: i32) -> Result<&Presentation, Error> {
        if !self.is_built(through) {
            let module = &self.module;
            let is_worth_all = |&top: &i32| {
                top - module.bottom() <= module.algebra().max_degree() as i32
                    && module.work(top) <= STORED_WHOLE
            };
            let top = module.top().filter(|top| self.options.store.is_some() && is_worth_all(top));
            let whole = top.and_then(|top| module.presentation(top).ok());
            let built = whole.map_or_else(|| module.presentation(through), Ok);
            self.presentation = Some(built.map_err(|error| self.blame(error))?.0);
        }
        Ok(self.presentation.as_ref().expect("it was just made"))
    }

    fn blame(&self, error: ModuleError) -> Error {
        Error::of_module(&self.name, error)
    }

    /// The table of products, which starts as the stored one.
    fn products(&mut self) -> Result<&mut Products, Error> {
        let stored = self
            .products
            .is_none()
            .then(|| Ok::<_, Error>(self.stored()?.map(|store| store.products()).transpose()?));
        let (stored, prime, is_ring) =
            (stored.transpose()?.flatten(), self.module.algebra().prime(), self.is_ring());
        self.stored()?;
        Ok(self
            .products
            .get_or_insert_with(|| stored.unwrap_or_else(|| Products::new(prime, is_ring))))
    }
}
