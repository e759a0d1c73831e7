//! What a thread does while it waits for the others: it makes what they will soon need.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Level;
use crate::tables::Tables;

/// How many degrees ahead tables are made.
const LOOKAHEAD: i32 = 2;

/// The tables for the coming degrees, and then the divisions for the next one.
pub(super) struct Chores<'a> {
    tables: &'a Tables,
    levels: &'a [Level<'a>],
    /// The number of degrees that are looked ahead, and the highest degree of an operation now.
    ahead: usize,
    depth: usize,
    /// Places in `levels` and generators, and how many of them are taken.
    divisions: OnceLock<Vec<(usize, usize)>>,
    taken: AtomicUsize,
}

impl<'a> Chores<'a> {
    /// For levels that have this many more degrees to go.
    pub(super) fn new(tables: &'a Tables, levels: &'a [Level<'a>], to_go: i32) -> Self {
        let ahead = to_go.clamp(0, LOOKAHEAD) as usize;
        let depth = levels.iter().map(Level::depth).max().unwrap_or(0);
        Self {
            tables,
            levels,
            ahead,
            depth,
            divisions: OnceLock::new(),
            taken: AtomicUsize::new(0),
        }
    }

    /// Makes the next degree's tables all at once, if there are threads to spare.
    pub(super) fn do_tables(&self) {
        self.tables.prepare_all(self.depth + self.ahead.min(1));
    }

    /// Does one, or returns false if there is none left.
    pub(super) fn do_one(&self) -> bool {
        if self.tables.prepare(self.depth + self.ahead) {
            return true;
        }
        let divisions = self.divisions.get_or_init(|| {
            // A level that has found nothing lately will probably need no reduction.
            let levels = self.levels.iter().enumerate();
            let levels = levels.filter(|(_, level)| level.basis.is_growing(level.t()));
            levels.flat_map(|(i, level)| level.target.live().map(move |g| (i, g))).collect()
        });
        divisions.get(self.taken.fetch_add(1, Relaxed)).is_some_and(|&(i, generator)| {
            let level = &self.levels[i];
            let degree = level.target.operation_degree(generator) + self.ahead.min(1);
            level.basis.prepare_division(self.tables, generator, degree)
        })
    }
}
