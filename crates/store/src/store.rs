//! Reading a store.

use std::path::{Path, PathBuf};
use std::time::Duration;

use steenrod_algebra::Presentation;
use steenrod_engine::{Cluster, Region, Resolution, Settings, Step, Vector};
use steenrod_ext::{Coverage, Dimensions, Effort, Products};

use crate::module::Module;
use crate::schema::{Database, Document, Progress};
use crate::{Cause, Error, multiples, record};

/// A store as it was when it was opened. All its checksums were right then.
#[derive(Debug)]
pub struct Store {
    pub(crate) path: PathBuf,
    pub(crate) database: Database,
    pub(crate) progress: Progress,
    pub(crate) name: String,
    pub(crate) presentation: Presentation,
    /// More of the same module, which a writer will store.
    pub(crate) longer: Option<Presentation>,
    dimensions: Dimensions,
    /// The (t, s) of the steps, in order.
    steps: Vec<(i32, usize)>,
    pub(crate) products: Vec<multiples::Row>,
    pub(crate) format: i64,
}

impl Store {
    /// Opens an existing store.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Database::open(path, false)
            .and_then(|database| Self::load(path, database))
            .map_err(|cause| cause.at(path))
    }

    /// Opens a store for this module. If the file is missing or empty, it becomes one.
    ///
    /// The name is only for display: it is the presentations that must agree. If this one goes
    /// further than the stored one, a [`crate::Writer`] replaces that.
    pub fn open_for(
        path: impl AsRef<Path>,
        name: &str,
        presentation: &Presentation,
    ) -> Result<Self, Error> {
        let path = path.as_ref();
        let open = || {
            let database = Database::open(path, true)?;
            if matches!(database.identify(path), Err(Cause::Empty)) {
                create(path, &database, &Module::new(name, presentation))
                    .map_err(Cause::in_writing)?;
            }
            Self::load(path, database)?.holding(name, presentation)
        };
        open().map_err(|cause| cause.at(path))
    }

    /// Checks that the store is for this module.
    pub(crate) fn holding(self, name: &str, presentation: &Presentation) -> Result<Self, Cause> {
        if self.presentation.agrees_with(presentation) {
            let is_longer = presentation.is_longer_than(&self.presentation);
            return Ok(Self { longer: is_longer.then(|| presentation.clone()), ..self });
        }
        let describe =
            |name: &str, module: &Presentation| format!("{name:?} over {}", module.algebra());
        let (stored, wanted) =
            (describe(&self.name, &self.presentation), describe(name, presentation));
        Err(Cause::OtherModule {
            stored: if stored == wanted {
                format!("another module called {stored}")
            } else {
                stored
            },
            wanted,
        })
    }

    pub(crate) fn load(path: &Path, database: Database) -> Result<Self, Cause> {
        let (mut found, mut entries) = (Progress::default(), Vec::new());
        let (module, progress, format, products): (Module, Progress, _, _) =
            database.snapshot(|| {
                let format = database.identify(path)?;
                database.check_pages()?;
                database.for_each_record(|record| {
                    found.count(&record);
                    entries.push(((record.s, record.t), record.generators));
                    Ok(())
                })?;
                let products = if format > 1 { database.products()? } else { Vec::new() };
                Ok((
                    database.read(Document::Module)?,
                    database.read(Document::Progress)?,
                    format,
                    products,
                ))
            })?;
        let presentation = module.presentation()?;
        let region = Region::from_tops(&presentation, progress.tops.clone())
            .ok_or_else(|| Cause::damaged("its range is impossible"))?;
        if (found.steps, found.sum) != (progress.steps, progress.sum)
            || !entries.iter().all(|&((s, t), _)| region.contains(s, t))
        {
            return Err(Cause::damaged("its steps are not the ones that were written"));
        }
        if products.iter().fold(0, |sum: i64, row| sum.wrapping_add(row.checksum))
            != progress.products_sum
        {
            return Err(Cause::damaged("its products are not the ones that were written"));
        }
        let steps = entries.iter().map(|&((s, t), _)| (t, s)).collect();
        let dimensions = Dimensions::new(region, entries);
        Ok(Self {
            path: path.to_owned(),
            database,
            progress,
            name: module.name,
            presentation,
            longer: None,
            dimensions,
            steps,
            products,
            format,
        })
    }

    /// What the module was called when the store was made.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The module that is resolved.
    pub fn presentation(&self) -> &Presentation {
        &self.presentation
    }

    /// The dimensions of Ext, in the region that is stored.
    pub fn dimensions(&self) -> &Dimensions {
        &self.dimensions
    }

    /// The format of the file. A writer brings it up to [`crate::FORMAT_VERSION`].
    pub fn format(&self) -> i64 {
        self.format
    }

    /// The number of classes whose multiples are stored.
    pub fn lifted_classes(&self) -> usize {
        self.products.len()
    }

    /// The products that are stored.
    pub fn products(&self) -> Result<Products, Error> {
        let prime = self.presentation.algebra().prime();
        let mut products = Products::new(prime, self.presentation.is_trivial());
        for row in &self.products {
            products.insert(
                row.multiples(prime.get(), &self.dimensions)
                    .map_err(|cause| cause.at(&self.path))?,
            );
        }
        Ok(products)
    }

    /// A hash of all the differentials. They are canonical, so it depends only on the module and
    /// the region.
    pub fn fingerprint(&self) -> Result<u64, Error> {
        let mut hash = 0;
        for &(t, s) in &self.steps {
            let step = self.step(s, t).map_err(|cause| cause.at(&self.path))?;
            if !step.differentials.is_empty() {
                hash = record::checksum(
                    &[hash, s as i64, t.into()],
                    step.differentials.iter().map(Vector::as_bytes),
                );
            }
        }
        Ok(hash.cast_unsigned())
    }

    /// Loads the resolution into memory.
    pub fn resolution(&self, settings: Settings) -> Result<Resolution, Error> {
        self.resolution_on(Cluster::default(), settings)
    }

    pub(crate) fn resolution_on(
        &self,
        cluster: Cluster,
        settings: Settings,
    ) -> Result<Resolution, Error> {
        let degrees = self
            .steps
            .chunk_by(|a, b| a.0 == b.0)
            .map(|steps| steps.iter().map(|&(t, s)| self.step(s, t)).collect());
        let region = self.dimensions.region().clone();
        Resolution::restore_on::<Cause>(
            cluster,
            self.presentation.clone(),
            settings,
            region,
            degrees,
        )
        .map_err(|cause| cause.at(&self.path))
    }

    /// Checks the mathematics, with [`steenrod_ext::verify`].
    pub fn verify(&self, effort: Effort) -> Result<Coverage, Error> {
        let level = |level: usize| {
            self.steps
                .iter()
                .filter(|step| step.1 == level)
                .map(|&(t, s)| self.step(s, t))
                .collect()
        };
        steenrod_ext::verify::<Cause>(&self.presentation, &self.dimensions, level, effort)
            .map_err(|cause| cause.at(&self.path))
    }

    fn step(&self, s: usize, t: i32) -> Result<Step, Cause> {
        let algebra = self.presentation.algebra();
        let target = s.checked_sub(1).map_or_else(
            || self.presentation.generators().iter().copied().collect(),
            |s| self.dimensions.module(s),
        );
        let [source, target] = [self.dimensions.module(s), target]
            .map(|module| module.coordinates(algebra, t).dimension());
        self.database.record(s, t)?.step(algebra.prime().get(), source.max(target))
    }
}

fn create(path: &Path, database: &Database, module: &Module) -> Result<(), Cause> {
    database.lock(Duration::ZERO)?;
    // Another process may have got there first.
    if matches!(database.identify(path), Err(Cause::Empty)) {
        database.create_tables()?;
        database.write(Document::Module, module)?;
        database.write(Document::Progress, &Progress::default())?;
    }
    database.commit()
}
