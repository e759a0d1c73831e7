//! The rings in which matrices are reduced: Z for Q, and any other field for itself.
//!
//! A row matters only up to a scalar, so over Q its denominators are cleared, and elimination takes
//! one gcd for each step where fractions would take one for each entry.

use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};
use num_bigint::BigInt;
use num_rational::BigRational;

use crate::{Field, PrimeField};

/// An integral domain with greatest common divisors.
pub trait Domain: Clone {
    /// An element of its field of fractions.
    type Fraction;
    /// An element.
    type Scalar: Clone + PartialEq;
    /// A sum of products, which need not be in normal form.
    type Sum: Clone;

    /// A numerator and a denominator.
    fn split(&self, x: &Self::Fraction) -> [Self::Scalar; 2];
    /// a/b in the field.
    fn fraction(&self, a: &Self::Scalar, b: &Self::Scalar) -> Self::Fraction;
    /// 1.
    fn one(&self) -> Self::Scalar;
    /// −a.
    fn neg(&self, a: Self::Scalar) -> Self::Scalar;
    /// ab.
    fn mul(&self, a: &Self::Scalar, b: &Self::Scalar) -> Self::Scalar;
    /// a/b, where b divides a.
    fn divide(&self, a: &Self::Scalar, b: &Self::Scalar) -> Self::Scalar;
    /// The empty sum.
    fn zero(&self) -> Self::Sum;
    /// Adds ab.
    fn add_product(&self, sum: &mut Self::Sum, a: &Self::Scalar, b: &Self::Scalar);
    /// The value of a sum unless it is zero. The sum is left empty.
    fn take(&self, sum: &mut Self::Sum) -> Option<Self::Scalar>;

    /// A greatest common divisor of nonzero elements. It is b itself if b divides a.
    fn gcd(&self, _a: &Self::Scalar, b: &Self::Scalar) -> Self::Scalar {
        b.clone()
    }

    /// The machine words in an element, if that can grow.
    fn size(&self, _a: &Self::Scalar) -> u64 {
        0
    }

    /// Roughly the nanoseconds that adding ab takes.
    fn cost(&self, _a: &Self::Scalar, _b: &Self::Scalar) -> u64 {
        1
    }

    /// Multiplies a sum by a.
    fn scale(&self, sum: &mut Self::Sum, a: &Self::Scalar) {
        if let Some(value) = self.take(sum) {
            self.add_product(sum, &value, a);
        }
    }

    /// A least common multiple.
    fn lcm<'s>(&self, scalars: impl Iterator<Item = &'s Self::Scalar>) -> Self::Scalar
    where
        Self::Scalar: 's,
    {
        scalars.fold(self.one(), |lcm, a| {
            if *a == lcm { lcm } else { self.mul(&lcm, &self.divide(a, &self.gcd(&lcm, a))) }
        })
    }

    /// Numerators over a common denominator, and that.
    fn clear_denominators<'f>(
        &self,
        fractions: impl Iterator<Item = &'f Self::Fraction>,
    ) -> (Vec<Self::Scalar>, Self::Scalar)
    where
        Self::Fraction: 'f,
    {
        let parts: Vec<_> = fractions.map(|x| self.split(x)).collect();
        let common = self.lcm(parts.iter().map(|[_, b]| b));
        (parts.iter().map(|[a, b]| self.mul(a, &self.divide(&common, b))).collect(), common)
    }

    /// Divides nonzero scalars by their gcd. In a field the first becomes 1.
    fn remove_content(&self, scalars: &mut [Self::Scalar]) {
        let Some((first, rest)) = scalars.split_first() else { return };
        let (mut content, units) = (first.clone(), [self.one(), self.neg(self.one())]);
        for a in rest {
            if units.contains(&content) {
                break;
            }
            content = self.gcd(a, &content);
        }
        if content != self.one() {
            self.divide_all(scalars, &content);
        }
    }

    /// Divides each by b, which divides them.
    fn divide_all(&self, scalars: &mut [Self::Scalar], b: &Self::Scalar) {
        let inverse = self.divide(&self.one(), b);
        scalars.iter_mut().for_each(|a| *a = self.mul(a, &inverse));
    }
}

/// Any field, with its own arithmetic.
#[derive(Clone)]
pub(crate) struct Itself<F>(pub F);

impl<F: Field> Domain for Itself<F> {
    type Fraction = F::Element;
    type Scalar = F::Element;
    type Sum = Option<F::Element>;

    fn split(&self, x: &F::Element) -> [F::Element; 2] {
        [x.clone(), self.0.one()]
    }

    fn fraction(&self, a: &F::Element, b: &F::Element) -> F::Element {
        self.divide(a, b)
    }

    fn one(&self) -> F::Element {
        self.0.one()
    }

    fn neg(&self, a: F::Element) -> F::Element {
        self.0.neg(&a)
    }

    fn mul(&self, a: &F::Element, b: &F::Element) -> F::Element {
        self.0.mul(a, b)
    }

    fn divide(&self, a: &F::Element, b: &F::Element) -> F::Element {
        if *b == self.0.one() { a.clone() } else { self.0.mul(a, &self.0.inverse(b)) }
    }

    fn zero(&self) -> Self::Sum {
        None
    }

    fn add_product(&self, sum: &mut Self::Sum, a: &F::Element, b: &F::Element) {
        let product = self.0.mul(a, b);
        *sum = sum.as_ref().map(|sum| self.0.add(sum, &product)).or(Some(product));
    }

    fn take(&self, sum: &mut Self::Sum) -> Option<F::Element> {
        sum.take().filter(|value| !self.0.is_zero(value))
    }
}

/// F_p, where a sum is reduced modulo p only when it is read.
#[derive(Clone, Copy)]
pub(crate) struct Residues {
    field: PrimeField,
    /// 2⁶⁴ mod p, which makes up for a carry.
    carry: u64,
}

impl Residues {
    pub(crate) fn new(field: PrimeField) -> Self {
        Self { field, carry: ((1 << 64) % u128::from(field.characteristic())) as u64 }
    }
}

impl Domain for Residues {
    type Fraction = u32;
    type Scalar = u32;
    type Sum = u64;

    fn split(&self, x: &u32) -> [u32; 2] {
        [*x, 1]
    }

    fn fraction(&self, a: &u32, b: &u32) -> u32 {
        self.divide(a, b)
    }

    fn one(&self) -> u32 {
        1
    }

    #[inline]
    fn neg(&self, a: u32) -> u32 {
        self.field.neg(&a)
    }

    #[inline]
    fn mul(&self, a: &u32, b: &u32) -> u32 {
        if *b == 1 { *a } else { self.field.mul(a, b) }
    }

    #[inline]
    fn divide(&self, a: &u32, b: &u32) -> u32 {
        if *b == 1 { *a } else { self.field.mul(a, &self.field.inverse(b)) }
    }

    fn zero(&self) -> u64 {
        0
    }

    #[inline]
    fn add_product(&self, sum: &mut u64, a: &u32, b: &u32) {
        // After a carry the total is less than ab ≤ (2³² − 1)², so there is no second one.
        let (total, carried) = sum.overflowing_add(u64::from(*a) * u64::from(*b));
        *sum = if carried { total + self.carry } else { total };
    }

    #[inline]
    fn take(&self, sum: &mut u64) -> Option<u32> {
        let value = Some(std::mem::take(sum)).filter(|&value| value != 0)?;
        Some((value % u64::from(self.field.characteristic())) as u32).filter(|&value| value != 0)
    }
}

/// Z.
#[derive(Clone, Copy)]
pub(crate) struct Integers;

impl Domain for Integers {
    type Fraction = BigRational;
    type Scalar = IBig;
    type Sum = IBig;

    fn split(&self, x: &BigRational) -> [IBig; 2] {
        [x.numer(), x.denom()].map(integer)
    }

    fn fraction(&self, a: &IBig, b: &IBig) -> BigRational {
        fraction(a, b)
    }

    fn one(&self) -> IBig {
        IBig::ONE
    }

    fn neg(&self, a: IBig) -> IBig {
        -a
    }

    fn mul(&self, a: &IBig, b: &IBig) -> IBig {
        a * b
    }

    fn divide(&self, a: &IBig, b: &IBig) -> IBig {
        a / b
    }

    fn zero(&self) -> IBig {
        IBig::ZERO
    }

    #[inline]
    fn add_product(&self, sum: &mut IBig, a: &IBig, b: &IBig) {
        *sum += a * b;
    }

    #[inline]
    fn take(&self, sum: &mut IBig) -> Option<IBig> {
        (!sum.is_zero()).then(|| std::mem::take(sum))
    }

    fn gcd(&self, a: &IBig, b: &IBig) -> IBig {
        IBig::from_parts(b.sign(), a.gcd(b))
    }

    fn size(&self, a: &IBig) -> u64 {
        a.bit_len() as u64 / 64 + 1
    }

    fn cost(&self, a: &IBig, b: &IBig) -> u64 {
        20 + self.size(a) * self.size(b)
    }

    fn divide_all(&self, scalars: &mut [IBig], b: &IBig) {
        scalars.iter_mut().for_each(|a| *a /= b);
    }
}

/// The same integer, in the type that is faster at gcds and keeps small values off the heap.
pub(crate) fn integer(n: &BigInt) -> IBig {
    i64::try_from(n).map_or_else(
        |_| {
            let sign = Sign::from(n.sign() == num_bigint::Sign::Minus);
            let words: Vec<u8> = n.iter_u64_digits().flat_map(u64::to_le_bytes).collect();
            IBig::from_parts(sign, UBig::from_le_bytes(&words))
        },
        IBig::from,
    )
}

/// a/b in lowest terms, for nonzero b.
pub(crate) fn fraction(a: &IBig, b: &IBig) -> BigRational {
    let back = |n: IBig| {
        i64::try_from(&n).map_or_else(
            |_| {
                let size = BigInt::from_bytes_le(
                    num_bigint::Sign::Plus,
                    &(&n).unsigned_abs().to_le_bytes(),
                );
                if n.sign() == Sign::Negative { -size } else { size }
            },
            BigInt::from,
        )
    };
    let gcd = Integers.gcd(a, b);
    BigRational::new_raw(back(a / &gcd), back(b / &gcd))
}
