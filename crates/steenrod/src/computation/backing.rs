//! Where the resolution is, and when the store's lock is needed: only to add to it.

use steenrod_engine::{Region, Resolution};
use steenrod_ext::Multiples;
use steenrod_store::{Cause, Store, Writer};

use super::{Error, Event, Ext, Need};

pub(super) enum Backing {
    Nothing,
    Memory(Box<Resolution>),
    /// A store, and perhaps the low degrees of its resolution.
    Stored(Box<Store>, Option<Box<Resolution>>),
    /// All of a store's resolution. It has the lock once it has had something to write.
    Loaded(Box<Writer>),
}

impl Backing {
    pub(super) fn resolution(&self) -> Option<&Resolution> {
        match self {
            Self::Memory(resolution) | Self::Stored(_, Some(resolution)) => Some(resolution),
            Self::Loaded(writer) => Some(writer.resolution()),
            Self::Nothing | Self::Stored(_, None) => None,
        }
    }

    /// Whether a region is computed, though it may not be loaded.
    fn has(&self, goal: &Region) -> bool {
        match self {
            Self::Stored(store, _) => store.dimensions().region().covers(goal),
            _ => self.has_loaded(goal),
        }
    }

    pub(super) fn has_loaded(&self, goal: &Region) -> bool {
        self.resolution().is_some_and(|known| known.region().covers(goal))
    }
}

impl Error {
    /// Whether a store may be read, but not written for now.
    fn is_locked_out(&self) -> bool {
        matches!(self, Self::Store(error) if matches!(error.cause, Cause::Busy | Cause::ReadOnly))
    }
}

impl Ext {
    /// Commits what is done, and closes the stores until they are next needed. Other processes can then
    /// write to them, and this one can be forked. What is in memory stays there.
    pub fn release(&mut self) -> Result<(), Error> {
        let sphere = self.sphere.as_mut().map_or(Ok(()), |sphere| sphere.release());
        if let Backing::Loaded(writer) = &mut self.backing {
            writer.unlock()?;
        }
        sphere
    }

    pub(super) fn has_store(&self) -> bool {
        self.options.store.as_ref().is_some_and(|path| path.exists())
    }

    /// Opens the store if there is one, and returns it unless all its resolution is loaded.
    pub(super) fn stored(&mut self) -> Result<Option<&Store>, Error> {
        if let (Backing::Nothing, Some(path), Some(presentation)) =
            (&self.backing, &self.options.store, &self.presentation)
        {
            let store = Store::open_for(path, &self.name, presentation)?;
            self.backing = Backing::Stored(Box::new(store), None);
        }
        Ok(if let Backing::Stored(store, _) = &self.backing { Some(store) } else { None })
    }

    /// Loads the resolution, and computes the rest of a region that [`Self::region`] has covered.
    pub(super) fn extend(&mut self, goal: &Region) -> Result<&Resolution, Error> {
        self.check_fit(goal, Need::Resolution)?;
        self.products()?;
        if !self.backing.has(goal) {
            self.prepare_to_extend(goal)?;
        }
        self.load(goal)?;
        if !self.backing.has_loaded(goal) {
            let outcome = self.advance_to(goal);
            if let (Err(Error::Stopped), Backing::Loaded(writer)) = (&outcome, &mut self.backing) {
                writer.flush()?;
            }
            outcome.and(self.options.tell(Event::Finished))?;
        }
        self.backing.resolution().ok_or(Error::Incomplete)
    }

    /// Takes the lock for a goal that was not stored. Without it, the goal may have been stored since.
    /// Failing that, a shared store is continued in memory.
    fn prepare_to_extend(&mut self, goal: &Region) -> Result<(), Error> {
        let refusal = match self.lock() {
            Err(error) if error.is_locked_out() => error,
            locked => return locked,
        };
        self.backing = Backing::Nothing;
        let (settings, is_shared) = (self.options.settings(), self.is_shared);
        match self.stored()? {
            Some(store) if store.dimensions().region().covers(goal) => {}
            Some(store) if is_shared => {
                self.backing = Backing::Memory(store.resolution(settings)?.into())
            }
            _ => return Err(refusal),
        }
        Ok(())
    }

    /// Becomes the writer of the store, if there is one.
    fn lock(&mut self) -> Result<(), Error> {
        if let Backing::Loaded(writer) = &mut self.backing {
            match writer.lock() {
                Err(error) if matches!(error.cause, Cause::Changed) => {
                    self.backing = Backing::Nothing
                }
                locked => return Ok(locked?),
            }
        }
        self.stored()?;
        let (cluster, settings) = (self.options.holders(), self.options.settings());
        self.backing = match std::mem::replace(&mut self.backing, Backing::Nothing) {
            Backing::Stored(store, _) => {
                Backing::Loaded(store.into_writer_on(cluster, settings)?.into())
            }
            other => other,
        };
        Ok(())
    }

    /// Puts in memory what is computed of a goal, with as much of the module as is built.
    fn load(&mut self, goal: &Region) -> Result<(), Error> {
        self.stored()?;
        let (cluster, settings) = (self.options.holders(), self.options.settings());
        let presentation = self.presentation.as_ref().ok_or(Error::Incomplete)?;
        let top = |region: &Region| region.tops().iter().copied().max().unwrap_or(region.bottom());
        let is_loaded = self.backing.has_loaded(goal);
        self.backing = match std::mem::replace(&mut self.backing, Backing::Nothing) {
            Backing::Nothing => {
                Backing::Memory(Resolution::on(cluster, presentation.clone(), settings)?.into())
            }
            // A small question loads little of a large store. The margin keeps reloading rare.
            Backing::Stored(store, _) if !is_loaded => {
                let through = top(goal) + (top(goal) - goal.bottom()) / 4;
                if through < top(store.dimensions().region()) && cluster.ranks() == 1 {
                    let low = store.resolution_through(through, cluster, settings)?;
                    Backing::Stored(store, Some(low.into()))
                } else {
                    Backing::Loaded(store.into_unlocked_writer(cluster, settings)?.into())
                }
            }
            loaded => loaded,
        };
        match &mut self.backing {
            Backing::Memory(resolution) | Backing::Stored(_, Some(resolution)) => {
                resolution.lengthen(presentation)?
            }
            Backing::Loaded(writer) => writer.lengthen(presentation)?,
            Backing::Nothing | Backing::Stored(_, None) => {}
        }
        Ok(())
    }

    fn advance_to(&mut self, goal: &Region) -> Result<(), Error> {
        loop {
            let resolution = self.backing.resolution().ok_or(Error::Incomplete)?;
            self.options.tell(Event::Resolving(resolution, goal))?;
            let has_advanced = match &mut self.backing {
                Backing::Memory(resolution) => resolution.next_degree(goal)?.is_some(),
                Backing::Loaded(writer) => writer.advance(goal)?,
                Backing::Nothing | Backing::Stored(..) => return Err(Error::Incomplete),
            };
            if !has_advanced {
                return Ok(());
            }
        }
    }

    /// Takes the lock, so as to store products, and says whether it could. If not, they are found all the
    /// same, and kept in memory.
    pub(super) fn try_to_lock(&mut self) -> Result<bool, Error> {
        match self.lock() {
            Err(error) if error.is_locked_out() => Ok(false),
            locked => locked.map(|()| true),
        }
    }

    /// Stores products, once [`Self::try_to_lock`] has succeeded.
    pub(super) fn keep(&mut self, multiples: &[Multiples]) -> Result<(), Error> {
        if let Backing::Loaded(writer) = &mut self.backing {
            writer.add_multiples(multiples)?;
        }
        Ok(())
    }
}
