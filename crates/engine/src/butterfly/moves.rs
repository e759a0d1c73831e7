//! Steps 2 and 3 of the butterfly: moving one factor at a time across the tensor sign.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use steenrod_kernels::{At, Rows};

use super::columns::Columns;
use super::products::Filled;
use crate::groebner::Batch;
use crate::tables::Tables;

/// A stage of more bytes than this is not kept whole for the sake of its short runs.
const SMALL_STAGE: usize = 1 << 15;

pub(super) struct Moves<'a> {
    tables: &'a Tables,
    t: i32,
    columns: &'a Columns,
    /// By the stage that they go to.
    agenda: BTreeMap<i32, Vec<Move>>,
}

/// A run of columns of a higher stage, to be multiplied by generator `k` of the chain.
struct Move {
    k: usize,
    rows: Arc<Rows>,
    bytes: Range<usize>,
}

impl<'a> Moves<'a> {
    pub(super) fn new(tables: &'a Tables, t: i32, columns: &'a Columns) -> Self {
        Self { tables, t, columns, agenda: BTreeMap::new() }
    }

    /// Works down to the last of these stages.
    pub(super) fn take(&mut self, stages: Vec<Filled>, batches: &mut [&mut Batch<'_>]) {
        for filled in stages {
            self.descend_to(filled.stage, batches);
            self.visit(filled, batches);
        }
    }

    pub(super) fn finish(mut self, batches: &mut [&mut Batch<'_>]) {
        self.descend_to(i32::MIN, batches);
    }

    /// Visits the stages above `floor` that only moves go to.
    fn descend_to(&mut self, floor: i32, batches: &mut [&mut Batch<'_>]) {
        let chain = &self.tables.chain;
        while let Some((&stage, moves)) =
            self.agenda.last_key_value().filter(|&(&stage, _)| stage > floor)
        {
            let avoided =
                moves.iter().map(|step| chain.after(step.k)).min().expect("there is a move");
            let ends = self.columns.ends(chain, stage);
            let rows = Rows::zero(self.dimension(stage), ends[avoided]);
            self.visit(Filled { stage, avoided, ends, rows }, batches);
        }
    }

    fn dimension(&self, stage: i32) -> usize {
        self.tables.algebra.dimension((self.t - stage) as usize)
    }

    fn visit(
        &mut self,
        Filled { stage, avoided, ends, mut rows }: Filled,
        batches: &mut [&mut Batch<'_>],
    ) {
        let (tables, kernels, len) = (self.tables, self.tables.kernels, rows.len());
        for Move { k, rows: source, bytes } in self.agenda.remove(&stage).unwrap_or_default() {
            let table = tables.right_multiplication(
                (self.t - stage) as usize - tables.chain.generators[k].degree,
                k,
            );
            kernels.add_mapped(
                &mut rows,
                At::default(),
                &source,
                At::byte(bytes.start),
                bytes.len(),
                table,
            );
        }
        // The columns 1 · g have arrived.
        for (batch, slots) in batches.iter_mut().zip(&self.columns.slots) {
            let slots = &slots[slots.partition_point(|slot| slot.degree < stage)..];
            for slot in slots.iter().take_while(|slot| slot.degree == stage) {
                let (to, cell) =
                    (At::row(batch.coordinates.offset(slot.generator)), batch.rows.width());
                kernels.add_rows(&mut batch.rows, to, &rows, At::byte(slot.byte), cell, len);
            }
        }
        // The others move on.
        let mut rows = Arc::new(rows);
        for (k, generator) in tables.chain.generators.iter().enumerate().skip(avoided) {
            let (bytes, lower) = (ends[k + 1]..ends[k], stage - generator.degree as i32);
            if bytes.is_empty() || self.dimension(lower) == 0 {
                continue;
            }
            // Later generators have shorter runs, which wait longer.
            if 4 * bytes.end <= rows.width() && len * rows.width() > SMALL_STAGE {
                let mut start = Rows::zero(len, bytes.end);
                kernels.add_rows(&mut start, At::default(), &rows, At::default(), bytes.end, len);
                rows = Arc::new(start);
            }
            self.agenda.entry(lower).or_default().push(Move { k, rows: Arc::clone(&rows), bytes });
        }
    }
}
