//! What a thread does when it has no task: it takes another's, does a chore, or spins for a while.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::{METER, threads};

/// How long an idle thread looks for tasks before it sleeps. Waking it can take as long.
const PATIENCE: Duration = Duration::from_millis(3);

/// The number of threads that have nothing to do but help the others.
static HELPERS: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// Whether this thread is counted there.
    static IS_HELPER: Cell<bool> = const { Cell::new(false) };
    /// That of the innermost [`with_chores`] on this thread. It is valid only until that returns.
    static CHORE: Cell<Option<*const dyn Fn() -> bool>> = const { Cell::new(None) };
}

/// Whether some thread is waiting for small tasks. It is only advice.
#[inline]
pub fn has_helpers() -> bool {
    HELPERS.load(Relaxed) > 0 && threads() > 1
}

/// Runs something while this thread is, or is not, counted as a helper.
pub(super) fn as_helper<T>(is_helper: bool, run: impl FnOnce() -> T) -> T {
    let set = |is: bool| {
        let was = IS_HELPER.replace(is);
        match (was, is) {
            (false, true) => _ = HELPERS.fetch_add(1, Relaxed),
            (true, false) => _ = HELPERS.fetch_sub(1, Relaxed),
            _ => {}
        }
        was
    };
    let (was, result) = (set(is_helper), run());
    set(was);
    result
}

/// Runs a task that another thread has offered, or returns false if there is none.
fn steal() -> bool {
    rayon::yield_now() == Some(rayon::Yield::Executed)
}

/// Takes the tasks of other threads until `is_over`, or until there have been none for a while.
pub(super) fn linger(is_over: impl Fn() -> bool) {
    let mut since = Instant::now();
    while !is_over() && since.elapsed() < PATIENCE {
        if steal() {
            since = Instant::now();
        } else {
            std::thread::yield_now();
        }
    }
}

/// The same, but it calls `idle` when there are no tasks, and asks for small ones once that returns false.
pub(super) fn help(is_over: impl Fn() -> bool, idle: impl Fn() -> bool) {
    while !is_over() && (steal() || idle()) {}
    if !is_over() {
        as_helper(true, || linger(is_over));
    }
}

/// Runs a computation here, and on each other thread a `wait` that is told when that is over. A wait
/// must also end by itself, since the computation may need its thread.
fn beside<T>(wait: impl Fn(&dyn Fn() -> bool) + Sync, computation: impl FnOnce() -> T) -> T {
    let caller = rayon::current_thread_index();
    if threads() == 1 || METER.get().is_some() || caller.is_none() {
        return computation();
    }
    let done = AtomicBool::new(false);
    rayon::in_place_scope(|scope| {
        scope.spawn_broadcast(|_, context| {
            wait(&|| Some(context.index()) == caller || done.load(Relaxed));
        });
        let result = computation();
        done.store(true, Relaxed);
        result
    })
}

/// Runs a computation that forks often. Meanwhile an idle thread waits a few milliseconds before it
/// sleeps.
pub fn awake<T>(computation: impl FnOnce() -> T) -> T {
    beside(|is_over| linger(is_over), computation)
}

/// The same, but an idle thread first calls `one`, until that returns false. The computation's forks
/// do not wait for those calls. Only its end does.
pub fn with_chores<T>(one: impl Fn() -> bool + Sync, computation: impl FnOnce() -> T) -> T {
    beside(|is_over| offering(&one, || help(is_over, chore)), || offering(&one, computation))
}

/// Runs something while [`chore`] on this thread stands for `one`.
fn offering<T>(one: &dyn Fn() -> bool, run: impl FnOnce() -> T) -> T {
    struct Restore(Option<*const dyn Fn() -> bool>);
    impl Drop for Restore {
        fn drop(&mut self) {
            CHORE.set(self.0);
        }
    }
    // SAFETY: only the lifetime changes. The pointer is taken back before this returns or unwinds.
    let one = unsafe { std::mem::transmute::<&dyn Fn() -> bool, *const dyn Fn() -> bool>(one) };
    let _outer = Restore(CHORE.replace(Some(one)));
    run()
}

/// Whether this thread is within [`with_chores`], and so has a use for its idle time.
pub(super) fn has_chores() -> bool {
    CHORE.get().is_some()
}

/// Does one chore of the enclosing [`with_chores`], or returns false if there is none. No chore starts
/// within another.
pub fn chore() -> bool {
    CHORE.take().is_some_and(|one| {
        // SAFETY: the call of `offering` that borrows it is further up this thread's stack.
        let was_done = unsafe { (*one)() };
        CHORE.set(Some(one));
        was_done
    })
}

#[cfg(test)]
mod tests {
    use std::panic::catch_unwind;
    use std::sync::{Mutex, mpsc};

    use super::super::queue;
    use super::*;

    /// A test that fails ends after this long.
    const NEVER: Duration = Duration::from_secs(60);

    #[test]
    fn a_chore_is_offered_only_within_its_call() {
        let calls = AtomicUsize::new(0);
        let one = || {
            assert!(!chore());
            calls.fetch_add(1, Relaxed) < 2
        };
        with_chores(one, || {
            assert!(chore());
            assert!(catch_unwind(|| with_chores(|| false, || assert!(chore()))).is_err());
            assert!(chore() && !chore());
        });
        assert!(!chore());
        assert_eq!(calls.into_inner(), 3);
    }

    #[test]
    fn a_queue_ends_while_another_thread_is_at_a_chore() {
        let ((start, started), (end, ended)) = (mpsc::channel(), mpsc::channel());
        let (started, ended) = (Mutex::new(started), Mutex::new(ended));
        let one = || {
            start.send(()).unwrap();
            ended.lock().unwrap().recv_timeout(NEVER).expect("the queue has ended");
            false
        };
        let computation = || {
            started.lock().unwrap().recv_timeout(NEVER).expect("the chore has started");
            let squares = queue(vec![2, 3, 4], 2, |n| n * n, || false);
            end.send(()).unwrap();
            squares
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
        assert_eq!(pool.install(|| with_chores(one, computation)), [4, 9, 16]);
    }
}
