//! The products a_h · w of the quotients with all the words of an alphabet.

use std::sync::Arc;

use steenrod_kernels::{At, Rows};

use crate::tables::Tables;

/// At stage D, the *factors* a_h · w with deg h − deg w = D are the cells of one row. They are in
/// order of the word's number, and then of h. So those whose word ends in P are one run: the first
/// factors of stage D + deg P, times P.
pub(super) struct Factors {
    pub alphabet: usize,
    /// The degrees of the h, rising, and the bytes that all the h of each take.
    pub degrees: Vec<i32>,
    widths: Vec<usize>,
    /// For each word at the current stage: the place in `degrees` of its h, if there are any, and
    /// its first byte.
    pub words: Vec<(usize, usize)>,
    /// The factors of the recent stages that are not zero.
    recent: Vec<(i32, Arc<Rows>)>,
}

impl Factors {
    pub(super) fn new(alphabet: usize, degrees: Vec<i32>, widths: Vec<usize>) -> Self {
        Self { alphabet, degrees, widths, words: Vec::new(), recent: Vec::new() }
    }

    /// Makes the factors of a stage, which have degree `m`, unless they are zero. `own` has the
    /// nonzero a_h for the h of this degree, with their first bytes. Stages are visited from the
    /// highest down.
    pub(super) fn visit<'q>(
        &mut self,
        tables: &Tables,
        stage: i32,
        m: usize,
        own: impl Iterator<Item = (usize, &'q Rows)>,
    ) -> Option<Arc<Rows>> {
        let (chain, kernels, len) = (&tables.chain, tables.kernels, tables.algebra.dimension(m));
        let generators = &chain.generators[..self.alphabet];
        let reach = generators.iter().map(|generator| generator.degree as i32).max().unwrap_or(0);
        self.recent.retain(|&(higher, _)| higher <= stage + reach);
        if self.recent.is_empty() && self.degrees.binary_search(&stage).is_err() {
            return None;
        }
        self.words.clear();
        let mut width = 0;
        let word_degrees = chain.word_degrees(self.alphabet);
        let mut places = vec![usize::MAX; word_degrees[word_degrees.len() - 1] as usize + 1];
        for place in self.degrees.partition_point(|&degree| degree < stage)..self.degrees.len() {
            let Some(entry) = places.get_mut((self.degrees[place] - stage) as usize) else { break };
            *entry = place;
        }
        for place in word_degrees.iter().map(|&degree| places[degree as usize]) {
            self.words.push((place, width));
            width += self.widths.get(place).unwrap_or(&0);
        }

        let mut factors = None;
        for (byte, quotient) in own {
            let factors = factors.get_or_insert_with(|| Rows::zero(len, width));
            kernels.add_rows(
                factors,
                At::byte(byte),
                quotient,
                At::default(),
                quotient.width(),
                len,
            );
        }
        for (k, generator) in generators.iter().enumerate() {
            let [start, end] =
                [k, k + 1].map(|k| self.words.get(chain.words(k)).map_or(width, |word| word.1));
            if let Some((_, source)) = self
                .recent
                .iter()
                .find(|recent| recent.0 == stage + generator.degree as i32 && start < end)
            {
                let table = tables.right_multiplication(m - generator.degree, k);
                kernels.add_mapped(
                    factors.get_or_insert_with(|| Rows::zero(len, width)),
                    At::byte(start),
                    source,
                    At::default(),
                    end - start,
                    table,
                );
            }
        }
        let factors = Arc::new(factors?);
        self.recent.push((stage, Arc::clone(&factors)));
        Some(factors)
    }
}
