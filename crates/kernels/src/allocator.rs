//! An allocator that hands out first the small blocks that were freed last.

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;
use std::ptr::null_mut;

/// Blocks of up to 2^this bytes are recycled, if they need no more than the alignment below.
const MAX_BITS: u32 = 13;
const ALIGN: usize = 16;

/// The most blocks of one size that a thread keeps. They are lost when it ends.
const DEPTH: usize = 24;

/// There are two sizes for each power of two.
const CLASSES: usize = 2 * MAX_BITS as usize + 2;

thread_local! {
    /// For each size: the last free block, which starts with the address of the one before, and their number.
    static FREE: [Cell<(*mut u8, usize)>; CLASSES] = const { [const { Cell::new((null_mut(), 0)) }; CLASSES] };
}

/// Wraps an allocator that goes through all its free blocks in turn, as mimalloc does. The engine
/// makes many short lists, and this keeps them in the cache.
#[derive(Debug, Default)]
pub struct Recycling<A>(pub A);

/// Has mimalloc wait half a minute before it gives free pages back to the system. The engine soon
/// wants them again, and the system would have to clear them.
#[cfg(feature = "mimalloc")]
pub fn keep_free_pages() {
    set_purge_delay(30_000);
}

/// Has mimalloc give free pages back at once, now and from now on.
#[cfg(feature = "mimalloc")]
pub fn return_free_pages() {
    set_purge_delay(0);
    // SAFETY: it frees only what is not in use.
    unsafe { libmimalloc_sys::mi_collect(true) };
}

/// The most bytes that the process has held.
#[cfg(feature = "mimalloc")]
pub fn peak_memory() -> u64 {
    let (mut peak, none) = (0, null_mut());
    // SAFETY: it writes a number through each pointer that is not null.
    unsafe {
        libmimalloc_sys::mi_process_info(none, none, none, none, &raw mut peak, none, none, none)
    };
    peak as u64
}

#[cfg(feature = "mimalloc")]
fn set_purge_delay(milliseconds: std::ffi::c_long) {
    /// `mi_option_purge_delay`, which the bindings do not name. mimalloc keeps its numbers fixed.
    const PURGE_DELAY: libmimalloc_sys::mi_option_t = 15;
    // SAFETY: it stores a number that the allocator reads, and any value of that is allowed.
    unsafe { libmimalloc_sys::mi_option_set(PURGE_DELAY, milliseconds) }
}

/// The class of a small block, and the layout that all the blocks of that class really have.
#[inline]
fn class(layout: Layout) -> Option<(usize, Layout)> {
    if layout.size() > 1 << MAX_BITS || layout.align() > ALIGN {
        return None;
    }
    let last = layout.size().max(2 * ALIGN) - 1;
    let shift = last.ilog2() - 1;
    let halves = last >> shift;
    Some((2 * shift as usize + halves, Layout::from_size_align((halves + 1) << shift, ALIGN).ok()?))
}

// SAFETY: a small block always comes from `A` and goes back to it with its class's layout, which
// covers the one that was asked for. A block is in a list only between being freed and handed out.
unsafe impl<A: GlobalAlloc> GlobalAlloc for Recycling<A> {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: no size is zero, and a block in a list starts with an address.
        unsafe {
            let Some((class, layout)) = class(layout) else { return self.0.alloc(layout) };
            FREE.with(|free| match free[class].get() {
                (_, 0) => self.0.alloc(layout),
                (block, count) => {
                    free[class].set((block.cast::<*mut u8>().read(), count - 1));
                    block
                }
            })
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block is ours again, and a small one has room and alignment for an address.
        unsafe {
            let Some((class, layout)) = class(layout) else { return self.0.dealloc(block, layout) };
            FREE.with(|free| match free[class].get() {
                (_, DEPTH) => self.0.dealloc(block, layout),
                (before, count) => {
                    block.cast::<*mut u8>().write(before);
                    free[class].set((block, count + 1));
                }
            });
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises that the new size makes a layout. The blocks do not overlap.
        unsafe {
            let wanted = Layout::from_size_align_unchecked(size, layout.align());
            match (class(layout), class(wanted)) {
                (None, None) => self.0.realloc(block, layout, size),
                (old, new) if old == new => block,
                _ => {
                    let new = self.alloc(wanted);
                    if !new.is_null() {
                        new.copy_from_nonoverlapping(block, size.min(layout.size()));
                        self.dealloc(block, layout);
                    }
                    new
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::alloc::System;

    use super::*;

    #[test]
    fn blocks_keep_their_bytes_and_never_overlap() {
        let (allocator, rng) = (Recycling(System), &mut fastrand::Rng::with_seed(1));
        let size = |rng: &mut fastrand::Rng| 1 + (rng.usize(..20_000) >> rng.u32(..12));
        let mut live: Vec<(*mut u8, Layout, u8)> = Vec::new();
        for _ in 0..20_000 {
            // SAFETY: each block is used within its layout, and freed once.
            unsafe {
                let (mut block, mut layout) =
                    (null_mut(), Layout::from_size_align(size(rng), 1 << rng.u32(..7)).unwrap());
                if live.len() > rng.usize(..200) {
                    let (old, was, mark) = live.swap_remove(rng.usize(..live.len()));
                    layout = Layout::from_size_align(layout.size(), was.align()).unwrap();
                    block = allocator.realloc(old, was, layout.size());
                    assert!(
                        std::slice::from_raw_parts(block, layout.size().min(was.size()))
                            .iter()
                            .all(|&byte| byte == mark)
                    );
                    if rng.bool() {
                        allocator.dealloc(block, layout);
                        continue;
                    }
                }
                let (block, mark) =
                    (if block.is_null() { allocator.alloc(layout) } else { block }, rng.u8(..));
                assert_eq!(block.addr() % layout.align(), 0);
                block.write_bytes(mark, layout.size());
                live.push((block, layout, mark));
            }
        }
    }
}
