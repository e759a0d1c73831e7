//! The tables, and all the SQL.

use std::path::Path;
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags, OptionalExtension, Row, params};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::record::{self, Record};
use crate::{Cause, multiples};

/// The format that this release writes.
pub const FORMAT_VERSION: i64 = 2;

/// "STNR".
const APPLICATION_ID: i64 = 0x5354_4e52;

/// How long to wait for a reader's scan or a writer's commit.
const PATIENCE: Duration = Duration::from_secs(600);

const TABLES: &str = "
    CREATE TABLE documents (id INTEGER PRIMARY KEY, checksum INTEGER NOT NULL, json TEXT NOT NULL);
    CREATE TABLE steps (
        id INTEGER PRIMARY KEY, s INTEGER NOT NULL, t INTEGER NOT NULL,
        generators INTEGER NOT NULL, checksum INTEGER NOT NULL, data BLOB NOT NULL);";

/// What format 2 adds to format 1.
const PRODUCTS: &str = "
    CREATE TABLE products (
        s INTEGER NOT NULL, t INTEGER NOT NULL, class INTEGER NOT NULL,
        checksum INTEGER NOT NULL, data BLOB NOT NULL, PRIMARY KEY (t, s, class)) WITHOUT ROWID;";

/// The rows of the table `documents`.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Document {
    Module = 1,
    Progress = 2,
}

/// What is computed, and a seal on the set of steps, so that none can be lost unnoticed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Progress {
    pub tops: Vec<i32>,
    pub steps: u64,
    /// The sum of the steps' checksums, modulo 2⁶⁴.
    pub sum: i64,
    /// The same for the products.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub products_sum: i64,
}

fn is_zero(n: &i64) -> bool {
    *n == 0
}

impl Progress {
    pub(crate) fn count(&mut self, record: &Record) {
        self.steps += 1;
        self.sum = self.sum.wrapping_add(record.checksum);
    }
}

#[derive(Debug)]
pub(crate) struct Database(Connection);

impl Database {
    pub(crate) fn open(path: &Path, create: bool) -> Result<Self, Cause> {
        match path.metadata() {
            Ok(metadata) if !metadata.is_file() => return Err(Cause::NotAStore),
            Err(error) if !create || error.kind() != std::io::ErrorKind::NotFound => {
                return Err(Cause::Read(error.to_string()));
            }
            _ => {}
        }
        // Even a reader opens for writing if it may, to roll back a commit that was cut short. The
        // leading "." keeps SQLite from giving names such as ":memory:" a meaning.
        let mut flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        flags.set(OpenFlags::SQLITE_OPEN_CREATE, create);
        let connection = Connection::open_with_flags(Path::new(".").join(path), flags)?;
        connection.busy_timeout(PATIENCE)?;
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
        Ok(Self(connection))
    }

    fn pragma(&self, name: &str) -> Result<i64, Cause> {
        Ok(self.0.pragma_query_value(None, name, |row| row.get(0))?)
    }

    /// Checks that this is a store of a format that we read, and returns that.
    pub(crate) fn identify(&self, path: &Path) -> Result<i64, Cause> {
        match (self.pragma("application_id")?, self.pragma("user_version")?) {
            (APPLICATION_ID, version @ 1..=FORMAT_VERSION) => Ok(version),
            (APPLICATION_ID, version) if version > FORMAT_VERSION => {
                Err(Cause::NewerFormat(version))
            }
            (APPLICATION_ID, version) => {
                Err(Cause::damaged(format!("there is no format {version}")))
            }
            _ if path.metadata().is_ok_and(|metadata| metadata.len() == 0) => Err(Cause::Empty),
            _ => Err(Cause::NotAStore),
        }
    }

    pub(crate) fn check_pages(&self) -> Result<(), Cause> {
        let report: String = self.0.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
        if report == "ok" {
            Ok(())
        } else {
            Err(Cause::damaged(report.lines().last().unwrap_or_default()))
        }
    }

    pub(crate) fn create_tables(&self) -> Result<(), Cause> {
        self.0.pragma_update(None, "application_id", APPLICATION_ID)?;
        self.0.execute_batch(TABLES)?;
        self.upgrade()
    }

    /// Turns format 1 into the present one.
    pub(crate) fn upgrade(&self) -> Result<(), Cause> {
        self.0.pragma_update(None, "user_version", FORMAT_VERSION)?;
        Ok(self.0.execute_batch(PRODUCTS)?)
    }

    /// Stores a class's multiples, and returns the checksum of those that they replace, or zero.
    pub(crate) fn replace(&self, row: &multiples::Row) -> Result<i64, Cause> {
        let multiples::Row { s, t, class, checksum, data } = row;
        let mut old = self
            .0
            .prepare_cached("SELECT checksum FROM products WHERE s = ? AND t = ? AND class = ?")?;
        let old = old.query_row(params![s, t, class], |row| row.get(0)).optional()?;
        let mut statement =
            self.0.prepare_cached("REPLACE INTO products VALUES (?, ?, ?, ?, ?)")?;
        statement.execute(params![s, t, class, checksum, data])?;
        Ok(old.unwrap_or(0))
    }

    pub(crate) fn products(&self) -> Result<Vec<multiples::Row>, Cause> {
        let mut statement = self.0.prepare("SELECT s, t, class, checksum, data FROM products")?;
        let rows = statement.query_map([], |row| row.try_into())?.map(|row| {
            let (s, t, class, checksum, data) = row?;
            multiples::Row { s, t, class, checksum, data }.checked()
        });
        rows.collect()
    }

    /// Runs `read` on one state of the file.
    pub(crate) fn snapshot<T>(&self, read: impl FnOnce() -> Result<T, Cause>) -> Result<T, Cause> {
        let _transaction =
            self.0.is_autocommit().then(|| self.0.unchecked_transaction()).transpose()?;
        read()
    }

    /// Takes the right to write, until the next commit. Others can still read.
    pub(crate) fn lock(&self, wait: Duration) -> Result<(), Cause> {
        self.0.busy_timeout(wait)?;
        let locked = self.0.execute_batch("BEGIN IMMEDIATE");
        self.0.busy_timeout(PATIENCE)?;
        Ok(locked?)
    }

    pub(crate) fn commit(&self) -> Result<(), Cause> {
        Ok(self.0.execute_batch("COMMIT")?)
    }

    pub(crate) fn read<T: DeserializeOwned>(&self, document: Document) -> Result<T, Cause> {
        let query = "SELECT checksum, json FROM documents WHERE id = ?";
        let (checksum, json): (i64, String) =
            self.0.query_row(query, [document as i64], |row| row.try_into())?;
        if checksum != record::checksum(&[document as i64], [json.as_bytes()]) {
            return Err(Cause::damaged(format!("the {document:?} record fails its checksum")));
        }
        serde_json::from_str(&json).map_err(Cause::damaged)
    }

    pub(crate) fn write(&self, document: Document, content: &impl Serialize) -> Result<(), Cause> {
        let json =
            serde_json::to_string(content).map_err(|error| Cause::Write(error.to_string()))?;
        let checksum = record::checksum(&[document as i64], [json.as_bytes()]);
        self.0.execute(
            "REPLACE INTO documents VALUES (?, ?, ?)",
            params![document as i64, checksum, json],
        )?;
        Ok(())
    }

    pub(crate) fn insert(&self, record: &Record) -> Result<(), Cause> {
        let Record { s, t, generators, checksum, data } = record;
        let mut statement = self.0.prepare_cached("INSERT INTO steps VALUES (?, ?, ?, ?, ?, ?)")?;
        statement.execute(params![record::id(*s, *t), s, t, generators, checksum, data])?;
        Ok(())
    }

    pub(crate) fn for_each_record(
        &self,
        mut visit: impl FnMut(Record) -> Result<(), Cause>,
    ) -> Result<(), Cause> {
        let mut statement =
            self.0.prepare("SELECT id, s, t, generators, checksum, data FROM steps")?;
        statement.query_map([], row_record)?.try_for_each(|row| visit(checked(row?)?))
    }

    pub(crate) fn record(&self, s: usize, t: i32) -> Result<Record, Cause> {
        let mut statement = self.0.prepare_cached(
            "SELECT id, s, t, generators, checksum, data FROM steps WHERE id = ?",
        )?;
        let row = statement.query_row([record::id(s, t)], row_record).optional()?;
        checked(
            row.ok_or_else(|| Cause::damaged(format!("the data at s = {s}, t = {t} are missing")))?,
        )
    }
}

fn row_record(row: &Row<'_>) -> rusqlite::Result<(i64, Record)> {
    let (id, s, t, generators, checksum, data) = row.try_into()?;
    Ok((id, Record { s, t, generators, checksum, data }))
}

fn checked((id, record): (i64, Record)) -> Result<Record, Cause> {
    let intact = record.checksum == record.expected_checksum()
        && record.s <= steenrod_engine::Range::MAX_S
        && id == record::id(record.s, record.t);
    if intact { Ok(record) } else { Err(record.damaged("fail their checksum")) }
}
