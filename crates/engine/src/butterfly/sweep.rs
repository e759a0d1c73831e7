//! Making a run of stages, each from a start of its own and from sparse images of higher ones. The
//! factors and the moves are both of this kind.

use std::cmp::Reverse;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

use steenrod_kernels::{At, Image, Kernels, Rows, SparseMatrix, parallel};

use crate::tables::Tables;

/// Fewer bytes than this are not worth offering to other threads.
const LEAST_BYTES: usize = 1 << 15;

/// Rows of more bytes than this are not kept whole for the sake of a few columns.
const SMALL_STAGE: usize = 1 << 15;

/// The limits on a lot that a few idle threads help with. At p = 2 no move is shorter than this many
/// stages, so they are independent.
const HELPED_STAGES: usize = 4;
const HELPED_BYTES: usize = 1 << 21;

/// The rows of a stage, once they are made. No thread ever waits for the lock.
#[derive(Clone, Default)]
pub(super) struct Shared(Arc<RwLock<Option<Rows>>>);

pub(super) struct Reading<'a>(RwLockReadGuard<'a, Option<Rows>>);

/// Some bytes of a higher stage, to be multiplied by generator `k` of the chain.
pub(super) struct Step<'a> {
    pub k: usize,
    pub table: &'a SparseMatrix,
    pub source: Shared,
    pub from: usize,
    pub to: usize,
    pub width: usize,
    /// If not zero, the stages after this step's need only this many bytes of the source.
    pub rest: usize,
}

pub(super) struct Stage<'a, T> {
    pub degree: i32,
    pub rows: Shared,
    /// What it starts from, and its size.
    pub start: T,
    pub bytes: usize,
    pub steps: Vec<Step<'a>>,
}

impl Shared {
    pub(super) fn read(&self) -> Reading<'_> {
        Reading(self.0.read().unwrap_or_else(PoisonError::into_inner))
    }

    fn change(&self, change: impl FnOnce(&mut Option<Rows>)) {
        change(&mut self.0.write().unwrap_or_else(PoisonError::into_inner));
    }
}

impl Reading<'_> {
    pub(super) fn rows(&self) -> &Rows {
        self.0.as_ref().expect("a stage is made before it is read")
    }
}

/// The size of a *lot*: the stages that are swept at one time.
#[derive(Default)]
pub(super) struct Tally {
    stages: usize,
    bytes: usize,
}

impl Tally {
    /// Counts a stage. If that fills the lot it returns true, and starts the next. Unless threads are
    /// idle one stage is best, since it stays in the cache.
    pub(super) fn fills(&mut self, tables: &Tables, bytes: usize) -> bool {
        let (stages, bytes) = (self.stages + 1, self.bytes + bytes);
        let threads = parallel::threads();
        let is_short = if parallel::has_many_threads() {
            bytes < LEAST_BYTES * threads * threads
        } else {
            parallel::has_helpers() && stages < HELPED_STAGES && bytes < HELPED_BYTES
        };
        let is_full = !is_short || bytes >= tables.scratch.for_lot(threads);
        *self = if is_full { Self::default() } else { Self { stages, bytes } };
        is_full
    }
}

/// Makes these stages, which are falling.
///
/// A step for generator k reads only what the steps for earlier generators wrote, and at odd p those
/// for k itself. So many threads take one generator at a time, in rounds of steps that do not meet.
pub(super) fn sweep<T: Send>(
    tables: &Tables,
    lot: Vec<Stage<'_, T>>,
    start: impl Fn(T) -> Rows + Sync + Send,
) {
    let kernels = tables.kernels;
    let make = |(target, from, steps): (&Shared, T, &[Step<'_>])| {
        steps.iter().for_each(|step| step.table.prefetch());
        let mut rows = start(from);
        add(kernels, &mut rows, steps);
        target.change(|made| *made = Some(rows));
    };
    if lot.len() == 1 || lot.iter().map(|stage| stage.bytes).sum::<usize>() < LEAST_BYTES {
        for Stage { rows, start, steps, .. } in lot {
            make((&rows, start, &steps));
            steps.iter().for_each(|step| narrow(kernels, step));
        }
        return;
    }
    let (top, mut inner) = (lot.first().map_or(0, |stage| stage.degree), Vec::new());
    let mut stages = Vec::new();
    for Stage { degree, rows, start, steps, .. } in lot {
        let mut outer = Vec::new();
        for step in steps {
            let generator = &tables.chain.generators[step.k];
            match (top - degree) / generator.degree as i32 {
                0 => outer.push(step),
                n if generator.height == 2 => inner.push(((step.k, n % 2), rows.clone(), step)),
                n => inner.push(((step.k, n), rows.clone(), step)),
            }
        }
        stages.push((rows, start, outer));
    }
    let outer = parallel::map(stages, |(rows, start, steps)| {
        make((&rows, start, &steps));
        steps
    });
    inner.sort_by_key(|step| step.0);
    for round in inner.chunk_by(|a, b| a.0 == b.0) {
        let bytes: usize = round
            .iter()
            .map(|(_, _, step)| (step.width + 8) * step.source.read().rows().len())
            .sum();
        parallel::map_if(bytes >= 2 * LEAST_BYTES, round.iter().collect(), |(_, target, step)| {
            target.change(|rows| {
                add(kernels, rows.as_mut().expect("it was started"), std::slice::from_ref(step))
            });
        });
    }
    // Only the narrowest cut of each source is made.
    let steps = outer.iter().flatten().chain(inner.iter().map(|(_, _, step)| step));
    let mut cuts: Vec<_> = steps.map(|step| (Arc::as_ptr(&step.source.0).addr(), step)).collect();
    cuts.sort_by_key(|&(source, step)| (source, Reverse(tables.chain.generators[step.k].degree)));
    cuts.dedup_by_key(|cut| cut.0);
    cuts.retain(|cut| cut.1.rest > 0);
    parallel::map(cuts, |(_, step)| narrow(kernels, step));
}

fn add(kernels: Kernels, rows: &mut Rows, steps: &[Step<'_>]) {
    let sources: Vec<_> = steps.iter().map(|step| step.source.read()).collect();
    let images =
        steps.iter().zip(&sources).map(|(&Step { table, from, to, width, .. }, source)| Image {
            matrix: table,
            source: source.rows(),
            from,
            to,
            width,
        });
    kernels.add_images(rows, &images.collect::<Vec<_>>());
}

/// Lets go of the columns of a step's source that are done with.
fn narrow(kernels: Kernels, step: &Step<'_>) {
    if step.rest > 0 {
        step.source.change(|rows| {
            if let Some(rows) = rows.as_mut().filter(|rows| {
                4 * step.rest <= rows.width() && rows.len() * rows.width() > SMALL_STAGE
            }) {
                let mut start = Rows::zero(rows.len(), step.rest);
                kernels.add_rows(
                    &mut start,
                    At::default(),
                    rows,
                    At::default(),
                    step.rest,
                    rows.len(),
                );
                *rows = start;
            }
        });
    }
}
