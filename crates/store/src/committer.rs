//! Committing steps on a thread of their own, so that the computation does not wait for the disk.

use std::panic::resume_unwind;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{Builder, JoinHandle};
use std::time::{Duration, Instant};

use steenrod_engine::Step;

use crate::Cause;
use crate::record::Packer;
use crate::schema::{Database, Document, Progress};

/// Degrees that finish within this time of the last commit wait for the next one.
const COMMIT_INTERVAL: Duration = Duration::from_millis(250);

/// No degree starts while a commit is older than this. That bounds what a slow disk leaves unsaved.
const MAX_LAG: Duration = Duration::from_secs(5);

/// A writer lets go of its lock for an instant at each commit. A newcomer that slips in steps aside
/// for this long, so that it is the newcomer who is refused.
pub(crate) const COURTESY: Duration = Duration::from_millis(30);

/// A locked store, and the steps that are on their way to it. Dropping it waits for a commit that
/// has started.
#[derive(Debug)]
pub(crate) struct Committer {
    file: Arc<Mutex<File>>,
    /// The steps that no commit has taken.
    pub pending: Vec<Step>,
    /// The commit under way, and when it started.
    running: Option<(JoinHandle<Result<(), Cause>>, Instant)>,
}

#[derive(Debug)]
pub(crate) struct File {
    pub database: Database,
    pub committed: Progress,
    packer: Packer,
    last_commit: Instant,
}

fn lock(file: &Mutex<File>) -> MutexGuard<'_, File> {
    file.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Committer {
    pub(crate) fn new(database: Database, committed: Progress) -> Self {
        let file =
            File { database, committed, packer: Packer::default(), last_commit: Instant::now() };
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
            let commit = Builder::new().spawn(move || lock(&file).commit(steps, tops));
            let commit = commit.map_err(|error| Cause::Write(error.to_string()))?;
            self.running = Some((commit, Instant::now()));
        }
        Ok(())
    }

    /// Commits the pending steps and whatever else was written, and waits for that.
    pub(crate) fn commit(&mut self, tops: Vec<i32>) -> Result<(), Cause> {
        let steps = std::mem::take(&mut self.pending);
        self.file()?.commit(steps, tops)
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

    fn commit(&mut self, steps: Vec<Step>, tops: Vec<i32>) -> Result<(), Cause> {
        self.committed.tops = tops;
        for step in steps {
            let record = self.packer.pack(&step)?;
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
