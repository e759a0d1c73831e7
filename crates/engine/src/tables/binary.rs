//! Milnor's product formula at p = 2, on elements that are packed into a word.
//!
//! A multinomial coefficient is odd when its parts share no binary digit. So the entries of a Milnor
//! matrix can be counted through the digits that their diagonal leaves free.

use steenrod_algebra::Milnor;

/// Where each exponent starts. Below the limit on degree, r_j has at most 10 − j digits.
const SHIFTS: [u32; 2 * Milnor::SLOTS + 1] = {
    let (mut shifts, mut j) = ([0; 2 * Milnor::SLOTS + 1], 0);
    while j < 2 * Milnor::SLOTS {
        shifts[j + 1] = shifts[j] + Milnor::SLOTS.saturating_sub(j) as u32;
        j += 1;
    }
    shifts
};

#[inline]
pub(super) fn pack(milnor: &Milnor) -> u64 {
    milnor.r.iter().zip(SHIFTS).fold(0, |packed, (&r, shift)| packed | u64::from(r) << shift)
}

#[inline]
fn exponent(packed: u64, slot: usize) -> u64 {
    (packed & ((1 << SHIFTS[slot + 1]) - 1)) >> SHIFTS[slot]
}

/// The number of exponents, up to the last nonzero one.
#[inline]
fn length(packed: u64) -> usize {
    const LENGTHS: [u8; 65] = {
        let (mut lengths, mut bits) = ([0; 65], 1);
        while bits <= SHIFTS[Milnor::SLOTS] as usize {
            lengths[bits] =
                lengths[bits - 1] + (bits as u32 > SHIFTS[lengths[bits - 1] as usize]) as u8;
            bits += 1;
        }
        lengths
    };
    LENGTHS[(u64::BITS - packed.leading_zeros()) as usize].into()
}

/// The terms of a product. They are listed first and looked up afterwards, so that neither loop
/// waits on the other's branches and loads.
#[derive(Default)]
pub(super) struct Terms {
    room: Vec<u64>,
    len: usize,
}

impl Terms {
    /// Puts what is left of the columns on the diagonals, and keeps the term if they have no digit
    /// in common.
    #[inline]
    fn push(&mut self, term: u64, rests: u64) {
        if self.len == self.room.len() {
            self.room.resize(2 * self.len + 64, 0);
        }
        self.room[self.len] = term | rests;
        self.len += usize::from(term & rests == 0);
    }

    /// The terms of `left` times a sum. A basis element may come more than once.
    #[inline]
    pub(super) fn of(&mut self, left: u64, right: impl Iterator<Item = u64>) -> &[u64] {
        self.len = 0;
        right.for_each(|right| search(left, right, length(left), 0, self));
        &self.room[..self.len]
    }
}

/// Chooses the nonzero entries in the first `rows` rows, of which the last is done before `column`.
///
/// `term` holds what is left of those rows, and after them the diagonal sums so far. `rests` holds
/// what is left of the columns. Indices count from 0, so an entry x takes 2^(j+1) x from slot i and
/// puts x in slot i + j + 1.
fn search(term: u64, rests: u64, rows: usize, mut column: usize, terms: &mut Terms) {
    terms.push(term, rests);
    let (first, columns) = (length(rests & rests.wrapping_neg()).saturating_sub(1), length(rests));
    for i in (0..rows.min(Milnor::SLOTS)).rev() {
        let row = exponent(term, i);
        // A row can pay only for the columns j with 2^(j+1) at most its exponent.
        let end = columns.min((row | 1).ilog2() as usize).min(Milnor::SLOTS);
        for j in std::mem::take(&mut column).max(first)..end {
            let (most, taken) = (exponent(rests, j).min(row >> (j + 1)), exponent(term, i + j + 1));
            let mut x = (taken + 1) & !taken;
            while x <= most {
                let term = term - (x << (j + 1) << SHIFTS[i]) + (x << SHIFTS[i + j + 1]);
                let rests = rests - (x << SHIFTS[j]);
                if rests != 0 && (i > 0 || j + 1 < columns) {
                    search(term, rests, i + 1, j + 1, terms);
                } else {
                    terms.push(term, rests);
                }
                x = ((x | taken) + 1) & !taken;
            }
        }
    }
}

/// The positions of the basis of one degree, as a hash table.
#[derive(Debug)]
pub(super) struct Positions {
    /// A packed element in the low bits, and its position above them.
    slots: Vec<u64>,
    shift: u32,
    /// The basis itself.
    pub packed: Vec<u64>,
}

impl Positions {
    const KEY_BITS: u32 = SHIFTS[Milnor::SLOTS];

    /// The first exponent follows from the others, so its room goes to the position.
    const DROPPED: u32 = SHIFTS[1];

    pub(super) fn new(basis: &[Milnor]) -> Self {
        let len = (3 * basis.len()).next_power_of_two().max(2);
        let mut positions = Self {
            slots: vec![u64::MAX; len],
            shift: u64::BITS - len.ilog2(),
            packed: basis.iter().map(pack).collect(),
        };
        for (key, position) in basis.iter().map(|milnor| pack(milnor) >> Self::DROPPED).zip(0_u64..)
        {
            let slot = positions.probe(key, |slot| slot == u64::MAX);
            positions.slots[slot] = key | position << (Self::KEY_BITS - Self::DROPPED);
        }
        positions
    }

    #[inline]
    fn probe(&self, key: u64, found: impl Fn(u64) -> bool) -> usize {
        let mut slot = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> self.shift) as usize;
        while !found(self.slots[slot]) {
            assert!(self.slots[slot] != u64::MAX, "the element is in the basis");
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    /// The position of an element of the basis.
    #[inline]
    pub(super) fn of(&self, packed: u64) -> u32 {
        let (key, bits) = (packed >> Self::DROPPED, Self::KEY_BITS - Self::DROPPED);
        (self.slots[self.probe(key, |slot| slot & ((1 << bits) - 1) == key)] >> bits) as u32
    }
}
