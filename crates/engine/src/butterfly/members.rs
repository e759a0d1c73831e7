//! Where the elements of several sums lie among the factors.

use std::ops::RangeInclusive;

use steenrod_kernels::Rows;

use super::Sum;

/// Among the factors for one word, the h are in order of the sum that they belong to.
pub(super) struct Members<'a> {
    /// The degrees of the h, rising, and the bytes that all the h of each take.
    pub degrees: Vec<i32>,
    pub widths: Vec<usize>,
    /// For each sum and then each degree: the first byte of its h, and their number.
    runs: Vec<(u32, u32)>,
    /// The nonzero a_h by the degree of h, with their first bytes.
    quotients: Vec<(i32, usize, &'a Rows)>,
}

impl<'a> Members<'a> {
    /// Only the h with degrees in this range are used.
    pub(super) fn new(sums: &[Sum<'a>], range: RangeInclusive<i32>) -> Self {
        let elements = |sum: &Sum<'a>| {
            let all = &sum.terms.elements;
            let [first, end] =
                [range.start() - 1, *range.end()].map(|t| all.partition_point(|h| h.0 <= t));
            all[first..end].chunk_by(|a, b| a.0 == b.0)
        };
        let mut degrees: Vec<i32> = sums.iter().flat_map(elements).map(|same| same[0].0).collect();
        degrees.sort_unstable();
        degrees.dedup();
        let (mut widths, mut runs) =
            (vec![0; degrees.len()], vec![(0, 0); sums.len() * degrees.len()]);
        let mut quotients = Vec::new();
        for (index, sum) in sums.iter().enumerate() {
            for same in elements(sum) {
                let place = degrees.partition_point(|&degree| degree < same[0].0);
                runs[index * degrees.len() + place] = (widths[place] as u32, same.len() as u32);
                for &(degree, element) in same {
                    quotients.extend(
                        sum.quotients
                            .get(element as usize)
                            .map(|rows| (degree, widths[place], rows)),
                    );
                    widths[place] += sum.cell;
                }
            }
        }
        quotients.sort_unstable_by_key(|quotient| quotient.0);
        Self { degrees, widths, runs, quotients }
    }

    /// The nonzero a_h for the h of one degree, with their first bytes.
    pub(super) fn quotients(&self, degree: i32) -> impl Iterator<Item = (usize, &'a Rows)> {
        let later =
            &self.quotients[self.quotients.partition_point(|quotient| quotient.0 < degree)..];
        later
            .iter()
            .take_while(move |quotient| quotient.0 == degree)
            .map(|&(_, byte, rows)| (byte, rows))
    }

    /// The first byte and the number of the h of one sum, for each degree.
    pub(super) fn runs(&self, sum: usize) -> &[(u32, u32)] {
        &self.runs[sum * self.degrees.len()..][..self.degrees.len()]
    }
}
