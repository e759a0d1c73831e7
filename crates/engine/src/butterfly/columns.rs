//! Where the columns u · g of several sums lie in the rows of a stage.

use std::collections::BTreeMap;
use std::ops::Range;

use super::bytes::{Bytes, STEP};
use crate::tables::{Chain, Tables};

/// The columns are in the chain's order of u, then by the degree of g, then by sum, then by g. For
/// one u, those on the generators of one degree make a *class*.
pub(super) struct Columns {
    /// The degrees of the generators, rising, and the bytes of their classes.
    classes: Vec<(i32, usize)>,
    /// For each degree from the lowest, its class, or the number of classes.
    places: Vec<u32>,
    /// For each sum, its generators in order.
    pub slots: Vec<Vec<Slot>>,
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
    /// The columns of some sums.
    pub(super) fn new<'a>(spans: impl IntoIterator<Item = Span<'a>>) -> Self {
        let mut widths = BTreeMap::new();
        let slots_of = |Span { generators, degrees, cell }| {
            let slots = generators.map(|generator: usize| {
                let degree = degrees[generator];
                let width = widths.entry(degree).or_insert(0);
                *width += cell;
                Slot { generator, degree, class: 0, byte: *width - cell }
            });
            slots.collect()
        };
        let mut slots: Vec<Vec<Slot>> = spans.into_iter().map(slots_of).collect();
        let classes: Vec<(i32, usize)> = widths.into_iter().collect();
        let mut places = Vec::new();
        for (class, &(degree, _)) in classes.iter().enumerate() {
            places.resize((degree - classes[0].0) as usize, classes.len() as u32);
            places.push(class as u32);
        }
        for slot in slots.iter_mut().flatten() {
            slot.class = places[(slot.degree - classes[0].0) as usize] as usize;
        }
        Self { classes, places, slots }
    }

    /// The lowest stage.
    pub(super) fn lowest(&self) -> i32 {
        self.classes[0].0
    }

    /// Whether any generator has this degree.
    pub(super) fn has_generators(&self, degree: i32) -> bool {
        self.places
            .get((degree - self.lowest()) as usize)
            .is_some_and(|&class| (class as usize) < self.classes.len())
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

    /// Places the columns of a stage that avoid the alphabet.
    pub(super) fn starts(&self, tables: &Tables, stage: i32, alphabet: usize) -> Starts {
        let chain = &tables.chain;
        let (classes, mut len) = (self.classes_at(stage), 0);
        let mut start = |&(degree, _): &(i32, usize)| {
            let count = chain.count(alphabet, stage - degree);
            len += count;
            len - count
        };
        let mut ends: Vec<usize> = classes.iter().map(&mut start).collect();
        let (mut bytes, mut byte, top) = (vec![0; len + STEP], 0, stage - self.lowest());
        for degree in tables.order(alphabet, stage - classes[classes.len() - 1].0..=top) {
            let class = self
                .places
                .get((top - degree) as usize)
                .map_or(usize::MAX, |&class| class as usize);
            if let Some((end, (_, width))) = ends.get_mut(class).zip(classes.get(class)) {
                bytes[*end] = byte as u32;
                *end += 1;
                byte += width;
            }
        }
        assert!(u32::try_from(byte).is_ok(), "a row is shorter than 4 GB");
        Starts { bytes, ends }
    }
}

impl Starts {
    /// Appends the first byte of each column (g, u) of one sum.
    pub(super) fn bytes(&self, slots: &[Slot], bytes: &mut Bytes) {
        for slot in slots.iter().take_while(|slot| slot.class < self.ends.len()) {
            let first = slot.class.checked_sub(1).map_or(0, |class| self.ends[class]);
            bytes.push_shifted(
                &self.bytes[first..],
                slot.byte as u32,
                self.ends[slot.class] - first,
            );
        }
    }
}
