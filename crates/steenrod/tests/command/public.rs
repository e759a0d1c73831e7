//! Other programs' own files. They are not part of this project, so these tests skip without them.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{reference, refusal, stdout, steenrod};

/// A folder of `../shared/public`, beside the checkout.
pub fn public(name: &str) -> Option<PathBuf> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/public").join(name);
    if !path.exists() {
        eprintln!("skipped: there is no {}", path.display());
    }
    path.exists().then_some(path)
}

fn names(folder: &Path) -> impl Iterator<Item = String> {
    let names = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.filter(|name| !name.starts_with("LICENSE"))
}

#[test]
fn sseqs_files_give_its_tables() {
    let Some(folder) = public("sseq") else { return };
    let run = |words: &str| stdout(&mut steenrod(&folder, words));
    for table in names(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../reference/modules/sseq"))
    {
        let (name, range) = table.trim_end_matches(".csv").split_once(".stem").unwrap();
        let found = run(&format!(
            "ext {name}.json --format csv --max-stem {}",
            range.replace("-s", " --max-s ")
        ));
        assert_eq!(found, reference(&format!("modules/sseq/{table}"), |_, _, _| true), "{name}");
    }
    for name in names(&folder) {
        let command = &mut steenrod(&folder, &format!("ext {name} --max-t 20"));
        if fs::read_to_string(folder.join(&name)).unwrap().contains("cofiber") {
            assert!(refusal(command).contains("\"cofiber\""));
        } else {
            assert!(stdout(command).starts_with("Ext of"));
        }
    }
    let cells = |module: &str| run(&format!("convert {module} --to bruner"));
    assert_eq!(cells("C2^Ceta"), cells("C2_sm_Ceta.json"));
}

#[test]
fn bruners_files_list_the_squares_that_we_derive() {
    let Some(folder) = public("bruner") else { return };
    let records = |text: &str| {
        let mut lines: Vec<String> = text.lines().map(|line| line.trim().to_owned()).collect();
        lines.retain(|line| !line.is_empty());
        lines.sort();
        lines
    };
    for name in names(&folder) {
        let written = stdout(&mut steenrod(&folder, &format!("convert {name} --to bruner")));
        assert_eq!(records(&written), records(&fs::read_to_string(folder.join(&name)).unwrap()));
        stdout(&mut steenrod(&folder, &format!("ext {name} --max-t 20")));
    }
}

#[test]
fn lins_complexes_give_his_tables() {
    let Some(folder) = public("lin") else { return };
    let run = |words: &str| stdout(&mut steenrod(&folder, words));
    for name in ["C2", "C2h4", "Joker", "RP3_10"] {
        let expected = reference(&format!("modules/lin/{name}.t64.csv"), |_, _, _| true);
        let expected: String =
            expected.lines().map(|row| row.rsplit_once(',').unwrap().0.to_owned() + "\n").collect();
        assert_eq!(run(&format!("ext Adams.json:{name} --max-t 64 --format csv")), expected);
    }
    let text = fs::read_to_string(folder.join("Adams.json")).unwrap();
    let complexes = text.split("\"maps\"").next().unwrap().lines();
    let keys = complexes
        .filter(|line| line.trim_end().ends_with('{'))
        .filter_map(|line| line.split('"').nth(1));
    let entries: Vec<&str> =
        keys.filter(|key| !["CW_complexes", "secondary"].contains(key)).collect();
    assert!(entries.len() >= 98, "{entries:?}");
    for name in entries {
        let command = &mut steenrod(&folder, &format!("ext Adams.json:{name} --max-t 16"));
        if ["CW_sigmasq_sigmasq", "CW_theta4_theta4"].contains(&name) {
            assert!(refusal(command).contains("defines no module"));
        } else {
            assert!(stdout(command).starts_with(&format!("Ext of {name} ")));
        }
    }
}
