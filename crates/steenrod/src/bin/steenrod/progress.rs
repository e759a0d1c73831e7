//! A progress bar on standard error, if that is a terminal.

use std::time::Duration;

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use steenrod::engine::{Region, Resolution};

/// The time for a bidegree, up to a factor, from the dimension of the algebra through its stem.
/// Bookkeeping dominates at first, and then the dense products. It is fitted to the sphere at p = 2.
fn cost(dimension: f64) -> f64 {
    dimension.powf(0.6) * (1.0 + (dimension / 60_000.0).powf(1.2))
}

const TICKS: u64 = 1000;

pub struct Progress {
    bar: ProgressBar,
    goal: Region,
    /// Entry n is the work for one s through the first n stems.
    work: Vec<f64>,
    total: f64,
}

impl Progress {
    pub fn start(resolution: &Resolution, goal: &Region) -> Self {
        let style = ProgressStyle::with_template(
            "{prefix} {wide_bar} {percent:>3}% {elapsed_precise} {msg}",
        );
        let bar = ProgressBar::new(TICKS).with_style(style.expect("the template is valid"));
        let algebra = resolution.presentation().algebra();
        let (mut work, mut dimension) = (vec![0.0], 0.0);
        for n in 0..=(goal.tops()[0] - goal.bottom()) as usize {
            dimension += algebra.dimension(n) as f64;
            work.push(work[n] + cost(dimension));
        }
        let mut progress = Self { bar, goal: goal.clone(), work, total: 0.0 };
        progress.total = progress.remaining(resolution.region());
        if !progress.bar.is_hidden() {
            progress.bar.enable_steady_tick(Duration::from_millis(500));
        }
        progress
    }

    /// The work that is left. Above a line of slope 1/2 there is next to none.
    fn remaining(&self, done: &Region) -> f64 {
        let level = |(s, &top): (usize, &i32)| {
            let stems = |top: i32| {
                ((top - s as i32 - self.goal.bottom() + 1) as usize).min(self.work.len() - 1)
            };
            let (start, end) =
                (done.tops().get(s).map_or(0, |&top| stems(top)).max(2 * s), stems(top));
            if start < end { self.work[end] - self.work[start] } else { 0.0 }
        };
        self.goal.tops().iter().enumerate().map(level).sum()
    }

    pub fn update(&self, resolution: &Resolution) {
        if self.bar.is_hidden() {
            return;
        }
        let (done, tops) = (resolution.region(), self.goal.tops());
        let remaining = self.remaining(done);
        let behind = tops.iter().enumerate().filter(|&(s, &top)| !done.contains(s, top));
        let reached = behind.filter_map(|(s, _)| done.tops().get(s)).min().or(tops.last());
        self.bar.set_prefix(format!("t = {} of {}", reached.unwrap_or(&0), tops[tops.len() - 1]));
        self.bar.set_position(((1.0 - remaining / self.total) * TICKS as f64) as u64);
        let elapsed = self.bar.elapsed().as_secs_f64();
        if let Some(left) =
            Duration::try_from_secs_f64(elapsed * remaining / (self.total - remaining))
                .ok()
                .filter(|_| elapsed > 1.0)
        {
            self.bar.set_message(format!("about {} left", HumanDuration(left)));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
