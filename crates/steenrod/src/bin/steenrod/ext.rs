//! `steenrod ext`.

use std::io::Write;

use clap::Args;
use steenrod::formats;

use crate::Outcome;
use crate::options::{Common, Format};

#[derive(Args)]
#[command(after_help = "Bound t, or both the stem and s.

Examples:
  steenrod ext S0 --max-t 120
  steenrod ext S0 --max-stem 60 --max-s 32 --format csv
  steenrod ext S0 --max-t 160 --store sphere.db
  steenrod ext S0 --prime 3 --max-stem 100 --max-s 26
  steenrod ext 'C2 ^ RP1_inf' --over 'A(2)' --max-stem 50 --max-s 20")]
pub struct Arguments {
    /// A built-in module, a file, or an expression in them: see `steenrod modules`
    module: String,
    /// How to print the dimensions
    #[arg(long, value_enum, default_value_t = Format::Chart)]
    format: Format,
    #[command(flatten)]
    common: Common,
}

impl Arguments {
    pub fn run(self, out: &mut impl Write) -> Outcome {
        let ext = self.common.start(&self.module)?;
        let dimensions = ext.dimensions(self.common.range())?;
        let (name, algebra) = (ext.name(), ext.module().algebra());
        match self.format {
            Format::Csv => {
                formats::write_csv(out, &dimensions.groups())?;
                crate::remark_on(algebra);
            }
            Format::Json => formats::write_json(out, name, algebra, &dimensions)?,
            Format::Chart => {
                let width = console::Term::stdout()
                    .size_checked()
                    .map_or(100, |(_, columns)| columns.into());
                formats::write_text_chart(out, name, algebra, &dimensions, width)?;
            }
        }
        Ok(())
    }
}
