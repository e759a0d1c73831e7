//! What rank 0 tells the others to do.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use serde::{Deserialize, Serialize};
use steenrod_algebra::{Algebra, Presentation, Prime, Profile, Term};

use super::{Cluster, Exchange};
use crate::{Cocycle, Error, Region, Resolution, Settings, ShortStep};

/// Each but the last stands for a method of [`Resolution`]. Regions are given by their tops.
#[derive(Serialize, Deserialize)]
pub(crate) enum Command {
    Open(Module),
    Lengthen(Module),
    Claim(Vec<i32>),
    Replay(Vec<ShortStep>),
    WriteOut(Vec<ShortStep>),
    Advance(Vec<i32>),
    Lift { target: Module, cocycles: Vec<Cocycle> },
    Report,
    Dismiss,
}

/// A presentation on its way.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Module {
    prime: u8,
    profile: (Vec<Option<u32>>, u32),
    generators: Vec<i32>,
    relations: Vec<Vec<Term>>,
    through: Option<i32>,
}

impl Module {
    pub(crate) fn new(presentation: &Presentation) -> Self {
        let (algebra, relations) = (presentation.algebra(), presentation.relations());
        Self {
            prime: algebra.prime().get(),
            profile: (algebra.profile().exponents().to_vec(), algebra.profile().bocksteins()),
            generators: presentation.generators().to_vec(),
            relations: relations.iter().map(|relation| relation.terms.clone()).collect(),
            through: presentation.known_through(),
        }
    }

    fn presentation(self) -> Option<Presentation> {
        let (prime, (exponents, bocksteins)) = (Prime::new(self.prime.into()).ok()?, self.profile);
        let profile = Profile::new(prime, &exponents, *exponents.last()?, bocksteins).ok()?;
        let algebra = Arc::new(Algebra::with_profile(prime, profile));
        let whole = Presentation::new(algebra, &self.generators, self.relations).ok()?;
        Some(self.through.into_iter().fold(whole, Presentation::through))
    }
}

impl Cluster {
    /// At rank 0, gives each other rank a command. Elsewhere it does nothing.
    pub(crate) fn order(&self, mut command: impl FnMut(usize) -> Command) {
        if self.is_shared() && self.rank() == 0 {
            let commands = (0..self.ranks()).map(|to| (to > 0).then(|| (self.number, command(to))));
            self.swap(commands.collect());
        }
    }

    /// Has the other ranks start a resolution.
    pub(crate) fn open(&mut self, presentation: &Presentation) {
        static OPENED: AtomicU64 = AtomicU64::new(0);
        (self.number, self.counters) = (OPENED.fetch_add(1, Relaxed), Arc::default());
        self.order(|_| Command::Open(Module::new(presentation)));
    }

    /// For rank 0: lets the others return from [`Self::serve`]. Its resolutions are of no use after that.
    pub fn dismiss(exchange: Arc<dyn Exchange>) {
        Self::new(exchange).order(|_| Command::Dismiss);
    }

    /// For every rank but 0: takes part in the resolutions that rank 0 makes, and keeps them until it
    /// is dismissed.
    ///
    /// # Errors
    /// If this rank cannot take part. The caller must then end the others.
    pub fn serve(exchange: Arc<dyn Exchange>, settings: Settings) -> Result<(), Error> {
        let (ranks, mut resolutions) = (Self::new(exchange), HashMap::new());
        let presentation = |module: Module| module.presentation().ok_or(Error::ForeignModule);
        loop {
            let nothing = (0..ranks.ranks()).map(|_| None).collect();
            let order: Option<(u64, Command)> = ranks.swap(nothing).swap_remove(0);
            let (number, command) = order.ok_or(Error::Shared)?;
            let command = match command {
                Command::Dismiss => return Ok(()),
                Command::Open(module) => {
                    let new = Resolution::on(ranks.clone(), presentation(module)?, settings)?;
                    resolutions.insert(number, new);
                    continue;
                }
                command => command,
            };
            let resolution = resolutions.get_mut(&number).ok_or(Error::Shared)?;
            let region = |tops: Vec<i32>| {
                Region::from_tops(resolution.presentation(), tops).ok_or(Error::ForeignRegion)
            };
            // What goes wrong in a shared computation is known at rank 0, which reports it.
            match command {
                Command::Lengthen(module) => resolution.lengthen(&presentation(module)?)?,
                Command::Claim(tops) => resolution.claim(region(tops)?),
                Command::Replay(steps) => _ = resolution.add_steps(&steps),
                Command::WriteOut(steps) => _ = resolution.write_out_own(steps),
                Command::Advance(tops) => _ = resolution.next_degree(&region(tops)?),
                Command::Lift { target, cocycles } => {
                    resolution.lift_own(&presentation(target)?, None, &cocycles);
                }
                Command::Report => _ = resolution.holdings(),
                Command::Open(_) | Command::Dismiss => {}
            }
        }
    }
}
