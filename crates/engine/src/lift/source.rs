//! The resolution that chain maps start from, seen over the algebra of the one that they go to.

use std::borrow::Cow;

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

impl<'a> Source<'a> {
    /// Checks that these cocycles can be lifted, and prepares what they need.
    pub(super) fn new(
        resolution: &'a Resolution,
        target: &'a Resolution,
        cocycles: &[Cocycle],
    ) -> Result<Self, Error> {
        let (own, algebra) = (&*resolution.tables.algebra, &*target.tables.algebra);
        if !algebra.has_subalgebra(own) {
            return Err(Error::ForeignAlgebra);
        }
        let mut tops = Vec::new();
        for cocycle in cocycles {
            check(resolution, target, cocycle)?;
            tops.resize(tops.len().max(cocycle.s + cocycle.tops.len()), i32::MIN);
            let levels = tops[cocycle.s..].iter_mut().zip(&cocycle.tops);
            levels.for_each(|(top, &own)| *top = (own + cocycle.t).max(*top));
        }
        let mut boundaries = FxHashMap::default();
        for (s, (&top, module)) in tops.iter().zip(&resolution.modules[1..]).enumerate() {
            for t in module.degrees().chunk_by(i32::eq).map(|same| same[0]).filter(|&t| t <= top) {
                let coordinates = resolution.modules[s].coordinates(algebra, t);
                let mut differentials =
                    Cow::from(&resolution.levels[s].differentials[module.generators_in(t)]);
                if own != algebra {
                    let small = resolution.target(s, t);
                    for differential in differentials.to_mut() {
                        let entries = differential.entries_from(0).map(|(index, c)| {
                            let (generator, operation) = small.term(index);
                            (coordinates.index(generator, &operation), c)
                        });
                        *differential = Vector::from_entries(algebra.prime().get(), entries);
                    }
                }
                boundaries.insert((s, t), (coordinates, differentials));
            }
        }
        Ok(Self { resolution, boundaries })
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
