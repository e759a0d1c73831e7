//! Products, from their definition.
//!
//! A class y at (s, t) lifts to maps f_k: F_(s+k) → F′_k into the resolution of F_p, which lower degrees by t.
//! f_0 takes y's generator to that of F′_0 and the others to zero, and d f_k = f_(k−1) d. Then x · y is
//! (−1)^(stem(x) s) times x ∘ f_k, whichever such maps are taken.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::apply::{Job, Watcher, apply};
use crate::error::{Cause, Error, first};
use crate::module::{Elements, Map, Vector};
use crate::{Class, Hints, Multiples, Resolution};

impl Resolution {
    /// Lifts some classes, all together, and checks that their multiples are as claimed. `ring` resolves F_p, and
    /// the hints are for that. The products are proved if both resolutions are.
    ///
    /// # Errors
    /// A fault at the bidegree of a class whose multiples are wrong, or that the watcher stopped it.
    pub fn check_multiples(
        &self,
        ring: &Self,
        all: &[Multiples],
        hints: Hints<'_>,
        watcher: Watcher<'_>,
    ) -> Result<(), Error> {
        let fault = |y: Class, cause: Cause| (y.t, usize::from(y.s), cause);
        for resolution in [self, ring] {
            resolution.shapes.get_or_init(|| resolution.check_shapes(i32::MAX)).clone()?;
        }
        first(
            all.iter()
                .filter(|claim| !self.reaches(ring, claim))
                .map(|claim| fault(claim.class, Cause::Shape)),
        )?;

        let mut maps: Vec<Map> = all.iter().map(|claim| self.cocycle(ring, claim.class)).collect();
        let mut found = vec![Vec::new(); all.len()];
        let levels = all.iter().map(|claim| claim.tops.len()).max().unwrap_or(0);
        for k in 0..levels {
            if k > 0 {
                maps =
                    self.lift(ring, k, all, &maps, hints, &|_| watcher(k as f64 / levels as f64))?;
            }
            for ((claim, map), found) in
                all.iter().zip(&maps).zip(&mut found).filter(|((claim, _), _)| k < claim.tops.len())
            {
                for Elements { coordinates, vectors } in map.values() {
                    let t = coordinates.degree;
                    let units =
                        coordinates.offset(ring.modules[k + 1].below(t))..coordinates.dimension();
                    for (to, value) in (0..).zip(vectors) {
                        found.extend(value.entries(units.clone()).map(|(index, c)| {
                            let x = Class { s: k as u16, t, index: index as u32 };
                            (
                                x,
                                to,
                                self.algebra.field.signed(x.stem() * i64::from(claim.class.s), c),
                            )
                        }));
                    }
                }
            }
        }
        found.iter_mut().for_each(|terms| terms.sort_unstable());
        let wrong = all.iter().zip(found).filter(|(claim, found)| claim.terms != *found);
        first(wrong.map(|(claim, _)| fault(claim.class, Cause::WrongProduct(claim.class.index))))
    }

    /// Whether a class exists, both resolutions go as far as its maps, and each map as far as the next one needs.
    fn reaches(&self, ring: &Self, Multiples { class, tops, .. }: &Multiples) -> bool {
        let s = usize::from(class.s);
        self.contains(s, class.t)
            && (class.index as usize) < self.modules[s + 1].generators_in(class.t).len()
            && tops.is_sorted_by(|a, b| *b <= a + 1)
            && tops.iter().enumerate().all(|(k, &top)| {
                top >= 0 && ring.contains(k, top) && self.contains(s + k, class.t + top)
            })
    }

    /// f_0.
    fn cocycle(&self, ring: &Self, y: Class) -> Map {
        let (source, mut map) = (&self.modules[usize::from(y.s) + 1], Map::new(y.t));
        let value =
            |i: usize| Vector::new(self.algebra.field, 0, &[u8::from(i == y.index as usize)]);
        let vectors = (0..source.generators_in(y.t).len()).map(value).collect();
        map.define(
            source,
            Elements { coordinates: ring.modules[1].coordinates(&ring.algebra, 0), vectors },
        );
        map
    }

    /// The f_k from the f_(k−1).
    fn lift(
        &self,
        ring: &Self,
        k: usize,
        all: &[Multiples],
        maps: &[Map],
        hints: Hints<'_>,
        watcher: Watcher<'_>,
    ) -> Result<Vec<Map>, Error> {
        // Each map's differentials to take, with the degree in F′ that they go to.
        let mut wanted = Vec::new();
        for (i, Multiples { class, tops, .. }) in
            all.iter().enumerate().filter(|(_, claim)| k < claim.tops.len())
        {
            let own = |t: i32| Some((i, t, &self.d[usize::from(class.s) + k].on(class.t + t)?.1));
            wanted.extend((k as i32..=tops[k]).filter_map(own));
        }
        let job =
            |&(i, _, xs)| Job { map: &maps[i], target: &ring.modules[k], xs, floor: i32::MIN };
        let jobs: Vec<_> = wanted.iter().map(job).collect();
        let (mut degrees, mut xs) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::<_, Vec<_>>::new());
        for (&(i, t, own), images) in wanted.iter().zip(apply(&self.algebra, &jobs, watcher)?) {
            degrees.entry(t).or_default().push((i, own));
            xs.entry(t).or_default().extend(images);
        }
        let xs: Vec<_> = xs.into_iter().collect();

        let mut next: Vec<_> = maps.iter().map(|map| Map::new(map.lowering)).collect();
        for (own, ys) in degrees.values().zip(ring.solve(hints, k, &xs, Cause::NoPreimage)?) {
            let mut values = ys.vectors.into_iter();
            for &(i, xs) in own {
                let vectors = values.by_ref().take(xs.vectors.len()).collect();
                let source = &self.modules[usize::from(all[i].class.s) + k + 1];
                next[i]
                    .define(source, Elements { coordinates: Arc::clone(&ys.coordinates), vectors });
            }
        }
        Ok(next)
    }
}
