//! The `steenrod` command.

mod chart;
mod cluster;
mod ext;
mod groebner;
mod inspect;
mod maps;
mod modules;
mod options;
mod pages;
mod progress;
mod ring;

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};
use mimalloc::MiMalloc;
use steenrod::Ext;
use steenrod::algebra::Algebra;
use steenrod::engine::Recycling;
use steenrod::formats::{Formula, InputError, printable};
use steenrod_kernels::OnExhaustion;

/// The engine makes and drops large buffers all the time, and this allocator keeps their pages.
#[global_allocator]
static ALLOCATOR: Recycling<OnExhaustion<MiMalloc>> =
    Recycling(OnExhaustion(MiMalloc, pages::exhausted));

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// Ext over the Steenrod algebra: the E2 page of the Adams spectral sequence.
#[derive(Parser)]
#[command(
    version,
    after_help = "Examples:
  steenrod ext S0 --max-t 120
  steenrod chart S0 --max-stem 60 --max-s 32 -o sphere.svg
  steenrod ring tmf --max-t 120 --totals
  steenrod eval '<h1, h0, h1>'

Each command has its own --help."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Compute the dimensions of Ext(M, F_p), by a minimal resolution
    Ext(ext::Arguments),
    /// Draw the chart of Ext, as SVG, HTML, LaTeX or JSON
    Chart(chart::Chart),
    /// Give generators and relations for Ext, as a ring or as a module over it
    Ring(ring::Ring),
    /// Give the matrices of multiplication by a class
    Products(maps::Products),
    /// Evaluate products and Massey products of classes
    Eval(ring::Eval),
    /// Give the map on Ext of a module map, or the connecting map of a short exact sequence
    Map(maps::Map),
    /// Give the restriction of Ext to a subalgebra
    Restrict(maps::Restrict),
    /// Write Lin's database or Bruner's hDiff files
    Export(chart::Export),
    /// List the built-in modules, and the ways to combine them
    Modules,
    /// Check a module, and write it in our format, sseq's or Bruner's
    Convert(modules::Convert),
    /// Multiply in the Steenrod algebra, and change basis
    Calc(modules::Calc),
    /// Gröbner bases, syzygies and resolutions over any filtered-commutative algebra
    Groebner(groebner::Arguments),
    /// Say what a store holds
    Info(inspect::Info),
    /// Prove a stored resolution minimal and exact, and check its products
    Verify(inspect::Verify),
    /// Print the script that completes this command in a shell
    #[command(after_help = "Examples:
  steenrod completions bash > ~/.local/share/bash-completion/completions/steenrod
  steenrod completions zsh > ~/.zfunc/_steenrod
  steenrod completions fish > ~/.config/fish/completions/steenrod.fish")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    steenrod_kernels::keep_free_pages();
    let command = match Arguments::try_parse() {
        Ok(arguments) => arguments.command,
        Err(error)
            if !error.use_stderr()
                || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand =>
        {
            error.exit()
        }
        Err(error) => {
            let text = error.render().to_string();
            let lines = text
                .lines()
                .map(str::trim)
                .take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
            return fail(
                lines
                    .filter(|line| !line.is_empty())
                    .collect::<Vec<_>>()
                    .join(" ")
                    .trim_start_matches("error: "),
                2,
            );
        }
    };
    let shared = match &command {
        Command::Ext(arguments) => Some(arguments.common.clone()),
        Command::Ring(arguments) => Some(arguments.common.clone()),
        _ => None,
    };
    match cluster::run(shared.as_ref(), |job| run(command, job)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => match error.downcast_ref::<io::Error>() {
            Some(error) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
            Some(error) => fail(&format!("cannot write the output: {error}"), 1),
            None => fail(&error.to_string(), 1),
        },
    }
}

fn run(command: Command, job: Option<cluster::Job>) -> Outcome {
    // With a handler, passing a limit on file size is an error that we can report.
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default())?;
    let out = &mut BufWriter::new(io::stdout());
    match command {
        Command::Ext(arguments) => arguments.run(out, job)?,
        Command::Chart(arguments) => arguments.run(out)?,
        Command::Export(arguments) => arguments.run()?,
        Command::Completions { shell } => {
            // The generator panics if it cannot write.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "steenrod", &mut script);
            out.write_all(&script)?;
        }
        Command::Ring(arguments) => arguments.run(out, job)?,
        Command::Products(arguments) => arguments.run(out)?,
        Command::Eval(arguments) => arguments.run(out)?,
        Command::Map(arguments) => arguments.run(out)?,
        Command::Restrict(arguments) => arguments.run(out)?,
        Command::Modules => modules::list(out)?,
        Command::Convert(arguments) => arguments.run(out)?,
        Command::Calc(arguments) => arguments.run(out)?,
        Command::Groebner(arguments) => arguments.run(out)?,
        Command::Info(arguments) => arguments.run(out)?,
        Command::Verify(arguments) => arguments.run(out)?,
    }
    Ok(out.flush()?)
}

fn write_file(path: &Path, content: &[u8]) -> Outcome {
    Ok(steenrod::replace(path, |draft| fs::write(draft, content))?)
}

/// Says which subalgebra a table is for.
fn remark_on(algebra: &Algebra) {
    if algebra.name() != "A" {
        remark("note", &format!("this is over {}, {}", algebra.name(), algebra.description()));
    }
}

/// Says which names of a formula stand for a choice.
fn remark_on_names(ext: &mut Ext, formula: &Formula) -> Outcome {
    for (name, stable) in ext.choices(formula) {
        remark("note", &format!("{name} is fixed only modulo decomposables: here it is {stable}"));
    }
    Ok(())
}

fn warn(warnings: &[InputError]) {
    warnings.iter().for_each(|warning| remark("warning", &warning.to_string()));
}

/// Prints one line on standard error.
fn remark(kind: &str, message: &str) {
    // In one write, so that the lines of several ranks do not mix. If even that fails, the exit code is
    // all that is left.
    let _ = io::stderr().write_all(format!("{kind}: {}\n", printable(message)).as_bytes());
}

fn fail(message: &str, code: u8) -> ExitCode {
    remark("error", message);
    ExitCode::from(code)
}
