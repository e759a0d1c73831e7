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

    /// The operations of several lists, by falling source. Those with one source keep their order.
    pub fn merge(lists: &[&Self]) -> Self {
        let bound = lists.iter().map(|list| list.bound).max().unwrap_or(0);
        let mut places = vec![0_u32; bound];
        lists
            .iter()
            .flat_map(|list| &list.rows)
            .for_each(|&[source, _]| places[source as usize] += 1);
        let len =
            places.iter_mut().rev().fold(0, |start, place| start + std::mem::replace(place, start))
                as usize;
        let plain = lists.iter().all(|list| list.coefficients.is_empty());
        let (mut rows, mut coefficients) =
            (vec![[0; 2]; len], vec![1; if plain { 0 } else { len }]);
        for list in lists {
            for (i, &operation) in list.rows.iter().enumerate() {
                let place = &mut places[operation[0] as usize];
                rows[*place as usize] = operation;
                if let Some(&coefficient) = list.coefficients.get(i) {
                    coefficients[*place as usize] = coefficient;
                }
                *place += 1;
            }
        }
        Self { rows, coefficients, bound }
    }

    /// Gives back spare capacity.
    #[must_use]
    pub fn shrunk(mut self) -> Self {
        self.rows.shrink_to_fit();
        self.coefficients.shrink_to_fit();
        self
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.rows[..]) + self.coefficients.len()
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

    /// For each (i, j, c), adds c times row `first` + i of `source` to row j of `target`, and then
    /// sets the former to zero.
    ///
    /// # Panics
    /// If the widths differ, or any of the rows does not exist.
    pub fn transfer(
        self,
        target: &mut Rows,
        source: &mut Rows,
        first: usize,
        entries: &[(u32, u32, u8)],
    ) {
        /// The same at p = 2, on whole strides.
        fn bits<const N: usize>(target: &mut [u8], source: &mut [u8], entries: &[(u32, u32, u8)]) {
            let (target, source) = (target.as_chunks_mut::<N>().0, source.as_chunks_mut::<N>().0);
            for &(i, j, c) in entries {
                let (from, to) =
                    (std::mem::replace(&mut source[i as usize], [0; N]), &mut target[j as usize]);
                *to = std::array::from_fn(|byte| to[byte] ^ from[byte] & (c & 1).wrapping_neg());
            }
        }
        assert_eq!(target.width(), source.width());
        let (stride, lens) = (source.stride(), (target.len(), source.len()));
        let routine = match stride {
            1 => bits::<1>,
            2 => bits::<2>,
            4 => bits::<4>,
            8 => bits::<8>,
            16 => bits::<16>,
            32 => bits::<32>,
            _ => bits::<64>,
        };
        if self.prime == 2 && stride <= 64 {
            let source = &mut source.body_mut()[first * stride..lens.1 * stride];
            return routine(&mut target.body_mut()[..lens.0 * stride], source, entries);
        }
        for &(i, j, c) in entries {
            let row = source.row_mut(first + i as usize);
            self.add_scaled(target.row_mut(j as usize), row, c);
            row.fill(0);
        }
    }
}
