//! The products a_h · w of the quotients with all the words of an alphabet.

use std::ops::RangeInclusive;

use steenrod_kernels::{At, Rows};

use super::sweep::{Shared, Stage, Step, sweep};
use crate::tables::{Chain, Tables};

/// At stage D, the *factors* a_h · w with deg h − deg w = D are the cells of one row. They are in
/// order of the word's number, and then of h. So those whose word ends in P are one run: the first
/// factors of stage D + deg P, times P.
pub(super) struct Factors<'a> {
    tables: &'a Tables,
    alphabet: usize,
    /// The degrees of the h, rising, and the bytes that all the h of each take.
    pub degrees: Vec<i32>,
    widths: Vec<usize>,
    /// For each word at the current stage: the place in `degrees` of its h, if there are any, and
    /// its first byte.
    pub words: Vec<(u32, u32)>,
    /// The same places by the degree of the word, with their bytes.
    places: Vec<(u32, u32)>,
    /// The factors of the recent stages that are not zero.
    recent: Vec<(i32, Shared)>,
    /// The stages that are laid out and not yet made.
    lot: Vec<Stage<'a, Own<'a>>>,
}

/// The shape of a stage, and the a_h for the h of its degree with their first bytes.
struct Own<'a> {
    len: usize,
    width: usize,
    quotients: Vec<(usize, &'a Rows)>,
}

/// For each of these stages, how many generators of the chain its words need, if it is needed at all.
/// Those that are `read` need the whole alphabet. The others hold only the beginnings of their words.
pub(super) fn letters_needed(
    chain: &Chain,
    alphabet: usize,
    stages: RangeInclusive<i32>,
    read: impl Iterator<Item = i32>,
) -> Vec<Option<u8>> {
    let mut needed = vec![None; stages.clone().count()];
    for stage in read.filter(|stage| stages.contains(stage)) {
        needed[(stage - stages.start()) as usize] = Some(alphabet as u8);
    }
    for place in 0..needed.len() {
        for (generator, k) in chain.generators.iter().zip(0..needed[place].unwrap_or(0)) {
            if let Some(source) = needed.get_mut(place + generator.degree) {
                *source = (*source).max(Some(k + u8::from(generator.height > 2)));
            }
        }
    }
    needed
}

impl<'a> Factors<'a> {
    pub(super) fn new(
        tables: &'a Tables,
        alphabet: usize,
        degrees: Vec<i32>,
        widths: Vec<usize>,
    ) -> Self {
        Self {
            tables,
            alphabet,
            degrees,
            widths,
            words: Vec::new(),
            places: Vec::new(),
            recent: Vec::new(),
            lot: Vec::new(),
        }
    }

    /// Lays out the factors of a stage, which have degree `m`, unless they are zero. It returns them,
    /// to be read after [`Self::make_lot`], and their size. `quotients` has the nonzero a_h for the h
    /// of this degree, with their first bytes. Only the words in the first `letters` generators are
    /// made. Stages are visited from the highest down.
    pub(super) fn visit(
        &mut self,
        stage: i32,
        m: usize,
        letters: usize,
        quotients: Vec<(usize, &'a Rows)>,
    ) -> Option<(Shared, usize)> {
        let (tables, chain, len) =
            (self.tables, &self.tables.chain, self.tables.algebra.dimension(m));
        let generators = &chain.generators[..self.alphabet];
        let reach = generators.iter().map(|generator| generator.degree as i32).max().unwrap_or(0);
        self.recent.retain(|&(higher, _)| higher <= stage + reach);
        if self.recent.is_empty() && self.degrees.binary_search(&stage).is_err() {
            return None;
        }
        let (generators, word_degrees) = (&generators[..letters], chain.word_degrees(letters));
        self.places.clear();
        self.places.resize(word_degrees[word_degrees.len() - 1] as usize + 1, (u32::MAX, 0));
        for place in self.degrees.partition_point(|&degree| degree < stage)..self.degrees.len() {
            let Some(entry) = self.places.get_mut((self.degrees[place] - stage) as usize) else {
                break;
            };
            *entry = (place as u32, self.widths[place] as u32);
        }
        self.words.resize(word_degrees.len(), (0, 0));
        let (mut width, places) = (0, &self.places[..]);
        for (word, &degree) in self.words.iter_mut().zip(word_degrees) {
            let (place, bytes) = places[degree as usize];
            *word = (place, width as u32);
            width += bytes as usize;
        }
        assert!(u32::try_from(width).is_ok(), "a row is shorter than 4 GB");

        let (mut steps, mut words) = (Vec::with_capacity(generators.len()), 1);
        for (k, generator) in generators.iter().enumerate() {
            let bounds = [words, words * usize::from(generator.height)];
            let [start, end] =
                bounds.map(|word| self.words.get(word).map_or(width, |word| word.1 as usize));
            words = bounds[1];
            let source =
                self.recent.iter().find(|recent| recent.0 == stage + generator.degree as i32);
            if let Some((_, source)) = source.filter(|_| start < end) {
                let table = tables.right_multiplication(m - generator.degree, k);
                steps.push(Step {
                    k,
                    table,
                    source: source.clone(),
                    from: 0,
                    to: start,
                    width: end - start,
                    rest: 0,
                });
            }
        }
        if steps.is_empty() && quotients.is_empty() {
            return None;
        }
        let (rows, bytes) = (Shared::default(), len * width);
        self.recent.push((stage, rows.clone()));
        self.lot.push(Stage {
            degree: stage,
            rows: rows.clone(),
            start: Own { len, width, quotients },
            bytes,
            steps,
        });
        Some((rows, bytes))
    }

    /// Makes the factors that have been laid out.
    pub(super) fn make_lot(&mut self) {
        let kernels = self.tables.kernels;
        sweep(self.tables, std::mem::take(&mut self.lot), |Own { len, width, quotients }| {
            let mut rows = Rows::zero(len, width);
            for (byte, quotient) in quotients {
                kernels.add_rows(
                    &mut rows,
                    At::byte(byte),
                    quotient,
                    At::default(),
                    quotient.width(),
                    len,
                );
            }
            rows
        });
    }

    /// The highest stage below this one that may have factors.
    pub(super) fn next_stage(&self, stage: i32) -> Option<i32> {
        let own = self.degrees[..self.degrees.partition_point(|&degree| degree < stage)].last();
        let products = self.recent.iter().flat_map(|&(higher, _)| {
            self.tables.chain.generators[..self.alphabet]
                .iter()
                .map(move |generator| higher - generator.degree as i32)
        });
        products.filter(|&lower| lower < stage).chain(own.copied()).max()
    }
}
