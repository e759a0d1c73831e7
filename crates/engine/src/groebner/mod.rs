//! One level of a resolution: a Gröbner basis of the image of d: F_s → F_(s−1), with preimages.

mod batch;
mod block;
mod division;
mod ideal;
mod pairs;
mod reduce;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use serde::{Deserialize, Serialize};
use steenrod_algebra::Coordinates;
use steenrod_kernels::{Vector, parallel};

use crate::Step;
use crate::butterfly::{Elements, Terms};
use crate::tables::Tables;
pub(crate) use batch::{Batch, Quotients};
use block::Block;
use division::Coefficient;
use ideal::Ideal;
pub(crate) use ideal::Ideals;
pub(crate) use pairs::Pair;
pub(crate) use reduce::{Reduction, preimages, reduce};

/// Elements with fewer coordinates than this are stored by one thread.
const LEAST_ROWS: usize = 1 << 14;

/// An element h is stored in three parts: its leading coefficient, its *tail* on the older
/// generators, and its preimage.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct GroebnerBasis {
    /// By rising degree.
    elements: Vec<Element>,
    /// For each generator of F_(s−1), the elements whose lead is on it. With each comes the ideal
    /// of its leading coefficient and the older ones. See [`Self::settle`].
    #[serde(skip)]
    leads: Vec<Vec<(usize, Arc<Ideal>)>>,
    /// For each block of generators: the tails there of the elements whose lead is in a later part
    /// of the next larger block. Thus each component of a tail is stored once, and a reduction knows
    /// all of a block's quotients by the time that it gets there.
    tails: BTreeMap<Block, Terms>,
    /// The preimages that are not just a generator of F_s.
    preimages: Terms,
    /// For each generator of F_s, its differential, and the index of that as an element.
    pub differentials: Vec<Vector>,
    differential_elements: Vec<usize>,
    /// By degree.
    pairs: BTreeMap<i32, Vec<Pair>>,
    /// The size of its steps.
    pub bytes: u64,
}

#[derive(Debug, Serialize, Deserialize)]
struct Element {
    degree: i32,
    /// The generator of its leading term, and its component there.
    generator: usize,
    coefficient: Arc<Coefficient>,
}

impl Default for GroebnerBasis {
    fn default() -> Self {
        Self {
            elements: Vec::new(),
            leads: Vec::new(),
            tails: BTreeMap::new(),
            preimages: Terms::new(0..usize::MAX, false),
            differentials: Vec::new(),
            differential_elements: Vec::new(),
            pairs: BTreeMap::new(),
            bytes: 0,
        }
    }
}

impl GroebnerBasis {
    /// The critical pairs of one degree.
    pub(crate) fn pairs(&self, degree: i32) -> &[Pair] {
        self.pairs.get(&degree).map_or(&[], Vec::as_slice)
    }

    /// The elements of lower degree than `degree` whose lead is on this generator.
    fn leads_below(&self, generator: usize, degree: i32) -> &[(usize, Arc<Ideal>)] {
        let leads = self.leads.get(generator).map_or(&[][..], Vec::as_slice);
        if self.elements.last().is_none_or(|newest| newest.degree < degree) {
            return leads;
        }
        &leads[..leads.partition_point(|&(element, _)| self.elements[element].degree < degree)]
    }

    /// The number of monomials of F_(s−1) in this degree that a lead of lower degree divides.
    pub(crate) fn divisible(&self, tables: &Tables, target: &Coordinates<'_>) -> usize {
        let generators = target.live().filter(|&g| !target.component(g).is_empty());
        let count = |g: usize| {
            let (_, ideal) = self.leads_below(g, target.degree()).last()?;
            Some(ideal.count(tables, target.operation_degree(g)))
        };
        generators.filter_map(count).sum()
    }

    /// Whether it gained an element in the degree before this one.
    pub(crate) fn is_growing(&self, t: i32) -> bool {
        self.elements.last().is_some_and(|newest| newest.degree == t - 1)
    }

    /// Makes ahead the division of a generator's component of this degree. It returns false if the
    /// cache is too full for that.
    pub(crate) fn prepare_division(
        &self,
        tables: &Tables,
        generator: usize,
        degree: usize,
    ) -> bool {
        let has_room = tables.cached.load(Relaxed) < tables.scratch.for_divisions() / 2;
        let newest = self.leads.get(generator).and_then(|leads| leads.last());
        let is_live = degree <= tables.algebra.max_degree() && tables.algebra.dimension(degree) > 0;
        if let Some((_, ideal)) = newest.filter(|_| has_room && is_live) {
            ideal.division(tables, degree);
        }
        has_room
    }

    /// Whether a vector could be a new element: it is not zero, and no older lead divides its own.
    pub(crate) fn admits(&self, tables: &Tables, target: &Coordinates<'_>, value: &Vector) -> bool {
        value.last().filter(|&last| last < target.dimension()).is_some_and(|last| {
            let (generator, lead) = target.term(last);
            let older = self.leads_below(generator, target.degree()).iter();
            let mut older = older.map(|&(element, _)| self.elements[element].coefficient.monomial);
            !older.any(|divisor| tables.algebra.divides(divisor, tables.algebra.monomial(&lead)))
        })
    }

    /// Adds the elements of a step. `source` and `target` are F_s and F_(s−1) in its degree.
    pub(crate) fn push(
        &mut self,
        tables: &Tables,
        ideals: &Ideals,
        source: &Coordinates<'_>,
        target: &Coordinates<'_>,
        step: &Step,
    ) {
        let values =
            step.decomposables.iter().map(|boundary| &boundary.value).chain(&step.differentials);
        let mut values: Vec<(&Vector, usize)> = values.zip(0..).collect();
        values.sort_by_key(|(value, _)| value.last());
        self.bytes += step.bytes() as u64;
        let first = self.elements.len();
        let mut indices = vec![0; values.len()];
        for &(value, place) in &values {
            indices[place] = self.elements.len();
            self.push_lead(tables, ideals, target, value);
        }
        let (decomposables, differentials) = indices.split_at(step.decomposables.len());
        self.differential_elements.extend(differentials);
        self.differentials.extend_from_slice(&step.differentials);

        let indices: Vec<usize> = (first..self.elements.len()).collect();
        let leads: Vec<usize> =
            self.elements[first..].iter().map(|element| element.generator).collect();
        let tails = || {
            let values = values.iter().map(|&(value, _)| value);
            let rows = Batch::of(tables.kernels, target, values).into_chain_products(tables);
            let elements = Elements { coordinates: target, rows: &rows, indices: &indices };
            push_tails(&mut self.tails, tables, &elements, &leads);
        };
        let preimages = || {
            if !decomposables.is_empty() {
                let preimages = step.decomposables.iter().map(|boundary| &boundary.preimage);
                let rows = Batch::of(tables.kernels, source, preimages).into_chain_products(tables);
                let elements =
                    Elements { coordinates: source, rows: &rows, indices: decomposables };
                self.preimages.push(tables, &elements, 0..decomposables.len());
            }
        };
        parallel::join(tails, preimages);
    }

    fn push_lead(
        &mut self,
        tables: &Tables,
        ideals: &Ideals,
        target: &Coordinates<'_>,
        value: &Vector,
    ) {
        let (generator, lead) = target.term(value.last().expect("basis elements are not zero"));
        let terms = value
            .entries_from(target.offset(generator))
            .map(|(index, c)| (target.term(index).1, c));
        let coefficient = Arc::new(Coefficient {
            degree: target.operation_degree(generator),
            lead,
            monomial: tables.algebra.monomial(&lead),
            terms: terms.collect(),
        });
        let (element, older) =
            (self.elements.len(), self.leads.get(generator).into_iter().flatten());
        let older = older.map(|&(older, _)| self.elements[older].coefficient.lead);
        for (degree, multiplier) in pairs::multipliers(&tables.algebra, &lead, older) {
            self.pairs
                .entry(target.degree() + degree as i32)
                .or_default()
                .push(Pair { element, multiplier });
        }
        self.elements.push(Element { degree: target.degree(), generator, coefficient });
        self.list_lead(ideals, element);
    }

    fn list_lead(&mut self, ideals: &Ideals, element: usize) {
        let Element { degree, generator, ref coefficient } = self.elements[element];
        self.leads.resize_with(self.leads.len().max(generator + 1), Vec::new);
        let older = self.leads[generator].last().map(|(_, ideal)| ideal);
        let ideal = ideals.extend(older, coefficient, degree - coefficient.degree as i32);
        self.leads[generator].push((element, ideal));
    }

    /// Joins a basis that has come from another rank to this rank's ideals.
    pub(crate) fn settle(&mut self, ideals: &Ideals) {
        (0..self.elements.len()).for_each(|element| self.list_lead(ideals, element));
    }
}

/// Shares out the tails of elements whose leads are on these generators, which are rising.
fn push_tails(
    tails: &mut BTreeMap<Block, Terms>,
    tables: &Tables,
    elements: &Elements<'_>,
    leads: &[usize],
) {
    let lane = |generator: usize| leads.partition_point(|&lead| lead < generator);
    let (live, last) = (elements.coordinates.live(), leads[leads.len() - 1]);
    let mut shares = Vec::new();
    for (block, generators, parent_end) in
        Block::all(elements.coordinates.generators(), live.start..last)
    {
        let lanes = lane(generators.end)..lane(parent_end);
        if !lanes.is_empty() {
            shares.push((
                block,
                tails.remove(&block).unwrap_or_else(|| Terms::new(generators, block.is_middling())),
                lanes,
            ));
        }
    }
    tails.extend(parallel::map_if(
        elements.rows.len() >= LEAST_ROWS,
        shares,
        |(block, mut tail, lanes)| {
            tail.push(tables, elements, lanes);
            (block, tail)
        },
    ));
}
