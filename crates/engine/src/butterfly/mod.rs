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
//! several levels lie side by side in the rows, and share all the moves.

mod columns;
mod factors;
mod lanewise;
mod members;
mod moves;
mod products;
mod terms;

use std::collections::BTreeMap;
use std::ops::Range;

use crate::groebner::{Batch, Quotients};
use crate::tables::Tables;
use columns::{Columns, Span};
pub(crate) use lanewise::{LaneTerm, add_lanewise, to_columns};
use moves::Moves;
use products::Products;
pub(crate) use terms::{Elements, Terms};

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
    pub(crate) fn new(terms: &'a Terms, quotients: &'a Quotients, batch: &Batch<'a>) -> Self {
        let (live, block) = (batch.coordinates.live(), &terms.generators);
        let generators = live.start.max(block.start)..live.end.min(block.end);
        Self {
            terms,
            quotients,
            cell: batch.rows.width(),
            generators,
            degrees: batch.coordinates.generators(),
        }
    }
}

/// Adds each sum to its batch. The batches have one degree.
pub(crate) fn add(tables: &Tables, sums: &[Sum<'_>], batches: &mut [&mut Batch<'_>]) {
    let mut alphabets: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (index, sum) in sums.iter().enumerate().filter(|(_, sum)| !sum.generators.is_empty()) {
        let lowest = sum.degrees[sum.generators.start];
        for (&alphabet, part) in &sum.terms.parts {
            let mut elements = part.elements.range(lowest..).flat_map(|(_, elements)| elements);
            if elements.any(|&element| sum.quotients.get(element).is_some()) {
                alphabets.entry(alphabet).or_default().push(index);
            }
        }
    }
    // A larger alphabet means higher stages. It shares a butterfly with the smaller ones unless
    // most of the columns would be zero there.
    let mut alphabets = alphabets.into_iter().peekable();
    while let Some(first) = alphabets.next() {
        let weight = |indices: &[usize]| {
            indices.iter().map(|&i| sums[i].cell * sums[i].generators.len()).sum::<usize>()
        };
        let (mut indices, mut group) = (first.1.clone(), vec![first]);
        while let Some(next) = alphabets.next_if(|next| 2 * weight(&next.1) >= weight(&indices)) {
            indices.extend(&next.1);
            indices.sort_unstable();
            indices.dedup();
            group.push(next);
        }
        butterfly(tables, sums, batches, &indices, &group);
    }
}

/// One butterfly, for the sums with these indices and their elements with these alphabets.
fn butterfly(
    tables: &Tables,
    sums: &[Sum<'_>],
    batches: &mut [&mut Batch<'_>],
    indices: &[usize],
    alphabets: &[(usize, Vec<usize>)],
) {
    let spans = sums.iter().enumerate().map(|(index, sum)| {
        let Sum { cell, degrees, .. } = *sum;
        indices.binary_search(&index).ok().map(|_| Span {
            generators: sum.generators.clone(),
            degrees,
            cell,
        })
    });
    let (t, columns) = (batches[0].coordinates.degree(), Columns::new(spans));
    let mut products = Products::new(tables, t, sums, &columns, alphabets);
    let mut moves = Moves::new(tables, t, &columns);
    // Step 1 does not wait for step 2, so an idle thread can take one of them.
    let mut stages = products.next_stages();
    while !products.is_done() {
        (stages, ()) = rayon::join(|| products.next_stages(), || moves.take(stages, batches));
    }
    moves.take(stages, batches);
    moves.finish(batches);
}
