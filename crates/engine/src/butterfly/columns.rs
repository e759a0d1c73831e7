//! Where the columns u · g of several sums lie in the rows of a stage.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::tables::Chain;

/// The columns are in the chain's order of u, then by the degree of g, then by sum, then by g. For
/// one u, those on the generators of one degree make a *class*.
pub(super) struct Columns {
    /// The degrees of the generators, rising, and the bytes of their classes.
    classes: Vec<(i32, usize)>,
    /// For each sum, its generators in order.
    pub slots: Vec<Vec<Slot>>,
}

/// For some stages, the class of each (u, degree of g) in order, as far as it was needed.
#[derive(Default)]
pub(super) struct Orders(FxHashMap<i32, Order>);

#[derive(Default)]
struct Order {
    classes: Vec<u32>,
    /// The runs that are not listed yet, last first: a position in the chain, and a length.
    runs: Vec<(u32, u32)>,
}

/// The generators that one sum has columns for, the degrees of all its generators, and its cell.
pub(super) struct Span<'a> {
    pub generators: Range<usize>,
    pub degrees: &'a [i32],
    pub cell: usize,
}

pub(super) struct Slot {
    pub generator: usize,
    pub degree: i32,
    class: usize,
    /// Its first byte within the class.
    pub byte: usize,
}

/// For each class and each u, the first byte.
pub(super) struct Starts {
    bytes: Vec<u32>,
    /// Where each class ends in that list.
    ends: Vec<usize>,
}

impl Columns {
    /// The columns of some sums. Those without a span take no part.
    pub(super) fn new<'a>(spans: impl IntoIterator<Item = Option<Span<'a>>>) -> Self {
        let mut widths = BTreeMap::new();
        let mut slots_of = |Span { generators, degrees, cell }| {
            let slots = generators.map(|generator: usize| {
                let degree = degrees[generator];
                let width = widths.entry(degree).or_insert(0);
                *width += cell;
                Slot { generator, degree, class: 0, byte: *width - cell }
            });
            slots.collect()
        };
        let mut slots: Vec<Vec<Slot>> =
            spans.into_iter().map(|span| span.map(&mut slots_of).unwrap_or_default()).collect();
        let classes: Vec<(i32, usize)> = widths.into_iter().collect();
        for slot in slots.iter_mut().flatten() {
            slot.class = classes.partition_point(|class| class.0 < slot.degree);
        }
        Self { classes, slots }
    }

    /// The lowest stage.
    pub(super) fn lowest(&self) -> i32 {
        self.classes[0].0
    }

    fn classes_at(&self, stage: i32) -> &[(i32, usize)] {
        &self.classes[..self.classes.partition_point(|class| class.0 <= stage)]
    }

    /// Entry k is the bytes of the columns of a stage that avoid the first k generators of the chain.
    pub(super) fn ends(&self, chain: &Chain, stage: i32) -> Vec<usize> {
        let mut ends = vec![0; chain.generators.len() + 1];
        for &(degree, width) in self.classes_at(stage) {
            let counts = chain.counts(stage - degree).iter();
            ends.iter_mut()
                .zip(counts)
                .for_each(|(end, &count)| *end += width as u32 as usize * count as usize);
        }
        ends
    }

    /// Lists the classes of at least the first `len` columns of a stage. The columns that begin with
    /// P are the first ones of the stage deg P lower.
    fn list(&self, orders: &mut Orders, chain: &Chain, stage: i32, len: usize) {
        let mut order = orders.0.remove(&stage).unwrap_or_else(|| {
            let mut lens = vec![0; chain.generators.len() + 1];
            for &(degree, _) in self.classes_at(stage) {
                lens.iter_mut()
                    .zip(chain.counts(stage - degree))
                    .for_each(|(len, count)| *len += count);
            }
            let runs =
                (0..).zip(lens.windows(2).map(|pair| pair[0] - pair[1])).filter(|run| run.1 > 0);
            let mut order =
                Order { classes: Vec::with_capacity(len), runs: Vec::with_capacity(lens.len()) };
            order.runs.extend(runs);
            order.classes.extend(
                self.classes
                    .binary_search_by_key(&stage, |class| class.0)
                    .map(|class| class as u32),
            );
            order
        });
        while order.classes.len() < len
            && let Some((k, run)) = order.runs.pop()
        {
            let (lower, run) = (stage - chain.generators[k as usize].degree as i32, run as usize);
            if orders.0.get(&lower).is_none_or(|order| order.classes.len() < run) {
                self.list(orders, chain, lower, run);
            }
            order.classes.extend_from_slice(&orders.0[&lower].classes[..run]);
        }
        orders.0.insert(stage, order);
    }

    /// Places the columns of a stage that avoid the alphabet.
    pub(super) fn starts(
        &self,
        orders: &mut Orders,
        chain: &Chain,
        stage: i32,
        alphabet: usize,
    ) -> Starts {
        let mut len = 0;
        let counts =
            self.classes_at(stage).iter().map(|&(degree, _)| chain.count(alphabet, stage - degree));
        let mut ends: Vec<usize> = counts
            .map(|count| {
                len += count;
                len - count
            })
            .collect();
        self.list(orders, chain, stage, len);
        let (mut bytes, mut byte) = (vec![0; len], 0);
        for &class in &orders.0[&stage].classes[..len] {
            bytes[ends[class as usize]] = byte as u32;
            ends[class as usize] += 1;
            byte += self.classes[class as usize].1;
        }
        assert!(u32::try_from(byte).is_ok(), "a row is shorter than 4 GB");
        Starts { bytes, ends }
    }
}

impl Starts {
    /// The first byte of each column (g, u) of one sum. There are at most `columns`.
    pub(super) fn bytes(&self, slots: &[Slot], columns: usize) -> Vec<u32> {
        let mut bytes = Vec::with_capacity(columns);
        for slot in slots.iter().take_while(|slot| slot.class < self.ends.len()) {
            let first = slot.class.checked_sub(1).map_or(0, |class| self.ends[class]);
            bytes.extend(
                self.bytes[first..self.ends[slot.class]]
                    .iter()
                    .map(|start| start + slot.byte as u32),
            );
        }
        bytes
    }
}
