//! How the process gets its memory from the system, as it grows.

use std::io;
use std::thread;
use std::time::Duration;

use steenrod_kernels::{peak_memory, return_free_pages};

/// A huge page is cleared whole, and below this peak many of the allocator's would be half empty.
const HUGE_PAGES_FROM: u64 = 1 << 27;

const PERIOD: Duration = Duration::from_millis(50);

/// Starts a thread that allows huge pages once the process is large, and has free pages given back once
/// it is near a limit, since they count against that too.
pub fn watch(limit: Option<u64>) -> io::Result<()> {
    let mut near = limit.map(|limit| limit / 5 * 3);
    let mut large = allow_huge_pages(false).then_some(HUGE_PAGES_FROM);
    thread::Builder::new().spawn(move || {
        while large.or(near).is_some() {
            thread::sleep(PERIOD);
            let peak = peak_memory();
            if large.take_if(|large| peak > *large).is_some() {
                allow_huge_pages(true);
            }
            if near.take_if(|near| peak > *near).is_some() {
                return_free_pages();
            }
        }
    })?;
    Ok(())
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
