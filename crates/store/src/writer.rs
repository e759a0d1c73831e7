//! Extending a stored resolution.

use std::panic::resume_unwind;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use steenrod_algebra::Presentation;
use steenrod_engine::{Cluster, Region, Resolution, Settings, Step};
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
    resolution: Resolution,
    file: File,
    /// After a failed write the resolution is ahead of the file for good.
    failed: bool,
}

#[derive(Debug)]
struct File {
    database: Database,
    /// What it holds, and what is computed beyond that.
    committed: Progress,
    pending: Vec<Step>,
    last_commit: Instant,
}

impl Store {
    /// Takes the right to write, and loads the resolution.
    pub fn into_writer(self, settings: Settings) -> Result<Writer, Error> {
        self.into_writer_on(Cluster::default(), settings)
    }

    /// The same, with the resolution shared among the ranks of a cluster. Only this one uses the file.
    pub fn into_writer_on(self, cluster: Cluster, settings: Settings) -> Result<Writer, Error> {
        let path = self.path.clone();
        let store = self.locked().map_err(|cause| cause.in_writing().at(&path))?;
        let resolution = store.resolution_on(cluster, settings)?;
        let (database, committed) = (store.database, store.progress);
        let file = File { database, committed, pending: Vec::new(), last_commit: Instant::now() };
        Ok(Writer { path, resolution, file, failed: false })
    }

    fn locked(self) -> Result<Self, Cause> {
        self.database.lock(Duration::ZERO)?;
        // If nothing was ever committed, no writer is between two commits.
        if self.database.read::<Progress>(Document::Progress)? != Progress::default() {
            self.database.commit()?;
            std::thread::sleep(COURTESY);
            self.database.lock(Duration::ZERO)?;
        }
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

    /// Computes the lowest degree of `goal` that is not done, and meanwhile commits the ones before.
    /// It returns false, with everything committed, if there is none.
    pub fn advance(&mut self, goal: &Region) -> Result<bool, Error> {
        self.check()?;
        let Self { resolution, file, .. } = self;
        let tops = resolution.region().tops().to_vec();
        let is_due = file.last_commit.elapsed() >= COMMIT_INTERVAL && tops != file.committed.tops;
        let (steps, committed) = std::thread::scope(|scope| {
            let commit = is_due.then(|| scope.spawn(|| file.commit(tops)));
            let steps = resolution.advance(goal);
            (
                steps,
                commit.map_or(Ok(()), |commit| {
                    commit.join().unwrap_or_else(|panic| resume_unwind(panic))
                }),
            )
        });
        self.write(|_| committed)?;
        match steps.map_err(|error| Cause::from(error).at(&self.path))? {
            Some(steps) => self.file.pending.extend(steps),
            None => return self.flush().map(|()| false),
        }
        Ok(true)
    }

    /// Commits all the degrees that are done.
    pub fn flush(&mut self) -> Result<(), Error> {
        let tops = self.resolution.region().tops().to_vec();
        self.write(|file| if tops == file.committed.tops { Ok(()) } else { file.commit(tops) })
    }

    /// Takes more of an infinite module's presentation, if this one goes further.
    pub fn lengthen(&mut self, presentation: &Presentation) -> Result<(), Error> {
        self.check()?;
        let is_longer = presentation.is_longer_than(self.resolution.presentation());
        self.resolution
            .lengthen(presentation)
            .map_err(|error| Cause::from(error).at(&self.path))?;
        self.write(|file| {
            if is_longer {
                let stored: Module = file.database.read(Document::Module)?;
                file.database.write(Document::Module, &Module::new(&stored.name, presentation))?;
            }
            Ok(())
        })
    }

    /// Stores some classes' multiples in place of any earlier ones, and commits.
    pub fn add_multiples(&mut self, multiples: &[Multiples]) -> Result<(), Error> {
        let tops = self.resolution.region().tops().to_vec();
        self.write(|file| {
            for row in multiples.iter().map(multiples::Row::new) {
                let (row, sum) = (row?, file.committed.products_sum);
                file.committed.products_sum =
                    sum.wrapping_add(row.checksum).wrapping_sub(file.database.replace(&row)?);
            }
            file.commit(tops)
        })
    }

    fn check(&self) -> Result<(), Error> {
        if self.failed {
            Err(Cause::Write("an earlier write failed".to_owned()).at(&self.path))
        } else {
            Ok(())
        }
    }

    fn write(&mut self, write: impl FnOnce(&mut File) -> Result<(), Cause>) -> Result<(), Error> {
        self.check()?;
        write(&mut self.file).map_err(|cause| {
            self.failed = true;
            cause.in_writing().at(&self.path)
        })
    }
}

impl File {
    /// Commits the pending steps, which bring it up to these tops.
    fn commit(&mut self, tops: Vec<i32>) -> Result<(), Cause> {
        self.committed.tops = tops;
        let mut compressor =
            zstd::bulk::Compressor::new(1).map_err(|error| Cause::Write(error.to_string()))?;
        for step in self.pending.drain(..) {
            let record = Record::new(&step, &mut compressor)?;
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
