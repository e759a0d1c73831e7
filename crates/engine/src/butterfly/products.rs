//! Step 1 of the butterfly: filling each stage with its factors times the coefficients of the h.

use steenrod_kernels::{Product, Rows};

use super::Sum;
use super::bytes::Bytes;
use super::columns::Columns;
use super::factors::{Factors, letters_needed};
use super::members::Members;
use super::moves::Filling;
use super::sweep::{Shared, Tally};
use crate::tables::Tables;

/// The factors of one stage, [`Factors::words`] there, and the width of the result.
pub(super) struct Plan {
    stage: i32,
    factors: Shared,
    words: Vec<(u32, u32)>,
    width: usize,
}

pub(super) struct Products<'a> {
    tables: &'a Tables,
    t: i32,
    /// That of all the sums.
    alphabet: usize,
    sums: &'a [Sum<'a>],
    columns: &'a Columns,
    members: Members<'a>,
}

impl<'a> Products<'a> {
    pub(super) fn new(
        tables: &'a Tables,
        t: i32,
        sums: &'a [Sum<'a>],
        columns: &'a Columns,
    ) -> Self {
        let alphabet = sums[0].terms.alphabet(&tables.chain);
        debug_assert!(sums.iter().all(|sum| sum.terms.alphabet(&tables.chain) == alphabet));
        let longest_word = tables.chain.word_degrees(alphabet).last().expect("1 is a word");
        Self {
            tables,
            t,
            alphabet,
            sums,
            columns,
            members: Members::new(sums, columns.lowest()..=t + longest_word),
        }
    }

    /// Makes the factors, and hands on the stages that have anything to multiply, from the highest down.
    pub(super) fn for_each_stage(&self, mut take: impl FnMut(Filling<Plan>)) {
        let Self { tables, t, alphabet, sums, columns, ref members } = *self;
        let (chain, lowest) = (&tables.chain, columns.lowest());
        let Some(&highest) = members.degrees.last() else { return };
        let read = sums.iter().flat_map(|sum| sum.terms.slabs()).map(|(stage, _)| stage);
        let letters = letters_needed(chain, alphabet, lowest..=highest, read);
        let mut factors =
            Factors::new(tables, alphabet, members.degrees.clone(), members.widths.clone());
        let (mut stage, mut lot, mut tally) = (t + 1, Vec::new(), Tally::default());
        while let Some(next) = factors.next_stage(stage).filter(|&next| next >= lowest) {
            stage = next;
            let m = (t - stage) as usize;
            let letters = letters[(stage - lowest) as usize];
            let Some(letters) = letters.filter(|_| tables.algebra.dimension(m) > 0) else {
                continue;
            };
            sums.iter().for_each(|sum| sum.terms.prefetch(stage));
            let quotients = members.quotients(stage).collect();
            let Some((rows, size)) = factors.visit(stage, m, letters.into(), quotients) else {
                continue;
            };
            if sums.iter().any(|sum| sum.terms.slab(stage).is_some()) {
                let ends = columns.ends(chain, stage);
                let source = Plan {
                    stage,
                    factors: rows,
                    words: factors.words.clone(),
                    width: ends[alphabet],
                };
                lot.push(Filling { stage, avoided: alphabet, ends, source });
            }
            if tally.fills(tables, size) {
                factors.make_lot();
                lot.drain(..).for_each(&mut take);
            }
        }
        factors.make_lot();
        lot.into_iter().for_each(take);
    }

    /// Multiplies the factors of a stage by each sum's slab there.
    pub(super) fn fill(&self, Plan { stage, factors, words, width }: Plan) -> Rows {
        let (chain, alphabet) = (&self.tables.chain, self.alphabet);
        let slabs = || {
            let sums = self.sums.iter().enumerate();
            sums.filter_map(|(index, sum)| Some((index, sum.cell, sum.terms.slab(stage)?)))
        };
        let starts = self.columns.starts(self.tables, stage, alphabet);
        // For each slab, the first bytes of the factors for its rows, and then those of its columns.
        let mut bytes = Bytes::new(
            slabs().map(|(_, _, slab)| slab.matrix.rows() + slab.matrix.columns()).sum(),
        );
        let mut lens = Vec::with_capacity(self.sums.len());
        for (index, cell, slab) in slabs() {
            let (runs, before) = (self.members.runs(index), bytes.len());
            let mut rest = slab.words;
            while rest != 0 {
                let (place, start) = words[chain.words_by_degree[rest.trailing_zeros() as usize]];
                rest &= rest - 1;
                let (first, count) = runs[place as usize];
                bytes.push_cells(start + first, cell as u32, count as usize);
            }
            starts.bytes(&self.columns.slots[index], &mut bytes);
            lens.push(bytes.len() - before);
        }
        let mut rest = bytes.as_slice();
        let products = slabs().zip(lens).map(|((_, cell, slab), len)| {
            let own = rest.split_off(..len).expect("the lengths add up");
            let (sources, targets) = own.split_at(slab.matrix.rows());
            Product { matrix: &slab.matrix, cell, sources, targets }
        });
        self.tables.kernels.products(factors.read().rows(), width, &products.collect::<Vec<_>>())
    }
}
