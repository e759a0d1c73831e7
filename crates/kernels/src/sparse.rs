//! Sparse matrices, applied to the rows of a batch.

use crate::window::{Add, Adder, Additions, MAX_TERMS, Window};
use crate::{At, Kernels, Rows};

/// A sparse matrix over F_p, as a list of sums "add c times these rows to that one".
///
/// The sums are grouped by c and by their number of terms, so the loop has no branch to guess.
#[derive(Clone, Debug)]
pub struct SparseMatrix {
    groups: Vec<Group>,
    /// For each sum its target, and then its sources.
    rows: Indices,
    /// One more than the greatest target, and than the greatest source.
    bounds: [usize; 2],
}

#[derive(Clone, Copy, Debug)]
struct Group {
    coefficient: u8,
    terms: u8,
    sums: u32,
}

/// Reading the indices is much of the time, so they are short where they can be.
#[derive(Clone, Debug)]
enum Indices {
    Short(Vec<u16>),
    Long(Vec<u32>),
}

impl SparseMatrix {
    /// The matrix with these entries (source, target, coefficient). Coefficients are below p, and
    /// entries in one place add up.
    pub fn new(entries: &[(u32, u32, u8)]) -> Self {
        let entries = || entries.iter().filter(|entry| entry.2 != 0);
        let bounds = entries().fold([0, 0], |[targets, sources]: [usize; 2], entry| {
            [targets.max(entry.1 as usize + 1), sources.max(entry.0 as usize + 1)]
        });
        // A counting sort by target.
        let mut ends = vec![0; bounds[0] + 1];
        entries().for_each(|entry| ends[entry.1 as usize + 1] += 1);
        (0..bounds[0]).for_each(|target| ends[target + 1] += ends[target]);
        let mut sorted = vec![(0, 0); ends[bounds[0]]];
        for &(source, target, coefficient) in entries() {
            sorted[ends[target as usize]] = (coefficient, source);
            ends[target as usize] += 1;
        }

        let mut lists: Vec<Vec<u32>> = Vec::new();
        let mut start = 0;
        for (&end, target) in ends[..bounds[0]].iter().zip(0..) {
            let terms = &mut sorted[std::mem::replace(&mut start, end)..end];
            terms.sort_by_key(|&(coefficient, _)| coefficient);
            for sum in terms.chunk_by(|a, b| a.0 == b.0).flat_map(|sum| sum.chunks(MAX_TERMS)) {
                let group = usize::from(sum[0].0 - 1) * MAX_TERMS + sum.len() - 1;
                lists.resize_with(lists.len().max(group + 1), Vec::new);
                lists[group].push(target);
                lists[group].extend(sum.iter().map(|&(_, source)| source));
            }
        }
        let groups =
            lists.iter().enumerate().filter(|(_, list)| !list.is_empty()).map(|(group, list)| {
                let terms = group % MAX_TERMS + 1;
                Group {
                    coefficient: (group / MAX_TERMS + 1) as u8,
                    terms: terms as u8,
                    sums: (list.len() / (terms + 1)) as u32,
                }
            });
        let rows = lists.concat();
        let short = bounds.iter().all(|&bound| bound <= 1 << u16::BITS);
        let rows = if short {
            Indices::Short(rows.iter().map(|&row| row as u16).collect())
        } else {
            Indices::Long(rows)
        };
        Self { groups: groups.collect(), rows, bounds }
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.groups.is_empty()
    }
}

impl<I: Copy + Into<u32>> Additions for (&[Group], &[I]) {
    #[inline(always)]
    unsafe fn perform<A: Adder>(self, adder: A) {
        /// # Safety
        /// As for `perform`.
        #[inline(always)]
        unsafe fn sums<I: Copy + Into<u32>>(
            adder: impl Adder,
            coefficient: u8,
            rows: &[I],
            terms: usize,
        ) {
            for sum in rows.chunks_exact(terms + 1) {
                // SAFETY: the caller checked the window for these rows.
                unsafe { adder.add(sum[0].into(), coefficient, &sum[1..]) }
            }
        }
        let (groups, mut rest) = self;
        for &Group { coefficient, terms, sums: count } in groups {
            let rows;
            (rows, rest) = rest.split_at(count as usize * (usize::from(terms) + 1));
            // SAFETY: by the caller's promise.
            unsafe {
                // Unrolled loops for the commonest case only, to keep the code small.
                if const { A::CHEAP && size_of::<I>() == 2 } {
                    match terms {
                        1 => sums(adder, coefficient, rows, 1),
                        2 => sums(adder, coefficient, rows, 2),
                        3 => sums(adder, coefficient, rows, 3),
                        _ => sums(adder, coefficient, rows, MAX_TERMS),
                    }
                } else {
                    sums(adder, coefficient, rows, terms.into());
                }
            }
        }
    }
}

/// The identity matrix of some size.
struct Identity(u32);

impl Additions for Identity {
    #[inline(always)]
    unsafe fn perform<A: Adder>(self, adder: A) {
        for row in 0..self.0 {
            // SAFETY: the caller checked the window for these rows.
            unsafe { adder.add(row, 1, &[row]) }
        }
    }
}

impl Kernels {
    /// For each entry (i, j, c) of `matrix`, adds c times the `width` bytes at `from`, i rows
    /// down, to those at `to`, j rows down.
    ///
    /// # Panics
    /// If any of them lies outside its rows.
    pub fn add_mapped(
        self,
        target: &mut Rows,
        to: At,
        source: &Rows,
        from: At,
        width: usize,
        matrix: &SparseMatrix,
    ) {
        let window = Window::new(target, to, source, from, width, matrix.bounds);
        // SAFETY: the window was checked for every row of the matrix.
        unsafe {
            match &matrix.rows {
                Indices::Short(rows) => self.run(Add(window, (&matrix.groups[..], &rows[..]))),
                Indices::Long(rows) => self.run(Add(window, (&matrix.groups[..], &rows[..]))),
            }
        }
    }

    /// Adds the rectangle of `len` rows and `width` bytes at `from` to the one at `to`.
    ///
    /// # Panics
    /// If either lies outside its rows.
    pub fn add_rows(
        self,
        target: &mut Rows,
        to: At,
        source: &Rows,
        from: At,
        width: usize,
        len: usize,
    ) {
        let window = Window::new(target, to, source, from, width, [len, len]);
        let identity = Identity(u32::try_from(len).expect("rows are counted in 32 bits"));
        // SAFETY: the window was checked for `len` rows.
        unsafe { self.run(Add(window, identity)) }
    }
}
