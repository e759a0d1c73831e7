//! The forms in which results are written.

mod describe;
mod table;
mod text_chart;

pub use describe::{describe_region, printable};
pub use table::{write_csv, write_json};
pub use text_chart::write_text_chart;
