//! A list of lanes of a row, which is made of many short runs.

/// Runs are written this many entries at a time, so that most need no branch on their length.
pub(super) const STEP: usize = 8;

#[derive(Default)]
pub(super) struct Offsets {
    entries: Vec<u32>,
    len: usize,
}

impl Offsets {
    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn as_slice(&self) -> &[u32] {
        &self.entries[..self.len]
    }

    pub(super) fn clear(&mut self) {
        self.len = 0;
    }

    /// Appends `count` entries. `step` gives [`STEP`] of them from some index on.
    #[inline(always)]
    fn push(&mut self, count: usize, step: impl Fn(usize) -> [u32; STEP]) {
        if self.entries.len() < self.len + count + STEP {
            self.entries.resize(2 * (self.len + count + STEP), 0);
        }
        let mut done = 0;
        loop {
            self.entries[self.len + done..][..STEP].copy_from_slice(&step(done));
            done += STEP;
            if done >= count {
                break self.len += count;
            }
        }
    }

    /// Appends the first `count` of `starts`, plus an offset. There must be [`STEP`] more after them.
    #[inline]
    pub(super) fn push_shifted(&mut self, starts: &[u32], offset: u32, count: usize) {
        self.push(count, |done| {
            let step: &[u32; STEP] = starts[done..].first_chunk().expect("the list is padded");
            step.map(|start| start.wrapping_add(offset))
        });
    }
}
