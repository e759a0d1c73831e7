//! The dimensions that are found without the module's resolution, against that resolution.

use fastrand::Rng;
use steenrod::algebra::{Module, Presentation, Term};
use steenrod::engine::{Range, Resolution, Settings};
use steenrod::ext::Dimensions;
use steenrod::formats::{ModuleOptions, find_module};
use steenrod::{Ext, Options};

fn module(text: &str, p: i64, over: &str) -> Module {
    let mut options = ModuleOptions::default();
    options.prime = Some(steenrod::algebra::Prime::new(p).unwrap());
    options.over = Some(over.to_owned());
    find_module(text, &options).unwrap().module
}

fn assert_agrees(module: &Module, range: Range, name: &str) {
    let presentation = module.presentation(range.reach(module).unwrap()).unwrap().0;
    let goal = range.region(&presentation).unwrap();
    let mut resolution = Resolution::new(presentation, Settings::default()).unwrap();
    resolution.extend(&goal).unwrap();
    let direct = Ext::new(name, module, Options::default()).dimensions(range).unwrap();
    assert_eq!(direct, Dimensions::of(&resolution), "{name} over {}", module.algebra());
}

#[test]
fn generators_and_relations_are_those_of_the_resolution() {
    let at_two = ["Joker ^ RPm3_6", "RP1_inf ^ RP1_inf", "dual(RP1_9) + j"];
    let anywhere =
        ["S0", "Cp ^ CPm2_inf", "truncate(HZ, 3)", "skeleton(HFp, 17)[-1] + HP1_9", "Cp ^ Cp ^ ku"];
    for (p, top, algebras) in [
        (
            2,
            36,
            &["A", "A(0)", "A(1)", "A(2)", "A(3)", "E(2)", "(2,2,1)", "(0,inf)", "(1,2,...)"][..],
        ),
        (
            3,
            75,
            &[
                "A",
                "A(0)",
                "A(1)",
                "A(2)",
                "E(2)",
                "(0,inf)",
                "(inf) without Q0",
                "(1,1) with no Q",
            ],
        ),
        (5, 110, &["A", "A(1)", "(1)"]),
    ] {
        for (over, text) in algebras.iter().flat_map(|over| {
            anywhere.iter().chain(at_two.iter().filter(|_| p == 2)).map(move |text| (over, text))
        }) {
            assert_agrees(&module(text, p, over), Range::default().max_stem(top).max_s(1), text);
        }
    }
    // Here Q8 Q8 = 0 has a higher degree than the algebra.
    assert_agrees(&module("RP1_1100", 2, "E(8)"), Range::default().max_t(1100).max_s(1), "RP");
}

#[test]
fn a_presented_module_is_the_sum_of_its_induced_summands() {
    let (rng, mut smaller) = (&mut Rng::with_seed(15), 0);
    for (p, depth, top) in [(2, 8, 30), (3, 22, 70)] {
        let algebra = module("S0", p, "A").algebra().clone();
        for round in 0..60 {
            let degrees: Vec<i32> = (0..rng.usize(1..5)).map(|_| rng.i32(-2..3)).collect();
            let relation = |_| {
                let (degree, mut terms) = (rng.i32(..).rem_euclid(depth), Vec::new());
                for (generator, d) in degrees.iter().enumerate().filter(|(_, d)| **d <= degree) {
                    let operation = rng.choice(algebra.basis((degree - d) as usize).milnor());
                    let term = |&operation| Term { generator, operation, coefficient: 1 };
                    terms.extend(operation.filter(|_| rng.bool()).map(term));
                }
                terms
            };
            let relations: Vec<_> = (0..round % 7).map(relation).collect();
            let presentation = Presentation::new(algebra.clone(), &degrees, relations).unwrap();
            let presented = Module::from_presentation(presentation, None).unwrap();
            smaller += presented.summands().unwrap().len();
            let smashed = presented.smash(&module("Cp", p, "A")).unwrap();
            assert_agrees(&presented, Range::default().max_t(top), "random");
            assert_agrees(&presented, Range::default().max_t(top).max_s(1), "random");
            if !presented.cells(2).unwrap().degrees().is_empty() {
                assert_agrees(&smashed, Range::default().max_t(top / 2), "random ^ Cp");
            }
        }
    }
    assert!(smaller > 140, "{smaller}");
}
