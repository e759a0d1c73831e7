//! The three kinds of pass over all the levels of a degree.

use steenrod_kernels::Vector;

use super::level::Level;
use super::search::{Search, Tops};
use crate::basis::{Echelon, Found, reduce};
use crate::batch::offset_from;
use crate::schedule::{self, Load};

/// The most lanes in a batch. More are reduced one batch after another, since wide rows gain nothing
/// and take memory. This crate's unit tests are small, and reach it all the same.
const MAX_LANES: usize = if cfg!(test) { 8 } else { 64 };

/// Takes each level's combinations down to the block of this degree, or to the bottom.
pub(super) fn reduce_pairs(searches: &mut [Search<'_>], floor: Option<i32>) {
    let Some(tables) = searches.first().map(|search| search.level.tables) else { return };
    let jobs = searches.iter_mut().filter(|search| !search.combinations.is_empty());
    let jobs = jobs.filter_map(|search| {
        let floor = floor.map_or(i32::MIN, |floor| search.level.floor(floor));
        (floor < search.front).then(|| (search.level.above(floor), floor, search))
    });
    let mut jobs: Vec<_> = jobs.collect();
    let loads = jobs.iter().map(|(modules, _, search)| {
        Load::new(tables, modules, search.combinations.len().min(MAX_LANES))
    });
    schedule::in_teams(tables, &loads.collect::<Vec<_>>(), &mut jobs, |team| {
        let most = team.iter().map(|job| job.2.combinations.len()).max().unwrap_or(0);
        for first in (0..most).step_by(MAX_LANES) {
            let (mut reductions, mut batches) = (Vec::new(), Vec::new());
            for (modules, floor, Search { level, combinations, found, front, .. }) in &mut *team {
                if let Some(batch) = combinations.chunks_mut(MAX_LANES).nth(first / MAX_LANES) {
                    reductions.push(level.pairs(modules, batch, *floor..*front, found));
                    batches.push(batch);
                }
            }
            reduce(tables, &mut reductions);
            for (batch, reduction) in batches.into_iter().zip(reductions) {
                batch
                    .iter_mut()
                    .zip(reduction.y.vectors(tables.kernels))
                    .for_each(|(lane, y)| lane.y = y);
            }
        }
        team.iter_mut().for_each(|(_, floor, search)| search.front = *floor);
    });
}

/// Gives each level the normal forms of its candidates.
pub(super) fn reduce_candidates(searches: &mut [Search<'_>], mut candidates: Vec<Vec<Vector>>) {
    for (search, candidates) in searches.iter_mut().zip(&mut candidates) {
        candidates.extend(search.take_unreduced());
    }
    let jobs = searches.iter().zip(&mut candidates);
    normal_forms(
        jobs.map(|(search, candidates)| (search.level, &search.found, i32::MIN, candidates)),
    );
    searches.iter_mut().zip(candidates).for_each(|(search, cycles)| search.add_cycles(cycles));
}

/// For each level, the places of some of its tops whose normal forms are independent.
pub(super) fn sift(searches: &[Search<'_>], mut tops: Vec<Tops>) -> Vec<Vec<usize>> {
    let floor = |level: &Level<'_>, tops: &Tops| level.floor(tops.lowest);
    // A reduction takes whole blocks. What it finds below the tops means nothing.
    let start = |level: &Level<'_>, tops: &Tops| {
        offset_from(&level.target, tops.lowest) - offset_from(&level.target, floor(level, tops))
    };
    normal_forms(searches.iter().zip(&mut tops).map(|(Search { level, found, .. }, tops)| {
        let start = start(level, tops);
        tops.vectors.iter_mut().for_each(|vector| *vector = vector.raised(start));
        (*level, found, floor(level, tops), &mut tops.vectors)
    }));
    let independent = |(Search { level, .. }, tops): (&Search<'_>, Tops)| {
        let (mut span, start) = (Echelon::new(level.tables.algebra.prime()), start(level, &tops));
        (0..tops.vectors.len())
            .filter(|&i| span.insert_value(tops.vectors[i].tail(start)))
            .collect()
    };
    searches.iter().zip(tops).map(independent).collect()
}

/// Reduces vectors of F_(s−1) in place, modulo the generators below a floor.
fn normal_forms<'a>(
    jobs: impl Iterator<Item = (&'a Level<'a>, &'a Found, i32, &'a mut Vec<Vector>)>,
) {
    let jobs = jobs.filter(|job| !job.3.is_empty());
    let mut jobs: Vec<_> = jobs
        .map(|(level, found, floor, vectors)| (level, found, level.above(floor), vectors))
        .collect();
    let Some(tables) = jobs.first().map(|job| job.0.tables) else { return };
    let loads = jobs
        .iter()
        .map(|(_, _, modules, vectors)| Load::new(tables, modules, vectors.len().min(MAX_LANES)));
    schedule::in_teams(tables, &loads.collect::<Vec<_>>(), &mut jobs, |team| {
        for first in (0..team.iter().map(|job| job.3.len()).max().unwrap_or(0)).step_by(MAX_LANES) {
            let (mut reductions, mut batches) = (Vec::new(), Vec::new());
            for (level, found, modules, vectors) in &mut *team {
                if let Some(batch) = vectors.chunks_mut(MAX_LANES).nth(first / MAX_LANES) {
                    reductions.push(level.candidates(modules, batch, found));
                    batches.push(batch);
                }
            }
            reduce(tables, &mut reductions);
            for (batch, reduction) in batches.into_iter().zip(reductions) {
                batch
                    .iter_mut()
                    .zip(reduction.x.vectors(tables.kernels))
                    .for_each(|(vector, x)| *vector = x);
            }
        }
    });
}
