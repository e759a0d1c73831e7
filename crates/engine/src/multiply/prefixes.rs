//! The rows of a stage, with copies of their first bytes.

use std::rc::Rc;

use steenrod_kernels::{Kernels, Packed};

/// A copy is made only if it is this many times as narrow as the one before.
const WORTH_CUTTING: usize = 4;

/// Packed rows are never narrower.
const LEAST_WIDTH: usize = 16;

/// For fewer bytes than this in all, a copy would be mostly set-up. This crate's unit tests are small, and make
/// copies all the same.
const LEAST_BYTES: usize = if cfg!(test) { 1 } else { 1 << 13 };

/// A move that needs only the first bytes of long rows finds them close together in a copy. And if it has
/// long to wait, it holds only those meanwhile.
pub(super) struct Prefixes {
    pub whole: Rc<Packed>,
    /// By falling width.
    copies: Vec<Rc<Packed>>,
}

impl Prefixes {
    /// For moves that need so many bytes, falling.
    pub(super) fn new(kernels: Kernels, rows: Packed, widths: impl Iterator<Item = usize>) -> Self {
        let mut all = Self { whole: Rc::new(rows), copies: Vec::new() };
        let is_large = all.whole.len() * all.whole.width() >= LEAST_BYTES;
        for width in widths.take_while(|&width| is_large && width > 0) {
            let last = all.copies.last().unwrap_or(&all.whole);
            let width = width.max(LEAST_WIDTH);
            if WORTH_CUTTING * width <= last.width() {
                all.copies.push(Rc::new(kernels.packed_prefix(last, width)));
            }
        }
        all
    }

    /// The narrowest that has so many bytes.
    #[inline]
    pub(super) fn with(&self, width: usize) -> &Rc<Packed> {
        self.copies.iter().rfind(|copy| width <= copy.width()).unwrap_or(&self.whole)
    }
}
