//! The engine against plain linear algebra, and the checker against damaged resolutions.

use std::sync::Arc;

use fastrand::Rng;
use steenrod_algebra::{Algebra, Presentation, Prime, Profile, Term};
use steenrod_engine::{InstructionSet, Range, Region, Resolution, Settings, ShortStep, Step};
use steenrod_ext::{Coverage, Dimensions, Effort, Fault, verify, verify_short};

fn resolve(module: &Presentation, range: Range, settings: Settings) -> (Region, Vec<Step>) {
    let goal = range.region(module).unwrap();
    let mut resolution = Resolution::new(module.clone(), settings).unwrap();
    let steps = std::iter::from_fn(|| resolution.advance(&goal).unwrap()).flatten().collect();
    (goal, steps)
}

fn check(
    module: &Presentation,
    region: &Region,
    steps: &[Step],
    pairs: f64,
) -> Result<Coverage, Fault> {
    let dimensions = Dimensions::new(
        region.clone(),
        steps.iter().map(|step| ((step.s, step.t), step.differentials.len())),
    );
    let mut effort = Effort::default();
    effort.pairs = pairs;
    verify(
        module,
        &dimensions,
        |s| Ok(steps.iter().filter(|step| step.s == s).cloned().collect()),
        effort,
    )
}

fn random_module(rng: &mut Rng, algebra: &Arc<Algebra>) -> Presentation {
    let q = algebra.prime().q() as i32;
    let generators: Vec<i32> =
        (0..rng.usize(..5)).map(|_| rng.i32(-3..3) * rng.choice([1, q]).unwrap()).collect();
    let relations: Vec<Vec<Term>> = (0..rng.usize(..20))
        .map(|_| {
            let degree = rng.i32(-1..8) * q + rng.i32(..).rem_euclid(2);
            let bases = generators.iter().enumerate().filter(|&(_, &d)| d <= degree);
            let terms = bases.flat_map(|(generator, d)| {
                algebra.basis((degree - d) as usize).milnor().iter().map(move |&m| (generator, m))
            });
            terms
                .map(|(generator, operation)| Term {
                    generator,
                    operation,
                    coefficient: rng.u8(..algebra.prime().get()) * u8::from(rng.bool()),
                })
                .collect()
        })
        .collect();
    Presentation::new(algebra.clone(), &generators, relations).unwrap()
}

#[test]
fn random_modules_get_minimal_resolutions() {
    let rng = &mut Rng::with_seed(5);
    let sets: Vec<_> = InstructionSet::available().collect();
    let [two, three, five] = [2, 3, 5].map(|p| Prime::new(p).unwrap());
    let algebras = [
        (two, Profile::full(), 30),
        (two, Profile::a(two, 2).unwrap(), 50),
        (two, Profile::new(two, &[Some(0), Some(1)], None, 0).unwrap(), 50),
        (three, Profile::full(), 70),
        (three, Profile::a(three, 1).unwrap(), 60),
        (five, Profile::full(), 140),
    ];
    for (prime, profile, span) in algebras {
        let algebra = Arc::new(Algebra::with_profile(prime, profile));
        let mut generators = 0;
        for round in 0..24 {
            let module = random_module(rng, &algebra);
            let top = i64::from(module.bottom()) + span;
            let range = if round % 2 == 0 {
                Range::default().max_t(top)
            } else {
                Range::default().max_stem(top - 6).max_s(6)
            };
            let mut settings = Settings::default();
            (settings.seed, settings.instruction_set) = (rng.u64(..), sets[round % sets.len()]);
            let (region, steps) = resolve(&module, range, settings);
            let coverage = check(&module, &region, &steps, f64::INFINITY)
                .unwrap_or_else(|fault| panic!("{fault}: {module:?}"));
            assert_eq!(
                (coverage.identities_in_full, coverage.exact_through),
                (coverage.identities, top as i32)
            );
            generators += coverage.generators;
        }
        assert!(generators > 200, "the modules are too dull: {generators} generators");
    }
}

fn sphere(max_t: i64) -> (Presentation, Region, Vec<Step>) {
    let sphere = Presentation::trivial(Arc::new(Algebra::new(Prime::TWO)));
    let (region, steps) = resolve(&sphere, Range::default().max_t(max_t), Settings::default());
    (sphere, region, steps)
}

#[test]
fn each_kind_of_damage_is_found() {
    let (sphere, region, steps) = sphere(24);
    let damaged = |s: usize, t: i32, damage: &dyn Fn(&mut Step)| {
        let mut steps = steps.clone();
        damage(steps.iter_mut().find(|step| (step.s, step.t) == (s, t)).unwrap());
        check(&sphere, &region, &steps, f64::INFINITY).unwrap_err()
    };
    // The leading term of a differential is not a cycle, so the rest is not one either.
    let behead = |step: &mut Step| {
        let lead = step.differentials[0].last().unwrap();
        step.differentials[0].add_entry(lead, 1);
    };
    let (s, t) = (4, 24); // g
    assert_eq!(damaged(s, t, &behead), Fault::NotAComplex { s, t });
    assert_eq!(damaged(s, t, &|step| step.differentials.clear()), Fault::NotExact { s, t });
    assert_eq!(
        damaged(s, t, &|step| step.differentials.push(step.differentials[0].clone())),
        Fault::NotMinimal { s, t }
    );
    assert_eq!(
        damaged(s, t, &|step| step.differentials[0].add_entry(1 << 20, 1)),
        Fault::Shape { s, t }
    );
    assert_eq!(
        damaged(1, 3, &|step| step.decomposables[0].preimage.add_entry(0, 1)),
        Fault::WrongPreimage { s: 1, t: 3 }
    );
    // h1 has degree 2, as h0² has. A unit coefficient on it is the second coordinate.
    assert_eq!(
        damaged(2, 2, &|step| step.differentials[0].add_entry(1, 1)),
        Fault::NotMinimal { s: 2, t: 2 }
    );
}

#[test]
fn a_small_effort_samples_and_says_so() {
    let (sphere, region, mut steps) = sphere(50);
    let coverage = check(&sphere, &region, &steps, 1e5).unwrap();
    assert!(
        (10..50).contains(&coverage.full_through) && (10..50).contains(&coverage.exact_through)
    );
    assert!(
        0 < coverage.sampled_components && coverage.sampled_components < coverage.other_components
    );
    assert!(coverage.identities_in_full < coverage.identities);

    for step in steps.iter_mut().filter(|step| step.t > 46 && step.s > 3) {
        for differential in &mut step.differentials {
            let last = differential.last().unwrap();
            differential.add_entry(last, 1);
            differential.add_entry(0, u8::from(differential.last().is_none()));
        }
    }
    assert!(check(&sphere, &region, &steps, 1e5).is_err());
}

#[test]
fn a_short_preimage_must_give_its_lead() {
    for (p, max_t) in [(2, 30), (3, 60)] {
        let sphere = Presentation::trivial(Arc::new(Algebra::new(Prime::new(p).unwrap())));
        let goal = Range::default().max_t(max_t).region(&sphere).unwrap();
        let mut resolution = Resolution::new(sphere.clone(), Settings::default()).unwrap();
        let steps: Vec<_> =
            std::iter::from_fn(|| resolution.next_degree(&goal).unwrap()).flatten().collect();
        let check = |steps: &[ShortStep]| {
            let level = |s| Ok(steps.iter().filter(|step| step.s == s).cloned().collect());
            let mut effort = Effort::default();
            effort.pairs = f64::INFINITY;
            verify_short::<Fault>(&sphere, &Dimensions::of(&resolution), level, effort)
        };
        let coverage = check(&steps).unwrap();
        assert_eq!(coverage.identities_in_full, coverage.identities);

        let damaged = steps.iter().enumerate().filter(|(_, step)| !step.decomposables.is_empty());
        for (i, &ShortStep { s, t, .. }) in damaged.step_by(5) {
            let mut wrong = steps.clone();
            wrong[i].decomposables[0].preimage.scale(0);
            assert_eq!(check(&wrong), Err(Fault::WrongPreimage { s, t }));
            wrong[i].decomposables[0].lead = 1 << 20;
            assert_eq!(check(&wrong), Err(Fault::Shape { s, t }));
        }
    }
}
