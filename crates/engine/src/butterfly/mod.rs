//! Σ_h a_h · h for fixed elements h of a free module and a batch of coefficients a_h.
//!
//! This is the dense part of a reduction, and nearly all of the work. The a_h are in the Milnor
//! basis. The h are stored in the basis u · g, where g is a generator and u a chain product (see
//! [`Chain`]). For a result of degree t, *stage* D holds an element of A_(t−D) ⊗ F_D: a row for
//! each Milnor element, and a column for each u · g.
//!
//! 1. Split each u as a word w in the first few generators and a rest. The products a_h · w are
//!    made once for all the terms of h, and a dense matrix product with the coefficients of the h
//!    fills the columns of the rests. That is a [`Slab`].
//! 2. From the highest stage down, move the leftmost factor across the tensor sign:
//!    a ⊗ Pu·g becomes aP ⊗ u·g. The columns that begin with P are one run, and they go to the
//!    first columns of stage D − deg P. So each move applies one sparse table to whole rows.
//! 3. What ends in the columns 1 · g is the answer's component on g.

mod slab;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use steenrod_algebra::Coordinates;
use steenrod_kernels::{At, Rows};

use crate::groebner::{Batch, Quotients};
use crate::tables::{Chain, Tables};
use slab::Slab;

/// Longer words shorten step 2 and lengthen step 1. They balance when the square of the number of
/// words is about the number of columns divided by this.
const COLUMNS_PER_SQUARED_WORD: usize = 4;

/// The components of some elements on a block of generators.
#[derive(Debug)]
pub(crate) struct Butterfly {
    block: Range<usize>,
    stages: BTreeMap<i32, Stage>,
    /// The number of generators that the words of the newest elements are made of.
    alphabet: usize,
    /// For the slabs that may still grow, by stage and alphabet: the generator g of each column.
    owners: BTreeMap<(i32, usize), Vec<u32>>,
}

#[derive(Debug, Default)]
struct Stage {
    /// Entry k is the number of columns that avoid the first k generators of the chain.
    ends: Vec<usize>,
    /// The columns that can be nonzero, up to the last such.
    support: Vec<bool>,
    /// The runs of columns that can be nonzero, each with the position in the chain of its first factor.
    runs: Vec<(usize, Range<usize>)>,
    slabs: Vec<Slab>,
}

/// Elements of one degree that are to be stored.
pub(crate) struct Elements<'a> {
    pub coordinates: &'a Coordinates<'a>,
    /// The elements as lanes, in the basis of chain products.
    pub rows: &'a Rows,
    /// For each lane, the index of its coefficient in [`Quotients`].
    pub indices: &'a [usize],
}

impl Butterfly {
    /// The block's generators of a degree must all exist before elements of that degree are pushed.
    pub(crate) fn new(block: Range<usize>) -> Self {
        Self { block, stages: BTreeMap::new(), alphabet: 0, owners: BTreeMap::new() }
    }

    /// Stores these lanes. Their degree is higher than that of all earlier ones.
    pub(crate) fn push(&mut self, tables: &Tables, elements: &Elements<'_>, lanes: Range<usize>) {
        let (chain, coordinates) = (&tables.chain, elements.coordinates);
        let t = coordinates.degree();
        let block = self.block.start..self.block.end.min(coordinates.generators().len());
        let rows = coordinates.offset(block.start)..coordinates.offset(block.end);
        if elements.rows.is_zero(rows.clone()) {
            return;
        }
        while self.alphabet < chain.generators.len()
            && chain.words(self.alphabet + 1).pow(2) * COLUMNS_PER_SQUARED_WORD <= rows.len()
        {
            self.alphabet += 1;
        }
        let (alphabet, degrees) = (self.alphabet, &coordinates.generators()[block.clone()]);
        let lists: Vec<&[u32]> = (block.clone())
            .map(|g| if coordinates.component(g).is_empty() { &[][..] } else { &tables.conversion(coordinates.operation_degree(g)).rows })
            .collect();

        let (mut changed, mut lowest) = (BTreeSet::new(), t);
        for word in 0..chain.words(alphabet) {
            let letters = chain.letters(word);
            let degree = t - letters.iter().map(|&k| chain.generators[k].degree as i32).sum::<i32>();
            if degree < degrees[0] {
                continue;
            }
            lowest = lowest.min(degree);
            let owners = self.owners.entry((degree, alphabet)).or_insert_with(|| owners(tables, degrees, degree, alphabet));
            let mut cursors: Vec<usize> = degrees.iter().map(|&d| chain.offset(&letters, t - d)).collect();
            let picks: Vec<u32> = (owners.iter().map(|&g| g as usize))
                .map(|g| {
                    cursors[g] += 1;
                    coordinates.offset(block.start + g) as u32 + lists[g][cursors[g] - 1]
                })
                .collect();
            let stage = self.stages.entry(degree).or_insert_with(|| Stage::new(chain, degrees, degree));
            if stage.slabs.last().is_none_or(|slab| slab.alphabet != alphabet) {
                stage.slabs.push(Slab::new(tables, alphabet, picks.len()));
            }
            let slab = stage.slabs.last_mut().expect("there is one");
            let support = slab.push(chain, word, elements, &picks, lanes.clone());
            if stage.widen(&support) {
                changed.insert(degree);
            }
        }
        self.owners = self.owners.split_off(&(lowest, 0));
        self.spread_support(chain, degrees, changed);
    }

    /// Follows the moves from stages whose support has grown.
    fn spread_support(&mut self, chain: &Chain, degrees: &[i32], mut changed: BTreeSet<i32>) {
        while let Some(degree) = changed.pop_last() {
            let stage = self.stages.get_mut(&degree).expect("it has changed");
            stage.find_runs();
            let (support, runs) = (stage.support.clone(), stage.runs.clone());
            for (k, run) in runs {
                let lower = degree - chain.generators[k].degree as i32;
                let stage = self.stages.entry(lower).or_insert_with(|| Stage::new(chain, degrees, lower));
                if stage.widen(&support[run]) {
                    changed.insert(lower);
                }
            }
        }
    }

    /// Adds Σ_h a_h · h to the batch, on this block's components.
    pub(crate) fn apply(&self, tables: &Tables, quotients: &Quotients, batch: &mut Batch<'_>) {
        let (kernels, t, cell) = (tables.kernels, batch.coordinates.degree(), batch.rows.width());
        let lowest = t - tables.algebra.top_degree().unwrap_or(tables.algebra.max_degree()) as i32;
        let zero = |degree: i32| {
            let columns = self.stages[&degree].support.len();
            Rows::zero(tables.algebra.dimension((t - degree) as usize), columns * cell)
        };
        let reach = tables.chain.generators[..self.alphabet].iter().map(|g| g.degree as i32).max().unwrap_or(0);
        let (mut factors, mut pending) = (BTreeMap::new(), BTreeMap::new());
        for (&degree, stage) in self.stages.range(lowest..=t).rev() {
            let m = (t - degree) as usize;
            for slab in &stage.slabs {
                if let Some(rows) = slab.factors(tables, quotients, &factors, degree, m, cell) {
                    if slab.has_terms() {
                        slab.multiply(kernels, pending.entry(degree).or_insert_with(|| zero(degree)), &rows, cell);
                    }
                    factors.insert((degree, slab.alphabet), rows);
                }
            }
            while factors.last_key_value().is_some_and(|(key, _)| key.0 >= degree + reach) {
                factors.pop_last();
            }
            let Some(rows) = pending.remove(&degree) else { continue };
            for (k, run) in &stage.runs {
                let lower = degree - tables.chain.generators[*k].degree as i32;
                if tables.algebra.dimension((t - lower) as usize) > 0 {
                    let target = pending.entry(lower).or_insert_with(|| zero(lower));
                    let table = tables.right_multiplication(m, *k);
                    kernels.add_mapped(target, At::default(), &rows, At::byte(run.start * cell), run.len() * cell, table);
                }
            }
            let first = batch.coordinates.generators().partition_point(|&d| d < degree).max(self.block.start);
            let arrived = stage.ends[stage.ends.len() - 1];
            for column in (0..arrived.min(stage.support.len())).filter(|&column| stage.support[column]) {
                let to = At::row(batch.coordinates.offset(first + column));
                kernels.add_rows(&mut batch.rows, to, &rows, At::byte(column * cell), cell, rows.len());
            }
        }
    }
}

/// The generator of each column of a stage that avoids the alphabet. The columns are in order of
/// their products, and then of their generators, which have these degrees.
fn owners(tables: &Tables, degrees: &[i32], stage: i32, alphabet: usize) -> Vec<u32> {
    let mut columns = Vec::new();
    for (&degree, generator) in degrees.iter().zip(0..) {
        let count = tables.chain.count(alphabet, stage - degree);
        if count > 0 {
            let keys = &tables.conversion((stage - degree) as usize).keys[..count];
            columns.extend(keys.iter().map(|&key| (key, generator)));
        }
    }
    columns.sort_unstable();
    columns.into_iter().map(|(_, generator)| generator).collect()
}

impl Stage {
    fn new(chain: &Chain, degrees: &[i32], stage: i32) -> Self {
        let arrived = degrees.iter().filter(|&&degree| degree == stage).count();
        let mut ends = Vec::new();
        for k in 0..=chain.generators.len() {
            ends.push(degrees.iter().map(|&degree| chain.count(k, stage - degree)).sum());
            if ends[k] == arrived {
                break;
            }
        }
        Self { ends, ..Self::default() }
    }

    /// Marks more columns as possibly nonzero, and says whether any is new.
    fn widen(&mut self, support: &[bool]) -> bool {
        let len = support.iter().rposition(|&live| live).map_or(0, |last| last + 1);
        self.support.resize(self.support.len().max(len), false);
        let mut grew = false;
        for (old, &new) in self.support.iter_mut().zip(support) {
            grew |= new & !*old;
            *old |= new;
        }
        grew
    }

    fn find_runs(&mut self) {
        self.runs.clear();
        for (k, pair) in self.ends.windows(2).enumerate() {
            let run = self.support.get(pair[1]..pair[0].min(self.support.len())).unwrap_or(&[]);
            self.runs.extend(run.iter().rposition(|&live| live).map(|last| (k, pair[1]..pair[1] + last + 1)));
        }
    }
}
