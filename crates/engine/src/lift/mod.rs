//! Chain maps between resolutions, and homotopies.
//!
//! A cocycle F_s → N lifts to maps f_k: F_(s+k) → F′_k into a resolution of N, one level at a time:
//! f_k(g) is a preimage of f_(k−1)(d g). They commute with d and with the algebra, without signs.
//! Both resolutions are minimal, so the map on Ext is read from the coefficients of degree 0.

mod shared;
mod solve;
mod source;

use serde::{Deserialize, Serialize};
use steenrod_algebra::Term;
use steenrod_kernels::Vector;

use crate::{Error, Resolution};
use solve::{Image, Lane, Preimage, solve};
use source::Source;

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
    /// that may rise by at most 1.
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

/// The nonzero values of a map on one level, by rising generator.
type Values = Vec<(usize, Vector)>;

/// A chain map, as far as it has been lifted.
struct Lifting<'a> {
    cocycle: &'a Cocycle,
    /// The values on the last level, in columns and, if asked for, in the Milnor basis.
    columns: Values,
    milnor: Option<Values>,
    entries: Vec<Entry>,
}

impl Resolution {
    /// Lifts cocycles on this resolution to chain maps into `target`, all together. For each it
    /// returns the induced map on Ext, sorted. This resolution may be over a subalgebra of the other's.
    ///
    /// # Errors
    /// If either resolution does not reach far enough, or a cocycle is not one.
    pub fn lift(&self, target: &Self, cocycles: &[Cocycle]) -> Result<Vec<Vec<Entry>>, Error> {
        if self.cluster.is_shared() {
            return self.lift_shared(target, cocycles);
        }
        lift(&Source::new(self, target, cocycles)?, target, cocycles)
    }

    /// The map on Ext of a null-homotopy H of the composite C of two chain maps: first that of `c`,
    /// from this resolution to `target`, and then that of `b`, from `target` to itself. The composite
    /// must be zero in Ext. The homotopy is found through `tops`, with H_0 = 0 and
    /// d H_(k+1) = H_k d + (−1)^k C_k. The cocycles' own tops are not used.
    ///
    /// # Errors
    /// As for [`Self::lift`], or if the composite is not zero.
    pub fn null_homotopy(
        &self,
        target: &Self,
        b: &Cocycle,
        c: &Cocycle,
        tops: &[i32],
    ) -> Result<Vec<Entry>, Error> {
        let (Some(s), Some(&first)) = ((b.s + c.s).checked_sub(1), tops.get(1)) else {
            return Ok(Vec::new());
        };
        let homotopy = Cocycle {
            s,
            t: b.t + c.t,
            values: Vec::new(),
            tops: [&[first - 1], &tops[1..]].concat(),
        };
        let b = Cocycle { tops: tops[1..].to_vec(), ..b.clone() };
        let below = (1..=b.s as i32).rev().map(|k| first - k);
        let c = Cocycle {
            tops: below.chain(b.tops.iter().copied()).map(|top| top + b.t).collect(),
            ..c.clone()
        };
        let (source, own) = (
            Source::new(self, target, &[c.clone(), homotopy.clone()])?,
            Source::new(target, target, std::slice::from_ref(&b))?,
        );

        let [mut f_b, mut f_c, mut h] = [(&b, false), (&c, true), (&homotopy, false)]
            .map(|(cocycle, milnor)| [Lifting::new(cocycle, milnor)]);
        (0..b.s).try_for_each(|k| lift_level(&source, target, k, &mut f_c, |_| None))?;
        for k in 0..b.tops.len() {
            lift_level(&own, target, k, &mut f_b, |_| None)?;
            lift_level(&source, target, b.s + k, &mut f_c, |_| None)?;
            let (mut middle, degrees) =
                (f_c[0].milnor.replace(Vec::new()).unwrap_or_default(), source.degrees(s + k + 1));
            if k % 2 == 1 {
                middle
                    .iter_mut()
                    .for_each(|(_, value)| value.scale(target.tables.algebra.prime().neg(1)));
            }
            let coordinates: Vec<_> =
                middle.iter().map(|&(g, _)| target.source(b.s + k, degrees[g] - c.t)).collect();
            lift_level(&source, target, k + 1, &mut h, |generator| {
                let i = middle.binary_search_by_key(&generator, |value| value.0).ok()?;
                Some(Image {
                    element: &middle[i].1,
                    coordinates: &coordinates[i],
                    values: &f_b[0].columns,
                })
            })?;
        }
        let [homotopy] = h;
        Ok(homotopy.into_entries())
    }
}

fn lift(
    source: &Source<'_>,
    target: &Resolution,
    cocycles: &[Cocycle],
) -> Result<Vec<Vec<Entry>>, Error> {
    let mut maps: Vec<_> = cocycles.iter().map(|cocycle| Lifting::new(cocycle, false)).collect();
    for k in 0..cocycles.iter().map(|cocycle| cocycle.tops.len()).max().unwrap_or(0) {
        lift_level(source, target, k, &mut maps, |_| None)?;
    }
    Ok(maps.into_iter().map(Lifting::into_entries).collect())
}

impl<'a> Lifting<'a> {
    fn new(cocycle: &'a Cocycle, milnor: bool) -> Self {
        Self { cocycle, columns: Vec::new(), milnor: milnor.then(Vec::new), entries: Vec::new() }
    }

    fn into_entries(mut self) -> Vec<Entry> {
        self.entries.sort_unstable();
        self.entries
    }
}

/// Finds f_k from f_(k−1). `extra` gives a term to add to f_(k−1)(d g).
fn lift_level<'a>(
    source: &Source<'_>,
    target: &Resolution,
    k: usize,
    maps: &mut [Lifting<'_>],
    extra: impl Fn(usize) -> Option<Image<'a>>,
) -> Result<(), Error> {
    let (mut lanes, mut owners) = (Vec::new(), Vec::new());
    for (index, Lifting { cocycle, columns, .. }) in maps.iter().enumerate() {
        let Some(&top) = cocycle.tops.get(k) else { continue };
        let degrees = source.degrees(cocycle.s + k);
        let [first, end] = [target.region.bottom() + k as i32 - 1, top]
            .map(|t| degrees.partition_point(|&d| d - cocycle.t <= t));
        for (generator, degree) in degrees[..end].iter().enumerate().skip(first) {
            let mut lane =
                Lane { degree: degree - cocycle.t, start: &[], images: [None, extra(generator)] };
            if k == 0 {
                let value = cocycle.values.binary_search_by_key(&generator, |value| value.0);
                lane.start = value.map_or(&[], |i| &cocycle.values[i].1);
            } else {
                lane.images[0] = Some(source.boundary(cocycle.s + k, generator, columns));
            }
            if !lane.is_zero() {
                lanes.push(lane);
                owners.push((index, generator));
            }
        }
    }
    let preimages = solve(target, k, &lanes, maps.iter().any(|map| map.milnor.is_some()))?;

    maps.iter_mut().for_each(|map| map.columns.clear());
    maps.iter_mut().flat_map(|map| &mut map.milnor).for_each(Vec::clear);
    for ((index, generator), Preimage { units, columns, milnor }) in
        owners.into_iter().zip(preimages)
    {
        let (cocycle, map) = (maps[index].cocycle, &mut maps[index]);
        let degrees = source.degrees(cocycle.s + k);
        let to = (generator - degrees.partition_point(|&d| d < degrees[generator])) as u32;
        let t = degrees[generator] - cocycle.t;
        map.entries.extend(units.into_iter().map(|(from, coefficient)| Entry {
            s: k as u16,
            t,
            from,
            to,
            coefficient,
        }));
        if !columns.is_zero() {
            map.columns.push((generator, columns));
            map.milnor
                .iter_mut()
                .zip(milnor)
                .for_each(|(values, value)| values.push((generator, value)));
        }
    }
    Ok(())
}
