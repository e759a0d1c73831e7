//! The memory that a computation may use for the time being, and how it is shared out.

use steenrod_algebra::Coordinates;

use crate::tables::Tables;

/// A butterfly holds at most about this many times its largest stage: the stages that moves are
/// waiting on, and the factors.
const LIVE_STAGES: usize = 32;

/// A reduction holds about this many times its batch: with quotients, preimages and vectors.
const LIVE_BATCHES: usize = 8;

/// The number of stages that are looked at to find the largest.
const SAMPLES: i32 = 8;

/// A number of bytes. A quarter is for the cache of divisions, an eighth for sharing a
/// butterfly among threads, and the rest for reductions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scratch(pub usize);

impl Scratch {
    pub(crate) fn for_divisions(self) -> usize {
        self.0 / 4
    }

    /// For the stages that one of these threads lays out ahead: factors, and as many for the moves.
    pub(crate) fn for_lot(self, threads: usize) -> usize {
        self.0 / 16 / threads
    }

    pub(crate) fn for_reductions(self) -> usize {
        self.0 / 8 * 5
    }

    /// What a reduction between these modules holds for each byte of its cell.
    pub(crate) fn per_byte(tables: &Tables, modules: [&Coordinates<'_>; 2]) -> usize {
        let alphabet = tables.chain.alphabet;
        let need = |module: &Coordinates<'_>| {
            let (t, degrees) = (module.degree(), &module.generators()[module.live()]);
            let stage = |sample: i32| {
                let stage = t - (t - degrees.first()?) * sample / SAMPLES;
                let columns =
                    degrees.iter().map(|degree| tables.chain.count(alphabet, stage - degree));
                Some(tables.algebra.dimension((t - stage) as usize) * columns.sum::<usize>())
            };
            LIVE_STAGES * (1..SAMPLES).filter_map(stage).max().unwrap_or(0)
                + LIVE_BATCHES * module.dimension()
        };
        need(modules[0]).max(need(modules[1])).max(1)
    }
}
