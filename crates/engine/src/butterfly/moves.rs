//! Steps 2 and 3 of the butterfly: moving one factor at a time across the tensor sign.

use std::collections::BTreeMap;

use steenrod_kernels::{At, Rows};

use super::columns::Columns;
use super::sweep::{Shared, Stage, Step, Tally, sweep};
use crate::groebner::Batch;
use crate::tables::Tables;

/// A stage that step 1 has something for, and what its rows are to be made from.
pub(super) struct Filling<T> {
    pub stage: i32,
    /// The rows have the columns that avoid this many generators.
    pub avoided: usize,
    /// See [`Columns::ends`].
    pub ends: Vec<usize>,
    pub source: T,
}

enum Start<T> {
    Filled(T),
    Zero { len: usize, width: usize },
}

pub(super) struct Moves<'a, T, F> {
    tables: &'a Tables,
    t: i32,
    columns: &'a Columns,
    /// Makes the rows of a stage before any move.
    fill: F,
    /// By the stage that they go to.
    agenda: BTreeMap<i32, Vec<Step<'a>>>,
    /// The stages that are laid out and not yet made.
    lot: Vec<Stage<'a, Start<T>>>,
    tally: Tally,
}

impl<'a, T: Send, F: Fn(T) -> Rows + Sync> Moves<'a, T, F> {
    pub(super) fn new(tables: &'a Tables, t: i32, columns: &'a Columns, fill: F) -> Self {
        Self {
            tables,
            t,
            columns,
            fill,
            agenda: BTreeMap::new(),
            lot: Vec::new(),
            tally: Tally::default(),
        }
    }

    /// Takes the next stage down.
    pub(super) fn take(&mut self, filling: Filling<T>, batches: &mut [&mut Batch<'_>]) {
        self.descend_to(filling.stage, batches);
        self.lay_out(filling.stage, filling.avoided, &filling.ends, Some(filling.source), batches);
    }

    pub(super) fn finish(mut self, batches: &mut [&mut Batch<'_>]) {
        self.descend_to(i32::MIN, batches);
        self.make_lot(batches);
    }

    /// Lays out the stages above `floor` that only moves go to.
    fn descend_to(&mut self, floor: i32, batches: &mut [&mut Batch<'_>]) {
        let chain = &self.tables.chain;
        while let Some((&stage, moves)) =
            self.agenda.last_key_value().filter(|&(&stage, _)| stage > floor)
        {
            let avoided =
                moves.iter().map(|step| chain.after(step.k)).min().expect("there is a move");
            self.lay_out(stage, avoided, &self.columns.ends(chain, stage), None, batches);
        }
    }

    /// Puts a stage in the lot, and the moves out of it on the agenda.
    fn lay_out(
        &mut self,
        stage: i32,
        avoided: usize,
        ends: &[usize],
        source: Option<T>,
        batches: &mut [&mut Batch<'_>],
    ) {
        let (tables, m, rows) = (self.tables, (self.t - stage) as usize, Shared::default());
        let (len, width, chain) = (tables.algebra.dimension(m), ends[avoided], &tables.chain);
        // From the generator of highest degree down, so that each knows what is wanted after it.
        let mut rest = 0;
        for &k in chain.by_falling_degree.iter().filter(|&&k| k >= avoided && ends[k + 1] < ends[k])
        {
            let degree = chain.generators[k].degree;
            if tables.algebra.dimension(m + degree) > 0 {
                let (table, from) = (tables.right_multiplication(m, k), ends[k + 1]);
                let step = Step {
                    k,
                    table,
                    source: rows.clone(),
                    from,
                    to: 0,
                    width: ends[k] - from,
                    rest,
                };
                self.agenda.entry(stage - degree as i32).or_default().push(step);
                rest = rest.max(ends[k]);
            }
        }
        let (start, steps) = (
            source.map_or(Start::Zero { len, width }, Start::Filled),
            self.agenda.remove(&stage).unwrap_or_default(),
        );
        self.lot.push(Stage { degree: stage, rows, start, bytes: len * width, steps });
        if self.tally.fills(tables, len * width) {
            self.make_lot(batches);
        }
    }

    fn make_lot(&mut self, batches: &mut [&mut Batch<'_>]) {
        let (lot, fill) = (std::mem::take(&mut self.lot), &self.fill);
        let arrivals = lot.iter().filter(|stage| self.columns.has_generators(stage.degree));
        let arrivals: Vec<_> = arrivals.map(|stage| (stage.degree, stage.rows.clone())).collect();
        sweep(self.tables, lot, |start| match start {
            Start::Filled(source) => fill(source),
            Start::Zero { len, width } => Rows::zero(len, width),
        });
        arrivals.iter().for_each(|(stage, rows)| self.deliver(*stage, rows.read().rows(), batches));
    }

    /// Adds the columns 1 · g of a stage to the batches.
    fn deliver(&self, stage: i32, rows: &Rows, batches: &mut [&mut Batch<'_>]) {
        for (batch, slots) in batches.iter_mut().zip(&self.columns.slots) {
            let slots = &slots[slots.partition_point(|slot| slot.degree < stage)..];
            for slot in slots.iter().take_while(|slot| slot.degree == stage) {
                let (to, cell) =
                    (At::row(batch.coordinates.offset(slot.generator)), batch.rows.width());
                self.tables.kernels.add_rows(
                    &mut batch.rows,
                    to,
                    rows,
                    At::byte(slot.byte),
                    cell,
                    rows.len(),
                );
            }
        }
    }
}
