//! The products a_h · w of the quotients with all the words of an alphabet.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

use steenrod_kernels::{At, Rows};

use super::Sum;
use super::terms::{Part, Slab};
use crate::tables::Tables;

/// At stage D, the *factors* a_h · w with deg h − deg w = D are the cells of one row. They are in
/// order of the word's number, then of the sum that h belongs to, then of h. So those whose word
/// ends in P are one run: the first factors of stage D + deg P, times P.
pub(super) struct Factors<'a> {
    pub alphabet: usize,
    /// The sums that have elements with this alphabet.
    members: Vec<Member<'a>>,
    /// The degrees of the h, rising, and the bytes that all the h of each take.
    degrees: Vec<i32>,
    widths: Vec<usize>,
    /// For each word at the current stage: the place in `degrees` of its h, and its first byte.
    words: Vec<(usize, usize)>,
    /// The factors of the recent stages that are not zero.
    recent: Vec<(i32, Arc<Rows>)>,
}

pub(super) struct Member<'a> {
    /// Its place among the sums.
    pub index: usize,
    pub part: &'a Part,
    /// For each degree of the h, where its own start among those of all the sums.
    offsets: Vec<usize>,
}

impl<'a> Factors<'a> {
    /// Only the h with degrees in this range are used.
    pub(super) fn new(
        sums: &[Sum<'a>],
        indices: &[usize],
        alphabet: usize,
        range: RangeInclusive<i32>,
    ) -> Self {
        let parts = || indices.iter().map(|&index| (index, &sums[index].terms.parts[&alphabet]));
        let degrees: BTreeSet<i32> = parts()
            .flat_map(|(_, part)| part.elements.range(range.clone()).map(|(&degree, _)| degree))
            .collect();
        let degrees: Vec<i32> = degrees.into_iter().collect();
        let mut widths = vec![0; degrees.len()];
        let members = parts().map(|(index, part)| {
            let offsets = widths.clone();
            for (degree, elements) in part.elements.range(range.clone()) {
                widths[degrees.partition_point(|d| d < degree)] +=
                    elements.len() * sums[index].cell;
            }
            Member { index, part, offsets }
        });
        Self {
            alphabet,
            members: members.collect(),
            degrees,
            widths,
            words: Vec::new(),
            recent: Vec::new(),
        }
    }

    /// The degrees of the h: the stages where factors start.
    pub(super) fn degrees(&self) -> &[i32] {
        &self.degrees
    }

    /// Makes the factors of a stage, which have degree `m`, unless they are zero.
    /// Stages are visited from the highest down.
    pub(super) fn visit(
        &mut self,
        tables: &Tables,
        sums: &[Sum<'_>],
        stage: i32,
        m: usize,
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
        for member in self.members.iter().filter(|_| self.words[0].0 != usize::MAX) {
            let (sum, elements) = (&sums[member.index], member.part.elements.get(&stage));
            for (column, &element) in elements.into_iter().flatten().enumerate() {
                if let Some(quotient) = sum.quotients.get(element) {
                    let to = At::byte(member.offsets[self.words[0].0] + column * sum.cell);
                    kernels.add_rows(
                        factors.get_or_insert_with(|| Rows::zero(len, width)),
                        to,
                        quotient,
                        At::default(),
                        sum.cell,
                        len,
                    );
                }
            }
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

    /// The slabs that the factors of a stage that was just visited multiply.
    pub(super) fn slabs(&self, stage: i32) -> impl Iterator<Item = (&Member<'a>, &'a Slab)> {
        self.members.iter().filter_map(move |member| Some((member, member.part.slabs.get(&stage)?)))
    }

    /// The first byte of the factor of each row of a slab, at the stage that was just visited.
    pub(super) fn bytes(&self, member: &Member<'_>, slab: &Slab, cell: usize) -> Vec<u32> {
        let mut bytes = Vec::with_capacity(slab.matrix.rows());
        for &(word, element) in &slab.rows {
            let (place, start) = self.words[usize::from(word)];
            bytes.push((start + member.offsets[place] + element as usize * cell) as u32);
        }
        bytes
    }
}
