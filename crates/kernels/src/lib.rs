//! Bulk arithmetic over F_p on many vectors at once.
//!
//! A batch of vectors is stored *sliced*, as [`Rows`]: each coordinate has a row, and each vector
//! is a *lane* of every row. A lane is a bit at p = 2 and a byte at odd p. The bytes that hold one
//! coordinate of all the lanes are a *cell*, and a row may hold many cells side by side.
//!
//! The cells of many batches can be [`Packed`] into the same rows.
//!
//! There are three fast routines, and the engine is built from them:
//!
//! - [`Kernels::eliminate`] solves a sparse triangular system on the rows of a batch, in place;
//! - [`Kernels::add_moves`] applies sparse matrices to packed rows;
//! - [`Kernels::multiply`] applies dense matrices to the cells within each packed row.
//!
//! Large calls share themselves out among the threads, through [`parallel`].
//!
//! This is the only crate of the workspace that uses `unsafe`. Its public functions check their
//! bounds once and then run unchecked loops.

#![allow(unsafe_code)]

/// Repeats a block with each of these values for a variable. The compiler's own unrolling gives up
/// on loops over long registers, and leaves them in memory.
macro_rules! unroll {
    ($name:ident in [$($value:literal),*] $body:block) => {$({
        let $name: usize = $value;
        $body
    })*};
}

mod allocator;
mod arithmetic;
mod dense;
mod elimination;
mod exhaustion;
mod instruction_set;
mod packed;
pub mod parallel;
mod plain;
mod product;
mod rows;
mod simd;
mod sparse;
mod transpose;
mod vector;
mod window;

pub use allocator::Recycling;
#[cfg(feature = "mimalloc")]
pub use allocator::{keep_free_pages, peak_memory, return_free_pages};
pub use dense::DenseMatrix;
pub use elimination::Elimination;
pub use exhaustion::OnExhaustion;
pub use instruction_set::{InstructionSet, InstructionSetError};
pub use packed::{Cells, Move, Packed};
pub use plain::{Outer, Part, Product};
pub use product::Multiplication;
pub use rows::{At, Rows};
pub use simd::prefetch;
pub use sparse::{Image, SparseMatrix};
pub use vector::Vector;

use arithmetic::{Arithmetic, Binary, Odd, Ternary};
use simd::Simd;

/// The routines for one prime on one instruction set.
#[derive(Clone, Copy, Debug)]
pub struct Kernels {
    prime: u8,
    instruction_set: InstructionSet,
}

impl Kernels {
    /// The kernels for arithmetic modulo `prime`.
    ///
    /// # Errors
    /// If this processor lacks the instruction set.
    ///
    /// # Panics
    /// If `prime` is less than 2.
    pub fn new(prime: u8, instruction_set: InstructionSet) -> Result<Self, InstructionSetError> {
        assert!(prime >= 2, "{prime} is not a prime");
        if !instruction_set.is_available() {
            return Err(InstructionSetError::Unavailable(instruction_set));
        }
        Ok(Self { prime, instruction_set })
    }

    /// The number of lanes that share a byte.
    pub fn lanes_per_byte(self) -> usize {
        if self.prime == 2 { 8 } else { 1 }
    }

    /// The number of bytes in a cell of `lanes` lanes.
    pub fn cell_width(self, lanes: usize) -> usize {
        lanes.div_ceil(self.lanes_per_byte())
    }

    /// Adds `value` to one lane of `row`.
    pub fn add_to_lane(self, row: &mut [u8], lane: usize, value: u8) {
        vector::add_entry(self.prime, row, lane, value);
    }

    /// Adds `scalar` times `source` to `target`, lane by lane. This is for single cells.
    pub fn add_scaled(self, target: &mut [u8], source: &[u8], scalar: u8) {
        vector::add_scaled(self.prime, target, source, scalar);
    }

    /// Runs `routine` with this prime's arithmetic, compiled for this instruction set.
    ///
    /// # Safety
    /// The routine's own contract must hold.
    unsafe fn run(self, routine: impl Routine) {
        // SAFETY: `new` checked the instruction set, and the caller vouches for the routine.
        unsafe {
            if self.prime == 2 {
                simd::dispatch(self.instruction_set, Binary, routine);
            } else {
                simd::dispatch(self.instruction_set, Odd::new(self.prime), routine);
            }
        }
    }

    /// The same with the arithmetic of [`Packed`] rows.
    ///
    /// # Safety
    /// The routine's own contract must hold.
    unsafe fn run_packed(self, routine: impl Routine) {
        // SAFETY: `new` checked the instruction set, and the caller vouches for the routine.
        unsafe {
            if self.prime == 3 {
                simd::dispatch(self.instruction_set, Ternary, routine);
            } else {
                self.run(routine);
            }
        }
    }
}

/// A loop that is written once and compiled for every instruction set and kind of prime.
trait Routine {
    /// # Safety
    /// The processor must have `S`, and the implementor's own contract must hold.
    unsafe fn run<S: Simd, A: Arithmetic>(self, arithmetic: A);
}
