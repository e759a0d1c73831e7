//! Stores that a released build made: `../released/README.md` says how.

use std::fs;
use std::path::Path;

use crate::{cases, info, spaced, stdout, steenrod};

#[test]
fn released_stores_open_whole_and_grow() {
    let released = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released");
    let table = fs::read_to_string(released.join("stores.csv")).unwrap();
    assert_eq!(table.lines().count(), 17);
    for row in table.lines().skip(1) {
        let [name, command, range, classes, products, fingerprint, longer, more, grown] =
            row.split(';').collect::<Vec<_>>()[..]
        else {
            panic!("{row}")
        };
        let folder = cases();
        let (folder, original) = (folder.path(), released.join(format!("{name}.store")));
        fs::copy(&original, folder.join("s")).unwrap();
        if name == "moore-ring" {
            fs::copy(released.join("moore-ring.store.sphere"), folder.join("s.sphere")).unwrap();
        }
        let state = || ["classes", "fingerprint"].map(|field| info(folder, "s", field));
        assert_eq!(state(), [classes, fingerprint], "{name}");
        assert_eq!(info(folder, "s", "products"), format!("multiples of {products} classes"));
        assert!(stdout(&mut steenrod(folder, "verify s")).contains("no fault found"));

        for range in [range, longer] {
            let run = |store| stdout(&mut spaced(folder, &format!("{command}|{range}{store}")));
            assert_eq!(run("|--store|s"), run(""), "{name}");
            let is_unchanged = fs::read(folder.join("s")).unwrap() == fs::read(&original).unwrap();
            assert_eq!(is_unchanged, range != longer, "{name}");
            assert_eq!(info(folder, "s", "format"), if is_unchanged { "2" } else { "3" }, "{name}");
        }
        assert_eq!(state(), [more, grown], "{name}");
        assert!(stdout(&mut steenrod(folder, "verify s")).contains("no fault found"));
    }
}
