//! Where the elements h of several sums lie among the factors for one word.

use super::Sum;
use crate::tables::Tables;

/// The h of one degree lie side by side, in order of the sum that they belong to.
pub(super) struct Members {
    /// The lowest degree of an h, and from there on the bytes that all the h of each degree take.
    lowest: i32,
    widths: Vec<u32>,
    /// For each sum, its lowest degree and where its entries in `runs` start.
    sums: Vec<(i32, usize)>,
    /// For each sum and then each degree: the first lane of its h, and their number.
    runs: Vec<(u32, u32)>,
    /// By the degree of h: that, the first lane, the sum, and the place among its coefficients.
    coefficients: Vec<(i32, u32, u32, u32)>,
}

impl Members {
    pub(super) fn new(tables: &Tables, all: &[Sum<'_, '_>]) -> Self {
        let first = |sum: &Sum<'_, '_>| sum.matrix.rows[sum.rows.start].degree;
        let lowest = all.iter().map(first).min().expect("there is a sum");
        let highest = all.iter().map(Sum::highest).max().expect("there is a sum");
        let mut lanes = vec![0; (highest + 1 - lowest) as usize];
        let (mut sums, mut runs, mut coefficients) = (Vec::new(), Vec::new(), Vec::new());
        for (sum, index) in all.iter().zip(0..) {
            let (own, start) = (first(sum), runs.len());
            sums.push((own, start));
            runs.resize(start + (sum.highest() + 1 - own) as usize, (0, 0));
            let mut rest = sum.coefficients.iter().zip(0..).peekable();
            for row in sum.rows.clone() {
                let degree = sum.matrix.rows[row].degree;
                let lane = &mut lanes[(degree - lowest) as usize];
                let run = &mut runs[start + (degree - own) as usize];
                *run = (if run.1 == 0 { *lane } else { run.0 }, run.1 + 1);
                while let Some((_, place)) = rest.next_if(|((of, _), _)| *of == row) {
                    coefficients.push((degree, *lane, index, place));
                }
                *lane += sum.batch.lanes as u32;
            }
        }
        coefficients.sort_unstable();
        let per_byte = tables.kernels.lanes_per_packed_byte() as u32;
        let widths = lanes.into_iter().map(|lanes| lanes.div_ceil(per_byte)).collect();
        Self { lowest, widths, sums, runs, coefficients }
    }

    /// The highest degree of an h.
    pub(super) fn highest(&self) -> i32 {
        self.lowest + self.widths.len() as i32 - 1
    }

    /// The bytes that the h of one degree take.
    #[inline]
    pub(super) fn width(&self, degree: i32) -> u32 {
        self.widths.get((degree - self.lowest) as usize).copied().unwrap_or(0)
    }

    /// The nonzero a_h for the h of one degree: their first lanes, sums and places there.
    pub(super) fn coefficients(&self, degree: i32) -> &[(i32, u32, u32, u32)] {
        let [start, end] =
            [degree, degree + 1].map(|n| self.coefficients.partition_point(|entry| entry.0 < n));
        &self.coefficients[start..end]
    }

    /// The first lane and the number of the h of one sum and degree.
    #[inline]
    pub(super) fn run(&self, sum: usize, degree: i32) -> (u32, u32) {
        let (lowest, start) = self.sums[sum];
        self.runs[start + (degree - lowest) as usize]
    }
}
