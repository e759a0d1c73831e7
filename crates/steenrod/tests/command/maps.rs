//! `map` and `restrict`.

use std::fs;

use crate::ring::ranks;
use crate::{refusal, stdout, steenrod};

#[test]
fn the_sequence_of_the_moore_spectrum_connects_by_h0() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let run = |words: &str| stdout(&mut steenrod(&folder, &format!("{words} --format csv")));
    let connecting = run("map examples/modules/moore-sequence.txt --max-t 50");
    let shifted =
        run("products S0 --by h0 --max-t 50").lines().skip(1).fold(String::new(), |text, row| {
            let (stem, rest) = row.split_once(',').unwrap();
            format!("{text}{},{rest}\n", stem.parse::<i32>().unwrap() + 1)
        });
    assert_eq!(connecting.split_once('\n').unwrap().1, shifted);
    assert!(
        run("map examples/modules/bottom-cell.txt --max-t 2")
            .ends_with("\n0,0,0,0,0,0,1\n1,1,0,1,1,0,1\n")
    );
}

#[test]
fn the_sphere_maps_to_ko_and_tmf() {
    let folder = tempfile::tempdir().unwrap();
    let run = |words: &str| {
        ranks(&stdout(&mut steenrod(folder.path(), &format!("{words} --max-t 50 --format csv"))))
    };
    // The image in ko is the tower, and the P^k h1 and P^k h1².
    let mut expected: Vec<_> = (0..=50).map(|s| (0, s)).collect();
    expected.extend((0..4).flat_map(|k| [1, 2].map(|i| (8 * k + i, 4 * k + i))).chain([(33, 17)]));
    assert_eq!(run("restrict S0 --to A(1)").into_keys().collect::<Vec<_>>(), expected);
    let to_tmf = run("restrict S0 --to A(2)");
    assert!(
        [(3, 1), (8, 3), (14, 4), (17, 4), (20, 4)].iter().all(|place| to_tmf[place] == 1)
            && !to_tmf.contains_key(&(7, 1))
    );
    fs::write(folder.path().join("unit"), "module tmf\nx0 -> x0\nmodule S0").unwrap();
    assert_eq!(run("map unit"), to_tmf);
}

#[test]
fn faulty_maps_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    for (text, cause) in [
        (
            "module S0\nx0 -> x0\nmodule C2",
            "m: the map is not linear over the algebra: f(Sq1 x0) = Sq1 f(x0) would make it take 0 to x1",
        ),
        ("module ko\nx0 -> x0\nmodule Ceta", "not linear"),
        ("module C2\nx0 -> x0, x0 -> 0\nmodule S0", "the values in degree 0"),
        ("module RP1_4\nidentity\nmodule RP1_inf", "f(Sq2 x3)"),
        ("module S1\nmodule C2\nx0 -> x0\nmodule S0", "not exact: the first map is not injective"),
        ("module S3\nx3 -> x3\nmodule \"C2^Ceta\"\nx0 -> x0\nmodule S0", "kernel is larger"),
        ("module C2\nx0 -> y\nmodule S0", "m:2:7: unknown name"),
        ("module \"S0+S1\"\nx0 -> x0, x1 -> x0\nmodule S0", "another amount"),
        ("module C2", "two or three"),
        ("module C2\nmodule C3", "for p = 3"),
    ] {
        fs::write(folder.path().join("m"), text).unwrap();
        let message = refusal(&mut steenrod(folder.path(), "map m --max-t 12"));
        assert!(message.contains(cause), "{text}: {message}");
    }
}
