//! One degree of the resolution: the main loop.
//!
//! In degree t, at every level s:
//!
//! 1. **Pairs.** Reduce the critical pairs, and echelonize. A nonzero remainder is a new basis
//!    element; there are α_s of them. Where the remainder is zero, the preimage is a syzygy, and so
//!    a *candidate* for level s + 1 (§6 of the paper).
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
//! So a level needs only counts and candidates from its neighbours, and they may be on other ranks.

mod chores;
mod level;
mod neighbours;
mod pace;
mod preview;
mod search;
mod teams;

use steenrod_kernels::parallel;

use crate::{Error, Resolution, Step};
use chores::Chores;
use level::Level;
use neighbours::Neighbours;
pub(crate) use pace::Paces;
use search::Search;

/// Finds this rank's steps of degree `t` at these levels, which are known through degree t − 1. The
/// computation will end with degree `last`.
pub(crate) fn resolve(
    resolution: &Resolution,
    t: i32,
    wanted: &[usize],
    last: i32,
) -> Result<Vec<Step>, Error> {
    let levels = Level::involved(resolution, t, wanted, i32::MIN);
    let chores = Chores::new(&resolution.tables, &levels, last - t);
    let neighbours = Neighbours { cluster: &resolution.cluster, levels: &levels, chores: &chores };
    let search = || search(resolution, t, wanted, neighbours);
    parallel::join(|| parallel::with_chores(|| chores.do_one(), search), || chores.do_tables()).0
}

fn search(
    resolution: &Resolution,
    t: i32,
    wanted: &[usize],
    neighbours: Neighbours<'_>,
) -> Result<Vec<Step>, Error> {
    let [for_pairs, for_candidates] = &resolution.paces.full;
    let mut searches = Search::all(neighbours, resolution.settings.seed);
    preview::suggest_pairs(resolution, t, wanted, neighbours, &mut searches);
    loop {
        let combinations: Vec<_> = searches.iter_mut().map(Search::combinations).collect();
        let boundaries = teams::reduce_pairs(for_pairs, neighbours, &combinations);
        let found = neighbours.pass_down(each(&mut searches, boundaries, Search::add_boundaries));

        let candidates = neighbours.pass_up(each(&mut searches, found, Search::candidates));
        let cycles = teams::reduce_candidates(for_candidates, neighbours, &candidates);
        let found = neighbours.pass_down(each(&mut searches, cycles, Search::add_cycles));

        let misses = neighbours.pool(search::count(&mut searches, found));
        if search::all_hold(&misses, t)? {
            return Ok(searches.into_iter().filter_map(Search::into_step).collect());
        }
    }
}

/// Gives each level its own input.
fn each<'a, T: Send, R: Send>(
    searches: &mut [Search<'a>],
    inputs: Vec<T>,
    task: fn(&mut Search<'a>, T) -> R,
) -> Vec<R> {
    parallel::map(searches.iter_mut().zip(inputs).collect(), |(search, input)| task(search, input))
}
