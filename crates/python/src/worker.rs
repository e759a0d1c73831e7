//! Long work, on other threads and without the GIL, while the calling thread watches for Ctrl-C.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::SteenrodError;

const PATIENCE: Duration = Duration::from_millis(50);

/// As much stack as a main thread has.
const STACK: usize = 8 << 20;

/// It is set when the caller has gone.
pub type Stop = Arc<AtomicBool>;

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The pool with this many threads, or one for each core. A forked process gets new ones.
pub fn pool(threads: usize) -> PyResult<Arc<ThreadPool>> {
    static POOLS: Mutex<BTreeMap<(u32, usize), Arc<ThreadPool>>> = Mutex::new(BTreeMap::new());
    let (mut pools, key) = (lock(&POOLS), (std::process::id(), threads));
    if let Some(pool) = pools.get(&key) {
        return Ok(Arc::clone(pool));
    }
    let pool = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK).build();
    let pool = pool.map_err(|error| SteenrodError::new_err(error.to_string()))?;
    Ok(Arc::clone(pools.entry(key).or_insert(Arc::new(pool))))
}

/// Runs a job on a thread of its own. On a signal this returns at once, and the job is told to stop.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    job: impl FnOnce(Stop) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let (stop, (sender, receiver)) = (Stop::default(), channel());
    let (flag, receiver) = (Arc::clone(&stop), Mutex::new(receiver));
    std::thread::Builder::new().stack_size(STACK).spawn(move || _ = sender.send(job(flag)))?;
    loop {
        match py.detach(|| lock(&receiver).recv_timeout(PATIENCE)) {
            Ok(outcome) => return outcome,
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| stop.store(true, Relaxed))?
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(SteenrodError::new_err("an internal error stopped the computation"));
            }
        }
    }
}
