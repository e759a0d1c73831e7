//! Step 1 of the butterfly: filling each stage with its factors times the coefficients of the h.

use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;
use steenrod_kernels::{Product, Rows};

use super::Sum;
use super::columns::{Columns, Orders};
use super::members::Members;
use crate::tables::Tables;

/// Stages are handed on in lots of about this many bytes, which stay in the cache meanwhile.
const LOT_BYTES: usize = 1 << 16;

/// The rows of a stage before any move.
pub(super) struct Filled {
    pub stage: i32,
    /// The rows have the columns that avoid this many generators. So do all the earlier stages'.
    pub avoided: usize,
    /// See [`Columns::ends`].
    pub ends: Vec<usize>,
    pub rows: Rows,
}

/// What a [`Filled`] is made from: its number of rows, and factors with their dense products.
struct Plan<'a> {
    stage: i32,
    avoided: usize,
    ends: Vec<usize>,
    len: usize,
    sources: Vec<(Arc<Rows>, Vec<Product<'a>>)>,
}

pub(super) struct Products<'a> {
    tables: &'a Tables,
    t: i32,
    sums: &'a [Sum<'a>],
    columns: &'a Columns,
    orders: Orders,
    alphabets: Vec<Members<'a>>,
    /// The stages still to visit.
    agenda: BTreeSet<i32>,
    /// The smallest alphabet so far.
    avoided: usize,
}

impl<'a> Products<'a> {
    /// Each alphabet comes with the indices of the sums that use it.
    pub(super) fn new(
        tables: &'a Tables,
        t: i32,
        sums: &'a [Sum<'a>],
        columns: &'a Columns,
        alphabets: &[(usize, Vec<usize>)],
    ) -> Self {
        let alphabets = alphabets.iter().map(|(alphabet, indices)| {
            let longest_word = tables.chain.word_degrees(*alphabet).last().expect("1 is a word");
            Members::new(sums, indices, *alphabet, columns.lowest()..=t + longest_word)
        });
        let alphabets: Vec<Members<'_>> = alphabets.collect();
        let degrees = alphabets.iter().flat_map(|members| &members.factors.degrees);
        let agenda = degrees.copied().filter(|&degree| degree <= t).collect();
        Self {
            tables,
            t,
            sums,
            columns,
            orders: Orders::default(),
            alphabets,
            agenda,
            avoided: usize::MAX,
        }
    }

    pub(super) fn is_done(&self) -> bool {
        self.agenda.is_empty()
    }

    /// The next lot of stages, from the highest down.
    pub(super) fn next_stages(&mut self) -> Vec<Filled> {
        let (tables, mut plans, mut bytes) = (self.tables, Vec::new(), 0);
        while bytes < LOT_BYTES
            && let Some(stage) = self.agenda.pop_last()
        {
            let len = tables.algebra.dimension((self.t - stage) as usize);
            let sources = if len == 0 { Vec::new() } else { self.plan(stage) };
            if !sources.is_empty() {
                let ends = self.columns.ends(&tables.chain, stage);
                bytes += len
                    * (ends[self.avoided]
                        + sources.iter().map(|(rows, _)| rows.width()).sum::<usize>());
                plans.push(Plan { stage, avoided: self.avoided, ends, len, sources });
            }
        }
        let fill = |Plan { stage, avoided, ends, len, sources }| {
            let (rows, products): (Vec<_>, Vec<_>) = sources.into_iter().unzip();
            let sources: Vec<_> = rows.iter().map(|rows| &**rows).zip(products).collect();
            Filled {
                stage,
                avoided,
                rows: tables.kernels.products(len, ends[avoided], &sources),
                ends,
            }
        };
        if bytes < LOT_BYTES {
            plans.into_iter().map(fill).collect()
        } else {
            plans.into_par_iter().map(fill).collect()
        }
    }

    /// Makes a stage's factors for each alphabet, and lists the dense products that they go into.
    fn plan(&mut self, stage: i32) -> Vec<(Arc<Rows>, Vec<Product<'a>>)> {
        let (chain, columns, mut sources) = (&self.tables.chain, self.columns, Vec::new());
        for members in &mut self.alphabets {
            let alphabet = members.factors.alphabet;
            let Some(rows) =
                members.visit(self.tables, self.sums, stage, (self.t - stage) as usize)
            else {
                continue;
            };
            let lower = chain.generators[..alphabet]
                .iter()
                .map(|generator| stage - generator.degree as i32);
            self.agenda.extend(lower.filter(|&lower| lower >= columns.lowest()));
            let mut starts = None;
            let products = members.slabs(stage).map(|(member, slab)| {
                let starts = starts.get_or_insert_with(|| {
                    columns.starts(&mut self.orders, chain, stage, alphabet)
                });
                let (cell, targets) = (
                    self.sums[member.index].cell,
                    starts.bytes(&columns.slots[member.index], slab.matrix.columns()),
                );
                Product {
                    matrix: &slab.matrix,
                    cell,
                    sources: members.bytes(member, slab, cell),
                    targets,
                }
            });
            let products: Vec<Product<'_>> = products.collect();
            if !products.is_empty() {
                self.avoided = self.avoided.min(alphabet);
                sources.push((rows, products));
            }
        }
        sources
    }
}
