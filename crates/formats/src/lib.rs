//! The files that are read, and the forms in which results are written.

mod calculator;
mod describe;
mod doubts;
mod evaluate;
mod formula;
mod hdiff;
mod json;
mod matrices;
mod module;
mod notation;
mod operation;
mod profile;
mod script;
mod size;
mod source;
mod structure;
mod suggest;
mod syntax;
mod table;
mod text_chart;
mod tokens;

pub use calculator::{calculate, parse_operation};
pub use describe::{describe_region, printable};
pub use doubts::{algebra_warnings, operation_warnings};
pub use formula::{Formula, Operation};
pub use hdiff::write_hdiff;
pub use matrices::{write_map_csv, write_map_json, write_map_text};
pub use module::{
    BUILT_IN, ModuleFormat, ModuleOptions, Morphism, NamedMap, NamedModule, find_map, find_module,
    read_map, read_module, write_module,
};
pub use profile::parse_algebra;
pub use script::{Show, run_script, run_script_until, script_warnings};
pub use size::{display_size, parse_size};
pub use source::{InputError, Place, Source};
pub use structure::{write_structure_csv, write_structure_json, write_structure_text};
pub use table::{write_csv, write_json};
pub use text_chart::write_text_chart;
