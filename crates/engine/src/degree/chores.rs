//! What a thread does while it waits for the others: it makes what they will soon need.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Level;
use crate::tables::Tables;

/// Tables are made ahead by at most this fraction of their degree. Later ones would take so long
/// that the others had to wait.
const LOOKAHEAD_DIVISOR: usize = 8;

/// The tables and the divisions for the next degree, and then the tables for later ones.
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
        let depth = levels.iter().map(Level::depth).max().unwrap_or(0);
        let ahead = (to_go.max(0) as usize).min(1 + depth / LOOKAHEAD_DIVISOR);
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
        self.tables.prepare(self.depth + self.ahead.min(1))
            || self.do_division()
            || self.tables.prepare(self.depth + self.ahead)
    }

    fn do_division(&self) -> bool {
        let divisions = self.divisions.get_or_init(|| {
            // The lowest levels are the least likely to need a reduction, and one that has found
            // nothing lately probably will not.
            let levels = self.levels.iter().enumerate().rev();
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
