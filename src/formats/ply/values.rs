//! The body of a PLY as a stream of numbers, whichever way it is encoded.

use super::header::{Encoding, Header};
use crate::error::Parsed;
use crate::formats::syntax::scalar::Scalar;
use crate::formats::syntax::splice::range_in;
use crate::formats::syntax::text::{Lines, Words};

const CUT_SHORT: &str = "the file ends here, before the counts in its header are met";

pub trait Values {
    fn next(&mut self, scalar: Scalar) -> Parsed<f64>;
    fn end_row(&mut self) -> Parsed<()>;
    /// `line 12` or `byte 340`.
    fn place(&self) -> String;
    /// Where in the file the number last read ends.
    fn offset(&self) -> usize;
    /// A warning about data that the header does not account for.
    fn surplus(&mut self) -> Option<String>;

    /// The unread bytes, if they are little-endian binary that a caller can take in bulk.
    fn raw(&self) -> Option<&[u8]> {
        None
    }

    /// Passes over bytes that were taken from [`Values::raw`].
    fn skip_raw(&mut self, _bytes: usize) {}
}

pub struct Text<'a> {
    /// The whole file.
    file: &'a [u8],
    lines: Lines<'a>,
    words: Words<'a>,
    lines_in_row: usize,
    first_long_row: Option<usize>,
}

impl<'a> Text<'a> {
    pub fn new(file: &'a [u8], header: &Header) -> Self {
        let body = &file[header.byte_count..];
        let lines = Lines {
            rest: body,
            number: header.line_count,
        };
        Self {
            file,
            lines,
            words: Words(&body[..0]),
            lines_in_row: 0,
            first_long_row: None,
        }
    }
}

impl Values for Text<'_> {
    #[inline]
    fn next(&mut self, _: Scalar) -> Parsed<f64> {
        if self.words.is_done() {
            self.words = self.lines.next_words().ok_or(CUT_SHORT)?;
            self.lines_in_row += 1;
        }
        self.words.number()
    }

    fn end_row(&mut self) -> Parsed<()> {
        let is_wrapped = std::mem::take(&mut self.lines_in_row) > 1;
        if !self.words.is_done() {
            if is_wrapped {
                return Err("the row before this one has fewer values than the header lists".into());
            }
            self.first_long_row.get_or_insert(self.lines.number);
            self.words.0 = &self.words.0[self.words.0.len()..];
        }
        Ok(())
    }

    fn place(&self) -> String {
        format!("line {}", self.lines.number)
    }

    fn offset(&self) -> usize {
        range_in(self.file, self.words.0).start
    }

    fn surplus(&mut self) -> Option<String> {
        let line = self
            .first_long_row
            .or_else(|| self.lines.next_words().map(|_| self.lines.number))?;
        Some(format!(
            "line {line}: values that the header does not count are ignored"
        ))
    }
}

pub struct Binary<'a> {
    rest: &'a [u8],
    file_bytes: usize,
    big_endian: bool,
}

impl<'a> Binary<'a> {
    pub fn new(file: &'a [u8], header: &Header) -> Self {
        let big_endian = header.encoding == Encoding::BigEndian;
        Self {
            rest: &file[header.byte_count..],
            file_bytes: file.len(),
            big_endian,
        }
    }
    #[inline(always)]
    fn take<const N: usize>(&mut self) -> Parsed<[u8; N]> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk::<N>().ok_or(CUT_SHORT)?;
        self.rest = rest;
        if self.big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }
}

impl Values for Binary<'_> {
    #[inline(always)]
    fn next(&mut self, scalar: Scalar) -> Parsed<f64> {
        Ok(match scalar {
            Scalar::I8 => i8::from_le_bytes(self.take()?).into(),
            Scalar::U8 => u8::from_le_bytes(self.take()?).into(),
            Scalar::I16 => i16::from_le_bytes(self.take()?).into(),
            Scalar::U16 => u16::from_le_bytes(self.take()?).into(),
            Scalar::I32 => i32::from_le_bytes(self.take()?).into(),
            Scalar::U32 => u32::from_le_bytes(self.take()?).into(),
            Scalar::I64 => i64::from_le_bytes(self.take()?) as f64,
            Scalar::U64 => u64::from_le_bytes(self.take()?) as f64,
            Scalar::F32 => f32::from_le_bytes(self.take()?).into(),
            Scalar::F64 => f64::from_le_bytes(self.take()?),
        })
    }

    fn end_row(&mut self) -> Parsed<()> {
        Ok(())
    }

    fn place(&self) -> String {
        format!("byte {}", self.offset())
    }

    fn offset(&self) -> usize {
        self.file_bytes - self.rest.len()
    }

    fn surplus(&mut self) -> Option<String> {
        let warning = || {
            format!(
                "{}: {} bytes that the header does not count are ignored",
                self.place(),
                self.rest.len()
            )
        };
        (!self.rest.trim_ascii().is_empty()).then(warning)
    }

    fn raw(&self) -> Option<&[u8]> {
        (!self.big_endian).then_some(self.rest)
    }

    fn skip_raw(&mut self, bytes: usize) {
        self.rest = &self.rest[bytes..];
    }
}
