//! Checking a resolution without the engine.
//!
//! Products are [`steenrod_algebra::Milnor::multiply`], term by term, and ranks are by Gaussian
//! elimination. No Gröbner basis, table or SIMD routine is used.

mod composite;
mod exactness;
mod map;

use fastrand::Rng;
use rayon::prelude::*;
use steenrod_algebra::{FreeModule, Presentation};
use steenrod_engine::{Step, Vector};

use crate::Dimensions;
use composite::Identity;
use exactness::Ranks;
use map::Map;

/// How much to check.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Effort {
    /// The work allowed for each of the three checks that can be partial, counted in pairs of basis
    /// elements that could be multiplied. Infinity checks everything.
    pub pairs: f64,
    /// The seed that the sample is drawn with.
    pub seed: u64,
}

impl Default for Effort {
    fn default() -> Self {
        Self { pairs: 1e8, seed: 0 }
    }
}

/// What was checked, and found right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// The number of generators. None has a unit coefficient in its differential.
    pub generators: usize,
    /// The number of identities: d(d g) = 0 for each generator, and d(preimage) = value for each
    /// other element of the Gröbner bases.
    pub identities: usize,
    /// How many of them were checked in full.
    pub identities_in_full: usize,
    /// The degree through which all of them were.
    pub full_through: i32,
    /// The number of components, on generators of the target, of the other identities.
    pub other_components: usize,
    /// How many of those were checked.
    pub sampled_components: usize,
    /// The degree through which the complex is exact, and no generator is redundant.
    pub exact_through: i32,
}

/// What is wrong with a resolution.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Fault {
    #[error("the data at s = {s}, t = {t} do not fit the dimensions")]
    Shape { s: usize, t: i32 },
    #[error("the resolution is not minimal at s = {s}, t = {t}")]
    NotMinimal { s: usize, t: i32 },
    #[error("d∘d is not zero on a generator at s = {s}, t = {t}")]
    NotAComplex { s: usize, t: i32 },
    #[error("a Gröbner basis element at s = {s}, t = {t} is not the boundary of its preimage")]
    WrongPreimage { s: usize, t: i32 },
    #[error("the complex is not exact: generators are missing at s = {s}, t = {t}")]
    NotExact { s: usize, t: i32 },
}

/// Checks that the steps are a minimal resolution of `presentation`, with these dimensions.
///
/// `level(s)` gives the steps of level s by rising degree. Only two levels are held at a time. Low
/// degrees are checked in full. Past what the effort allows, d∘d = 0 is checked on a sample of
/// components, and exactness not at all.
pub fn verify<E: From<Fault>>(
    presentation: &Presentation,
    dimensions: &Dimensions,
    mut level: impl FnMut(usize) -> Result<Vec<Step>, E>,
    effort: Effort,
) -> Result<Coverage, E> {
    let (algebra, tops) = (&**presentation.algebra(), dimensions.region().tops());
    let mut modules: Vec<FreeModule> = vec![presentation.generators().iter().copied().collect()];
    modules.extend((0..tops.len()).map(|s| dimensions.module(s)));
    let limits = composite::limits(algebra, &modules, dimensions.region(), effort.pairs);
    let exact_through = exactness::limit(algebra, &modules, dimensions.region(), effort.pairs);
    let mut coverage = Coverage {
        generators: dimensions.total(),
        full_through: limits.full_through,
        exact_through,
        ..Coverage::default()
    };

    let (mut previous, mut ranks): (Option<Map<'_>>, Ranks) = (None, Ranks::default());
    for (s, &top) in tops.iter().enumerate() {
        let steps = level(s)?;
        let map = Map::new(algebra, s, &modules[s + 1], &modules[s], &steps)?;
        // The generators of the next level are checked against the kernel of this one.
        let reach = tops.get(s + 1).map_or(top, |&next| top.max(next));
        ranks = ranks.next(presentation, &map, top.min(exact_through), reach.min(exact_through))?;

        let zero = Vector::zero(algebra.prime().get());
        let mut identities = Vec::new();
        for step in &steps {
            let (t, composite, preimage) = (
                step.t,
                Fault::NotAComplex { s, t: step.t },
                Fault::WrongPreimage { s, t: step.t },
            );
            if let Some(map) = &previous {
                identities.extend(step.differentials.iter().map(|argument| {
                    (Identity { map, t, argument, value: &zero }, composite.clone())
                }));
            }
            identities.extend(step.decomposables.iter().map(|b| {
                (
                    Identity { map: &map, t, argument: &b.preimage, value: &b.value },
                    preimage.clone(),
                )
            }));
        }
        let outcomes = identities.par_iter().enumerate().map(|(i, (identity, fault))| {
            let mut rng = Rng::with_seed(effort.seed ^ (s as u64) << 32 ^ i as u64);
            identity.check(presentation, &limits, &mut rng).ok_or_else(|| fault.clone())
        });
        for outcome in outcomes.collect::<Vec<_>>() {
            let (checked, components) = outcome?;
            coverage.identities += 1;
            if checked == components {
                coverage.identities_in_full += 1;
            } else {
                coverage.other_components += components;
                coverage.sampled_components += checked;
            }
        }
        drop(identities);
        previous = Some(map);
    }
    Ok(coverage)
}

/// The highest degree through which the sum of `cost` is within `budget`.
fn affordable(
    region: &steenrod_engine::Region,
    budget: f64,
    cost: impl Fn(usize, i32) -> f64,
) -> i32 {
    let (tops, mut spent) = (region.tops(), 0.0);
    let highest = tops.iter().copied().max().unwrap_or(region.bottom() - 1);
    let over = (region.bottom()..=highest).find(|&t| {
        spent +=
            (0..tops.len()).filter(|&s| region.contains(s, t)).map(|s| cost(s, t)).sum::<f64>();
        spent > budget
    });
    over.map_or(highest, |t| t - 1)
}
