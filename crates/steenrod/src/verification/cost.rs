//! The time that a proof will take. It follows from the dimensions, so that it is the same on every run.

use steenrod_store::Store;

/// The seconds on one core with AVX2, at p = 2 and at odd p, for: a multiply-add of d∘d, a product of two
/// components in it, and a basis element of the algebra. They are fitted to the sphere.
const SECONDS: [[f64; 3]; 2] = [[8e-12, 4e-7, 2e-5], [1e-10, 5e-8, 2e-5]];

/// About the seconds of CPU time.
pub(super) fn of_proof(store: &Store) -> f64 {
    let (algebra, dimensions) = (store.presentation().algebra(), store.dimensions());
    let (region, mut counts) = (dimensions.region(), [0.0; 3]);
    for s in 2..region.tops().len() {
        let [source, middle, target] = [s, s - 1, s - 2].map(|s| dimensions.module(s));
        // For each generator of the middle module, the coordinates and the components of its differential.
        let sizes = middle.degrees().chunk_by(i32::eq).flat_map(|same| {
            let coordinates = target.coordinates(algebra, same[0]);
            same.iter()
                .map(move |_| [coordinates.dimension(), coordinates.live().len()].map(|n| n as f64))
        });
        let sizes: Vec<_> = sizes.collect();
        for same in source.degrees().chunk_by(i32::eq) {
            let coordinates = middle.coordinates(algebra, same[0]);
            for g in coordinates.live().filter(|&g| !coordinates.component(g).is_empty()) {
                counts[0] += (same.len() * coordinates.component(g).len()) as f64 * sizes[g][0];
                counts[1] += same.len() as f64 * sizes[g][1];
            }
        }
    }
    let stems =
        region.tops().iter().zip(0..).map(|(top, s)| top - s - region.bottom()).max().unwrap_or(0);
    counts[2] = (0..=stems.max(0) as usize).map(|n| algebra.dimension(n) as f64).sum();
    let seconds = SECONDS[usize::from(algebra.prime().get() > 2)];
    counts.iter().zip(seconds).map(|(count, seconds)| count * seconds).sum()
}
