//! The spellings of text that every text format shares: encodings, line ends, comments and numbers.
//!
//! Readers work on bytes. Only names need an encoding, which `code_page.rs` finds.

use std::borrow::Cow;

use encoding_rs::{UTF_16BE, UTF_16LE};
use glam::DVec3;

use super::code_page::{self, CodePage};
use crate::error::Parsed;
use crate::formats::progress::Progress;
use crate::io::source::Source;

pub(crate) const BOM: &[u8] = b"\xef\xbb\xbf";

/// Whether the text is UTF-16 or UTF-32, by its byte-order mark or by the zeros between its first letters.
pub(crate) fn is_wide(head: &[u8]) -> bool {
    let pairs = &head.as_chunks::<2>().0[..(head.len() / 2).min(8)];
    let narrow_at = |side: usize| pairs.len() > 1 && pairs.iter().all(|pair| pair[side] != 0 && pair[1 - side] == 0);
    matches!(head, [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, 0, 0xfe, 0xff, ..]) || narrow_at(0) || narrow_at(1)
}

/// Turns wide text into UTF-8 and drops a byte-order mark.
pub(crate) fn narrowed(bytes: &[u8]) -> Cow<'_, [u8]> {
    let utf32 = |rest: &[u8], unit: fn([u8; 4]) -> u32| -> String {
        rest.as_chunks()
            .0
            .iter()
            .map(|&four| char::from_u32(unit(four)).unwrap_or('\u{fffd}'))
            .collect()
    };
    let text = match bytes {
        _ if !is_wide(bytes) => return Cow::Borrowed(bytes.strip_prefix(BOM).unwrap_or(bytes)),
        [0xff, 0xfe, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0, ..] => UTF_16BE.decode(bytes).0.into_owned(),
        _ => UTF_16LE.decode(bytes).0.into_owned(),
    };
    Cow::Owned(text.into_bytes())
}

/// UTF-8, with any bytes that are not valid as such taken as Windows-1252.
pub(crate) fn string(bytes: &[u8]) -> Cow<'_, str> {
    CodePage::default().decode(bytes)
}

/// In a table, `# note` is a comment, but a spreadsheet's `#N/A` is a cell that must not be skipped.
pub(crate) fn is_table_comment(line: &str) -> bool {
    line.trim_start().strip_prefix('#').is_some_and(|rest| {
        rest.chars()
            .next()
            .is_none_or(|next| next.is_whitespace() || next == '#')
    })
}

/// A whole file as a string, whatever its encoding.
pub(crate) fn decode(bytes: &[u8]) -> String {
    decode_with_guess(bytes).0
}

/// Also returns the code page, if one had to be guessed.
pub(crate) fn decode_with_guess(bytes: &[u8]) -> (String, Option<CodePage>) {
    let bytes = narrowed(bytes);
    if let Ok(text) = std::str::from_utf8(&bytes) {
        return (text.to_owned(), None);
    }
    let guess = CodePage::guess(code_page::lines(&bytes));
    (guess.unwrap_or_default().decode_lines(&bytes), guess)
}

/// For a table whose names were decoded by a guess.
pub(crate) fn note_on_guess(code_page: CodePage) -> String {
    let name = code_page.name();
    format!("the file is not UTF-8, so its names were read as {name}; if they look wrong, save it as CSV UTF-8")
}

/// A word from a file, short enough for a message.
pub(crate) fn quoted(word: &[u8]) -> String {
    format!(
        "'{}{}'",
        string(&word[..word.len().min(40)]),
        if word.len() > 40 { "..." } else { "" }
    )
}

pub(crate) fn at_line(number: usize) -> impl Fn(String) -> String {
    move |cause| format!("line {number}: {cause}")
}

/// Lines that end in LF, CRLF, CR or nothing.
#[derive(Clone)]
pub(crate) struct Lines<'a> {
    pub rest: &'a [u8],
    /// Of the line last returned, from 1.
    pub number: usize,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { rest: text, number: 0 }
    }

    /// The next line that is neither blank nor a comment.
    pub fn next_words(&mut self) -> Option<Words<'a>> {
        self.map(Words)
            .find_map(|mut words| (!words.is_done()).then_some(words))
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        if self.rest.is_empty() {
            return None;
        }
        let (line, rest) = self
            .rest
            .split_at(memchr::memchr2(b'\n', b'\r', self.rest).unwrap_or(self.rest.len()));
        self.rest = match rest {
            [b'\r', b'\n', rest @ ..] | [_, rest @ ..] | rest @ [] => rest,
        };
        self.number += 1;
        // Files that were joined together keep their marks.
        Some(line.strip_prefix(BOM).unwrap_or(line))
    }
}

/// The words of one line, up to a `#`.
#[derive(Clone)]
pub(crate) struct Words<'a>(pub &'a [u8]);

#[inline(always)]
pub(crate) fn ends_word(byte: u8) -> bool {
    byte <= b' ' || byte == b'#'
}

impl<'a> Words<'a> {
    /// Skips blanks, and says whether the line has ended.
    #[inline(always)]
    pub fn is_done(&mut self) -> bool {
        while let [..=b' ', rest @ ..] = self.0 {
            self.0 = rest;
        }
        matches!(self.0, [] | [b'#', ..])
    }

    #[inline(always)]
    pub fn number(&mut self) -> Parsed<f64> {
        if self.is_done() {
            return Err("a number is missing".into());
        }
        match fast_float2::parse_partial(self.0) {
            Ok((value, used)) if self.0.get(used).is_none_or(|&byte| ends_word(byte)) => {
                self.0 = &self.0[used..];
                Ok(value)
            }
            _ => number(self.next().unwrap_or_default()),
        }
    }

    #[inline(always)]
    pub fn point(&mut self) -> Parsed<DVec3> {
        Ok(DVec3::new(self.number()?, self.number()?, self.number()?))
    }

    /// Fills `values` with the remaining numbers, and returns how many there were, kept or not.
    #[inline]
    pub fn numbers(&mut self, values: &mut [f64]) -> Parsed<usize> {
        let mut count = 0;
        while !self.is_done() {
            let value = self.number()?;
            if let Some(place) = values.get_mut(count) {
                *place = value;
            }
            count += 1;
        }
        Ok(count)
    }

    /// The rest of the line as a name, which may hold spaces and `#`. Only a `#` before a blank starts a comment.
    pub fn raw_name(&self) -> &'a [u8] {
        let line = self.0;
        let is_comment = |&at: &usize| {
            matches!(line[..at], [.., b' ' | b'\t']) && line.get(at + 1).is_none_or(u8::is_ascii_whitespace)
        };
        let mut name = &line[..memchr::memchr_iter(b'#', line).find(is_comment).unwrap_or(line.len())];
        while let [..=b' ', rest @ ..] | [rest @ .., ..=b' '] = name {
            name = rest;
        }
        name
    }

    /// For text that is UTF-8 already.
    pub fn name(&self) -> String {
        string(self.raw_name()).into_owned()
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a [u8];

    #[inline(always)]
    fn next(&mut self) -> Option<&'a [u8]> {
        if self.is_done() {
            return None;
        }
        let word;
        (word, self.0) = self
            .0
            .split_at(self.0.iter().position(|&byte| ends_word(byte)).unwrap_or(self.0.len()));
        Some(word)
    }
}

/// Also reads a decimal comma, Fortran's `1D3`, a comma between numbers, and the NaN of Microsoft's C library.
#[cold]
pub(crate) fn number(word: &[u8]) -> Parsed<f64> {
    let tidy = string(word.strip_suffix(b",").unwrap_or(word)).to_ascii_lowercase();
    if tidy.trim_start_matches(['-', '+']).starts_with("nan(") {
        return Ok(f64::NAN);
    }
    fast_float2::parse(tidy.replace(',', ".").replace('d', "e").replace('\u{2212}', "-"))
        .map_err(|_| format!("{} is not a number", quoted(word)))
}

/// Rewrites the `1.#QNAN`, `-1.#IND` and `1.#INF` of old Microsoft libraries, whose `#` would start a comment.
pub(crate) fn mend_microsoft_nans(text: &mut [u8]) {
    for at in memchr::memmem::find_iter(text, b"1.#").collect::<Vec<_>>() {
        if matches!(text[at + 3..], [b'Q' | b'S' | b'I' | b'R' | b'J', ..]) {
            text[at..at + 3].copy_from_slice(b"nan");
            for byte in text[at + 3..]
                .iter_mut()
                .take_while(|byte| byte.is_ascii_alphanumeric())
            {
                *byte = b' ';
            }
        }
    }
}

/// A count or an index.
#[inline]
pub(crate) fn whole(value: f64, what: &str) -> Parsed<u32> {
    if f64::from(value as u32) == value {
        Ok(value as u32)
    } else {
        Err(format!("{value} is not a valid {what}"))
    }
}

/// The end of the last line that a parser could stop after: complete, and not continued by a backslash.
pub(crate) fn last_break(text: &[u8]) -> Option<usize> {
    memchr::memrchr2_iter(b'\n', b'\r', text)
        .find(|&at| {
            let is_whole = text[at] == b'\n' || text.get(at + 1).is_some_and(|&next| next != b'\n');
            let before = &text[at.saturating_sub(256)..at];
            is_whole && !before.trim_ascii_end().ends_with(b"\\")
        })
        .map(|at| at + 1)
}

/// Hands over the text a few megabytes of whole lines at a time, with whether that is the last of it.
pub(crate) fn for_each_block(
    source: &Source,
    progress: &Progress,
    mut read: impl FnMut(&[u8], bool) -> Parsed<()>,
) -> Parsed<()> {
    const BLOCK_BYTES: usize = 4 << 20;
    let mut block = Vec::new();
    let mut kept = 0;
    let mut offset = 0;
    while offset < source.len() {
        let fresh = (source.len() - offset).min(BLOCK_BYTES.max(kept) as u64) as usize;
        block.resize(kept + fresh, 0);
        source.read_at(offset, &mut block[kept..])?;
        offset += fresh as u64;
        let is_last = offset == source.len();
        let end = if is_last {
            block.len()
        } else {
            last_break(&block).unwrap_or(0)
        };
        mend_microsoft_nans(&mut block[..end]);
        read(&block[..end], is_last)?;
        block.copy_within(end.., 0);
        kept = block.len() - end;
        progress.reach(offset as usize)?;
    }
    Ok(())
}
