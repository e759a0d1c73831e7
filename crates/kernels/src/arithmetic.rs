//! Addition and scaling of lanes in registers: bits at p = 2, bytes at odd p.

use crate::simd::Bytes;

pub(crate) trait Arithmetic: Copy {
    /// Whether every nonzero scalar is 1, so that coefficients need not be read.
    const BINARY: bool;

    /// # Safety
    /// The processor must have the instruction set of `B`.
    unsafe fn add<B: Bytes>(self, a: B, b: B) -> B;

    /// `a + scalar · b`, for a nonzero scalar.
    ///
    /// # Safety
    /// The processor must have the instruction set of `B`.
    unsafe fn add_scaled<B: Bytes>(self, a: B, b: B, scalar: u8) -> B;
}

#[derive(Clone, Copy)]
pub(crate) struct Binary;

impl Arithmetic for Binary {
    const BINARY: bool = true;

    #[inline(always)]
    unsafe fn add<B: Bytes>(self, a: B, b: B) -> B {
        // SAFETY: by the caller's promise.
        unsafe { a.xor(b) }
    }

    #[inline(always)]
    unsafe fn add_scaled<B: Bytes>(self, a: B, b: B, _scalar: u8) -> B {
        // SAFETY: by the caller's promise.
        unsafe { a.xor(b) }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Odd {
    prime: u8,
    /// ⌊2¹⁶ / p⌋, for Barrett's reduction.
    reciprocal: u16,
}

impl Odd {
    pub(crate) fn new(prime: u8) -> Self {
        Self { prime, reciprocal: (0x1_0000 / u32::from(prime)) as u16 }
    }

    /// `a + scalar · b` modulo p. The sum fits in 16 bits, and the estimate of the quotient is at
    /// most 1 too small.
    #[inline(always)]
    pub(crate) fn multiply_add(self, a: u8, b: u8, scalar: u8) -> u8 {
        let prime = u16::from(self.prime);
        let sum = u16::from(a) + u16::from(b) * u16::from(scalar);
        let quotient = ((u32::from(sum) * u32::from(self.reciprocal)) >> 16) as u16;
        let rest = sum - quotient * prime;
        rest.min(rest.wrapping_sub(prime)) as u8
    }
}

impl Arithmetic for Odd {
    const BINARY: bool = false;

    #[inline(always)]
    unsafe fn add<B: Bytes>(self, a: B, b: B) -> B {
        a.map_with(b, |a, b| {
            // a + b may not fit in a byte, so subtract p − b.
            let negative = self.prime.wrapping_sub(b);
            a.wrapping_sub(negative).wrapping_add(if a < negative { self.prime } else { 0 })
        })
    }

    #[inline(always)]
    unsafe fn add_scaled<B: Bytes>(self, a: B, b: B, scalar: u8) -> B {
        a.map_with(b, |a, b| self.multiply_add(a, b, scalar))
    }
}
