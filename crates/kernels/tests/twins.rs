//! Every fast routine against its plain twin, on every instruction set that this machine has.

use fastrand::Rng;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use steenrod_kernels::{At, DenseMatrix, InstructionSet, Kernels, Rows, SparseMatrix, Vector};

type Plain = Vec<Vec<u8>>;

fn random(rng: &mut Rng, p: u8, len: usize, width: usize) -> Plain {
    let byte = |rng: &mut Rng| if p == 2 { rng.u8(..) } else { rng.u8(..p) };
    (0..len).map(|_| (0..width).map(|_| byte(rng)).collect()).collect()
}

fn rows(plain: &Plain, width: usize) -> Rows {
    let mut rows = Rows::zero(plain.len(), width);
    for (i, row) in plain.iter().enumerate() {
        rows.row_mut(i).copy_from_slice(row);
    }
    rows
}

fn plain(rows: &Rows) -> Plain {
    (0..rows.len()).map(|i| rows.row(i).to_vec()).collect()
}

fn multiply_add(p: u8, a: u8, b: u8, c: u8) -> u8 {
    match p {
        2 => a ^ (b * c),
        _ => ((u32::from(a) + u32::from(b) * u32::from(c)) % u32::from(p)) as u8,
    }
}

fn lane(p: u8, row: &[u8], lane: usize) -> u8 {
    if p == 2 { row[lane / 8] >> (lane % 8) & 1 } else { row[lane] }
}

fn all_kernels(p: u8) -> impl Iterator<Item = Kernels> {
    InstructionSet::available().map(move |set| Kernels::new(p, set).unwrap())
}

fn random_entries(rng: &mut Rng, p: u8, len: usize) -> (Vec<(usize, usize, u8)>, SparseMatrix) {
    let entries: Vec<_> = (0..3 * len).map(|_| (rng.usize(..len), rng.usize(..len), rng.u8(..p))).collect();
    let mut matrix = SparseMatrix::default();
    entries.iter().for_each(|&(i, j, c)| matrix.push(i as u32, j as u32, c));
    (entries, matrix)
}

fn prime() -> impl Strategy<Value = u8> {
    prop::sample::select(vec![2, 2, 2, 2, 3, 5, 13, 17, 127, 131, 251])
}

fn size() -> impl Strategy<Value = usize> {
    prop_oneof![0..20_usize, 31..34_usize, 63..66_usize, 20..200_usize, 511..514_usize]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn sparse_routines(p in prime(), len in 0..40_usize, width in size(), margins in (size(), size(), 0..3_usize, 0..3_usize), seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let (to, from) = (At { row: 2, byte: margins.0 }, At { row: 1, byte: margins.1 });
        let widths = (to.byte + width + margins.2, from.byte + width + margins.3);
        let (target, source) = (random(rng, p, len + 2, widths.0), random(rng, p, len + 1, widths.1));
        let (entries, matrix) = random_entries(rng, p, len);
        let mut expected = target.clone();
        for (i, j, c) in entries.into_iter().chain((0..len).map(|i| (i, i, 1))) {
            for x in 0..width {
                let sum = &mut expected[to.row + j][to.byte + x];
                *sum = multiply_add(p, *sum, source[from.row + i][from.byte + x], c);
            }
        }
        for kernels in all_kernels(p) {
            let (mut target, source) = (rows(&target, widths.0), rows(&source, widths.1));
            kernels.add_mapped(&mut target, to, &source, from, width, &matrix);
            kernels.add_rows(&mut target, to, &source, from, width, len);
            prop_assert_eq!(&plain(&target), &expected);
        }
    }

    #[test]
    fn elimination(p in prime(), len in 0..40_usize, width in size(), seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let start = random(rng, p, len + 3, width);
        let (entries, matrix) = random_entries(rng, p, len);
        let mut expected = start.clone();
        for (i, j, c) in entries {
            let term = expected[3 + i].clone();
            expected[3 + j].iter_mut().zip(term).for_each(|(a, b)| *a = multiply_add(p, *a, b, c));
        }
        for kernels in all_kernels(p) {
            let mut rows = rows(&start, width);
            kernels.eliminate(&mut rows, 3, &matrix);
            prop_assert_eq!(&plain(&rows), &expected);
        }
    }

    #[test]
    fn dense_product(p in prime(), len in size(), columns in size(), inner in 1..80_usize, cell in 1..10_usize, seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let (cells, spare) = (rng.usize(1..40), rng.usize(..3));
        let source = random(rng, p, len, cells * cell);
        let target = random(rng, p, len, (columns + spare) * cell);
        let entries = random(rng, p, columns, inner + 3);
        let picks: Vec<u32> = (0..columns as u32).rev().collect();
        let cut = rng.usize(3..inner + 3);
        let inner_cells: Vec<u32> = (0..inner + 3).map(|_| rng.u32(..cells as u32)).collect();
        let entry = |i: usize, j: usize| lane(p, &entries[picks[j] as usize], i);
        let mut expected = target.clone();
        for (sums, factors) in expected.iter_mut().zip(&source) {
            for (i, j) in (3..inner + 3).flat_map(|i| (0..columns).map(move |j| (i, j))) {
                for x in 0..cell {
                    let factor = factors[inner_cells[i] as usize * cell + x];
                    sums[j * cell + x] = multiply_add(p, sums[j * cell + x], factor, entry(i, j));
                }
            }
        }
        for kernels in all_kernels(p) {
            let mut matrix = DenseMatrix::new(kernels, columns);
            let mut kept = Vec::new();
            for lanes in [3..cut, cut..inner + 3] {
                let support: Vec<bool> = (0..columns).map(|j| lanes.clone().any(|i| entry(i, j) != 0)).collect();
                let pushed = matrix.push_lanes(&rows(&entries, inner + 3), &picks, lanes.clone());
                prop_assert_eq!(pushed, support.contains(&true));
                prop_assert_eq!(matrix.support(kept.len()), support);
                kept.extend(inner_cells[lanes].iter().filter(|_| pushed));
            }
            let mut target = rows(&target, (columns + spare) * cell);
            kernels.add_product(&mut target, &rows(&source, cells * cell), cell, &kept, &matrix);
            prop_assert_eq!(&plain(&target), &expected);
        }
    }

    #[test]
    fn slicing_and_vectors(p in prime(), len in size(), lanes in 1..70_usize, seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let kernels = Kernels::new(p, InstructionSet::Portable).unwrap();
        let batch = random(rng, p, len, kernels.cell_width(lanes));
        let vectors = kernels.unslice(&rows(&batch, kernels.cell_width(lanes)), lanes);
        let sliced = kernels.slice(&vectors.iter().collect::<Vec<_>>(), len);
        let scalar = rng.u8(..p);
        for (l, vector) in vectors.iter().enumerate() {
            let (mut built, mut sum) = (Vector::zero(p), vector.clone());
            sum.add_scaled(&vectors[0], scalar);
            for (i, row) in batch.iter().enumerate() {
                built.add_entry(i, lane(p, row, l));
                prop_assert_eq!(vector.entry(i), lane(p, row, l));
                prop_assert_eq!(lane(p, sliced.row(i), l), lane(p, row, l));
                prop_assert_eq!(sum.entry(i), multiply_add(p, lane(p, row, l), lane(p, row, 0), scalar));
            }
            prop_assert_eq!(vector, &built);
            prop_assert_eq!(vector.last(), batch.iter().rposition(|row| lane(p, row, l) != 0));
        }
    }
}

#[test]
#[should_panic(expected = "rows out of range")]
fn an_entry_outside_the_rows_is_refused() {
    let mut matrix = SparseMatrix::default();
    matrix.push(0, 4, 1);
    Kernels::new(2, InstructionSet::best()).unwrap().eliminate(&mut Rows::zero(4, 1), 0, &matrix);
}
