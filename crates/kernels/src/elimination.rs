//! Sequences of row operations, which solve sparse triangular systems.

use crate::window::{Add, Adder, Additions, Window};
use crate::{Kernels, Rows};

/// A list of operations "add c times row i to row j", to be carried out in order.
#[derive(Clone, Debug, Default)]
pub struct Elimination {
    /// `[source, target]`.
    rows: Vec<[u32; 2]>,
    /// The operations' coefficients. Those past the end are 1, so that p = 2 stores none.
    coefficients: Vec<u8>,
    /// One more than the greatest row.
    bound: usize,
}

impl Elimination {
    /// Appends "add `coefficient` times row `source` to row `target`". The coefficient is below p.
    #[inline]
    pub fn push(&mut self, source: u32, target: u32, coefficient: u8) {
        match coefficient {
            0 => return,
            1 => {}
            _ => {
                self.coefficients.resize(self.rows.len(), 1);
                self.coefficients.push(coefficient);
            }
        }
        self.rows.push([source, target]);
        self.bound = self.bound.max(source.max(target) as usize + 1);
    }

    /// Gives back spare capacity.
    #[must_use]
    pub fn shrunk(mut self) -> Self {
        self.rows.shrink_to_fit();
        self.coefficients.shrink_to_fit();
        self
    }

    /// The operations as (source, target, coefficient).
    #[inline(always)]
    pub fn operations(&self) -> impl Iterator<Item = (u32, u32, u8)> {
        let coefficient = |i: usize| self.coefficients.get(i).copied().unwrap_or(1);
        self.rows
            .iter()
            .enumerate()
            .map(move |(i, &[source, target])| (source, target, coefficient(i)))
    }
}

impl Additions for &Elimination {
    #[inline(always)]
    unsafe fn perform<A: Adder>(self, adder: A) {
        for (source, target, coefficient) in self.operations() {
            // SAFETY: the caller checked the window for these rows.
            unsafe { adder.add(target, coefficient, &[source]) }
        }
    }
}

impl Kernels {
    /// Carries out the operations in place, counting rows from `first`. Later ones see the results
    /// of earlier ones.
    ///
    /// # Panics
    /// If any of the rows does not exist.
    pub fn eliminate(self, rows: &mut Rows, first: usize, elimination: &Elimination) {
        let window = Window::in_place(rows, first, elimination.bound);
        // SAFETY: the window was checked for every row of the list.
        unsafe { self.run(Add(window, elimination)) }
    }
}
