//! Reduction of a batch by a Gröbner basis, which solves d y = −x.
//!
//! A reduction adds multiples a_h · h to x in F_(s−1), and keeps y = Σ a_h · (the preimage of h) in F_s.
//! It goes through the blocks of x from the newest, and brings each up to date only when it gets there:
//!
//! 1. Add d y to the block. This is the dense step, and it uses only the differentials.
//! 2. Divide the block by the elements that lead in it, which gives their a_h.
//! 3. Add to y those a_h times the short preimages.
//!
//! At the end x + d y has taken the place of x, and is its normal form. Each component of y has met each
//! of d once, as in computing d y. Several levels go in lockstep, so that they share the tables.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use steenrod_algebra::Prime;
use steenrod_kernels::{At, Rows, Vector, parallel};

use super::quotients::Quotients;
use super::{Block, Echelon, GroebnerBasis, Pair, Part};
use crate::Boundary;
use crate::batch::{Batch, first_from, offset_from, rows_of};
use crate::multiply::{self, Matrix, Sum};
use crate::tables::Tables;

/// Dividing fewer rows than this takes less time than handing them to another thread.
const ROWS_PER_TASK: usize = 1500;

/// The decomposables of the degree that is being computed, by the block that they lead in. Each has its
/// components on that block and a preimage, both modulo the generators below the block.
pub(crate) type Found = BTreeMap<Block, Echelon>;

/// Which elements of the batch's own degree a reduction uses.
#[derive(Debug)]
pub(crate) enum New<'a> {
    /// Those in the basis. They take a boundary to zero.
    Listed,
    Only(&'a Found),
    /// Every remainder joins them, so that x ends as zero.
    Joining(&'a mut Found),
}

/// A reduction under way. Its batches may lack the generators below some block, and it then ends there.
#[derive(Debug)]
pub(crate) struct Reduction<'a> {
    basis: &'a GroebnerBasis,
    s: usize,
    new: New<'a>,
    pub x: Batch<'a>,
    pub y: Batch<'a>,
    /// The generators of x that are still to come.
    left: Range<usize>,
    /// For each critical pair q · h of this degree, a row of scalars. Those multiples of it are added
    /// when the block of its lead comes.
    pairs: Option<Rows>,
}

/// Brings batches of one degree to normal form.
pub(crate) fn reduce(tables: &Tables, reductions: &mut [Reduction<'_>]) {
    let prime = tables.algebra.prime();
    while let Some(block) = reductions.iter().filter_map(|r| r.next_block(prime)).max() {
        let mut here: Vec<_> =
            reductions.iter_mut().filter(|r| r.next_block(prime) == Some(block)).collect();
        add_boundaries(tables, block, here.iter_mut().map(|r| (r.basis, &mut r.x, &r.y)));
        let quotients = divide(tables, block, &mut here);
        add_preimages(tables, block, &mut here, &quotients);
        here.into_iter().for_each(|reduction| reduction.leave(tables, block));
    }
}

/// Adds d y to x on one block, for each of these levels and its x and y.
pub(crate) fn add_boundaries<'a, 'b: 'a>(
    tables: &Tables,
    block: Block,
    levels: impl Iterator<Item = (&'a GroebnerBasis, &'a mut Batch<'b>, &'a Batch<'b>)>,
) {
    let sums = levels.filter_map(|(basis, x, y)| {
        Sum::new(basis.differentials.matrix(block)?, |g| y.coefficients(g), x)
    });
    multiply::add(tables, sums.collect());
}

/// Goes down the generators of a block. On entering a part it adds the tails there of the multiples so
/// far, and then it divides each component by the leading coefficients.
fn divide(tables: &Tables, block: Block, reductions: &mut [&mut Reduction<'_>]) -> Vec<Quotients> {
    enum Task<'a> {
        Divide(usize),
        Add(&'a Matrix),
    }
    let (mut tasks, mut quotients) = (Vec::new(), Vec::new());
    for (index, reduction) in reductions.iter_mut().enumerate() {
        let target = reduction.x.coordinates;
        let generators =
            block.generators(target).start.max(reduction.left.start)..reduction.left.end;
        let degrees = target.generators();
        if let Some(leading) = reduction.basis.blocks.get(&block) {
            let tails = leading.tails.range(Part::floor(degrees[generators.start])..);
            tasks.extend(tails.map(|(&part, tails)| ((part, true), index, Task::Add(tails))));
            tasks.extend(
                generators
                    .clone()
                    .map(|g| ((Part::single(degrees, g), false), index, Task::Divide(g))),
            );
        }
        quotients.push(reduction.start_pairs(tables, generators));
    }
    tasks.sort_by_key(|task| Reverse(task.0));
    for together in tasks.chunk_by(|a, b| a.0 == b.0) {
        let (mut divisions, mut sums, mut rows) = (Vec::new(), Vec::new(), 0);
        let mut together = together.iter().peekable();
        for (index, (reduction, quotients)) in reductions.iter_mut().zip(&mut quotients).enumerate()
        {
            match together.next_if(|task| task.1 == index) {
                Some(&(_, _, Task::Divide(generator))) => {
                    rows = reduction.x.coordinates.component(generator).len();
                    divisions.push((reduction, quotients, generator));
                }
                Some((_, _, Task::Add(tails))) => {
                    let quotients = &*quotients;
                    sums.extend(Sum::new(tails, |h| quotients.of(h), &mut reduction.x));
                }
                None => {}
            }
        }
        multiply::add(tables, sums);
        parallel::map_if(rows >= ROWS_PER_TASK, divisions, |(reduction, quotients, generator)| {
            reduction.divide(tables, quotients, generator);
        });
    }
    quotients
}

/// Adds Σ a_h · (the preimage of h) to each y, for the h that lead in a block.
fn add_preimages(
    tables: &Tables,
    block: Block,
    reductions: &mut [&mut Reduction<'_>],
    quotients: &[Quotients],
) {
    let mut sums = Vec::new();
    for (Reduction { basis, y, .. }, quotients) in
        reductions.iter_mut().map(|r| &mut **r).zip(quotients)
    {
        let Some(leading) = basis.blocks.get(&block) else { continue };
        for &(element, generator) in &leading.differentials {
            for cells in quotients.of(element) {
                let (to, width) = (At::row(y.coordinates.offset(generator)), y.rows.width());
                tables.kernels.add_cells(&mut y.rows, to, &cells, width);
            }
        }
        sums.extend(Sum::new(&leading.preimages, |h| quotients.of(h), y));
    }
    multiply::add(tables, sums);
}

impl<'a> Reduction<'a> {
    /// A reduction at level s of x + d y.
    pub(crate) fn new(
        basis: &'a GroebnerBasis,
        s: usize,
        new: New<'a>,
        x: Batch<'a>,
        y: Batch<'a>,
    ) -> Self {
        Self { basis, s, new, left: x.coordinates.live(), x, y, pairs: None }
    }

    /// The same with combinations of the critical pairs added, one to each lane. It takes only the blocks
    /// in these degrees: the higher ones are done.
    pub(crate) fn with_pairs(self, scalars: Rows, degrees: Range<i32>) -> Self {
        let (basis, target) = (self.basis, self.x.coordinates);
        // Over a finite algebra, a pair may lead on a generator that is too old to have a component.
        let leads =
            basis.pairs(target.degree()).iter().map(|pair| basis.elements[pair.element].generator);
        let oldest = leads.fold(self.left.start, usize::min).max(first_from(target, degrees.start));
        Self { pairs: Some(scalars), left: oldest..first_from(target, degrees.end), ..self }
    }

    fn next_block(&self, prime: Prime) -> Option<Block> {
        let generator = self.left.clone().next_back()?;
        Some(Block::of(prime, self.s, self.x.coordinates.generators()[generator]))
    }

    /// Starts the quotients for the generators of a block, with the pairs q · h that lead there. The
    /// leading coefficients' shares are added now, and the rest with the other multiples of h.
    fn start_pairs(&mut self, tables: &Tables, generators: Range<usize>) -> Quotients {
        let Self { basis, x, pairs: scalars, .. } = self;
        let (t, room) = (x.coordinates.degree(), rows_of(x.coordinates, &generators).len());
        let Some(scalars) = scalars else { return Quotients::new(room, x.rows.width()) };
        let mut quotients = Quotients::new(room + scalars.len(), x.rows.width());
        for (row, &Pair { element: h, ref multiplier }) in basis.pairs(t).iter().enumerate() {
            let (element, cell) = (&basis.elements[h], scalars.row(row));
            if !generators.contains(&element.generator) || scalars.is_zero(row..row + 1) {
                continue;
            }
            let (degree, component) =
                ((t - element.degree) as usize, x.coordinates.component(element.generator));
            quotients.add_term(h, tables.algebra.position(multiplier, degree), cell);
            if !component.is_empty() {
                let mut products = tables.products(degree + element.coefficient.degree);
                products.multiply_sum(multiplier, &element.coefficient.terms, |position, c| {
                    tables.kernels.add_scaled(
                        x.rows.row_mut(component.start + position as usize),
                        cell,
                        c,
                    );
                });
            }
        }
        quotients
    }

    /// Divides one component by the leading coefficients on its generator.
    fn divide(&mut self, tables: &Tables, quotients: &mut Quotients, generator: usize) {
        let (target, rows) = (self.x.coordinates, self.x.coordinates.component(generator));
        let below = target.degree() + i32::from(matches!(self.new, New::Listed));
        let leads = self.basis.leads_below(generator, below);
        let Some((_, ideal)) = leads.last().filter(|_| !self.x.rows.is_zero(rows.clone())) else {
            return;
        };
        let division = ideal.division(tables, target.operation_degree(generator));
        tables.kernels.eliminate(&mut self.x.rows, rows.start, &division.elimination);
        for (&(element, _), share) in leads.iter().zip(&division.shares) {
            quotients.take(tables.kernels, element, share, &mut self.x.rows, rows.start);
        }
    }

    /// Ends a block, by reducing it with the decomposables of this degree.
    fn leave(&mut self, tables: &Tables, block: Block) {
        let Self { new, x, y, left, .. } = self;
        let (generators, kernels) = (block.generators(x.coordinates), tables.kernels);
        let (rows, first) =
            (rows_of(x.coordinates, &generators), offset_from(y.coordinates, block.lowest));
        left.end = generators.start;
        let subtract = |found: Option<&Echelon>, x: &mut Batch<'_>, y: &mut Batch<'_>| {
            for (pivot, Boundary { value, preimage }) in found.map_or(&[][..], Echelon::rows) {
                let mut cell = vec![0; x.rows.width()];
                kernels.add_scaled(
                    &mut cell,
                    x.rows.row(rows.start + pivot),
                    tables.algebra.prime().neg(1),
                );
                kernels.add_outer(&mut x.rows, rows.start, value, &cell);
                kernels.add_outer(&mut y.rows, first, preimage, &cell);
            }
        };
        match new {
            _ if x.rows.is_zero(rows.clone()) => {}
            New::Listed => {}
            New::Only(found) => subtract(found.get(&block), x, y),
            New::Joining(found) => {
                let found =
                    found.entry(block).or_insert_with(|| Echelon::new(tables.algebra.prime()));
                let values = kernels.unslice_part(&x.rows, rows.clone(), x.lanes);
                let preimages = kernels.unslice_part(&y.rows, first..y.rows.len(), y.lanes);
                let remainders = values
                    .into_iter()
                    .zip(preimages)
                    .filter(|(value, _): &(Vector, _)| !value.is_zero());
                remainders
                    .for_each(|(value, preimage)| _ = found.insert(Boundary { value, preimage }));
                subtract(Some(found), x, y);
            }
        }
    }
}
