//! Small questions are answered within little memory, and large ones are refused within their limit.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use serde_json::Value;

use crate::{BINARY, cases, classes, refusal, spaced, stdout, steenrod};

/// A resolution over the whole algebra would need far more in any of these ranges.
const LITTLE: &str = "--memory|150M";

#[test]
fn the_first_two_lines_need_no_resolution() {
    let folder = cases();
    let ext = |words: &str| classes(folder.path(), &format!("ext|{words}|{LITTLE}"));
    assert_eq!(ext("S0|--max-s|0|--max-stem|509"), [(0, 0)]);
    assert_eq!(ext("S0|--max-s|0|--max-stem|509|--store|s.db"), [(0, 0)]);
    let hopf = (0..9).map(|i| ((1 << i) - 1, 1));
    assert_eq!(
        ext("S0|--max-s|1|--max-stem|509"),
        [(0, 0)].into_iter().chain(hopf).collect::<Vec<_>>()
    );
    let odd = [(0, 0), (0, 1), (3, 1), (11, 1), (35, 1), (107, 1), (323, 1), (971, 1)];
    assert_eq!(ext("S0|-p|3|--max-s|1|--max-stem|2000"), odd);
    // The x^(2^i − 1) generate the cohomology of RP^∞.
    let spikes: Vec<_> = (1..9).map(|i| ((1 << i) - 1, 0)).collect();
    assert_eq!(ext("RP1_inf|--max-s|0|--max-t|500"), spikes);
    // Davis's presentation is minimal.
    assert_eq!(
        ext("j|--max-s|1|--max-t|500"),
        [(0, 0), (0, 1), (1, 1), (3, 1), (7, 0), (7, 1), (13, 1), (16, 1)]
    );
    let ring = stdout(&mut spaced(
        folder.path(),
        &format!("ring|C2|--max-s|0|--max-stem|300|--format|csv|{LITTLE}"),
    ));
    assert_eq!(ring.lines().skip(1).collect::<Vec<_>>(), ["0,0,0,1,1,0"]);
    for words in ["h8", "h8|--store|s.db"] {
        assert_eq!(stdout(&mut spaced(folder.path(), &format!("eval|{words}|{LITTLE}"))), "h8\n");
    }
    assert_eq!(stdout(&mut spaced(folder.path(), &format!("eval|2 h5|-p|3|{LITTLE}"))), "2*h5\n");
}

#[test]
fn induced_summands_are_resolved_over_their_own_algebras() {
    let folder = cases();
    let ext = |words: &str| classes(folder.path(), &format!("ext|{words}|{LITTLE}"));
    let ko = [(0, 0), (0, 1), (0, 2), (0, 3), (1, 1), (2, 2), (4, 3)];
    assert_eq!(ext("fpko.txt|--max-t|600|--max-s|3"), ko);
    assert_eq!(ext("HFp[3]|--max-t|900"), [(3, 0)]);
    fs::write(folder.path().join("two"), "generators a0, b5\nSq1 a0\nQ0 b5, Q1 b5").unwrap();
    for (wedge, parts) in [
        ("ko + HZ", ["ko", "HZ"]),
        ("two", ["HZ", "ku[5]"]),
        ("(fpko.txt + tmf[-1]) ^ Ceta", ["ku", "tmf[-1] ^ Ceta"]),
        ("ko.json + S700", ["ko", "S700"]),
    ] {
        let range = "--max-t|710|--max-s|12";
        let mut sum = parts.map(|part| ext(&format!("{part}|{range}"))).concat();
        sum.sort_unstable();
        assert_eq!(ext(&format!("{wedge}|{range}")), sum, "{wedge}");
    }
}

#[test]
fn a_narrow_window_builds_only_its_own_cells() {
    let folder = cases();
    let ext = |words: &str| classes(folder.path(), &format!("ext|{words}|{LITTLE}"));
    // Atiyah duality, and James periodicity.
    assert_eq!(ext("dual(RP1_2000)|--max-t=-1990"), ext("RPm2001_m2[1]|--max-t=-1990"));
    assert_eq!(ext("dual(RP1_2000)|--max-t=-1990").len(), 12);
    assert_eq!(ext("dual(CP1_9000) ^ C2|--max-t=-17990"), ext("CPm9001_m2[2] ^ C2|--max-t=-17990"));
    assert_eq!(ext("truncate(RP1_inf, 65537, 65544)[-65536]|--max-t|20"), ext("RP1_8|--max-t|20"));
    assert_eq!(
        ext("truncate(RP1_inf ^ C2, 65538)[-65536]|--max-t|12"),
        ext("truncate(RP1_inf ^ C2, 2)|--max-t|12")
    );
    assert_eq!(ext("skeleton(tmf, 400)|--max-t|20"), ext("tmf|--max-t|20"));
}

#[test]
fn a_finite_algebra_has_no_limit_on_the_degree() {
    let folder = cases();
    // Ext over E(8) is polynomial on v0 to v8.
    let v: Vec<i32> = (0..9).map(|i| (2 << i) - 2).collect();
    let squares = (0..9).flat_map(|j| (0..=j).map(move |i| (i, j))).map(|(i, j)| (v[i] + v[j], 2));
    let all = squares.chain(v.iter().map(|&stem| (stem, 1))).chain([(0, 0)]);
    let expected: BTreeSet<_> = all.filter(|(stem, s)| stem + s <= 600).collect();
    let found = classes(folder.path(), "ext|S0|--over|E(8)|--max-t|600|--max-s|2");
    assert!(found.len() == 52 && found.iter().eq(&expected));
    assert_eq!(classes(folder.path(), "ext|S0|--over|E(8)|--max-t|2000|--max-s|2").len(), 55);
    assert_eq!(classes(folder.path(), "ext|S0|--over|A5|--max-t|600|--max-s|1").len(), 7);
}

#[test]
fn the_calculator_writes_q7() {
    let admissible = stdout(&mut steenrod(&std::env::temp_dir(), "calc Q7"));
    assert_eq!(admissible.split('+').count(), 4643);
    assert!(admissible.starts_with("Sq128 Sq64 Sq32 Sq16 Sq8 Sq4 Sq2 Sq1 + "));
}

#[test]
fn the_estimate_and_the_limit_cover_the_module_and_the_products() {
    let folder = cases();
    let estimate = |words: &str| -> Value {
        serde_json::from_str(&stdout(&mut steenrod(
            folder.path(),
            &format!("{words} --estimate --format json"),
        )))
        .unwrap()
    };
    let least = |words: &str| estimate(words)["least_memory_bytes"].as_u64().unwrap();
    let (resolution, ring) = (least("ext ku --max-t 1500"), least("ring ku --max-t 1500"));
    assert!(ring > resolution + resolution / 4, "{resolution} {ring}");
    for words in [
        &*format!("ring ku --max-t 1500 --memory {}k", (resolution + ring) / 2000),
        "ext RP1_inf^RP1_inf^RP1_inf --max-t 48 --max-s 0 --memory 70M",
        "ext S0 --max-s 2 --max-stem 509 --memory 500M",
    ] {
        assert!(refusal(&mut steenrod(folder.path(), words)).contains("of memory"), "{words}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_limit_on_address_space_is_respected() {
    let limited = |words: &str| {
        let script = format!("ulimit -v 400000; exec \"$0\" {words}");
        refusal(Command::new("sh").args(["-c", &script, BINARY]))
    };
    assert!(limited("ext S0 --max-t 200 --threads 1").contains("the limit is 307 MB"));
    // Told that there is more, it runs out, and says so.
    let message = limited("ext S0 --max-s 2 --max-stem 400 --threads 1 --memory 900G");
    assert!(message.contains("more memory than the system allows"), "{message}");
}

#[test]
fn nesting_stops_at_the_stated_limit() {
    let folder = cases();
    for (command, open, inner, close) in [
        ("convert", "(", "S0", ")"),
        ("convert", "dual(", "S0", ")"),
        ("calc", "(", "Sq1", ")"),
        ("eval", "(", "h0", ")"),
    ] {
        let nested = |depth: usize| {
            spaced(
                folder.path(),
                &format!("{command}|{}{inner}{}", open.repeat(depth), close.repeat(depth)),
            )
        };
        stdout(&mut nested(100));
        assert!(refusal(&mut nested(101)).contains("at most 100 deep"));
    }
    let wedge = vec!["S0"; 201].join("+");
    assert!(
        refusal(&mut steenrod(folder.path(), &format!("convert {wedge}"))).contains("200 parts")
    );
}
