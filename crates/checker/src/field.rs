//! The field F_p. Its elements are the bytes below p.

/// Some elements side by side, the first in the lowest bits.
pub(crate) type Cell = u32;
pub(crate) const CELL_BITS: usize = Cell::BITS as usize;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    pub p: u16,
    /// The bits that an element has in a cell. At odd p the highest is spare.
    pub bits: usize,
    /// The cell whose elements are all 1.
    ones: Cell,
}

impl Field {
    #[inline(always)]
    pub(crate) fn new(p: u8) -> Self {
        let bits = if p == 2 { 1 } else { (p.ilog2() as usize + 2).next_power_of_two() };
        Self { p: p.into(), bits, ones: Cell::MAX / ((1 << bits) - 1) }
    }

    /// The bits of a cell's first element.
    pub(crate) fn mask(self) -> Cell {
        (1 << self.bits) - 1
    }

    /// The cell of a list that has this element, and its first bit there.
    pub(crate) fn place(self, index: usize) -> (usize, usize) {
        (index * self.bits / CELL_BITS, index * self.bits % CELL_BITS)
    }

    /// The elements of a list of cells that are not zero, each after its index.
    pub(crate) fn entries(self, cells: &[Cell]) -> impl Iterator<Item = (usize, u8)> {
        cells.iter().enumerate().flat_map(move |(index, &(mut cell))| {
            std::iter::from_fn(move || {
                let bit = (cell != 0).then(|| cell.trailing_zeros() as usize & !(self.bits - 1))?;
                let value = cell >> bit & self.mask();
                cell ^= value << bit;
                Some(((index * CELL_BITS + bit) >> self.bits.trailing_zeros(), value as u8))
            })
        })
    }

    /// The sum of two cells. Adding 2^(bits − 1) − p to a sum of two elements sets the spare bit if that is p or more.
    #[inline(always)]
    pub(crate) fn add(self, a: Cell, b: Cell) -> Cell {
        if self.p == 2 {
            return a ^ b;
        }
        let (p, spare) = (Cell::from(self.p), self.bits - 1);
        let are_over = (a + b + self.ones * ((1 << spare) - p)) >> spare & self.ones;
        a + b - are_over * p
    }

    #[inline(always)]
    pub(crate) fn add_all<const N: usize>(self, mut a: [Cell; N], b: [Cell; N]) -> [Cell; N] {
        for i in 0..N {
            a[i] = self.add(a[i], b[i]);
        }
        a
    }

    /// c times some cells, by doubling and adding.
    #[inline(always)]
    pub(crate) fn scale_all<const N: usize>(self, c: u8, mut cells: [Cell; N]) -> [Cell; N] {
        let chosen = |bit: u32, cells: [Cell; N]| {
            cells.map(|cell| cell & Cell::from(c >> bit & 1).wrapping_neg())
        };
        let mut sum = chosen(0, cells);
        for bit in 1..=(self.p - 1).ilog2() {
            cells = self.add_all(cells, cells);
            sum = self.add_all(sum, chosen(bit, cells));
        }
        sum
    }

    /// a + b · c.
    pub(crate) fn add_product(self, a: u8, b: u8, c: u8) -> u8 {
        ((u16::from(a) + u16::from(b) * u16::from(c)) % self.p) as u8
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
