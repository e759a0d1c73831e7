//! The first step of the butterfly: the products a_h · w, times the coefficients of the h.

use std::collections::BTreeMap;
use std::ops::Range;

use steenrod_kernels::{At, DenseMatrix, Kernels, Rows};

use super::Elements;
use crate::groebner::Quotients;
use crate::tables::{Chain, Tables};

/// The coefficients of the terms w·u · g of the elements h with deg h − deg w = D, for one stage D.
///
/// The *factors* a_h · w are cells of one row, in order of the word's number and then of h. So
/// those whose word ends in P are a run: the first factors of stage D + deg P, times P.
#[derive(Debug)]
pub(super) struct Slab {
    /// The words are products of this many generators.
    pub alphabet: usize,
    /// The elements of degree D, whose word is empty.
    elements: Vec<usize>,
    /// By word.
    groups: Vec<Group>,
    /// The factors whose word ends in each generator of the alphabet.
    runs: Vec<Range<usize>>,
    /// A row for each (h, w), in order of arrival, and a column for each u · g.
    matrix: DenseMatrix,
    /// The factor of each row of the matrix.
    cells: Vec<u32>,
}

/// The elements that go with one word. They have the same degree.
#[derive(Debug)]
struct Group {
    word: usize,
    len: usize,
    /// Their first row in the matrix, unless their coefficients are all zero.
    row: Option<usize>,
}

impl Slab {
    pub(super) fn new(tables: &Tables, alphabet: usize, columns: usize) -> Self {
        let matrix = DenseMatrix::new(tables.kernels, columns);
        Self { alphabet, elements: Vec::new(), groups: Vec::new(), runs: Vec::new(), matrix, cells: Vec::new() }
    }

    /// Stores the coefficients in rows `picks` for one word, and returns which are not all zero.
    pub(super) fn push(&mut self, chain: &Chain, word: usize, elements: &Elements<'_>, picks: &[u32], lanes: Range<usize>) -> Vec<bool> {
        if word == 0 {
            self.elements = elements.indices[lanes.clone()].to_vec();
        }
        let first = self.matrix.rows();
        let row = self.matrix.push_lanes(elements.rows, picks, lanes.clone()).then_some(first);
        let place = self.groups.partition_point(|group| group.word < word);
        self.groups.insert(place, Group { word, len: lanes.len(), row });

        self.cells.resize(self.matrix.rows(), 0);
        let mut cell = 0;
        for group in &self.groups {
            if let Some(row) = group.row {
                self.cells[row..row + group.len].iter_mut().zip(cell..).for_each(|(to, cell)| *to = cell);
            }
            cell += group.len as u32;
        }
        let end = |k: usize| {
            let words = chain.words(k);
            self.groups.iter().take_while(|group| group.word < words).map(|group| group.len).sum()
        };
        self.runs = (0..self.alphabet).map(|k| end(k)..end(k + 1)).collect();
        self.matrix.support(first)
    }

    pub(super) fn has_terms(&self) -> bool {
        self.matrix.rows() > 0
    }

    /// The factors, of degree `m`, from those of the higher stages. `None` stands for zero.
    pub(super) fn factors(&self, tables: &Tables, quotients: &Quotients, higher: &BTreeMap<(i32, usize), Rows>, stage: i32, m: usize, cell: usize) -> Option<Rows> {
        let len = tables.algebra.dimension(m);
        if len == 0 {
            return None;
        }
        let width = cell * self.runs.last().map_or(self.elements.len(), |run| run.end);
        let mut factors = None;
        for (column, &element) in self.elements.iter().enumerate() {
            if let Some(quotient) = quotients.get(element) {
                let target = factors.get_or_insert_with(|| Rows::zero(len, width));
                tables.kernels.add_rows(target, At::byte(column * cell), quotient, At::default(), cell, len);
            }
        }
        for (k, run) in self.runs.iter().enumerate().filter(|(_, run)| !run.is_empty()) {
            let degree = tables.chain.generators[k].degree;
            if let Some(source) = higher.get(&(stage + degree as i32, self.alphabet)) {
                let target = factors.get_or_insert_with(|| Rows::zero(len, width));
                let table = tables.right_multiplication(m - degree, k);
                tables.kernels.add_mapped(target, At::byte(run.start * cell), source, At::default(), run.len() * cell, table);
            }
        }
        factors
    }

    /// Adds the product of the factors and the coefficients to a stage's rows.
    pub(super) fn multiply(&self, kernels: Kernels, target: &mut Rows, factors: &Rows, cell: usize) {
        kernels.add_product(target, factors, cell, &self.cells, &self.matrix);
    }
}
