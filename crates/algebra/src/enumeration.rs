//! Counting, listing and ranking the Milnor basis of a degree, in lexicographic order.

use crate::{Generator, Milnor};

/// One coordinate of a Milnor element: an exponent r_j, or the presence of Q_k.
#[derive(Debug)]
struct Slot {
    /// The element with 1 in this slot.
    unit: Milnor,
    /// (k, 0) for Q_k, and (0, j) for r_j.
    indices: (u32, u32),
    degree: usize,
    /// The slot's values lie below this.
    bound: usize,
    /// By degree n: Σ_r (the number of elements of degree n − r · `degree` in the earlier slots).
    sums: Vec<u32>,
}

#[derive(Debug)]
pub(crate) struct Enumeration {
    slots: Vec<Slot>,
    /// `counts[i][n]` is the number of elements of degree n in the first i slots.
    counts: Vec<Vec<u32>>,
}

impl Enumeration {
    pub(crate) fn new(generators: &[Generator], max_degree: usize) -> Self {
        let mut count = vec![0; max_degree + 1];
        count[0] = 1;
        let (mut slots, mut counts) = (Vec::new(), Vec::new());
        for first in generators.iter().filter(|g| g.indices.0 == 0 || g.indices.1 == 0) {
            let Generator { milnor: unit, indices, degree, .. } = *first;
            let digits = generators.iter().filter(|g| g.indices.1 == indices.1);
            let bound =
                if indices.1 == 0 { 2 } else { digits.map(|g| usize::from(g.height)).product() };
            let mut sums = count.clone();
            for n in degree..=max_degree {
                sums[n] += sums[n - degree];
            }
            let beyond = |n: usize| n.checked_sub(bound * degree).map_or(0, |rest| sums[rest]);
            let next = (0..=max_degree).map(|n| sums[n] - beyond(n)).collect();
            counts.push(std::mem::replace(&mut count, next));
            slots.push(Slot { unit, indices, degree, bound, sums });
        }
        counts.push(count);
        Self { slots, counts }
    }

    #[inline]
    pub(crate) fn dimension(&self, degree: usize) -> usize {
        self.counts[self.slots.len()].get(degree).map_or(0, |&count| count as usize)
    }

    /// The position in `list` of an element of this degree.
    #[inline]
    pub(crate) fn rank(&self, milnor: &Milnor, mut degree: usize) -> usize {
        let mut rank = 0;
        // The value in the first slot follows from the others.
        for slot in self.slots.iter().skip(1).rev() {
            let value = match slot.indices {
                (k, 0) => milnor.q >> k & 1,
                (_, j) => milnor.r[j as usize - 1],
            };
            let rest = degree - usize::from(value) * slot.degree;
            rank += slot.sums[degree] - slot.sums[rest];
            degree = rest;
        }
        rank as usize
    }

    pub(crate) fn list(&self, degree: usize) -> Vec<Milnor> {
        let mut list = Vec::with_capacity(self.dimension(degree));
        if self.dimension(degree) > 0 {
            self.complete(self.slots.len(), Milnor::ONE, degree, &mut list);
        }
        list
    }

    /// Lists the ways to make up `degree` with the first `slots` slots. There is at least one.
    fn complete(&self, slots: usize, mut milnor: Milnor, degree: usize, list: &mut Vec<Milnor>) {
        let Some(last) = slots.checked_sub(1) else { return list.push(milnor) };
        let slot = &self.slots[last];
        for value in 0..slot.bound.min(degree / slot.degree + 1) {
            let rest = degree - value * slot.degree;
            if self.counts[last][rest] > 0 {
                self.complete(last, milnor, rest, list);
            }
            milnor = milnor.times(&slot.unit);
        }
    }
}
