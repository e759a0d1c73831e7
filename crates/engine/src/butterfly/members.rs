//! The elements of several sums that share one alphabet, and where their factors lie.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

use steenrod_kernels::Rows;

use super::Sum;
use super::factors::Factors;
use super::terms::{Part, Slab};
use crate::tables::Tables;

/// Among the factors for one word, the h are in order of the sum that they belong to.
pub(super) struct Members<'a> {
    pub factors: Factors,
    members: Vec<Member<'a>>,
}

/// A sum that has elements with this alphabet.
pub(super) struct Member<'a> {
    /// Its place among the sums.
    pub index: usize,
    part: &'a Part,
    /// For each degree of the h, where its own start among those of all the sums.
    offsets: Vec<usize>,
}

impl<'a> Members<'a> {
    /// Only the h with degrees in this range are used.
    pub(super) fn new(
        sums: &[Sum<'a>],
        indices: &[usize],
        alphabet: usize,
        range: RangeInclusive<i32>,
    ) -> Self {
        let parts = || indices.iter().map(|&index| (index, &sums[index].terms.parts[&alphabet]));
        let degrees: BTreeSet<i32> = parts()
            .flat_map(|(_, part)| part.elements.range(range.clone()).map(|(&degree, _)| degree))
            .collect();
        let degrees: Vec<i32> = degrees.into_iter().collect();
        let mut widths = vec![0; degrees.len()];
        let members = parts().map(|(index, part)| {
            let offsets = widths.clone();
            for (degree, elements) in part.elements.range(range.clone()) {
                widths[degrees.partition_point(|d| d < degree)] +=
                    elements.len() * sums[index].cell;
            }
            Member { index, part, offsets }
        });
        Self { members: members.collect(), factors: Factors::new(alphabet, degrees, widths) }
    }

    /// See [`Factors::visit`].
    pub(super) fn visit(
        &mut self,
        tables: &Tables,
        sums: &[Sum<'_>],
        stage: i32,
        m: usize,
    ) -> Option<Arc<Rows>> {
        let place = self.factors.degrees.binary_search(&stage).ok();
        let own = place.into_iter().flat_map(|place| {
            self.members.iter().flat_map(move |member| {
                let (sum, elements) = (&sums[member.index], member.part.elements.get(&stage));
                elements.into_iter().flatten().enumerate().filter_map(move |(column, &element)| {
                    Some((member.offsets[place] + column * sum.cell, sum.quotients.get(element)?))
                })
            })
        });
        self.factors.visit(tables, stage, m, own)
    }

    /// The slabs that the factors of a stage that was just visited multiply.
    pub(super) fn slabs(&self, stage: i32) -> impl Iterator<Item = (&Member<'a>, &'a Slab)> {
        self.members.iter().filter_map(move |member| Some((member, member.part.slabs.get(&stage)?)))
    }

    /// The first byte of the factor of each row of a slab, at the stage that was just visited.
    pub(super) fn bytes(&self, member: &Member<'_>, slab: &Slab, cell: usize) -> Vec<u32> {
        let mut bytes = Vec::with_capacity(slab.matrix.rows());
        for &(word, element) in &slab.rows {
            let (place, start) = self.factors.words[usize::from(word)];
            bytes.push((start + member.offsets[place] + element as usize * cell) as u32);
        }
        bytes
    }
}
