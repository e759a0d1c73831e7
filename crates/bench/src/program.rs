//! The programs, and how each is run and measured.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Result, ensure};
use wait4::Wait4;

use crate::answer::Answer;

#[derive(Clone, Copy)]
pub struct Measurement {
    /// User and system time, in seconds.
    pub cpu: f64,
    pub wall: f64,
    /// Peak resident memory, in units of 10⁶ bytes.
    pub megabytes: f64,
}

/// Finds the answer in a run's folder and its standard output.
type Reader = Box<dyn Fn(&Path, &str) -> Result<Answer>>;

pub struct Program {
    pub name: String,
    pub is_peer: bool,
    binary: PathBuf,
    /// Separated by single spaces, so two spaces make an empty argument.
    arguments: String,
    read: Reader,
}

impl Program {
    pub fn steenrod(binary: &Path, t: u16, threads: u16, simd: Option<&str>) -> Self {
        let options = format!(
            "--threads {threads}{}",
            simd.map(|set| format!(" --simd {set}")).unwrap_or_default()
        );
        Self {
            name: format!("steenrod {options}"),
            is_peer: false,
            binary: binary.to_owned(),
            arguments: format!("ext S0 --max-t {t} --format csv --store S0.db {options}"),
            read: Box::new(|_, output| Answer::from_csv(output)),
        }
    }

    pub fn lin(binary: &Path, t: u16) -> Self {
        Self {
            name: "Lin's Adams res".to_owned(),
            is_peer: true,
            binary: binary.to_owned(),
            arguments: format!("res S0 {t}"),
            read: Box::new(|folder, _| Answer::from_lin(&folder.join("S0_Adams_res.db"))),
        }
    }

    /// It is spared the half of the range above s = t/2, where there is only the h0 tower.
    pub fn sseq_nassau(binary: &Path, t: u16) -> Self {
        Self {
            name: format!("sseq, Nassau, s ≤ {}", t / 2),
            is_peer: true,
            binary: binary.to_owned(),
            arguments: format!("S_2  {t} {}", t / 2),
            read: Box::new(move |_, output| Answer::from_sseq(output, 0, i64::from(t / 2))),
        }
    }

    /// Runs it in an empty folder.
    pub fn run(&self) -> Result<(Measurement, Answer)> {
        let folder = tempfile::tempdir()?;
        let (output, errors) = (folder.path().join("stdout"), folder.path().join("stderr"));
        let mut command = Command::new(&self.binary);
        command.args(self.arguments.split(' ')).current_dir(folder.path());
        command.stdin(Stdio::null()).stdout(File::create(&output)?).stderr(File::create(&errors)?);
        let start = Instant::now();
        let end = command.spawn()?.wait4()?;
        let (wall, usage) = (start.elapsed().as_secs_f64(), end.rusage);
        ensure!(end.status.success(), "{}: {}", end.status, fs::read_to_string(errors)?.trim_end());
        let measurement = Measurement {
            cpu: (usage.utime + usage.stime).as_secs_f64(),
            wall,
            megabytes: usage.maxrss as f64 / 1e6,
        };
        Ok((measurement, (self.read)(folder.path(), &fs::read_to_string(output)?)?))
    }
}
