//! The options that several commands share.

use std::path::PathBuf;
use std::thread;

use clap::{Args, ValueEnum};
use steenrod::algebra::{Module, Prime};
use steenrod::engine::{Cluster, InstructionSet, Range, Settings};
use steenrod::formats::{self, ModuleOptions, NamedModule};

use steenrod::{Ext, Options};

use crate::cluster::Job;
use crate::{Outcome, pages, progress};

/// The options of every command that resolves a module.
#[derive(Args, Clone)]
pub struct Common {
    /// Keep the resolution and its products in this file; resume or extend it if it exists
    #[arg(long, value_name = "FILE")]
    store: Option<PathBuf>,
    /// The store for S0, which another module's products need [default: FILE.sphere]
    #[arg(long, value_name = "FILE")]
    sphere_store: Option<PathBuf>,
    #[command(flatten)]
    pub algebra: AlgebraOptions,
    #[command(flatten)]
    range: RangeOptions,
    #[command(flatten)]
    engine: EngineOptions,
}

impl Common {
    pub fn range(&self) -> Range {
        self.range.range()
    }

    /// Finds a module, and starts the threads.
    pub fn start(&self, module: &str) -> Outcome<&'static mut Ext> {
        self.start_in(None, module)
    }

    /// The same, perhaps as rank 0 of a job.
    pub fn start_in(&self, job: Option<Job>, module: &str) -> Outcome<&'static mut Ext> {
        let mut options = self.start_engine(job.as_ref())?;
        let named = self.algebra.module(module)?;
        options.cluster = job.map(|job| Cluster::new(job.exchange)).unwrap_or_default();
        options.inputs = named.files;
        Ok(self.ext(&named.name, named.module.change_of_rings(), options))
    }

    /// Ext of a module, in the store that was asked for.
    pub fn ext(&self, name: &str, module: &Module, options: Options) -> &'static mut Ext {
        self.ext_in(name, module, options, self.store.clone())
    }

    /// Starts the threads. By default the ranks on one machine share its cores and its memory.
    pub fn start_engine(&self, job: Option<&Job>) -> Outcome<Options> {
        let ranks_here = job.map_or(1, |job| job.ranks_here);
        self.engine.threads.start_among(ranks_here)?;
        let options = self.engine.options(ranks_here)?;
        // A rank may take more than its even share of the machine.
        pages::watch(options.memory, ranks_here == 1 || self.engine.memory.is_some())?;
        Ok(options)
    }

    /// Ext of a module, in any store. It is never freed: the process is about to end, and that would take
    /// a while.
    pub fn ext_in(
        &self,
        name: &str,
        module: &Module,
        mut options: Options,
        store: Option<PathBuf>,
    ) -> &'static mut Ext {
        options.keep_in(store, self.sphere_store.clone());
        options.watcher = progress::watcher();
        Box::leak(Box::new(Ext::new(name, module, options)))
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Algebra")]
pub struct AlgebraOptions {
    /// The prime, up to 251 [default: the module's own, or 2]
    #[arg(long, short, value_name = "P", allow_negative_numbers = true, value_parser = parse_prime)]
    prime: Option<Prime>,
    /// A sub-Hopf algebra: A(n), E(n), or a profile such as (2,1) or "(0,inf) without Q0"
    #[arg(long, value_name = "ALGEBRA")]
    over: Option<String>,
}

pub fn parse_prime(text: &str) -> Result<Prime, Box<dyn std::error::Error + Send + Sync>> {
    Ok(Prime::new(text.parse()?)?)
}

impl AlgebraOptions {
    pub fn options(&self) -> ModuleOptions {
        let mut options = ModuleOptions::default();
        (options.prime, options.over) = (self.prime, self.over.clone());
        options
    }

    /// Finds a module, and prints the warnings about it.
    pub fn module(&self, text: &str) -> Outcome<NamedModule> {
        let named = formats::find_module(text, &self.options())?;
        crate::warn(&named.warnings);
        Ok(named)
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Range")]
pub struct RangeOptions {
    /// The highest internal degree t
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    max_t: Option<i64>,
    /// The highest stem, t − s
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    max_stem: Option<i64>,
    /// The highest Adams filtration s
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    max_s: Option<i64>,
}

impl RangeOptions {
    pub fn range(&self) -> Range {
        let mut range = Range::default();
        (range.max_t, range.max_stem, range.max_s) = (self.max_t, self.max_stem, self.max_s);
        range
    }
}

#[derive(Args, Clone)]
pub struct Threads {
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Threads {
    /// Starts the threads, of which this one is the first.
    pub fn start(&self) -> Outcome {
        self.start_among(1)
    }

    /// The same beside other ranks. Their launcher may have given each its own cores, or not.
    fn start_among(&self, ranks: usize) -> Outcome {
        let share = || {
            let mut system = sysinfo::System::new();
            system.refresh_cpu_list(sysinfo::CpuRefreshKind::nothing());
            let allowed = thread::available_parallelism().map_or(1, usize::from);
            (system.cpus().len() / ranks).clamp(1, allowed)
        };
        let threads = self.threads.map(usize::from).or_else(|| (ranks > 1).then(share));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0));
        Ok(pool.use_current_thread().build_global()?)
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Speed (the result is always the same)")]
pub struct EngineOptions {
    #[command(flatten)]
    threads: Threads,
    /// The instruction set: avx512, avx2 or portable [default: the best available]
    #[arg(long, value_name = "SET", env = "STEENROD_SIMD")]
    simd: Option<InstructionSet>,
    /// The most memory to use, such as 500M or 16G [default: all that the process may have]
    #[arg(long, value_name = "SIZE", allow_hyphen_values = true, value_parser = formats::parse_size)]
    memory: Option<u64>,
    /// The seed for the random combinations of critical pairs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

impl EngineOptions {
    fn options(&self, ranks_here: usize) -> Outcome<Options> {
        let mut options = Options::default();
        options.settings = self.settings()?;
        options.memory =
            self.memory.or_else(|| Some(steenrod::machine_memory()? / ranks_here as u64));
        Ok(options)
    }

    fn settings(&self) -> Outcome<Settings> {
        let mut settings = Settings::default();
        settings.instruction_set = self.simd.unwrap_or(settings.instruction_set);
        settings.seed = self.seed;
        if !settings.instruction_set.is_available() {
            return Err(steenrod::engine::InstructionSetError::Unavailable(
                settings.instruction_set,
            )
            .into());
        }
        Ok(settings)
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    /// For reading in a terminal
    Chart,
    /// One object, with the range that was computed
    Json,
    /// A row for each nonzero bidegree
    Csv,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Listing {
    /// For reading
    #[value(alias = "chart")]
    Text,
    /// One object, with everything
    Json,
    /// A table of numbers
    Csv,
}
