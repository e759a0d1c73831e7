//! A resolution and its products, kept in one SQLite file, so that a run can stop, resume and grow.
//!
//! A [`Store`] reads, and any number of processes may have one open. A [`Writer`] extends the
//! resolution, and one at a time has the lock. Neither waits long for the other. Every commit leaves a whole resolution in some region,
//! and everything that is read is checked against a checksum. `docs/store.md` specifies the format.

mod adams_ss;
mod backlog;
mod committer;
mod connection;
mod error;
mod migration;
mod module;
mod multiples;
mod record;
mod schema;
mod shelf;
mod store;
mod writer;

pub use adams_ss::{is_plain_export, write_adams_ss};
pub use connection::{companions, is_database};
pub use error::{Cause, Error};
pub use schema::FORMAT_VERSION;
pub use shelf::ShelfFile;
pub use store::Store;
pub use writer::Writer;
