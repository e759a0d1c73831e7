//! The files that are read, and the forms in which results are written.

mod describe;
mod operation;
mod script;
mod source;
mod syntax;
mod table;
mod text_chart;

pub use describe::{describe_region, printable};
pub use script::{Show, run_script};
pub use source::{InputError, Place, Source};
pub use table::{write_csv, write_json};
pub use text_chart::write_text_chart;
