//! Module files, as people save them.

use std::fs;

use crate::{reference, refusal, stdout, steenrod};

const JOKERS: [(&str, &str); 4] = [
    (
        "text",
        "cells x0, x1, x2, x3, x4\nSq1 x0 = x1\nSq2 x0 = x2\nSq2 x1 = x3\nSq2 x2 = x4\nSq1 x3 = x4\n",
    ),
    ("bruner", "5\n0 1 2 3 4\n0 1 1 1\n0 2 1 2\n1 2 1 3\n1 3 1 4\n2 2 1 4\n3 1 1 4\n"),
    (
        "sseq",
        r#"{"p": 2, "type": "finite dimensional module",
        "gens": {"e": 4, "a": 0, "b": 1, "c": 2, "d": 3},
        "actions": ["Sq1 a = b", "Sq2 a = c", "P(2) b = d", "P2 c = e", "b d = e"]}"#,
    ),
    (
        "lin:J",
        r#"{"CW_complexes": {"J": {"cells": [0, 1, 2, 3, 4],
        "operations": [[0, 1], [[0, 0], [2, 0]], [1, 3], [2, 4], [3, 4]]}}, "maps": {}}"#,
    ),
];

#[test]
fn every_format_is_read_however_it_is_saved() {
    let folder = tempfile::tempdir().unwrap();
    let expected =
        reference("modules/sseq/Joker.stem45-s20.csv", |stem, s, _| stem <= 12 && s <= 6);
    for (name, clean) in JOKERS {
        let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| {
            format!("{mark}{clean}").encode_utf16().flat_map(bytes).collect()
        };
        let mut variants: Vec<Vec<u8>> = vec![
            clean.into(),
            format!("\u{feff}{clean}").into(),
            utf16(u16::to_le_bytes, "\u{feff}"),
            utf16(u16::to_be_bytes, ""),
            clean.replace('\n', "\r\n").into(),
            format!(
                "\n\n {}\n\n",
                clean.replace('\n', " \n\n  ").replace(", ", " ,\t").replace(" = ", "  =  ")
            )
            .into(),
        ];
        variants.push(match name {
            "sseq" | "lin:J" => {
                format!("// \"one\n{}", clean.replace('\n', " /* ] */ // }\n")).into()
            }
            _ => clean.replace(' ', "\t").into(),
        });
        for bytes in variants {
            fs::write(folder.path().join(name.trim_end_matches(":J")), &bytes).unwrap();
            let words = format!("ext {name} --max-stem 12 --max-s 6 --format csv");
            assert_eq!(stdout(&mut steenrod(folder.path(), &words)), expected, "{name}");
        }
    }
}

#[test]
fn change_of_rings_holds_for_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let run = |words: &str| {
        stdout(&mut steenrod(folder.path(), &format!("{words} --max-t 60 --format csv")))
    };
    fs::write(folder.path().join("two"), "generators x0\nSq1 x0 = 0\nSq2 x0 = 0").unwrap();
    fs::write(folder.path().join("three"), "prime 3\ngenerators x0\nb x0, P1 x0").unwrap();
    assert_eq!(run("ext two"), run("ext S0 --over A(1)"));
    assert_eq!(run("ext three"), run("ext S0 --over A(1) -p 3"));
}

#[test]
fn a_broken_adem_relation_is_named_with_its_cell() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("m.txt"), "# No module.\nSq2 x0 = x2\nSq2 x2 = x4\n").unwrap();
    assert_eq!(
        refusal(&mut steenrod(folder.path(), "ext m.txt --max-t 3")),
        "error: m.txt:2:1: the Adem relation Sq2 Sq2 = Sq3 Sq1 fails on the cell x0: \
         the left side gives x4, and the right side 0\n"
    );
}

#[test]
fn a_missing_composite_is_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("m"), "3  0 2 3  0 2 1 1  1 1 1 2").unwrap();
    let output = steenrod(folder.path(), "convert m --to bruner").output().unwrap();
    assert!(String::from_utf8(output.stdout).unwrap().contains("0 3 1 2\n"));
    assert!(String::from_utf8(output.stderr).unwrap().contains("the first is Sq3 g0 = g2"));
}
