//! Addition and scaling of lanes in registers: bits at p = 2, bytes at odd p.

use crate::rows::LINE;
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

    /// `sum + a · b`, lane by lane.
    ///
    /// # Safety
    /// The processor must have the instruction set of `B`, which is at most a line.
    unsafe fn add_product<B: Bytes>(self, sum: B, a: B, b: B) -> B;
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

    #[inline(always)]
    unsafe fn add_product<B: Bytes>(self, sum: B, a: B, b: B) -> B {
        // SAFETY: by the caller's promise.
        unsafe { sum.xor(a.and(b)) }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Odd {
    prime: u8,
    /// ⌊2¹⁶ / p⌋, for Barrett's reduction.
    reciprocal: u16,
    /// ⌈2²⁴ / p⌉. It gives ⌊256 c / p⌋ exactly, since the error is less than 1/p.
    long_reciprocal: u32,
}

impl Odd {
    pub(crate) fn new(prime: u8) -> Self {
        Self {
            prime,
            reciprocal: (0x1_0000 / u32::from(prime)) as u16,
            long_reciprocal: 0x100_0000_u32.div_ceil(prime.into()),
        }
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
        // SAFETY: by the caller's promise.
        unsafe { a.add_modulo(b, self.prime) }
    }

    #[inline(always)]
    unsafe fn add_scaled<B: Bytes>(self, a: B, b: B, scalar: u8) -> B {
        // SAFETY: by the caller's promise.
        unsafe {
            let term = match scalar {
                1 => b,
                _ if scalar == self.prime - 1 => b.negate(self.prime),
                _ => b.scale(
                    scalar,
                    ((u32::from(scalar) * self.long_reciprocal) >> 16) as u8,
                    self.prime,
                ),
            };
            a.add_modulo(term, self.prime)
        }
    }

    #[inline(always)]
    unsafe fn add_product<B: Bytes>(self, sum: B, a: B, b: B) -> B {
        let mut lines = [[0; LINE]; 3];
        // SAFETY: a `B` fits in a line.
        unsafe {
            sum.store(lines[0].as_mut_ptr());
            a.store(lines[1].as_mut_ptr());
            b.store(lines[2].as_mut_ptr());
            let [mut sum, a, b] = lines;
            for i in 0..B::LEN {
                sum[i] = self.multiply_add(sum[i], a[i], b[i]);
            }
            B::load(sum.as_ptr())
        }
    }
}
