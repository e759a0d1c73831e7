//! The fixed factors of a butterfly, as dense matrices.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;
use steenrod_algebra::Coordinates;
use steenrod_kernels::{DenseMatrix, Rows};

use crate::tables::Tables;

/// The components of some elements h on a block of generators.
#[derive(Debug)]
pub(crate) struct Terms {
    pub(super) generators: Range<usize>,
    /// The degrees that the block spans. It is the same at every level.
    degrees: Range<i32>,
    /// By the size of the alphabet, which grows with the degree of h.
    pub(super) parts: BTreeMap<usize, Part>,
}

/// The elements whose words are made of the same alphabet.
#[derive(Debug, Default)]
pub(super) struct Part {
    /// By degree, the indices of their quotients.
    pub elements: BTreeMap<i32, Vec<usize>>,
    /// By stage.
    pub slabs: FxHashMap<i32, Slab>,
}

/// The coefficients of the terms w·u · g of the elements h with deg h − deg w = D, for one stage D.
#[derive(Debug)]
pub(super) struct Slab {
    /// A row for each (w, h), and a column for each (g, u).
    pub matrix: DenseMatrix,
    /// For each row: the number of its word, and the place of its h among those of that degree.
    pub rows: Vec<(u16, u32)>,
}

/// Elements of one degree that are to be stored.
pub(crate) struct Elements<'a> {
    pub coordinates: &'a Coordinates<'a>,
    /// The elements as lanes, in the basis of chain products.
    pub rows: &'a Rows,
    /// For each lane, the index of its quotient.
    pub indices: &'a [usize],
}

impl Terms {
    /// The block's generators of a degree must all exist before elements of that degree are pushed.
    pub(crate) fn new(generators: Range<usize>, degrees: Range<i32>) -> Self {
        Self { generators, degrees, parts: BTreeMap::new() }
    }

    /// Stores these lanes. Their degree is higher than that of all earlier ones.
    pub(crate) fn push(&mut self, tables: &Tables, elements: &Elements<'_>, lanes: Range<usize>) {
        let (chain, coordinates) = (&tables.chain, elements.coordinates);
        let (t, degrees) = (coordinates.degree(), coordinates.generators());
        let generators = self.generators.start..self.generators.end.min(degrees.len());
        if elements
            .rows
            .is_zero(coordinates.offset(generators.start)..coordinates.offset(generators.end))
        {
            return;
        }
        let alphabet = chain.alphabet(
            t.saturating_sub(self.degrees.end - 1)..=t - self.degrees.start.max(degrees[0]),
        );
        let part = self.parts.entry(alphabet).or_default();

        let mut picks = Vec::new();
        for (word, word_degree) in chain.word_degrees(alphabet).iter().enumerate() {
            let (letters, stage) = (chain.letters(word), t - word_degree);
            picks.clear();
            for generator in generators.clone() {
                let count = chain.count(alphabet, stage - degrees[generator]);
                if count > 0 {
                    let rows = &tables.conversion(coordinates.operation_degree(generator)).rows;
                    let rows = &rows[chain.offset(&letters, t - degrees[generator])..][..count];
                    picks.extend(rows.iter().map(|row| coordinates.offset(generator) as u32 + row));
                }
            }
            let new =
                || Slab { matrix: DenseMatrix::new(tables.kernels, picks.len()), rows: Vec::new() };
            let mut slab = part.slabs.remove(&stage).unwrap_or_else(new);
            if slab.matrix.push_lanes(elements.rows, &picks, lanes.clone()) {
                slab.rows.extend((0..lanes.len() as u32).map(|element| (word as u16, element)));
                part.elements.entry(t).or_insert_with(|| elements.indices[lanes.clone()].to_vec());
            }
            if !slab.rows.is_empty() {
                part.slabs.insert(stage, slab);
            }
        }
    }
}
