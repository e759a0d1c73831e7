//! A resolution as the plain data that the checker takes, and the engine as the source of its hints.

use std::ops::RangeInclusive;

use steenrod_algebra::{Presentation, Term};
use steenrod_checker as checker;
use steenrod_engine::{self as engine, Cluster, Region, Resolution, Settings, ShortStep, Vector};
use steenrod_store::Store;

use crate::Error;

/// What a store claims through some degree.
pub(super) struct Claim {
    pub resolution: checker::Resolution,
    /// That degree, which is lower than was asked for if some damage kept the rest from being read.
    pub through: i32,
    pub damage: Option<Error>,
    /// The degree of each step, and its number of differentials in s > 0 and of other elements.
    elements: Vec<(i32, usize)>,
}

impl Claim {
    pub(super) fn read(store: &Store, mut through: i32) -> Self {
        let (mut steps, mut elements) = (Vec::new(), Vec::new());
        let read = store.for_each_step(
            |_, t| t <= through,
            |step| {
                let cycles = if step.s == 0 { 0 } else { step.differentials.len() };
                elements.push((step.t, cycles + step.decomposables.len() + step.relations.len()));
                steps.push(plain(&step));
            },
        );
        let region = store.dimensions().region();
        if read.is_err() {
            through = steps.last().map_or(region.bottom(), |step| step.t) - 1;
            // The degree of the last step that was read is whole if it has all its generators.
            let found =
                steps.iter().filter(|step| step.t > through).map(|step| step.differentials.len());
            let stored =
                (0..region.tops().len()).filter_map(|s| store.dimensions().get(s, through + 1));
            through += i32::from(found.sum::<usize>() == stored.sum::<usize>());
            steps.retain(|step| step.t <= through);
        }
        let resolution = resolution(store.presentation(), tops(region, through), steps);
        Self { resolution, through, damage: read.err().map(Error::from), elements }
    }

    /// The number of elements in these degrees whose boundaries are checked.
    pub(super) fn identities(&self, degrees: &RangeInclusive<i32>) -> usize {
        self.elements.iter().filter(|step| degrees.contains(&step.0)).map(|step| step.1).sum()
    }
}

/// Those of the part of a region through a degree.
fn tops(region: &Region, through: i32) -> Vec<i32> {
    region.tops().iter().zip(region.bottom()..=through).map(|(&top, _)| top.min(through)).collect()
}

pub(super) fn plain(step: &ShortStep) -> checker::Step {
    let bytes = |vector: &Vector| vector.as_bytes().to_vec();
    checker::Step {
        s: step.s,
        t: step.t,
        differentials: step.differentials.iter().map(bytes).collect(),
        decomposables: step.decomposables.iter().map(|h| (h.lead, bytes(&h.preimage))).collect(),
    }
}

pub(super) fn resolution(
    module: &Presentation,
    tops: Vec<i32>,
    steps: Vec<checker::Step>,
) -> checker::Resolution {
    let term = |term: &Term| checker::Term {
        coefficient: term.coefficient,
        bocksteins: term.operation.q.into(),
        exponents: term.operation.exponents().iter().map(|&r| r.into()).collect(),
        generator: term.generator,
    };
    let relations = module.relations().iter();
    let module = checker::Presentation {
        prime: module.algebra().prime().get(),
        exponents: module.algebra().profile().exponents().to_vec(),
        bocksteins: module.algebra().profile().bocksteins(),
        generators: module.generators().to_vec(),
        relations: relations
            .map(|relation| (relation.degree, relation.terms.iter().map(term).collect()))
            .collect(),
    };
    checker::Resolution::new(module, tops, steps)
}

/// The engine's resolution at s ≤ 1, through a degree or as far as the engine accepts the steps. If it refuses
/// some, the fault says where.
pub(super) fn first_levels(
    store: &Store,
    mut through: i32,
) -> Result<(Resolution, Option<checker::Error>), Error> {
    let (module, mut steps, mut refusal) = (store.presentation(), Vec::new(), None);
    store.for_each_step(|s, t| s <= 1 && t <= through, |step| steps.push(step))?;
    loop {
        let tops = tops(store.dimensions().region(), through).into_iter().take(2).collect();
        let region = Region::from_tops(module, tops).ok_or(engine::Error::ForeignRegion)?;
        let degrees = steps.chunk_by(|a, b| a.t == b.t).take_while(|same| same[0].t <= through);
        let degrees = degrees.map(|same| Ok(same.to_vec()));
        match Resolution::from_steps(
            Cluster::default(),
            module.clone(),
            Settings::default(),
            region,
            degrees,
        ) {
            Err(engine::Error::Inconsistent { s, t }) if t <= through => {
                (refusal, through) = (
                    Some(checker::Error::Fault { s, t, cause: checker::Cause::NoPreimage }),
                    t - 1,
                );
            }
            resolution => return Ok((resolution?, refusal)),
        }
    }
}

/// See [`checker::Hints`].
pub(super) fn hints(
    resolution: &Resolution,
) -> impl Fn(usize, i32, &[Vec<u8>]) -> Option<Vec<Vec<u8>>> + Sync {
    let prime = resolution.presentation().algebra().prime().get();
    move |s, t, xs| {
        let xs =
            xs.iter().map(|x| Vector::from_bytes(prime, x.clone())).collect::<Option<Vec<_>>>()?;
        Some(resolution.solve(s, t, &xs).ok()?.iter().map(|y| y.as_bytes().to_vec()).collect())
    }
}
