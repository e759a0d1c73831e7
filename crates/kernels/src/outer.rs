//! Sums of outer products, lane by lane: for when both factors differ from one lane to the next.

use crate::arithmetic::Arithmetic;
use crate::rows::LINE;
use crate::simd::{Bytes, Simd};
use crate::window::mask;
use crate::{At, Kernels, Routine, Rows};

/// The number of rows that share each load of a right factor.
const HEIGHT: usize = 4;

/// One term of a sum: a column of cells on the left, and a run of rows of one cell on the right.
#[derive(Clone, Copy, Debug)]
pub struct Outer<'a> {
    /// The first byte of the left factor's cell.
    pub byte: usize,
    /// The right factor.
    pub right: &'a Rows,
    /// The first of its rows that is used.
    pub first: usize,
}

impl Kernels {
    /// Makes rows of `columns` cells of `cell` bytes. In each lane, cell j of row i is the sum over
    /// the terms of (the term's cell in row i of `left`) · (row `first` + j of `right`).
    ///
    /// # Panics
    /// Unless `cell` is a power of two up to 64, and the shapes fit.
    pub fn outer_products(
        self,
        left: &Rows,
        terms: &[Outer<'_>],
        columns: usize,
        cell: usize,
    ) -> Rows {
        assert!(cell.is_power_of_two() && cell <= LINE);
        let term = |term: &Outer<'_>| {
            left.check(At::byte(term.byte), left.len(), cell);
            term.right.check(At::row(term.first), columns, cell);
            assert_eq!(term.right.stride(), cell);
            (term.byte, term.right.address(At::row(term.first)))
        };
        let terms: Vec<_> = terms.iter().map(term).collect();
        let mut target = Rows::zero(left.len(), columns * cell);
        // SAFETY: the shapes were checked.
        unsafe { self.run(Outers { target: &mut target, left, terms: &terms, cell }) };
        target
    }
}

/// Contract: the checks of `outer_products` hold.
struct Outers<'a> {
    target: &'a mut Rows,
    left: &'a Rows,
    terms: &'a [(usize, *const u8)],
    cell: usize,
}

/// A line of copies of one cell.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Repeated([u8; LINE]);

impl Repeated {
    /// # Safety
    /// `N` bytes must be readable.
    #[inline(always)]
    unsafe fn of<const N: usize>(cell: *const u8) -> Self {
        // SAFETY: by the caller's promise.
        let cell = unsafe { cell.cast::<[u8; N]>().read_unaligned() };
        let mut line = [0; LINE];
        line.as_chunks_mut::<N>().0.fill(cell);
        Self(line)
    }
}

impl Routine for Outers<'_> {
    #[inline(always)]
    unsafe fn run<S: Simd, A: Arithmetic>(self, arithmetic: A) {
        let Self { target, left, terms, cell } = self;
        let mut lefts = vec![[Repeated([0; LINE]); HEIGHT]; terms.len()];
        for row in (0..left.len()).step_by(HEIGHT) {
            // SAFETY: rows come in whole tiles, which are zero past the last, and are followed by a
            // spare line. What lies past the end of a right factor's run is masked out.
            unsafe {
                for (lines, &(byte, _)) in lefts.iter_mut().zip(terms) {
                    for (i, line) in lines.iter_mut().enumerate() {
                        let from = left.address(At { row: row + i, byte });
                        *line = match cell {
                            1 => Repeated::of::<1>(from),
                            2 => Repeated::of::<2>(from),
                            4 => Repeated::of::<4>(from),
                            8 => Repeated::of::<8>(from),
                            16 => Repeated::of::<16>(from),
                            32 => Repeated::of::<32>(from),
                            _ => Repeated::of::<LINE>(from),
                        };
                    }
                }
                for byte in (0..target.width()).step_by(LINE) {
                    let mut sums = [S::B64::zero(); HEIGHT];
                    for (lines, &(_, right)) in lefts.iter().zip(terms) {
                        let right = S::B64::load(right.add(byte));
                        unroll!(i in [0, 1, 2, 3] {
                            sums[i] = arithmetic.add_product(sums[i], S::B64::load(lines[i].0.as_ptr()), right);
                        });
                    }
                    // A short row's line runs on into the next rows, which are written after it.
                    let wanted = mask::<S::B64>(0, LINE.min(target.width() - byte));
                    unroll!(i in [0, 1, 2, 3] {
                        sums[i].and(wanted).store(target.address_mut(At { row: row + i, byte }));
                    });
                }
            }
        }
    }
}
