//! Fork and join on rayon's threads, and a meter for the work and the critical path.
//!
//! The kernels and the engine share out all their work through here. So [`measure`] can run a
//! computation on one thread, as it would be cut up for many, and time its longest chain of
//! dependent tasks.

mod idle;

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use idle::{as_helper, has_chores, help, linger};
pub use idle::{awake, chore, has_helpers, with_chores};

/// What the meter adds to the critical path for each level of a fork: about the time of a steal.
const FORK: Duration = Duration::from_micros(1);

#[derive(Clone, Copy)]
struct Meter {
    threads: usize,
    /// The time so far that was off the critical path, and that forks would have added to it.
    aside: Duration,
    forks: Duration,
}

thread_local! {
    static METER: Cell<Option<Meter>> = const { Cell::new(None) };
}

/// What a computation takes on one thread, and on as many as it can use.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Span {
    pub work: Duration,
    pub critical_path: Duration,
}

/// Runs a computation on this thread alone, with the tasks that it would make for `threads`.
pub fn measure<T>(threads: usize, computation: impl FnOnce() -> T) -> (T, Span) {
    METER.set(Some(Meter { threads, aside: Duration::ZERO, forks: Duration::ZERO }));
    let (result, span) = timed(computation);
    METER.set(None);
    (result, span)
}

fn timed<T>(task: impl FnOnce() -> T) -> (T, Span) {
    let (outer, start) = (METER.get().expect("the meter is on"), Instant::now());
    METER.set(Some(Meter { aside: Duration::ZERO, forks: Duration::ZERO, ..outer }));
    let (result, work) = (task(), start.elapsed());
    let inner = METER.replace(Some(outer)).expect("the meter is on");
    (result, Span { work, critical_path: work.saturating_sub(inner.aside) + inner.forks })
}

/// Accounts for tasks that this many workers would have taken in turn.
fn account(tasks: &[Span], workers: usize) {
    let mut ends = vec![Duration::ZERO; workers.clamp(1, tasks.len().max(1))];
    for task in tasks {
        *ends.iter_mut().min().expect("there is a worker") += task.critical_path;
    }
    let mut meter = METER.get().expect("the meter is on");
    meter.aside += tasks.iter().map(|task| task.work).sum::<Duration>();
    meter.forks += FORK * ends.len().next_power_of_two().ilog2();
    meter.forks += ends.into_iter().max().unwrap_or_default();
    METER.set(Some(meter));
}

fn metered<T, R>(items: Vec<T>, workers: usize, task: impl Fn(T) -> R) -> Vec<R> {
    let (results, spans): (Vec<R>, Vec<Span>) =
        items.into_iter().map(|item| timed(|| task(item))).unzip();
    account(&spans, workers);
    results
}

/// The number of threads to make tasks for.
#[inline]
pub fn threads() -> usize {
    METER.get().map_or_else(rayon::current_num_threads, |meter| meter.threads)
}

/// Whether there are so many threads that most will be idle unless the tasks are small.
#[inline]
pub fn has_many_threads() -> bool {
    threads() > 8
}

/// The bytes that a task of a kernel works on. Larger ones read the tables less often, until they
/// outgrow the cache.
#[inline]
pub(crate) fn band_bytes() -> usize {
    if has_many_threads() { LEAST_BAND_BYTES } else { 1 << 18 }
}

/// No band is smaller.
pub(crate) const LEAST_BAND_BYTES: usize = 1 << 15;

/// Runs two tasks, perhaps at once.
pub fn join<A: Send, B: Send>(
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    if METER.get().is_none() {
        return fork(a, b);
    }
    let (a, b) = (timed(a), timed(b));
    account(&[a.1, b.1], 2);
    (a.0, b.0)
}

/// Rayon's `join`, except that the first task's thread does not go to sleep at once.
fn fork<A: Send, B: Send>(a: impl FnOnce() -> A + Send, b: impl FnOnce() -> B + Send) -> (A, B) {
    let done = AtomicBool::new(false);
    let first = || {
        let result = a();
        linger(|| done.load(Relaxed));
        result
    };
    let second = || {
        let result = b();
        done.store(true, Relaxed);
        result
    };
    rayon::join(first, second)
}

/// Replaces each item by its result, with a fork for each halving.
fn halve<T: Send, R: Send>(slots: &mut [(Option<T>, Option<R>)], task: &(impl Fn(T) -> R + Sync)) {
    match slots {
        [] => {}
        [(item, result)] => *result = item.take().map(task),
        _ => {
            let (first, second) = slots.split_at_mut(slots.len() / 2);
            fork(|| halve(first, task), || halve(second, task));
        }
    }
}

/// Runs a task for each item, perhaps all at once.
pub fn map<T: Send, R: Send>(items: Vec<T>, task: impl Fn(T) -> R + Sync + Send) -> Vec<R> {
    map_if(true, items, task)
}

/// The same if the tasks are large enough to be worth it, and otherwise one after another.
#[inline]
pub fn map_if<T: Send, R: Send>(
    large: bool,
    items: Vec<T>,
    task: impl Fn(T) -> R + Sync + Send,
) -> Vec<R> {
    if !large || items.len() < 2 || threads() == 1 {
        items.into_iter().map(task).collect()
    } else if METER.get().is_some() {
        metered(items, usize::MAX, task)
    } else {
        let mut slots: Vec<_> = items.into_iter().map(|item| (Some(item), None)).collect();
        halve(&mut slots, &task);
        slots.into_iter().filter_map(|slot| slot.1).collect()
    }
}

/// Runs a task for each item, starting them in order, and no more than `workers` at once. A worker
/// that finds none left takes the tasks that the others offer. When there are none it calls `idle`,
/// until that returns false or the others finish. Within [`with_chores`] only the caller does so. The
/// others go back to the chores, so that it need not wait for one to end.
pub fn queue<T: Send, R: Send>(
    items: Vec<T>,
    workers: usize,
    task: impl Fn(T) -> R + Sync + Send,
    idle: impl Fn() -> bool + Sync,
) -> Vec<R> {
    if METER.get().is_some() {
        return metered(items, workers, task);
    }
    let (count, finished) = (items.len(), AtomicUsize::new(0));
    let items = Mutex::new(items.into_iter().enumerate());
    let next = || items.lock().unwrap_or_else(PoisonError::into_inner).next();
    let workers = workers.clamp(1, count.max(1)).min(threads());
    let results = Mutex::new(Vec::with_capacity(count));
    let worker = |number: usize| {
        while let Some((place, item)) = (number < workers).then(next).flatten() {
            let result = as_helper(false, || task(item));
            results.lock().unwrap_or_else(PoisonError::into_inner).push((place, result));
            finished.fetch_add(1, Relaxed);
        }
        if number == 0 || !has_chores() {
            help(|| finished.load(Relaxed) == count, &idle);
        }
    };
    rayon::scope(|scope| {
        // A lone worker gets a companion, which is only idle.
        for number in 1..workers.max(2).min(threads()) {
            let worker = &worker;
            scope.spawn(move |_| worker(number));
        }
        worker(0);
    });
    let mut results = results.into_inner().unwrap_or_else(PoisonError::into_inner);
    results.sort_unstable_by_key(|result| result.0);
    results.into_iter().map(|result| result.1).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_meter_follows_the_longest_chain() {
        // Tasks of known length are put on the books directly, so that nothing is timed.
        let tasks =
            [3, 1, 1, 2].map(Duration::from_secs).map(|work| Span { work, critical_path: work });
        for (workers, longest, levels) in [(1, 7, 0), (2, 4, 1), (usize::MAX, 3, 2)] {
            let (meter, _) = measure(4, || {
                account(&tasks, workers);
                METER.get().unwrap()
            });
            assert_eq!(meter.aside, Duration::from_secs(7));
            assert_eq!(meter.forks, Duration::from_secs(longest) + levels * FORK);
        }
    }

    #[test]
    fn a_queue_keeps_the_order_and_the_limit() {
        let (running, most) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let task = |n: u32| {
            most.fetch_max(running.fetch_add(1, Relaxed) + 1, Relaxed);
            std::thread::yield_now();
            running.fetch_sub(1, Relaxed);
            n * n
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(6).build().unwrap();
        let squares = pool.install(|| queue((0..200).collect(), 2, task, || false));
        assert_eq!(squares, (0..200).map(|n| n * n).collect::<Vec<_>>());
        assert!(most.into_inner() <= 2);
    }
}
