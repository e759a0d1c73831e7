//! The fields of coefficients.

use std::fmt::{Debug, Display};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use crate::domain::{Domain, Integers, Itself, Residues, fraction, integer};

/// A field, as an object that does the arithmetic of its elements.
pub trait Field: Clone + Debug {
    /// Equal elements compare equal.
    type Element: Clone + Debug + Display + Eq;

    /// The image of an integer.
    fn integer(&self, n: &BigInt) -> Self::Element;
    /// Whether a = 0.
    fn is_zero(&self, a: &Self::Element) -> bool;
    /// a + b.
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// −a.
    fn neg(&self, a: &Self::Element) -> Self::Element;
    /// ab.
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// 1/a, for nonzero a.
    fn inverse(&self, a: &Self::Element) -> Self::Element;
    /// 1.
    fn one(&self) -> Self::Element;

    /// −1.
    fn minus_one(&self) -> Self::Element {
        self.neg(&self.one())
    }

    /// The bits in the numerator and in the denominator, in a field whose elements can grow.
    fn height(&self, _: &Self::Element) -> [u64; 2] {
        [0, 0]
    }

    /// The ring in which matrices over this field are reduced.
    #[doc(hidden)]
    fn domain(&self) -> impl Domain<Fraction = Self::Element> {
        Itself(self.clone())
    }
}

/// The integers modulo a prime below 2³². Elements are 0, …, p − 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PrimeField(u32);

/// The field with two elements.
pub const F2: PrimeField = PrimeField(2);

impl PrimeField {
    /// F_p, or `None` if `p` is not a prime.
    pub fn new(p: u32) -> Option<Self> {
        (p >= 2 && (2..=p.isqrt()).all(|d| !p.is_multiple_of(d))).then_some(Self(p))
    }

    /// The prime.
    pub fn characteristic(self) -> u32 {
        self.0
    }
}

impl Field for PrimeField {
    type Element = u32;

    fn integer(&self, n: &BigInt) -> u32 {
        ((n % self.0 + self.0) % self.0).to_u32().expect("a residue is below p")
    }

    fn is_zero(&self, a: &u32) -> bool {
        *a == 0
    }

    fn add(&self, a: &u32, b: &u32) -> u32 {
        ((u64::from(*a) + u64::from(*b)) % u64::from(self.0)) as u32
    }

    fn neg(&self, a: &u32) -> u32 {
        (self.0 - a) % self.0
    }

    fn mul(&self, a: &u32, b: &u32) -> u32 {
        (u64::from(*a) * u64::from(*b) % u64::from(self.0)) as u32
    }

    /// a^(p − 2).
    fn inverse(&self, a: &u32) -> u32 {
        (0..=self.0.ilog2()).rev().fold(1, |power, bit| {
            let square = self.mul(&power, &power);
            if (self.0 - 2) >> bit & 1 == 1 { self.mul(&square, a) } else { square }
        })
    }

    fn one(&self) -> u32 {
        1
    }

    fn domain(&self) -> impl Domain<Fraction = u32> {
        Residues::new(*self)
    }
}

/// The rational numbers, exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rationals;

impl Field for Rationals {
    type Element = BigRational;

    fn integer(&self, n: &BigInt) -> BigRational {
        BigRational::from_integer(n.clone())
    }

    fn is_zero(&self, a: &BigRational) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &BigRational, b: &BigRational) -> BigRational {
        if a.is_integer() && b.is_integer() {
            return BigRational::from_integer(a.numer() + b.numer());
        }
        let [p, q, r, s] = [a.numer(), a.denom(), b.numer(), b.denom()].map(integer);
        fraction(&(p * &s + r * &q), &(q * s))
    }

    fn neg(&self, a: &BigRational) -> BigRational {
        -a
    }

    fn mul(&self, a: &BigRational, b: &BigRational) -> BigRational {
        if b.is_one() {
            return a.clone();
        }
        if a.is_integer() && b.is_integer() {
            return BigRational::from_integer(a.numer() * b.numer());
        }
        let [p, q, r, s] = [a.numer(), a.denom(), b.numer(), b.denom()].map(integer);
        fraction(&(p * r), &(q * s))
    }

    fn inverse(&self, a: &BigRational) -> BigRational {
        a.recip()
    }

    fn one(&self) -> BigRational {
        BigRational::one()
    }

    fn height(&self, a: &BigRational) -> [u64; 2] {
        [a.numer().bits(), a.denom().bits()]
    }

    fn domain(&self) -> impl Domain<Fraction = BigRational> {
        Integers
    }
}
