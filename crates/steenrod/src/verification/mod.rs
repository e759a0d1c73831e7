//! Putting a store before the checker. `docs/proof.md` says what is proved, and how.

mod claim;
mod cost;
mod products;
mod report;

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use steenrod_checker::{self as checker, Cause, Error::Fault};
use steenrod_engine::RangeError;
use steenrod_ext::{Bidegree, Effort};
use steenrod_store::Store;

use crate::{Error, Event, Watcher};
use claim::Claim;
pub use report::{CheckedProducts, Verification};

/// The seconds that a proof may take for each unit of effort.
const SECONDS_PER_EFFORT: f64 = 60.0;

/// How much of a store to check.
#[derive(Clone)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// A factor for the work that is allowed, or `None` to prove everything however long it takes. At 1, a proof
    /// that would take over a minute gives way to a check of the low degrees and of a sample.
    pub effort: Option<u32>,
    /// The seed that samples are drawn with.
    pub seed: u64,
    /// How many classes to lift again, to check their products. By default that follows the effort.
    pub sample: Option<usize>,
    /// The first degree to prove. The lower ones are taken as proved by another run.
    pub min_t: Option<i32>,
    /// The last degree to prove. With either bound there is always a proof, whatever the effort.
    pub max_t: Option<i32>,
    /// For a module's products, the store that has those of F_p. By default it is the one beside the module's,
    /// if there is one.
    pub sphere_store: Option<PathBuf>,
    /// Who follows the progress.
    pub watcher: Option<Watcher>,
}

impl Default for VerifyOptions {
    fn default() -> Self {
        Self {
            effort: Some(1),
            seed: 0,
            sample: None,
            min_t: None,
            max_t: None,
            sphere_store: None,
            watcher: None,
        }
    }
}

/// One run on one store.
struct Check<'a> {
    path: &'a Path,
    store: Store,
    options: &'a VerifyOptions,
    degrees: RangeInclusive<i32>,
}

/// Proves a stored resolution minimal and exact, and checks its products, with the arithmetic of
/// [`steenrod_checker`]. It uses the threads of the rayon pool that it is called in, and only reads the store.
///
/// ```
/// use steenrod::engine::Range;
/// use steenrod::formats::{ModuleOptions, find_module};
/// use steenrod::{Ext, Options, VerifyOptions};
///
/// # let folder = tempfile::tempdir()?;
/// let (file, mut options) = (folder.path().join("sphere.db"), Options::default());
/// options.store = Some(file.clone());
/// let sphere = find_module("S0", &ModuleOptions::default())?.module;
/// Ext::new("S0", &sphere, options).dimensions(Range::default().max_t(40))?;
///
/// let verification = steenrod::verify(&file, &VerifyOptions::default())?;
/// assert!(verification.is_proved() && verification.unproved().is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// [`Error::Fault`] for the fault of lowest degree, and [`Error::Store`] if the file is damaged or a sample
/// finds a fault.
pub fn verify(path: impl AsRef<Path>, options: &VerifyOptions) -> Result<Verification, Error> {
    let (path, store) = (path.as_ref(), Store::open(path.as_ref())?);
    let degrees = degrees(&store, options)?;
    let check = Check { path, store, options, degrees };
    let outcome = check.run();
    check.tell(Event::Finished);
    outcome
}

/// The degrees that are asked for and stored.
fn degrees(store: &Store, options: &VerifyOptions) -> Result<RangeInclusive<i32>, Error> {
    let region = store.dimensions().region();
    let (bottom, top) = (region.bottom(), region.tops().iter().copied().max());
    let from = options.min_t.map_or(bottom, |from| from.max(bottom));
    if let Some(bound) = options.max_t.filter(|&bound| bound < from) {
        return Err(RangeError::Empty { name: "t", bound: bound.into(), least: from.into() }.into());
    }
    if let Some(t) = options.min_t.into_iter().chain(options.max_t).find(|&t| Some(t) > top) {
        let reason = format!("it has nothing in degree {t}");
        return Err(Error::Unusable { name: "this store".to_owned(), reason });
    }
    Ok(from..=options.max_t.or(top).unwrap_or(bottom - 1))
}

impl Check<'_> {
    fn run(&self) -> Result<Verification, Error> {
        let (Self { store, options, degrees, .. }, mut claim) = (self, None);
        let mut verification = Verification::new(store, degrees.clone());
        let seconds = || cost::of_proof(store) / rayon::current_num_threads() as f64;
        if options.min_t.or(options.max_t).is_some()
            || options
                .effort
                .is_none_or(|effort| seconds() <= SECONDS_PER_EFFORT * f64::from(effort))
        {
            verification.unproved =
                Some(self.prove(claim.insert(Claim::read(store, *degrees.end())))?);
            self.tell(Event::Finished);
        }
        // Gaussian elimination needs no count, so in low degrees it settles the edge as well.
        if verification.unproved.as_ref().is_none_or(|unproved| !unproved.is_empty()) {
            let mut effort = Effort::default();
            (effort.pairs, effort.seed) =
                (effort.pairs * f64::from(options.effort.unwrap_or(1)), options.seed);
            let coverage = store.verify(effort)?;
            verification
                .unproved
                .iter_mut()
                .for_each(|all| all.retain(|edge| edge.t > coverage.exact_through));
            verification.sampled = Some(coverage);
        }
        verification.identities = claim.as_ref().map_or(0, |claim| claim.identities(degrees));
        if store.lifted_classes() > 0 {
            let claim = claim.unwrap_or_else(|| Claim::read(store, *degrees.end()));
            verification.products = Some(self.products(claim)?);
        }
        Ok(verification)
    }

    /// It returns the bidegrees at the edge that are not proved.
    fn prove(&self, claim: &mut Claim) -> Result<Vec<Bidegree>, Error> {
        let (first_levels, refusal) = claim::first_levels(&self.store, claim.through)?;
        let degrees = *self.degrees.start()..=claim.through;
        let watcher = |done: f64| self.tell(Event::Proving(done));
        let unproved = claim.resolution.prove(degrees, &claim::hints(&first_levels), &watcher);
        let unproved = match (unproved, refusal) {
            // For want of hints the module cannot be recognised there.
            (
                Err(Fault { t, cause: Cause::WrongModule, .. }),
                Some(fault @ Fault { t: refused, .. }),
            ) if t >= refused => Err(fault),
            (unproved, refusal) => unproved.and_then(|unproved| refusal.map_or(Ok(unproved), Err)),
        };
        // Damage that kept some steps from being read is often caused by a fault below it.
        let unproved = unproved.map_err(|fault| self.blame(fault))?;
        claim.damage.take().map_or(Ok(()), Err)?;
        Ok(unproved.into_iter().map(|(s, t)| Bidegree { s, t }).collect())
    }

    /// It returns whether to go on.
    fn tell(&self, event: Event<'_>) -> bool {
        self.options.watcher.as_ref().is_none_or(|watcher| watcher(event).is_continue())
    }

    fn blame(&self, fault: checker::Error) -> Error {
        match fault {
            checker::Error::Stopped => Error::Stopped,
            _ => Error::Fault { path: self.path.to_owned(), fault },
        }
    }
}
