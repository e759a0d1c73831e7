//! Every fast routine against its plain twin, on every instruction set that this machine has.

mod packed;

use fastrand::Rng;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use steenrod_kernels::{
    At, DenseMatrix, Elimination, Image, InstructionSet, Kernels, Outer, Part, Product, Rows,
    SparseMatrix, Vector, parallel,
};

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

/// Many threads make the kernels cut their work finely.
fn on_threads<T: Send>(threads: usize, task: impl FnOnce() -> T + Send) -> T {
    static MANY: std::sync::LazyLock<rayon::ThreadPool> = std::sync::LazyLock::new(|| {
        rayon::ThreadPoolBuilder::new().num_threads(16).build().unwrap()
    });
    if threads == 1 { parallel::measure(1, task).0 } else { MANY.install(task) }
}

fn random_entries(rng: &mut Rng, p: u8, len: usize) -> Vec<(u32, u32, u8)> {
    (0..rng.usize(1..12) * len)
        .map(|_| (rng.u32(..len as u32), rng.u32(..len as u32), rng.u8(..p)))
        .collect()
}

fn prime() -> impl Strategy<Value = u8> {
    prop::sample::select(vec![2, 2, 2, 2, 3, 3, 3, 5, 13, 17, 127, 131, 251])
}

fn size() -> impl Strategy<Value = usize> {
    prop_oneof![0..20_usize, 31..34_usize, 63..66_usize, 20..200_usize, 511..514_usize]
}

fn seeded() -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(2);
    ProptestConfig { cases: 150, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn outer_products(p in prime(), len in 0..23_usize, columns in 0..70_usize, power in 0..7_u32, count in 0..6_usize, seed: u64) {
        let (rng, cell) = (&mut Rng::with_seed(seed), 1 << power);
        let (left, right) = (random(rng, p, len, 3 * cell + 1), random(rng, p, columns + 5, cell));
        let terms: Vec<_> = (0..count).map(|_| (rng.usize(..=2 * cell + 1), rng.usize(..=5))).collect();
        let entry = |i: usize, byte: usize| terms.iter().fold(0, |sum, &(start, first)| {
            let (a, b) = (left[i][start + byte % cell], right[first + byte / cell][byte % cell]);
            if p == 2 { sum ^ (a & b) } else { multiply_add(p, sum, a, b) }
        });
        let expected: Plain = (0..len).map(|i| (0..columns * cell).map(|byte| entry(i, byte)).collect()).collect();
        let (left, right) = (rows(&left, 3 * cell + 1), rows(&right, cell));
        let terms: Vec<_> = terms.iter().map(|&(byte, first)| Outer { byte, right: &right, first }).collect();
        for kernels in all_kernels(p) {
            prop_assert_eq!(&plain(&kernels.outer_products(&left, &terms, columns, cell)), &expected);
        }
    }

    #[test]
    fn gathering(p in prime(), len in size(), cell in 1..20_usize, density in 1..12_usize, seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let lanes = if p == 2 { 8 * cell } else { cell };
        let entries = random(rng, p, lanes, if p == 2 { len / 8 + 2 } else { len + 9 });
        let vectors: Vec<_> = entries.iter().map(|bytes| Vector::from_bytes(p, bytes.clone()).unwrap()).collect();
        let starts: Vec<_> = (0..lanes).map(|_| (rng.usize(..density) == 0).then(|| rng.usize(..30))).collect();
        let parts = starts.iter().enumerate().filter_map(|(lane, &start)| Some(Part { lane, vector: &vectors[lane], start: start? }));
        let parts: Vec<_> = parts.collect();
        for kernels in all_kernels(p) {
            let batch = kernels.gather(&parts, len, cell);
            for (row, (i, start)) in (0..len).flat_map(|row| starts.iter().enumerate().map(move |lane| (row, lane))) {
                prop_assert_eq!(lane(p, batch.row(row), i), start.map_or(0, |start| vectors[i].entry(start + row)));
            }
        }
        let nonzero = (3..8 * entries[0].len()).map(|i| (i, vectors[0].entry(i))).filter(|entry| entry.1 != 0);
        prop_assert!(vectors[0].entries_from(3).eq(nonzero));
    }

    #[test]
    fn sparse_routines(p in prime(), len in 0..40_usize, width in size(), margins in (size(), size(), 0..3_usize, 0..3_usize), seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        // One case in eight is wide enough to be cut into bands.
        let width = if rng.u8(..8) == 0 { 20 * width + 3 } else { width };
        let (to, from) = (At { row: 2, byte: margins.0 }, At { row: 1, byte: margins.1 });
        let widths = (to.byte + width + margins.2, from.byte + width + margins.3);
        let (target, source) = (random(rng, p, len + 2, widths.0), random(rng, p, len + 1, widths.1));
        let entries = random_entries(rng, p, len);
        let matrix = SparseMatrix::new(&entries);
        let mut expected = target.clone();
        for (i, j, c) in entries.into_iter().map(|(i, j, c)| (i as usize, j as usize, c)).chain((0..len).map(|i| (from.row + i, to.row + i, 1))) {
            for x in 0..width {
                let sum = &mut expected[j][to.byte + x];
                *sum = multiply_add(p, *sum, source[i][from.byte + x], c);
            }
        }
        let cut = rng.usize(..=width);
        for (kernels, threads) in all_kernels(p).flat_map(|kernels| [(kernels, 1), (kernels, 16)]) {
            let (mut target, source) = (rows(&target, widths.0), rows(&source, widths.1));
            let images = [(0, cut), (cut, width - cut)].map(|(start, width)| {
                Image { matrix: &matrix, source: &source, from: from.byte + start, to: to.byte + start, width }
            });
            on_threads(threads, || kernels.add_images(&mut target, &images));
            kernels.add_rows(&mut target, to, &source, from, width, len);
            prop_assert_eq!(&plain(&target), &expected);
        }
    }

    #[test]
    fn narrow_images_in_many_rows(p in prime(), len in 280..340_usize, width in 30..80_usize, count in 1..5_usize, seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let (target, source) = (random(rng, p, len, width), random(rng, p, len, width));
        let mut expected = target.clone();
        let parts = (0..count).map(|_| {
            let (from, to, width) = (rng.usize(..10), rng.usize(..6), rng.usize(..=16));
            let entries = random_entries(rng, p, len);
            for (&(i, j, c), x) in entries.iter().flat_map(|entry| (0..width).map(move |x| (entry, x))) {
                let sum = &mut expected[j as usize][to + x];
                *sum = multiply_add(p, *sum, source[i as usize][from + x], c);
            }
            (SparseMatrix::new(&entries), from, to, width)
        });
        let parts: Vec<_> = parts.collect();
        for kernels in all_kernels(p) {
            let (mut target, source) = (rows(&target, width), &rows(&source, width));
            let images = parts.iter().map(|&(ref matrix, from, to, width)| Image { matrix, source, from, to, width });
            kernels.add_images(&mut target, &images.collect::<Vec<_>>());
            prop_assert_eq!(&plain(&target), &expected);
        }
    }

    #[test]
    fn elimination(p in prime(), len in 0..40_usize, width in size(), seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let start = random(rng, p, len + 3, width);
        let mut matrix = Elimination::default();
        let mut expected = start.clone();
        for (i, j, c) in random_entries(rng, p, len) {
            matrix.push(i, j, c);
            let (i, j) = (i as usize, j as usize);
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
    fn dense_products(p in prime(), len in size(), columns in size(), inner in 1..80_usize, seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let cells = [rng.usize(1..4), rng.usize(1..10)];
        let cells = &cells[..rng.usize(1..3)];
        let least = *cells.iter().max().unwrap();
        let widths = [0, 1].map(|_| least + rng.choice([0, 1, 5, 13, 70, 300, 4500]).unwrap());
        let input = random(rng, p, len, widths[0]);
        let entries = random(rng, p, columns, inner + 3);
        let picks: Vec<u32> = (0..columns as u32).rev().collect();
        let entry = |i: usize, j: usize| lane(p, &entries[picks[j] as usize], i);
        let cut = rng.usize(3..inner + 3);

        let mut matrix = DenseMatrix::new(Kernels::new(p, InstructionSet::Portable).unwrap(), columns);
        let mut kept = Vec::new();
        for lanes in [3..cut, cut..inner + 3] {
            let pushed = matrix.push_lanes(&rows(&entries, inner + 3), &picks, lanes.clone());
            prop_assert_eq!(pushed, lanes.clone().any(|i| (0..columns).any(|j| entry(i, j) != 0)));
            kept.extend(lanes.filter(|_| pushed));
        }
        let mut expected = vec![vec![0; widths[1]]; len];
        let (batch, mut lists) = (rows(&input, widths[0]), Vec::new());
        for &cell in cells {
            let skipped = rng.usize(..=columns / 3);
            let sources: Vec<u32> = kept.iter().map(|_| rng.u32(..=(widths[0] - cell) as u32)).collect();
            let targets: Vec<u32> = (skipped..columns).map(|_| rng.u32(..=(widths[1] - cell) as u32)).collect();
            for (&i, &from) in kept.iter().zip(&sources) {
                for (j, &to) in (skipped..).zip(&targets).filter(|&(j, _)| entry(i, j) != 0) {
                    let c = entry(i, j);
                    for (sums, factors) in expected.iter_mut().zip(&input) {
                        let pairs = sums[to as usize..][..cell].iter_mut().zip(&factors[from as usize..]);
                        pairs.for_each(|(a, &b)| *a = multiply_add(p, *a, b, c));
                    }
                }
            }
            lists.push((cell, sources, targets));
        }
        let products: Vec<_> = lists.iter().map(|(cell, sources, targets)| Product { matrix: &matrix, cell: *cell, sources, targets }).collect();
        for (kernels, threads) in all_kernels(p).flat_map(|kernels| [(kernels, 1), (kernels, 16)]) {
            prop_assert_eq!(&plain(&on_threads(threads, || kernels.products(&batch, widths[1], &products))), &expected);
        }
    }

    #[test]
    fn merging_and_transfer(p in prime(), len in 1..40_usize, width in 1..80_usize, seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let entries = [0, 1, 2].map(|_| random_entries(rng, p, len));
        let lists = entries.each_ref().map(|entries| {
            let mut list = Elimination::default();
            entries.iter().for_each(|&(i, j, c)| list.push(i, j, c));
            list
        });
        let mut sorted: Vec<_> = entries.concat().into_iter().filter(|entry| entry.2 != 0).collect();
        sorted.sort_by_key(|entry| std::cmp::Reverse(entry.0));
        prop_assert!(Elimination::merge(&lists.each_ref()).operations().eq(sorted));

        let start = (random(rng, p, len, width), random(rng, p, len + 2, width));
        let (mut target, mut source) = start.clone();
        for &(i, j, c) in &entries[0] {
            let row = std::mem::replace(&mut source[2 + i as usize], vec![0; width]);
            target[j as usize].iter_mut().zip(row).for_each(|(a, b)| *a = multiply_add(p, *a, b, c));
        }
        for kernels in all_kernels(p) {
            let (mut to, mut from) = (rows(&start.0, width), rows(&start.1, width));
            kernels.transfer(&mut to, &mut from, 2, &entries[0]);
            prop_assert_eq!((&plain(&to), &plain(&from)), (&target, &source));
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
    let mut matrix = Elimination::default();
    matrix.push(0, 4, 1);
    Kernels::new(2, InstructionSet::best()).unwrap().eliminate(&mut Rows::zero(4, 1), 0, &matrix);
}

#[test]
fn rows_past_sixteen_bits_are_reached() {
    let matrix = SparseMatrix::new(&[(65_536, 1, 1), (2, 65_536, 1)]);
    for kernels in all_kernels(2) {
        let (mut target, mut source) = (Rows::zero(65_537, 1), Rows::zero(65_537, 1));
        (source.row_mut(65_536)[0], source.row_mut(2)[0]) = (5, 9);
        kernels.add_images(
            &mut target,
            &[Image { matrix: &matrix, source: &source, from: 0, to: 0, width: 1 }],
        );
        assert_eq!([0, 1, 65_536].map(|row| target.row(row)[0]), [0, 5, 9]);

        let mut list = Elimination::default();
        [(1, 0), (65_536, 1), (1, 2)].into_iter().for_each(|(i, j)| list.push(i, j, 1));
        kernels.eliminate(&mut target, 0, &list);
        assert_eq!([0, 1, 2].map(|row| target.row(row)[0]), [5, 12, 12]);
        assert!(Elimination::merge(&[&list]).operations().eq([
            (65_536, 1, 1),
            (1, 0, 1),
            (1, 2, 1)
        ]));
    }
}

#[test]
fn parts_of_a_vector_are_read_as_its_entries_are() {
    let rng = &mut fastrand::Rng::with_seed(11);
    for _ in 0..3000 {
        let (p, count) = (rng.choice([2, 2, 3, 251]).unwrap(), rng.usize(..6));
        let entries: Vec<_> = (0..count).map(|_| (rng.usize(..300), rng.u8(1..p))).collect();
        let (vector, start) = (Vector::from_entries(p, entries), rng.usize(..320));
        let positions = start..start + rng.usize(..200);
        assert_eq!(
            vector.is_zero_on(positions.clone()),
            positions.into_iter().all(|i| vector.entry(i) == 0)
        );
        let tail = (start..300).map(|i| (i - start, vector.entry(i)));
        assert_eq!(vector.tail(start), Vector::from_entries(p, tail));
        let raised = (0..300).map(|i| (i + start, vector.entry(i)));
        assert_eq!(vector.raised(start), Vector::from_entries(p, raised));
    }
}
