//! Preimages of many boundaries at one level. Those of one degree are the lanes of a batch.

use std::cmp::Reverse;

use steenrod_algebra::{Coordinates, Term};
use steenrod_kernels::{Part, Vector, parallel};

use super::Values;
use crate::butterfly::{self, LaneTerm};
use crate::groebner::{self, Batch, Reduction};
use crate::scratch::Scratch;
use crate::{Error, Resolution};

/// A batch's cell is as wide as keeps it within this many bytes, and between the next two widths.
const BATCH_BYTES: usize = 1 << 19;
const MIN_CELL: usize = 8;
const MAX_CELL: usize = 64;

/// The image of an element of a free module, under the map with these values in columns.
#[derive(Clone, Copy)]
pub(super) struct Image<'a> {
    pub element: &'a Vector,
    pub coordinates: &'a Coordinates<'a>,
    pub values: &'a Values,
}

/// A boundary: the sum of some terms and some images.
pub(super) struct Lane<'a> {
    pub degree: i32,
    pub start: &'a [Term],
    pub images: [Option<Image<'a>>; 2],
}

pub(super) struct Preimage {
    /// Its coefficients on the generators of its own degree, by their index there.
    pub units: Vec<(u32, u8)>,
    pub columns: Vector,
    pub milnor: Option<Vector>,
}

impl<'a> Lane<'a> {
    fn terms(&self, lane: usize) -> impl Iterator<Item = LaneTerm<'a>> {
        self.images.iter().flatten().flat_map(move |&Image { element, coordinates, values }| {
            let (live, len) = (coordinates.live(), element.last().map_or(0, |last| last + 1));
            let values = &values[values.partition_point(|value| value.0 < live.start)..];
            let values = values
                .iter()
                .take_while(move |value| value.0 < live.end && coordinates.offset(value.0) < len);
            values.filter(|value| !element.is_zero_on(coordinates.component(value.0))).map(
                move |(generator, right)| LaneTerm {
                    left: Part { lane, vector: element, start: coordinates.offset(*generator) },
                    right,
                    degree: self.degree - coordinates.operation_degree(*generator) as i32,
                },
            )
        })
    }

    /// Whether it plainly is.
    pub(super) fn is_zero(&self) -> bool {
        self.start.is_empty() && self.terms(0).next().is_none()
    }
}

/// For each of these elements of F_(k−1), an element of F_k that d takes to it.
pub(super) fn solve(
    resolution: &Resolution,
    k: usize,
    lanes: &[Lane<'_>],
    milnor: bool,
) -> Result<Vec<Preimage>, Error> {
    let mut order: Vec<usize> = (0..lanes.len()).collect();
    order.sort_by_key(|&i| Reverse(lanes[i].degree));
    let (tables, mut batches, mut largest) = (&resolution.tables, Vec::new(), 1);
    let room = tables.scratch.for_reductions();
    for same in order.chunk_by(|&a, &b| lanes[a].degree == lanes[b].degree) {
        let t = lanes[same[0]].degree;
        let (source, target) = (resolution.source(k, t), resolution.target(k, t));
        let scratch = Scratch::per_byte(tables, [&source, &target]);
        let cell = (BATCH_BYTES / target.dimension().max(1)).clamp(MIN_CELL, MAX_CELL);
        let cell = 1 << cell.min(room / scratch).max(1).ilog2();
        largest = largest
            .max(scratch * tables.kernels.cell_width(same.len()).next_power_of_two().min(cell));
        batches.extend(same.chunks(cell * tables.kernels.lanes_per_byte()));
    }
    let solve = |indices: &[usize]| {
        let batch: Vec<&Lane<'_>> = indices.iter().map(|&i| &lanes[i]).collect();
        Ok(indices.iter().copied().zip(solve_batch(resolution, k, &batch, milnor)?).collect())
    };
    let solved: Result<Vec<Vec<_>>, Error> =
        parallel::queue(batches, room / largest, solve, || false).into_iter().collect();
    let mut preimages: Vec<(usize, Preimage)> = solved?.into_iter().flatten().collect();
    resolution.ideals.trim(tables, resolution.region.bottom());
    preimages.sort_unstable_by_key(|preimage| preimage.0);
    Ok(preimages.into_iter().map(|preimage| preimage.1).collect())
}

fn solve_batch(
    resolution: &Resolution,
    k: usize,
    lanes: &[&Lane<'_>],
    milnor: bool,
) -> Result<Vec<Preimage>, Error> {
    let (tables, kernels, t) = (&resolution.tables, resolution.tables.kernels, lanes[0].degree);
    let (source, target, prime) =
        (resolution.source(k, t), resolution.target(k, t), tables.algebra.prime());
    let cell = kernels.cell_width(lanes.len()).next_power_of_two();
    let mut batch = Batch::zero(kernels, &target, cell * kernels.lanes_per_byte());
    for (lane, term) in
        lanes.iter().enumerate().flat_map(|(i, lane)| lane.start.iter().map(move |term| (i, term)))
    {
        kernels.add_to_lane(
            batch.rows.row_mut(target.index(term.generator, &term.operation)),
            lane,
            term.coefficient,
        );
    }
    butterfly::add_lanewise(
        tables,
        &mut batch,
        lanes.iter().enumerate().flat_map(|(i, lane)| lane.terms(i)),
    );

    // A reduction adds Σ a_h · h to make zero, so it finds the preimage of the negative.
    batch.negate(kernels, prime);
    let mut reductions = [Reduction::complete(&resolution.levels[k], batch)];
    groebner::reduce(tables, &mut reductions);
    if !reductions[0].batch.rows.is_zero(0..target.dimension()) {
        return Err(Error::NotACocycle);
    }
    let mut preimages = groebner::preimages(tables, &reductions, [&source].into_iter()).remove(0);
    preimages.lanes = lanes.len();

    let mut units = vec![Vec::new(); lanes.len()];
    for (generator, index) in resolution.modules[k + 1].generators_in(t).zip(0..) {
        let row =
            Vector::from_bytes(prime.get(), preimages.rows.row(source.offset(generator)).to_vec());
        row.iter()
            .flat_map(|row| row.entries_from(0))
            .for_each(|(lane, c)| units[lane].push((index, c)));
    }
    let mut milnor = if milnor { preimages.vectors(kernels) } else { Vec::new() }.into_iter();
    let columns = butterfly::to_columns(tables, preimages);
    Ok(units
        .into_iter()
        .zip(columns)
        .map(|(units, columns)| Preimage { units, columns, milnor: milnor.next() })
        .collect())
}
