//! Σ a · b in one degree of the algebra, in every lane at once.
//!
//! The monomials have a second meaning: the *ordered product* of their letters, the first leftmost. Those
//! are another basis. Write each b in it. Then a · b needs only right multiplication by letters.
//!
//! To do that seldom, cut each ordered product into a *word* w in the first few letters and a *rest* u.
//! Then, with b[wu] for the coefficients of b,
//!
//! ```text
//! Σ a · b = Σ_u Z_u · u,   where   Z_u = Σ_(a,b) Σ_w b[wu] (a · w).
//! ```
//!
//! The a · w are made one letter at a time. The Z_u are then a product of matrices over F_p, which is most of
//! the work. The sum over u is Horner's rule: if u = P·u′, add Z_u · P to Z_u′. At the end Z_1 is the answer.
//! Where b is cut has no effect on it.

use std::array::from_fn;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::OnceLock;

use crate::algebra::{Algebra, Monomial};
use crate::field::Field;
use crate::lanes::{Lanes, vectorised};

/// Making the a · w and Horner's rule take about equally long when the square of the number of words is the
/// dimension in the degree of b, divided by this.
const DIMENSION_PER_SQUARED_WORD: usize = 2;

/// The matrix product goes in tiles of this many rows and columns, which fit in the registers, and of this
/// depth, which fits in the first cache.
const ROWS: usize = 4;
const COLUMNS: usize = 2;
const DEPTH: usize = 128;

pub(crate) struct Multiplier {
    pub algebra: Algebra,
    /// By the degree of b.
    cuts: Vec<OnceLock<Cut>>,
}

/// How the ordered products of one degree are cut.
struct Cut {
    /// The number of letters that words are made of.
    letters: usize,
    /// For each word w, the positions of the wu, by rising u.
    positions: BTreeMap<Monomial, Vec<u32>>,
}

/// Some a · w for one word, and their b. Each list has `count` cells for each position.
struct Factors<L> {
    word: Monomial,
    count: usize,
    left: Vec<L>,
    right: Rc<Vec<L>>,
    /// That of the b.
    degree: usize,
}

impl Multiplier {
    pub(crate) fn new(algebra: Algebra) -> Self {
        Self { cuts: (0..=algebra.top).map(|_| OnceLock::new()).collect(), algebra }
    }

    /// Σ a · b in degree n. `terms(m)` gives the [a, b] with a in degree m. All three have their
    /// coefficients in the monomial order.
    pub(crate) fn sum<L: Lanes>(
        &self,
        n: usize,
        mut terms: impl FnMut(usize) -> Vec<[Vec<L>; 2]>,
    ) -> Vec<L> {
        let algebra = &self.algebra;
        // Both are listed by the degree k of the rests. Their elements have degree n − k.
        let mut factors: Vec<Vec<Factors<L>>> = (0..=n).map(|_| Vec::new()).collect();
        let mut sums: Vec<BTreeMap<Monomial, Vec<L>>> = vec![BTreeMap::new(); n + 1];
        for (m, k) in (0..=n).map(|m| (m, n - m)).filter(|&(m, _)| algebra.dimension(m) > 0) {
            let mut here = std::mem::take(&mut factors[k]);
            here.extend(self.start(m, k, &terms(m)));
            for same in
                here.chunk_by(|a, b| self.cut(a.degree).letters == self.cut(b.degree).letters)
            {
                self.add_products(same, m, &mut sums[k]);
            }
            for Factors { word, count, left, right, degree } in here {
                for next in
                    (0..self.cut(degree).letters).filter(|&next| word < algebra.letter(next + 1))
                {
                    let letter = algebra.letters[next];
                    if letter.degree <= k && algebra.exponent(word, next) + 1 < letter.height {
                        let (mut product, word) = (Vec::new(), word + algebra.letter(next));
                        self.add_times(&mut product, &left, count, m, next);
                        let longer = Factors {
                            word,
                            count,
                            left: product,
                            right: Rc::clone(&right),
                            degree,
                        };
                        factors[k - letter.degree].push(longer);
                    }
                }
            }
            for (rest, sum) in std::mem::take(&mut sums[k]) {
                if k == 0 {
                    return algebra
                        .basis(n)
                        .order
                        .iter()
                        .map(|&position| sum[position as usize])
                        .collect();
                }
                let first = algebra.first_letter(rest);
                let shorter =
                    sums[k - algebra.letters[first].degree].entry(rest - algebra.letter(first));
                self.add_times(shorter.or_default(), &sum, 1, m, first);
            }
        }
        vec![L::ZERO; algebra.dimension(n)]
    }

    /// The terms with a in degree m and b in degree k, as factors for the empty word.
    fn start<L: Lanes>(&self, m: usize, k: usize, terms: &[[Vec<L>; 2]]) -> Option<Factors<L>> {
        let count = Some(terms.len()).filter(|&count| count > 0)?;
        let [left, mut right] = [(0, m), (1, k)].map(|(side, degree)| {
            let mut cells = vec![L::ZERO; count * self.algebra.dimension(degree)];
            for (index, &position) in self.algebra.basis(degree).order.iter().enumerate() {
                let row = &mut cells[count * position as usize..];
                row.iter_mut().zip(terms).for_each(|(cell, term)| *cell = term[side][index]);
            }
            cells
        });
        self.order(&mut right, count, k, self.algebra.letters.len());
        Some(Factors { word: 0, count, left, right: Rc::new(right), degree: k })
    }

    /// Rewrites elements b of the subalgebra on the first k letters as sums of ordered products, in place.
    ///
    /// Let P be the last of those. For a Milnor element x, the term of x · P with the highest position is
    /// the one over the monomial xP. So going down the positions divides: b = b′ + q · P, where b′ has no P.
    /// The coefficients of q are left in place of those that they cleared.
    fn order<L: Lanes>(&self, b: &mut [L], count: usize, degree: usize, k: usize) {
        let (algebra, field) = (&self.algebra, self.algebra.field);
        let Some(last) = (0..k).rfind(|&last| algebra.counts[last][degree] * count < b.len())
        else {
            return;
        };
        let (start, lower) = (algebra.counts[last][degree], degree - algebra.letters[last].degree);
        let table = algebra.table(lower, last);
        vectorised(
            #[inline(always)]
            || {
                for x in (0..b.len() / count - start).rev() {
                    let ((lesser, q), mut product) =
                        (b.split_at_mut((start + x) * count), table.row(x));
                    let (highest, c) = product.next().expect("xP is not zero");
                    assert_eq!(highest, start + x);
                    let (q, inverse) = (&mut q[..count], field.inverse(c));
                    q.iter_mut().for_each(|q| *q = L::ZERO.add(field, inverse, *q));
                    for (position, c) in product {
                        add(field, &mut lesser[position * count..], field.p as u8 - c, q);
                    }
                }
            },
        );
        let (without, quotient) = b.split_at_mut(start * count);
        self.order(without, count, degree, last);
        self.order(quotient, count, lower, last + 1);
    }

    fn cut(&self, degree: usize) -> &Cut {
        self.cuts[degree].get_or_init(|| {
            let algebra = &self.algebra;
            let largest = (0..=degree).map(|n| algebra.dimension(n)).max().unwrap_or(0);
            let (most, mut words) = ((largest / DIMENSION_PER_SQUARED_WORD).isqrt(), 1);
            let fit = algebra.letters.iter().take_while(|letter| {
                words *= letter.height as usize;
                words <= most
            });
            let (letters, mut positions) = (fit.count(), BTreeMap::<_, Vec<u32>>::new());
            for (monomial, position) in algebra.basis(degree).monomials.iter().zip(0..) {
                positions.entry(monomial % algebra.letter(letters)).or_default().push(position);
            }
            Cut { letters, positions }
        })
    }

    /// Adds some elements of degree m times letter k to some others. An empty list stands for zeros.
    fn add_times<L: Lanes>(
        &self,
        sum: &mut Vec<L>,
        elements: &[L],
        count: usize,
        m: usize,
        k: usize,
    ) {
        let (algebra, field) = (&self.algebra, self.algebra.field);
        sum.resize(count * algebra.dimension(m + algebra.letters[k].degree), L::ZERO);
        let (table, sum) = (algebra.table(m, k), &mut sum[..]);
        vectorised(
            #[inline(always)]
            || {
                for (x, cells) in elements.chunks_exact(count).enumerate() {
                    for (position, c) in table.row(x) {
                        // The commonest case needs no loop.
                        match cells {
                            &[cell] => sum[position] = sum[position].add(field, c, cell),
                            _ => add(field, &mut sum[position * count..], c, cells),
                        }
                    }
                }
            },
        );
    }

    /// Adds Σ b[wu] (a · w) to each Z_u. The a · w have degree m, and the b are cut alike.
    fn add_products<L: Lanes>(
        &self,
        all: &[Factors<L>],
        m: usize,
        sums: &mut BTreeMap<Monomial, Vec<L>>,
    ) {
        let (field, rows) = (self.algebra.field, self.algebra.dimension(m));
        let cut = |factors: &Factors<L>| self.cut(factors.degree).positions.get(&factors.word);
        // All of them go with the same rests.
        let Some(positions) = cut(&all[0]) else { return };
        let monomials = &self.algebra.basis(all[0].degree).monomials;
        let rests: Vec<_> =
            positions.iter().map(|&position| monomials[position as usize] - all[0].word).collect();
        let mut columns: Vec<_> =
            rests.iter().map(|rest| sums.remove(rest).unwrap_or_default()).collect();
        columns.iter_mut().for_each(|column| column.resize(rows, L::ZERO));

        let terms = all.iter().flat_map(|factors| {
            let positions = cut(factors).expect("there are rests");
            (0..factors.count)
                .map(move |i| (factors.count, &factors.left[i..], &factors.right[i..], positions))
        });
        for terms in terms.collect::<Vec<_>>().chunks(DEPTH.min(L::room(field))) {
            let (mut left, mut right) = (Vec::new(), Vec::with_capacity(terms.len() * rests.len()));
            for u in (0..rests.len()).step_by(COLUMNS) {
                right.extend(terms.iter().map(|&(count, _, b, positions)| {
                    from_fn(|j| {
                        positions
                            .get(u + j)
                            .map_or(L::ZERO, |&position| b[position as usize * count])
                    })
                }));
            }
            for row in (0..rows).step_by(ROWS) {
                left.clear();
                left.extend(terms.iter().map(|&(count, a, ..)| {
                    from_fn(|i| a.get((row + i) * count).copied().unwrap_or(L::ZERO))
                }));
                vectorised(
                    #[inline(always)]
                    || add_tiles(field, &left, &right, &mut columns, row),
                );
            }
        }
        sums.extend(rests.into_iter().zip(columns));
    }
}

/// Adds c times some cells to the first of some others.
#[inline(always)]
fn add<L: Lanes>(field: Field, sums: &mut [L], c: u8, cells: &[L]) {
    for (sum, &cell) in sums[..cells.len()].iter_mut().zip(cells) {
        *sum = sum.add(field, c, cell);
    }
}

/// Adds `left` · `right` to a few rows of some columns. `right` has the same number of entries as `left` for
/// each few columns in turn.
#[inline(always)]
fn add_tiles<L: Lanes>(
    field: Field,
    left: &[[L; ROWS]],
    right: &[[L; COLUMNS]],
    columns: &mut [Vec<L>],
    row: usize,
) {
    for (right, columns) in right.chunks(left.len()).zip(columns.chunks_mut(COLUMNS)) {
        let mut tile = [[L::ZERO; ROWS]; COLUMNS];
        for (a, b) in left.iter().zip(right) {
            // This does nothing. It makes the compiler put the lanes side by side, and not the turns of the loop.
            std::hint::black_box(());
            for i in 0..ROWS {
                for j in 0..COLUMNS {
                    tile[j][i] = tile[j][i].add_product(a[i], b[j]);
                }
            }
        }
        for (column, sums) in columns.iter_mut().zip(tile) {
            for (cell, sum) in column[row..].iter_mut().zip(sums) {
                *cell = cell.add(field, 1, sum.reduce(field));
            }
        }
    }
}
