//! The stored form of one step.

use std::fmt;
use std::hash::Hasher;
use std::io::{self, Read};

use serde::{Deserialize, Serialize};
use steenrod_engine::{Boundary, Range, Step, Vector};
use twox_hash::XxHash3_64;
use zstd::bulk::Compressor;

use crate::Cause;

/// A row of the table `steps`.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Record {
    pub s: usize,
    pub t: i32,
    pub generators: usize,
    pub checksum: i64,
    /// Compressed: each vector as its length in 4 bytes and then its bytes. The differentials come
    /// first, and then the value and preimage of each other element.
    pub data: Vec<u8>,
}

/// A checksum, as SQLite's signed integer.
pub(crate) fn checksum<'a>(numbers: &[i64], parts: impl IntoIterator<Item = &'a [u8]>) -> i64 {
    let mut hasher = XxHash3_64::new();
    numbers.iter().for_each(|number| hasher.write(&number.to_le_bytes()));
    for part in parts {
        hasher.write(&(part.len() as u64).to_le_bytes());
        hasher.write(part);
    }
    hasher.finish().cast_signed()
}

/// The row id of a step, which sorts by t and then s.
pub(crate) fn id(s: usize, t: i32) -> i64 {
    i64::from(t) * (Range::MAX_S as i64 + 1) + s as i64
}

/// Makes records. It keeps its memory from one to the next, since fresh pages take longer to get
/// than to fill.
#[derive(Default)]
pub(crate) struct Packer {
    compressor: Option<Compressor<'static>>,
    plain: Vec<u8>,
}

impl fmt::Debug for Packer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Packer").finish_non_exhaustive()
    }
}

impl Packer {
    pub(crate) fn pack(&mut self, step: &Step) -> Result<Record, Cause> {
        let data = self.compress(step).map_err(|error| Cause::Write(error.to_string()))?;
        let generators = step.differentials.len();
        let record = Record { s: step.s, t: step.t, generators, checksum: 0, data };
        Ok(Record { checksum: record.expected_checksum(), ..record })
    }

    fn compress(&mut self, step: &Step) -> io::Result<Vec<u8>> {
        let others =
            step.decomposables.iter().flat_map(|boundary| [&boundary.value, &boundary.preimage]);
        self.plain.clear();
        for bytes in step.differentials.iter().chain(others).map(Vector::as_bytes) {
            self.plain.extend(u32::try_from(bytes.len()).map_err(io::Error::other)?.to_le_bytes());
            self.plain.extend(bytes);
        }
        let compressor = self.compressor.take().map_or_else(|| Compressor::new(1), Ok)?;
        self.compressor.insert(compressor).compress(&self.plain)
    }
}

impl Record {
    pub(crate) fn expected_checksum(&self) -> i64 {
        checksum(&[self.s as i64, self.t.into(), self.generators as i64], [&self.data[..]])
    }

    pub(crate) fn damaged(&self, what: &str) -> Cause {
        Cause::damaged(format!("the data at s = {}, t = {} {what}", self.s, self.t))
    }

    /// Unpacks the step, none of whose vectors has more than `longest` entries.
    pub(crate) fn step(&self, prime: u8, longest: usize) -> Result<Step, Cause> {
        let unreadable = || self.damaged("cannot be unpacked");
        let mut plain = zstd::Decoder::with_buffer(&self.data[..]).map_err(|_| unreadable())?;
        let mut vectors = Vec::new();
        loop {
            let mut length = Vec::new();
            if plain.by_ref().take(4).read_to_end(&mut length).map_err(|_| unreadable())? == 0 {
                break;
            }
            let length = u32::from_le_bytes(length.try_into().map_err(|_| unreadable())?) as usize;
            // The values have distinct leads, so there are no more elements than coordinates.
            if length > longest || vectors.len() > 2 * longest {
                return Err(unreadable());
            }
            let mut bytes = vec![0; length];
            plain.read_exact(&mut bytes).map_err(|_| unreadable())?;
            vectors.push(Vector::from_bytes(prime, bytes).ok_or_else(unreadable)?);
        }
        if vectors.len().checked_sub(self.generators).is_none_or(|others| others % 2 == 1) {
            return Err(unreadable());
        }
        let mut others = vectors.split_off(self.generators).into_iter();
        let decomposables = std::iter::from_fn(|| {
            Some(Boundary { value: others.next()?, preimage: others.next()? })
        });
        Ok(Step {
            s: self.s,
            t: self.t,
            differentials: vectors,
            decomposables: decomposables.collect(),
        })
    }
}
