//! Σ_h a_h · h, for fixed elements h of a free module and a batch of quotients a_h.
//!
//! This is the dense part of a reduction, and most of the work. The a_h are in the Milnor basis. The
//! h are stored in the basis u · g, where g is a generator and u a chain product (see
//! [`crate::tables::Chain`]). For a result of degree t, *stage* D holds an element of
//! A_(t−D) ⊗ F_D: a row for each Milnor element, and a column for each u · g.
//!
//! 1. Split each product as a *word* w in the first few generators, the *alphabet*, and a rest u.
//!    The a_h · w are made once for all the terms of h. A dense matrix product with the coefficients
//!    of the h then fills the columns of the rests.
//! 2. From the highest stage down, move the leftmost factor across the tensor sign: a ⊗ Pu·g
//!    becomes aP ⊗ u·g. The columns that begin with P are one run, and they go to the first columns
//!    of stage D − deg P. So each *move* applies one sparse table to long rows.
//! 3. What ends in the column 1 · g is the answer's component on g.
//!
//! One level alone would have short rows, and time would go into reading the tables. So the sums of
//! several levels lie side by side in the rows, and share all the moves. Too many would outgrow the
//! cache, so large sums go in several *groups*, which other threads may take.

mod bytes;
mod columns;
mod factors;
mod lanewise;
mod members;
mod moves;
mod products;
mod sweep;
mod terms;

use std::ops::Range;

use steenrod_kernels::parallel;

use crate::groebner::{Batch, Quotients};
use crate::partition::partition;
use crate::tables::Tables;
use columns::{Columns, Span};
pub(crate) use lanewise::{LaneTerm, add_lanewise, to_columns};
use moves::Moves;
use products::Products;
pub(crate) use terms::{Elements, Terms};

/// The bytes of all the stages of a group, unless it is one sum. This crate's unit tests are small,
/// and have several groups all the same.
const GROUP_BYTES: usize = if cfg!(test) { 1 << 14 } else { 24 << 20 };

/// An order to add Σ_h a_h · h to a batch, on the components of one block.
pub(crate) struct Sum<'a> {
    terms: &'a Terms,
    quotients: &'a Quotients,
    cell: usize,
    /// The block's generators that have components, and the degrees of all the generators.
    generators: Range<usize>,
    degrees: &'a [i32],
}

impl<'a> Sum<'a> {
    /// It is `None` if the sum is plainly zero.
    pub(crate) fn new(
        terms: &'a Terms,
        quotients: &'a Quotients,
        batch: &Batch<'a>,
    ) -> Option<Self> {
        let (live, block) = (batch.coordinates.live(), &terms.generators);
        let generators = live.start.max(block.start)..live.end.min(block.end);
        let degrees = batch.coordinates.generators();
        let lowest = *degrees.get(generators.start).filter(|_| !generators.is_empty())?;
        let mut elements = terms.elements.iter().rev().take_while(|h| h.0 >= lowest);
        let sum = Self { terms, quotients, cell: batch.rows.width(), generators, degrees };
        elements.any(|h| quotients.get(h.1 as usize).is_some()).then_some(sum)
    }
}

/// Adds each sum to its batch. The batches have one degree, and the sums one alphabet.
pub(crate) fn add(tables: &Tables, mut sums: &[Sum<'_>], mut batches: &mut [&mut Batch<'_>]) {
    let Some(t) = batches.first().map(|batch| batch.coordinates.degree()) else { return };
    let sizes: Vec<usize> = sums.iter().map(|sum| sum.cell * sum.terms.cells(tables, t)).collect();
    let count = sizes.iter().sum::<usize>().div_ceil(GROUP_BYTES).min(sums.len());
    if count <= 1 {
        return add_group(tables, t, sums, batches);
    }
    let groups = partition(&sizes, count, |&size| size as f64).into_iter().map(|run| {
        let group = sums.split_off(..run.len()).zip(batches.split_off_mut(..run.len()));
        group.expect("each sum has a size and a batch")
    });
    let add = |(sums, batches)| add_group(tables, t, sums, batches);
    parallel::queue(groups.collect(), count, add, parallel::chore);
}

fn add_group<'a>(tables: &Tables, t: i32, sums: &[Sum<'a>], batches: &mut [&mut Batch<'_>]) {
    let span = |sum: &Sum<'a>| Span {
        generators: sum.generators.clone(),
        degrees: sum.degrees,
        cell: sum.cell,
    };
    let columns = Columns::new(sums.iter().map(span));
    let products = Products::new(tables, t, sums, &columns);
    let mut moves = Moves::new(tables, t, &columns, |plan| products.fill(plan));
    products.for_each_stage(|filling| moves.take(filling, batches));
    moves.finish(batches);
}
