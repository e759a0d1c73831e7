//! The ranks of an MPI job.

use std::mem::ManuallyDrop;
use std::sync::Arc;
use std::time::{Duration, Instant};

use mpi::environment::Universe;
use mpi::point_to_point::MatchedReceiveVec;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, Source};
use steenrod_engine::Exchange;

use crate::Error;

/// MPI counts in 31 bits. So a parcel goes in pieces of this many bytes, and one last shorter piece.
const PIECE: usize = 1 << 30;

/// A rank that has waited this long for another sleeps between looks, for a hundredth of the wait.
const SPIN: Duration = Duration::from_millis(20);
const LONGEST_SLEEP: Duration = Duration::from_millis(5);

/// MPI, from its start to its end.
///
/// If it is dropped and not [finished](Self::finish), the process ends without leaving MPI, and the
/// launcher then ends the other ranks. Otherwise they might wait for this one for ever.
pub struct World {
    universe: ManuallyDrop<Universe>,
    ranks_here: usize,
}

#[derive(Debug)]
struct Ranks {
    rank: usize,
    ranks: usize,
}

impl World {
    /// Starts MPI. Every rank must call this, once.
    pub fn start() -> Result<Self, Error> {
        let started = mpi::initialize_with_threading(mpi::Threading::Serialized);
        let (universe, threading) = started.ok_or(Error::Unsupported("MPI is already started"))?;
        let universe = ManuallyDrop::new(universe);
        if threading < mpi::Threading::Serialized {
            return Err(Error::Unsupported("this MPI library does not allow threads"));
        }
        Ok(Self { ranks_here: universe.world().split_shared(0).size() as usize, universe })
    }

    /// The way to all the ranks.
    pub fn exchange(&self) -> Arc<dyn Exchange> {
        let world = self.universe.world();
        Arc::new(Ranks { rank: world.rank() as usize, ranks: world.size() as usize })
    }

    /// The number of ranks on this machine.
    pub fn ranks_here(&self) -> usize {
        self.ranks_here
    }

    /// Leaves MPI, together with the other ranks.
    pub fn finish(self) {
        drop(ManuallyDrop::into_inner(self.universe));
    }
}

impl Exchange for Ranks {
    fn rank(&self) -> usize {
        self.rank
    }

    fn ranks(&self) -> usize {
        self.ranks
    }

    fn exchange(&self, mut parcels: Vec<Vec<u8>>, _idle: &dyn Fn() -> bool) -> Vec<Vec<u8>> {
        let (world, mut received) = (SimpleCommunicator::world(), vec![Vec::new(); self.ranks]);
        let process = |rank: usize| world.process_at_rank(rank as i32);
        received[self.rank] = std::mem::take(&mut parcels[self.rank]);
        let mut awaited: Vec<usize> = (0..self.ranks).filter(|&rank| rank != self.rank).collect();
        mpi::request::scope(|scope| {
            let mut sends = Vec::new();
            for (to, parcel) in awaited.iter().map(|&to| (process(to), &parcels[to])) {
                let pieces = (0..=parcel.len()).step_by(PIECE);
                let pieces = pieces.map(|start| &parcel[start..parcel.len().min(start + PIECE)]);
                sends.extend(pieces.map(|piece| to.immediate_send(scope, piece)));
            }
            let start = Instant::now();
            loop {
                // A look that finds nothing is also what lets MPI take in what has arrived.
                for _ in 0..2 {
                    awaited.retain(|&from| !receive(&process(from), &mut received[from]));
                    sends = sends.drain(..).filter_map(|send| send.test().err()).collect();
                }
                if awaited.is_empty() && sends.is_empty() {
                    break;
                }
                if start.elapsed() < SPIN || awaited.is_empty() {
                    std::thread::yield_now();
                } else {
                    std::thread::sleep(LONGEST_SLEEP.min(start.elapsed() / 100));
                }
            }
        });
        received
    }
}

/// Appends the next piece of a parcel if it has come, and says whether that was the last.
fn receive(from: &impl Source, parcel: &mut Vec<u8>) -> bool {
    let Some(message) = from.immediate_matched_probe() else { return false };
    let (piece, _) = message.matched_receive_vec::<u8>();
    let is_last = piece.len() < PIECE;
    if parcel.is_empty() {
        *parcel = piece;
    } else {
        parcel.extend(piece);
    }
    is_last
}
