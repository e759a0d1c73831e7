//! Transposition of byte matrices, tile by tile.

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
    /// Writes the transpose. If the height is 1, the target's stride may be less than a tile's side:
    /// its rows are written in order, each over the excess of the one before.
    ///
    /// # Safety
    /// The processor must have `S`. The source's tiles must be readable and the target's writable.
    #[inline(always)]
    pub(crate) unsafe fn run<S: Simd>(self) {
        let stack = S::Widest::LEN / TILE;
        let stacked = self.height / stack * stack;
        // SAFETY: every tile visited is one of the matrix.
        unsafe {
            for row in (0..stacked).step_by(stack) {
                for column in 0..self.breadth {
                    self.tiles::<S::Widest>(row, column);
                }
            }
            for row in stacked..self.height {
                for column in 0..self.breadth {
                    self.tiles::<S::B16>(row, column);
                }
            }
        }
    }

    /// Transposes the tiles that a `T` holds, from (`row`, `column`) downwards. Four perfect
    /// shuffles rotate the eight bits of an index by four.
    ///
    /// # Safety
    /// As for `run`.
    #[inline(always)]
    unsafe fn tiles<T: Tiles>(self, row: usize, column: usize) {
        // SAFETY: by the caller's promise.
        unsafe {
            let source = self.source.add(TILE * (row * self.source_stride + column));
            let target = self.target.add(TILE * (column * self.target_stride + row));
            let mut lines = [T::zero(); TILE];
            unroll!(i in [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15] {
                lines[i] = T::gather(source.add(i * self.source_stride), TILE * self.source_stride);
            });
            let lines = shuffle(shuffle(shuffle(shuffle(lines))));
            unroll!(i in [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15] {
                lines[i].store(target.add(i * self.target_stride));
            });
        }
    }
}

/// # Safety
/// The processor must have the instruction set of `T`.
#[inline(always)]
unsafe fn shuffle<T: Tiles>(lines: [T; TILE]) -> [T; TILE] {
    let mut shuffled = lines;
    unroll!(i in [0, 1, 2, 3, 4, 5, 6, 7] {
        // SAFETY: by the caller's promise.
        let [low, high] = unsafe { lines[i].interleave(lines[i + TILE / 2]) };
        (shuffled[2 * i], shuffled[2 * i + 1]) = (low, high);
    });
    shuffled
}
