//! Reduction of batches by Gröbner bases, several levels in lockstep.

use std::cmp::Reverse;
use std::sync::Arc;

use steenrod_algebra::Coordinates;
use steenrod_kernels::{At, parallel};

use super::division::Division;
use super::{Batch, Block, GroebnerBasis, Pair, Quotients};
use crate::butterfly::{self, Sum, Terms};
use crate::tables::Tables;

/// Dividing fewer rows than this is not worth offering to another thread.
const ROWS_PER_TASK: usize = 1500;

/// A batch of elements of F_(s−1), and the multiples of level s that have been added to it.
#[derive(Debug)]
pub(crate) struct Reduction<'a> {
    basis: &'a GroebnerBasis,
    pub batch: Batch<'a>,
    quotients: Quotients,
    /// It is reduced by the elements of degree below this.
    below: i32,
}

/// Brings batches of one degree to normal form, by adding Σ_h a_h · h over the h that each may use.
///
/// It goes from the newest generators to the oldest. On entering a block it adds the tails there of
/// the multiples found so far, and then it divides each component by the leading coefficients.
pub(crate) fn reduce(tables: &Tables, reductions: &mut [Reduction<'_>]) {
    enum Task<'a> {
        Divide(usize),
        Add(&'a Terms),
    }
    let mut tasks = Vec::new();
    for (index, reduction) in reductions.iter().enumerate() {
        let coordinates = reduction.batch.coordinates;
        let (degrees, live) = (coordinates.generators(), coordinates.live());
        let Some(&lowest) = degrees.get(live.start) else { continue };
        let tails = reduction
            .basis
            .tails
            .range(Block::floor(lowest)..Block::floor(coordinates.degree() + 1));
        tasks.extend(tails.map(|(&block, terms)| ((block, true), index, Task::Add(terms))));
        tasks.extend(live.map(|g| ((Block::single(degrees, g), false), index, Task::Divide(g))));
    }
    if parallel::has_many_threads() {
        // Threads are idle, so they make the divisions that would hold this one up.
        let divisions = tasks.iter().filter_map(|&(_, index, ref task)| match *task {
            Task::Divide(generator) => {
                Some((&reductions[index], generator)).filter(|(reduction, _)| {
                    !reduction.batch.coordinates.component(generator).is_empty()
                })
            }
            Task::Add(_) => None,
        });
        parallel::map(divisions.collect(), |(reduction, generator)| {
            _ = reduction.division(tables, generator)
        });
    }
    tasks.sort_by_key(|task| Reverse(task.0));
    for together in tasks.chunk_by(|a, b| a.0 == b.0) {
        let (mut divisions, mut sums, mut batches) = (Vec::new(), Vec::new(), Vec::new());
        let mut together = together.iter().peekable();
        for (index, reduction) in reductions.iter_mut().enumerate() {
            match together.next_if(|task| task.1 == index) {
                Some(&(_, _, Task::Divide(generator))) => divisions.push((reduction, generator)),
                Some((_, _, Task::Add(terms))) => {
                    if let Some(sum) = Sum::new(terms, &reduction.quotients, &reduction.batch) {
                        sums.push(sum);
                        batches.push(&mut reduction.batch);
                    }
                }
                None => {}
            }
        }
        butterfly::add(tables, &sums, &mut batches);
        let rows = divisions.first().map_or(1, |(reduction, generator)| {
            reduction.batch.coordinates.component(*generator).len()
        });
        let large = rows >= ROWS_PER_TASK;
        parallel::map_if(large, divisions, |(reduction, generator)| {
            reduction.divide(tables, generator)
        });
    }
}

/// For each reduction, Σ_h a_h · (the preimage of h), in these coordinates on F_s.
pub(crate) fn preimages<'a>(
    tables: &Tables,
    reductions: &[Reduction<'_>],
    sources: impl Iterator<Item = &'a Coordinates<'a>>,
) -> Vec<Batch<'a>> {
    let mut batches: Vec<Batch<'_>> = reductions
        .iter()
        .zip(sources)
        .map(|(reduction, source)| Batch::zero(tables.kernels, source, reduction.batch.lanes))
        .collect();
    let (mut sums, mut targets) = (Vec::new(), Vec::new());
    for (Reduction { basis, quotients, .. }, batch) in reductions.iter().zip(&mut batches) {
        for generator in batch.coordinates.live() {
            if let Some(quotient) = quotients.get(basis.differential_elements[generator]) {
                let to = At::row(batch.coordinates.offset(generator));
                tables.kernels.add_rows(
                    &mut batch.rows,
                    to,
                    quotient,
                    At::default(),
                    quotient.width(),
                    quotient.len(),
                );
            }
        }
        if let Some(sum) = Sum::new(&basis.preimages, quotients, batch) {
            sums.push(sum);
            targets.push(batch);
        }
    }
    butterfly::add(tables, &sums, &mut targets);
    batches
}

impl<'a> Reduction<'a> {
    /// A reduction by the elements of lower degree.
    pub(crate) fn new(basis: &'a GroebnerBasis, batch: Batch<'a>) -> Self {
        Self { basis, below: batch.coordinates.degree(), batch, quotients: Quotients::default() }
    }

    /// A reduction by those of the batch's own degree too, which takes a boundary to zero.
    pub(crate) fn complete(basis: &'a GroebnerBasis, batch: Batch<'a>) -> Self {
        Self { below: batch.coordinates.degree() + 1, ..Self::new(basis, batch) }
    }

    /// Starts adding q · h, with the scalar for each lane in `cell`. The leading coefficient's share
    /// is added now, and the tail's by [`reduce`].
    pub(crate) fn add_multiple(&mut self, tables: &Tables, pair: &Pair, cell: &[u8]) {
        let (element, kernels, batch) =
            (&self.basis.elements[pair.element], tables.kernels, &mut self.batch);
        let degree = (batch.coordinates.degree() - element.degree) as usize;
        let quotient =
            self.quotients.get_mut(pair.element, tables.algebra.dimension(degree), cell.len());
        kernels.add_scaled(
            quotient.row_mut(tables.algebra.position(&pair.multiplier, degree)),
            cell,
            1,
        );
        let component = batch.coordinates.component(element.generator);
        if !component.is_empty() {
            let mut products = tables.products(degree + element.coefficient.degree);
            products.multiply_sum(&pair.multiplier, &element.coefficient.terms, |position, c| {
                kernels.add_scaled(
                    batch.rows.row_mut(component.start + position as usize),
                    cell,
                    c,
                );
            });
        }
    }

    /// The program that divides by the leading coefficients on a generator, if there are any.
    fn division(&self, tables: &Tables, generator: usize) -> Option<Arc<Division>> {
        let (_, ideal) = self.basis.leads_below(generator, self.below).last()?;
        Some(ideal.division(tables, self.batch.coordinates.operation_degree(generator)))
    }

    /// Divides one component by the leading coefficients on its generator.
    fn divide(&mut self, tables: &Tables, generator: usize) {
        let coordinates = self.batch.coordinates;
        if self.batch.rows.is_zero(coordinates.component(generator)) {
            return;
        }
        let Some(division) = self.division(tables, generator) else { return };
        let (leads, rows) = (self.basis.leads_below(generator, self.below), &mut self.batch.rows);
        let (kernels, offset, cell) = (tables.kernels, coordinates.offset(generator), rows.width());
        kernels.eliminate(rows, offset, &division.elimination);
        for (&(element, _), share) in
            leads.iter().zip(&division.shares).filter(|(_, share)| !share.quotients.is_empty())
        {
            let dimension = tables
                .algebra
                .dimension((coordinates.degree() - self.basis.elements[element].degree) as usize);
            kernels.transfer(
                self.quotients.get_mut(element, dimension, cell),
                rows,
                offset,
                &share.quotients,
            );
        }
    }
}
