//! Σ a · b in every lane, where both the a and the b differ from lane to lane.
//!
//! It is the same butterfly, with another first step: each stage is filled with outer products of
//! the factors a · w and the coefficients of the b. A b is kept *in columns*: its coefficients on the
//! u · g are in the order of the columns of a stage, so that those with one word w are a run.

use std::collections::BTreeMap;

use steenrod_kernels::{Outer, Part, Rows, Vector};

use super::bytes::Bytes;
use super::columns::{Columns, Span};
use super::factors::Factors;
use super::moves::{Filling, Moves};
use crate::groebner::Batch;
use crate::tables::Tables;

/// A term a · b of one lane.
pub(crate) struct LaneTerm<'a> {
    /// The lane, and a in the Milnor basis.
    pub left: Part<'a>,
    /// b in columns, and its degree.
    pub right: &'a Vector,
    pub degree: i32,
}

/// The lanes of a batch, in columns.
pub(crate) fn to_columns(tables: &Tables, batch: Batch<'_>) -> Vec<Vector> {
    let (coordinates, lanes) = (batch.coordinates, batch.lanes);
    if coordinates.dimension() == 0 {
        return batch.vectors(tables.kernels);
    }
    let span = Span { generators: coordinates.live(), degrees: coordinates.generators(), cell: 1 };
    let columns = Columns::new([span]);
    let starts = columns.starts(tables, coordinates.degree(), 0);
    let mut places = Bytes::new(coordinates.dimension());
    starts.bytes(&columns.slots[0], &mut places);
    let mut places = places.as_slice().iter().copied();
    let rows = batch.into_chain_products(tables);
    let mut permuted = Rows::zero(rows.len(), rows.width());
    for generator in coordinates.live().filter(|&g| !coordinates.component(g).is_empty()) {
        let conversion = tables.conversion(coordinates.operation_degree(generator));
        for (&row, place) in conversion.rows.iter().zip(&mut places) {
            permuted
                .row_mut(place as usize)
                .copy_from_slice(rows.row(coordinates.offset(generator) + row as usize));
        }
    }
    tables.kernels.unslice(&permuted, lanes)
}

/// Adds the terms, which are in order of lane, to a batch whose cell is a power of two.
pub(crate) fn add_lanewise<'a>(
    tables: &Tables,
    batch: &mut Batch<'_>,
    terms: impl Iterator<Item = LaneTerm<'a>>,
) {
    let (chain, kernels, cell) = (&tables.chain, tables.kernels, batch.rows.width());
    let (t, degrees) = (batch.coordinates.degree(), batch.coordinates.generators());
    let layers = layers(terms);
    let Some(&highest) = layers.keys().last() else { return };
    // The b have components on generators that are too old for the batch.
    let reach = tables.algebra.top_degree().unwrap_or(tables.algebra.max_degree()) as i32;
    let generators = degrees.partition_point(|&degree| degree < t - 2 * reach)..degrees.len();
    let columns = Columns::new([Span { generators, degrees, cell }]);
    let lowest = columns.lowest().max(t - reach);
    let mut ends: Vec<_> = (lowest..=highest).map(|stage| columns.ends(chain, stage)).collect();

    let alphabet = chain.lanewise_alphabet(t - lowest);
    let words: Vec<_> = (0..chain.words(alphabet)).map(|word| chain.letters(word)).collect();
    let longest = chain.word_degrees(alphabet)[words.len() - 1];
    let widths = layers.values().map(|layers| layers.len() * cell).collect();
    let left = |(&degree, layers): (&i32, &Vec<[Vec<Part<'_>>; 2]>)| {
        let len = tables.algebra.dimension((t - degree) as usize);
        (degree, layers.iter().map(|[left, _]| kernels.gather(left, len, cell)).collect())
    };
    let lefts: BTreeMap<i32, Vec<Rows>> = layers.range(lowest..).map(left).collect();
    let mut factors = Factors::new(tables, alphabet, layers.keys().copied().collect(), widths);
    // For each degree in reach of the stage: its b, and where the run for each word starts.
    let mut rights: BTreeMap<i32, (Vec<Rows>, Vec<usize>)> = BTreeMap::new();
    let mut moves = Moves::new(tables, t, &columns, |rows| rows);
    for stage in (lowest..=highest).rev() {
        let m = (t - stage) as usize;
        if tables.algebra.dimension(m) == 0 {
            continue;
        }
        rights.split_off(&(stage + longest + 1));
        if let Some(layers) = layers.get(&stage) {
            let end = |stage: i32, k: usize| {
                ends.get((stage - lowest) as usize).map_or(0, |ends| ends[k] / cell)
            };
            let start = |letters: &&[usize]| {
                let step = |(start, stage), &k: &usize| {
                    (start + end(stage, k + 1), stage - chain.generators[k].degree as i32)
                };
                letters.iter().fold((0, stage), step).0
            };
            let right = layers.iter().map(|[_, right]| kernels.gather(right, end(stage, 0), cell));
            rights.insert(stage, (right.collect(), words.iter().map(start).collect()));
        }
        let own = lefts
            .get(&stage)
            .into_iter()
            .flatten()
            .enumerate()
            .map(|(layer, left)| (layer * cell, left));
        let Some((left, _)) = factors.visit(stage, m, alphabet, own.collect()) else { continue };
        factors.make_lot();
        let ends = std::mem::take(&mut ends[(stage - lowest) as usize]);
        let mut outers = Vec::new();
        for (word, &(place, byte)) in
            factors.words.iter().enumerate().filter(|_| ends[alphabet] > 0)
        {
            let Some((layers, starts)) =
                factors.degrees.get(place as usize).and_then(|n| rights.get(n))
            else {
                continue;
            };
            let layers = layers.iter().enumerate();
            outers.extend(layers.map(|(i, right)| Outer {
                byte: byte as usize + i * cell,
                right,
                first: starts[word],
            }));
        }
        if !outers.is_empty() {
            let rows =
                kernels.outer_products(left.read().rows(), &outers, ends[alphabet] / cell, cell);
            moves.take(Filling { stage, avoided: alphabet, ends, source: rows }, &mut [batch]);
        }
    }
    moves.finish(&mut [batch]);
}

/// By the degree of b, *layers* of terms in which no lane comes twice: their a, and their b.
fn layers<'a>(terms: impl Iterator<Item = LaneTerm<'a>>) -> BTreeMap<i32, Vec<[Vec<Part<'a>>; 2]>> {
    let mut all: BTreeMap<i32, Vec<[Vec<Part<'_>>; 2]>> = BTreeMap::new();
    for LaneTerm { left, right, degree } in terms {
        let layers = all.entry(degree).or_default();
        let taken =
            layers.iter().take_while(|[lefts, _]| lefts[lefts.len() - 1].lane == left.lane).count();
        layers.resize_with(layers.len().max(taken + 1), Default::default);
        layers[taken][0].push(left);
        layers[taken][1].push(Part { lane: left.lane, vector: right, start: 0 });
    }
    all
}
