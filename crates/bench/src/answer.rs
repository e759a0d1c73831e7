//! Reading each program's dimensions, and comparing them.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

/// sseq's characters for the dimensions 0, 1, …, 9, and for 10 or more.
const SSEQ_DIGITS: &str = " ·:∴⁘⁙⠿⡿⣿9*";

type Counts = BTreeMap<(i64, i64), i64>;

#[derive(Clone)]
pub struct Answer {
    /// The nonzero dimensions, by (s, t).
    dimensions: Counts,
    /// The same for the indecomposables, if it has a ring.
    indecomposables: Counts,
    /// The highest s that it speaks for.
    max_s: i64,
    /// The dimension that stands for itself and all greater ones.
    cap: i64,
}

impl Answer {
    fn exact(dimensions: Counts, indecomposables: Counts) -> Self {
        Self { dimensions, indecomposables, max_s: i64::MAX, cap: i64::MAX }
    }

    pub fn from_csv(text: &str) -> Result<Self> {
        let mut tables = [Counts::new(), Counts::new()];
        for line in text.lines().skip(1) {
            let numbers = line.split(',').map(str::parse).collect::<Result<Vec<i64>, _>>()?;
            let [_, s, t, ref counts @ ..] = numbers[..] else { bail!("unexpected row {line:?}") };
            for (table, &count) in tables.iter_mut().zip(counts).filter(|(_, count)| **count > 0) {
                table.insert((s, t), count);
            }
        }
        let [dimensions, indecomposables] = tables;
        Ok(Self::exact(dimensions, indecomposables))
    }

    pub fn from_lin(folder: &Path, module: &str, ring: bool) -> Result<Self> {
        let counts = |file: &str, table: &str| -> Result<Counts> {
            let connection =
                rusqlite::Connection::open(folder.join(format!("{module}_{file}.db")))?;
            let mut query = connection
                .prepare(&format!("SELECT s, t, count(*) FROM {module}_{table} GROUP BY s, t"))?;
            let rows = query.query_map([], |row| Ok(((row.get(0)?, row.get(1)?), row.get(2)?)))?;
            Ok(rows.collect::<Result<_, _>>()?)
        };
        let indecomposables =
            if ring { counts("AdamsSS", "AdamsE2_generators")? } else { Counts::new() };
        Ok(Self::exact(counts("Adams_res", "Adams_res_generators")?, indecomposables))
    }

    /// Reads a chart with a line for each s, and two characters for each stem from `bottom` on.
    pub fn from_sseq(chart: &str, bottom: i64, max_s: i64) -> Result<Self> {
        let mut dimensions = BTreeMap::new();
        for (line, s) in chart.trim_end_matches('\n').lines().rev().zip(0..) {
            for (character, stem) in
                line.chars().step_by(2).zip(bottom..).filter(|&(c, _)| c != ' ')
            {
                let dimension = SSEQ_DIGITS
                    .chars()
                    .position(|c| c == character)
                    .with_context(|| format!("unexpected {character:?}"))?;
                dimensions.insert((s, stem + s), dimension as i64);
            }
        }
        Ok(Self { dimensions, indecomposables: Counts::new(), max_s, cap: 10 })
    }

    pub fn agrees_with(&self, other: &Self) -> Result<()> {
        let (max_s, cap) = (self.max_s.min(other.max_s), self.cap.min(other.cap));
        for &(s, t) in
            self.dimensions.keys().chain(other.dimensions.keys()).filter(|key| key.0 <= max_s)
        {
            let [one, another] = [self, other].map(|answer| {
                answer.dimensions.get(&(s, t)).map_or(0, |&dimension| dimension.min(cap))
            });
            ensure!(one == another, "the dimension at s = {s}, t = {t} is {one}, not {another}");
        }
        ensure!(self.indecomposables == other.indecomposables, "the indecomposables differ");
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_in_either_direction_is_noticed() {
        let ours = Answer::from_csv("stem,s,t,dim\n0,0,0,1\n0,1,1,1\n1,1,2,12\n0,2,2,1\n").unwrap();
        let chart = |text: &str| Answer::from_sseq(text, 0, 1).unwrap().agrees_with(&ours).is_ok();
        assert!(chart("· * \n·   \n\n"));
        assert!(
            !chart("· 9 \n·   \n\n")
                && !chart("·   \n·   \n\n")
                && !chart("· * \n· · \n\n")
                && !chart("")
        );
    }
}
