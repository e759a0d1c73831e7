//! Chain maps from a resolution that is shared among ranks.
//!
//! The maps are independent, so each rank takes some. A map of depth D needs its target through degree
//! D, and the terms of the source's differentials whose operations have degree D at most. In a ring D
//! is at most half the range, and both are small. So each rank resolves the target for itself, and gets
//! those terms from their owners.

use std::borrow::Cow;
use std::sync::PoisonError;

use steenrod_algebra::Presentation;
use steenrod_kernels::Vector;

use super::source::{Differentials, Source, check_all, support};
use super::{Cocycle, Entry, lift};
use crate::cluster::{Command, Module};
use crate::{Error, Region, Resolution};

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
        check_all(self, target, cocycles)?;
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
        let differentials = self.fetch(cocycles, module.bottom());
        let target = target.map_or_else(|| self.resolve_target(&mut own, module, cocycles), Ok);
        let maps = target.and_then(|target| {
            lift(&Source::with(self, target, differentials.into_iter()), target, cocycles)
        });
        self.cluster.gather(maps.map_err(|error| error.to_string()))
    }

    /// Gets the terms of the differentials that these maps need, and gives the other ranks theirs.
    fn fetch(&self, cocycles: &[Cocycle], bottom: i32) -> Vec<Differentials<'static>> {
        let depth = cocycles.iter().map(|cocycle| depth(cocycle, bottom)).max().unwrap_or(0);
        let needs = self.cluster.pool((support(cocycles, bottom), depth), &|| false);
        let supply = |(support, depth): (_, i32)| {
            let cut = |((s, t), _, whole): Differentials<'_>| {
                let (target, floor) = (self.target(s, t), t - depth);
                let start = target.offset(target.generators().partition_point(|&d| d < floor));
                let tails: Vec<Vector> = whole.iter().map(|vector| vector.tail(start)).collect();
                ((s, t), floor, Cow::from(tails))
            };
            self.differentials_in(support).map(cut).collect::<Vec<Differentials<'static>>>()
        };
        let supplies = self.cluster.swap(needs.into_iter().map(supply).collect(), &|| false);
        supplies.into_iter().flatten().collect()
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
