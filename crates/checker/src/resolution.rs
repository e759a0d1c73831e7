//! What a store claims, as plain data and as maps of free modules. `docs/store.md` has the conventions.

use std::sync::OnceLock;

use rayon::prelude::*;

use crate::algebra::Algebra;
use crate::apply::{Job, apply};
use crate::error::{Cause, Error, first};
use crate::module::{Elements, Map, Module, Vector};

/// A module M over a sub-Hopf algebra A of the Steenrod algebra, by generators and relations.
#[derive(Clone, Debug)]
pub struct Presentation {
    /// The prime p.
    pub prime: u8,
    /// A has the Milnor elements with every r_j < p^(e_j). These are e_1, e_2, …, where the last one repeats
    /// and `None` is ∞.
    pub exponents: Vec<Option<u32>>,
    /// At odd p, bit k is set if A has Q_k.
    pub bocksteins: u32,
    /// The degrees of the generators, rising. F_(−1) is free on them.
    pub generators: Vec<i32>,
    /// The relations with their degrees, which are rising. The terms of each are distinct and not zero.
    pub relations: Vec<(i32, Vec<Term>)>,
}

/// A multiple of Q_k Q_l ⋯ P(r_1, r_2, …) times a generator.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Term {
    pub coefficient: u8,
    /// Bit k is set if Q_k is a factor.
    pub bocksteins: u32,
    pub exponents: Vec<u32>,
    pub generator: usize,
}

/// What a store has for one bidegree. Elements are bytes in its coordinates.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Step {
    pub s: usize,
    pub t: i32,
    /// The boundaries of the generators of F_s in degree t.
    pub differentials: Vec<Vec<u8>>,
    /// For s > 0, some elements y of F_s, each after the coordinate that is said to be the lead of d y. The
    /// coordinates of y start with the generators of higher degree than the one in that lead.
    pub decomposables: Vec<(usize, Vec<u8>)>,
}

/// Given s, t and some x in degree t of F_(s−1), it suggests a y for each with d y = x, or for s = 0 with
/// d y = x in M. It is not trusted: a wrong hint can make a check fail, and cannot make it pass.
pub type Hints<'a> = &'a (dyn Fn(usize, i32, &[Vec<u8>]) -> Option<Vec<Vec<u8>>> + Sync);

/// A claim that ⋯ → F_1 → F_0 → M is a minimal resolution, in a range.
pub struct Resolution {
    pub(crate) algebra: Algebra,
    pub(crate) relations: Vec<(i32, Vec<Term>)>,
    /// The lowest degree of M, and the degree through which each F_s is claimed.
    pub(crate) bottom: i32,
    pub(crate) tops: Vec<i32>,
    /// F_(−1), F_0, F_1, …. So d_s goes from `modules[s + 1]` to `modules[s]`.
    pub(crate) modules: Vec<Module>,
    pub(crate) d: Vec<Map>,
    pub(crate) decomposables: Vec<Vec<Decomposables>>,
    /// What part 1 of the proof says of all the degrees, once that is asked.
    pub(crate) shapes: OnceLock<Result<(), Error>>,
}

/// Elements y of one degree of F_s, and the leads that are claimed for the d y.
pub(crate) struct Decomposables {
    pub ys: Elements,
    pub leads: Vec<usize>,
    /// The degree of the generators in those leads.
    pub floor: i32,
}

impl Resolution {
    /// The claim that these steps give each F_s through degree `tops[s]`. It checks nothing yet.
    ///
    /// # Panics
    /// If the range is one that no store has, or the steps are not in it and in order of t and then s.
    pub fn new(module: Presentation, tops: Vec<i32>, steps: Vec<Step>) -> Self {
        let Presentation { prime, exponents, bocksteins, generators, relations } = module;
        assert!(generators.is_sorted() && tops.is_sorted_by(|a, b| *b <= a + 1));
        assert!(steps.is_sorted_by(|a, b| (a.t, a.s) < (b.t, b.s)));
        assert!(steps.iter().all(|step| step.t <= tops[step.s]));
        // A minimal F_s starts in degree `bottom + s` or later, and d∘d goes from there to F_(s−2).
        let bottom = generators.first().copied().unwrap_or(0);
        let needed =
            tops.iter().zip(0..).map(|(top, s): (_, i32)| top - bottom - (s - 2).max(0)).max();
        let algebra =
            Algebra::new(prime, &exponents, bocksteins, needed.unwrap_or(0).max(0) as usize);

        let mut modules: Vec<_> = [Module(generators)]
            .into_iter()
            .chain(tops.iter().map(|_| Module::default()))
            .collect();
        steps.iter().for_each(|step| {
            modules[step.s + 1].0.extend(step.differentials.iter().map(|_| step.t))
        });
        let (mut d, mut all): (Vec<_>, Vec<_>) =
            tops.iter().map(|_| (Map::new(0), Vec::new())).unzip();
        for Step { s, t, differentials, decomposables } in steps {
            let [source, target] = [s + 1, s].map(|s| modules[s].coordinates(&algebra, t));
            let floor =
                |lead: usize| modules[s].0.get(target.generator(lead)).copied().unwrap_or(t);
            for same in decomposables.chunk_by(|a, b| floor(a.0) == floor(b.0)) {
                let floor = floor(same[0].0);
                let start = source.offset(modules[s + 1].below(floor + 1));
                let (leads, vectors) = same
                    .iter()
                    .map(|(lead, y)| (*lead, Vector::new(algebra.field, start, y)))
                    .unzip();
                all[s].push(Decomposables {
                    ys: Elements { coordinates: source.clone(), vectors },
                    leads,
                    floor,
                });
            }
            let vectors: Vec<_> =
                differentials.iter().map(|x| Vector::new(algebra.field, 0, x)).collect();
            if !vectors.is_empty() {
                d[s].define(&modules[s + 1], Elements { coordinates: target, vectors });
            }
        }
        Self {
            algebra,
            relations,
            bottom,
            tops,
            modules,
            d,
            decomposables: all,
            shapes: OnceLock::new(),
        }
    }

    pub(crate) fn contains(&self, s: usize, t: i32) -> bool {
        self.tops.get(s).is_some_and(|&top| t <= top)
    }

    /// The job of applying d_s.
    pub(crate) fn boundaries<'a>(&'a self, s: usize, xs: &'a Elements, floor: i32) -> Job<'a> {
        Job { map: &self.d[s], target: &self.modules[s], xs, floor }
    }

    /// The hints for some x, if they are at least elements of F_s.
    pub(crate) fn ask(
        &self,
        hints: Hints<'_>,
        s: usize,
        t: i32,
        xs: &[Vector],
    ) -> Option<Elements> {
        let (field, xs) = (self.algebra.field, xs.iter().map(Vector::bytes).collect::<Vec<_>>());
        let vectors = hints(s, t, &xs)?.iter().map(|y| Vector::new(field, 0, y)).collect();
        let ys =
            Elements { coordinates: self.modules[s + 1].coordinates(&self.algebra, t), vectors };
        (ys.vectors.len() == xs.len() && ys.fit(field)).then_some(ys)
    }

    /// For s > 0 and some lists of x in F_(s−1), each after its degree: y with d y = x. They are hints, which
    /// this has multiplied out. If one is wrong, the error has this cause.
    pub(crate) fn solve(
        &self,
        hints: Hints<'_>,
        s: usize,
        all: &[(i32, Vec<Vector>)],
        cause: Cause,
    ) -> Result<Vec<Elements>, Error> {
        let ask = |(t, xs): &(i32, Vec<Vector>)| {
            self.ask(hints, s, *t, xs).ok_or(Error::Fault { s, t: *t, cause })
        };
        let ys = all
            .par_iter()
            .map(ask)
            .collect::<Vec<_>>()
            .into_iter()
            .collect::<Result<Vec<_>, _>>()?;
        let jobs: Vec<_> = ys.iter().map(|ys| self.boundaries(s, ys, i32::MIN)).collect();
        let boundaries = apply(&self.algebra, &jobs, &|_| true)?;
        let wrong = all.iter().zip(boundaries).filter(|((_, xs), boundaries)| xs != boundaries);
        first(wrong.map(|((t, _), _)| (*t, s, cause))).map(|()| ys)
    }
}
