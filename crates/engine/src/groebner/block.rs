//! Nested blocks of generators, the same at every level.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// A generator's *place* is its degree, followed by this many bits for its rank in that degree.
const RANK_BITS: u32 = 32;

/// Each block has 2^this parts.
const PART_BITS: u32 = 2;

/// The smallest block of several degrees has 2^this of them.
const FIRST_DEGREE_BITS: u32 = 3;

/// The generators whose places agree but for the last `shift` bits.
///
/// A reduction goes down the places, and meets a block at its highest. Blocks sort in the reverse
/// of that order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Block {
    highest: i64,
    shift: u32,
}

impl Block {
    /// The block of one generator, in a module whose generators have these degrees.
    pub(super) fn single(degrees: &[i32], generator: usize) -> Self {
        let rank = generator - degrees.partition_point(|&degree| degree < degrees[generator]);
        Self { highest: i64::from(degrees[generator]) << RANK_BITS | rank as i64, shift: 0 }
    }

    /// A key below those of all the blocks that have generators of this degree or more.
    pub(super) fn floor(degree: i32) -> Self {
        Self { highest: i64::from(degree) << RANK_BITS, shift: 0 }
    }

    /// Whether it is of the two smallest sizes that have several degrees. The tails there have many
    /// elements for their columns, and do best with short words.
    pub(super) fn is_middling(self) -> bool {
        (RANK_BITS + 1..=RANK_BITS + FIRST_DEGREE_BITS + PART_BITS).contains(&self.shift)
    }

    /// The next larger block. The one above the negative degrees is that of all the others, so that
    /// in the end there is one.
    fn parent(self) -> Self {
        let shift =
            self.shift + if self.shift == RANK_BITS { FIRST_DEGREE_BITS } else { PART_BITS };
        if shift > RANK_BITS + 24 {
            return Self { highest: i64::MAX, shift };
        }
        Self { highest: self.highest | ((1 << shift) - 1), shift }
    }

    /// The blocks that meet `wanted` and are not the last part of their parent. With each come its
    /// generators and the end of its parent's.
    pub(super) fn all(degrees: &[i32], wanted: Range<usize>) -> Vec<(Self, Range<usize>, usize)> {
        let mut all = Vec::new();
        let mut blocks: Vec<(Self, Range<usize>)> =
            (0..degrees.len()).map(|g| (Self::single(degrees, g), g..g + 1)).collect();
        while blocks.len() > 1 {
            let families = blocks.chunk_by(|a, b| a.0.parent() == b.0.parent()).map(|parts| {
                let (last, others) = parts.split_last().expect("chunks are not empty");
                let others = others
                    .iter()
                    .filter(|(_, range)| range.start < wanted.end && wanted.start < range.end);
                all.extend(others.map(|(block, range)| (*block, range.clone(), last.1.end)));
                (last.0.parent(), parts[0].1.start..last.1.end)
            });
            blocks = families.collect();
        }
        all
    }
}
