//! How long each level has lately taken for its size. It evens out the teams, and has no effect on
//! any result.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// How much of each measurement is taken in.
const LEARNING_RATE: f64 = 0.4;

/// Those of a whole degree.
#[derive(Debug, Default)]
pub(crate) struct Paces {
    /// For the pairs and for the candidates.
    pub(super) full: [Pace; 2],
    pub(super) preview: [Pace; 2],
}

/// By level, relative to the others.
#[derive(Debug, Default)]
pub(super) struct Pace(Mutex<BTreeMap<usize, f64>>);

/// The levels of a team, the cost that was expected of it, and the seconds that it took.
pub(super) struct Lap {
    pub levels: Vec<usize>,
    pub cost: f64,
    pub seconds: f64,
}

impl Pace {
    fn lock(&self) -> MutexGuard<'_, BTreeMap<usize, f64>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn of(&self, level: usize) -> f64 {
        self.lock().get(&level).copied().unwrap_or(1.0)
    }

    pub(super) fn learn(&self, laps: &[Lap]) {
        let mean = laps.iter().map(|lap| lap.seconds).sum::<f64>()
            / laps.iter().map(|lap| lap.cost).sum::<f64>();
        let mut paces = self.lock();
        for lap in laps.iter().filter(|lap| lap.seconds > 0.0) {
            for same in lap.levels.chunk_by(usize::eq) {
                let pace = paces.entry(same[0]).or_insert(1.0);
                *pace =
                    (*pace * (lap.seconds / lap.cost / mean).powf(LEARNING_RATE)).clamp(0.02, 50.0);
            }
        }
    }
}
