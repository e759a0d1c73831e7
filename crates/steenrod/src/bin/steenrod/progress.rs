//! A progress bar on standard error, if that is a terminal.

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use steenrod::engine::{Region, Resolution};
use steenrod::{Event, Watcher};

/// The time for a bidegree, up to a factor, from the dimension of the algebra through its stem.
/// Bookkeeping dominates at first, and then the dense products. It is fitted to the sphere at p = 2.
fn cost(dimension: f64) -> f64 {
    dimension.powf(0.6) * (1.0 + (dimension / 60_000.0).powf(1.2))
}

const TICKS: u64 = 1000;

/// It shows a bar for each resolution, round of chain maps and proof.
pub fn watcher() -> Option<Watcher> {
    let shown: Mutex<Option<(Bar, Option<Work>)>> = Mutex::default();
    let watch = move |event: Event<'_>| {
        let mut shown = shown.lock().unwrap_or_else(PoisonError::into_inner);
        match event {
            Event::Resolving(resolution, goal) => {
                let (bar, work) = shown.get_or_insert_with(|| (Bar::new(), None));
                work.get_or_insert_with(|| Work::new(resolution, goal))
                    .show(bar, resolution.region());
            }
            Event::Lifting(done) => {
                shown.get_or_insert_with(|| (Bar::new(), None)).0.set("products".to_owned(), done)
            }
            Event::Proving(done) => {
                shown.get_or_insert_with(|| (Bar::new(), None)).0.set("proof".to_owned(), done)
            }
            _ => *shown = None,
        }
        ControlFlow::Continue(())
    };
    std::io::stderr().is_terminal().then(|| Arc::new(watch) as Watcher)
}

struct Bar(ProgressBar);

impl Bar {
    fn new() -> Self {
        let style = ProgressStyle::with_template(
            "{prefix} {wide_bar} {percent:>3}% {elapsed_precise} {msg}",
        );
        let bar = ProgressBar::new(TICKS).with_style(style.expect("the template is valid"));
        bar.enable_steady_tick(Duration::from_millis(500));
        Self(bar)
    }

    fn set(&self, prefix: String, done: f64) {
        self.0.set_prefix(prefix);
        self.0.set_position((done * TICKS as f64) as u64);
        let elapsed = self.0.elapsed().as_secs_f64();
        if let Some(left) = Duration::try_from_secs_f64(elapsed * (1.0 - done) / done)
            .ok()
            .filter(|_| elapsed > 1.0)
        {
            self.0.set_message(format!("about {} left", HumanDuration(left)));
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

/// The work of a resolution.
struct Work {
    goal: Region,
    /// Entry n is the work for one s through the first n stems.
    work: Vec<f64>,
    total: f64,
}

impl Work {
    fn new(resolution: &Resolution, goal: &Region) -> Self {
        let algebra = resolution.presentation().algebra();
        let (mut work, mut dimension) = (vec![0.0], 0.0);
        for n in 0..=(goal.tops()[0] - goal.bottom()) as usize {
            dimension += algebra.dimension(n) as f64;
            work.push(work[n] + cost(dimension));
        }
        let mut progress = Self { goal: goal.clone(), work, total: 0.0 };
        progress.total = progress.remaining(resolution.region());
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

    fn show(&self, bar: &Bar, done: &Region) {
        let tops = self.goal.tops();
        let behind = tops.iter().enumerate().filter(|&(s, &top)| !done.contains(s, top));
        let reached = behind.filter_map(|(s, _)| done.tops().get(s)).min().or(tops.last());
        let prefix =
            format!("t = {} of {}", reached.unwrap_or(&0), tops.iter().max().unwrap_or(&0));
        bar.set(prefix, 1.0 - self.remaining(done) / self.total);
    }
}
