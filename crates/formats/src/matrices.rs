//! Linear maps on Ext, as text, CSV or JSON.

use std::io::{self, Write};

use serde_json::json;
use steenrod_ext::{Block, LinearMap};

use crate::printable;
use crate::structure::placed;

fn matrix(block: &Block) -> Vec<Vec<u8>> {
    block.rows.iter().map(|row| (0..block.columns).map(|j| row.entry(j)).collect()).collect()
}

/// Writes the header `stem,s,i,target_stem,target_s,j,coefficient`, and a row for each nonzero entry.
pub fn write_map_csv(out: &mut impl Write, map: &LinearMap) -> io::Result<()> {
    writeln!(out, "stem,s,i,target_stem,target_s,j,coefficient")?;
    for Block { source, target, rows, .. } in map.blocks() {
        for (i, row) in rows.iter().enumerate() {
            for (j, c) in row.entries_from(0) {
                writeln!(
                    out,
                    "{},{},{i},{},{},{j},{c}",
                    source.stem(),
                    source.s,
                    target.stem(),
                    target.s
                )?;
            }
        }
    }
    Ok(())
}

/// Writes a title, and a line for each nonzero group that the map is known on.
pub fn write_map_text(out: &mut impl Write, title: &str, map: &LinearMap) -> io::Result<()> {
    writeln!(
        out,
        "{}\n\n  stem    s  →  stem    s  rank  the images of the basis classes",
        printable(title)
    )?;
    for block @ Block { source, target, .. } in map.blocks() {
        let (rank, rows) = (map.rank(block), matrix(block));
        let rows = rows.iter().map(|row| format!("{row:?}").replace(',', ""));
        let images = if rank == 0 { "0".to_owned() } else { rows.collect::<Vec<_>>().join(" ") };
        writeln!(
            out,
            "{:>6} {:>4}   {:>6} {:>4} {rank:>5}  {images}",
            source.stem(),
            source.s,
            target.stem(),
            target.s
        )?;
    }
    writeln!(out, "\nOn a nonzero group that is not listed, the map is not computed.")
}

/// Writes one object, with a matrix for each nonzero group that the map is known on.
pub fn write_map_json(out: &mut impl Write, title: &str, map: &LinearMap) -> io::Result<()> {
    let blocks = map.blocks().map(|block| {
        let (stem, s) = (block.target.stem(), block.target.s);
        placed(block.source, json!({"target_stem": stem, "target_s": s, "rank": map.rank(block), "matrix": matrix(block)}))
    });
    writeln!(out, "{}", json!({"map": title, "matrices": blocks.collect::<Vec<_>>()}))
}
