//! Charts of Ext: the stem across, the filtration up, and a dot for each monomial of the basis.
//!
//! A [`Chart`] is made once from generators and relations, and written in any [`Format`].

mod chart;
mod html;
mod label;
mod layout;
mod placement;
mod seqsee;
mod svg;
mod tex;
mod window;

use std::path::Path;

pub use chart::{Chart, Contents, Multiplier};
pub use window::{Window, WindowError};

/// The forms that a chart is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A picture.
    Svg,
    /// One page to explore, which needs no network.
    Html,
    /// A document for the LaTeX package spectralsequences.
    Tex,
    /// The input of SeqSee.
    Json,
}

impl Format {
    /// The format that a file's extension names.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "svg" => Some(Self::Svg),
            "html" | "htm" => Some(Self::Html),
            "tex" => Some(Self::Tex),
            "json" => Some(Self::Json),
            _ => None,
        }
    }
}

impl Chart {
    /// The whole file.
    pub fn write(&self, format: Format) -> String {
        match format {
            Format::Svg => svg::write(self),
            Format::Html => html::write(self),
            Format::Tex => tex::write(self),
            Format::Json => seqsee::write(self),
        }
    }
}
