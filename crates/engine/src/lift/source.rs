//! The resolution that chain maps start from, seen over the algebra of the one that they go to.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;
use steenrod_algebra::Coordinates;
use steenrod_kernels::Vector;

use super::{Cocycle, Image, Values};
use crate::{Error, Resolution};

pub(super) struct Source<'a> {
    resolution: &'a Resolution,
    /// By s and t.
    boundaries: FxHashMap<(usize, i32), Boundaries<'a>>,
}

/// F_(s−1) in degree t, and the differentials of the generators of F_s there.
type Boundaries<'a> = (Coordinates<'a>, Cow<'a, [Vector]>);

/// The differentials of one bidegree (s, t), modulo the generators of degree below a floor.
pub(super) type Differentials<'a> = ((usize, i32), i32, Cow<'a, [Vector]>);

/// For each s, the degrees of the generators of F_s that these maps have values on. Their target
/// starts in degree `bottom`.
pub(super) fn support(cocycles: &[Cocycle], bottom: i32) -> Vec<RangeInclusive<i32>> {
    let mut bounds = Vec::new();
    for cocycle in cocycles {
        bounds.resize(bounds.len().max(cocycle.s + cocycle.tops.len()), (i32::MAX, i32::MIN));
        for ((low, high), &top) in bounds[cocycle.s..].iter_mut().zip(&cocycle.tops) {
            (*low, *high) = ((bottom + cocycle.t).min(*low), (top + cocycle.t).max(*high));
        }
    }
    bounds.into_iter().map(|(low, high)| low..=high).collect()
}

impl Resolution {
    /// This rank's differentials in a [`support`], whole.
    pub(super) fn differentials_in(
        &self,
        support: Vec<RangeInclusive<i32>>,
    ) -> impl Iterator<Item = Differentials<'_>> {
        let levels = support.into_iter().zip(&self.modules[1..]).enumerate();
        levels.filter(|&(s, _)| self.cluster.holds(s)).flat_map(move |(s, (wanted, module))| {
            let degrees = module.degrees().chunk_by(i32::eq).map(|same| same[0]);
            degrees.filter(move |t| wanted.contains(t)).map(move |t| {
                let differentials = &self.levels[s].differentials[module.generators_in(t)];
                ((s, t), i32::MIN, Cow::from(differentials))
            })
        })
    }
}

impl<'a> Source<'a> {
    /// Checks that these cocycles can be lifted, and prepares what they need.
    pub(super) fn new(
        resolution: &'a Resolution,
        target: &'a Resolution,
        cocycles: &[Cocycle],
    ) -> Result<Self, Error> {
        if resolution.cluster.is_shared() || target.cluster.is_shared() {
            return Err(Error::Shared);
        }
        check_all(resolution, target, cocycles)?;
        let support = support(cocycles, target.region.bottom());
        Ok(Self::with(resolution, target, resolution.differentials_in(support)))
    }

    pub(super) fn with(
        resolution: &'a Resolution,
        target: &'a Resolution,
        differentials: impl Iterator<Item = Differentials<'a>>,
    ) -> Self {
        let (own, algebra) = (&*resolution.tables.algebra, &*target.tables.algebra);
        let boundaries = differentials.map(|((s, t), floor, mut differentials)| {
            let coordinates = resolution.modules[s].coordinates_above(algebra, t, floor);
            if own != algebra {
                let small = resolution.modules[s].coordinates_above(own, t, floor);
                for differential in differentials.to_mut() {
                    let entries = differential.entries_from(0).map(|(index, c)| {
                        let (generator, operation) = small.term(index);
                        (coordinates.index(generator, &operation), c)
                    });
                    *differential = Vector::from_entries(algebra.prime().get(), entries);
                }
            }
            ((s, t), (coordinates, differentials))
        });
        Self { resolution, boundaries: boundaries.collect() }
    }

    /// The degrees of the generators of F_s.
    pub(super) fn degrees(&self, s: usize) -> &'a [i32] {
        self.resolution.modules.get(s + 1).map_or(&[], |module| module.degrees())
    }

    /// f(d g), for a generator g of F_s and a map f with these values.
    pub(super) fn boundary<'b>(
        &'b self,
        s: usize,
        generator: usize,
        values: &'b Values,
    ) -> Image<'b> {
        let degrees = self.degrees(s);
        let (coordinates, differentials) = &self.boundaries[&(s, degrees[generator])];
        let index =
            degrees[..generator].iter().rev().take_while(|&&d| d == degrees[generator]).count();
        Image { element: &differentials[index], coordinates, values }
    }
}

pub(super) fn check_all(
    source: &Resolution,
    target: &Resolution,
    cocycles: &[Cocycle],
) -> Result<(), Error> {
    if !target.tables.algebra.has_subalgebra(&source.tables.algebra) {
        return Err(Error::ForeignAlgebra);
    }
    cocycles.iter().try_for_each(|cocycle| check(source, target, cocycle))
}

fn check(source: &Resolution, target: &Resolution, cocycle: &Cocycle) -> Result<(), Error> {
    for (k, &top) in cocycle.tops.iter().enumerate() {
        for (resolution, s, t) in
            [(target, k, top), (source, cocycle.s + k, top.saturating_add(cocycle.t))]
        {
            if resolution.region.top(s) < t {
                return Err(Error::NotComputed { s, t });
            }
        }
    }
    let (algebra, generators) = (&target.tables.algebra, target.presentation.generators());
    let degrees = source.module(cocycle.s).map_or(&[][..], |module| module.degrees());
    let fits = cocycle.values.iter().all(|(g, terms)| {
        terms.iter().all(|term| {
            let degree =
                generators.get(term.generator).filter(|_| algebra.contains(&term.operation));
            let degree =
                degree.map(|d| d + term.operation.degree(algebra.prime()) as i32 + cocycle.t);
            degree.is_some()
                && degree == degrees.get(*g).copied()
                && term.coefficient < algebra.prime().get()
        })
    });
    let rising = cocycle.values.is_sorted_by(|a, b| a.0 < b.0);
    let staircase = cocycle.tops.is_sorted_by(|a, b| *b <= a.saturating_add(1));
    if fits && rising && staircase { Ok(()) } else { Err(Error::NotACocycle) }
}
