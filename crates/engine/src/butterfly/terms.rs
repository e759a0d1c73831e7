//! The fixed factors of a butterfly, as dense matrices.

use std::collections::VecDeque;
use std::ops::Range;

use serde::{Deserialize, Serialize};
use steenrod_algebra::Coordinates;
use steenrod_kernels::{DenseMatrix, Rows, prefetch};

use crate::tables::{Chain, Tables};

/// The components of some elements h on a block of generators.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Terms {
    pub(super) generators: Range<usize>,
    /// Whether its words are in the half alphabet.
    has_short_words: bool,
    /// The degrees of the h, rising, with the indices of their quotients.
    pub(super) elements: Vec<(i32, u32)>,
    /// By stage, from the lowest that there is.
    slabs: VecDeque<Option<Slab>>,
    lowest: i32,
}

/// The coefficients of the terms w·u · g of the elements h with deg h − deg w = D, for one stage D.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Slab {
    /// A row for each (w, h), and a column for each (g, u).
    pub matrix: DenseMatrix,
    /// The w, as bits by their place in [`Chain::words_by_degree`]. Each has a row for
    /// every h of its degree.
    pub words: u32,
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
    pub(crate) fn new(generators: Range<usize>, has_short_words: bool) -> Self {
        Self {
            generators,
            has_short_words,
            elements: Vec::new(),
            slabs: VecDeque::new(),
            lowest: 0,
        }
    }

    /// The number of generators of the chain that its words are made of.
    pub(super) fn alphabet(&self, chain: &Chain) -> usize {
        if self.has_short_words { chain.half_alphabet } else { chain.alphabet }
    }

    #[inline]
    pub(super) fn slab(&self, stage: i32) -> Option<&Slab> {
        self.slabs.get(usize::try_from(stage - self.lowest).ok()?)?.as_ref()
    }

    /// The slabs with their stages, rising.
    pub(super) fn slabs(&self) -> impl Iterator<Item = (i32, &Slab)> {
        (self.lowest..).zip(&self.slabs).filter_map(|(stage, slab)| Some((stage, slab.as_ref()?)))
    }

    /// The number of cells that its matrix products read and write, for a result of degree `t`.
    pub(super) fn cells(&self, tables: &Tables, t: i32) -> usize {
        let cells = |(stage, Slab { matrix, .. }): (i32, &Slab)| {
            tables.algebra.dimension((t - stage) as usize) * (matrix.rows() + matrix.columns())
        };
        self.slabs().take_while(|&(stage, _)| stage <= t).map(cells).sum()
    }

    /// Asks for what the stages after this one will read.
    #[inline]
    pub(super) fn prefetch(&self, stage: i32) {
        if let Some(later) = self.slabs.get((stage - 6 - self.lowest) as usize) {
            prefetch(std::slice::from_ref(later));
        }
        if let Some(next) = self.slab(stage - 2) {
            next.matrix.prefetch();
        }
    }

    fn slab_mut(&mut self, stage: i32) -> &mut Option<Slab> {
        if self.slabs.is_empty() {
            self.lowest = stage;
        }
        (stage..self.lowest).for_each(|_| self.slabs.push_front(None));
        self.lowest = self.lowest.min(stage);
        let index = (stage - self.lowest) as usize;
        self.slabs.resize_with(self.slabs.len().max(index + 1), || None);
        &mut self.slabs[index]
    }

    /// Stores these lanes. Their degree is higher than that of all earlier ones.
    pub(crate) fn push(&mut self, tables: &Tables, elements: &Elements<'_>, lanes: Range<usize>) {
        let (chain, coordinates) = (&tables.chain, elements.coordinates);
        let (t, degrees) = (coordinates.degree(), coordinates.generators());
        let generators = self.generators.start..self.generators.end.min(degrees.len());
        let rows = coordinates.offset(generators.start)..coordinates.offset(generators.end);
        if elements.rows.is_zero(rows) {
            return;
        }
        // The components that are zero on these lanes still have columns.
        let components = generators.filter(|&g| !coordinates.component(g).is_empty()).map(|g| {
            let degree = coordinates.operation_degree(g);
            (degree as i32, coordinates.offset(g) as u32, &tables.conversion(degree).rows)
        });
        let (components, mut picks, mut any): (Vec<_>, _, _) =
            (components.collect(), Vec::new(), false);
        let alphabet = self.alphabet(chain);
        let word_degrees = chain.word_degrees(alphabet);
        for (bit, &word) in chain.words_by_degree.iter().enumerate() {
            let Some(&word_degree) = word_degrees.get(word) else { continue };
            picks.clear();
            for &(degree, offset, rows) in &components {
                let count = chain.count(alphabet, degree - word_degree);
                if count > 0 {
                    let rows = &rows[chain.offset(chain.letters(word), degree)..][..count];
                    picks.extend(rows.iter().map(|row| offset + row));
                }
            }
            if picks.is_empty() {
                continue;
            }
            let place = self.slab_mut(t - word_degree);
            let new = || Slab { matrix: DenseMatrix::new(tables.kernels, picks.len()), words: 0 };
            let slab = place.get_or_insert_with(new);
            if slab.matrix.push_lanes(elements.rows, &picks, lanes.clone()) {
                slab.words |= 1 << bit;
                any = true;
            } else if slab.words == 0 {
                *place = None;
            }
        }
        let indices = elements.indices[lanes].iter().filter(|_| any);
        self.elements.extend(indices.map(|&index| (t, index as u32)));
    }
}
