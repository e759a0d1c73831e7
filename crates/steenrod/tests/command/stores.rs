//! A store grows from any first range, and its readers and its writer leave each other alone.

use std::fs;

use steenrod::engine::Settings;
use steenrod::store::Store;

use crate::{cases, classes, info, refusal, spaced, stdout, steenrod};

#[test]
fn a_store_grows_wherever_the_first_range_cut_the_module() {
    for (module, cuts, top, total) in [
        ("tmf ^ tmf", &[7, 8][..], 30, Some(237)),
        ("ko ^ ko", &[0, 2, 3, 4], 20, Some(135)),
        ("HP0_inf", &[3], 20, Some(113)),
        ("S0 + RP50_inf", &[20, 49, 50], 60, Some(388)),
        ("HZ + ko ^ HP0_inf", &[3], 14, None),
        ("(HZ + HP0_inf)[2]", &[5], 14, None),
        ("S0 + CP20_inf|-p|3", &[20], 50, None),
        ("ko|--over|A(1)", &[3], 14, None),
        ("dual(RP1_1500)[1500]", &[0, 3], 9, None),
    ] {
        let folder = cases();
        let ext = |words: String| classes(folder.path(), &format!("ext|{module}|{words}"));
        let expected = ext(format!("--max-t|{top}|--store|whole"));
        assert_eq!(total.unwrap_or(expected.len()), expected.len(), "{module}");
        for cut in cuts {
            ext(format!("--max-t|{cut}|--store|s{cut}"));
            assert_eq!(ext(format!("--max-t|{top}|--store|s{cut}")), expected, "{module}");
            let fingerprint = |store: &str| info(folder.path(), store, "fingerprint");
            assert_eq!(fingerprint(&format!("s{cut}")), fingerprint("whole"), "{module}");
        }
    }
    let folder = cases();
    let restrict = |words| {
        stdout(&mut steenrod(folder.path(), &format!("restrict HP0_inf --to A(1) {words}")))
    };
    restrict("--max-t 3 --store e --target-store f");
    assert_eq!(restrict("--max-t 20 --store e --target-store f"), restrict("--max-t 20"));
    assert!(refusal(&mut steenrod(folder.path(), "ext S0 --max-t 20 --store e")).contains("holds"));
}

#[test]
fn products_are_added_in_a_range_of_another_shape() {
    let folder = cases();
    let ring = |words: &str| stdout(&mut steenrod(folder.path(), &format!("ring {words}")));
    for (module, first, second) in [
        ("RP1_inf", "--max-stem 20 --max-s 4", "--max-stem 10 --max-s 8"),
        ("HP0_inf", "--max-t 9 --max-s 1", "--max-t 6"),
    ] {
        ring(&format!("{module} {first} --store {module}.db"));
        assert_eq!(
            ring(&format!("{module} {second} --store {module}.db")),
            ring(&format!("{module} {second}"))
        );
    }
}

#[test]
fn a_finite_modules_store_is_not_taken_over() {
    let folder = cases();
    let ext = |words: &str| steenrod(folder.path(), &format!("ext {words} --store s.db"));
    stdout(&mut ext("skeleton(j,40) --max-t 20"));
    assert!(refusal(&mut ext("skeleton(j,24) --max-t 30")).contains("holds"));
    stdout(&mut ext("skeleton(j,40) --max-t 30"));
}

#[test]
fn a_stored_range_needs_no_lock() {
    let folder = cases();
    let folder = folder.path();
    stdout(&mut steenrod(folder, "ring S0 --max-t 24 --store L.db"));
    stdout(&mut steenrod(folder, "ext S0 --max-t 50 --store L.db"));
    let questions = [
        "eval|<h1,h0,h1>",
        "eval|<h3,h0^4,h1>",
        "restrict|S0|--to|A(1)|--max-t|20",
        "export|S0|--max-t|20|--to|bruner|-o|lo",
        // These need products that are not stored.
        "ring|S0|--max-t|50",
        "products|S0|--by|d0|--max-t|50",
    ];
    let before = fs::read(folder.join("L.db")).unwrap();
    let writer =
        Store::open(folder.join("L.db")).unwrap().into_writer(Settings::default()).unwrap();
    let run = |words: String| stdout(&mut spaced(folder, &words));
    for question in questions {
        assert_eq!(run(format!("{question}|--store|L.db")), run(question.to_owned()));
    }
    // A shared store is continued in memory, if need be.
    for question in
        ["ring|C2|--max-t|20", "ring|C2|--max-t|56", "eval|<h1,h0,m(0,0,0)>|--module|C2"]
    {
        let shared = run(format!("{question}|--store|C2.db|--sphere-store|L.db"));
        assert_eq!(shared, run(question.to_owned()));
    }
    assert!(
        refusal(&mut steenrod(folder, "ext S0 --max-t 51 --store L.db")).contains("is writing")
    );
    drop(writer);
    assert!(fs::read(folder.join("L.db")).unwrap() == before);
}
