//! The stored form of one class's multiples.

use serde::{Deserialize, Serialize};
use steenrod_engine::{Entry, Range};
use steenrod_ext::{Bidegree, Dimensions, Multiples, Request};

use crate::Cause;
use crate::record::checksum;

/// A row of the table `products`.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Row {
    pub s: usize,
    pub t: i32,
    pub class: usize,
    pub checksum: i64,
    /// Compressed 32-bit integers: the number of tops, the tops, and five for each entry.
    pub data: Vec<u8>,
}

/// The t, s and index of a class.
pub(crate) type Key = (i32, usize, usize);

impl Row {
    pub(crate) fn key(&self) -> Key {
        (self.t, self.s, self.class)
    }

    pub(crate) fn new(Multiples { request, entries }: &Multiples) -> Result<Self, Cause> {
        let entries = entries.iter().flat_map(|entry| {
            [entry.s.into(), entry.t, entry.from as i32, entry.to as i32, entry.coefficient.into()]
        });
        let numbers = [request.tops.len() as i32]
            .into_iter()
            .chain(request.tops.iter().copied())
            .chain(entries);
        let plain: Vec<u8> = numbers.flat_map(i32::to_le_bytes).collect();
        let data =
            zstd::bulk::compress(&plain, 1).map_err(|error| Cause::Write(error.to_string()))?;
        let row = Self {
            s: request.bidegree.s,
            t: request.bidegree.t,
            class: request.index,
            checksum: 0,
            data,
        };
        Ok(Self { checksum: row.expected_checksum(), ..row })
    }

    fn expected_checksum(&self) -> i64 {
        checksum(&[self.s as i64, self.t.into(), self.class as i64], [&self.data[..]])
    }

    pub(crate) fn checked(self) -> Result<Self, Cause> {
        if self.checksum == self.expected_checksum() {
            Ok(self)
        } else {
            Err(self.damaged("fail their checksum"))
        }
    }

    fn damaged(&self, what: &str) -> Cause {
        Cause::damaged(format!("the products at s = {}, t = {} {what}", self.s, self.t))
    }

    /// Unpacks the multiples, which must lie among these dimensions.
    pub(crate) fn multiples(&self, prime: u8, dimensions: &Dimensions) -> Result<Multiples, Cause> {
        let unpack = || {
            let size = zstd::zstd_safe::get_frame_content_size(&self.data).ok()??;
            let plain = zstd::bulk::decompress(&self.data, size.min(1 << 30) as usize).ok()?;
            let numbers: Vec<i32> =
                plain.as_chunks().0.iter().map(|&bytes| i32::from_le_bytes(bytes)).collect();
            let (&count, rest) = numbers.split_first()?;
            let (tops, rest) = rest.split_at_checked(usize::try_from(count).ok()?)?;
            let entries = rest.chunks(5).map(|numbers| {
                let &[s, t, from, to, c] = numbers else { return None };
                let s = u16::try_from(s)
                    .ok()
                    .filter(|&s| tops.get(usize::from(s)).is_some_and(|&top| t <= top))?;
                let dimension =
                    dimensions.get(self.s.checked_add(s.into())?, self.t.checked_add(t)?)?;
                let to = u32::try_from(to).ok().filter(|&to| (to as usize) < dimension)?;
                let coefficient = u8::try_from(c).ok().filter(|&c| c < prime)?;
                Some(Entry { s, t, from: from.try_into().ok()?, to, coefficient })
            });
            let entries =
                entries.collect::<Option<Vec<_>>>().filter(|entries| entries.is_sorted())?;
            let request = Request {
                bidegree: Bidegree { s: self.s, t: self.t },
                index: self.class,
                tops: tops.to_vec(),
            };
            let fits = self.class < dimensions.get(self.s, self.t)?
                && tops.iter().all(|top| (0..=Range::MAX_SPAN).contains(top));
            fits.then_some(Multiples { request, entries })
        };
        unpack().ok_or_else(|| self.damaged("cannot be unpacked"))
    }
}
