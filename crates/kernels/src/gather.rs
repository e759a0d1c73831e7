//! Making a batch from parts of many vectors, of which most lanes may be missing.

use crate::arithmetic::Arithmetic;
use crate::simd::Simd;
use crate::{Kernels, Routine, Rows, Vector};

/// A square of 64 × 64 bits with fewer ones than this is quicker to copy bit by bit.
const SPARSE: u32 = 100;

/// The entries of a vector from some position on, as one lane.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Part<'a> {
    pub lane: usize,
    pub vector: &'a Vector,
    pub start: usize,
}

impl Kernels {
    /// The batch of `len` rows of `cell` bytes with these lanes, which are rising. The others are zero.
    ///
    /// # Panics
    /// If a lane is outside the cell.
    pub fn gather(self, parts: &[Part<'_>], len: usize, cell: usize) -> Rows {
        assert!(parts.iter().all(|part| part.lane < cell * self.lanes_per_byte()));
        let mut rows = Rows::zero(len, cell);
        // SAFETY: the routine has no contract.
        unsafe { self.run(Gather(&mut rows, parts)) };
        rows
    }
}

/// Safe code, which is a routine so that it is compiled for each instruction set.
struct Gather<'a>(&'a mut Rows, &'a [Part<'a>]);

impl Routine for Gather<'_> {
    #[inline(always)]
    unsafe fn run<S: Simd, A: Arithmetic>(self, _: A) {
        let Self(rows, parts) = self;
        let (len, stride) = (rows.len(), rows.stride());
        if !A::BINARY {
            for part in parts {
                let entries = part.vector.as_bytes().iter().skip(part.start).take(len);
                rows.body_mut()[part.lane..]
                    .iter_mut()
                    .step_by(stride)
                    .zip(entries)
                    .for_each(|(to, &entry)| *to = entry);
            }
            return;
        }
        for group in parts.chunk_by(|a, b| a.lane / 64 == b.lane / 64) {
            for row in (0..len).step_by(64) {
                let (height, body) = ((len - row).min(64), &mut rows.body_mut()[row * stride..]);
                let (mut square, mut ones) = ([0; 64], 0);
                for part in group {
                    let word = part.vector.word(part.start + row) & u64::MAX >> (64 - height);
                    square[part.lane % 64] = word;
                    ones += word.count_ones();
                }
                if ones < SPARSE {
                    for part in group {
                        let mut word = square[part.lane % 64];
                        while word != 0 {
                            body[word.trailing_zeros() as usize * stride + part.lane / 8] |=
                                1 << (part.lane % 8);
                            word &= word - 1;
                        }
                    }
                    continue;
                }
                transpose(&mut square);
                // In a short cell the word's high bytes are zero, and the next row is written later.
                for (i, word) in square[..height].iter().enumerate() {
                    body[i * stride + group[0].lane / 64 * 8..][..8]
                        .copy_from_slice(&word.to_le_bytes());
                }
            }
        }
    }
}

/// Transposes 64 × 64 bits, by swapping ever smaller off-diagonal blocks.
#[inline(always)]
fn transpose(square: &mut [u64; 64]) {
    unroll!(size in [32, 16, 8, 4, 2, 1] {
        let low = u64::MAX / ((1 << size) + 1);
        for block in square.chunks_exact_mut(2 * size) {
            let (upper, lower) = block.split_at_mut(size);
            for (a, b) in upper.iter_mut().zip(lower) {
                let swap = (*a >> size ^ *b) & low;
                *a ^= swap << size;
                *b ^= swap;
            }
        }
    });
}
