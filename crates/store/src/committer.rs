//! Committing steps on a thread of their own, so that the computation does not wait for the disk.

use std::collections::HashMap;
use std::panic::resume_unwind;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{Builder, JoinHandle};
use std::time::{Duration, Instant};

use steenrod_engine::ShortStep;

use crate::backlog::{Backlog, Commit};
use crate::record::Packer;
use crate::schema::{Database, Document, Progress, Seal, Sealed};
use crate::{Cause, FORMAT_VERSION, Store, migration, multiples};

/// Degrees that finish within this time of the last commit wait for the next one.
const COMMIT_INTERVAL: Duration = Duration::from_millis(250);

/// No degree starts while a commit is older than this. That bounds what a slow disk leaves unsaved.
const MAX_LAG: Duration = Duration::from_secs(5);

/// A writer lets go of its lock for an instant at each commit. A newcomer that slips in steps aside
/// for this long, so that it is the newcomer who is refused.
pub(crate) const COURTESY: Duration = Duration::from_millis(30);

/// How long a commit waits for readers before it goes to the backlog. If there is one already, it waits
/// only for [`COURTESY`].
const WAIT_FOR_READERS: Duration = Duration::from_secs(1);

/// A store, and the steps that are on their way to it. Dropping it waits for a commit that has started.
#[derive(Debug)]
pub(crate) struct Committer {
    file: Arc<Mutex<File>>,
    /// The steps that no commit has taken.
    pub pending: Vec<ShortStep>,
    /// The commit under way, and when it started.
    running: Option<(JoinHandle<Result<(), Cause>>, Instant)>,
}

#[derive(Debug)]
pub(crate) struct File {
    pub lock: Option<Lock>,
    /// The state that this writer last read or wrote, and the checksums of the products in it.
    pub seal: Seal,
    pub committed: Progress,
    products: HashMap<multiples::Key, i64>,
    /// More of the module, for the next commit.
    pub module: Option<Sealed>,
    packer: Packer,
    last_commit: Instant,
}

/// The right to write. It ends with the process, however that ends.
#[derive(Debug)]
pub(crate) struct Lock {
    pub database: Database,
    /// The state of the tables.
    seal: Seal,
    pub backlog: Backlog,
}

impl Lock {
    pub(crate) fn take(file: &Path) -> Result<Self, Cause> {
        let database = Database::open(file, false)?;
        database.lock(Duration::ZERO)?;
        let progress: Progress = Document::Progress.unseal(&database.read(Document::Progress)?)?;
        database.try_writing()?;
        database.release()?;
        // If nothing was ever committed, no writer is between two commits.
        if progress != Progress::default() {
            std::thread::sleep(COURTESY);
        }
        database.lock(Duration::ZERO)?;
        database.identify()?;
        let seal = database.seal()?;
        Ok(Self { backlog: Backlog::read(&database.file, seal, |_| Ok(()))?, database, seal })
    }

    /// Puts the backlog and a commit in the tables, or if a reader is in the way, the commit in the backlog.
    fn write(&mut self, commit: Option<&Commit>, wait: Duration) -> Result<(), Cause> {
        let database = &self.database;
        database.release()?;
        let is_alone = match database.lock_out_readers(wait) {
            Err(Cause::Busy) => database.lock(100 * COURTESY).map(|()| false),
            locked => locked.map(|()| true),
        }?;
        if database.seal()? != self.seal {
            return Err(Cause::Busy);
        }
        if !is_alone {
            return commit.map_or(Ok(()), |commit| self.backlog.append(commit));
        }
        let is_old = database.identify()? < FORMAT_VERSION;
        let replayed = Backlog::read(&database.file, self.seal, |commit| database.apply(&commit))?;
        if replayed.seal != self.backlog.seal {
            return Err(Cause::Write("the backlog beside it was changed".to_owned()));
        }
        commit.map_or(Ok(()), |commit| database.apply(commit))?;
        if is_old {
            migration::shorten_steps(database)?;
        }
        database.commit()?;
        if is_old {
            // It gives the room back. If that fails, later steps take it.
            _ = database.execute_batch("VACUUM");
        }
        self.seal = commit.map_or(replayed.seal, Commit::seal);
        database.lock(100 * COURTESY)?;
        if database.seal()? != self.seal {
            return Err(Cause::Busy);
        }
        self.backlog.clear(self.seal);
        Ok(())
    }
}

fn lock(file: &Mutex<File>) -> MutexGuard<'_, File> {
    file.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Committer {
    pub(crate) fn new(store: &Store, lock: Option<Lock>) -> Self {
        let file = File {
            lock,
            seal: store.seal,
            committed: store.progress.clone(),
            products: store.products.iter().map(|(&key, row)| (key, row.checksum)).collect(),
            module: None,
            packer: Packer::default(),
            last_commit: Instant::now(),
        };
        Self { file: Arc::new(Mutex::new(file)), pending: Vec::new(), running: None }
    }

    /// The file, once the commit under way has ended.
    pub(crate) fn file(&mut self) -> Result<MutexGuard<'_, File>, Cause> {
        if let Some((commit, _)) = self.running.take() {
            commit.join().unwrap_or_else(|panic| resume_unwind(panic))?;
        }
        Ok(lock(&self.file))
    }

    /// Starts to commit the pending steps if that is due. They bring the file up to these tops.
    pub(crate) fn start_if_due(&mut self, tops: Vec<i32>) -> Result<(), Cause> {
        let running = self.running.as_ref();
        if running.is_some_and(|(commit, start)| !commit.is_finished() && start.elapsed() < MAX_LAG)
        {
            return Ok(());
        }
        if self.file()?.is_due(&tops) {
            let (file, steps) = (Arc::clone(&self.file), std::mem::take(&mut self.pending));
            let commit = Builder::new().spawn(move || lock(&file).commit(steps, Vec::new(), tops));
            let commit = commit.map_err(|error| Cause::Write(error.to_string()))?;
            self.running = Some((commit, Instant::now()));
        }
        Ok(())
    }

    /// Commits the pending steps and some products, and waits for that.
    pub(crate) fn commit(
        &mut self,
        products: Vec<multiples::Row>,
        tops: Vec<i32>,
    ) -> Result<(), Cause> {
        let steps = std::mem::take(&mut self.pending);
        self.file()?.commit(steps, products, tops)
    }
}

impl Drop for Committer {
    fn drop(&mut self) {
        // Nobody is left to hear of a failure, and it leaves the store as it was before.
        _ = self.running.take().map(|(commit, _)| commit.join());
    }
}

impl File {
    fn is_due(&self, tops: &[i32]) -> bool {
        self.last_commit.elapsed() >= COMMIT_INTERVAL && tops != self.committed.tops
    }

    fn commit(
        &mut self,
        steps: Vec<ShortStep>,
        products: Vec<multiples::Row>,
        tops: Vec<i32>,
    ) -> Result<(), Cause> {
        let progress = &mut self.committed;
        let steps: Vec<_> =
            steps.into_iter().map(|x| self.packer.pack(&x, None)).collect::<Result<_, _>>()?;
        progress.tops = tops;
        steps.iter().for_each(|record| progress.count(record));
        for row in &products {
            let replaced = self.products.insert(row.key(), row.checksum).unwrap_or(0);
            progress.products_sum =
                progress.products_sum.wrapping_add(row.checksum).wrapping_sub(replaced);
        }
        let progress = Document::Progress.seal(progress)?;
        let commit =
            Commit { base: self.seal, module: self.module.take(), progress, steps, products };
        let lock = self.lock.as_mut().ok_or(Cause::Busy)?;
        let wait = if lock.backlog.is_empty() { WAIT_FOR_READERS } else { COURTESY };
        lock.write(Some(&commit), wait)?;
        (self.seal, self.last_commit) = (commit.seal(), Instant::now());
        Ok(())
    }

    /// Tries once more to put the backlog in the tables.
    pub(crate) fn catch_up(&mut self) -> Result<(), Cause> {
        let behind = self.lock.as_mut().filter(|lock| !lock.backlog.is_empty());
        behind.map_or(Ok(()), |lock| lock.write(None, WAIT_FOR_READERS))
    }
}
