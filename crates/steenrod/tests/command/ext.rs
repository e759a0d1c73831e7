use std::fs;

use steenrod::engine::InstructionSet;

use crate::{info, reference, refusal, stdout, steenrod};

#[test]
fn csv_and_json_give_lins_table() {
    let folder = tempfile::tempdir().unwrap();
    let run = |words: &str| stdout(&mut steenrod(folder.path(), words));
    assert_eq!(run("ext S0 --max-t 0 --format csv"), "stem,s,t,dim\n0,0,0,1\n");
    let expected = reference("sphere/p2-t200.csv", |stem, s, t| stem <= 45 && s <= 20 && t <= 60);
    assert_eq!(run("ext S0 --max-stem 45 --max-s 20 --max-t 60 --format csv"), expected);

    let json: serde_json::Value =
        serde_json::from_str(&run("ext S0 --max-stem 1 --max-s 1 --format json")).unwrap();
    let dimensions = [[0, 0, 0], [0, 1, 1], [1, 1, 2]]
        .map(|[stem, s, t]| serde_json::json!({"stem": stem, "s": s, "t": t, "dim": 1}));
    assert_eq!(
        json,
        serde_json::json!({"module": "S0", "prime": 2, "algebra": "A", "max_t_by_s": [1, 2], "total": 3, "dimensions": dimensions})
    );
}

#[test]
fn the_chart_tells_zero_from_not_computed() {
    let chart = stdout(&mut steenrod(&std::env::temp_dir(), "ext S0 --max-t 9"));
    let expected = "\
Ext of S0 over A at p = 2, for t ≤ 9: 18 classes

  │ ↑
4 │ 1 · · · · ·
3 │ 1 · · 1 · · ·
2 │ 1 · 1 1 · · 1 1
1 │ 1 1 · 1 · · · 1 ·
0 │ 1 · · · · · · · · ·
  └─┬───────┬───────┬──
    0       4       8
";
    assert_eq!(chart[..expected.len()], *expected);
}

#[test]
fn bad_arguments_get_one_line_and_make_no_file() {
    let folder = tempfile::tempdir().unwrap();
    for (words, cause) in [
        ("S0 --max-t -1", "t starts at 0"),
        ("S0 --max-stem 5 --max-s -2", "s starts at 0"),
        ("S0 --max-t 512", "the limit is 511"),
        ("S0 --max-t 9223372036854775807", "the limit is 511"),
        ("S0 --max-t 99999999999999999999", "too large"),
        ("S0 --max-stem 5 --max-s 1000000", "the limit is 4095"),
        ("S0 --max-t ten", "invalid value 'ten'"),
        ("S0 --max-stem 5", "infinite"),
        ("S0", "infinite"),
        ("Sphere --max-t 5", "unknown module \"Sphere\""),
        ("S0 --max-t 5 --threads 0", "--threads"),
        ("S0 --max-t 5 --simd mmx", "unknown instruction set"),
        ("S0 --max-t 5 --format xml", "chart, json, csv"),
    ] {
        let message = refusal(&mut steenrod(folder.path(), &format!("ext {words} --store s.db")));
        assert!(message.contains(cause), "{words}: {message}");
    }
    for words in ["info s.db", "verify s.db", "ext S0 --max-t 5 --store missing/s.db"] {
        assert!(refusal(&mut steenrod(folder.path(), words)).contains("s.db: cannot open"));
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn a_store_is_extended_read_and_verified() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, run) = (folder.path(), |words: &str| stdout(&mut steenrod(folder.path(), words)));
    run("ext S0 --max-t 50 --store whole.db");
    for (i, set) in InstructionSet::available().enumerate() {
        let options = format!("--store {set}.db --simd {set} --seed {i} --threads {}", i + 1);
        run(&format!("ext S0 --max-stem 20 --max-s 12 {options}"));
        run(&format!("ext S0 --max-t 50 --max-s 2 {options}"));
        assert_eq!(
            info(folder, &format!("{set}.db"), "computed"),
            "t ≤ 50, s ≤ 2; or stem ≤ 20, s ≤ 12"
        );
        run(&format!("ext S0 --max-t 50 {options}"));
        assert_eq!(
            info(folder, &format!("{set}.db"), "fingerprint"),
            info(folder, "whole.db", "fingerprint")
        );
    }
    let before = fs::read(folder.join("whole.db")).unwrap();
    let smaller = run("ext S0 --max-stem 30 --max-s 9 --store whole.db --format csv");
    assert_eq!(smaller, reference("sphere/p2-t200.csv", |stem, s, _| stem <= 30 && s <= 9));
    let report = run("verify whole.db");
    assert!(
        report.contains("no fault found") && report.contains("exactness:   all degrees"),
        "{report}"
    );
    assert!(fs::read(folder.join("whole.db")).unwrap() == before);
}

#[test]
fn an_estimate_is_near_the_known_sizes() {
    let folder = tempfile::tempdir().unwrap();
    let text = stdout(&mut steenrod(
        folder.path(),
        "ext S0 --max-t 200 --estimate --format json --store s.db",
    ));
    let estimate: serde_json::Value = serde_json::from_str(&text).unwrap();
    // Lin's table has 9771 classes.
    assert!((9771 / 2..2 * 9771).contains(&estimate["classes"].as_u64().unwrap()), "{text}");
    assert!(
        estimate["least_memory_bytes"].as_u64()
            <= estimate["memory_bytes"].as_u64().map(|n| n + n / 3)
    );
    assert!(!folder.path().join("s.db").exists());
}

#[test]
fn a_range_that_cannot_fit_is_refused_before_it_starts() {
    let folder = tempfile::tempdir().unwrap();
    let message =
        refusal(&mut steenrod(folder.path(), "ring S0 --max-t 261 --memory 1G --store s.db"));
    assert!(message.contains("of memory, and the limit is 1.0 GB"), "{message}");
    assert!(!folder.path().join("s.db").exists());
    assert!(refusal(&mut steenrod(folder.path(), "ext S0 --max-t 9 --memory 16")).contains("16G"));
    let table = stdout(&mut steenrod(folder.path(), "ext S0 --max-t 90 --memory 70M --format csv"));
    assert_eq!(table, reference("sphere/p2-t200.csv", |_, _, t| t <= 90));
}
