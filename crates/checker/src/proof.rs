//! The proof. `docs/proof.md` gives the argument, with the same numbers for its parts.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use crate::apply::{Watcher, apply};
use crate::error::{Cause, Error, first};
use crate::module::{Elements, Vector};
use crate::{Hints, Resolution};

/// Whether part 4 or 5 shows, at (s, t), that the image of F_s is all of the kernel before it. It is listed by
/// s, and then by degree from the module's lowest.
type Exactness = Vec<Vec<bool>>;

impl Resolution {
    /// Proves the claim through the last of these degrees, given that it is proved below the first. It returns the
    /// bidegrees (s, t) at the edge of the range where the store has too little for a proof.
    ///
    /// # Errors
    /// The fault of lowest degree, if there is any, or that the watcher stopped it.
    pub fn prove(
        &self,
        degrees: RangeInclusive<i32>,
        hints: Hints<'_>,
        watcher: Watcher<'_>,
    ) -> Result<Vec<(usize, i32)>, Error> {
        let (from, mut through) = degrees.into_inner();
        through = through.min(self.tops.iter().copied().max().unwrap_or(self.bottom - 1));
        let (mut verdict, mut presented, mut exact) = (Ok(()), i32::MIN, Exactness::new());
        // One fault causes others in higher degrees. So after a fault the other parts look only below it.
        for part in 1..=6 {
            let outcome = match part {
                1 => self.check_shapes(through),
                2 => self.check_leads(from..=through, watcher),
                3 => self.check_cycles(from..=through, watcher),
                4 => self.check_presentation(through, hints).map(|degree| presented = degree),
                5 => self.check_counts(through, presented).map(|all| exact = all),
                _ => self.check_normal_forms(from..=through),
            };
            match outcome {
                Ok(()) => {}
                Err(Error::Fault { t, .. }) => (verdict, through) = (outcome, t - 1),
                Err(Error::Stopped) => return Err(Error::Stopped),
            }
        }
        verdict.map(|()| self.unproved(&exact, from..=through))
    }

    /// Each level's differentials in these degrees, with its s.
    fn differentials(&self, degrees: RangeInclusive<i32>) -> Vec<(usize, &Elements)> {
        let all = self.d.iter().enumerate().flat_map(|(s, d)| d.values().map(move |xs| (s, xs)));
        all.filter(|(_, xs)| degrees.contains(&xs.coordinates.degree)).collect()
    }

    /// 1. Everything is an element of its module, and no differential is zero or has a unit coefficient.
    pub(crate) fn check_shapes(&self, through: i32) -> Result<(), Error> {
        let (algebra, mut faults) = (&self.algebra, Vec::new());
        for (s, xs) in self.differentials(i32::MIN..=through) {
            let t = xs.coordinates.degree;
            let units =
                if s == 0 { usize::MAX } else { xs.coordinates.offset(self.modules[s].below(t)) };
            if t < self.bottom + s as i32 || !xs.fit(algebra.field) {
                faults.push((t, s, Cause::Shape));
            } else if xs.vectors.iter().any(|x| x.lead().is_none_or(|lead| lead >= units)) {
                faults.push((t, s, Cause::NotMinimal));
            }
        }
        for (s, level) in self.decomposables.iter().enumerate() {
            for all in level.iter().filter(|all| all.ys.coordinates.degree <= through) {
                let t = all.ys.coordinates.degree;
                let dimension = self.modules[s].coordinates(algebra, t).dimension();
                if s == 0
                    || !all.ys.fit(algebra.field)
                    || all.leads.iter().any(|&lead| lead >= dimension)
                {
                    faults.push((t, s, Cause::Shape));
                }
            }
        }
        first(faults)
    }

    /// 2. Each d y has the lead that is claimed. The older generators cannot change that, and are left out.
    fn check_leads(&self, degrees: RangeInclusive<i32>, watcher: Watcher<'_>) -> Result<(), Error> {
        let mut all = Vec::new();
        for (s, level) in self.decomposables.iter().enumerate() {
            let wanted = level.iter().filter(|own| degrees.contains(&own.ys.coordinates.degree));
            all.extend(wanted.map(|own| (s, own)));
        }
        all.sort_by_key(|(s, all)| (*s, all.floor));
        let jobs: Vec<_> =
            all.iter().map(|(s, all)| self.boundaries(*s, &all.ys, all.floor)).collect();
        let boundaries = apply(&self.algebra, &jobs, &|_| watcher(0.0))?;
        let wrong = all.iter().zip(boundaries).filter(|((_, all), boundaries)| {
            boundaries.iter().zip(&all.leads).any(|(boundary, &lead)| boundary.lead() != Some(lead))
        });
        first(wrong.map(|((s, all), _)| (all.ys.coordinates.degree, *s, Cause::WrongLead)))
    }

    /// 3. d d g = 0 for each generator of F_2, F_3, …. This is nearly all of the work.
    fn check_cycles(
        &self,
        degrees: RangeInclusive<i32>,
        watcher: Watcher<'_>,
    ) -> Result<(), Error> {
        let all: Vec<_> =
            self.differentials(degrees).into_iter().filter(|&(s, _)| s >= 2).collect();
        let jobs: Vec<_> = all.iter().map(|(s, xs)| self.boundaries(s - 1, xs, i32::MIN)).collect();
        let boundaries = apply(&self.algebra, &jobs, watcher)?;
        let wrong =
            all.iter().zip(boundaries).filter(|(_, all)| all.iter().any(|x| x.lead().is_some()));
        first(wrong.map(|((s, xs), _)| (xs.coordinates.degree, *s, Cause::NotAComplex)))
    }

    /// 5. The monomials that the leads of levels s and s − 1 divide are as many as the dimension of F_(s−1).
    ///    For s = 1 part 4 has done instead, through the degree `presented`.
    fn check_counts(&self, through: i32, presented: i32) -> Result<Exactness, Error> {
        let (levels, degrees) = (self.tops.len(), self.bottom..=through);
        let count = |s: usize| {
            let leads = if (1..levels).contains(&s) { self.leads(s, through) } else { Vec::new() };
            let all = vec![vec![(0, 0)]; self.modules[s].0.len()];
            [leads, all].map(|leads| self.multiples(s, &leads, through))
        };
        let counts: Vec<_> = (0..=levels).into_par_iter().map(count).collect();
        let (mut exact, mut faults) = (vec![Vec::new(); levels + 1], Vec::new());
        for (s, exact) in exact.iter_mut().enumerate() {
            for (i, t) in degrees.clone().enumerate() {
                exact.push(match s {
                    0 => true,
                    1 => t <= presented,
                    _ => counts[s][0][i] + counts[s - 1][0][i] == counts[s][1][i],
                });
                if !exact[i] && s >= 2 && self.contains(s, t) && self.contains(s - 1, t) {
                    faults.push((t, s, Cause::NotExact));
                }
            }
        }
        first(faults).map(|()| exact)
    }

    /// 6. The differentials of a bidegree have rising leads with the coefficient 1, and no lead of their level divides
    ///    any of their terms, but for each one's own lead. So they are the canonical ones.
    fn check_normal_forms(&self, degrees: RangeInclusive<i32>) -> Result<(), Error> {
        let leads: Vec<_> = (0..self.tops.len()).map(|s| self.leads(s, *degrees.end())).collect();
        let is_reduced = |s: usize, xs: &Elements| {
            let is_monic = |x: &Vector| x.lead().is_some_and(|lead| x.part(lead..lead + 1) == [1]);
            xs.vectors.is_sorted_by(|x, y| x.lead() < y.lead())
                && xs.vectors.iter().all(is_monic)
                && self.divisions(s, xs, &leads[s]) == xs.vectors.len()
        };
        let all = self.differentials(degrees).into_par_iter();
        let wrong: Vec<_> = all.filter(|&(s, xs)| !is_reduced(s, xs)).collect();
        first(wrong.into_iter().map(|(s, xs)| (xs.coordinates.degree, s, Cause::NotReduced)))
    }

    /// The generators at (s, t) are enough if F_(s−1) is right below degree t, and F_s is exact through it.
    /// None is redundant if there are none, or the next level is exact in degree t: its image has no unit
    /// coefficient. For s = 0 part 4 shows both.
    fn unproved(&self, exact: &Exactness, degrees: RangeInclusive<i32>) -> Vec<(usize, i32)> {
        // The degree through which all of the level before is proved.
        let (mut unproved, mut before) = (Vec::new(), i32::MAX);
        for (s, &top) in self.tops.iter().enumerate() {
            let (mut are_enough, mut right) = (true, top);
            for (i, t) in (self.bottom..=top.min(*degrees.end())).enumerate() {
                are_enough &= exact[s][i] && t - 1 <= before;
                let are_needed = s == 0 || exact[s + 1][i] || self.d[s].on(t).is_none();
                if !(are_enough && are_needed) {
                    right = right.min(t - 1);
                    unproved.extend(degrees.contains(&t).then_some((s, t)));
                }
            }
            before = right;
        }
        unproved
    }
}
