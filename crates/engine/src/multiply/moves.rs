//! Steps 2 and 3: moving one generator of the algebra at a time across the tensor sign.

use std::cell::RefCell;
use std::rc::Rc;

use steenrod_kernels::{Move, Packed};

use super::{Columns, Sum};
use crate::tables::Tables;

/// A stage waits for its last move, which may be far down. So that it does not fill the cache meanwhile,
/// it is cut to the columns that are still wanted, once that makes it this many times as narrow.
const WORTH_CUTTING: usize = 4;

/// Packed rows are never narrower.
const LEAST_WIDTH: usize = 16;

/// Some bytes of a higher stage, which are to be multiplied by generator `k` of the chain.
struct Waiting {
    k: usize,
    source: Rc<RefCell<Packed>>,
    from: usize,
    width: usize,
    /// The bytes of the source that the moves to lower stages need.
    rest: usize,
}

pub(super) struct Moves<'a> {
    tables: &'a Tables,
    t: i32,
    columns: &'a Columns,
    /// By the stage that they go to, from the lowest up to the present one.
    agenda: Vec<Vec<Waiting>>,
}

impl<'a> Moves<'a> {
    pub(super) fn new(tables: &'a Tables, t: i32, columns: &'a Columns) -> Self {
        Self { tables, t, columns, agenda: Vec::new() }
    }

    /// Makes the stages above `floor` that only moves go to.
    pub(super) fn descend_to(&mut self, floor: i32, sums: &mut [Sum<'_, '_>]) {
        let Tables { chain, kernels, algebra, .. } = self.tables;
        while let Some(place) = self.agenda.iter().rposition(|moves| !moves.is_empty()) {
            let stage = self.columns.lowest() + place as i32;
            if stage <= floor {
                break;
            }
            let avoided =
                self.agenda[place].iter().map(|m| chain.after(m.k)).min().expect("there is a move");
            let ends = self.columns.ends(chain, stage);
            let rows = kernels.packed(algebra.dimension((self.t - stage) as usize), ends[avoided]);
            self.take(stage, avoided, &ends, rows, sums);
        }
    }

    /// Takes the next stage down, whose rows have the columns that avoid this many generators of the
    /// chain. `ends` is [`Columns::ends`].
    pub(super) fn take(
        &mut self,
        stage: i32,
        avoided: usize,
        ends: &[usize],
        mut rows: Packed,
        sums: &mut [Sum<'_, '_>],
    ) {
        self.arrive(stage, &mut rows);
        self.deliver(stage, &rows, sums);
        let (Tables { chain, algebra, .. }, rows) = (self.tables, Rc::new(RefCell::new(rows)));
        // From the generator of highest degree down, so that each knows what is wanted after it.
        let mut rest = 0;
        for &k in chain.by_falling_degree.iter().filter(|&&k| k >= avoided && ends[k + 1] < ends[k])
        {
            let lower = stage - chain.generators[k].degree as i32;
            if algebra.dimension((self.t - lower) as usize) > 0 {
                let (source, from) = (Rc::clone(&rows), ends[k + 1]);
                let waiting = Waiting { k, source, from, width: ends[k] - from, rest };
                self.agenda[(lower - self.columns.lowest()) as usize].push(waiting);
                rest = rest.max(ends[k]);
            }
        }
    }

    /// Adds the moves that go to a stage.
    fn arrive(&mut self, stage: i32, rows: &mut Packed) {
        self.agenda.resize_with((stage + 1 - self.columns.lowest()) as usize, Vec::new);
        let (tables, waiting) = (self.tables, self.agenda.pop().unwrap_or_default());
        let sources: Vec<_> = waiting.iter().map(|waiting| waiting.source.borrow()).collect();
        let moves =
            waiting.iter().zip(&sources).map(|(&Waiting { k, from, width, .. }, source)| {
                let m = (self.t - stage) as usize - tables.chain.generators[k].degree;
                let matrix = tables.right_multiplication(m, k);
                matrix.prefetch();
                Move { matrix, source, from, to: 0, width }
            });
        tables.kernels.add_moves(rows, &moves.collect::<Vec<_>>());
        drop(sources);
        for Waiting { source, rest, .. } in waiting {
            let mut source = source.borrow_mut();
            if rest > 0 && WORTH_CUTTING * rest.max(LEAST_WIDTH) <= source.width() {
                *source = tables.kernels.packed_prefix(&source, rest);
            }
        }
    }

    /// Adds the columns 1 · g of a stage to the batches.
    fn deliver(&self, stage: i32, rows: &Packed, sums: &mut [Sum<'_, '_>]) {
        if !self.columns.has_generators(stage) {
            return;
        }
        for (Sum { batch, .. }, slots) in sums.iter_mut().zip(&self.columns.slots) {
            let slots = &slots[slots.partition_point(|slot| slot.degree < stage)..];
            for slot in slots.iter().take_while(|slot| slot.degree == stage) {
                let row = batch.coordinates.offset(slot.generator);
                self.tables.kernels.unpack(&mut batch.rows, row, rows, slot.lane, batch.lanes);
            }
        }
    }
}
