//! Choosing the pairs that matter, from a cheap reduction of all of them.
//!
//! The leading terms of new elements nearly always lie on new generators, whose components are
//! short, and the time goes into the old ones. So a first pass works modulo the old generators, and
//! sees which α_s + γ_(s+1) pairs give something new. That is a third as many as random
//! combinations would need. It is only advice: the count still proves the result.

use steenrod_kernels::{Vector, parallel};

use super::{Level, Neighbours, Search, teams};
use crate::Resolution;
use crate::echelon::Echelon;

/// A pass over fewer coordinates than this takes too little time to be worth a preview.
/// This crate's unit tests are small, and have one all the same.
const LEAST_DIMENSION: usize = if cfg!(test) { 100 } else { 30_000 };

/// The preview keeps the generators within this percentage of the stems in play.
const DEPTH: usize = 36;

pub(super) fn suggest_pairs(
    resolution: &Resolution,
    t: i32,
    wanted: &[usize],
    neighbours: Neighbours<'_>,
    searches: &mut [Search<'_>],
) {
    let kernels = resolution.tables.kernels;
    let crowded = searches
        .iter()
        .filter(|search| search.missing > 0 && kernels.cell_width(search.level.pair_count()) > 1);
    let sizes = crowded.map(|search| (search.level.target.dimension(), search.level.depth()));
    let largest = neighbours.pool(sizes.max()).into_iter().flatten().max();
    let Some((_, depth)) = largest.filter(|largest| largest.0 >= LEAST_DIMENSION) else { return };
    let depth = (depth * DEPTH / 100) as i32;
    let levels = &Level::involved(resolution, t, wanted, t - depth);
    let neighbours = Neighbours { levels, ..neighbours };
    let [for_pairs, for_candidates] = &resolution.paces.preview;

    let pairs = searches.iter().map(|search| {
        let count =
            if search.missing > 0 && search.level.s > 0 { search.level.pair_count() } else { 0 };
        (0..count).map(|pair| search.level.unit(pair)).collect()
    });
    let boundaries = teams::reduce_pairs(for_pairs, neighbours, &pairs.collect::<Vec<_>>());
    let mut views =
        parallel::map(levels.iter().zip(boundaries).collect(), |(level, boundaries)| {
            View::new(level, boundaries)
        });
    let syzygies = views.iter_mut().map(|view| std::mem::take(&mut view.syzygies));
    let candidates = neighbours.pass_up(syzygies.collect());
    let cycles = teams::reduce_candidates(for_candidates, neighbours, &candidates);

    let sift = |((level, view), cycles): ((&Level<'_>, &View), Vec<Vector>)| {
        // A preimage lacks the elements that are above the floor but have their lead below it. So
        // its components near the floor are not to be trusted.
        let target = &level.target;
        let trusted = target.generators().partition_point(|&degree| degree < t - depth * 2 / 3);
        let (mut span, mut survivors) = (view.values.clone(), Vec::new());
        for (index, cycle) in cycles.into_iter().enumerate() {
            let remainder = span.remainder(cycle);
            if remainder.last() >= Some(target.offset(trusted)) {
                span.insert_value(remainder);
                survivors.push(index);
            }
        }
        (survivors, span.rank())
    };
    let sifted = parallel::map(levels.iter().zip(&views).zip(cycles).collect(), sift);
    let sifted = neighbours.pass_down(sifted);
    for ((search, view), (survivors, found_next)) in searches.iter_mut().zip(views).zip(sifted) {
        let Some(expected) = search.expected.filter(|_| search.missing > 0) else { continue };
        search.suggested = view.boundary_pairs;
        search.suggested.extend(survivors.into_iter().map(|index| view.syzygy_pairs[index]));
        search.missing = expected.abs_diff((view.values.rank() + found_next) as isize);
    }
}

/// The pairs of one level, sorted by what they give modulo the old generators.
struct View {
    values: Echelon,
    boundary_pairs: Vec<usize>,
    syzygies: Vec<Vector>,
    syzygy_pairs: Vec<usize>,
}

impl View {
    fn new(level: &Level<'_>, boundaries: Vec<crate::Boundary>) -> Self {
        let values = Echelon::new(level.tables.algebra.prime());
        let mut view = Self {
            values,
            boundary_pairs: Vec::new(),
            syzygies: Vec::new(),
            syzygy_pairs: Vec::new(),
        };
        for (pair, boundary) in boundaries.into_iter().enumerate() {
            match view.values.insert(boundary) {
                None => view.boundary_pairs.push(pair),
                Some(syzygy) if level.supplies && syzygy.last().is_some() => {
                    view.syzygies.push(syzygy);
                    view.syzygy_pairs.push(pair);
                }
                Some(_) => {}
            }
        }
        view
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use steenrod_algebra::{Algebra, Presentation, Prime};

    use super::*;
    use crate::degree::Chores;
    use crate::{Range, Settings};

    #[test]
    fn previews_suggest_pairs_and_leave_the_dimensions_right() {
        let sphere = Presentation::trivial(Arc::new(Algebra::new(Prime::TWO)));
        let goal = Range::default().max_t(84).region(&sphere).unwrap();
        let mut resolution = Resolution::new(sphere, Settings::default()).unwrap();
        resolution.extend(&goal).unwrap();
        let table = include_str!("../../../../reference/sphere/p2-t200.csv").lines().skip(1);
        let table =
            table.map(|line| line.split(',').map(|n| n.parse().unwrap()).collect::<Vec<i32>>());
        let expected: Vec<_> = table
            .filter(|row| row[2] <= 84)
            .map(|row| (row[1] as usize, row[2], row[3] as usize))
            .collect();
        assert!(expected.iter().all(|&(s, t, n)| resolution.dimension(s, t) == Some(n)));
        let total = |(s, t)| resolution.dimension(s, t).unwrap();
        assert_eq!(
            goal.bidegrees().map(total).sum::<usize>(),
            expected.iter().map(|row| row.2).sum()
        );

        let wanted: Vec<usize> = (0..=84).collect();
        let levels = Level::involved(&resolution, 85, &wanted, i32::MIN);
        let chores = &Chores::new(&resolution.tables, &levels, 0);
        let neighbours = Neighbours { cluster: &resolution.cluster, levels: &levels, chores };
        let mut searches = Search::all(neighbours, 0);
        suggest_pairs(&resolution, 85, &wanted, neighbours, &mut searches);
        assert!(searches.iter().any(|search| !search.suggested.is_empty()));
    }
}
