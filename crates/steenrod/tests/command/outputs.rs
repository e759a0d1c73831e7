//! No command destroys an input, a store or a read-only file.

use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};

use crate::{cases, info, refusal, stdout, steenrod};

/// Every file below a folder, with its content and mode.
fn contents(folder: &Path) -> BTreeMap<PathBuf, (Vec<u8>, u32)> {
    let mut files = BTreeMap::new();
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        match path.symlink_metadata().unwrap() {
            metadata if metadata.is_dir() => files.extend(contents(&path)),
            metadata => {
                let content = fs::read(&path).unwrap_or_default();
                files.insert(path, (content, metadata.permissions().mode()));
            }
        }
    }
    files
}

#[test]
fn inputs_stores_and_read_only_files_are_kept() {
    let folder = cases();
    let (folder, path) = (folder.path(), |name: &str| folder.path().join(name));
    for store in ["f.db", "store.svg", "locked.db"] {
        stdout(&mut steenrod(folder, &format!("ext S0 --max-t 10 --store {store}")));
    }
    for name in ["out", "kept"] {
        stdout(&mut steenrod(folder, &format!("export S0 --max-t 4 --to bruner -o {name}")));
    }
    stdout(&mut steenrod(folder, "export S0 --max-t 4 --to lin -o lin.db"));
    fs::copy(path("m.txt"), path("out/hDiff.9")).unwrap();
    fs::copy(path("m.txt"), path("f.db2-journal")).unwrap();
    fs::copy(path("m.txt"), path("f.db3-wal")).unwrap();
    fs::write(path("ro.svg"), "keep").unwrap();
    for name in ["ro.svg", "locked.db", "lin.db", "kept/hDiff.4"] {
        fs::set_permissions(path(name), Permissions::from_mode(0o444)).unwrap();
    }
    for (target, link) in
        [("C2.json", "link.json"), ("ro.svg", "link.svg"), ("new.db", "ahead.svg"), (".", "here")]
    {
        symlink(target, path(link)).unwrap();
    }
    fs::hard_link(path("C2.json"), path("hard.json")).unwrap();

    // The ranges are out of reach, so each refusal comes before the computation.
    let before = contents(folder);
    for (words, cause) in [
        ("chart C2.json --max-t 230 -o C2.json", "an input"),
        ("chart S0+dual(C2.json) --max-t 230 -o here/out/../C2.json", "an input"),
        ("chart C2.json --max-t 230 -o link.json", "an input"),
        ("chart link.json --max-t 230 -o hard.json", "an input"),
        ("convert C2.json -o ./C2.json", "an input"),
        ("export C2.json --max-t 230 --to lin -o link.json", "an input"),
        ("export out/hDiff.9 --max-t 3 --to bruner -o out", "an input"),
        ("convert C2 -o f.db", "a store"),
        ("export S0 --max-t 230 --to lin -o f.db-journal", "a store"),
        ("export S0 --max-t 3 --to bruner --store out/hDiff.20 -o out", "a store"),
        ("ext C2 --max-t 9 --store f.db3", "needs the name"),
        (&format!("chart S0 --max-t 230 -o {}.svg", "n".repeat(300)), "cannot write"),
        ("convert C2 -o f.db-journal", "a store"),
        ("chart S0 --max-t 230 -o store.svg", "a store"),
        ("export S0 --max-t 230 --to lin --store g.db -o g.db", "a store"),
        ("export S0 --max-t 230 --to bruner --store g.db -o g.db", "a store"),
        ("export S0 --max-t 230 --to bruner --store out/hDiff.20 -o out", "a store"),
        ("export C2 --max-t 230 --to lin --store g.db -o g.db.sphere", "a store"),
        ("chart S0 --max-t 230 --store h.json -o here/h.json", "a store"),
        ("chart C2 --max-t 230 --sphere-store h.json -o h.json", "a store"),
        ("chart S0 --max-t 230 --store new.db -o ahead.svg", "a store"),
        ("ext C2 --max-t 9 --store C2.json", "not a steenrod store"),
        ("ext C2 --max-t 9 --store f.db2", "needs the name"),
        ("chart S0 --max-t 230 -o ro.svg", "read-only"),
        ("convert C2 -o link.svg", "read-only"),
        ("export S0 --max-t 230 --to lin -o lin.db", "read-only"),
        ("export S0 --max-t 2 --to bruner -o kept", "read-only"),
        ("ext S0 --max-t 20 --store locked.db", "read-only"),
        ("chart S0 --max-t 230 -o missing/s.svg", "its folder does not exist"),
        ("chart S0 --max-t 230 -o m.txt/s.svg", "cannot write"),
        ("export S0 --max-t 230 --to bruner -o m.txt", "cannot write"),
    ] {
        let message = refusal(&mut steenrod(folder, words));
        assert!(message.contains(cause), "{words}: {message}");
        assert!(contents(folder) == before, "{words}");
    }
    // A read-only store is still read, and what it lacks of products is found in memory.
    assert_eq!(
        stdout(&mut steenrod(folder, "eval <h1,h0,h1> --store locked.db")),
        "h0*h2\nindeterminacy: 0\n"
    );
    assert!(contents(folder) == before);
}

/// Nobody can make a file in /proc, not even the superuser.
#[cfg(target_os = "linux")]
#[test]
fn a_folder_that_cannot_be_written_is_reported_first() {
    let folder = cases();
    for words in [
        "chart S0 --max-t 200 -o /proc/s.svg",
        "export S0 --max-t 200 --to lin -o /proc/s.db",
        "export S0 --max-t 200 --to bruner -o /proc",
        "ring C2 --max-t 200 --sphere-store /proc/s.db",
        "restrict S0 --to A --max-t 200 --store /proc/s.db",
    ] {
        assert!(refusal(&mut steenrod(folder.path(), words)).contains("/proc"), "{words}");
    }
}

#[test]
fn an_output_keeps_its_mode_and_its_link() {
    let folder = cases();
    let path = |name: &str| folder.path().join(name);
    fs::set_permissions(path("m.txt"), Permissions::from_mode(0o600)).unwrap();
    symlink("m.txt", path("link")).unwrap();
    stdout(&mut steenrod(folder.path(), "convert C2 --to bruner -o link"));
    assert_eq!(fs::read_to_string(path("m.txt")).unwrap(), "2\n0 1\n0 1 1 1\n");
    assert!(path("link").is_symlink());
    assert_eq!(path("m.txt").metadata().unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn standard_output_is_added_to_where_it_is_redirected() {
    let folder = cases();
    let log = folder.path().join("log");
    fs::write(&log, "first\n").unwrap();
    let out = fs::File::options().append(true).open(&log).unwrap();
    stdout(steenrod(folder.path(), "convert S0 --to bruner -o /dev/stdout").stdout(out));
    assert_eq!(fs::read_to_string(log).unwrap(), "first\n1\n0\n");
}

#[test]
fn a_folder_is_never_a_mixture_of_two_runs() {
    let folder = cases();
    let export =
        |words: &str| stdout(&mut steenrod(folder.path(), &format!("export {words} --to bruner")));
    export("S0 --max-t 20 -o out");
    export("C2 --max-t 6 -o fresh --store fresh/s.db");
    assert_eq!(info(folder.path(), "fresh/s.db", "module"), "C2");
    fs::copy(folder.path().join("fresh/s.db"), folder.path().join("out/s.db")).unwrap();
    export("C2 --max-t 6 -o out");
    let [out, fresh] = ["out", "fresh"].map(|name| {
        let files = contents(&folder.path().join(name)).into_iter();
        files.map(|(path, file)| (path.file_name().unwrap().to_owned(), file)).collect::<Vec<_>>()
    });
    assert!(out.len() == 8 && out == fresh);
}
