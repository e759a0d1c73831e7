//! One degree of the resolution: the main loop.
//!
//! In degree t, at every level s:
//!
//! 1. **Pairs.** Reduce the critical pairs. A nonzero remainder is a new basis element; there are α_s
//!    of them. Where the remainder is zero, the preimage is a syzygy, and so a *candidate* for level
//!    s + 1 (§6 of the paper).
//! 2. **Candidates.** Reduce them. The γ_s that survive are the differentials of the new generators
//!    of F_s (Algorithm 7.2).
//!
//! Counting says how many pairs to reduce, and proves the result. Let r_s be the number of monomials
//! of F_(s−1) that an old lead divides. Exactness at F_s says that
//!
//! ```text
//! dim (old F_s) − r_s − r_(s+1) = α_s + α_(s+1) + γ_(s+1),
//! ```
//!
//! and the left side is known beforehand. So level s needs only that many random combinations of its
//! pairs. What is found is a lower bound for α_s and for α_(s+1) + γ_(s+1), so when every equation
//! holds nothing is missing. Where there is no equation, every pair is reduced.
//!
//! Nearly all leads are on new generators, and nearly all the work is on old ones. So the pairs go down
//! in a few *legs*, and after each, only enough combinations go on for what is still missing. In the
//! end those are about γ_(s+1). This is only a guess at what is needed: the count judges it.
//!
//! A level needs only counts and candidates from its neighbours, so they may be on other ranks.

use steenrod_kernels::parallel;

use super::level::Level;
use super::neighbours::Neighbours;
use super::passes;
use super::search::{self, Search};
use crate::{Error, Resolution, ShortStep};

/// The legs end at these percentages of the way down, and at the bottom. The work grows about as the
/// eighth power of that, so a leg has several times the work of all before it.
const LEGS: [usize; 3] = [30, 50, 70];

/// If no level has this many coordinates, one leg costs less than the passes between several. This
/// crate's unit tests are small, and have several all the same.
const LEAST_DIMENSION: usize = if cfg!(test) { 100 } else { 500 };

/// Finds this rank's steps of degree `t` at these levels, which are known through degree t − 1.
pub(super) fn resolve(
    resolution: &Resolution,
    t: i32,
    wanted: &[usize],
) -> Result<Vec<ShortStep>, Error> {
    let (levels, cluster) = (&Level::involved(resolution, t, wanted), &resolution.cluster);
    let neighbours = Neighbours { cluster, levels };
    resolution.tables.prepare(levels.iter().map(Level::depth).max().unwrap_or(0));
    let mut searches = Search::all(neighbours, resolution.settings.seed);
    let mut floors = floors(neighbours, t, &searches);
    loop {
        searches.iter_mut().for_each(Search::choose_combinations);
        // A second attempt has few combinations, and one leg.
        for floor in floors.drain(..).map(Some).chain([None]) {
            passes::reduce_pairs(&mut searches, floor);
            thin_out(neighbours, &mut searches);
        }
        let candidates = neighbours.pass_up(searches.iter_mut().map(Search::take_cycles).collect());
        passes::reduce_candidates(&mut searches, candidates);

        let found = neighbours.pass_down(searches.iter().map(Search::found).collect());
        if search::all_hold(&cluster.pool(search::count(&mut searches, found)), t)? {
            return Ok(searches.into_iter().filter_map(Search::into_step).collect());
        }
    }
}

/// The degrees at which the legs before the last end. They are the same on every rank.
fn floors(neighbours: Neighbours<'_>, t: i32, searches: &[Search<'_>]) -> Vec<i32> {
    let busy = searches.iter().filter(|search| search.missing > 0).map(|search| search.level);
    let largest = busy.map(|level| (level.target.dimension(), level.depth())).max();
    let largest = neighbours.cluster.pool(largest).into_iter().flatten().max();
    let depth = largest.filter(|largest| largest.0 >= LEAST_DIMENSION).map(|largest| largest.1);
    let floors = |depth: usize| LEGS.map(|percent| t - (depth * percent / 100) as i32);
    depth.into_iter().flat_map(floors).collect()
}

/// Keeps only the combinations that are needed for what is still missing. The next level says which of
/// them are sure to give it something new.
fn thin_out(neighbours: Neighbours<'_>, searches: &mut [Search<'_>]) {
    let found = neighbours.pass_down(searches.iter().map(Search::found).collect());
    let tops = searches.iter_mut().zip(found).map(|(search, found_next)| search.tops(found_next));
    let tops = neighbours.pass_up(tops.collect());
    let sure = neighbours.pass_down(passes::sift(searches, tops));
    parallel::map(searches.iter_mut().zip(sure).collect(), |(search, sure)| search.keep(&sure));
}
