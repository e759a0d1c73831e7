//! The product of a batch with a dense matrix, by the method of the four Russians.
//!
//! A strip of rows is transposed, so that each column of cells becomes a run of bytes. The runs are
//! combined through tables of the 16 sums of four of them, and the result is transposed back.

use std::cell::RefCell;
use std::ops::Range;

use crate::arithmetic::Arithmetic;
use crate::dense::PLANE;
use crate::rows::{LINE, TILE};
use crate::simd::{Bytes, Simd, prefetch_bytes};
use crate::transpose::Transposition;
use crate::{At, DenseMatrix, Kernels, Routine, Rows, parallel};

/// The longest run of bytes that one table lookup adds.
const CHUNK: usize = 2 * LINE;

/// The number of columns that share a set of tables.
const COLUMN_BLOCK: usize = 256;

/// Strips are a chunk high while they take no more than these bytes, which is about half of a
/// second-level cache. Wider ones are a line high.
const STRIP_BYTES: usize = 1 << 19;

/// With fewer columns than this, adding the runs one by one is cheaper than making tables.
const FEW_COLUMNS: usize = 10;

/// The bytes that the tables of one plane take.
const TABLES: usize = PLANE / 4 * 16 * CHUNK;

thread_local! {
    static SCRATCH: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// A dense matrix, and the cells of a row that it takes and gives.
#[derive(Debug)]
pub struct Product<'a> {
    /// The matrix. Only its last `targets.len()` columns are used.
    pub matrix: &'a DenseMatrix,
    /// The number of bytes in a cell.
    pub cell: usize,
    /// For each row of the matrix, the first byte of its cell in the source.
    pub sources: &'a [u32],
    /// For each column that is used, the first byte of its cell in the target.
    pub targets: &'a [u32],
}

impl Kernels {
    /// Makes a row of `width` bytes for each row of the source. For each product, the cell for j gets
    /// Σ_i `matrix[i][j]` · (the source's cell for i).
    ///
    /// # Panics
    /// If the shapes do not fit.
    pub fn products(self, source: &Rows, width: usize, products: &[Product<'_>]) -> Rows {
        let end = |bytes: &[u32], cell: usize| {
            let last = bytes.iter().fold(0, |last, &byte| last.max(byte));
            if bytes.is_empty() { 0 } else { cell.saturating_add(last as usize) }
        };
        let (len, bits) = (source.len(), DenseMatrix::new(self, 0).bits);
        for Product { matrix, cell, sources, targets } in products {
            assert!(sources.len() == matrix.rows && targets.len() <= matrix.columns);
            assert!(end(sources, *cell) <= source.width() && end(targets, *cell) <= width);
            assert_eq!(matrix.bits, bits);
        }
        let factors = source.width().next_multiple_of(TILE);
        let sums = Rows::layout(len, width).0.max(TILE);
        let strip = if (factors + sums) * CHUNK <= STRIP_BYTES { CHUNK } else { LINE };
        let strip = strip.min(len.next_power_of_two()).max(TILE);
        let band = (parallel::band_bytes() / (factors + sums)).max(1).next_multiple_of(strip);
        let fill = |target: *mut u8, target_stride: usize| {
            let bands = (0..len).step_by(band).map(|row| Band {
                target,
                target_stride,
                rows: row..len.min(row + band),
                source,
                products,
                strip,
            });
            // SAFETY: the shapes were checked, and the bands are different tiles of rows.
            let fill = |band: Band<'_>| unsafe { band.fill(self, factors, sums) };
            // A short row's last store runs on into the next band.
            if len <= band || target_stride < TILE {
                bands.for_each(fill);
            } else {
                parallel::map(bands.collect(), fill);
            }
        };
        // SAFETY: the bands write whole strides of whole tiles of rows, and what no product reaches
        // is zero.
        unsafe { Rows::filled(len, width, fill) }
    }
}

/// Some rows of the target, from the start of a strip.
struct Band<'a> {
    target: *mut u8,
    target_stride: usize,
    rows: Range<usize>,
    source: &'a Rows,
    products: &'a [Product<'a>],
    /// The most rows in a strip: a power of two.
    strip: usize,
}

// SAFETY: a band writes only its own rows of the target.
unsafe impl Send for Band<'_> {}

impl Band<'_> {
    /// # Safety
    /// The checks of `products` hold, with these widths for a source and for the target, and no
    /// other thread uses the band's rows.
    unsafe fn fill(self, kernels: Kernels, factors: usize, sums: usize) {
        SCRATCH.with_borrow_mut(|scratch| {
            let size = LINE + TABLES + (factors + sums) * self.strip;
            scratch.resize(scratch.len().max(size), 0);
            let tables = scratch.as_mut_ptr();
            let tables = tables.wrapping_add(tables.addr().wrapping_neg() % LINE);
            let (factors, sums) =
                (tables.wrapping_add(TABLES), tables.wrapping_add(TABLES + factors * self.strip));
            // SAFETY: by the caller's promise, and the three areas have the sizes computed above.
            unsafe { kernels.run(Products { band: self, tables, factors, sums }) }
        });
    }
}

/// Contract: that of [`Band::fill`], and the scratch areas have its sizes.
struct Products<'a> {
    band: Band<'a>,
    tables: *mut u8,
    /// The strips of a source and of the target, transposed.
    factors: *mut u8,
    sums: *mut u8,
}

impl Routine for Products<'_> {
    #[inline(always)]
    unsafe fn run<S: Simd, A: Arithmetic>(self, arithmetic: A) {
        let Self {
            band: Band { target, target_stride, rows, source, products, strip },
            tables,
            factors,
            sums,
        } = self;
        let across = target_stride.div_ceil(TILE);
        for row in rows.clone().step_by(strip) {
            let height = strip.min(rows.end - row).div_ceil(TILE);
            let stride = height.next_power_of_two() * TILE;
            // SAFETY: rows come in whole tiles, with a spare line after the last.
            unsafe {
                sums.write_bytes(0, across * TILE * stride);
                let (breadth, source_stride) = (source.width().div_ceil(TILE), source.stride());
                let source = source.address(At::row(row));
                Transposition {
                    source,
                    source_stride,
                    height,
                    breadth,
                    target: factors,
                    target_stride: stride,
                }
                .run::<S>();
                let target = target.add(row * target_stride);
                for product in products {
                    let skipped = product.matrix.columns - product.targets.len();
                    for (index, targets) in product.targets.chunks(COLUMN_BLOCK).enumerate() {
                        let first = skipped + index * COLUMN_BLOCK;
                        Block { product, first, targets, stride, tables, factors, sums, target }
                            .run::<S>(arithmetic);
                    }
                }
                Transposition {
                    source: sums,
                    source_stride: stride,
                    height: across,
                    breadth: height,
                    target,
                    target_stride,
                }
                .run::<S>();
            }
        }
    }
}

/// Some columns of one product, on a transposed strip. There a cell is a run of `cell · stride`
/// bytes, which starts at `stride` times its first byte.
#[derive(Clone, Copy)]
struct Block<'a> {
    product: &'a Product<'a>,
    /// The first of the columns, and their cells.
    first: usize,
    targets: &'a [u32],
    stride: usize,
    tables: *mut u8,
    factors: *mut u8,
    sums: *mut u8,
    /// The strip that the sums will be transposed to. It is as long as they are, so asking for its
    /// bytes in step with theirs brings it into the cache while the tables are read.
    target: *const u8,
}

impl Block<'_> {
    /// # Safety
    /// As for [`Products`], and the stride is a multiple of 16.
    #[inline(always)]
    unsafe fn run<S: Simd>(self, arithmetic: impl Arithmetic) {
        let (mut done, run) = (0, self.product.cell * self.stride);
        while done < run {
            // SAFETY: each chunk ends within the run.
            done += unsafe {
                let (factors, sums) = (self.factors.add(done), self.sums.add(done));
                let part = Self { factors, sums, target: self.target.wrapping_add(done), ..self };
                match run - done {
                    CHUNK.. => part.chunk::<[S::B64; 2], _>(arithmetic),
                    64.. => part.chunk::<S::B64, _>(arithmetic),
                    32.. => part.chunk::<S::B32, _>(arithmetic),
                    _ => part.chunk::<S::B16, _>(arithmetic),
                }
            };
        }
    }

    /// Adds the first `B` of each run of the sums, and returns its length.
    ///
    /// # Safety
    /// As for `run`, and a `B` fits in what is left of each run.
    #[inline(always)]
    unsafe fn chunk<B: Bytes, A: Arithmetic>(self, arithmetic: A) -> usize {
        let bit_rows = self.product.matrix.rows * self.product.matrix.bits;
        for (index, plane) in
            self.product.matrix.planes.chunks(self.product.matrix.columns).enumerate()
        {
            let words = &plane[self.first..][..self.targets.len()];
            let first = index * PLANE;
            // SAFETY: there is a run of sums for each word, and set bits belong to bit rows.
            unsafe {
                if words.len() < FEW_COLUMNS {
                    for (&word, &target) in words.iter().zip(self.targets) {
                        let to = self.sums.add(target as usize * self.stride);
                        let mut sum = B::load(to);
                        let mut rest = word;
                        while rest != 0 {
                            let bit_row = first + rest.trailing_zeros() as usize;
                            sum = arithmetic.add(sum, self.factor(arithmetic, bit_row));
                            rest &= rest - 1;
                        }
                        sum.store(to);
                    }
                    continue;
                }
                let count = PLANE.min(bit_rows - first);
                self.make_tables::<B, A>(arithmetic, first..first + count);
                // A full plane gets a loop of its own, without tests.
                match count.div_ceil(4) {
                    8 => self.look_up::<B>(arithmetic, words, 8, index == 0),
                    tables => self.look_up::<B>(arithmetic, words, tables, index == 0),
                }
            }
        }
        B::LEN
    }

    /// What a bit row multiplies: its row's cell, times the bit's place value.
    ///
    /// # Safety
    /// As for `chunk`, and the bit row exists.
    #[inline(always)]
    unsafe fn factor<B: Bytes, A: Arithmetic>(self, arithmetic: A, bit_row: usize) -> B {
        let bits = if A::BINARY { 1 } else { self.product.matrix.bits };
        // SAFETY: `products` checked that there is a cell of the source for each row.
        unsafe {
            let cell =
                *self.product.sources.get_unchecked(bit_row >> bits.trailing_zeros()) as usize;
            let mut factor = B::load(self.factors.add(cell * self.stride));
            for _ in 0..bit_row & (bits - 1) {
                factor = arithmetic.add(factor, factor);
            }
            factor
        }
    }

    /// For each four of these bit rows, tabulates the 16 sums of their factors.
    ///
    /// # Safety
    /// As for `chunk`, and the bit rows exist and are at most a plane.
    #[inline(always)]
    unsafe fn make_tables<B: Bytes, A: Arithmetic>(self, arithmetic: A, bit_rows: Range<usize>) {
        for (table, first) in bit_rows.clone().step_by(4).enumerate() {
            let mut factors = [B::zero(); 4];
            // SAFETY: a plane has 8 tables of 16 entries, each at most a chunk.
            unsafe {
                unroll!(i in [0, 1, 2, 3] {
                    if first + i < bit_rows.end {
                        factors[i] = self.factor(arithmetic, first + i);
                    }
                });
                let table = self.tables.add(16 * table * B::LEN);
                let [a, b, c, d] = factors;
                let low = [B::zero(), a, b, arithmetic.add(a, b)];
                let high = [B::zero(), c, d, arithmetic.add(c, d)];
                unroll!(entry in [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15] {
                    let sum = match (entry % 4, entry / 4) {
                        (i, 0) => low[i],
                        (0, j) => high[j],
                        (i, j) => arithmetic.add(low[i], high[j]),
                    };
                    sum.store(table.add(entry * B::LEN));
                });
            }
        }
    }

    /// Adds to each column's sum the entries of the first `tables` tables that its word picks.
    ///
    /// # Safety
    /// As for `chunk`.
    #[inline(always)]
    unsafe fn look_up<B: Bytes>(
        self,
        arithmetic: impl Arithmetic,
        words: &[u32],
        tables: usize,
        is_first: bool,
    ) {
        for (&word, &target) in words.iter().zip(self.targets) {
            let run = target as usize * self.stride;
            if is_first && B::LEN >= LINE {
                prefetch_bytes(self.target.wrapping_add(run), B::LEN);
            }
            // SAFETY: four bits pick one of a table's 16 entries.
            unsafe {
                let to = self.sums.add(run);
                let mut sum = B::load(to);
                unroll!(table in [0, 1, 2, 3, 4, 5, 6, 7] {
                    if table < tables {
                        let entry = 16 * table + (word >> (4 * table) & 15) as usize;
                        sum = arithmetic.add(sum, B::load(self.tables.add(entry * B::LEN)));
                    }
                });
                sum.store(to);
            }
        }
    }
}
