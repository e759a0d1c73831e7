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

mod level;
mod preview;
mod search;
mod teams;

use rayon::prelude::*;
use steenrod_kernels::Vector;

use crate::{Error, Resolution, Step};
use level::Level;
use search::Search;
pub(crate) use teams::Pace;

/// Finds the steps of degree `t` at these levels, which are known through degree t − 1.
pub(crate) fn resolve(
    resolution: &Resolution,
    t: i32,
    wanted: &[usize],
) -> Result<Vec<Step>, Error> {
    let levels = Level::involved(resolution, t, wanted, i32::MIN);
    let mut searches = Search::all(&levels, resolution.seed);
    preview::suggest_pairs(resolution, t, wanted, &mut searches);
    loop {
        let combinations: Vec<Vec<Vector>> =
            searches.iter_mut().map(Search::combinations).collect();
        let boundaries = teams::reduce_pairs(&resolution.pace, &levels, &combinations);
        let syzygies = searches
            .par_iter_mut()
            .zip(boundaries)
            .map(|(search, boundaries)| search.add_boundaries(boundaries));
        let candidates = pass_on(syzygies.collect());
        let cycles = teams::reduce_candidates(&resolution.pace, &levels, &candidates);
        searches.par_iter_mut().zip(cycles).for_each(|(search, cycles)| search.add_cycles(cycles));
        if search::count(&mut searches)? {
            return Ok(searches.into_iter().filter_map(Search::into_step).collect());
        }
    }
}

/// Hands each level's list to the next level.
fn pass_on<T>(mut lists: Vec<Vec<T>>) -> Vec<Vec<T>> {
    lists.pop();
    lists.insert(0, Vec::new());
    lists
}
