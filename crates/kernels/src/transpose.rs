//! Transposition of byte matrices, tile by tile.

use crate::arithmetic::Arithmetic;
use crate::rows::TILE;
use crate::simd::{Bytes, Simd, Tiles};

/// A matrix of `height × breadth` tiles, and where its transpose goes.
#[derive(Clone, Copy)]
pub(crate) struct Transposition {
    pub source: *const u8,
    pub source_stride: usize,
    pub height: usize,
    pub breadth: usize,
    pub target: *mut u8,
    pub target_stride: usize,
}

impl Transposition {
    /// Writes the transpose, or with `ADD` adds it.
    ///
    /// With `ADD` the target's stride may be a power of two below a tile's side, if `height` is 1.
    /// The source's rows from that many on are then ignored.
    ///
    /// # Safety
    /// The processor must have `S`. The source's tiles must be readable and the target's writable.
    #[inline(always)]
    pub(crate) unsafe fn run<S: Simd, const ADD: bool>(self, arithmetic: impl Arithmetic) {
        let stack = S::Widest::LEN / TILE;
        let stacked = if self.target_stride < TILE { 0 } else { self.height / stack * stack };
        for column in 0..self.breadth {
            // SAFETY: every tile visited is one of the matrix, and `u8` to `u64` are the strides.
            unsafe {
                for row in (0..stacked).step_by(stack) {
                    self.tiles::<S::Widest, S::Widest, ADD>(arithmetic, row, column);
                }
                for row in stacked..self.height {
                    match self.target_stride {
                        1 if ADD => self.tiles::<S::B16, u8, ADD>(arithmetic, row, column),
                        2 if ADD => self.tiles::<S::B16, u16, ADD>(arithmetic, row, column),
                        4 if ADD => self.tiles::<S::B16, u32, ADD>(arithmetic, row, column),
                        8 if ADD => self.tiles::<S::B16, u64, ADD>(arithmetic, row, column),
                        _ => self.tiles::<S::B16, S::B16, ADD>(arithmetic, row, column),
                    }
                }
            }
        }
    }

    /// Transposes the tiles that a `T` holds, from (`row`, `column`) downwards, and keeps a `Kept`
    /// of each resulting row. Four perfect shuffles rotate the eight bits of an index by four.
    ///
    /// # Safety
    /// As for `run`, and `Kept` is no longer than `T`.
    #[inline(always)]
    unsafe fn tiles<T: Tiles, Kept: Bytes, const ADD: bool>(self, arithmetic: impl Arithmetic, row: usize, column: usize) {
        // SAFETY: by the caller's promise.
        unsafe {
            let source = self.source.add(TILE * (row * self.source_stride + column));
            let target = self.target.add(TILE * (column * self.target_stride + row));
            let mut lines = [T::zero(); TILE];
            for (i, line) in lines.iter_mut().enumerate() {
                *line = T::gather(source.add(i * self.source_stride), TILE * self.source_stride);
            }
            let lines = shuffle(shuffle(shuffle(shuffle(lines))));
            for (i, line) in lines.iter().enumerate() {
                let to = target.add(i * self.target_stride);
                let line = Kept::load(std::ptr::from_ref(line).cast());
                if ADD { arithmetic.add(Kept::load(to), line) } else { line }.store(to);
            }
        }
    }
}

/// # Safety
/// The processor must have the instruction set of `T`.
#[inline(always)]
unsafe fn shuffle<T: Tiles>(lines: [T; TILE]) -> [T; TILE] {
    let mut shuffled = lines;
    for i in 0..TILE / 2 {
        // SAFETY: by the caller's promise.
        [shuffled[2 * i], shuffled[2 * i + 1]] = unsafe { lines[i].interleave(lines[i + TILE / 2]) };
    }
    shuffled
}
