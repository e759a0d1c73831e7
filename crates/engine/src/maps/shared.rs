//! Chain maps from a resolution that is shared among ranks.
//!
//! The maps are independent, so each rank takes some. A map of depth D needs its target through degree
//! D, and the terms of the source's differentials whose operations have degree D at most. In a ring D
//! is at most half the range, and both are small. So each rank resolves the target for itself, and gets
//! those terms from their owners.

use std::ops::RangeInclusive;
use std::sync::{Arc, PoisonError};

use rustc_hash::FxHashMap;
use steenrod_algebra::{Algebra, FreeModule, Presentation};
use steenrod_kernels::Vector;

use super::{Cocycle, Complex, Entry};
use crate::batch::offset_from;
use crate::cluster::{Command, Module};
use crate::{Error, Region, Resolution};

/// A shared resolution, with the terms of its differentials that this rank's maps need.
struct Fetched<'a> {
    resolution: &'a Resolution,
    /// By s and t: a floor, and the differentials modulo the generators below it.
    differentials: FxHashMap<(usize, i32), (i32, Vec<Vector>)>,
}

impl Complex for Fetched<'_> {
    fn algebra(&self) -> &Arc<Algebra> {
        self.resolution.algebra()
    }

    fn module(&self, s: usize) -> Option<&FreeModule> {
        self.resolution.module(s)
    }

    fn top(&self, s: usize) -> i32 {
        self.resolution.top(s)
    }

    fn is_minimal(&self) -> bool {
        true
    }

    fn differentials(&self, s: usize, t: i32, floor: i32) -> Vec<Vector> {
        let (own, differentials) = &self.differentials[&(s, t)];
        let start = offset_from(
            &self.resolution.modules[s].coordinates_above(self.algebra(), t, *own),
            floor,
        );
        differentials.iter().map(|vector| vector.tail(start)).collect()
    }
}

/// For each s, the degrees of the generators of F_s that these maps have values on. Their target
/// starts in degree `bottom`.
fn support(cocycles: &[Cocycle], bottom: i32) -> Vec<RangeInclusive<i32>> {
    let mut bounds = Vec::new();
    for cocycle in cocycles {
        bounds.resize(bounds.len().max(cocycle.s + cocycle.tops.len()), (i32::MAX, i32::MIN));
        for ((low, high), &top) in bounds[cocycle.s..].iter_mut().zip(&cocycle.tops) {
            (*low, *high) = ((bottom + cocycle.t).min(*low), (top + cocycle.t).max(*high));
        }
    }
    bounds.into_iter().map(|(low, high)| low..=high).collect()
}

/// The maps of one rank.
type Maps = Result<Vec<Vec<Entry>>, String>;

/// How far above the target's lowest degree a map goes.
fn depth(cocycle: &Cocycle, bottom: i32) -> i32 {
    cocycle.tops.iter().map(|top| top - bottom).max().unwrap_or(0)
}

impl Resolution {
    /// [`Self::lift`], at rank 0.
    pub(super) fn lift_shared(
        &self,
        target: &Self,
        cocycles: &[Cocycle],
    ) -> Result<Vec<Vec<Entry>>, Error> {
        target.check_cocycles(self, cocycles)?;
        // A deeper map stays here if its target is here, so that no other rank needs all of that.
        let (whole, ranks) =
            (Some(target).filter(|t| !t.cluster.is_shared()), self.cluster.ranks());
        let half = self.region.tops().iter().max().map_or(0, |top| top - self.region.bottom()) / 2;
        let rank = |index: usize| {
            let stays = whole.is_some() && depth(&cocycles[index], target.region.bottom()) > half;
            if stays { 0 } else { (index + 1) % ranks }
        };
        let share = |to: usize| -> Vec<Cocycle> {
            (0..cocycles.len()).filter(|&i| rank(i) == to).map(|i| cocycles[i].clone()).collect()
        };
        let module = Module::new(&target.presentation);
        self.cluster.order(|to| Command::Lift { target: module.clone(), cocycles: share(to) });
        let shares = self.lift_own(&target.presentation, whole, &share(0)).into_iter();
        let shares = shares.map(|maps| maps.map(Vec::into_iter).map_err(Error::Remote));
        let mut shares = shares.collect::<Result<Vec<_>, _>>()?;
        Ok((0..cocycles.len()).filter_map(|index| shares[rank(index)].next()).collect())
    }

    /// Lifts this rank's cocycles to a resolution of `module`, which is made here unless it is given.
    /// At rank 0 it returns the maps of all the ranks.
    pub(crate) fn lift_own(
        &self,
        module: &Presentation,
        target: Option<&Self>,
        cocycles: &[Cocycle],
    ) -> Vec<Maps> {
        let mut own = self.target.lock().unwrap_or_else(PoisonError::into_inner);
        let source = self.fetch(cocycles, module.bottom());
        let target = target.map_or_else(|| self.resolve_target(&mut own, module, cocycles), Ok);
        let maps = target.and_then(|target| target.lift_from(&source, cocycles));
        self.cluster.gather(maps.map_err(|error| error.to_string()))
    }

    /// Gets the terms of the differentials that these maps need, and gives the other ranks theirs.
    fn fetch(&self, cocycles: &[Cocycle], bottom: i32) -> Fetched<'_> {
        let depth = cocycles.iter().map(|cocycle| depth(cocycle, bottom)).max().unwrap_or(0);
        let needs = self.cluster.pool((support(cocycles, bottom), depth));
        let supply = |(support, depth): (Vec<RangeInclusive<i32>>, i32)| {
            let levels = support.into_iter().zip(&self.modules[1..]).enumerate();
            let bidegrees =
                levels.filter(|&(s, _)| self.cluster.holds(s)).flat_map(|(s, (wanted, module))| {
                    let degrees = module.degrees().chunk_by(i32::eq).map(|same| same[0]);
                    degrees.filter(move |t| wanted.contains(t)).map(move |t| (s, t))
                });
            bidegrees
                .map(|(s, t)| ((s, t), (t - depth, self.differentials(s, t, t - depth))))
                .collect::<Vec<_>>()
        };
        let supplies = self.cluster.swap(needs.into_iter().map(supply).collect());
        Fetched { resolution: self, differentials: supplies.into_iter().flatten().collect() }
    }

    /// Extends this rank's own resolution of a module as far as these maps go.
    fn resolve_target<'a>(
        &self,
        own: &'a mut Option<Box<Self>>,
        module: &Presentation,
        cocycles: &[Cocycle],
    ) -> Result<&'a Self, Error> {
        let target = match own.take().filter(|own| own.presentation == *module) {
            Some(target) => own.insert(target),
            None => own.insert(Box::new(Self::new(module.clone(), self.settings)?)),
        };
        let mut tops: Vec<i32> = Vec::new();
        for cocycle in cocycles {
            tops.extend((tops.len()..cocycle.tops.len()).map(|s| module.bottom() + s as i32));
            tops.iter_mut().zip(&cocycle.tops).for_each(|(top, &own)| *top = own.max(*top));
        }
        target.extend(&Region::from_tops(module, tops).ok_or(Error::ForeignRegion)?)?;
        Ok(target)
    }
}
