//! Runs steenrod and its peers in turn on one problem, checks that the answers agree, and prints
//! times, memory and ratios as a Markdown table.

mod answer;
mod program;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Parser;

use program::{Measurement, Program};

/// Time the resolution of the sphere at p = 2. Nothing else should be running.
#[derive(Parser)]
struct Arguments {
    /// Our command
    #[arg(long, value_name = "PATH", default_value = "target/release/steenrod")]
    steenrod: PathBuf,
    /// The program `Adams` of Weinan Lin's SSeqCpp
    #[arg(long, value_name = "PATH")]
    lin: Option<PathBuf>,
    /// sseq's example `resolve`, with the feature `nassau`
    #[arg(long, value_name = "PATH")]
    sseq_nassau: Option<PathBuf>,
    /// The highest internal degree
    #[arg(long, value_name = "T", default_value_t = 120)]
    max_t: u16,
    /// Run steenrod with each of these numbers of threads
    #[arg(long, value_name = "N", value_delimiter = ',', default_value = "1,2")]
    threads: Vec<u16>,
    /// Also run steenrod on one thread with each of these instruction sets
    #[arg(long, value_name = "SET", value_delimiter = ',')]
    simd: Vec<String>,
    /// Run steenrod this many times, and report the run of median wall time. Peers run once
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
}

impl Arguments {
    fn programs(&self) -> Result<Vec<Program>> {
        let find = |path: &Path| {
            path.canonicalize().with_context(|| format!("cannot find {}", path.display()))
        };
        let (ours, t) = (find(&self.steenrod)?, self.max_t);
        let mut programs: Vec<Program> = self
            .threads
            .iter()
            .map(|&threads| Program::steenrod(&ours, t, threads, None))
            .collect();
        programs.extend(self.simd.iter().map(|set| Program::steenrod(&ours, t, 1, Some(set))));
        if let Some(path) = &self.lin {
            programs.push(Program::lin(&find(path)?, t));
        }
        if let Some(path) = &self.sseq_nassau {
            programs.push(Program::sseq_nassau(&find(path)?, t));
        }
        Ok(programs)
    }
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let programs = arguments.programs()?;
    let mut runs: Vec<Vec<Measurement>> = programs.iter().map(|_| Vec::new()).collect();
    let mut first_answer = None;
    // Our runs lie on both sides of the peers', so that a drift in the machine's speed shows.
    for round in 0..arguments.runs {
        for (program, runs) in
            programs.iter().zip(&mut runs).filter(|(program, _)| round == 0 || !program.is_peer)
        {
            let (measurement, answer) =
                program.run().with_context(|| format!("running {}", program.name))?;
            eprintln!(
                "{}: {:.2} s CPU, {:.2} s wall",
                program.name, measurement.cpu, measurement.wall
            );
            answer
                .agrees_with(first_answer.get_or_insert_with(|| answer.clone()))
                .with_context(|| format!("{} disagrees with {}", program.name, programs[0].name))?;
            runs.push(measurement);
        }
    }
    runs.iter_mut().for_each(|runs| runs.sort_by(|a, b| a.wall.total_cmp(&b.wall)));
    let medians: Vec<Measurement> = runs.iter().map(|runs| runs[runs.len() / 2]).collect();
    println!(
        "| program | CPU s | wall s | peak MB | CPU ratio | wall ratio |\n|---|--:|--:|--:|--:|--:|"
    );
    for (program, Measurement { cpu, wall, megabytes }) in programs.iter().zip(&medians) {
        let ratios = (cpu / medians[0].cpu, wall / medians[0].wall);
        println!(
            "| {} | {cpu:.2} | {wall:.2} | {megabytes:.0} | {:.2} | {:.2} |",
            program.name, ratios.0, ratios.1
        );
    }
    println!("\nThe answers agree. Ratios are to the first row.");
    Ok(())
}
