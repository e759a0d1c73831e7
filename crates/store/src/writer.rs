//! Extending a stored resolution.

use std::path::PathBuf;
use std::time::Duration;

use steenrod_algebra::Presentation;
use steenrod_engine::{Cluster, Region, Resolution, Settings};
use steenrod_ext::Multiples;

use crate::committer::{COURTESY, Committer};
use crate::module::Module;
use crate::schema::{Document, Progress};
use crate::{Cause, Error, FORMAT_VERSION, Store, multiples};

/// A resolution whose new degrees are committed to a store as they finish.
///
/// It holds SQLite's write lock, which ends with the process however that ends.
#[derive(Debug)]
pub struct Writer {
    path: PathBuf,
    resolution: Resolution,
    committer: Committer,
    /// After a failed write the resolution is ahead of the file for good.
    failed: bool,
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
        let committer = Committer::new(store.database, store.progress);
        Ok(Writer { path, resolution, committer, failed: false })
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

    /// Computes the lowest degree of `goal` that is not done. The ones before are committed in the
    /// background, so a failure to write them may be reported by a later call. It returns false,
    /// with everything committed, if there is no such degree.
    pub fn advance(&mut self, goal: &Region) -> Result<bool, Error> {
        self.write(Committer::start_if_due)?;
        match self.resolution.advance(goal) {
            Ok(Some(steps)) => {
                self.committer.pending.extend(steps);
                Ok(true)
            }
            Ok(None) => self.flush().map(|()| false),
            Err(error) => {
                self.write(|committer, _| committer.file().map(drop))?;
                Err(Cause::from(error).at(&self.path))
            }
        }
    }

    /// Commits all the degrees that are done.
    pub fn flush(&mut self) -> Result<(), Error> {
        self.write(|committer, tops| {
            let is_behind = committer.file()?.committed.tops != tops;
            if is_behind { committer.commit(tops) } else { Ok(()) }
        })
    }

    /// Takes more of an infinite module's presentation, if this one goes further.
    pub fn lengthen(&mut self, presentation: &Presentation) -> Result<(), Error> {
        self.check()?;
        let is_longer = presentation.is_longer_than(self.resolution.presentation());
        self.resolution
            .lengthen(presentation)
            .map_err(|error| Cause::from(error).at(&self.path))?;
        self.write(|committer, _| {
            if is_longer {
                let file = committer.file()?;
                let stored: Module = file.database.read(Document::Module)?;
                file.database.write(Document::Module, &Module::new(&stored.name, presentation))?;
            }
            Ok(())
        })
    }

    /// Stores some classes' multiples in place of any earlier ones, and commits.
    pub fn add_multiples(&mut self, multiples: &[Multiples]) -> Result<(), Error> {
        self.write(|committer, tops| {
            let mut file = committer.file()?;
            for row in multiples.iter().map(multiples::Row::new) {
                let (row, sum) = (row?, file.committed.products_sum);
                file.committed.products_sum =
                    sum.wrapping_add(row.checksum).wrapping_sub(file.database.replace(&row)?);
            }
            drop(file);
            committer.commit(tops)
        })
    }

    fn check(&self) -> Result<(), Error> {
        if self.failed {
            Err(Cause::Write("an earlier write failed".to_owned()).at(&self.path))
        } else {
            Ok(())
        }
    }

    /// Runs something that writes, given the tops of the region that is computed.
    fn write(
        &mut self,
        write: impl FnOnce(&mut Committer, Vec<i32>) -> Result<(), Cause>,
    ) -> Result<(), Error> {
        self.check()?;
        write(&mut self.committer, self.resolution.region().tops().to_vec()).map_err(|cause| {
            self.failed = true;
            cause.in_writing().at(&self.path)
        })
    }
}
