//! The sphere against Lin's table, and the promise that differentials are canonical.

use std::sync::Arc;

use steenrod_algebra::{Algebra, Milnor, Presentation, Prime, Profile, Term};
use steenrod_engine::{
    Cluster, Error, InstructionSet, Range, RangeError, Resolution, Settings, Step,
};

fn sphere(p: i64) -> Presentation {
    Presentation::trivial(Arc::new(Algebra::new(Prime::new(p).unwrap())))
}

fn resolve(module: &Presentation, settings: Settings, ranges: &[Range]) -> Resolution {
    let mut resolution = Resolution::new(module.clone(), settings).unwrap();
    for range in ranges {
        resolution.extend(&range.region(module).unwrap()).unwrap();
    }
    resolution
}

fn differentials(resolution: &Resolution) -> Vec<Vec<Vec<Term>>> {
    let levels = 0..resolution.region().tops().len();
    levels
        .map(|s| (0..).map_while(|generator| resolution.differential(s, generator)).collect())
        .collect()
}

fn t(bound: i64) -> Range {
    Range::default().max_t(bound)
}

fn stem(stem: i64, s: i64) -> Range {
    Range::default().max_stem(stem).max_s(s)
}

#[test]
fn the_sphere_has_lins_dimensions() {
    let table = include_str!("../../../reference/sphere/p2-t200.csv").lines().skip(1);
    let table: Vec<Vec<i32>> =
        table.map(|line| line.split(',').map(|n| n.parse().unwrap()).collect()).collect();
    for range in [
        t(0),
        t(105),
        stem(40, 130),
        stem(70, 9),
        t(90).max_s(3),
        t(70).max_s(6),
        t(70).max_stem(50).max_s(30),
    ] {
        let resolution = resolve(&sphere(2), Settings::default(), &[range]);
        for (s, t) in resolution.region().bidegrees() {
            let expected = table
                .iter()
                .find(|row| row[1..3] == [s as i32, t])
                .map_or(0, |row| row[3] as usize);
            assert_eq!(resolution.dimension(s, t), Some(expected), "s = {s}, t = {t}");
        }
        assert_eq!(resolution.dimension(1, resolution.region().tops()[0] + 2), None);
    }
}

#[test]
fn the_first_differentials_are_the_adem_relations() {
    let resolution = resolve(&sphere(2), Settings::default(), &[t(4)]);
    let term = |generator, r: &[u16]| Term { generator, operation: Milnor::p(r), coefficient: 1 };
    assert_eq!(resolution.differential(1, 1), Some(vec![term(0, &[2])]));
    assert_eq!(resolution.differential(2, 0), Some(vec![term(0, &[1])]));
    // Sq3 Sq1 + Sq2 Sq2 = 0. Since Sq(3) = Sq1 Sq2 and Sq(0,1) Sq1 = Sq(3) Sq1, the lead of
    // Sq1 · h0 divides Sq(3) · h0 and the normal form has Sq(0,1).
    assert_eq!(resolution.differential(2, 1), Some(vec![term(0, &[0, 1]), term(1, &[2])]));
    assert_eq!(resolution.differential(2, 2), None);
}

#[test]
fn differentials_depend_on_nothing_but_the_module() {
    for (p, top) in [(2, 76), (3, 110)] {
        let module = sphere(p);
        let expected = differentials(&resolve(&module, Settings::default(), &[t(top)]));
        let orders = [
            vec![t(top)],
            vec![stem(20, 12), t(top).max_s(3), t(top).max_stem(40), t(top - 9), t(top)],
            vec![t(top).max_stem(0), t(top).max_s(0), t(top).max_s(7), stem(3, 3), t(top)],
        ];
        for (i, instruction_set) in InstructionSet::available().cycle().take(3).enumerate() {
            let mut settings = Settings::default();
            (settings.instruction_set, settings.seed) = (instruction_set, 1 + i as u64);
            let pool = rayon::ThreadPoolBuilder::new().num_threads([1, 3, 7][i]).build().unwrap();
            let resolution = pool.install(|| resolve(&module, settings, &orders[i]));
            assert!(differentials(&resolution) == expected, "p = {p}, run {i}");
        }
    }
}

#[test]
fn many_threads_and_little_memory_change_nothing() {
    for (p, range) in [(2, t(96).max_s(9)), (3, t(190).max_s(9))] {
        let module = sphere(p);
        let expected = differentials(&resolve(&module, Settings::default(), &[range]));
        for (threads, scratch) in [(12, usize::MAX), (2, 0)] {
            let mut settings = Settings::default();
            settings.scratch = scratch;
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let resolution = pool.install(|| resolve(&module, settings, &[range]));
            assert!(differentials(&resolution) == expected, "p = {p}, {threads} threads");
        }
    }
}

#[test]
fn a_restored_resolution_goes_on_as_the_original() {
    let module = sphere(2);
    let (part, whole) = (stem(30, 10).region(&module).unwrap(), t(50).region(&module).unwrap());
    let mut original = Resolution::new(module.clone(), Settings::default()).unwrap();
    let degrees: Vec<Vec<Step>> = std::iter::from_fn(|| original.advance(&part).unwrap()).collect();
    let restore = |degrees: Vec<Vec<Step>>| {
        Resolution::restore::<Error>(
            module.clone(),
            Settings::default(),
            part.clone(),
            degrees.into_iter().map(Ok),
        )
    };

    let mut restored = restore(degrees.clone()).unwrap();
    restored.extend(&whole).unwrap();
    original.extend(&whole).unwrap();
    assert!(differentials(&restored) == differentials(&original));

    let mut repeated = degrees.clone();
    repeated.insert(5, degrees[4].clone());
    assert!(matches!(restore(repeated), Err(Error::Inconsistent { t: 4, .. })));
}

#[test]
fn short_steps_are_the_same_on_any_threads_and_rebuild_the_resolution() {
    for (p, top) in [(2, 100), (3, 200)] {
        let module = sphere(p);
        let [part, whole] = [top - 8, top].map(|top| t(top).region(&module).unwrap());
        let run = |threads, resolution: &mut Resolution, goal| -> Vec<_> {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| std::iter::from_fn(|| resolution.next_degree(goal).unwrap()).collect())
        };
        let [mut one, mut other] =
            [0, 1].map(|_| Resolution::new(module.clone(), Settings::default()).unwrap());
        let mut degrees = run(1, &mut one, &part);
        assert!(run(3, &mut other, &part) == degrees);
        let rebuild = |degrees: &[Vec<_>]| {
            let (degrees, settings) = (degrees.iter().cloned().map(Ok), Settings::default());
            Resolution::from_steps::<Error>(
                Cluster::default(),
                module.clone(),
                settings,
                part.clone(),
                degrees,
            )
        };
        assert!(run(2, &mut rebuild(&degrees).unwrap(), &whole) == run(1, &mut one, &whole));

        let step =
            degrees[30..].iter_mut().flatten().find(|step| !step.decomposables.is_empty()).unwrap();
        let (s, t) = (step.s, step.t);
        step.decomposables[0].preimage.scale(0);
        assert_eq!(rebuild(&degrees).err(), Some(Error::Inconsistent { s, t }));
    }
}

#[test]
fn ranges_are_checked() {
    let module = sphere(2);
    assert!(t(511).region(&module).is_ok() && stem(509, 4095).region(&module).is_ok());
    assert_eq!(t(512).region(&module), Err(RangeError::AlgebraDegree { needed: 512, limit: 511 }));
    assert!(matches!(
        stem(i64::MAX, i64::MAX).region(&module),
        Err(RangeError::AlgebraDegree { .. })
    ));
    assert!(matches!(stem(5, 4096).region(&module), Err(RangeError::Limit { name: "s", .. })));
    assert!(matches!(t(-1).region(&module), Err(RangeError::Empty { .. })));
    assert_eq!(Range::default().max_stem(9).region(&module), Err(RangeError::Infinite));
    assert_eq!(Range::default().max_s(9).region(&module), Err(RangeError::Infinite));
}

#[test]
fn a_finite_algebra_has_no_limit_on_degree() {
    // Over A(1) the chart is that of ko: towers in stems 4k, and single classes in 8k + 1, 8k + 2.
    let algebra = Algebra::with_profile(Prime::TWO, Profile::a(Prime::TWO, 1).unwrap());
    let resolution =
        resolve(&Presentation::trivial(Arc::new(algebra)), Settings::default(), &[t(620)]);
    for (s, t) in resolution.region().bidegrees() {
        let (stem, s4) = (t - s as i32, s as i32 - (t - s as i32) / 8 * 4);
        let expected = matches!((stem % 8, s4), (0, 0..) | (1, 1) | (2, 2) | (4, 3..));
        assert_eq!(resolution.dimension(s, t), Some(expected.into()), "s = {s}, t = {t}");
    }
}
