//! Writing a file, and never over one that must be kept.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::Error;

/// The most links that are followed from one path, as on Linux.
const MAX_LINKS: usize = 40;

/// Checks, before any long work, that [`replace`] will be able to write a file, and that under no spelling
/// is it one of those that are `protected`. They need not exist yet.
pub fn check_output(path: &Path, protected: &[PathBuf]) -> Result<(), Error> {
    check_apart(path, protected).and_then(|()| check_not_database(path)).map_err(blame(path))?;
    check_writable(path)
}

/// Has `write` make a draft, and then replaces a file with it all at once, so that a failure leaves
/// the old one. A read-only file, a store or another database is not replaced.
pub fn replace(path: &Path, write: impl FnOnce(&Path) -> io::Result<()>) -> Result<(), Error> {
    check_not_database(path).map_err(blame(path))?;
    replace_any(path, write)
}

/// The same for a file that may be a database.
pub(super) fn replace_any(
    path: &Path,
    write: impl FnOnce(&Path) -> io::Result<()>,
) -> Result<(), Error> {
    let replace = || {
        // A device or a link must stay what it is.
        let Some(file) = ordinary_file(path)? else { return write(path) };
        let draft = Draft::beside(&file)?;
        write(&draft.0)?;
        if let Ok(old) = file.metadata() {
            fs::set_permissions(&draft.0, old.permissions())?;
        }
        fs::rename(&draft.0, &file)
    };
    replace().map_err(blame(path))
}

/// Checks that a file could be made or replaced.
pub(super) fn check_writable(path: &Path) -> Result<(), Error> {
    let check = || ordinary_file(path)?.map_or(Ok(()), |file| Draft::beside(&file).map(drop));
    check().map_err(blame(path))
}

pub(super) fn check_apart(path: &Path, protected: &[PathBuf]) -> io::Result<()> {
    match protected.iter().find(|other| is_same(path, other)) {
        Some(other) => Err(io::Error::other(format!(
            "it is the same file as {}, which is an input or a store",
            other.display()
        ))),
        None => Ok(()),
    }
}

fn check_not_database(path: &Path) -> io::Result<()> {
    // The journal of a store is all that can repair it after a kill.
    let file = destination(path).unwrap_or_else(|_| path.to_owned());
    let owner = file.to_str().and_then(|name| Some(Path::new(name.rsplit_once('-')?.0)));
    let owner = owner.filter(|&store| steenrod_store::companions(store).contains(&file));
    match [Some(path), owner].map(|path| path.is_some_and(steenrod_store::is_database)) {
        [true, _] => Err(io::Error::other("it is a store or another database: remove it first")),
        [_, true] => Err(io::Error::other("a store beside it needs this name for itself")),
        _ => Ok(()),
    }
}

pub(super) fn blame(path: &Path) -> impl Fn(io::Error) -> Error {
    |cause| Error::Write { path: path.to_owned(), cause }
}

/// Whether two paths lead to one file, or would once it is made.
pub(super) fn is_same(a: &Path, b: &Path) -> bool {
    #[cfg(unix)]
    if let (Ok(a), Ok(b)) = (a.metadata(), b.metadata()) {
        use std::os::unix::fs::MetadataExt;
        return a.is_file() && (a.dev(), a.ino()) == (b.dev(), b.ino());
    }
    matches!((destination(a), destination(b)), (Ok(a), Ok(b)) if a == b)
}

/// The path from the root, without links, of the file that a path leads to. It need not exist.
fn destination(path: &Path) -> io::Result<PathBuf> {
    let mut path = Path::new(".").join(path);
    for _ in 0..MAX_LINKS {
        let (folder, name) = path.parent().zip(path.file_name()).ok_or(ErrorKind::IsADirectory)?;
        let folder = folder.canonicalize().map_err(|error| match error.kind() {
            ErrorKind::NotFound => io::Error::new(error.kind(), "its folder does not exist"),
            _ => error,
        })?;
        match path.read_link() {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok(folder.join(name)),
        }
    }
    Err(io::Error::other("its links go round in a circle"))
}

/// Where a path leads, if that may be replaced, or `None` if it is a device or a pipe.
fn ordinary_file(path: &Path) -> io::Result<Option<PathBuf>> {
    let refuse = |kind: ErrorKind, cause: &str| Err(io::Error::new(kind, cause));
    let is_folder = path.as_os_str().to_string_lossy().ends_with(std::path::is_separator);
    match path.metadata() {
        Ok(metadata) if metadata.is_dir() => refuse(ErrorKind::IsADirectory, "it is a folder"),
        Ok(metadata) if !metadata.is_file() => Ok(None),
        // The superuser could write it, but does not mean to.
        Ok(metadata) if metadata.permissions().readonly() || !may_write(path) => {
            refuse(ErrorKind::PermissionDenied, "it is read-only")
        }
        _ if is_folder => refuse(ErrorKind::IsADirectory, "it is the name of a folder"),
        _ => destination(path).map(Some),
    }
}

fn may_write(file: &Path) -> bool {
    !File::options().append(true).open(file).is_err_and(|e| e.kind() == ErrorKind::PermissionDenied)
}

/// A new file or folder, which is removed unless it has been renamed.
pub(super) struct Draft(pub PathBuf);

impl Draft {
    fn beside(file: &Path) -> io::Result<Self> {
        Self::make(file.parent().unwrap_or(file), |draft| File::create_new(draft).map(drop))
    }

    pub(super) fn folder_in(folder: &Path) -> io::Result<Self> {
        Self::make(folder, |draft| fs::create_dir(draft))
    }

    fn make(folder: &Path, create: fn(&Path) -> io::Result<()>) -> io::Result<Self> {
        let mut number = 0;
        loop {
            let path = folder.join(format!(".steenrod-{}-{number}.part", std::process::id()));
            match create(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
                made => return made.map(|()| Self(path)),
            }
        }
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.0).or_else(|_| fs::remove_dir_all(&self.0));
    }
}
