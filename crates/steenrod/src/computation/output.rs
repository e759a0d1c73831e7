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
        let Some(file) = ordinary_file(path)? else {
            return if path.is_file() { append(path, write) } else { write(path) };
        };
        let draft = Draft::beside(&file)?;
        write(&draft.0)?;
        if let Ok(old) = file.metadata() {
            fs::set_permissions(&draft.0, old.permissions())?;
        }
        fs::rename(&draft.0, &file)
    };
    replace().map_err(blame(path))
}

/// Adds to a file that is open already, as `/dev/stdout` is when it is redirected.
fn append(path: &Path, write: impl FnOnce(&Path) -> io::Result<()>) -> io::Result<()> {
    let draft = Draft::beside(&std::env::temp_dir().join("output"))?;
    write(&draft.0)?;
    io::copy(&mut File::open(&draft.0)?, &mut File::options().append(true).open(path)?).map(drop)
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
    if steenrod_store::is_database(path) {
        return Err(io::Error::other("it is a store or another database: remove it first"));
    }
    Ok(())
}

/// The journal of a store is all that can repair it after a kill.
fn check_not_companion(file: &Path) -> io::Result<()> {
    let store = file.to_str().and_then(|name| Some(Path::new(name.rsplit_once('-')?.0)));
    let store = store.filter(|&store| steenrod_store::companions(store).iter().any(|x| x == file));
    if store.is_some_and(steenrod_store::is_database) {
        return Err(io::Error::other("a store beside it needs this name for itself"));
    }
    Ok(())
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
            Ok(target) if !has_descriptors(&folder) => path = folder.join(target),
            _ => return Ok(folder.join(name)),
        }
    }
    Err(io::Error::other("its links go round in a circle"))
}

/// Whether this is the folder of a process's open files.
fn has_descriptors(folder: &Path) -> bool {
    folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"))
}

/// Where a path leads, if that may be replaced, or `None` if it is a device, a pipe or an open file.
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
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        _ => {
            let file = destination(path)?;
            if file.parent().is_some_and(has_descriptors) {
                return Ok(None);
            }
            if is_guarded(&file) {
                return refuse(ErrorKind::PermissionDenied, "only its owner may replace it there");
            }
            check_not_companion(&file).map(|()| Some(file))
        }
    }
}

/// Whether it is another user's, in a folder such as `/tmp`.
#[cfg(unix)]
fn is_guarded(file: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    const STICKY: u32 = 0o1000;

    let (user, folder) = (rustix::process::geteuid().as_raw(), file.parent().unwrap_or(file));
    let (Ok(file), Ok(folder)) = (file.metadata(), folder.metadata()) else { return false };
    folder.mode() & STICKY != 0 && ![0, file.uid(), folder.uid()].contains(&user)
}

#[cfg(not(unix))]
fn is_guarded(_: &Path) -> bool {
    false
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
