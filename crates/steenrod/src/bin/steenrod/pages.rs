//! How the process gets its memory from the system, as it grows.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use steenrod::formats::display_size;
use steenrod_kernels::{peak_memory, return_free_pages};

/// A huge page is cleared whole, and below this peak many of the allocator's would be half empty.
const HUGE_PAGES_FROM: u64 = 1 << 27;

/// A limit is enforced only from here up, so that there is room for the trial run that refuses a range.
const LEAST_ENFORCED: u64 = 100_000_000;

/// Free pages are given back from two fifths below a limit, or from this far below it if that is later. Having
/// them cleared again and again takes a third of a large run's time.
const MOST_MARGIN: u64 = 1 << 30;

const PERIOD: Duration = Duration::from_millis(20);

/// Starts a thread that allows huge pages once the process is large, and has free pages given back once
/// it is near a limit, since they count against that too. If the limit `is_strict`, the process ends when
/// it is passed.
pub fn watch(limit: Option<u64>, is_strict: bool) -> io::Result<()> {
    let mut near = limit.map(|limit| limit - (limit / 5 * 2).min(MOST_MARGIN));
    let mut large = allow_huge_pages(false).then_some(HUGE_PAGES_FROM);
    let strict = limit.filter(|_| is_strict);
    thread::Builder::new().spawn(move || {
        while large.or(near).or(strict).is_some() {
            thread::sleep(PERIOD);
            let peak = peak_memory();
            if large.take_if(|large| peak > *large).is_some() {
                allow_huge_pages(true);
            }
            if near.take_if(|near| peak > *near).is_some() {
                return_free_pages();
            }
            let is_past = |bytes: u64| strict.is_some_and(|limit| bytes > limit.max(LEAST_ENFORCED));
            if is_past(peak) && is_past(resident_memory()) {
                end(&format!(
                    "error: this needs more memory than the limit of {}: lower the range, or raise the limit\n",
                    display_size(strict.unwrap_or_default())
                ));
            }
        }
    })?;
    Ok(())
}

/// The bytes that the process holds now. Its peak may be inherited from the process that started it.
fn resident_memory() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let size = status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.strip_suffix("kB"));
    size.and_then(|size| size.trim().parse().ok()).map_or_else(peak_memory, |size: u64| size << 10)
}

/// What happens when the system refuses memory.
pub fn exhausted() -> ! {
    end("error: this needs more memory than the system allows the process: ask for less\n")
}

/// Ends the process with one line, whatever its threads are doing. A store survives that.
fn end(line: &str) -> ! {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    while IS_ENDING.swap(true, Relaxed) {
        thread::sleep(PERIOD);
    }
    _ = io::stderr().write_all(line.as_bytes());
    #[cfg(unix)]
    signal_hook::low_level::exit(1);
    #[cfg(not(unix))]
    std::process::exit(1);
}

/// Returns whether that changed anything.
#[cfg(target_os = "linux")]
fn allow_huge_pages(allow: bool) -> bool {
    use rustix::thread::{disable_transparent_huge_pages, transparent_huge_pages_are_disabled};

    transparent_huge_pages_are_disabled() == Ok(allow)
        && disable_transparent_huge_pages(!allow).is_ok()
}

#[cfg(not(target_os = "linux"))]
fn allow_huge_pages(_: bool) -> bool {
    false
}
