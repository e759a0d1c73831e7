//! Registers of 1 to 128 bytes on each instruction set. All intrinsics live under this module.

mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

use crate::arithmetic::Arithmetic;
use crate::{InstructionSet, Routine};

/// A run of bytes held in registers.
///
/// # Safety
/// An implementor is plain data: every pattern of `size_of::<Self>()` bytes is a value.
pub(crate) unsafe trait Bytes: Copy {
    const LEN: usize = size_of::<Self>();

    /// # Safety
    /// The processor must have the type's instruction set.
    unsafe fn xor(self, other: Self) -> Self;

    /// # Safety
    /// The processor must have the type's instruction set.
    unsafe fn and(self, other: Self) -> Self;

    /// Applies `f` to the bytes one by one. The compiler vectorizes it.
    #[inline(always)]
    fn map_with(mut self, other: Self, f: impl Fn(u8, u8) -> u8) -> Self {
        let (left, right) = ((&raw mut self).cast::<u8>(), (&raw const other).cast::<u8>());
        for i in 0..Self::LEN {
            // SAFETY: both values are `LEN` bytes of plain data.
            unsafe { *left.add(i) = f(*left.add(i), *right.add(i)) };
        }
        self
    }

    #[inline(always)]
    fn zero() -> Self {
        // SAFETY: every pattern of bytes is a value.
        unsafe { std::mem::zeroed() }
    }

    /// # Safety
    /// `LEN` bytes at `from` must be readable.
    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: by the caller's promise, and every pattern of bytes is a value.
        unsafe { from.cast::<Self>().read_unaligned() }
    }

    /// # Safety
    /// `LEN` bytes at `to` must be writable.
    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        // SAFETY: by the caller's promise.
        unsafe { to.cast::<Self>().write_unaligned(self) }
    }
}

/// A register that is a row of each of `LEN / 16` tiles of 16 × 16 bytes.
pub(crate) trait Tiles: Bytes {
    /// Reads 16 bytes for each tile, `step` bytes apart.
    ///
    /// # Safety
    /// They must be readable, and the processor must have the type's instruction set.
    unsafe fn gather(from: *const u8, step: usize) -> Self;

    /// Within each tile, interleaves the bytes of the low halves, and those of the high halves.
    ///
    /// # Safety
    /// The processor must have the type's instruction set.
    unsafe fn interleave(self, other: Self) -> [Self; 2];
}

/// An instruction set's registers, by length in bytes.
pub(crate) trait Simd {
    type B16: Tiles;
    type B32: Bytes;
    type B64: Bytes;
    /// The longest single register.
    type Widest: Tiles;
}

macro_rules! integer_bytes {
    ($($integer:ty),*) => {$(
        // SAFETY: integers are plain data.
        unsafe impl Bytes for $integer {
            #[inline(always)]
            unsafe fn xor(self, other: Self) -> Self {
                self ^ other
            }

            #[inline(always)]
            unsafe fn and(self, other: Self) -> Self {
                self & other
            }
        }
    )*};
}
integer_bytes!(u8, u16, u32, u64);

// SAFETY: an array of plain data has no padding.
unsafe impl<B: Bytes> Bytes for [B; 2] {
    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        // SAFETY: the halves have the same instruction set as the whole.
        unsafe { [self[0].xor(other[0]), self[1].xor(other[1])] }
    }

    #[inline(always)]
    unsafe fn and(self, other: Self) -> Self {
        // SAFETY: the halves have the same instruction set as the whole.
        unsafe { [self[0].and(other[0]), self[1].and(other[1])] }
    }

    #[inline(always)]
    fn map_with(self, other: Self, f: impl Fn(u8, u8) -> u8) -> Self {
        [self[0].map_with(other[0], &f), self[1].map_with(other[1], &f)]
    }

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the halves lie within the whole.
        unsafe { [B::load(from), B::load(from.add(B::LEN))] }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        // SAFETY: the halves lie within the whole.
        unsafe {
            self[0].store(to);
            self[1].store(to.add(B::LEN));
        }
    }
}

/// Runs `routine` in a function compiled for `set`.
///
/// # Safety
/// The processor must have `set`, and the routine's own contract must hold.
pub(crate) unsafe fn dispatch(set: InstructionSet, arithmetic: impl Arithmetic, routine: impl Routine) {
    // SAFETY: by the caller's promise.
    unsafe {
        match set {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512 => x86::with_avx512(arithmetic, routine),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 => x86::with_avx2(arithmetic, routine),
            _ => routine.run::<portable::Portable, _>(arithmetic),
        }
    }
}
