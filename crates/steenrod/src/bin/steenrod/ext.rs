//! `steenrod ext`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use steenrod::algebra::Presentation;
use steenrod::engine::{Region, Resolution, Settings};
use steenrod::ext::Dimensions;
use steenrod::formats;
use steenrod::store::Store;

use crate::Outcome;
use crate::options::{AlgebraOptions, EngineOptions, Format, RangeOptions};
use crate::progress::Progress;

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
    /// Keep the resolution in this file; resume or extend it if it exists
    #[arg(long, value_name = "FILE")]
    store: Option<PathBuf>,
    #[command(flatten)]
    algebra: AlgebraOptions,
    #[command(flatten)]
    range: RangeOptions,
    #[command(flatten)]
    engine: EngineOptions,
}

impl Arguments {
    pub fn run(self, out: &mut impl Write) -> Outcome {
        let (named, range) = (self.algebra.module(&self.module)?, self.range.range());
        let (name, module) = (&named.name, named.module.change_of_rings());
        let (module, _) = module
            .presentation(range.reach(module)?)
            .map_err(|error| format!("{name}: {error}"))?;
        let goal = range.region(&module)?;
        let dimensions = self.resolve(name, &module, &goal, self.engine.start()?)?;
        let dimensions = dimensions.restrict(&goal).ok_or("the range was not computed")?;
        match self.format {
            Format::Csv => {
                formats::write_csv(out, &dimensions.groups())?;
                if module.algebra().name() != "A" {
                    crate::remark(
                        "note",
                        &format!(
                            "this is over {}, {}",
                            module.algebra().name(),
                            module.algebra().description()
                        ),
                    );
                }
            }
            Format::Json => formats::write_json(out, name, module.algebra(), &dimensions)?,
            Format::Chart => {
                let width = console::Term::stdout()
                    .size_checked()
                    .map_or(100, |(_, columns)| columns.into());
                formats::write_text_chart(out, name, module.algebra(), &dimensions, width)?;
            }
        }
        Ok(())
    }

    fn resolve(
        &self,
        name: &str,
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
        let store = Store::open_for(path, name, module)?;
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
