//! Milnor's product formula, written plainly. The engine has its own, and is checked against this.

use crate::{Milnor, Prime};

impl Milnor {
    /// Calls `emit` with the terms of `self · right` and their nonzero coefficients. A basis element
    /// may come more than once.
    ///
    /// # Panics
    /// It may, if the degree of the product is past the limit of [`crate::Algebra::max_degree`].
    pub fn multiply(&self, right: &Self, prime: Prime, emit: &mut dyn FnMut(Self, u8)) {
        // P(R) Q_k = Q_k P(R) + Σ_j Q_(k+j) P(R − p^k e_j) moves each Q to the left.
        let mut terms = vec![(*self, 1)];
        for k in right.bocksteins() {
            let power = u32::from(prime.get()).pow(k);
            let mut moved = Vec::new();
            for (left, coefficient) in terms {
                for j in 0..=left.exponents().len() {
                    let index = k + j as u32;
                    if (j > 0 && u32::from(left.r[j - 1]) < power) || left.q >> index & 1 == 1 {
                        continue;
                    }
                    let mut term = left;
                    term.q |= 1 << index;
                    if j > 0 {
                        term.r[j - 1] -= power as u16;
                    }
                    let passed = (left.q >> index).count_ones();
                    moved.push((
                        term,
                        if passed.is_multiple_of(2) { coefficient } else { prime.neg(coefficient) },
                    ));
                }
            }
            terms = moved;
        }
        for (left, coefficient) in terms {
            let mut matrices = Matrices {
                prime,
                rows: left.exponents().len(),
                columns: right.exponents().len(),
                row_rests: left.r,
                column_rests: right.r,
                diagonals: Self { q: left.q, ..Self::ONE },
                emit,
            };
            matrices.fill(1, 1, coefficient);
        }
    }
}

/// P(R) P(S) = Σ_X b(X) P(T), over the matrices X = (x_ij) with Σ_j p^j x_ij = r_i and
/// Σ_i x_ij = s_j. Here t_n is the sum of the diagonal i + j = n, and b(X) is the product of the
/// diagonals' multinomial coefficients.
struct Matrices<'a> {
    prime: Prime,
    rows: usize,
    columns: usize,
    /// What the entries chosen so far leave of R and of S.
    row_rests: [u16; Milnor::SLOTS],
    column_rests: [u16; Milnor::SLOTS],
    diagonals: Milnor,
    emit: &'a mut dyn FnMut(Milnor, u8),
}

impl Matrices<'_> {
    /// Chooses x_ij and all the entries after it, row by row. Row 0 and column 0 take what is left.
    fn fill(&mut self, i: usize, j: usize, coefficient: u8) {
        if i > self.rows {
            let (mut term, mut coefficient) = (self.diagonals, coefficient);
            for (t, &x) in term.r.iter_mut().zip(&self.column_rests) {
                *t += x;
                coefficient =
                    self.prime.mul(coefficient, self.prime.binomial((*t).into(), x.into()));
            }
            if coefficient != 0 {
                (self.emit)(term, coefficient);
            }
        } else if j > self.columns {
            self.place(i, self.row_rests[i - 1], coefficient, (i + 1, 1));
        } else {
            let power = u64::from(self.prime.get()).saturating_pow(j as u32);
            let (row_rest, column_rest) = (self.row_rests[i - 1], self.column_rests[j - 1]);
            for x in 0..=column_rest.min((u64::from(row_rest) / power) as u16) {
                self.row_rests[i - 1] = row_rest - (u64::from(x) * power) as u16;
                self.column_rests[j - 1] = column_rest - x;
                // After the last row the rest of the column joins diagonal j, and may already rule it out.
                let (rest, sum) = (u64::from(column_rest - x), u64::from(self.diagonals.r[j - 1]));
                if i < self.rows || self.prime.binomial(sum + rest, rest) != 0 {
                    self.place(i + j, x, coefficient, (i, j + 1));
                }
            }
            (self.row_rests[i - 1], self.column_rests[j - 1]) = (row_rest, column_rest);
        }
    }

    /// Puts `x` on diagonal `n`, and goes on at `next` unless that makes the coefficient zero.
    fn place(&mut self, n: usize, x: u16, coefficient: u8, next: (usize, usize)) {
        if x == 0 {
            return self.fill(next.0, next.1, coefficient);
        }
        self.diagonals.r[n - 1] += x;
        let factor = self.prime.binomial(self.diagonals.r[n - 1].into(), x.into());
        if factor != 0 {
            self.fill(next.0, next.1, self.prime.mul(coefficient, factor));
        }
        self.diagonals.r[n - 1] -= x;
    }
}
