use std::ops::Range;

/// Which material or part each triangle has, stored only where it changes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Runs(Vec<(usize, Option<u32>)>);

impl Runs {
    /// From `first` on, the value is `value`. Calls come in order.
    pub fn switch(&mut self, first: usize, value: Option<u32>) {
        if self.0.last().is_some_and(|&(start, _)| start == first) {
            self.0.pop();
        }
        if self.0.last().and_then(|&(_, last)| last) != value {
            self.0.push((first, value));
        }
    }

    #[inline]
    pub fn at(&self, index: usize) -> Option<u32> {
        self.0[..self.0.partition_point(|&(start, _)| start <= index)].last()?.1
    }

    /// Whether it has more than one value.
    pub fn is_varied(&self) -> bool {
        self.0.iter().any(|&(start, _)| start > 0)
    }

    /// Splits a range wherever the value changes.
    pub fn within(&self, range: Range<usize>) -> Vec<(Range<usize>, Option<u32>)> {
        let mut pieces = vec![(range.clone(), self.at(range.start))];
        let later = &self.0[self.0.partition_point(|&(start, _)| start <= range.start)..];
        for &(start, value) in later.iter().take_while(|&&(start, _)| start < range.end) {
            if let Some((previous, _)) = pieces.last_mut() {
                previous.end = start;
            }
            pieces.push((start..range.end, value));
        }
        pieces
    }

    /// The same runs in another numbering, such as faces to triangles.
    pub fn renumbered(&self, new_index: impl Fn(usize) -> usize) -> Self {
        let mut runs = Self::default();
        for &(start, value) in &self.0 {
            runs.switch(new_index(start), value);
        }
        runs
    }
}
