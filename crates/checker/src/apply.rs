//! Applying many maps of free modules to many elements.
//!
//! The component of f(x) on a generator c is Σ_g x_g · f(g)_c, a sum of products in one degree n of the
//! algebra. All such sums with the same n are put side by side in lanes, whatever their map, x and c.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::Error;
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

/// Some x of one job, and some c of one degree. It has a lane for each pair.
struct Block {
    job: usize,
    xs: Range<usize>,
    generators: Range<usize>,
}

impl Job<'_> {
    /// The degree of the images.
    fn degree(&self) -> i32 {
        self.xs.coordinates.degree - self.map.lowering
    }
}

impl Block {
    fn lanes(&self) -> usize {
        self.xs.len() * self.generators.len()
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
    let batches = batches(multiplier, jobs, L::COUNT);
    // About the time for a batch, up to a factor.
    let work = |n: usize| {
        (0..=n)
            .map(|m| (algebra.dimension(m) + 30) * (algebra.dimension(n - m) + 30))
            .sum::<usize>() as u64
    };
    let (total, done) = (
        batches.iter().map(|(&n, all)| work(n) * all.len() as u64).sum::<u64>(),
        AtomicU64::new(0),
    );

    let all = batches.iter().flat_map(|(&n, all)| all.iter().map(move |batch| (n, batch)));
    all.par_bridge().try_for_each(|(n, batch)| {
        let sum = multiplier.sum::<L>(n, |m| terms(multiplier, jobs, batch, [m, n - m]));
        let (nonzero, mut first) =
            (sum.iter().enumerate().filter(|(_, cell)| **cell != L::ZERO).collect::<Vec<_>>(), 0);
        for block in batch.iter().filter(|_| !nonzero.is_empty()) {
            let coordinates = jobs[block.job].target.coordinates(algebra, jobs[block.job].degree());
            let mut images = images[block.job].lock().unwrap_or_else(PoisonError::into_inner);
            let pairs =
                block.xs.clone().flat_map(|x| block.generators.clone().map(move |c| (x, c)));
            for (lane, (x, c)) in (first..).zip(pairs) {
                for (index, cell) in nonzero.iter().filter(|(_, cell)| cell.get(lane) != 0) {
                    images[x].set(coordinates.offset(c) + index, cell.get(lane));
                }
            }
            first += block.lanes();
        }
        let done = done.fetch_add(work(n), Relaxed);
        watcher(done as f64 / total as f64).then_some(()).ok_or(Error::Stopped)
    })?;
    Ok(images
        .into_iter()
        .map(|images| images.into_inner().unwrap_or_else(PoisonError::into_inner))
        .collect())
}

/// By n, lists of blocks with at most this many lanes in all. Each component of each image is in one block.
fn batches(
    multiplier: &Multiplier,
    jobs: &[Job<'_>],
    lanes: usize,
) -> BTreeMap<usize, Vec<Vec<Block>>> {
    // With the lanes that the last list has left.
    let mut all = BTreeMap::<usize, (Vec<Vec<Block>>, usize)>::new();
    for (index, job) in jobs.iter().enumerate() {
        let mut c = job.target.below(job.floor.max(job.degree() - multiplier.algebra.top as i32));
        while c < job.target.below(job.degree() + 1) {
            let n = (job.degree() - job.target.0[c]) as usize;
            let generators = c..job.target.below(job.target.0[c] + 1).min(c + lanes);
            let (mut x, (lists, room)) = (0, all.entry(n).or_default());
            while x < job.xs.vectors.len() && multiplier.algebra.dimension(n) > 0 {
                if *room < generators.len() {
                    lists.push(Vec::new());
                    *room = lanes;
                }
                let end = job.xs.vectors.len().min(x + *room / generators.len());
                let (block, last) = (
                    Block { job: index, xs: x..end, generators: generators.clone() },
                    lists.len() - 1,
                );
                (x, *room) = (end, *room - block.lanes());
                lists[last].push(block);
            }
            c = generators.end;
        }
    }
    all.into_iter().map(|(n, (lists, _))| (n, lists)).collect()
}

/// The [x_g, f(g)_c] of a batch that have these two degrees. The ith term has each lane's ith g.
fn terms<L: Lanes>(
    multiplier: &Multiplier,
    jobs: &[Job<'_>],
    batch: &[Block],
    degrees: [usize; 2],
) -> Vec<[Vec<L>; 2]> {
    let (field, lens) =
        (multiplier.algebra.field, degrees.map(|n| multiplier.algebra.dimension(n)));
    let (mut terms, mut end) = (Vec::new(), 0);
    for block in batch.iter().filter(|_| lens[1] > 0) {
        let (Job { map, xs, .. }, first, width) = (&jobs[block.job], end, block.generators.len());
        end += block.lanes();
        let Some((oldest, values)) = map.on(xs.coordinates.degree - degrees[0] as i32) else {
            continue;
        };
        let mut place = 0;
        for (g, value) in (*oldest..).zip(&values.vectors) {
            let left =
                xs.vectors[block.xs.clone()].iter().map(|x| (x, xs.coordinates.component(g)));
            let right = block.generators.clone().map(|c| (value, values.coordinates.component(c)));
            let is_zero =
                |(vector, range): (&Vector, Range<usize>)| vector.entries(range).next().is_none();
            if right.clone().all(is_zero) || left.clone().all(is_zero) {
                continue;
            }
            if place == terms.len() {
                terms.push(lens.map(|len| vec![L::ZERO; len]));
            }
            let [a, b] = &mut terms[place];
            let add = |cells: &mut [L],
                       (vector, range): (&Vector, Range<usize>),
                       lanes: Range<usize>,
                       step: usize| {
                let mut ones = L::ZERO;
                lanes.step_by(step).for_each(|lane| ones.mark(lane));
                vector
                    .entries(range)
                    .for_each(|(index, c)| cells[index] = cells[index].add(field, c, ones));
            };
            left.zip((first..).step_by(width))
                .for_each(|(x, lane)| add(a, x, lane..lane + width, 1));
            right.zip(first..).for_each(|(value, lane)| add(b, value, lane..end, width));
            place += 1;
        }
    }
    terms
}
