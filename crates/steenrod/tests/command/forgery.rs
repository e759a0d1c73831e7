//! Changing a store and making its checksums right again, by `docs/store.md` alone.

use std::hash::Hasher;
use std::path::Path;

use rusqlite::{Connection, params};
use serde_json::Value;

pub struct Forger(Connection);

/// The record of a step with s > 0: its differentials, and its leads with their preimages.
#[derive(Clone, Default)]
pub struct Step {
    pub differentials: Vec<Vec<u8>>,
    pub others: Vec<(u64, Vec<u8>)>,
}

/// The tops of a class's multiples, and their terms: the s, t and index of x, an index, and a coefficient.
pub type Multiples = (Vec<i32>, Vec<[i32; 5]>);

fn checksum(numbers: &[i64], content: &[u8]) -> i64 {
    let mut hasher = twox_hash::XxHash3_64::new();
    numbers
        .iter()
        .chain(&[content.len() as i64])
        .for_each(|number| hasher.write(&number.to_le_bytes()));
    hasher.write(content);
    hasher.finish().cast_signed()
}

impl Forger {
    /// It works on a copy.
    pub fn new(original: &Path, copy: &Path) -> Self {
        std::fs::copy(original, copy).unwrap();
        let connection = Connection::open(copy).unwrap();
        connection.execute_batch("PRAGMA synchronous = OFF").unwrap();
        Self(connection)
    }

    fn rows<const N: usize>(&self, query: &str) -> Vec<[i64; N]> {
        let mut statement = self.0.prepare(query).unwrap();
        let rows = statement.query_map([], |row| Ok(std::array::from_fn(|i| row.get(i).unwrap())));
        rows.unwrap().map(Result::unwrap).collect()
    }

    fn data(&self, query: &str) -> Vec<u8> {
        self.0.query_row(query, [], |row| row.get(0)).unwrap()
    }

    /// The [s, t] of the steps with s > 0, by rising t.
    pub fn steps(&self) -> Vec<[i64; 2]> {
        self.rows("SELECT s, t FROM steps WHERE s > 0 ORDER BY id")
    }

    /// The [s, t, index] of the classes with stored multiples, by rising t.
    pub fn classes(&self) -> Vec<[i64; 3]> {
        self.rows("SELECT s, t, class FROM products ORDER BY t, s, class")
    }

    pub fn step(&self, [s, t]: [i64; 2]) -> Step {
        let place = format!("FROM steps WHERE s = {s} AND t = {t}");
        let plain = zstd::decode_all(&self.data(&format!("SELECT data {place}"))[1..]).unwrap();
        let (mut rest, mut items) = (&plain[..], Vec::new());
        while let Some((length, tail)) = rest.split_first_chunk() {
            let item;
            (item, rest) = tail.split_at(u32::from_le_bytes(*length) as usize);
            items.push(item.to_vec());
        }
        let others =
            items.split_off(self.rows::<1>(&format!("SELECT generators {place}"))[0][0] as usize);
        let other = |pair: &[Vec<u8>]| {
            (u64::from_le_bytes(pair[0][..].try_into().unwrap()), pair[1].clone())
        };
        Step { differentials: items, others: others.chunks(2).map(other).collect() }
    }

    pub fn set_step(&self, [s, t]: [i64; 2], step: &Step) {
        let others = step
            .others
            .iter()
            .flat_map(|(lead, preimage)| [lead.to_le_bytes().to_vec(), preimage.clone()]);
        let items = step.differentials.iter().cloned().chain(others);
        let plain: Vec<u8> = items
            .flat_map(|item| [(item.len() as u32).to_le_bytes().to_vec(), item].concat())
            .collect();
        let (data, count) = (
            [vec![b'S'], zstd::bulk::compress(&plain, 1).unwrap()].concat(),
            step.differentials.len() as i64,
        );
        let update =
            "UPDATE steps SET generators = ?, checksum = ?, data = ? WHERE s = ? AND t = ?";
        self.0
            .execute(update, params![count, checksum(&[s, t, count], &data), data, s, t])
            .unwrap();
        self.set_sum("sum", "steps");
    }

    pub fn multiples(&self, [s, t, class]: [i64; 3]) -> Multiples {
        let data = self.data(&format!(
            "SELECT data FROM products WHERE s = {s} AND t = {t} AND class = {class}"
        ));
        let plain = zstd::decode_all(&data[..]).unwrap();
        let numbers: Vec<i32> =
            plain.as_chunks().0.iter().map(|&bytes| i32::from_le_bytes(bytes)).collect();
        let (tops, terms) = numbers[1..].split_at(numbers[0] as usize);
        (tops.to_vec(), terms.as_chunks().0.to_vec())
    }

    pub fn set_multiples(&self, key: [i64; 3], (tops, terms): &Multiples) {
        let numbers = [&[tops.len() as i32], &tops[..], terms.as_flattened()].concat();
        let data = zstd::bulk::compress(
            &numbers.into_iter().flat_map(i32::to_le_bytes).collect::<Vec<_>>(),
            1,
        )
        .unwrap();
        let update =
            "UPDATE products SET checksum = ?, data = ? WHERE s = ? AND t = ? AND class = ?";
        self.0
            .execute(update, params![checksum(&key, &data), data, key[0], key[1], key[2]])
            .unwrap();
        self.set_sum("products_sum", "products");
    }

    /// Changes a document: 1 is the module, and 2 the progress.
    pub fn edit(&self, id: i64, change: impl FnOnce(&mut Value)) {
        let query = "SELECT json FROM documents WHERE id = ?";
        let mut json =
            self.0.query_row(query, [id], |row| row.get::<_, String>(0)).unwrap().parse().unwrap();
        change(&mut json);
        let (json, update) =
            (json.to_string(), "UPDATE documents SET checksum = ?, json = ? WHERE id = ?");
        self.0.execute(update, params![checksum(&[id], json.as_bytes()), json, id]).unwrap();
    }

    fn set_sum(&self, key: &str, table: &str) {
        let sum = self
            .rows(&format!("SELECT checksum FROM {table}"))
            .into_iter()
            .fold(0, |sum: i64, [n]| sum.wrapping_add(n));
        self.edit(2, |progress| progress[key] = sum.into());
    }
}
