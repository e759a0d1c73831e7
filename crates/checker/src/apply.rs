//! Applying many maps of free modules to many elements.
//!
//! The component of f(x) on a generator c is Σ_g x_g · f(g)_c, a sum of products in one degree n of the
//! algebra. All such sums with the same n are put side by side in lanes, whatever their map, x and c.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use crate::Error;
use crate::algebra::Algebra;
use crate::field::Field;
use crate::lanes::{Bits, Lanes, Residues};
use crate::module::{Elements, Map, Module, Vector};
use crate::multiply::Multiplier;

/// It is told what fraction of the work is done, and says whether to go on.
pub type Watcher<'a> = &'a (dyn Fn(f64) -> bool + Sync);

/// The images of some elements under a map, modulo the generators of its target with degree below `floor`.
pub(crate) struct Job<'a> {
    pub map: &'a Map,
    pub target: &'a Module,
    pub xs: &'a Elements,
    pub floor: i32,
}

/// Some x of one job, and some generators c of one degree. It has a lane for each pair, from `first` on.
struct Block {
    job: usize,
    xs: Range<usize>,
    cs: Range<usize>,
    first: usize,
}

impl Job<'_> {
    /// The degree of the images.
    fn degree(&self) -> i32 {
        self.xs.coordinates.degree - self.map.lowering
    }
}

impl Block {
    fn lane(&self, x: usize, c: usize) -> usize {
        self.first + (x - self.xs.start) * self.cs.len() + (c - self.cs.start)
    }

    /// The lane after its last.
    fn end(&self) -> usize {
        self.lane(self.xs.end, self.cs.start)
    }
}

/// The results of the jobs. Jobs that are near one another in the list should be alike, for speed.
pub(crate) fn apply(
    multiplier: &Multiplier,
    jobs: &[Job<'_>],
    watcher: Watcher<'_>,
) -> Result<Vec<Vec<Vector>>, Error> {
    match multiplier.algebra.field.p {
        2 => apply_in::<Bits>(multiplier, jobs, watcher),
        _ => apply_in::<Residues>(multiplier, jobs, watcher),
    }
}

fn apply_in<L: Lanes>(
    multiplier: &Multiplier,
    jobs: &[Job<'_>],
    watcher: Watcher<'_>,
) -> Result<Vec<Vec<Vector>>, Error> {
    let algebra = &multiplier.algebra;
    let start = |job: &Job<'_>| {
        let coordinates = job.target.coordinates(algebra, job.degree());
        let zero = Vector::new(algebra.field, coordinates.offset(job.target.below(job.floor)), &[]);
        Mutex::new(vec![zero; job.xs.vectors.len()])
    };
    let images: Vec<_> = jobs.iter().map(start).collect();
    let batches = batches(algebra, jobs, L::COUNT);
    let total: f64 = batches.iter().map(|(&n, all)| work(algebra, n) * all.len() as f64).sum();
    let done = Mutex::new(0.0);

    let all = batches.iter().flat_map(|(&n, all)| all.iter().map(move |batch| (n, batch)));
    all.par_bridge().try_for_each(|(n, batch)| {
        let sum = multiplier.sum::<L>(n, |m| terms(algebra, jobs, batch, [m, n - m]));
        let nonzero: Vec<_> =
            sum.iter().enumerate().filter(|(_, cell)| **cell != L::ZERO).collect();
        for block in batch.iter().filter(|_| !nonzero.is_empty()) {
            let (job, mut images) = (&jobs[block.job], lock(&images[block.job]));
            let coordinates = job.target.coordinates(algebra, job.degree());
            for (x, c) in block.xs.clone().flat_map(|x| block.cs.clone().map(move |c| (x, c))) {
                let lane = block.lane(x, c);
                for (index, cell) in nonzero.iter().filter(|(_, cell)| cell.get(lane) != 0) {
                    images[x].set(coordinates.offset(c) + index, cell.get(lane));
                }
            }
        }
        let mut done = lock(&done);
        *done += work(algebra, n);
        watcher(*done / total).then_some(()).ok_or(Error::Stopped)
    })?;
    Ok(images.iter().map(|images| std::mem::take(&mut *lock(images))).collect())
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// About the time for a batch, up to a factor. It is only for showing progress.
fn work(algebra: &Algebra, n: usize) -> f64 {
    // Setting up a degree takes as long as this many more basis elements would.
    let size = |degree: usize| algebra.dimension(degree) as f64 + 200.0;
    (0..=n).map(|m| size(m) * size(n - m)).sum()
}

/// By n, the *batches*: lists of blocks that fit side by side in this many lanes. Each component of each image
/// is in one block.
fn batches(algebra: &Algebra, jobs: &[Job<'_>], lanes: usize) -> BTreeMap<usize, Vec<Vec<Block>>> {
    let mut all = BTreeMap::<usize, Vec<Vec<Block>>>::new();
    for (index, job) in jobs.iter().enumerate() {
        let (target, t) = (job.target, job.degree());
        let mut c = target.below(job.floor.max(t - algebra.top as i32));
        while c < target.below(t + 1) {
            let n = (t - target.0[c]) as usize;
            let cs = c..target.below(target.0[c] + 1).min(c + lanes);
            let (batches, mut x) = (all.entry(n).or_default(), 0);
            while x < job.xs.vectors.len() && algebra.dimension(n) > 0 {
                let mut first =
                    batches.last().and_then(|batch| batch.last()).map_or(lanes, Block::end);
                if first + cs.len() > lanes {
                    batches.push(Vec::new());
                    first = 0;
                }
                let xs = x..job.xs.vectors.len().min(x + (lanes - first) / cs.len());
                x = xs.end;
                let batch = batches.last_mut().expect("there is one with room");
                batch.push(Block { job: index, xs, cs: cs.clone(), first });
            }
            c = cs.end;
        }
    }
    all
}

/// The [x_g, f(g)_c] of a batch that have these two degrees. The ith term has each block's ith g.
fn terms<L: Lanes>(
    algebra: &Algebra,
    jobs: &[Job<'_>],
    batch: &[Block],
    degrees: [usize; 2],
) -> Vec<[Vec<L>; 2]> {
    let (lens, mut terms) = (degrees.map(|n| algebra.dimension(n)), Vec::new());
    for block in batch.iter().filter(|_| lens[1] > 0) {
        let (Job { map, xs, .. }, mut i) = (&jobs[block.job], 0);
        let Some((oldest, values)) = map.on(xs.coordinates.degree - degrees[0] as i32) else {
            continue;
        };
        for (g, value) in (*oldest..).zip(&values.vectors) {
            let left = |x: usize| xs.vectors[x].entries(xs.coordinates.component(g));
            let right = |c: usize| value.entries(values.coordinates.component(c));
            if block.cs.clone().all(|c| right(c).next().is_none())
                || block.xs.clone().all(|x| left(x).next().is_none())
            {
                continue;
            }
            if i == terms.len() {
                terms.push(lens.map(|len| vec![L::ZERO; len]));
            }
            for x in block.xs.clone() {
                let lanes = block.cs.clone().map(|c| block.lane(x, c));
                put(algebra.field, &mut terms[i][0], left(x), lanes);
            }
            for c in block.cs.clone() {
                let lanes = block.xs.clone().map(|x| block.lane(x, c));
                put(algebra.field, &mut terms[i][1], right(c), lanes);
            }
            i += 1;
        }
    }
    terms
}

/// Puts an element of the algebra, by its nonzero entries, in each of some lanes that are still zero.
fn put<L: Lanes>(
    field: Field,
    cells: &mut [L],
    entries: impl Iterator<Item = (usize, u8)>,
    lanes: impl Iterator<Item = usize>,
) {
    let mut ones = L::ZERO;
    lanes.for_each(|lane| ones.mark(lane));
    entries.for_each(|(index, c)| cells[index] = cells[index].add(field, c, ones));
}
