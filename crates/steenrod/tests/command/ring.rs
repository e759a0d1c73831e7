//! `ring`, `products` and `eval`.

use std::collections::BTreeMap;
use std::fs;

use steenrod::algebra::{Prime, Span};
use steenrod::engine::Vector;

use crate::{info, reference, refusal, spaced, stdout, steenrod};

/// The nonzero ranks of a map at p = 2 that is given as CSV, by the (stem, s) of the source.
pub fn ranks(table: &str) -> BTreeMap<(i32, i32), usize> {
    let mut rows: BTreeMap<_, BTreeMap<i32, Vec<_>>> = BTreeMap::new();
    for line in table.lines().skip(1) {
        let n: Vec<i32> = line.split(',').map(|n| n.parse().unwrap()).collect();
        rows.entry((n[0], n[1])).or_default().entry(n[2]).or_default().push((n[5] as usize, 1));
    }
    let rank = |rows: BTreeMap<_, _>| {
        Span::of(Prime::TWO, rows.into_values().map(|row| Vector::from_entries(2, row))).rank()
    };
    rows.into_iter().map(|(place, rows)| (place, rank(rows))).collect()
}

#[test]
fn the_sphere_has_lins_ring_and_ranks() {
    let folder = tempfile::tempdir().unwrap();
    let run = |words: &str| stdout(&mut steenrod(folder.path(), &format!("{words} --store s.db")));
    run("ring S0 --max-stem 30 --max-s 9");
    assert_eq!(
        run("ring S0 --max-t 100 --format csv"),
        reference("sphere/p2-t100-ring.csv", |_, _, _| true)
    );
    let stored = fs::read(folder.path().join("s.db")).unwrap();
    let totals: Vec<String> = run("ring S0 --max-t 100 --totals")
        .lines()
        .skip(2)
        .map(|line| line[20..].replace(' ', ""))
        .collect();
    assert_eq!(totals, ["1246", "180", "2732", "2895"]);

    let table = reference("sphere/p2-t100-ranks.csv", |_, _, _| true);
    let rows: Vec<Vec<&str>> =
        table.lines().skip(1).map(|line| line.split(',').collect()).collect();
    for factor in ["h0", "h1", "h2", "h3", "h4", "h5", "c0", "d0", "e0", "g"] {
        let own = rows.iter().filter(|row| row[0] == factor && row[4] != "0");
        let expected = own.map(|row| {
            ((row[1].parse().unwrap(), row[2].parse().unwrap()), row[4].parse().unwrap())
        });
        assert_eq!(
            ranks(&run(&format!("products S0 --by {factor} --max-t 100 --format csv"))),
            expected.collect()
        );
    }
    assert!(fs::read(folder.path().join("s.db")).unwrap() == stored, "it was only read");
    assert_eq!(info(folder.path(), "s.db", "products"), "multiples of 1246 classes");
}

#[test]
fn tmf_and_modules_have_lins_generators() {
    let folder = tempfile::tempdir().unwrap();
    let run = |words: &str| stdout(&mut steenrod(folder.path(), words));
    assert_eq!(
        run("ring tmf --max-t 100 --format csv"),
        reference("modules/lin/tmf.t100-ring.csv", |_, _, _| true)
    );
    let json: serde_json::Value =
        serde_json::from_str(&run("ring S0 --over A(2) --max-t 130 --format json")).unwrap();
    assert!(json["totals"]["indecomposables"] == 13 && json["totals"]["minimal_relations"] == 54);
    assert!(
        json["indecomposables"]
            .as_array()
            .unwrap()
            .iter()
            .all(|x| !x["name"].as_str().unwrap().contains('('))
    );

    fs::write(folder.path().join("C2h4"), "Sq1 x0 = x1, Sq16 x0 = x16").unwrap();
    for name in ["C2", "C2h4", "Joker", "RP3_10"] {
        let table = run(&format!("ring {name} --max-t 64 --format csv --sphere-store s.db"));
        let rows = table
            .lines()
            .map(|row| row.rsplit_once(',').unwrap().0)
            .filter(|row| !row.ends_with(",0,0"));
        let expected = reference(&format!("modules/lin/{name}.t64.csv"), |_, _, _| true);
        assert_eq!(rows.collect::<Vec<_>>(), expected.lines().collect::<Vec<_>>());
    }
}

#[test]
fn classical_presentations() {
    let relations = |words: &str| {
        let json =
            stdout(&mut steenrod(&std::env::temp_dir(), &format!("ring {words} --format json")));
        let json: serde_json::Value = serde_json::from_str(&json).unwrap();
        let minimal = json["relations"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|relation| relation["minimal"] == true);
        minimal.map(|relation| relation["text"].as_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(relations("ko --max-t 40"), ["h0*h1 = 0", "h1^3 = 0", "h1*v = 0", "v^2 = h0^2*w1"]);
    // Ext over an exterior algebra is polynomial.
    assert!(relations("S0 -p 3 --over E(2) --max-t 60").is_empty());
    // Each free summand over E(0) gives one class, which h0 kills.
    assert_eq!(relations("C2 --over E(1) --max-t 20"), ["h0*m(0,0,0) = 0"]);
    assert_eq!(relations("RP1_4 --over E(0) --max-t 20"), ["h0*m(1,0,0) = 0", "h0*m(3,0,0) = 0"]);
    assert_eq!(relations("ku^(C2^C2+S0) --max-t 9").len(), 2);
}

#[test]
fn eval_knows_the_classical_relations_and_brackets() {
    let folder = std::env::temp_dir();
    let eval = |arguments: &str| stdout(&mut spaced(&folder, &format!("eval|{arguments}")));
    for (left, right) in [
        ("h1^3", "h0^2*h2"),
        ("h2d0", "h_0 e_0"),
        ("c0^2", "h1^2d0"),
        ("e0^2", "d0*g"),
        ("h1^2 P^2h1", "h0^2*P2h2"),
    ] {
        assert!(eval(left) == eval(right) && eval(left) != "0\n", "{left}");
        assert_eq!(eval(&format!("{left} + {right}")), "0\n");
    }
    for (arguments, answer) in [
        ("<h0, h1, h0>", "h1^2\nindeterminacy: 0"),
        ("<h1, h0, h1>", "h0*h2\nindeterminacy: 0"),
        ("<h3, h0^4, h1>", "Ph1\nindeterminacy: 0"),
        ("<h1, h0, h2^2>", "c0\nindeterminacy: 0"),
        ("<h0, 0*h0, h1>", "0\nindeterminacy: h1^2"),
        ("h0*<h1, h0, h1> + h1*<h0, h1, h0>", "0\nindeterminacy: 0"),
        ("x(8,3,0)", "c0"),
        ("h0^2|-p|3", "0"),
        ("a0*b0 - b0*a0|-p|3", "0"),
        ("h1^2*m(2,1,0)|--module|C2", "h1^2*m(2,1,0)"),
        ("<h1, h0, m(0,0,0)>|--module|C2", "m(2,1,0)\nindeterminacy: 0"),
        ("beta*gamma - g^2|--module|tmf", "0"),
    ] {
        assert_eq!(eval(arguments).trim_end(), answer, "{arguments}");
    }
    assert!(["b0", "2*b0"].contains(&eval("<h0, h0, h0>|--prime|3").lines().next().unwrap()));
    for (arguments, status) in [
        ("h0*h1", "zero"),
        ("<h0,h0,h1>", "undefined"),
        ("g^30", "not computed"),
        ("d0^2|--max-t|35", "not computed"),
    ] {
        let json: serde_json::Value =
            serde_json::from_str(&eval(&format!("{arguments}|--format|json"))).unwrap();
        assert_eq!(json["status"], status);
        assert!(eval(arguments).starts_with(status.replace("zero", "0").as_str()));
    }
    let output = spaced(&folder, "eval|f0").output().unwrap();
    assert!(
        String::from_utf8(output.stderr).unwrap().contains("f0 is fixed only modulo decomposables")
    );
    for (arguments, cause) in [
        ("h0 + h1", "1:6: this term is in stem 1, s = 1"),
        ("hx", "unknown class"),
        ("x(2,1,0)", "dimension 0"),
        ("<h0,h1,h0,h1>", "only triple"),
        ("m(0,0,0)*h1|--module|C2", "last factor"),
    ] {
        assert!(
            refusal(&mut spaced(&folder, &format!("eval|{arguments}"))).contains(cause),
            "{arguments}"
        );
    }
}
