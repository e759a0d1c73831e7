use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{reference, refusal, stdout, steenrod};

fn examples() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/groebner")
}

fn example(words: &str) -> String {
    stdout(&mut steenrod(&examples(), &format!("groebner {words}")))
}

/// Runs `check` on the command for a file with this content.
fn with_file(
    content: impl AsRef<[u8]>,
    options: &str,
    check: fn(&mut Command) -> String,
) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("f.txt"), content).unwrap();
    check(&mut steenrod(folder.path(), &format!("groebner f.txt {options}")))
}

#[test]
fn the_examples_give_the_classical_answers() {
    let csv = |words: &str| {
        example(&format!("{words} --format csv")).replace("stem,s,t,dim\n", "").replace('\n', " ")
    };
    assert_eq!(csv("koszul.txt"), "0,0,0,1 0,1,1,3 0,2,2,3 0,3,3,1 ");
    assert_eq!(csv("twisted-cubic.txt"), "0,0,0,1 1,1,2,3 1,2,3,2 ");
    assert_eq!(csv("square-zero.txt --max-s 4"), "0,0,0,1 0,1,1,2 0,2,2,4 0,3,3,8 0,4,4,16 ");
    assert_eq!(
        csv("goncharova.txt"),
        "0,0,0,1 0,1,1,1 1,1,2,1 3,2,5,1 5,2,7,1 9,3,12,1 12,3,15,1 "
    );
    assert_eq!(
        example("a1.txt --max-stem 45 --max-s 20 --format csv"),
        reference("modules/sseq/ko.stem45-s20.csv", |_, _, _| true)
    );
    assert_eq!(
        example("sphere.txt --max-t 24 --format csv"),
        reference("sphere/p2-t200.csv", |_, _, t| t <= 24)
    );
    // The Joker has one cell in each degree from 0 to 4.
    let joker = example("joker.txt --show quotient");
    assert!(
        joker.starts_with("Basis of the quotient (5):")
            && (0..5).all(|d| joker.contains(&format!("degree {d} (1)"))),
        "{joker}"
    );
}

#[test]
fn each_view_of_a_small_ideal() {
    let file = "field Q\ngenerators x y\nideal 2x = y/3,\n  y^2\nreduce (x + 1)^2, x y\n";
    let show = |what: &str| with_file(file, &format!("--show {what}"), stdout);
    let forms = "Normal forms (2):\n  x^2 + 2*x + 1 -> 1/3*y + 1\n  x*y -> 0\n";
    assert_eq!(show("basis"), format!("Reduced Gröbner basis (2):\n  x - 1/6*y\n  y^2\n{forms}"));
    assert_eq!(show("normal-forms"), forms);
    assert_eq!(
        show("quotient"),
        "Basis of the quotient (2):\n  degree 0 (1): 1\n  degree 1 (1): y\n"
    );
    assert!(show("syzygies").ends_with("Syzygies (1):\n  x*[2] - 1/6*y*[2] - 1/2*y^2*[1]\n"));
    let resolution = "\
F_0:
  [0,0] in degree 0 -> 1
F_1:
  [1,0] in degree 1 -> x - 1/6*y
  [1,1] in degree 2 -> y^2
F_2:
  [2,0] in degree 3 -> x*[1,1] - 1/6*y*[1,1] - y^2*[1,0]
Betti table:
       s  0  1  2
   total  1  2  1
  stem 0  1  1  .
  stem 1  .  1  1
";
    assert_eq!(show("resolution").replace("*[0,0]", ""), resolution);
    assert!(
        with_file("field 2\ngenerators x\nreduce x^3", "--max-t 2", stdout)
            .contains("x^3 -> not computed")
    );
}

#[test]
fn degenerate_files() {
    let classes = |text: &str| {
        with_file(text, "--format csv --max-s 3", stdout)
            .lines()
            .skip(1)
            .collect::<Vec<_>>()
            .join(" ")
    };
    for text in [
        "field Q",
        "field 2\ngenerators x\nideal",
        "field F3\ngenerators x\nrelation x - x\nideal 0, 3x",
    ] {
        assert_eq!(classes(text), "0,0,0,1", "{text}");
    }
    assert_eq!(classes("field Q\ngenerators x\nideal 1"), "");
    assert_eq!(classes("field Q\ngenerators x y\nrelation y\nideal x, y"), "0,0,0,1 0,1,1,1");
    assert_eq!(
        classes("field Q\ngenerators x\nmodule a degree -1\nmodule b\nsubmodule b = x a"),
        "-1,0,-1,1"
    );
}

#[test]
fn errors_point_at_the_line_and_column() {
    let nested = format!("field Q\nideal {}1", "(".repeat(5000));
    for (text, expected) in [
        ("", "f.txt: it is empty"),
        ("field 6", "f.txt:1:7: the field must be"),
        ("generators x", "f.txt:1:1: expected a first line"),
        ("field Q\ngenerators x y\nideal x, xy", "f.txt:3:10: unknown name \"xy\""),
        ("field Q\ngenerators x x", "f.txt:2:14: \"x\" is declared twice"),
        ("field Q\ngenerators x\nideal x +", "f.txt:3:10: expected a name"),
        ("field Q\ngenerators x\nideal x 2", "f.txt:3:9: expected ','"),
        ("field 3\nideal 1/6", "f.txt:2:9: division by zero"),
        ("field Q\nideal 0.5", "f.txt:2:8: unexpected character"),
        ("field Q\nideal (9^999)^999", "f.txt:2:7: nested exponents"),
        (&nested, "f.txt:2:108: parentheses may nest"),
        ("field Q\ngenerators x\nmodule a\nsubmodule a x", "f.txt:4:13: modules are left modules"),
        ("field Q\ngenerators x\nmodule a\nsubmodule x a + x", "f.txt:4:11: every term must end"),
        (
            "field Q\ngenerators x\nbound 5\nideal x, x + 1",
            "f.txt:4:10: an element is not homogeneous",
        ),
        (
            "field Q\ngenerators x y weight 1\n [x, y] = x y",
            "f.txt:3:2: [x, y] does not raise weight",
        ),
        ("field Q\ngenerators x y weight 1\nideal x", "f.txt: the filtration is not finite"),
        (
            "field Q\ngenerators x y weight 1\ngenerator z degree 2 weight 3\n[x, y] = z\nrelation x^2",
            "f.txt:4:1: the rules are not associative: two ways to rewrite x*x*y",
        ),
        ("steenrod 2 A(1)\nideal Sq4", "f.txt:2:7: this operation is not in A(1)"),
        ("steenrod 2\nideal Sq1", "f.txt: the algebra is known only through degree 511"),
    ] {
        let message = with_file(text, "", refusal);
        assert!(message.contains(expected), "{message}");
    }
    assert!(with_file(b"field Q\n# caf\xe9", "", refusal).contains("f.txt:2:6: this is not UTF-8"));
    assert!(
        refusal(&mut steenrod(&examples(), "groebner a1.txt --show betti"))
            .contains("bound t or s")
    );
}

#[test]
fn a_doubtful_spelling_keeps_its_answer_and_is_warned_of() {
    let both = |command: &mut Command| {
        let output = command.output().unwrap();
        assert!(output.status.success());
        String::from_utf8([output.stderr, output.stdout].concat()).unwrap()
    };
    let text = with_file("field Q\ngenerators x y\nideal y x - 2 x y", "", both);
    assert!(text.starts_with("warning: f.txt:3:7: x and y occur in both orders"), "{text}");
    assert!(text.ends_with("(1):\n  x*y\n"), "{text}");
}

#[test]
fn encodings_and_spacing_change_nothing() {
    let (text, expected) =
        (fs::read_to_string(examples().join("joker.txt")).unwrap(), example("joker.txt"));
    let windows = format!("\u{feff}\r\n{}", text.replace('\n', " \r\n\r\n").replace(' ', "\t "));
    let utf16 =
        |unit: fn(u16) -> [u8; 2]| windows.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    for bytes in [
        windows.clone().into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        utf16(u16::to_le_bytes)[2..].to_vec(),
    ] {
        assert_eq!(with_file(bytes, "", stdout), expected);
    }
}
