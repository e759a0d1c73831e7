//! `steenrod info` and `steenrod verify`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use indicatif::HumanBytes;
use steenrod::ext::Effort;
use steenrod::formats::{describe_region, printable};
use steenrod::store::Store;

use crate::Outcome;
use crate::options::Threads;

#[derive(Args)]
#[command(after_help = "Example:
  steenrod info sphere.db")]
pub struct Info {
    /// A file made with --store
    file: PathBuf,
}

impl Info {
    pub fn run(self, out: &mut impl Write) -> Outcome {
        let store = Store::open(&self.file)?;
        let (module, fingerprint) = (store.presentation(), store.fingerprint()?);
        writeln!(out, "module:       {}", printable(store.name()))?;
        writeln!(out, "algebra:      {}", module.algebra())?;
        if module.algebra().name() != "A" {
            writeln!(out, "              {}", module.algebra().description())?;
        }
        writeln!(out, "computed:     {}", describe_region(store.dimensions().region()))?;
        writeln!(out, "classes:      {}", store.dimensions().total())?;
        writeln!(out, "products:     multiples of {} classes", store.lifted_classes())?;
        writeln!(out, "fingerprint:  {fingerprint:016x}")?;
        writeln!(out, "format:       {}", store.format())?;
        if let Ok(metadata) = self.file.metadata() {
            writeln!(out, "size:         {}", HumanBytes(metadata.len()))?;
        }
        Ok(())
    }
}

#[derive(Args)]
#[command(after_help = "Examples:
  steenrod verify sphere.db
  steenrod verify sphere.db --effort 10 --seed 1")]
pub struct Verify {
    /// A file made with --store
    file: PathBuf,
    /// Multiply the work allowed by this
    #[arg(long, value_name = "FACTOR", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    effort: u32,
    /// Check everything, however long it takes
    #[arg(long, conflicts_with = "effort")]
    full: bool,
    /// The seed that the sample is drawn with
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    threads: Threads,
}

impl Verify {
    pub fn run(self, out: &mut impl Write) -> Outcome {
        self.threads.start()?;
        let store = Store::open(&self.file)?;
        let mut effort = Effort::default();
        effort.pairs *= if self.full { f64::INFINITY } else { self.effort.into() };
        effort.seed = self.seed;
        let found = store.verify(effort)?;

        let region = store.dimensions().region();
        writeln!(out, "{}, {}: no fault found", printable(store.name()), describe_region(region))?;
        writeln!(out, "checksums:   all")?;
        writeln!(out, "minimality:  all {} generators", found.generators)?;
        if found.identities_in_full == found.identities {
            writeln!(out, "d∘d = 0:     all {} identities", found.identities)?;
        } else {
            let (full, sampled) = (found.identities_in_full, found.sampled_components);
            writeln!(
                out,
                "d∘d = 0:     {full} of {} identities in full, with all through t = {}",
                found.identities, found.full_through
            )?;
            writeln!(
                out,
                "             and a sample of {sampled} of the {} components of the others",
                found.other_components
            )?;
        }
        if region.tops().iter().all(|&top| top <= found.exact_through) {
            writeln!(out, "exactness:   all degrees")?;
        } else {
            writeln!(out, "exactness:   through t = {}; not checked above", found.exact_through)?;
        }
        Ok(())
    }
}
