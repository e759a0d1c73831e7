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

    /// Appends the first `count` of `starts`, plus an offset. There must be [`STEP`] more after them.
    #[inline]
    pub(super) fn push_shifted(&mut self, starts: &[u32], offset: u32, count: usize) {
        if self.entries.len() < self.len + count + STEP {
            self.entries.resize(2 * (self.len + count + STEP), 0);
        }
        let mut done = 0;
        loop {
            let step: &[u32; STEP] = starts[done..].first_chunk().expect("the list is padded");
            self.entries[self.len + done..][..STEP]
                .copy_from_slice(&step.map(|start| start.wrapping_add(offset)));
            done += STEP;
            if done >= count {
                break self.len += count;
            }
        }
    }
}
