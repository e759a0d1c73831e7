//! The product of a batch with a dense matrix, by the method of the four Russians.
//!
//! A strip of rows is transposed, so that each column of cells becomes a run of bytes. The runs are
//! combined through tables of the 16 sums of four of them, and the result is transposed back.

use std::cell::RefCell;
use std::ops::Range;

use crate::arithmetic::Arithmetic;
use crate::dense::PLANE;
use crate::rows::{LINE, TILE};
use crate::simd::{Bytes, Simd};
use crate::transpose::Transposition;
use crate::{At, DenseMatrix, Kernels, Routine, Rows};

/// The longest run of bytes that one table lookup adds.
const CHUNK: usize = 2 * LINE;

/// The number of columns that share a set of tables. It is a multiple of a line.
const COLUMN_BLOCK: usize = 512;

/// With fewer columns than this, adding the runs one by one is cheaper than making tables.
const FEW_COLUMNS: usize = 10;

/// The bytes that the tables of one plane take.
const TABLES: usize = PLANE / 4 * 16 * CHUNK;

thread_local! {
    static SCRATCH: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

impl Kernels {
    /// In every row, adds Σ_i `matrix[i][j]` · (cell `cells[i]` of `source`) to cell j of `target`.
    /// A cell has `cell` bytes. Columns past the target's width must be zero, and are left out.
    ///
    /// # Panics
    /// If the shapes do not fit.
    pub fn add_product(self, target: &mut Rows, source: &Rows, cell: usize, cells: &[u32], matrix: &DenseMatrix) {
        assert_eq!(target.len(), source.len());
        assert_eq!(cells.len(), matrix.rows);
        assert!(cell > 0 && cells.iter().all(|&i| (i as usize) < source.width() / cell));
        let columns = matrix.columns.min(target.width() / cell);
        if columns == 0 || cells.is_empty() {
            return;
        }
        // The fewest tiles of rows for which a column of cells is a whole number of chunks.
        let strip = (CHUNK / TILE) >> cell.trailing_zeros().min(3);
        let factors = (source.width().next_multiple_of(TILE) * strip * TILE).next_multiple_of(LINE);
        let sums = (columns.min(COLUMN_BLOCK) * cell).next_multiple_of(TILE) * strip * TILE;
        SCRATCH.with_borrow_mut(|scratch| {
            if scratch.len() < LINE + TABLES + factors + sums {
                scratch.resize(LINE + TABLES + factors + sums, 0);
            }
            let tables = scratch.as_mut_ptr();
            let tables = tables.wrapping_add(tables.addr().wrapping_neg() % LINE);
            let (factors, sums) = (tables.wrapping_add(TABLES), tables.wrapping_add(TABLES + factors));
            let product = Product { cell, cells, matrix, tables, factors, sums };
            // SAFETY: the shapes were checked, and the three areas have the sizes computed above.
            unsafe { self.run(AddProduct { target, source, columns, strip, product }) }
        });
    }
}

/// Contract: the checks of `add_product` hold, and the scratch areas have its sizes.
struct AddProduct<'a> {
    target: &'a mut Rows,
    source: &'a Rows,
    columns: usize,
    /// The most tiles of rows in a strip.
    strip: usize,
    product: Product<'a>,
}

/// The product on one transposed strip.
#[derive(Clone, Copy)]
struct Product<'a> {
    cell: usize,
    cells: &'a [u32],
    matrix: &'a DenseMatrix,
    tables: *mut u8,
    /// The strip of the source, transposed.
    factors: *mut u8,
    /// A block of columns of the strip of the target, transposed.
    sums: *mut u8,
}

impl Routine for AddProduct<'_> {
    #[inline(always)]
    unsafe fn run<S: Simd, A: Arithmetic>(self, arithmetic: A) {
        let Self { target, source, columns, strip, product } = self;
        let tiles = source.len().div_ceil(TILE);
        for first in (0..tiles).step_by(strip) {
            let height = strip.min(tiles - first);
            let stride = height.next_power_of_two() * TILE;
            let row = first * TILE;
            let forth = Transposition {
                source: source.address(At::row(row)),
                source_stride: source.stride(),
                height,
                breadth: source.width().div_ceil(TILE),
                target: product.factors,
                target_stride: stride,
            };
            // SAFETY: rows come in whole tiles, with a spare line after the last.
            unsafe { forth.run::<S, false>(arithmetic) };
            for start in (0..columns).step_by(COLUMN_BLOCK) {
                let block = start..columns.min(start + COLUMN_BLOCK);
                let width = block.len() * product.cell;
                let back = Transposition {
                    source: product.sums,
                    source_stride: stride,
                    height: width.div_ceil(TILE),
                    breadth: height,
                    target: target.address_mut(At { row, byte: start * product.cell }),
                    target_stride: target.stride(),
                };
                // SAFETY: the sums have room for whole tiles. A block starts on a tile's edge, so
                // its last tile ends within the target's stride, or the stride is less than a tile.
                unsafe {
                    let spare = width.next_multiple_of(TILE) - width;
                    product.sums.add(width * stride).write_bytes(0, spare * stride);
                    product.block::<S>(arithmetic, block, stride * product.cell);
                    back.run::<S, true>(arithmetic);
                }
            }
        }
    }
}

impl Product<'_> {
    /// Writes the sums of these columns. A column of cells is a run of `run` bytes.
    ///
    /// # Safety
    /// As for [`AddProduct`], and `run` is a multiple of 16.
    #[inline(always)]
    unsafe fn block<S: Simd>(self, arithmetic: impl Arithmetic, columns: Range<usize>, run: usize) {
        let mut done = 0;
        while done < run {
            let columns = columns.clone();
            // SAFETY: each chunk ends within the run.
            done += unsafe {
                let part = Self { factors: self.factors.add(done), sums: self.sums.add(done), ..self };
                match run - done {
                    CHUNK.. => part.chunk::<[S::B64; 2], _>(arithmetic, columns, run),
                    64.. => part.chunk::<S::B64, _>(arithmetic, columns, run),
                    32.. => part.chunk::<S::B32, _>(arithmetic, columns, run),
                    _ => part.chunk::<S::B16, _>(arithmetic, columns, run),
                }
            };
        }
    }

    /// Writes the first `B` of each run of the sums, and returns its length.
    ///
    /// # Safety
    /// As for `block`, and a `B` fits in what is left of each run.
    #[inline(always)]
    unsafe fn chunk<B: Bytes, A: Arithmetic>(self, arithmetic: A, columns: Range<usize>, run: usize) -> usize {
        let bit_rows = self.matrix.rows * self.matrix.bits;
        for (index, plane) in self.matrix.planes.iter().enumerate() {
            let words = &plane[columns.clone()];
            let (first, fresh) = (index * PLANE, index == 0);
            // SAFETY: there is a run of sums for each word, and set bits belong to bit rows.
            unsafe {
                if words.len() < FEW_COLUMNS {
                    for (column, &word) in words.iter().enumerate() {
                        let to = self.sums.add(column * run);
                        let mut sum = if fresh { B::zero() } else { B::load(to) };
                        let mut rest = word;
                        while rest != 0 {
                            let bit_row = first + rest.trailing_zeros() as usize;
                            sum = arithmetic.add(sum, self.factor(arithmetic, bit_row, run));
                            rest &= rest - 1;
                        }
                        sum.store(to);
                    }
                    continue;
                }
                let count = PLANE.min(bit_rows - first);
                self.make_tables::<B, A>(arithmetic, first..first + count, run);
                match count.div_ceil(4) {
                    1 => self.look_up::<B, 1>(arithmetic, words, run, fresh),
                    2 => self.look_up::<B, 2>(arithmetic, words, run, fresh),
                    3 => self.look_up::<B, 3>(arithmetic, words, run, fresh),
                    4 => self.look_up::<B, 4>(arithmetic, words, run, fresh),
                    5 => self.look_up::<B, 5>(arithmetic, words, run, fresh),
                    6 => self.look_up::<B, 6>(arithmetic, words, run, fresh),
                    7 => self.look_up::<B, 7>(arithmetic, words, run, fresh),
                    _ => self.look_up::<B, 8>(arithmetic, words, run, fresh),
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
    unsafe fn factor<B: Bytes, A: Arithmetic>(self, arithmetic: A, bit_row: usize, run: usize) -> B {
        let bits = if A::BINARY { 1 } else { self.matrix.bits };
        // SAFETY: `add_product` checked that there is a cell of the source for each row.
        unsafe {
            let cell = *self.cells.get_unchecked(bit_row >> bits.trailing_zeros()) as usize;
            let mut factor = B::load(self.factors.add(cell * run));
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
    unsafe fn make_tables<B: Bytes, A: Arithmetic>(self, arithmetic: A, bit_rows: Range<usize>, run: usize) {
        for (table, first) in bit_rows.clone().step_by(4).enumerate() {
            let mut factors = [B::zero(); 4];
            // SAFETY: a plane has 8 tables of 16 entries, each at most a chunk.
            unsafe {
                for (i, factor) in factors.iter_mut().enumerate() {
                    if first + i < bit_rows.end {
                        *factor = self.factor(arithmetic, first + i, run);
                    }
                }
                let table = self.tables.add(16 * table * B::LEN);
                let mut sum = B::zero();
                sum.store(table);
                for entry in 1..16_usize {
                    // Over F_2 a Gray code keeps the running sum in registers.
                    let (entry, earlier, bit) = if A::BINARY {
                        (entry ^ entry >> 1, sum, entry.trailing_zeros())
                    } else {
                        (entry, B::load(table.add((entry & (entry - 1)) * B::LEN)), entry.trailing_zeros())
                    };
                    sum = arithmetic.add(earlier, factors[bit as usize]);
                    sum.store(table.add(entry * B::LEN));
                }
            }
        }
    }

    /// Adds to each column's sum the entries of the first `COUNT` tables that its word picks.
    ///
    /// # Safety
    /// As for `chunk`.
    #[inline(always)]
    unsafe fn look_up<B: Bytes, const COUNT: usize>(self, arithmetic: impl Arithmetic, words: &[u32], run: usize, fresh: bool) {
        for (column, &word) in words.iter().enumerate() {
            // SAFETY: four bits pick one of a table's 16 entries.
            unsafe {
                let to = self.sums.add(column * run);
                let mut sum = if fresh { B::zero() } else { B::load(to) };
                for table in 0..COUNT {
                    let entry = (word >> (4 * table) & 15) as usize;
                    sum = arithmetic.add(sum, B::load(self.tables.add((16 * table + entry) * B::LEN)));
                }
                sum.store(to);
            }
        }
    }
}
