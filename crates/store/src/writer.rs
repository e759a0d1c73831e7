//! Extending a stored resolution.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use rayon::prelude::*;
use steenrod_algebra::Presentation;
use steenrod_engine::{Region, Resolution, Settings};
use steenrod_ext::Multiples;

use crate::module::Module;
use crate::record::Record;
use crate::schema::{Database, Document, Progress};
use crate::{Cause, Error, FORMAT_VERSION, Store, multiples};

/// Degrees that finish within this time of the last commit wait for the next one.
const COMMIT_INTERVAL: Duration = Duration::from_millis(250);

/// A writer lets go of its lock for an instant at each commit. A newcomer that slips in steps aside
/// for this long, so that it is the newcomer who is refused.
const COURTESY: Duration = Duration::from_millis(30);

/// A resolution whose new degrees are committed to a store as they finish.
///
/// It holds SQLite's write lock, which ends with the process however that ends.
#[derive(Debug)]
pub struct Writer {
    path: PathBuf,
    database: Database,
    resolution: Resolution,
    /// What the file holds, and what is computed beyond that.
    committed: Progress,
    pending: Vec<Record>,
    last_commit: Instant,
    /// After a failed write the resolution is ahead of the file for good.
    failed: bool,
}

impl Store {
    /// Takes the right to write, and loads the resolution.
    pub fn into_writer(self, settings: Settings) -> Result<Writer, Error> {
        let path = self.path.clone();
        let store = self.locked().map_err(|cause| cause.in_writing().at(&path))?;
        let resolution = store.resolution(settings)?;
        let (database, committed) = (store.database, store.progress);
        Ok(Writer {
            path,
            database,
            resolution,
            committed,
            pending: Vec::new(),
            last_commit: Instant::now(),
            failed: false,
        })
    }

    fn locked(self) -> Result<Self, Cause> {
        self.database.lock(Duration::ZERO)?;
        self.database.commit()?;
        std::thread::sleep(COURTESY);
        self.database.lock(Duration::ZERO)?;
        let stored: Module = self.database.read(Document::Module)?;
        let unchanged = self.database.read::<Progress>(Document::Progress)? == self.progress
            && stored.presentation()? == self.presentation
            && self.database.identify(&self.path)? == self.format;
        let mut store = if unchanged {
            self
        } else {
            let wanted = self.longer.unwrap_or(self.presentation);
            Self::load(&self.path, self.database)?.holding(&self.name, &wanted)?
        };
        // These are committed with the first new result.
        if store.format < FORMAT_VERSION {
            store.database.upgrade()?;
        }
        if let Some(longer) = store.longer.take() {
            store.database.write(Document::Module, &Module::new(&store.name, &longer))?;
            store.presentation = longer;
        }
        Ok(store)
    }
}

impl Writer {
    /// The resolution so far.
    pub fn resolution(&self) -> &Resolution {
        &self.resolution
    }

    /// Closes the store. Degrees that were waiting for the next commit are not stored.
    pub fn into_resolution(self) -> Resolution {
        self.resolution
    }

    /// Computes and stores the lowest degree of `goal` that is not done. It returns false, with
    /// everything committed, if there is none.
    pub fn advance(&mut self, goal: &Region) -> Result<bool, Error> {
        self.check()?;
        let steps =
            self.resolution.advance(goal).map_err(|error| Cause::from(error).at(&self.path))?;
        self.write(|writer| {
            writer.pending.extend(
                steps.par_iter().flatten().map(Record::new).collect::<Result<Vec<_>, _>>()?,
            );
            let is_due = steps.is_none() || writer.last_commit.elapsed() >= COMMIT_INTERVAL;
            if is_due && writer.resolution.region().tops() != writer.committed.tops {
                writer.commit()
            } else {
                Ok(())
            }
        })?;
        Ok(steps.is_some())
    }

    /// Takes more of an infinite module's presentation, if this one goes further.
    pub fn lengthen(&mut self, presentation: &Presentation) -> Result<(), Error> {
        self.check()?;
        let is_longer = presentation.is_longer_than(self.resolution.presentation());
        self.resolution
            .lengthen(presentation)
            .map_err(|error| Cause::from(error).at(&self.path))?;
        self.write(|writer| {
            if is_longer {
                let stored: Module = writer.database.read(Document::Module)?;
                writer
                    .database
                    .write(Document::Module, &Module::new(&stored.name, presentation))?;
            }
            Ok(())
        })
    }

    /// Stores some classes' multiples in place of any earlier ones, and commits.
    pub fn add_multiples(&mut self, multiples: &[Multiples]) -> Result<(), Error> {
        self.write(|writer| {
            for row in multiples.iter().map(multiples::Row::new) {
                let (row, sum) = (row?, writer.committed.products_sum);
                writer.committed.products_sum =
                    sum.wrapping_add(row.checksum).wrapping_sub(writer.database.replace(&row)?);
            }
            writer.commit()
        })
    }

    fn check(&self) -> Result<(), Error> {
        if self.failed {
            Err(Cause::Write("an earlier write failed".to_owned()).at(&self.path))
        } else {
            Ok(())
        }
    }

    fn write(&mut self, write: impl FnOnce(&mut Self) -> Result<(), Cause>) -> Result<(), Error> {
        self.check()?;
        write(self).map_err(|cause| {
            self.failed = true;
            cause.in_writing().at(&self.path)
        })
    }

    fn commit(&mut self) -> Result<(), Cause> {
        self.committed.tops = self.resolution.region().tops().to_vec();
        for record in self.pending.drain(..) {
            self.database.insert(&record)?;
            self.committed.count(&record);
        }
        self.database.write(Document::Progress, &self.committed)?;
        self.database.commit()?;
        self.database.lock(100 * COURTESY)?;
        if self.database.read::<Progress>(Document::Progress)? != self.committed {
            return Err(Cause::Busy);
        }
        self.last_commit = Instant::now();
        Ok(())
    }
}
