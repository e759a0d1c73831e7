//! What can go wrong with a store.

use std::path::{Path, PathBuf};

use rusqlite::ErrorCode;

use crate::FORMAT_VERSION;

/// A failure, and the file that it concerns. What was committed before is still there.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct Error {
    /// The file.
    pub path: PathBuf,
    /// The failure.
    pub cause: Cause,
}

/// The kinds of failure.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Cause {
    #[error("this is not a steenrod store")]
    NotAStore,
    #[error("the file is empty: nothing has been stored in it yet")]
    Empty,
    #[error(
        "the store has format {0}, and this release reads up to format {FORMAT_VERSION}: upgrade steenrod"
    )]
    NewerFormat(i64),
    #[error("the store holds {stored}, which is not {wanted}")]
    OtherModule { stored: String, wanted: String },
    #[error("another process is writing to this store")]
    Busy,
    #[error("the store is damaged: {0}")]
    Damaged(String),
    #[error("cannot write ({0}); the degrees stored so far are safe, and the same command resumes")]
    Write(String),
    #[error("{0}")]
    Export(String),
    #[error("cannot open or read it: {0}")]
    Read(String),
    #[error(transparent)]
    Engine(#[from] steenrod_engine::Error),
    #[error(transparent)]
    Fault(#[from] steenrod_ext::Fault),
    #[error("cannot write it: the store or its folder is read-only")]
    ReadOnly,
    #[error("another process has added to this store since it was read")]
    Changed,
    #[error(
        "this process was forked while another thread was using the store, and so cannot use it"
    )]
    Forked,
    #[error("the store needs the name {} for itself: move that file", .0.display())]
    InTheWay(PathBuf),
}

impl Cause {
    pub(crate) fn at(self, path: &Path) -> Error {
        Error { path: path.to_owned(), cause: self }
    }

    pub(crate) fn damaged(what: impl ToString) -> Self {
        Self::Damaged(what.to_string())
    }

    /// The same failure, met while writing.
    pub(crate) fn in_writing(self) -> Self {
        if let Self::Read(why) = self { Self::Write(why) } else { self }
    }
}

impl From<rusqlite::Error> for Cause {
    fn from(error: rusqlite::Error) -> Self {
        use ErrorCode::{
            CannotOpen, DatabaseBusy, DatabaseLocked, DiskFull, NotADatabase, OutOfMemory,
            PermissionDenied, ReadOnly, SystemIoFailure,
        };
        match error.sqlite_error_code() {
            Some(NotADatabase) => Self::NotAStore,
            Some(DatabaseBusy | DatabaseLocked) => Self::Busy,
            Some(
                CannotOpen | DiskFull | OutOfMemory | PermissionDenied | ReadOnly | SystemIoFailure,
            ) => Self::Read(error.to_string()),
            // The queries are fixed, so any other failure is the file's.
            _ => Self::damaged(error),
        }
    }
}
