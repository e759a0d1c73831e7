//! The fast engine against the general theory, which shares none of its Gröbner code.

use std::collections::BTreeMap;
use std::sync::Arc;

use fastrand::Rng;
use steenrod_algebra::{Algebra, Filtered, Lifts, Presentation, Prime, Profile, Term};
use steenrod_engine::{Range, Resolution, Settings};
use steenrod_groebner::{self as general, FilteredAlgebra};

/// Compares the dimensions, and with Milnor lifts the differentials. Returns the number of classes.
fn compare(module: &Presentation, max_t: i32, lifts: Lifts) -> usize {
    let mut fast = Resolution::new(module.clone(), Settings::default()).unwrap();
    fast.extend(&Range::default().max_t(max_t.into()).region(module).unwrap()).unwrap();

    let algebra = Filtered::new(module.algebra().clone(), lifts);
    let degrees = module.generators().iter().map(|&degree| degree.into()).collect();
    let free = general::FreeModule::new(&algebra, degrees).with_bound(Some(max_t.into()));
    let relations: Vec<_> = module
        .relations()
        .iter()
        .filter(|r| r.degree <= max_t)
        .map(|r| algebra.import_terms(&r.terms))
        .collect();
    let slow = general::Resolution::degree_by_degree(&free, &relations, usize::MAX).unwrap();

    let dimensions =
        fast.region().bidegrees().map(|(s, t)| ((s, t.into()), fast.dimension(s, t).unwrap()));
    assert_eq!(
        dimensions.filter(|&(_, dimension)| dimension > 0).collect::<BTreeMap<_, _>>(),
        slow.betti_numbers()
    );
    if lifts == Lifts::Milnor {
        let augmentation: Vec<_> = slow.generators.iter().map(|&i| algebra.one().at(i)).collect();
        for (s, images) in [&augmentation].into_iter().chain(&slow.differentials).enumerate() {
            for (i, image) in images.iter().enumerate() {
                assert!(
                    algebra.import_terms(&fast.differential(s, i).unwrap()) == *image,
                    "s = {s}, generator {i} of {module:?}"
                );
            }
        }
    }
    slow.ranks().iter().sum()
}

fn sphere(p: i64) -> Presentation {
    Presentation::trivial(Arc::new(Algebra::new(Prime::new(p).unwrap())))
}

#[test]
fn the_spheres_agree() {
    for (p, max_t) in [(2, 40), (3, 80), (5, 150)] {
        assert!(compare(&sphere(p), max_t, Lifts::Milnor) > max_t as usize);
        compare(&sphere(p), max_t * 2 / 3, Lifts::OrderedProducts);
    }
}

#[test]
fn random_modules_agree() {
    let (rng, three) = (&mut Rng::with_seed(8), Prime::new(3).unwrap());
    for (prime, profile, span) in [
        (Prime::TWO, Profile::full(), 22),
        (Prime::TWO, Profile::a(Prime::TWO, 2).unwrap(), 30),
        (three, Profile::full(), 50),
    ] {
        let (algebra, mut classes) = (Arc::new(Algebra::with_profile(prime, profile)), 0);
        for _ in 0..25 {
            let generators: Vec<i32> = (0..rng.usize(1..5)).map(|_| rng.i32(-4..5)).collect();
            let relation = |_| {
                let (degree, mut terms) = (rng.i32(-3..14), Vec::new());
                for (generator, &d) in generators.iter().enumerate().filter(|&(_, &d)| d <= degree)
                {
                    let operations = algebra.basis((degree - d) as usize).milnor().iter();
                    terms.extend(operations.map(|&operation| Term {
                        generator,
                        operation,
                        coefficient: rng.u8(..prime.get()),
                    }));
                }
                terms
            };
            let module =
                Presentation::new(algebra.clone(), &generators, (0..8).map(relation)).unwrap();
            classes += compare(&module, module.bottom() + span, Lifts::Milnor);
        }
        assert!(classes > 200, "the modules are too dull: {classes} classes");
    }
}
