//! The portable registers: 16 bytes, the length of NEON and SSE2, through the `wide` crate.

use wide::u8x16;

use super::{Bytes, Simd, Tiles};

pub(super) struct Portable;

impl Simd for Portable {
    type B16 = u8x16;
    type B32 = [u8x16; 2];
    type B64 = [[u8x16; 2]; 2];
    type Widest = u8x16;
}

// SAFETY: `u8x16` is 16 bytes of plain data.
unsafe impl Bytes for u8x16 {
    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        self ^ other
    }

    #[inline(always)]
    unsafe fn and(self, other: Self) -> Self {
        self & other
    }
}

impl Tiles for u8x16 {
    #[inline(always)]
    unsafe fn gather(from: *const u8, _step: usize) -> Self {
        // SAFETY: the caller promises 16 readable bytes.
        unsafe { Self::load(from) }
    }

    #[inline(always)]
    unsafe fn interleave(self, other: Self) -> [Self; 2] {
        [Self::unpack_low(self, other), Self::unpack_high(self, other)]
    }
}
