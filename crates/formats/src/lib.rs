//! The files that are read, and the forms in which results are written.

mod calculator;
mod describe;
mod evaluate;
mod json;
mod module;
mod operation;
mod profile;
mod script;
mod source;
mod syntax;
mod table;
mod text_chart;

pub use calculator::calculate;
pub use describe::{describe_region, printable};
pub use module::{
    BUILT_IN, ModuleFormat, ModuleOptions, NamedModule, find_module, read_module, write_module,
};
pub use profile::parse_algebra;
pub use script::{Show, run_script};
pub use source::{InputError, Place, Source};
pub use table::{write_csv, write_json};
pub use text_chart::write_text_chart;
