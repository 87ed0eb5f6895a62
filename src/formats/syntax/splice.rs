//! Copying a file's bytes with some ranges replaced.

use std::ops::Range;

use super::text::Lines;

pub struct Splicer<'a> {
    source: &'a [u8],
    copied_to: usize,
    out: Vec<u8>,
}

impl<'a> Splicer<'a> {
    pub fn new(source: &'a [u8]) -> Self {
        Self {
            source,
            copied_to: 0,
            out: Vec::with_capacity(source.len() + source.len() / 8),
        }
    }

    /// Ranges come in order, and do not overlap.
    pub fn replace(&mut self, range: Range<usize>, bytes: impl AsRef<[u8]>) {
        self.out.extend_from_slice(&self.source[self.copied_to..range.start]);
        self.out.extend_from_slice(bytes.as_ref());
        self.copied_to = range.end;
    }

    pub fn insert(&mut self, at: usize, bytes: impl AsRef<[u8]>) {
        self.replace(at..at, bytes);
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.out.extend_from_slice(&self.source[self.copied_to..]);
        self.out
    }
}

/// For edits in any order. Those at one place keep their order, and one within a range that is replaced is dropped.
pub fn spliced(source: &[u8], mut edits: Vec<(Range<usize>, impl AsRef<[u8]>)>) -> Vec<u8> {
    edits.sort_by_key(|(range, _)| (range.start, range.end));
    let mut splicer = Splicer::new(source);
    for (range, bytes) in edits {
        if range.start >= splicer.copied_to {
            splicer.replace(range, bytes);
        }
    }
    splicer.finish()
}

/// Where a slice of `whole` lies in it.
pub fn range_in(whole: &[u8], part: &[u8]) -> Range<usize> {
    let start = part.as_ptr().addr() - whole.as_ptr().addr();
    start..start + part.len()
}

/// That of the first line, so that added lines match the others.
pub fn line_end(text: &[u8]) -> &'static str {
    let first_line = Lines::new(text).next().map_or(0, |line| range_in(text, line).end);
    match text[first_line..] {
        [b'\r', b'\n', ..] => "\r\n",
        [b'\r', ..] => "\r",
        _ => "\n",
    }
}

/// Where the next line starts, if one ends at `end`, and otherwise `end`.
pub fn line_after(text: &[u8], end: usize) -> usize {
    match text[end..] {
        [b'\r', b'\n', ..] => end + 2,
        [b'\r' | b'\n', ..] => end + 1,
        _ => end,
    }
}
