//! Transposition of byte matrices, tile by tile, and of the bits in eight bytes.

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
    /// Writes the transpose.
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

/// Takes eight runs of `len` bytes, one after another. Bit i of a byte of run j of the source becomes
/// bit j of that byte of run i of the target, which may be the source.
///
/// # Safety
/// The processor must have `S`, the runs must exist, and `len` must be a multiple of 16.
#[inline(always)]
pub(crate) unsafe fn transpose_bits<S: Simd>(source: *const u8, target: *mut u8, len: usize) {
    /// # Safety
    /// The same, for one `T` of each run.
    #[inline(always)]
    unsafe fn squares<T: Tiles>(source: *const u8, target: *mut u8, len: usize) {
        let mut runs = [T::zero(); 8];
        // SAFETY: by the caller's promise.
        unsafe {
            unroll!(i in [0, 1, 2, 3, 4, 5, 6, 7] { runs[i] = T::load(source.add(i * len)); });
            unroll!(i in [0, 2, 4, 6] { [runs[i], runs[i + 1]] = runs[i].swap_bits(runs[i + 1], 1, 0x55); });
            unroll!(i in [0, 1, 4, 5] { [runs[i], runs[i + 2]] = runs[i].swap_bits(runs[i + 2], 2, 0x33); });
            unroll!(i in [0, 1, 2, 3] { [runs[i], runs[i + 4]] = runs[i].swap_bits(runs[i + 4], 4, 0x0f); });
            unroll!(i in [0, 1, 2, 3, 4, 5, 6, 7] { runs[i].store(target.add(i * len)); });
        }
    }
    let whole = len / S::Widest::LEN * S::Widest::LEN;
    // SAFETY: each register lies within the runs.
    unsafe {
        for byte in (0..whole).step_by(S::Widest::LEN) {
            squares::<S::Widest>(source.add(byte), target.add(byte), len);
        }
        for byte in (whole..len).step_by(TILE) {
            squares::<S::B16>(source.add(byte), target.add(byte), len);
        }
    }
}
