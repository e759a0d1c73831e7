//! A list of lanes of a row, which is made of many short runs.

/// Runs are written this many entries at a time, so that most need no branch on their length.
pub(super) const STEP: usize = 8;

#[derive(Default)]
pub(super) struct Offsets(Vec<u32>);

impl Offsets {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn as_slice(&self) -> &[u32] {
        &self.0
    }

    /// Appends `count` entries. `step` gives [`STEP`] of them from some index on.
    #[inline(always)]
    fn push(&mut self, count: usize, step: impl Fn(usize) -> [u32; STEP]) {
        let (start, mut done) = (self.0.len(), 0);
        loop {
            self.0.extend_from_slice(&step(done));
            done += STEP;
            if done >= count {
                break self.0.truncate(start + count);
            }
        }
    }

    /// Appends the starts of `count` cells that lie side by side.
    #[inline]
    pub(super) fn push_cells(&mut self, first: u32, lanes: u32, count: usize) {
        self.push(count, |done| {
            std::array::from_fn(|i| first.wrapping_add((done + i) as u32 * lanes))
        });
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
