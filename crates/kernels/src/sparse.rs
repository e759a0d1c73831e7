//! Sparse matrices, applied to the rows of a batch.

use crate::arithmetic::Arithmetic;
use crate::rows::LINE;
use crate::simd::{Bytes, Simd};
use crate::{At, Kernels, Routine, Rows};

/// A list of row operations "add c times row i to row j", kept in the order they were pushed.
#[derive(Clone, Debug, Default)]
pub struct SparseMatrix {
    /// `[source, target]`.
    entries: Vec<[u32; 2]>,
    /// The entries' coefficients. Those past the end are 1, so that p = 2 stores none.
    coefficients: Vec<u8>,
    /// One more than the greatest source, and than the greatest target.
    sources: usize,
    targets: usize,
}

impl SparseMatrix {
    /// Appends "add `coefficient` times row `source` to row `target`". The coefficient is below p.
    #[inline]
    pub fn push(&mut self, source: u32, target: u32, coefficient: u8) {
        match coefficient {
            0 => return,
            1 => {}
            _ => {
                self.coefficients.resize(self.entries.len(), 1);
                self.coefficients.push(coefficient);
            }
        }
        self.entries.push([source, target]);
        self.sources = self.sources.max(source as usize + 1);
        self.targets = self.targets.max(target as usize + 1);
    }

    /// Gives back spare capacity.
    #[must_use]
    pub fn shrunk(mut self) -> Self {
        self.entries.shrink_to_fit();
        self.coefficients.shrink_to_fit();
        self
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The entries as (source, target, coefficient).
    #[inline(always)]
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, u8)> {
        self.entries.iter().enumerate().map(|(i, &[source, target])| {
            (source as usize, target as usize, self.coefficients.get(i).copied().unwrap_or(1))
        })
    }
}

impl Kernels {
    /// For each entry (i, j, c) of `matrix`, adds c times the `width` bytes at `from`, i rows
    /// down, to those at `to`, j rows down.
    ///
    /// # Panics
    /// If any of them lies outside its rows.
    pub fn add_mapped(self, target: &mut Rows, to: At, source: &Rows, from: At, width: usize, matrix: &SparseMatrix) {
        target.check(to, matrix.targets, width);
        source.check(from, matrix.sources, width);
        let operands = Operands::new(target, to, source.address(from), source.stride(), width);
        // SAFETY: the checks above cover every entry.
        unsafe { self.run(AddRows { operands, entries: matrix.entries() }) }
    }

    /// Adds the rectangle of `len` rows and `width` bytes at `from` to the one at `to`.
    ///
    /// # Panics
    /// If either lies outside its rows.
    pub fn add_rows(self, target: &mut Rows, to: At, source: &Rows, from: At, width: usize, len: usize) {
        target.check(to, len, width);
        source.check(from, len, width);
        let operands = Operands::new(target, to, source.address(from), source.stride(), width);
        // SAFETY: the checks above cover every row.
        unsafe { self.run(AddRows { operands, entries: (0..len).map(|row| (row, row, 1)) }) }
    }

    /// Carries out the row operations of `matrix` in place and in order, counting rows from
    /// `first`. Later operations see the results of earlier ones, so this solves triangular systems.
    ///
    /// # Panics
    /// If any of the rows does not exist.
    pub fn eliminate(self, rows: &mut Rows, first: usize, matrix: &SparseMatrix) {
        let (at, width, stride) = (At::row(first), rows.width(), rows.stride());
        rows.check(at, matrix.sources.max(matrix.targets), width);
        let mut operands = Operands::new(rows, at, std::ptr::null(), stride, width);
        operands.source = operands.target;
        // SAFETY: the check above covers every entry.
        unsafe { self.run(AddRows { operands, entries: matrix.entries() }) }
    }
}

/// A window of whole registers in each row of the target, and the matching bytes of the source.
///
/// The window lies within the target's stride, so that stores to different rows never overlap. In
/// the source it may stick out by less than a line on either side, into other rows or the padding.
/// Masks clear what is not wanted.
#[derive(Clone, Copy)]
struct Operands {
    target: *mut u8,
    target_stride: usize,
    source: *const u8,
    source_stride: usize,
    /// The wanted bytes are `skip..skip + width` of the window.
    skip: usize,
    width: usize,
}

impl Operands {
    fn new(target: &mut Rows, to: At, source: *const u8, source_stride: usize, width: usize) -> Self {
        let skip = if width > LINE {
            to.byte % LINE
        } else {
            (to.byte + width.next_power_of_two()).saturating_sub(target.stride())
        };
        Self {
            target: target.address_mut(to).wrapping_sub(skip),
            target_stride: target.stride(),
            source: source.wrapping_sub(skip),
            source_stride,
            skip,
            width,
        }
    }
}

/// A register whose bytes `start..end` are all ones, and whose others are zero.
///
/// # Safety
/// The processor must have the instruction set of `B`, and `B::LEN`, `start` and `end` must be at
/// most a line.
#[inline(always)]
unsafe fn mask<B: Bytes>(start: usize, end: usize) -> B {
    static EDGES: [[u8; LINE]; 3] = [[0; LINE], [0xff; LINE], [0; LINE]];
    let edges = EDGES.as_flattened().as_ptr();
    // SAFETY: both reads lie within the three lines.
    unsafe { B::load(edges.add(LINE - start)).and(B::load(edges.add(2 * LINE - end))) }
}

/// Contract: every entry's rows exist in the rows that the operands were made from.
struct AddRows<I> {
    operands: Operands,
    entries: I,
}

impl<I: Iterator<Item = (usize, usize, u8)>> Routine for AddRows<I> {
    #[inline(always)]
    unsafe fn run<S: Simd, A: Arithmetic>(self, arithmetic: A) {
        // SAFETY: each register is as long as the window that `Operands::new` chose.
        unsafe {
            match self.operands.width {
                0 => {}
                1 => self.narrow::<u8>(arithmetic),
                2 => self.narrow::<u16>(arithmetic),
                3..=4 => self.narrow::<u32>(arithmetic),
                5..=8 => self.narrow::<u64>(arithmetic),
                9..=16 => self.narrow::<S::B16>(arithmetic),
                17..=32 => self.narrow::<S::B32>(arithmetic),
                33..=LINE => self.narrow::<S::B64>(arithmetic),
                _ => self.wide::<S::B64>(arithmetic),
            }
        }
    }
}

impl<I: Iterator<Item = (usize, usize, u8)>> AddRows<I> {
    /// # Safety
    /// As for the routine, and the window is one `B`.
    #[inline(always)]
    unsafe fn narrow<B: Bytes>(self, arithmetic: impl Arithmetic) {
        let Operands { target, target_stride, source, source_stride, skip, width } = self.operands;
        // SAFETY: the windows lie within the rows and their padding.
        unsafe {
            let mask: B = mask(skip, skip + width);
            for (from, to, scalar) in self.entries {
                let term = B::load(source.add(from * source_stride)).and(mask);
                accumulate(arithmetic, target.add(to * target_stride), term, scalar);
            }
        }
    }

    /// # Safety
    /// As for the routine, and the window is two or more lines, each one `B`.
    #[inline(always)]
    unsafe fn wide<B: Bytes>(self, arithmetic: impl Arithmetic) {
        let Operands { target, target_stride, source, source_stride, skip, width } = self.operands;
        let last = (skip + width - 1) / LINE * LINE;
        // SAFETY: the windows lie within the rows and their padding.
        unsafe {
            let (head, tail): (B, B) = (mask(skip, LINE), mask(0, skip + width - last));
            for (from, to, scalar) in self.entries {
                let (from, to) = (source.add(from * source_stride), target.add(to * target_stride));
                accumulate(arithmetic, to, B::load(from).and(head), scalar);
                let mut byte = LINE;
                while byte < last {
                    accumulate(arithmetic, to.add(byte), B::load(from.add(byte)), scalar);
                    byte += LINE;
                }
                accumulate(arithmetic, to.add(last), B::load(from.add(last)).and(tail), scalar);
            }
        }
    }
}

/// # Safety
/// The processor must have the instruction set of `B`, and a `B` at `to` must be writable.
#[inline(always)]
unsafe fn accumulate<B: Bytes>(arithmetic: impl Arithmetic, to: *mut u8, term: B, scalar: u8) {
    // SAFETY: by the caller's promise.
    unsafe { arithmetic.add_scaled(B::load(to), term, scalar).store(to) }
}
