//! `steenrod ext`.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use steenrod::algebra::{Algebra, Presentation, Prime};
use steenrod::engine::{Region, Resolution, Settings};
use steenrod::ext::Dimensions;
use steenrod::formats;
use steenrod::store::Store;

use crate::Outcome;
use crate::options::{EngineOptions, Format, RangeOptions};
use crate::progress::Progress;

#[derive(Args)]
#[command(after_help = "Bound t, or both the stem and s.

Examples:
  steenrod ext S0 --max-t 120
  steenrod ext S0 --max-stem 60 --max-s 32 --format csv
  steenrod ext S0 --max-t 160 --store sphere.db")]
pub struct Arguments {
    /// The module: S0
    module: String,
    /// How to print the dimensions
    #[arg(long, value_enum, default_value_t = Format::Chart)]
    format: Format,
    /// Keep the resolution in this file; resume or extend it if it exists
    #[arg(long, value_name = "FILE")]
    store: Option<PathBuf>,
    #[command(flatten)]
    range: RangeOptions,
    #[command(flatten)]
    engine: EngineOptions,
}

impl Arguments {
    pub fn run(self, out: &mut impl Write) -> Outcome {
        if self.module != "S0" {
            return Err(format!("unknown module {:?}: the built-in one is S0", self.module).into());
        }
        let module = Presentation::trivial(Arc::new(Algebra::new(Prime::TWO)));
        let goal = self.range.range().region(&module)?;
        let dimensions = self.resolve(&module, &goal, self.engine.start()?)?;
        let dimensions = dimensions.restrict(&goal).ok_or("the range was not computed")?;
        match self.format {
            Format::Csv => formats::write_csv(out, &dimensions.groups())?,
            Format::Json => formats::write_json(out, &self.module, module.algebra(), &dimensions)?,
            Format::Chart => {
                let width = console::Term::stdout()
                    .size_checked()
                    .map_or(100, |(_, columns)| columns.into());
                formats::write_text_chart(out, &self.module, module.algebra(), &dimensions, width)?;
            }
        }
        Ok(())
    }

    fn resolve(
        &self,
        module: &Presentation,
        goal: &Region,
        settings: Settings,
    ) -> Outcome<Dimensions> {
        let Some(path) = &self.store else {
            // The process is about to end, and freeing a large resolution takes a while.
            let resolution = Box::leak(Box::new(Resolution::new(module.clone(), settings)?));
            let progress = Progress::start(resolution, goal);
            while resolution.advance(goal)?.is_some() {
                progress.update(resolution);
            }
            return Ok(Dimensions::of(resolution));
        };
        let store = Store::open_for(path, &self.module, module)?;
        if store.dimensions().region().covers(goal) {
            return Ok(store.dimensions().clone());
        }
        let mut writer = store.into_writer(settings)?;
        let progress = Progress::start(writer.resolution(), goal);
        while writer.advance(goal)? {
            progress.update(writer.resolution());
        }
        Ok(Dimensions::of(Box::leak(Box::new(writer.into_resolution()))))
    }
}
