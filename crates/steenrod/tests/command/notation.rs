//! The notation of papers and of other programs, and our own output, as input.

use std::fs;

use serde_json::Value;

use crate::{cases, classes, refusal, spaced, stdout};

/// Asserts that each spelling gives what the first of its row does.
fn assert_same(command: &str, rows: &[&[&str]]) {
    let folder = cases();
    for row in rows {
        let run = |spelling| stdout(&mut spaced(folder.path(), &command.replace('@', spelling)));
        let expected = run(row[0]);
        row[1..].iter().for_each(|spelling| assert_eq!(run(spelling), expected, "{spelling}"));
    }
}

#[test]
fn operations_are_read_as_papers_write_them() {
    assert_same(
        "calc|@",
        &[
            &["Sq2", "Sq^{2}", "Sq²", r"\mathrm{Sq}^2", r"$\operatorname{Sq}^{2}$", "Sq**2"],
            &["Sq12 Sq3", "Sq¹²Sq³", "Sq^{12}Sq^{3}", r"Sq^{12} \circ Sq^3", "Sq^12·Sq^3"],
            &["Sq1", "Q_0", "Q₀", "Q_{0}"],
            &["Sq3 Sq1", "Sq2**2", "(Sq²)²", "(Sq^2)^{2}", "Q₀Q₁", "Q_0Q_1", "Sq2Sq2"],
            &["Sq(0,2)", "P^1_2", "P_2^1", "P^{1}_{2}", "P¹₂", "P₂¹"],
            &["b|-p|3", "beta|-p|3", r"\beta|-p|3", "Q_0|-p|3"],
            &["b P1 b|-p|3", "βP¹β|-p|3", r"\beta \mathcal{P}^{1} \beta|-p|3"],
        ],
    );
}

#[test]
fn modules_are_read_as_papers_write_them() {
    assert_same(
        "convert|skeleton(@, 12)|--to|bruner",
        &[
            &["S0", "S^0", "S", "𝕊", "S⁰", "S^{0}", r"\mathbb{S}"],
            &["Sm2", "S^-2", "S^{-2}", "S⁻²", "Σ^{-2} S"],
            &["RP1_2", "RP^2", "RP²", "ℝP²", "RP2", r"\mathbb{R}P^{2}", "ΣC2", "S^1^C2"],
            &["RP1_inf", "RP^inf", "RP_inf", "RP^∞", r"RP^\infty", "BZ/2", "Bℤ/2", "BC_2", "BO(1)"],
            &["RPm4_inf", "RP_-4_inf", r"RP_{-4}^{\infty}"],
            &["RP3_8", "RP_3^8", "RP^8_3", "RP₃⁸"],
            &["CP1_inf", "CP^∞", "BU(1)", "BS^1"],
            &["HP1_2", "HP^2", "Σ⁴Cν", r"\Sigma^4 C\nu"],
            &["Ceta", "Cη", r"C\eta", "C(η)", "C_eta", "S/η", "ceta"],
            &["C2", "S/2", "S^0/2", "C(2)"],
            &["Joker", "joker", "JOKER"],
            &["HFp", "HF2", "HF_2", "H𝔽₂", "HZ/2"],
            &[
                "C2 ^ Ceta",
                "C2 * Ceta",
                "C2*Ceta",
                "S/2 ∧ Cη",
                r"M(2) \wedge C\eta",
                "Σ^∞ V(0) ^ Ceta",
            ],
            &["RP1_2 ^ RP1_2", "RP^2^RP^2"],
            &["C2", "braces.txt", "cells-two-degrees.txt"],
            &["Ceta", "bruner-comment.def"],
            &["Cnu", "sseq-2019.json"],
        ],
    );
    assert_same(
        "ext|@|--max-t|12|--format|csv",
        &[
            &["ku", "S0|--over|E(Q0,Q1)", "S0|--over|E[Q_0, Q_1]"],
            &["C3", "S/3", "bruner-p3.def|-p|3"],
            &["Calpha|-p|3", "Cα₁|-p|3"],
            &[
                "S0|--over|A(1)",
                "S0|--over|A₁",
                r"S0|--over|\mathcal{A}(1)",
                "S0|--over|A(1) at p = 2",
            ],
            &["a1-module.txt|--over|A1", "a1-module.json|--over|A1", "S0|--over|A(0)"],
        ],
    );
}

#[test]
fn a_spelling_of_papers_hides_no_file() {
    let folder = cases();
    for name in ["RP2", "joker", "HF2", "a*b"] {
        fs::write(folder.path().join(name), "cells x7").unwrap();
        let module = format!("ext|{name} + S0|--max-t|7|--max-s|0");
        assert_eq!(classes(folder.path(), &module), [(0, 0), (7, 0)]);
    }
}

#[test]
fn an_unknown_name_gets_a_suggestion() {
    let folder = cases();
    fs::write(folder.path().join("typo.json"), r#"{"CW_complexes": {"Moore": {}}}"#).unwrap();
    for (words, offer) in [
        ("ext|Jokr", "did you mean Joker?"),
        ("ext|DC2", "did you mean dual(C2)?"),
        ("ext|KO", "did you mean ko?"),
        ("ext|fpko", "did you mean fpko.txt?"),
        ("ext|dula(C2)", "did you mean dual?"),
        ("ext|typo.json:Moor", "did you mean Moore?"),
        ("ext|A(1)", "S0 --over 'A(1)'"),
        ("ext|E_2", "S0 --over 'E(2)'"),
        ("ext|S_2", "S0 -p 2"),
        ("ext|RP_3", "RP3_inf"),
        ("ext|S0|--over|tmf", "did you mean A(2)?"),
        ("eval|alpah|--module|tmf", "did you mean alpha?"),
        ("ext|bruner-p3.def", "odd --prime"),
    ] {
        let message = refusal(&mut spaced(folder.path(), &format!("{words}|--max-t|3")));
        assert!(message.contains(offer), "{words}: {message}");
    }
}

#[test]
fn other_programs_files_are_read_at_odd_primes() {
    let folder = cases();
    let read = |text: &str| {
        fs::write(folder.path().join("f"), text).unwrap();
        spaced(folder.path(), "convert|f|-p|3")
    };
    let actions = |text: &str| {
        let written = stdout(&mut read(text)).replace(['g', 'x'], "");
        written.lines().filter(|line| line.contains('=')).collect::<Vec<_>>().join(", ")
    };
    // P1 P1 = 2 P2.
    let expected = "P1 0 = 1, P1 1 = 2 2";
    assert_eq!(actions("3\n0 4 8\n0 4 1 1 1\n1 4 1 -1 2\n0 8 1 1 2"), expected);
    assert_eq!(actions("3\n0 4 8\n0 4 1 1 1\n1 4 1 2 5\n0 8 1 2 1"), expected);
    assert!(refusal(&mut read("3\n0 4 4\n0 4 1 1 2")).contains("two different modules"));
    assert!(refusal(&mut read("2\n0 2\n0 2 1 1 1")).contains("has degree 2"));
    assert!(refusal(&mut read("2\n0 1\n0 1 1 1")).contains("for p = 2"));

    let early = |key: &str, [bockstein, power]: [&str; 2]| {
        let action = |op, from, to| {
            format!(
                r#"{{"op": {op}, "input": "{from}", "output": [{{"gen": "{to}", "coeff": 2}}]}}"#
            )
        };
        let list = [action(bockstein, "x0", "x1"), action(power, "x0", "x4")].join(",");
        format!(
            r#"{{"p": 3, "generic": true, "gens": {{"x0": 0, "x1": 1, "x4": 4}}, "{key}": [{list}]}}"#
        )
    };
    for (key, operations) in [
        ("milnor_actions", ["[[0], []]", "[[], [1]]"]),
        ("adem_actions", ["[1]", "[0, 1, 0]"]),
        ("sq_actions", ["\"b\"", "1"]),
    ] {
        assert_eq!(actions(&early(key, operations)), "b 0 = 2 1, P1 0 = 2 4", "{key}");
    }
    let presented = r#"{"p": 3, "type": "finitely presented module", "gens": {"x0": 0},
        "adem_relations": [[{"op": [1, 1, 0], "gen": "x0", "coeff": 2}]]}"#;
    assert_eq!(actions(presented), "2 b P1 0 = 0");
}

#[test]
fn classes_are_read_as_the_charts_write_them() {
    assert_same(
        "eval|@",
        &[
            &["h0^2*h2", "h₁³", "h₀²h₂", "h_{1}^{3}", "h^3_1", "h1**3", r"h_0^2 \cdot h_2"],
            &["P2h1", "P²h₁", "P^{2}h_{1}"],
            &["h0*g", "h₀g", "gh₀"],
            &["x(15,5,1)", "x₁₅,₅,₁", "x_{15,5,1}"],
            &["d0", "x₁₄,₄", "x(14,4)"],
            &["<h1,h0,h1>", "⟨h₁, h₀, h₁⟩", r"\langle h_1, h_0, h_1 \rangle"],
            &["alpha*beta|--module|tmf", "αβ|--module|tmf", r"\alpha\beta|--module|tmf"],
            &["h1*m(0,0,0)|--module|C2", "h_{1}x_{0}|--module|C2", "h₁x₀|--module|C2"],
            &["m(3,0,0)|--module|RP1_inf", "x3|--module|RP1_inf"],
            &["m(0,0,1)|--module|S0+S0", "x0_1|--module|S0+S0"],
            &["m(-3,0,0)|--module|RPm3_2", "m_{-3,0}|--module|RPm3_2"],
        ],
    );
    assert!(refusal(&mut spaced(&std::env::temp_dir(), "eval|x₁₅,₅")).contains("dimension 2"));
}

#[test]
fn what_is_printed_is_read_back() {
    let folder = cases();
    let run = |words: String| stdout(&mut spaced(folder.path(), &words));
    for (element, p) in [("Sq6 Sq3 + Sq(2,0,1)", 2), ("P4 b P1 + Q2", 3)] {
        for basis in ["adem", "milnor", "ordered"] {
            let printed = run(format!("calc|{element}|-p|{p}|--basis|{basis}"));
            assert_eq!(run(format!("calc|{element} - ({})|-p|{p}", printed.trim())), "0\n");
        }
    }
    for (module, range) in [("S0", 44), ("tmf", 40), ("C3", 30)] {
        let words = format!("{module}|--max-t|{range}|--store|{module}.db");
        let ring: Value =
            serde_json::from_str(&run(format!("ring|{words}|--format|json"))).unwrap();
        for relation in ring["relations"].as_array().unwrap().iter().rev().take(4) {
            let text = relation["text"].as_str().unwrap();
            assert_eq!(run(format!("eval|{text}|--module|{words}")), "0\n", "{text}");
        }
        run(format!("chart|{words}|-o|chart.json"));
        let chart = fs::read_to_string(folder.path().join("chart.json")).unwrap();
        let chart: Value = serde_json::from_str(&chart).unwrap();
        let mut read = 0;
        for node in chart["nodes"].as_object().unwrap().values().filter(|node| node["y"] != 0) {
            let Some(label) = node["label"].as_str().filter(|_| module != "C3" && read < 25) else {
                continue;
            };
            let value = run(format!("eval|{label}|--module|{words}|--format|json"));
            let value: Value = serde_json::from_str(&value).unwrap();
            assert_eq!([&value["stem"], &value["s"]], [&node["x"], &node["y"]], "{label}");
            read += 1;
        }
        assert!(read > 8 || module == "C3");
    }
}
