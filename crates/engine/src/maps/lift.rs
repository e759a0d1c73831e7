//! Chain maps into a resolution.
//!
//! A cocycle C_s → N lifts to maps f_k: C_(s+k) → F_k into a resolution of N, one level at a time:
//! f_k(g) solves d y = f_(k−1)(d g). They commute with d and with the algebra, without signs. The
//! resolution is minimal, so the map on Ext is read from the coefficients of degree 0.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};
use steenrod_algebra::{Coordinates, Term};
use steenrod_kernels::{Vector, parallel};

use super::complex::{differentials_over, module};
use super::{Complex, FreeMap};
use crate::batch::{Batch, offset_from};
use crate::schedule::partition;
use crate::{Error, Resolution};

/// A map from F_s to the module of another resolution that is zero on boundaries.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cocycle {
    /// The homological degree.
    pub s: usize,
    /// The amount by which it lowers the internal degree.
    pub t: i32,
    /// Generators of F_s, rising, with their values in terms of the other module's presentation.
    /// The other generators go to zero.
    pub values: Vec<(usize, Vec<Term>)>,
    /// For k = 0, 1, …, the degree of F′_k through which it is to be lifted. From one k to the next
    /// that may rise by at most 1, and only if the source is minimal.
    pub tops: Vec<i32>,
}

/// A nonzero entry of the map Ext^(s,t)(N) → Ext(M) that a chain map induces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Entry {
    /// The homological degree of the class of Ext(N).
    pub s: u16,
    /// Its internal degree.
    pub t: i32,
    /// Its index in that bidegree.
    pub from: u32,
    /// The index of a class of Ext(M) in its image.
    pub to: u32,
    /// The coefficient of that class.
    pub coefficient: u8,
}

/// Elements of one module, one for each generator of another, by the degree of those.
pub(super) type Values = BTreeMap<i32, Vec<Vector>>;

/// A chain map, as far as it has been lifted.
pub(super) struct Lifting<'a> {
    source: &'a dyn Complex,
    cocycle: &'a Cocycle,
    /// The last level, as far as the next one needs it.
    pub map: Option<FreeMap<'a>>,
    /// If they are asked for, its values, and the map is then whole.
    pub values: Option<Values>,
    /// What to add to f_(k−1)(d g) on the next level.
    pub extra: Values,
    entries: Vec<Entry>,
}

/// The generators of one map's source that go to one degree, and their place among the lanes of a batch.
struct Piece {
    map: usize,
    generators: Range<usize>,
    lane: usize,
}

impl Resolution {
    /// Lifts cocycles on this resolution to chain maps into `target`, all together. For each it
    /// returns the induced map on Ext, sorted. This resolution may be over a subalgebra of the other's.
    ///
    /// # Errors
    /// If either resolution does not reach far enough, or a cocycle is not one.
    pub fn lift(&self, target: &Self, cocycles: &[Cocycle]) -> Result<Vec<Vec<Entry>>, Error> {
        if self.cluster.is_shared() {
            self.lift_shared(target, cocycles)
        } else {
            target.lift_from(self, cocycles)
        }
    }

    /// [`Self::lift`] from any complex into this resolution. An entry is the coefficient of a generator
    /// here in the image of one there.
    ///
    /// # Errors
    /// If either does not reach far enough, a cocycle is not one, the complex's differentials do not
    /// fit its modules, or this resolution is shared.
    pub fn lift_from(
        &self,
        source: &dyn Complex,
        cocycles: &[Cocycle],
    ) -> Result<Vec<Vec<Entry>>, Error> {
        self.check_cocycles(source, cocycles)?;
        if self.cluster.is_shared() {
            return Err(Error::Shared);
        }
        let mut maps: Vec<_> =
            cocycles.iter().map(|cocycle| Lifting::new(source, cocycle)).collect();
        let costs: Vec<f64> = cocycles.iter().map(|cocycle| self.cost(cocycle)).collect();
        let teams = partition(&costs, parallel::threads(), |&cost| cost);
        for k in 0..cocycles.iter().map(|cocycle| cocycle.tops.len()).max().unwrap_or(0) {
            let mut rest = &mut maps[..];
            let teams = teams.iter().filter_map(|team| rest.split_off_mut(..team.len())).collect();
            parallel::map(teams, |team| self.lift_level(k, team))
                .into_iter()
                .collect::<Result<(), _>>()?;
            self.ideals.trim(&self.tables, self.region.bottom());
        }
        Ok(maps.into_iter().map(Lifting::into_entries).collect())
    }

    /// About the work of lifting a cocycle, which grows as a high power of how far it goes.
    fn cost(&self, cocycle: &Cocycle) -> f64 {
        let reach = |top: &i32| f64::from(top - self.region.bottom()).max(1.0);
        cocycle.tops.iter().map(|top| reach(top).powi(4)).sum::<f64>() + 1.0
    }

    /// Finds f_k from f_(k−1), for each of these maps.
    pub(super) fn lift_level<'a>(
        &'a self,
        k: usize,
        maps: &mut [Lifting<'a>],
    ) -> Result<(), Error> {
        let (mut degrees, mut next) = (BTreeMap::<i32, Vec<Piece>>::new(), Vec::new());
        // Maps in lockstep need one alphabet.
        let depth = maps
            .iter()
            .filter_map(|map| Some(map.cocycle.tops.get(k)? - self.region.bottom() - 2 * k as i32))
            .max();
        let dimension = self.tables.algebra.dimension(depth.unwrap_or(0).max(0) as usize);
        for (map, lifting) in maps.iter_mut().enumerate() {
            let (cocycle, source) =
                (lifting.cocycle, module(lifting.source, lifting.cocycle.s + k));
            lifting.values.iter_mut().for_each(Values::clear);
            let is_zero = k > 0
                && lifting.source.is_minimal()
                && lifting.extra.is_empty()
                && lifting.map.as_ref().is_none_or(FreeMap::is_zero);
            let top = cocycle.tops.get(k).filter(|_| !is_zero);
            next.push(
                top.map(|_| self.free_map(source, module(self, k), cocycle.t).suited_to(dimension)),
            );
            let mut first = source.generators_in(self.region.bottom() + k as i32 + cocycle.t).start;
            while let Some(&t) =
                source.degrees().get(first).filter(|&t| Some(&(t - cocycle.t)) <= top)
            {
                let generators = source.generators_in(t);
                first = generators.end;
                degrees.entry(t - cocycle.t).or_default().push(Piece { map, generators, lane: 0 });
            }
        }
        for (t, pieces) in degrees {
            let modules = [self.source(k, t), self.target(k, t)];
            let (most, mut pieces) =
                (self.lanes_for(&modules, parallel::threads()), pieces.into_iter().peekable());
            while pieces.peek().is_some() {
                let (mut batch, mut lanes) = (Vec::new(), 0);
                while let Some(piece) =
                    pieces.next_if(|piece| lanes == 0 || lanes + piece.generators.len() <= most)
                {
                    lanes += piece.generators.len();
                    batch.push(piece);
                }
                self.lift_batch(k, &modules, batch, maps, &mut next)?;
            }
        }
        for (lifting, map) in maps.iter_mut().zip(next) {
            (lifting.map, lifting.extra) = (map, Values::new());
        }
        Ok(())
    }

    /// Finds the values of some maps in one degree of F_k.
    fn lift_batch(
        &self,
        k: usize,
        modules: &[Coordinates<'_>; 2],
        mut pieces: Vec<Piece>,
        maps: &mut [Lifting<'_>],
        next: &mut [Option<FreeMap<'_>>],
    ) -> Result<(), Error> {
        let (t, kernels, mut xs) = (modules[0].degree(), self.tables.kernels, Vec::new());
        let mut images = self.images(k, &modules[1], &pieces, maps)?.into_iter();
        pieces.retain_mut(|piece| {
            let (lifting, mut own) = (&maps[piece.map], images.next().unwrap_or_default());
            let extra = lifting.extra.get(&(t + lifting.cocycle.t)).into_iter().flatten();
            own.iter_mut().zip(extra).for_each(|(x, extra)| x.add_scaled(extra, 1));
            piece.lane = xs.len();
            let is_zero = own.iter().all(Vector::is_zero);
            xs.extend(own.into_iter().filter(|_| !is_zero));
            !is_zero
        });
        if xs.is_empty() {
            return Ok(());
        }
        let ys = self.solve_batch(k, modules, xs).map_err(|error| match error {
            Error::NotABoundary => Error::NotACocycle,
            error => error,
        })?;
        let units =
            kernels.unslice_part(&ys.rows, offset_from(&modules[0], t)..ys.rows.len(), ys.lanes);
        let values = pieces
            .iter()
            .any(|piece| maps[piece.map].values.is_some())
            .then(|| ys.vectors(kernels));
        let ys = ys.into_chain_products(&self.tables);
        for Piece { map, generators, lane } in pieces {
            let (lifting, lanes) = (&mut maps[map], lane..lane + generators.len());
            for (to, units) in (0..).zip(&units[lanes.clone()]) {
                let entry = |(from, coefficient)| Entry {
                    s: k as u16,
                    t,
                    from: from as u32,
                    to,
                    coefficient,
                };
                lifting.entries.extend(units.entries_from(0).map(entry));
            }
            if let Some((own, all)) = lifting.values.as_mut().zip(values.as_ref()) {
                own.insert(t + lifting.cocycle.t, all[lanes].to_vec());
            }
            let is_needed = lifting.values.is_some() || lifting.cocycle.tops.get(k + 1) >= Some(&t);
            if let Some(map) = next[map].as_mut().filter(|_| is_needed) {
                map.define_lanes(&ys, lane, generators);
            }
        }
        Ok(())
    }

    /// For each piece and each of its generators g, f_(k−1)(d g), or for k = 0 the cocycle's value.
    fn images(
        &self,
        k: usize,
        target: &Coordinates<'_>,
        pieces: &[Piece],
        maps: &[Lifting<'_>],
    ) -> Result<Vec<Vec<Vector>>, Error> {
        let (t, prime) = (target.degree(), self.tables.algebra.prime().get());
        if k == 0 {
            let value = |cocycle: &Cocycle, generator: usize| {
                let place = cocycle.values.binary_search_by_key(&generator, |value| value.0);
                let terms = place.map_or(&[][..], |place| &cocycle.values[place].1).iter();
                Vector::from_entries(
                    prime,
                    terms.map(|term| {
                        (target.index(term.generator, &term.operation), term.coefficient)
                    }),
                )
            };
            let values = |piece: &Piece| {
                piece.generators.clone().map(|g| value(maps[piece.map].cocycle, g)).collect()
            };
            return Ok(pieces.iter().map(values).collect());
        }
        let bottom = target.generators().first().copied().unwrap_or(t);
        let differentials = |piece: &Piece| {
            let Lifting { source, cocycle, .. } = maps[piece.map];
            let (s, degree) = (cocycle.s + k, t + cocycle.t);
            let (coordinates, differentials) =
                differentials_over(source, self, (s, degree), bottom + cocycle.t)?;
            // A term of degree 0 needs the level before in this same degree.
            let known = offset_from(&coordinates, cocycle.tops[k - 1] + cocycle.t + 1);
            if differentials.iter().any(|differential| differential.last() >= Some(known)) {
                return Err(Error::NotComputed { s: k - 1, t });
            }
            Ok((coordinates, differentials))
        };
        let differentials = pieces.iter().map(differentials).collect::<Result<Vec<_>, _>>()?;
        let zero = self.free_map(module(self, k - 1), module(self, k - 1), 0);
        let batches =
            pieces.iter().zip(&differentials).map(|(piece, (coordinates, differentials))| {
                (
                    maps[piece.map].map.as_ref().unwrap_or(&zero),
                    Batch::of(self.tables.kernels, coordinates, differentials),
                )
            });
        Ok(FreeMap::apply_all(t, &batches.collect::<Vec<_>>()))
    }

    /// Checks that cocycles fit a complex and this resolution, and that both reach far enough.
    pub(super) fn check_cocycles(
        &self,
        source: &dyn Complex,
        cocycles: &[Cocycle],
    ) -> Result<(), Error> {
        if !self.tables.algebra.has_subalgebra(source.algebra()) {
            return Err(Error::ForeignAlgebra);
        }
        cocycles.iter().try_for_each(|cocycle| self.check_cocycle(source, cocycle))
    }

    fn check_cocycle(&self, source: &dyn Complex, cocycle: &Cocycle) -> Result<(), Error> {
        for (k, &top) in cocycle.tops.iter().enumerate() {
            for (complex, s, t) in [
                (self as &dyn Complex, k, top),
                (source, cocycle.s + k, top.saturating_add(cocycle.t)),
            ] {
                if complex.top(s) < t {
                    return Err(Error::NotComputed { s, t });
                }
            }
        }
        let (algebra, generators) = (&self.tables.algebra, self.presentation.generators());
        let degrees = module(source, cocycle.s).degrees();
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
}

impl<'a> Lifting<'a> {
    pub(super) fn new(source: &'a dyn Complex, cocycle: &'a Cocycle) -> Self {
        Self { source, cocycle, map: None, values: None, extra: Values::new(), entries: Vec::new() }
    }

    pub(super) fn into_entries(mut self) -> Vec<Entry> {
        self.entries.sort_unstable();
        self.entries
    }
}
