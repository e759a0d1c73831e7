//! Buffers that were just dropped, kept for the next rows of their size while they are still in the
//! cache. An allocator would go through all its free blocks in turn.

use std::cell::RefCell;

/// Buffers of up to 2^this bytes are kept.
const MAX_CLASS: usize = 20;

/// The most bytes that a thread keeps of one size.
const CLASS_BYTES: usize = 1 << 21;

thread_local! {
    static POOL: RefCell<[Vec<Vec<u8>>; MAX_CLASS + 1]> =
        const { RefCell::new([const { Vec::new() }; MAX_CLASS + 1]) };
}

/// An empty buffer with at least this capacity.
#[inline]
pub(crate) fn take(size: usize) -> Vec<u8> {
    if size > 1 << MAX_CLASS {
        return Vec::with_capacity(size);
    }
    let size = size.next_power_of_two();
    let kept = POOL.try_with(|pool| pool.borrow_mut()[size.ilog2() as usize].pop());
    kept.ok().flatten().unwrap_or_else(|| Vec::with_capacity(size))
}

#[inline]
pub(crate) fn give(mut buffer: Vec<u8>) {
    let size = buffer.capacity();
    if size.is_power_of_two() && size <= 1 << MAX_CLASS {
        buffer.clear();
        // While a thread ends there is no pool, and the buffer is just freed.
        let _ = POOL.try_with(|pool| {
            let class = &mut pool.borrow_mut()[size.ilog2() as usize];
            if class.len() * size < CLASS_BYTES {
                class.push(buffer);
            }
        });
    }
}
