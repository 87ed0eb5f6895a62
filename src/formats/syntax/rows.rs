//! A point on each line of text, as text clouds and ASCII PCD have them. Readers and `keep` share this scanner.

use rayon::prelude::*;

use super::splice::range_in;
use super::text::{self, Lines, at_line, quoted};
use crate::error::Parsed;

#[derive(Clone, Copy, PartialEq)]
pub enum Delimiter {
    /// Any run of blanks and tabs.
    Blanks,
    Byte(u8),
}

impl Delimiter {
    /// A comma is a decimal one wherever something else parts the cells.
    pub fn of(row: &[u8]) -> Self {
        let row = row.trim_ascii();
        let count = |delimiter: Self| delimiter.cells(row).count();
        let has_bare_commas = Self::Blanks.cells(row).any(|cell| cell.ends_with(b","));
        if count(Self::Byte(b';')) >= 3 {
            Self::Byte(b';')
        } else if count(Self::Byte(b'\t')) >= 3 && count(Self::Blanks) != count(Self::Byte(b'\t')) {
            Self::Byte(b'\t')
        } else if count(Self::Byte(b',')) >= 3 && (count(Self::Blanks) < 3 || has_bare_commas || row.contains(&b'.')) {
            Self::Byte(b',')
        } else {
            Self::Blanks
        }
    }

    /// Each is a part of the line, without the blanks and the quotes around it.
    #[inline]
    pub fn cells(self, line: &[u8]) -> impl Iterator<Item = &[u8]> {
        let is_end = move |byte: u8| match self {
            Self::Blanks => byte <= b' ',
            Self::Byte(delimiter) => byte == delimiter,
        };
        let mut rest = Some(line);
        std::iter::from_fn(move || {
            let text = if self == Self::Blanks {
                rest?.trim_ascii_start()
            } else {
                rest?
            };
            if self == Self::Blanks && matches!(text, [] | [b'#', ..]) {
                return None;
            }
            let mut is_quoted = false;
            let end = text.iter().position(|&byte| {
                is_quoted ^= byte == b'"';
                !is_quoted && is_end(byte)
            });
            rest = end.map(|end| &text[end + 1..]);
            Some(match text[..end.unwrap_or(text.len())].trim_ascii() {
                [b'"', inner @ .., b'"'] => inner.trim_ascii(),
                cell => cell,
            })
        })
    }

    /// What to put before a new last cell.
    pub fn spelling_in(self, row: &[u8]) -> u8 {
        match self {
            Self::Byte(delimiter) => delimiter,
            Self::Blanks if row.trim_ascii().contains(&b'\t') => b'\t',
            Self::Blanks => b' ',
        }
    }
}

/// An empty cell is NaN.
#[inline]
pub fn number_in(cell: &[u8]) -> Parsed<f64> {
    match fast_float2::parse(cell) {
        Ok(number) => Ok(number),
        Err(_) if matches!(cell, b"" | b"NA") => Ok(f64::NAN),
        Err(_) => text::number(cell),
    }
}

/// Blank lines, rows of empty cells and comments hold no point. Nor does the count before each scan of a PTS file.
#[inline]
pub fn holds_a_point(line: &[u8]) -> bool {
    let line = line.trim_ascii();
    let is_empty = line.iter().all(|byte| b",; \t\"\0\x1a".contains(byte));
    !is_empty && !is_a_comment(line) && !line.iter().all(u8::is_ascii_digit)
}

/// A row that begins with a spreadsheet's error is none. Passing over it would shift the ids of all later points.
#[inline]
fn is_a_comment(line: &[u8]) -> bool {
    const ERRORS: [&str; 7] = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];
    line.starts_with(b"//") || line.starts_with(b"#") && !ERRORS.iter().any(|error| line.starts_with(error.as_bytes()))
}

#[derive(Clone)]
pub struct Rows<'a> {
    pub file: &'a [u8],
    /// Where the first row begins.
    pub start: usize,
    pub delimiter: Delimiter,
    /// For each column, whether it holds numbers. Those of the others are NaN.
    pub is_numeric: Vec<bool>,
}

impl<'a> Rows<'a> {
    pub fn lines(&self) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        Lines::new(&self.file[self.start..]).filter(|line| holds_a_point(line))
    }

    /// Hands over the numbers of some rows at a time, in order, with where in the file they end.
    pub fn scan(&self, mut take: impl FnMut(&mut [f64], usize) -> Parsed<()>) -> Parsed<()> {
        const BLOCK_BYTES: usize = 1 << 19;
        let mut blocks = Vec::new();
        let mut rest = &self.file[self.start..];
        while !rest.is_empty() {
            let after = rest
                .get(BLOCK_BYTES..)
                .and_then(|after| memchr::memchr2(b'\n', b'\r', after));
            let block;
            (block, rest) = rest.split_at(after.map_or(rest.len(), |after| BLOCK_BYTES + after));
            blocks.push(block);
        }
        for batch in blocks.chunks(8 * rayon::current_num_threads()) {
            let parsed: Vec<Parsed<Vec<f64>>> = batch.par_iter().map(|block| self.numbers_in(block)).collect();
            for (numbers, block) in parsed.into_iter().zip(batch) {
                take(&mut numbers?, range_in(self.file, block).end)?;
            }
        }
        Ok(())
    }

    fn numbers_in(&self, block: &[u8]) -> Parsed<Vec<f64>> {
        let mut numbers = Vec::new();
        for line in Lines::new(block).filter(|line| holds_a_point(line)) {
            self.add_row(line, &mut numbers).map_err(|cause| {
                let lines_before = Lines::new(&self.file[..range_in(self.file, line).start]).count();
                at_line(lines_before + 1)(cause)
            })?;
        }
        Ok(numbers)
    }

    #[inline]
    fn add_row(&self, line: &[u8], numbers: &mut Vec<f64>) -> Parsed<()> {
        let width = self.is_numeric.len();
        let mut cells = self.delimiter.cells(line);
        for (place, &is_numeric) in self.is_numeric.iter().enumerate() {
            let cell = cells
                .next()
                .ok_or_else(|| format!("this row has {place} values, and the first has {width}"))?;
            numbers.push(if is_numeric { number_in(cell)? } else { f64::NAN });
        }
        match cells.find(|cell| !cell.is_empty()) {
            Some(cell) => Err(format!(
                "{} is beyond the {width} values that the first row has",
                quoted(cell)
            )),
            None => Ok(()),
        }
    }

    /// Where one of a line's cells ends in the file, after any quote.
    pub fn end_of_cell(&self, line: &[u8], place: usize) -> usize {
        let end = range_in(self.file, self.delimiter.cells(line).nth(place).unwrap_or(line)).end;
        end + usize::from(self.file.get(end) == Some(&b'"'))
    }
}
