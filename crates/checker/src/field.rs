//! The field F_p. Its elements are the bytes below p.

#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    pub p: u16,
    /// 2¹⁶ / p, rounded down.
    reciprocal: u16,
}

impl Field {
    pub(crate) fn new(p: u8) -> Self {
        Self { p: p.into(), reciprocal: (0x10000 / u32::from(p)) as u16 }
    }

    /// x mod p, in a form that vector instructions have. The quotient is at most 1 too small.
    #[inline(always)]
    pub(crate) fn reduce(self, x: u16) -> u16 {
        let quotient = ((u32::from(x) * u32::from(self.reciprocal)) >> 16) as u16;
        let rest = x - quotient * self.p;
        rest.min(rest.wrapping_sub(self.p))
    }

    /// a + b · c.
    pub(crate) fn add_product(self, a: u8, b: u8, c: u8) -> u8 {
        self.reduce(u16::from(a) + u16::from(b) * u16::from(c)) as u8
    }

    pub(crate) fn mul(self, a: u8, b: u8) -> u8 {
        self.add_product(0, a, b)
    }

    /// (−1)^n · a.
    pub(crate) fn signed(self, n: i64, a: u8) -> u8 {
        if n % 2 == 0 { a } else { self.mul(a, self.p as u8 - 1) }
    }

    /// a^(p−2), which is 1 / a unless a is zero.
    pub(crate) fn inverse(self, a: u8) -> u8 {
        (2..self.p).fold(1, |power, _| self.mul(power, a))
    }

    /// (a + b)! / (a! b!), by Lucas's theorem: digit by digit, and zero if there is a carry.
    pub(crate) fn binomial(self, mut a: u32, mut b: u32) -> u8 {
        if self.p == 2 {
            return (a & b == 0).into();
        }
        let (p, mut above, mut below) = (u32::from(self.p), 1, 1);
        while a > 0 && b > 0 {
            for i in 1..=b % p {
                above = self.mul(above, ((a % p + i) % p) as u8);
                below = self.mul(below, i as u8);
            }
            (a, b) = (a / p, b / p);
        }
        self.mul(above, self.inverse(below))
    }

    /// The rank of some rows of one length, by Gaussian elimination.
    pub(crate) fn rank(self, mut rows: Vec<Vec<u8>>) -> usize {
        let mut rank = 0;
        while let Some(pivot) = rows.pop() {
            let Some(column) = pivot.iter().position(|&c| c != 0) else { continue };
            let scale = self.signed(1, self.inverse(pivot[column]));
            for row in rows.iter_mut().filter(|row| row[column] != 0) {
                let c = self.mul(row[column], scale);
                row.iter_mut().zip(&pivot).for_each(|(a, &b)| *a = self.add_product(*a, b, c));
            }
            rank += 1;
        }
        rank
    }
}
