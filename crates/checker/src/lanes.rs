//! Many elements of F_p side by side. Each place is a *lane*, and lanes never meet: each holds a
//! computation of its own.

use std::array::from_fn;

use pulp::{Arch, Simd, WithSimd};

use crate::field::Field;

/// Runs a loop as the compiler makes it for this processor's vector instructions. That changes only its speed.
pub(crate) fn vectorised(run: impl FnMut()) {
    struct Loop<F>(F);
    impl<F: FnMut()> WithSimd for Loop<F> {
        type Output = ();

        #[inline(always)]
        fn with_simd<S: Simd>(mut self, _: S) {
            self.0();
        }
    }
    Arch::new().dispatch(Loop(run));
}

/// The ring F_p × ⋯ × F_p.
pub(crate) trait Lanes: Copy + PartialEq {
    /// The number of lanes.
    const COUNT: usize;
    const ZERO: Self;

    fn get(self, lane: usize) -> u8;

    /// Puts 1 in a lane.
    fn mark(&mut self, lane: usize);

    /// self + c · other, for c ≠ 0.
    fn add(self, field: Field, c: u8, other: Self) -> Self;

    /// self + a · b. The result is *unreduced*: it may only be used here again, or in [`Self::reduce`].
    fn add_product(self, a: Self, b: Self) -> Self;

    /// How many products may be added to zero before it has to be reduced.
    fn room(field: Field) -> usize;

    fn reduce(self, field: Field) -> Self;
}

/// At p = 2, a bit for each lane.
#[derive(Clone, Copy, PartialEq)]
#[repr(align(32))]
pub(crate) struct Bits([u64; 4]);

impl Lanes for Bits {
    const COUNT: usize = 256;
    const ZERO: Self = Self([0; 4]);

    fn get(self, lane: usize) -> u8 {
        (self.0[lane / 64] >> (lane % 64) & 1) as u8
    }

    fn mark(&mut self, lane: usize) {
        self.0[lane / 64] |= 1 << (lane % 64);
    }

    #[inline(always)]
    fn add(self, _: Field, _: u8, other: Self) -> Self {
        Self(from_fn(|i| self.0[i] ^ other.0[i]))
    }

    #[inline(always)]
    fn add_product(self, a: Self, b: Self) -> Self {
        Self(from_fn(|i| self.0[i] ^ (a.0[i] & b.0[i])))
    }

    fn room(_: Field) -> usize {
        usize::MAX
    }

    #[inline(always)]
    fn reduce(self, _: Field) -> Self {
        self
    }
}

/// At odd p, 16 bits for each lane. They hold p − 1 + (p − 1)², since p is a byte.
#[derive(Clone, Copy, PartialEq)]
#[repr(align(32))]
pub(crate) struct Residues([u16; 16]);

impl Lanes for Residues {
    const COUNT: usize = 16;
    const ZERO: Self = Self([0; 16]);

    fn get(self, lane: usize) -> u8 {
        self.0[lane] as u8
    }

    fn mark(&mut self, lane: usize) {
        self.0[lane] = 1;
    }

    #[inline(always)]
    fn add(self, field: Field, c: u8, other: Self) -> Self {
        self.add_product(Self([c.into(); 16]), other).reduce(field)
    }

    #[inline(always)]
    fn add_product(mut self, a: Self, b: Self) -> Self {
        for i in 0..16 {
            self.0[i] += a.0[i] * b.0[i];
        }
        self
    }

    fn room(field: Field) -> usize {
        (u16::MAX / (field.p - 1).pow(2)).into()
    }

    #[inline(always)]
    fn reduce(mut self, field: Field) -> Self {
        for i in 0..16 {
            self.0[i] = field.reduce(self.0[i]);
        }
        self
    }
}
